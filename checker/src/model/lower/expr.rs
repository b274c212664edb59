//! Lowers integer expressions, and folds what is constant in the current instance.
//!
//! An operation that fails is left unfolded. It is then a fault of the step that reaches it, so a
//! test such as `i < N && flag[i] == 0` may guard it.

use tpda_syntax::ast::{self, ExprKind, Operator};
use tpda_syntax::{limits, values};

use super::{Binding, Lowered, Lowering};
use crate::Fault;
use crate::model::{BinaryOp, Expr, Place};

/// A sum of more terms is built as a balanced tree.
const LONGEST_PLAIN_SUM: usize = 16;

impl Lowering<'_> {
    /// The value of an expression that names no variable.
    pub(super) fn constant(&mut self, expr: &ast::Expr) -> Lowered<i64> {
        let span = self.item.range(expr.span);
        match self.expr(expr)?.eval(&[]) {
            Ok(value) => values::constant(span, value),
            Err(Fault::DivisionByZero) => Err(values::division_by_zero(span).into()),
            Err(_) => Err(limits::constant_too_large(span).into()),
        }
    }

    pub(super) fn ends(&mut self, interval: &ast::Interval) -> Lowered<(i64, Option<i64>)> {
        let high = interval.high.as_ref().map(|high| self.constant(high));
        Ok((self.constant(&interval.low)?, high.transpose()?))
    }

    pub(super) fn expr(&mut self, expr: &ast::Expr) -> Lowered<Expr> {
        Ok(self.nested(expr)?.expr)
    }

    pub(super) fn place(&mut self, variable: &ast::Variable) -> Lowered<Place> {
        let binding = self.meaning(variable.name)?;
        Ok(self.nested_place(variable, binding)?.0)
    }

    fn nested_place(
        &mut self,
        variable: &ast::Variable,
        binding: Binding,
    ) -> Lowered<(Place, usize)> {
        self.grow(1)?;
        let (Binding::Clocks(array) | Binding::Ints(array)) = binding else {
            unreachable!("variables are bound before they are used");
        };
        let Some(index) = &variable.index else { return Ok((Place::Fixed(array.start), 0)) };
        let index = self.nested(index)?;
        Ok(match index.expr {
            Expr::Const(at) if (0..array.len() as i64).contains(&at) => {
                (Place::Fixed(array.start + at as usize), 0)
            }
            expr => {
                // Finding the values that it may have takes a pass over the array.
                self.grow(array.len() / 128)?;
                (Place::Element(array, Box::new(expr)), index.depth + 1)
            }
        })
    }

    fn nested(&mut self, expr: &ast::Expr) -> Lowered<Nested> {
        self.grow(1)?;
        let nested = match &expr.bare().kind {
            ExprKind::Number(value) => Nested::constant(*value),
            ExprKind::Variable(variable) => match self.meaning(variable.name)? {
                Binding::Value(value) => Nested::constant(value),
                binding => self
                    .nested_place(variable, binding)
                    .map(|(place, depth)| Nested { expr: Expr::Int(place), depth })?,
            },
            ExprKind::Negate(inner) => {
                binary(BinaryOp::Subtract, Nested::constant(0), self.nested(inner)?)
            }
            ExprKind::Not(inner) => match self.nested(inner)? {
                Nested { expr: Expr::Const(value), .. } => Nested::constant((value == 0).into()),
                inner => Nested { expr: Expr::Not(Box::new(inner.expr)), depth: inner.depth + 1 },
            },
            ExprKind::Chain(chain) => self.chain(expr, &chain.0, &chain.1)?,
            ExprKind::Compare(relation, operands) => {
                binary((*relation).into(), self.nested(&operands[0])?, self.nested(&operands[1])?)
            }
            ExprKind::In(subject, interval) => self.within(subject, interval)?,
            ExprKind::All(operands) => {
                junction(false, operands.iter().map(|one| self.nested(one)))?
            }
            ExprKind::Any(operands) => junction(true, operands.iter().map(|one| self.nested(one)))?,
            ExprKind::If(operands) => self.conditional(operands)?,
            ExprKind::Parens(_) | ExprKind::Missing => {
                unreachable!("it is bare and free of errors")
            }
        };
        self.not_too_deep(expr, nested)
    }

    fn chain(
        &mut self,
        whole: &ast::Expr,
        first: &ast::Expr,
        rest: &[(Operator, ast::Expr)],
    ) -> Lowered<Nested> {
        let mut total = self.nested(first)?;
        let mut rest = rest;
        while let Some(((operator, operand), others)) = rest.split_first() {
            let is_sum = matches!(operator, Operator::Add | Operator::Subtract);
            if is_sum && rest.len() > LONGEST_PLAIN_SUM && !matches!(total.expr, Expr::Const(_)) {
                return Ok(binary((*operator).into(), total, self.balanced_sum(rest)?));
            }
            let next = binary((*operator).into(), total, self.nested(operand)?);
            (total, rest) = (self.not_too_deep(whole, next)?, others);
        }
        Ok(total)
    }

    /// The sum of the terms, negated if the first is subtracted: `- a + b - c` gives `a - b + c`.
    fn balanced_sum(&mut self, terms: &[(Operator, ast::Expr)]) -> Lowered<Nested> {
        if let [(_, term)] = terms {
            return self.nested(term);
        }
        let (left, right) = terms.split_at(terms.len() / 2);
        let op = if left[0].0 == right[0].0 { BinaryOp::Add } else { BinaryOp::Subtract };
        Ok(binary(op, self.balanced_sum(left)?, self.balanced_sum(right)?))
    }

    fn within(&mut self, subject: &ast::Expr, interval: &ast::Interval) -> Lowered<Nested> {
        let above = if interval.low_open { BinaryOp::Greater } else { BinaryOp::AtLeast };
        let below = if interval.high_open { BinaryOp::Less } else { BinaryOp::AtMost };
        let tests = [above, below].into_iter().zip(interval.ends());
        junction(
            false,
            tests.map(|(op, end)| Ok(binary(op, self.nested(subject)?, self.nested(end)?))),
        )
    }

    fn conditional(&mut self, [test, yes, no]: &[ast::Expr; 3]) -> Lowered<Nested> {
        let test = self.nested(test)?;
        if let Expr::Const(value) = test.expr {
            return self.nested(if value != 0 { yes } else { no });
        }
        let (yes, no) = (self.nested(yes)?, self.nested(no)?);
        let depth = 1 + test.depth.max(yes.depth).max(no.depth);
        Ok(Nested { expr: Expr::If(test.expr.into(), yes.expr.into(), no.expr.into()), depth })
    }

    fn not_too_deep(&self, source: &ast::Expr, nested: Nested) -> Lowered<Nested> {
        if nested.depth > limits::OPERATION_DEPTH {
            let span = self.item.range(source.span);
            return Err(
                limits::exceeded(span, "operations in a row", limits::OPERATION_DEPTH).into()
            );
        }
        Ok(nested)
    }
}

/// An expression and the depth of its tree, which everything that walks it recurses to.
struct Nested {
    expr: Expr,
    depth: usize,
}

impl Nested {
    fn constant(value: i64) -> Nested {
        Nested { expr: Expr::Const(value), depth: 0 }
    }
}

fn binary(op: BinaryOp, left: Nested, right: Nested) -> Nested {
    if let (Expr::Const(left), Expr::Const(right)) = (&left.expr, &right.expr)
        && let Some(value) = op.apply(*left, *right)
    {
        return Nested::constant(value);
    }
    let depth = 1 + left.depth.max(right.depth);
    Nested { expr: Expr::Binary(op, left.expr.into(), right.expr.into()), depth }
}

/// Joins operands by `||` if a true one `decides` the result, and by `&&` if a false one does.
fn junction(decides: bool, operands: impl Iterator<Item = Lowered<Nested>>) -> Lowered<Nested> {
    let (mut kept, mut depth) = (Vec::new(), 0);
    for operand in operands {
        let operand = operand?;
        depth = depth.max(operand.depth + 1);
        match operand.expr {
            Expr::Const(value) if (value != 0) != decides => {}
            Expr::Const(_) if kept.is_empty() => return Ok(Nested::constant(decides.into())),
            decisive @ Expr::Const(_) => {
                kept.push(decisive);
                break;
            }
            expr => kept.push(expr),
        }
    }
    if kept.is_empty() {
        return Ok(Nested::constant((!decides).into()));
    }
    Ok(Nested { expr: if decides { Expr::Any(kept) } else { Expr::All(kept) }, depth })
}
