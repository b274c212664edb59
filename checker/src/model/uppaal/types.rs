//! Types, with their sizes worked out.

use std::rc::Rc;

use tpda_syntax::internal::code;
use tpda_syntax::internal::uppaal::ast::{self, ExprKind, Size, Span, TypeKind};
use tpda_syntax::limits;

use super::scope::Binding;
use super::{Lowered, Lowering, fail, wrong};
use crate::model::Values;

const PLAIN_INT: Values = Values { min: i16::MIN as i64, max: i16::MAX as i64 };
pub(super) const WIDEST: Values = Values { min: i32::MIN as i64, max: i32::MAX as i64 };

pub(super) struct Type {
    pub shape: Shape,
    /// How many scalars it holds.
    pub cells: usize,
    /// The same, if every array had one element.
    pub leaves: usize,
    depth: usize,
}

pub(super) enum Shape {
    /// Scalars in UPPAAL's sense are integers from 0.
    Int {
        range: Values,
        is_written: bool,
    },
    Bool,
    Clock,
    Channel {
        urgent: bool,
        broadcast: bool,
    },
    /// What no symbolic check looks at, such as a `double`.
    Ignored,
    Void,
    /// With its indices.
    Array(Rc<Type>, Values),
    Struct(Vec<(String, Rc<Type>)>),
}

pub(super) fn count(range: Values) -> usize {
    (range.max - range.min + 1) as usize
}

impl Type {
    pub fn scalar(shape: Shape) -> Rc<Type> {
        Rc::new(Type { shape, cells: 1, leaves: 1, depth: 0 })
    }

    pub fn is_scalar(&self) -> bool {
        self.depth == 0
    }

    /// The values of an integer or a `bool`.
    pub fn range(&self) -> Option<Values> {
        match self.shape {
            Shape::Int { range, .. } => Some(range),
            Shape::Bool => Some(Values { min: 0, max: 1 }),
            _ => None,
        }
    }

    /// Adds each scalar field, with how many of it `copies` of this type hold.
    pub fn list_leaves<'t>(&'t self, copies: usize, into: &mut Vec<(&'t Type, usize)>) {
        match &self.shape {
            Shape::Array(element, indices) => element.list_leaves(copies * count(*indices), into),
            Shape::Struct(fields) => fields.iter().for_each(|it| it.1.list_leaves(copies, into)),
            _ => into.push((self, copies)),
        }
    }

    /// Adds a name such as `queue.items[2]` for each scalar, in the order of an initialiser.
    pub fn list_names(&self, name: String, into: &mut Vec<String>) {
        match &self.shape {
            Shape::Array(element, indices) => (indices.min..=indices.max)
                .for_each(|index| element.list_names(format!("{name}[{index}]"), into)),
            Shape::Struct(fields) => {
                fields.iter().for_each(|(field, it)| it.list_names(format!("{name}.{field}"), into))
            }
            _ => into.push(name),
        }
    }

    /// The length of the longest name that `list_names` adds to the one it is given, roughly.
    pub fn name_length(&self) -> usize {
        match &self.shape {
            Shape::Array(element, _) => 4 + element.name_length(),
            Shape::Struct(fields) => {
                fields.iter().map(|(field, it)| field.len() + it.name_length()).max().unwrap_or(0)
            }
            _ => 0,
        }
    }

    /// Whether every value of `other` is one of this type.
    pub fn holds(&self, other: &Type) -> bool {
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        self.list_leaves(1, &mut ours);
        other.list_leaves(1, &mut theirs);
        let mut ranges = ours.iter().zip(theirs).filter_map(|(a, b)| a.0.range().zip(b.0.range()));
        self.fits(other) && ranges.all(|(ours, theirs)| ours.hull(theirs) == ours)
    }

    /// Whether a reference to one may name the other.
    pub fn is_same_as(&self, other: &Type) -> bool {
        self.holds(other) && other.holds(self)
    }

    /// Whether one can stand for the other. Ranges are checked when a value is stored.
    pub fn fits(&self, other: &Type) -> bool {
        match (&self.shape, &other.shape) {
            (Shape::Array(ours, indices), Shape::Array(theirs, others)) => {
                indices == others && ours.fits(theirs)
            }
            (Shape::Struct(ours), Shape::Struct(theirs)) => {
                ours.len() == theirs.len()
                    && ours.iter().zip(theirs).all(|(a, b)| a.0 == b.0 && a.1.fits(&b.1))
            }
            (Shape::Int { .. } | Shape::Bool, _) => other.range().is_some(),
            (ours, theirs) => std::mem::discriminant(ours) == std::mem::discriminant(theirs),
        }
    }
}

impl<'a> Lowering<'a> {
    /// The type of a variable, and whether that is `const`.
    pub(super) fn type_of(
        &mut self,
        base: &'a ast::Type,
        sizes: &'a [Size],
    ) -> Lowered<(Rc<Type>, bool)> {
        let (mut whole, is_const) = self.deeper(|this| this.base_type(base))?;
        for size in sizes.iter().rev() {
            let indices = self.indices(size)?;
            let cells = whole.cells.saturating_mul(count(indices));
            let (leaves, depth) = (whole.leaves, whole.depth + 1);
            let shape = Shape::Array(whole, indices);
            whole = bounded(Type { shape, cells, leaves, depth }, &base.span)?;
        }
        self.grow(whole.leaves / 8).map(|()| (whole, is_const))
    }

    /// The values that a `select`, a quantifier or a loop goes through.
    pub(super) fn range_of(&mut self, over: &'a ast::Type) -> Lowered<Values> {
        match self.type_of(over, &[])?.0.range() {
            Some(range) => Ok(range),
            None => wrong(&over.span, "expected a range of integers"),
        }
    }

    fn base_type(&mut self, base: &'a ast::Type) -> Lowered<(Rc<Type>, bool)> {
        let ast::Prefixes { mut constant, urgent, broadcast } = base.prefixes;
        let written = |range| Type::scalar(Shape::Int { range, is_written: true });
        let plain = match &base.kind {
            TypeKind::Int(None) => Type::scalar(Shape::Int { range: PLAIN_INT, is_written: false }),
            TypeKind::Int(Some(ends)) => {
                let (min, max) = (self.constant(&ends[0])?, self.constant(&ends[1])?);
                if min > max {
                    let message = format!("the range [{min}, {max}] is empty");
                    return fail(code::EMPTY_INTERVAL, &base.span, message);
                }
                written(Values { min, max })
            }
            TypeKind::Scalar(size) => written(self.first_numbers(size)?),
            TypeKind::Bool => Type::scalar(Shape::Bool),
            TypeKind::Clock => Type::scalar(Shape::Clock),
            TypeKind::Channel => Type::scalar(Shape::Channel { urgent, broadcast }),
            TypeKind::Ignored => Type::scalar(Shape::Ignored),
            TypeKind::Void => Type::scalar(Shape::Void),
            TypeKind::Struct(fields) => self.struct_type(fields, &base.span)?,
            TypeKind::Named(name) => match self.lookup(&name.text, &name.span)? {
                Binding::Type(named, is_const) => {
                    constant |= is_const;
                    named
                }
                _ => return wrong(&name.span, format!("`{}` is not a type", name.text)),
            },
        };
        let shape = match plain.shape {
            Shape::Channel { urgent: was_urgent, broadcast: was_broadcast } => Shape::Channel {
                urgent: urgent || was_urgent,
                broadcast: broadcast || was_broadcast,
            },
            _ if urgent || broadcast => {
                return wrong(&base.span, "only a channel can be `urgent` or `broadcast`");
            }
            Shape::Int { is_written: false, .. } if constant => {
                Shape::Int { range: WIDEST, is_written: false }
            }
            _ => return Ok((plain, constant)),
        };
        Ok((Type::scalar(shape), constant))
    }

    fn struct_type(&mut self, groups: &'a [ast::Variables], span: &Span) -> Lowered<Rc<Type>> {
        let mut fields: Vec<(String, Rc<Type>)> = Vec::new();
        for group in groups {
            for ast::Variable { name, sizes, .. } in &group.names {
                self.grow(1 + name.text.len() / 32)?;
                fields.push((name.text.clone(), self.type_of(&group.base, sizes)?.0));
            }
        }
        let types = || fields.iter().map(|field| &field.1);
        let (cells, leaves) = (types().map(|it| it.cells).sum(), types().map(|it| it.leaves).sum());
        let depth = 1 + types().map(|it| it.depth).max().unwrap_or(0);
        bounded(Type { shape: Shape::Struct(fields), cells, leaves, depth }, span)
    }

    fn indices(&mut self, size: &'a Size) -> Lowered<Values> {
        match size {
            Size::Type(over) => self.range_of(over),
            Size::Expr(ast::Expr { kind: ExprKind::Name(name), span })
                if let Some(Binding::Type(named, _)) = self.scopes.find(name) =>
            {
                named.range().map_or_else(|| wrong(span, "expected a range of integers"), Ok)
            }
            Size::Expr(length) => self.first_numbers(length),
        }
    }

    fn first_numbers(&mut self, length: &'a ast::Expr) -> Lowered<Values> {
        match self.constant(length)? {
            count @ 1.. => Ok(Values { min: 0, max: count - 1 }),
            count => fail(code::OUT_OF_RANGE, &length.span, format!("a size cannot be {count}")),
        }
    }
}

fn bounded(whole: Type, span: &Span) -> Lowered<Rc<Type>> {
    let (what, limit) = match whole {
        _ if whole.cells > limits::ARRAY_LENGTH => ("the length of an array", limits::ARRAY_LENGTH),
        _ if whole.depth > limits::NESTING => ("nesting", limits::NESTING),
        _ => return Ok(Rc::new(whole)),
    };
    Err(limits::exceeded(span.clone(), what, limit).into())
}
