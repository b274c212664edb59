//! Formatting must keep every token and doc comment, and a second run must change nothing.

#![no_main]

use libfuzzer_sys::fuzz_target;
use tpda_syntax::{TokenKind, Tree, parse};

fn content(tree: &Tree) -> (Vec<(TokenKind, &str)>, Vec<Option<String>>) {
    let tokens = (tree.items().flat_map(|item| item.tokens()))
        .filter(|token| !matches!(token.kind, TokenKind::Space | TokenKind::Newline))
        .map(|token| (token.kind, tree.text()[token.span].trim_end()));
    (tokens.collect(), tree.items().map(|item| item.doc()).collect())
}

fuzz_target!(|text: &str| {
    let tree = parse(text);
    let Ok(formatted) = tree.format() else { return };
    let again = parse(formatted.as_str());
    assert_eq!(content(&again), content(&tree));
    assert_eq!(again.format(), Ok(formatted));
});
