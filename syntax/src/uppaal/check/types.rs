//! Types without their sizes and ranges. Equal ones have one number, so comparing them is cheap.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Checker, Entry, Parsed, fail, wrong};
use crate::code;
use crate::uppaal::ast::{self, ExprKind, Size, Span, TypeKind};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Type {
    Int,
    Bool,
    /// Each `scalar[..]` is a type of its own, known by where it is written.
    Scalar(usize),
    /// Also a clock plus a number, a difference of clocks, and a rate.
    Clock,
    /// A truth value that depends on a clock.
    ClockTest,
    /// Or a string.
    Double,
    Channel {
        urgent: bool,
        broadcast: bool,
    },
    Void,
    Compound(usize),
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Compound<'a> {
    /// Its element, and its index.
    Array(Type, Type),
    Struct(Vec<(&'a str, Type)>),
}

#[derive(Default)]
pub(super) struct Types<'a> {
    /// Each with whether it holds clocks or channels, and whether it holds channels.
    all: Vec<(Rc<Compound<'a>>, [bool; 2])>,
    numbers: FxHashMap<Rc<Compound<'a>>, usize>,
    /// The place of each field in its struct.
    fields: FxHashMap<(usize, &'a str), usize>,
}

impl Type {
    pub fn is_integral(self) -> bool {
        matches!(self, Type::Int | Type::Bool)
    }

    pub fn is_number(self) -> bool {
        self.is_integral() || matches!(self, Type::Clock | Type::Double)
    }

    pub fn noun(self) -> &'static str {
        match self {
            Type::Int | Type::Bool => "an integer",
            Type::Scalar(_) => "a scalar",
            Type::Clock => "a clock",
            Type::ClockTest => "a test of a clock",
            Type::Double => "a double",
            Type::Channel { .. } => "a channel",
            Type::Void => "no value",
            Type::Compound(_) => "an array or a struct",
        }
    }
}

impl<'a> Types<'a> {
    fn add(&mut self, compound: Compound<'a>) -> Type {
        if let Some(&number) = self.numbers.get(&compound) {
            return Type::Compound(number);
        }
        let (number, compound) = (self.all.len(), Rc::new(compound));
        let parts: Vec<Type> = match &*compound {
            Compound::Array(element, _) => vec![*element],
            Compound::Struct(fields) => {
                self.fields.extend(fields.iter().enumerate().map(|(at, it)| ((number, it.0), at)));
                fields.iter().map(|field| field.1).collect()
            }
        };
        let holds = [Self::has_identity, Self::has_channels]
            .map(|has| parts.iter().any(|&part| has(self, part)));
        self.numbers.insert(compound.clone(), number);
        self.all.push((compound, holds));
        Type::Compound(number)
    }

    pub fn compound(&self, of: Type) -> Option<Rc<Compound<'a>>> {
        if let Type::Compound(number) = of { Some(self.all[number].0.clone()) } else { None }
    }

    /// The place and the type of a field.
    pub fn field(&self, of: Type, name: &'a ast::Name) -> Parsed<(usize, Type)> {
        let whole = self.compound(of);
        let (Type::Compound(number), Some(Compound::Struct(fields))) = (of, whole.as_deref())
        else {
            return wrong(&name.span, "only a struct has fields");
        };
        match self.fields.get(&(number, name.text.as_str())) {
            Some(&at) => Ok((at, fields[at].1)),
            None => {
                let message = format!("this struct has no field `{}`", name.text);
                fail(code::UNKNOWN_NAME, &name.span, message)
            }
        }
    }

    /// Whether it holds clocks or channels, which are never copied.
    pub fn has_identity(&self, of: Type) -> bool {
        match of {
            Type::Compound(number) => self.all[number].1[0],
            _ => matches!(of, Type::Clock | Type::Channel { .. }),
        }
    }

    pub fn has_channels(&self, of: Type) -> bool {
        match of {
            Type::Compound(number) => self.all[number].1[1],
            _ => matches!(of, Type::Channel { .. }),
        }
    }
}

/// Whether a value that is `found` can be stored where one is `wanted`.
pub(super) fn expect(wanted: Type, found: Type, span: &Span) -> Parsed<()> {
    match (wanted, found) {
        (_, Type::ClockTest) => {
            let message = "a clock can be tested only directly in a guard, invariant or query";
            fail(code::MISUSED_CLOCK, span, message)
        }
        _ if wanted == found || (wanted.is_integral() && found.is_integral()) => Ok(()),
        (Type::Clock | Type::Double, _) if found.is_number() => Ok(()),
        (Type::Int | Type::Bool, Type::Clock) => {
            fail(code::MISUSED_CLOCK, span, "a clock is not an integer")
        }
        _ if wanted.noun() == found.noun() => {
            wrong(span, format!("expected {} of the same type", wanted.noun()))
        }
        _ => wrong(span, format!("expected {}, found {}", wanted.noun(), found.noun())),
    }
}

impl<'a> Checker<'a> {
    /// With whether it is `const`.
    pub(super) fn base_type(&mut self, base: &'a ast::Type) -> Parsed<(Type, bool)> {
        let ast::Prefixes { constant, urgent, broadcast } = base.prefixes;
        let (plain, was_const) = match &base.kind {
            TypeKind::Int(ends) => {
                ends.iter().flat_map(|ends| ends.iter()).try_for_each(|it| self.constant(it))?;
                (Type::Int, false)
            }
            TypeKind::Scalar(size) => {
                self.constant(size)?;
                (Type::Scalar(base.span.start), false)
            }
            TypeKind::Bool => (Type::Bool, false),
            TypeKind::Clock | TypeKind::Ignored => (Type::Clock, false),
            TypeKind::Channel => (Type::Channel { urgent, broadcast }, false),
            TypeKind::Void => (Type::Void, false),
            TypeKind::Struct(groups) => (self.struct_type(groups)?, false),
            TypeKind::Named(name) => match self.lookup(&name.text, &name.span)? {
                Entry::Type(named, is_const) => (named, is_const),
                _ => return wrong(&name.span, format!("`{}` is not a type", name.text)),
            },
        };
        let whole = match plain {
            _ if constant && self.types.has_identity(plain) => {
                return wrong(&base.span, "a clock or a channel cannot be `const`");
            }
            Type::Channel { urgent: was_urgent, broadcast: was_broadcast } => Type::Channel {
                urgent: urgent || was_urgent,
                broadcast: broadcast || was_broadcast,
            },
            _ if urgent || broadcast => {
                return wrong(&base.span, "only a channel can be `urgent` or `broadcast`");
            }
            _ => plain,
        };
        Ok((whole, constant || was_const))
    }

    /// The type of a variable, a field or a parameter.
    pub(super) fn sized(
        &mut self,
        base: Type,
        name: &ast::Name,
        sizes: &'a [Size],
    ) -> Parsed<Type> {
        if base == Type::Void {
            return wrong(&name.span, "a variable cannot be `void`");
        }
        sizes.iter().rev().try_fold(base, |element, size| {
            let index = match size {
                Size::Type(over) => self.range(over)?,
                Size::Expr(ast::Expr { kind: ExprKind::Name(name), span })
                    if let Some(&Entry::Type(named, _)) = self.find(name) =>
                {
                    as_range(named, span)?
                }
                Size::Expr(length) => self.constant(length).map(|()| Type::Int)?,
            };
            Ok(self.types.add(Compound::Array(element, index)))
        })
    }

    /// What an array, a `select`, a quantifier or a loop goes through.
    pub(super) fn range(&mut self, over: &'a ast::Type) -> Parsed<Type> {
        as_range(self.base_type(over)?.0, &over.span)
    }

    fn constant(&mut self, expr: &'a ast::Expr) -> Parsed<()> {
        self.known(&expr.span, |this| this.expect(Type::Int, expr))
    }

    fn struct_type(&mut self, groups: &'a [ast::Variables]) -> Parsed<Type> {
        let (mut fields, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        for group in groups {
            let (base, is_const) = self.base_type(&group.base)?;
            if is_const {
                return wrong(&group.base.span, "a field cannot be `const`");
            }
            for ast::Variable { name, sizes, .. } in &group.names {
                if !seen.insert(&name.text) {
                    let message = format!("the field `{}` is declared twice", name.text);
                    return fail(code::DUPLICATE_NAME, &name.span, message);
                }
                fields.push((name.text.as_str(), self.sized(base, name, sizes)?));
            }
        }
        Ok(self.types.add(Compound::Struct(fields)))
    }
}

fn as_range(over: Type, span: &Span) -> Parsed<Type> {
    match over {
        Type::Int | Type::Bool => Ok(Type::Int),
        Type::Scalar(_) => Ok(over),
        _ => wrong(span, "expected a range of integers"),
    }
}
