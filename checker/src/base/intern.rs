//! Numbers distinct slices, which it keeps end to end in one allocation.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::id::Id;
use super::meter::{Account, Meter};

pub(crate) struct Interner<I, T> {
    items: Vec<T>,
    /// Slice `i` is `items[ends[i]..ends[i + 1]]`.
    ends: Vec<usize>,
    /// Each number with the hash of its slice, so that growing reads no slice again.
    table: HashTable<(I, u32)>,
    account: Account,
}

impl<I: Id, T: Copy + Eq + Hash> Interner<I, T> {
    pub fn new(meter: &Meter) -> Interner<I, T> {
        Interner {
            items: Vec::new(),
            ends: vec![0],
            table: HashTable::new(),
            account: meter.account(),
        }
    }

    /// Numbers count from 0, in the order of first appearance.
    #[inline]
    pub fn intern(&mut self, slice: &[T]) -> I {
        let hash = FxBuildHasher.hash_one(slice) as u32;
        if let Some(id) = self.find_hashed(slice, hash) {
            return id;
        }
        self.items.extend_from_slice(slice);
        self.account.charge(size_of_val(slice));
        self.account.charge_entry::<(I, u32)>();
        let id = I::new(self.account.push(&mut self.ends, self.items.len()) as usize - 1);
        self.table.insert_unique(spread(hash), (id, hash), |&(_, hash)| spread(hash));
        id
    }

    #[inline]
    pub fn find(&self, slice: &[T]) -> Option<I> {
        self.find_hashed(slice, FxBuildHasher.hash_one(slice) as u32)
    }

    #[inline]
    fn find_hashed(&self, slice: &[T], hash: u32) -> Option<I> {
        let is_it = |&(id, other): &(I, u32)| other == hash && self.get(id) == slice;
        self.table.find(spread(hash), is_it).map(|found| found.0)
    }

    pub fn count(&self) -> usize {
        self.ends.len() - 1
    }

    /// Frees the slices that are not `wanted`, in place. Returns the new number of each other one.
    pub fn retain(&mut self, wanted: &[bool]) -> Vec<Option<I>> {
        let (mut numbers, mut count, mut start) = (Vec::with_capacity(wanted.len()), 0, 0);
        for (index, &is_wanted) in wanted.iter().enumerate() {
            let old = std::mem::replace(&mut start, self.ends[index + 1])..start;
            numbers.push(is_wanted.then(|| I::new(count)));
            if is_wanted {
                self.items.copy_within(old.clone(), self.ends[count]);
                self.ends[count + 1] = self.ends[count] + old.len();
                count += 1;
            } else {
                self.account.refund(old.len() * size_of::<T>() + size_of::<usize>());
                self.account.refund(Account::entry::<(I, u32)>());
            }
        }
        self.ends.truncate(count + 1);
        self.items.truncate(self.ends[count]);
        self.table.retain(|(id, _)| numbers[id.index()].map(|new| *id = new).is_some());
        numbers
    }

    #[inline]
    pub fn get(&self, id: I) -> &[T] {
        &self.items[self.ends[id.index()]..self.ends[id.index() + 1]]
    }
}

/// The table looks at both the lowest and the highest bits of a hash.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}
