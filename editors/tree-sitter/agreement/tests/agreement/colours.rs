//! The highlights against what tpda knows of each token.

use std::collections::HashMap;

use tpda_syntax::ast::Declaration;
use tpda_syntax::{Kind, Role, TokenKind};
use tree_sitter::{Query, QueryCursor, StreamingIterator};

use crate::models;

/// The capture of the last pattern that matches, for each byte at which one starts.
fn captures<'a>(query: &'a Query, text: &str) -> HashMap<usize, &'a str> {
    let (tree, mut cursor, mut all) = (crate::parse(text), QueryCursor::new(), Vec::new());
    cursor.matches(query, tree.root_node(), text.as_bytes()).for_each(|found| {
        for capture in found.captures() {
            all.push((found.pattern_index, capture.node.start_byte(), capture.index as usize));
        }
    });
    all.sort();
    all.into_iter().map(|(_, start, index)| (start, query.capture_names()[index])).collect()
}

#[test]
fn each_token_has_the_colour_of_what_it_is() {
    let highlights = include_str!("../../../queries/tpda/highlights.scm");
    let query = Query::new(&crate::language(), highlights).unwrap();
    let short =
        models::all().iter().map(|model| model.text.as_str()).filter(|text| text.len() < 4000);
    for text in short.chain(models::CORNERS.iter().copied()) {
        let tree = tpda_syntax::parse(text);
        if !tree.errors().is_empty() {
            continue;
        }
        let colours = captures(&query, text);
        for token in tree.items().flat_map(|item| item.tokens()) {
            if matches!(token.kind, TokenKind::Space | TokenKind::Newline) {
                continue;
            }
            let word = &text[token.span.clone()];
            let colour =
                colours.get(&token.span.start).unwrap_or_else(|| panic!("{word} is plain"));
            let is_keyword = token.kind.is_keyword()
                && !matches!(token.kind, TokenKind::Inf | TokenKind::Allow | TokenKind::Zeno);
            assert_eq!(colour.starts_with("keyword"), is_keyword, "{word} in {text}");
        }

        let resolution = tpda_syntax::resolve(&tree);
        for reference in resolution.references() {
            // Only resolution tells a state from a number there.
            let is_query = matches!(reference.item.declaration(), Declaration::Query(_));
            if is_query && reference.role != Role::Owner {
                continue;
            }
            let expected = match reference.definition.map(|definition| definition.kind()) {
                Some(Kind::State) => "type",
                Some(Kind::Tag) => "tag",
                Some(Kind::Label) => "function",
                Some(Kind::Symbol) => "string.special.symbol",
                Some(Kind::Process) => "constructor",
                _ => continue,
            };
            assert_eq!(colours[&reference.span.start], expected, "{:?} in {text}", reference.span);
        }
    }
}
