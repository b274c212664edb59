//! Expressions, types and functions.

use super::{ask, assert_answers, one_edge, results};
use crate::support::{check, codes};

/// After `update`, each of `facts` holds.
#[track_caller]
fn assert_after(declarations: &str, update: &str, facts: &[&str]) {
    let queries: Vec<String> = facts.iter().map(|fact| format!("E<> P.b && ({fact})")).collect();
    let queries: Vec<&str> = queries.iter().map(String::as_str).collect();
    assert_answers(&one_edge(declarations, &format!("assign {update};")), &queries, &[]);
}

#[test]
fn operators_have_their_meaning_and_precedence() {
    let facts = [
        "(n & 3) == 2 && (n | 1) == 7 && (n ^ 5) == 3 && (m & 7) == 1",
        "n << 2 == 24 && m >> 1 == -4 && 1 + n << 1 == 14",
        "(n <? 4) == 4 && (n >? 4) == 6 && abs(m) == 7 && n ** 2 == 36",
        "2 ** n == 64 && m ** (n - 3) == -343 && n ** (n - 6) == 1 && 2 ** (n + 24) == 1 << 30",
        "m / 2 == -3 && m % 2 == -1 && 010 == 10 && 2 != true",
        "(not n == 1) == 0 && (n xor 0) && !(false imply false imply false)",
        "(sum (i : int[1, 3]) i * n) == 36 && exists (i : int8_t) i == m",
        "(n > 9 ? 1 : n > 5 ? 2 : 3) == 2 && truth == 1",
    ];
    assert_after("int n, m; bool truth;", "n = 6, m := -7, truth = n", &facts);
}

#[test]
fn updates_run_from_left_to_right() {
    let update = "a[i++] = 5, a[i++] = i, j = k = ++i, k += i--, j > 9 && (a[2] = 1), \
        j < 9 ? (a[3] = 7) : (a[3] = 8)";
    let facts = ["a[0] == 5 && a[1] == 2 && a[2] == 0 && a[3] == 7", "i == 2 && j == 3 && k == 6"];
    assert_after("int a[4], i, j, k;", update, &facts);
}

#[test]
fn arrays_and_structs_are_indexed_copied_and_compared() {
    let declarations = "typedef int[1, 2] id_t; typedef scalar[2] s_t; meta int i = 1;
        typedef struct { bool on; int[0, 9] v[id_t]; } cell_t;
        const cell_t K[2] = { { true, { 1, 2 } }, { v: { 3, 4 }, on: false } };
        cell_t grid[2][id_t]; int by_scalar[s_t];";
    let facts = [
        "grid[1][2].v[1] == 3 && grid[1][2].v[2] == 9 && !grid[1][2].on",
        "grid[0][1] == K[0] && grid[1][i] != K[1] && grid[1][1].v[2] == 0",
        "forall (s : s_t) by_scalar[s] == 0",
        "(i == 2 ? K[0] : K[1]) == grid[0][1] && (i < 2 ? K[0] : K[1]).v[1] == 3",
    ];
    let update = "grid[i][i + 1] = K[i], i++, grid[1][i].v[i] = 9, grid[0][1] = K[i - 2]";
    assert_after(declarations, update, &facts);
}

#[test]
fn functions_loop_return_early_and_take_references() {
    let declarations = "int a[5] = { 4, 1, 3, 1, 0 }, n = 5, at, none, kept, turns, late;
        typedef struct { int low, high; } pair_t; pair_t ends;
        void swap(int &x, int &y) { int t = x; x = y; y = t; }
        void sort() { int i, j; for (i = 0; i < n; i++) for (j = n - 1; j > i; j--)
            if (a[j] < a[j - 1]) swap(a[j], a[j - 1]); }
        int find(int v) { for (i : int[0, 4]) { if (a[i] == v) return i; } return -1; }
        int spoil(int copy[5]) { copy[0] = 9; return copy[0]; }
        int stale(int copy[5]) { a[4]++; return copy[4]; }
        int gcd(int x, int y) { while (true) { int r; if (y == 0) return x; r = x % y; x = y; y = r; } }
        void count() { do { turns++; if (turns == 3) return; } while (n-- > 0); turns = 99; }
        pair_t both() { pair_t p = { a[0], a[4] }; return p; }
        const int G = gcd(12, 18); const pair_t NONE = { 0, 0 };";
    let update = "sort(), at = find(3), none = find(7), kept = spoil(a), late = stale(a), count(), \
        ends = both()";
    let facts = [
        "a[0] == 0 && a[1] == 1 && a[2] == 1 && a[3] == 3 && a[4] == 5",
        "at == 3 && none == -1 && kept == 9 && late == 4 && turns == 3 && n == 3",
        "gcd(a[4] * 3, 10) == 5 && G == 6 && find(5) == 4",
        "ends.high == 5 && both().high == 5 && ends != NONE",
    ];
    assert_after(declarations, update, &facts);
}

#[test]
fn functions_work_in_guards_and_invariants() {
    let model = "int n = 3; clock x;
        int triangle(int k) { int all = 0; while (k > 0) all += k--; return all; }
        process P() { state a { x <= triangle(n) }, b; init a;
            trans a -> a { guard n < 4 && x == triangle(n); assign n++; },
                  a -> b { guard triangle(n) == 10; }; } system P;";
    assert_eq!(results(&ask(model, "", &["sup{P.a}: x", "inf{P.b}: x"])), ["10", "6"]);
}

#[test]
fn locals_cost_no_states() {
    let model = |update: &str| {
        format!(
            "int[0, 7] n; clock x;
            void next() {{ int i = 0, old = n; while (i < old) i++; n = (i + 1) % 8; }}
            process P() {{ state a; init a;
                trans a -> a {{ guard x >= 1; assign {update}, x = 0; }}, -> a {{ assign n = 0; }}; }}
            system P;"
        )
    };
    let nodes = |update| {
        let reached = crate::support::tpda("reach - --exhaustive --format json", model(update));
        reached.json()["stats"]["nodes"].as_u64().unwrap()
    };
    assert_eq!(nodes("next()"), nodes("n = (n + 1) % 8"));
}

#[test]
fn no_query_holds_of_a_model_with_a_fault() {
    let declarations = "int[0, 3] n = 3; int zero, a[2][2]; chan c[2]; clock x;
        int[0, 2] same(int v) { return v; } bool ignore(int[0, 1] v) { return true; }
        bool spin() { while (n > 0) {} return true; } void demand() { assert n == 0; }";
    for (labels, cause) in [
        ("assign n++;", "`n` would be 4"),
        ("assign a[0][n - 1] = 1;", "an index would be 2"),
        ("guard same(n) > 0;", "result would be 3"),
        ("guard ignore(n);", "result would be 3"),
        ("guard n / zero > 0;", "divide by 0"),
        ("assign zero = 1 << -n;", "shift would be -3"),
        ("assign x = -n;", "below 0"),
        ("sync c[n]!;", "an index would be 3"),
        ("guard spin();", "would not end"),
        ("assign demand();", "`assert`"),
    ] {
        let checked = ask(&one_edge(declarations, labels), "", &["A[] true"]);
        assert_ne!(results(&checked), ["holds"], "{labels}");
        assert!(checked["diagnostics"].to_string().contains(cause), "{labels}: {checked}");
    }
    let model = "int a[2], i; process P() { state s, t { a[i] == 0 }; init s;
        trans s -> t { assign i = 2; }; } system P;";
    assert_ne!(results(&ask(model, "", &["A[] P.s"])), ["holds"]);
}

#[test]
fn doubles_that_affect_nothing_are_skipped() {
    let declarations = "double d = 0.5; hybrid clock h; clock x; int n;";
    assert_after(declarations, "d = sqrt(d) * x + n++, h = 1e3", &["n == 1"]);
}

#[test]
fn every_form_of_instance_has_its_own_variables() {
    let model = "typedef int[1, 2] id_t; int total, other; clock t;
        process T(const id_t id, int step, int &sum, clock &c) { state a, b; init a;
            trans a -> b { guard c >= id; assign step++, sum += id * step; }; }
        process Free(const id_t i, const int[0, 1] j) { state s; init s; }
        Part(const id_t i) = T(i, 10, total, t); Less(int &v) = T(2, 0, v, t); One = Less(other);
        system Part, One, Free; progress { total; } gantt { G: One.a -> 1; }";
    let holding =
        ["E<> total == 33 && other == 2", "A[] Part(2).b imply t >= 2 && Part(2).step == 11"];
    assert_answers(model, &holding, &["E<> One.b && t < 2", "A[] Free(2, 1).j == 0"]);
}

#[test]
fn the_old_syntax_passes_variables_by_reference() {
    let model = "const N 2, M 3; int n; clock x;
        process P(int v; const low, high) { state a { x =< high }, b; init a;
            trans a -> b { guard x => low, v == 0; assign v := N; }; }
        process Q { state s; init s; }
        A := P(n, N, M); system A, Q;";
    assert_answers(model, &["A<> n == 2"], &["E<> A.b && x < 2"]);
}

#[test]
fn the_words_warn_only_where_their_precedence_has_changed() {
    let warns = |guard: &str| {
        let checked = check(one_edge("bool p, q, r;", &format!("guard {guard};")));
        codes(&checked).contains(&"changed-precedence")
    };
    for guard in ["not p && q", "not p == q", "p and q || r", "p || q and r", "p or q ? p : r"] {
        assert!(warns(guard), "{guard}");
    }
    for guard in ["not p and q", "not (p && q)", "p && q or r", "(p and q) || r", "p && q imply r"]
    {
        assert!(!warns(guard), "{guard}");
    }
}
