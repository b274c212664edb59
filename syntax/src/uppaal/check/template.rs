//! Templates and their instances.

use super::types::Type;
use super::{Checker, Entry, Parsed, Variable, fail, wrong};
use crate::code;
use crate::uppaal::ast::{Binder, Edge, Expr, Instance, Location, Template};
use crate::uppaal::names::check_count;

impl<'a> Checker<'a> {
    pub(super) fn template(&mut self, template: &'a Template) -> Parsed<()> {
        let parameters = self.scoped(|this| {
            let parameters = this.parameters(&template.parameters, false)?;
            template.declarations.iter().try_for_each(|it| this.declare(it))?;
            this.locations(&template.locations)?;
            template.edges.iter().try_for_each(|it| this.scoped(|this| this.edge(it)))?;
            Ok(parameters)
        })?;
        self.bind(&template.name, Entry::Template(parameters.into()))
    }

    fn locations(&mut self, all: &'a [Location]) -> Parsed<()> {
        let mut seen = rustc_hash::FxHashSet::default();
        for Location { name, invariant, urgent, committed, .. } in all {
            if !seen.insert(&name.text) {
                let message = format!("the location `{}` is declared twice", name.text);
                return fail(code::DUPLICATE_NAME, &name.span, message);
            } else if self.is_in_this_scope(name) {
                let message = format!("`{}` is both a location and a variable", name.text);
                return fail(code::DUPLICATE_NAME, &name.span, message);
            } else if *urgent && *committed {
                return wrong(&name.span, "a location cannot be both urgent and committed");
            }
            invariant.iter().try_for_each(|it| self.test(&it.value))?;
        }
        Ok(())
    }

    fn edge(&mut self, edge: &'a Edge) -> Parsed<()> {
        edge.select.iter().flat_map(|it| &it.value).try_for_each(|it| self.binder(it))?;
        edge.guard.iter().try_for_each(|it| self.test(&it.value))?;
        if let Some(channel) = edge.sync.as_ref().map(|it| &it.value.channel) {
            let of = self.pure(&channel.span, |this| this.value(channel))?.of;
            if !matches!(of, Type::Channel { .. }) {
                return wrong(&channel.span, "expected a channel");
            }
        }
        edge.update.iter().try_for_each(|it| self.effect(&it.value))
    }

    /// Of a `select` or a quantifier.
    pub(super) fn binder(&mut self, binder: &'a Binder) -> Parsed<()> {
        let of = self.range(&binder.over)?;
        self.rebind(&binder.name, Entry::Variable(Variable::constant(of)));
        Ok(())
    }

    fn test(&mut self, expr: &'a Expr) -> Parsed<()> {
        self.pure(&expr.span, |this| this.condition(expr)).map(drop)
    }

    pub(super) fn instance(&mut self, instance: &'a Instance) -> Parsed<()> {
        let Instance { name, of, arguments, .. } = instance;
        let open = self.scoped(|this| {
            let open = this.parameters(&instance.parameters, true)?;
            let Entry::Template(parameters) = this.lookup(&of.text, &of.span)? else {
                return wrong(&of.span, format!("`{}` is not a template", of.text));
            };
            check_count(of, parameters.len(), arguments.len())?;
            for (parameter, argument) in parameters.iter().zip(arguments) {
                let pass = |this: &mut Self| this.argument(parameter, argument);
                match parameter.by_reference {
                    true => this.pure(&argument.span, pass)?,
                    false => this.known(&argument.span, pass)?,
                };
            }
            Ok(open)
        })?;
        self.bind(name, Entry::Template(open.into()))
    }
}
