//! What the projections look up in the model.

use std::ops::{Index, IndexMut};

use super::writers::Writers;
use crate::base::groups::Groups;
use crate::base::id::{Id, id};
use crate::model::{Edge, Model};

id! {
    /// An entry of [`Model::edges`].
    pub(super) struct EdgeId;
}

/// For each edge, whether it is in the set.
#[derive(Clone, PartialEq)]
pub(super) struct EdgeSet(pub Vec<bool>);

pub(super) struct Facts<'m> {
    pub model: &'m Model,
    /// By process.
    pub edges: Groups<EdgeId>,
    pub writers: Writers,
}

impl<'m> Facts<'m> {
    pub fn new(model: &'m Model) -> Facts<'m> {
        let edges =
            model.edges.iter().enumerate().map(|(id, edge)| (edge.process, EdgeId::new(id)));
        Facts {
            model,
            edges: Groups::new(model.processes.len(), edges),
            writers: Writers::new(model),
        }
    }

    pub fn edge(&self, id: EdgeId) -> &'m Edge {
        &self.model.edges[id.index()]
    }
}

impl EdgeSet {
    pub fn count(&self) -> usize {
        self.0.iter().filter(|&&inside| inside).count()
    }
}

impl Index<EdgeId> for EdgeSet {
    type Output = bool;

    fn index(&self, edge: EdgeId) -> &bool {
        &self.0[edge.index()]
    }
}

impl IndexMut<EdgeId> for EdgeSet {
    fn index_mut(&mut self, edge: EdgeId) -> &mut bool {
        &mut self.0[edge.index()]
    }
}
