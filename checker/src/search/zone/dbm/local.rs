//! Matrices that begin with several clocks 0, one for each timeline. The value of a clock is its
//! distance from the 0 of whichever timeline reads it.

use super::{Bound, Dbm, LANES};
use crate::model::Interval;
use crate::model::timelines::{Lines, each};

/// An instant that some timelines share, as one more clock 0 beside a matrix.
pub struct Meeting<T> {
    /// For each row, the bound on its clock less that 0, and on that 0 less its clock.
    pub above: Vec<T>,
    pub below: Vec<T>,
    /// The first of the timelines.
    zero: usize,
    /// Some values of the matrix may have no part in it.
    narrows: bool,
    /// Hides the columns of the other timelines.
    mask: Vec<[T; LANES]>,
}

impl<T: Bound> Meeting<T> {
    pub fn new() -> Meeting<T> {
        Meeting { above: Vec::new(), below: Vec::new(), zero: 0, narrows: false, mask: Vec::new() }
    }

    /// Becomes the instant at which `lines` agree and `tests` hold; false if `zone` has none.
    #[inline(always)]
    pub fn find(&mut self, zone: &Dbm<T>, lines: Lines, tests: &[(usize, Interval)]) -> bool {
        let rows = zone.entries().chunks_exact(zone.size);
        let row = |i: usize| &zone.entries()[i * zone.size..][..zone.size];
        self.zero = lines.trailing_zeros() as usize;
        self.narrows = !lines.is_power_of_two();
        self.below.clear();
        self.below.extend_from_slice(row(self.zero));
        for line in each(lines).skip(1) {
            self.below.iter_mut().zip(row(line)).for_each(|(all, &it)| *all = it.min(*all));
        }
        for &(clock, within) in tests.iter().filter(|test| test.1.first > 0) {
            let bound = T::narrow(-within.first);
            if bound < self.below[clock] {
                self.narrows = true;
                let paths = self.below.iter_mut().zip(row(clock));
                paths.for_each(|(all, &it)| *all = bound.plus(it).min(*all));
            }
        }
        if each(lines).any(|line| self.below[line] < T::ZERO) {
            return false;
        }

        self.above.clear();
        if lines.count_ones() > 2 {
            self.mask.clear();
            self.mask.resize(lines.ilog2() as usize / LANES + 1, [T::INFINITE; LANES]);
            each(lines).for_each(|line| self.mask.as_flattened_mut()[line] = T::LEAST);
            for row in 0..zone.size {
                let (blocks, _) = zone.cells[row * zone.size..].as_chunks::<LANES>();
                let mut least = [T::INFINITE; LANES];
                for (block, mask) in blocks.iter().zip(&self.mask) {
                    least =
                        std::array::from_fn(|lane| block[lane].max(mask[lane]).min(least[lane]));
                }
                self.above.push(least.into_iter().fold(T::INFINITE, T::min));
            }
        } else {
            let last = lines.ilog2() as usize;
            self.above.extend(rows.clone().map(|row| row[self.zero].min(row[last])));
        }
        for &(clock, within) in tests {
            let bound = T::narrow(within.last);
            if bound < self.above[clock] {
                if bound.plus(self.below[clock]) < T::ZERO {
                    return false;
                }
                self.narrows = true;
                let paths = self.above.iter_mut().zip(rows.clone());
                paths.for_each(|(all, row)| *all = bound.plus(row[clock]).min(*all));
            }
        }
        true
    }

    /// The row that stands for the instant itself.
    pub fn zero(&self) -> usize {
        self.zero
    }

    /// The values that a clock has then.
    #[inline]
    pub fn values(&self, clock: usize) -> Interval {
        let last = self.above[clock];
        Interval {
            first: -self.below[clock].widen(),
            last: if last == T::INFINITE { i64::MAX } else { last.widen() },
        }
    }
}

impl<T: Bound> Dbm<T> {
    /// Becomes the rows and columns `kept` of the part of `old` that has `meeting`.
    #[inline(always)]
    pub fn select_at(&mut self, old: &Dbm<T>, meeting: &Meeting<T>, kept: &[usize]) {
        self.select(old, kept);
        if meeting.narrows {
            self.pivot.clear();
            self.pivot.resize(kept.len().div_ceil(LANES), [T::INFINITE; LANES]);
            let pivot = self.pivot.as_flattened_mut().iter_mut().zip(kept);
            pivot.for_each(|(cell, &j)| *cell = meeting.below[j]);
            for (row, &i) in kept.iter().enumerate() {
                self.relax(row, meeting.above[i]);
            }
        }
        debug_assert!(self.is_tight());
    }

    /// Lets time pass on one timeline, as far as the upper ends of `invariants`, which hold, allow.
    #[inline(always)]
    pub fn elapse_on(&mut self, line: usize, invariants: impl Iterator<Item = (usize, Interval)>) {
        let cells = &mut self.cells[..self.size * self.size];
        cells.chunks_exact_mut(self.size).for_each(|row| row[line] = T::INFINITE);
        for (clock, within) in invariants.filter(|test| test.1.last != i64::MAX) {
            let bound = T::narrow(within.last);
            for row in cells.chunks_exact_mut(self.size) {
                row[line] = bound.plus(row[clock]).min(row[line]);
            }
        }
        cells[line * self.size + line] = T::ZERO;
        debug_assert!(self.is_tight());
    }

    /// Whether an entry is so far from 0 that a step from it might overflow.
    #[inline(always)]
    pub fn has_drifted(&self) -> bool {
        let [least, most] = [-1, 1].map(|sign| T::narrow(sign * (T::INFINITE.widen() / 8)));
        let is_far = |it: T| (it < least) | ((it > most) & (it != T::INFINITE));
        self.entries().iter().fold(false, |any, &it| any | is_far(it))
    }
}
