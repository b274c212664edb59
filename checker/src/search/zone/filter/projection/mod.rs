//! A graph whose arcs may stand for edges of the model, and the edges that lie on its cycles.

mod drift;

use super::facts::EdgeId;
use crate::base::components;
use crate::base::id::{Id, id};
use crate::model::Values;

id! {
    /// A state, numbered among those of one projection.
    pub(super) struct Slot;
}

id! {
    pub(super) struct NodeId;
}

#[derive(Default)]
pub(super) struct Projection {
    nodes: usize,
    arcs: Vec<Arc>,
    grid: Grid,
    /// For each class, whether the last call of `cycles` found it in a component with an edge.
    recurring: Vec<bool>,
}

struct Arc {
    from: NodeId,
    to: NodeId,
    fires: Option<EdgeId>,
    /// What it adds to the integer that is projected on.
    change: Values,
}

/// The first nodes of a projection: one for each slot and class of values.
#[derive(Clone, Copy, Default)]
pub(super) struct Grid {
    slots: usize,
    classes: usize,
}

impl Grid {
    pub fn node(self, slot: Slot, class: usize) -> NodeId {
        NodeId::new(slot.index() * self.classes + class)
    }
}

impl Projection {
    /// The most memory that a node or an arc takes while cycles are found.
    pub const BYTES_PER_ITEM: usize = 48;

    pub fn clear(&mut self, slots: usize, classes: usize) -> Grid {
        self.nodes = slots * classes;
        self.arcs.clear();
        self.grid = Grid { slots, classes };
        self.grid
    }

    /// Adds a node, to join many sources to many targets with few arcs.
    pub fn hub(&mut self) -> NodeId {
        self.nodes += 1;
        NodeId::new(self.nodes - 1)
    }

    /// An arc that fires no edge of this process.
    pub fn link(&mut self, from: NodeId, to: NodeId) {
        self.shift(from, to, None, Values::exactly(0));
    }

    pub fn fire(&mut self, from: NodeId, to: NodeId, edge: EdgeId) {
        self.shift(from, to, Some(edge), Values::exactly(0));
    }

    /// An arc that adds one of `change` to an integer.
    pub fn shift(&mut self, from: NodeId, to: NodeId, fires: Option<EdgeId>, change: Values) {
        self.arcs.push(Arc { from, to, fires, change });
    }

    /// The edges inside each strongly connected component that has any, ascending.
    pub fn cycles(&mut self) -> Vec<Vec<EdgeId>> {
        let roots = self.roots();
        let inside = |arc: &Arc| {
            let root = roots[arc.from.index()];
            arc.fires.filter(|_| roots[arc.to.index()] == root).map(|edge| (root, edge))
        };
        let mut pairs: Vec<(u32, EdgeId)> = self.arcs.iter().filter_map(inside).collect();
        pairs.sort_unstable();
        pairs.dedup();
        let mut has_edge = vec![false; self.nodes];
        pairs.iter().for_each(|&(root, _)| has_edge[root as usize] = true);
        let Grid { slots, classes } = self.grid;
        let recurs = |node: usize| has_edge[roots[node] as usize];
        self.recurring = (0..classes)
            .map(|class| (0..slots).any(|slot| recurs(slot * classes + class)))
            .collect();
        let components = pairs.chunk_by(|(root, _), (next, _)| root == next);
        components.map(|pairs| pairs.iter().map(|&(_, edge)| edge).collect()).collect()
    }

    /// After [`Projection::cycles`]: whether a tail that fires its edges may pass through `class`.
    pub fn recurs(&self, class: usize) -> bool {
        self.recurring[class]
    }

    fn roots(&self) -> Vec<u32> {
        components::roots(
            self.nodes,
            self.arcs.iter().map(|arc| (arc.from.index(), arc.to.index())),
        )
    }
}
