//! Zones as difference bound matrices.
//!
//! Entry `(i, j)` bounds `clock i - clock j`, where clock 0 is always 0. A matrix is *tight* if no
//! path through other clocks gives a smaller bound. Every operation takes a tight, non-empty
//! matrix and leaves one, or reports that the zone has become empty.

use std::cmp::Ordering;

use super::bound::Bound;
use crate::Stop;
use crate::base::meter::Meter;
use crate::model::Interval;

/// Rows are processed in blocks of this many entries, which the compiler turns into vectors.
const LANES: usize = 8;

/// A matrix to compute in. Its buffers are reused, so nothing is allocated once they have grown.
pub(super) struct Dbm<T> {
    size: usize,
    /// The rows end to end, then `LANES` spare entries.
    cells: Vec<T>,
    /// A row padded with `INFINITE` to whole blocks. The padding makes a block that runs over into
    /// the next row leave it as it is.
    pivot: Vec<[T; LANES]>,
    /// Rows that extrapolation has loosened.
    loose: Vec<usize>,
}

/// Where a clock of a new zone gets its value from.
#[derive(Clone, Copy)]
pub(super) enum Source {
    /// This clock of the old zone.
    Keep(usize),
    Reset(Interval),
}

/// How much of a clock's value can still matter, in half-units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Horizon {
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

    pub fn max(self, other: Horizon) -> Horizon {
        Horizon { lower: self.lower.max(other.lower), upper: self.upper.max(other.upper) }
    }
}

/// Whether the zone `outer` contains `inner`. Both are tight and have the same clocks.
#[inline]
pub(super) fn covers<T: Bound>(outer: &[T], inner: &[T]) -> bool {
    compare(outer, inner).is_some_and(Ordering::is_ge)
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
    // The last block overlaps the one before, so that no entries are left to compare one by one.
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
        Dbm { size: 1, cells: vec![T::ZERO; 1 + LANES], pivot: Vec::new(), loose: Vec::new() }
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

    /// Becomes `old` with its clocks dropped, kept, reset or added: clock `i + 1` is `sources[i]`.
    pub fn project(&mut self, old: &Dbm<T>, sources: &[Source]) {
        let size = sources.len() + 1;
        self.resize(size);
        // A reset clock starts as a copy of clock 0 and is shifted below.
        self.loose.clear();
        self.loose.push(0);
        self.loose
            .extend(sources.iter().map(|source| if let Source::Keep(i) = *source { i } else { 0 }));
        for (row, &from) in self.cells.chunks_exact_mut(size).zip(&self.loose) {
            let old_row = &old.cells[from * old.size..][..old.size];
            row.iter_mut().zip(&self.loose).for_each(|(cell, &from)| *cell = old_row[from]);
        }
        for (i, source) in (1..).zip(sources) {
            match *source {
                Source::Reset(within) if within.last != 0 => {
                    let (up, down) = (T::narrow(within.last), T::narrow(-within.first));
                    for j in (0..size).filter(|&j| j != i) {
                        let above = &mut self.cells[i * size + j];
                        *above = if up == T::INFINITE { up } else { up.plus(*above) };
                        self.cells[j * size + i] = down.plus(self.cells[j * size + i]);
                    }
                }
                _ => {}
            }
        }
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
            self.load_pivot(0);
            (1..self.size).for_each(|i| self.relax(i, self.at(i, 0)));
        }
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
            self.load_pivot(0);
            (1..self.size).for_each(|i| self.relax(i, self.at(i, 0)));
        }
        true
    }

    /// Forgets what no test ahead can tell, so that only finitely many zones arise. This is Extra⁺LU
    /// of Behrmann, Bouyer, Larsen and Pelánek, with the strictness of the bounds taken into
    /// account. Every value that it adds is simulated by one that was there.
    pub fn extrapolate(
        &mut self,
        clocks: &[(u32, Horizon)],
        meter: &mut Meter,
    ) -> Result<(), Stop> {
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
            self.load_pivot(0);
            (1..size).for_each(|i| self.relax(i, self.at(i, 0)));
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

    /// Lowers row `i` to the paths that reach the pivot's clock within `first` and go on from it.
    #[inline]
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
    fn at(&self, i: usize, j: usize) -> T {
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
