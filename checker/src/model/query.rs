//! The questions asked of a model, in the same terms for every format.

use std::ops::Range;

use super::{ClockTest, Expr, Model, Place, Relation};

/// An assertion or a measure.
#[derive(Clone, Debug)]
pub struct Query {
    /// On one line, without `assert` and `;`.
    pub text: String,
    /// Its bytes in the source; `None` if it was given outside the file.
    pub span: Option<Range<usize>>,
    pub(crate) ask: Ask,
}

/// A question from outside the file, in the query language of the file's format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Asked<'a> {
    /// A whole query, such as `never deadlock`.
    Query(&'a str),
    /// Whether this is possible: a condition, or labels with commas between them.
    Reach(&'a str),
    /// A query from a file beside the model, which comes after the model's own.
    Beside(&'a str),
}

/// The queries of a model, in source order.
pub fn queries(model: &Model) -> &[Query] {
    &model.queries
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ask {
    Always(Condition),
    Never(Condition),
    Possible(Condition),
    Eventually(Condition),
    /// `within` is from 0 to [`MAX_BOUND`](super::MAX_BOUND).
    LeadsTo {
        from: Condition,
        to: Condition,
        within: Option<i64>,
    },
    /// As `LeadsTo`, or without `from` as `Eventually`, but over all runs that cannot be extended:
    /// zeno runs and those that end in a timelock count too.
    Inevitably {
        from: Option<Condition>,
        to: Condition,
    },
    /// It holds at every instant of some such run.
    Forever(Condition),
    Measure {
        max: bool,
        of: Quantity,
        when: Condition,
    },
    /// Why this correct query cannot be answered.
    Unsupported(String),
    /// What is wrong with a query that is judged apart from its model.
    Error(String),
}

/// What holds or fails at one instant of a run. Operands are evaluated in order, as far as needed,
/// so one may guard the index of the next. The syntax crate caps the depth.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    /// Its process is in this one of [`Model::states`].
    State(usize),
    /// It is not 0.
    Int(Expr),
    Clock(ClockTest),
    /// The time since the start, against a bound from 0 to [`MAX_BOUND`](super::MAX_BOUND).
    Time(Relation, i64),
    /// The number of symbols on the stack, against such a bound.
    Depth(Relation, i64),
    /// No step is possible, now or after any delay.
    Deadlock,
    Not(Box<Condition>),
    /// True if it is empty.
    All(Vec<Condition>),
    /// False if it is empty.
    Any(Vec<Condition>),
}

impl Condition {
    /// Whether it, or a part of it, passes `test`.
    pub fn has(&self, test: &impl Fn(&Condition) -> bool) -> bool {
        test(self)
            || match self {
                Condition::Not(operand) => operand.has(test),
                Condition::All(all) | Condition::Any(all) => all.iter().any(|one| one.has(test)),
                _ => false,
            }
    }
}

/// What a measure is of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Depth,
    Time,
    Clock(Place),
    Int(Expr),
}
