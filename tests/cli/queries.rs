//! Assertions and measures.

use expect_test::expect;
use serde_json::{Value, json};

use crate::support::{ENDLESS, Folder, Output, ZENO, check, codes, command, finish, root, tpda};

const ASKED: &str = include_str!("../../editors/models/asked.tpda");

/// It may wait for ever in `idle`, go round `busy` for ever, and call to any depth.
const FREE: &str = "clock x; symbol frame;
initial state idle; state busy invariant x < 3; state lost;
start: idle -> busy do x := 0;
call: busy -> busy when x >= 1 do push frame, x := 0;
";

fn ask(model: &str, flags: &str, queries: &[&str]) -> Output {
    let mut command = command(root());
    command.args(["check", "-"]).args(flags.split_whitespace());
    finish(command.args(queries.iter().flat_map(|query| ["--query", query])), model)
}

fn answer(model: &str, query: &str) -> Value {
    ask(model, "--format json", &[query]).json()["queries"][0].take()
}

#[test]
fn the_terminal_has_each_answer_and_its_run() {
    expect![[r#"
        error[failed-assertion]: failed assertion: `busy leads to idle within 8` fails: a wait that starts at time 1 is not over after 17/2
         --> <stdin>:9:1
          |
        9 | assert busy leads to idle within 8;
          | ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^

            time  delay  rule     state  x     stack(age), top first
            0            (start)  idle   0     -
            1     1      start    busy   0     call(0)
            19/2  17/2   (wait)   busy   17/2  call(17/2)

            From time 1 to 19/2 is a wait of 17/2 with no end yet, and 8 is allowed.

        <stdin>:8: never deadlock: holds
        <stdin>:9: busy leads to idle within 8: fails
        <stdin>:10: measure max depth: 1

            time  delay  rule     state  x  stack(age), top first
            0            (start)  idle   0  -
            1     1      start    busy   0  call(0)

            The value is 1 at the end of this run, at time 1.

        <stdin>: no zeno run, and time always goes on; 1 assertion fails, 1 assertion holds
    "#]].assert_eq(&tpda("check -", ASKED).status(1).all());
}

#[test]
fn json_has_the_queries_in_source_order() {
    let result = check(ASKED);
    assert_eq!(
        (&result["verdict"], codes(&result)),
        (&json!("non-zeno"), vec!["failed-assertion"])
    );
    let [holds, fails, measured] = &result["queries"].as_array().unwrap()[..] else {
        panic!("{result}")
    };
    assert_eq!(*holds, json!({"text": "never deadlock", "line": 8, "result": "holds"}));
    assert_eq!((&fails["result"], &fails["run"][0]["rules"]), (&json!("fails"), &json!([0])));
    let value = [&measured["result"], &measured["value"], &measured["attained"]];
    assert_eq!(value, [&json!("measured"), &json!("1"), &json!(true)]);
    assert!(measured["run"].is_array());
    assert_eq!(check(ZENO)["queries"], json!([]));
    let skipped = tpda("check - --zeno-only --format json", ASKED).status(0).json();
    assert_eq!(skipped.get("queries"), Some(&Value::Null));

    let log = tpda("check - --format sarif", ASKED).json();
    let [result] = &log["runs"][0]["results"].as_array().unwrap()[..] else { panic!("{log}") };
    assert_eq!((&result["level"], result["codeFlows"].is_array()), (&json!("error"), true));
}

#[test]
fn every_kind_of_answer_is_put_in_words() {
    let queries = [
        "eventually busy",
        "busy leads to idle",
        "lost leads to idle",
        "always idle",
        "possible busy && x > 2",
        "possible lost",
        "measure max depth",
        "measure max x",
        "measure max x when busy",
        "measure min time when lost",
    ];
    let output = ask(FREE, "", &queries).status(1).stdout;
    let is_words = |line: &&str| line.starts_with(['e', 'w', '<']) || line.ends_with('.');
    expect![[r#"
        error[failed-assertion]: failed assertion: `eventually busy` fails: a run waits for ever from time 0 on
            Time passes for ever, and the condition never holds.
        error[failed-assertion]: failed assertion: `busy leads to idle` fails: the premise holds at time 0, and the run then repeats `call` for ever
            Time passes for ever, and what should follow time 0 never comes.
        error[failed-assertion]: failed assertion: `always idle` fails at time 0
            The condition is false at the end of this run, at time 0.
        <stdin>: eventually busy: fails
        <stdin>: busy leads to idle: fails
        <stdin>: lost leads to idle: holds, but only because its premise never does
        <stdin>: always idle: fails
        <stdin>: possible busy && x > 2: holds
            The condition is true at the end of this run, at time 5/2.
        <stdin>: possible lost: fails
        <stdin>: measure max depth: unbounded
            Step 10 of this run (`call`) can repeat, and the value grows each time.
        <stdin>: measure max x: unbounded
            A wait in this run can be made longer, and the value grows with it.
        <stdin>: measure max x when busy: 3 (approached, never reached)
            This run comes near it at time 5/2.
        <stdin>: measure min time when lost: none (its condition never holds)
        error[failed-assertion]: `possible lost` fails: no run gets there
        warning[vacuous-assertion]: `lost leads to idle` holds, but only because its premise never does
        warning[unreachable-state]: no run reaches the state `lost`
        <stdin>: no zeno run, and time always goes on; 4 assertions fail, 2 assertions hold; 1 unreachable state"#]].assert_eq(&output.lines().filter(is_words).collect::<Vec<_>>().join("\n"));
}

#[test]
fn json_has_the_endings_and_the_values_that_are_no_numbers() {
    assert_eq!(answer(FREE, "eventually busy")["wait"], "inf");
    let lasso = answer(FREE, "busy leads to idle");
    assert_eq!((&lasso["rounds"][0][0]["rules"], lasso["since"].is_string()), (&json!([1]), true));
    let depth = answer(FREE, "measure max depth");
    let first = depth["repeats"][0].as_u64().unwrap() as usize;
    assert_eq!(
        (&depth["value"], &depth["run"][first]["rules"]),
        (&json!("unbounded"), &json!([1]))
    );
    let near = answer(FREE, "measure max x when busy");
    assert_eq!(
        [&near["value"], &near["attained"], &near["line"]],
        [&json!("3"), &json!(false), &Value::Null]
    );
    assert_eq!(answer(FREE, "measure min time when lost")["value"], "none");
    assert_eq!(answer(FREE, "lost leads to idle")["vacuous"], true);
}

#[test]
fn a_deadlock_says_why_no_rule_can_fire() {
    let model =
        "clock x; initial state p; state q; go: p -> q when x <= 2; q -> q when x >= 1 do x := 0;";
    ask(model, "", &["never deadlock"]).status(1).says("`go` needs `x <= 2`");
}

#[test]
fn answers_count_towards_the_exit_status_as_verdicts_do() {
    let far = ENDLESS.replace("q -> q;", "");
    for (model, flags, queries, status) in [
        (ASKED, "", &["never deadlock", "measure max depth"][..], 0),
        (ASKED, "--zeno-only", &["never busy"], 1),
        (ASKED, "--exit-zero", &[], 0),
        (ASKED, "--exit-zero --deny failed-assertion", &[], 1),
        (ASKED, "", &["never busy", "never bussy"], 2),
        (FREE, "--deny vacuous-assertion", &["lost leads to idle"], 1),
        (&far, "--memory 1", &["never q"], 3),
        (&far, "--memory 1", &["never q", "never p"], 1),
    ] {
        assert_eq!(ask(model, flags, queries).status, status, "{flags} {queries:?}");
    }
    assert_eq!(answer(ASKED, "never bussy")["result"], "error");
    let undecided = ask(&far, "--memory 1 --format json", &["never q"]).json()["queries"][0].take();
    assert_eq!([&undecided["result"], &undecided["stopped"]], ["unknown", "memory"]);
    Folder::with(&[("a", ASKED), ("b", ZENO)]).tpda("check a b").says("1 with a failed assertion");
}

#[test]
fn a_disabled_step_has_its_run() {
    let model =
        "clock x; int n in [0, 1]; initial state p; up: p -> p when x >= 1 do n := n + 1, x := 0;";
    expect![[r#"
        warning[disabled-step]: disabled step: this rule is disabled in some run, because `n` would be 2, outside its range [0, 1]
         --> <stdin>:1:44
          |
        1 | clock x; int n in [0, 1]; initial state p; up: p -> p when x >= 1 do n := n + 1, x := 0;
          |                                            ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^

            time  delay  rule     state  x  n
            0            (start)  p      0  0
            1     1      up       p      0  1
            2     1      (wait)   p      1  1

            Here `up` cannot fire: `n` would be 2, outside its range [0, 1].

        <stdin>: no zeno run, and time always goes on
    "#]].assert_eq(&tpda("check -", model).status(0).all());
}
