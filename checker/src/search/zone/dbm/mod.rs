//! Zones as difference bound matrices.
//!
//! Entry `(i, j)` bounds `clock i - clock j`, where clock 0 is always 0. A matrix is *tight* if no
//! path through other clocks gives a smaller bound; its zone is then not empty.
//!
//! Every operation requires a tight matrix and leaves one, which debug builds assert. One that
//! returns false has found the zone empty, and leaves a matrix that must not be used again.
//! `tests.rs` holds each operation against its effect on single points.

mod local;
mod merge;
#[cfg(test)]
mod tests;
mod widen;

use std::cmp::Ordering;

pub(super) use local::Meeting;
pub(super) use merge::{Merger, hull, reach_of};
pub(crate) use widen::Horizon;

use super::bound::Bound;
use crate::model::Interval;

/// Rows are processed in blocks of this many entries, which the compiler turns into vectors.
const LANES: usize = 8;

/// A matrix to compute in. Its buffers are reused, so nothing is allocated once they have grown.
#[derive(Clone, Debug)]
pub(super) struct Dbm<T> {
    size: usize,
    /// The rows end to end, then `LANES` spare entries.
    cells: Vec<T>,
    /// A row padded with `INFINITE` to whole blocks. The padding makes a block that runs over into
    /// the next row leave it as it is.
    pivot: Vec<[T; LANES]>,
    /// Rows that widening has loosened, or that a projection keeps.
    loose: Vec<usize>,
    /// The first column of each block that a selection copies: the new one, and the old one.
    blocks: Vec<(usize, usize)>,
}

/// Where a clock of a new zone gets its value from.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    /// This clock of the old zone.
    Keep(usize),
    Reset(Interval),
}

impl Origin {
    pub const ZERO: Origin = Origin::Reset(Interval { first: 0, last: 0 });
}

/// Whether the zone `outer` contains `inner`. Both are tight and have the same clocks.
#[inline(always)]
pub(super) fn covers<T: Bound>(outer: &[T], inner: &[T]) -> bool {
    let fits = |outer: &[T], inner: &[T]| {
        !outer.iter().zip(inner).fold(false, |any, (o, i)| any | (o < i))
    };
    // The last block overlaps the one before, so that no entries are left to compare one by one.
    match (outer.last_chunk::<LANES>(), inner.last_chunk::<LANES>()) {
        (Some(last_outer), Some(last_inner)) => {
            let mut blocks = outer.as_chunks::<LANES>().0.iter().zip(inner.as_chunks::<LANES>().0);
            blocks.all(|(outer, inner)| fits(outer, inner)) && fits(last_outer, last_inner)
        }
        _ => fits(outer, inner),
    }
}

/// Orders two such zones by inclusion.
#[inline]
pub(super) fn compare<T: Bound>(left: &[T], right: &[T]) -> Option<Ordering> {
    let (mut less, mut more) = (false, false);
    let mut differ_both_ways = |left: &[T], right: &[T]| {
        less |= left.iter().zip(right).fold(false, |any, (l, r)| any | (l < r));
        more |= left.iter().zip(right).fold(false, |any, (l, r)| any | (l > r));
        less && more
    };
    let incomparable = match (left.last_chunk::<LANES>(), right.last_chunk::<LANES>()) {
        (Some(last_left), Some(last_right)) => {
            let mut blocks = left.as_chunks::<LANES>().0.iter().zip(right.as_chunks::<LANES>().0);
            blocks.any(|(l, r)| differ_both_ways(l, r)) || differ_both_ways(last_left, last_right)
        }
        _ => differ_both_ways(left, right),
    };
    (!incomparable).then(|| more.cmp(&less))
}

impl<T: Bound> Dbm<T> {
    /// The zone of no clocks.
    pub fn new() -> Dbm<T> {
        let (pivot, loose, blocks) = Default::default();
        Dbm { size: 1, cells: vec![T::ZERO; 1 + LANES], pivot, loose, blocks }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn entries(&self) -> &[T] {
        &self.cells[..self.size * self.size]
    }

    /// `entries` has `size` rows.
    pub fn load(&mut self, size: usize, entries: &[T]) {
        self.resize(size);
        self.cells[..size * size].copy_from_slice(entries);
    }

    /// The values that a clock takes.
    #[inline]
    pub fn values(&self, clock: usize) -> Interval {
        let last = self.at(clock, 0);
        Interval {
            first: -self.at(0, clock).widen(),
            last: if last == T::INFINITE { i64::MAX } else { last.widen() },
        }
    }

    /// Becomes `old` with its clocks dropped, kept, reset or added: clock `i + 1` is `origins[i]`.
    pub fn project(&mut self, old: &Dbm<T>, origins: &[Origin]) {
        // A reset clock starts as a copy of clock 0 and is shifted below.
        let mut kept = std::mem::take(&mut self.loose);
        kept.clear();
        kept.push(0);
        kept.extend(origins.iter().map(|origin| if let Origin::Keep(i) = *origin { i } else { 0 }));
        self.select(old, &kept);
        self.loose = kept;
        for (i, origin) in (1..).zip(origins) {
            if let Origin::Reset(within) = *origin {
                self.shift(i, within);
            }
        }
        debug_assert!(self.is_tight());
    }

    /// Adds any value of `by` to a clock.
    #[inline]
    pub fn shift(&mut self, i: usize, by: Interval) {
        let (size, up, down) = (self.size, T::narrow(by.last), T::narrow(-by.first));
        for j in (0..if by.last == 0 { 0 } else { size }).filter(|&j| j != i) {
            let above = &mut self.cells[i * size + j];
            *above = if up == T::INFINITE { up } else { up.plus(*above) };
            self.cells[j * size + i] = down.plus(self.cells[j * size + i]);
        }
    }

    /// Becomes the rows and columns `kept` of `old`, in that order. The first is the new clock 0.
    #[inline(always)]
    pub fn select(&mut self, old: &Dbm<T>, kept: &[usize]) {
        self.resize(kept.len());
        // Most columns keep their neighbours, so they move in blocks. Where one runs over, the
        // next overwrites it.
        self.blocks.clear();
        for (to, &from) in kept.iter().enumerate() {
            let holds = |&(a, b): &(usize, usize)| to - a < LANES && from == b + (to - a);
            if !self.blocks.last().is_some_and(holds) {
                self.blocks.push((to, from));
            }
        }
        for (row, &i) in kept.iter().enumerate() {
            let new_row = &mut self.cells[row * kept.len()..];
            let old_row = &old.cells[i * old.size..];
            for &(to, from) in &self.blocks {
                new_row[to..to + LANES].copy_from_slice(&old_row[from..from + LANES]);
            }
        }
    }

    /// Adds clocks of which nothing is known, not even their sign, until it has `size` rows.
    pub fn grow(&mut self, size: usize) {
        let old = self.size;
        self.resize(size);
        for i in (0..size).rev().filter(|_| size > old) {
            let kept = if i < old { old } else { 0 };
            self.cells.copy_within(i * kept..(i + 1) * kept, i * size);
            self.cells[i * size + kept..(i + 1) * size].fill(T::INFINITE);
            self.cells[i * size + i] = T::ZERO;
        }
    }

    /// Intersects it with the tight matrix `other`, whose row `i` is row `places[i]` here, or is
    /// left out. Places past the last row are added. False if nothing is left.
    pub fn glue(&mut self, other: &[T], places: &[Option<usize>]) -> bool {
        let old = self.size;
        self.grow(places.iter().flatten().fold(old, |size, place| size.max(place + 1)));
        for (row, i) in other.chunks_exact(places.len()).zip(places) {
            let Some(i) = i else { continue };
            for (&bound, j) in row.iter().zip(places) {
                if let Some(j) = j {
                    let cell = &mut self.cells[i * self.size + j];
                    *cell = bound.min(*cell);
                }
            }
        }
        // Both halves are tight, so a shortest path turns only at the clocks that they share.
        places.iter().flatten().filter(|&&k| k < old).all(|&k| self.pivot_on(k))
    }

    /// Keeps the values with `clock i - clock j` within `bound`; false if there are none.
    pub fn constrain(&mut self, i: usize, j: usize, bound: T) -> bool {
        if bound >= self.at(i, j) {
            return true;
        } else if bound.plus(self.at(j, i)) < T::ZERO {
            return false;
        }
        self.load_pivot(j);
        (0..self.size).for_each(|row| self.relax(row, bound.plus(self.at(row, i))));
        debug_assert!(self.is_tight());
        true
    }

    /// Drops all bounds on `clock i` minus another. For clock 0, that lets time run backwards.
    pub fn free_row(&mut self, i: usize) {
        self.cells[i * self.size..][..self.size].fill(T::INFINITE);
        self.cells[i * self.size + i] = T::ZERO;
    }

    /// One round of Floyd and Warshall; false if it closes a negative cycle.
    fn pivot_on(&mut self, k: usize) -> bool {
        self.load_pivot(k);
        (0..self.size).all(|i| {
            self.relax(i, self.at(i, k));
            self.at(i, i) == T::ZERO
        })
    }

    /// Lets any amount of time pass.
    pub fn elapse(&mut self) {
        (1..self.size).for_each(|i| self.cells[i * self.size] = T::INFINITE);
    }

    /// Keeps the values that pass the lower ends of all `tests`; false if none do. A shortest path
    /// uses at most one of the new bounds, so all of them together cost one pass over the matrix.
    pub fn bound_below(&mut self, tests: &[(usize, Interval)]) -> bool {
        let mut changed = false;
        for &(clock, within) in tests {
            let bound = T::narrow(-within.first);
            if bound < self.at(0, clock) {
                if bound.plus(self.at(clock, 0)) < T::ZERO {
                    return false;
                }
                self.load_pivot(clock);
                self.relax(0, bound);
                changed = true;
            }
        }
        if changed {
            self.close_through_zero();
        }
        debug_assert!(self.is_tight());
        true
    }

    /// As `bound_below`, for the upper ends.
    pub fn bound_above(&mut self, tests: &[(usize, Interval)]) -> bool {
        let mut changed = false;
        for &(clock, within) in tests {
            let bound = T::narrow(within.last);
            if bound < self.at(clock, 0) {
                if bound.plus(self.at(0, clock)) < T::ZERO {
                    return false;
                }
                for row in self.cells.chunks_exact_mut(self.size).take(self.size).skip(1) {
                    row[0] = row[0].min(bound.plus(row[clock]));
                }
                changed = true;
            }
        }
        if changed {
            self.close_through_zero();
        }
        debug_assert!(self.is_tight());
        true
    }

    /// Tightens all rows by the paths through clock 0, whose row and column are tight.
    #[inline]
    fn close_through_zero(&mut self) {
        self.load_pivot(0);
        (1..self.size).for_each(|i| self.relax(i, self.at(i, 0)));
    }

    /// Lowers row `i` to the paths that reach the pivot's clock within `first` and go on from it.
    #[inline(always)]
    fn relax(&mut self, i: usize, first: T) {
        if first == T::INFINITE {
            return;
        }
        let (row, _) = self.cells[i * self.size..].as_chunks_mut::<LANES>();
        for (block, pivot) in row.iter_mut().zip(&self.pivot) {
            *block = std::array::from_fn(|lane| block[lane].min(first.plus(pivot[lane])));
        }
    }

    #[inline]
    fn load_pivot(&mut self, i: usize) {
        self.pivot.resize(self.size.div_ceil(LANES), [T::INFINITE; LANES]);
        if let Some(last) = self.pivot.last_mut() {
            *last = [T::INFINITE; LANES];
        }
        self.pivot.as_flattened_mut()[..self.size]
            .copy_from_slice(&self.cells[i * self.size..][..self.size]);
    }

    #[inline]
    pub fn at(&self, i: usize, j: usize) -> T {
        self.cells[i * self.size + j]
    }

    fn resize(&mut self, size: usize) {
        self.size = size;
        if self.cells.len() < size * size + LANES {
            self.cells.resize(size * size + LANES, T::ZERO);
        }
    }

    /// Checks small matrices only, to keep debug builds usable.
    fn is_tight(&self) -> bool {
        let all = || 0..if self.size <= 5 { self.size } else { 0 };
        let holds = |i, k, j| {
            self.at(i, k) == T::INFINITE || self.at(i, j) <= self.at(i, k).plus(self.at(k, j))
        };
        all().all(|i| self.at(i, i) == T::ZERO && all().all(|k| all().all(|j| holds(i, k, j))))
    }
}
