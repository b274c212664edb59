//! A TChecker model with its names resolved. Things are named by their index in its lists.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::cursor::Word;
use crate::operator::BinaryOp;

#[derive(Default)]
pub(super) struct System<'a> {
    pub name: &'a str,
    /// The comments of the file, without their `#`.
    pub comments: Vec<&'a str>,
    /// Those before the `system` declaration.
    pub heading: Range<usize>,
    pub variables: Variables<'a>,
    pub events: Vec<Word<'a>>,
    pub symbols: Vec<Word<'a>>,
    pub processes: Vec<Process<'a>>,
    pub locations: Vec<Location<'a>>,
    pub edges: Vec<Edge>,
    pub syncs: Vec<Sync>,
    /// The first age that a pop asks for.
    pub first_age: Option<Range<usize>>,
}

/// What every declaration has.
#[derive(Clone, Default)]
pub(super) struct Origin {
    pub span: Range<usize>,
    /// The [`System::comments`] that lead up to it.
    pub comments: Range<usize>,
}

#[derive(Default)]
pub(super) struct Variables<'a> {
    pub all: Vec<Variable<'a>>,
    pub globals: FxHashMap<&'a str, usize>,
    /// Edges share the `local` variables that have the same name and size.
    pub locals: FxHashMap<(&'a str, usize), usize>,
}

pub(super) struct Variable<'a> {
    pub name: &'a str,
    pub source: Origin,
    pub kind: Kind,
    pub size: usize,
    /// It has several elements, or is given an index somewhere.
    pub is_array: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Clock,
    Int { min: i64, max: i64, initial: i64 },
    Local,
}

pub(super) struct Process<'a> {
    pub name: Word<'a>,
    pub source: Origin,
    pub locations: Vec<usize>,
    pub edges: Vec<usize>,
}

pub(super) struct Location<'a> {
    pub name: Word<'a>,
    pub source: Origin,
    pub initial: bool,
    pub urgent: bool,
    pub committed: bool,
    pub labels: Vec<&'a str>,
    pub invariant: Vec<Expr>,
}

pub(super) struct Edge {
    pub source: Origin,
    pub process: usize,
    pub from: usize,
    pub to: usize,
    pub event: usize,
    /// Each is an integer test, or a clock compared with an integer, in that order.
    pub guard: Vec<Expr>,
    pub statements: Vec<Statement>,
    pub stack: Option<StackOperation>,
}

#[derive(Clone, Copy)]
pub(super) enum StackOperation {
    Push(usize),
    Pop(usize, Option<(BinaryOp, i64)>),
}

pub(super) struct Sync {
    pub source: Origin,
    pub parts: Vec<SyncPart>,
}

#[derive(Clone, Copy)]
pub(super) struct SyncPart {
    pub process: usize,
    pub event: usize,
    pub weak: bool,
}

#[derive(Clone)]
pub(super) enum Expr {
    Number(i64),
    Variable(Place),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary(BinaryOp, Box<[Expr; 2]>),
    All(Vec<Expr>),
    If(Box<[Expr; 3]>),
}

#[derive(Clone)]
pub(super) struct Place {
    pub variable: usize,
    pub index: Option<Box<Expr>>,
}

pub(super) enum Statement {
    Assign(Place, Expr),
    /// Sets every element of a variable to 0.
    Clear(usize),
    If(Expr, Vec<Statement>, Vec<Statement>),
    While(Expr, Vec<Statement>),
}

impl Expr {
    pub fn binary(operator: BinaryOp, left: Expr, right: Expr) -> Expr {
        Expr::Binary(operator, Box::new([left, right]))
    }

    /// Whether it, or any part of it, is `wanted`.
    pub fn any(&self, wanted: &impl Fn(&Expr) -> bool) -> bool {
        let parts: &[Expr] = match self {
            Expr::Number(_) | Expr::Variable(Place { index: None, .. }) => &[],
            Expr::Variable(Place { index: Some(part), .. })
            | Expr::Negate(part)
            | Expr::Not(part) => std::slice::from_ref(part),
            Expr::Binary(_, parts) => &parts[..],
            Expr::If(parts) => &parts[..],
            Expr::All(parts) => parts,
        };
        wanted(self) || parts.iter().any(|part| part.any(wanted))
    }

    /// Its value, if that depends on no variable.
    pub fn constant(&self) -> Option<i64> {
        self.value(&|_| None)
    }

    /// Its value, given one for all the elements of each variable.
    fn value(&self, of: &impl Fn(usize) -> Option<i64>) -> Option<i64> {
        match self {
            Expr::Number(value) => Some(*value),
            Expr::Variable(place) => of(place.variable),
            Expr::Negate(operand) => operand.value(of)?.checked_neg(),
            Expr::Not(operand) => Some((operand.value(of)? == 0).into()),
            Expr::All(parts) => {
                parts.iter().try_fold(1, |all, part| Some(all & i64::from(part.value(of)? != 0)))
            }
            Expr::If(parts) => parts[if parts[0].value(of)? != 0 { 1 } else { 2 }].value(of),
            Expr::Binary(operator, parts) => {
                operator.apply(parts[0].value(of)?, parts[1].value(of)?)
            }
        }
    }
}

impl Variables<'_> {
    pub fn is_clock(&self, expr: &Expr) -> bool {
        matches!(expr, Expr::Variable(place) if self.all[place.variable].kind == Kind::Clock)
    }

    pub fn is_false_at_start(&self, test: &Expr) -> bool {
        let initial = |variable: usize| match self.all[variable].kind {
            Kind::Int { initial, .. } => Some(initial),
            Kind::Clock | Kind::Local => Some(0),
        };
        test.value(&initial) == Some(0)
    }

    pub fn has_clock(&self, expr: &Expr) -> bool {
        expr.any(&|part| self.is_clock(part))
    }
}
