//! The forms that results are printed in.

pub mod human;
pub mod json;
pub mod sarif;
mod snippet;

use tpda_checker::{Model, Report};
use tpda_syntax::{Diagnostic, Severity};

use crate::source::Source;

/// The most diagnostics of one file in JSON and SARIF.
const MAX_LISTED: usize = 1000;

/// What checking one file came to.
pub struct Outcome<'a> {
    pub source: &'a Source,
    /// `None` if the file could not be checked.
    pub checked: Option<(&'a Model, &'a Report)>,
    /// Those of the loops come first, in the loops' order.
    pub diagnostics: Vec<Diagnostic>,
}

/// At most `limit` of the diagnostics, and the number left out. Errors come first, then loops,
/// then notes on the check as a whole, and each kind is in source order.
fn shown<'a>(
    diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
    limit: usize,
) -> (Vec<&'a Diagnostic>, usize) {
    let mut all: Vec<&Diagnostic> = diagnostics.into_iter().collect();
    all.sort_by_key(|diagnostic| {
        let kind = (diagnostic.code != "zeno-loop", diagnostic.severity != Severity::Note);
        (!diagnostic.is_error(), kind, diagnostic.span.start)
    });
    let omitted = all.len().saturating_sub(limit);
    all.truncate(limit);
    (all, omitted)
}
