//! Regions and their operations, as in Abdulla, Atig and Stenman, *Zenoness for Timed Pushdown
//! Automata*, with the corrections listed in `docs/engines.md`.
//!
//! A region is a word of sets of items, ordered by their fractional parts; the first set holds the
//! integers and alone may be empty. It is stored as each item's `Val` and `Index`, where sets count
//! from 0. Which stack symbol is on top is kept by the caller, so one item stands for any.

use smallvec::SmallVec;

use crate::model::Interval;

/// An item: a plain one, or the shadow that records its value in the region below.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Item(usize);

impl Item {
    /// `⊢`, which is 0 except while a pop is simulated.
    pub const REFERENCE: Item = Item(0);
    /// The topmost stack symbol. A symbol that is never popped has no item.
    pub const SYMBOL: Item = Item(2);
    /// The control clock, which has an item only in the suffix.
    pub const CONTROL: Item = Item(4);

    pub const fn clock(clock: usize) -> Item {
        Item(6 + 2 * clock)
    }

    pub const fn shadow(self) -> Item {
        Item(self.0 | 1)
    }

    fn is_shadow(self) -> bool {
        self.0 & 1 == 1
    }
}

/// The value of an item above its greatest constant.
pub(super) const INFINITY: u64 = u64::MAX;

/// The greatest constant of each plain item, and of its shadow.
pub(super) struct Ceilings(Vec<u64>);

impl Ceilings {
    /// The reference clock measures whole calls, so it counts as far as anything does.
    pub fn new(ages: u64, clocks: &[u64]) -> Ceilings {
        let reference = clocks.iter().copied().fold(ages.max(1), u64::max);
        Ceilings([reference, ages, 1].into_iter().chain(clocks.iter().copied()).collect())
    }

    fn of(&self, item: Item) -> u64 {
        self.0[item.0 / 2]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Entry {
    value: u64,
    index: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Region {
    entries: SmallVec<[Option<Entry>; 14]>,
    /// The length of the word: at least 1.
    sets: u32,
}

impl Region {
    /// All clocks and `⊢` at 0.
    pub fn initial(clocks: usize) -> Region {
        let mut region = Region::empty(Item::clock(clocks).0);
        for item in (0..clocks).map(Item::clock).chain([Item::REFERENCE]) {
            region.put(item, 0, 0);
        }
        region
    }

    /// `R ⊨ (z ∈ I)`.
    pub fn satisfies(&self, item: Item, within: Interval) -> bool {
        self.entries[item.0].is_some_and(|entry| match entry.value {
            INFINITY => within.high().is_none(),
            value => (within.first..=within.last)
                .contains(&(2 * value as i64 + i64::from(entry.index > 0))),
        })
    }

    /// `R ⊖ z`.
    pub fn without(&self, item: Item) -> Region {
        self.keeping(|other| other != item)
    }

    /// `R[z ← I]`: the regions of `(R ⊖ z) ⊕ z` that satisfy `z ∈ I`.
    pub fn assign(
        &self,
        item: Item,
        within: Interval,
        ceilings: &Ceilings,
    ) -> impl Iterator<Item = Region> + use<> {
        let (rest, ceiling) = (self.without(item), ceilings.of(item));
        let last = within.high().map_or(ceiling + 1, |high| high.value as u64);
        let values = (within.low().value as u64..=last)
            .map(move |value| if value > ceiling { INFINITY } else { value });
        // Even places are the sets, odd ones the gaps after them.
        let places =
            if within.first == within.last && within.first % 2 == 0 { 1 } else { 2 * rest.sets };
        let choices = values.flat_map(move |value| (0..places).map(move |place| (value, place)));
        choices
            .map(move |(value, place)| rest.with(item, value, place))
            .filter(move |r| r.satisfies(item, within))
    }

    /// `Make(R, a ∈ I)`: the shadows record the plain items, and a new symbol takes the old one's
    /// place.
    pub fn make(&self, age: Interval, ceilings: &Ceilings) -> impl Iterator<Item = Region> + use<> {
        let mut region = self.keeping(|item| !item.is_shadow());
        for plain in (0..region.entries.len()).step_by(2) {
            region.entries[plain + 1] = region.entries[plain];
        }
        region.assign(Item::SYMBOL, age, ceilings)
    }

    /// `R⁺`, in place: the least passage of time that changes the word.
    pub fn rotate(&mut self, ceilings: &Ceilings) {
        if self.entries.iter().flatten().any(|entry| entry.index == 0) {
            self.entries.iter_mut().flatten().for_each(|entry| entry.index += 1);
            self.sets += 1;
        } else if self.sets > 1 {
            self.sets -= 1;
            for (item, entry) in self.entries.iter_mut().enumerate() {
                if let Some(Entry { value, index }) =
                    entry.as_mut().filter(|entry| entry.index == self.sets)
                {
                    *value = if *value < ceilings.of(Item(item)) { *value + 1 } else { INFINITY };
                    *index = 0;
                }
            }
        }
    }

    /// A timed transition: `⊢` is taken out, the rest rotates, and `⊢` goes back in at 0.
    pub fn after_delay(&self, ceilings: &Ceilings) -> Region {
        let mut region = self.without(Item::REFERENCE);
        region.rotate(ceilings);
        region.put(Item::REFERENCE, 0, 0);
        region
    }

    /// Whether all items are past their constants, so that rotations only go round from now on.
    pub fn is_saturated(&self) -> bool {
        self.entries.iter().flatten().all(|entry| entry.value == INFINITY)
    }

    /// `Val(R, z)`.
    pub fn value(&self, item: Item) -> Option<u64> {
        self.entries[item.0].map(|entry| entry.value)
    }

    /// `P ⪯ Q`, where `self` is the lower region P: its plain items are Q's shadows, in value and
    /// in order. Returns the injection, as pairs of a set of P and a set of Q, ascending.
    pub fn supports(&self, upper: &Region) -> Option<Injection> {
        let mut pairs = Injection::from_slice(&[(0, 0)]);
        for plain in (0..self.entries.len()).step_by(2) {
            match (self.entries[plain], upper.entries[plain + 1]) {
                (Some(p), Some(q)) if p.value == q.value => pairs.push((p.index, q.index)),
                (None, None) => {}
                _ => return None,
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        pairs.windows(2).all(|two| two[0].0 < two[1].0 && two[0].1 < two[1].1).then_some(pairs)
    }

    /// `P ⊙ Q`, where `self` is P and supports Q by `injection`: P's shadows and symbol with Q's
    /// clocks and `⊢`, shuffled in every way between the sets that the injection pairs.
    pub fn product<E>(
        &self,
        upper: &Region,
        injection: &Injection,
        mut visit: impl FnMut(Region) -> Result<(), E>,
    ) -> Result<(), E> {
        let from_lower = |item: Item| item.is_shadow() || item == Item::SYMBOL;
        // The sets of each side that matter: those paired, and those with an item that is kept.
        let sets_of = |region: &Region, lower: bool| {
            let kept = region
                .items()
                .filter(|&(item, _)| from_lower(item) == lower)
                .map(|(_, entry)| entry.index);
            let paired = injection.iter().map(|pair| if lower { pair.0 } else { pair.1 });
            let mut sets: SmallVec<[u32; 16]> = kept.chain(paired).collect();
            sets.sort_unstable();
            sets.dedup();
            sets
        };
        let (ps, qs) = (sets_of(self, true), sets_of(upper, false));
        // A shuffle so far: how many sets of each side are placed, where, and the next free place.
        let mut todo = vec![(0, 0, Region::empty(self.entries.len()), 0)];
        while let Some((i, j, region, place)) = todo.pop() {
            let (p, q) = (ps.get(i).copied(), qs.get(j).copied());
            if p.is_none() && q.is_none() {
                visit(Region { sets: place, ..region }.keeping(|_| true))?;
                continue;
            }
            let p_free = p.is_some_and(|p| injection.iter().all(|pair| pair.0 != p));
            let q_free = q.is_some_and(|q| injection.iter().all(|pair| pair.1 != q));
            let together = p.is_some() && q.is_some() && p_free == q_free;
            for (possible, p, q) in [(p_free, p, None), (q_free, None, q), (together, p, q)] {
                if possible {
                    let mut region = region.clone();
                    let lower = self
                        .items()
                        .filter(|&(item, entry)| from_lower(item) && Some(entry.index) == p);
                    let higher = upper
                        .items()
                        .filter(|&(item, entry)| !from_lower(item) && Some(entry.index) == q);
                    lower
                        .chain(higher)
                        .for_each(|(item, entry)| region.put(item, entry.value, place));
                    todo.push((
                        i + usize::from(p.is_some()),
                        j + usize::from(q.is_some()),
                        region,
                        place + 1,
                    ));
                }
            }
        }
        Ok(())
    }

    /// Appends a form that is equal for equal regions, and mostly two bytes an item.
    pub fn pack(&self, bytes: &mut Vec<u8>) {
        let mut write = |mut number: u64| {
            while number >= 0x80 {
                bytes.push(number as u8 | 0x80);
                number >>= 7;
            }
            bytes.push(number as u8);
        };
        for entry in &self.entries {
            write(entry.map_or(0, |entry| u64::from(entry.index) + 1));
            entry.iter().for_each(|entry| write(entry.value.wrapping_add(1)));
        }
    }

    pub fn unpack(bytes: &[u8]) -> Region {
        let read = |digits: &[u8]| {
            digits.iter().rfold(0, |number, digit| number << 7 | u64::from(digit & 0x7f))
        };
        let mut numbers = bytes.split_inclusive(|byte| byte & 0x80 == 0).map(read);
        let mut region = Region::empty(0);
        while let Some(set) = numbers.next() {
            let value = (set > 0).then(|| numbers.next()).flatten();
            region.entries.push(
                value.map(|value| Entry { value: value.wrapping_sub(1), index: set as u32 - 1 }),
            );
            region.sets = region.sets.max(set as u32);
        }
        region
    }

    /// The number of items that it has room for.
    pub fn width(&self) -> usize {
        self.entries.len()
    }

    fn empty(items: usize) -> Region {
        Region { entries: smallvec::smallvec![None; items], sets: 1 }
    }

    fn items(&self) -> impl Iterator<Item = (Item, Entry)> {
        self.entries.iter().enumerate().filter_map(|(item, entry)| Some((Item(item), (*entry)?)))
    }

    fn put(&mut self, item: Item, value: u64, index: u32) {
        self.entries[item.0] = Some(Entry { value, index });
    }

    /// One region of `R ⊕ (z, k)`: in set `place / 2`, or in a new set after it if `place` is odd.
    fn with(&self, item: Item, value: u64, place: u32) -> Region {
        let mut region = self.clone();
        let index = place.div_ceil(2);
        if place % 2 == 1 {
            region
                .entries
                .iter_mut()
                .flatten()
                .for_each(|entry| entry.index += u32::from(entry.index >= index));
            region.sets += 1;
        }
        region.put(item, value, index);
        region
    }

    /// Removes the other items, and the sets after the first that are left empty.
    fn keeping(&self, keep: impl Fn(Item) -> bool) -> Region {
        let mut renumbered: SmallVec<[u32; 16]> = smallvec::smallvec![0; self.sets as usize];
        let kept = || self.items().filter(|&(item, _)| keep(item));
        kept().for_each(|(_, entry)| renumbered[entry.index as usize] = 1);
        renumbered[0] = 0;
        (1..renumbered.len()).for_each(|set| renumbered[set] += renumbered[set - 1]);
        let mut region = Region::empty(self.entries.len());
        kept().for_each(|(item, entry)| {
            region.put(item, entry.value, renumbered[entry.index as usize])
        });
        region.sets = renumbered[renumbered.len() - 1] + 1;
        region
    }
}

pub(super) type Injection = SmallVec<[(u32, u32); 8]>;

#[cfg(test)]
mod tests;
