//! Which edges may write each clock or each integer.

use std::ops::Range;

use crate::base::groups::Groups;

/// Each write carries a note of type `T`.
pub(super) struct Writers<T> {
    fixed: Groups<(u32, T)>,
    /// Writes to an element of an array, which would be too many to list by element.
    indexed: Vec<(Range<usize>, u32, T)>,
}

impl<T: Copy> Writers<T> {
    /// `writes` holds the variables that may be written, the edge and the note.
    pub fn new(variables: usize, mut writes: Vec<(Range<usize>, u32, T)>) -> Writers<T> {
        let fixed = writes.iter().filter(|write| write.0.len() == 1);
        let fixed = Groups::new(
            variables,
            fixed.map(|(written, edge, note)| (written.start, (*edge, *note))),
        );
        writes.retain(|write| write.0.len() > 1);
        Writers { fixed, indexed: writes }
    }

    /// The work of listing the writes of `variable`.
    pub fn cost(&self, variable: usize) -> usize {
        self.fixed.of(variable).len() + self.indexed.len()
    }

    /// The writes of `variable` by kept edges.
    pub fn of<'a>(
        &'a self,
        variable: usize,
        kept: &'a [bool],
    ) -> impl Iterator<Item = (u32, T)> + Clone {
        let indexed = self.indexed.iter().filter(move |write| write.0.contains(&variable));
        let all = self
            .fixed
            .of(variable)
            .iter()
            .copied()
            .chain(indexed.map(|&(_, edge, note)| (edge, note)));
        all.filter(|&(edge, _)| kept[edge as usize])
    }
}
