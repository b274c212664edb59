//! Which states and rules a search has met, and whether any are left to look for.

use std::collections::BTreeMap;

use crate::base::groups::Groups;
use crate::model::Model;
use crate::{Fault, Unreached};

/// Once all states and rules are seen, a search for suspected faults stores this many more nodes.
const NODES_FOR_FAULTS: usize = 100_000;

pub(crate) struct Coverage<'m> {
    model: &'m Model,
    states: Checklist,
    declared_states: Checklist,
    edges: Vec<bool>,
    rules: Checklist,
    suspects: Checklist,
    faults: BTreeMap<usize, Fault>,
    /// The number of nodes when all states and rules had been seen.
    nodes_when_seen: Option<usize>,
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
        Coverage {
            model,
            states: Checklist::new(model.states.len(), states()),
            declared_states: Checklist::new(model.declared_states.len(), declared),
            edges: vec![false; model.edges.len()],
            rules: Checklist::new(model.rules.len(), edges().map(|edge| edge.rule)),
            suspects: Checklist::new(model.rules.len(), suspects),
            faults: BTreeMap::new(),
            nodes_when_seen: None,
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

    pub fn see_fault(&mut self, edge: usize, fault: Fault) {
        let rule = self.model.edges[edge].rule;
        if self.suspects.mark(rule) {
            self.faults.insert(rule, fault);
        }
    }

    /// Whether every state of every instance has been seen.
    pub fn has_all_states(&self) -> bool {
        self.states.missing == 0
    }

    /// Whether every declared state and every rule has been seen, in some instance.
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
        Unreached {
            states: self.declared_states.with_mark(false),
            rules: self.rules.with_mark(false),
        }
    }

    pub fn faults(&self) -> Vec<(usize, Fault)> {
        self.faults.iter().map(|(&rule, &fault)| (rule, fault)).collect()
    }
}

impl Checklist {
    fn new(length: usize, wanted: impl Iterator<Item = usize>) -> Checklist {
        let mut awaited = vec![false; length];
        wanted.for_each(|index| awaited[index] = true);
        let missing = awaited.iter().filter(|&&awaited| awaited).count();
        Checklist { seen: vec![false; length], awaited, missing }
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
