//! Semantic tokens, inlay hints and formatting.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, URI};
use crate::fixture::{NETWORK, ZENO, apply, covered, items, range};

fn tokens(client: &mut Client, method: &str, range: Value) -> String {
    let tokens = client.request(method, json!({"textDocument": {"uri": URI}, "range": range}));
    let legend = &client.server["semanticTokensProvider"]["legend"];
    let numbers: Vec<usize> = serde_json::from_value(tokens["data"].clone()).unwrap();
    let (mut line, mut column, mut listing) = (0, 0, String::new());
    for token in numbers.chunks(5) {
        (line, column) =
            (line + token[0], if token[0] == 0 { column + token[1] } else { token[1] });
        let range = json!({"start": {"line": line, "character": column}, "end": {"line": line, "character": column + token[2]}});
        let modifiers = items(&legend["tokenModifiers"])
            .enumerate()
            .filter(|(bit, _)| token[4] >> bit & 1 == 1);
        let kinds = [&legend["tokenTypes"][token[3]]].into_iter().chain(modifiers.map(|it| it.1));
        let kinds: Vec<_> = kinds.map(|it| it.as_str().unwrap()).collect();
        listing += &format!("{} {}\n", covered(client.text(URI), &range), kinds.join("."));
    }
    listing
}

#[test]
fn semantic_tokens_tell_the_kinds_of_names() {
    let text = "/* 😀\r\n😀 */ const N = 1; symbol s;\nprocess P[i in 1..N] { clock int; state a;\n@allow(zeno) go: a -> b do int := 0, push s";
    let mut client = Client::checked(text);
    let all = tokens(&mut client, "textDocument/semanticTokens/full", Value::Null);
    expect![[r#"
        /* 😀 comment
        😀 */ comment
        const keyword
        N variable.declaration.readonly
        1 number
        symbol keyword
        s enumMember.declaration
        process keyword
        P namespace.declaration
        i parameter.declaration
        in keyword
        1 number
        N variable.readonly
        clock keyword
        int variable.declaration
        state keyword
        a type.declaration
        @ decorator
        allow decorator
        ( decorator
        zeno decorator
        ) decorator
        go function.declaration
        a type
        -> operator
        do keyword
        int variable.modification
        := operator
        0 number
        push keyword
        s enumMember
    "#]]
    .assert_eq(&all);
    let last_line = range(text, text.find('@').unwrap()..text.len());
    let part = tokens(&mut client, "textDocument/semanticTokens/range", last_line);
    assert!(part.starts_with('@') && all.ends_with(&part), "{part}");
}

fn with_hints(text: &str) -> String {
    let params = json!({"textDocument": {"uri": URI}, "range": range(text, 0..text.len())});
    let hints = Client::checked(text).request("textDocument/inlayHint", params);
    let edit = |hint: &Value| json!({"range": {"start": hint["position"], "end": hint["position"]}, "newText": format!("«{}»", hint["label"].as_str().unwrap())});
    apply(text, &items(&hints).map(edit).collect())
}

#[test]
fn inlay_hints_give_the_values_that_are_not_written_out() {
    for fixture in [
        "const N = 2; const M = N * 3«‹6›»; int n[N«‹2›»] in [-1, M + 1«‹7›»];",
        "const N = 2; clock x; int n in [0, 1]; state a; a -> a when x < N + 1«‹3›» && x > n * N«‹2›» && x in [1, N«‹2›»] do x := 0;",
        "const N = 2; process P[i in 1..N«‹2›»] { clock x; state a invariant x < i + 1; }",
        "const N = 1 / 0; const M = M; clock x[N], y[",
    ] {
        assert_eq!(
            with_hints(
                &fixture
                    .replace("«‹2›»", "")
                    .replace("«‹3›»", "")
                    .replace("«‹6›»", "")
                    .replace("«‹7›»", "")
            ),
            fixture
        );
    }
}

fn format(client: &mut Client) -> Value {
    let options = json!({"tabSize": 2, "insertSpaces": true});
    client.request(
        "textDocument/formatting",
        json!({"textDocument": {"uri": URI}, "options": options}),
    )
}

#[test]
fn formatting_touches_only_what_changes() {
    let untidy = ZENO.replace("spin: busy ->", "spin :busy   ->").replace('\n', "\r\n");
    let edits = format(&mut Client::checked(&untidy));
    assert_eq!(apply(&untidy, &edits), ZENO.replace('\n', "\r\n"));
    assert!(items(&edits).all(|edit| covered(&untidy, &edit["range"]).trim().is_empty()));
    assert_eq!(format(&mut Client::checked(NETWORK)), json!([]));
    assert_eq!(format(&mut Client::checked("clock  x y;")), Value::Null);
}

#[test]
fn the_words_of_queries_are_keywords_unless_they_are_declared() {
    let mut client = Client::checked("state never; clock time; assert never never && time < depth");
    let all = tokens(&mut client, "textDocument/semanticTokens/full", Value::Null);
    let query = "assert keyword\nnever keyword\nnever type\n&& operator\ntime variable\n< operator\ndepth keyword\n";
    assert!(all.ends_with(query), "{all}");
}
