//! Makes the processes that the `system` line lists, with their variables.

use rustc_hash::FxHashSet;
use tpda_syntax::internal::code;
use tpda_syntax::internal::uppaal::ast::{self, Name, Span};
use tpda_syntax::limits;

use super::call::reference;
use super::declare::Start;
use super::expr::Value;
use super::object::Object;
use super::scope::{Binding, Scope};
use super::types::{Shape, count};
use super::{Lowered, Lowering, fail, wrong};
use crate::model::Expr;

/// A process, before it has states.
pub(super) struct Instance<'a> {
    pub name: String,
    pub template: &'a ast::Template,
    /// Its innermost frame has the parameters and declarations.
    pub scope: Scope,
    pub priority: usize,
}

impl<'a> Lowering<'a> {
    pub(super) fn instantiate_system(&mut self, levels: &'a [Vec<Name>]) -> Lowered<()> {
        let (global, mut listed) = (self.scopes.current, FxHashSet::default());
        for (priority, level) in levels.iter().enumerate() {
            for name in level {
                self.place = name.span.clone();
                if !listed.insert(&name.text) {
                    let message = format!("`{}` is listed twice", name.text);
                    return fail(code::DUPLICATE_INSTANCE, &name.span, message);
                }
                for values in self.combinations(name)? {
                    let arguments =
                        values.iter().map(|&it| (Value::Int(Expr::Const(it)), name.span.clone()));
                    let full = process_name(&name.text, &values);
                    let instance = self.instantiate(name, arguments.collect(), full, priority)?;
                    self.instances.push(instance);
                    self.scopes.current = global;
                }
            }
        }
        Ok(())
    }

    fn signature(&self, name: &Name) -> Lowered<(Binding<'a>, &'a [ast::Parameter], Scope)> {
        match self.lookup(&name.text, &name.span)? {
            it @ Binding::Template(template, scope) => Ok((it, &template.parameters, scope)),
            it @ Binding::Instance(instance, scope) => Ok((it, &instance.parameters, scope)),
            _ => wrong(&name.span, format!("`{}` is not a template", name.text)),
        }
    }

    /// All values of the parameters that a listed name leaves open.
    fn combinations(&mut self, name: &Name) -> Lowered<Vec<Vec<i64>>> {
        let (_, parameters, scope) = self.signature(name)?;
        if parameters.len() > limits::PARAMETERS {
            return self.exceeded("parameters", limits::PARAMETERS);
        }
        let mut all = vec![Vec::new()];
        for parameter in parameters {
            let (of, _) =
                self.inside(scope, |this| this.type_of(&parameter.base, &parameter.sizes))?;
            let (&Shape::Int { range, is_written: true }, false) =
                (&of.shape, parameter.by_reference)
            else {
                let (process, open) = (&name.text, &parameter.name.text);
                let message = format!("`{process}` needs a value for `{open}`, which has no range");
                return wrong(&name.span, message);
            };
            if all.len().saturating_mul(count(range)) > limits::INSTANCES {
                return self.exceeded("process instances", limits::INSTANCES);
            }
            let extended = |start: Vec<i64>| {
                (range.min..=range.max).map(move |value| [&start[..], &[value]].concat())
            };
            all = all.into_iter().flat_map(extended).collect();
        }
        if self.instances.len() + all.len() > limits::INSTANCES {
            return self.exceeded("process instances", limits::INSTANCES);
        }
        Ok(all)
    }

    /// Follows partial instances to their template, and leaves the scope inside that.
    fn instantiate(
        &mut self,
        mut of: &'a Name,
        mut arguments: Vec<(Value, Span)>,
        name: String,
        priority: usize,
    ) -> Lowered<Instance<'a>> {
        loop {
            let (binding, parameters, scope) = self.signature(of)?;
            self.grow(4 + name.len() / 32)?;
            self.scopes.open(scope);
            let is_template = matches!(binding, Binding::Template(..));
            for (parameter, (value, span)) in parameters.iter().zip(arguments) {
                self.parameter(parameter, value, span, is_template.then_some(&name))?;
            }
            match binding {
                Binding::Instance(instance, _) => {
                    let argument = |it: &'a ast::Expr| Ok((self.argument(it)?, it.span.clone()));
                    arguments = instance.arguments.iter().map(argument).collect::<Lowered<_>>()?;
                    of = &instance.of;
                }
                Binding::Template(template, _) => return self.instance(template, name, priority),
                _ => unreachable!("nothing else has a signature"),
            }
        }
    }

    fn instance(
        &mut self,
        template: &'a ast::Template,
        name: String,
        priority: usize,
    ) -> Lowered<Instance<'a>> {
        for declaration in &template.declarations {
            self.declare(declaration, Some(&name))?;
        }
        Ok(Instance { name, template, scope: self.scopes.current, priority })
    }

    fn argument(&mut self, expr: &'a ast::Expr) -> Lowered<Value> {
        self.afresh(|this| match this.value(expr)? {
            Value::Int(value) => this.self_contained(value, &expr.span).map(Value::Int),
            Value::Object(object) if object.varying.is_some() || !this.code.actions.is_empty() => {
                fail(code::NOT_CONSTANT, &expr.span, "this needs a constant index within its array")
            }
            value => Ok(value),
        })
    }

    /// A parameter is a variable of its own only in a template, which has an `owner`, and only if
    /// something changes it.
    fn parameter(
        &mut self,
        parameter: &'a ast::Parameter,
        value: Value,
        span: Span,
        owner: Option<&str>,
    ) -> Lowered<()> {
        let (of, is_const) = self.afresh(|this| this.type_of(&parameter.base, &parameter.sizes))?;
        match reference(parameter, (&of, is_const), value, &span)? {
            Ok(object) => {
                self.bind(&parameter.name, Binding::Object(Object { is_const, ..object }))
            }
            Err(value) => {
                let at = parameter.name.span.start;
                let of = (of, owner.is_none() || !self.changing.is_some_and(|it| it.contains(&at)));
                self.variable(&parameter.name, of, Start::Argument(value, span), owner)
            }
        }
    }
}

/// Such as `P` or `P(1,2)`.
pub(super) fn process_name(listed: &str, arguments: &[i64]) -> String {
    if arguments.is_empty() {
        return listed.to_owned();
    }
    let arguments: Vec<_> = arguments.iter().map(i64::to_string).collect();
    format!("{listed}({})", arguments.join(","))
}
