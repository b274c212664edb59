//! What a pop does to regions: the lower one, P, is rotated until it supports the popped one, Q,
//! and the two are merged.

use smallvec::{SmallVec, smallvec};

use super::{Entry, Item, Region};

/// Pairs of a set of P and a set of Q, ascending.
type Injection = SmallVec<[(u32, u32); 8]>;

/// A shuffle of the sets of P and Q, as far as it has got.
struct Shuffle {
    lower_done: usize,
    upper_done: usize,
    region: Region,
}

impl Region {
    /// Visits `P' ⊙ Q` for each `P' ∈ P⁺⁺` with `P' ⪯ Q`. Q has lost its symbol already.
    pub fn products<E>(
        mut self,
        upper: &Region,
        visit: &mut impl FnMut(Region) -> Result<(), E>,
    ) -> Result<(), E> {
        let Entry::Placed { value: elapsed, .. } = upper.entries[Item::ELAPSED.0] else {
            return visit(self.under_unshadowed(upper));
        };
        // P's `⊢` counts the time that it has been covered. A whole turn only adds 1 to each value.
        self.placed().for_each(|(value, _)| *value += elapsed);
        while self.entries[Item::REFERENCE.0].half_units() <= Some(2 * elapsed + 1) {
            if let Some(injection) = self.supports(upper) {
                self.product(upper, &injection, visit)?;
            }
            self.rotate();
        }
        Ok(())
    }

    /// Q has no shadows, so each age in P had settled at the push or is past all its cuts by now.
    fn under_unshadowed(&self, upper: &Region) -> Region {
        let ages = self.entries[self.first_age()..].iter();
        let mut region = Region { symbols: self.symbols.clone(), ..upper.clone() };
        region.entries.extend(ages.map(|&age| match age {
            Entry::Placed { .. } => Entry::Settled(i64::MAX),
            settled => settled,
        }));
        region
    }

    /// `P ⪯ Q`: P's clocks are Q's shadows, in value and in order.
    pub(super) fn supports(&self, upper: &Region) -> Option<Injection> {
        let mut pairs: Injection = smallvec![(0, 0)];
        for item in self.plain_clocks() {
            match (self.entries[item.0], upper.entries[item.shadow().0]) {
                (Entry::Placed { value, set: p }, Entry::Placed { value: shadow, set: q })
                    if value == shadow =>
                {
                    pairs.push((p, q));
                }
                (Entry::Absent, Entry::Absent) => {}
                _ => return None,
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        pairs.windows(2).all(|two| two[0].0 < two[1].0 && two[0].1 < two[1].1).then_some(pairs)
    }

    /// `P ⊙ Q`: P's shadows and symbols with Q's clocks and `⊢`, shuffled in every way between the
    /// sets that `injection` pairs.
    fn product<E>(
        &self,
        upper: &Region,
        injection: &Injection,
        visit: &mut impl FnMut(Region) -> Result<(), E>,
    ) -> Result<(), E> {
        // Until an item is shuffled in, its set is one of the side that it comes from.
        let mut kept = Region { sets: 0, ..self.clone() };
        self.plain_clocks().for_each(|item| kept.entries[item.0] = upper.entries[item.0]);
        let is_lower = |item: usize| item % 2 == 1 || item >= self.first_age();
        let items = || {
            kept.entries.iter().enumerate().filter_map(|(item, entry)| match *entry {
                Entry::Placed { value, set } => Some((item, value, set)),
                _ => None,
            })
        };
        // The sets of each side that matter: those paired, and those with an item that is kept.
        let sets_of = |lower: bool| {
            let own = items().filter(|&(item, ..)| is_lower(item) == lower).map(|(.., set)| set);
            let paired = injection.iter().map(|&(p, q)| if lower { p } else { q });
            let mut sets: SmallVec<[u32; 16]> = own.chain(paired).collect();
            sets.sort_unstable();
            sets.dedup();
            sets
        };
        let (ps, qs) = (sets_of(true), sets_of(false));
        let mut todo = vec![Shuffle { lower_done: 0, upper_done: 0, region: kept.clone() }];
        while let Some(Shuffle { lower_done, upper_done, mut region }) = todo.pop() {
            let (p, q) = (ps.get(lower_done).copied(), qs.get(upper_done).copied());
            if p.is_none() && q.is_none() {
                region.close_gaps();
                visit(region)?;
                continue;
            }
            let p_free = p.is_some_and(|p| injection.iter().all(|pair| pair.0 != p));
            let q_free = q.is_some_and(|q| injection.iter().all(|pair| pair.1 != q));
            let together = p.is_some() && q.is_some() && p_free == q_free;
            for (possible, p, q) in [(p_free, p, None), (q_free, None, q), (together, p, q)] {
                if !possible {
                    continue;
                }
                let mut region = region.clone();
                for (item, value, set) in items() {
                    if Some(set) == if is_lower(item) { p } else { q } {
                        region.entries[item] = Entry::Placed { value, set: region.sets };
                    }
                }
                region.sets += 1;
                todo.push(Shuffle {
                    lower_done: lower_done + usize::from(p.is_some()),
                    upper_done: upper_done + usize::from(q.is_some()),
                    region,
                });
            }
        }
        Ok(())
    }
}
