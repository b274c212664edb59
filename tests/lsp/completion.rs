//! Completion and signature help.

use serde_json::{Value, json};

use crate::client::{Client, URI};
use crate::fixture::{apply, at, items};

const HEAD: &str = "const N = 2; clock x; int n in [0, 1]; symbol s; initial state a; state b;\n";
const PROCESSES: &str =
    "const N = 2; process P[i in 1..N, j in 0..1] { clock x; state a; go: a -> a; go: a -> a; }\n";

#[track_caller]
fn check(head: &str, cases: &[(&str, &str)]) {
    let mut client = Client::start();
    for (fixture, expected) in cases {
        // What follows an unfinished line must make no difference.
        for tail in ["", "\nsymbol t;"] {
            let text = format!("{head}{}{tail}", fixture.replace("$0", ""));
            client.open(URI, &text);
            let list = client.request(
                "textDocument/completion",
                at(URI, &text, head.len() + fixture.find("$0").unwrap()),
            );
            let labels = items(&list["items"]).filter(|it| it["kind"] != 15 && it["label"] != "t");
            let labels: Vec<_> = labels.map(|it| it["label"].as_str().unwrap()).collect();
            assert_eq!(labels.join(" "), *expected, "{fixture}{tail}");
            client.close(URI);
        }
    }
}

#[test]
fn in_rules() {
    check(
        HEAD,
        &[
            ("a -> $0", "a b"),
            ("go: $0", "a b"),
            ("a -> b $0", "when do for"),
            ("a -> b wh$0", "when do for"),
            ("a -> b when $0", "x n"),
            ("a -> b when x > 1 && ($0", "x n"),
            ("a -> b when x $0", "in do for"),
            ("a -> b when x < $0;", "n N"),
            ("a -> b when x in [0, $0", "N inf"),
            ("a -> b when x in [0, 1) $0", "do for"),
            ("a -> b when x < if n > 0 $0", "then do for"),
            ("a -> b do $0", "x n push pop if while"),
            ("a -> b do pop $0", "s"),
            ("a -> b do pop s in (0, 1], push $0", "s"),
            ("a -> b do pop s $0", "in for"),
            ("a -> b do x := [$0", "N"),
            ("a -> b do n := $0", "n N"),
            ("a -> b do if $0", "n N"),
            ("a -> b do if n > 0 { n := 0, $0", "x n if while"),
            ("a -> b do if n > 0 { n := 0 } $0", "else for"),
            ("a -> b do n := 1 $0", "for"),
            ("a -> b do n := 1 for k $0", "in"),
            ("a -> b do n := 1 for k in 0..1, l in 0..$0", "N k l"),
            ("a -> b when n == $0 for k in 0..1;", "n N k"),
            ("a -> b do n := k$0 for k in 0..1;", "n N k"),
            ("bool on; a -> b do on := $0", "n on N true false"),
            ("@$0", "allow(zeno)"),
            ("@allow(zeno) $0", "a b"),
            ("a -> b; // $0", ""),
        ],
    );
}

#[test]
fn in_declarations() {
    check(
        HEAD,
        &[
            ("$0", "a b const clock symbol int bool state initial urgent committed assert measure"),
            ("clock $0", ""),
            ("clock y[$0", "N"),
            ("const M = 2 * $0", "N"),
            ("int m $0", "in"),
            ("bool on = $0", "N true false"),
            ("state c $0", "invariant tagged"),
            ("state c invariant $0", "x n"),
        ],
    );
}

#[test]
fn in_networks() {
    check(
        PROCESSES,
        &[
            ("$0", "const clock symbol int bool process sync assert measure"),
            ("process Q { state q; $0 }", "q const clock int bool state initial urgent committed"),
            ("process Q[k in 1..$0", "N"),
            ("process Q[k in 1..2] { clock y; state q; q -> q when $0", "y k"),
            ("sync $0", "P"),
            ("urgent $0", "state sync"),
            ("urgent sync $0", "P"),
            ("urgent sync P[1, 0].$0", "go"),
            ("@allow(zeno) $0", "process"),
            ("@allow(zeno) process Q[k in 1..$0", "N"),
            ("sync P[$0, 0].go for k in 1..N;", "N k"),
            ("sync P[1, 0].$0", "go"),
            ("sync P[1, 0].go $0", "for"),
        ],
    );
}

#[test]
fn in_queries() {
    let condition = "a b x n deadlock depth time forall exists";
    check(
        HEAD,
        &[
            (
                "assert $0",
                "a b x n always never possible eventually deadlock depth time forall exists",
            ),
            ("assert never $0", condition),
            ("assert never a && !($0", condition),
            ("assert a leads to de$0;", condition),
            ("assert never a $0", ""),
            ("assert a $0", "leads to"),
            ("assert a leads $0", "to"),
            ("assert a leads to b $0", "within"),
            ("assert a leads to b within $0", "N"),
            ("assert never x < $0", "n N"),
            ("assert never time in [0, $0", "N inf"),
            ("measure $0", "max min"),
            ("measure max $0", "x n depth time"),
            ("clock time; measure max $0", "x time n depth"),
            ("measure max x $0", "when"),
            ("measure max x when $0", condition),
            ("state c tagged hot; state d tagged $0", "hot"),
        ],
    );
    check(
        PROCESSES,
        &[
            ("assert never $0", "P deadlock depth time forall exists"),
            ("assert never P[1, (0)].$0", "a x"),
            ("assert never Q.$0", ""),
            ("assert never exists $0", ""),
            ("assert never exists k $0", "in"),
            ("assert never exists k in 1..$0", "N k"),
            ("assert never exists k in 1..N: P[$0", "N P k"),
            ("assert never exists k in 1..N: P[k$0, 0].a;", "N k P"),
        ],
    );
}

#[test]
fn a_space_brings_up_the_list_only_where_a_name_is_due() {
    for (fixture, is_due) in
        [("a -> $0", true), ("a -> b do pop $0", true), ("a -> b $0", false), (" $0", false)]
    {
        let (mut client, mut params) = Client::at_cursor(&format!("{HEAD}{fixture}"));
        params["context"] = json!({"triggerKind": 2, "triggerCharacter": " "});
        assert_eq!(
            client.request("textDocument/completion", params).is_object(),
            is_due,
            "{fixture}"
        );
    }
}

#[test]
fn a_name_replaces_the_word_and_gets_its_backticks() {
    let (mut client, params) = Client::at_cursor("/// Far.\nstate `far away`; `far away` -> fa$0;");
    let item = &client.request("textDocument/completion", params)["items"][0];
    assert!(apply(client.text(URI), &json!([item["textEdit"]])).ends_with("-> `far away`;"));
    assert_eq!(item["documentation"], "Far.");
}

#[test]
fn snippets_are_only_for_clients_that_expand_them() {
    let (mut client, params) = Client::at_cursor("$0");
    let list = client.request("textDocument/completion", params.clone());
    let rule = items(&list["items"]).find(|it| it["label"] == "rule").unwrap();
    assert_eq!(rule["insertTextFormat"], 2);
    assert!(rule["textEdit"]["newText"].as_str().unwrap().starts_with("${1:"));

    let mut plain = Client::with(json!({}), Value::Null);
    plain.open(URI, "");
    let list = plain.request("textDocument/completion", params).to_string();
    assert!(list.contains("clock") && !list.contains('$'));
}

#[test]
fn signature_help_marks_the_active_part() {
    for (fixture, expected) in [
        ("a -> a do push $0", "push «symbol» in ages"),
        ("a -> a do x := 0, pop s in [0, $0", "pop symbol in «ages»"),
        ("a -> a do pop s in [0, 1), $0", ""),
        ("sync P[$0", "P[«i in 1..N», j in 0..1]"),
        ("sync P[1, 0].go, P[(1 + 1), $0].go;", "P[i in 1..N, «j in 0..1»]"),
        ("sync P[1, 0].$0", ""),
        ("assert never (P[1, $0", "P[i in 1..N, «j in 0..1»]"),
    ] {
        let (mut client, params) = Client::at_cursor(&format!("{PROCESSES}{fixture}"));
        let help = client.request("textDocument/signatureHelp", params);
        let mut label = help["signatures"][0]["label"].as_str().unwrap_or("").to_owned();
        if let Some(active) = help["activeParameter"].as_u64() {
            let ends = &help["signatures"][0]["parameters"][active as usize]["label"];
            label.insert(ends[1].as_u64().unwrap() as usize, '»');
            label.insert(ends[0].as_u64().unwrap() as usize, '«');
        }
        assert_eq!(label, expected, "{fixture}");
    }
}
