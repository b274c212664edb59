//! Clocks, channels and priorities.

use super::{ask, assert_answers, one_edge, results};
use crate::support::{check, codes};

/// A process that starts in `a`, and may go to `b` and `c`.
fn process(name: &str, edges: &str) -> String {
    format!("process {name}() {{ state a, b, c; init a; trans {edges}; }}\n")
}

fn network(declarations: &str, processes: &[(&str, &str)], system: &str) -> String {
    let processes: String = processes.iter().map(|(name, edges)| process(name, edges)).collect();
    format!("{declarations}\n{processes}system {system};")
}

#[test]
fn clock_tests_stand_under_alternatives() {
    let earliest = |guard: &str| {
        let model = one_edge("int n; bool on[12]; clock x, y[12];", &format!("guard {guard};"));
        results(&ask(&model, "", &["inf{P.b}: x"]))[0].to_owned()
    };
    assert_eq!(earliest("n == 1 || x >= 2"), "2");
    assert_eq!(earliest("n == 1 imply x >= 2"), "0");
    assert_eq!(earliest("5 <= x + 2"), "3");
    assert_eq!(earliest("forall (i : int[0, 11]) on[i] || y[i] >= i"), "11");
    assert_eq!(earliest("n == 0 ? x >= 4 : x >= 1"), "4");
}

#[test]
fn an_invariant_bounds_a_clock_only_where_it_applies() {
    let model = |then: &str| {
        format!(
            "bool busy; clock x; process P() {{ state s {{ busy imply x <= 2 }}; init s;
                trans s -> s {{ guard !busy; assign busy = true, x = 0; }}{then}; }} system P;"
        )
    };
    let free = model(", -> s { guard busy && x == 2; assign busy = false; }");
    let checked = assert_answers(&free, &["E<> x > 100", "busy --> !busy"], &["E<> busy && x > 2"]);
    assert_eq!(checked["verdict"], "non-zeno");
    assert!(!codes(&checked).contains(&"timelock"));
    assert!(codes(&check(model(""))).contains(&"timelock"));
}

#[test]
fn a_binary_channel_pairs_two_processes_and_the_sender_acts_first() {
    let processes = [
        ("R", "a -> b { guard n == 1; sync c[n]?; assign n = n * 3; }, a -> c { sync c[0]?; }"),
        (
            "S",
            "a -> b { sync c[n]!; assign n = n + 1; }, a -> c { sync own!; }, -> c { sync own?; }",
        ),
    ];
    let model = network("int n = 1; chan c[3], own;", &processes, "R, S");
    assert_answers(&model, &["E<> n == 6", "A[] R.b == S.b"], &["E<> R.c", "E<> S.c"]);
}

#[test]
fn a_broadcast_takes_all_who_can_hear_it_in_the_order_of_the_system() {
    let processes = [
        ("S", "a -> b { sync c!; assign n = 1; }, b -> c { sync c!; }"),
        ("Twice", "a -> b { sync c?; assign n *= 2; }"),
        ("Plus", "a -> b { guard n == 0; sync c?; assign n += 3; }"),
        ("Deaf", "a -> b { guard n == 7; sync c?; }"),
    ];
    let model = network("int n; broadcast chan c;", &processes, "Plus, S, Twice, Deaf");
    assert_answers(&model, &["A[] S.b imply n == 8", "E<> S.c"], &["E<> Deaf.b"]);
}

#[test]
fn a_receiver_that_cannot_land_blocks_the_broadcast() {
    let model = "broadcast chan c; clock x;
        process S() { state a, b; init a; trans a -> b { guard x > 2; sync c!; }; }
        process R() { state a, b { x <= 1 }; init a; trans a -> b { sync c?; }; } system S, R;";
    assert_answers(model, &["A[] deadlock"], &["E<> S.b"]);
}

#[test]
fn a_clock_guard_decides_who_hears_a_broadcast() {
    let processes = [
        ("S", "a -> b { sync c!; assign y = 0; }"),
        ("R", "a -> b { guard x >= 2 && x < 4; sync c?; }"),
    ];
    let model = network("broadcast chan c; clock x, y;", &processes, "S, R");
    let holding =
        ["A[] S.b && y == 0 imply (R.b && x >= 2 && x < 4) || (R.a && (x < 2 || x >= 4))"];
    assert_answers(&model, &[holding[0], "E<> R.b", "E<> S.b && R.a"], &[]);

    let always_heard = model.replace("{ sync c!;", "{ guard x == 3; sync c!;");
    let checked = assert_answers(&always_heard, &["A[] S.b imply R.b"], &[]);
    assert_eq!(checked["verdict"], "non-zeno");
    assert!(!codes(&checked).contains(&"dead-rule"), "{checked}");
}

#[test]
fn an_urgent_channel_stops_time_only_while_it_is_enabled() {
    let processes = [
        ("S", "a -> b { sync u!; }"),
        ("R", "a -> b { guard x >= 3; assign y = 0; }, b -> c { guard on; sync u?; }"),
    ];
    let model = |channel: &str, on: bool| {
        network(&format!("{channel} u; clock x, y; bool on = {on};"), &processes, "S, R")
    };
    let (waits, late) = ("E<> S.a && x > 0", "E<> R.b && y > 0");
    let checked = assert_answers(&model("urgent chan", true), &[waits, "R.b --> R.c"], &[late]);
    assert!(!codes(&checked).contains(&"timelock"));
    assert_answers(&model("urgent chan", false), &[waits, late], &["R.b --> R.c"]);
    assert_answers(&model("urgent broadcast chan", true), &[late], &[waits]);
}

#[test]
fn an_urgent_channel_that_cannot_fire_is_a_timelock() {
    let model = "urgent chan u; int n;
        process S() { state a, b { n == 1 }; init a; trans a -> b { sync u!; }; }
        process R() { state a; init a; trans a -> a { sync u?; }; } system S, R;";
    let checked = assert_answers(model, &["A[] deadlock"], &[]);
    assert!(codes(&checked).contains(&"timelock"), "{checked}");
    assert!(checked["diagnostics"].to_string().contains("time stops at 0"), "{checked}");
}

#[test]
fn a_higher_step_blocks_at_just_the_values_where_it_is_possible() {
    let processes =
        [("Low", "a -> b { assign y = 0; }"), ("High", "a -> b { guard x >= 2 && x <= 4; }")];
    let model = network("clock x, y;", &processes, "Low < High");
    let first = |when: &str| format!("E<> Low.b && High.a && y == 0 && {when}");
    let holding = [&first("x < 2"), &first("x > 4"), "E<> High.a && Low.a && x > 9"];
    assert_answers(&model, &holding, &[&first("x >= 2 && x <= 4")]);

    let by_invariant =
        "clock x, y; process Low() { state a, b; init a; trans a -> b { assign y = 0; }; }
        process High() { state a, b { x <= 4 }; init a; trans a -> b { }; } system Low < High;";
    assert_answers(by_invariant, &[&first("x > 4")], &[&first("x <= 4")]);
}

#[test]
fn channels_are_compared_before_processes() {
    let processes = [
        ("S", "a -> b { sync low!; }, a -> c { sync high!; }"),
        ("R", "a -> b { sync low?; }, a -> c { sync high?; }"),
        ("Q", "a -> b { sync high?; }"),
        ("Top", "a -> b { }"),
    ];
    let model = |order: &str| {
        network(&format!("chan low, high; chan priority {order};"), &processes, "S, R < Q < Top")
    };
    let alone = "E<> Top.b && S.a";
    assert_answers(&model("low < high"), &["E<> Q.b"], &["E<> S.b", "E<> R.c", alone]);
    assert_answers(&model("high < low < default"), &["E<> S.b", alone], &["E<> S.c"]);
}

#[test]
fn a_broadcast_has_the_priority_of_its_highest_listener() {
    let processes = [
        ("S", "a -> b { sync c!; }"),
        ("Middle", "a -> b { }"),
        ("Top", "a -> b { guard on; sync c?; }"),
    ];
    let model =
        |on| network(&format!("broadcast chan c; bool on = {on};"), &processes, "S < Middle < Top");
    let [sender, middle] = ["E<> S.b && Middle.a", "E<> S.a && Middle.b"];
    assert_answers(&model(true), &[sender], &[middle]);
    assert_answers(&model(false), &[middle], &[sender]);
}

#[test]
fn a_committed_process_is_not_blocked_by_a_step_that_must_wait_for_it() {
    let model = "process Low() { state a, b; commit a; init a; trans a -> b { }; }
        process High() { state a, b; init a; trans a -> b { }; } system Low < High;";
    assert_answers(model, &["E<> High.b"], &["E<> High.b && Low.a"]);
}

#[test]
fn an_exit_that_is_always_blocked_is_no_way_out() {
    let model = "clock x; process Low() { state a { x <= 1 }, b; init a; trans a -> b { }; }
        process High() { state a; init a; trans a -> a { }; } system Low < High;";
    assert!(codes(&check(model)).contains(&"zeno-trap"));
    assert!(!codes(&check(model.replace("Low < High", "Low, High"))).contains(&"zeno-trap"));
}

#[test]
fn a_blocked_urgent_channel_still_stops_time() {
    let processes = [("S", "a -> b { sync u!; }"), ("High", "a -> b { }")];
    let model = network("urgent broadcast chan u; clock x;", &processes, "S < High");
    assert_answers(&model, &["E<> S.b"], &["E<> S.a && x > 0"]);
}

#[test]
fn a_branchpoint_is_passed_within_one_step() {
    let model = "int n; broadcast chan c;
        process P() { state a, b, d; branchpoint split; init a;
            trans a -> split { assign n = 1; }, split -> b { assign n *= 2; probability 0; },
                  split -> d { sync c!; assign n *= 3; }; }
        process Q() { state a, b; init a; trans a -> b { sync c?; }; } system P, Q;";
    let checked =
        assert_answers(model, &["E<> n == 2 && Q.a", "E<> n == 3 && Q.b", "A[] n != 1"], &[]);
    assert_eq!(codes(&checked), [""; 0]);
}

#[test]
fn a_comment_accepts_a_loop() {
    let model = |comment: &str| network("", &[("P", &format!("a -> a {{ {comment} }}"))], "P");
    assert_eq!(check(model(""))["verdict"], "zeno");
    assert_ne!(check(model("/* @allow(zeno) */"))["verdict"], "zeno");
}

#[test]
fn the_filter_sees_through_functions_and_channels() {
    let model = "int seed, left, period = 3; chan tick[2], work; clock x;
        bool is_due() { return left > 0; } void take() { left--; }
        void restart(clock &c) { c = 0; seed = (seed * 75 + 74) % 32749; }
        process Timer() { state s; init s;
            trans s -> s { guard x >= period; sync tick[seed % 2]!; assign restart(x); }; }
        process Worker() { state s, t; init s;
            trans s -> t { select i : int[0, 1]; sync tick[i]?; assign left = seed; },
                  t -> t { guard is_due(); assign take(); }, t -> s { guard !is_due(); }; }
        system Timer, Worker;";
    let checked = ask(model, "--zeno-only", &[]);
    assert_eq!(checked["verdict"], "non-zeno");
    assert_eq!(checked["stats"]["nodes"], 0);
}

#[test]
fn a_step_blocks_others_only_if_its_updates_keep_every_invariant() {
    let model = |target: &str, bystander: &str, update: &str| {
        format!(
            "clock x; int n, limit = 9; broadcast chan c;
            void add(int by) {{ int i; for (i = 0; i < by + limit - 9; i++) n++; }}
            process Low() {{ state a, b; init a; trans a -> b {{ }}; }}
            process Other() {{ state a {{ {bystander} }}; init a; }}
            process Deaf() {{ state a, b {{ n < 5 }}; init a; trans a -> b {{ sync c?; }}; }}
            process High() {{ state a, b {{ {target} }}; init a;
                trans a -> b {{ sync c!; assign {update}; }}; }}
            system Low, Other, Deaf < High;"
        )
    };
    let first = ["E<> Low.b && High.a"];
    assert_answers(&model("n == 2", "true", "add(2)"), &[], &first);
    assert_answers(&model("n == 2", "true", "add(3)"), &first, &[]);
    assert_answers(&model("true", "n < 2", "add(1)"), &[], &first);
    assert_answers(&model("true", "n < 2", "add(2)"), &first, &[]);
    assert_answers(&model("true", "true", "add(5)"), &first, &[]);
    for (target, bystander) in [("x <= limit", "true"), ("true", "x <= limit")] {
        let model = model(target, bystander, "limit = 3");
        assert_eq!(results(&ask(&model, "", &["inf{Low.b && High.a}: x"])), ["3"]);
    }
}

#[test]
fn many_higher_steps_may_test_the_same_clock() {
    let model = "clock x; bool on[12] = { 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1 };
        process Low() { state a, b; commit b; init a; trans a -> b { guard x >= 2; }; }
        process High(const int[0, 11] i) { state a, b; init a;
            trans a -> b { guard on[i] && x >= 2 && x <= 4; assign on[i] = false; }; }
        system Low < High;";
    assert_eq!(results(&ask(model, "", &["inf{Low.b && on[11]}: x"])), ["4"]);
}

#[test]
fn an_index_into_one_dimension_names_only_its_own_channels() {
    let model = "chan c[150][150]; int[0, 149] n;
        process S() { state a; init a; trans a -> a { select j : int[140, 149]; sync c[n][j]!; assign n = j; }; }
        process R() { state a, b; init a; trans a -> a { sync c[0][142]?; }, a -> b { sync c[n][149]?; }; }
        system S, R;";
    let checked = ask(model, "--zeno-only", &["E<> n == 142", "E<> R.b", "E<> n == 141"]);
    assert_eq!(results(&checked), ["holds", "holds", "fails"]);
}
