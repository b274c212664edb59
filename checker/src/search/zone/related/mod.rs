//! Explores the zone graph with *relational* summaries: the paper's shadows, in zones.
//!
//! Inside a call a zone has the clocks, a shadow of each and the call's duration. It says nothing
//! of the callers, so one frame serves them all, and nested deadlines cost their sum, not their
//! product. Zones whose union is a zone are merged; the *hull pass* merges all of a control state.
//!
//! Widening may lose how a long call began, and a hull adds more. So what this search does not
//! reach is unreachable, and what it reaches is only a lead, until `unfold` finds its run.

mod nodes;
mod unfold;

use rustc_hash::FxHashMap;

use super::bound::Bound;
use super::covering::NodeId;
use super::extras::Running;
use super::graph::{Call, Calls, Entry, Graph, Level, Pushed, Successor};
use super::scope::Scope;
use super::store::{FrameId, TOP};
use crate::Stop;
use crate::base::id::{Table, id};
use crate::base::meter::{Account, Meter};
use crate::model::Interval;
use crate::model::step::ControlId;
use crate::search::coverage::Possible;
pub(super) use nodes::Merging;
use nodes::{Came, Nodes, Place};

id! {
    /// A call and the frame that it enters.
    struct SiteId;
}

pub(super) struct Related<T> {
    nodes: Nodes<T>,
    top: Level,
    frames: Table<FrameId, Frame>,
    entries: FxHashMap<Entry, FrameId>,
    sites: Table<SiteId, (Call, FrameId)>,
    site_ids: FxHashMap<(Call, FrameId), SiteId>,
    /// What the top level has met.
    pub possible: Possible,
    /// Arrivals there that may prove a rule or a state.
    pub leads: Vec<Lead>,
    account: Account,
}

/// Its callers and exits are those that have been explored.
struct Frame {
    running: Running,
    callers: Vec<NodeId>,
    exits: Vec<NodeId>,
}

pub(super) struct Lead {
    pub edges: Vec<u32>,
    pub control: ControlId,
    came: Came,
}

impl<T: Bound> Related<T> {
    pub fn new(
        (top, merging): (Level, Merging),
        graph: &mut Graph<T>,
        scope: &Scope,
        meter: &mut Meter,
    ) -> Result<Related<T>, Stop> {
        let mut search = Related {
            nodes: Nodes::new(merging, meter),
            top,
            frames: Table::new(meter),
            entries: FxHashMap::default(),
            sites: Table::new(meter),
            site_ids: FxHashMap::default(),
            possible: Possible::new(graph.stepper.tables.model),
            leads: Vec::new(),
            account: meter.account(),
        };
        search.frames.push(Frame::new(Running::NOTHING));
        graph.initial(
            scope,
            Running::NOTHING,
            meter,
            |next: Successor<T>, meter: &mut Meter| search.add(TOP, &next, Came::Start, meter),
        )?;
        Ok(search)
    }

    /// The next node to explore, unless the state space is exhausted.
    pub fn take(&mut self) -> Option<NodeId> {
        self.nodes.take()
    }

    /// The id that the next node will get.
    pub fn next_id(&self) -> NodeId {
        self.nodes.next_id()
    }

    /// The control state of a node that is under no call and that no later one covers.
    pub fn top_level(&self, id: NodeId) -> Option<ControlId> {
        let Place { frame, control, site } = self.nodes[id].place;
        (frame == TOP && site.is_none() && self.nodes.is_current(id)).then_some(control)
    }

    pub fn load(&self, id: NodeId, graph: &mut Graph<T>, scope: &Scope) {
        let Place { frame, control, .. } = self.nodes[id].place;
        graph.load(scope, control, self.frames[frame].running, self.nodes.zone(id));
        if self.nodes[id].has_overshot() {
            graph.confine();
        }
    }

    pub fn explore(
        &mut self,
        id: NodeId,
        graph: &mut Graph<T>,
        scope: &Scope,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let Place { frame, control, site } = self.nodes[id].place;
        if let Some(site) = site {
            let callee = &mut self.frames[self.sites[site].1];
            self.account.push(&mut callee.callers, id);
            callee.exits.retain(|&exit| self.nodes.is_current(exit));
            let exits = callee.exits.clone();
            exits.into_iter().try_for_each(|exit| self.resume(id, exit, graph, scope, meter))
        } else if frame != TOP && graph.exit_op(control).is_some() {
            let frame = &mut self.frames[frame];
            self.account.push(&mut frame.exits, id);
            frame.callers.retain(|&caller| self.nodes.is_current(caller));
            let callers = frame.callers.clone();
            callers.into_iter().try_for_each(|caller| self.resume(caller, id, graph, scope, meter))
        } else {
            self.step(id, graph, scope, meter)
        }
    }

    fn step(
        &mut self,
        from: NodeId,
        graph: &mut Graph<T>,
        scope: &Scope,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        self.load(from, graph, scope);
        let frame = self.nodes[from].place.frame;
        let level = if frame == TOP { self.top } else { Level::Call };
        let mut calls = Vec::new();
        let visit = |next: Successor<T>, meter: &mut Meter| {
            let came = |kept| Came::Step { from, begun: next.begun, kept };
            match next.pushed {
                Pushed::Nothing => return self.add(frame, &next, came(None), meter),
                Pushed::ForEver(age) => return self.add(frame, &next, came(Some(age)), meter),
                Pushed::Call(call, _) => {
                    let (tests, resets) = (next.tests.into(), next.resets.into());
                    let entry =
                        Entry { control: next.control, tests, resets, longest: call.promise.last };
                    calls.push((call, entry, next.zone.to_vec(), came(None)));
                }
            }
            Ok(())
        };
        graph.faults.clear();
        graph.successors(scope, (level, Calls::Related), meter, visit)?;
        graph.faults.drain(..).for_each(|it| self.possible.faults[it.edge] = true);
        for (call, entry, zone, came) in calls {
            let control = entry.control;
            let site = (call, self.enter(entry, graph, scope, meter)?);
            let site = *self.site_ids.entry(site).or_insert_with(|| {
                self.account.charge_entry::<((Call, FrameId), SiteId)>();
                self.sites.push(site)
            });
            self.nodes.add(Place { frame, control, site: Some(site) }, &zone, came, meter)?;
        }
        Ok(())
    }

    /// The frame that a push leads into. A new one has yet to be explored.
    fn enter(
        &mut self,
        mut entry: Entry,
        graph: &mut Graph<T>,
        scope: &Scope,
        meter: &mut Meter,
    ) -> Result<FrameId, Stop> {
        meter.spend(64)?;
        graph.generalise(scope, &mut entry);
        if let Some(&frame) = self.entries.get(&entry) {
            return Ok(frame);
        }
        let frame = self.frames.next_id();
        let running =
            graph.enter(scope, &entry, meter, |next: Successor<T>, meter: &mut Meter| {
                self.add(frame, &next, Came::Entry, meter)
            })?;
        self.account.charge_entry::<(Entry, FrameId)>();
        self.entries.insert(entry, frame);
        Ok(self.frames.push(Frame::new(running)))
    }

    fn resume(
        &mut self,
        caller: NodeId,
        exit: NodeId,
        graph: &mut Graph<T>,
        scope: &Scope,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        meter.spend(8)?;
        let Some(within) = self.durations(caller, exit, graph) else { return Ok(()) };
        // A node that has been replaced leaves its pairs to the one that replaced it.
        if !self.nodes.is_current(caller) || !self.nodes.is_current(exit) {
            return Ok(());
        }
        self.load(exit, graph, scope);
        let Place { frame, control, .. } = self.nodes[caller].place;
        let zone = self.nodes.zone(caller).to_vec();
        let outer = (control, self.frames[frame].running, &zone[..]);
        graph.rejoin(scope, within, outer, meter, |next: Successor<T>, meter: &mut Meter| {
            self.add(frame, &next, Came::Return { caller, exit }, meter)
        })
    }

    /// How long the call of `caller` must last to return by `exit`, if it can.
    fn durations(&self, caller: NodeId, exit: NodeId, graph: &Graph<T>) -> Option<Interval> {
        let (call, _) = self.sites[self.nodes[caller].place.site?];
        call.durations(graph.exit_op(self.nodes[exit].place.control)?)
    }

    fn add(
        &mut self,
        frame: FrameId,
        next: &Successor<T>,
        came: Came,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let control = next.control;
        if let (TOP, Some(states)) = (frame, next.states)
            && self.possible.meet(next.finished, states)
        {
            self.leads.push(Lead { edges: next.finished.to_vec(), control, came });
        }
        self.nodes.add(Place { frame, control, site: None }, next.zone, came, meter)
    }
}

impl Frame {
    fn new(running: Running) -> Frame {
        Frame { running, callers: Vec::new(), exits: Vec::new() }
    }
}
