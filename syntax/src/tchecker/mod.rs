//! Reads TChecker's file format, and its pushdown dialect, by translating them to `.tpda`.
//!
//! Checking a TChecker file and importing it share this one translation, so they cannot disagree.
//! `docs/import.md` lists what each construct becomes.

mod cursor;
mod declarations;
mod dialects;
mod guards;
mod print;
mod program;
mod system;
mod write;

use std::ops::Range;

use crate::{Diagnostic, code};
use cursor::Cursor;

/// What becomes of the ages that the pushdown dialect writes at its pops.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PopAges {
    /// They are ignored, as in the dialect's own tool.
    #[default]
    Ignored,
    /// They are in force.
    Enforced,
}

/// A TChecker model as `.tpda` text.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Translation {
    /// The equivalent model; empty if there are errors.
    pub text: String,
    /// Errors and notes, at their places in the original.
    pub diagnostics: Vec<Diagnostic>,
    /// Where each piece of `text` starts, ascending, and the bytes of the original it stands for.
    origins: Vec<(usize, Range<usize>)>,
}

impl Translation {
    /// The bytes of the original that the text at `offset` stands for: a name or a declaration.
    pub fn origin(&self, offset: usize) -> Range<usize> {
        let after = self.origins.partition_point(|(start, _)| *start <= offset);
        after.checked_sub(1).map_or(0..0, |piece| self.origins[piece].1.clone())
    }
}

/// Whether `text` starts as a TChecker file does. No `.tpda` model does.
pub fn is_tchecker(text: &str) -> bool {
    let mut cursor = Cursor::new(text, 0..text.len());
    cursor.skip_comments(&mut Vec::new());
    let declares = cursor.word().is_some_and(|word| declarations::KINDS.contains(&word.text));
    if !declares || !cursor.eat(":") {
        return false;
    }
    // In `.tpda`, a label such as `system:` is followed by a state and an arrow.
    let named = cursor.word().is_some() || cursor.integer().is_ok();
    let mut next = cursor.lines();
    named && !["->", "→", "/"].iter().any(|sign| next.eat(sign))
}

/// Whether a file that starts with `head` is a TChecker model, whatever its name. This asks more
/// than [`is_tchecker`], since notes and settings may start with `system:` too.
pub fn is_tchecker_model(head: &str) -> bool {
    let mut cursor = Cursor::new(head, 0..head.len());
    let mut keywords = std::iter::from_fn(|| {
        cursor.skip_comments(&mut Vec::new());
        cursor.peek()?;
        let keyword = cursor.word().filter(|_| cursor.eat(":")).map_or("", |word| word.text);
        cursor.rest_of_line();
        Some(keyword)
    });
    // The least model has a process and a location.
    keywords.next() == Some("system")
        && keywords.filter(|word| declarations::KINDS[1..].contains(word)).nth(1).is_some()
}

/// Translates a TChecker file.
pub fn translate(text: &str, ages: PopAges) -> Translation {
    let (system, mut diagnostics) = declarations::read(text);
    if diagnostics.iter().any(Diagnostic::is_error) {
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        return Translation { diagnostics, ..Translation::default() };
    }
    if let (PopAges::Ignored, Some(span)) = (ages, &system.first_age) {
        let message = "the ages at pops are ignored, as in this dialect's own tool";
        let note = code::AGES_IGNORED.at(span.clone(), message);
        diagnostics.push(note.with_help("pass `--ages` to put them in force"));
    }
    match write::write(&system, ages) {
        Ok(translation) => Translation { diagnostics, ..translation },
        Err(error) => Translation { diagnostics: vec![*error], ..Translation::default() },
    }
}

/// Boxed, to keep the results of the readers small.
type Parsed<T> = Result<T, Box<Diagnostic>>;

fn fail<T>(code: code::Code, span: Range<usize>, message: impl Into<String>) -> Parsed<T> {
    Err(Box::new(code.at(span, message)))
}
