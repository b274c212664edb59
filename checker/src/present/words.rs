//! Names and short sentences.

use crate::{Model, Report, Verdict};

/// Such as `1 rule`, `2 rules` or `2 processes`.
pub fn count(number: usize, noun: &str) -> String {
    let ending = match number {
        1 => "",
        _ if noun.ends_with('s') => "es",
        _ => "s",
    };
    format!("{number} {noun}{ending}")
}

/// Such as `retry`, `idle -> busy`, `Worker[1].start` or `Worker[1]: idle -> busy`.
pub fn edge_name(model: &Model, edge: usize) -> String {
    let edge = &model.edges[edge];
    let (from, to) = (&model.states[edge.from].name, &model.states[edge.to].name);
    match (&model.processes[edge.process].name, &model.rules[edge.rule].label) {
        (None, Some(label)) => label.clone(),
        (None, None) => format!("{from} -> {to}"),
        (Some(process), Some(label)) => format!("{process}.{label}"),
        (Some(process), None) => format!("{process}: {from} -> {to}"),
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
