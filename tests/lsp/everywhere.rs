//! Every feature at every position of half-typed files: no request fails, and every range is real.

use serde_json::{Value, json};

use crate::client::{Client, URI, capabilities};
use crate::fixture::{NETWORK, items, offset, position, range, span};

const SINGLE: &str = "\
/// Doc 😀
const T = 2 * (1 + 1);\r
clock x[2], `é y`; symbol s; int n in [-1, T] = 0;
initial urgent state a; state b invariant x[0] ≤ T;
@allow(zeno) go: a → b do push s in (0, ∞), if n > 0 { n := 0 } else { while n < 1 { n := n + 1 } };
b -> b when !(n == 3) && `é y` < if n then 1 else 2 do pop s, push s, x[n] := [0: 1); /* c */
";

const AT_A_POSITION: [&str; 10] = [
    "hover",
    "definition",
    "references",
    "documentHighlight",
    "prepareRename",
    "rename",
    "completion",
    "signatureHelp",
    "selectionRange",
    "codeAction",
];

const OF_THE_WHOLE: [&str; 9] = [
    "textDocument/documentSymbol",
    "textDocument/foldingRange",
    "textDocument/semanticTokens/full",
    "textDocument/semanticTokens/range",
    "textDocument/inlayHint",
    "textDocument/formatting",
    "textDocument/codeLens",
    "tpda/graph",
    "tpda/trace",
];

fn check_positions(text: &str, value: &Value) {
    if value.get("line").is_some() && value.get("character").is_some() {
        assert_eq!(position(text, offset(text, value)), *value, "in {text:?}");
    }
    for (outer, inner) in
        [(&value["range"], &value["selectionRange"]), (&value["parent"]["range"], &value["range"])]
    {
        if outer.is_object() && inner.is_object() {
            let (outer, inner) = (span(text, outer), span(text, inner));
            assert!(outer.start <= inner.start && inner.end <= outer.end, "{value} in {text:?}");
        }
    }
    let fields = value.as_object().into_iter().flat_map(|fields| fields.values());
    items(value).chain(fields).for_each(|child| check_positions(text, child));
}

fn ask(client: &mut Client, methods: impl Iterator<Item = String>, at: usize) {
    let text = client.text(URI).to_owned();
    let params = json!({
        "textDocument": {"uri": URI},
        "position": position(&text, at),
        "positions": [position(&text, at)],
        "range": range(&text, at..text.len()),
        "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false},
        "options": {"tabSize": 2, "insertSpaces": true},
        "newName": "fresh",
        "loop": 0,
    });
    let asked: Vec<_> =
        methods.map(|method| (client.ask(&method, params.clone()), method)).collect();
    for (id, method) in asked {
        let answer = client.answer(&id);
        let refused = method.ends_with("/rename") && answer["error"]["code"] == -32803;
        assert!(
            refused || answer.get("result").is_some(),
            "{method} at {at} of {text:?}: {answer}"
        );
        check_positions(&text, &answer["result"]);
    }
}

fn ask_at(client: &mut Client, at: usize) {
    ask(client, AT_A_POSITION.iter().map(|name| format!("textDocument/{name}")), at);
}

fn boundaries(text: &str) -> Vec<usize> {
    (0..=text.len()).filter(|&at| text.is_char_boundary(at)).collect()
}

#[test]
fn while_a_file_is_typed() {
    for model in [SINGLE, NETWORK] {
        let mut client = Client::checked("");
        for end in boundaries(model) {
            client.change(URI, json!([{"text": model[..end]}]));
            ask_at(&mut client, end);
            ask(&mut client, OF_THE_WHOLE.iter().map(|&name| name.into()), 0);
        }
    }
}

#[test]
fn at_every_position_of_damaged_files() {
    let mut random = fastrand::Rng::with_seed(5);
    for (model, capabilities) in [(SINGLE, capabilities()), (NETWORK, json!({}))] {
        let mut client = Client::with(capabilities, Value::Null);
        client.open(URI, model);
        for damage in [0, 2, 6] {
            let mut text = model.to_owned();
            for _ in 0..damage {
                let start = text.floor_char_boundary(random.usize(..text.len()));
                let end = text.ceil_char_boundary(start + random.usize(..8));
                text.replace_range(
                    start..end,
                    random
                        .choice(["", "", "{", "}", "(", "]", ";", "`", "@", " do ", "\n"])
                        .unwrap(),
                );
            }
            client.change(URI, json!([{"text": text}]));
            boundaries(&text).into_iter().for_each(|at| ask_at(&mut client, at));
            ask(&mut client, OF_THE_WHOLE.iter().map(|&name| name.into()), 0);
        }
    }
}
