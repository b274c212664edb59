//! Guards, invariants and syncs, compiled once for quick stepping.

use super::Config;
use crate::Fault;
use crate::model::{ClockTest, Expr, Guard, Interval, Model, Place, Urgency};

/// A clock and an interval: a test or a reset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ClockRange {
    pub clock: usize,
    pub within: Interval,
}

pub(crate) struct Tables<'m> {
    pub model: &'m Model,
    pub(super) states: Vec<StateTable<'m>>,
    pub(super) guards: Vec<Tests<'m>>,
    /// For each part of each sync, its edges as (source state, edge), sorted.
    pub(super) parts: Vec<Vec<Vec<(u32, u32)>>>,
}

pub(super) struct StateTable<'m> {
    pub offers: Vec<Offer>,
    /// Of trying them all.
    pub work: usize,
    pub invariant: Tests<'m>,
    pub may_wait: bool,
    pub committed: bool,
    /// Those of [`Model::urgencies`] that have a sender here.
    pub urgencies: Vec<&'m Urgency>,
}

/// Something to try from a state. Each sync is offered by one of its processes only.
#[derive(Clone, Copy)]
pub(super) enum Offer {
    Edge(u32),
    Sync(u32),
}

pub(super) struct Tests<'m> {
    ints: &'m [Expr],
    /// The clock tests that do not depend on integers.
    fixed: Vec<ClockRange>,
    varying: Vec<&'m ClockTest>,
}

impl<'m> Tables<'m> {
    pub fn new(model: &'m Model) -> Tables<'m> {
        let states = model.states.iter().map(|state| StateTable {
            offers: Vec::new(),
            work: 2,
            invariant: Tests::new(&state.invariant),
            may_wait: !state.urgent && !state.committed,
            committed: state.committed,
            urgencies: Vec::new(),
        });
        let mut tables = Tables {
            model,
            states: states.collect(),
            guards: model.edges.iter().map(|edge| Tests::new(&edge.guard)).collect(),
            parts: Vec::new(),
        };
        for (index, edge) in model.edges.iter().enumerate().filter(|(_, edge)| !edge.synced) {
            tables.states[edge.from].offers.push(Offer::Edge(index as u32));
            tables.states[edge.from].work += 2 + edge.guard.ints.len();
        }
        for urgency in &model.urgencies {
            for senders in urgency.ends[0].chunk_by(|a, b| a.state == b.state) {
                tables.states[senders[0].state].urgencies.push(urgency);
            }
        }
        (0..model.syncs.len()).for_each(|sync| tables.add_sync(sync));
        tables
    }

    /// Collects the clock tests of `edges`. False if one of them holds for no value at all.
    pub fn clock_tests(
        &self,
        edges: &[u32],
        ints: &[i32],
        tests: &mut Vec<ClockRange>,
    ) -> Result<bool, (usize, Fault)> {
        tests.clear();
        for &edge in edges {
            let edge = edge as usize;
            if !self.guards[edge].clock_tests(ints, tests).map_err(|fault| (edge, fault))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether a state is neither urgent nor committed.
    #[inline]
    pub fn lets_wait(&self, state: u32) -> bool {
        self.states[state as usize].may_wait
    }

    /// Whether a step on an urgent channel is enabled.
    #[inline]
    pub fn is_hurried(&self, Config { states, ints }: &Config) -> bool {
        let is_current = |state: usize| states[self.model.states[state].process] == state as u32;
        let mut near = states.iter().flat_map(|&state| &self.states[state as usize].urgencies);
        !self.model.urgencies.is_empty() && near.any(|it| it.is_enabled(is_current, ints))
    }

    fn add_sync(&mut self, index: usize) {
        let model = self.model;
        let parts = &model.syncs[index].parts;
        let by_source = |edges: &[usize]| {
            let mut edges: Vec<_> =
                edges.iter().map(|&e| (model.edges[e].from as u32, e as u32)).collect();
            edges.sort_unstable();
            edges
        };
        self.parts.push(parts.iter().map(|part| by_source(&part.edges)).collect());
        let states = |part: usize| model.processes[parts[part].process].states.clone();
        let sources = |part: usize| {
            self.parts[index][part].chunk_by(|a, b| a.0 == b.0).map(|edges| edges[0].0 as usize)
        };
        // The strong part that is ready in the smallest share of its states makes the offer.
        let share = |&part: &usize| 1000 * sources(part).count() / states(part).len();
        let offering: Vec<usize> =
            match (0..parts.len()).filter(|&p| !parts[p].weak).min_by_key(share) {
                Some(part) => sources(part).collect(),
                None => (0..parts.len()).take(1).flat_map(states).collect(),
            };
        for state in offering {
            self.states[state].offers.push(Offer::Sync(index as u32));
            self.states[state].work += 4 * parts.len();
        }
    }
}

impl<'m> Tests<'m> {
    fn new(guard: &'m Guard) -> Tests<'m> {
        let mut tests = Tests { ints: &guard.ints, fixed: Vec::new(), varying: Vec::new() };
        for test in &guard.clocks {
            let (&Place::Fixed(clock), &Expr::Const(bound)) = (&test.clock, &test.bound) else {
                tests.varying.push(test);
                continue;
            };
            match Interval::of(test.relation, bound) {
                Interval::ALL => {}
                within if within.is_empty() => tests.varying.push(test),
                within => tests.fixed.push(ClockRange { clock, within }),
            }
        }
        tests
    }

    #[inline]
    pub fn ints_hold(&self, ints: &[i32]) -> Result<bool, Fault> {
        for test in self.ints {
            if !test.holds(ints)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Appends the tests that some value fails. False if every value fails one of them.
    #[inline(always)]
    pub fn clock_tests(&self, ints: &[i32], tests: &mut Vec<ClockRange>) -> Result<bool, Fault> {
        for &test in &self.fixed {
            tests.push(test);
        }
        if self.varying.is_empty() { Ok(true) } else { self.varying_tests(ints, tests) }
    }

    fn varying_tests(&self, ints: &[i32], tests: &mut Vec<ClockRange>) -> Result<bool, Fault> {
        for test in &self.varying {
            let clock = test.clock.resolve(ints)?;
            match Interval::of(test.relation, test.bound.eval(ints)?) {
                Interval::ALL => {}
                within if within.is_empty() => return Ok(false),
                within => tests.push(ClockRange { clock, within }),
            }
        }
        Ok(true)
    }
}
