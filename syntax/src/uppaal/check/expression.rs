//! The type of each expression, and what it reads and writes.

use super::types::{self, Compound, Type};
use super::{Checker, Entry, Owner, Parsed, Variable, fail, wrong};
use crate::code;
use crate::operator::BinaryOp;
use crate::uppaal::ast::{Expr, ExprKind, Quantifier, Span};

pub(super) struct Value {
    pub of: Type,
    /// The variable that it is, or is a part of.
    pub place: Option<Variable>,
}

impl From<Type> for Value {
    fn from(of: Type) -> Value {
        Value { of, place: None }
    }
}

impl<'a> Checker<'a> {
    pub(super) fn expect(&mut self, wanted: Type, expr: &'a Expr) -> Parsed<()> {
        types::expect(wanted, self.value(expr)?.of, &expr.span)
    }

    /// Gives `Bool` or `ClockTest`.
    pub(super) fn condition(&mut self, expr: &'a Expr) -> Parsed<Type> {
        match self.value(expr)?.of {
            Type::ClockTest => Ok(Type::ClockTest),
            of => types::expect(Type::Bool, of, &expr.span).map(|()| Type::Bool),
        }
    }

    pub(super) fn number(&mut self, expr: &'a Expr) -> Parsed<Type> {
        let of = self.value(expr)?.of;
        if of.is_number() { Ok(of) } else { types::expect(Type::Int, of, &expr.span).map(|()| of) }
    }

    /// An expression whose value nothing needs.
    pub(super) fn effect(&mut self, expr: &'a Expr) -> Parsed<()> {
        if let ExprKind::Sequence(all) = &expr.kind {
            return all.iter().try_for_each(|it| self.effect(it));
        }
        match self.value(expr)?.of {
            Type::ClockTest => {
                let error = code::MISUSED_CLOCK.at(expr.span.clone(), "this only tests a clock");
                Err(error.with_help("set a clock with `=`, or move the test to the guard").into())
            }
            Type::Channel { .. } => wrong(&expr.span, "a channel belongs in the synchronisation"),
            _ => Ok(()),
        }
    }

    pub(super) fn value(&mut self, expr: &'a Expr) -> Parsed<Value> {
        match &expr.kind {
            ExprKind::Name(name) => self.named(name, &expr.span),
            ExprKind::Index(operands) => self.element(operands),
            ExprKind::Field(whole, name) => {
                self.refuse_process(whole)?;
                let whole = self.value(whole)?;
                Ok(Value { of: self.types.field(whole.of, name)?.1, ..whole })
            }
            ExprKind::If(operands) => self.conditional(operands).map(Value::from),
            kind => self.computed(kind, &expr.span).map(Value::from),
        }
    }

    /// The type of what is no variable.
    fn computed(&mut self, kind: &'a ExprKind, span: &Span) -> Parsed<Type> {
        match kind {
            ExprKind::Ignored => Ok(Type::Double),
            ExprKind::Call(None, name, arguments) => self.call(name, arguments),
            ExprKind::Call(Some(owner), ..) => {
                wrong(&owner.span, "only a query can call a function of a process")
            }
            ExprKind::Rate(clock) => match self.value(clock)?.of {
                Type::Clock => Ok(Type::Clock),
                _ => wrong(&clock.span, "only a clock has a rate"),
            },
            ExprKind::Not(operand) => self.condition(operand),
            ExprKind::Negate(operand) => Ok(arithmetic(Type::Int, self.number(operand)?)),
            ExprKind::Binary(op, operands) => self.binary(*op, operands),
            ExprKind::Power(operands) => self.binary(BinaryOp::Multiply, operands),
            ExprKind::All(all) | ExprKind::Any(all) => all.iter().try_fold(Type::Bool, |of, it| {
                self.condition(it).map(|next| if next == Type::Bool { of } else { next })
            }),
            ExprKind::Assign(op, operands) => self.assignment(*op, operands),
            ExprKind::PostStep(target, _) => {
                let of = self.target(target)?;
                types::expect(Type::Int, of, span).map(|()| Type::Int)
            }
            ExprKind::Quantified(quantifier, binder, body) => self.scoped(|this| {
                this.binder(binder)?;
                match quantifier {
                    Quantifier::Sum => Ok(arithmetic(Type::Int, this.number(body)?)),
                    _ => this.condition(body),
                }
            }),
            ExprKind::Sequence(all) => {
                all.iter().try_fold(Type::Void, |_, it| self.value(it).map(|it| it.of))
            }
            ExprKind::List(_) => wrong(span, "only an array or a struct takes a list"),
            _ => Ok(Type::Int),
        }
    }

    fn named(&mut self, name: &str, span: &Span) -> Parsed<Value> {
        if name == "deadlock" && self.find(name).is_none() {
            return wrong(span, "only a query can use `deadlock`");
        }
        let kind = match self.lookup(name, span)? {
            Entry::Variable(variable) => {
                if !variable.is_known && !self.types.has_channels(variable.of) {
                    self.effects.reads = true;
                    self.effects.reads_model |= variable.owner == Owner::Model;
                }
                return Ok(Value { of: variable.of, place: Some(variable) });
            }
            Entry::Type(..) => "type",
            Entry::Function(_) => "function",
            Entry::Template(_) => "process",
        };
        wrong(span, format!("`{name}` is a {kind}, not a value"))
    }

    fn refuse_process(&self, expr: &Expr) -> Parsed<()> {
        let name = match &expr.kind {
            ExprKind::Name(name) => name,
            ExprKind::Call(None, name, _) => &name.text,
            _ => return Ok(()),
        };
        match self.find(name) {
            Some(Entry::Template(_)) => wrong(&expr.span, "only a query can look into a process"),
            _ => Ok(()),
        }
    }

    fn element(&mut self, [array, index]: &'a [Expr; 2]) -> Parsed<Value> {
        let whole = self.value(array)?;
        let Some(&Compound::Array(of, over)) = self.types.compound(whole.of).as_deref() else {
            return wrong(&array.span, "this is not an array");
        };
        self.expect(over, index).map(|()| Value { of, ..whole })
    }

    fn binary(&mut self, op: BinaryOp, [left, right]: &'a [Expr; 2]) -> Parsed<Type> {
        use BinaryOp::*;
        let first = self.value(left)?.of;
        if !first.is_number() {
            let is_equality = matches!(op, Equal | NotEqual) && first != Type::Void;
            types::expect(if is_equality { first } else { Type::Int }, first, &left.span)?;
            return self.expect(first, right).map(|()| Type::Bool);
        }
        let second = self.number(right)?;
        let has_clock = [first, second].contains(&Type::Clock);
        match op {
            _ if op.is_comparison() => Ok(if has_clock { Type::ClockTest } else { Type::Bool }),
            Add | Subtract if has_clock => Ok(Type::Clock),
            Add | Subtract | Multiply | Divide | Min | Max => Ok(arithmetic(first, second)),
            _ => {
                types::expect(Type::Int, first, &left.span)?;
                types::expect(Type::Int, second, &right.span).map(|()| Type::Int)
            }
        }
    }

    fn assignment(&mut self, op: Option<BinaryOp>, [left, right]: &'a [Expr; 2]) -> Parsed<Type> {
        let of = self.target(left)?;
        if op.is_some() && of != Type::Double {
            types::expect(Type::Int, of, &left.span)?;
        }
        self.expect(of, right).map(|()| of)
    }

    fn target(&mut self, expr: &'a Expr) -> Parsed<Type> {
        match self.value(expr)? {
            Value { of, .. } if self.types.has_channels(of) => {
                wrong(&expr.span, "a channel cannot be assigned")
            }
            Value { of, place: Some(variable) } if !variable.is_const => {
                self.write(variable);
                Ok(of)
            }
            _ if matches!(expr.kind, ExprKind::If(_) | ExprKind::Assign(..)) => {
                let message = "assignments to the result of an operator are not supported";
                fail(code::UNSUPPORTED, &expr.span, message)
            }
            _ => wrong(&expr.span, "only a variable can be assigned"),
        }
    }

    fn conditional(&mut self, [test, yes, no]: &'a [Expr; 3]) -> Parsed<Type> {
        let (test, first, second) = (self.condition(test)?, self.value(yes)?, self.value(no)?);
        let is_truth = |of: Type| of.is_integral() || of == Type::ClockTest;
        Ok(match [first.of, second.of] {
            both if both.contains(&Type::Void) => Type::Void,
            both if both.contains(&Type::ClockTest) && both.into_iter().all(is_truth) => {
                Type::ClockTest
            }
            [Type::Bool, Type::Bool] => test,
            [a, b] if a != b && a.is_number() && b.is_number() => arithmetic(a, b),
            [a, b] => types::expect(a, b, &no.span).map(|()| a)?,
        })
    }
}

fn arithmetic(first: Type, second: Type) -> Type {
    if first.is_integral() && second.is_integral() { Type::Int } else { Type::Double }
}
