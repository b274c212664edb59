//! Which clock each row of a matrix stands for.

use super::dbm::Horizon;

/// Clock `clocks[i]` has row `i + zeros`.
pub(super) struct Rows {
    /// Ascending. A change must be followed by [`index`](Self::index).
    pub clocks: Vec<(u32, Horizon)>,
    zeros: usize,
    /// The inverse, which is stale for clocks that the zone leaves out.
    by_clock: Vec<u32>,
}

impl Rows {
    /// The matrix begins with so many clocks 0.
    pub fn new(zeros: usize) -> Rows {
        Rows { clocks: Vec::new(), zeros, by_clock: Vec::new() }
    }

    /// Of the matrix.
    #[inline]
    pub fn size(&self) -> usize {
        self.zeros + self.clocks.len()
    }

    #[inline]
    pub fn index(&mut self) {
        let needed = self.clocks.last().map_or(0, |last| last.0 as usize + 1);
        if self.by_clock.len() < needed {
            self.by_clock.resize(needed, 0);
        }
        for (index, &(clock, _)) in self.clocks.iter().enumerate() {
            self.by_clock[clock as usize] = index as u32;
        }
    }

    #[inline]
    pub fn row(&self, clock: usize) -> Option<usize> {
        let index = *self.by_clock.get(clock)? as usize;
        (self.clocks.get(index)?.0 as usize == clock).then_some(index + self.zeros)
    }

    /// A clock that is tested here is never idle here.
    #[inline]
    pub fn tested_row(&self, clock: usize) -> usize {
        debug_assert!(self.row(clock).is_some());
        self.by_clock[clock] as usize + self.zeros
    }
}
