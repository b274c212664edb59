//! What a search found.

use super::query::Answer;
use super::stuck::Stuck;
use crate::{Engine, Fault, Rational, Run, Stop, Witness};

/// The result of [`check`](crate::check).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Zeno as soon as one loop is proved, even if the search for more was stopped.
    pub verdict: Verdict,
    /// The search for loops ran to its end: every zeno run fires some reported or accepted rule
    /// infinitely often.
    pub complete: bool,
    /// The loops, in the order found. No two share a rule.
    pub loops: Vec<Loop>,
    /// `None` if that search was skipped or did not finish.
    pub unreached: Option<Unreached>,
    /// Rules seen to be disabled by a fault, each once, in source order.
    pub faults: Vec<(usize, Fault)>,
    /// Why the check ended early, in whichever phase.
    pub stopped: Option<Stop>,
    /// The region PDA reached the same verdict as the zone engine.
    pub confirmed: bool,
    /// The engine that was asked for.
    pub engine: Engine,
    /// Symbolic states stored by the engine that decided.
    pub nodes: usize,
    pub(crate) stuck: Stuck,
    pub(crate) answers: Vec<Answer>,
    /// For each of `faults`, a run to where the rule is disabled, and a last wait.
    pub(crate) fault_runs: Vec<Option<(Run, Rational)>>,
}

/// Whether the model has a zeno run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It has one that is not accepted.
    Zeno,
    /// It has none, apart from accepted ones.
    NonZeno,
    /// The search was stopped first.
    Unknown,
    /// The checker caught a fault of its own: see [`Stop::Internal`].
    Error,
}

impl Verdict {
    /// `zeno`, `non-zeno`, `unknown` or `error`.
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Zeno => "zeno",
            Verdict::NonZeno => "non-zeno",
            Verdict::Unknown => "unknown",
            Verdict::Error => "error",
        }
    }
}

/// Rules that can fire for ever in finite time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loop {
    /// Indices into [`Model::rules`](crate::Model::rules), ascending.
    pub rules: Vec<usize>,
    /// `None` only if the run has more than [`MAX_STEPS`](crate::MAX_STEPS) steps.
    pub witness: Option<Witness>,
}

/// What no run uses, in any instance of its process.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unreached {
    /// Indices into [`Model::declared_states`](crate::Model::declared_states), ascending.
    pub states: Vec<usize>,
    /// Indices into [`Model::rules`](crate::Model::rules), ascending.
    pub rules: Vec<usize>,
}

/// The result of [`reach`](crate::reach).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reach {
    /// The states found, ascending: all the reachable ones, unless the search was stopped or
    /// reached a target.
    pub states: Vec<usize>,
    /// The target that was reached.
    pub reached: Option<usize>,
    /// A run to it, unless that has more than [`MAX_STEPS`](crate::MAX_STEPS) steps.
    pub run: Option<Run>,
    /// Why the search ended without an answer.
    pub stopped: Option<Stop>,
    /// Symbolic states stored.
    pub nodes: usize,
}

/// News from a running search.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The search goes on, and has stored this many nodes. Comes about ten times a second.
    Progress(usize),
    /// One more loop is proved.
    Loop(&'a Loop),
    /// The verdict is known and more work follows: the report so far. Comes before the search for
    /// the unreached, and again before waiting for the region PDA's second opinion.
    Interim(&'a Report),
}
