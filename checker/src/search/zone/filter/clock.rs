//! The projection on a process's states and one clock.
//!
//! In a tail shorter than one unit, a clock moves only from a constant to the gap above it, or,
//! once, if a reset put it inside a gap, to that gap's end and into the next. So each constant has
//! three classes: *at* it, *above* it for good, and above it and free to *cross* the next.

use super::island::Island;
use super::writers::Writers;
use super::{Attempt, Parts};
use crate::Stop;
use crate::model::{Guard, Interval, Model, Place};

/// Only the smallest constants get classes. Fewer classes can only keep more edges.
const MAX_CONSTANTS: usize = 12;

const AT: usize = 0;
const ABOVE: usize = 1;
const CROSSING: usize = 2;

pub(super) fn writers(model: &Model) -> Writers<Interval> {
    let mut writes = Vec::new();
    for (edge, index) in model.edges.iter().zip(0u32..) {
        model.clock_writes(edge, &mut |write| writes.push((write.clocks, index, write.within)));
    }
    Writers::new(model.clocks.len(), writes)
}

/// Projects on each clock that the island tests, and returns how the projections split.
pub(super) fn narrow(
    attempt: &mut Attempt,
    island: &Island,
    kept: &mut [bool],
) -> Result<Vec<Parts>, Stop> {
    let model = attempt.facts.model;
    let guards = island.edges.iter().map(|&edge| &model.edges[edge as usize].guard);
    let guards = guards.chain(island.states.iter().map(|&state| &model.states[state].invariant));
    let mut tests: Vec<(usize, i64)> = Vec::new();
    for test in guards.flat_map(|guard| &guard.clocks) {
        if let Place::Fixed(clock) = test.clock {
            tests.push((clock, model.may_pass(test).largest_end().max(0)));
        }
    }
    tests.sort_unstable();
    let mut splits = Vec::new();
    for tests in tests.chunk_by(|a, b| a.0 == b.0) {
        if project(attempt, island, tests[0].0, tests.iter().map(|test| test.1), kept)? {
            splits.extend(attempt.finish(island, kept));
        }
    }
    Ok(splits)
}

/// Builds the projection, unless it is too much effort.
fn project(
    attempt: &mut Attempt,
    island: &Island,
    clock: usize,
    tested: impl Iterator<Item = i64>,
    kept: &[bool],
) -> Result<bool, Stop> {
    let (model, writers) = (attempt.facts.model, &attempt.facts.clocks);
    if !attempt.afford(4 * island.edges.len())? {
        return Ok(false);
    }
    // Another process's resets are free moves. Looking for them costs nothing if there is none.
    let mut foreign: Vec<Interval> = Vec::new();
    if model.processes.len() > 1 {
        if !attempt.afford(writers.cost(clock))? {
            return Ok(false);
        }
        let others = writers
            .of(clock, kept)
            .filter(|&(edge, _)| model.edges[edge as usize].process != island.process);
        foreign.extend(others.map(|(_, within)| within));
    }
    // For each edge, the values that it may leave the clock with, and whether it may not touch it.
    let (mut resets, mut spans) = (Vec::new(), Vec::new());
    for (edge, _) in island.kept_edges(kept) {
        let (start, mut may_keep) = (resets.len(), true);
        model.clock_writes(&model.edges[edge as usize], &mut |write| {
            if write.clocks.contains(&clock) {
                if write.certain {
                    resets.truncate(start);
                    may_keep = false;
                }
                resets.push(write.within);
            }
        });
        spans.push((start..resets.len(), may_keep));
    }
    let ends =
        resets.iter().chain(&foreign).flat_map(|within| [within.low().value, within.largest_end()]);
    let classes = classes(tested.chain(ends));
    let count = classes.len();
    if !attempt
        .begin(island.states.len() * count, (island.states.len() + 2 * spans.len()) * count)?
    {
        return Ok(false);
    }

    let passing = |guard: &Guard| {
        let tests = guard.clocks.iter().filter(|test| test.clock == Place::Fixed(clock));
        tests.fold(Interval::ALL, |passing, test| passing.intersect(model.may_pass(test)))
    };
    // A sync partner's reset may be what makes an invariant hold, so then invariants say nothing.
    let invariant = |&state: &usize| {
        if foreign.is_empty() { passing(&model.states[state].invariant) } else { Interval::ALL }
    };
    let invariants: Vec<Interval> = island.states.iter().map(invariant).collect();
    let landing = |class: usize, values: &[Interval], invariant: Interval| {
        class % 3 != ABOVE
            && values.iter().any(|within| within.intersect(invariant).meets(classes[class]))
    };
    let free_landings: Vec<usize> =
        (0..count).filter(|&class| landing(class, &foreign, Interval::ALL)).collect();
    let projection = &mut attempt.projection;
    for (place, &state) in island.states.iter().enumerate() {
        let (node, state) = (place * count, &model.states[state]);
        for at in (0..count).step_by(3).filter(|_| !state.urgent && !state.committed) {
            projection.link(node + at + AT, node + at + ABOVE);
            if at + 3 < count {
                projection.link(node + at + CROSSING, node + at + 3 + AT);
            }
        }
        if !foreign.is_empty() {
            let hub = projection.hub();
            (0..count).for_each(|class| projection.link(node + class, hub));
            free_landings.iter().for_each(|class| projection.link(hub, node + class));
        }
    }
    for ((edge, (from, to)), (span, may_keep)) in island.kept_edges(kept).zip(spans) {
        let enabled = passing(&model.edges[edge as usize].guard).intersect(invariants[from]);
        let hub = (!span.is_empty()).then(|| projection.hub());
        for (class, values) in classes.iter().enumerate() {
            let values = values.intersect(enabled);
            if may_keep && values.meets(invariants[to]) {
                projection.fire(from * count + class, to * count + class, edge);
            }
            let Some(hub) = hub else { continue };
            if !values.is_empty() {
                projection.fire(from * count + class, hub, edge);
            }
            if landing(class, &resets[span.clone()], invariants[to]) {
                projection.link(hub, to * count + class);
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
