//! `tpda/trace` and `tpda/graph`.

use serde_json::{Value, json};

use crate::client::{Client, URI};
use crate::fixture::{NETWORK, ZENO, covered, items};

const RECURSIVE: &str = "\
clock x;
symbol call;
int n in [0, 1];
initial state idle;
state busy;
start: idle -> busy when x >= 2 do x := 0, n := 1;
again: busy -> busy when x > 0 do push call, x := 0;
";

fn trace(client: &mut Client, number: usize, rounds: Option<usize>) -> Value {
    client.request(
        "tpda/trace",
        json!({"textDocument": {"uri": URI}, "loop": number, "rounds": rounds}),
    )
}

#[test]
fn a_trace_has_the_configuration_after_each_step() {
    let trace = trace(&mut Client::checked(RECURSIVE), 0, None);
    assert_eq!(
        (&trace["loop"], &trace["loops"], &trace["skipped"]),
        (&json!(0), &json!(1), &json!(0))
    );
    assert_eq!(trace["message"], Value::Null);
    let steps: Vec<_> = items(&trace["steps"]).collect();
    assert_eq!((&steps[0]["rules"], &steps[0]["time"]), (&json!([]), &json!("0")));
    assert_eq!(covered(RECURSIVE, &steps[0]["states"][0]["range"]), "idle");
    assert_eq!(steps[1]["ints"], json!([{"name": "n", "value": 1}]));

    let last = steps.last().unwrap();
    assert_eq!((&last["round"], &last["rules"][0]["text"]), (&json!(3), &json!("again")));
    assert_eq!(last["clocks"], json!([{"name": "x", "value": "0"}]));
    assert_eq!(last["stack"][0], json!({"symbol": "call", "age": "0"}));
    assert_eq!(
        (&last["stack"][1]["age"], &last["depth"]),
        (&last["delay"], &json!(steps.len() - 2))
    );
    assert!(last["timeValue"].as_f64().unwrap() > 2.0);

    for line in
        items(&trace["lines"]).filter(|line| line["text"].as_str().unwrap().contains("again"))
    {
        assert!(covered(RECURSIVE, &line["range"]).starts_with("again:"));
    }
    assert_eq!(
        items(&trace["lines"]).filter(|line| line["range"].is_object()).count(),
        steps.len() - 1
    );
}

#[test]
fn a_trace_has_as_many_rounds_as_asked_for() {
    let mut client = Client::checked(RECURSIVE);
    for (rounds, stack) in [(1, 1..50), (60, 50..51)] {
        let trace = trace(&mut client, 0, Some(rounds));
        let last = items(&trace["steps"]).last().unwrap();
        assert_eq!(last["round"], rounds);
        assert!(stack.contains(&items(&last["stack"]).count()));
    }
}

#[test]
fn a_very_long_prefix_is_cut() {
    let text = "int n in [0, 1500];\ninitial state a;\na -> a when n < 1500 do n := n + 1;\na -> a when n == 1500;\n";
    let trace = trace(&mut Client::checked(text), 0, None);
    assert!(trace["skipped"].as_u64().unwrap() >= 500);
    assert_eq!(trace["steps"][0]["ints"][0]["value"], trace["skipped"]);
}

#[test]
fn only_a_current_loop_has_a_trace() {
    let mut client = Client::checked(ZENO);
    assert_eq!(trace(&mut client, 1, None), Value::Null);
    client.replace(URI, "x >= 1", "x >= 2");
    assert_eq!(trace(&mut client, 0, None), Value::Null);
}

#[test]
fn the_graph_follows_the_text_and_shows_only_current_findings() {
    let mut client = Client::checked(NETWORK);
    let graph = client.query("tpda/graph", URI);
    let states: Vec<_> =
        items(&graph["states"]).map(|state| covered(NETWORK, &state["range"])).collect();
    assert_eq!(states, ["idle", "asking", "idle", "asking", "ready"]);
    assert_eq!(covered(NETWORK, &graph["edges"][5]["range"]), "poll: ready -> ready;");
    let drawn = |id| graph["svg"].as_str().unwrap().contains(&format!("data-edge=\"{id}\""));
    assert!((0..=5).all(drawn), "nothing is folded unless the client asks");

    client.replace(URI, "const", " const");
    let edited = client.query("tpda/graph", URI);
    assert!(edited["svg"].is_string() && edited["svg"] != graph["svg"]);
    client.replace(URI, "const", "cons");
    assert_eq!(client.query("tpda/graph", URI), Value::Null);
}
