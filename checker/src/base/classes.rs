//! Union and find.

use std::cell::Cell;

/// Classes of numbers that can be joined. The least member of each is its root.
pub(crate) struct Classes {
    parents: Vec<Cell<usize>>,
}

impl Classes {
    pub fn new(count: usize) -> Classes {
        Classes { parents: (0..count).map(Into::into).collect() }
    }

    pub fn root(&self, mut member: usize) -> usize {
        while self.parents[member].get() != member {
            let above = self.parents[self.parents[member].get()].get();
            self.parents[member].set(above);
            member = above;
        }
        member
    }

    /// All members of the classes of these, ascending.
    pub fn all_like(&self, some: &[u32]) -> Vec<u32> {
        let mut is_wanted = vec![false; self.parents.len()];
        some.iter().for_each(|&member| is_wanted[self.root(member as usize)] = true);
        (0..self.parents.len() as u32).filter(|&it| is_wanted[self.root(it as usize)]).collect()
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a.max(b)].set(a.min(b));
    }
}
