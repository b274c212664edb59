//! The nodes of a relational search: merged zones, each with what it was made of.

use std::collections::VecDeque;
use std::ops::{Index, Range};

use rustc_hash::FxHashMap;

use super::SiteId;
use crate::Stop;
use crate::base::id::Table;
use crate::base::meter::{Account, Meter};
use crate::model::Interval;
use crate::model::step::{ControlId, MoveId};
use crate::search::zone::bound::Bound;
use crate::search::zone::covering::{Covering, NodeId, Set, ZoneId};
use crate::search::zone::dbm::{Dbm, Merger, hull, reach_of};
use crate::search::zone::store::FrameId;

/// A hull that has grown this often is taken to go on growing wherever it grows again.
const PATIENT_GROWTHS: u8 = 24;

/// Which zones of one place become one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Merging {
    /// Those whose hull adds nothing.
    Convex,
    All,
}

/// Zones are compared only within one place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub frame: FrameId,
    pub control: ControlId,
    /// Its nodes are *callers*: zones at this push, which wait for the call's exits.
    pub site: Option<SiteId>,
}

/// How a zone arose.
#[derive(Clone, Copy)]
pub(super) enum Came {
    Start,
    /// It is the first of its frame.
    Entry,
    /// By a part of a move. `kept` is the age of what it pushed for ever.
    Step {
        from: NodeId,
        begun: Option<MoveId>,
        kept: Option<Interval>,
    },
    Return {
        caller: NodeId,
        exit: NodeId,
    },
}

/// The union of a zone that `came` and of older nodes.
pub(super) struct Node {
    pub place: Place,
    pub came: Came,
    zone: ZoneId,
    parts: Range<u32>,
    growths: u8,
}

pub(super) struct Nodes<T> {
    merging: Merging,
    /// Numbers its zones as `nodes` does.
    covering: Covering<T>,
    nodes: Table<NodeId, Node>,
    parts: Vec<NodeId>,
    sets: FxHashMap<Place, Set>,
    queue: VecDeque<NodeId>,
    merger: Merger,
    /// The zone that is being added, and what touches it.
    union: Vec<T>,
    least: Vec<T>,
    near: Vec<NodeId>,
    account: Account,
}

impl Node {
    /// Whether its zone may reach beyond its invariants.
    pub fn has_overshot(&self) -> bool {
        self.growths > PATIENT_GROWTHS
    }
}

impl<T: Bound> Nodes<T> {
    pub fn new(merging: Merging, meter: &Meter) -> Nodes<T> {
        Nodes {
            merging,
            covering: Covering::new(meter),
            nodes: Table::new(meter),
            parts: Vec::new(),
            sets: FxHashMap::default(),
            queue: VecDeque::new(),
            merger: Merger::default(),
            union: Vec::new(),
            least: Vec::new(),
            near: Vec::new(),
            account: meter.account(),
        }
    }

    pub fn add(
        &mut self,
        place: Place,
        zone: &[T],
        came: Came,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        meter.spend(16)?;
        let mut set = self.sets.get(&place).copied().unwrap_or_default();
        if self.covering.covers(set, zone, meter)? {
            return Ok(());
        }
        zone.clone_into(&mut self.union);
        let first_part = self.parts.len() as u32;
        let growths = match self.merging {
            Merging::Convex => self.merge_convex(set, meter).map(|()| 0)?,
            Merging::All => self.merge_all(set, meter)?,
        };
        self.covering.insert(&mut set, &self.union, |_| {}, meter)?;
        if self.sets.insert(place, set).is_none() {
            self.account.charge_entry::<(Place, Set)>();
        }
        let (zone, parts) =
            (self.covering.zones.intern(&self.union), first_part..self.parts.len() as u32);
        let id = self.nodes.push(Node { place, came, zone, parts, growths });
        // First in, first out: waiting lets more zones merge before any is explored.
        self.queue.push_back(id);
        self.account.charge(size_of::<NodeId>());
        meter.nodes += 1;
        Ok(())
    }

    /// The next node to explore.
    pub fn take(&mut self) -> Option<NodeId> {
        loop {
            let id = self.queue.pop_front()?;
            if self.is_current(id) {
                return Some(id);
            }
        }
    }

    pub fn next_id(&self) -> NodeId {
        self.nodes.next_id()
    }

    /// Whether no later node covers it.
    pub fn is_current(&self, id: NodeId) -> bool {
        self.covering.zone(id).is_some()
    }

    pub fn zone(&self, id: NodeId) -> &[T] {
        self.covering.zones.get(self.nodes[id].zone)
    }

    /// The older nodes that it took in.
    pub fn parts(&self, id: NodeId) -> &[NodeId] {
        let Range { start, end } = self.nodes[id].parts;
        &self.parts[start as usize..end as usize]
    }

    /// Grows `union` by members of the set for as long as it stays their exact union.
    fn merge_convex(&mut self, set: Set, meter: &mut Meter) -> Result<(), Stop> {
        let first_part = self.parts.len();
        loop {
            let known = self.parts.len();
            reach_of(&self.union, &mut self.least);
            self.covering.all_covering(set, &self.least, &mut self.near, meter)?;
            for &id in &self.near {
                meter.spend(16 + self.union.len())?;
                let zone = self.covering.zones.get(self.nodes[id].zone);
                if !self.parts[first_part..].contains(&id)
                    && self.merger.is_convex(&self.union, zone)
                {
                    hull(&mut self.union, zone);
                    self.account.push(&mut self.parts, id);
                }
            }
            if self.parts.len() == known {
                // The oldest parts have the shortest runs.
                self.parts[first_part..].sort_unstable();
                return Ok(());
            }
        }
    }

    /// Grows `union` by the one member of the set. Returns how often that has grown.
    fn merge_all(&mut self, set: Set, meter: &mut Meter) -> Result<u8, Stop> {
        let Some(old) = self.covering.newest(set) else { return Ok(0) };
        let zone = self.covering.zones.get(self.nodes[old].zone);
        hull(&mut self.union, zone);
        let growths = self.nodes[old].growths.saturating_add(1);
        if growths > PATIENT_GROWTHS {
            let (mut matrix, size) = (Dbm::new(), zone.len().isqrt());
            meter.spend(size * zone.len() / 4)?;
            matrix.load(size, &self.union);
            matrix.drop_grown(zone);
            matrix.entries().clone_into(&mut self.union);
        }
        Ok(growths)
    }
}

impl<T> Index<NodeId> for Nodes<T> {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }
}
