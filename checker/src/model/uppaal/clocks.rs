//! Clocks in expressions: a number may be added to one, and the sum compared with a number.

use tpda_syntax::internal::code;
use tpda_syntax::internal::uppaal::ast::{self, Span};
use tpda_syntax::limits;

use super::condition::join;
use super::expr::Value;
use super::fold::binary;
use super::types::Shape;
use super::{Lowered, Lowering, fail, wrong};
use crate::model::query::Condition;
use crate::model::{BinaryOp, ClockTest, Expr, MAX_BOUND, Relation};

impl<'a> Lowering<'a> {
    /// `left op right`, where one of them has a clock.
    pub(super) fn with_clock(
        &mut self,
        op: BinaryOp,
        left: Value,
        right: Value,
        span: &Span,
    ) -> Lowered<Value> {
        use Relation::{AtLeast, AtMost, Greater, Less};
        let (clock, offset, other, is_left) = match (left, right) {
            (Value::Clock(..), Value::Clock(..))
                if op == BinaryOp::Subtract || op.is_comparison() =>
            {
                return fail(code::CLOCK_DIFFERENCE, span, "clock differences are not supported");
            }
            (Value::Clock(clock, offset), other) => (clock, offset, other, true),
            (other, Value::Clock(clock, offset)) => (clock, offset, other, false),
            _ => return wrong(span, "expected a clock"),
        };
        let relations: &[Relation] = match (op, is_left, &other) {
            (_, _, Value::Clock(..)) => return Ok(Value::Ignored),
            (BinaryOp::Add, ..) | (BinaryOp::Subtract, true, _) => {
                return Ok(Value::Clock(clock, binary(op, offset, self.as_int(other, span)?)));
            }
            (BinaryOp::Less, true, _) | (BinaryOp::Greater, false, _) => &[Less],
            (BinaryOp::AtMost, true, _) | (BinaryOp::AtLeast, false, _) => &[AtMost],
            (BinaryOp::AtLeast, true, _) | (BinaryOp::AtMost, false, _) => &[AtLeast],
            (BinaryOp::Greater, true, _) | (BinaryOp::Less, false, _) => &[Greater],
            (BinaryOp::Equal, ..) => &[AtLeast, AtMost],
            (BinaryOp::NotEqual, ..) => &[Less, Greater],
            // In other arithmetic, UPPAAL takes a clock as a double.
            _ => return Ok(Value::Ignored),
        };
        let bound = binary(BinaryOp::Subtract, self.as_int(other, span)?, offset);
        let bound = self.bound(bound, span)?;
        let test = |&relation| {
            Condition::Clock(ClockTest { clock: clock.clone(), relation, bound: bound.clone() })
        };
        Ok(join(op == BinaryOp::Equal, relations.iter().map(test).collect()).into())
    }

    /// What a clock is compared with or set to.
    pub(super) fn bound(&mut self, bound: Expr, span: &Span) -> Lowered<Expr> {
        self.grow(super::fold::size(&bound))?;
        match self.values(&bound).max {
            ..=MAX_BOUND => Ok(bound),
            _ if let Expr::Const(_) = bound => Err(limits::constant_too_large(span.clone()).into()),
            // UPPAAL computes in 32 bits, so a larger value is a fault.
            _ => Ok(self.within(bound, super::types::WIDEST, crate::model::Role::Value)),
        }
    }

    pub(super) fn rate(&mut self, clock: &'a ast::Expr) -> Lowered<Value> {
        match self.object(clock)?.of.shape {
            Shape::Clock => Ok(Value::Rate { is_hybrid: false }),
            Shape::Ignored => Ok(Value::Rate { is_hybrid: true }),
            _ => wrong(&clock.span, "only a clock has a rate"),
        }
    }
}
