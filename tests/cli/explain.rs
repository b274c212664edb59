//! The reasons in a `zeno-loop` warning, and the table of its run.

use expect_test::expect;

use crate::support::{check, tpda};

#[track_caller]
fn assert_reason(rules: &str, expected: &str) {
    let result = check(format!("clock x, y; symbol a; initial state p; {rules}"));
    let message = result["diagnostics"][0]["message"].as_str().unwrap();
    assert_eq!(message.split_once("`: ").unwrap().1, expected, "{rules}");
}

fn table(command: &str, model: &str) -> String {
    let output = tpda(command, model).stdout;
    let rows = output.lines().filter_map(|line| line.strip_prefix("    "));
    rows.filter(|row| !row.trim_start().starts_with(['|', '=']))
        .map(|row| format!("{row}\n"))
        .collect()
}

#[test]
fn reasons_about_clocks() {
    let never_reset = "`x` is tested against 1 but never reset in this loop";
    assert_reason("p -> p when x >= 1 do y := 0;", never_reset);
    assert_reason("int n in [0, 1]; p -> p when x >= n + 1 do if n == 1 { x := 0 };", never_reset);
    assert_reason("p -> p when x > 0 do x := 0;", "`x > 0` lets the delays shrink: 1/2, 1/4, 1/8");
    for reset in ["2", "[0, 2]", "(1, 5)"] {
        assert_reason(
            &format!("p -> p when x >= 2 do x := {reset};"),
            "`x` may be reset to a value that already passes `x >= 2`",
        );
    }
    assert_reason(
        "state q; p -> q do x := 2; q -> q when x > 2 do x := 2;",
        "`x` may be reset just short of `x > 2`, which lets the delays shrink: 1/2, 1/4, 1/8",
    );
    assert_reason("p -> p when x <= 1 && y >= 0 do x := 0;", "no rule of this loop has to wait");
    assert_reason(
        "urgent state q; p -> q; q -> q; state r; q -> r;",
        "no time can pass in the states of this loop",
    );
}

#[test]
fn a_reason_is_about_the_last_reset_before_the_test() {
    assert_reason(
        "state q, r; p -> q do x := 0; q -> r do x := 3; r -> p when x >= 3;",
        "`x` may be reset to a value that already passes `x >= 3`",
    );
}

#[test]
fn a_reason_names_the_instance_that_loops() {
    let result =
        check("process P[i in 1..3] { clock x; initial state p; p -> p when i == 2 && x > i; }");
    let expected =
        "zeno loop `P (p -> p)`: `P[2].x` is tested against 2 but never reset in this loop";
    assert_eq!(result["diagnostics"][0]["message"], expected);
}

#[test]
fn reasons_about_the_stack() {
    assert_reason(
        "p -> p do push a;",
        "no rule of this loop has to wait; the stack grows for ever",
    );
    let call =
        |push: &str, pop: &str| format!("state q; p -> q do push a {push}; q -> p do pop a {pop};");
    assert_reason(
        &call("in [0, 1]", "in [1, 2]"),
        "`a` may be pushed already old enough for its pop",
    );
    assert_reason(
        &call("", "in (0, 2]"),
        "`a` may be popped just after its push, which lets the delays shrink: 1/2, 1/4, 1/8",
    );
    assert_reason(
        &call("", "in [0, 2]"),
        "the pop of `a` asks for no minimum age; no rule of this loop has to wait",
    );
}

#[test]
fn replacing_the_top_does_not_grow_the_stack() {
    let result =
        check("symbol a; initial state p; state q; p -> q do push a; q -> q do pop a, push a;");
    assert!(!result["diagnostics"][0]["message"].as_str().unwrap().contains("grows"), "{result}");
}

#[test]
fn a_long_call_is_folded_and_wide_letters_stay_aligned() {
    let model = "symbol a; int n in [0, 30]; initial state 始; state 中, end;
        始 -> 中 do push a; 中 -> 中 when n < 30 do n := n + 1; 中 -> end when n == 30 do pop a;";
    expect![[r#"
        time  delay  rule       state  n   stack(age), top first
        0            (start)    始     0   -
        0     0      始 -> 中   中     0   a(0)
        ... 30 steps in this call
        0     0      中 -> end  end    30  -
    "#]]
    .assert_eq(&table("reach - end", model));
    assert_eq!(table("reach - end --full", model).lines().count(), 34);
}

#[test]
fn a_long_prefix_and_a_deep_stack_are_cut() {
    let model = "symbol a; int n in [0, 999]; initial state p; state q;
        p -> p when n < 999 do n := n + 1, push a; p -> q when n == 999;";
    let table = table("reach - q", model);
    assert_eq!(table.lines().count(), 22);
    assert!(table.contains("... 981 steps\n") && table.ends_with("a(0) +995\n"), "{table}");
}

#[test]
fn a_wide_network_shows_what_the_loop_uses() {
    let model = "process P[i in 1..50] { clock x; initial state p; go: p -> p when i == 17 && x > 0 do x := 0; }
        process Log { initial state on; note: on -> on; }
        sync P[i].go, Log.note for i in 1..50;";
    expect![[r#"
        round  time  delay  rule                 P[17]  Log  P[17].x
               0            (start)              p      on   0
        1      1/2   1/2    P[17].go + Log.note  p      on   0
        2      3/4   1/4    P[17].go + Log.note  p      on   0
        3      7/8   1/8    P[17].go + Log.note  p      on   0
        ... and so on for ever
        (not shown: 49 processes, 49 clocks)
        Each round takes half as long as the one before (1/2, 1/4, 1/8, ...),
        so time never passes 1.
    "#]]
    .assert_eq(&table("check - --zeno-only", model));
}

/// The names in the messages of the loops, in the order of `output`.
fn names(output: &str) -> Vec<&str> {
    output.split("zeno loop `").skip(1).filter_map(|rest| rest.split('`').next()).collect()
}

#[test]
fn no_two_loops_have_the_same_name() {
    let model = "process A[i in 1..2] {
          initial state p; state q, r, s, t;
          go: p -> p; go: q -> q; go: q -> q; p -> q; q -> r; r -> s; s -> t; t -> p;
        }
        process B { initial state p; go: p -> p; ask: p -> p; }
        process C { initial state p; ask: p -> p; }
        sync B.ask, C.ask;";
    expect![[r#"
        [
            "A (go: p -> p)",
            "A (go: q -> q #1)",
            "A (go: q -> q #2)",
            "A (p -> q, q -> r, r -> s) + 2 more",
            "B (go)",
            "B (ask) + C (ask)",
        ]
    "#]]
    .assert_debug_eq(&names(&check(model)["diagnostics"].to_string()));
}

const FOUR_GRAVITIES: &str = "clock x;
    initial state idle; state slips, done; state hurried, caught invariant x <= 1;
    poll: idle -> idle; idle -> slips; idle -> hurried do x := 0; idle -> caught do x := 0;
    retry: slips -> slips when x >= 1;
    hurry: hurried -> hurried; hurried -> done;
    spin: caught -> caught;";

#[test]
fn the_gravest_loops_are_printed_first_and_json_keeps_the_source_order() {
    let output = tpda("check -", FOUR_GRAVITIES).stdout;
    assert_eq!(names(&output), ["spin", "hurry", "retry", "poll"]);
    assert_eq!(output.matches("nothing forces it to repeat").count(), 1);
    let listed = check(FOUR_GRAVITIES)["diagnostics"].to_string();
    assert_eq!(names(&listed), ["poll", "retry", "hurry", "spin"]);
}

#[test]
fn like_loops_are_folded_unless_all_is_asked_for() {
    let copy = |n: usize| {
        format!(
            "process P{n} {{ clock x; initial state p; slip: p -> p when x >= 5; poll: p -> p; }}\n"
        )
    };
    let model: String = (1..=3).map(copy).collect();
    let output = tpda("check -", &model).stdout;
    assert_eq!(names(&output), ["P1 (slip)", "P1 (poll)"]);
    let lists = output.split("\n\n").filter(|paragraph| paragraph.starts_with("2 more"));
    expect![[r#"
        2 more zeno loops, the same in like processes:
          <stdin>:2:40: P2 (slip)
          <stdin>:3:40: P3 (slip)
          (`--full` shows each with its run)
        2 more zeno loops in which no rule waits and nothing forces a repeat:
          <stdin>:2:66: P2 (poll)
          <stdin>:3:66: P3 (poll)
          (`--full` shows each with its run)"#]]
    .assert_eq(&lists.collect::<Vec<_>>().join("\n"));
    assert_eq!(names(&tpda("check - --full", &model).stdout).len(), 6);
    assert_eq!(check(&model)["loops"].as_array().unwrap().len(), 6);
}
