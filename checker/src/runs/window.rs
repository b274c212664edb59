//! Intervals with exact fractions for ends.

use std::fmt;

use super::Rational;
use crate::model::{End, Interval};

/// An interval of delays, or of the values that a clock or an age may start with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Window {
    /// Its lower end.
    pub low: Limit,
    /// Its upper end, if it has one.
    pub high: Option<Limit>,
}

/// One end of a [`Window`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Limit {
    /// Where it is.
    pub value: Rational,
    /// The value itself is outside.
    pub open: bool,
}

impl Window {
    /// The numbers that lie `within` the interval once `elapsed` is added.
    pub(crate) fn new(within: Interval, elapsed: &Rational) -> Window {
        let limit =
            |end: End| Limit { value: &Rational::from(end.value) - elapsed, open: end.open };
        Window { low: limit(within.low()), high: within.high().map(limit) }
    }

    pub(crate) fn narrow(&mut self, other: Window) {
        if other.ends_before(self) {
            self.high = other.high;
        }
        if (&other.low.value, other.low.open) > (&self.low.value, self.low.open) {
            self.low = other.low;
        }
    }

    /// Whether `other` goes on after its end.
    pub(crate) fn ends_before(&self, other: &Window) -> bool {
        self.high.as_ref().is_some_and(|own| {
            let other = other.high.as_ref();
            other.is_none_or(|other| (&own.value, !own.open) < (&other.value, !other.open))
        })
    }

    /// Whether it ends before `other` starts.
    pub(crate) fn precedes(&self, other: &Window) -> bool {
        let low = &other.low;
        self.high.as_ref().is_some_and(|high| {
            low.value > high.value || (low.value == high.value && (low.open || high.open))
        })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.precedes(self)
    }

    /// Whether `value` lies in it.
    pub fn contains(&self, value: &Rational) -> bool {
        let point = Limit { value: value.clone(), open: false };
        let point = Window { low: point.clone(), high: Some(point) };
        !self.precedes(&point) && !point.precedes(self)
    }

    /// Whether it holds one number only.
    pub fn is_point(&self) -> bool {
        self.high.as_ref().is_some_and(|high| high.value == self.low.value)
    }

    /// Its least number. If it has none, a simple one less than a unit above its lower end.
    pub fn earliest(&self) -> Rational {
        if !self.low.open {
            return self.low.value.clone();
        }
        let high = Some(Limit { value: &self.low.value + &1.into(), open: true });
        let mut near = Window { low: self.low.clone(), high };
        near.narrow(self.clone());
        near.simplest()
    }

    /// The least integer inside, else the least half, and so on; failing that, an end or the middle.
    pub fn simplest(self) -> Rational {
        let Window { low, high } = self;
        if high.as_ref().is_some_and(|high| high.value == low.value) {
            return low.value;
        }
        let least_over = |denominator: i64| {
            let scaled = &low.value * &denominator.into();
            let floor = scaled.floor();
            let numerator = if floor == scaled && !low.open { floor } else { &floor + &1.into() };
            &numerator / &denominator.into()
        };
        let Some(high) = high else { return least_over(1) };
        let fits = |value: &Rational| *value < high.value || (*value == high.value && !high.open);
        [1, 2, 4, 8, 16].into_iter().map(least_over).find(fits).unwrap_or_else(|| match low.open {
            false => low.value.clone(),
            true => &(&low.value + &high.value) / &2.into(),
        })
    }
}

/// Such as `(2, 5]` or `[0, inf)`.
impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}, ", if self.low.open { '(' } else { '[' }, self.low.value)?;
        match &self.high {
            Some(high) => write!(f, "{}{}", high.value, if high.open { ')' } else { ']' }),
            None => f.write_str("inf)"),
        }
    }
}
