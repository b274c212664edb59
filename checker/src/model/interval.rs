//! Intervals of non-negative reals with integer ends.

use super::{Relation, UNBOUNDED};

/// The ends are stored as *half-units*: `2n` is the point `n`, and `2n + 1` is all that lies
/// strictly between `n` and `n + 1`. An interval is then a plain range of half-units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Interval {
    pub first: i64,
    /// `i64::MAX` if there is no upper end.
    pub last: i64,
}

/// One end of an interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct End {
    pub value: i64,
    pub open: bool,
}

impl Interval {
    /// `[0, inf)`.
    pub const ALL: Interval = Interval { first: 0, last: i64::MAX };

    /// `[0, 1)`.
    pub const BELOW_ONE: Interval = Interval { first: 0, last: 1 };

    /// Without `high`, it has no upper end.
    pub fn new(low: End, high: Option<End>) -> Interval {
        Interval {
            first: (2 * low.value + i64::from(low.open)).max(0),
            last: high.map_or(i64::MAX, |high| 2 * high.value - i64::from(high.open)),
        }
    }

    pub fn point(value: i64) -> Interval {
        Interval { first: 2 * value, last: 2 * value }
    }

    /// The values that stand in `relation` to `bound`.
    #[inline]
    pub fn of(relation: Relation, bound: i64) -> Interval {
        if bound == UNBOUNDED {
            let is_upper = matches!(relation, Relation::Less | Relation::AtMost);
            return if is_upper { Interval::ALL } else { Interval { first: 0, last: -1 } };
        }
        let bound = 2 * bound.max(-1);
        match relation {
            Relation::Less => Interval { first: 0, last: bound - 1 },
            Relation::AtMost => Interval { first: 0, last: bound },
            Relation::AtLeast => Interval { first: bound.max(0), last: i64::MAX },
            Relation::Greater => Interval { first: (bound + 1).max(0), last: i64::MAX },
        }
    }

    pub fn low(self) -> End {
        End { value: self.first >> 1, open: self.first & 1 == 1 }
    }

    pub fn high(self) -> Option<End> {
        (self.last != i64::MAX)
            .then(|| End { value: (self.last + 1) >> 1, open: self.last & 1 == 1 })
    }

    /// The greatest number that it mentions.
    pub fn largest_end(self) -> i64 {
        self.high().unwrap_or(self.low()).value
    }

    pub fn is_empty(self) -> bool {
        self.first > self.last
    }

    pub fn intersect(self, other: Interval) -> Interval {
        Interval { first: self.first.max(other.first), last: self.last.min(other.last) }
    }

    pub fn meets(self, other: Interval) -> bool {
        !self.intersect(other).is_empty()
    }

    /// The delays that take some value of `self` into `target`. It may be empty.
    pub fn delays_to(self, target: Interval) -> Interval {
        let minus = |a: End, b: End| End { value: a.value - b.value, open: a.open || b.open };
        let low = self.high().map_or(Interval::ALL.low(), |high| minus(target.low(), high));
        Interval::new(low, target.high().map(|high| minus(high, self.low())))
    }
}
