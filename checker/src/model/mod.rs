//! The model that both engines search: a flat network of process instances over one stack.
//!
//! A single automaton is a network of one unnamed process. Things are named by their index in the
//! model's lists. A *rule* or *declared state* is written once in the source; each instance of its
//! process gets its own *edge* or *state*. Findings name the former, runs the latter.

pub(crate) mod formats;
pub mod load;
pub mod lower;
pub(crate) mod query;
pub(crate) mod same;
pub(crate) mod step;
pub(crate) mod symmetry;
pub(crate) mod timelines;

mod expr;
mod footprint;
mod interval;
mod range;
mod routine;
mod suspects;
mod uppaal;
mod urgency;

use std::collections::BTreeMap;
use std::ops::Range;

pub(crate) use expr::{BinaryOp, Check, Expr, Place};
pub use expr::{Fault, Role};
pub(crate) use interval::{End, Interval};
pub(crate) use range::Values;
pub(crate) use routine::{Call, Routine};
pub(crate) use urgency::{Ready, Urgency};

/// The largest constant that a clock or an age may be compared with or set to.
pub(crate) const MAX_BOUND: i64 = 1_000_000_000_000;

/// A bound that no clock ever reaches. An upper bound has this value where it does not apply, as
/// that of `busy imply x <= 2` does when `busy` is false.
pub(crate) const UNBOUNDED: i64 = i64::MAX / 4;

/// The most turns that the `while` actions of one step may take together.
pub(crate) const MAX_TURNS: usize = 1_000_000;

/// A model that is free of errors and ready to be checked.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(crate) clocks: Vec<String>,
    pub(crate) symbols: Vec<String>,
    pub(crate) ints: Vec<Int>,
    /// So many of the last integers are the lowering's own, and never shown.
    pub(crate) hidden_ints: usize,
    /// Those of `ints` that are `bool`s, in order.
    pub(crate) bools: Vec<Range<usize>>,
    pub(crate) processes: Vec<Process>,
    pub(crate) states: Vec<State>,
    pub(crate) edges: Vec<Edge>,
    /// See [`Model::chosen`].
    pub(crate) choices: BTreeMap<usize, String>,
    /// The edges whose guard a priority has narrowed, each with the guard as written.
    pub(crate) unranked: BTreeMap<usize, Guard>,
    pub(crate) syncs: Vec<Sync>,
    pub(crate) urgencies: Vec<Urgency>,
    pub(crate) declared_states: Vec<DeclaredState>,
    pub(crate) rules: Vec<Rule>,
    /// In source order.
    pub(crate) queries: Vec<query::Query>,
    /// A fault ends the whole verification, where it otherwise only disables the step.
    pub(crate) faults_abort: bool,
    /// Its last process was added to answer a query, and may move while another is committed.
    pub(crate) has_observer: bool,
}

impl Model {
    /// The names of the clocks, such as `x` or `Worker[1].x`.
    pub fn clocks(&self) -> &[String] {
        &self.clocks
    }

    /// The names of the stack symbols.
    pub fn symbols(&self) -> &[String] {
        &self.symbols
    }

    /// The integer variables, one for each element of an array.
    pub fn ints(&self) -> &[Int] {
        &self.ints[..self.ints.len() - self.hidden_ints]
    }

    /// The process instances.
    pub fn processes(&self) -> &[Process] {
        &self.processes
    }

    /// The states of all process instances.
    pub fn states(&self) -> &[State] {
        &self.states
    }

    /// The rules of all process instances.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The states as the source declares them, in source order.
    pub fn declared_states(&self) -> &[DeclaredState] {
        &self.declared_states
    }

    /// The rules as the source writes them, in source order.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// The values that tell an edge from the others of its rule and instance, such as `i = 2, n = 5`.
    #[doc(hidden)]
    pub fn chosen(&self, edge: usize) -> Option<&str> {
        self.choices.get(&edge).map(String::as_str)
    }

    /// A value of one of the [`Model::ints`] as the source would write it, such as `3` or `true`.
    #[doc(hidden)]
    pub fn int_text(&self, int: usize, value: i64) -> String {
        let next = self.bools.get(self.bools.partition_point(|bools| bools.end <= int));
        match value {
            0 | 1 if next.is_some_and(|bools| bools.contains(&int)) => (value == 1).to_string(),
            _ => value.to_string(),
        }
    }

    pub(crate) fn is_observer(&self, process: usize) -> bool {
        self.has_observer && process + 1 == self.processes.len()
    }

    /// The full name of a state, such as `idle` or `Worker[1].waiting`.
    pub fn state_name(&self, state: usize) -> String {
        let state = &self.states[state];
        match &self.processes[state.process].name {
            Some(process) => format!("{process}.{}", state.name),
            None => state.name.clone(),
        }
    }
}

/// A bounded integer variable.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Int {
    /// Such as `turn`, `flag[2]` or `Worker[1].tries`.
    pub name: String,
    /// The least value it may take.
    pub min: i32,
    /// The greatest value it may take.
    pub max: i32,
    /// Its value at the start.
    pub initial: i32,
}

/// One instance of a process.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Process {
    /// Such as `Worker[1]`; `None` for a single automaton.
    pub name: Option<String>,
    /// Its states, which are consecutive in [`Model::states`].
    pub states: Range<usize>,
    /// The states it may start in: at least one.
    pub initial: Vec<usize>,
}

/// A state of one process instance.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct State {
    /// Its name within its process.
    pub name: String,
    /// Its index in [`Model::processes`].
    pub process: usize,
    /// Its index in [`Model::declared_states`].
    pub declared: usize,
    /// No time passes here.
    pub urgent: bool,
    /// No time passes here, and the next step involves a process in a committed state.
    pub committed: bool,
    pub(crate) invariant: Guard,
}

/// A state as the source declares it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeclaredState {
    /// Such as `idle` or `Worker.waiting`.
    pub name: String,
    /// The bytes of its name in the source.
    pub span: Range<usize>,
    /// Its invariant on one line, without the keyword; empty if it has none.
    pub invariant: String,
    /// The bytes of that invariant in the source.
    pub(crate) invariant_span: Option<Range<usize>>,
    /// Where its author drew it, with `y` growing downwards.
    pub(crate) position: Option<(i32, i32)>,
}

/// A rule as the source writes it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// Its label, which need not be unique.
    pub label: Option<String>,
    /// Its bytes in the source, from the label or source state to the `;`.
    pub span: Range<usize>,
    /// It has `@allow(zeno)`, or its process has.
    pub accepted: bool,
    /// Its tests on one line, without `when`; empty if it has none.
    pub tests: String,
    /// Its actions on one line, without `do`; empty if it has none. A `for` ends these, or else
    /// the tests.
    pub actions: String,
    /// The points that its author drew it through, as [`DeclaredState::position`] has them.
    pub(crate) nails: Vec<(i32, i32)>,
    /// The lowering made it up, so it is no fault of the model if it never fires.
    pub(crate) is_invented: bool,
}

/// A rule of one process instance, with one value for each of its choices.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// Its index in [`Model::rules`].
    pub rule: usize,
    /// Its index in [`Model::processes`].
    pub process: usize,
    /// The state it leaves.
    pub from: usize,
    /// The state it enters.
    pub to: usize,
    /// Some `sync` names its label, so it never fires alone.
    pub(crate) synced: bool,
    pub(crate) guard: Guard,
    pub(crate) actions: Vec<Action>,
}

/// Edges that fire together: all tests first, then the actions in the order of the parts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Sync {
    /// At most one for each process.
    pub parts: Vec<SyncPart>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SyncPart {
    pub process: usize,
    /// The edges of the process that have the label.
    pub edges: Vec<usize>,
    /// The process joins exactly when one of `edges` leaves its state with its integer tests true.
    /// Such edges pop nothing, and at any clock values one of them passes its clock tests.
    pub weak: bool,
}

/// A conjunction of tests.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Guard {
    /// Each holds if it is not 0. They are evaluated in order, before the clock tests.
    pub ints: Vec<Expr>,
    pub clocks: Vec<ClockTest>,
}

/// `clock relation bound`. An equality or an interval is two tests.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ClockTest {
    pub clock: Place,
    pub relation: Relation,
    /// Never above [`MAX_BOUND`], whatever the integers are, except that a branch of an `If` at its
    /// top may be [`UNBOUNDED`]. It may be negative.
    pub bound: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Less,
    AtMost,
    AtLeast,
    Greater,
}

/// Pushes and pops never stand inside `If` or `While`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Assign(Place, Expr),
    /// The value is never above [`MAX_BOUND`], whatever the integers are.
    Reset(Place, Expr),
    ResetWithin(Place, Interval),
    Push(usize, Interval),
    Pop(usize, Interval),
    If(Expr, Vec<Action>, Vec<Action>),
    While(Expr, Vec<Action>),
}

impl Guard {
    /// Whether it plainly never holds.
    pub fn is_closed(&self) -> bool {
        self.ints.contains(&Expr::Const(0))
    }
}

impl Relation {
    /// The one that holds exactly when it does not.
    pub fn negated(self) -> Relation {
        match self {
            Relation::Less => Relation::AtLeast,
            Relation::AtMost => Relation::Greater,
            Relation::AtLeast => Relation::Less,
            Relation::Greater => Relation::AtMost,
        }
    }
}

impl From<Relation> for BinaryOp {
    fn from(relation: Relation) -> BinaryOp {
        match relation {
            Relation::Less => BinaryOp::Less,
            Relation::AtMost => BinaryOp::AtMost,
            Relation::AtLeast => BinaryOp::AtLeast,
            Relation::Greater => BinaryOp::Greater,
        }
    }
}

impl DeclaredState {
    /// One that no source has.
    pub(crate) fn unwritten() -> DeclaredState {
        let (name, invariant) = Default::default();
        DeclaredState { name, span: 0..0, invariant, invariant_span: None, position: None }
    }
}

impl Rule {
    /// One that no source has.
    pub(crate) fn unwritten() -> Rule {
        let (tests, actions, nails) = Default::default();
        Rule { label: None, span: 0..0, accepted: false, tests, actions, nails, is_invented: false }
    }
}
