//! Names and short sentences.

use crate::{Model, Rational, Report, Step, Verdict, Witness};

/// What stands in place of a run of more than [`MAX_STEPS`](crate::MAX_STEPS) steps.
pub const NO_WITNESS: &str = "the run has more than a million steps, so it is not shown";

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

/// One sentence on why time never passes the limit of `witness`.
pub fn limit_sentence(witness: &Witness) -> String {
    let limit = &witness.limit;
    let left = limit - &duration(&witness.prefix.steps);
    if left.is_zero() {
        return format!("The rounds take no time, so they go on for ever at time {limit}.");
    }
    let durations = shrinking(witness).map(|list| format!(" ({list}, ...)")).unwrap_or_default();
    format!(
        "Each round takes half as long as the one before{durations}, so time never passes {limit}."
    )
}

/// How long the first three rounds take, such as `1/2, 1/4, 1/8`, if they take any time.
pub(super) fn shrinking(witness: &Witness) -> Option<String> {
    let first = duration(witness.rounds.first()?);
    let part = |divisor: i64| &first / &Rational::from(divisor);
    (!first.is_zero()).then(|| format!("{first}, {}, {}", part(2), part(4)))
}

fn duration(steps: &[Step]) -> Rational {
    steps.iter().fold(Rational::ZERO, |sum, step| &sum + &step.delay)
}
