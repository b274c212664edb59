//! Why a rule cannot fire.

use crate::{Fault, Rational};

/// An edge out of a current state that cannot fire, now or after any delay.
#[derive(Clone, Debug)]
pub struct Blocked {
    /// Its index in [`Model::edges`](crate::Model::edges).
    pub edge: usize,
    /// The edge that meets the obstacle: itself, or one that would fire with it.
    pub culprit: usize,
    /// The first thing in the way. There may be more.
    pub obstacle: Obstacle,
}

/// What keeps a step from firing. Numbers index the lists of the [`Model`](crate::Model).
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Obstacle {
    /// A test fails, which reads these integers.
    Test(Vec<usize>),
    /// An upper bound has been passed.
    Late(Box<Need>),
    /// Time stops before a lower bound is reached.
    Early(Box<Need>),
    /// The upper bound is passed before the lower one is reached.
    Clash { lower: Box<Need>, upper: Box<Need> },
    /// A pop of `wanted` finds `top`, or an empty stack.
    Stack { wanted: usize, top: Option<usize> },
    /// The step pops this symbol at an age that it does not push it with.
    PushedAge(usize),
    /// The step would break the invariant of this state, by the values that it assigns.
    Invariant(usize),
    /// A value would leave its range.
    Fault(Fault),
    /// A `while` does not end.
    Endless,
    /// A `sync` needs `process`, which has no rule with the label ready. `edge` is one that has the
    /// label, and leaves the current state if any does.
    Partner { process: usize, edge: Option<usize> },
    /// It uses a channel whose other end no other process has.
    Alone,
    /// Whenever its own tests hold, a step of higher priority is possible.
    Outranked,
    /// Another process is in this committed state.
    Committed(usize),
}

/// One bound that a step puts on something that grows with time.
#[derive(Clone, Debug)]
pub struct Need {
    /// What is bounded.
    pub gauge: Gauge,
    /// Its value now.
    pub value: Rational,
    /// The bound.
    pub bound: i64,
    /// It is an upper bound.
    pub upper: bool,
    /// The bound itself is not allowed.
    pub strict: bool,
    /// The edge that tests it, or that enters the state of `invariant`.
    pub edge: usize,
    /// The state whose invariant has it, if it is not the edge's own.
    pub invariant: Option<usize>,
}

/// Something that grows with time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gauge {
    /// One of [`Model::clocks`](crate::Model::clocks).
    Clock(usize),
    /// The age of one of [`Model::symbols`](crate::Model::symbols) on the stack.
    Age(usize),
}

impl Obstacle {
    /// The bounds on time that it is made of.
    pub fn needs(&self) -> Vec<&Need> {
        match self {
            Obstacle::Late(need) | Obstacle::Early(need) => vec![need],
            Obstacle::Clash { lower, upper } => vec![lower, upper],
            _ => Vec::new(),
        }
    }
}
