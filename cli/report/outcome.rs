//! What there is to print about one file, and in which order.

use tpda_checker::internal::{Notice, Rank};
use tpda_checker::{Model, Rational, Report, Run, Stop};

use crate::source::Source;

/// The most diagnostics of one file in JSON and SARIF.
pub(super) const MAX_LISTED: usize = 1000;

/// What checking one file came to.
pub struct Outcome<'a> {
    pub source: &'a Source,
    /// `None` if the file could not be checked.
    pub checked: Option<(&'a Model, &'a Report)>,
    pub notices: Vec<Notice>,
}

/// What `tpda reach` came to.
pub struct Reached {
    /// The states found; `None` if the target is a condition.
    pub states: Option<Vec<usize>>,
    /// The target's full name, if it was reached.
    pub target: Option<String>,
    /// The way there, and a last wait.
    pub run: Option<(Run, Rational)>,
    pub stopped: Option<Stop>,
    pub nodes: usize,
}

/// At most `limit` of the notices, and the number left out. Errors of the input or of the checker
/// come first and the rest by rank, each in source order.
pub(super) fn shown<'a>(
    notices: impl IntoIterator<Item = &'a Notice>,
    limit: usize,
) -> (Vec<&'a Notice>, usize) {
    let mut all: Vec<&Notice> = notices.into_iter().filter(|it| it.is_diagnostic()).collect();
    all.sort_by_key(|it| {
        (!it.diagnostic.is_error() || it.rank() < Rank::NOTE, it.rank(), it.diagnostic.span.start)
    });
    let omitted = all.len().saturating_sub(limit);
    all.truncate(limit);
    (all, omitted)
}
