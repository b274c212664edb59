//! The projection on a process's states alone.

use super::facts::{EdgeId, EdgeSet, Facts};
use super::projection::{Projection, Slot};
use crate::base::id::Id;

/// A strongly connected component of one process's graph of kept edges. In a tail, the process
/// fires the edges of one component at most.
pub(super) struct Component {
    pub process: usize,
    /// Ascending.
    pub members: Vec<Member>,
    /// The state in each slot, ascending.
    pub states: Vec<usize>,
}

/// An edge of a component.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub edge: EdgeId,
    pub from: Slot,
    pub to: Slot,
}

impl Component {
    /// The components of a process. Drops its edges that lie in none.
    pub fn all(
        facts: &Facts,
        process: usize,
        kept: &mut EdgeSet,
        projection: &mut Projection,
    ) -> Vec<Component> {
        let states = &facts.model.processes[process].states;
        let grid = projection.clear(states.len(), 1);
        let node = |state: usize| grid.node(Slot::new(state - states.start), 0);
        let mut any = false;
        for &id in facts.edges.of(process) {
            if std::mem::take(&mut kept[id]) {
                let edge = facts.edge(id);
                projection.fire(node(edge.from), node(edge.to), id);
                any = true;
            }
        }
        let cycles = if any { projection.cycles() } else { Vec::new() };
        cycles.iter().flatten().for_each(|&edge| kept[edge] = true);
        cycles.iter().map(|edges| Component::new(facts, process, edges)).collect()
    }

    fn new(facts: &Facts, process: usize, edges: &[EdgeId]) -> Component {
        let mut states: Vec<usize> = edges.iter().map(|&edge| facts.edge(edge).from).collect();
        states.sort_unstable();
        states.dedup();
        let slot = |state: usize| Slot::new(states.partition_point(|&other| other < state));
        let member = |&edge: &EdgeId| Member {
            edge,
            from: slot(facts.edge(edge).from),
            to: slot(facts.edge(edge).to),
        };
        Component { process, members: edges.iter().map(member).collect(), states }
    }

    pub fn edges(&self) -> impl Iterator<Item = EdgeId> {
        self.members.iter().map(|member| member.edge)
    }

    pub fn has(&self, edge: EdgeId) -> bool {
        self.members.binary_search_by_key(&edge, |member| member.edge).is_ok()
    }

    /// Its members that are still kept.
    pub fn kept<'a>(&'a self, kept: &'a EdgeSet) -> impl Iterator<Item = Member> + Clone {
        self.members.iter().copied().filter(|member| kept[member.edge])
    }
}
