//! What parsing makes of one item.

use std::sync::Arc;

use super::grammar::Mismatch;
use super::roles::Role;
use crate::ast::{Declaration, Span};
use crate::interner::Word;

/// An item, apart from its place in the file.
#[derive(Debug)]
pub(crate) struct Parsed {
    pub declaration: Declaration,
    /// Every name in it, in source order.
    pub names: Box<[Occurrence]>,
    /// From its first token to its last.
    pub span: Span,
    /// How many bytes after its end had a say in it.
    pub lookahead: u32,
    pub has_bad_comment: bool,
    /// It is on one line already, spaced and spelt as [`Item::one_line`](crate::Item::one_line) would.
    pub is_tidy: bool,
    pub failure: Option<Box<Failure>>,
}

/// A name where it stands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Occurrence {
    pub span: Span,
    pub word: Word,
    pub role: Role,
}

/// A syntax error. It is put into words only if it is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// Only the last token, `;` or `{`, is missing.
    Unfinished(Mismatch),
    Mismatch(Mismatch),
    /// At this token.
    TooDeep(Span),
    /// With its first token.
    TooLong(Span),
}

/// An item and the offset at which it starts.
pub(crate) type Placed = (u32, Arc<Parsed>);

impl Parsed {
    pub fn end_of_file(span: Span) -> Self {
        Parsed {
            declaration: Declaration::EndOfFile,
            names: Box::default(),
            span,
            lookahead: 0,
            has_bad_comment: false,
            is_tidy: true,
            failure: None,
        }
    }
}
