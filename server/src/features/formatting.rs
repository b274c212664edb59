//! Formatting, as small edits that leave the cursor and the warnings where they are.

use tower_lsp::lsp_types::TextEdit;
use tpda_syntax::{TokenKind, Tree};

use crate::text::Span;
use crate::view::View;

/// `None` for a text with syntax errors.
pub fn edits(view: &View) -> Option<Vec<TextEdit>> {
    let old = view.snapshot.tree();
    let new = tpda_syntax::parse(old.format().ok()?);
    let mut edits = Vec::new();
    let mut replace = |from: Span, to: Span| {
        if old.text()[from.clone()] != new.text()[to.clone()] {
            edits.push(tpda_syntax::TextEdit { span: from, text: new.text()[to].to_owned() });
        }
    };
    // The formatter keeps the tokens, so these pair up. If they did not, the edits would be larger
    // but still right.
    let (mut old_end, mut new_end) = (0, 0);
    for (from, to) in visible_tokens(old).zip(visible_tokens(&new)) {
        match old.text()[from.clone()] == new.text()[to.clone()] {
            true => replace(old_end..from.start, new_end..to.start),
            false => replace(old_end..from.end, new_end..to.end),
        }
        (old_end, new_end) = (from.end, to.end);
    }
    replace(old_end..old.text().len(), new_end..new.text().len());
    Some(view.text_edits(&edits))
}

fn visible_tokens(tree: &Tree) -> impl Iterator<Item = Span> {
    let tokens = tree.items().flat_map(|item| item.tokens());
    tokens
        .filter(|token| !matches!(token.kind, TokenKind::Space | TokenKind::Newline))
        .map(|token| token.span)
}
