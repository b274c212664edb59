//! Timelocks and traps, and the flags about them.

use std::io::{BufRead, BufReader, Write};

use expect_test::expect;
use serde_json::{Value, json};

use crate::support::{ENDLESS, Folder, PACED, ZENO, check, codes, command, root, tpda};

const STALE: &str = "clock x;
symbol req;
initial state idle;
state busy invariant x <= 10;
start: idle -> busy when x >= 1 do push req, x := 0;
done: busy -> idle do pop req in [2, 8];
";

/// Non-zeno at a glance. Whether `q` is reached, where time would stop, takes 2^31 steps to tell.
fn far_timelock() -> String {
    ENDLESS.replace("state q;", "urgent state q;").replace("q -> q;", "")
}

fn reported(name: &str) -> Value {
    tpda(&format!("check tests/stuck/{name}.tpda --thorough --format json"), "").json()
}

fn all<'a>(list: &'a Value, field: &str) -> Vec<&'a Value> {
    list.as_array().unwrap().iter().map(|item| &item[field]).collect()
}

/// The reasons of the first finding.
fn reasons(result: &Value) -> String {
    let details = all(&result["diagnostics"][0]["details"], "message");
    details.iter().map(|text| format!("{}\n", text.as_str().unwrap())).collect()
}

#[test]
fn a_timelock_has_its_run_its_moment_and_its_reasons() {
    expect![[r#"
        warning[timelock]: timelock: nothing can fire after time 9, and time stops at 11 in `busy`
         --> <stdin>:4:22
          |
        4 | state busy invariant x <= 10;
          |                      ^^^^^^^
        5 | start: idle -> busy when x >= 1 do push req, x := 0;
        6 | done: busy -> idle do pop req in [2, 8];
          | ---------------------------------------- `done` needs `req` no older than 8, and it is 17/2
          |
          = help: try widening the bound that is missed, or an invariant that leaves in time

            time  delay  rule     state  x     stack(age), top first
            0            (start)  idle   0     -
            1     1      start    busy   0     req(0)
            19/2  17/2   (wait)   busy   17/2  req(17/2)

            From here no rule can fire,
            and the invariant `x <= 10` of `busy` stops time at 11.

        <stdin>: 1 timelock, no zeno run
    "#]].assert_eq(&tpda("check -", STALE).status(0).all());
    let result = check(STALE);
    assert_eq!((&result["verdict"], &result["traps"]), (&json!("non-zeno"), &json!([])));
    let timelock = &result["timelocks"][0];
    assert_eq!((&timelock["states"], &timelock["limit"]), (&json!(["busy"]), &json!("11")));
    assert_eq!(all(&timelock["run"], "rules"), [&json!([0])]);
    assert!(result.get("timelocks_complete").is_none());

    let log = tpda("check - --format sarif", STALE).json();
    let result = &log["runs"][0]["results"][0];
    assert_eq!(result["ruleId"], "timelock");
    assert!(
        result["codeFlows"][0]["message"]["text"].as_str().unwrap().contains("stops time at 11")
    );
}

#[test]
fn every_kind_of_obstacle_is_put_in_words() {
    let alone = "clock x, y; symbol a, b; int n in [0, 1] = 1;
        initial urgent state start; state p invariant x < 3; state q invariant y <= 1 && n == 1;
        start -> p do push a, y := 2;
        late: p -> p when y < 2;
        early: p -> p when x >= 3;
        young: p -> p do pop a in (5, 6);
        other: p -> p do pop b;
        empty: p -> p do pop a, pop a;
        fresh: p -> p do push b, pop b in [1, 2];
        test: p -> p when n == 0;
        range: p -> p do n := n + 1;
        aged: p -> q;
        assigned: p -> q do y := 0, n := 0;";
    expect![[r#"
        `late` needs `y < 2`, and `y` is 2
        `early` needs `x >= 3`, and time stops before `x` is 3
        `young` needs `a` older than 5, and time stops before it is 3
        `other` pops `b`, and `a` is on top
        `empty` pops `a`, and the stack is empty
        `fresh` pops `b` at an age that it was not just pushed with
        `test` needs `n == 0`, and `n` is 1
        `range` is disabled, because `n` would be 2, outside its range [0, 1]
        `aged` needs `y <= 1` for the invariant of `q`, and `y` is 2
        `assigned` would break the invariant `y <= 1 && n == 1` of `q`
    "#]]
    .assert_eq(&reasons(&check(alone)));
    let network = "symbol a;
        process A { initial committed state a; go: a -> a; give: a -> a; }
        process B { initial state b; state c; go: c -> b; take: b -> b do pop a; b -> c; }
        sync A.go, B.go; sync A.give, B.take;";
    expect![[r#"
        `B` is not ready for `go`
        `A.give` fires with `B.take`, which pops `a`, and the stack is empty
        `B.take` pops `a`, and the stack is empty
        `B: b -> c` must wait, because `A.a` is committed
    "#]]
    .assert_eq(&reasons(&check(network)));
}

#[test]
fn the_reported_models_get_the_answers_written_in_them() {
    let barred = reported("barred-exit");
    assert_eq!(all(&barred["timelocks"], "states"), [&json!(["filling"])]);
    assert_eq!(barred["timelocks"][0]["limit"], "15");
    assert!(reasons(&barred).contains("`age <= 6` for the invariant of `sealed`"));

    let listener = reported("late-listener");
    assert_eq!(all(&listener["timelocks"], "states"), [&json!(["Sender.ready"])]);
    expect![[r#"
        `Receiver` is not ready for `go`
        `Receiver.go` needs `Receiver.r >= 5`, and time stops when `Receiver.r` is 3
    "#]]
    .assert_eq(&reasons(&listener));

    let tick = reported("late-tick");
    assert_eq!(tick["diagnostics"][0]["code"], "timelock");
    assert!(
        tick["diagnostics"].to_string().contains("`tick <= 100` for the invariant of `thread`")
    );

    let trap = reported("trap");
    assert_eq!(codes(&trap), ["zeno-trap", "zeno-loop", "zeno-loop"]);
    assert_eq!((all(&trap["traps"], "rules"), &trap["timelocks"]), (vec![&json!([2])], &json!([])));
    assert!(reasons(&trap).starts_with("`answer` needs `x <= 5`"));

    let zeno = reported("bad-repair");
    assert_eq!(
        [&zeno["verdict"], &zeno["traps"], &zeno["timelocks"]],
        [&json!("zeno"), &json!([]), &json!([])]
    );
}

#[test]
fn the_summary_says_what_is_known() {
    let trap = std::fs::read_to_string(root().join("tests/stuck/trap.tpda")).unwrap();
    let accepted = ZENO.replace("spin", "@allow(zeno) spin");
    let accepted_trap = trap.replace("poll:", "@allow(zeno) poll:");
    let cases = [
        ("", PACED),
        ("", ZENO),
        ("", &accepted),
        ("", &trap),
        ("", &accepted_trap),
        ("--zeno-only", STALE),
        ("--thorough --memory 1", &far_timelock()),
    ];
    let summary = |(flags, model): (&str, &str)| {
        format!("{}\n", tpda(&format!("check - {flags}"), model).stdout.lines().last().unwrap())
    };
    expect![[r#"
        <stdin>: no zeno run, and time always goes on
        <stdin>: 1 zeno loop, but time can always go on
        <stdin>: no zeno run apart from accepted loops, and time can always go on
        <stdin>: 1 zeno trap, 2 zeno loops
        <stdin>: 1 zeno trap, 1 zeno loop besides accepted ones
        <stdin>: no zeno run
        <stdin>: no zeno run; timelocks undecided (out of memory, raise --memory)
    "#]]
    .assert_eq(&cases.map(summary).concat());
    assert!(tpda("check -", trap).stdout.starts_with("warning[zeno-trap]"));
}

#[test]
fn what_is_not_known_is_null() {
    let skipped = tpda("check - --zeno-only --format json", STALE).status(0).json();
    assert_eq!([skipped.get("timelocks"), skipped.get("traps")], [Some(&Value::Null); 2]);
    let line = "check - --thorough --memory 1 --format json";
    assert!(tpda(line, far_timelock()).status(0).json()["timelocks"].is_null());
    let one_near = tpda(line, far_timelock() + "urgent state near; p -> near;").json();
    assert_eq!(all(&one_near["timelocks"], "states"), [&json!(["near"])]);
    assert_eq!(one_near["timelocks_complete"], false);
}

#[test]
fn deny_fails_the_command_for_its_codes() {
    let unused = format!("const N = 1; {PACED}");
    for (flags, model, status) in [
        ("--deny timelock", STALE, 1),
        ("--deny dead-rule,timelock", STALE, 1),
        ("--deny dead-rule --deny warnings", STALE, 1),
        ("--deny timelock --exit-zero", STALE, 1),
        ("--deny zeno-trap", STALE, 0),
        ("--deny zeno-trap --exit-zero", ZENO, 0),
        ("--deny warnings", PACED, 0),
        ("--deny unused-constant", &unused, 1),
        ("--deny timelock --zeno-only", STALE, 3),
        ("--deny timelock --memory 1", &far_timelock(), 3),
        ("--deny dead-rule --memory 1", &far_timelock(), 3),
    ] {
        assert_eq!(tpda(&format!("check - {flags}"), model).status, status, "{flags}");
    }
    tpda("check - --deny timelok", STALE).status(2).says("did you mean `timelock`?");
    Folder::with(&[("a", STALE), ("b", PACED)])
        .tpda("check a b --deny timelock")
        .status(1)
        .says("2 files: 2 non-zeno; 1 with a timelock or a trap, 1 with a denied finding");
}

/// The check would go on for hours.
#[test]
fn a_pipe_gets_the_verdict_while_the_check_goes_on() {
    let mut child = command(root()).args(["check", "-", "--timeout", "10000"]).spawn().unwrap();
    child.stdin.take().unwrap().write_all(far_timelock().as_bytes()).unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(
        first.starts_with("<stdin>: no zeno run") && first.ends_with("still checking"),
        "{first}"
    );
}
