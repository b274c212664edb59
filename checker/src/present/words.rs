//! Names and short sentences.

pub use crate::checks::words::{count, edge_name};
use crate::{Report, Verdict};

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
