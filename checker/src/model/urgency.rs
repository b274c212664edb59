//! Urgent channels: no time passes while a step on one is enabled by its integer tests.

use super::{ClockTest, Expr, Model, Relation, State};

/// It stops time while each end has something ready. It has its own copy of the tests, because
/// what else keeps the edges from firing, such as a priority, does not let time pass.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Urgency {
    /// The sender's process, then the receiver's if it needs one.
    pub ends: Vec<Vec<Ready>>,
}

/// The source and the tests of an edge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Ready {
    pub state: usize,
    pub tests: Vec<Expr>,
}

impl Urgency {
    pub fn all(&self) -> impl Iterator<Item = &Ready> {
        self.ends.iter().flatten()
    }

    /// `is_current` says whether the process of a state is there.
    pub fn is_enabled(&self, is_current: impl Fn(usize) -> bool, ints: &[i32]) -> bool {
        let is_ready = |it: &Ready| {
            is_current(it.state) && it.tests.iter().all(|test| test.holds(ints) == Ok(true))
        };
        self.ends.iter().all(|end| end.iter().any(is_ready))
    }
}

impl Model {
    /// For each state, whether it can ever keep time from passing.
    pub(crate) fn may_stop_time(&self) -> Vec<bool> {
        let is_upper =
            |test: &ClockTest| matches!(test.relation, Relation::Less | Relation::AtMost);
        let stops =
            |it: &State| it.urgent || it.committed || it.invariant.clocks.iter().any(is_upper);
        let mut marks: Vec<bool> = self.states.iter().map(stops).collect();
        self.urgencies.iter().flat_map(Urgency::all).for_each(|ready| marks[ready.state] = true);
        marks
    }

    /// Whether no time passes because of `state`: it is urgent or committed, or the source of an
    /// enabled step on an urgent channel. `current` gives the state of each process.
    pub(crate) fn freezes(
        &self,
        state: usize,
        current: impl Fn(usize) -> usize,
        ints: &[i32],
    ) -> bool {
        let is_current = |state: usize| current(self.states[state].process) == state;
        let hurries =
            |it: &Urgency| it.all().any(|it| it.state == state) && it.is_enabled(is_current, ints);
        self.states[state].urgent
            || self.states[state].committed
            || self.urgencies.iter().any(hurries)
    }
}
