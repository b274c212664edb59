//! What can happen next in one configuration: each possible step with its delays, and for each
//! other rule out of the current states, why not.
//!
//! This file lists the sets of edges that might fire together, and `attempt` judges one.

mod attempt;
mod obstacle;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

pub use obstacle::{Blocked, Gauge, Need, Obstacle};

use super::window::Window;
use super::{Rational, Replay, Step};
use crate::base::meter::Meter;
use crate::model::{Interval, Model, Sync};
use crate::{Budget, Event};
use attempt::Attempts;

/// The most ways to fire one `sync` that are tried: a wide one has exponentially many.
const MAX_WAYS: usize = 1000;

/// The future of one configuration, as far as its next step.
#[derive(Clone, Debug)]
pub struct Prospects {
    /// The delays that the current states allow.
    pub delays: Window,
    /// The current states that allow no longer a delay.
    pub stoppers: Vec<usize>,
    /// The steps that can be taken, now or after a delay.
    pub possible: Vec<Possible>,
    /// The edges out of the current states that are in none of them, ascending.
    pub blocked: Vec<Blocked>,
    /// If not, some `sync` has too many ways to fire, and both lists may lack its edges.
    pub complete: bool,
}

/// A step that can be taken.
#[derive(Clone, Debug)]
pub struct Possible {
    /// Indices into [`Model::edges`]; several only in a `sync`.
    pub edges: Vec<usize>,
    /// After any of these delays, and no other.
    pub delays: Window,
    /// Each clock that it resets, with the values that the invariants leave it.
    pub resets: Vec<(usize, Window)>,
    /// The ages that each symbol that it pushes may have, in order.
    pub pushed: Vec<Window>,
}

impl Possible {
    /// The step after `delay`, which is one of its `delays`, with the simplest values.
    pub fn after(&self, delay: Rational) -> Step {
        let resets = self.resets.iter().map(|(clock, values)| (*clock, values.clone().simplest()));
        let pushed = self.pushed.iter().cloned().map(Window::simplest).collect();
        Step { delay, edges: self.edges.clone(), resets: resets.collect(), pushed }
    }
}

/// What can happen next at `at`, which is a configuration of `model`.
pub fn prospects(model: &Model, at: &Replay) -> Prospects {
    let (delays, stoppers) = stay(model, at);
    let mut quiet = |_: Event| {};
    let meter = Meter::new(&Budget::default(), &mut quiet);
    let mut survey = Survey {
        model,
        at,
        attempts: Attempts::new(model, at, delays.clone(), meter),
        possible: Vec::new(),
        obstacles: BTreeMap::new(),
        untried: Vec::new(),
    };
    let edges = 0..model.edges.len();
    let offered: Vec<usize> = edges.filter(|&edge| survey.is_offered(edge)).collect();
    for edge in offered {
        match survey.attempts.tests(edge) {
            Err(obstacle) => survey.block(&[edge], edge, obstacle),
            Ok(()) if !model.edges[edge].synced => survey.attempt(vec![edge]),
            Ok(()) => {}
        }
    }
    model.syncs.iter().for_each(|sync| survey.attempt_sync(sync));

    let Survey { possible, mut obstacles, untried, .. } = survey;
    for edge in possible.iter().flat_map(|step| &step.edges).chain(&untried) {
        obstacles.remove(edge);
    }
    let (blocked, complete) = (obstacles.into_values().collect(), untried.is_empty());
    Prospects { delays, stoppers, possible, blocked, complete }
}

/// How long the processes may stay where they are, and the states that end it.
fn stay(model: &Model, at: &Replay) -> (Window, Vec<usize>) {
    let of_state = |&state: &usize| {
        let longest = if at.is_frozen_by(state) { Interval::point(0) } else { Interval::ALL };
        let state = &model.states[state];
        let mut delays = Window::new(longest, &Rational::ZERO);
        // The invariant holds, so none of its tests has a fault.
        let tests = state.invariant.clocks.iter().flat_map(|it| attempt::resolve(it, at.ints()));
        tests.for_each(|(clock, within)| delays.narrow(Window::new(within, &at.clock(clock))));
        delays
    };
    let each: Vec<Window> = at.states().iter().map(of_state).collect();
    let mut all = Window::new(Interval::ALL, &Rational::ZERO);
    each.iter().for_each(|delays| all.narrow(delays.clone()));
    let states = at.states().iter().zip(&each);
    let stoppers = states.filter(|(_, own)| own.high.is_some() && own.high == all.high);
    let stoppers = stoppers.map(|(&state, _)| state).collect();
    (all, stoppers)
}

struct Survey<'a> {
    model: &'a Model,
    at: &'a Replay<'a>,
    attempts: Attempts<'a>,
    possible: Vec<Possible>,
    /// For each edge, what stopped the step with it that came closest to firing.
    obstacles: BTreeMap<usize, Blocked>,
    /// The edges of the syncs that were not tried in every way.
    untried: Vec<usize>,
}

impl Survey<'_> {
    fn is_offered(&self, edge: usize) -> bool {
        let edge = &self.model.edges[edge];
        self.at.states()[edge.process] == edge.from
    }

    fn attempt(&mut self, edges: Vec<usize>) {
        match self.attempts.step(&edges) {
            Ok(step) => self.possible.push(step),
            Err((culprit, obstacle)) => self.block(&edges, culprit, obstacle),
        }
    }

    fn attempt_sync(&mut self, sync: &Sync) {
        let (mut choices, mut absent) = (Vec::new(), None);
        for part in &sync.parts {
            let ready = |&edge: &usize| self.is_offered(edge) && self.attempts.tests(edge).is_ok();
            let edges: Vec<usize> = part.edges.iter().copied().filter(ready).collect();
            if !edges.is_empty() {
                choices.push(edges);
            } else if !part.weak {
                absent = absent.or(Some(part));
            }
        }
        if let Some(part) = absent {
            let obstacle =
                Obstacle::Partner { process: part.process, edge: part.edges.first().copied() };
            for edge in choices.concat() {
                self.block(&[edge], edge, obstacle.clone());
            }
        } else if !choices.is_empty() {
            let ways = choices.iter().fold(1, |ways, edges| edges.len().saturating_mul(ways));
            for mut way in 0..ways.min(MAX_WAYS) {
                let pick = |edges: &Vec<usize>| {
                    let edge = edges[way % edges.len()];
                    way /= edges.len();
                    edge
                };
                self.attempt(choices.iter().map(pick).collect());
            }
            if ways > MAX_WAYS {
                self.untried.extend(choices.concat());
            }
        }
    }

    fn block(&mut self, edges: &[usize], culprit: usize, obstacle: Obstacle) {
        let lacks_partner = |obstacle: &Obstacle| matches!(obstacle, Obstacle::Partner { .. });
        for &edge in edges {
            let old = self.obstacles.get(&edge);
            if old.is_none_or(|old| lacks_partner(&old.obstacle) && !lacks_partner(&obstacle)) {
                self.obstacles.insert(edge, Blocked { edge, culprit, obstacle: obstacle.clone() });
            }
        }
    }
}
