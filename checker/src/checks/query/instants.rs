//! Whether some instant of some run meets a condition, for many conditions in one exploration.

use super::condition::{Judge, Trouble};
use crate::base::meter::Meter;
use crate::model::query::Condition;
use crate::model::symmetry::Viewpoint;
use crate::runs::Shown;
use crate::search::coverage::Coverage;
use crate::search::zone::{self, Goal, Goals, Method, Question, Reached, Shape, Sight};
use crate::{Fault, Model, Stop};

pub(super) enum Found {
    Never,
    Met(Shown),
    /// Some run gets to where the condition has no value.
    Fault(Fault),
}

/// Tells `found` of each condition, by its index, as soon as that is decided. With `for_faults`,
/// one more index stands for a fault in any step.
pub(super) fn search(
    model: &Model,
    (conditions, for_faults): (&[Condition], bool),
    found: &mut dyn FnMut(usize, Found, &mut Meter),
    meter: &mut Meter,
) -> Result<(), Stop> {
    let (judge, goals) = (
        Judge::new(model, meter),
        Goals::new(vec![Goal::Open; conditions.len() + usize::from(for_faults)]),
    );
    let told = vec![false; conditions.len() + usize::from(for_faults)];
    let mut instants = Instants { model, conditions, judge, goals, told, found };
    zone::ask_blurred_then_sharp(model, &mut instants, Instants::sight, meter)?;
    match instants.goals.is_decided() {
        true => Ok(()),
        false => Err(Stop::Internal("no run fits what the exact search has met".into())),
    }
}

/// As `search`, for one condition.
pub(super) fn search_one(
    model: &Model,
    condition: Condition,
    meter: &mut Meter,
) -> Result<Found, Stop> {
    let mut result = Found::Never;
    search(model, (&[condition], false), &mut |_, found, _| result = found, meter)?;
    Ok(result)
}

struct Instants<'a> {
    model: &'a Model,
    conditions: &'a [Condition],
    judge: Judge<'a>,
    goals: Goals,
    told: Vec<bool>,
    found: &'a mut dyn FnMut(usize, Found, &mut Meter),
}

impl Instants<'_> {
    fn sight(&mut self, sharp: bool, _: &Meter) -> Sight {
        let mut sight = Sight::default();
        for (goal, condition) in self.conditions.iter().enumerate() {
            if self.goals.get(goal) == Goal::Open {
                condition.add_to(&mut sight, self.model, sharp);
            }
            if !condition.has(&|part| *part == Condition::Deadlock) {
                self.goals.trust(goal);
            }
        }
        sight
    }

    fn tell(&mut self, goal: usize, found: Found, meter: &mut Meter) {
        if !std::mem::replace(&mut self.told[goal], true) {
            (self.found)(goal, found, meter);
        }
    }
}

impl Question for Instants<'_> {
    fn goals(&mut self) -> &mut Goals {
        &mut self.goals
    }

    fn viewpoint(&mut self) -> Viewpoint {
        let open = (0..).zip(self.conditions).filter(|it| self.goals.get(it.0) == Goal::Open);
        Viewpoint::Conditions(open.map(|it| it.1.clone()).collect())
    }

    fn look(&mut self, node: &mut dyn Reached, meter: &mut Meter) -> Result<(), Stop> {
        for (goal, condition) in self.conditions.iter().enumerate() {
            if !self.goals.wants(goal, node.method()) {
                continue;
            }
            let (shape, fault) =
                match self.judge.shape(condition, (node.config(), node.sight()), meter) {
                    Ok(shape) => (shape, None),
                    Err(Trouble::Fault(fault)) => (Shape::EVERYTHING, Some(fault)),
                    Err(Trouble::Stopped(stop)) => return Err(stop),
                };
            if let Some((shown, _)) = self.goals.attempt(goal, &shape, node, meter)? {
                self.tell(goal, fault.map_or(Found::Met(shown), Found::Fault), meter);
            }
        }
        Ok(())
    }

    fn faulted(&mut self, coverage: &Coverage, method: Method, meter: &mut Meter) {
        let goal = self.conditions.len();
        if goal == self.told.len() || self.goals.get(goal) != Goal::Open {
            return;
        }
        self.goals.doubt(goal, method);
        if let Some(run) = coverage.first_fault() {
            self.goals.settle(goal, Goal::Met);
            let shown = run.cloned().map_or(Shown::TooLong, |(run, wait)| Shown::Run(run, wait));
            self.tell(goal, Found::Met(shown), meter);
        }
    }

    fn exhausted(&mut self, _: Method, meter: &mut Meter) {
        for goal in 0..self.told.len() {
            if self.goals.get(goal) == Goal::Never {
                self.tell(goal, Found::Never, meter);
            }
        }
    }
}
