//! Where fixes add and remove whole declarations.

use std::ops::Range;

use crate::ast::Declaration;
use crate::token::{RawTokens, TokenKind};
use crate::{Item, TextEdit, Tree};

impl Tree {
    /// Adds these lines after the last `sync` that follows all processes, or else after those.
    pub(crate) fn new_syncs(&self, lines: &[String]) -> Option<TextEdit> {
        let is_anchor = |it: &Item| match it.declaration() {
            Declaration::Sync(_) => !it.has_error(),
            declaration => *declaration == Declaration::EndOfProcess,
        };
        let last = self.items().rfind(is_anchor)?;
        let (end, line_end) = (last.end_with_comments(), self.line_end());
        let gap = if *last.declaration() == Declaration::EndOfProcess { line_end } else { "" };
        Some(TextEdit { span: end..end, text: format!("{gap}{line_end}{}", lines.join(line_end)) })
    }
}

impl Item<'_> {
    /// The end of its line if only comments follow it there, and else its own end.
    pub(crate) fn end_with_comments(self) -> usize {
        let (text, end) = (self.tree.text(), self.span().end);
        let is_passed = |kind: TokenKind| {
            kind.is_trivia() && !matches!(kind, TokenKind::Newline | TokenKind::UnclosedComment)
        };
        match RawTokens::new(text, end).find(|token| !is_passed(token.kind)) {
            Some(next) if next.kind == TokenKind::Newline => next.span.start,
            Some(_) => end,
            None => text.len(),
        }
    }

    /// Its text with its doc comments, and with its lines if nothing else stands on them.
    pub(crate) fn removal(self) -> Range<usize> {
        let text = self.tree.text();
        let start = self.doc_comments().first().map_or(self.span().start, |doc| doc.start);
        let before = text[..start].trim_end_matches([' ', '\t']);
        let after = text[self.span().end..].trim_start_matches([' ', '\t']);
        let next_line =
            ["\r\n", "\n", "\r"].into_iter().find_map(|line_end| after.strip_prefix(line_end));
        match next_line {
            Some(rest) if before.is_empty() || before.ends_with(['\n', '\r']) => {
                before.len()..text.len() - rest.len()
            }
            Some(_) => before.len()..text.len() - after.len(),
            None => start..text.len() - after.len(),
        }
    }
}
