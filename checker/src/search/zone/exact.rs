//! The exact search of all runs from the start: each of its nodes is really reached.

use super::bound::Bound;
use super::covering::NodeId;
use super::graph::Level;
use super::scope::Scope;
use super::skip::Skipper;
use super::store::{Priority, TOP};
use super::summaries::{Shared, Summaries};
use crate::Stop;
use crate::base::meter::Meter;
use crate::model::step::ControlId;
use crate::runs::{Trail, Trails};
use crate::search::coverage::Coverage;

/// How many steps from new values of the integers go ahead of the queue.
const NEW_GROUND_BOOST: u8 = 4;

pub(super) struct Exact<T> {
    summaries: Summaries<T>,
    skipper: Skipper,
}

impl<T: Bound> Exact<T> {
    pub fn new(
        top: Level,
        shared: &mut Shared<T>,
        scope: &Scope,
        coverage: &mut Coverage,
        meter: &mut Meter,
    ) -> Result<Exact<T>, Stop> {
        let mut summaries = Summaries::new(top, meter);
        summaries.start(shared, scope, coverage, meter)?;
        Ok(Exact { summaries, skipper: Skipper::default() })
    }

    /// Gives up short runs for meeting all rules sooner.
    pub fn dive(&mut self) {
        self.summaries.store.agenda.dive();
    }

    /// The next node to explore, unless the state space is exhausted.
    pub fn take(&mut self) -> Option<NodeId> {
        self.summaries.store.take()
    }

    pub fn explore(
        &mut self,
        id: NodeId,
        shared: &mut Shared<T>,
        scope: &Scope,
        coverage: &mut Coverage,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let node = self.summaries.store.node(id);
        if coverage.has_aims() {
            shared.graph.stepper.controls.load(node.control, &mut shared.graph.config);
            if coverage.is_new_ground(&shared.graph.config.ints, meter)? {
                self.summaries.store.boost(id, NEW_GROUND_BOOST);
            }
        }
        if self.skipper.is_due(node.boost > 0, meter) {
            self.skip(id, shared, scope, meter)?;
        }
        if self.place(id).is_none() {
            return Ok(());
        }
        // A suffix may have left its own there. The prefix meets all of those too.
        shared.graph.faults.clear();
        self.summaries.explore(id, shared, scope, Some(coverage), meter)?;
        while let Some(disabled) = shared.graph.faults.pop() {
            let trail = |_: &_, shared: &mut Shared<T>, _: &mut Meter| {
                Ok(Some(self.trail(id, &mut shared.trails)))
            };
            disabled.report(trail, shared, coverage, meter)?;
        }
        Ok(())
    }

    #[cold]
    fn skip(
        &mut self,
        id: NodeId,
        shared: &mut Shared<T>,
        scope: &Scope,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let node = self.summaries.store.node(id);
        for cycle in self.skipper.guesses(node.trail, node.boost, &shared.trails) {
            if !self.summaries.load(id, &mut shared.graph, scope) {
                break;
            }
            if let Some(landing) = self.skipper.skip(cycle, node.trail, shared, meter)? {
                self.summaries.store.agenda.focus();
                let place = (node.frame, landing.control);
                let priority = Priority { novel: false, boost: landing.boost };
                self.summaries.store.add(
                    place,
                    &landing.zone,
                    priority,
                    || landing.trail,
                    meter,
                )?;
            }
        }
        Ok(())
    }

    pub fn has_skipped(&self) -> bool {
        self.skipper.has_landed()
    }

    pub fn is_repeating_calls(&self) -> bool {
        self.summaries.is_repeating_calls()
    }

    /// The id that the next node will get.
    pub fn next_id(&self) -> NodeId {
        self.summaries.store.next_id()
    }

    /// Its control state and whether it is under no call, unless a later node covers it.
    pub fn place(&self, id: NodeId) -> Option<(ControlId, bool)> {
        let node = self.summaries.store.node(id);
        self.summaries.store.covering.zone(id).map(|_| (node.control, node.frame == TOP))
    }

    /// The moves from the start to a node.
    pub fn trail(&self, id: NodeId, trails: &mut Trails) -> Trail {
        self.summaries.whole_trail(id, trails)
    }

    pub fn load(&self, id: NodeId, shared: &mut Shared<T>, scope: &Scope) {
        self.summaries.load(id, &mut shared.graph, scope);
    }
}
