//! The parts of an `assert` or a `measure`.
//!
//! Conditions are [`Expr`]s, so that all that handles integers serves queries too. What only a
//! query may hold is an [`ExprKind::Variable`] there, with the rest of it in a [`Term`].

mod outside;

use crate::ast::{Declaration, Expr, ExprKind, Name, Parameter, Span};
use crate::{Item, Resolution, Role};
pub use outside::{Outside, reaching};

/// An assertion or a measure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    /// What it asks.
    pub question: Question,
    /// All of it but `assert` and `;`.
    pub span: Span,
    /// In the order of the names.
    pub(crate) terms: Box<[(Name, Term)]>,
}

/// What a [`Query`] asks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Question {
    /// `assert never C;`
    Holds(Mode, Expr),
    /// `assert C leads to C within D;`
    LeadsTo(Expr, Expr, Option<Expr>),
    /// `measure max Q when C;`
    Measure(Extreme, Expr, Option<Expr>),
}

/// The word after `assert`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names are the keywords")]
pub enum Mode {
    Always,
    Never,
    Possible,
    Eventually,
}

/// The word after `measure`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names are the keywords")]
pub enum Extreme {
    Max,
    Min,
}

/// What a variable in a query leaves out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    /// The variable is the `x` of `P[1].x`.
    Member(Owner),
    /// The variable is named as the first parameter, and stands for all of this.
    Quantifier(Quantifier),
}

/// The `P[1]` of `P[1].x`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Owner {
    /// The process.
    pub process: Name,
    /// Which of its instances.
    pub arguments: Box<[Expr]>,
    /// All of `P[1].x`.
    pub span: Span,
}

/// `forall i in 1..N: C`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quantifier {
    /// It is `forall`, and not `exists`.
    pub all: bool,
    /// At least one.
    pub parameters: Box<[Parameter]>,
    /// What follows the `:`.
    pub body: Expr,
}

/// What can be named without a declaration: the truth values anywhere, the others in a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltIn {
    /// No step is possible, now or after any delay.
    Deadlock,
    /// The number of symbols on the stack.
    Depth,
    /// The time since the start.
    Time,
    /// 1.
    True,
    /// 0.
    False,
}

impl Query {
    /// Its quantifiers, at any depth.
    pub fn quantifiers(&self) -> impl Iterator<Item = &Quantifier> {
        self.terms.iter().filter_map(|(_, term)| match term {
            Term::Quantifier(quantifier) => Some(quantifier),
            Term::Member(_) => None,
        })
    }

    /// Calls `visit` with each expression that is no child of another.
    pub(crate) fn each_expr<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        match &self.question {
            Question::Holds(_, condition) => visit(condition),
            Question::LeadsTo(from, to, within) => {
                [from, to].into_iter().chain(within).for_each(&mut *visit);
            }
            Question::Measure(_, of, when) => [of].into_iter().chain(when).for_each(&mut *visit),
        }
        for (_, term) in &self.terms {
            match term {
                Term::Member(owner) => owner.arguments.iter().for_each(&mut *visit),
                Term::Quantifier(Quantifier { parameters, body, .. }) => {
                    let ends = parameters.iter().flat_map(|it| [&it.first, &it.last]);
                    ends.chain([body]).for_each(&mut *visit);
                }
            }
        }
    }
}

impl Term {
    /// That of the variable with this name, if `item` is a query and the variable has one.
    #[inline]
    pub fn of(item: Item<'_>, name: Name) -> Option<&Term> {
        let Declaration::Query(query) = item.declaration() else { return None };
        let index = query.terms.binary_search_by_key(&name.0, |term| term.0.0).ok()?;
        Some(&query.terms[index].1)
    }
}

impl BuiltIn {
    /// Each with its name.
    pub const ALL: [(&str, BuiltIn); 5] = [
        ("deadlock", BuiltIn::Deadlock),
        ("depth", BuiltIn::Depth),
        ("time", BuiltIn::Time),
        ("true", BuiltIn::True),
        ("false", BuiltIn::False),
    ];

    /// The one with this name.
    pub fn named(name: &str) -> Option<BuiltIn> {
        BuiltIn::ALL.iter().find(|it| it.0 == name).map(|it| it.1)
    }

    /// The number that it stands for, if it is a truth value.
    pub fn value(self) -> Option<i64> {
        matches!(self, BuiltIn::True | BuiltIn::False).then(|| (self == BuiltIn::True).into())
    }

    /// The number that a name stands for, if it is a truth value.
    pub fn value_of(resolution: &Resolution, item: Item, name: Name) -> Option<i64> {
        BuiltIn::at(resolution, item, name)?.value()
    }

    /// The one that `expr` is, parentheses aside, unless that is a mere number.
    pub fn of(resolution: &Resolution, item: Item, expr: &Expr) -> Option<BuiltIn> {
        let ExprKind::Variable(variable) = &expr.bare().kind else { return None };
        BuiltIn::at(resolution, item, variable.name).filter(|it| it.value().is_none())
    }

    fn at(resolution: &Resolution, item: Item, name: Name) -> Option<BuiltIn> {
        (resolution.role(item, name) == Role::BuiltIn).then(|| BuiltIn::named(item.name(name)))?
    }
}
