//! Shares the budget among the queries, and passes on each answer as soon as it is known.

use super::instants::{self, Found};
use super::measure::Measure;
use super::response::Response;
use super::{Answer, Example, Outcome, fault_text, is_time, with_time};
use crate::base::meter::{Meter, Share};
use crate::model::query::{Ask, Condition};
use crate::{Event, Model, Report, Stop};

/// The part of the time that a job gets in the first pass if others follow, at least.
const FIRST_SHARE: f64 = 0.2;

/// Work that answers some queries.
enum Job<'m> {
    /// One exploration. Those that read the time get one of their own, since it has many more zones.
    Instants(Vec<Sought>),
    Measure(usize, Measure<'m>),
    Response(usize, Response<'m>),
    /// It holds if the response to its opposite fails.
    Forever(usize, &'m Condition),
}

struct Board<'a> {
    model: &'a Model,
    report: &'a mut Report,
    /// As they are if a fault only disables its step.
    answers: Vec<Answer>,
    abort: Abort,
}

/// Whether a fault ends the verification, and with it every answer that no run vouches for.
enum Abort {
    Never,
    Open,
    Unknown(Stop),
    By(Example),
}

/// An instant that says something about a query.
struct Sought {
    query: usize,
    condition: Condition,
    meaning: Meaning,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Example,
    Counterexample,
    /// Without one, the assertion holds for no good reason.
    Premise,
    /// None is ever met, but the condition may have a fault.
    Fault,
}

/// Fills in the answers of `report`. Only an internal error or a cancellation is an error.
pub(crate) fn answer_all(
    model: &Model,
    report: &mut Report,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let (answers, abort) = (vec![Answer::default(); model.queries.len()], Abort::Never);
    let mut board = Board { model, report, answers, abort };
    let mut jobs = jobs(&mut board);
    board.update();
    // A job that its share was too small for starts again with what the others have left.
    for is_last_pass in [jobs.len() == 1, true] {
        let mut unfinished = Vec::new();
        while !jobs.is_empty() {
            let left = if is_last_pass { jobs.len() } else { jobs.len() + unfinished.len() };
            let share = Share { work: u64::MAX, time: (1.0 / left as f64).max(FIRST_SHARE) };
            let mut job = jobs.remove(0);
            match meter.within(share, |meter| job.run(&mut board, meter)) {
                Err(stop @ (Stop::Internal(_) | Stop::Cancelled)) => return Err(stop),
                Err(Stop::Time) if !is_last_pass && left > 1 => unfinished.push(job),
                Err(stop) => job.give_up(&stop, &mut board, meter),
                Ok(()) => {}
            }
        }
        jobs = unfinished;
    }
    Ok(())
}

fn jobs<'m>(board: &mut Board<'m>) -> Vec<Job<'m>> {
    let model = board.model;
    let (mut sought, mut others) = (Vec::new(), Vec::new());
    for (query, ask) in model.queries.iter().map(|query| &query.ask).enumerate() {
        let mut seek = |condition, meaning| sought.push(Sought { query, condition, meaning });
        match ask {
            Ask::Possible(condition) => seek(condition.clone(), Meaning::Example),
            Ask::Never(condition) => seek(condition.clone(), Meaning::Counterexample),
            Ask::Always(condition) => {
                seek(condition.negated(), Meaning::Counterexample);
                premise(condition).into_iter().for_each(|premise| seek(premise, Meaning::Premise));
            }
            Ask::Eventually(to) => {
                may_fault(to, model).into_iter().for_each(|it| seek(it, Meaning::Fault));
                others.push(Job::Response(
                    query,
                    Response { from: None, to, within: None, counts_odd_runs: false },
                ));
            }
            Ask::LeadsTo { from, to, within } => {
                seek(from.clone(), Meaning::Premise);
                [from, to]
                    .into_iter()
                    .filter_map(|it| may_fault(it, model))
                    .for_each(|it| seek(it, Meaning::Fault));
                others.push(Job::Response(
                    query,
                    Response { from: Some(from), to, within: *within, counts_odd_runs: false },
                ));
            }
            Ask::Inevitably { from, to } => {
                from.iter().for_each(|from| seek(from.clone(), Meaning::Premise));
                from.iter()
                    .chain([to])
                    .filter_map(|it| may_fault(it, model))
                    .for_each(|it| seek(it, Meaning::Fault));
                let response =
                    Response { from: from.as_ref(), to, within: None, counts_odd_runs: true };
                others.push(Job::Response(query, response));
            }
            Ask::Forever(condition) => {
                may_fault(condition, model).into_iter().for_each(|it| seek(it, Meaning::Fault));
                others.push(Job::Forever(query, condition));
            }
            Ask::Measure { max, of, when } => {
                others.push(Job::Measure(query, Measure { max: *max, of, when }))
            }
            Ask::Unsupported(why) => {
                board.answers[query] = Outcome::Unsupported(why.clone()).into()
            }
            Ask::Error(why) => board.answers[query] = Outcome::Error(why.clone()).into(),
        }
    }
    let (timed, untimed): (Vec<_>, Vec<_>) =
        sought.into_iter().partition(|it| it.condition.has(&is_time));
    if model.faults_abort && !(untimed.is_empty() && timed.is_empty() && others.is_empty()) {
        board.abort = Abort::Open;
    }
    let untimed = Some(untimed).filter(|all| !all.is_empty() || matches!(board.abort, Abort::Open));
    let shared = untimed.into_iter().chain(Some(timed).filter(|all| !all.is_empty()));
    shared.map(Job::Instants).chain(others).collect()
}

/// `A` of `!A || B`, or any of those under a `forall`.
fn premise(condition: &Condition) -> Option<Condition> {
    match condition {
        Condition::Any(operands) => match &operands[..] {
            [Condition::Not(premise), rest @ ..]
                if rest.iter().any(|it| !matches!(it, Condition::Not(_))) =>
            {
                Some((**premise).clone())
            }
            _ => None,
        },
        Condition::All(operands) if !operands.is_empty() => {
            operands.iter().map(premise).collect::<Option<_>>().map(Condition::Any)
        }
        _ => None,
    }
}

/// A condition that never holds but has the faults of `condition`, if that can have any.
fn may_fault(condition: &Condition, model: &Model) -> Option<Condition> {
    let is_unsure =
        |expr: &crate::model::Expr| expr.sure_values(&|int| model.domain(int)).is_none();
    let suspect = |part: &Condition| match part {
        Condition::Int(test) => is_unsure(test),
        Condition::Clock(test) => is_unsure(&test.bound) || test.clock.candidates().len() > 1,
        _ => false,
    };
    condition
        .has(&suspect)
        .then(|| Condition::All(vec![condition.clone(), Condition::Any(Vec::new())]))
}

impl Job<'_> {
    fn run(&mut self, board: &mut Board, meter: &mut Meter) -> Result<(), Stop> {
        let (model, time_goes_on) = (board.model, board.report.stuck.time_goes_on());
        let (query, answer) = match self {
            Job::Instants(sought) => return seek(sought, board, meter),
            Job::Measure(query, measure) => (*query, measure.answer(model, meter)),
            Job::Response(query, _) | Job::Forever(query, _)
                if board.answers[*query].outcome != Outcome::Pending =>
            {
                return Ok(());
            }
            Job::Response(query, _) if board.answers[*query].is_vacuous => {
                (*query, Outcome::Holds.into())
            }
            Job::Response(query, response) => {
                (*query, response.answer(model, time_goes_on, meter)?)
            }
            Job::Forever(query, condition) => {
                let opposite = Response {
                    from: None,
                    to: &condition.negated(),
                    within: None,
                    counts_odd_runs: true,
                };
                let mut answer = opposite.answer(model, time_goes_on, meter)?;
                answer.outcome = match answer.outcome {
                    Outcome::Holds => Outcome::Fails,
                    Outcome::Fails => Outcome::Holds,
                    other => other,
                };
                (*query, answer)
            }
        };
        let stopped = if let Outcome::Unknown(stop, _) = &answer.outcome {
            Err(stop.clone())
        } else {
            Ok(())
        };
        board.answers[query] = Answer { is_vacuous: board.answers[query].is_vacuous, ..answer };
        board.publish(meter);
        stopped
    }

    fn give_up(&self, stop: &Stop, board: &mut Board, meter: &mut Meter) {
        let queries: Vec<usize> = match self {
            Job::Instants(all) => {
                if matches!(board.abort, Abort::Open) {
                    board.abort = Abort::Unknown(stop.clone());
                }
                all.iter().filter(|it| it.meaning != Meaning::Premise).map(|it| it.query).collect()
            }
            Job::Measure(query, _) | Job::Response(query, _) | Job::Forever(query, _) => {
                vec![*query]
            }
        };
        for query in queries {
            if board.answers[query].outcome == Outcome::Pending {
                board.answers[query].outcome = Outcome::Unknown(stop.clone(), None);
            }
        }
        board.publish(meter);
    }
}

impl Board<'_> {
    fn publish(&mut self, meter: &mut Meter) {
        self.update();
        meter.notify(Event::Interim(self.report));
    }

    fn update(&mut self) {
        let shown = |answer: &Answer| {
            let rests_on_all_runs = match answer.outcome {
                Outcome::Holds | Outcome::Fails => matches!(answer.example, Example::None),
                Outcome::Measured(_) => true,
                _ => false,
            };
            match &self.abort {
                Abort::Open if rests_on_all_runs => Outcome::Pending.into(),
                Abort::Unknown(stop) if rests_on_all_runs => {
                    Outcome::Unknown(stop.clone(), None).into()
                }
                Abort::By(example) if rests_on_all_runs => {
                    let why = "some run gets to a step with a fault, which ends the verification";
                    Answer { example: example.clone(), ..Outcome::Error(why.into()).into() }
                }
                _ => answer.clone(),
            }
        };
        self.report.answers = self.answers.iter().map(shown).collect();
    }
}

/// Leaves in `sought` what is still undecided.
fn seek(sought: &mut Vec<Sought>, board: &mut Board, meter: &mut Meter) -> Result<(), Stop> {
    let (model, clock) = with_time(board.model, sought.iter().any(|it| it.condition.has(&is_time)));
    let conditions: Vec<_> = sought.iter().map(|it| it.condition.timed(clock)).collect();
    let (for_faults, mut is_decided) =
        (matches!(board.abort, Abort::Open), vec![false; sought.len()]);
    let mut found = |index: usize, found: Found, meter: &mut Meter| {
        let Some(&Sought { query, meaning, .. }) = sought.get(index) else {
            board.abort =
                if let Found::Met(shown) = found { Abort::By(shown.into()) } else { Abort::Never };
            return board.publish(meter);
        };
        is_decided[index] = true;
        let answer = &mut board.answers[query];
        match (meaning, found) {
            (_, Found::Fault(fault)) => answer.outcome = Outcome::Error(fault_text(fault)),
            (Meaning::Example, Found::Never) => answer.outcome = Outcome::Fails,
            (Meaning::Example, Found::Met(shown)) => {
                (answer.outcome, answer.example) = (Outcome::Holds, shown.into())
            }
            (Meaning::Counterexample, Found::Never) => answer.outcome = Outcome::Holds,
            (Meaning::Counterexample, Found::Met(shown)) => {
                (answer.outcome, answer.example) = (Outcome::Fails, shown.into())
            }
            (Meaning::Premise, Found::Never) => answer.is_vacuous = true,
            (Meaning::Premise | Meaning::Fault, _) => return,
        }
        board.publish(meter);
    };
    let searched = instants::search(&model, (&conditions, for_faults), &mut found, meter);
    let mut is_decided = is_decided.into_iter();
    sought.retain(|_| is_decided.next() == Some(false));
    searched
}
