//! Integer expressions with their names resolved and their constants folded.

use std::ops::Range;
use std::sync::Arc;

use super::Call;

pub(crate) use tpda_syntax::internal::BinaryOp;

/// Truth values are 0 and 1. The syntax crate caps the depth, so recursion over it is safe.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Expr {
    Const(i64),
    Int(Place),
    Not(Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// `&&`, which stops at the first false operand.
    All(Vec<Expr>),
    /// `||`, which stops at the first true operand.
    Any(Vec<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// The entry of a constant array at an index.
    Table(Arc<[i32]>, Box<Expr>),
    /// The value of its operand, or a fault if that is out of range.
    Checked(Box<Expr>, Check),
    Call(Box<Call>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Check {
    pub min: i32,
    pub max: i32,
    pub role: Role,
}

/// What a number is that must lie in a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// An index into an array.
    Index,
    /// An argument, a local variable or the result of a function.
    Value,
    /// How far to shift.
    Shift,
    /// The truth of an `assert` statement.
    Assertion,
}

impl Role {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Role::Index => "an index",
            Role::Value => "an argument, local variable or result",
            Role::Shift => "the length of a shift",
            Role::Assertion => "the test of an `assert`",
        }
    }
}

/// A clock or an integer variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Fixed(usize),
    /// An element of the array that fills the range, at an index known only during a run.
    Element(Range<usize>, Box<Expr>),
}

impl Expr {
    pub fn eval(&self, ints: &[i32]) -> Result<i64, Fault> {
        Ok(match self {
            Expr::Const(value) => *value,
            Expr::Int(place) => ints[place.resolve(ints)?].into(),
            Expr::Not(operand) => (!operand.holds(ints)?).into(),
            Expr::Binary(op, left, right) => apply(*op, left.operand(ints)?, right.operand(ints)?)?,
            Expr::All(operands) => (!Self::any_is(false, operands, ints)?).into(),
            Expr::Any(operands) => Self::any_is(true, operands, ints)?.into(),
            Expr::If(test, yes, no) => if test.holds(ints)? { yes } else { no }.eval(ints)?,
            Expr::Table(entries, index) => {
                let (index, length) = (index.operand(ints)?, entries.len());
                let entry = usize::try_from(index).ok().and_then(|at| entries.get(at));
                (*entry.ok_or(Fault::Index { index, length })?).into()
            }
            &Expr::Checked(ref operand, Check { min, max, role }) => match operand.operand(ints)? {
                value if (min.into()..=max.into()).contains(&value) => value,
                value => return Err(Fault::Outside { value, min, max, role }),
            },
            Expr::Call(call) => call.eval(ints)?,
        })
    }

    #[inline]
    pub fn holds(&self, ints: &[i32]) -> Result<bool, Fault> {
        Ok(self.eval(ints)? != 0)
    }

    /// As `eval`, without a call for the leaves that most operands are.
    #[inline]
    pub fn operand(&self, ints: &[i32]) -> Result<i64, Fault> {
        match self {
            Expr::Const(value) => Ok(*value),
            Expr::Int(Place::Fixed(int)) => Ok(ints[*int].into()),
            _ => self.eval(ints),
        }
    }

    fn any_is(wanted: bool, operands: &[Expr], ints: &[i32]) -> Result<bool, Fault> {
        for operand in operands {
            if operand.holds(ints)? == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

#[inline]
pub(super) fn apply(op: BinaryOp, left: i64, right: i64) -> Result<i64, Fault> {
    // With 0 on the right, nothing overflows.
    op.apply(left, right).ok_or(if right == 0 { Fault::DivisionByZero } else { Fault::Overflow })
}

impl Place {
    #[inline]
    pub fn resolve(&self, ints: &[i32]) -> Result<usize, Fault> {
        match self {
            Place::Fixed(place) => Ok(*place),
            Place::Element(array, index) => {
                let index = index.eval(ints)?;
                let found = usize::try_from(index).ok().and_then(|i| array.clone().nth(i));
                found.ok_or(Fault::Index { index, length: array.len() })
            }
        }
    }

    /// Everything that it may name.
    pub fn candidates(&self) -> Range<usize> {
        match self {
            Place::Fixed(place) => *place..*place + 1,
            Place::Element(array, _) => array.clone(),
        }
    }
}

/// Why a step on integers is not enabled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// A variable would leave its range.
    Range {
        /// Its index in [`Model::ints`](crate::Model::ints).
        int: usize,
        /// The value it would get.
        value: i64,
    },
    /// An index lies outside its array.
    Index {
        /// The index.
        index: i64,
        /// The length of the array.
        length: usize,
    },
    /// A clock would be set below 0.
    NegativeClock,
    /// A division or remainder by 0.
    DivisionByZero,
    /// A result does not fit in 64 bits.
    Overflow,
    /// Some other number would leave its range.
    Outside {
        /// The number.
        value: i64,
        /// The least that it may be.
        min: i32,
        /// The greatest that it may be.
        max: i32,
        /// What it is.
        role: Role,
    },
    /// A function that changes nothing has not ended after a million statements.
    Endless,
}
