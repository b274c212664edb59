//! The list of checks.

use tpda_syntax::internal::code::{self, Code};

use super::finding::{Check, Finding};
use crate::{Event, Model, Report};

const CHECKS: &[Check] = &[
    super::stuck::findings::TRAPS,
    super::stuck::findings::TIMELOCKS,
    super::query::findings::CHECK,
    super::zeno::CHECK,
    super::stopped::CHECK,
    super::faults::CHECK,
    super::unreached::CHECK,
];

/// All that `report` has to say, the gravest kind first, and each kind in source order.
pub fn findings(model: &Model, report: &Report) -> Vec<Finding> {
    let mut all: Vec<_> = CHECKS.iter().flat_map(|check| (check.findings)(model, report)).collect();
    all.sort_by_key(|finding| finding.kind.rank);
    all
}

/// The finding that a running check has just proved, if that is its news.
pub fn announced(model: &Model, event: Event) -> Option<Finding> {
    match event {
        Event::Loop(found) => Some(super::zeno::loop_finding(model, found)),
        Event::Progress(_) | Event::Interim(_) => None,
    }
}

/// The code of every diagnostic, whether of a check or of a text.
pub fn codes() -> impl Iterator<Item = Code> {
    let kinds = CHECKS.iter().flat_map(|check| check.kinds);
    kinds.map(|kind| kind.code).chain(code::ALL.iter().copied())
}

/// The codes of the findings that `report` may lack, because their search was skipped or stopped.
pub fn undecided_codes(report: &Report) -> impl Iterator<Item = Code> {
    let checks = CHECKS.iter().filter(|check| !(check.decided)(report));
    checks.flat_map(|check| check.kinds).map(|kind| kind.code)
}
