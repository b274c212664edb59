//! How a check asks whether some configuration can be reached.

use super::bound::Bound;
use super::exploration::{Exploration, Method, Spot, Turn};
use super::relation::Relation;
use super::sight::Sight;
use crate::base::meter::Meter;
use crate::model::step::{Config, Stepper};
use crate::runs::{Way, try_run};
use crate::search::coverage::Coverage;
use crate::{MAX_STEPS, Stop};

/// Some goals, and a test of which of them a node meets.
pub(crate) trait Question {
    fn goals(&mut self) -> &mut Goals;

    /// Called with each node, until no goal is open.
    fn look(&mut self, node: &mut dyn Reached, meter: &mut Meter) -> Result<(), Stop>;

    /// Called when the goals that are still open have become fewer.
    fn settled(&mut self, _meter: &mut Meter) {}
}

/// A node that is under no call and in no move. Such nodes hold every reachable configuration.
pub(crate) trait Reached {
    fn method(&self) -> Method;
    fn stepper(&mut self) -> &Stepper<'_>;
    fn sight(&self) -> &Sight;
    fn config(&self) -> &Config;

    /// Its values, with those that widening has added.
    fn zone(&mut self) -> Relation;

    /// A replayed run that ends in its control state with a value of `finish`, if one is found.
    /// With `trusted`, the sight is sharp enough to tell `finish` from all else. The exact search
    /// then has a proof even if its run is too long to write out.
    fn prove(
        &mut self,
        finish: &Relation,
        trusted: bool,
        meter: &mut Meter,
    ) -> Result<Option<Way>, Stop>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Open,
    Met,
    Never,
}

pub(crate) struct Goals {
    states: Vec<Goal>,
    /// For each goal and method, how many nodes have seemed to meet it.
    doubts: Vec<[usize; 3]>,
    open: usize,
}

impl Goals {
    pub fn new(states: Vec<Goal>) -> Goals {
        let open = states.iter().filter(|&&state| state == Goal::Open).count();
        Goals { doubts: vec![[0; 3]; states.len()], states, open }
    }

    pub fn get(&self, goal: usize) -> Goal {
        self.states[goal]
    }

    pub fn any_open(&self) -> bool {
        self.open > 0
    }

    /// Whether anything can be learnt from a node of `method` that meets the goal.
    pub fn wants(&self, goal: usize, method: Method) -> bool {
        self.states[goal] == Goal::Open
            && (method != Method::Hull || self.doubts[goal][method as usize] == 0)
    }

    /// Notes that a node seems to meet the goal. Returns whether to look for its run: failures come
    /// in crowds, so ever fewer are tried.
    pub fn doubt(&mut self, goal: usize, method: Method) -> bool {
        let doubts = &mut self.doubts[goal][method as usize];
        *doubts += 1;
        method != Method::Hull && doubts.is_power_of_two()
    }

    pub fn settle(&mut self, goal: usize, state: Goal) {
        self.open -= usize::from(std::mem::replace(&mut self.states[goal], state) == Goal::Open);
    }

    /// Forgets all doubts, for a search with another sight.
    pub fn start_again(&mut self) {
        self.doubts.fill([0; 3]);
    }

    fn exhaust(&mut self, method: Method) {
        for goal in 0..self.states.len() {
            if self.states[goal] == Goal::Open && self.doubts[goal][method as usize] == 0 {
                self.settle(goal, Goal::Never);
            }
        }
    }
}

/// Explores until no goal is open, or the exact search is exhausted.
pub(super) fn pursue<T: Bound>(
    exploration: &mut Exploration<T>,
    question: &mut dyn Question,
    coverage: &mut Coverage,
    meter: &mut Meter,
) -> Result<(), Stop> {
    while question.goals().any_open()
        && let Some(turn) = exploration.turn(coverage, meter)?
    {
        match turn {
            Turn::Node(spot) if spot.is_top && !spot.is_pending => {
                question.look(&mut Node { exploration, spot }, meter)?
            }
            Turn::Exhausted(method) => {
                question.goals().exhaust(method);
                question.settled(meter);
            }
            _ => {}
        }
    }
    Ok(())
}

struct Node<'a, 'm, T> {
    exploration: &'a mut Exploration<'m, T>,
    spot: Spot,
}

impl<T: Bound> Reached for Node<'_, '_, T> {
    fn method(&self) -> Method {
        self.spot.method
    }

    fn stepper(&mut self) -> &Stepper<'_> {
        &self.exploration.shared.graph.stepper
    }

    fn sight(&self) -> &Sight {
        &self.exploration.scope.sight
    }

    fn config(&self) -> &Config {
        &self.exploration.shared.graph.config
    }

    fn zone(&mut self) -> Relation {
        _ = self.exploration.load(self.spot);
        self.exploration.shared.graph.confine();
        self.exploration.shared.graph.zone()
    }

    fn prove(
        &mut self,
        finish: &Relation,
        trusted: bool,
        meter: &mut Meter,
    ) -> Result<Option<Way>, Stop> {
        let trail = self.exploration.trail(self.spot, |_, _| Ok(Some(finish.clone())), meter)?;
        // Finding the moves has gone through other nodes.
        self.exploration.load(self.spot)?;
        let (Some(trail), shared) = (trail, &self.exploration.shared) else { return Ok(None) };
        if shared.trails.length(trail) > MAX_STEPS {
            return Ok(trusted.then_some(Way::TooLong));
        }
        try_run(trail, &finish.finish(), &shared.trails, &shared.graph.stepper, meter)
    }
}
