//! Where time stops: timelocks and zeno traps.

pub(crate) mod findings;

use crate::{Rational, Report, Run, Stop};

/// What is known of the ways that time can stop.
#[derive(Clone, Debug, Default)]
pub struct Stuck {
    /// In source order of their first state. No two share a state.
    pub timelocks: Searched<Timelock>,
    /// In source order of their first rule.
    pub traps: Searched<Trap>,
    /// Why a search ended early. A list that is incomplete without this has been skipped, is still
    /// being searched for, or, for traps, depends on all of an unbounded stack.
    pub stopped: Option<Stop>,
    /// It was only the bounded effort that ran out, not the budget.
    pub wants_more_effort: bool,
    /// The search has been made, and is over.
    pub searched: bool,
}

/// What a search has proved, and whether there can be more.
#[derive(Clone, Debug)]
pub struct Searched<T> {
    /// Each is real.
    pub found: Vec<T>,
    /// There is no other.
    pub complete: bool,
}

/// A configuration in which no step is possible, now or after any delay, and time cannot pass for
/// ever.
#[derive(Clone, Debug)]
pub struct Timelock {
    /// The declared states that stop time there, ascending.
    pub states: Vec<usize>,
    /// `None` only if the run has more than [`MAX_STEPS`](crate::MAX_STEPS) steps.
    pub stall: Option<Stall>,
}

/// A configuration from which steps stay possible on every run, but time is bounded on all.
#[derive(Clone, Debug)]
pub struct Trap {
    /// The rules that can go on firing there, ascending.
    pub rules: Vec<usize>,
    /// `None` only if the run has more than [`MAX_STEPS`](crate::MAX_STEPS) steps.
    pub stall: Option<Stall>,
}

/// A replayed run into a timelock or a trap.
#[derive(Clone, Debug)]
pub struct Stall {
    /// Its steps.
    pub run: Run,
    /// After them and this delay, it is stuck.
    pub wait: Rational,
    /// The time since the start that it then never passes.
    pub limit: Rational,
}

/// What `report` knows of timelocks and traps.
pub fn stuck(report: &Report) -> &Stuck {
    &report.stuck
}

impl<T> Default for Searched<T> {
    fn default() -> Searched<T> {
        Searched { found: Vec::new(), complete: false }
    }
}
