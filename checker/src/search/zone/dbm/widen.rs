//! Widening: adds values to a zone, so that only finitely many zones arise.

use super::{Bound, Dbm, LANES};
use crate::Stop;
use crate::base::meter::Meter;
use crate::model::Interval;

/// How much of a clock's value can still matter, in half-units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Horizon {
    /// From here on it passes all lower bounds ahead; 0 if there are none.
    pub lower: i64,
    /// Above this it fails all upper bounds ahead; -1 if there are none.
    pub upper: i64,
}

impl Horizon {
    pub const NONE: Horizon = Horizon { lower: 0, upper: -1 };

    pub fn of(test: Interval) -> Horizon {
        Horizon {
            lower: test.first,
            upper: if test.last == i64::MAX { -1 } else { test.last.max(-1) },
        }
    }

    /// For a value that may be compared in any way with the numbers up to `constant`.
    pub fn up_to(constant: i64) -> Horizon {
        Horizon { lower: 2 * constant + 1, upper: 2 * constant }
    }

    /// For the opposite of `test`.
    pub fn of_negated(test: Interval) -> Horizon {
        Horizon { lower: Horizon::of(test).upper + 1, upper: test.first - 1 }
    }

    /// The largest number that a test ahead mentions.
    pub fn constant(self) -> i64 {
        self.lower.max(self.upper + 1) >> 1
    }

    pub fn max(self, other: Horizon) -> Horizon {
        Horizon { lower: self.lower.max(other.lower), upper: self.upper.max(other.upper) }
    }
}

impl<T: Bound> Dbm<T> {
    /// Forgets what no test ahead can tell, so that only finitely many zones arise. This is Extra⁺LU
    /// of Behrmann, Bouyer, Larsen and Pelánek, with the strictness of the bounds taken into
    /// account. `clocks` has the horizon of each row after the first. Every value that it adds is simulated by one that was there.
    pub fn widen(&mut self, clocks: &[(u32, Horizon)], meter: &mut Meter) -> Result<(), Stop> {
        let (size, horizons) = (self.size, clocks.iter().map(|(_, horizon)| horizon));
        // The pivot holds a cap for each column: no entry of a clock past its upper bounds stays.
        self.pivot.clear();
        self.pivot.resize(size.div_ceil(LANES), [T::INFINITE; LANES]);
        let caps = self.pivot.as_flattened_mut();
        let (top, rows) = self.cells[..size * size].split_at_mut(size);
        let mut any_past = false;
        for (j, horizon) in (1..).zip(horizons.clone()) {
            if -top[j].widen() > horizon.upper {
                caps[j] = T::LEAST;
                any_past = true;
            }
        }
        self.loose.clear();
        for ((i, row), horizon) in (1..).zip(rows.chunks_exact_mut(size)).zip(horizons.clone()) {
            if -top[i].widen() >= horizon.lower {
                row.fill(T::INFINITE);
                row[i] = T::ZERO;
                continue;
            }
            let lower = T::narrow(horizon.lower & !1);
            let mut loosened = false;
            row[i] = T::INFINITE;
            for (cell, &cap) in row.iter_mut().zip(&*caps) {
                let old = *cell;
                *cell = if old > lower.min(cap) { T::INFINITE } else { old };
                loosened |= (old > lower) & (old != T::INFINITE) & (cap == T::INFINITE);
            }
            row[i] = T::ZERO;
            if loosened {
                self.loose.push(i);
            }
        }
        if any_past {
            for (j, horizon) in (1..).zip(horizons).filter(|&(j, _)| caps[j] != T::INFINITE) {
                top[j] = T::narrow(-horizon.upper - 1);
            }
        }
        self.tighten_loose_rows(meter)?;
        if any_past {
            // Only clock 0 has an arc to such a clock.
            self.close_through_zero();
        }
        debug_assert!(self.is_tight());
        Ok(())
    }

    /// Floyd and Warshall, over only the rows that lost an entry: the others cannot get tighter.
    fn tighten_loose_rows(&mut self, meter: &mut Meter) -> Result<(), Stop> {
        if self.loose.is_empty() {
            return Ok(());
        }
        for k in 0..self.size {
            meter.spend(self.loose.len() * self.pivot.len())?;
            self.load_pivot(k);
            for index in 0..self.loose.len() {
                let i = self.loose[index];
                self.relax(i, self.at(i, k));
            }
        }
        Ok(())
    }

    /// Drops the bounds that have grown since it was `before`, as if they would grow for ever.
    /// Unlike [`widen`](Self::widen), this adds values that can do more than those that were there.
    pub fn drop_grown(&mut self, before: &[T]) {
        for (index, &old) in before.iter().enumerate() {
            if self.cells[index] > old {
                // No clock is negative.
                self.cells[index] = if index < self.size { T::ZERO } else { T::INFINITE };
            }
        }
        (0..self.size).for_each(|k| _ = self.pivot_on(k));
        debug_assert!(self.is_tight());
    }
}
