//! Which states and rules a search has met, and whether any are left to look for.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::base::groups::Groups;
use crate::base::meter::Meter;
use crate::model::{Expr, Model};
use crate::{Fault, Rational, Run, Stop, Unreached};

/// Once all states and rules are seen, a search for suspected faults stores this many more nodes.
const NODES_FOR_FAULTS: usize = 100_000;

/// The most comparisons, and the most of their differences, that steer a search.
const MOST_AIMS: usize = 8;
const MOST_GROUND: usize = 1 << 16;

pub(crate) struct Coverage<'m> {
    /// An exhausted search has met no fault at all.
    pub is_fault_free: bool,
    model: &'m Model,
    states: Checklist,
    declared_states: Checklist,
    edges: Vec<bool>,
    rules: Checklist,
    suspects: Checklist,
    faults: BTreeMap<usize, (Fault, Option<(Run, Rational)>)>,
    /// The number of nodes when all states and rules had been seen.
    nodes_when_seen: Option<usize>,
    /// The sides of the comparisons that rules which have yet to fire are waiting for.
    aims: Vec<(usize, &'m Expr, &'m Expr)>,
    /// The differences that they have had, each with its rule.
    ground: FxHashSet<(usize, i64)>,
}

/// What a search is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Awaited {
    Nothing,
    /// Each declared state and each rule, in some instance.
    Declarations,
    /// Each state of each instance.
    States,
}

/// What a search has met that may go beyond the real runs.
pub(crate) struct Possible {
    /// How often it has met each state and each edge.
    states: Vec<u32>,
    edges: Vec<u32>,
    /// By edge.
    pub faults: Vec<bool>,
}

impl Possible {
    pub fn new(model: &Model) -> Possible {
        let edges = model.edges.len();
        Possible {
            states: vec![0; model.states.len()],
            edges: vec![0; edges],
            faults: vec![false; edges],
        }
    }

    /// Notes a move and the states that it leads to. Returns whether to look for a run there:
    /// failures come in crowds, so ever fewer are tried.
    pub fn meet(&mut self, edges: &[u32], states: &[u32]) -> bool {
        let count = |counts: &mut [u32], which: &[u32]| {
            which.iter().fold(false, |due, &index| {
                let count = &mut counts[index as usize];
                *count = count.saturating_add(1);
                due | count.is_power_of_two()
            })
        };
        count(&mut self.edges, edges) | count(&mut self.states, states)
    }
}

/// Marks on things, some of which are awaited.
struct Checklist {
    seen: Vec<bool>,
    awaited: Vec<bool>,
    missing: usize,
}

impl<'m> Coverage<'m> {
    /// Awaits only what the graph of its process leads to.
    pub fn new(model: &'m Model) -> Coverage<'m> {
        let connected = connected_states(model);
        let states = || (0..model.states.len()).filter(|&state| connected[state]);
        let edges = || model.edges.iter().filter(|edge| connected[edge.from]);
        let declared = states().map(|state| model.states[state].declared);
        let suspects = edges().filter(|edge| model.may_fault(edge)).map(|edge| edge.rule);
        let is_written = |&rule: &usize| !model.rules[rule].is_invented;
        Coverage {
            is_fault_free: false,
            model,
            states: Checklist::new(model.states.len(), states()),
            declared_states: Checklist::new(model.declared_states.len(), declared),
            edges: vec![false; model.edges.len()],
            rules: Checklist::new(
                model.rules.len(),
                edges().map(|edge| edge.rule).filter(is_written),
            ),
            suspects: Checklist::new(model.rules.len(), suspects),
            faults: BTreeMap::new(),
            nodes_when_seen: None,
            aims: Vec::new(),
            ground: FxHashSet::default(),
        }
    }

    #[inline]
    pub fn see_states(&mut self, states: &[u32]) {
        for &state in states {
            if self.states.mark(state as usize) {
                self.declared_states.mark(self.model.states[state as usize].declared);
            }
        }
    }

    /// Returns whether one of them fires for the first time.
    #[inline]
    pub fn see_edges(&mut self, edges: &[u32]) -> bool {
        let mut novel = false;
        for &edge in edges {
            if !std::mem::replace(&mut self.edges[edge as usize], true) {
                self.rules.mark(self.model.edges[edge as usize].rule);
                novel = true;
            }
        }
        novel
    }

    /// Picks comparisons of integers that stand between a state that was seen and an awaited rule.
    pub fn pick_aims(&mut self) {
        let is_awaited = |rule: usize| self.rules.awaited[rule] && !self.rules.seen[rule];
        let edges =
            self.model.edges.iter().filter(|it| is_awaited(it.rule) && self.states.seen[it.from]);
        let tests = edges.flat_map(|edge| edge.guard.ints.iter().map(|test| (edge.rule, test)));
        let sides = tests.filter_map(|(rule, test)| match test {
            Expr::Binary(_, left, right) => Some((rule, &**left, &**right)),
            _ => None,
        });
        self.aims = sides.take(MOST_AIMS).collect();
    }

    #[inline]
    pub fn has_aims(&self) -> bool {
        !self.aims.is_empty()
    }

    /// Whether the sides of such a comparison differ as they never have. Going on from there fills a
    /// buffer or runs down a counter, without all that the other processes might do meanwhile.
    pub fn is_new_ground(&mut self, ints: &[i32], meter: &mut Meter) -> Result<bool, Stop> {
        self.aims.retain(|aim| !self.rules.seen[aim.0] && self.ground.len() < MOST_GROUND);
        meter.spend(16 * self.aims.len())?;
        let differences = self.aims.iter().filter_map(|&(rule, left, right)| {
            Some((rule, left.operand(ints).ok()?.checked_sub(right.operand(ints).ok()?)?))
        });
        Ok(differences.fold(false, |is_new, difference| self.ground.insert(difference) | is_new))
    }

    pub fn see_run(&mut self, run: &Run) {
        for &edge in run.steps.iter().flat_map(|step| &step.edges) {
            self.see_edges(&[edge as u32]);
            self.see_states(&[self.model.edges[edge].from as u32]);
        }
    }

    /// Whether a run that ends with these edges in these states would show something new.
    pub fn awaits(&self, awaited: Awaited, edges: &[u32], states: &[u32]) -> bool {
        let (model, mut states) = (self.model, states.iter().map(|&state| state as usize));
        match awaited {
            Awaited::Nothing => false,
            Awaited::States => states.any(|state| !self.states.seen[state]),
            Awaited::Declarations => {
                states.any(|state| !self.declared_states.seen[model.states[state].declared])
                    || edges.iter().any(|&edge| !self.rules.seen[model.edges[edge as usize].rule])
            }
        }
    }

    /// Stops awaiting what an exhausted search has not met.
    pub fn rule_out(&mut self, possible: &Possible) {
        let model = self.model;
        let states = || (0..model.states.len()).filter(|&state| possible.states[state] > 0);
        let edges = || model.edges.iter().enumerate();
        self.is_fault_free |= !possible.faults.contains(&true);
        self.states.await_only(states());
        self.declared_states.await_only(states().map(|state| model.states[state].declared));
        self.rules.await_only(edges().filter(|(e, _)| possible.edges[*e] > 0).map(|(_, e)| e.rule));
        self.suspects.await_only(edges().filter(|(e, _)| possible.faults[*e]).map(|(_, e)| e.rule));
    }

    /// Returns whether it is the first of its rule.
    pub fn see_fault(&mut self, edge: usize, fault: Fault) -> bool {
        let rule = self.model.edges[edge].rule;
        let is_first = self.suspects.mark(rule);
        if is_first {
            self.faults.insert(rule, (fault, None));
        }
        is_first
    }

    /// Adds the run and the last wait that lead to the first fault of a rule.
    pub fn show_fault(&mut self, edge: usize, run: Run, wait: Rational) {
        let rule = self.model.edges[edge].rule;
        self.faults.entry(rule).and_modify(|fault| fault.1 = Some((run, wait)));
    }

    /// Whether every state of every instance has been seen or ruled out.
    pub fn has_all_states(&self) -> bool {
        self.states.missing == 0
    }

    /// Whether every declared state and every rule has been seen in some instance, or ruled out.
    pub fn has_all_declarations(&self) -> bool {
        self.declared_states.missing == 0 && self.rules.missing == 0
    }

    /// Whether a search that has stored `nodes` nodes has anything left to learn.
    pub fn wants_more(&mut self, nodes: usize) -> bool {
        !self.has_all_declarations()
            || (self.suspects.missing > 0
                && nodes - *self.nodes_when_seen.get_or_insert(nodes) < NODES_FOR_FAULTS)
    }

    pub fn seen_states(&self) -> Vec<usize> {
        self.states.with_mark(true)
    }

    pub fn unreached(&self) -> Unreached {
        let mut rules = self.rules.with_mark(false);
        rules.retain(|&rule| !self.model.rules[rule].is_invented);
        Unreached { states: self.declared_states.with_mark(false), rules }
    }

    pub fn faults(&self) -> Vec<(usize, Fault)> {
        self.faults.iter().map(|(&rule, fault)| (rule, fault.0)).collect()
    }

    /// If a fault has been seen: the run to one, with a last wait, unless that is too long.
    #[inline]
    pub fn first_fault(&self) -> Option<Option<&(Run, Rational)>> {
        self.faults.values().next().map(|fault| fault.1.as_ref())
    }

    pub fn fault_runs(&self) -> Vec<Option<(Run, Rational)>> {
        self.faults.values().map(|fault| fault.1.clone()).collect()
    }
}

impl Checklist {
    fn new(length: usize, wanted: impl Iterator<Item = usize>) -> Checklist {
        let mut awaited = vec![false; length];
        wanted.for_each(|index| awaited[index] = true);
        let missing = awaited.iter().filter(|&&awaited| awaited).count();
        Checklist { seen: vec![false; length], awaited, missing }
    }

    fn await_only(&mut self, wanted: impl Iterator<Item = usize>) {
        let only =
            Checklist::new(self.seen.len(), wanted.filter(|&i| self.awaited[i] && !self.seen[i]));
        (self.awaited, self.missing) = (only.awaited, only.missing);
    }

    /// Returns whether the mark is new.
    #[inline]
    fn mark(&mut self, index: usize) -> bool {
        let new = !self.seen[index];
        if new {
            self.seen[index] = true;
            self.missing -= usize::from(self.awaited[index]);
        }
        new
    }

    fn with_mark(&self, seen: bool) -> Vec<usize> {
        (0..self.seen.len()).filter(|&index| self.seen[index] == seen).collect()
    }
}

/// The states that edges lead to from an initial one, whatever their tests.
fn connected_states(model: &Model) -> Vec<bool> {
    let targets = Groups::new(model.states.len(), model.edges.iter().map(|e| (e.from, e.to)));
    let mut connected = vec![false; model.states.len()];
    let mut todo: Vec<usize> = model.processes.iter().flat_map(|p| &p.initial).copied().collect();
    while let Some(state) = todo.pop() {
        if !std::mem::replace(&mut connected[state], true) {
            todo.extend(targets.of(state));
        }
    }
    connected
}
