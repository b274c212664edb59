//! Answers the queries of a model.

pub(crate) mod apart;
pub(crate) mod findings;
pub(crate) mod wording;

mod board;
mod condition;
mod halt;
mod instants;
mod measure;
mod observer;
mod response;

use std::borrow::Cow;
use std::ops::Range;

pub(super) use board::answer_all;

use crate::model::query::{Ask, Condition};
use crate::runs::Shown;
use crate::{Fault, Model, Rational, Report, Run, Step, Stop};

/// What is known of one query.
#[derive(Clone, Debug, Default)]
pub struct Answer {
    /// The result.
    pub outcome: Outcome,
    /// What shows a failed assertion, a `possible` that holds, or a measure.
    pub example: Example,
    /// The assertion holds only because its premise never does.
    pub is_vacuous: bool,
    /// No run on which time passes for ever would do as its example.
    pub only_by: Option<OddRun>,
}

/// A run that cannot be extended, though time does not pass for ever on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OddRun {
    /// It has endless steps.
    Zeno,
    /// It ends where no step is possible and time stops.
    Timelock,
}

/// The result of a query.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Outcome {
    /// The check is still at work, or was asked to skip it.
    #[default]
    Pending,
    /// The assertion holds.
    Holds,
    /// The assertion fails.
    Fails,
    /// The measure has this value.
    Measured(Value),
    /// The search was stopped. A measure may have the best value that some run was seen to have.
    Unknown(Stop, Option<Value>),
    /// Why this correct query cannot be answered.
    Unsupported(String),
    /// What is wrong with the query.
    Error(String),
}

/// The value of a measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    /// Some instant has it.
    Attained(i64),
    /// Instants come as near to it as one likes.
    Approached(i64),
    /// There is no greatest value.
    Unbounded,
    /// Its condition never holds.
    None,
}

/// The run of an answer.
#[derive(Clone, Debug, Default)]
pub enum Example {
    /// The answer needs none.
    #[default]
    None,
    /// It has more than [`MAX_STEPS`](crate::MAX_STEPS) steps.
    TooLong,
    /// It has been replayed.
    Run(Box<Story>),
}

/// A replayed run, and what to see in it.
#[derive(Clone, Debug)]
pub struct Story {
    /// Its steps, or those on the way to its rounds.
    pub run: Run,
    /// What follows them.
    pub sequel: Sequel,
    /// For `leads to`: the time of the instant whose wait is too long, or never ends.
    pub since: Option<Rational>,
    /// For an unbounded measure: the steps of `run` that can repeat, each time adding to it. An
    /// empty range means that a wait can be made as long as one likes.
    pub repeats: Option<Range<usize>>,
}

/// How a run goes on.
#[derive(Clone, Debug)]
pub enum Sequel {
    /// The instant in question comes after this delay, which may be 0.
    Wait(Rational),
    /// Time passes for ever, and nothing fires.
    WaitForEver,
    /// The first of endless rounds, which all fire the same edges, and in which time passes for
    /// ever unless the answer is only by a zeno run. Their delays may differ.
    Rounds(Vec<Vec<Step>>),
}

/// One answer for each of the model's queries, in their order.
pub fn answers(report: &Report) -> &[Answer] {
    &report.answers
}

/// Marks the queries that a stopped check has not got to.
pub(super) fn give_up(model: &Model, report: &mut Report, stopped: Option<Stop>) {
    let Some(stop) = stopped else { return };
    for (answer, query) in report.answers.iter_mut().zip(&model.queries) {
        if answer.outcome == Outcome::Pending {
            answer.outcome = match &query.ask {
                Ask::Error(why) => Outcome::Error(why.clone()),
                Ask::Unsupported(why) => Outcome::Unsupported(why.clone()),
                _ => Outcome::Unknown(stop.clone(), None),
            };
        }
    }
}

impl From<Outcome> for Answer {
    fn from(outcome: Outcome) -> Answer {
        Answer { outcome, ..Answer::default() }
    }
}

impl From<Shown> for Example {
    fn from(shown: Shown) -> Example {
        let Shown::Run(run, wait) = shown else { return Example::TooLong };
        Example::Run(Box::new(Story {
            run,
            sequel: Sequel::Wait(wait),
            since: None,
            repeats: None,
        }))
    }
}

fn is_time(condition: &Condition) -> bool {
    matches!(condition, Condition::Time(..))
}

/// The model with one more clock, if that is `needed`, and the clock. Nothing resets it, so the two
/// models have the same runs.
fn with_time(model: &Model, needed: bool) -> (Cow<'_, Model>, usize) {
    let mut timed = Cow::Borrowed(model);
    if needed {
        timed.to_mut().clocks.push("time".into());
    }
    (timed, model.clocks.len())
}

fn fault_text(fault: Fault) -> String {
    let cause = match fault {
        Fault::Index { index, length } => {
            format!("the index {index} is outside an array of length {length}")
        }
        Fault::DivisionByZero => "it divides by 0".into(),
        _ => "a result is too large".into(),
    };
    format!("it has no value in some run, because {cause}")
}
