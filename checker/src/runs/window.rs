//! Intervals with exact fractions for ends.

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
