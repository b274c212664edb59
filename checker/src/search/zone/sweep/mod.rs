//! The sweep: the quickest way through all runs of a model without a stack.
//!
//! It pays neither for the order of independent steps (`walker`) nor for who is who among like
//! processes (`sorter`), and it uses all cores (`crew`). An explored node leaves only its signature.
//! Symmetry decides what counts as met, but nodes and their moves are always the real ones.

mod crew;
mod signature;
mod sorter;
mod walker;
mod worker;

use std::collections::VecDeque;

pub(super) use signature::simulated;

use super::bound::Bound;
use super::covering::{Covering, NodeId};
use super::extras::Running;
use super::relation::Relation;
use super::scope::Scope;
use super::summaries::Shared;
use crate::base::id::Table;
use crate::base::meter::{Account, Meter};
use crate::model::step::{Blocked, Config, ControlId, Stepper};
use crate::model::symmetry::{Exchange, Symmetry, Viewpoint};
use crate::model::timelines::Timelines;
use crate::runs::{Trail, in_order_of_time};
use crate::search::coverage::{Coverage, Possible};
use crate::{MAX_STEPS, Stop};
use crew::Crew;
use sorter::Sortable;
use walker::Ground;
use worker::{Known, View};

/// The most work in a batch: a few milliseconds'.
const BATCH_WORK: u64 = 2_000_000;
/// A batch takes at most one in so many of the waiting nodes, so that it hardly changes their order.
const BATCH_SHARE: usize = 4;

pub(super) struct Sweep<T> {
    timelines: Timelines,
    symmetry: Symmetry,
    known: Known<T>,
    nodes: Table<NodeId, Node>,
    /// The nodes that cover an explored one, then the others. All that followed that one will be
    /// covered too, so it pays to catch up before it spreads.
    queues: [VecDeque<Waiting<T>>; 2],
    batch: Vec<Waiting<T>>,
    /// So many of the batch have been handed out.
    offered: usize,
    /// The work or the bytes that a node of the last batch took, whichever is more.
    cost: u64,
    /// The states of the first nodes.
    initial: Vec<u32>,
    crew: Crew<T>,
    /// For the waiting nodes.
    account: Account,
}

#[derive(Clone, Copy)]
struct Node {
    /// In the order that the search took them, which may not be that of time.
    trail: Trail,
    is_explored: bool,
}

struct Waiting<T> {
    id: NodeId,
    control: ControlId,
    zone: Box<[T]>,
}

impl<T: Bound> Sweep<T> {
    pub fn new(
        viewpoint: &Viewpoint,
        shared: &mut Shared<T>,
        scope: &Scope,
        coverage: &mut Coverage,
        meter: &mut Meter,
    ) -> Result<Sweep<T>, Stop> {
        let model = shared.graph.stepper.tables.model;
        let timelines = Timelines::new(model);
        // Signatures can be compared only if sorting keeps their rows and columns.
        let accepts = |it: &Exchange| scope.horizons.are_kept_by(&it.states, &it.clocks);
        let mut symmetry = Symmetry::new(model, viewpoint, accepts, meter)?;
        let known = Known {
            covering: Covering::new(meter),
            sets: Table::new(meter),
            groups: symmetry.groups.drain(..).map(|group| Sortable::new(model, group)).collect(),
            fired: vec![false; model.edges.len()],
            faulted: vec![false; model.edges.len()],
        };
        let mut sweep = Sweep {
            crew: Crew::new(&timelines, meter),
            timelines,
            symmetry,
            known,
            nodes: Table::new(meter),
            queues: Default::default(),
            batch: Vec::new(),
            offered: 0,
            cost: BATCH_WORK,
            initial: Vec::new(),
            account: meter.account(),
        };
        let view = View::new(&shared.graph.stepper, scope, &sweep.timelines, &sweep.known);
        sweep.crew.workers[0].start(view, &mut sweep.crew.findings[0], meter)?;
        sweep.store(0, shared, coverage, meter)?;
        Ok(sweep)
    }

    /// The next node of the batch.
    #[inline]
    pub fn offer(&mut self) -> Option<(NodeId, ControlId)> {
        let node = self.batch.get(self.offered)?;
        self.offered += 1;
        Some((node.id, node.control))
    }

    /// Explores the batch, and takes the next. False if there is none.
    pub fn advance(
        &mut self,
        shared: &mut Shared<T>,
        scope: &Scope,
        coverage: &mut Coverage,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        if !self.batch.is_empty() {
            let view = View::new(&shared.graph.stepper, scope, &self.timelines, &self.known);
            let start = meter.work();
            let pieces = self.crew.explore(view, (&self.batch, self.cost), meter)?;
            // Large zones make for smaller batches too, whose findings stay in the cache.
            let bytes = self.crew.findings.iter().map(|it| size_of_val(&*it.matrices) as u64);
            let cost = (meter.work() - start).max(bytes.sum());
            self.cost = (cost / self.batch.len() as u64).max(1);
            self.batch.drain(..).for_each(|node| self.account.refund(node.bytes()));
            (0..pieces).try_for_each(|it| self.store(it, shared, coverage, meter))?;
        }
        if self.known.covering.collect() {
            for queue in &mut self.queues {
                let is_covered = |node: &Waiting<T>| self.known.covering.zone(node.id).is_none();
                self.account
                    .refund(queue.iter().filter(|it| is_covered(it)).map(Waiting::bytes).sum());
                queue.retain(|node| !is_covered(node));
            }
        }
        let waiting = self.queues[0].len() + self.queues[1].len();
        let size = (waiting / BATCH_SHARE).min((BATCH_WORK / self.cost) as usize).max(1);
        // The plain queue always gets a turn, or a long chain of ever larger zones could starve it.
        for (queue, size) in self.queues.iter_mut().zip([size, size + 1]) {
            while self.batch.len() < size
                && let Some(node) = queue.pop_front()
            {
                match self.known.covering.zone(node.id) {
                    Some(_) => self.batch.push(node),
                    None => self.account.refund(node.bytes()),
                }
            }
        }
        self.offered = 0;
        if self.batch.is_empty() {
            self.conclude(shared.graph.stepper.tables.model, coverage);
        }
        Ok(!self.batch.is_empty())
    }

    /// Loads a node into the graph, unless a later one covers it.
    pub fn load(
        &mut self,
        (id, control): (NodeId, ControlId),
        shared: &mut Shared<T>,
        scope: &Scope,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        if self.known.covering.zone(id).is_none() {
            return Ok(false);
        }
        let stepper = &shared.graph.stepper;
        let ground = View::new(stepper, scope, &self.timelines, &self.known).ground;
        let walker = &mut self.crew.workers[0].walker;
        if let Some(node) = self.batch[..self.offered].last().filter(|node| node.id == id) {
            stepper.controls.load(control, &mut walker.config);
            walker.load(ground, &node.zone);
        } else {
            // Its zone is gone, and the same moves give it again.
            let trail = self.nodes[id].trail;
            stepper.controls.load(shared.trails.origin(trail), &mut walker.config);
            walker.start(ground, meter)?;
            for next in shared.trails.unfold(trail).into_iter().map(Some).chain([None]) {
                let mut zone = Vec::new();
                walker.keep(ground, &mut zone, meter)?;
                walker.config.copy_from(&walker.effect.target);
                walker.load(ground, &zone);
                let Some(edges) = next.map(|id| stepper.moves.edges(id)) else { break };
                _ = ground.tables.clock_tests(edges, &walker.config.ints, &mut walker.tests);
                if let Err(Blocked::Stopped(stop)) = walker.step(ground, edges, meter) {
                    return Err(stop);
                }
            }
        }
        let zone = walker.source.widened(meter)?;
        shared.graph.load(scope, control, Running::NOTHING, zone.entries());
        Ok(true)
    }

    /// Moves from the start to a node, in an order that can end with a value of `need`.
    pub fn trail(
        &self,
        id: NodeId,
        need: impl FnOnce(&mut Shared<T>, &mut Meter) -> Result<Option<Relation>, Stop>,
        shared: &mut Shared<T>,
        meter: &mut Meter,
    ) -> Result<Option<Trail>, Stop> {
        let trail = self.nodes[id].trail;
        if self.timelines.count() == 1 || shared.trails.length(trail) > MAX_STEPS {
            return Ok(Some(trail));
        }
        let Some(need) = need(shared, meter)? else { return Ok(None) };
        let Shared { graph, trails } = shared;
        in_order_of_time(trail, (&self.timelines, &need.finish()), trails, &graph.stepper, meter)
    }

    /// Takes in the findings of one piece, which leaves them empty.
    fn store(
        &mut self,
        piece: usize,
        shared: &mut Shared<T>,
        coverage: &mut Coverage,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let (Shared { graph, trails }, known) = (&mut *shared, &mut self.known);
        let Stepper { tables, moves, controls } = &mut graph.stepper;
        let findings = &mut self.crew.findings[piece];
        for edge in findings.fired.drain() {
            coverage.see_edges(&[edge]);
            known.fired[edge as usize] = true;
            coverage.see_states(&[tables.model.edges[edge as usize].to as u32]);
        }
        let mut last_parent = None;
        for next in findings.successors.drain(..) {
            // A node that has been covered since the batch began leaves its steps to the larger one.
            if let Some(parent) = next.parent.filter(|&it| Some(it) != last_parent) {
                if known.covering.zone(parent).is_none() {
                    continue;
                }
                (last_parent, self.nodes[parent].is_explored) = (Some(parent), true);
            }
            let (sorted, real) = next.keys.split_at(controls.words());
            let sorted = next.sorted.unwrap_or_else(|| controls.intern_packed(sorted));
            let (set, signature) =
                (known.sets.or_default(sorted), &findings.matrices[next.signature]);
            let mut supersedes = false;
            let dropped = |id: NodeId| supersedes |= self.nodes[id].is_explored;
            if !known.covering.insert(set, signature, dropped, meter)? {
                continue;
            }
            let control = if real.is_empty() { sorted } else { controls.intern_packed(real) };
            let trail = match next.parent {
                Some(parent) => {
                    let last = moves.id(tables.model, &next.edges);
                    trails.join(self.nodes[parent].trail, Some(last), Trail::EMPTY)
                }
                None => {
                    let mut config = Config::default();
                    controls.load(control, &mut config);
                    coverage.see_states(&config.states);
                    config
                        .states
                        .iter()
                        .for_each(|&it| _ = self.account.push(&mut self.initial, it));
                    trails.start(control)
                }
            };
            let id = self.nodes.push(Node { trail, is_explored: false });
            let node = Waiting { id, control, zone: findings.matrices[next.zone].into() };
            self.account.charge(node.bytes());
            self.queues[usize::from(!supersedes)].push_back(node);
            meter.nodes += 1;
        }
        findings.matrices.clear();
        for (id, disabled) in std::mem::take(&mut findings.faults) {
            self.known.faulted[disabled.edge] = true;
            let trail = |need: &Relation, shared: &mut Shared<T>, meter: &mut Meter| {
                self.trail(id, |_, _| Ok(Some(need.clone())), shared, meter)
            };
            disabled.report(trail, shared, coverage, meter)?;
        }
        Ok(())
    }

    /// Rules out all that is not like something that it has met.
    fn conclude(&self, model: &crate::Model, coverage: &mut Coverage) {
        let Symmetry { states, edges, keeps_start, .. } = &self.symmetry;
        let marked = |marks: &[bool]| (0..).zip(marks).filter(|it| *it.1).map(|it| it.0).collect();
        let (fired, faulted): (Vec<u32>, _) =
            (marked(&self.known.fired), marked(&self.known.faulted));
        let entered = fired.iter().map(|&edge| model.edges[edge as usize].to as u32);
        let states =
            states.all_like(&entered.chain(self.initial.iter().copied()).collect::<Vec<_>>());
        let mut possible = Possible::new(model);
        possible.meet(&edges.all_like(&fired), &states);
        edges.all_like(&faulted).iter().for_each(|&edge| possible.faults[edge as usize] = true);
        coverage.rule_out(&possible);
        if *keeps_start {
            coverage.see_states(&states);
        }
    }
}

impl<'a, T> View<'a, T> {
    fn new(
        stepper: &'a Stepper,
        scope: &'a Scope,
        timelines: &'a Timelines,
        known: &'a Known<T>,
    ) -> View<'a, T> {
        let ground = Ground { tables: &stepper.tables, scope, timelines };
        View { ground, controls: &stepper.controls, known }
    }
}

impl<T> Waiting<T> {
    /// With the allocator's share, and its place in a queue that has just doubled.
    fn bytes(&self) -> usize {
        size_of_val(&*self.zone) + 16 + 2 * size_of::<Self>()
    }
}
