//! What a fixed list of moves needs of the clocks and ages that it starts with.

use super::relation::Relation;
use crate::Stop;
use crate::base::meter::Meter;
use crate::model::step::{Blocked, ClockRange, Config, Effect, MoveId, StackOp, Stepper};

/// One move from a known configuration.
pub(crate) struct Leg {
    pub id: MoveId,
    pub tests: Vec<ClockRange>,
    pub effect: Effect,
}

impl Leg {
    /// `None` if its actions or the invariants rule it out. Its integer tests are not looked at.
    pub fn new(
        stepper: &Stepper,
        source: &Config,
        id: MoveId,
        meter: &mut Meter,
    ) -> Result<Option<Leg>, Stop> {
        let (tables, edges) = (&stepper.tables, stepper.moves.edges(id));
        let mut leg = Leg { id, tests: Vec::new(), effect: Effect::default() };
        if tables.clock_tests(edges, &source.ints, &mut leg.tests) != Ok(true) {
            return Ok(None);
        }
        match leg.effect.fire(tables, source, edges, meter) {
            Ok(()) => Ok(Some(leg)),
            Err(Blocked::Stopped(stop)) => Err(stop),
            Err(_) => Ok(None),
        }
    }

    /// The legs of `moves`, one after the other.
    pub fn all(
        stepper: &Stepper,
        start: &Config,
        moves: &[MoveId],
        meter: &mut Meter,
    ) -> Result<Option<Vec<Leg>>, Stop> {
        let mut legs: Vec<Leg> = Vec::new();
        for &id in moves {
            let source = legs.last().map_or(start, |leg| &leg.effect.target);
            let Some(leg) = Leg::new(stepper, source, id, meter)? else { return Ok(None) };
            legs.push(leg);
        }
        Ok(Some(legs))
    }

    /// The values from which it, and a wait after it, lead to `after`.
    pub fn before(&self, stepper: &Stepper, after: Relation) -> Option<Relation> {
        let undo = |all: Relation, op: &StackOp| match *op {
            StackOp::Push(_, age) => all.before_push(age),
            StackOp::Pop(_, age) => all.before_pop(age),
        };
        let arrived = after.before_stay(&self.effect, true)?;
        let ops = stepper.moves.stack_ops(self.id)?;
        ops.iter().rev().try_fold(arrived, undo)?.before_move(&self.tests, &self.effect.resets)
    }
}

/// The values from which `legs`, the first of them at once, lead to `after`.
pub(super) fn rewind(
    stepper: &Stepper,
    legs: &[Leg],
    mut after: Relation,
    meter: &mut Meter,
) -> Result<Option<Relation>, Stop> {
    for leg in legs.iter().rev() {
        meter.spend(8 * after.work())?;
        let Some(before) = leg.before(stepper, after) else { return Ok(None) };
        after = before;
    }
    Ok(Some(after))
}
