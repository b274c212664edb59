//! The zone engine. `docs/engines.md` explains it, and `docs/architecture.md` has a glossary.

mod agenda;
mod bound;
mod covering;
mod dbm;
mod exact;
mod exploration;
mod extras;
mod filter;
mod graph;
mod horizons;
mod promises;
mod question;
mod related;
mod relation;
mod rewind;
mod schedule;
mod scope;
mod sight;
mod skip;
mod store;
mod suffix;
mod summaries;
mod timing;

pub use exploration::Method;
pub(crate) use graph::Level;
pub(crate) use question::{Goal, Goals, Question, Reached};
pub(crate) use relation::Relation;
pub(crate) use sight::Sight;

use bound::Bound;
use exploration::{Exploration, Turn};
use filter::Filter;

use crate::Stop;
use crate::base::meter::Meter;
use crate::model::Model;
use crate::search::coverage::{Awaited, Coverage};
use crate::search::tally::Tally;

/// Calls a generic function with the narrowest type of bound that cannot overflow on the model.
macro_rules! narrowest {
    ($function:ident($model:ident, $($argument:expr),*), $sight:expr) => {{
        let (clocks, largest) = extent($model, $sight);
        if i16::fits(clocks, largest) {
            $function::<i16>($model, $($argument),*)
        } else if i32::fits(clocks, largest) {
            $function::<i32>($model, $($argument),*)
        } else if i64::fits(clocks, largest) {
            $function::<i64>($model, $($argument),*)
        } else {
            // That takes a million clocks, and so terabytes for one zone.
            Err(Stop::Memory)
        }
    }};
}

/// Finds the zeno loops, and then what is unreached.
pub(crate) fn check(model: &Model, tally: &mut Tally, meter: &mut Meter) -> Result<(), Stop> {
    narrowest!(check_with(model, tally, meter), &Sight::default())
}

/// Where to look, and with which searches.
pub(crate) struct Survey<'a> {
    pub top: Level,
    pub sight: Sight,
    pub methods: &'a [Method],
}

/// Searches until `question` has no open goal, or nothing more can be learnt.
pub(crate) fn ask(
    model: &Model,
    survey: Survey,
    question: &mut dyn Question,
    coverage: &mut Coverage,
    meter: &mut Meter,
) -> Result<(), Stop> {
    narrowest!(ask_with(model, survey, question, coverage, meter), &survey.sight)
}

/// Searches until every state is seen or ruled out; if `exhaustive`, until a search has ended too.
pub(crate) fn list_states(
    model: &Model,
    survey: Survey,
    exhaustive: bool,
    coverage: &mut Coverage,
    meter: &mut Meter,
) -> Result<(), Stop> {
    narrowest!(list_with(model, survey, exhaustive, coverage, meter), &survey.sight)
}

fn check_with<T: Bound>(model: &Model, tally: &mut Tally, meter: &mut Meter) -> Result<(), Stop> {
    let explore = |tally: &mut Tally, meter: &mut Meter| {
        let survey = Survey { top: Level::Top, sight: Sight::default(), methods: tally.methods() };
        Exploration::<T>::new(model, survey, &mut tally.coverage, meter)
    };
    let filter = Filter::new(model, &tally.candidates, meter)?;
    let mut prefix = None;
    if !filter.is_empty() {
        let prefix = prefix.insert(explore(tally, meter)?);
        schedule::find(model, prefix, filter, tally, meter)?;
    }
    if !tally.conclude(meter) {
        return Ok(());
    }
    let mut prefix = prefix.map_or_else(|| explore(tally, meter), Ok)?;
    prefix.dive(Awaited::Declarations);
    // A search that the loops have exhausted gets no more turns.
    while !tally.coverage.has_all_declarations()
        && prefix.follow_last_lead(&mut tally.coverage, meter)?
    {}
    while tally.coverage.wants_more(meter.nodes) {
        if prefix.turn(&mut tally.coverage, meter)?.is_none() {
            tally.set_exhausted();
            break;
        }
    }
    Ok(())
}

fn ask_with<T: Bound>(
    model: &Model,
    survey: Survey,
    question: &mut dyn Question,
    coverage: &mut Coverage,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let mut exploration = Exploration::<T>::new(model, survey, coverage, meter)?;
    exploration.eager = true;
    question::pursue(&mut exploration, question, coverage, meter)
}

fn list_with<T: Bound>(
    model: &Model,
    survey: Survey,
    exhaustive: bool,
    coverage: &mut Coverage,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let mut exploration = Exploration::<T>::new(model, survey, coverage, meter)?;
    exploration.awaited = Awaited::States;
    if !exhaustive {
        exploration.dive(Awaited::States);
    }
    let mut ended = !exhaustive;
    while !(ended && coverage.has_all_states())
        && let Some(turn) = exploration.turn(coverage, meter)?
    {
        ended |= matches!(turn, Turn::Exhausted(_));
    }
    Ok(())
}

/// How many clocks a zone can have, and the largest constant that it can meet.
fn extent(model: &Model, sight: &Sight) -> (usize, i64) {
    let ages = model.ages(&vec![true; model.edges.len()]);
    let probed = sight.probes.iter().map(|probe| probe.horizon.constant());
    let constants = model.largest_constants().into_iter().chain(probed);
    let largest = constants.fold(ages.largest_end().max(1), i64::max) + 1;
    // A push and a pop of one symbol make a promise, with two ends. No end is above `largest`.
    let pairs =
        ages.pushed.iter().zip(&ages.popped).map(|(pushed, popped)| pushed.len() * popped.len());
    let ends = (2 * pairs.sum::<usize>() as u64).min(4 * largest as u64 + 2) as usize;
    let clocks = model.clocks.len() + sight.symbols + 1;
    match ends {
        0 => (clocks, largest),
        // A return joins three copies of the clocks, and a shadow counts twice as far.
        _ => ((clocks + ends).max(3 * clocks), 2 * largest),
    }
}
