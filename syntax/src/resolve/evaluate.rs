//! The values of expressions that are the same in every instance and at all times.

use super::{Kind, Resolution};
use crate::ast::{Expr, ExprKind, Operator, Relation, Variable};
use crate::operator::BinaryOp;
use crate::query::BuiltIn;
use crate::{Diagnostic, Item, code, limits, values};

/// `None` if the value is not known; an error if computing it can only fail.
type Evaluated = Result<Option<i64>, Box<Diagnostic>>;

/// The values that pass a test, doubled so that an open end is a number too: `(1, 2]` is 3 to 4.
#[derive(Clone, Copy)]
pub(super) struct Passing {
    pub first: i64,
    pub last: i64,
}

impl Resolution {
    pub(super) fn evaluate(&self, item: Item, expr: &Expr) -> Evaluated {
        let of = |expr: &Expr| self.evaluate(item, expr);
        let too_large = || Box::new(limits::constant_too_large(item.range(expr.span)));
        Ok(match &expr.kind {
            ExprKind::Number(value) => Some(*value).filter(|value| *value <= limits::CONSTANT),
            ExprKind::Variable(variable) => self.evaluate_variable(item, variable)?,
            ExprKind::Parens(inner) => of(inner)?,
            ExprKind::Negate(inner) => {
                of(inner)?.map(|v| v.checked_neg().ok_or_else(too_large)).transpose()?
            }
            ExprKind::Not(inner) => of(inner)?.map(|value| (value == 0).into()),
            ExprKind::Chain(chain) => {
                let mut total = of(&chain.0)?;
                for (operator, operand) in &chain.1 {
                    total = match (total, of(operand)?) {
                        (_, Some(0))
                            if matches!(operator, Operator::Divide | Operator::Remainder) =>
                        {
                            return Err(values::division_by_zero(item.range(expr.span)).into());
                        }
                        (Some(left), Some(right)) => Some(
                            BinaryOp::from(*operator).apply(left, right).ok_or_else(too_large)?,
                        ),
                        _ => None,
                    };
                }
                total
            }
            ExprKind::Compare(relation, operands) => (of(&operands[0])?.zip(of(&operands[1])?))
                .and_then(|(left, right)| BinaryOp::from(*relation).apply(left, right)),
            ExprKind::In(operand, interval) => {
                let (value, low) = (of(operand)?, of(&interval.low)?);
                let high = interval.high.as_ref().map_or(Ok(Some(i64::MAX)), of)?;
                value.zip(low.zip(high)).map(|(value, (low, high))| {
                    let above = value > low || (value == low && !interval.low_open);
                    (above && (value < high || (value == high && !interval.high_open))).into()
                })
            }
            ExprKind::All(operands) => {
                self.any_is(false, item, operands)?.map(|found| (!found).into())
            }
            ExprKind::Any(operands) => self.any_is(true, item, operands)?.map(i64::from),
            ExprKind::If(operands) => match of(&operands[0])? {
                Some(test) => of(&operands[if test != 0 { 1 } else { 2 }])?,
                None => of(&operands[1]).and(of(&operands[2])).map(|_| None)?,
            },
            ExprKind::Missing => None,
        })
    }

    pub(super) fn evaluate_variable(&self, item: Item, variable: &Variable) -> Evaluated {
        let entry = self.slot(item, variable.name).definition.map(|found| self.entry(found));
        let Some(index) = &variable.index else {
            return Ok(match entry {
                Some(entry) => entry.value.filter(|_| entry.kind == Kind::Constant),
                None => BuiltIn::value_of(self, item, variable.name),
            });
        };
        let length = entry.filter(|entry| entry.is_array).and_then(|entry| entry.value);
        match self.evaluate(item, index)?.zip(length) {
            Some((value, length)) if !(0..length).contains(&value) => {
                let message =
                    format!("the index is {value}, but the array has 0 to {}", length - 1);
                Err(code::OUT_OF_RANGE.at(item.range(index.span), message).into())
            }
            _ => Ok(None),
        }
    }

    fn any_is(
        &self,
        wanted: bool,
        item: Item,
        operands: &[Expr],
    ) -> Result<Option<bool>, Box<Diagnostic>> {
        let mut is_known = true;
        for operand in operands {
            match self.evaluate(item, operand)? {
                Some(value) if (value != 0) == wanted => return Ok(is_known.then_some(true)),
                Some(_) => {}
                None => is_known = false,
            }
        }
        Ok(is_known.then_some(false))
    }

    /// The variable that `test` compares with constants, and the values that pass.
    pub(super) fn passing<'a>(
        &self,
        item: Item,
        test: &'a Expr,
    ) -> Option<(&'a Variable, Passing)> {
        let doubled =
            |expr: &Expr| self.value(item, expr)?.checked_mul(2).filter(|v| *v != i64::MIN);
        let (subject, first, last) = match &test.kind {
            ExprKind::Compare(relation, operands) => {
                let bound = doubled(&operands[1])?;
                let (first, last) = match relation {
                    Relation::Less => (i64::MIN, bound - 1),
                    Relation::AtMost => (i64::MIN, bound),
                    Relation::Equal => (bound, bound),
                    Relation::NotEqual => return None,
                    Relation::AtLeast => (bound, i64::MAX),
                    Relation::Greater => (bound + 1, i64::MAX),
                };
                (&operands[0], first, last)
            }
            ExprKind::In(subject, interval) => {
                let last = match &interval.high {
                    Some(high) => doubled(high)? - i64::from(interval.high_open),
                    None => i64::MAX,
                };
                (&**subject, doubled(&interval.low)? + i64::from(interval.low_open), last)
            }
            _ => return None,
        };
        let ExprKind::Variable(variable) = &subject.bare().kind else { return None };
        Some((variable, Passing { first, last }))
    }
}
