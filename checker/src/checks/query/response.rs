//! `eventually`, `leads to` and `within`: whether a wait can last for ever, or too long.

use super::instants::{self, Found};
use super::observer::Observed;
use super::{Answer, Example, OddRun, Outcome, Sequel, halt};
use crate::base::meter::{Meter, Share};
use crate::model::MAX_BOUND;
use crate::model::query::Condition;
use crate::model::step::Config;
use crate::runs::Shown;
use crate::search::zone::{self, Endless, Ticks};
use crate::{Model, Process, Stop};

/// What a search gets that may spare the one for an endless wait.
const SHORTCUT: Share = Share { work: 30_000_000, time: 0.5 };

#[derive(Clone, Copy)]
pub(super) struct Response<'a> {
    /// Without one, the wait begins at the start.
    pub from: Option<&'a Condition>,
    pub to: &'a Condition,
    pub within: Option<i64>,
    /// Zeno runs and timelocks count too.
    pub counts_odd_runs: bool,
}

impl Response<'_> {
    /// With `time_goes_on`, every run can be extended to one on which time passes for ever.
    pub fn answer(
        self,
        model: &Model,
        time_goes_on: bool,
        meter: &mut Meter,
    ) -> Result<Answer, Stop> {
        let mut answer = Answer::from(Outcome::Holds);
        // An observer can see where a process is only if it knows where that starts.
        Config::for_each_initial(&Observed::starts(model, self), |start| {
            if answer.outcome == Outcome::Holds {
                answer = self.answer_from(model, start, time_goes_on, meter)?;
            }
            Ok(())
        })?;
        Ok(answer)
    }

    fn answer_from(
        self,
        model: &Model,
        start: &Config,
        time_goes_on: bool,
        meter: &mut Meter,
    ) -> Result<Answer, Stop> {
        let observed = match Observed::new(model, self, start) {
            Ok(observed) => observed,
            Err(why) => return Ok(Outcome::Unsupported(why).into()),
        };
        let fails = |example| Ok::<_, Stop>(Answer { example, ..Outcome::Fails.into() });
        let late = |it: &Observed, meter: &mut Meter| {
            instants::search_one(&it.model, Condition::State(it.late), meter)
        };
        if self.within.is_some() {
            match late(&observed, meter)? {
                Found::Met(Shown::TooLong) if time_goes_on => return fails(Example::TooLong),
                Found::Met(Shown::Run(run, wait)) if time_goes_on => {
                    return fails(observed.example(model, run, Sequel::Wait(wait))?);
                }
                Found::Met(_) => {}
                Found::Never | Found::Fault(_) => return Ok(Outcome::Holds.into()),
            }
            // The late run may be bound to stop. One that comes to rest is not, and needs no cycle.
            let rests = Condition::All(vec![Condition::State(observed.late), at_rest(model)]);
            let search = |meter: &mut Meter| instants::search_one(&observed.model, rests, meter);
            if let Some(Found::Met(Shown::Run(run, wait))) = shortcut(meter, search)? {
                return fails(observed.example(model, run, Sequel::Wait(wait))?);
            }
        } else if !model.symbols.is_empty() && !self.counts_odd_runs {
            // A cycle needs exact summaries, which nested deadlines can make too large. A wait that
            // those deadlines bound needs only relational ones.
            let ages = model.ages(&vec![true; model.edges.len()]).largest_end();
            let generous = 2 * model.largest_constants().into_iter().fold(ages, i64::max);
            let bounded = Response { within: Some(generous.min(MAX_BOUND)), ..self };
            if let Ok(bounded) = Observed::new(model, bounded, start)
                && let Some(Found::Never) = shortcut(meter, |meter| late(&bounded, meter))?
            {
                return Ok(Outcome::Holds.into());
            }
        }
        let mut endless = |ticks, only_by| {
            let example =
                match zone::find_endless(&observed.model, (&observed.accepting, ticks), meter)? {
                    None => return Ok(None),
                    Some(Endless::TooLong) => Example::TooLong,
                    Some(Endless::Run(run, rounds)) => {
                        observed.example(model, run, Sequel::Rounds(rounds))?
                    }
                };
            fails(example).map(|answer| Some(Answer { only_by, ..answer }))
        };
        if let Some(answer) = endless(Ticks::Time, None)? {
            return Ok(answer);
        } else if !self.counts_odd_runs {
            return Ok(Outcome::Holds.into());
        } else if let Some(answer) = endless(Ticks::Steps, Some(OddRun::Zeno))? {
            return Ok(answer);
        }
        let halted = if time_goes_on { None } else { halt::search(model, &observed, meter)? };
        let example = match halted {
            None => return Ok(Outcome::Holds.into()),
            Some(Shown::TooLong) => Example::TooLong,
            Some(Shown::Run(run, wait)) => observed.example(model, run, Sequel::Wait(wait))?,
        };
        Ok(Answer { example, only_by: Some(OddRun::Timelock), ..Outcome::Fails.into() })
    }
}

/// `None` if `search` takes more than a shortcut is worth.
fn shortcut(
    meter: &mut Meter,
    search: impl FnOnce(&mut Meter) -> Result<Found, Stop>,
) -> Result<Option<Found>, Stop> {
    match meter.within(SHORTCUT, search) {
        Err(Stop::Time | Stop::Memory) => Ok(None),
        found => found.map(Some),
    }
}

/// Every process is in a state that it may stay in for ever.
fn at_rest(model: &Model) -> Condition {
    let stops = model.may_stop_time();
    let rests = |process: &Process| {
        let states = process.states.clone().filter(|&state| !stops[state]);
        Condition::Any(states.map(Condition::State).collect())
    };
    Condition::All(model.processes.iter().map(rests).collect())
}
