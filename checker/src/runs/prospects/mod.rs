//! What can happen next in one configuration: each possible step with its delays, and for each
//! other rule out of the current states, why not.
//!
//! This file lists the sets of edges that might fire together, and `attempt` judges one.

mod attempt;
mod obstacle;
#[cfg(test)]
pub(crate) mod tests;

use std::collections::BTreeMap;

pub use obstacle::{Blocked, Gauge, Need, Obstacle};

use super::window::Window;
use super::{Rational, Replay, Step};
use crate::base::meter::Meter;
use crate::model::step::Tables;
use crate::model::{Interval, Model, Sync};
use crate::{Budget, Event};
use attempt::Attempts;

/// The most ways to fire one `sync` that are tried: a wide one has exponentially many.
const MAX_WAYS: usize = 1000;

/// Past so many possible steps, each rule gets only one try that succeeds, and past twice as many
/// none: each try takes time in proportion to the network.
const MANY_POSSIBLE: usize = 1000;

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
    /// If not, there are too many ways to fire, and both lists lack the edges that were not tried.
    pub complete: bool,
}

/// A step that can be taken.
#[derive(Clone, Debug)]
pub struct Possible {
    /// Indices into [`Model::edges`]; several only in a `sync`.
    pub edges: Vec<usize>,
    /// After any of these delays, and no other.
    pub delays: Window,
    /// Each integer that it changes, with its new value.
    pub ints: Vec<(usize, i32)>,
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
    Surveyor::new(model).all(at)
}

/// Looks ahead from any number of configurations of one model.
pub(crate) struct Surveyor<'m> {
    tables: Tables<'m>,
    /// For each state, the edges that leave it.
    leaving: Vec<Vec<usize>>,
    /// For each edge, the syncs that it is in.
    syncs: Vec<Vec<usize>>,
}

/// Something that may yield a step.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Candidate {
    Edge(usize),
    Sync(usize),
}

impl<'m> Surveyor<'m> {
    pub fn new(model: &'m Model) -> Surveyor<'m> {
        let mut leaving = vec![Vec::new(); model.states.len()];
        model.edges.iter().enumerate().for_each(|(id, edge)| leaving[edge.from].push(id));
        let mut syncs = vec![Vec::new(); model.edges.len()];
        for (id, sync) in model.syncs.iter().enumerate() {
            sync.parts.iter().flat_map(|part| &part.edges).for_each(|&edge| syncs[edge].push(id));
        }
        Surveyor { tables: Tables::new(model), leaving, syncs }
    }

    /// How many syncs `edge` is in.
    pub fn sync_count(&self, edge: usize) -> usize {
        self.syncs[edge].len()
    }

    pub fn all(&self, at: &Replay) -> Prospects {
        let model = self.tables.model;
        let (delays, stoppers) = stay(model, at);
        self.survey(at, delays.clone(), |mut survey| {
            for edge in self.offered(at) {
                match survey.attempts.tests(edge) {
                    Err(obstacle) => survey.block(&[edge], edge, obstacle),
                    Ok(()) if !model.edges[edge].synced || !self.syncs[edge].is_empty() => {}
                    Ok(()) => survey.block(&[edge], edge, Obstacle::Alone),
                }
            }
            for candidate in self.candidates(at) {
                match candidate {
                    Candidate::Edge(edge) if survey.obstacles.contains_key(&edge) => {}
                    Candidate::Edge(edge) => survey.attempt_all(&[vec![edge]]),
                    Candidate::Sync(sync) => match survey.choices(&model.syncs[sync]) {
                        (choices, None) => survey.attempt_all(&choices),
                        (choices, Some(obstacle)) => (choices.concat().into_iter())
                            .for_each(|edge| survey.block(&[edge], edge, obstacle.clone())),
                    },
                }
            }
            let Survey { possible, mut obstacles, untried, .. } = survey;
            for edge in possible.iter().flat_map(|step| &step.edges).chain(&untried) {
                obstacles.remove(edge);
            }
            let (blocked, complete) = (obstacles.into_values().collect(), untried.is_empty());
            Prospects { delays, stoppers, possible, blocked, complete }
        })
    }

    /// One of the possible steps, at random. It tries no more of them than it must.
    pub fn any(&self, at: &Replay, random: &mut fastrand::Rng) -> Option<Possible> {
        let model = self.tables.model;
        // `usize` would give other numbers on other machines.
        let mut below = |end: usize| random.u64(..end as u64) as usize;
        self.survey(at, stay(model, at).0, |mut survey| {
            let mut candidates = self.candidates(at);
            while !candidates.is_empty() {
                let choices = match candidates.swap_remove(below(candidates.len())) {
                    Candidate::Edge(edge) => vec![vec![edge]],
                    Candidate::Sync(sync) => match survey.choices(&model.syncs[sync]) {
                        (choices, None) if !choices.is_empty() => choices,
                        _ => continue,
                    },
                };
                let first: Vec<usize> = choices.iter().map(|edges| below(edges.len())).collect();
                let mut steps = ways(&choices, &first).map(|edges| survey.attempts.step(&edges));
                if let Some(step) = steps.find_map(Result::ok) {
                    return Some(step);
                }
            }
            None
        })
    }

    /// When `edges` can fire together, if a sync joins them and they leave current states.
    pub fn one(&self, at: &Replay, edges: &[usize]) -> Result<Possible, Blocked> {
        let delays = stay(self.tables.model, at).0;
        let step = self.survey(at, delays, |mut survey| survey.attempts.step(edges));
        step.map_err(|(culprit, obstacle)| Blocked { edge: culprit, culprit, obstacle })
    }

    fn survey<T>(&self, at: &Replay, delays: Window, look: impl FnOnce(Survey) -> T) -> T {
        let mut quiet = |_: Event| {};
        let meter = Meter::new(&Budget::default(), &mut quiet);
        look(Survey {
            model: self.tables.model,
            at,
            attempts: Attempts::new(&self.tables, at, delays, meter),
            possible: Vec::new(),
            obstacles: BTreeMap::new(),
            untried: Vec::new(),
        })
    }

    fn offered(&self, at: &Replay) -> impl Iterator<Item = usize> {
        at.states().iter().flat_map(|&state| &self.leaving[state]).copied()
    }

    /// In the order of the model.
    fn candidates(&self, at: &Replay) -> Vec<Candidate> {
        let mut all = Vec::new();
        for edge in self.offered(at) {
            all.extend((!self.tables.model.edges[edge].synced).then_some(Candidate::Edge(edge)));
            all.extend(self.syncs[edge].iter().copied().map(Candidate::Sync));
        }
        all.sort_unstable();
        all.dedup();
        all
    }
}

/// How long the processes may stay where they are, and the states that end it.
pub(crate) fn stay(model: &Model, at: &Replay) -> (Window, Vec<usize>) {
    let mut is_frozen = vec![false; at.states().len()];
    at.freezers().for_each(|state| is_frozen[model.states[state].process] = true);
    let of_state = |(&state, is_frozen): (&usize, bool)| {
        let longest = if is_frozen { Interval::point(0) } else { Interval::ALL };
        let state = &model.states[state];
        let mut delays = Window::new(longest, &Rational::ZERO);
        // The invariant holds, so none of its tests has a fault.
        let tests = state.invariant.clocks.iter().flat_map(|it| attempt::resolve(it, at.ints()));
        tests.for_each(|(clock, within)| delays.narrow(Window::new(within, &at.clock(clock))));
        delays
    };
    let each: Vec<Window> = at.states().iter().zip(is_frozen).map(of_state).collect();
    let mut all = Window::new(Interval::ALL, &Rational::ZERO);
    each.iter().for_each(|delays| all.narrow(delays.clone()));
    let states = at.states().iter().zip(&each);
    let stoppers = states.filter(|(_, own)| own.high.is_some() && own.high == all.high);
    let stoppers = stoppers.map(|(&state, _)| state).collect();
    (all, stoppers)
}

fn way_count(choices: &[Vec<usize>]) -> usize {
    choices.iter().fold(1, |ways, edges| edges.len().saturating_mul(ways))
}

/// At most [`MAX_WAYS`] ways to pick one edge of each list, from those at `first` on.
fn ways(choices: &[Vec<usize>], first: &[usize]) -> impl Iterator<Item = Vec<usize>> {
    (0..way_count(choices).min(MAX_WAYS)).map(move |mut way| {
        let pick = |(edges, first): (&Vec<usize>, &usize)| {
            let edge = edges[(first + way) % edges.len()];
            way /= edges.len();
            edge
        };
        choices.iter().zip(first).map(pick).collect()
    })
}

struct Survey<'a> {
    model: &'a Model,
    at: &'a Replay<'a>,
    attempts: Attempts<'a>,
    possible: Vec<Possible>,
    /// For each edge, what stopped the step with it that came closest to firing.
    obstacles: BTreeMap<usize, Blocked>,
    /// The edges that were not tried in every way.
    untried: Vec<usize>,
}

impl Survey<'_> {
    fn is_offered(&self, edge: usize) -> bool {
        let edge = &self.model.edges[edge];
        self.at.states()[edge.process] == edge.from
    }

    /// The edges that each part has ready, and the first part that is needed and has none.
    fn choices(&self, sync: &Sync) -> (Vec<Vec<usize>>, Option<Obstacle>) {
        let (mut choices, mut absent) = (Vec::new(), None);
        for part in &sync.parts {
            let offered = || part.edges.iter().copied().filter(|&edge| self.is_offered(edge));
            let edges: Vec<usize> =
                offered().filter(|&it| self.attempts.tests(it).is_ok()).collect();
            if !edges.is_empty() {
                choices.push(edges);
            } else if !part.weak && absent.is_none() {
                let edge = offered().next().or(part.edges.first().copied());
                absent = Some(Obstacle::Partner { process: part.process, edge });
            }
        }
        (choices, absent)
    }

    fn attempt_all(&mut self, choices: &[Vec<usize>]) {
        let Some(first) = choices.first() else { return };
        let rule = |edge: usize| (self.model.edges[edge].process, self.model.edges[edge].rule);
        let is_copy = self.possible.last().is_some_and(|it| rule(it.edges[0]) == rule(first[0]));
        let is_full = self.possible.len() >= MANY_POSSIBLE * if is_copy { 1 } else { 2 };
        if is_full || way_count(choices) > MAX_WAYS {
            self.untried.extend(choices.concat());
        }
        if is_full {
            return;
        }
        for edges in ways(choices, &vec![0; choices.len()]) {
            match self.attempts.step(&edges) {
                Ok(step) => self.possible.push(step),
                Err((culprit, obstacle)) => self.block(&edges, culprit, obstacle),
            }
        }
    }

    fn block(&mut self, edges: &[usize], culprit: usize, obstacle: Obstacle) {
        let closeness = |obstacle: &Obstacle| match *obstacle {
            Obstacle::Partner { edge, .. } => u8::from(edge.is_some_and(|it| self.is_offered(it))),
            _ => 2,
        };
        let is_closer = |&&edge: &&usize| {
            let old = self.obstacles.get(&edge);
            old.is_none_or(|old| closeness(&old.obstacle) < closeness(&obstacle))
        };
        for edge in edges.iter().filter(is_closer).copied().collect::<Vec<_>>() {
            self.obstacles.insert(edge, Blocked { edge, culprit, obstacle: obstacle.clone() });
        }
    }
}
