//! What the graph says about its model.

use std::collections::BTreeSet;

use super::{Graph, Kind, Node};

/// What an answer shows is real: a state in a set, a loop, a trap, a depth, a failure of `leads to`.
/// Unless it is `exact`, there may be more.
#[derive(Debug, PartialEq)]
pub struct Answer<T> {
    pub value: T,
    pub exact: bool,
}

#[derive(Debug, PartialEq, PartialOrd)]
pub enum Depth {
    Greatest(usize),
    Unbounded,
}

impl Graph<'_> {
    /// Whether the graph has every run.
    pub fn is_exact(&self) -> bool {
        !self.cut.contains(&true)
    }

    /// The states that some process is in while `condition` holds.
    pub fn states_where(&self, condition: impl Fn(&Node) -> bool) -> Answer<BTreeSet<usize>> {
        let nodes = self.nodes.iter().filter(|node| condition(node));
        self.answer(nodes.flat_map(|node| &node.states).copied().collect())
    }

    pub fn fired(&self) -> Answer<BTreeSet<usize>> {
        self.answer(self.all_arcs().flat_map(|(_, arc)| arc.rules()).copied().collect())
    }

    /// Whether a zeno run fires, in the end, only `allowed` rules. Delays alone make no cycle
    /// without a tick.
    pub fn is_zeno(&self, allowed: impl Fn(usize) -> bool) -> Answer<bool> {
        let cycles = self
            .on_cycles(|_, arc| !arc.is_tick() && arc.rules().iter().all(|&rule| allowed(rule)));
        self.found(!cycles.is_empty())
    }

    /// The states that stop time where no step is possible.
    pub fn timelocks(&self) -> Answer<BTreeSet<usize>> {
        let stuck = self.without_steps().filter(|&node| self.arcs[node].is_empty());
        self.answer(stuck.flat_map(|node| self.nodes[node].stopping_time(self.world)).collect())
    }

    /// For each node, whether surely no step is possible, now or after any delay.
    pub fn deadlocked(&self) -> Vec<bool> {
        let may_step = (0..self.nodes.len()).filter(|&node| self.may_step(node));
        let live = self.reaching(may_step, |_, arc| arc.rules().is_empty());
        live.into_iter().map(|live| !live).collect()
    }

    /// The states that some process is in at a deadlock, timelocks included.
    pub fn deadlocks(&self) -> Answer<BTreeSet<usize>> {
        self.states_of(self.deadlocked().into_iter())
    }

    /// The states that some process is in at a deadlock where time passes for ever.
    pub fn idle_deadlocks(&self) -> Answer<BTreeSet<usize>> {
        let deadlocked = self.deadlocked();
        self.states_of(self.diverging(|from, _| deadlocked[from]).into_iter())
    }

    /// Whether from somewhere steps stay possible on every run, but time is bounded on all.
    pub fn has_trap(&self) -> Answer<bool> {
        let diverging = self.diverging(|_, _| true);
        let is_way_out =
            |&node: &usize| diverging[node] || self.arcs[node].is_empty() || self.cut[node];
        let free = self.reaching((0..self.nodes.len()).filter(is_way_out), |_, _| true);
        self.found(free.contains(&false))
    }

    /// The most symbols on the stack between two steps.
    pub fn depth(&self) -> Answer<Depth> {
        let forgotten = |kind: &Kind| match *kind {
            Kind::Step { forgotten, .. } => forgotten,
            Kind::Delay { .. } => 0,
        };
        if self.on_cycles(|_, _| true).iter().any(|(_, arc)| forgotten(&arc.kind) > 0) {
            return Answer { value: Depth::Unbounded, exact: true };
        }
        // For each node, the most symbols that a path to it forgets.
        let mut below = vec![None; self.nodes.len()];
        let mut waiting: Vec<_> = (0..self.initial).map(|node| (node, 0)).collect();
        while let Some((node, count)) = waiting.pop() {
            if below[node] < Some(count) {
                below[node] = Some(count);
                waiting.extend(
                    self.arcs[node].iter().map(|arc| (arc.to, count + forgotten(&arc.kind))),
                );
            }
        }
        let depths =
            self.nodes.iter().zip(below).map(|(node, below)| node.stack.len() + below.unwrap());
        self.answer(Depth::Greatest(depths.fold(0, usize::max)))
    }

    /// Whether, on the runs where time passes for ever, each instant with `cause` has one with
    /// `effect`, then or later.
    pub fn leads_to(
        &self,
        cause: impl Fn(&Node) -> bool,
        effect: impl Fn(&Node) -> bool,
    ) -> Answer<bool> {
        let avoiding = self.diverging(|from, _| !effect(&self.nodes[from]));
        let fails = self.nodes.iter().zip(avoiding).any(|(node, avoids)| avoids && cause(node));
        Answer { value: !fails, ..self.found(fails) }
    }

    pub fn state_leads_to(&self, cause: usize, effect: usize) -> Answer<bool> {
        self.leads_to(|node| node.states.contains(&cause), |node| node.states.contains(&effect))
    }

    fn may_step(&self, node: usize) -> bool {
        self.cut[node] || self.arcs[node].iter().any(|arc| !arc.rules().is_empty())
    }

    fn without_steps(&self) -> impl Iterator<Item = usize> {
        (0..self.nodes.len()).filter(|&node| !self.may_step(node))
    }

    fn states_of(&self, marks: impl Iterator<Item = bool>) -> Answer<BTreeSet<usize>> {
        let marked = self.nodes.iter().zip(marks).filter(|(_, marked)| *marked);
        self.answer(marked.flat_map(|(node, _)| &node.states).copied().collect())
    }

    fn answer<T>(&self, value: T) -> Answer<T> {
        Answer { value, exact: self.is_exact() }
    }

    /// One example settles the question.
    fn found(&self, found: bool) -> Answer<bool> {
        Answer { value: found, exact: found || self.is_exact() }
    }
}
