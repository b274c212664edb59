//! The part of the sweep that threads share out: the successors of some nodes that nothing stored
//! covers. It changes nothing, so its result does not depend on who does it when.

use std::ops::Range;

use smallvec::SmallVec;

use super::Waiting;
use super::signature::Signature;
use super::sorter::{Sortable, Sorter};
use super::walker::{Ground, Walker};
use crate::base::id::Table;
use crate::base::meter::{Account, Meter};
use crate::model::step::{Blocked, Config, ControlId, Controls, Cursor};
use crate::search::zone::bound::Bound;
use crate::search::zone::covering::{Covering, NodeId, Set};
use crate::search::zone::graph::Disabled;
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

/// The news from some nodes.
pub(super) struct Findings<T> {
    pub successors: Vec<Successor<T>>,
    pub signatures: Vec<T>,
    pub fired: Vec<u32>,
    pub faults: Vec<(NodeId, Disabled)>,
    account: Account,
}

pub(super) struct Successor<T> {
    /// There is none at the start.
    pub parent: Option<NodeId>,
    pub edges: SmallVec<[u32; 4]>,
    /// Its packed configuration when sorted, then as it is if that differs.
    pub keys: SmallVec<[u64; 2]>,
    /// The sorted one, if it has a number yet.
    pub sorted: Option<ControlId>,
    pub signature: Range<usize>,
    pub zone: Box<[T]>,
}

pub(super) struct Worker<T> {
    pub walker: Walker<T>,
    cursor: Cursor,
    signature: Signature<T>,
    sorter: Sorter,
    sorted: Config,
    key: Vec<u64>,
    spare: Vec<T>,
}

impl<T> Findings<T> {
    pub fn new(meter: &Meter) -> Findings<T> {
        let (successors, signatures, fired, faults) = Default::default();
        Findings { successors, signatures, fired, faults, account: meter.account() }
    }
}

impl<T: Bound> Worker<T> {
    pub fn new(walker: Walker<T>) -> Worker<T> {
        let (cursor, sorter, sorted, key, spare) = Default::default();
        Worker { walker, cursor, signature: Signature::new(), sorter, sorted, key, spare }
    }

    pub fn start(&mut self, view: View<T>, meter: &mut Meter) -> Result<Findings<T>, Stop> {
        let mut findings = Findings::new(meter);
        Config::for_each_initial(view.ground.tables.model, |config| {
            meter.spend(config.states.len())?;
            self.walker.config.copy_from(config);
            match self.walker.start(view.ground, meter)? {
                true => self.offer(view, None, &mut findings, meter),
                false => Ok(()),
            }
        })?;
        Ok(findings)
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
        meter.spend(32 + self.cursor.restart(tables, &self.walker.config))?;
        while self.cursor.advance(tables, &self.walker.config, &scope.allowed) {
            meter.spend(8)?;
            let (walker, edges) = (&mut self.walker, &self.cursor.edges);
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
                    for &edge in edges.iter().filter(|&&edge| !view.known.fired[edge as usize]) {
                        findings.account.push(&mut findings.fired, edge);
                    }
                    self.offer(view, Some(node.id), findings, meter)?
                }
                Err(Blocked::Fault(edge, fault)) => self.note(view, node.id, (edge, fault), findings),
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
        let (zone, first) = (self.walker.keep(ground, meter)?, findings.signatures.len());
        findings.signatures.extend_from_slice(entries);
        findings.account.charge(size_of_val(&*zone) + size_of_val(&entries[..]));
        let successor = Successor {
            parent,
            edges: SmallVec::from_slice(&self.cursor.edges),
            keys: SmallVec::from_slice(&self.key),
            sorted: control,
            signature: first..findings.signatures.len(),
            zone,
        };
        findings.account.push(&mut findings.successors, successor);
        Ok(())
    }

    #[cold]
    fn note(
        &mut self,
        view: View<T>,
        node: NodeId,
        (edge, fault): (usize, Fault),
        findings: &mut Findings<T>,
    ) {
        if !view.known.faulted[edge] && self.walker.passes(view.ground) {
            let disabled = Disabled { edge, fault, tests: self.walker.tests.clone() };
            findings.account.push(&mut findings.faults, (node, disabled));
        }
    }
}
