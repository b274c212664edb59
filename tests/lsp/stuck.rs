//! Timelocks and traps in an editor.

use expect_test::expect;
use serde_json::json;

use crate::client::{Client, URI};
use crate::fixes::check;
use crate::fixture::{ZENO, summary};

const STALE: &str = include_str!("../../editors/models/stuck.tpda");
const TRAP: &str = include_str!("../stuck/trap.tpda");

#[test]
fn a_timelock_has_a_warning_a_lens_a_hover_a_run_and_a_colour() {
    let mut client = Client::checked(STALE);
    assert_eq!(summary(STALE, &client.diagnostics(URI)), ["timelock: x <= 10"]);
    let status = client.settle(URI);
    assert_eq!((&status["state"], &status["problems"]), (&json!("non-zeno"), &json!(1)));
    assert_eq!(client.lenses(URI)[1], "timelock 1: show the run");
    expect![[r#"
        **Timelock**: time never passes 11.

        ```text
        time  delay  rule     state  x     stack(age), top first
        0            (start)  idle   0     -
        1     1      start    busy   0     req(0)
        19/2  17/2   (wait)   busy   17/2  req(17/2)
        ```

        From here no rule can fire, and the invariant `x <= 10` of `busy` stops time at 11.

        Why: nothing can fire after time 9, and time stops at 11 in `busy`.

        - `done` needs `req` no older than 8, and it is 17/2 ([line 6](file:///models/a.tpda#L6))

        Rules: `start` ([line 5](file:///models/a.tpda#L5))."#]]
    .assert_eq(&client.hover(URI, "<= 10"));
    let trace = client.query("tpda/trace", URI);
    assert_eq!((&trace["finding"], &trace["limit"]), (&json!("timelock-1"), &json!("11")));
    assert!(client.query("tpda/graph", URI)["svg"].as_str().unwrap().contains("timelock 1"));
}

#[test]
fn the_hover_of_a_loop_says_whether_time_can_go_on() {
    assert!(Client::checked(ZENO).hover(URI, "spin").contains("time can always go on"));
    let with_timelock = format!("{STALE}spin: idle -> idle;");
    assert!(Client::checked(&with_timelock).hover(URI, "spin").contains("or ends in a timelock"));
    let mut client = Client::checked(TRAP);
    assert!(client.hover(URI, "poll:").starts_with("**Zeno trap**"));
    assert!(client.hover(URI, "beep:").contains("part of no zeno trap"));
    assert!(client.lenses(URI)[0].starts_with("1 zeno trap, 2 zeno loops"));
}

#[test]
fn no_repair_of_a_loop_may_add_a_timelock() {
    check(
        &include_str!("../stuck/bad-repair.tpda").replace("done:", "$0done:"),
        expect![[r#"
            Wait for `x >= 1` in `irq`
                irq: idle -> dispatch when x >= 1;
            Pace `irq` with a new clock `pace`
                clock x, pace;
                irq: idle -> dispatch when pace >= 1 do pace := 0;
            Accept this loop with `@allow(zeno)`
                @allow(zeno) irq: idle -> dispatch;
        "#]],
    );
}

#[test]
fn a_way_out_that_closes_too_early() {
    check(
        &STALE.replace("x <= 10", "$0x <= 10"),
        expect![[r#"
        Widen `done` to `pop req in [2, 10]`
            done: busy -> idle do pop req in [2, 10];
        Tighten the invariant of `busy` to `x <= 8`
            state busy invariant x <= 8;
    "#]],
    );
    check(
        &include_str!("../stuck/barred-exit.tpda").replace("t <= 15", "$0t <= 15"),
        expect![[r#"
            Add the invariant `age <= 6` to `filling`
                initial state filling invariant t <= 15 && age <= 6;
        "#]],
    );
}

#[test]
fn a_way_out_that_opens_too_late() {
    check(
        &include_str!("../stuck/late-listener.tpda").replace("s <= 3", "$0s <= 3"),
        expect![[r#"
            Widen `go` to `r >= 3`
                  go: listening -> listening when r >= 3 do r := 0, warm := 1;
            Widen the invariant of `ready` to `s <= 5`
                process Sender { clock s; initial state ready invariant s <= 5; go: ready -> ready when s >= 1 do s := 0; }
        "#]],
    );
}

#[test]
fn a_state_that_is_entered_too_late() {
    let model = "const D = 4;\nclock x;\ninitial state idle;\nurgent state $0busy;\n\
        start: idle -> busy when x >= 1;\ndone: busy -> idle when x <= D do x := 0;\n";
    check(
        model,
        expect![[r#"
            Enter `busy` only when `x <= D`
                start: idle -> busy when x >= 1 && x <= D;
            Reset `x` on entering `busy`
                start: idle -> busy when x >= 1 do x := 0;
            Add the invariant `x <= D` to `idle`
                initial state idle invariant x <= D;
        "#]],
    );
}

#[test]
fn a_trap_is_repaired_like_a_timelock() {
    let model = "clock x;\ninitial state waiting invariant x <= 8;\nstate done;\n\
        @allow(zeno) $0poll: waiting -> waiting;\nanswer: waiting -> done when x <= 5;\n";
    check(
        model,
        expect![[r#"
        Widen `answer` to `x <= 8`
            answer: waiting -> done when x <= 8;
        Tighten the invariant of `waiting` to `x <= 5`
            initial state waiting invariant x <= 5;
    "#]],
    );
}
