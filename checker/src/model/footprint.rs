//! What guards and actions may read and write, found without running them.

use std::ops::Range;

use super::{Action, BinaryOp, ClockTest, Edge, Expr, Interval, Model, Place, Relation, Values};

/// A reset that an edge may make.
pub(crate) struct ClockWrite {
    /// It sets one of these clocks.
    pub clocks: Range<usize>,
    pub within: Interval,
    /// It is made on every firing, and always to the same clock.
    pub certain: bool,
}

impl Action {
    /// Visits `actions` and all inside them, in order, saying whether each stands in a block.
    pub fn walk<'a>(actions: &'a [Action], visit: &mut dyn FnMut(&'a Action, bool)) {
        for action in actions {
            visit(action, false);
            let blocks: [&[Action]; 2] = match action {
                Action::If(_, yes, no) => [yes, no],
                Action::While(_, body) => [body, &[]],
                _ => continue,
            };
            for block in blocks {
                Action::walk(block, &mut |inner, _| visit(inner, true));
            }
        }
    }

    /// The place that it writes and the expression that it evaluates, blocks aside.
    fn operands(&self) -> (Option<&Place>, Option<&Expr>) {
        match self {
            Action::Assign(place, value) | Action::Reset(place, value) => {
                (Some(place), Some(value))
            }
            Action::ResetWithin(place, _) => (Some(place), None),
            Action::If(test, ..) | Action::While(test, _) => (None, Some(test)),
            Action::Push(..) | Action::Pop(..) => (None, None),
        }
    }
}

impl Expr {
    /// Visits it and all its parts.
    pub fn walk(&self, visit: &mut dyn FnMut(&Expr)) {
        visit(self);
        match self {
            Expr::Const(_) | Expr::Int(Place::Fixed(_)) => {}
            Expr::Int(Place::Element(_, operand)) | Expr::Not(operand) => operand.walk(visit),
            Expr::Binary(_, left, right) => [left, right].iter().for_each(|e| e.walk(visit)),
            Expr::All(operands) | Expr::Any(operands) => {
                operands.iter().for_each(|e| e.walk(visit))
            }
            Expr::If(test, yes, no) => [test, yes, no].iter().for_each(|e| e.walk(visit)),
        }
    }
}

impl Edge {
    /// Visits the integers that its integer tests and its actions may read.
    pub(crate) fn int_reads(&self, visit: &mut dyn FnMut(&Place)) {
        let mut read = |expr: &Expr| {
            expr.walk(&mut |part| {
                if let Expr::Int(place) = part {
                    visit(place);
                }
            });
        };
        self.guard.ints.iter().for_each(&mut read);
        Action::walk(&self.actions, &mut |action, _| {
            let (place, value) = action.operands();
            if let Some(Place::Element(_, index)) = place {
                read(index);
            }
            value.into_iter().for_each(&mut read);
        });
    }

    /// Visits the integers that it may assign.
    pub(crate) fn int_writes(&self, visit: &mut dyn FnMut(&Place)) {
        Action::walk(&self.actions, &mut |action, _| {
            if let Action::Assign(place, _) = action {
                visit(place);
            }
        });
    }
}

impl Model {
    /// Visits the resets that `edge` may make, in order.
    pub(crate) fn clock_writes(&self, edge: &Edge, visit: &mut dyn FnMut(ClockWrite)) {
        Action::walk(&edge.actions, &mut |action, nested| {
            let (place, within) = match action {
                Action::ResetWithin(place, within) => (place, *within),
                Action::Reset(place, value) => {
                    let Values { min, max } = self.values(value);
                    (place, Interval { first: 2 * min.max(0), last: 2 * max.max(0) })
                }
                _ => return,
            };
            let certain = !nested && matches!(place, Place::Fixed(_));
            visit(ClockWrite { clocks: place.candidates(), within, certain });
        });
    }

    /// The values that pass `test` when its bound is as large as it can be.
    pub(crate) fn at_largest_bound(&self, test: &ClockTest) -> Interval {
        Interval::of(test.relation, self.values(&test.bound).max)
    }

    /// The values that pass `test` for some value of its bound.
    pub(crate) fn may_pass(&self, test: &ClockTest) -> Interval {
        match test.relation {
            Relation::Less | Relation::AtMost => self.at_largest_bound(test),
            _ => Interval::of(test.relation, self.values(&test.bound).min),
        }
    }

    /// Whether its ranges suggest that `edge` can have a fault. This only steers the search for
    /// warnings, so it may err either way.
    pub(crate) fn may_fault(&self, edge: &Edge) -> bool {
        let mut known: Vec<(usize, Values)> = Vec::new();
        let of = |known: &[(usize, Values)], int: usize| {
            known.iter().rfind(|(other, _)| *other == int).map_or(self.domain(int), |entry| entry.1)
        };
        let mut suspect = false;
        for test in &edge.guard.ints {
            suspect |= test.may_fault(&|int| of(&known, int));
            if let Expr::Binary(op, left, right) = test
                && let Expr::Int(Place::Fixed(int)) = **left
            {
                let values = narrowed(of(&known, int), *op, right.values(&|int| of(&known, int)));
                known.push((int, values));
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
                    known.push((int, values));
                }
                _ => {}
            }
        });
        suspect
    }
}

impl Expr {
    fn may_fault(&self, of: &impl Fn(usize) -> Values) -> bool {
        let mut suspect = false;
        self.walk(&mut |part| {
            suspect |= match part {
                Expr::Int(place) => place.may_leave_array(of),
                Expr::Binary(BinaryOp::Divide | BinaryOp::Remainder, _, by) => {
                    by.values(of).contains(0)
                }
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
fn narrowed(values: Values, op: BinaryOp, bound: Values) -> Values {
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
