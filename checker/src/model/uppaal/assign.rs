//! Assignments and initialisers, of scalars and of whole arrays and structs.

use tpda_syntax::internal::code;
use tpda_syntax::internal::uppaal::ast::{self, ExprKind, Span};

use super::code::FIRST_TEMPORARY;
use super::expr::Value;
use super::fold;
use super::object::Object;
use super::types::Shape;
use super::{Lowered, Lowering, fail, unsupported, wrong};
use crate::model::{Action, BinaryOp, Expr, Role};

/// Gives a scalar its value: during a step, or at the start.
pub(super) type Put<'a> = fn(&mut Lowering<'a>, Object, Value, &Span) -> Lowered<()>;

impl<'a> Lowering<'a> {
    /// Lowers an expression whose value nothing needs.
    pub(super) fn effect(&mut self, expr: &'a ast::Expr) -> Lowered<()> {
        let value = self.deeper(|this| match &expr.kind {
            ExprKind::Sequence(all) => {
                all.iter().try_for_each(|each| this.effect(each)).map(|()| Value::Void)
            }
            ExprKind::Assign(op, operands) => this.assignment(*op, operands, false),
            ExprKind::PostStep(target, step) => this.step(target, *step, false),
            _ => this.value(expr),
        })?;
        if let Value::Int(value) = self.load(value)
            && self.may_fault(&value)
        {
            self.code.actions.push(Action::If(value, Vec::new(), Vec::new()));
        }
        Ok(())
    }

    pub(super) fn assignment(
        &mut self,
        op: Option<BinaryOp>,
        [left, right]: &'a [ast::Expr; 2],
        is_used: bool,
    ) -> Lowered<Value> {
        let (mut target, position) = (self.target(left)?, self.code.actions.len());
        let (mut value, span) = (self.value(right)?, &right.span);
        if is_used || position < self.code.actions.len() || !target.of.is_scalar() {
            target = self.pin(position, target);
        }
        if let Some(op) = op {
            value = self.combine(op, Value::Object(target.clone()), value, span)?;
        }
        if let Value::Object(source) = value {
            let is_scalar = source.of.is_scalar();
            value = Value::Object(if is_scalar {
                source
            } else {
                self.pin(self.code.actions.len(), source)
            });
        }
        let result = match (is_used, &target.of.shape, &value) {
            (false, ..) => Value::Void,
            // In `x = y = 0`, it is the number that `x` gets.
            (_, Shape::Clock, Value::Int(_) | Value::Object(_)) => {
                let number = self.as_number(value, span)?;
                value = Value::Int(self.duplicate(&number)?);
                Value::Int(number)
            }
            _ => Value::Object(Object { is_const: true, ..target.clone() }),
        };
        self.copy(target, value, span, Self::store).map(|()| result)
    }

    /// `target++` or `target--`.
    pub(super) fn step(&mut self, target: &'a ast::Expr, by: i64, is_used: bool) -> Lowered<Value> {
        let (object, span) = (self.target(target)?, &target.span);
        let old = self.as_int(Value::Object(object.clone()), span)?;
        let result = match is_used {
            true => Value::Int(self.save(self.code.actions.len(), old.clone())),
            false => Value::Void,
        };
        let op = if by > 0 { BinaryOp::Add } else { BinaryOp::Subtract };
        let new = fold::binary(op, old, Expr::Const(by.abs()));
        self.grow(fold::size(&new))?;
        self.store(object, Value::Int(new), span).map(|()| result)
    }

    fn target(&mut self, expr: &'a ast::Expr) -> Lowered<Object> {
        match self.value(expr)? {
            Value::Object(object) if !object.is_const => {
                self.grow(object.varying.as_ref().map_or(0, |it| fold::size(&it.0)))?;
                Ok(object)
            }
            _ => wrong(&expr.span, "only a variable can be assigned"),
        }
    }

    pub(super) fn initialise(
        &mut self,
        target: Object,
        with: &'a ast::Expr,
        put: Put<'a>,
    ) -> Lowered<()> {
        let (ExprKind::List(items), false) = (&with.kind, target.of.is_scalar()) else {
            let value = self.value(with)?;
            return self.copy(target, value, &with.span, put);
        };
        let parts = target.parts();
        if items.len() != parts.len() {
            let message = format!("expected {} values, found {}", parts.len(), items.len());
            return fail(code::OUT_OF_RANGE, &with.span, message);
        }
        let mut at = 0;
        for (name, item) in items {
            if let (Some(name), Shape::Struct(fields)) = (name, &target.of.shape) {
                self.grow(fields.len() / 16)?;
                at = fields.iter().position(|field| field.0 == name.text).unwrap_or(at);
            }
            self.initialise(parts[at].clone(), item, put)?;
            at += 1;
        }
        Ok(())
    }

    pub(super) fn copy(
        &mut self,
        target: Object,
        value: Value,
        span: &Span,
        put: Put<'a>,
    ) -> Lowered<()> {
        match value {
            value if target.of.is_scalar() => put(self, target, value, span),
            Value::Object(source) if source.of.fits(&target.of) => {
                let mut pairs = self.cells(&target)?.into_iter().zip(self.cells(&source)?);
                pairs
                    .try_for_each(|(target, source)| put(self, target, Value::Object(source), span))
            }
            _ => wrong(span, "expected an array or a struct of the same type"),
        }
    }

    /// Writes a scalar during a step.
    pub(super) fn store(&mut self, target: Object, value: Value, span: &Span) -> Lowered<()> {
        self.grow(2)?;
        match (&target.of.shape, target.of.range()) {
            (Shape::Ignored, _) => {}
            (Shape::Clock, _) => {
                let value = self.as_number(value, span)?;
                let value = self.bound(value, span)?;
                self.code.actions.push(Action::Reset(target.place(), value));
            }
            (_, Some(range)) => {
                let mut value = self.converted(&target, value, span)?;
                let place = target.place();
                if place.candidates().start >= FIRST_TEMPORARY {
                    value = self.within(value, range, Role::Value);
                }
                self.code.assign(place, value);
            }
            _ => return wrong(span, "a channel cannot be assigned"),
        }
        Ok(())
    }

    /// As in C++, a `bool` takes any number but 0 as true.
    pub(super) fn converted(
        &mut self,
        target: &Object,
        value: Value,
        span: &Span,
    ) -> Lowered<Expr> {
        let value = self.as_int(value, span)?;
        let values = self.values(&value);
        let is_other = matches!(target.of.shape, Shape::Bool) && (values.min < 0 || values.max > 1);
        Ok(if is_other { fold::truth(value) } else { value })
    }

    /// What a clock is set to.
    fn as_number(&mut self, value: Value, span: &Span) -> Lowered<Expr> {
        match self.load(value) {
            Value::Clock(..) => unsupported(span, "clock copies"),
            value => self.as_int(value, span),
        }
    }
}
