//! A long session of random edits, saves, cancels and closes.

use serde_json::{Value, json};

use crate::client::{Client, capabilities};
use crate::fixture::{NETWORK, PACED, SLOW, ZENO, range};

const DOCUMENTS: usize = 20;
const ROUNDS: usize = 10;
const STEPS_PER_ROUND: usize = 1000;

const PIECES: [&str; 14] =
    ["", " ", "\n", "\r\n", "\r", "😀", "é", ";", "{", "/*", "*/", "// ", "x", "idle -> idle;"];

fn uri(number: usize) -> String {
    format!("file:///soak/{number}.tpda")
}

fn model(random: &mut fastrand::Rng) -> &'static str {
    random.choice([ZENO, PACED, NETWORK]).unwrap()
}

fn step(client: &mut Client, random: &mut fastrand::Rng) {
    let uri = uri(random.usize(..DOCUMENTS));
    let text = client.text(&uri).to_owned();
    let start = text.floor_char_boundary(random.usize(..=text.len()));
    let end = text.ceil_char_boundary(start + random.usize(..4));
    let piece = random.choice(PIECES).unwrap();
    match random.usize(..20) {
        0..=3 => client.change(&uri, json!([{"range": range(&text, start..end), "text": piece}])),
        // These keep most models valid, so that checks do run.
        4..=7 => client.change(&uri, json!([{"range": range(&text, 0..0), "text": "// é\n"}])),
        8 => {
            let beyond = json!({"line": random.u32(..40), "character": random.u32(..200)});
            let change = json!({"range": {"start": beyond, "end": beyond}, "text": piece});
            client.change(&uri, json!([change, change]));
        }
        9..=11 => client.change(&uri, json!([{"text": model(random)}])),
        12..=15 => client.save(&uri),
        16 => client.command("tpda.cancel", json!([uri])),
        17 => drop(client.query("textDocument/semanticTokens/full", &uri)),
        18 => assert_eq!(client.query("tpda/text", &uri)["text"], text),
        _ => {
            client.close(&uri);
            client.open(&uri, SLOW);
            client.sync();
            client.change(&uri, json!([{"text": model(random)}]));
        }
    }
}

#[test]
fn the_server_stays_in_step_and_does_not_grow() {
    let mut random = fastrand::Rng::with_seed(7);
    let start = || Client::with(capabilities(), json!({"engine": "zone"}));
    let mut client = start();
    (0..DOCUMENTS).for_each(|number| client.open(&uri(number), model(&mut random)));
    let mut gauges = Vec::new();
    for _ in 0..ROUNDS {
        (0..STEPS_PER_ROUND).for_each(|_| step(&mut client, &mut random));
        let mut fresh = start();
        for uri in (0..DOCUMENTS).map(uri) {
            client.save(&uri);
            fresh.open(&uri, client.text(&uri));
        }
        for uri in (0..DOCUMENTS).map(uri) {
            assert_eq!(client.query("tpda/text", &uri)["text"], client.text(&uri));
            // A text with errors cannot be checked, and keeps its old warnings, marked as such.
            let mut diagnostics = client.diagnostics(&uri);
            if client.settle(&uri)["state"] == "invalid" {
                diagnostics.retain(|it| {
                    !it["message"].as_str().unwrap().starts_with("(before the last edit)")
                });
            }
            assert_eq!(diagnostics, fresh.diagnostics(&uri));
            assert_eq!(client.settle(&uri)["text"], fresh.settle(&uri)["text"]);
        }
        assert_eq!(client.all("window/showMessage").next(), None::<&Value>);
        client.log.clear();
        gauges.extend(client.gauge("Threads").zip(client.gauge("VmRSS")));
    }
    // The pools fill up at first. A snapshot leaked for each edit would pass these bounds.
    for (threads, kilobytes) in &gauges {
        assert!(*threads <= 20 && *kilobytes <= gauges[0].1 + 12_000, "{gauges:?}");
    }
}
