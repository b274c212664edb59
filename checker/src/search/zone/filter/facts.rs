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
    /// By edge.
    seats: Groups<Seat>,
}

/// A part of a sync. Earlier parts act first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Seat {
    pub sync: usize,
    part: usize,
}

impl<'m> Facts<'m> {
    pub fn new(model: &'m Model) -> Facts<'m> {
        let edges =
            model.edges.iter().enumerate().map(|(id, edge)| (edge.process, EdgeId::new(id)));
        let seats = model.syncs.iter().enumerate().flat_map(|(sync, whole)| {
            let parts = whole.parts.iter().enumerate();
            parts.flat_map(move |(part, named)| {
                named.edges.iter().map(move |&edge| (edge, Seat { sync, part }))
            })
        });
        Facts {
            model,
            edges: Groups::new(model.processes.len(), edges),
            writers: Writers::new(model),
            seats: Groups::new(model.edges.len(), seats),
        }
    }

    /// The parts of syncs that an edge may fire as.
    pub fn seats(&self, edge: EdgeId) -> &[Seat] {
        self.seats.of(edge.index())
    }

    pub fn edge(&self, id: EdgeId) -> &'m Edge {
        &self.model.edges[id.index()]
    }
}

impl EdgeSet {
    pub fn iter(&self) -> impl Iterator<Item = EdgeId> {
        (0..self.0.len()).map(EdgeId::new).filter(|&edge| self[edge])
    }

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
