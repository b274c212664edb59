//! Declarations, and the initial values of variables.

use super::types::{Compound, Type};
use super::{Checker, Entry, Owner, Parsed, Variable, fail, wrong};
use crate::code;
use crate::uppaal::ast::{self, Declaration, Expr, ExprKind, Name};

impl<'a> Checker<'a> {
    pub(super) fn declare(&mut self, declaration: &'a Declaration) -> Parsed<()> {
        match declaration {
            Declaration::Variables(variables) => {
                let base = self.base_type(&variables.base)?;
                variables.names.iter().try_for_each(|it| self.variable(base, it))
            }
            Declaration::Types(types) => {
                let (base, is_const) = self.base_type(&types.base)?;
                types.names.iter().try_for_each(|ast::Variable { name, sizes, .. }| {
                    let named =
                        if sizes.is_empty() { base } else { self.sized(base, name, sizes)? };
                    self.bind(name, Entry::Type(named, is_const))
                })
            }
            Declaration::Function(function) => self.function(function),
            Declaration::Template(template) => self.template(template),
            Declaration::Instance(instance) => self.instance(instance),
            Declaration::Priorities(levels) => {
                levels.iter().flatten().flatten().try_for_each(|channel| {
                    let of = self.known(&channel.span, |this| this.value(channel))?.of;
                    match self.types.has_channels(of) {
                        true => Ok(()),
                        false => wrong(&channel.span, "expected a channel"),
                    }
                })
            }
        }
    }

    fn variable(&mut self, (base, is_const): (Type, bool), it: &'a ast::Variable) -> Parsed<()> {
        let (name, of) = (&it.name, self.sized(base, &it.name, &it.sizes)?);
        let owner = if self.returns.is_some() { Owner::Function } else { Owner::Model };
        let mut is_known = is_const;
        match &it.initial {
            _ if owner == Owner::Function && self.types.has_identity(of) => {
                return wrong(&name.span, "a function cannot declare clocks or channels");
            }
            None if is_const => return wrong(&name.span, "a constant needs a value"),
            None => {}
            Some(initial) if self.types.has_channels(of) => {
                return wrong(&initial.span, "a channel has no value");
            }
            Some(initial) if owner == Owner::Model => {
                self.known(&initial.span, |this| this.initialiser(of, initial))?
            }
            Some(initial) => {
                let had_read = std::mem::take(&mut self.effects.reads);
                self.initialiser(of, initial)?;
                is_known &= !self.effects.reads;
                self.effects.reads |= had_read;
            }
        }
        let at = name.span.start;
        self.bind(name, Entry::Variable(Variable { of, is_const, is_known, owner, at }))
    }

    fn initialiser(&mut self, of: Type, initial: &'a Expr) -> Parsed<()> {
        let (ExprKind::List(items), Some(whole)) = (&initial.kind, self.types.compound(of)) else {
            return self.expect(of, initial);
        };
        match &*whole {
            Compound::Array(_, Type::Scalar(_)) => {
                wrong(&initial.span, "an array over scalars has no order to list its values in")
            }
            Compound::Array(element, _) => items.iter().try_for_each(|(name, item)| match name {
                Some(name) => wrong(&name.span, "only a struct has fields"),
                None => self.initialiser(*element, item),
            }),
            Compound::Struct(fields) if fields.len() != items.len() => {
                let message = format!("expected {} values, found {}", fields.len(), items.len());
                fail(code::OUT_OF_RANGE, &initial.span, message)
            }
            Compound::Struct(fields) => self.fields(of, fields, items),
        }
    }

    /// A value without a name is for the field after the last one.
    fn fields(
        &mut self,
        of: Type,
        fields: &[(&str, Type)],
        items: &'a [(Option<Name>, Expr)],
    ) -> Parsed<()> {
        let (mut is_open, mut at) = (vec![true; fields.len()], 0);
        for (name, item) in items {
            if let Some(name) = name {
                at = self.types.field(of, name)?.0;
            }
            if !is_open.get_mut(at).is_some_and(std::mem::take) {
                return wrong(&item.span, "no field is left for this value");
            }
            self.initialiser(fields[at].1, item)?;
            at += 1;
        }
        Ok(())
    }
}
