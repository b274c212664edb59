//! Finds the moves that lead to a merged zone.
//!
//! It walks back with the *need*: the exact values that can finish the run from there. At a merged
//! node it goes on with a part that meets the need. Inside a call the need also ties the shadows to
//! the caller's zone, and a second relation collects what the call does, to undo it at its entry.

use super::nodes::Came;
use super::{Lead, Related};
use crate::base::meter::Meter;
use crate::model::Interval;
use crate::model::step::{Config, ControlId, Effect, MoveId};
use crate::runs::Trail;
use crate::search::zone::bound::Bound;
use crate::search::zone::covering::NodeId;
use crate::search::zone::relation::{Moment, Relation, Var};
use crate::search::zone::rewind::Leg;
use crate::search::zone::scope::Scope;
use crate::search::zone::summaries::Shared;
use crate::{MAX_STEPS, Stop};

/// What a walk knows in one frame.
struct Ahead {
    need: Relation,
    /// Inside a call: what the rest of it does.
    rest: Option<Relation>,
}

/// A caller whose call is being walked through.
struct Waiting {
    ahead: Ahead,
    caller: NodeId,
    durations: Interval,
}

struct Walk<'a, 'm, T> {
    search: &'a Related<T>,
    shared: &'a mut Shared<'m, T>,
    scope: &'a Scope,
    waiting: Vec<Waiting>,
    /// The last first.
    moves: Vec<MoveId>,
    config: Config,
    effect: Effect,
}

/// How a zone came to a control state, and whether time then passed.
type Arrived = (Came, ControlId, bool);

impl<T: Bound> Related<T> {
    /// Moves that really lead to a value of `need` in the control state of a top-level node.
    /// `None` if widening has led the walk astray, or the run is too long to replay.
    pub fn unfold(
        &self,
        node: NodeId,
        need: Relation,
        shared: &mut Shared<T>,
        scope: &Scope,
        meter: &mut Meter,
    ) -> Result<Option<Trail>, Stop> {
        let mut walk = Walk::new(self, shared, scope);
        let arrived = walk.choose(node, &need, meter)?;
        walk.back(arrived, Ahead { need, rest: None }, meter)
    }

    /// As `unfold`, for moves that end with those of a lead.
    pub fn follow(
        &self,
        lead: &Lead,
        shared: &mut Shared<T>,
        scope: &Scope,
        meter: &mut Meter,
    ) -> Result<Option<Trail>, Stop> {
        let ahead = Ahead { need: Relation::any(), rest: None };
        Walk::new(self, shared, scope).back((lead.came, lead.control, false), ahead, meter)
    }
}

impl<'a, 'm, T: Bound> Walk<'a, 'm, T> {
    fn new(search: &'a Related<T>, shared: &'a mut Shared<'m, T>, scope: &'a Scope) -> Self {
        let (config, effect) = Default::default();
        Walk { search, shared, scope, waiting: Vec::new(), moves: Vec::new(), config, effect }
    }

    /// Every node that it goes on to is older, so it ends.
    fn back(
        mut self,
        mut arrived: Arrived,
        mut ahead: Ahead,
        meter: &mut Meter,
    ) -> Result<Option<Trail>, Stop> {
        let mut scratch = meter.account();
        while self.moves.len() <= MAX_STEPS {
            let (came, control, waits) = arrived;
            meter.spend(128 + 8 * ahead.need.work())?;
            scratch
                .raise_to(size_of_val(&*self.moves) + 32 * ahead.need.work() * self.waiting.len());
            let stepper = &self.shared.graph.stepper;
            let waits = stepper.controls.load(control, &mut self.config).is_none() && waits;
            self.effect.stay(&stepper.tables, &self.config);
            let Some(on_arrival) = ahead.map(|it| it.before_stay(&self.effect, waits)) else {
                break;
            };
            let before = match came {
                Came::Start => return Ok(self.finish(control, on_arrival.need)),
                Came::Step { from, begun, kept } => {
                    self.before_step(on_arrival, from, begun, kept, meter)?
                }
                Came::Return { caller, exit } => self.before_return(on_arrival, caller, exit),
                Came::Entry => self.before_entry(on_arrival),
            };
            let Some((node, before)) = before else { break };
            (arrived, ahead) = (self.choose(node, &before.need, meter)?, before);
        }
        Ok(None)
    }

    /// The way to the oldest part of a node that meets `need`.
    fn choose(
        &mut self,
        mut node: NodeId,
        need: &Relation,
        meter: &mut Meter,
    ) -> Result<Arrived, Stop> {
        let nodes = &self.search.nodes;
        'parts: loop {
            for &part in nodes.parts(node) {
                meter.spend(64 + 4 * need.work())?;
                if self.zone(part).meet(need).is_some() {
                    node = part;
                    continue 'parts;
                }
            }
            let place = nodes[node].place;
            return Ok((nodes[node].came, place.control, place.site.is_none()));
        }
    }

    fn before_step(
        &mut self,
        mut ahead: Ahead,
        from: NodeId,
        begun: Option<MoveId>,
        kept: Option<Interval>,
        meter: &mut Meter,
    ) -> Result<Option<(NodeId, Ahead)>, Stop> {
        if let Some(age) = kept {
            let Some(before) = ahead.map(|it| it.before_push(age)) else { return Ok(None) };
            ahead = before;
        }
        let Some(id) = begun else { return Ok(Some((from, ahead))) };
        self.moves.push(id);
        let stepper = &self.shared.graph.stepper;
        stepper.controls.load(self.search.nodes[from].place.control, &mut self.config);
        let leg = Leg::new(stepper, &self.config, id, meter)?;
        let before =
            leg.and_then(|leg| ahead.map(|it| it.before_move(&leg.tests, &leg.effect.resets)));
        Ok(before.map(|before| (from, before)))
    }

    fn before_return(
        &mut self,
        ahead: Ahead,
        caller: NodeId,
        exit: NodeId,
    ) -> Option<(NodeId, Ahead)> {
        let durations = self.search.durations(caller, exit, &self.shared.graph)?;
        let deeper = |var: Var| match var.moment() {
            Moment::Entry => var.at(Moment::Outer),
            _ => var,
        };
        let at_push = self.zone(caller).rename(|var| match var {
            Var::Zero(Moment::Now) | Var::Clock(Moment::Now, _) => Some(var.at(Moment::Entry)),
            _ => Some(deeper(var)),
        });
        let is_inside = |var: &Var| var.moment() != Moment::Outer && !matches!(var, Var::Age(..));
        let need = (ahead.need.clone().rename(|var| Some(deeper(var))).meet(&at_push)?)
            .rename(|var| Some(var).filter(is_inside))
            .require(Var::Zero(Moment::Entry), durations)?;

        let named = ahead.rest.iter().chain([&ahead.need]).flat_map(|it| it.vars().iter().copied());
        let mut clocks: Vec<Var> = Vec::new();
        for var in named.filter(|var| matches!(var, Var::Clock(Moment::Now, _))) {
            clocks.extend(Some(var).filter(|var| !clocks.contains(var)));
        }
        self.waiting.push(Waiting { ahead, caller, durations });
        Some((exit, Ahead { need, rest: Some(Relation::identity(clocks.into_iter())) }))
    }

    fn before_entry(&mut self, inside: Ahead) -> Option<(NodeId, Ahead)> {
        let Waiting { ahead, caller, durations } = self.waiting.pop()?;
        let end = Var::Zero(Moment::End);
        let call = inside.rest?.constrain(end, Var::NOW, -durations.first)?;
        let call = call.constrain(Var::NOW, end, durations.last)?;
        Some((caller, ahead.map(|it| it.before_moves(&call))?))
    }

    fn finish(self, start: ControlId, need: Relation) -> Option<Trail> {
        let vars = need.vars().to_vec();
        vars.into_iter().try_fold(need, |need, var| need.require(var, Interval::point(0)))?;
        let trails = &mut self.shared.trails;
        let start = trails.start(start);
        Some(
            self.moves
                .iter()
                .rev()
                .fold(start, |run, &id| trails.join(run, Some(id), Trail::EMPTY)),
        )
    }

    fn zone(&mut self, node: NodeId) -> Relation {
        self.search.load(node, &mut self.shared.graph, self.scope);
        self.shared.graph.zone()
    }
}

impl Ahead {
    fn map(self, before: impl Fn(Relation) -> Option<Relation>) -> Option<Ahead> {
        let rest = match self.rest {
            Some(rest) => Some(before(rest)?),
            None => None,
        };
        Some(Ahead { need: before(self.need)?, rest })
    }
}
