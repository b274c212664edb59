//! The actions that the expression in hand has given rise to, and its *temporaries*: integers for
//! locals, arguments and results, numbered apart from the model's until the edge is done.

use std::mem::{replace, take};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::object::{Leaf, Object};
use super::types::{Type, WIDEST};
use super::{Lowered, Lowering};
use crate::model::{Action, Expr, Place, Role, Values};

pub(super) const FIRST_TEMPORARY: usize = 1 << 30;

/// No more temporaries than this have a known value, so that a branch can afford a copy.
const MOST_KNOWN: usize = 256;

#[derive(Default)]
pub(super) struct Code {
    /// Of the innermost block.
    pub actions: Vec<Action>,
    /// The range of each.
    pub temporaries: Vec<Values>,
    /// The temporaries whose value at this point is the same in every run.
    pub known: FxHashMap<usize, i64>,
    /// How many calls are being inlined.
    pub calls: usize,
    /// Loops are unrolled until the model has this size.
    pub unroll_until: usize,
}

impl Code {
    pub fn next_temporary(&self) -> usize {
        FIRST_TEMPORARY + self.temporaries.len()
    }

    /// Every temporary can hold 0, which it does between steps.
    pub fn temporaries(&mut self, range: Values, count: usize) -> usize {
        let first = self.next_temporary();
        self.temporaries.extend(std::iter::repeat_n(range.hull(Values::exactly(0)), count));
        first
    }

    pub fn assign(&mut self, place: Place, value: Expr) {
        match (&place, &value) {
            (&Place::Fixed(int), &Expr::Const(value))
                if int >= FIRST_TEMPORARY && self.known.len() < MOST_KNOWN =>
            {
                self.known.insert(int, value);
            }
            _ => self.forget_place(&place),
        }
        self.actions.push(Action::Assign(place, value));
    }

    /// Stops knowing what `block` may write.
    pub fn forget(&mut self, block: &[Action]) {
        Action::walk(block, &mut |action, _| {
            if let Action::Assign(place, _) = action {
                self.forget_place(place);
            }
        });
    }

    fn forget_place(&mut self, place: &Place) {
        match place {
            Place::Fixed(int) => _ = self.known.remove(int),
            Place::Element(array, _) => self.known.retain(|int, _| !array.contains(int)),
        }
    }
}

impl Lowering<'_> {
    pub(super) fn domain(&self, int: usize) -> Values {
        match int.checked_sub(FIRST_TEMPORARY) {
            Some(temporary) => self.code.temporaries[temporary],
            None => self.model.domain(int),
        }
    }

    /// Lowers a label or the like from a clean slate, and gives its actions and temporaries too.
    pub(super) fn afresh<T>(&mut self, inner: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<T> {
        /// Larger code gains the analyses nothing.
        const UNROLLED: usize = 4000;
        let fresh = Code { unroll_until: self.size + UNROLLED, ..Code::default() };
        let outer = replace(&mut self.code, fresh);
        let result = inner(self);
        self.code = outer;
        result
    }

    /// Gives the actions of `inner` as a block of their own.
    pub(super) fn apart<T>(
        &mut self,
        inner: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<(T, Vec<Action>)> {
        let outer = take(&mut self.code.actions);
        let result = inner(self);
        let block = replace(&mut self.code.actions, outer);
        result.map(|value| (value, block))
    }

    /// As `apart`, for a block that may not be run.
    pub(super) fn perhaps<T>(
        &mut self,
        inner: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<(T, Vec<Action>)> {
        self.grow(self.code.known.len() / 16)?;
        let before = self.code.known.clone();
        let result = self.apart(inner);
        self.code.known = before;
        result
    }

    /// Adds a choice between blocks that came from `perhaps`.
    pub(super) fn branch(&mut self, test: Expr, yes: Vec<Action>, no: Vec<Action>) {
        self.code.forget(&yes);
        self.code.forget(&no);
        self.code.actions.push(Action::If(test, yes, no));
    }

    /// A local variable with no value yet.
    pub(super) fn temporary(&mut self, of: &Rc<Type>) -> Lowered<Object> {
        self.grow(of.cells)?;
        let mut leaves = Vec::new();
        of.list_leaves(1, &mut leaves);
        let store = |(scalar, count): (&Type, usize)| {
            Leaf::From(scalar.range().map_or(0, |range| self.code.temporaries(range, count)))
        };
        Ok(Object::new(of.clone(), leaves.into_iter().map(store).collect()))
    }

    /// The value that `expr` had before the actions from `position` on.
    pub(super) fn as_before(&mut self, position: usize, expr: Expr) -> Expr {
        if position == self.code.actions.len() { expr } else { self.save(position, expr) }
    }

    /// Puts the value of `expr` in a temporary, at this position among the actions.
    pub(super) fn save(&mut self, position: usize, expr: Expr) -> Expr {
        if let Expr::Const(_) = expr {
            return expr;
        }
        let value = self.within(expr, WIDEST, Role::Value);
        let place = Place::Fixed(self.code.temporaries(self.values(&value), 1));
        self.code.actions.insert(position, Action::Assign(place.clone(), value));
        Expr::Int(place)
    }

    /// The same object as at `position`, whatever becomes of the variables in its index.
    pub(super) fn pin(&mut self, position: usize, mut object: Object) -> Object {
        object.varying = object.varying.map(|(index, count)| (self.save(position, index), count));
        object
    }
}
