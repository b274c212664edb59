//! The answers to queries in an editor.

use expect_test::expect;
use serde_json::json;

use crate::client::{Client, URI};
use crate::fixture::{SLOW, summary};

const ASKED: &str = include_str!("../../editors/models/asked.tpda");

#[test]
fn each_query_has_a_lens_and_only_a_failure_is_underlined() {
    let mut client = Client::checked(ASKED);
    let diagnostics = client.diagnostics(URI);
    assert_eq!(
        summary(ASKED, &diagnostics),
        ["failed-assertion: assert busy leads to idle within 8;"]
    );
    assert_eq!(diagnostics[0]["severity"], 1);
    let status = client.settle(URI);
    assert_eq!((&status["state"], &status["problems"]), (&json!("non-zeno"), &json!(1)));
    let lenses = client.lenses(URI);
    assert!(lenses[0].ends_with("; 1 assertion fails, 1 assertion holds"), "{lenses:?}");
    assert_eq!(lenses[1..], ["holds", "fails: show the run", "= 1: show the run"]);
}

#[test]
fn the_run_of_an_answer_is_in_the_hover_and_the_stepper() {
    let mut client = Client::checked(ASKED);
    expect![[r#"
        **Failed assertion**.

        ```text
        time  delay  rule     state  x     stack(age), top first
        0            (start)  idle   0     -
        1     1      start    busy   0     call(0)
        19/2  17/2   (wait)   busy   17/2  call(17/2)
        ```

        From time 1 to 19/2 is a wait of 17/2 with no end yet, and 8 is allowed.

        `busy leads to idle within 8` fails: a wait that starts at time 1 is not over after 17/2.

        Rules: `start` ([line 5](file:///models/a.tpda#L5))."#]]
    .assert_eq(&client.hover(URI, " 8;"));
    assert!(client.hover(URI, "measure").contains("The value is 1"));
    for (line, finding) in [(8, "failed-assertion-1"), (9, "example-run-1")] {
        let trace =
            client.request("tpda/trace", json!({"textDocument": {"uri": URI}, "line": line}));
        assert_eq!([&trace["finding"], &trace["steps"][1]["rules"][0]["text"]], [finding, "start"]);
    }
}

#[test]
fn an_edited_query_is_answered_again_and_the_findings_move_with_their_text() {
    let mut client = Client::checked(&format!("{ASKED}spin: idle -> idle;\n"));
    client.replace(URI, "within 8;", "within 10;\nassert possible busy;");
    let edited = |title: &&String| *title == "edited since the last check";
    assert_eq!(client.lenses(URI).iter().filter(edited).count(), 5);
    client.save(URI);
    let diagnostics = client.diagnostics(URI);
    assert_eq!(summary(client.text(URI), &diagnostics), ["zeno-loop: spin: idle -> idle;"]);
    assert_eq!(
        client.lenses(URI)[2..],
        ["holds", "holds", "holds: show the run", "= 1: show the run"]
    );
}

#[test]
fn an_answer_is_shown_while_another_is_searched_for() {
    let mut client = Client::start();
    client.open(URI, &SLOW.replace("end -> end;", "assert never end; assert never seed == 1;"));
    client.status_when(URI, |status| status["problems"] == 1);
    assert_eq!(client.lenses(URI)[1..], ["checking…", "fails: show the run"]);
    client.command("tpda.cancel", json!([URI]));
    client.settle(URI);
    assert_eq!(client.lenses(URI)[1..], ["undecided: check again", "fails: show the run"]);
}
