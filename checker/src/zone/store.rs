//! The nodes of a search, with covering, and the order in which they are explored.

use std::cmp::Ordering;
use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::bound::Bound;
use super::dbm::compare;
use crate::Stop;
use crate::intern::{Interner, NONE};
use crate::meter::{Account, Meter};
use crate::witness::Trail;

/// The context of nodes that are under no call.
pub(super) const TOP: u32 = 0;

/// How many nodes a hunt takes depth-first before it goes on breadth-first.
const DIVE: usize = 2000;
/// The queue gets one turn in so many, or a long chain of ever larger zones could starve it.
const FAIR_TURN: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub context: u32,
    pub control: u32,
    /// `NONE` once a later node covers it.
    zone: u32,
    /// From the entry of its context, or from the start.
    pub trail: Trail,
    /// The next uncovered node with the same context and control state.
    next: u32,
    explored: bool,
}

pub(super) struct Store<T> {
    pub zones: Interner<T>,
    nodes: Vec<Node>,
    /// The first uncovered node of each control state at the top level.
    top_lists: Vec<u32>,
    /// The same for each other context and control state.
    call_lists: FxHashMap<(u32, u32), u32>,
    waiting: VecDeque<u32>,
    /// Nodes that jump the queue.
    urgent: Vec<u32>,
    turns: usize,
    /// Present while hunting: the nodes left to take depth-first.
    dive: Option<usize>,
    account: Account,
}

impl<T: Bound> Store<T> {
    pub fn new(meter: &Meter) -> Store<T> {
        Store {
            zones: Interner::new(meter),
            nodes: Vec::new(),
            top_lists: Vec::new(),
            call_lists: FxHashMap::default(),
            waiting: VecDeque::new(),
            urgent: Vec::new(),
            turns: 0,
            dive: None,
            account: meter.account(),
        }
    }

    /// Gives up breadth-first order, which keeps runs short, for one that meets all rules sooner:
    /// after a new edge go on from there, and at first go deep.
    pub fn hunt(&mut self) {
        self.dive = Some(DIVE);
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
        let head = if context == TOP {
            while self.top_lists.len() <= control as usize {
                self.account.push(&mut self.top_lists, NONE);
            }
            &mut self.top_lists[control as usize]
        } else {
            self.call_lists.entry((context, control)).or_insert_with(|| {
                self.account.charge_entry::<((u32, u32), u32)>();
                NONE
            })
        };
        let mut supersedes = false;
        let (mut before, mut at) = (NONE, *head);
        while at != NONE {
            meter.spend(4 + zone.len() / 32)?;
            let node = self.nodes[at as usize];
            match compare(self.zones.get(node.zone), zone) {
                None => before = at,
                Some(Ordering::Less) => {
                    // No stored zone covers another, so none further on can cover the new one.
                    self.nodes[at as usize].zone = NONE;
                    supersedes |= node.explored;
                    match self.nodes.get_mut(before as usize) {
                        Some(before) => before.next = node.next,
                        None => *head = node.next,
                    }
                }
                Some(_) => {
                    // A zone that covers one successor tends to cover the next: try it first.
                    if let Some(before) = self.nodes.get_mut(before as usize) {
                        before.next = node.next;
                        self.nodes[at as usize].next = std::mem::replace(head, at);
                    }
                    return Ok(false);
                }
            }
            at = node.next;
        }
        let zone = self.zones.intern(zone);
        let node = Node { context, control, zone, trail: trail(), next: *head, explored: false };
        *head = self.account.push(&mut self.nodes, node);
        meter.nodes += 1;
        // What followed a superseded node will be superseded too: catch up before it spreads.
        if supersedes || (novel && self.dive.is_some()) {
            self.urgent.push(*head);
        } else {
            self.waiting.push_back(*head);
        }
        Ok(true)
    }

    /// The next node to explore.
    pub fn take(&mut self) -> Option<u32> {
        loop {
            self.turns += 1;
            let fair = self.turns.is_multiple_of(FAIR_TURN) && !self.waiting.is_empty();
            let id = self.urgent.pop_if(|_| !fair).or_else(|| match &mut self.dive {
                Some(left @ 1..) => {
                    *left -= 1;
                    self.waiting.pop_back()
                }
                _ => self.waiting.pop_front(),
            })?;
            let node = &mut self.nodes[id as usize];
            if node.zone != NONE {
                node.explored = true;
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

    /// `None` once a later node covers it.
    pub fn zone(&self, id: u32) -> Option<&[T]> {
        Some(self.node(id).zone).filter(|&zone| zone != NONE).map(|zone| self.zones.get(zone))
    }
}
