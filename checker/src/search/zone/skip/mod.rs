//! Skips ahead over a cycle of moves that only adds to clocks and counters, such as a fast tick
//! beside a long deadline.
//!
//! A skip lands on a node that so many rounds really reach, just short of where some test would
//! come out differently. The nodes in between are not lost: the search gets to them in its time.

mod clocks;
mod counters;

use super::bound::Bound;
use super::rewind::Leg;
use super::summaries::Shared;
use crate::Stop;
use crate::base::meter::Meter;
use crate::model::step::{Config, ControlId, Cursor, MoveId, StackOp, Stepper};
use crate::runs::{Trail, Trails};
use counters::Counters;

/// The most moves in a cycle.
const LONGEST_CYCLE: usize = 8;
/// A trail that ends with this many rounds of a cycle suggests it.
const ROUNDS_SEEN: usize = 3;
/// A shorter skip is not worth its node.
const FEWEST_ROUNDS: u64 = 16;
/// The most cycles that are tried again after a landing.
const REMEMBERED: usize = 8;
/// So many nodes come first, so that what is near gets a short run.
const PATIENCE: usize = 1000;
/// After that, one node in so many is looked at. It is prime, to keep in step with no cycle.
const SAMPLE: usize = 31;

#[derive(Default)]
pub(super) struct Skipper {
    /// Cycles that have been skipped, the latest last.
    known: Vec<Vec<MoveId>>,
    nodes: usize,
    /// The work that skips have taken.
    spent: u64,
}

pub(super) struct Landing<T> {
    pub control: ControlId,
    pub zone: Vec<T>,
    pub trail: Trail,
    /// How many steps from here should go ahead of the queue, to get past the test.
    pub boost: u8,
}

impl Skipper {
    /// Called once for each node. A skip that follows a landing may take more of the work.
    #[inline]
    pub fn is_due(&mut self, boosted: bool, meter: &Meter) -> bool {
        self.nodes += 1;
        match boosted {
            true => self.spent < meter.work() / 4 * 3,
            false => {
                self.nodes > PATIENCE
                    && self.nodes.is_multiple_of(SAMPLE)
                    && self.spent < meter.work() / 16
            }
        }
    }

    pub fn has_landed(&self) -> bool {
        !self.known.is_empty()
    }

    /// The cycles to try from the end of `trail`.
    pub fn guesses(&self, trail: Trail, boost: u8, trails: &Trails) -> Vec<Vec<MoveId>> {
        if boost > 0 {
            // Where the cycle alone has gone on from a landing, it would skip as the landing did.
            let is_new = |cycle: &&Vec<MoveId>| {
                let mut last = trails.backwards(trail).take(cycle.len());
                boost == boost_after(cycle) || last.any(|id| !cycle.contains(&id))
            };
            return self.known.iter().filter(is_new).cloned().collect();
        }
        let last: Vec<MoveId> = trails.backwards(trail).take(ROUNDS_SEEN * LONGEST_CYCLE).collect();
        let repeats = |&period: &usize| {
            last[period..ROUNDS_SEEN * period].iter().zip(&last).all(|(a, b)| a == b)
        };
        let period = (1..=last.len() / ROUNDS_SEEN).find(repeats);
        period.map(|period| last[..period].iter().rev().copied().collect()).into_iter().collect()
    }

    /// Skips from the loaded node, which `trail` leads to.
    pub fn skip<T: Bound>(
        &mut self,
        cycle: Vec<MoveId>,
        trail: Trail,
        shared: &mut Shared<T>,
        meter: &mut Meter,
    ) -> Result<Option<Landing<T>>, Stop> {
        let start = meter.work();
        let landing = land(&cycle, trail, shared, meter)?;
        // A skip that lands has paid for most of itself.
        self.spent += (meter.work() - start) / if landing.is_some() { 4 } else { 1 };
        if landing.is_some() && !self.known.contains(&cycle) {
            self.known.drain(..(self.known.len() + 1).saturating_sub(REMEMBERED));
            self.known.push(cycle);
        }
        Ok(landing)
    }
}

fn land<T: Bound>(
    cycle: &[MoveId],
    trail: Trail,
    Shared { graph, trails }: &mut Shared<T>,
    meter: &mut Meter,
) -> Result<Option<Landing<T>>, Stop> {
    let (stepper, start) = (&graph.stepper, &graph.config);
    if graph.pending().is_some() || !is_balanced(stepper, cycle) {
        return Ok(None);
    }
    let Some(legs) = round(stepper, start, cycle, meter)? else { return Ok(None) };
    let Some(counters) = Counters::of(stepper, start, &legs, meter)? else { return Ok(None) };
    let most = counters.most_rounds(meter)?;
    if most.is_some_and(|most| most < FEWEST_ROUNDS) {
        return Ok(None);
    }
    let Some((rounds, zone)) = clocks::skip(graph, &legs, most, meter)? else { return Ok(None) };
    // A counter moves evenly, so it stays in its range if it does in the first and the last round.
    if rounds < FEWEST_ROUNDS
        || round(stepper, &counters.after(rounds - 1), cycle, meter)?.is_none()
    {
        return Ok(None);
    }
    let end = counters.after(rounds);
    let once =
        cycle.iter().fold(Trail::EMPTY, |so_far, &id| trails.join(so_far, Some(id), Trail::EMPTY));
    let repeated = trails.repeat(once, rounds);
    Ok(Some(Landing {
        control: graph.stepper.controls.intern(&end, None),
        zone,
        trail: trails.join(trail, None, repeated),
        boost: boost_after(cycle),
    }))
}

/// Enough steps for one more round, the step that it waited for, and one after that.
fn boost_after(cycle: &[MoveId]) -> u8 {
    cycle.len() as u8 + 3
}

/// Whether the moves pop exactly what they push.
fn is_balanced(stepper: &Stepper, cycle: &[MoveId]) -> bool {
    let mut stack = Vec::new();
    let mut ops = cycle.iter().flat_map(|&id| stepper.moves.stack_ops(id).unwrap_or_default());
    let fits = |op: &StackOp| match *op {
        StackOp::Push(symbol, _) => {
            stack.push(symbol);
            true
        }
        StackOp::Pop(symbol, _) => stack.pop() == Some(symbol),
    };
    ops.all(fits) && stack.is_empty()
}

/// One round from `start`, if the states and integers allow it and it comes back to those states.
fn round(
    stepper: &Stepper,
    start: &Config,
    cycle: &[MoveId],
    meter: &mut Meter,
) -> Result<Option<Vec<Leg>>, Stop> {
    let (tables, mut cursor) = (&stepper.tables, Cursor::default());
    let everything = vec![true; tables.model.edges.len()];
    let mut legs: Vec<Leg> = Vec::new();
    for &id in cycle {
        let source = legs.last().map_or(start, |leg| &leg.effect.target);
        meter.spend(64 + everything.len() / 16 + cursor.restart(tables, source))?;
        while cursor.edges != stepper.moves.edges(id) {
            meter.spend(8)?;
            if !cursor.advance(tables, source, &everything) {
                return Ok(None);
            }
        }
        cursor.edges.clear();
        let Some(leg) = Leg::new(stepper, source, id, meter)? else { return Ok(None) };
        legs.push(leg);
    }
    Ok(legs.last().is_some_and(|leg| leg.effect.target.states == start.states).then_some(legs))
}
