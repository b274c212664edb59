//! Names and short sentences.

pub use crate::checks::words::{count, edge_name};
use crate::{Rational, Report, Verdict};

/// The most characters of a number that is written exactly.
const MAX_EXACT: usize = 15;

/// Such as `5/8`, or `~9.313e-10` for one that is too long to read.
pub(super) fn number(value: &Rational) -> String {
    let (exact, near) = (value.to_string(), value.to_f64());
    match near {
        _ if exact.len() <= MAX_EXACT => exact,
        0.001..1e7 => format!("~{near:.6}"),
        _ => format!("~{near:.3e}"),
    }
}

/// Such as `no zeno run`, `2 zeno loops` or `undecided: out of time`.
pub fn verdict_text(report: &Report) -> String {
    let loops = count(report.loops.len(), "zeno loop");
    match (report.verdict, &report.stopped) {
        (Verdict::NonZeno, _) => "no zeno run".into(),
        (Verdict::Zeno, _) if report.complete => loops,
        (Verdict::Zeno, _) => format!("at least {loops}"),
        (Verdict::Unknown, Some(stop)) => format!("undecided: {stop}"),
        (Verdict::Unknown, None) => "undecided".into(),
        (Verdict::Error, _) => "internal error".into(),
    }
}
