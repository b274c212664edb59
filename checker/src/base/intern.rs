//! Numbers distinct slices, which it keeps end to end in one allocation.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::base::meter::{Account, Meter};

/// Stands for "no index" in the 32-bit tables of the engines.
pub(crate) const NONE: u32 = u32::MAX;

pub(crate) struct Interner<T> {
    items: Vec<T>,
    /// Slice `i` is `items[ends[i]..ends[i + 1]]`.
    ends: Vec<usize>,
    /// Each number with the hash of its slice, so that growing reads no slice again.
    table: HashTable<(u32, u32)>,
    account: Account,
}

impl<T: Copy + Eq + Hash> Interner<T> {
    pub fn new(meter: &Meter) -> Interner<T> {
        Interner {
            items: Vec::new(),
            ends: vec![0],
            table: HashTable::new(),
            account: meter.account(),
        }
    }

    /// Numbers count from 0, in the order of first appearance.
    #[inline]
    pub fn intern(&mut self, slice: &[T]) -> u32 {
        let hash = FxBuildHasher.hash_one(slice) as u32;
        let is_it = |&(id, other): &(u32, u32)| other == hash && self.get(id) == slice;
        if let Some(&(id, _)) = self.table.find(spread(hash), is_it) {
            return id;
        }
        self.items.extend_from_slice(slice);
        self.account.charge(size_of_val(slice));
        self.account.charge_entry::<(u32, u32)>();
        let id = self.account.push(&mut self.ends, self.items.len()) - 1;
        self.table.insert_unique(spread(hash), (id, hash), |&(_, hash)| spread(hash));
        id
    }

    #[inline]
    pub fn get(&self, id: u32) -> &[T] {
        &self.items[self.ends[id as usize]..self.ends[id as usize + 1]]
    }
}

/// The table looks at both the lowest and the highest bits of a hash.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}
