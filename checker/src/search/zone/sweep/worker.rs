//! The part of the sweep that threads share out: the successors of some nodes that nothing stored
//! covers. It changes nothing, so its result does not depend on who does it when.

use std::ops::Range;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Waiting;
use super::signature::Signature;
use super::sorter::{Sortable, Sorter};
use super::walker::{Ground, Walker};
use crate::base::id::Table;
use crate::base::meter::Meter;
use crate::model::step::{Blocked, Config, ControlId, Controls, Cursor};
use crate::search::zone::bound::Bound;
use crate::search::zone::covering::{Covering, NodeId, Set};
use crate::search::zone::disabled::Disabled;
use crate::{Fault, Stop};

/// What the sweep has met.
pub(super) struct Known<T> {
    /// Holds signatures.
    pub covering: Covering<T>,
    /// By sorted control state.
    pub sets: Table<ControlId, Set>,
    pub groups: Vec<Sortable>,
    /// By edge.
    pub fired: Vec<bool>,
    pub faulted: Vec<bool>,
}

#[derive(Clone, Copy)]
pub(super) struct View<'a, T> {
    pub ground: Ground<'a>,
    pub controls: &'a Controls,
    pub known: &'a Known<T>,
}

/// The news from some nodes. Its buffers are reused.
#[repr(align(128))] // So that no two threads write to one cache line.
pub(super) struct Findings<T> {
    pub successors: Vec<Successor>,
    /// Their signatures and zones.
    pub matrices: Vec<T>,
    pub fired: FxHashSet<u32>,
    pub faults: Vec<(NodeId, Disabled)>,
}

pub(super) struct Successor {
    /// There is none at the start.
    pub parent: Option<NodeId>,
    pub edges: SmallVec<[u32; 4]>,
    /// Its packed configuration when sorted, then as it is if that differs.
    pub keys: SmallVec<[u64; 2]>,
    /// The sorted one, if it has a number yet.
    pub sorted: Option<ControlId>,
    pub signature: Range<usize>,
    pub zone: Range<usize>,
}

#[repr(align(128))]
pub(super) struct Worker<T> {
    pub walker: Walker<T>,
    cursor: Cursor,
    signature: Signature<T>,
    sorter: Sorter,
    /// By group and member, in the node in hand.
    twins: Vec<Vec<bool>>,
    sorted: Config,
    key: Vec<u64>,
    spare: Vec<T>,
}

impl<T> Findings<T> {
    pub fn new() -> Findings<T> {
        let (successors, matrices, fired, faults) = Default::default();
        Findings { successors, matrices, fired, faults }
    }
}

impl<T: Bound> Worker<T> {
    pub fn new(walker: Walker<T>) -> Worker<T> {
        let (cursor, sorter, twins, sorted, key, spare) = Default::default();
        Worker { walker, cursor, signature: Signature::new(), sorter, twins, sorted, key, spare }
    }

    pub fn start(
        &mut self,
        view: View<T>,
        findings: &mut Findings<T>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        Config::for_each_initial(view.ground.tables.model, |config| {
            meter.spend(config.states.len())?;
            self.walker.config.copy_from(config);
            match self.walker.start(view.ground, meter)? {
                true => self.offer(view, None, findings, meter),
                false => Ok(()),
            }
        })
    }

    #[inline(always)]
    pub fn explore(
        &mut self,
        view: View<T>,
        node: &Waiting<T>,
        findings: &mut Findings<T>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let Ground { tables, scope, .. } = view.ground;
        view.controls.load(node.control, &mut self.walker.config);
        self.walker.load(view.ground, &node.zone);
        self.find_twins(view, meter)?;
        meter.spend(32 + self.cursor.restart(tables, &self.walker.config))?;
        while self.cursor.advance(tables, &self.walker.config, &scope.allowed) {
            meter.spend(8)?;
            let (walker, edges) = (&mut self.walker, &self.cursor.edges);
            let mut groups = view.known.groups.iter().zip(&self.twins);
            if groups
                .any(|(group, twins)| group.mover(tables.model, edges).is_some_and(|it| twins[it]))
            {
                continue;
            }
            let stepped = match tables.clock_tests(edges, &walker.config.ints, &mut walker.tests) {
                Ok(true) if walker.may_pass() => walker.step(view.ground, edges, meter),
                Ok(_) => continue,
                Err((edge, fault)) => {
                    walker.tests.clear();
                    Err(Blocked::Fault(edge, fault))
                }
            };
            match stepped {
                Ok(true) => {
                    findings
                        .fired
                        .extend(edges.iter().filter(|&&it| !view.known.fired[it as usize]));
                    self.offer(view, Some(node.id), findings, meter)?
                }
                Err(Blocked::Fault(edge, fault)) => {
                    self.note(view, node.id, (edge, fault), findings)
                }
                Err(Blocked::Stopped(Stop::EndlessWhile(_))) if !walker.passes(view.ground) => {}
                Err(Blocked::Stopped(stop)) => return Err(stop),
                Ok(false) | Err(Blocked::Invariant) => {}
            }
        }
        self.walker.tests.clear();
        while let Some(fault) = self.cursor.faults.pop() {
            self.note(view, node.id, fault, findings);
        }
        Ok(())
    }

    #[inline(always)]
    fn find_twins(&mut self, view: View<T>, meter: &mut Meter) -> Result<(), Stop> {
        let Walker { config, source, .. } = &self.walker;
        self.twins.resize(view.known.groups.len(), Vec::new());
        if !self.twins.is_empty() {
            self.signature.take(&source.zone, &source.rows, &source.now);
        }
        for (group, twins) in view.known.groups.iter().zip(&mut self.twins) {
            meter.spend(16 * config.states.len() + 2 * self.signature.entries.len())?;
            self.sorter.find_twins(
                (view.ground.tables.model, group),
                config,
                &self.signature,
                twins,
            );
        }
        Ok(())
    }

    /// Adds the walker's target, unless it is covered.
    #[inline(always)]
    fn offer(
        &mut self,
        View { ground, controls, known }: View<T>,
        parent: Option<NodeId>,
        findings: &mut Findings<T>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let (target, real) = (&self.walker.target, &self.walker.effect.target);
        self.signature.take(&target.zone, &target.rows, &target.now);
        let mut sorted = real;
        if !known.groups.is_empty() {
            self.sorted.copy_from(real);
            for group in &known.groups {
                meter.spend(16 * real.states.len() + self.signature.entries.len())?;
                let of = (ground.tables.model, group);
                self.sorter.sort(of, &mut self.sorted, &mut self.signature, &mut self.spare);
            }
            sorted = &self.sorted;
        }
        self.key.clear();
        controls.pack(sorted, &mut self.key);
        let (control, entries) = (controls.find(&self.key), &self.signature.entries);
        if let Some(&set) = control.and_then(|control| known.sets.get(control))
            && known.covering.covers(set, entries, meter)?
        {
            return Ok(());
        }
        if !known.groups.is_empty() && sorted != real {
            controls.pack(real, &mut self.key);
        }
        let first = findings.matrices.len();
        findings.matrices.extend_from_slice(entries);
        self.walker.keep(ground, &mut findings.matrices, meter)?;
        let (middle, end) = (first + entries.len(), findings.matrices.len());
        let successor = Successor {
            parent,
            edges: SmallVec::from_slice(&self.cursor.edges),
            keys: SmallVec::from_slice(&self.key),
            sorted: control,
            signature: first..middle,
            zone: middle..end,
        };
        findings.successors.push(successor);
        meter.afford(size_of_val(&*findings.successors) + end * size_of::<T>())
    }

    #[cold]
    fn note(
        &mut self,
        view: View<T>,
        node: NodeId,
        (edge, fault): (usize, Fault),
        findings: &mut Findings<T>,
    ) {
        let is_new =
            !view.known.faulted[edge] && findings.faults.iter().all(|it| it.1.edge != edge);
        if is_new && self.walker.passes(view.ground) {
            let disabled = Disabled { edge, fault, tests: self.walker.tests.clone() };
            findings.faults.push((node, disabled));
        }
    }
}
