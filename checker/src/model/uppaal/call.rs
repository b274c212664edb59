//! Calls. Each is inlined, and one that changes nothing becomes an expression again.

use std::rc::Rc;

use tpda_syntax::internal::uppaal::ast::{self, Name, Span};
use tpda_syntax::internal::uppaal::names::{check_count, double_function};

use super::declare::has_identity;
use super::expr::Value;
use super::fold::{self, FALSE};
use super::object::Object;
use super::pure::changes_only_from;
use super::scope::{Binding, Scope};
use super::statement::{Exit, Flow};
use super::types::{Shape, Type};
use super::{Lowered, Lowering, unsupported, wrong};
use crate::model::{Action, BinaryOp, Expr, Place, Values};

/// The arguments of a call.
struct Given<'a> {
    arguments: &'a [ast::Expr],
    /// Arrays and structs stand in for their copies, as constants.
    may_share: bool,
    has_shared: bool,
}

impl<'a> Lowering<'a> {
    pub(super) fn call(
        &mut self,
        owner: Option<&'a ast::Expr>,
        name: &Name,
        arguments: &'a [ast::Expr],
    ) -> Lowered<Value> {
        let binding = match owner {
            Some(owner) => match self.process(owner)? {
                Some(process) => self.declared_by(process, name)?,
                None => return wrong(&owner.span, "only a query can call a function of a process"),
            },
            None if self.scopes.find(&name.text).is_none() => {
                return self.built_in(name, arguments);
            }
            None => self.lookup(&name.text, &name.span)?,
        };
        let Binding::Function(function, scope) = binding else {
            return wrong(&name.span, format!("`{}` is not a function", name.text));
        };
        check_count(name, function.parameters.len(), arguments.len())?;
        let first = self.code.next_temporary();
        self.code.calls += 1;
        let inlined = self.inline_cheaply(function, scope, arguments);
        self.code.calls -= 1;
        let (result, block) = inlined?;
        self.code.forget(&block);
        let value = result.map_or(Value::Void, |result| self.load(Value::Object(result)));
        self.grow(super::scratch::count(&block) / 4)?;
        match value {
            Value::Int(result) if changes_only_from(first, &block) => {
                self.pure_call(block, result, first).map(Value::Int)
            }
            value => {
                self.code.actions.extend(block);
                Ok(value)
            }
        }
    }

    /// A function that changes nothing needs no copies of the arrays and structs that it is given.
    fn inline_cheaply(
        &mut self,
        function: &'a ast::Function,
        scope: Scope,
        arguments: &'a [ast::Expr],
    ) -> Lowered<(Option<Object>, Vec<Action>)> {
        self.grow(self.code.known.len() / 16)?;
        let (first, known) = (self.code.next_temporary(), self.code.known.clone());
        let mut given = Given { arguments, may_share: true, has_shared: false };
        let inlined = self.apart(|this| this.inline(function, scope, &mut given));
        if !given.has_shared || inlined.as_ref().is_ok_and(|it| changes_only_from(first, &it.1)) {
            return inlined;
        }
        (self.code.known, given.may_share) = (known, false);
        self.apart(|this| this.inline(function, scope, &mut given))
    }

    /// Gives the variable that holds the result.
    fn inline(
        &mut self,
        function: &'a ast::Function,
        scope: Scope,
        given: &mut Given<'a>,
    ) -> Lowered<Option<Object>> {
        let caller = self.scopes.current;
        self.inside(scope, |this| {
            let (returned, _) = this.type_of(&function.result, &[])?;
            for (index, parameter) in function.parameters.iter().enumerate() {
                let (of, is_const) = this.type_of(&parameter.base, &parameter.sizes)?;
                let argument = &given.arguments[index];
                let value = this.inside(caller, |this| this.value(argument))?;
                let object = match reference(parameter, (&of, is_const), value, &argument.span)? {
                    Ok(object) => this.pin(this.code.actions.len(), object),
                    Err(value) => this.by_value(&of, value, given, &argument.span)?,
                };
                let is_const = is_const || object.is_const;
                this.bind(&parameter.name, Binding::Object(Object { is_const, ..object }))?;
            }
            let is_void = matches!(returned.shape, Shape::Void);
            let result = (!is_void).then(|| this.temporary(&returned)).transpose()?;
            let done = this.code.temporaries(Values { min: 0, max: 1 }, 1);
            this.code.assign(Place::Fixed(done), FALSE);
            let exit = Exit { result, done };
            if this.block(&function.body, &exit)? != Flow::Returns && !is_void {
                let message = format!("`{}` may end without a `return`", function.name.text);
                return wrong(&function.name.span, message);
            }
            Ok(exit.result.map(|result| Object { is_const: true, ..result }))
        })
    }

    fn by_value(
        &mut self,
        of: &Rc<Type>,
        value: Value,
        given: &mut Given,
        span: &Span,
    ) -> Lowered<Object> {
        match value {
            Value::Object(object) if given.may_share && !of.is_scalar() && of.holds(&object.of) => {
                given.has_shared = true;
                Ok(self.pin(self.code.actions.len(), Object { is_const: true, ..object }))
            }
            value => {
                let copy = self.temporary(of)?;
                self.copy(copy.clone(), value, span, Self::store).map(|()| copy)
            }
        }
    }

    fn built_in(&mut self, name: &Name, arguments: &'a [ast::Expr]) -> Lowered<Value> {
        match name.text.as_str() {
            "abs" => {
                check_count(name, 1, arguments.len())?;
                let value = self.value(&arguments[0])?;
                let value = match self.load(value) {
                    Value::Ignored => return Ok(Value::Ignored),
                    value => self.as_int(value, &arguments[0].span)?,
                };
                let negated =
                    fold::binary(BinaryOp::Subtract, Expr::Const(0), self.duplicate(&value)?);
                Ok(Value::Int(fold::binary(BinaryOp::Max, value, negated)))
            }
            "exit" | "numOf" => unsupported(&name.span, "dynamic processes"),
            text if double_function(text).is_some() => {
                arguments.iter().try_for_each(|it| self.effect(it)).map(|()| Value::Ignored)
            }
            text => self.lookup(text, &name.span).map(|_| Value::Void),
        }
    }
}

/// The variable that a parameter stands for, or else the value that it is a copy of.
pub(super) fn reference(
    parameter: &ast::Parameter,
    (of, is_const): (&Type, bool),
    value: Value,
    span: &Span,
) -> Lowered<Result<Object, Value>> {
    if !parameter.by_reference && !has_identity(of) {
        return Ok(Err(value));
    }
    match value {
        Value::Object(object) if is_const && object.of.fits(of) => Ok(Ok(object)),
        Value::Object(object) if !object.is_const && object.of.is_same_as(of) => Ok(Ok(object)),
        value if is_const => Ok(Err(value)),
        _ => wrong(span, format!("expected a variable of the type of `{}`", parameter.name.text)),
    }
}
