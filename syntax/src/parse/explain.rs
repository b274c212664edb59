//! Puts an item's syntax errors into words.

use super::parsed::Failure;
use super::stop::Stop;
use super::{foreign, habits};
use crate::token::{RawTokens, Token, TokenKind as T};
use crate::{Diagnostic, Item, code, limits};

/// The errors in the comments of an item, and its one syntax error.
pub(crate) fn explain(item: Item<'_>) -> impl Iterator<Item = Diagnostic> {
    let (text, span, parsed) = (item.tree.text(), item.full_span(), item.parsed);
    let range = |part| item.range(part);
    let raw = || RawTokens::new(&text[..span.end], span.start);
    let comments = parsed.has_bad_comment.then(raw).into_iter().flatten();
    let comments = comments.filter_map(|token| bad_comment(&token)).take(limits::DIAGNOSTICS + 1);
    let failure = parsed.failure.as_deref().map(|failure| match *failure {
        Failure::TooDeep(span) => limits::exceeded(range(span), "nesting", limits::NESTING),
        Failure::TooLong(first) => {
            limits::exceeded(range(first), "tokens in a declaration", limits::DECLARATION_TOKENS)
        }
        Failure::Mismatch(mismatch) | Failure::Unfinished(mismatch) => {
            let stop = Stop { item, tokens: &item.significant_tokens(), mismatch };
            let foreign = item.is_partial().then(|| foreign::explain(&stop)).flatten();
            foreign.or_else(|| habits::explain(&stop)).unwrap_or_else(|| stop.plain_error())
        }
    });
    comments.chain(failure)
}

fn bad_comment(token: &Token) -> Option<Diagnostic> {
    let start = token.span.start;
    match token.kind {
        T::HashComment => {
            Some(habits::respell(start..start + 1, "a comment starts with `//`", "//"))
        }
        T::UnclosedComment => {
            Some(code::SYNTAX_ERROR.at(start..start + 2, "this comment has no `*/`"))
        }
        _ => None,
    }
}
