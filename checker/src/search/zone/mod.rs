//! The zone engine. `docs/engines.md` explains it, and `docs/architecture.md` has a glossary.

mod agenda;
mod bound;
mod covering;
mod dbm;
mod disabled;
mod endless;
mod escape;
mod exact;
mod exploration;
mod extras;
mod filter;
mod graph;
mod horizons;
mod promises;
mod pump;
mod question;
mod related;
mod relation;
mod rewind;
mod rows;
mod schedule;
mod scope;
mod shape;
mod sight;
mod skip;
mod store;
mod suffix;
mod summaries;
mod sweep;
mod timing;
mod ways;

pub(crate) use dbm::Horizon;
pub(crate) use endless::{Endless, Ticks};
pub(crate) use escape::Escapes;
pub(crate) use exploration::ByMethod;
pub use exploration::Method;
pub(crate) use graph::Level;
pub(crate) use pump::{Growing, pump};
pub(crate) use question::{Goal, Goals, Question, Reached};
pub(crate) use relation::{Relation, Var};
pub(crate) use shape::Shape;
pub(crate) use sight::{Probe, Sight};
pub(crate) use ways::Ways;

use bound::Bound;
use endless::find as endless_with;
use exploration::{Exploration, Turn};
use filter::Filter;

use crate::Stop;
use crate::base::meter::{Meter, Share};
use crate::model::Model;
use crate::model::symmetry::Viewpoint;
use crate::search::coverage::{Awaited, Coverage};
use crate::search::tally::Tally;

/// The work that the unreached get before the other checks have their turn.
const QUICK_UNREACHED: u64 = 100_000_000;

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

/// Finds the zeno loops, and then what is unreached as far as that is quick.
pub(crate) fn check(model: &Model, tally: &mut Tally, meter: &mut Meter) -> Result<(), Stop> {
    narrowest!(check_with(model, tally, meter), &Sight::default())
}

/// Goes on with the search for what is unreached.
pub(crate) fn find_unreached(
    model: &Model,
    tally: &mut Tally,
    meter: &mut Meter,
) -> Result<(), Stop> {
    narrowest!(unreached_with(model, tally, meter), &Sight::default())
}

/// A run with endless ticks, on which some process ends up among the states with a flag.
pub(crate) fn find_endless(
    model: &Model,
    wanted: (&[bool], Ticks),
    meter: &mut Meter,
) -> Result<Option<Endless>, Stop> {
    narrowest!(endless_with(model, wanted, meter), &Sight::default())
}

/// The edges among `candidates` that the filter cannot rule out of a zeno run's tail.
pub(crate) fn may_loop(
    model: &Model,
    candidates: &[bool],
    meter: &mut Meter,
) -> Result<Vec<bool>, Stop> {
    Ok(Filter::new(model, candidates, meter)?.kept().to_vec())
}

/// Where to look, and with which searches.
pub(crate) struct Survey<'a> {
    pub top: Level,
    pub sight: Sight,
    pub methods: &'a [Method],
    pub viewpoint: Viewpoint,
}

impl Survey<'_> {
    /// Of all runs.
    pub fn with(sight: Sight, methods: &[Method]) -> Survey<'_> {
        Survey { top: Level::Top, sight, methods, viewpoint: Viewpoint::Instances }
    }
}

/// Asks twice, where a sharp `sight` has many more zones. What a blurred one never meets is out of
/// reach, and what it meets with a run is real; the sharp one gets only the goals in between.
pub(crate) fn ask_blurred_then_sharp<Q: Question>(
    model: &Model,
    question: &mut Q,
    sight: fn(&mut Q, bool, &Meter) -> Sight,
    meter: &mut Meter,
) -> Result<(), Stop> {
    question.goals().blur();
    for sharp in [false, true] {
        if question.goals().any_open() {
            let survey = Survey::with(sight(question, sharp, meter), &Method::ALL);
            ask(model, survey, question, &mut Coverage::new(model), meter)?;
        }
        question.goals().sharpen();
    }
    Ok(())
}

/// Searches until `question` has no open goal, or nothing more can be learnt.
pub(crate) fn ask(
    model: &Model,
    survey: Survey,
    question: &mut dyn Question,
    coverage: &mut Coverage,
    meter: &mut Meter,
) -> Result<(), Stop> {
    if !question.goals().any_open() {
        return Ok(());
    }
    let survey = Survey { viewpoint: question.viewpoint(), ..survey };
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
    let survey = Survey { viewpoint: Viewpoint::BLIND, ..survey };
    narrowest!(list_with(model, survey, exhaustive, coverage, meter), &survey.sight)
}

fn check_with<T: Bound>(model: &Model, tally: &mut Tally, meter: &mut Meter) -> Result<(), Stop> {
    let filter = Filter::new(model, &tally.candidates, meter)?;
    let mut prefix = None;
    if !filter.is_empty() {
        let prefix = prefix.insert(explore::<T>(model, Viewpoint::Declarations, tally, meter)?);
        schedule::find(model, prefix, filter, tally, meter)?;
    }
    if !tally.conclude(meter) {
        return Ok(());
    }
    // A later search starts afresh, which then costs little beside what it has to do anyway.
    let share = Share { work: QUICK_UNREACHED.max(meter.work()), time: 0.5 };
    let searched = meter.within(share, |meter| {
        let prefix = prefix.map_or_else(|| explore(model, Viewpoint::BLIND, tally, meter), Ok)?;
        cover(prefix, tally, meter)
    });
    searched
        .or_else(|stop| if matches!(stop, Stop::Time | Stop::Memory) { Ok(()) } else { Err(stop) })
}

fn unreached_with<T: Bound>(
    model: &Model,
    tally: &mut Tally,
    meter: &mut Meter,
) -> Result<(), Stop> {
    cover(explore::<T>(model, Viewpoint::BLIND, tally, meter)?, tally, meter)
}

fn explore<'m, T: Bound>(
    model: &'m Model,
    viewpoint: Viewpoint,
    tally: &mut Tally,
    meter: &mut Meter,
) -> Result<Exploration<'m, T>, Stop> {
    Exploration::new(
        model,
        Survey { viewpoint, ..Survey::with(Sight::default(), &Method::ALL) },
        &mut tally.coverage,
        meter,
    )
}

fn cover<T: Bound>(
    mut prefix: Exploration<T>,
    tally: &mut Tally,
    meter: &mut Meter,
) -> Result<(), Stop> {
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
        if !ended && matches!(turn, Turn::Exhausted(_)) {
            // What it has left are leads, or states that are only like those that it has seen.
            ended = true;
            exploration.dive(Awaited::States);
        }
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
        // The sweep adds up longer paths than its zones have.
        0 => (clocks + 4, largest),
        // A return joins three copies of the clocks, and a shadow counts twice as far.
        _ => ((clocks + ends).max(3 * clocks), 2 * largest),
    }
}
