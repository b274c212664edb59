//! The integers that a cycle adds to. If nothing else in the cycle depends on them, apart from
//! integer tests, then every round does the same for as long as those tests hold.

use crate::Stop;
use crate::base::meter::Meter;
use crate::model::step::{Config, Stepper};
use crate::model::{Action, BinaryOp, Edge, Expr, Guard, Model, Place, Values};
use crate::search::zone::rewind::Leg;

pub(super) struct Counters<'a> {
    model: &'a Model,
    start: &'a Config,
    /// Each integer that changes, and what a round adds to it.
    steps: Vec<(usize, i64)>,
    /// The cycle's tests that read one, each with the configuration of the first round.
    needed: Vec<(&'a Expr, &'a Config)>,
    /// Those of the other edges out of the first states.
    nearby: Vec<&'a Expr>,
}

impl<'a> Counters<'a> {
    /// `None` if later rounds may differ from `legs`, the first one from `start`.
    pub fn of(
        stepper: &'a Stepper,
        start: &'a Config,
        legs: &'a [Leg],
        meter: &mut Meter,
    ) -> Result<Option<Counters<'a>>, Stop> {
        let model = stepper.tables.model;
        let end = legs.last().map_or(start, |leg| &leg.effect.target);
        let steps = start.ints.iter().zip(&end.ints).map(|(&a, &b)| i64::from(b) - i64::from(a));
        let steps = steps.enumerate().filter(|step| step.1 != 0).collect();
        let mut this = Counters { model, start, steps, needed: Vec::new(), nearby: Vec::new() };
        if this.steps.is_empty() {
            return Ok(Some(this));
        }
        meter.spend(8 * (model.edges.len() + legs.len() * start.states.len()))?;
        let mut source = start;
        for leg in legs {
            let target = &leg.effect.target;
            let mut edges = stepper.moves.edges(leg.id).iter().map(|&e| &model.edges[e as usize]);
            let mut states = target.states.iter().map(|&state| &model.states[state as usize]);
            if !edges.all(|edge| this.only_adds(edge) && this.need(&edge.guard, source))
                || !states.all(|state| this.need(&state.invariant, target))
            {
                return Ok(None);
            }
            source = target;
        }
        // Who joins a sync must not change either, nor where time may pass.
        let weak = model.syncs.iter().flat_map(|sync| &sync.parts).filter(|part| part.weak);
        let tests = weak.flat_map(|part| &part.edges).flat_map(|&e| &model.edges[e].guard.ints);
        let urgent = model.urgencies.iter().flat_map(|it| it.all()).flat_map(|it| &it.tests);
        if tests.chain(urgent).any(|test| this.reads(test)) {
            return Ok(None);
        }
        let leaving = model.edges.iter().filter(|e| start.states[e.process] as usize == e.from);
        this.nearby = leaving.flat_map(|e| &e.guard.ints).filter(|test| this.reads(test)).collect();
        Ok(Some(this))
    }

    /// How many rounds surely pass the tests; `None` if there is no counter. It stops short of a
    /// value that lets another edge fire, unless such values lie close together.
    pub fn most_rounds(&self, meter: &mut Meter) -> Result<Option<u64>, Stop> {
        let room = |&(int, step): &(usize, i64)| {
            let Values { min, max } = self.model.domain(int);
            (if step > 0 { max } else { min } - i64::from(self.start.ints[int])) / step
        };
        let Some(room) = self.steps.iter().map(room).min() else { return Ok(None) };
        meter.spend(2048 * (self.needed.len() + self.nearby.len()))?;
        let passes = |rounds| {
            self.needed.iter().all(|(test, at)| self.outcome(test, at, rounds) == Some(true))
        };
        let is_quiet = |rounds| {
            self.nearby.iter().all(|test| self.outcome(test, self.start, rounds).is_some())
        };
        let most = last_that(room, passes);
        let quiet = last_that(most, is_quiet) as u64;
        Ok(Some(if quiet < super::FEWEST_ROUNDS { most as u64 } else { quiet }))
    }

    /// The configuration after so many rounds.
    pub fn after(&self, rounds: u64) -> Config {
        let mut config = self.start.clone();
        for &(int, step) in &self.steps {
            config.ints[int] = (i64::from(config.ints[int]) + rounds as i64 * step) as i32;
        }
        config
    }

    /// What `test` gives in each of the first `rounds` rounds, if that is surely the same.
    fn outcome(&self, test: &Expr, first: &Config, rounds: i64) -> Option<bool> {
        let of = |int: usize| {
            let step = self.steps.iter().find(|step| step.0 == int).map_or(0, |step| step.1);
            let value = i64::from(first.ints[int]);
            Values::exactly(value).hull(Values::exactly(value + (rounds - 1) * step))
        };
        test.sure_values(&of).filter(|it| it.may_hold() != it.may_fail()).map(Values::may_hold)
    }

    /// Notes the integer tests. False if a clock test reads a counter.
    fn need(&mut self, guard: &'a Guard, at: &'a Config) -> bool {
        let tests: Vec<_> = guard.ints.iter().filter(|test| self.reads(test)).collect();
        self.needed.extend(tests.into_iter().map(|test| (test, at)));
        !guard.clocks.iter().any(|test| self.reads(&test.bound) || self.indexes(&test.clock))
    }

    /// Whether its actions touch a counter only to add something else to it.
    fn only_adds(&self, edge: &Edge) -> bool {
        let mut fine = true;
        Action::walk(&edge.actions, &mut |action, _| {
            fine &= match action {
                Action::Assign(place, value) if self.names(place) => {
                    let is_it = |operand: &Expr| matches!(operand, Expr::Int(it) if it == place);
                    let added = match value {
                        Expr::Binary(BinaryOp::Add | BinaryOp::Subtract, a, b) if is_it(a) => {
                            Some(b)
                        }
                        Expr::Binary(BinaryOp::Add, a, b) if is_it(b) => Some(a),
                        _ => None,
                    };
                    !self.indexes(place) && added.is_some_and(|added| !self.reads(added))
                }
                _ => {
                    let (place, value) = action.operands();
                    !place.is_some_and(|p| self.indexes(p)) && !value.is_some_and(|v| self.reads(v))
                }
            };
        });
        fine
    }

    fn names(&self, place: &Place) -> bool {
        self.steps.iter().any(|(int, _)| place.candidates().contains(int))
    }

    fn indexes(&self, place: &Place) -> bool {
        matches!(place, Place::Element(_, index) if self.reads(index))
    }

    fn reads(&self, expr: &Expr) -> bool {
        let mut reads = false;
        expr.walk(&mut |part| reads |= matches!(part, Expr::Int(place) if self.names(place)));
        reads
    }
}

/// A number up to `most` that `holds` of, or 0: the last one, if `holds` turns false only once.
fn last_that(most: i64, holds: impl Fn(i64) -> bool) -> i64 {
    let (mut low, mut high) = (0, most);
    while low < high {
        let middle = (low + high + 1) / 2;
        if holds(middle) { low = middle } else { high = middle - 1 }
    }
    low
}
