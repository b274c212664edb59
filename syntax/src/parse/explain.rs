//! Puts an item's syntax errors into words.

use std::ops::Range;

use super::habits;
use super::parsed::{Failure, Parsed};
use super::stop::Stop;
use crate::ast::Span;
use crate::token::{RawTokens, Token, TokenKind as T};
use crate::{Diagnostic, code, limits};

/// The errors in the comments of the item at `span`, and its one syntax error.
pub(crate) fn explain(
    text: &str,
    span: Range<usize>,
    parsed: &Parsed,
    tokens: impl FnOnce() -> Vec<Token>,
) -> impl Iterator<Item = Diagnostic> {
    let range = |part: Span| span.start + part.start as usize..span.start + part.end as usize;
    let raw = || RawTokens::new(&text[..span.end], span.start);
    let comments = parsed.has_bad_comment.then(raw).into_iter().flatten();
    let comments = comments.filter_map(|token| bad_comment(&token)).take(limits::DIAGNOSTICS + 1);
    let failure = parsed.failure.as_deref().map(|failure| match *failure {
        Failure::TooDeep(span) => limits::exceeded(range(span), "nesting", limits::NESTING),
        Failure::TooLong(first) => {
            limits::exceeded(range(first), "tokens in a declaration", limits::DECLARATION_TOKENS)
        }
        Failure::Mismatch(mismatch) | Failure::Unfinished(mismatch) => {
            let mut tokens = tokens();
            tokens.retain(|token| !token.kind.is_trivia());
            let stop = Stop { text, tokens: &tokens, mismatch };
            habits::explain(&stop).unwrap_or_else(|| stop.plain_error())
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
