//! Upper bounds on the difference of two clocks, as plain integers.

use std::fmt::Debug;
use std::hash::Hash;

/// `≤ n` is `2n` and `< n` is `2n - 1`: the half-units of an [`Interval`](crate::model::Interval).
/// A smaller number is thus a tighter bound.
pub trait Bound: Copy + Ord + Hash + Debug + Send + Sync {
    /// No bound.
    const INFINITE: Self;
    /// `≤ 0`.
    const ZERO: Self;
    /// Below every bound that occurs.
    const LEAST: Self;

    /// From half-units that fit, or from `i64::MAX` for no bound.
    fn narrow(half_units: i64) -> Self;

    /// To half-units. No bound becomes a number above every real one.
    fn widen(self) -> i64;

    /// The sum of two bounds, of which `self` is finite. Free of branches, so that it vectorises.
    fn plus(self, other: Self) -> Self;

    /// For a finite bound on `0 - b`, the least bound on `a - b` that lets `a` be `least` half-units
    /// for all those `b`.
    fn plus_least(self, least: Self) -> Self;

    /// For the finite bound on `a - b`, the bound on `b - a` that holds exactly when it fails.
    fn negated(self) -> Self;

    /// Whether no finite sum can overflow, with so many clocks and no constant above `largest`.
    ///
    /// A widened zone is a graph on the clocks with no weight above `largest`. One step adds
    /// a vertex for each reset and arcs no heavier, every entry is the length of a simple path in
    /// the result, and no operation adds up more than two entries and a constant.
    fn fits(clocks: usize, largest: i64) -> bool {
        let path = (2 * clocks as i128 + 2) * (2 * i128::from(largest) + 1);
        2 * path < Self::INFINITE.widen().into()
    }
}

macro_rules! bound {
    ($type:ty) => {
        impl Bound for $type {
            const INFINITE: Self = <$type>::MAX;
            const ZERO: Self = 0;
            const LEAST: Self = <$type>::MIN;

            #[inline]
            fn narrow(half_units: i64) -> Self {
                debug_assert!(half_units == i64::MAX || Self::try_from(half_units).is_ok());
                half_units.min(Self::MAX.into()) as Self
            }

            #[inline]
            fn widen(self) -> i64 {
                self.into()
            }

            #[inline]
            fn plus_least(self, least: Self) -> Self {
                self + least - (self & least & 1)
            }

            #[inline]
            fn negated(self) -> Self {
                !self
            }

            #[inline]
            fn plus(self, other: Self) -> Self {
                debug_assert!(other == Self::INFINITE || self.checked_add(other).is_some());
                let sum = self.wrapping_add(other).wrapping_add(self & other & 1);
                if other == Self::INFINITE { other } else { sum }
            }
        }
    };
}

bound!(i16);
bound!(i32);
bound!(i64);
