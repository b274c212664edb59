//! The values that an expression may take when only a range is known for each variable.

use super::{BinaryOp, Check, Expr, Place};

/// The integers from `min` to `max`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Values {
    pub min: i64,
    pub max: i64,
}

impl Values {
    const TRUTH: Values = Values { min: 0, max: 1 };

    pub fn exactly(value: i64) -> Values {
        Values { min: value, max: value }
    }

    pub fn hull(self, other: Values) -> Values {
        Values { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn intersect(self, other: Values) -> Option<Values> {
        let both = Values { min: self.min.max(other.min), max: self.max.min(other.max) };
        (both.min <= both.max).then_some(both)
    }

    pub fn contains(self, value: i64) -> bool {
        self.min <= value && value <= self.max
    }

    pub fn may_hold(self) -> bool {
        self != Values::exactly(0)
    }

    pub fn may_fail(self) -> bool {
        self.contains(0)
    }

    /// A range that holds every result of `op` without a fault.
    pub fn apply(self, op: BinaryOp, right: Values) -> Values {
        binary(op, self, right)
    }

    pub fn truth(may_hold: bool, may_fail: bool) -> Values {
        if may_hold && may_fail { Values::TRUTH } else { Values::exactly(may_hold.into()) }
    }

    /// A range that holds the entries at these indices.
    pub fn entries(self, entries: &[i32]) -> Values {
        let at = |index: i64| index.clamp(0, entries.len() as i64) as usize;
        let named = entries[at(self.min)..at(self.max.saturating_add(1))].iter();
        named
            .map(|&it| Values::exactly(it.into()))
            .reduce(Values::hull)
            .unwrap_or(Values::exactly(0))
    }

    /// A range that holds those of them that pass `check`.
    pub fn checked(self, check: Check) -> Values {
        let clamp = |value: i64| value.clamp(check.min.into(), check.max.into());
        Values { min: clamp(self.min), max: clamp(self.max) }
    }

    fn magnitude(self) -> i64 {
        self.min.saturating_abs().max(self.max.saturating_abs())
    }
}

impl Expr {
    /// A range that holds every value it has without a fault, given one for each variable.
    pub fn values(&self, of: &impl Fn(usize) -> Values) -> Values {
        match self {
            Expr::Const(value) => Values::exactly(*value),
            Expr::Int(place) => {
                place.narrowed(of).map(of).reduce(Values::hull).unwrap_or(Values::exactly(0))
            }
            Expr::Not(operand) => {
                let operand = operand.values(of);
                Values::truth(operand.may_fail(), operand.may_hold())
            }
            Expr::Binary(op, left, right) => binary(*op, left.values(of), right.values(of)),
            Expr::All(operands) => operands.iter().fold(Values::exactly(1), |all, operand| {
                let next = operand.values(of);
                Values::truth(all.may_hold() && next.may_hold(), all.may_fail() || next.may_fail())
            }),
            Expr::Any(operands) => operands.iter().fold(Values::exactly(0), |any, operand| {
                let next = operand.values(of);
                Values::truth(any.may_hold() || next.may_hold(), any.may_fail() && next.may_fail())
            }),
            Expr::If(test, yes, no) => match test.values(of) {
                test if !test.may_fail() => yes.values(of),
                test if !test.may_hold() => no.values(of),
                _ => yes.values(of).hull(no.values(of)),
            },
            Expr::Table(entries, index) => index.values(of).entries(entries),
            Expr::Checked(operand, check) => operand.values(of).checked(*check),
            Expr::Call(call) => call.routine.values,
        }
    }
}

impl Place {
    /// Everything that it may name, given a range for each variable.
    pub fn narrowed(&self, of: &impl Fn(usize) -> Values) -> std::ops::Range<usize> {
        let Place::Element(array, index) = self else { return self.candidates() };
        let index = index.values(of);
        let at = |offset: i64| array.start + offset.clamp(0, array.len() as i64) as usize;
        at(index.min)..at(index.max.saturating_add(1))
    }
}

fn binary(op: BinaryOp, left: Values, right: Values) -> Values {
    let corners = |apply: fn(i64, i64) -> i64| {
        let at = |value: i64| {
            Values::exactly(apply(value, right.min)).hull(Values::exactly(apply(value, right.max)))
        };
        at(left.min).hull(at(left.max))
    };
    let single = left.min == left.max && right.min == right.max;
    let overlap = left.min <= right.max && right.min <= left.max;
    match op {
        _ if single => Values::exactly(op.apply(left.min, right.min).unwrap_or(0)),
        BinaryOp::Add => corners(i64::saturating_add),
        BinaryOp::Subtract => corners(i64::saturating_sub),
        BinaryOp::Multiply => corners(i64::saturating_mul),
        BinaryOp::Divide if !right.contains(0) => corners(i64::saturating_div),
        BinaryOp::Divide => Values { min: -left.magnitude(), max: left.magnitude() },
        BinaryOp::Remainder => {
            let most = (right.magnitude() - 1).max(0);
            Values { min: left.min.clamp(-most, 0), max: left.max.clamp(0, most) }
        }
        BinaryOp::Less => Values::truth(left.min < right.max, left.max >= right.min),
        BinaryOp::AtMost => Values::truth(left.min <= right.max, left.max > right.min),
        BinaryOp::Equal => Values::truth(overlap, true),
        BinaryOp::NotEqual => Values::truth(true, overlap),
        BinaryOp::AtLeast => binary(BinaryOp::AtMost, right, left),
        BinaryOp::Greater => binary(BinaryOp::Less, right, left),
        BinaryOp::Min => corners(i64::min),
        BinaryOp::Max => corners(i64::max),
        BinaryOp::BitAnd if left.min >= 0 || right.min >= 0 => {
            let masks = [left, right].into_iter().filter(|it| it.min >= 0);
            Values { min: 0, max: masks.map(|it| it.max).min().unwrap_or(0) }
        }
        BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor => {
            let ones = i64::MAX >> ((left.hull(right).magnitude() | 1).leading_zeros() - 1);
            Values { min: if left.min.min(right.min) < 0 { !ones } else { 0 }, max: ones }
        }
        BinaryOp::ShiftLeft => {
            let all = Values { min: i32::MIN.into(), max: i32::MAX.into() };
            let exact = corners(|value, by| value.saturating_mul(1 << by.clamp(0, 31)));
            if all.hull(exact) == all { exact } else { all }
        }
        BinaryOp::ShiftRight => corners(|value, by| value >> by.clamp(0, 63)),
    }
}

impl super::Model {
    /// The declared range of an integer variable.
    pub(crate) fn domain(&self, int: usize) -> Values {
        Values { min: self.ints[int].min.into(), max: self.ints[int].max.into() }
    }

    /// A range that holds every value of `expr`, whatever the integers are.
    pub(crate) fn values(&self, expr: &Expr) -> Values {
        expr.values(&|int| self.domain(int))
    }
}
