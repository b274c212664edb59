//! The models of other tools, and files that only look like them.

use serde_json::{Value, json};

use crate::client::Client;
use crate::fixture::{at, covered, items, range, summary};

const TCK: (&str, &str) = ("file:///m/lamp.tck", include_str!("../../editors/models/lamp.tck"));
const XTA: (&str, &str) = ("file:///m/door.xta", include_str!("../../editors/models/door.xta"));
const XML: (&str, &str) = ("file:///m/door.xml", include_str!("../../editors/models/door.xml"));

fn opened((uri, text): (&str, &str)) -> Client {
    let mut client = Client::start();
    client.open(uri, text);
    client.settle(uri);
    client
}

#[test]
fn a_uppaal_model_has_findings_lenses_a_graph_and_a_run() {
    for (uri, text) in [XTA, XML] {
        let mut client = opened((uri, text));
        let diagnostics = summary(text, &client.diagnostics(uri));
        assert!(matches!(&diagnostics[..], [it] if it.starts_with("zeno-loop")), "{diagnostics:?}");
        assert!(client.lenses(uri)[0].starts_with("1 zeno loop"));
        assert!(client.hover(uri, "x = 0").contains("time never passes"));
        let trace = client.query("tpda/trace", uri);
        assert!(covered(text, &trace["steps"][1]["rules"][0]["range"]).contains("x = 0"));
        let graph = client.query("tpda/graph", uri);
        let states = items(&graph["states"]).map(|state| covered(text, &state["range"]));
        assert_eq!(states.collect::<Vec<_>>(), ["shut", "ajar"]);
    }
    assert_eq!(opened(XML).lenses(XML.0).last().unwrap(), "holds");
}

#[test]
fn the_hover_of_a_location_has_a_run_to_it() {
    for (file, name) in [(TCK, "lit{"), (XTA, "ajar {"), (XML, "ajar<")] {
        let hover = opened(file).hover(file.0, name);
        assert!(hover.starts_with("A run reaches"), "{hover}");
    }
}

#[test]
fn the_features_of_the_tree_keep_out() {
    for (uri, text) in [TCK, XTA, XML] {
        let mut client = opened((uri, text));
        let mut params = at(uri, text, text.find("clock").unwrap() + 6);
        params["range"] = range(text, 0..text.len());
        params["options"] = json!({"tabSize": 2, "insertSpaces": true});
        params["newName"] = json!("y");
        let methods = "completion definition documentHighlight documentSymbol foldingRange \
            formatting inlayHint rename semanticTokens/full signatureHelp";
        for method in methods.split(' ') {
            let answer = client.request(&format!("textDocument/{method}"), params.clone());
            assert_eq!(answer, Value::Null, "{method} in {uri}");
        }
    }
}

#[test]
fn a_half_written_file_is_in_the_format_of_its_name() {
    for (file, words) in
        [((TCK.0, "sys"), "`system:NAME`"), ((XTA.0, "clock x; chan c;"), "system")]
    {
        let diagnostics = opened(file).diagnostics(file.0);
        assert!(diagnostics[0]["message"].as_str().unwrap().contains(words), "{diagnostics:?}");
    }
}

#[test]
fn an_unrelated_file_is_left_alone_until_it_becomes_a_model() {
    let other = include_str!("../../editors/models/other.xml");
    for (uri, text, model) in [(XML.0, other, XML.1), ("file:///m/a.ta", "skel Proc {}", TCK.1)] {
        let mut client = opened((uri, text));
        assert_eq!((client.diagnostics(uri), client.lenses(uri)), (vec![], vec![]));
        assert_eq!(client.settle(uri)["text"], "not a model");
        client.replace(uri, text, model);
        client.save(uri);
        client.settle(uri);
        assert!(client.lenses(uri)[0].contains("zeno"));
    }
}

#[test]
fn a_range_fault_is_an_error_and_no_query_holds_over_it() {
    let text = XML.1.replace("clock x;", "clock x; int[0,1] n;").replace("x = 0", "x = 0, n++");
    let mut client = opened((XML.0, &text));
    let diagnostics = client.diagnostics(XML.0);
    let fault = diagnostics.iter().find(|it| it["code"] == "range-fault").unwrap();
    assert_eq!(fault["severity"], 1);
    assert!(client.hover(XML.0, "n++").contains("`n` would be 2"));
    let lenses = client.lenses(XML.0);
    assert!(lenses[0].starts_with("1 range fault; "), "{lenses:?}");
    assert_eq!(lenses.last().unwrap(), "not answered: a run gets to a fault");
}
