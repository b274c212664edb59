//! Looks for a cycle of top-level steps that fits in less than one unit of time.
//!
//! The search is depth-first. A zone that covers one on the current path closes a loop, since the
//! same steps can then be taken again for ever. A zone covered by a finished one leads to no loop.
//! A zone that is only covered by one on the path must be explored: it may shrink to nothing.

use super::bound::Bound;
use super::covering::{Covering, Set, ZoneId};
use super::dbm::covers;
use super::graph::{Call, Level, Scope, Successor};
use super::promises::Running;
use super::store::FrameId;
use super::summaries::{Shared, Summaries};
use crate::Stop;
use crate::base::id::{Id, Table, id};
use crate::base::meter::{Account, Meter};
use crate::model::step::{ControlId, MoveId};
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
    Found(Lasso),
}

struct Search<T> {
    /// The zones from which no loop can be reached. It also interns the others.
    finished: Covering<T>,
    /// The run that leads to the first node of the path.
    stem: Trail,
    path: Vec<Visit>,
    /// The successors that the visits have yet to try, the deepest visit's last.
    untried: Vec<Arc>,
    /// For each control state, its last visit and its set in `finished`.
    lists: Table<ControlId, Lists>,
    /// A copy of the zone in hand.
    zone: Vec<T>,
    /// A step from the last visit back to the visit at this depth.
    closing: Option<(usize, Arc)>,
    stacks: Account,
}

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
}

struct Visit {
    arc: Arc,
    /// Where its successors begin in `untried`.
    first_untried: usize,
    /// The next visit up with the same control state.
    same_control: Option<Depth>,
}

impl<T: Bound> Suffix<T> {
    pub fn new(scope: Scope, meter: &Meter) -> Suffix<T> {
        let search = Search {
            finished: Covering::new(meter),
            stem: Trail::EMPTY,
            path: Vec::new(),
            untried: Vec::new(),
            lists: Table::new(meter),
            zone: Vec::new(),
            closing: None,
            stacks: meter.account(),
        };
        Suffix { scope, calls: Summaries::new(Level::Top, meter), search, entered: Vec::new() }
    }

    /// Begins at the node of the prefix that the graph has loaded, and that `stem` leads to. Of an
    /// earlier search, only the summaries and what was finished are kept.
    pub fn begin(
        &mut self,
        stem: Trail,
        shared: &mut Shared<T>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        while self.search.pop_visit().is_some() {}
        self.search.untried.clear();
        self.entered.clear();
        self.search.stem = stem;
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
            let Some(arc) = search.descend(meter)? else { return Ok(Turn::Finished) };
            graph.load(scope, arc.control, Running::CONTROL, search.finished.zones.get(arc.zone));
            graph.successors(
                scope,
                Level::Top,
                meter,
                |next: Successor<T>, meter: &mut Meter| {
                    let Some((call, running)) = next.call else {
                        return search.offer(&next, next.begun, Trail::EMPTY, meter);
                    };
                    self.entered.push((
                        calls.enter(&next, running, None, meter)?,
                        call,
                        next.begun,
                    ));
                    Ok(())
                },
            )?;
            // The prefix reports faults: it meets all that the suffix does.
            graph.faults.clear();
        } else {
            // The summaries are complete now.
            for (callee, call, begun) in self.entered.drain(..) {
                for exit in calls.exits(callee) {
                    meter.spend(8)?;
                    if calls.load_exit(exit, call, graph, scope) {
                        let inside = calls.store.node(exit).trail;
                        graph.leave(
                            scope,
                            call,
                            Running::CONTROL,
                            meter,
                            |next: Successor<T>, meter: &mut Meter| {
                                search.offer(&next, begun, inside, meter)
                            },
                        )?;
                    }
                }
            }
        }
        let Some(lasso) = search.take_loop(&mut shared.trails) else {
            search.order_untried();
            return Ok(Turn::Searching);
        };
        // The loop's rules will be banned, and summaries may have used them.
        self.calls = Summaries::new(Level::Top, meter);
        Ok(Turn::Found(lasso))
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
        let arc = |zone| Arc { control: next.control, zone, begun, inside };
        let mut link = self.lists.or_default(next.control).deepest_visit;
        while let Some(depth) = link.map(Id::index) {
            let visit = &self.path[depth];
            meter.spend(4)?;
            if covers(next.zone, self.finished.zones.get(visit.arc.zone)) {
                // Of several loops, keep the shortest.
                if self.closing.is_none_or(|(other, _)| other < depth) {
                    self.closing = Some((depth, arc(visit.arc.zone)));
                }
                return Ok(());
            }
            link = visit.same_control;
        }
        if !self.finished.covers(self.lists[next.control].finished, next.zone, meter)? {
            self.untried.push(arc(self.finished.zones.intern(next.zone)));
            self.stacks.raise_to(size_of_val(&*self.untried) + size_of_val(&*self.path));
        }
        Ok(())
    }

    /// Makes the last visit try its successors in source order.
    fn order_untried(&mut self) {
        if let Some(visit) = self.path.last() {
            self.untried[visit.first_untried..].reverse();
        }
    }

    /// Backs out of finished visits and enters the next successor.
    fn descend(&mut self, meter: &mut Meter) -> Result<Option<Arc>, Stop> {
        loop {
            while self.path.last().is_some_and(|visit| visit.first_untried == self.untried.len()) {
                self.finish(meter)?;
            }
            let Some(arc) = self.untried.pop() else { return Ok(None) };
            self.finished.zones.get(arc.zone).clone_into(&mut self.zone);
            if !self.finished.covers(self.lists[arc.control].finished, &self.zone, meter)? {
                let deepest = &mut self.lists[arc.control].deepest_visit;
                let same_control = deepest.replace(Depth::new(self.path.len()));
                self.path.push(Visit { arc, first_untried: self.untried.len(), same_control });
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

    /// The loop that has closed, if any.
    fn take_loop(&mut self, trails: &mut Trails) -> Option<Lasso> {
        let (depth, last) = self.closing.take()?;
        let mut extend = |trail: Trail, arc: Arc| trails.join(trail, arc.begun, arc.inside);
        let (before, around) = self.path.split_at(depth + 1);
        let prefix = before.iter().map(|visit| visit.arc).fold(self.stem, &mut extend);
        let cycle =
            around.iter().map(|visit| visit.arc).chain([last]).fold(Trail::EMPTY, &mut extend);

        Some(Lasso { prefix, cycle })
    }
}
