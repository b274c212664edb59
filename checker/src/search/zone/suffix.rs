//! Looks for a cycle of top-level steps that fits in less than one unit of time.
//!
//! The search is depth-first. A zone that covers one on the current path closes a loop, since the
//! same steps can then be taken again for ever. A zone covered by a finished one leads to no loop.
//! A zone that is only covered by one on the path must be explored: it may shrink to nothing.

use super::bound::Bound;
use super::covering::{Covering, Set, ZoneId};
use super::dbm::covers;
use super::extras::Running;
use super::graph::{Call, Calls, Level, Pushed, Successor};
use super::scope::Scope;
use super::store::FrameId;
use super::summaries::{Shared, Summaries};
use crate::Stop;
use crate::base::id::{Id, Table, id};
use crate::base::meter::{Account, Meter};
use crate::model::step::{ControlId, MoveId, Stepper};
use crate::runs::{Lasso, Trail, Trails};

id! {
    /// A place on the current path.
    struct Depth;
}

pub(super) struct Suffix<T> {
    /// Its edges may only become fewer: what is finished then stays so.
    pub scope: Scope,
    calls: Summaries<T>,
    search: Search<T>,
    /// The calls that the node being explored makes: (callee, call, move).
    entered: Vec<(FrameId, Call, Option<MoveId>)>,
}

/// How far one turn of the search got.
pub(super) enum Turn {
    Searching,
    /// No loop follows the start.
    Finished,
    /// Its prefix leads from the start of the suffix.
    Found(Lasso),
}

struct Search<T> {
    /// The zones from which no loop can be reached. It also interns the others.
    finished: Covering<T>,
    path: Vec<Visit>,
    /// The successors that the visits have yet to try, the next one last.
    untried: Vec<Arc>,
    lists: Table<ControlId, Lists>,
    /// A copy of the zone in hand.
    zone: Vec<T>,
    stacks: Account,
}

/// What is known of one control state.
#[derive(Clone, Copy, Default)]
struct Lists {
    deepest_visit: Option<Depth>,
    finished: Set,
}

/// A top-level step to a node.
#[derive(Clone, Copy)]
struct Arc {
    control: ControlId,
    zone: ZoneId,
    begun: Option<MoveId>,
    /// The moves of a call after its push.
    inside: Trail,
    /// Its zone covers that of the visit at this depth.
    closes: Option<Depth>,
}

/// A node on the path.
struct Visit {
    arc: Arc,
    /// Where its successors begin in `untried`.
    first_untried: usize,
    /// The next visit up with the same control state.
    same_control: Option<Depth>,
    makes_calls: bool,
}

impl<T: Bound> Suffix<T> {
    pub fn new(scope: Scope, meter: &Meter) -> Suffix<T> {
        let search = Search {
            finished: Covering::new(meter),
            path: Vec::new(),
            untried: Vec::new(),
            lists: Table::new(meter),
            zone: Vec::new(),
            stacks: meter.account(),
        };
        Suffix { scope, calls: Summaries::new(Level::Top, meter), search, entered: Vec::new() }
    }

    /// Begins at the node of the prefix that the graph has loaded. Of an earlier search, only the
    /// summaries and what was finished are kept.
    pub fn begin(&mut self, shared: &mut Shared<T>, meter: &mut Meter) -> Result<(), Stop> {
        while self.search.pop_visit().is_some() {}
        self.search.untried.clear();
        self.entered.clear();
        shared.graph.switch(&self.scope, meter, |next: Successor<T>, meter: &mut Meter| {
            self.search.offer(&next, None, Trail::EMPTY, meter)
        })
    }

    /// Explores one more node.
    pub fn turn(&mut self, shared: &mut Shared<T>, meter: &mut Meter) -> Result<Turn, Stop> {
        let (search, calls, scope) = (&mut self.search, &mut self.calls, &self.scope);
        if let Some(node) = calls.store.take() {
            calls.explore(node, shared, scope, None, meter)?;
            return Ok(Turn::Searching);
        }
        let graph = &mut shared.graph;
        if self.entered.is_empty() {
            let is_allowed = |arc: &Arc| arc.is_allowed(scope, &graph.stepper);
            let Some(arc) = search.descend(is_allowed, meter)? else { return Ok(Turn::Finished) };
            if let Some(depth) = arc.closes {
                return Ok(Turn::Found(search.lasso(depth, arc, &mut shared.trails)));
            }
            graph.load(scope, arc.control, Running::CONTROL, search.finished.zones.get(arc.zone));
            let visit = |next: Successor<T>, meter: &mut Meter| {
                let Pushed::Call(call, running) = next.pushed else {
                    return search.offer(&next, next.begun, Trail::EMPTY, meter);
                };
                let callee = calls.enter(&next, running, || Trail::EMPTY, None, meter)?;
                self.entered.push((callee, call, next.begun));
                Ok(())
            };
            graph.successors(scope, (Level::Top, Calls::Promised), meter, visit)?;
        } else {
            // The summaries are complete now.
            search.path.last_mut().into_iter().for_each(|visit| visit.makes_calls = true);
            for (callee, call, begun) in self.entered.drain(..) {
                let visit = |next: Successor<T>, inside, meter: &mut Meter| {
                    search.offer(&next, begun, inside, meter)
                };
                calls.leave_all((callee, call, Running::CONTROL), graph, scope, meter, visit)?;
            }
        }
        if self.entered.is_empty() {
            search.order_untried();
        }
        Ok(Turn::Searching)
    }

    /// Takes out the edges of the loop that was just found. The search goes on from the part of its
    /// path that they have no share in, so that many loops from one node cost one exploration.
    pub fn ban(&mut self, edges: &[u32], stepper: &Stepper, meter: &Meter) {
        edges.iter().for_each(|&edge| self.scope.allowed[edge as usize] = false);
        // Any summary may have used them, and hidden a way out that does not.
        self.calls = Summaries::new(Level::Top, meter);
        let search = &mut self.search;
        let is_stale = |it: &Visit| it.makes_calls || !it.arc.is_allowed(&self.scope, stepper);
        let Some(stale) = search.path.iter().position(is_stale) else { return };
        let Visit { arc, first_untried, .. } = search.path[stale];
        while search.path.len() > stale {
            search.pop_visit();
        }
        search.untried.truncate(first_untried);
        search.untried.push(arc);
    }
}

impl Arc {
    fn is_allowed(&self, scope: &Scope, stepper: &Stepper) -> bool {
        let mut edges = self.begun.iter().flat_map(|&id| stepper.moves.edges(id));
        edges.all(|&edge| scope.allowed[edge as usize])
    }
}

impl<T: Bound> Search<T> {
    /// Takes note of a successor of the last visit.
    fn offer(
        &mut self,
        next: &Successor<T>,
        begun: Option<MoveId>,
        inside: Trail,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let Lists { deepest_visit: mut closes, finished } = *self.lists.or_default(next.control);
        while let Some(visit) = closes.map(|depth| &self.path[depth.index()])
            && !covers(next.zone, self.finished.zones.get(visit.arc.zone))
        {
            meter.spend(4)?;
            closes = visit.same_control;
        }
        if closes.is_some() || !self.finished.covers(finished, next.zone, meter)? {
            let zone = self.finished.zones.intern(next.zone);
            self.untried.push(Arc { control: next.control, zone, begun, inside, closes });
            self.stacks.raise_to(size_of_val(&*self.untried) + size_of_val(&*self.path));
        }
        Ok(())
    }

    /// Makes the last visit try the shortest loops first, and otherwise keep to source order.
    fn order_untried(&mut self) {
        if let Some(visit) = self.path.last() {
            let arcs = &mut self.untried[visit.first_untried..];
            arcs.reverse();
            arcs.sort_by_key(|arc| arc.closes);
        }
    }

    /// Backs out of finished visits, and takes the next arc. Unless that closes a loop, it is added
    /// to the path.
    fn descend(
        &mut self,
        is_allowed: impl Fn(&Arc) -> bool,
        meter: &mut Meter,
    ) -> Result<Option<Arc>, Stop> {
        loop {
            while self.path.last().is_some_and(|visit| visit.first_untried == self.untried.len()) {
                self.finish(meter)?;
            }
            let Some(arc) = self.untried.pop() else { return Ok(None) };
            if !is_allowed(&arc) {
                continue;
            } else if arc.closes.is_some() {
                return Ok(Some(arc));
            }
            self.finished.zones.get(arc.zone).clone_into(&mut self.zone);
            let lists = &mut self.lists[arc.control];
            if !self.finished.covers(lists.finished, &self.zone, meter)? {
                let same_control = lists.deepest_visit.replace(Depth::new(self.path.len()));
                let first_untried = self.untried.len();
                self.path.push(Visit { arc, first_untried, same_control, makes_calls: false });
                meter.nodes += 1;
                return Ok(Some(arc));
            }
        }
    }

    fn finish(&mut self, meter: &mut Meter) -> Result<(), Stop> {
        let Some(arc) = self.pop_visit() else { return Ok(()) };
        self.finished.zones.get(arc.zone).clone_into(&mut self.zone);
        let set = &mut self.lists[arc.control].finished;
        self.finished.insert(set, &self.zone, |_| {}, meter).map(drop)
    }

    fn pop_visit(&mut self) -> Option<Arc> {
        let visit = self.path.pop()?;
        self.lists[visit.arc.control].deepest_visit = visit.same_control;
        Some(visit.arc)
    }

    /// The loop that `last` closes. The arc stays to be tried: it is dropped once it is banned, and
    /// until then the last visit must not count as finished.
    fn lasso(&mut self, depth: Depth, last: Arc, trails: &mut Trails) -> Lasso {
        self.untried.push(last);
        let mut extend = |trail: Trail, arc: Arc| trails.join(trail, arc.begun, arc.inside);
        let (before, around) = self.path.split_at(depth.index() + 1);
        let prefix = before.iter().map(|visit| visit.arc).fold(Trail::EMPTY, &mut extend);
        let around = around.iter().map(|visit| visit.arc).chain([last]);
        Lasso { prefix, cycle: around.fold(Trail::EMPTY, &mut extend) }
    }
}
