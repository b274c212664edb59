//! Regions and their operations, as in Abdulla, Atig and Stenman, *Zenoness for Timed Pushdown
//! Automata*, with the corrections and reductions listed in `docs/region-pda.md`.
//!
//! A region is a word of sets of items, ordered by their fractional parts; the first set holds the
//! integers and alone may be empty. It is stored as each item's `Val` and `Index`, where sets count
//! from 0. An item that will pass no further cut *settles*: it leaves the word.

mod pack;
mod product;

use smallvec::{SmallVec, smallvec};

use super::constants::{Cuts, Outlook};
use crate::Rational;
use crate::model::Interval;

/// `⊢` and the clocks, each followed by the shadow that records its value in the region below; then
/// the ages of the region's symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Item(usize);

impl Item {
    /// `⊢`, which is 0 except while a pop is simulated.
    const REFERENCE: Item = Item(0);
    /// `⊢•`, the time since the push.
    const ELAPSED: Item = Item::REFERENCE.shadow();
    /// The control clock, which has an item only in the suffix.
    const CONTROL: Item = Item(2);

    pub const fn clock(clock: usize) -> Item {
        Item(4 + 2 * clock)
    }

    const fn shadow(self) -> Item {
        Item(self.0 + 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Entry {
    Absent,
    /// In the word, with its integer part and its set.
    Placed {
        value: i64,
        set: u32,
    },
    /// Answers every test as this many half-units do, until it is reset.
    Settled(i64),
    /// A clock whose value is not known, but for this lower bound in half-units.
    AtLeast(i64),
}

/// The most half-units that a value gains in the suffix: from just below an integer to just above.
const SUFFIX_GAIN: i64 = 2;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Region {
    entries: SmallVec<[Entry; 14]>,
    /// The symbols whose ages are the last entries, the topmost last. A frame has one.
    symbols: SmallVec<[usize; 2]>,
    /// The length of the word: at least 1.
    sets: u32,
}

impl Region {
    /// All clocks and `⊢` at 0.
    pub fn initial(clocks: usize) -> Region {
        Region::of_clocks((0..clocks).map(|_| Entry::Placed { value: 0, set: 0 }))
    }

    /// Stands for every region at once: no clock has a value.
    pub fn any(clocks: usize) -> Region {
        Region::of_clocks((0..clocks).map(|_| Entry::AtLeast(0)))
    }

    /// The region that holds these values of the clocks.
    pub fn around(clocks: &[Rational]) -> Region {
        /// Past every constant, and exact as a float.
        const FAR: f64 = 1e15;
        let fraction = |value: &Rational| value - &value.floor();
        let mut fractions: Vec<_> = clocks.iter().map(fraction).chain([Rational::ZERO]).collect();
        fractions.sort_unstable();
        fractions.dedup();
        let entries = clocks.iter().map(|clock| {
            let own = fraction(clock);
            let set = fractions.partition_point(|other| *other < own) as u32;
            Entry::Placed { value: clock.floor().to_f64().min(FAR) as i64, set }
        });
        Region { sets: fractions.len() as u32, ..Region::of_clocks(entries) }
    }

    /// `R ⊨ (z ∈ I)`. A clock without a value satisfies all that it may.
    pub fn satisfies(&self, item: Item, within: Interval) -> bool {
        match self.entries[item.0] {
            Entry::AtLeast(least) => least <= within.last,
            entry => entry.half_units().is_some_and(|at| within.first <= at && at <= within.last),
        }
    }

    /// Notes that a clock has passed a test, which tells something if it has no value.
    pub fn learn(&mut self, item: Item, within: Interval) {
        if let Entry::AtLeast(least) = &mut self.entries[item.0] {
            *least = within.first.max(*least);
        }
    }

    /// Its symbols with their items, from the top down.
    pub fn stack(&self) -> impl Iterator<Item = (usize, Item)> {
        let items = (self.first_age()..self.entries.len()).map(Item);
        self.symbols.iter().copied().zip(items).rev()
    }

    /// `R[z ← I]`: the regions of `(R ⊖ z) ⊕ z` that satisfy `z ∈ I`. Of the values that settle
    /// alike, only one is listed.
    pub fn assign(
        mut self,
        item: Item,
        within: Interval,
        cuts: Cuts<'_>,
    ) -> impl Iterator<Item = Region> {
        self.entries[item.0] = Entry::Absent;
        self.close_gaps();
        let gain = if self.in_suffix() { SUFFIX_GAIN } else { i64::MAX };
        let next = move |&at: &i64| cuts.after(at).map(|cut| (cut - gain).max(at + 1));
        let values = std::iter::successors(Some(within.first), next);
        // Even places are the sets, odd ones the gaps after them.
        let between_integers = 1..2 * self.sets;
        let choices = values.take_while(move |&at| at <= within.last).flat_map(move |at| {
            let settles = cuts.after(at).is_none_or(|cut| cut - at > gain);
            let places = if settles || at % 2 == 0 { 0..1 } else { between_integers.clone() };
            places.map(move |place| (at, (!settles).then_some(place)))
        });
        choices.map(move |(at, place)| {
            let mut region = self.clone();
            match place {
                Some(place) => region.insert(item, at / 2, place),
                None => region.entries[item.0] = Entry::Settled(at),
            }
            region
        })
    }

    /// `R[x_control ← 0]`.
    pub fn start_control_clock(&mut self) {
        self.insert(Item::CONTROL, 0, 0);
    }

    /// Adds a topmost symbol whose age is yet to be assigned, and returns its item.
    pub fn add_symbol(&mut self, symbol: usize) -> Item {
        self.symbols.push(symbol);
        self.entries.push(Entry::Absent);
        Item(self.entries.len() - 1)
    }

    /// `R ⊖ a`, for all symbols but the topmost `count`.
    pub fn keep_symbols(&mut self, count: usize) {
        let (first, surplus) = (self.first_age(), self.symbols.len().saturating_sub(count));
        self.symbols.drain(..surplus);
        self.entries.drain(first..first + surplus);
        self.close_gaps();
    }

    /// `Make(R, a ∈ I)` up to the new symbol: what stays below, and the region above it.
    ///
    /// Shadows serve only to bring the ages below up to date at the pop. So there are none if all
    /// those have settled, and none of a symbol, which nothing above it can test.
    pub fn make(mut self) -> (Region, Region) {
        let shadowed =
            self.has(Item::ELAPSED) || self.stack().any(|(_, age)| self.entries[age.0].is_placed());
        let mut above = self.clone();
        for item in self.plain_clocks() {
            if !(shadowed && self.entries[item.0].is_placed()) {
                self.entries[item.0] = Entry::Absent;
            }
            above.entries[item.shadow().0] = self.entries[item.0];
        }
        above.keep_symbols(0);
        self.close_gaps();
        (self, above)
    }

    /// A timed transition: `⊢` is taken out, the rest rotates, and `⊢` goes back in at 0. `None`
    /// if that ends the unit of the suffix.
    pub fn after_delay(&self) -> Option<Region> {
        let mut region = self.clone();
        region.entries[Item::REFERENCE.0] = Entry::Absent;
        region.rotate();
        region.insert(Item::REFERENCE, 0, 0);
        (!region.in_suffix() || region.satisfies(Item::CONTROL, Interval::BELOW_ONE))
            .then_some(region)
    }

    /// Forgets all that no later test can tell.
    pub fn settle(&mut self, outlook: &Outlook) {
        let constants = outlook.constants;
        for clock in 0..(self.first_age() - Item::clock(0).0) / 2 {
            self.settle_item(Item::clock(clock), outlook.clock(clock));
        }
        for index in 0..self.symbols.len() {
            self.settle_item(Item(self.first_age() + index), constants.age(self.symbols[index]));
        }
        // A shadow ties the items of its region to those below, so it keeps its place even past
        // its own cuts. But every age below is at least the time since the push.
        if self.entries[Item::ELAPSED.0].half_units() >= Some(constants.last_age_cut) {
            self.plain_clocks().for_each(|item| self.entries[item.shadow().0] = Entry::Absent);
        }
        // A symbol that no rule can pop any more hides all under it.
        let poppable =
            self.stack().take_while(|&(symbol, age)| constants.pops(symbol, self.future(age)));
        self.keep_symbols(poppable.count());
    }

    /// The number of items that it has room for.
    pub fn width(&self) -> usize {
        self.entries.len()
    }

    /// The memory that it takes, at most.
    pub fn bytes(&self) -> usize {
        size_of::<Region>() + size_of_val(&*self.entries)
    }

    fn of_clocks(clocks: impl Iterator<Item = Entry>) -> Region {
        let mut entries = smallvec![Entry::Absent; Item::clock(0).0];
        entries[Item::REFERENCE.0] = Entry::Placed { value: 0, set: 0 };
        entries.extend(clocks.flat_map(|clock| [clock, Entry::Absent]));
        Region { entries, symbols: SmallVec::new(), sets: 1 }
    }

    fn has(&self, item: Item) -> bool {
        self.entries[item.0] != Entry::Absent
    }

    fn in_suffix(&self) -> bool {
        self.has(Item::CONTROL)
    }

    fn first_age(&self) -> usize {
        self.entries.len() - self.symbols.len()
    }

    /// The items that may have a shadow: `⊢`, the control clock and the clocks.
    fn plain_clocks(&self) -> impl Iterator<Item = Item> + use<> {
        (0..self.first_age()).step_by(2).map(Item)
    }

    /// The values that a placed or settled item can have from now on, unless it is reset.
    fn future(&self, item: Item) -> Interval {
        let first = self.entries[item.0].half_units().unwrap_or(0);
        let last = match (self.entries[item.0], self.entries[Item::CONTROL.0]) {
            (Entry::Placed { set: 0, .. }, Entry::Placed { .. }) => first + 1,
            // Only an item ahead of the control clock reaches an integer before that reaches 1.
            (Entry::Placed { set, .. }, Entry::Placed { set: control, .. }) if set > control => {
                first + SUFFIX_GAIN
            }
            (Entry::Placed { .. }, Entry::Absent) => i64::MAX,
            _ => first,
        };
        Interval { first, last }
    }

    fn settle_item(&mut self, item: Item, cuts: Cuts) {
        if matches!(self.entries[item.0], Entry::AtLeast(least) if least < cuts.ceiling) {
            return;
        }
        let Interval { first, last } = self.future(item);
        if cuts.after(first).is_none_or(|cut| cut > last) {
            self.entries[item.0] = Entry::Settled(cuts.floor(first));
        }
    }

    /// `R⁺`, in place: the least passage of time that changes the word.
    fn rotate(&mut self) {
        if self.placed().any(|(_, set)| *set == 0) {
            self.placed().for_each(|(_, set)| *set += 1);
            self.sets += 1;
        } else if self.sets > 1 {
            self.sets -= 1;
            let last = self.sets;
            for (value, set) in self.placed().filter(|(_, set)| **set == last) {
                (*value, *set) = (*value + 1, 0);
            }
        }
    }

    /// One region of `R ⊕ (z, k)`: in set `place / 2`, or in a new set after it if `place` is odd.
    fn insert(&mut self, item: Item, value: i64, place: u32) {
        let set = place.div_ceil(2);
        if place % 2 == 1 {
            self.placed().for_each(|(_, other)| *other += u32::from(*other >= set));
            self.sets += 1;
        }
        self.entries[item.0] = Entry::Placed { value, set };
    }

    /// Removes the empty sets after the first.
    fn close_gaps(&mut self) {
        if self.sets == 1 {
            return;
        }
        let mut renumbered: SmallVec<[u32; 16]> = smallvec![0; self.sets as usize];
        self.placed().for_each(|(_, set)| renumbered[*set as usize] = 1);
        renumbered[0] = 0;
        (1..renumbered.len()).for_each(|set| renumbered[set] += renumbered[set - 1]);
        self.placed().for_each(|(_, set)| *set = renumbered[*set as usize]);
        self.sets = renumbered[renumbered.len() - 1] + 1;
    }

    /// The value and the set of each item in the word.
    fn placed(&mut self) -> impl Iterator<Item = (&mut i64, &mut u32)> {
        self.entries.iter_mut().filter_map(|entry| match entry {
            Entry::Placed { value, set } => Some((value, set)),
            _ => None,
        })
    }
}

impl Entry {
    fn is_placed(self) -> bool {
        matches!(self, Entry::Placed { .. })
    }

    /// The least value that it stands for.
    fn half_units(self) -> Option<i64> {
        match self {
            Entry::Absent => None,
            Entry::Placed { value, set } => Some(2 * value + i64::from(set > 0)),
            Entry::Settled(at) | Entry::AtLeast(at) => Some(at),
        }
    }
}

#[cfg(test)]
mod tests;
