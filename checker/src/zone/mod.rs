//! The zone engine: call summaries over zones, and a depth-first search of the unit suffix.

mod bound;
mod dbm;
mod filter;
mod graph;
mod horizons;
mod promises;
mod store;
mod suffix;
mod summaries;
mod timing;

use bound::Bound;
use filter::Filter;
use graph::{Graph, Level, Scope};

use store::TOP;
use suffix::{Suffix, Turn};
use summaries::{Shared, Summaries};

use crate::coverage::Coverage;
use crate::findings::Findings;
use crate::meter::Meter;
use crate::model::Model;
use crate::step::Config;
use crate::witness::{Trails, run_along};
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

pub(crate) fn check(model: &Model, findings: &mut Findings, meter: &mut Meter) -> Result<(), Stop> {
    narrowest!(check_with(model, findings, meter))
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

fn check_with<T: Bound>(
    model: &Model,
    findings: &mut Findings,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let mut filter = Filter::new(model, &findings.candidates, meter)?;
    let mut prefix = None;
    if !filter.is_empty() {
        let prefix =
            prefix.insert(Prefix::<T>::new(model, Level::Top, &mut findings.coverage, meter)?);
        find_loops(model, prefix, &mut filter, findings, meter)?;
    }
    if !findings.conclude(meter) {
        return Ok(());
    }
    let mut prefix = match prefix {
        Some(prefix) => prefix,
        None => Prefix::new(model, Level::Top, &mut findings.coverage, meter)?,
    };
    prefix.summaries.store.hunt();
    while findings.coverage.wants_more(meter.nodes) {
        let Some(node) = prefix.summaries.store.take() else {
            findings.set_exhausted();
            break;
        };
        prefix.explore(node, &mut findings.coverage, meter)?;
    }
    Ok(())
}

/// Tries the suffix from each top-level node as soon as the prefix gets to it.
fn find_loops<T: Bound>(
    model: &Model,
    prefix: &mut Prefix<T>,
    filter: &mut Filter,
    findings: &mut Findings,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let mut suffix = Suffix::new(Scope::new(model, filter.kept().to_vec(), meter)?, meter);
    let mut config = Config::default();
    while findings.wants_loops() && !filter.is_empty() {
        let Some(id) = prefix.summaries.store.take() else {
            findings.set_exhausted();
            break;
        };
        let node = prefix.summaries.store.node(id);
        let mut search = node.context == TOP && {
            prefix.shared.graph.stepper.controls.load(node.control, &mut config);
            filter.leaves_any(&config.states)
        };
        while search {
            prefix.summaries.load(id, &mut prefix.shared.graph, &prefix.scope);
            suffix.begin(node.trail, &mut prefix.shared, meter)?;
            let lasso = loop {
                if filter.refine(meter)? {
                    suffix.scope.allowed.copy_from_slice(filter.kept());
                }
                match suffix.turn(&mut prefix.shared, meter)? {
                    Turn::Searching if !filter.is_empty() => {}
                    Turn::Found(lasso) => break Some(lasso),
                    _ => break None,
                }
            };
            let Some(lasso) = lasso else { break };
            findings.add_loop(lasso, &prefix.shared.trails, &prefix.shared.graph.stepper, meter)?;
            filter.restrict(&findings.candidates);
            suffix.scope.allowed.copy_from_slice(filter.kept());
            search = findings.wants_loops() && !filter.is_empty();
        }
        prefix.explore(id, &mut findings.coverage, meter)?;
        if filter.refine(meter)? {
            suffix.scope.allowed.copy_from_slice(filter.kept());
        }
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
        prefix.summaries.store.hunt();
    }
    let mut is_target = vec![false; model.states.len()];
    options
        .targets
        .iter()
        .filter(|&&state| state < model.states.len())
        .for_each(|&state| is_target[state] = true);
    let mut config = Config::default();
    // Targets are looked for among the nodes as they are stored, a whole layer before their turn.
    let mut looked_at = 0;
    loop {
        while !listing && looked_at < prefix.summaries.store.len() {
            let node = prefix.summaries.store.node(looked_at);
            looked_at += 1;
            let stepper = &prefix.shared.graph.stepper;
            if node.context == TOP
                && stepper.controls.load(node.control, &mut config).is_none()
                && let Some(&state) = config.states.iter().find(|&&state| is_target[state as usize])
            {
                result.run = run_along(node.trail, &prefix.shared.trails, stepper, meter)?;
                result.reached = Some(state as usize);
                return Ok(());
            }
        }
        let done = listing && !options.exhaustive && coverage.has_all_states();
        match prefix.summaries.store.take() {
            Some(node) if !done => prefix.explore(node, coverage, meter)?,
            _ => return Ok(()),
        }
    }
}

/// The search of all runs from the start.
struct Prefix<'m, T> {
    shared: Shared<'m, T>,
    scope: Scope,
    summaries: Summaries<T>,
}

impl<'m, T: Bound> Prefix<'m, T> {
    fn new(
        model: &'m Model,
        top: Level,
        coverage: &mut Coverage,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let scope = Scope::new(model, vec![true; model.edges.len()], meter)?;
        let mut shared = Shared { graph: Graph::new(model, meter), trails: Trails::new(meter) };
        let mut summaries = Summaries::new(top, meter);
        summaries.start(&mut shared, &scope, coverage, meter)?;
        Ok(Prefix { shared, scope, summaries })
    }

    fn explore(
        &mut self,
        node: u32,
        coverage: &mut Coverage,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        self.summaries.explore(node, &mut self.shared, &self.scope, Some(coverage), meter)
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
