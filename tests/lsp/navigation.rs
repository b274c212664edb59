//! Definitions, references, symbols, ranges and renaming. `«` and `»` mark the expected ranges.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, URI, capabilities};
use crate::fixture::{NETWORK, apply, at, covered, items, marked};

#[track_caller]
fn check(method: &str, fixture: &str) {
    let (mut client, mut params) = Client::at_cursor(&fixture.replace(['«', '»'], ""));
    params["context"] = json!({"includeDeclaration": false});
    let places = client.request(method, params);
    assert_eq!(
        marked(client.text(URI), items(&places).map(|it| &it["range"])),
        fixture.replace("$0", "")
    );
}

#[test]
fn definitions() {
    for fixture in [
        "a -> a when x$0 < 1; clock «x»; initial state a;",
        "const «N» = 1; clock x[$0N];",
        "clock x; symbol «a»; state p; p -> p do pop $0a",
        "state «`a b`»; `a$0 b` -> ",
        "process P { state a; } process Q { state «a»; $0a -> a; }",
        "process P[«i» in 1..2] { int n in [0, $0i]; } sync P[i].a for i in 1..2;",
        "process P[i in 1..2] { } sync P[$0i].a for «i» in 1..2;",
        "process «P» { state a; go: a -> a; } sync $0P.go;",
        "process P { state a; «go»: a -> a; «go»: a -> a; } process Q { go: b -> b; } sync P.$0go, Q.go;",
        "clock «x»; state a; a -> a when $0x <",
        "clock x; // $0x",
        "state a; a -> $0b;",
    ] {
        check("textDocument/definition", fixture);
    }
}

#[test]
fn references() {
    check(
        "textDocument/references",
        "clock $0x; state a invariant «x» < 1; a -> a when «x» > do «x» := 0; // x",
    );
    check(
        "textDocument/references",
        "process P { state a; $0go: a -> a; } process Q { go: b -> b; } sync P.«go», Q.go;",
    );
}

#[test]
fn highlights_tell_writes_from_reads() {
    let fixture = "clock «x»; state a; a -> a when «x$0» > 1 do «x» := 0;";
    check("textDocument/documentHighlight", fixture);
    let (mut client, params) = Client::at_cursor(&fixture.replace(['«', '»'], ""));
    let highlights = client.request("textDocument/documentHighlight", params);
    assert_eq!(items(&highlights).map(|it| &it["kind"]).collect::<Vec<_>>(), [1, 2, 3]);
}

fn outline(symbols: &Value, indent: &str) -> String {
    let line = |symbol: &Value| {
        let (name, detail) =
            (symbol["name"].as_str().unwrap(), symbol["detail"].as_str().unwrap_or(""));
        format!("{indent}{name} ({detail})\n{}", outline(&symbol["children"], "  "))
    };
    items(symbols).map(line).collect()
}

#[test]
fn document_symbols_nest_in_their_process() {
    let text = NETWORK.replace("poll: ", "") + "state ` `";
    let symbols = Client::checked(&text).query("textDocument/documentSymbol", URI);
    expect![[r#"
        N (= 2)
        turn (integer)
        job (stack symbol)
        Worker (process)
          x (clock)
          idle (state)
          asking (state)
          ask (idle -> asking)
          finish (asking -> idle)
        Log (process)
          ready (state)
          note (ready -> ready)
          ready -> ready (rule)
        ` ` (state)
    "#]]
    .assert_eq(&outline(&symbols, ""));
    assert!(covered(&text, &symbols[3]["range"]).ends_with("[0, N + 1];\n}"));

    let mut plain = Client::with(json!({}), Value::Null);
    plain.open(URI, NETWORK);
    let symbols = plain.query("textDocument/documentSymbol", URI);
    assert!(items(&symbols).any(|it| it["name"] == "asking" && it["containerName"] == "Worker"));
    assert!(items(&symbols).all(|it| it["kind"].as_u64().unwrap() <= 18));
}

#[test]
fn workspace_symbols_come_from_open_buffers_and_other_files() {
    let folder = tempfile::tempdir().unwrap();
    let root = format!("file://{}", folder.path().display());
    std::fs::create_dir(folder.path().join("sub")).unwrap();
    std::fs::write(folder.path().join("sub/closed.tpda"), "state waiting, other;").unwrap();
    std::fs::write(folder.path().join("open.tpda"), "state waiting_on_disk;").unwrap();
    std::fs::write(folder.path().join("notes.txt"), "state waiting_elsewhere;").unwrap();
    let mut client = Client::spawn();
    let folders = json!([{"uri": root, "name": ""}]);
    client.request(
        "initialize",
        json!({"capabilities": capabilities(), "rootUri": root, "workspaceFolders": folders}),
    );
    client.open(&format!("{root}/open.tpda"), "clock WaitTime;");
    let names = |client: &mut Client| {
        let symbols = client.request("workspace/symbol", json!({"query": "wti"}));
        items(&symbols).map(|it| it["name"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(names(&mut client), ["WaitTime", "waiting"]);
    client.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({"event": {"added": [], "removed": folders}}),
    );
    assert_eq!(names(&mut client), ["WaitTime"]);
}

#[test]
fn folding_ranges() {
    let text = "// a\n// b\n\n// c\nprocess P {\n  state a; // d\n  /* e\n  */\n  a -> a\n    do x := 0;\n}\nprocess Q {\n  state b;";
    let ranges = Client::checked(text).query("textDocument/foldingRange", URI);
    let ranges: Vec<_> = items(&ranges)
        .map(|it| format!("{}-{} {}", it["startLine"], it["endLine"], it["kind"]))
        .collect();
    assert_eq!(
        ranges,
        ["0-1 \"comment\"", "4-9 null", "6-7 \"comment\"", "8-9 null", "11-12 null"]
    );
}

#[test]
fn selection_ranges() {
    let (mut client, mut params) =
        Client::at_cursor("process P { a -> a do x := 0, pop s in [0, 2 * N$0]; }\n");
    params["positions"] = json!([params["position"]]);
    let selections = client.request("textDocument/selectionRange", params);
    let chain = std::iter::successors(Some(&selections[0]), |it| it.get("parent"));
    let chain: Vec<_> = chain.map(|it| covered(client.text(URI), &it["range"])).collect();
    let rule = "a -> a do x := 0, pop s in [0, 2 * N];";
    assert_eq!(
        chain[..6],
        ["N", "2 * N", "[0, 2 * N]", "pop s in [0, 2 * N]", "x := 0, pop s in [0, 2 * N]", rule]
    );
    assert_eq!(chain[6..], [client.text(URI).trim(), client.text(URI)]);
}

fn rename(fixture: &str, name: &str) -> Result<String, String> {
    let (mut client, mut params) = Client::at_cursor(fixture);
    params["newName"] = json!(name);
    let id = client.ask("textDocument/rename", params);
    let answer = client.answer(&id);
    match answer["error"]["message"].as_str() {
        Some(refusal) => Err(refusal.into()),
        None => Ok(apply(client.text(URI), &answer["result"]["changes"][URI])),
    }
}

#[test]
fn renaming_changes_every_use_and_nothing_else() {
    for (fixture, name, expected) in [
        (
            "clock $0x; state a; a -> a when x > do `x` := 0; // x",
            "é",
            "clock é; state a; a -> a when é > do é := 0; // x",
        ),
        ("state $0a; a -> a;", "`a b`", "state `a b`; `a b` -> `a b`;"),
        ("state $0a; a -> a;", "a", "state a; a -> a;"),
        (
            "process P { state $0a; } process Q { state a, b; }",
            "b",
            "process P { state b; } process Q { state a, b; }",
        ),
        (
            "process P { go: a -> a; go: a -> a; } process Q { go: a -> a; } sync P.$0go, Q.go;",
            "run",
            "process P { run: a -> a; run: a -> a; } process Q { go: a -> a; } sync P.run, Q.go;",
        ),
    ] {
        assert_eq!(rename(fixture, name).as_deref(), Ok(expected));
    }
}

#[test]
fn renaming_refuses_keywords_clashes_and_captures() {
    for (fixture, name, reason) in [
        ("clock $0x;", "when", "keyword"),
        ("clock $0x;", "process", "keyword"),
        ("clock $0x;", "1st", "not a name"),
        ("clock $0x;", "", "not a name"),
        ("clock $0x, y;", "y", "already"),
        ("clock $0x, y;", "`y`", "already"),
        ("const $0N = 1; process P { const M = 2; clock x[N]; }", "M", "already"),
        ("const N = 1; process P[$0i in 1..2] { clock x[N]; }", "N", "already"),
        ("process P { $0go: a -> a; stop: a -> a; }", "stop", "already"),
        ("clock $0x; state a; a -> a when y > 1;", "y", "already"),
        ("$0clock x;", "y", "no name"),
    ] {
        let refusal = rename(fixture, name).expect_err(fixture);
        assert!(refusal.contains(reason), "{fixture}: {refusal}");
    }
}

#[test]
fn preparing_a_rename_finds_the_name() {
    let (mut client, params) = Client::at_cursor("clock ti$0mer;");
    let range = client.request("textDocument/prepareRename", params);
    assert_eq!(covered(client.text(URI), &range), "timer");
    let (mut client, params) = Client::at_cursor("clo$0ck timer;");
    assert_eq!(client.request("textDocument/prepareRename", params), Value::Null);
}

#[test]
fn a_list_is_cut_at_its_limit_but_a_rename_never_is() {
    let text = format!("const N = 1; const M = {}0;", "N + ".repeat(26_000));
    let (mut client, mut params) = Client::at_cursor(&text.replacen('N', "$0N", 1));
    assert_eq!(
        items(&client.request("textDocument/documentHighlight", params.clone())).count(),
        25_000
    );
    params["newName"] = json!("K");
    let edit = client.request("textDocument/rename", params);
    assert!(apply(&text, &edit["changes"][URI]) == text.replace('N', "K"));
}

#[test]
fn queries_are_navigated_renamed_outlined_and_folded() {
    for fixture in [
        "process P { state a; } process Q { state «a»; } assert never P.a && Q.$0a;",
        "clock a; state «a»; assert never $0a && a < 1;",
        "const i = 1; assert never exists «i» in 1..2: $0i;",
        "state a tagged «t»; state b tagged «t»; assert never $0t;",
    ] {
        check("textDocument/definition", fixture);
    }
    check(
        "textDocument/references",
        "process P[i in 1..2] { clock $0x; } measure max P[1].«x» when P[2].«x» <",
    );

    let text = "int $0n in [0, 1];\nassert never n > 0\n  && depth > n;\ninitial state a;";
    assert!(rename(text, "depth").unwrap_err().contains("already used"));
    assert!(rename(text, "max").unwrap().contains("never max > 0\n  && depth > max;"));
    let (mut client, _) = Client::at_cursor(text);
    let symbols = client.query("textDocument/documentSymbol", URI);
    assert_eq!(outline(&symbols, ""), "n (integer)\nnever n > 0 && depth > n (query)\na (state)\n");
    let folds = client.query("textDocument/foldingRange", URI);
    assert_eq!(folds, json!([{"startLine": 1, "endLine": 2}]));
}

const CHOICES: &str = "\
bool busy = false;
@allow(zeno) process P[i in 1..2] {
  int n in [0, 3];
  initial state p;
  pick: p -> p when n != i do n := i, busy := true for i in 0..3;
  drop: p -> p do n := i;
}
urgent sync P[1].pick;
";

#[test]
fn hovers_explain_choices_urgency_and_truth_values() {
    let mut client = Client::checked(CHOICES);
    for (needle, words) in [
        ("bool", "`true` or `false`"),
        ("false", "The integer 0"),
        ("allow", "this process takes infinitely many steps"),
        ("pick:", "for each `i in 0..3`. Zeno runs that fire it infinitely often are accepted"),
        ("urgent", "It is urgent"),
    ] {
        let hover = client.hover(URI, needle);
        assert!(hover.contains(words), "{hover}");
    }
}

#[test]
fn a_rename_keeps_to_the_rule_and_leaves_the_truth_values_their_meaning() {
    let mut client = Client::checked(CHOICES);
    let rename = |needle: &str, name: &str| {
        let mut params = at(URI, CHOICES, CHOICES.find(needle).unwrap());
        params["newName"] = json!(name);
        params
    };
    let edit = client.request("textDocument/rename", rename("i in 0", "k"));
    let renamed =
        CHOICES.replace("i do n := i, busy := true for i", "k do n := k, busy := true for k");
    assert_eq!(apply(CHOICES, &edit["changes"][URI]), renamed);
    for (needle, name) in [("i in 0", "n"), ("n in [", "true")] {
        let refusal = client.refusal("textDocument/rename", rename(needle, name));
        assert!(refusal.to_string().contains("already used"), "{refusal}");
    }
}
