use expect_test::expect;
use serde_json::json;

use crate::support::{BROKEN, ENDLESS, tpda};

const CALL: &str = "clock x; symbol call;
initial state idle; state waiting, done, lost;
send: idle -> waiting when x == 1 do push call;
waiting -> done do pop call in [2, 2];
waiting -> lost when x < 1;";

const NETWORK: &str = "process Worker[i in 1..2] {
  initial state idle; state waiting;
  idle -> waiting when i == 2;
}";

#[test]
fn lists_the_reachable_states() {
    assert_eq!(tpda("reach -", CALL).status(0).all(), "idle\nwaiting\ndone\n");
    assert_eq!(tpda("reach - --empty-stack", CALL).status(0).all(), "idle\ndone\n");
    let result = tpda("reach - --format json --exhaustive", NETWORK).status(0).json();
    assert_eq!(result["states"], json!(["Worker[1].idle", "Worker[2].idle", "Worker[2].waiting"]));
    assert_eq!(result["complete"], true);
    assert!(result["stats"]["nodes"].as_u64().unwrap() > 0);
}

#[test]
fn shows_a_timed_run_to_a_state() {
    expect![[r#"
        `done` is reachable:

            time  delay  rule             state    x  stack(age), top first
            0            (start)          idle     0  -
            1     1      send             waiting  1  call(0)
            3     2      waiting -> done  done     3  -
    "#]]
    .assert_eq(&tpda("reach - done", CALL).status(0).all());
    let result = tpda("reach - done --format json", CALL).status(0).json();
    assert_eq!((&result["reachable"], &result["reached"]), (&json!(true), &json!("done")));
    let run = json!([{"delay": "1", "rules": [0], "pushed": ["0"]}, {"delay": "2", "rules": [1]}]);
    assert_eq!(result["run"], run);
}

#[test]
fn an_unreachable_state_is_status_1() {
    tpda("reach - lost", CALL).status(1).says("no run reaches `lost`");
    tpda("reach - waiting --empty-stack", CALL).status(1).says("with an empty stack");
    assert_eq!(tpda("reach - lost --format json", CALL).status(1).json()["reachable"], false);
}

#[test]
fn a_state_may_be_named_in_any_instance() {
    tpda("reach - Worker[1].waiting", NETWORK).status(1);
    for name in ["Worker[2].waiting", "Worker.waiting", "waiting"] {
        tpda(&format!("reach - {name}"), NETWORK)
            .status(0)
            .says("`Worker[2].waiting` is reachable");
    }
    tpda("reach - Worker.wating", NETWORK).status(2).says("did you mean `Worker.waiting`?");
}

#[test]
fn a_list_that_is_not_whole_says_so() {
    let result = tpda("reach - --memory 1 --format json", ENDLESS).status(3).json();
    assert_eq!((&result["complete"], &result["stopped"]), (&json!(false), &json!("memory")));
    assert!(
        tpda("reach - q --memory 1 --format json", ENDLESS).status(3).json()["reachable"].is_null()
    );
    assert!(tpda("reach - --format json", BROKEN).status(2).json()["states"].is_null());
}

#[test]
fn a_target_may_be_a_condition() {
    expect![[r#"
        `waiting&&x>=4` is reachable:

            time  delay  rule     state    x  stack(age), top first
            0            (start)  idle     0  -
            1     1      send     waiting  1  call(0)
            4     3      (wait)   waiting  4  call(3)
    "#]]
    .assert_eq(&tpda("reach - waiting&&x>=4", CALL).status(0).all());
    let result = tpda("reach - waiting&&x>=4 --format json", CALL).status(0).json();
    assert_eq!((&result["reachable"], result["wait"].is_string()), (&json!(true), true));
    let result = tpda("reach - done&&x<3 --format json", CALL).status(1).json();
    assert_eq!((&result["reachable"], &result["complete"]), (&json!(false), &json!(false)));
    tpda("reach - waiting&&x>=4 --empty-stack", CALL).status(1);
    tpda("reach - waiting&&y>=4", CALL).status(2).says("invalid-query");
    tpda("reach - q&&x>1 --memory 1", ENDLESS).status(3);
}

#[test]
fn a_target_may_be_labels() {
    let model = "system:s\nevent:e\nprocess:P\nlocation:P:p{initial: : labels:home}\n\
        location:P:q{labels:away}\nedge:P:p:q:e\nprocess:Q\nlocation:Q:r{initial: : labels:calm}\n";
    tpda("reach - away", model).status(0);
    tpda("reach - away,calm", model).status(0).says("`away,calm` is reachable");
    tpda("reach - away,home", model).status(1);
    tpda("reach - nowhere", model).status(2);
}
