//! Answers and their runs, in words.

use super::{Answer, Example, OddRun, Outcome, Sequel, Story, Value};
use crate::checks::words::{edge_name, listed};
use crate::model::query::{Ask, Query};
use crate::{Model, Rational, Step};

/// Such as `holds`, `fails`, `3`, `unbounded` or `undecided: out of time`.
pub fn answer_text(query: &Query, answer: &Answer) -> String {
    match &answer.outcome {
        Outcome::Pending => "not answered".into(),
        Outcome::Holds if answer.is_vacuous => {
            "holds, but only because its premise never does".into()
        }
        Outcome::Holds => format!("holds{}", only_by(answer)),
        Outcome::Fails => format!("fails{}", only_by(answer)),
        Outcome::Measured(Value::Attained(value)) => value.to_string(),
        Outcome::Measured(Value::Approached(value)) => {
            format!("{value} (approached, never reached)")
        }
        Outcome::Measured(Value::Unbounded) => "unbounded".into(),
        Outcome::Measured(Value::None) => "none (its condition never holds)".into(),
        Outcome::Unknown(stop, Some(Value::Attained(value) | Value::Approached(value))) => {
            let side =
                if matches!(query.ask, Ask::Measure { max: true, .. }) { "least" } else { "most" };
            format!("undecided: {stop}; it is at {side} {value}")
        }
        Outcome::Unknown(stop, _) => format!("undecided: {stop}"),
        Outcome::Unsupported(_) => "not supported".into(),
        Outcome::Error(_) if is_aborted(answer) => "not answered: a run gets to a fault".into(),
        Outcome::Error(_) => "has an error".into(),
    }
}

/// Whether a fault of the model has ended the verification. An error of the query has no run.
pub(super) fn is_aborted(answer: &Answer) -> bool {
    matches!(answer.outcome, Outcome::Error(_)) && !matches!(answer.example, Example::None)
}

fn only_by(answer: &Answer) -> &'static str {
    match answer.only_by {
        None => "",
        Some(OddRun::Zeno) => ", but only by a zeno run",
        Some(OddRun::Timelock) => ", but only by a timelock",
    }
}

/// What a run shows: as the end of a sentence that gives the answer, and as a sentence under the run.
pub(super) fn tale(
    model: &Model,
    query: &Query,
    answer: &Answer,
    story: &Story,
) -> (String, String) {
    let arrival = story.run.steps.iter().fold(Rational::ZERO, |sum, step| &sum + &step.delay);
    let end = match &story.sequel {
        Sequel::Wait(delay) if answer.only_by.is_none() => {
            return finite(model, query, &answer.outcome, story, &arrival + delay);
        }
        Sequel::Wait(_) => "ends in a timelock".into(),
        Sequel::WaitForEver => format!("waits for ever from time {arrival} on"),
        Sequel::Rounds(rounds) => {
            format!("repeats {} for ever", names(model, rounds.first().map_or(&[], Vec::as_slice)))
        }
    };
    let clause = match &story.since {
        Some(since) => format!(": the premise holds at time {since}, and the run then {end}"),
        None => format!(": a run {end}"),
    };
    let time = match answer.only_by {
        None => "Time passes for ever",
        Some(OddRun::Zeno) => "Only a zeno run shows it: the steps go on for ever",
        Some(OddRun::Timelock) => "Only a timelock shows it: the run cannot go on",
    };
    let meanwhile = match (&answer.outcome, &story.since) {
        (Outcome::Measured(_), _) => "the value grows with it".into(),
        (Outcome::Holds, _) => "the condition holds throughout".into(),
        (_, Some(since)) => format!("what should follow time {since} never comes"),
        (_, None) => "the condition never holds".into(),
    };
    (clause, format!("{time}, and {meanwhile}."))
}

fn finite(
    model: &Model,
    query: &Query,
    outcome: &Outcome,
    story: &Story,
    end: Rational,
) -> (String, String) {
    if let Some(repeats) = &story.repeats {
        if repeats.is_empty() {
            let conclusion = "A wait in this run can be made longer, and the value grows with it.";
            return (": a wait can be as long as one likes".into(), conclusion.into());
        }
        let names = names(model, &story.run.steps[repeats.clone()]);
        let steps = match (repeats.start + 1, repeats.end) {
            (first, last) if first == last => format!("Step {first}"),
            (first, last) => format!("Steps {first} to {last}"),
        };
        let conclusion =
            format!("{steps} of this run ({names}) can repeat, and the value grows each time.");
        return (format!(": {names} can repeat without end"), conclusion);
    }
    if let (Some(since), Ask::LeadsTo { within: Some(allowed), .. }) = (&story.since, &query.ask) {
        let wait = &end - since;
        return (
            format!(": a wait that starts at time {since} is not over after {wait}"),
            format!(
                "From time {since} to {end} is a wait of {wait} with no end yet, and {allowed} is allowed."
            ),
        );
    }
    let conclusion = match (outcome, &query.ask) {
        (Outcome::Measured(Value::Attained(value)), _) => format!("The value is {value}"),
        (Outcome::Measured(_), _) => {
            return (String::new(), format!("This run comes near it at time {end}."));
        }
        (Outcome::Error(_), _) => return (String::new(), "This run leads to the fault.".into()),
        (_, Ask::Always(_)) => "The condition is false".into(),
        _ => "The condition is true".into(),
    };
    (format!(" at time {end}"), format!("{conclusion} at the end of this run, at time {end}."))
}

/// The edges of `steps`, each once.
fn names(model: &Model, steps: &[Step]) -> String {
    let mut seen = rustc_hash::FxHashSet::default();
    let edges: Vec<usize> =
        steps.iter().flat_map(|it| &it.edges).copied().filter(|&it| seen.insert(it)).collect();
    listed(edges.into_iter().map(|edge| format!("`{}`", edge_name(model, edge))))
}
