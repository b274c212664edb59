//! Guesses from ranges which edges may have a fault, so that a search knows what to wait for.

use rustc_hash::FxHashMap;

use super::{Action, BinaryOp, Edge, Expr, Model, Place, Values};

impl Model {
    /// Whether its ranges suggest that `edge` can have a fault. This only steers the search for
    /// warnings, so it may err either way.
    pub(crate) fn may_fault(&self, edge: &Edge) -> bool {
        let mut known = FxHashMap::default();
        let of = |known: &FxHashMap<usize, Values>, int: usize| {
            known.get(&int).copied().unwrap_or(self.domain(int))
        };
        let mut suspect = false;
        for test in &edge.guard.ints {
            suspect |= test.may_fault(&|int| of(&known, int));
            if let Expr::Binary(op, left, right) = test
                && let Expr::Int(Place::Fixed(int)) = **left
            {
                let values = narrowed(of(&known, int), *op, right.values(&|int| of(&known, int)));
                known.insert(int, values);
            }
        }
        for test in &edge.guard.clocks {
            let of = |int| of(&known, int);
            suspect |= test.clock.may_fault(&of) || test.bound.may_fault(&of);
        }
        Action::walk(&edge.actions, &mut |action, _| {
            let of = |int| of(&known, int);
            let (place, value) = action.operands();
            suspect |=
                place.is_some_and(|p| p.may_fault(&of)) || value.is_some_and(|v| v.may_fault(&of));
            match action {
                Action::Reset(_, value) => suspect |= value.values(&of).min < 0,
                Action::Assign(place, value) => {
                    let (int, values) = (place.candidates().start, value.values(&of));
                    suspect |= self.domain(int).hull(values) != self.domain(int);
                    known.insert(int, values);
                }
                _ => {}
            }
        });
        suspect
    }
}

impl Expr {
    /// As [`values`](Self::values), if it surely has no fault.
    pub fn sure_values(&self, of: &impl Fn(usize) -> Values) -> Option<Values> {
        let mut may_overflow = false;
        self.walk(&mut |part| {
            if let Expr::Binary(
                op @ (BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply),
                left,
                right,
            ) = part
            {
                let (left, right) = (left.values(of), right.values(of));
                let corners =
                    [left.min, left.max].map(|a| [right.min, right.max].map(|b| op.apply(a, b)));
                may_overflow |=
                    corners.as_flattened().iter().any(|it| it.is_none_or(|it| it == i64::MIN));
            }
        });
        (!may_overflow && !self.may_fault(of)).then(|| self.values(of))
    }

    fn may_fault(&self, of: &impl Fn(usize) -> Values) -> bool {
        let mut suspect = false;
        self.walk(&mut |part| {
            suspect |= match part {
                Expr::Int(place) => place.may_leave_array(of),
                Expr::Binary(BinaryOp::Divide | BinaryOp::Remainder, _, by) => {
                    by.values(of).contains(0)
                }
                Expr::Checked(operand, check) => {
                    let Values { min, max } = operand.values(of);
                    min < check.min.into() || max > check.max.into()
                }
                Expr::Call(_) => true,
                _ => false,
            };
        });
        suspect
    }
}

impl Place {
    fn may_fault(&self, of: &impl Fn(usize) -> Values) -> bool {
        self.may_leave_array(of) || matches!(self, Place::Element(_, index) if index.may_fault(of))
    }

    fn may_leave_array(&self, of: &impl Fn(usize) -> Values) -> bool {
        let Place::Element(array, index) = self else { return false };
        let index = index.values(of);
        index.min < 0 || index.max >= array.len() as i64
    }
}

/// The part of `values` that can stand in the relation `op` to a value of `bound`.
pub(super) fn narrowed(values: Values, op: BinaryOp, bound: Values) -> Values {
    let Values { min, max } = values;
    let (low, high) = match op {
        BinaryOp::Less => (min, bound.max.saturating_sub(1)),
        BinaryOp::AtMost => (min, bound.max),
        BinaryOp::Equal => (bound.min, bound.max),
        BinaryOp::AtLeast => (bound.min, max),
        BinaryOp::Greater => (bound.min.saturating_add(1), max),
        BinaryOp::NotEqual if bound == Values::exactly(min) => (min + 1, max),
        BinaryOp::NotEqual if bound == Values::exactly(max) => (min, max - 1),
        _ => (min, max),
    };
    Values { min: low.clamp(min, max), max: high.clamp(min, max) }
}
