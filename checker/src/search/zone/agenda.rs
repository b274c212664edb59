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

/// Nodes without a boost get one turn in so many.
const UNBOOSTED_TURN: usize = 4;
/// The most queues of boosted nodes. A node that loses its boost is still in the plain queue.
const FOCUSES: usize = 16;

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
    /// Nodes that follow a skip or new ground: a queue for each, of which the last goes first.
    boosted: Vec<VecDeque<NodeId>>,
    turns: usize,
    /// What is left of a dive.
    dive: usize,
}

impl Agenda {
    #[inline]
    pub fn push(&mut self, node: NodeId, supersedes: bool, priority: Priority) {
        self.dive = self.dive.saturating_sub(1);
        if let Some(boosted) = self.boosted.last_mut().filter(|_| priority.boost > 0) {
            boosted.push_back(node);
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

    /// Lets the boosted nodes from now on go ahead of those so far. That is a better guide than a
    /// dive, which ends.
    pub fn focus(&mut self) {
        self.dive = 0;
        if self.boosted.len() == FOCUSES {
            self.boosted.remove(0);
        }
        self.boosted.push(VecDeque::new());
    }

    pub fn pop(&mut self) -> Option<NodeId> {
        self.turns += 1;
        let fair = self.turns.is_multiple_of(FAIR_TURN) && !self.queue.is_empty();
        while self.boosted.pop_if(|queue| queue.is_empty()).is_some() {}
        if let Some(queue) =
            self.boosted.last_mut().filter(|_| !self.turns.is_multiple_of(UNBOOSTED_TURN))
        {
            return queue.pop_front();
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
