//! Functions: their parameters, their statements and their calls.

use std::rc::Rc;

use super::expression::Value;
use super::types::{self, Type};
use super::{Checker, Entry, Function, Owner, Parameter, Parsed, Variable, fail, wrong};
use crate::code;
use crate::uppaal::ast::{self, Expr, ExprKind, Name, Statement};
use crate::uppaal::names::{TO_INTEGERS, check_count, double_function};

/// UPPAAL calls these by itself before it starts.
const HOOKS: [&str; 2] = ["__ON_CONSTRUCT__", "__ON_BEGIN__"];

impl<'a> Checker<'a> {
    pub(super) fn function(&mut self, function: &'a ast::Function) -> Parsed<()> {
        let (name, (result, _)) = (&function.name, self.base_type(&function.result)?);
        if self.types.has_identity(result) {
            return wrong(&function.result.span, "a function cannot return a clock or a channel");
        }
        self.returns = Some(result);
        let (parameters, effects) = self.apart(|this| {
            this.scoped(|this| {
                let parameters = this.parameters(&function.parameters, false)?;
                // UPPAAL lets a stub pass. Calling one is an error.
                let is_stub =
                    function.body.iter().all(|it| matches!(it, Statement::Declaration(_)));
                if !this.statements(&function.body)? && result != Type::Void && !is_stub {
                    return wrong(
                        &name.span,
                        format!("`{}` may end without a `return`", name.text),
                    );
                }
                Ok(parameters)
            })
        })?;
        self.returns = None;
        if effects.writes_model && HOOKS.contains(&name.text.as_str()) {
            let message = format!("changes of variables in `{}` are not supported", name.text);
            return fail(code::UNSUPPORTED, &name.span, message);
        }
        self.bind(name, Entry::Function(Rc::new(Function { result, parameters, effects })))
    }

    /// Declares those of a function, a template or, as constants, an instance.
    pub(super) fn parameters(
        &mut self,
        all: &'a [ast::Parameter],
        of_instance: bool,
    ) -> Parsed<Vec<Parameter<'a>>> {
        let declare = |(index, it): (usize, &'a ast::Parameter)| {
            let (name, (base, is_const)) = (&it.name, self.base_type(&it.base)?);
            let of = self.sized(base, name, &it.sizes)?;
            let by_reference = it.by_reference || self.types.has_identity(of);
            let owner = match self.returns {
                None => Owner::Model,
                Some(_) if by_reference => Owner::Caller(index),
                Some(_) => Owner::Function,
            };
            let is_fixed = is_const || (of_instance && !by_reference);
            let (is_known, at) = (is_fixed && owner == Owner::Model, name.span.start);
            let variable = Variable { of, is_const: is_fixed, is_known, owner, at };
            self.rebind(name, Entry::Variable(variable));
            Ok(Parameter { name, of, is_const, by_reference })
        };
        all.iter().enumerate().map(declare).collect()
    }

    /// Gives the variable that may change through `parameter`.
    pub(super) fn argument(
        &mut self,
        parameter: &Parameter,
        argument: &'a Expr,
    ) -> Parsed<Option<Variable>> {
        let Value { of, place } = self.value(argument)?;
        if !parameter.by_reference || parameter.is_const {
            return types::expect(parameter.of, of, &argument.span).map(|()| None);
        }
        // UPPAAL ranks channels by what an edge on them may do.
        let freedom = |urgent: bool, broadcast: bool| (!urgent, !urgent && !broadcast);
        let fits = match (of, parameter.of) {
            (Type::Channel { urgent, broadcast }, Type::Channel { urgent: u, broadcast: b }) => {
                freedom(urgent, broadcast) >= freedom(u, b)
            }
            _ => of == parameter.of,
        };
        match place {
            Some(variable) if fits && !variable.is_const => {
                self.changing.insert(variable.at);
                Ok(place)
            }
            _ => {
                let name = &parameter.name.text;
                wrong(&argument.span, format!("expected a variable of the type of `{name}`"))
            }
        }
    }

    pub(super) fn call(&mut self, name: &Name, arguments: &'a [Expr]) -> Parsed<Type> {
        let function = match self.find(&name.text) {
            Some(Entry::Function(function)) => function.clone(),
            Some(_) => return wrong(&name.span, format!("`{}` is not a function", name.text)),
            None => return self.built_in(name, arguments),
        };
        check_count(name, function.parameters.len(), arguments.len())?;
        for (index, (parameter, argument)) in function.parameters.iter().zip(arguments).enumerate()
        {
            if let Some(variable) = self.argument(parameter, argument)?
                && function.effects.writes_parameters.contains(&index)
            {
                self.write(variable);
            }
        }
        let (own, theirs) = (&mut self.effects, &function.effects);
        own.reads |= theirs.reads_model;
        own.reads_model |= theirs.reads_model;
        own.writes |= theirs.writes_model;
        own.writes_model |= theirs.writes_model;
        Ok(function.result)
    }

    fn built_in(&mut self, name: &Name, arguments: &'a [Expr]) -> Parsed<Type> {
        let text = name.text.as_str();
        if text == "abs" {
            check_count(name, 1, arguments.len())?;
            let of = self.number(&arguments[0])?;
            return Ok(if of.is_integral() { Type::Int } else { Type::Double });
        } else if matches!(text, "exit" | "numOf") {
            return fail(code::UNSUPPORTED, &name.span, "dynamic processes are not supported");
        }
        let Some(count) = double_function(text) else {
            return self.lookup(text, &name.span).map(|_| Type::Void);
        };
        check_count(name, count, arguments.len())?;
        arguments.iter().try_for_each(|it| self.expect(Type::Double, it))?;
        Ok(if TO_INTEGERS.contains(&text) { Type::Int } else { Type::Double })
    }

    /// Gives whether they surely return.
    fn statements(&mut self, all: &'a [Statement]) -> Parsed<bool> {
        all.iter().try_fold(false, |returns, it| Ok(self.statement(it)? || returns))
    }

    fn statement(&mut self, statement: &'a Statement) -> Parsed<bool> {
        let is_endless = |test: &Expr| matches!(test.kind, ExprKind::Number(1..));
        match statement {
            Statement::Declaration(declaration) => self.declare(declaration).map(|()| false),
            Statement::Block(all) => self.scoped(|this| this.statements(all)),
            Statement::Expr(expr) => self.effect(expr).map(|()| false),
            Statement::Assert(test) => self.condition(test).map(|_| false),
            Statement::If(test, yes, no) => {
                self.condition(test)?;
                let yes = self.statement(yes)?;
                Ok(no.as_ref().map_or(Ok(false), |no| self.statement(no))? && yes)
            }
            Statement::While { test, body, step } => {
                self.condition(test)?;
                step.iter().try_for_each(|it| self.effect(it))?;
                self.statement(body).map(|_| is_endless(test))
            }
            Statement::DoWhile(body, test) => {
                let returns = self.statement(body)?;
                self.condition(test).map(|_| returns || is_endless(test))
            }
            Statement::Each(binder, body) => self.scoped(|this| {
                let counter = Variable::constant(this.range(&binder.over)?);
                let counter = Variable { is_known: false, owner: Owner::Function, ..counter };
                this.bind(&binder.name, Entry::Variable(counter))?;
                this.statement(body)
            }),
            Statement::Return(value, span) => {
                let result = self.returns.unwrap_or(Type::Void);
                match value {
                    Some(value) => self.expect(result, value)?,
                    None => types::expect(result, Type::Void, span)?,
                }
                Ok(true)
            }
        }
    }
}
