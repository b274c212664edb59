//! The ways out of one control state, each with the values at which it is open.

use super::dbm::Horizon;
use super::relation::Var;
use super::rewind::Leg;
use super::shape::Shape;
use super::sight::{Probe, Sight};
use crate::base::meter::Meter;
use crate::model::step::{ClockRange, Config, Cursor, Effect, StackOp, Stepper};
use crate::model::{Action, Guard, Interval};
use crate::{Model, Stop};

/// Lists the ways out of one configuration after another.
pub(crate) struct Ways<'m> {
    pub(super) stepper: Stepper<'m>,
    /// Of the configuration in hand.
    pub stay: Effect,
    cursor: Cursor,
}

/// What is known of the stack.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Window {
    /// From the top down.
    pub symbols: Vec<usize>,
    /// There are more below them.
    pub is_cut: bool,
}

/// A move that some values allow.
pub(crate) struct Way {
    pub(super) leg: Leg,
    /// It is enabled exactly where all these hold.
    tests: Vec<(Var, Interval)>,
    /// It pops more than the window shows, so it may not be enabled after all.
    pub(super) is_unsure: bool,
}

impl<'m> Ways<'m> {
    pub fn new(model: &'m Model, meter: &Meter) -> Ways<'m> {
        Ways {
            stepper: Stepper::new(model, meter),
            stay: Effect::default(),
            cursor: Cursor::default(),
        }
    }

    /// Makes `config` the one in hand.
    pub fn enter(&mut self, config: &Config) {
        self.stay.stay(&self.stepper.tables, config);
    }

    pub fn invariants(&self) -> Shape {
        let within = |test: &ClockRange| Shape::within(Var::clock(test.clock), test.within);
        Shape::all(self.stay.invariants.iter().map(within))
    }

    /// The values from which no move of `allowed` edges is possible, now or after any delay.
    pub fn stuck(
        &mut self,
        window: &Window,
        allowed: &[bool],
        meter: &mut Meter,
    ) -> Result<Shape, Stop> {
        meter.spend(self.cursor.restart(&self.stepper.tables, &self.stay.target))?;
        let mut closed = Vec::new();
        while let Some(way) = self.next(window, allowed, meter)? {
            if way.tests.is_empty() {
                return Ok(Shape::NOTHING);
            }
            closed.push(self.ahead(&way).negated());
        }
        // The parts with the fewest cases cut the most.
        closed.sort_by_key(|shape| if let Shape::Any(cases) = shape { cases.len() } else { 0 });
        Ok(Shape::all([self.invariants()].into_iter().chain(closed)))
    }

    pub(super) fn all(
        &mut self,
        window: &Window,
        allowed: &[bool],
        meter: &mut Meter,
    ) -> Result<Vec<Way>, Stop> {
        meter.spend(self.cursor.restart(&self.stepper.tables, &self.stay.target))?;
        std::iter::from_fn(|| self.next(window, allowed, meter).transpose()).collect()
    }

    /// The values, among those within the invariants, from which `way` is open now or later.
    pub(super) fn ahead(&self, way: &Way) -> Shape {
        if !self.stay.may_wait {
            return way.open();
        }
        let invariants = self.stay.invariants.iter().map(|it| (Var::clock(it.clock), it.within));
        let uppers = way.tests.iter().copied().chain(invariants).filter(|it| it.1.high().is_some());
        let not_yet_over =
            way.tests.iter().map(|&(var, within)| Shape::bound(var, Var::NOW, within.last));
        // Each value must get to its lower end before any passes its upper one.
        let in_time =
            way.tests.iter().filter(|it| it.1.first > 0).flat_map(|&(waiting, wanted)| {
                uppers.clone().map(move |(running, limit)| {
                    let both_open = limit.last & wanted.first & 1;
                    Shape::bound(running, waiting, limit.last - wanted.first + both_open)
                })
            });
        Shape::all(not_yet_over.chain(in_time))
    }

    fn next(
        &mut self,
        window: &Window,
        allowed: &[bool],
        meter: &mut Meter,
    ) -> Result<Option<Way>, Stop> {
        while self.cursor.advance(&self.stepper.tables, &self.stay.target, allowed) {
            meter.spend(64)?;
            let id = self.stepper.moves.id(self.stepper.tables.model, &self.cursor.edges);
            let leg = Leg::new(&self.stepper, &self.stay.target, id, meter)?;
            if let Some(way) = leg.and_then(|leg| self.way(leg, window)) {
                return Ok(Some(way));
            }
        }
        Ok(None)
    }

    fn way(&self, leg: Leg, window: &Window) -> Option<Way> {
        let (mut tests, mut is_unsure) = (Vec::new(), false);
        for (place, op) in self.stepper.moves.stack_ops(leg.id)?.iter().enumerate() {
            match (*op, window.symbols.get(place)) {
                (StackOp::Push(..), _) => break,
                (StackOp::Pop(symbol, age), Some(&top)) if symbol == top => {
                    tests.push((Var::age(place), age))
                }
                (StackOp::Pop(..), None) if window.is_cut => is_unsure = true,
                (StackOp::Pop(..), _) => return None,
            }
        }
        let Effect { resets, invariants, .. } = &leg.effect;
        for reset in resets {
            let own = invariants.iter().filter(|test| test.clock == reset.clock);
            if own.fold(reset.within, |all, test| all.intersect(test.within)).is_empty() {
                return None;
            }
        }
        let kept = invariants.iter().filter(|test| resets.iter().all(|it| it.clock != test.clock));
        let is_news = |test: &&ClockRange| {
            let implies = |own: &ClockRange| {
                own.clock == test.clock && own.within.intersect(test.within) == own.within
            };
            !self.stay.invariants.iter().any(implies)
        };
        let clocks = leg.tests.iter().chain(kept).filter(is_news);
        tests.extend(clocks.map(|test| (Var::clock(test.clock), test.within)));
        tests.retain(|test| test.1 != Interval::ALL);
        Some(Way { leg, tests, is_unsure })
    }
}

impl Way {
    /// The values at which it is enabled.
    pub(super) fn open(&self) -> Shape {
        Shape::all(self.tests.iter().map(|&(var, within)| Shape::within(var, within)))
    }
}

impl Sight {
    /// Watches as much of the stack as the ways out of the `relevant` states depend on.
    pub fn watch_pops(&mut self, model: &Model, relevant: &[bool]) {
        self.ages.resize(model.symbols.len(), Horizon::NONE);
        let mut pops = vec![0; model.edges.len()];
        for (edge, pops) in model.edges.iter().zip(&mut pops).filter(|it| relevant[it.0.from]) {
            for action in &edge.actions {
                if let Action::Pop(symbol, age) = *action {
                    *pops += 1;
                    let both = Horizon::of(age).max(Horizon::of_negated(age));
                    self.ages[symbol] = self.ages[symbol].max(both);
                }
            }
        }
        let most = |edges: &[usize]| edges.iter().map(|&edge| pops[edge]).max().unwrap_or(0);
        let syncs =
            model.syncs.iter().map(|sync| sync.parts.iter().map(|it| most(&it.edges)).sum());
        self.symbols = syncs.chain(pops.iter().copied()).fold(self.symbols, usize::max);
    }

    /// Keeps widening from closing a way out of the `relevant` states, or opening one: the opposite
    /// of each test that decides on them counts as a test too.
    pub fn probe_ways(&mut self, model: &Model, relevant: &[bool]) {
        let mut probe = |state: usize, guard: &Guard| {
            for test in &guard.clocks {
                let horizon = Horizon::of_negated(model.at_largest_bound(test));
                self.probes.extend(test.clock.candidates().map(|clock| Probe {
                    state,
                    clock,
                    horizon,
                }));
            }
        };
        let mut invariants = relevant.to_vec();
        for edge in model.edges.iter().filter(|edge| relevant[edge.from]) {
            probe(edge.from, &edge.guard);
            invariants[edge.to] = true;
        }
        for state in (0..invariants.len()).filter(|&state| invariants[state]) {
            probe(state, &model.states[state].invariant);
        }
    }

    /// The window of a configuration. It counts as cut only if the depth is watched beyond it.
    pub fn window(&self, config: &Config) -> Window {
        Window {
            symbols: self.top(config).collect(),
            is_cut: self.depth(config) as usize > self.symbols,
        }
    }
}
