//! Reachability in the region PDA for an unbounded stack. A *frame* is all that follows one entry
//! into a call. Each is explored once, and its pops are combined with each of its callers.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::pda::{Head, Kind, LOOKUP_WORK, Level, Pda, RegionId, Transition};
use crate::Stop;
use crate::base::id::{Table, id};
use crate::base::meter::{Account, Meter};
use crate::model::step::{Config, ControlId, MoveId};
use crate::runs::{Trail, Trails};
use crate::search::coverage::Coverage;

id! {
    /// A frame of one [`Saturation`].
    pub(super) struct FrameId;
}

impl FrameId {
    /// The heads under no call.
    pub const TOP: FrameId = FrameId::FIRST;

    fn level(self) -> Level {
        if self == FrameId::TOP { Level::Top } else { Level::InCall }
    }
}

/// A head inside a frame, with a way there from the frame's entry.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub frame: FrameId,
    pub head: Head,
    pub trail: Trail,
}

/// A pop out of a frame.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Exit {
    /// The control state after the pop, and the popped region.
    pub head: Head,
    /// The move that the pop ends.
    finished: Option<MoveId>,
}

/// A push into a frame.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Caller {
    frame: FrameId,
    below: RegionId,
}

/// Each trail leads from an entry up to and including the push or the pop.
#[derive(Default)]
struct Frame {
    callers: Vec<(Caller, Trail)>,
    exits: Vec<(Exit, Trail)>,
}

/// What all searches of one region PDA share.
pub(super) struct Shared<'m> {
    pub pda: Pda<'m>,
    pub trails: Trails,
}

pub(super) struct Saturation {
    pub waiting: VecDeque<Node>,
    entries: FxHashMap<Head, FrameId>,
    frames: Table<FrameId, Frame>,
    known_heads: FxHashSet<(FrameId, Head)>,
    known_callers: FxHashSet<(FrameId, Caller)>,
    known_exits: FxHashSet<(FrameId, Exit)>,
    account: Account,
    queue: Account,
}

impl<'m> Shared<'m> {
    pub fn new(pda: Pda<'m>, meter: &Meter) -> Shared<'m> {
        Shared { pda, trails: Trails::new(meter) }
    }
}

impl Saturation {
    pub fn new(meter: &Meter) -> Saturation {
        let mut frames = Table::new(meter);
        frames.push(Frame::default());
        Saturation {
            waiting: VecDeque::new(),
            entries: FxHashMap::default(),
            frames,
            known_heads: FxHashSet::default(),
            known_callers: FxHashSet::default(),
            known_exits: FxHashSet::default(),
            account: meter.account(),
            queue: meter.account(),
        }
    }

    /// With the initial heads waiting.
    pub fn from_start(shared: &mut Shared, meter: &mut Meter) -> Result<Saturation, Stop> {
        let mut prefix = Saturation::new(meter);
        shared.pda.initial(meter, &mut |head, meter| {
            prefix.add(FrameId::TOP, head, || shared.trails.start(head.control), meter);
            Ok(())
        })?;
        Ok(prefix)
    }

    /// The frame that a push leads into. A new one has yet to be explored.
    pub fn enter(&mut self, entry: Head, meter: &mut Meter) -> FrameId {
        let frame = *self.entries.entry(entry).or_insert_with(|| {
            self.account.charge_entry::<(Head, FrameId)>();
            self.frames.push(Frame::default())
        });
        self.add(frame, entry, || Trail::EMPTY, meter);
        frame
    }

    /// The pops out of a frame found so far.
    pub fn exits(&self, frame: FrameId) -> &[(Exit, Trail)] {
        &self.frames[frame].exits
    }

    pub fn explore(
        &mut self,
        node: Node,
        shared: &mut Shared,
        allowed: &[bool],
        mut coverage: Option<&mut Coverage>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let transitions = shared.pda.transitions(node.head, node.frame.level(), allowed, meter)?;
        if let Some(coverage) = &mut coverage {
            shared.pda.faults.iter().for_each(|&(edge, fault)| _ = coverage.see_fault(edge, fault));
        }
        for Transition { to, kind, begun, finished } in transitions {
            meter.spend(LOOKUP_WORK)?;
            if !matches!(kind, Kind::Pop) {
                note(coverage.as_deref_mut(), &shared.pda, to.control, finished);
            }
            let mut trail = || shared.trails.join(node.trail, begun, Trail::EMPTY);
            match kind {
                Kind::Plain => self.add(node.frame, to, trail, meter),
                Kind::Push { below } => {
                    let (callee, caller) =
                        (self.enter(to, meter), Caller { frame: node.frame, below });
                    if is_new(&mut self.known_callers, (callee, caller), &mut self.account) {
                        let caller = (caller, trail());
                        push_small(&mut self.frames[callee].callers, caller, &mut self.account);
                        for index in 0..self.frames[callee].exits.len() {
                            let exit = self.frames[callee].exits[index];
                            self.resume(caller, exit, shared, coverage.as_deref_mut(), meter)?;
                        }
                    }
                }
                Kind::Pop => {
                    let (frame, exit) = (node.frame, Exit { head: to, finished });
                    if is_new(&mut self.known_exits, (frame, exit), &mut self.account) {
                        let exit = (exit, trail());
                        push_small(&mut self.frames[frame].exits, exit, &mut self.account);
                        for index in 0..self.frames[frame].callers.len() {
                            let caller = self.frames[frame].callers[index];
                            self.resume(caller, exit, shared, coverage.as_deref_mut(), meter)?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Queues a head, unless its frame has had it.
    fn add(
        &mut self,
        frame: FrameId,
        head: Head,
        trail: impl FnOnce() -> Trail,
        meter: &mut Meter,
    ) {
        if is_new(&mut self.known_heads, (frame, head), &mut self.account) {
            self.waiting.push_back(Node { frame, head, trail: trail() });
            self.queue.raise_to(self.waiting.capacity() * size_of::<Node>());
            meter.nodes += 1;
        }
    }

    fn resume(
        &mut self,
        (caller, before): (Caller, Trail),
        (exit, inside): (Exit, Trail),
        Shared { pda, trails }: &mut Shared,
        coverage: Option<&mut Coverage>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        note(coverage, pda, exit.head.control, exit.finished);
        pda.uncover(caller.below, caller.frame.level(), exit.head, meter, &mut |head, meter| {
            self.add(caller.frame, head, || trails.join(before, None, inside), meter);
            Ok(())
        })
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

/// Adds to a set, and charges for it, unless the set has it.
pub(super) fn is_new<T: Eq + Hash>(set: &mut FxHashSet<T>, key: T, account: &mut Account) -> bool {
    let new = set.insert(key);
    if new {
        account.charge_entry::<T>();
    }
    new
}

/// Appends to one of very many short lists, whose spare room is worth counting.
fn push_small<T>(list: &mut Vec<T>, item: T, account: &mut Account) {
    let room = list.capacity();
    list.push(item);
    account.charge((list.capacity() - room) * size_of::<T>());
}
