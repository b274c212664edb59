//! All that the tests ahead can tell of a zone, as a small matrix.
//!
//! Every value of one zone is simulated by a value of another exactly if no entry of its signature
//! is greater than the other's. That is the test for a≼LU of Herbreteau, Srivathsan and Walukiewicz,
//! with the part that depends on one zone done once. It needs no closure, and there are finitely
//! many signatures.

use smallvec::SmallVec;

use crate::search::zone::bound::Bound;
use crate::search::zone::dbm::{Dbm, Horizon, Meeting};
use crate::search::zone::relation::Var;
use crate::search::zone::rows::Rows;
use crate::search::zone::shape::Shape;

/// The first row and the first column are those of clock 0.
pub(super) struct Signature<T> {
    /// The clocks with a lower bound ahead have the other rows, ascending.
    pub rows: Vec<u32>,
    /// Those with an upper bound ahead have the other columns.
    pub columns: Vec<u32>,
    pub entries: Vec<T>,
    tops: Vec<Top<T>>,
}

/// What a column needs.
#[derive(Clone, Copy)]
struct Top<T> {
    /// In the zone.
    column: usize,
    /// The bound on 0 less its clock.
    below: T,
    /// All its entries are this if its clock is past its upper bounds, and none is less.
    floor: T,
    /// No entry is greater.
    ceiling: T,
}

impl<T: Bound> Signature<T> {
    pub fn new() -> Signature<T> {
        Signature { rows: Vec::new(), columns: Vec::new(), entries: Vec::new(), tops: Vec::new() }
    }

    /// Becomes that of the part of `zone` in which all timelines are at `now`.
    #[inline(always)]
    pub fn take(&mut self, zone: &Dbm<T>, rows: &Rows, now: &Meeting<T>) {
        let clocks = || (rows.size() - rows.clocks.len()..).zip(&rows.clocks);
        self.columns.clear();
        self.tops.clear();
        self.tops.push(Top { column: 0, below: T::ZERO, floor: T::ZERO, ceiling: T::INFINITE });
        for (column, &(clock, horizon)) in clocks().filter(|it| it.1.1.upper >= 0) {
            let floor = T::narrow(-horizon.upper - 1);
            let below = now.below[column].max(floor);
            let ceiling = if below == floor { floor } else { T::INFINITE };
            self.columns.push(clock);
            self.tops.push(Top { column, below, floor, ceiling });
        }
        self.rows.clear();
        self.entries.clear();
        self.entries.extend(self.tops.iter().map(|top| top.below));
        for (row, &(clock, horizon)) in clocks().filter(|it| it.1.1.lower > 0) {
            let cells = &zone.entries()[row * zone.size()..][..zone.size()];
            let (above, lower) = (now.above[row], T::narrow(horizon.lower));
            self.rows.push(clock);
            self.entries.extend(self.tops.iter().map(|top| {
                let bound = cells[top.column].min(top.below.plus(above));
                bound.min(top.below.plus_least(lower)).min(top.ceiling).max(top.floor)
            }));
        }
    }

    /// Whether it stays as it is when these clocks change places.
    pub fn is_kept_by(&self, these: &[usize], those: &[usize]) -> bool {
        let pairs = |clocks: &[u32]| {
            let place =
                |&clock: &usize| clocks.binary_search(&(clock as u32)).ok().map(|at| at + 1);
            let places = these.iter().zip(those).map(|(a, b)| (place(a), place(b)));
            let places = places.filter(|&pair| pair != (None, None)).map(|(a, b)| a.zip(b));
            places.collect::<Option<SmallVec<[(usize, usize); 4]>>>()
        };
        let Some((rows, columns)) = pairs(&self.rows).zip(pairs(&self.columns)) else {
            return false;
        };
        let moved = |at: usize, pairs: &[(usize, usize)]| {
            let pair = pairs.iter().find(|pair| pair.0 == at || pair.1 == at);
            pair.map_or(at, |pair| pair.0 + pair.1 - at)
        };
        let width = self.columns.len() + 1;
        let is_kept = |row: usize, column: usize| {
            self.entries[row * width + column]
                == self.entries[moved(row, &rows) * width + moved(column, &columns)]
        };
        rows.iter().all(|pair| (0..width).all(|column| is_kept(pair.0, column)))
            && columns.iter().all(|pair| (0..=self.rows.len()).all(|row| is_kept(row, pair.0)))
    }
}

/// Holds all values that some value of a zone simulates, and hardly any more. `clocks` has the
/// horizon of each of its rows after the first.
pub(in crate::search::zone) fn simulated<T: Bound>(
    (clocks, zone): (&[(u32, Horizon)], &[T]),
) -> Shape {
    let at =
        |i: usize, j: usize| Some(zone[i * (clocks.len() + 1) + j]).filter(|&it| it != T::INFINITE);
    let clocks = || (1..).zip(clocks).map(|(row, it)| (row, Var::clock(it.0 as usize), it.1));
    let (mut single, mut pairs) = (Vec::new(), Vec::new());
    for (j, x, Horizon { lower, upper }) in clocks() {
        let least = at(0, j).filter(|_| upper >= 0).map_or(0, |it| it.widen().max(-upper - 1));
        single.push(Shape::bound(Var::NOW, x, least));
        let most = at(j, 0).map(T::widen).filter(|&most| most < lower);
        single.extend(most.map(|most| Shape::bound(x, Var::NOW, most)));
        for (i, y, horizon) in clocks().filter(|it| it.0 != j) {
            let Some(bound) = at(i, j).map(T::widen) else { continue };
            // From here on, `x` is past its bounds, or leaves `y` room to pass its own.
            let late = (-upper - 1).max(bound - horizon.lower + 1);
            if late < least {
                pairs
                    .push(Shape::any([Shape::bound(y, x, bound), Shape::bound(Var::NOW, x, late)]));
            }
        }
    }
    Shape::all(single.into_iter().chain(pairs))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clocks_with_equal_sums_need_not_be_exchangeable() {
        let signature = |entries: [i16; 9]| Signature {
            rows: vec![0, 1],
            columns: vec![2, 3],
            entries: entries.into(),
            tops: Vec::new(),
        };
        let crossed = signature([0, 0, 0, 4, 1, 2, 4, 2, 1]);
        assert!(!crossed.is_kept_by(&[0], &[1]) && !crossed.is_kept_by(&[0], &[2]));
        assert!(crossed.is_kept_by(&[0, 2], &[1, 3]));
        assert!(signature([0, 0, 0, 4, 1, 2, 4, 1, 2]).is_kept_by(&[0], &[1]));
    }
}
