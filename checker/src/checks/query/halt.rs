//! Looks for a timelock that ends a run while an observer is still waiting.

use super::observer::Observed;
use crate::base::meter::Meter;
use crate::model::Interval;
use crate::runs::Shown;
use crate::search::zone::{self, Goal, Goals, Question, Reached, Shape, Sight, Var, Ways};
use crate::{Model, Stop};

/// A run of the observed model, at whose end `plain` can take no step and time is bounded.
pub(super) fn search(
    plain: &Model,
    observed: &Observed,
    meter: &mut Meter,
) -> Result<Option<Shown>, Stop> {
    let (ways, goals) = (Ways::new(plain, meter), Goals::new(vec![Goal::Open]));
    let mut halt =
        Halt { observed, ways, everything: vec![true; plain.edges.len()], goals, shown: None };
    zone::ask_blurred_then_sharp(&observed.model, &mut halt, Halt::sight, meter)?;
    match halt.goals.is_decided() {
        true => Ok(halt.shown),
        false => Err(Stop::Internal("no run fits a timelock that the exact search has met".into())),
    }
}

struct Halt<'a> {
    observed: &'a Observed,
    ways: Ways<'a>,
    everything: Vec<bool>,
    goals: Goals,
    shown: Option<Shown>,
}

impl Halt<'_> {
    fn sight(&mut self, sharp: bool, _: &Meter) -> Sight {
        let mut sight = Sight::default();
        crate::model::query::Condition::Deadlock.add_to(&mut sight, &self.observed.model, sharp);
        sight
    }
}

impl Question for Halt<'_> {
    fn goals(&mut self) -> &mut Goals {
        &mut self.goals
    }

    fn look(&mut self, node: &mut dyn Reached, meter: &mut Meter) -> Result<(), Stop> {
        let mut config = node.config().clone();
        let Some(state) =
            config.states.pop().filter(|&state| self.observed.is_waiting(state as usize))
        else {
            return Ok(());
        };
        self.ways.enter(&config);
        if !self.ways.stay.has_deadline() {
            return Ok(());
        }
        let stuck = self.ways.stuck(&node.sight().window(&config), &self.everything, meter)?;
        // If clocks can end the wait, it must last until time stops.
        let is_timed = !self.observed.model.states[state as usize].invariant.clocks.is_empty();
        let ends = self.ways.stay.invariants.iter().filter(|test| test.within.high().is_some());
        let last = ends.map(|test| {
            Shape::within(
                Var::clock(test.clock),
                Interval { first: test.within.last, ..test.within },
            )
        });
        let last =
            if is_timed && self.ways.stay.may_wait { Shape::any(last) } else { Shape::EVERYTHING };
        let met = self.goals.attempt(0, &Shape::all([last, stuck]), node, meter)?;
        self.shown = met.map(|(shown, _)| shown);
        Ok(())
    }
}
