//! Variables and their parts.
//!
//! An array of structs is stored field by field, so that whatever an index may name lies together
//! and has one range.

use std::rc::Rc;
use std::sync::Arc;

use tpda_syntax::internal::uppaal::ast::{Name, Span};

use super::fold::binary;
use super::types::{Shape, Type, count};
use super::{Lowered, Lowering, fail, wrong};
use crate::model::{BinaryOp, Expr, Place, Role};

/// A variable, or a part of one.
#[derive(Clone)]
pub(super) struct Object {
    pub of: Rc<Type>,
    /// One for each scalar field.
    pub leaves: Vec<Leaf>,
    /// Its place among all objects like it in the variable is this, plus `varying`.
    pub fixed: usize,
    /// An index that is known only during a run, and how many values it has.
    pub varying: Option<(Expr, usize)>,
    pub is_const: bool,
}

/// Where one scalar field of a whole variable is stored.
#[derive(Clone)]
pub(super) enum Leaf {
    /// From this one on, among the integers, the clocks or the channels.
    From(usize),
    Constants(Arc<[i32]>),
}

impl Object {
    pub fn new(of: Rc<Type>, leaves: Vec<Leaf>) -> Object {
        Object { of, leaves, fixed: 0, varying: None, is_const: false }
    }

    /// Of a scalar. Constants are counted from 0.
    pub fn place(self) -> Place {
        let first = self.fixed + if let Leaf::From(first) = self.leaves[0] { first } else { 0 };
        match self.varying {
            None => Place::Fixed(first),
            Some((index, length)) => Place::Element(first..first + length, index.into()),
        }
    }

    /// The element of an array that is `offset` from its first.
    fn element(self, offset: Expr) -> Object {
        let Shape::Array(element, indices) = &self.of.shape else { return self };
        let length = count(*indices);
        let (mut fixed, of) = (self.fixed * length, element.clone());
        let varying = match (self.varying, offset) {
            (None, Expr::Const(offset)) => {
                fixed += offset as usize;
                None
            }
            (None, offset) => Some((offset, length)),
            (Some((outer, values)), offset) => {
                let start = binary(BinaryOp::Multiply, outer, Expr::Const(length as i64));
                Some((binary(BinaryOp::Add, start, offset), values * length))
            }
        };
        Object { of, fixed, varying, ..self }
    }

    /// The elements of an array or the fields of a struct; nothing for a scalar.
    pub fn parts(&self) -> Vec<Object> {
        match &self.of.shape {
            Shape::Array(_, indices) => {
                let offsets = 0..count(*indices) as i64;
                offsets.map(|offset| self.clone().element(Expr::Const(offset))).collect()
            }
            Shape::Struct(fields) => {
                let mut first = 0;
                let part = |(_, field): &(String, Rc<Type>)| {
                    first += field.leaves;
                    self.field(field, first - field.leaves)
                };
                fields.iter().map(part).collect()
            }
            _ => Vec::new(),
        }
    }

    fn field(&self, of: &Rc<Type>, first_leaf: usize) -> Object {
        let leaves = self.leaves[first_leaf..first_leaf + of.leaves].to_vec();
        Object { of: of.clone(), leaves, varying: self.varying.clone(), ..*self }
    }
}

impl Lowering<'_> {
    /// All its scalars, in the order of an initialiser.
    pub(super) fn cells(&mut self, object: &Object) -> Lowered<Vec<Object>> {
        let index = object.varying.as_ref().map_or(0, |it| super::fold::size(&it.0));
        self.grow(object.of.cells.saturating_mul(1 + index))?;
        let (mut cells, mut todo) = (Vec::new(), vec![object.clone()]);
        while let Some(next) = todo.pop() {
            match next.of.is_scalar() {
                true => cells.push(next),
                false => todo.extend(next.parts().into_iter().rev()),
            }
        }
        Ok(cells)
    }

    pub(super) fn index(&mut self, array: Object, index: Expr, span: &Span) -> Lowered<Object> {
        let Shape::Array(_, indices) = array.of.shape else {
            return wrong(span, "this is not an array");
        };
        let index = self.within(index, indices, Role::Index);
        let element = array.element(binary(BinaryOp::Subtract, index, Expr::Const(indices.min)));
        // Finding the values that it may have takes a pass over the array.
        self.grow(element.varying.as_ref().map_or(0, |it| it.1 / 32)).map(|()| element)
    }

    pub(super) fn field(&mut self, whole: &Object, name: &Name) -> Lowered<Object> {
        let Shape::Struct(fields) = &whole.of.shape else {
            return wrong(&name.span, "only a struct has fields");
        };
        self.grow(fields.len() / 16)?;
        let Some(at) = fields.iter().position(|field| field.0 == name.text) else {
            let message = format!("this struct has no field `{}`", name.text);
            return fail(tpda_syntax::internal::code::UNKNOWN_NAME, &name.span, message);
        };
        Ok(whole.field(&fields[at].1, fields[..at].iter().map(|field| field.1.leaves).sum()))
    }

    /// The value of an integer or a `bool`.
    pub(super) fn read(&mut self, scalar: Object) -> Expr {
        match (scalar.leaves[0].clone(), scalar.place()) {
            (Leaf::Constants(all), Place::Fixed(at)) => Expr::Const(all[at].into()),
            (Leaf::Constants(all), Place::Element(part, index)) => Expr::Table(
                all,
                binary(BinaryOp::Add, *index, Expr::Const(part.start as i64)).into(),
            ),
            (_, Place::Fixed(int)) if let Some(&value) = self.code.known.get(&int) => {
                Expr::Const(value)
            }
            (_, place) => Expr::Int(place),
        }
    }
}
