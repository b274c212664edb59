//! The order in which nodes are explored. Any order is correct; this one is about speed, and about
//! short runs.

use std::collections::VecDeque;

use super::covering::NodeId;
use super::store::Priority;

/// So many nodes are taken breadth-first, for the shortest runs, before novel ones go first.
const PATIENCE: usize = 2000;
/// A dive goes depth-first until it has stored so many more nodes.
const DIVE: usize = 30_000;
/// The queue gets one turn in so many, or a long chain of ever larger zones could starve it.
const FAIR_TURN: usize = 16;

/// A node may come out more than once.
#[derive(Default)]
pub(super) struct Agenda {
    queue: VecDeque<NodeId>,
    /// Nodes that cover an explored one. All that followed that one will be covered too, so it pays
    /// to catch up before it spreads.
    superseding: Vec<NodeId>,
    /// Nodes that the first firing of some edge led to. Following them gets one process ahead
    /// without all the interleavings of the others.
    novel: VecDeque<NodeId>,
    /// Nodes that follow a skip.
    boosted: VecDeque<NodeId>,
    turns: usize,
    /// What is left of a dive.
    dive: usize,
}

impl Agenda {
    #[inline]
    pub fn push(&mut self, node: NodeId, supersedes: bool, priority: Priority) {
        self.dive = self.dive.saturating_sub(1);
        if priority.boost > 0 {
            self.boosted.push_back(node);
        }
        if priority.novel {
            self.novel.push_back(node);
        }
        if supersedes {
            self.superseding.push(node);
        } else {
            self.queue.push_back(node);
        }
    }

    /// Gives up short runs for meeting all rules sooner. It begins depth-first, which tries all
    /// that a few processes can do together before it moves any others.
    pub fn dive(&mut self) {
        (self.turns, self.dive) = (self.turns + PATIENCE, DIVE);
    }

    pub fn pop(&mut self) -> Option<NodeId> {
        self.turns += 1;
        let fair = self.turns.is_multiple_of(FAIR_TURN) && !self.queue.is_empty();
        if let Some(node) = self.boosted.pop_front_if(|_| !fair && self.turns.is_multiple_of(2)) {
            return Some(node);
        }
        let diving = self.dive > 0;
        let novel = self.novel.pop_front_if(|_| self.turns > PATIENCE && !diving);
        novel
            .or_else(|| self.superseding.pop_if(|_| !fair))
            .or_else(|| if diving { self.queue.pop_back() } else { self.queue.pop_front() })
    }

    pub fn bytes(&self) -> usize {
        size_of::<NodeId>() * (self.queue.capacity() + self.superseding.len())
    }
}
