//! The search of all runs from the start.

use super::bound::Bound;
use super::covering::NodeId;
use super::graph::{Graph, Level, Scope};
use super::store::TOP;
use super::summaries::{Shared, Summaries};
use crate::base::meter::Meter;
use crate::model::step::Config;
use crate::runs::{Trail, Trails};
use crate::search::coverage::Coverage;
use crate::{Model, Stop};

pub(super) struct Prefix<'m, T> {
    pub shared: Shared<'m, T>,
    scope: Scope,
    summaries: Summaries<T>,
}

impl<'m, T: Bound> Prefix<'m, T> {
    pub fn new(
        model: &'m Model,
        top: Level,
        coverage: &mut Coverage,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let scope = Scope::new(model, vec![true; model.edges.len()], meter)?;
        let mut shared = Shared { graph: Graph::new(model, meter), trails: Trails::new(meter) };
        let mut summaries = Summaries::new(top, meter);
        summaries.start(&mut shared, &scope, coverage, meter)?;
        Ok(Prefix { shared, scope, summaries })
    }

    /// Gives up short runs for meeting all rules sooner.
    pub fn hunt(&mut self) {
        self.summaries.store.agenda.hunt();
    }

    /// The next node to explore, unless the state space is exhausted.
    pub fn take(&mut self) -> Option<NodeId> {
        self.summaries.store.take()
    }

    pub fn explore(
        &mut self,
        node: NodeId,
        coverage: &mut Coverage,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        self.summaries.explore(node, &mut self.shared, &self.scope, Some(coverage), meter)
    }

    /// The id that the next node will get.
    pub fn stored(&self) -> NodeId {
        self.summaries.store.next_id()
    }

    /// If a node is under no call, unpacks it into `config` and says whether its move has ended.
    pub fn top_level(&self, node: NodeId, config: &mut Config) -> Option<bool> {
        let node = self.summaries.store.node(node);
        (node.frame == TOP)
            .then(|| self.shared.graph.stepper.controls.load(node.control, config).is_none())
    }

    pub fn trail(&self, node: NodeId) -> Trail {
        self.summaries.store.node(node).trail
    }

    /// Loads a node into the graph, unless a later one covers it.
    pub fn load(&mut self, node: NodeId) -> bool {
        self.summaries.load(node, &mut self.shared.graph, &self.scope)
    }
}
