//! `tpda/simulate`.

use serde_json::{Value, json};

use crate::client::{Client, URI};
use crate::fixture::{NETWORK, ZENO, covered, items, position};

const CALLS: &str = "\
clock x;
symbol req;
process P {
  initial state idle;
  initial state off;
  state busy invariant x <= 5;
  call: idle -> busy when x > 2 do x := [0, 2], push req;
  done: busy -> idle when x >= 4 do pop req in [0, 8];
  early: busy -> off when x > 7;
}
";

fn simulate(client: &mut Client, mut params: Value) -> Value {
    params["textDocument"] = json!({"uri": URI});
    client.request("tpda/simulate", params)
}

fn act(client: &mut Client, scene: &Value, action: Value) -> Value {
    simulate(client, json!({"history": scene["history"], "at": scene["at"], "action": action}))
}

fn present(scene: &Value) -> &Value {
    &scene["steps"][(scene["at"].as_u64().unwrap() - scene["skipped"].as_u64().unwrap()) as usize]
}

fn from_hover(client: &mut Client, needle: &str) -> Value {
    let place = position(client.text(URI), client.text(URI).rfind(needle).unwrap());
    simulate(client, json!({"from": {"hover": place}}))
}

#[test]
fn steps_are_listed_taken_refused_and_taken_back() {
    let client = &mut Client::checked(CALLS);
    let start = simulate(client, json!({}));
    let call = &start["options"][0];
    assert_eq!((&call["text"], &call["when"]), (&json!("P.call"), &json!("after more than 2")));
    assert_eq!(call["values"][0]["window"]["text"], "[0, 2]");
    assert!(covered(CALLS, &call["rules"][0]["range"]).starts_with("call:"));

    let early = act(client, &start, json!({"kind": "take", "option": call["id"], "delay": "2"}));
    assert_eq!((&early["refused"], &early["length"]), (&json!(true), &json!(0)));
    let take = json!({"kind": "take", "option": call["id"], "delay": "2.5", "values": ["1/3"]});
    let busy = act(client, &start, take.clone());
    assert_eq!(present(&busy)["time"], "5/2");
    assert_eq!(busy["wait"]["delays"]["text"], "[0, 14/3]");
    assert_eq!(busy["blocked"][0]["text"], "`P.early` needs `x > 7`, and time stops when `x` is 5");
    assert_eq!(act(client, &busy, take)["message"], "That step is not possible here.");

    let waited = act(client, &busy, json!({"kind": "wait", "delay": "1"}));
    assert_eq!(present(&waited)["stack"], json!([{"symbol": "req", "age": "1"}]));
    let back = simulate(client, json!({"history": waited["history"], "at": 0}));
    assert_eq!((&back["length"], &back["options"]), (&json!(2), &start["options"]));
    assert_eq!(act(client, &back, json!({"kind": "wait", "delay": "9"}))["length"], 1);

    let off = &start["starts"][0]["states"][1]["id"];
    let other = simulate(client, json!({"from": {"initial": [off, 999]}}));
    let again = simulate(client, json!({"history": other["history"]}));
    assert_eq!(present(&again)["states"][0]["name"], "P.off");
    assert_eq!(simulate(client, json!({"history": "?"}))["refused"], true);
}

#[test]
fn a_long_walk_is_repeatable_and_sent_in_part() {
    let client = &mut Client::checked(NETWORK);
    let walk = json!({"action": {"kind": "walk", "steps": 1000, "seed": 3}});
    let end = simulate(client, walk.clone());
    assert_eq!((&end["at"], items(&end["steps"]).count()), (&json!(1000), 200));
    assert_eq!(simulate(client, walk), end);
    let earlier = simulate(client, json!({"history": end["history"], "at": 850}));
    assert_eq!(present(&earlier), &end["steps"][49]);
}

#[test]
fn an_edit_cuts_the_history_where_it_no_longer_holds() {
    let client = &mut Client::checked(CALLS);
    let walked = simulate(client, json!({"action": {"kind": "walk", "steps": 6, "seed": 1}}));
    client.replace(URI, "pop req in [0, 8]", "pop req in [0, 8");
    assert_eq!(simulate(client, json!({"history": walked["history"]})), Value::Null);
    client.replace(URI, "[0, 8", "[0, 1]");
    let cut = act(client, &walked, json!({"kind": "wait", "delay": "1"}));
    assert_eq!((&cut["length"], &cut["refused"]), (&json!(1), &json!(true)));
    let message = cut["message"].as_str().unwrap();
    assert!(message.starts_with("Step 2 is no longer possible: `P.done` needs"), "{message}");
}

#[test]
fn each_step_of_a_trace_is_a_starting_point_even_after_an_edit() {
    let client = &mut Client::checked(ZENO);
    let trace = client.request("tpda/trace", json!({"textDocument": {"uri": URI}, "rounds": 10}));
    let from = json!({"finding": trace["finding"], "rounds": 10});
    for (at, step) in items(&trace["steps"]).enumerate() {
        let mut step = step.clone();
        step["round"] = json!(0);
        assert_eq!(present(&simulate(client, json!({"from": from, "at": at}))), &step);
    }
    client.replace(URI, "when x >= 1", "when x >= 1 do x := 0");
    let mended = from_hover(client, "spin");
    assert!(mended["message"].as_str().unwrap().contains("`spin` can fire after 1 or more, not"));
    assert_eq!(simulate(client, json!({"from": {"finding": "timelock-1"}}))["refused"], true);
}

#[test]
fn the_run_in_any_hover_is_a_starting_point() {
    let text = "clock x; initial state a; state b, c, lost; a -> b when x > 1; b -> c when x >= 4;
        assert possible c && x > 6;";
    let client = &mut Client::checked(text);
    assert_eq!(present(&from_hover(client, "c when"))["time"], "4");
    assert_eq!(present(&from_hover(client, "assert"))["rules"], json!([]));
    assert_eq!(from_hover(client, "assert")["length"], 3);
    assert_eq!(from_hover(client, "a ->")["refused"], false);
    assert_eq!(from_hover(client, "lost")["message"], "No run reaches `lost`.");
    assert_eq!(from_hover(client, "clock")["refused"], true);

    let uppaal = "clock x; process P() { state a, far; init a; trans a -> far { guard x >= 3; }; }
        system P;";
    let client = &mut Client::checked(uppaal);
    let scene =
        simulate(client, json!({"from": {"state": position(uppaal, uppaal.find("far").unwrap())}}));
    assert_eq!(present(&scene)["time"], "3");
}

#[test]
fn a_history_is_charted_with_a_row_for_each_step_and_wait() {
    let client = &mut Client::checked(NETWORK);
    let waited = simulate(client, json!({"action": {"kind": "wait", "delay": "1"}}));
    let history =
        act(client, &waited, json!({"kind": "walk", "steps": 2, "seed": 1}))["history"].take();
    let params = json!({"textDocument": {"uri": URI}, "view": "sequence", "history": history});
    let chart = client.request("tpda/graph", params);
    assert_eq!(chart["note"], Value::Null);
    assert_eq!(chart["svg"].as_str().unwrap().matches("data-step=").count(), 4);
}
