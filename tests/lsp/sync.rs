//! The server's copy of the text, positions in it, and the URIs that name it.

use serde_json::{Value, json};

use crate::client::{Client, URI, capabilities};
use crate::fixture::{PACED, ZENO, at, items, summary};

fn edit(start: (i64, i64), end: (i64, i64), text: &str) -> Value {
    let position = |(line, character)| json!({"line": line, "character": character});
    json!({"range": {"start": position(start), "end": position(end)}, "text": text})
}

#[test]
fn edits_after_an_emoji_and_past_the_end() {
    let mut client = Client::checked("/* 😀 */ initial state a;\n");
    client.change(URI, json!([edit((0, 23), (0, 24), "b"), edit((0, 999), (0, 9999), " b -> c;")]));
    client.change(
        URI,
        json!([edit((7, 3), (1 << 53, 1 << 53), "// end"), edit((0, -1), (-1, 0), " ")]),
    );
    let text = " /* 😀 */ initial state b; b -> c;\n// end";
    assert_eq!(client.query("tpda/text", URI)["text"], text);
    assert_eq!(summary(text, &client.diagnostics(URI)), ["unknown-name: c"]);
}

#[test]
fn utf8_positions_are_used_when_the_client_prefers_them() {
    for (offered, chosen, column) in [
        (json!(["utf-8", "utf-16"]), "utf-8", 33),
        (json!(["utf-32", "utf-16", "utf-8"]), "utf-16", 31),
        (Value::Null, "utf-16", 31),
    ] {
        let mut capabilities = capabilities();
        capabilities["general"] = json!({"positionEncodings": offered});
        let mut client = Client::with(capabilities, Value::Null);
        assert_eq!(client.server["positionEncoding"], chosen);
        client.open(URI, "/* 😀 */ initial state a; a -> c;");
        assert_eq!(
            client.diagnostics(URI)[0]["range"],
            edit((0, column), (0, column + 1), "")["range"]
        );
        client.change(URI, json!([edit((0, column), (0, column + 1), "a")]));
        assert_eq!(client.query("tpda/text", URI)["text"], "/* 😀 */ initial state a; a -> a;");
    }
}

#[test]
fn every_kind_of_line_break_gives_the_same_ranges() {
    let [lf, crlf, cr] = ["\n", "\r\n", "\r"].map(|line_break| {
        let text =
            "// \u{2028}\u{c}\ninitial state a;\na -> b;\na -> c;\n".replace('\n', line_break);
        let mut client = Client::checked(&text);
        let before = client.diagnostics(URI);
        client.change(URI, json!([edit((2, 7), (3, 0), " ")]));
        (before, client.diagnostics(URI))
    });
    assert_eq!(lf.0[1]["range"]["start"], json!({"line": 3, "character": 5}));
    assert_eq!(lf.1[1]["range"]["start"], json!({"line": 2, "character": 13}));
    assert_eq!((&lf, &lf), (&crlf, &cr));
}

#[test]
fn a_burst_of_edits_applies_in_order() {
    let mut client = Client::checked("");
    for number in 0..500 {
        client.change(URI, json!([edit((0, 0), (0, 0), &number.to_string())]));
    }
    assert_eq!(client.query("tpda/text", URI)["text"], client.text(URI));
}

#[test]
fn any_uri_works_and_comes_back_as_the_client_spells_it() {
    let mut client = Client::start();
    for uri in [
        "file://",
        "untitled:Untitled-1",
        "file:///c%3A/my%20models/[a].tpda",
        "file:///my models/é.tpda",
    ] {
        client.open(uri, ZENO);
        assert_eq!(
            summary(ZENO, &client.diagnostics(uri)),
            ["zeno-loop: spin: busy -> busy when x >= 1;"]
        );
        assert!(client.hover(uri, "spin").contains("Zeno loop"));
        let lenses = client.query("textDocument/codeLens", uri);
        assert!(items(&lenses).all(|lens| lens["command"]["arguments"][0] == uri));
        let mut rename = at(uri, ZENO, 6);
        rename["newName"] = json!("y");
        assert!(client.request("textDocument/rename", rename)["changes"][uri].is_array());
    }
}

#[test]
fn a_closed_document_is_forgotten() {
    let mut client = Client::checked(ZENO);
    client.close(URI);
    client.save(URI);
    let document = json!({"uri": URI, "version": 9});
    client.notify(
        "textDocument/didChange",
        json!({"textDocument": document, "contentChanges": [{"text": PACED}]}),
    );
    client.close(URI);
    client.command("tpda.check", json!([URI]));
    assert_eq!(client.request("textDocument/hover", at(URI, ZENO, 6)), Value::Null);
    assert_eq!(client.query("textDocument/codeLens", URI), Value::Null);
    assert_eq!(
        client.last("textDocument/publishDiagnostics", URI).unwrap()["diagnostics"],
        json!([])
    );
}

#[test]
fn a_document_past_the_size_limit_is_refused_but_kept_in_step() {
    let mut client = Client::start();
    client.open(URI, &format!("{PACED}// {}", "a".repeat(16 << 20)));
    let diagnostics = client.diagnostics(URI);
    assert_eq!(diagnostics.len(), 1);
    assert!(diagnostics[0]["message"].as_str().unwrap().contains("16 MiB"));
    assert_eq!(client.hover(URI, "tick"), "");
    client.change(URI, json!([edit((3, 0), (4, 0), "")]));
    client.save(URI);
    assert_eq!(client.settle(URI)["state"], "non-zeno");
}
