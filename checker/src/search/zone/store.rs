//! The nodes of a search: a set of zones for each frame and control state.

use rustc_hash::FxHashMap;

use super::agenda::Agenda;
use super::bound::Bound;
use super::covering::{Covering, NodeId, Set};
use crate::Stop;
use crate::base::id::{Table, id};
use crate::base::meter::{Account, Meter};
use crate::model::step::ControlId;
use crate::runs::Trail;

id! {
    /// All that follows one entry into a call.
    pub(super) struct FrameId;
}

/// The frame of nodes that are under no call.
pub(super) const TOP: FrameId = FrameId::FIRST;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub frame: FrameId,
    pub control: ControlId,
    /// From the entry of its frame, or from the start.
    pub trail: Trail,
    pub boost: u8,
    explored: bool,
}

/// Why a node should be explored early.
#[derive(Clone, Copy, Default)]
pub(super) struct Priority {
    /// The first firing of some edge led to it.
    pub novel: bool,
    /// It follows a skip or new ground, and so do its successors this many steps on.
    pub boost: u8,
}

pub(super) struct Store<T> {
    /// Numbers its zones as `nodes` does.
    pub covering: Covering<T>,
    pub agenda: Agenda,
    nodes: Table<NodeId, Node>,
    /// The set of each control state at the top level.
    top_sets: Table<ControlId, Set>,
    /// The set of each other frame and control state.
    call_sets: FxHashMap<(FrameId, ControlId), Set>,
    account: Account,
    agenda_account: Account,
}

impl<T: Bound> Store<T> {
    pub fn new(meter: &Meter) -> Store<T> {
        Store {
            covering: Covering::new(meter),
            agenda: Agenda::default(),
            nodes: Table::new(meter),
            top_sets: Table::new(meter),
            call_sets: FxHashMap::default(),
            account: meter.account(),
            agenda_account: meter.account(),
        }
    }

    /// Stores a node, unless one of its frame covers it, and drops those that it covers.
    /// Returns whether it is stored.
    #[inline]
    pub fn add(
        &mut self,
        (frame, control): (FrameId, ControlId),
        zone: &[T],
        priority: Priority,
        trail: impl FnOnce() -> Trail,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let set = if frame == TOP {
            self.top_sets.or_default(control)
        } else {
            self.call_sets.entry((frame, control)).or_insert_with(|| {
                self.account.charge_entry::<((FrameId, ControlId), Set)>();
                Set::default()
            })
        };
        let mut supersedes = false;
        let dropped = |id: NodeId| supersedes |= self.nodes[id].explored;
        if !self.covering.insert(set, zone, dropped, meter)? {
            return Ok(false);
        }
        let id = self.nodes.push(Node {
            frame,
            control,
            trail: trail(),
            boost: priority.boost,
            explored: false,
        });
        self.agenda.push(id, supersedes, priority);
        self.agenda_account.raise_to(self.agenda.bytes());
        meter.nodes += 1;
        Ok(true)
    }

    /// Lets what follows a node that is about to be explored go ahead of all else.
    pub fn boost(&mut self, id: NodeId, boost: u8) {
        self.nodes[id].boost = boost;
        self.agenda.focus();
    }

    /// The next node to explore.
    pub fn take(&mut self) -> Option<NodeId> {
        self.covering.collect();
        loop {
            let id = self.agenda.pop()?;
            if self.covering.zone(id).is_some()
                && !std::mem::replace(&mut self.nodes[id].explored, true)
            {
                return Some(id);
            }
        }
    }

    pub fn next_id(&self) -> NodeId {
        self.nodes.next_id()
    }

    pub fn node(&self, id: NodeId) -> Node {
        self.nodes[id]
    }
}
