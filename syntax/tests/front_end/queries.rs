//! Assertions, measures and tags.

use expect_test::expect;
use tpda_syntax::{Role, format, limits, parse, resolve};

use crate::{check, check_with, codes, errors};

const NETWORK: &str = "const N = 2; int lock in [0, N];
process W[i in 1..N] { clock x; int v[2] in [0, 1]; initial state idle; state busy tagged hot; }
process Log { initial state ready; }\n";

/// What each name after the first `assert` or `measure` means.
fn meanings(text: &str) -> String {
    let (names, start) = (resolve(&parse(text)), text.find("assert").or(text.find("measure")));
    let references = names.references().filter(|it| Some(it.span.start) > start);
    let words = references.map(|it| match it.definition {
        Some(found) => format!("{}:{}", found.name(), found.kind().noun()),
        None if it.role == Role::BuiltIn => format!("{}:built-in", &text[it.span]),
        None => format!("{}:?", &text[it.span]),
    });
    words.collect::<Vec<_>>().join(" ")
}

#[test]
fn the_new_words_are_names_wherever_a_name_fits() {
    let words = "assert measure always never possible eventually leads to within max min forall \
        exists tagged deadlock depth time";
    let uses = [
        "initial state W; W -> W; W: W -> W; @allow(zeno) W -> W;\nW\n:\nW\n->\nW;",
        "int W in [0, 1]; symbol W; initial state p invariant W < 1;
         p -> p when W && if W then W else W do W := W, push W, if W { W := -W } else { W := 0 };",
        "process W[W in 1..2] { initial state p; W: p -> p; } sync W[W].W for W in 1..2;",
        "initial state W tagged W; state q invariant 1 tagged t, W;",
        "initial state W; assert W leads to W within 1; assert never W; assert W && !W leads to W;",
        "int W in [0, 1]; initial state p; assert W - 1 leads to W; measure max W when W in [0, 1];",
        "process W { initial state W; } assert W.W leads to W.W; assert always forall W in 1..2: W;",
    ];
    for (word, text) in words.split(' ').flat_map(|word| uses.map(|text| (word, text))) {
        let text = text.replace('W', word);
        assert_eq!(errors(&text), [], "{text}");
    }
    assert_eq!(codes("initial state sync; state int; assert sync leads to int within 1;"), [""; 0]);
}

#[test]
fn a_name_is_a_state_where_a_condition_stands_and_a_declared_one_wins() {
    let text = "clock busy; int depth in [0, 1]; initial state busy; state time, q tagged q;
        assert never (busy) && (busy) < 1 && !time && time > 1 && depth > 0 && deadlock && q;";
    assert_eq!(errors(text), []);
    expect!["busy:state busy:clock time:state time:built-in depth:integer deadlock:built-in q:tag"]
        .assert_eq(&meanings(text));
    let text = format!("{NETWORK}assert always forall i in 1..N: W[i].v[W[1].i] == i || hot;");
    expect!["i:parameter N:constant W:process i:parameter v:integer W:process i:parameter i:parameter hot:tag"].assert_eq(&meanings(&text));
}

#[test]
fn the_names_of_a_half_typed_query_are_found() {
    expect!["W:process Log:process ready:state busy:state depth:built-in lock:integer"].assert_eq(
        &meanings(&format!("{NETWORK}assert never W[Log.ready].busy && depth < lock +")),
    );
}

#[test]
fn what_only_a_query_reads_is_used() {
    let text = "const K = 1; clock x; int n in [0, 1]; initial state p; measure max x when n == K;";
    assert_eq!(resolve(&parse(text)).lints(), []);
}

#[test]
fn syntax_errors_say_what_a_query_looks_like() {
    check(
        &[
            "assert p;",
            "assert;",
            "assert never;",
            "assert alwys p;",
            "asert never p;",
            "assert never p\nassert never q\np -> q;",
            "assert always p -> q;",
            "assert p --> q;",
            "assert A[] p;",
            "assert always not deadlock;",
            "assert p leads q;",
            "assert eventually p within 3;",
            "assert always forall (i : T) p;",
            "assert always forall i in 1..2 p;",
            "assert always foral i in 1..2: p;",
            "measure depth;",
        ],
        expect![[r#"
            assert p;
              syntax-error «;» expected an operator or `leads`, found `;`
                help: say when it holds: put `always`, `never`, `possible` or `eventually` before it
            assert;
              syntax-error «;» expected an expression, `always`, `never`, `possible` or `eventually`, found `;`
            assert never;
              syntax-error «;» expected an expression, found `;`
            assert alwys p;
              foreign-syntax «alwys» `alwys` is written `always`
                Write `always`: assert always p;
            asert never p;
              foreign-syntax «asert» `asert` is written `assert`
                Write `assert`: assert never p;
            assert never p⏎assert never q⏎p -> q;
              syntax-error «p» expected `;` after `p`
                Add `;`: assert never p;⏎assert never q⏎p -> q;
              syntax-error «q» expected `;` after `q`
                Add `;`: assert never p⏎assert never q;⏎p -> q;
            assert always p -> q;
              syntax-error «->» expected an operator or `;`, found `->`
                help: an implication is written `!a || b`, and a response `assert a leads to b;`
            assert p --> q;
              foreign-syntax «assert p --> q;» `-->` is written `leads to`
                help: write `assert p leads to q;`
                Write `assert p leads to q;`: assert p leads to q;
            assert A[] p;
              foreign-syntax «assert A[] p;» `A[]` is written `assert always`
                help: write `assert always p;`
                Write `assert always p;`: assert always p;
            assert always not deadlock;
              foreign-syntax «assert always not deadlock;» this condition is in UPPAAL's spelling
                help: write `assert always !deadlock;`
                Write `assert always !deadlock;`: assert always !deadlock;
            assert p leads q;
              syntax-error «q» expected `to`, found `q`
            assert eventually p within 3;
              syntax-error «within» expected an operator or `;`, found `within`
                help: a response is written `a leads to b within 5`, with no word such as `always` before it
            assert always forall (i : T) p;
              syntax-error «(» expected a name, found `(`
                help: a quantifier is written `forall i in 1..N: CONDITION`
            assert always forall i in 1..2 p;
              syntax-error «p» expected an operator, `:` or `,`, found `p`
                help: a quantifier is written `forall i in 1..N: CONDITION`
            assert always foral i in 1..2: p;
              foreign-syntax «foral» `foral` is written `forall`
                Write `forall`: assert always forall i in 1..2: p;
            measure depth;
              syntax-error «depth» expected `max` or `min`, found `depth`
                help: a measure is `measure max | min QUANTITY [when CONDITION]`
        "#]],
    );
}

#[test]
fn conditions_and_numbers_stay_apart() {
    check(
        &[
            "assert never !(x != 1 || x in (1, n]) && (depth != 2 || time in [1, inf));",
            "assert never p + q > 1;",
            "assert never (exists i in 1..2: p) == 1;",
            "assert never depth;",
            "assert never depth[0] < 1 || deadlock[0] || p[0];",
            "assert never time < n;",
            "assert never time < -1;",
            "assert never x < y || x;",
            "assert never 1 < x;",
            "assert never deadlok;",
            "assert p leads to q within n;",
            "measure max x + 1;",
            "measure min deadlock;",
            "assert never (forall i in 1..2: forall i in 1..n: p) && i;",
        ],
        expect![[r#"
            assert never !(x != 1 || x in (1, n]) && (depth != 2 || time in [1, inf));
            assert never p + q > 1;
              wrong-kind «p» `p` is a state, not a number
                help: conditions are joined by `!`, `&&` and `||`
              wrong-kind «q» `q` is a state, not a number
                help: conditions are joined by `!`, `&&` and `||`
            assert never (exists i in 1..2: p) == 1;
              wrong-kind «exists i in 1..2: p» a quantifier is a condition, not a number
                help: conditions are joined by `!`, `&&` and `||`
            assert never depth;
              wrong-kind «depth» `depth` is only measured, or compared with a constant
                help: it comes first and stands alone: `depth <= 3`
            assert never depth[0] < 1 || deadlock[0] || p[0];
              wrong-kind «depth[0]» `depth` is only measured, or compared with a constant
                help: it comes first and stands alone: `depth <= 3`
              wrong-kind «deadlock» `deadlock` is not an array
              wrong-kind «p» `p` is not an array
                «p» declared here
            assert never time < n;
              not-constant «n» a constant is needed here, but `n` is an integer
            assert never time < -1;
              negative-bound «-1» this is -1, but clocks and ages are never negative
            assert never x < y || x;
              clock-difference «x < y» two clocks cannot be compared: a clock is only tested against an integer
              misused-clock «x» a clock is tested on its own against a bound, as in `x < 3` or `x in [1, 3]`
            assert never 1 < x;
              foreign-syntax «1 < x» the clock comes first in a test: `x > 1`
                Write `x > 1`: assert never x > 1;
            assert never deadlok;
              unknown-name «deadlok» unknown state, clock or integer `deadlok`
                help: did you mean `deadlock`?
            assert p leads to q within n;
              not-constant «n» a constant is needed here, but `n` is an integer
            measure max x + 1;
              misused-clock «x» a clock is not an integer: it can only be tested and reset
            measure min deadlock;
              wrong-kind «deadlock» `deadlock` is a condition, not a number
                help: conditions are joined by `!`, `&&` and `||`
            assert never (forall i in 1..2: forall i in 1..n: p) && i;
              duplicate-name «i» `i` is already declared, as a parameter
                «i» first declared here
              not-constant «n» a constant is needed here, but `n` is an integer
              unknown-name «i» unknown state, clock or integer `i`
                help: did you mean `x`?
                Change to `x`: assert never (forall i in 1..2: forall i in 1..n: p) && x;
        "#]],
    );
}

#[test]
fn what_a_process_owns_is_named_with_its_instance() {
    check_with(
        errors,
        NETWORK,
        &[
            "assert never busy || ready;",
            "assert never W.busy;",
            "assert never W[lock].busy;",
            "assert never W[1].bussy || V[1].busy;",
            "assert never W[1].lock == 0;",
            "assert never W[1].v == 0 || W[1].v[2] == 0;",
            "process Q { initial state q; assert never deadlock; }",
        ],
        expect![[r#"
            assert never busy || ready;
              unknown-name «busy» unknown state, clock or integer `busy`
                help: name its process too: `W[...].busy`
              unknown-name «ready» unknown state, clock or integer `ready`
                help: name its process too: `Log.ready`
            assert never W.busy;
              unknown-instance «W.busy» `W` has 1 parameter, not 0
                «process W[i in 1..N] {» declared here
            assert never W[lock].busy;
              not-constant «lock» a constant is needed here, but `lock` is an integer
            assert never W[1].bussy || V[1].busy;
              unknown-name «bussy» unknown state, clock or integer `bussy`
                help: did you mean `busy`?
                Change to `busy`: assert never W[1].busy || V[1].busy;
              unknown-name «V» unknown process `V`
                help: did you mean `W`?
                Change to `W`: assert never W[1].bussy || W[1].busy;
            assert never W[1].lock == 0;
              unknown-name «lock» unknown state, clock or integer `lock`
                help: `lock` belongs to no process: write it on its own
            assert never W[1].v == 0 || W[1].v[2] == 0;
              wrong-kind «v» `v` is an array, and needs an index
                «v» declared here
              out-of-range «2» the index is 2, but the array has 0 to 1
            process Q { initial state q; assert never deadlock; }
              misplaced-declaration «assert never deadlock;» a query stands at the top level, outside any process
        "#]],
    );
}

#[test]
fn queries_are_spaced_evenly() {
    let text =
        "assert never(exists i in 1 .. N,j in 1..i:W [i] . x in(0 : 1))&&¬ p;measure max-n when!p;";
    expect![[r#"
        assert never (exists i in 1..N, j in 1..i: W[i].x in (0:1)) && ¬p;
        measure max -n when !p;
    "#]]
    .assert_eq(&format(text).unwrap());
}

#[test]
fn no_query_nests_past_the_limit() {
    for (open, close) in [("forall i in 1..1, j in 1..1: ", ""), ("W[", "].i"), ("W[1].v[", "]")] {
        let nested = |depth| {
            format!("{NETWORK}assert never {}1{};", open.repeat(depth), close.repeat(depth))
        };
        let text = nested(limits::NESTING);
        assert!(
            format(&text).is_ok() && !errors(&text).iter().any(|it| it.message.contains("nesting")),
            "{open}"
        );
        assert_eq!(codes(&nested(limits::NESTING + 1)), ["limit-exceeded"], "{open}");
    }
    let signed = format!("{NETWORK}assert never {}1{};", "--W[1].v[".repeat(40), "]".repeat(40));
    assert_eq!(codes(&signed), ["limit-exceeded"]);
}
