//! Whole collections of models, as an editor sees them.

use std::collections::BTreeSet;
use std::fs::{read_dir, read_to_string};
use std::path::Path;

use serde_json::{Value, json};

use crate::client::{Client, URI, capabilities};
use crate::fixture::{apply, items, span};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The rules of each diagnostic with this code, by the number of `->` before them, which no repair
/// changes.
fn rules(client: &mut Client, code: &str) -> Vec<BTreeSet<usize>> {
    let diagnostics = client.diagnostics(URI);
    let text = client.text(URI);
    let number = |range: &Value| text[..span(text, range).start].matches("->").count();
    let rules = |diagnostic: &Value| {
        let related = items(&diagnostic["relatedInformation"]).map(|it| &it["location"]["range"]);
        related.chain([&diagnostic["range"]]).map(number).collect()
    };
    diagnostics.iter().filter(|it| it["code"] == code).map(rules).collect()
}

#[test]
fn every_repair_removes_its_loop_and_breaks_nothing() {
    let mut client = Client::with(capabilities(), json!({"engine": "zone"}));
    client.open(URI, "");
    let check = |client: &mut Client, text: &str| {
        client.change(URI, json!([{"text": text}]));
        client.save(URI);
        (
            rules(client, "zeno-loop"),
            rules(client, "dead-rule"),
            client.settle(URI)["problems"] != 0,
        )
    };
    let mut repairs = 0;
    for entry in ["tests/cases/named", "tests/cases/random"]
        .iter()
        .flat_map(|it| read_dir(root().join(it)).unwrap())
    {
        let text = read_to_string(entry.unwrap().path()).unwrap();
        let (loops, dead, sticks) = check(&mut client, &text);
        let diagnostics = client.diagnostics(URI);
        let Some(warning) = diagnostics.iter().find(|it| it["code"] == "zeno-loop") else {
            continue;
        };
        let params = json!({"textDocument": {"uri": URI}, "range": warning["range"], "context": {"diagnostics": []}});
        let actions = client.request("textDocument/codeAction", params);
        for action in items(&actions).filter(|it| it["diagnostics"][0] == *warning) {
            let repaired = apply(&text, &action["edit"]["changes"][URI]);
            let (loops_after, dead_after, sticks_after) = check(&mut client, &repaired);
            assert_ne!(client.settle(URI)["state"], "invalid", "{repaired}");
            assert!(!loops_after.iter().any(|it| it.is_subset(&loops[0])), "{repaired}");
            assert!(dead_after.iter().all(|it| dead.contains(it)), "{repaired}");
            assert!(sticks || !sticks_after, "{repaired}");
            repairs += 1;
        }
    }
    assert!(repairs > 100, "{repairs}");
}

#[test]
#[cfg_attr(not(has_peers), ignore = "skipped: ../shared/peers is absent")]
fn published_models_get_their_verdicts() {
    let folder = root().join("../shared/peers/aged");
    let table = read_to_string(folder.join("expected.tsv")).unwrap();
    for name in ["B4.tpda", "B8.tpda", "B10.tpda"] {
        let row = table.lines().find(|row| row.starts_with(name)).unwrap();
        let mut client = Client::checked(&read_to_string(folder.join(name)).unwrap());
        assert_eq!(client.settle(URI)["state"], row.split('\t').nth(1).unwrap(), "{name}");
    }
}

#[test]
fn tchecker_text_gets_findings_at_its_own_lines() {
    let text = "system:s\nevent:e\nprocess:P\nlocation:P:p{initial:}\nedge:P:p:p:e{}\n";
    let mut client = Client::checked(text);
    assert_eq!(client.settle(URI)["state"], "zeno");
    let trace = client.request("tpda/trace", json!({"textDocument": {"uri": URI}}));
    assert_eq!(trace["steps"][1]["rules"][0]["range"]["start"]["line"], 4);
}
