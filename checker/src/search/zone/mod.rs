//! The zone engine: call summaries over zones, and a depth-first search of the unit suffix.

mod agenda;
mod bound;
mod covering;
mod dbm;
mod filter;
mod graph;
mod horizons;
mod prefix;
mod promises;
mod schedule;
mod store;
mod suffix;
mod summaries;
mod timing;

use crate::base::id::Id;
use bound::Bound;
use covering::NodeId;
use filter::Filter;
use graph::Level;
use prefix::Prefix;
use summaries::Shared;

use crate::base::meter::Meter;
use crate::model::Model;
use crate::model::step::Config;
use crate::runs::run_along;
use crate::search::coverage::Coverage;
use crate::search::tally::Tally;
use crate::{Reach, ReachOptions, Stop};

/// Calls a generic function with the narrowest type of bound that cannot overflow on the model.
macro_rules! narrowest {
    ($function:ident($model:ident, $($argument:expr),*)) => {{
        let (clocks, largest) = extent($model);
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

pub(crate) fn check(model: &Model, tally: &mut Tally, meter: &mut Meter) -> Result<(), Stop> {
    narrowest!(check_with(model, tally, meter))
}

pub(crate) fn reach(
    model: &Model,
    options: &ReachOptions,
    coverage: &mut Coverage,
    result: &mut Reach,
    meter: &mut Meter,
) -> Result<(), Stop> {
    narrowest!(reach_with(model, options, coverage, result, meter))
}

fn check_with<T: Bound>(model: &Model, tally: &mut Tally, meter: &mut Meter) -> Result<(), Stop> {
    let filter = Filter::new(model, &tally.candidates, meter)?;
    let mut prefix = None;
    if !filter.is_empty() {
        let prefix =
            prefix.insert(Prefix::<T>::new(model, Level::Top, &mut tally.coverage, meter)?);
        schedule::find(model, prefix, filter, tally, meter)?;
    }
    if !tally.conclude(meter) {
        return Ok(());
    }
    let mut prefix = match prefix {
        Some(prefix) => prefix,
        None => Prefix::new(model, Level::Top, &mut tally.coverage, meter)?,
    };
    prefix.hunt();
    while tally.coverage.wants_more(meter.nodes) {
        let Some(node) = prefix.take() else {
            tally.set_exhausted();
            break;
        };
        prefix.explore(node, &mut tally.coverage, meter)?;
    }
    Ok(())
}

fn reach_with<T: Bound>(
    model: &Model,
    options: &ReachOptions,
    coverage: &mut Coverage,
    result: &mut Reach,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let level = if options.empty_stack { Level::Empty } else { Level::Top };
    let mut prefix = Prefix::<T>::new(model, level, coverage, meter)?;
    let listing = options.targets.is_empty();
    if listing && !options.exhaustive {
        prefix.hunt();
    }
    let mut is_target = vec![false; model.states.len()];
    options
        .targets
        .iter()
        .filter(|&&state| state < model.states.len())
        .for_each(|&state| is_target[state] = true);
    let mut config = Config::default();
    // Targets are looked for among the nodes as they are stored, a whole layer before their turn.
    let mut looked_at = NodeId::FIRST;
    loop {
        while !listing && looked_at < prefix.stored() {
            if prefix.top_level(looked_at, &mut config) == Some(true)
                && let Some(&state) = config.states.iter().find(|&&state| is_target[state as usize])
            {
                let Shared { graph, trails } = &prefix.shared;
                result.run = run_along(prefix.trail(looked_at), trails, &graph.stepper, meter)?;
                result.reached = Some(state as usize);
                return Ok(());
            }
            looked_at = NodeId::new(looked_at.index() + 1);
        }
        let done = listing && !options.exhaustive && coverage.has_all_states();
        match prefix.take() {
            Some(node) if !done => prefix.explore(node, coverage, meter)?,
            _ => return Ok(()),
        }
    }
}

/// How many clocks a zone can have, and the largest constant that it can meet.
fn extent(model: &Model) -> (usize, i64) {
    let ages = model.ages(&vec![true; model.edges.len()]);
    let largest = model.largest_constants().into_iter().fold(ages.largest_end().max(1), i64::max);
    // A push and a pop of one symbol make a promise, with two ends. No end is above `largest`.
    let pairs =
        ages.pushed.iter().zip(&ages.popped).map(|(pushed, popped)| pushed.len() * popped.len());
    let ends = (2 * pairs.sum::<usize>() as u64).min(4 * largest as u64 + 2);
    (model.clocks.len() + 1 + ends as usize, largest)
}
