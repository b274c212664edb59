//! Lowers expressions. What they change goes to the current block of actions, from left to right.

use tpda_syntax::internal::code;
use tpda_syntax::internal::uppaal::ast::{self, ExprKind, Quantifier, Span};

use super::condition::{self, join};
use super::declare::has_identity;
use super::fold::{self, FALSE, binary};
use super::object::Object;
use super::scope::Binding;
use super::types::{Shape, WIDEST};
use super::{Lowered, Lowering, fail, unsupported, wrong};
use crate::model::query::Condition;
use crate::model::{Action, BinaryOp, Expr, Place, Role, Values};

pub(super) enum Value {
    Int(Expr),
    Object(Object),
    /// A clock plus a number.
    Clock(Place, Expr),
    /// `x'`.
    Rate {
        is_hybrid: bool,
    },
    /// A truth value that depends on more than the integers.
    Condition(Condition),
    /// It depends on a `double`.
    Ignored,
    Void,
}

impl From<Condition> for Value {
    fn from(condition: Condition) -> Value {
        match condition {
            Condition::Int(test) => Value::Int(fold::truth(test)),
            condition => Value::Condition(condition),
        }
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn int(&mut self, expr: &'a ast::Expr) -> Lowered<Expr> {
        let value = self.value(expr)?;
        self.as_int(value, &expr.span)
    }

    pub(super) fn as_int(&mut self, value: Value, span: &Span) -> Lowered<Expr> {
        match self.load(value) {
            Value::Int(expr) => Ok(expr),
            Value::Condition(condition) => self.untimed(condition, span),
            Value::Clock(..) => fail(code::MISUSED_CLOCK, span, "a clock is not an integer"),
            Value::Rate { .. } => unsupported(span, "clock rates (stopwatches)"),
            Value::Ignored => unsupported(span, "doubles and hybrid clocks that affect behaviour"),
            Value::Object(_) | Value::Void => wrong(span, "expected an integer"),
        }
    }

    pub(super) fn condition(&mut self, expr: &'a ast::Expr) -> Lowered<Condition> {
        match self.value(expr)? {
            Value::Condition(condition) => Ok(condition),
            value => self.as_int(value, &expr.span).map(Condition::Int),
        }
    }

    pub(super) fn object(&mut self, expr: &'a ast::Expr) -> Lowered<Object> {
        match self.value(expr)? {
            Value::Object(object) => Ok(object),
            _ => wrong(&expr.span, "expected a variable"),
        }
    }

    /// What a scalar variable holds. Anything else stays as it is.
    pub(super) fn load(&mut self, value: Value) -> Value {
        let Value::Object(object) = value else { return value };
        match object.of.shape {
            Shape::Int { .. } | Shape::Bool => Value::Int(self.read(object)),
            Shape::Clock => Value::Clock(object.place(), FALSE),
            Shape::Ignored => Value::Ignored,
            _ => Value::Object(object),
        }
    }

    pub(super) fn value(&mut self, expr: &'a ast::Expr) -> Lowered<Value> {
        let value = self.deeper(|this| this.value_of(&expr.kind, &expr.span))?;
        self.grow(if let Value::Object(it) = &value { it.leaves.len() / 8 } else { 0 })?;
        Ok(value)
    }

    fn value_of(&mut self, kind: &'a ExprKind, span: &Span) -> Lowered<Value> {
        match kind {
            ExprKind::Number(value) => Ok(Value::Int(Expr::Const(*value))),
            ExprKind::Ignored => Ok(Value::Ignored),
            ExprKind::Name(name) if name == "deadlock" && self.is_query() => {
                Ok(Condition::Deadlock.into())
            }
            ExprKind::Name(name) => named(self.lookup(name, span)?, name, span),
            ExprKind::Index(operands) => self.element(operands),
            ExprKind::Field(whole, name) => self.member(whole, name),
            ExprKind::Call(owner, name, arguments) => self.call(owner.as_deref(), name, arguments),
            ExprKind::Rate(clock) => self.rate(clock),
            ExprKind::Not(operand) => self.not(operand),
            ExprKind::Negate(operand) => {
                let operand = self.value(operand)?;
                self.combine(BinaryOp::Subtract, Value::Int(FALSE), operand, span)
            }
            ExprKind::Binary(op, operands) => self.binary(*op, operands, span),
            ExprKind::Power(operands) => self.power(operands, span),
            ExprKind::All(operands) | ExprKind::Any(operands) => {
                let all = matches!(kind, ExprKind::All(_));
                self.junction(all, operands.iter(), span, |this, operand| this.condition(operand))
            }
            ExprKind::If(operands) => self.conditional(operands, span),
            ExprKind::Assign(op, operands) => self.assignment(*op, operands, true),
            ExprKind::PostStep(target, step) => self.step(target, *step, true),
            ExprKind::Quantified(quantifier, binder, body) => {
                self.quantified(*quantifier, binder, body)
            }
            ExprKind::Sequence(all) => {
                let Some((last, others)) = all.split_last() else { return Ok(Value::Void) };
                others.iter().try_for_each(|other| self.effect(other))?;
                self.value(last)
            }
            ExprKind::List(_) => wrong(span, "only an array or a struct takes a list"),
        }
    }

    fn element(&mut self, [array, index]: &'a [ast::Expr; 2]) -> Lowered<Value> {
        let (mut object, position) = (self.object(array)?, self.code.actions.len());
        let index = self.int(index)?;
        if position < self.code.actions.len() {
            object = self.pin(position, object);
        }
        self.index(object, index, &array.span).map(Value::Object)
    }

    fn member(&mut self, whole: &'a ast::Expr, name: &ast::Name) -> Lowered<Value> {
        if let Some(process) = self.process(whole)? {
            return self.of_process(process, name);
        }
        let whole = self.object(whole)?;
        self.field(&whole, name).map(Value::Object)
    }

    fn not(&mut self, operand: &'a ast::Expr) -> Lowered<Value> {
        Ok(condition::not(self.condition(operand)?).into())
    }

    fn binary(&mut self, op: BinaryOp, both: &'a [ast::Expr; 2], span: &Span) -> Lowered<Value> {
        let left = self.value(&both[0])?;
        let (left, position) = (self.load(left), self.code.actions.len());
        let right = self.value(&both[1])?;
        let left = match left {
            Value::Int(left) => Value::Int(self.as_before(position, left)),
            left => left,
        };
        self.combine(op, left, right, span)
    }

    pub(super) fn combine(
        &mut self,
        op: BinaryOp,
        left: Value,
        right: Value,
        span: &Span,
    ) -> Lowered<Value> {
        match (self.load(left), self.load(right)) {
            (Value::Rate { is_hybrid }, rate) | (rate, Value::Rate { is_hybrid })
                if op == BinaryOp::Equal =>
            {
                match is_hybrid || matches!(rate, Value::Int(Expr::Const(1))) {
                    true => Ok(Value::Int(fold::TRUE)),
                    false => unsupported(span, "clock rates (stopwatches)"),
                }
            }
            (Value::Ignored, _) | (_, Value::Ignored) => Ok(Value::Ignored),
            (left @ Value::Clock(..), right) | (left, right @ Value::Clock(..)) => {
                self.with_clock(op, left, right, span)
            }
            (Value::Object(left), Value::Object(right)) => self.equality(op, &left, &right, span),
            (left, right) => {
                let (left, mut right) = (self.as_int(left, span)?, self.as_int(right, span)?);
                if matches!(op, BinaryOp::ShiftLeft | BinaryOp::ShiftRight) {
                    right = self.within(right, Values { min: 0, max: 31 }, Role::Shift);
                }
                Ok(Value::Int(binary(op, left, right)))
            }
        }
    }

    /// Of whole arrays or structs.
    fn equality(&mut self, op: BinaryOp, a: &Object, b: &Object, span: &Span) -> Lowered<Value> {
        if !matches!(op, BinaryOp::Equal | BinaryOp::NotEqual) || !a.of.fits(&b.of) {
            return wrong(span, "these operands do not fit the operator");
        }
        let mut tests = Vec::new();
        for (a, b) in self.cells(a)?.into_iter().zip(self.cells(b)?) {
            let a = self.as_int(Value::Object(a), span)?;
            tests.push(binary(op, a, self.as_int(Value::Object(b), span)?));
        }
        Ok(Value::Int(fold::junction(op == BinaryOp::Equal, tests)))
    }

    fn power(&mut self, [base, exponent]: &'a [ast::Expr; 2], span: &Span) -> Lowered<Value> {
        let base = self.value(base)?;
        let (base, position) = (self.load(base), self.code.actions.len());
        let exponent = self.value(exponent)?;
        let (base, exponent) = match (base, self.load(exponent)) {
            (Value::Ignored, _) | (_, Value::Ignored) => return Ok(Value::Ignored),
            (base, exponent) => (self.as_int(base, span)?, self.as_int(exponent, span)?),
        };
        let base = self.as_before(position, base);
        let exponent = self.within(exponent, Values { min: 0, max: 31 }, Role::Value);
        // The product of the base to the power of each bit that is set in the exponent.
        let most = self.values(&exponent).max.clamp(1, 31);
        let (mut product, mut factor) = (fold::TRUE, base);
        for bit in (0..5).map(|place| 1 << place).take_while(|&bit| bit <= most) {
            if bit > 1 {
                factor = binary(BinaryOp::Multiply, self.duplicate(&factor)?, factor);
            }
            let is_set = binary(BinaryOp::BitAnd, self.duplicate(&exponent)?, Expr::Const(bit));
            let next = fold::choose(fold::truth(is_set), self.duplicate(&factor)?, fold::TRUE);
            product = binary(BinaryOp::Multiply, product, next);
        }
        // What is built here is deeper than what was written.
        match fold::size(&product) > tpda_syntax::limits::OPERATION_DEPTH {
            true => self.exceeded("operations in a row", tpda_syntax::limits::OPERATION_DEPTH),
            false => Ok(Value::Int(product)),
        }
    }

    /// `&&` if `all`, and else `||`. Operands after a constant that decides it are not lowered.
    fn junction<T>(
        &mut self,
        all: bool,
        operands: impl Iterator<Item = T>,
        span: &Span,
        mut lower: impl FnMut(&mut Self, T) -> Lowered<Condition>,
    ) -> Lowered<Value> {
        let mut kept = Vec::new();
        for operand in operands {
            let (next, mut block) = match kept.is_empty() {
                true => (lower(self, operand)?, Vec::new()),
                false => self.perhaps(|this| lower(this, operand))?,
            };
            if !block.is_empty() {
                // Its actions take place only if those before it have not decided.
                let so_far = Place::Fixed(self.code.temporaries(Values { min: 0, max: 1 }, 1));
                let before = self.untimed(join(all, std::mem::take(&mut kept)), span)?;
                self.code.assign(so_far.clone(), fold::truth(before));
                block.push(Action::Assign(so_far.clone(), fold::truth(self.untimed(next, span)?)));
                let so_far = Expr::Int(so_far);
                let goes_on = if all { so_far.clone() } else { fold::not(so_far.clone()) };
                self.branch(goes_on, block, Vec::new());
                kept.push(Condition::Int(so_far));
            } else if let Condition::Int(Expr::Const(value)) = next {
                if (value != 0) != all {
                    kept.push(next);
                    break;
                }
            } else {
                kept.push(next);
            }
        }
        Ok(join(all, kept).into())
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        binder: &'a ast::Binder,
        body: &'a ast::Expr,
    ) -> Lowered<Value> {
        let Values { min, max } = self.range_of(&binder.over)?;
        if quantifier != Quantifier::Sum {
            let all = quantifier == Quantifier::Forall;
            return self.junction(all, min..=max, &body.span, |this, value| {
                this.with_number(&binder.name, value, |this| this.condition(body))
            });
        }
        let mut terms = Vec::new();
        for value in min..=max {
            let position = self.code.actions.len();
            let term = self.with_number(&binder.name, value, |this| this.value(body))?;
            let term = match self.load(term) {
                Value::Ignored => return Ok(Value::Ignored),
                term => self.as_int(term, &body.span)?,
            };
            if position < self.code.actions.len() {
                terms = vec![self.save(position, fold::sum(terms))];
            }
            terms.push(term);
        }
        Ok(Value::Int(fold::sum(terms)))
    }

    fn conditional(&mut self, [test, yes, no]: &'a [ast::Expr; 3], span: &Span) -> Lowered<Value> {
        let test = self.condition(test)?;
        if let Condition::Int(Expr::Const(value)) = test {
            return self.value(if value != 0 { yes } else { no });
        }
        let mut arm = |expr| self.perhaps(|this| this.value(expr).map(|value| this.load(value)));
        let ((yes, mut first), (no, mut second)) = (arm(yes)?, arm(no)?);
        let mut is_pure = first.is_empty() && second.is_empty();
        let value = match (yes, no) {
            (Value::Void, _) | (_, Value::Void) => Value::Void,
            (Value::Ignored, _) | (_, Value::Ignored) => Value::Ignored,
            (Value::Object(yes), Value::Object(no)) if !has_identity(&yes.of) => {
                let result = self.temporary(if no.of.holds(&yes.of) { &no.of } else { &yes.of })?;
                for (source, block) in [(yes, &mut first), (no, &mut second)] {
                    let copy = |this: &mut Self| {
                        this.code.forget(block);
                        this.copy(result.clone(), Value::Object(source), span, Self::store)
                    };
                    let ((), copies) = self.perhaps(copy)?;
                    block.extend(copies);
                }
                is_pure = false;
                Value::Object(Object { is_const: true, ..result })
            }
            (Value::Object(_) | Value::Clock(..), _) | (_, Value::Object(_) | Value::Clock(..)) => {
                return unsupported(span, "choices by `?:` among clocks or channels");
            }
            (Value::Int(yes), Value::Int(no)) if is_pure => {
                return Ok(Value::Int(fold::choose(self.untimed(test, span)?, yes, no)));
            }
            (yes, no) if is_pure => {
                self.grow(condition::size(&test))?;
                let mut case = |test, value| match value {
                    Value::Condition(value) => Ok(join(false, vec![test, value])),
                    value => self
                        .as_int(value, span)
                        .map(|it| join(false, vec![test, Condition::Int(it)])),
                };
                let cases = vec![case(condition::not(test.clone()), yes)?, case(test, no)?];
                return Ok(join(true, cases).into());
            }
            (yes, no) => {
                let result = Place::Fixed(self.code.temporaries(WIDEST, 1));
                for (value, block) in [(yes, &mut first), (no, &mut second)] {
                    let value = self.as_int(value, span)?;
                    block.push(Action::Assign(
                        result.clone(),
                        self.within(value, WIDEST, Role::Value),
                    ));
                }
                Value::Int(Expr::Int(result))
            }
        };
        if !is_pure {
            let test = self.untimed(test, span)?;
            self.branch(test, first, second);
        }
        Ok(value)
    }
}

pub(super) fn named(binding: Binding, name: &str, span: &Span) -> Lowered<Value> {
    let kind = match binding {
        Binding::Number(value) => return Ok(Value::Int(Expr::Const(value))),
        Binding::Ignored => return Ok(Value::Ignored),
        Binding::Object(object) => return Ok(Value::Object(object)),
        Binding::Type(..) | Binding::Empty(_) => "type",
        Binding::Function(..) => "function",
        Binding::Template(..) | Binding::Instance(..) => "process",
    };
    wrong(span, format!("`{name}` is a {kind}, not a value"))
}
