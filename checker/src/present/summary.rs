//! What a check came to, on one line.

use super::{count, verdict_text};
use crate::checks::faults::range_faults;
use crate::checks::query::Outcome;
use crate::checks::stuck::{Searched, Stuck};
use crate::{Model, Report, Stop, Verdict};

/// The words that depend on the reader: above all what can be set so that more is decided, which is
/// flags or an editor's settings.
#[derive(Clone, Copy, Debug)]
pub struct Knobs {
    /// Gives the search for timelocks and traps the whole budget.
    pub thorough: &'static str,
    /// Allows more time.
    pub time: &'static str,
    /// Allows more memory.
    pub memory: &'static str,
    /// What to call the region PDA.
    pub second_engine: &'static str,
}

/// Such as `no zeno run, and time always goes on` or `1 zeno trap, 2 zeno loops`.
///
/// A search that is skipped or still to come is not mentioned: only the caller knows which it is.
pub fn summary(model: &Model, report: &Report, knobs: Knobs) -> String {
    let time = of_time(model, report, knobs);
    match range_faults(model, report) {
        0 => time,
        faults => format!("{}; otherwise {time}", count(faults, "range fault")),
    }
}

fn of_time(model: &Model, report: &Report, knobs: Knobs) -> String {
    let Stuck { timelocks, traps, .. } = &report.stuck;
    let mut verdict = verdict_text(report);
    let has_accepted = model.rules.iter().any(|rule| rule.accepted);
    match report.verdict {
        Verdict::Error => return verdict,
        Verdict::NonZeno if has_accepted => verdict += " apart from accepted loops",
        Verdict::Zeno if has_accepted => verdict += " besides accepted ones",
        _ => {}
    }
    if report.confirmed {
        verdict += &format!(" (confirmed by {})", knobs.second_engine);
    }
    if time_goes_on(report) {
        return match report.verdict {
            Verdict::NonZeno if !has_accepted => format!("{verdict}, and time always goes on"),
            Verdict::Zeno => format!("{verdict}, but time can always go on"),
            Verdict::Unknown => format!("{verdict}; time can always go on"),
            _ => format!("{verdict}, and time can always go on"),
        };
    }
    let parts = [found(traps, "zeno trap"), found(timelocks, "timelock"), Some(verdict)];
    let known = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
    match undecided(report, knobs).filter(|_| report.verdict != Verdict::Unknown) {
        Some(undecided) => format!("{known}; {undecided}"),
        None => known,
    }
}

/// Whether it is proved that time can go on for ever from every reachable configuration.
fn time_goes_on(report: &Report) -> bool {
    let Stuck { timelocks, traps, .. } = &report.stuck;
    timelocks.complete && traps.complete && places_stuck(report) == 0
}

/// How many timelocks and traps have been found.
pub fn places_stuck(report: &Report) -> usize {
    report.stuck.timelocks.found.len() + report.stuck.traps.found.len()
}

/// How many assertions have failed.
pub fn failures(report: &Report) -> usize {
    report.answers.iter().filter(|it| it.outcome == Outcome::Fails).count()
}

/// Such as `; 2 assertions hold` or `; 1 assertion fails, 1 query undecided`, to follow [`summary`].
/// Empty if there is nothing to say.
pub fn queries_summary(report: &Report) -> String {
    let number =
        |is: fn(&Outcome) -> bool| report.answers.iter().filter(|it| is(&it.outcome)).count();
    let parts = [
        (failures(report), "assertion fails", "assertions fail"),
        (number(|it| *it == Outcome::Holds), "assertion holds", "assertions hold"),
        (number(|it| matches!(it, Outcome::Unknown(..))), "query undecided", "queries undecided"),
        (
            number(|it| matches!(it, Outcome::Unsupported(_) | Outcome::Error(_))),
            "query not answered",
            "queries not answered",
        ),
    ];
    let parts = parts.into_iter().filter(|(number, ..)| *number > 0);
    let parts: Vec<String> = parts
        .map(|(number, one, more)| format!("{number} {}", if number == 1 { one } else { more }))
        .collect();
    if parts.is_empty() { String::new() } else { format!("; {}", parts.join(", ")) }
}

fn found<T>(searched: &Searched<T>, noun: &str) -> Option<String> {
    let at_least = if searched.complete { "" } else { "at least " };
    (!searched.found.is_empty()).then(|| format!("{at_least}{}", count(searched.found.len(), noun)))
}

fn undecided(report: &Report, knobs: Knobs) -> Option<String> {
    let stuck = &report.stuck;
    let what = match (stuck.timelocks.complete, stuck.traps.complete) {
        _ if !stuck.searched && report.stopped.is_none() => return None,
        (true, true) => return None,
        (true, false) => "traps",
        (false, true) => "timelocks",
        (false, false) => "timelocks and traps",
    };
    let why = match if stuck.searched { &stuck.stopped } else { &report.stopped } {
        _ if stuck.wants_more_effort => format!("try {}", knobs.thorough),
        Some(stop @ Stop::Time) => format!("{stop}, raise {}", knobs.time),
        Some(stop @ Stop::Memory) => format!("{stop}, raise {}", knobs.memory),
        Some(stop) => stop.to_string(),
        None => "bound the stack, or mend the loops".into(),
    };
    Some(format!("{what} undecided ({why})"))
}
