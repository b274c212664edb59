//! Numbers that name the entries of one kind of table, so that they cannot be mixed up.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use super::meter::{Account, Meter};

/// Names an entry of a table. It has 32 bits, and so has an `Option` of it.
pub(crate) trait Id: Copy + Eq {
    /// The memory budget keeps every index below 2^31.
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

/// Declares a type of [`Id`]. Later entries compare as greater.
macro_rules! id {
    ($(#[$doc:meta])* $visibility:vis struct $name:ident;) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        $visibility struct $name(std::num::NonZeroU32);

        impl $name {
            #[allow(dead_code, reason = "only some tables give their first entry a meaning")]
            pub(crate) const FIRST: $name = $name(std::num::NonZeroU32::MIN);
        }

        impl $crate::base::id::Id for $name {
            #[inline]
            fn new(index: usize) -> $name {
                $name(std::num::NonZeroU32::MIN.saturating_add(index as u32))
            }

            #[inline]
            fn index(self) -> usize {
                self.0.get() as usize - 1
            }
        }
    };
}
pub(crate) use id;

/// A list that only grows, is indexed by `I`, and counts towards the memory budget.
pub(crate) struct Table<I, T> {
    entries: Vec<T>,
    account: Account,
    id: PhantomData<I>,
}

impl<I: Id, T> Table<I, T> {
    pub fn new(meter: &Meter) -> Table<I, T> {
        Table { entries: Vec::new(), account: meter.account(), id: PhantomData }
    }

    #[inline]
    pub fn push(&mut self, entry: T) -> I {
        I::new(self.account.push(&mut self.entries, entry) as usize)
    }

    /// The id that the next entry will get.
    #[inline]
    pub fn next_id(&self) -> I {
        I::new(self.entries.len())
    }

    #[inline]
    pub fn get(&self, id: I) -> Option<&T> {
        self.entries.get(id.index())
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.entries.iter_mut()
    }

    /// The entry of an id that another table gave out, made on first use.
    #[inline]
    pub fn or_default(&mut self, id: I) -> &mut T
    where
        T: Default,
    {
        while self.entries.len() <= id.index() {
            self.push(T::default());
        }
        &mut self[id]
    }
}

impl<I: Id, T> Index<I> for Table<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.entries[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for Table<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.entries[id.index()]
    }
}
