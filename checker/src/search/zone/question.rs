//! How a check asks whether some configuration can be reached.

use super::bound::Bound;
use super::exploration::{ByMethod, Exploration, Method, Spot, Turn};
use super::relation::Relation;
use super::shape::Shape;
use super::sight::Sight;
use super::sweep::simulated;
use crate::base::meter::Meter;
use crate::model::step::{Config, ControlId};
use crate::model::symmetry::Viewpoint;
use crate::runs::{Shown, try_run};
use crate::search::coverage::Coverage;
use crate::{MAX_STEPS, Stop};

/// The pieces of a shape that a run is looked for to, in one node.
const PIECES_TRIED: usize = 4;

/// Some goals, and a test of which of them a node meets.
pub(crate) trait Question {
    fn goals(&mut self) -> &mut Goals;

    /// What its goals and runs can tell apart.
    fn viewpoint(&mut self) -> Viewpoint {
        Viewpoint::Instances
    }

    /// Called with each node, until no goal is open.
    fn look(&mut self, node: &mut dyn Reached, meter: &mut Meter) -> Result<(), Stop>;

    /// Called while the exact search has seen a fault, and before the end of a search that may have.
    fn faulted(&mut self, _coverage: &Coverage, _method: Method, _meter: &mut Meter) {}

    /// Called when a search has ended, and so some goals may have been settled.
    fn exhausted(&mut self, _method: Method, _meter: &mut Meter) {}
}

/// A node that is under no call and in no move. Such nodes hold every reachable configuration.
pub(crate) trait Reached {
    fn method(&self) -> Method;
    /// Names its configuration within one search.
    fn control(&self) -> ControlId;
    fn sight(&self) -> &Sight;
    fn config(&self) -> &Config;

    /// Its values, with those that widening has added.
    fn zone(&mut self, meter: &mut Meter) -> Result<Relation, Stop>;

    /// The values that some value of the last [`zone`](Self::zone) simulates.
    fn simulated(&self) -> Shape;

    /// A replayed run that ends in its control state with a value of `finish`, if one is found.
    /// With `trusted`, the sight is sharp enough to tell `finish` from all else. The exact search
    /// then has a proof even if its run is too long to write out.
    fn prove(
        &mut self,
        finish: &Relation,
        trusted: bool,
        meter: &mut Meter,
    ) -> Result<Option<Shown>, Stop>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Open,
    Met,
    Never,
    /// Left to a search with a sharper sight, or to none.
    Deferred,
}

pub(crate) struct Goals {
    states: Vec<Goal>,
    /// For each goal and method, how many nodes have seemed to meet it.
    doubts: Vec<ByMethod<usize>>,
    open: usize,
    /// For each goal, whether the sight tells its values from all others.
    is_sharp: Vec<bool>,
}

impl Goals {
    pub fn new(states: Vec<Goal>) -> Goals {
        let open = states.iter().filter(|&&state| state == Goal::Open).count();
        Goals {
            doubts: vec![Default::default(); states.len()],
            is_sharp: vec![true; states.len()],
            states,
            open,
        }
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

    /// Whether every goal is met or out of reach.
    pub fn is_decided(&self) -> bool {
        self.states.iter().all(|state| matches!(state, Goal::Met | Goal::Never))
    }

    /// Ends the search, and any that would follow it.
    pub fn give_up(&mut self) {
        for goal in 0..self.states.len() {
            if self.states[goal] == Goal::Open {
                self.settle(goal, Goal::Deferred);
            }
        }
        self.is_sharp.fill(true);
    }

    /// Meets the goal if `node` has values of `shape`, and a run to some is found. Also gives the
    /// convex part of the shape that the run ends in.
    pub fn attempt(
        &mut self,
        goal: usize,
        shape: &Shape,
        node: &mut dyn Reached,
        meter: &mut Meter,
    ) -> Result<Option<(Shown, Relation)>, Stop> {
        if *shape == Shape::NOTHING || !self.wants(goal, node.method()) {
            return Ok(None);
        }
        let zone = if *shape == Shape::EVERYTHING { Relation::any() } else { node.zone(meter)? };
        if !shape.meets(zone.clone(), meter)? {
            // The sweep drops the values that others simulate, and a blurred goal may be just those.
            let is_unsure = node.method() == Method::Sweep && !self.is_sharp[goal];
            if is_unsure
                && self.doubts[goal][Method::Sweep as usize] == 0
                && Shape::all([shape.clone(), node.simulated()]).meets(Relation::any(), meter)?
            {
                self.doubt(goal, Method::Sweep);
            }
            return Ok(None);
        } else if !self.doubt(goal, node.method()) {
            return Ok(None);
        }
        for piece in shape.pieces(zone, PIECES_TRIED, meter)? {
            if let Some(shown) = node.prove(&piece.bounds, self.is_sharp[goal], meter)? {
                self.settle(goal, Goal::Met);
                return Ok(Some((shown, piece.bounds)));
            }
        }
        if node.method() == Method::Exact && !self.is_sharp[goal] {
            self.settle(goal, Goal::Deferred);
        }
        Ok(None)
    }

    /// Begins a search with a blurred sight, in which widening may seem to meet a goal.
    pub(super) fn blur(&mut self) {
        self.is_sharp.fill(false);
    }

    /// Says that even the blurred sight is sharp enough for a goal.
    pub fn trust(&mut self, goal: usize) {
        self.is_sharp[goal] = true;
    }

    /// Opens the goals that a blurred sight has left, for a sharp one.
    pub(super) fn sharpen(&mut self) {
        if self.is_sharp.contains(&false) {
            let reopen = |&state| if state == Goal::Deferred { Goal::Open } else { state };
            *self = Goals::new(self.states.iter().map(reopen).collect());
        }
    }

    fn exhaust(&mut self, method: Method) {
        for goal in 0..self.states.len() {
            match (self.states[goal], self.doubts[goal][method as usize]) {
                (Goal::Open, 0) => self.settle(goal, Goal::Never),
                (Goal::Open, _) if method.is_exact() && !self.is_sharp[goal] => {
                    self.settle(goal, Goal::Deferred)
                }
                _ => {}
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
                if method != Method::Exact && !coverage.is_fault_free {
                    question.faulted(coverage, method, meter);
                }
                question.goals().exhaust(method);
                question.exhausted(method, meter);
            }
            _ if coverage.first_fault().is_some() => {
                question.faulted(coverage, Method::Exact, meter)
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

    fn control(&self) -> ControlId {
        self.spot.control
    }

    fn sight(&self) -> &Sight {
        &self.exploration.scope.sight
    }

    fn config(&self) -> &Config {
        &self.exploration.shared.graph.config
    }

    fn zone(&mut self, meter: &mut Meter) -> Result<Relation, Stop> {
        self.exploration.load(self.spot, meter)?;
        self.exploration.shared.graph.confine();
        Ok(self.exploration.shared.graph.zone())
    }

    fn simulated(&self) -> Shape {
        simulated(self.exploration.shared.graph.timing.source())
    }

    fn prove(
        &mut self,
        finish: &Relation,
        trusted: bool,
        meter: &mut Meter,
    ) -> Result<Option<Shown>, Stop> {
        let trail = self.exploration.trail(self.spot, |_, _| Ok(Some(finish.clone())), meter)?;
        // Finding the moves has gone through other nodes.
        self.exploration.load(self.spot, meter)?;
        let (Some(trail), shared) = (trail, &self.exploration.shared) else { return Ok(None) };
        if shared.trails.length(trail) > MAX_STEPS {
            return Ok(trusted.then_some(Shown::TooLong));
        }
        try_run(trail, &finish.finish(), &shared.trails, &shared.graph.stepper, meter)
    }
}
