//! What there is to print about one file, and in which order.

use tpda_checker::internal::Notice;
use tpda_checker::{Model, Report};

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

/// At most `limit` of the notices, and the number left out. Errors come first and the rest by rank,
/// each in source order.
pub(super) fn shown<'a>(
    notices: impl IntoIterator<Item = &'a Notice>,
    limit: usize,
) -> (Vec<&'a Notice>, usize) {
    let mut all: Vec<&Notice> = notices.into_iter().collect();
    all.sort_by_key(|it| (!it.diagnostic.is_error(), it.rank(), it.diagnostic.span.start));
    let omitted = all.len().saturating_sub(limit);
    all.truncate(limit);
    (all, omitted)
}
