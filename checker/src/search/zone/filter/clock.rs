//! The projection on a process's states and one clock.
//!
//! In a tail shorter than one unit, a clock moves only from a constant to the gap above it, or,
//! once, if a reset put it inside a gap, to that gap's end and into the next. So each constant has
//! three classes: *at* it, *above* it for good, and above it and free to *cross* the next.

use super::attempt::{Attempt, Parts};
use super::component::{Component, Member};
use super::facts::EdgeSet;
use super::projection::Slot;
use super::writers::Variable;
use crate::Stop;
use crate::base::id::Id;
use crate::model::{Guard, Interval, Place};

/// Only the smallest constants get classes. Fewer classes can only keep more edges.
const MAX_CONSTANTS: usize = 12;

const AT: usize = 0;
const ABOVE: usize = 1;
const CROSSING: usize = 2;

/// What an edge does to the clock.
struct Effect {
    /// The values that it may set, as a stretch of a list that all edges share.
    resets: std::ops::Range<usize>,
    /// It may leave the clock alone.
    may_keep: bool,
}

/// Projects on each clock that the component tests, and returns how the projections split.
pub(super) fn narrow(
    attempt: &mut Attempt,
    component: &Component,
    kept: &mut EdgeSet,
) -> Result<Vec<Parts>, Stop> {
    let model = attempt.facts.model;
    let guards = component.edges().map(|edge| &attempt.facts.edge(edge).guard);
    let guards = guards.chain(component.states.iter().map(|&state| &model.states[state].invariant));
    let mut tests: Vec<(usize, i64)> = Vec::new();
    for test in guards.flat_map(|guard| &guard.clocks) {
        if let Place::Fixed(clock) = test.clock {
            tests.push((clock, model.may_pass(test).largest_end().max(0)));
        }
    }
    tests.sort_unstable();
    let mut splits = Vec::new();
    for tests in tests.chunk_by(|a, b| a.0 == b.0) {
        if project(attempt, component, tests[0].0, tests.iter().map(|test| test.1), kept)? {
            splits.extend(attempt.finish(component.edges(), kept));
        }
    }
    Ok(splits)
}

/// Builds the projection, unless it is too much effort.
fn project(
    attempt: &mut Attempt,
    component: &Component,
    clock: usize,
    tested: impl Iterator<Item = i64>,
    kept: &EdgeSet,
) -> Result<bool, Stop> {
    let (facts, model) = (attempt.facts, attempt.facts.model);
    if !attempt.afford(4 * component.members.len())? {
        return Ok(false);
    }
    // Another process's resets are free moves. Looking for them costs nothing if there is none.
    let mut foreign: Vec<Interval> = Vec::new();
    if model.processes.len() > 1 {
        if !attempt.afford(facts.writers.cost(Variable::Clock(clock)))? {
            return Ok(false);
        }
        let writers = facts.writers.of(Variable::Clock(clock)).filter(|&edge| kept[edge]);
        for edge in
            writers.map(|edge| facts.edge(edge)).filter(|edge| edge.process != component.process)
        {
            model.clock_writes(edge, &mut |write| {
                foreign.extend(write.clocks.contains(&clock).then_some(write.within));
            });
        }
    }
    let (mut resets, mut effects) = (Vec::new(), Vec::new());
    for member in component.kept(kept) {
        let (start, mut may_keep) = (resets.len(), true);
        model.clock_writes(facts.edge(member.edge), &mut |write| {
            if write.clocks.contains(&clock) {
                if write.certain {
                    resets.truncate(start);
                    may_keep = false;
                }
                resets.push(write.within);
            }
        });
        effects.push(Effect { resets: start..resets.len(), may_keep });
    }
    let ends =
        resets.iter().chain(&foreign).flat_map(|within| [within.low().value, within.largest_end()]);
    let classes = classes(tested.chain(ends));
    let count = classes.len();
    let slots = component.states.len();
    let Some(grid) = attempt.begin(slots, count, (slots + 2 * effects.len()) * count)? else {
        return Ok(false);
    };

    let passing = |guard: &Guard| {
        let tests = guard.clocks.iter().filter(|test| test.clock == Place::Fixed(clock));
        tests.fold(Interval::ALL, |passing, test| passing.intersect(model.may_pass(test)))
    };
    // A sync partner's reset may be what makes an invariant hold, so then invariants say nothing.
    let invariant = |&state: &usize| {
        if foreign.is_empty() { passing(&model.states[state].invariant) } else { Interval::ALL }
    };
    let invariants: Vec<Interval> = component.states.iter().map(invariant).collect();
    let landing = |class: usize, values: &[Interval], invariant: Interval| {
        class % 3 != ABOVE
            && values.iter().any(|within| within.intersect(invariant).meets(classes[class]))
    };
    let free_landings: Vec<usize> =
        (0..count).filter(|&class| landing(class, &foreign, Interval::ALL)).collect();
    let projection = &mut attempt.projection;
    for (slot, &state) in component.states.iter().enumerate() {
        let (node, state) = (|class| grid.node(Slot::new(slot), class), &model.states[state]);
        for at in (0..count).step_by(3).filter(|_| !state.urgent && !state.committed) {
            projection.link(node(at + AT), node(at + ABOVE));
            if at + 3 < count {
                projection.link(node(at + CROSSING), node(at + 3 + AT));
            }
        }
        if !foreign.is_empty() {
            let hub = projection.hub();
            (0..count).for_each(|class| projection.link(node(class), hub));
            free_landings.iter().for_each(|&class| projection.link(hub, node(class)));
        }
    }
    for (Member { edge, from, to }, effect) in component.kept(kept).zip(effects) {
        let enabled = passing(&facts.edge(edge).guard).intersect(invariants[from.index()]);
        let hub = (!effect.resets.is_empty()).then(|| projection.hub());
        for (class, values) in classes.iter().enumerate() {
            let values = values.intersect(enabled);
            if effect.may_keep && values.meets(invariants[to.index()]) {
                projection.fire(grid.node(from, class), grid.node(to, class), edge);
            }
            let Some(hub) = hub else { continue };
            if !values.is_empty() {
                projection.fire(grid.node(from, class), hub, edge);
            }
            if landing(class, &resets[effect.resets.clone()], invariants[to.index()]) {
                projection.link(hub, grid.node(to, class));
            }
        }
    }
    Ok(true)
}

/// The values of each class.
fn classes(constants: impl Iterator<Item = i64>) -> Vec<Interval> {
    let mut constants: Vec<i64> = constants.chain([0]).collect();
    constants.sort_unstable();
    constants.dedup();
    constants.truncate(MAX_CONSTANTS);
    let three = |(index, &constant): (usize, &i64)| {
        let last = constants.get(index + 1).map_or(i64::MAX, |next| 2 * next - 1);
        let gap = Interval { first: 2 * constant + 1, last };
        [Interval::point(constant), gap, gap]
    };
    constants.iter().enumerate().flat_map(three).collect()
}
