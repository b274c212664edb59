//! Explores the zone graph for an unbounded stack, by summarising calls (after Akshay, Gastin and
//! Prakash).
//!
//! A *frame* holds all that follows one entry into a call, up to its *exits*, the nodes about to
//! pop. Calls share a frame only if their entries are equal: a larger entry's exits may be out
//! of a smaller one's reach. Within a frame, covered nodes are dropped.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bound::Bound;
use super::covering::{NodeId, ZoneId};
use super::extras::Running;
use super::graph::{Call, Calls, Graph, Level, Pushed, Successor};
use super::scope::Scope;
use super::store::{FrameId, Priority, Store, TOP};
use crate::Stop;
use crate::base::id::{Table, id};
use crate::base::intern::Interner;
use crate::base::meter::{Account, Meter};
use crate::model::step::ControlId;
use crate::runs::{Trail, Trails};
use crate::search::coverage::Coverage;

/// More frames than this for each control state that is called are a sign of nested deadlines.
const FRAMES_PER_CALL: usize = 16;

id! {
    struct CallerId;
}

id! {
    struct ExitId;
}

pub(super) struct Summaries<T> {
    pub store: Store<T>,
    top: Level,
    frames: Table<FrameId, Frame>,
    /// The frame of each entry: a control state, a zone and the running clocks.
    entries: FxHashMap<(ControlId, ZoneId, Running), FrameId>,
    entry_zones: Interner<ZoneId, T>,
    /// The control states of those entries.
    called: FxHashSet<ControlId>,
    callers: Table<CallerId, Caller>,
    /// Each (callee, caller's frame, call) in `callers`.
    known_callers: FxHashSet<(FrameId, FrameId, Call)>,
    /// Linked lists of (node, next).
    exits: Table<ExitId, (NodeId, Option<ExitId>)>,
    /// New callers, with their callees, that have yet to meet the exits known so far.
    arrivals: Vec<(CallerId, FrameId)>,
    account: Account,
}

/// What all searches of one check share.
pub(super) struct Shared<'m, T> {
    pub graph: Graph<'m, T>,
    pub trails: Trails,
}

#[derive(Clone, Copy)]
struct Frame {
    running: Running,
    /// The moves from the start into it, by its first caller.
    stem: Trail,
    first_caller: Option<CallerId>,
    first_exit: Option<ExitId>,
}

#[derive(Clone, Copy)]
struct Caller {
    frame: FrameId,
    call: Call,
    /// Up to and including the push.
    trail: Trail,
    next: Option<CallerId>,
}

impl<T: Bound> Summaries<T> {
    /// `top` is the level of the nodes under no call.
    pub fn new(top: Level, meter: &Meter) -> Summaries<T> {
        let mut frames = Table::new(meter);
        frames.push(Frame {
            running: Running::NOTHING,
            stem: Trail::EMPTY,
            first_caller: None,
            first_exit: None,
        });
        Summaries {
            store: Store::new(meter),
            top,
            frames,
            entries: FxHashMap::default(),
            entry_zones: Interner::new(meter),
            called: FxHashSet::default(),
            callers: Table::new(meter),
            known_callers: FxHashSet::default(),
            exits: Table::new(meter),
            arrivals: Vec::new(),
            account: meter.account(),
        }
    }

    /// Adds the initial nodes.
    pub fn start(
        &mut self,
        shared: &mut Shared<T>,
        scope: &Scope,
        coverage: &mut Coverage,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let trails = &mut shared.trails;
        shared.graph.initial(
            scope,
            Running::NOTHING,
            meter,
            |next: Successor<T>, meter: &mut Meter| {
                self.add((TOP, 0), &next, || trails.start(next.control), Some(coverage), meter)
            },
        )
    }

    /// Adds the successors of a node that the store has handed out. Its faults stay in the graph.
    pub fn explore(
        &mut self,
        id: NodeId,
        shared: &mut Shared<T>,
        scope: &Scope,
        mut coverage: Option<&mut Coverage>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let node = self.store.node(id);
        if node.frame != TOP && shared.graph.exit_op(node.control).is_some() {
            let frame = &mut self.frames[node.frame];
            frame.first_exit = Some(self.exits.push((id, frame.first_exit)));
            let mut link = frame.first_caller;
            while let Some(caller) = link {
                self.resume(caller, id, shared, scope, coverage.as_deref_mut(), meter)?;
                link = self.callers[caller].next;
            }
            return Ok(());
        }
        let Shared { graph, trails } = shared;
        self.load(id, graph, scope);
        let level = if node.frame == TOP { self.top } else { Level::Call };
        let (stem, boost) = (self.frames[node.frame].stem, node.boost.saturating_sub(1));
        graph.successors(
            scope,
            (level, Calls::Promised),
            meter,
            |next: Successor<T>, meter: &mut Meter| {
                let trail = |trails: &mut Trails| trails.join(node.trail, next.begun, Trail::EMPTY);
                let Pushed::Call(call, running) = next.pushed else {
                    return self.add(
                        (node.frame, boost),
                        &next,
                        || trail(trails),
                        coverage.as_deref_mut(),
                        meter,
                    );
                };
                let whole = || {
                    let own = trail(trails);
                    if node.frame == TOP { own } else { trails.join(stem, None, own) }
                };
                let callee = self.enter(&next, running, whole, coverage.as_deref_mut(), meter)?;
                if self.known_callers.insert((callee, node.frame, call)) {
                    self.account.charge_entry::<(FrameId, FrameId, Call)>();
                    let first = &mut self.frames[callee].first_caller;
                    let caller =
                        Caller { frame: node.frame, call, trail: trail(trails), next: *first };
                    let caller = *first.insert(self.callers.push(caller));
                    self.arrivals.push((caller, callee));
                }
                Ok(())
            },
        )?;
        while let Some((caller, callee)) = self.arrivals.pop() {
            let mut link = self.frames[callee].first_exit;
            while let Some((exit, next)) = link.map(|link| self.exits[link]) {
                self.resume(caller, exit, shared, scope, coverage.as_deref_mut(), meter)?;
                link = next;
            }
        }
        Ok(())
    }

    /// The frame that `entry` leads into. A new one has yet to be explored.
    pub fn enter(
        &mut self,
        entry: &Successor<T>,
        running: Running,
        stem: impl FnOnce() -> Trail,
        coverage: Option<&mut Coverage>,
        meter: &mut Meter,
    ) -> Result<FrameId, Stop> {
        let key = (entry.control, self.entry_zones.intern(entry.zone), running);
        let fresh = self.frames.next_id();
        let frame = *self.entries.entry(key).or_insert(fresh);
        if frame == fresh {
            self.called.insert(entry.control);
            self.account.charge_entry::<((ControlId, ZoneId, Running), FrameId)>();
            self.frames.push(Frame { running, stem: stem(), first_caller: None, first_exit: None });
        }
        // Even a known entry may be reached by a new edge.
        self.add((frame, 0), entry, || Trail::EMPTY, coverage, meter)?;
        Ok(frame)
    }

    /// The moves from the start to a node.
    pub fn whole_trail(&self, id: NodeId, trails: &mut Trails) -> Trail {
        let node = self.store.node(id);
        if node.frame == TOP {
            node.trail
        } else {
            trails.join(self.frames[node.frame].stem, None, node.trail)
        }
    }

    /// Visits what follows each return from `callee` by the exits found so far, for a caller that
    /// made `call` and has these extra clocks. `visit` also gets the moves after the push.
    pub fn leave_all(
        &self,
        (callee, call, running): (FrameId, Call, Running),
        graph: &mut Graph<T>,
        scope: &Scope,
        meter: &mut Meter,
        mut visit: impl FnMut(Successor<T>, Trail, &mut Meter) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let mut link = self.frames[callee].first_exit;
        while let Some((exit, next)) = link.map(|link| self.exits[link]) {
            meter.spend(8)?;
            if self.load_exit(exit, call, graph, scope) {
                let inside = self.store.node(exit).trail;
                graph.leave(
                    scope,
                    call,
                    running,
                    meter,
                    |next: Successor<T>, meter: &mut Meter| visit(next, inside, meter),
                )?;
            }
            link = next;
        }
        Ok(())
    }

    /// Whether the same calls are being explored over and over, each time for another zone.
    pub fn is_repeating_calls(&self) -> bool {
        self.entries.len() > FRAMES_PER_CALL * self.called.len()
    }

    /// Loads an exit into the graph, if it is still uncovered and returns from `call`.
    fn load_exit(&self, exit: NodeId, call: Call, graph: &mut Graph<T>, scope: &Scope) -> bool {
        graph.exit_op(self.store.node(exit).control).is_some_and(|pop| call.matches(pop))
            && self.load(exit, graph, scope)
    }

    /// Loads a node into the graph, if it is still uncovered.
    pub fn load(&self, id: NodeId, graph: &mut Graph<T>, scope: &Scope) -> bool {
        let node = self.store.node(id);
        let running = self.frames[node.frame].running;
        self.store
            .covering
            .zone(id)
            .map(|zone| graph.load(scope, node.control, running, zone))
            .is_some()
    }

    fn resume(
        &mut self,
        caller: CallerId,
        exit: NodeId,
        Shared { graph, trails }: &mut Shared<T>,
        scope: &Scope,
        mut coverage: Option<&mut Coverage>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        meter.spend(8)?;
        let Caller { frame, call, trail, .. } = self.callers[caller];
        if !self.load_exit(exit, call, graph, scope) {
            return Ok(());
        }
        let boost = self.store.node(exit).boost.saturating_sub(1);
        let (inside, running) = (self.store.node(exit).trail, self.frames[frame].running);
        graph.leave(scope, call, running, meter, |next: Successor<T>, meter: &mut Meter| {
            self.add(
                (frame, boost),
                &next,
                || trails.join(trail, None, inside),
                coverage.as_deref_mut(),
                meter,
            )
        })
    }

    #[inline]
    fn add(
        &mut self,
        (frame, boost): (FrameId, u8),
        next: &Successor<T>,
        trail: impl FnOnce() -> Trail,
        coverage: Option<&mut Coverage>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let Some(coverage) = coverage else {
            return self
                .store
                .add((frame, next.control), next.zone, Priority::default(), trail, meter)
                .map(drop);
        };
        let priority = Priority { novel: coverage.see_edges(next.finished), boost };
        let added = self.store.add((frame, next.control), next.zone, priority, trail, meter)?;
        if let (Some(states), true) =
            (next.states, added && (frame == TOP || self.top == Level::Top))
        {
            coverage.see_states(states);
        }
        Ok(())
    }
}
