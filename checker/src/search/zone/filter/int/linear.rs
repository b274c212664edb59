//! What is known of a value throughout one cell.

use super::cells::{Axis, Cell, Cut};
use crate::model::{BinaryOp, Values};

/// A value that lies in `range` and is `subject` times the subject, plus `anchor` times the anchor,
/// plus one of `offset`. As with [`Values`], only results without a fault count.
#[derive(Clone, Copy)]
pub(super) struct Linear {
    pub range: Values,
    subject: i64,
    anchor: i64,
    offset: Values,
}

impl Linear {
    pub fn within(range: Values) -> Linear {
        Linear { range, subject: 0, anchor: 0, offset: range }
    }

    pub fn constant(value: i64) -> Linear {
        Linear::within(Values::exactly(value))
    }

    pub fn subject(cell: Cell) -> Linear {
        Linear { range: cell.subject, subject: 1, ..Linear::constant(0) }
    }

    pub fn anchor(cell: Cell) -> Linear {
        Linear { range: cell.anchor, anchor: 1, ..Linear::constant(0) }
    }

    pub fn as_constant(self) -> Option<i64> {
        (self.range.min == self.range.max).then_some(self.range.min)
    }

    /// A difference beyond 64 bits is no fault here, as it is none in a comparison: it counts as the
    /// nearest value that fits.
    pub fn minus(self, other: Linear, cell: Cell) -> Linear {
        let min = self.range.min.saturating_sub(other.range.max);
        let max = self.range.max.saturating_sub(other.range.min);
        Linear::bounded(self.plus(-1, other), Values { min, max }, cell)
    }

    /// For the arithmetic operators.
    pub fn apply(self, op: BinaryOp, right: Linear, cell: Cell) -> Linear {
        let Values { min, max } = self.range;
        let form = match (op, self.as_constant(), right.as_constant()) {
            (BinaryOp::Add, ..) => self.plus(1, right),
            (BinaryOp::Subtract, ..) => self.plus(-1, right),
            (BinaryOp::Multiply, _, Some(factor)) => Linear::constant(0).plus(factor, self),
            (BinaryOp::Multiply, Some(factor), _) => Linear::constant(0).plus(factor, right),
            // What a division takes away grows with the dividend.
            (BinaryOp::Divide, _, Some(by @ 1..)) => {
                self.plus(-1, Linear::within(Values { min: min - min / by, max: max - max / by }))
            }
            (BinaryOp::Remainder, _, Some(by @ 1..)) if min / by == max / by => {
                self.plus(-by, Linear::constant(min / by))
            }
            _ => None,
        };
        Linear::bounded(form, self.range.apply(op, right.range), cell)
    }

    fn bounded(form: Option<Linear>, range: Values, cell: Cell) -> Linear {
        let Some(linear) = form else { return Linear::within(range) };
        // The two ranges are apart only if every evaluation has a fault.
        Linear { range: linear.span(cell).intersect(range).unwrap_or(range), ..linear }
    }

    /// One of two values. If they have no form in common, it keeps how they differ from the subject.
    pub fn or(self, other: Linear, cell: Cell) -> Linear {
        let range = self.range.hull(other.range);
        if (self.subject, self.anchor) == (other.subject, other.anchor) {
            return Linear { range, offset: self.offset.hull(other.offset), ..self };
        }
        let change = |value: Linear| value.minus(Linear::subject(cell), cell).range;
        match change(self).hull(change(other)) {
            Values { min: i64::MIN, .. } | Values { max: i64::MAX, .. } => Linear::within(range),
            offset => Linear { range, subject: 1, anchor: 0, offset },
        }
    }

    /// The cuts that tell where it is below, at and above 0, if it follows one axis.
    pub fn cuts_at_zero(self) -> Option<[Cut; 2]> {
        let (axis, slope) = self.axis().filter(|_| self.offset.min == self.offset.max)?;
        let (rise, run) = (self.offset.min.checked_mul(-slope.signum())?, slope.checked_abs()?);
        let above = rise.div_euclid(run).checked_add(1)?;
        Some([above - i64::from(rise % run == 0), above].map(|at| Cut { axis, at }))
    }

    /// The only axis that it depends on, and its slope there.
    fn axis(self) -> Option<(Axis, i64)> {
        match (self.subject, self.anchor) {
            (0, 0) => None,
            (slope, 0) => Some((Axis::Subject, slope)),
            (0, slope) => Some((Axis::Anchor, slope)),
            (slope, other) => (slope.checked_neg() == Some(other)).then_some((Axis::Gap, slope)),
        }
    }

    /// The form of `self + factor * other`, unless that overflows. Its range is yet to be set.
    fn plus(self, factor: i64, other: Linear) -> Option<Linear> {
        let sum = |ours: i64, theirs: i64| ours.checked_add(theirs.checked_mul(factor)?);
        let Values { min, max } = other.offset;
        let (least, most) = if factor < 0 { (max, min) } else { (min, max) };
        Some(Linear {
            range: self.range,
            subject: sum(self.subject, other.subject)?,
            anchor: sum(self.anchor, other.anchor)?,
            offset: Values { min: sum(self.offset.min, least)?, max: sum(self.offset.max, most)? },
        })
    }

    /// The values of its form in `cell`.
    fn span(self, cell: Cell) -> Values {
        let terms = match self.axis() {
            Some((axis, slope)) => [(slope, cell.along(axis)), (0, cell.anchor)],
            None => [(self.subject, cell.subject), (self.anchor, cell.anchor)],
        };
        let end = |offset: i64, extreme: fn(i128, i128) -> i128| {
            let term = |(slope, values): (i64, Values)| {
                extreme(
                    i128::from(slope) * i128::from(values.min),
                    i128::from(slope) * i128::from(values.max),
                )
            };
            let sum = i128::from(offset) + term(terms[0]) + term(terms[1]);
            sum.clamp(i64::MIN.into(), i64::MAX.into()) as i64
        };
        Values { min: end(self.offset.min, i128::min), max: end(self.offset.max, i128::max) }
    }
}
