//! Looks for an endless run that ends up among the accepting states.
//!
//! Such a run has endless *ticks*: top-level moments in accepting states, with some time or a step
//! between them. The search is depth-first from tick to tick, as that of the suffix is from step to
//! step. Between two ticks it is breadth-first, and drops what is covered.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::bound::Bound;
use super::covering::{Covering, NodeId, Set};
use super::dbm::covers;
use super::extras::{Extra, Role, Running};
use super::graph::{Call, Calls, Graph, Level, Pushed, Successor};
use super::scope::Scope;
use super::sight::Sight;
use super::store::FrameId;
use super::summaries::{Shared, Summaries};
use crate::base::id::Table;
use crate::base::meter::{Account, Meter};
use crate::model::Interval;
use crate::model::step::ControlId;
use crate::runs::{Lasso, Trail, Trails};
use crate::{Model, Run, Step, Stop};

/// What there must be no end of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ticks {
    Time,
    /// Steps other than an observer's, in a model without a stack.
    Steps,
}

pub(crate) enum Endless {
    /// The way to a cycle, and its first rounds. They have no steps if it only waits.
    Run(Run, Vec<Vec<Step>>),
    TooLong,
}

/// The nodes between ticks, and those from which no such run goes on.
struct Nodes<T> {
    covering: Covering<T>,
    /// Each with its moves since the tick.
    places: Table<NodeId, (ControlId, Trail)>,
    finished: Covering<T>,
    finished_sets: Table<ControlId, Set>,
    account: Account,
}

/// The node after a tick.
struct Tick<T> {
    control: ControlId,
    zone: Vec<T>,
    /// From the tick before.
    trail: Trail,
}

/// All that follows the start, or one tick, up to the next.
struct Stretch<T> {
    tick: Option<Tick<T>>,
    sets: FxHashMap<ControlId, Set>,
    members: Vec<NodeId>,
    queue: VecDeque<NodeId>,
    ticks: Vec<Tick<T>>,
    /// Each with the moves up to and including its push. They wait until all else is done.
    calls: Vec<(FrameId, Call, Trail)>,
}

struct Search<'a, 'm, T> {
    shared: Shared<'m, T>,
    scope: Scope,
    running: Running,
    accepting: &'a [bool],
    ticks: Ticks,
    calls: Summaries<T>,
    nodes: Nodes<T>,
}

/// The accepting states come as a flag for each: one process must be in such a state, and can then be in no other.
pub(super) fn find<T: Bound>(
    model: &Model,
    wanted: (&[bool], Ticks),
    meter: &mut Meter,
) -> Result<Option<Endless>, Stop> {
    let mut search = Search::<T>::new(model, wanted, meter)?;
    let mut path = vec![Stretch::after(None)];
    // For each control state, where on the path its ticks are.
    let mut depths: FxHashMap<ControlId, Vec<usize>> = FxHashMap::default();
    let Search { shared: Shared { graph, trails }, scope, running, nodes, .. } = &mut search;
    graph.initial(scope, *running, meter, |next: Successor<T>, meter: &mut Meter| {
        nodes.add(&mut path[0], &next, trails.start(next.control), meter)
    })?;
    while let Some(last) = path.last_mut() {
        if let Some(tick) = last.ticks.pop() {
            let earlier = depths.entry(tick.control).or_default();
            meter.spend(16 + earlier.len() * (4 + tick.zone.len() / 32))?;
            let is_covered =
                |&&depth: &&usize| path[depth].tick.iter().any(|it| covers(&tick.zone, &it.zone));
            if let Some(&depth) = earlier.iter().rfind(is_covered) {
                return search.lasso(&path, depth, tick, meter).map(Some);
            } else if !search.nodes.is_finished(tick.control, &tick.zone, meter)? {
                earlier.push(path.len());
                search.nodes.account.charge(512 + size_of_val(&*tick.zone));
                search.shared.graph.load(&search.scope, tick.control, search.running, &tick.zone);
                let mut stretch = Stretch::after(Some(tick));
                // Another tick without a step is worth its node only where time may pass for ever.
                let may_tick = !search.shared.graph.has_deadline();
                search.expand(&mut stretch, Trail::EMPTY, may_tick, meter)?;
                path.push(stretch);
            }
        } else if let Some(node) = last.queue.pop_front() {
            let (control, trail) = search.nodes.places[node];
            if let Some(zone) = search.nodes.covering.zone(node) {
                search.shared.graph.load(&search.scope, control, search.running, zone);
                search.expand(last, trail, true, meter)?;
            }
        } else if !last.calls.is_empty() {
            search.return_from_calls(last, meter)?;
        } else if let Some(stretch) = path.pop() {
            stretch.tick.iter().for_each(|tick| _ = depths.entry(tick.control).or_default().pop());
            search.nodes.finish(stretch, meter)?;
        }
    }
    Ok(None)
}

impl<'a, 'm, T: Bound> Search<'a, 'm, T> {
    fn new(
        model: &'m Model,
        (accepting, ticks): (&'a [bool], Ticks),
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let mut graph = Graph::new(model, &Sight::default(), meter);
        // Any time between ticks will do. This one takes few of them, whatever the unit.
        let ages = model.ages(&vec![true; model.edges.len()]).largest_end();
        let constants = model.largest_constants().into_iter().chain([ages]);
        let gap = constants.filter(|&constant| constant > 0).min().unwrap_or(1);
        let extras = &mut graph.timing.extras;
        let clock = Extra::checking(
            extras.clock(Role::Control),
            Interval { first: 2 * gap, ..Interval::ALL },
        );
        let nodes = Nodes {
            covering: Covering::new(meter),
            places: Table::new(meter),
            finished: Covering::new(meter),
            finished_sets: Table::new(meter),
            account: meter.account(),
        };
        Ok(Search {
            running: if ticks == Ticks::Time {
                extras.intern(&mut [clock])
            } else {
                Running::NOTHING
            },
            shared: Shared { graph, trails: Trails::new(meter) },
            scope: Scope::new(model, vec![true; model.edges.len()], Sight::default(), meter)?,
            accepting,
            ticks,
            calls: Summaries::new(Level::Top, meter),
            nodes,
        })
    }

    /// Adds what follows the loaded node, which `trail` leads to.
    fn expand(
        &mut self,
        stretch: &mut Stretch<T>,
        trail: Trail,
        may_tick: bool,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let Shared { graph, trails } = &mut self.shared;
        let model = graph.stepper.tables.model;
        let accepts = graph.config.states.iter().any(|&state| self.accepting[state as usize]);
        let is_own = |&edge: &u32| !model.is_observer(model.edges[edge as usize].process);
        let visit = |next: Successor<T>, meter: &mut Meter| {
            let trail = trails.join(trail, next.begun, Trail::EMPTY);
            if accepts && self.ticks == Ticks::Steps && next.finished.iter().any(is_own) {
                stretch.ticks.push(Tick { control: next.control, zone: next.zone.to_vec(), trail });
                return Ok(());
            }
            let Pushed::Call(call, running) = next.pushed else {
                return self.nodes.add(stretch, &next, trail, meter);
            };
            let callee = self.calls.enter(&next, running, || Trail::EMPTY, None, meter)?;
            self.nodes.account.push(&mut stretch.calls, (callee, call, trail));
            Ok(())
        };
        graph.successors(&self.scope, (Level::Top, Calls::Promised), meter, visit)?;
        if accepts && may_tick && self.ticks == Ticks::Time {
            graph.tick(&self.scope, meter, |next: Successor<T>, _: &mut Meter| {
                stretch.ticks.push(Tick { control: next.control, zone: next.zone.to_vec(), trail });
                Ok(())
            })?;
        }
        Ok(())
    }

    fn return_from_calls(
        &mut self,
        stretch: &mut Stretch<T>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        while let Some(node) = self.calls.store.take() {
            self.calls.explore(node, &mut self.shared, &self.scope, None, meter)?;
        }
        let Shared { graph, trails } = &mut self.shared;
        for (callee, call, trail) in std::mem::take(&mut stretch.calls) {
            let visit = |next: Successor<T>, inside, meter: &mut Meter| {
                self.nodes.add(stretch, &next, trails.join(trail, None, inside), meter)
            };
            self.calls.leave_all((callee, call, self.running), graph, &self.scope, meter, visit)?;
        }
        Ok(())
    }

    fn lasso(
        &mut self,
        path: &[Stretch<T>],
        depth: usize,
        last: Tick<T>,
        meter: &mut Meter,
    ) -> Result<Endless, Stop> {
        let Shared { graph, trails } = &mut self.shared;
        let mut join = |ticks: &mut dyn Iterator<Item = &Tick<T>>| {
            ticks
                .map(|tick| tick.trail)
                .reduce(|all, next| trails.join(all, None, next))
                .unwrap_or(Trail::EMPTY)
        };
        let prefix = join(&mut path[..=depth].iter().flat_map(|it| &it.tick));
        let cycle = join(&mut path[depth + 1..].iter().flat_map(|it| &it.tick).chain([&last]));
        let timed = Lasso { prefix, cycle }.rounds(
            self.ticks == Ticks::Time,
            trails,
            &graph.stepper,
            meter,
        )?;
        Ok(timed.map_or(Endless::TooLong, |(run, rounds)| Endless::Run(run, rounds)))
    }
}

impl<T> Stretch<T> {
    fn after(tick: Option<Tick<T>>) -> Stretch<T> {
        let (sets, members, queue, ticks, calls) = Default::default();
        Stretch { tick, sets, members, queue, ticks, calls }
    }
}

impl<T: Bound> Nodes<T> {
    fn add(
        &mut self,
        stretch: &mut Stretch<T>,
        next: &Successor<T>,
        trail: Trail,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        if !self.is_finished(next.control, next.zone, meter)?
            && self.covering.insert(
                stretch.sets.entry(next.control).or_default(),
                next.zone,
                |_| {},
                meter,
            )?
        {
            let node = self.places.push((next.control, trail));
            self.account.charge_entry::<(ControlId, Set, NodeId)>();
            stretch.members.push(node);
            stretch.queue.push_back(node);
            meter.nodes += 1;
        }
        Ok(())
    }

    fn is_finished(
        &mut self,
        control: ControlId,
        zone: &[T],
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        self.finished.covers(*self.finished_sets.or_default(control), zone, meter)
    }

    fn finish(&mut self, stretch: Stretch<T>, meter: &mut Meter) -> Result<(), Stop> {
        let members = stretch.members.iter();
        let members =
            members.filter_map(|&node| Some((self.places[node].0, self.covering.zone(node)?)));
        for (control, zone) in
            members.chain(stretch.tick.iter().map(|tick| (tick.control, &tick.zone[..])))
        {
            self.finished.insert(self.finished_sets.or_default(control), zone, |_| {}, meter)?;
        }
        Ok(())
    }
}
