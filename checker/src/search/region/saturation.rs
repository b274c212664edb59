//! Reachability in the region PDA for an unbounded stack: each call is explored once from its
//! entry, and its pops are combined with each of its callers.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::pda::{Head, Kind, Pda, RegionId, Transition};
use crate::Stop;
use crate::base::meter::{Account, Meter};
use crate::model::step::{Config, ControlId, MoveId};
use crate::runs::{Trail, Trails};
use crate::search::coverage::Coverage;

/// The frame of the heads under no call.
pub(super) const TOP: u32 = 0;

/// A head inside a frame, with a way there from the frame's entry.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub frame: u32,
    pub head: Head,
    pub trail: Trail,
}

/// A pop out of a frame.
#[derive(Clone, Copy)]
pub(super) struct Return {
    pub symbol: usize,
    /// The control state after the pop, and the popped region.
    pub head: Head,
    /// From the frame's entry up to and including the pop.
    pub trail: Trail,
    finished: Option<MoveId>,
}

#[derive(Clone, Copy)]
struct Caller {
    frame: u32,
    symbol: usize,
    below: RegionId,
    /// Up to and including the push.
    trail: Trail,
}

#[derive(Default)]
struct Frame {
    callers: Vec<Caller>,
    returns: Vec<Return>,
}

/// What all searches of one check share.
pub(super) struct Shared<'m> {
    pub pda: Pda<'m>,
    pub trails: Trails,
}

pub(super) struct Saturation {
    pub waiting: VecDeque<Node>,
    seen: FxHashSet<(u32, Head)>,
    entries: FxHashMap<Head, u32>,
    frames: Vec<Frame>,
    /// (callee, caller's frame, symbol, region below).
    known_callers: FxHashSet<(u32, u32, usize, RegionId)>,
    /// (frame, symbol, head, move that the pop ends).
    known_returns: FxHashSet<(u32, usize, Head, Option<MoveId>)>,
    account: Account,
    queue: Account,
}

impl Saturation {
    pub fn new(meter: &Meter) -> Saturation {
        Saturation {
            waiting: VecDeque::new(),
            seen: FxHashSet::default(),
            entries: FxHashMap::default(),
            frames: vec![Frame::default()],
            known_callers: FxHashSet::default(),
            known_returns: FxHashSet::default(),
            account: meter.account(),
            queue: meter.account(),
        }
    }

    /// Queues a head, unless its frame has had it.
    pub fn add(
        &mut self,
        frame: u32,
        head: Head,
        trail: impl FnOnce() -> Trail,
        meter: &mut Meter,
    ) {
        if self.seen.insert((frame, head)) {
            self.account.charge_entry::<(u32, Head)>();
            self.waiting.push_back(Node { frame, head, trail: trail() });
            self.queue.raise_to(self.waiting.capacity() * size_of::<Node>());
            meter.nodes += 1;
        }
    }

    /// The frame that a push leads into. A new one has yet to be explored.
    pub fn enter(&mut self, entry: Head, meter: &mut Meter) -> u32 {
        let frame = *self.entries.entry(entry).or_insert_with(|| {
            self.account.charge_entry::<(Head, u32)>();
            self.account.push(&mut self.frames, Frame::default())
        });
        self.add(frame, entry, || Trail::EMPTY, meter);
        frame
    }

    /// The pops out of a frame found so far.
    pub fn returns(&self, frame: u32) -> &[Return] {
        &self.frames[frame as usize].returns
    }

    pub fn explore(
        &mut self,
        node: Node,
        shared: &mut Shared,
        allowed: &[bool],
        mut coverage: Option<&mut Coverage>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let (mut transitions, mut scratch) = (Vec::new(), meter.account());
        shared.pda.transitions(node.head, allowed, meter, &mut |transition, _| {
            scratch.push(&mut transitions, transition);
            Ok(())
        })?;
        if let Some(coverage) = &mut coverage {
            shared.pda.faults.iter().for_each(|&(edge, fault)| coverage.see_fault(edge, fault));
        }
        for Transition { to, kind, begun, finished } in transitions {
            meter.spend(32)?;
            if !matches!(kind, Kind::Pop { .. }) {
                note(coverage.as_deref_mut(), &shared.pda, to.control, finished);
            }
            let mut trail = || shared.trails.join(node.trail, begun, Trail::EMPTY);
            match kind {
                Kind::Plain => self.add(node.frame, to, trail, meter),
                Kind::PushForever if node.frame == TOP => self.add(TOP, to, trail, meter),
                Kind::PushForever => {}
                Kind::Push { symbol, below } => {
                    let callee = self.enter(to, meter);
                    if self.known_callers.insert((callee, node.frame, symbol, below)) {
                        let caller = Caller { frame: node.frame, symbol, below, trail: trail() };
                        self.account.charge_entry::<(u32, u32, usize, RegionId)>();
                        push_small(
                            &mut self.frames[callee as usize].callers,
                            caller,
                            &mut self.account,
                        );
                        for index in 0..self.returns(callee).len() {
                            let pop = self.returns(callee)[index];
                            self.resume(caller, pop, shared, coverage.as_deref_mut(), meter)?;
                        }
                    }
                }
                Kind::Pop { symbol } => {
                    let frame = node.frame as usize;
                    if self.known_returns.insert((node.frame, symbol, to, finished)) {
                        let pop = Return { symbol, head: to, trail: trail(), finished };
                        self.account.charge_entry::<(u32, usize, Head, Option<MoveId>)>();
                        push_small(&mut self.frames[frame].returns, pop, &mut self.account);
                        for index in 0..self.frames[frame].callers.len() {
                            let caller = self.frames[frame].callers[index];
                            self.resume(caller, pop, shared, coverage.as_deref_mut(), meter)?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn resume(
        &mut self,
        caller: Caller,
        pop: Return,
        Shared { pda, trails }: &mut Shared,
        coverage: Option<&mut Coverage>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        if caller.symbol != pop.symbol {
            return meter.spend(2);
        }
        let mut returned = false;
        pda.pop(caller.below, pop.head.region, meter, &mut |region, meter| {
            let trail = || trails.join(caller.trail, None, pop.trail);
            self.add(caller.frame, Head { region, ..pop.head }, trail, meter);
            returned = true;
            Ok(())
        })?;
        note(coverage.filter(|_| returned), pda, pop.head.control, pop.finished);
        Ok(())
    }
}

/// Notes a move that has ended in `control`, if one has.
fn note(coverage: Option<&mut Coverage>, pda: &Pda, control: ControlId, finished: Option<MoveId>) {
    if let Some(coverage) = coverage
        && let Some(finished) = finished
        && coverage.see_edges(pda.stepper.moves.edges(finished))
    {
        // Only an edge's first firing can enter a new state.
        let mut config = Config::default();
        pda.stepper.controls.load(control, &mut config);
        coverage.see_states(&config.states);
    }
}

/// Appends to one of very many short lists, whose spare room is worth counting.
fn push_small<T>(list: &mut Vec<T>, item: T, account: &mut Account) {
    let room = list.capacity();
    list.push(item);
    account.charge((list.capacity() - room) * size_of::<T>());
}
