//! The nodes of a search: a set of zones for each context and control state.

use rustc_hash::FxHashMap;

use super::agenda::Agenda;
use super::bound::Bound;
use super::covering::Covering;
use crate::Stop;
use crate::base::intern::NONE;
use crate::base::meter::{Account, Meter};
use crate::runs::Trail;

/// The context of nodes that are under no call.
pub(super) const TOP: u32 = 0;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub context: u32,
    pub control: u32,
    /// From the entry of its context, or from the start.
    pub trail: Trail,
    explored: bool,
}

pub(super) struct Store<T> {
    /// Numbers its zones as `nodes` does.
    pub covering: Covering<T>,
    pub agenda: Agenda,
    nodes: Vec<Node>,
    /// The set of each control state at the top level.
    top_sets: Vec<u32>,
    /// The set of each other context and control state.
    call_sets: FxHashMap<(u32, u32), u32>,
    account: Account,
    agenda_account: Account,
}

impl<T: Bound> Store<T> {
    pub fn new(meter: &Meter) -> Store<T> {
        Store {
            covering: Covering::new(meter),
            agenda: Agenda::default(),
            nodes: Vec::new(),
            top_sets: Vec::new(),
            call_sets: FxHashMap::default(),
            account: meter.account(),
            agenda_account: meter.account(),
        }
    }

    /// Stores a node, unless one of its context covers it, and drops those that it covers.
    /// Returns whether it is stored.
    #[inline]
    pub fn add(
        &mut self,
        (context, control): (u32, u32),
        zone: &[T],
        novel: bool,
        trail: impl FnOnce() -> Trail,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let set = if context == TOP {
            while self.top_sets.len() <= control as usize {
                self.account.push(&mut self.top_sets, NONE);
            }
            &mut self.top_sets[control as usize]
        } else {
            self.call_sets.entry((context, control)).or_insert_with(|| {
                self.account.charge_entry::<((u32, u32), u32)>();
                NONE
            })
        };
        let mut supersedes = false;
        let dropped = |id: u32| supersedes |= self.nodes[id as usize].explored;
        if !self.covering.insert(set, zone, dropped, meter)? {
            return Ok(false);
        }
        let id = self
            .account
            .push(&mut self.nodes, Node { context, control, trail: trail(), explored: false });
        self.agenda.push(id, supersedes, novel);
        self.agenda_account.raise_to(self.agenda.bytes());
        meter.nodes += 1;
        Ok(true)
    }

    /// The next node to explore.
    pub fn take(&mut self) -> Option<u32> {
        loop {
            let id = self.agenda.pop()?;
            if self.covering.zone(id).is_some()
                && !std::mem::replace(&mut self.nodes[id as usize].explored, true)
            {
                return Some(id);
            }
        }
    }

    pub fn len(&self) -> u32 {
        self.nodes.len() as u32
    }

    pub fn node(&self, id: u32) -> Node {
        self.nodes[id as usize]
    }
}
