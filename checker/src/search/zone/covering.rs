//! Sets of zones in which none covers another.
//!
//! A set is a linked list. Once it begins with many zones, they become a *group* with an envelope:
//! the least and the greatest of their entries. One look at that often rules out all of them, and
//! groups are grouped in turn. So a clock that counts ticks up to n costs n log n, not n².

use std::cmp::Ordering;

use super::bound::Bound;
use super::dbm::{compare, covers};
use crate::Stop;
use crate::base::intern::{Interner, NONE};
use crate::base::meter::{Account, Meter};

/// How many members make a group.
const GROUP_SIZE: usize = 16;
/// Marks a link to a group rather than a zone.
const GROUP: u32 = 1 << 31;

/// Holds any number of sets. Each is named by its first link, which is `NONE` while it is empty.
pub(super) struct Covering<T> {
    pub zones: Interner<T>,
    leaves: Vec<Leaf>,
    groups: Vec<Group>,
    /// Groups to look into.
    todo: Vec<u32>,
    envelope: Vec<T>,
    account: Account,
}

#[derive(Clone, Copy)]
struct Leaf {
    /// `NONE` once a later zone covers it.
    zone: u32,
    next: u32,
}

#[derive(Clone, Copy)]
struct Group {
    floor: u32,
    ceiling: u32,
    /// 1 for a group of zones.
    height: u32,
    first: u32,
    next: u32,
}

impl<T: Bound> Covering<T> {
    pub fn new(meter: &Meter) -> Covering<T> {
        Covering {
            zones: Interner::new(meter),
            leaves: Vec::new(),
            groups: Vec::new(),
            todo: Vec::new(),
            envelope: Vec::new(),
            account: meter.account(),
        }
    }

    /// The zone that was the `number`th to be inserted, unless a later one covers it.
    pub fn zone(&self, number: u32) -> Option<&[T]> {
        let zone = self.leaves[number as usize].zone;
        (zone != NONE).then(|| self.zones.get(zone))
    }

    /// Whether a zone of the set covers `zone`.
    pub fn covers(&mut self, set: u32, zone: &[T], meter: &mut Meter) -> Result<bool, Stop> {
        self.scan(&mut { set }, zone, None::<fn(u32)>, meter)
    }

    /// Inserts `zone` unless it is covered, and returns whether it did. Tells `dropped` the number
    /// of each zone that it replaces.
    #[inline]
    pub fn insert(
        &mut self,
        set: &mut u32,
        zone: &[T],
        dropped: impl FnMut(u32),
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        if self.scan(set, zone, Some(dropped), meter)? {
            return Ok(false);
        }
        *set =
            self.account.push(&mut self.leaves, Leaf { zone: self.zones.intern(zone), next: *set });
        while let Some(group) = self.form_group(*set) {
            *set = group;
        }
        Ok(true)
    }

    /// Looks for a zone that covers `zone`, and, given `dropped`, unlinks those that `zone` covers.
    /// It cannot find both, since no stored zone covers another.
    #[inline]
    fn scan(
        &mut self,
        set: &mut u32,
        zone: &[T],
        mut dropped: Option<impl FnMut(u32)>,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        self.todo.clear();
        let (mut owner, mut before, mut link) = (NONE, NONE, *set);
        loop {
            if link == NONE {
                let Some(group) = self.todo.pop() else { return Ok(false) };
                (owner, before, link) = (group, NONE, self.group(group).first);
                continue;
            }
            meter.spend(4 + zone.len() / 32)?;
            let next = self.next(link);
            let gone = if link & GROUP != 0 {
                let Group { floor, ceiling, first, .. } = self.group(link);
                if covers(self.zones.get(ceiling), zone)
                    || (dropped.is_some() && covers(zone, self.zones.get(floor)))
                {
                    self.todo.push(link);
                }
                first == NONE
            } else {
                match (compare(self.zones.get(self.leaves[link as usize].zone), zone), &mut dropped)
                {
                    (Some(Ordering::Equal | Ordering::Greater), _) => return Ok(true),
                    (Some(Ordering::Less), Some(dropped)) => {
                        self.leaves[link as usize].zone = NONE;
                        dropped(link);
                        true
                    }
                    _ => false,
                }
            };
            match (gone && dropped.is_some(), before, owner) {
                (false, ..) => before = link,
                (true, NONE, NONE) => *set = next,
                (true, NONE, _) => self.groups[(owner & !GROUP) as usize].first = next,
                (true, ..) => *self.next_mut(before) = next,
            }
            link = next;
        }
    }

    /// Makes a group of the first members of a set, if enough of them have the same height.
    fn form_group(&mut self, first: u32) -> Option<u32> {
        let height = |link: u32| if link & GROUP == 0 { 0 } else { self.group(link).height };
        let mut members = [first; GROUP_SIZE];
        for index in 1..GROUP_SIZE {
            members[index] = Some(self.next(members[index - 1]))
                .filter(|&l| l != NONE && height(l) == height(first))?;
        }
        let height = height(first) + 1;
        let bounds = members.map(|link| match link & GROUP {
            0 => [self.leaves[link as usize].zone; 2],
            _ => [self.group(link).floor, self.group(link).ceiling],
        });
        let [floor, ceiling] = [(0, T::min as fn(T, T) -> T), (1, T::max)].map(|(side, pick)| {
            let envelope = &mut self.envelope;
            self.zones.get(bounds[0][side]).clone_into(envelope);
            for member in &bounds[1..] {
                envelope
                    .iter_mut()
                    .zip(self.zones.get(member[side]))
                    .for_each(|(a, &b)| *a = pick(*a, b));
            }
            self.zones.intern(envelope)
        });
        let next = std::mem::replace(self.next_mut(members[GROUP_SIZE - 1]), NONE);
        Some(
            GROUP
                | self
                    .account
                    .push(&mut self.groups, Group { floor, ceiling, height, first, next }),
        )
    }

    fn group(&self, link: u32) -> Group {
        self.groups[(link & !GROUP) as usize]
    }

    fn next(&self, link: u32) -> u32 {
        if link & GROUP == 0 { self.leaves[link as usize].next } else { self.group(link).next }
    }

    fn next_mut(&mut self, link: u32) -> &mut u32 {
        match link & GROUP {
            0 => &mut self.leaves[link as usize].next,
            _ => &mut self.groups[(link & !GROUP) as usize].next,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Budget;

    #[test]
    fn behaves_like_a_plain_list() {
        let mut notify = |_: crate::Event| {};
        let mut meter = Meter::new(&Budget::default(), &mut notify);
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut covering, mut set) = (Covering::<i16>::new(&meter), NONE);
        let mut plain: Vec<Option<[i16; 3]>> = Vec::new();
        for _ in 0..4000 {
            // Near a plane, so that most are incomparable and groups of groups form.
            let (a, b) = (rng.i16(0..80), rng.i16(0..80));
            let zone = [a, b, -a - b + if rng.u8(..50) == 0 { 8 } else { rng.i16(0..2) }];
            let covered = plain.iter().flatten().any(|old| covers(old, &zone));
            assert_eq!(covering.covers(set, &zone, &mut meter), Ok(covered));
            let mut dropped = Vec::new();
            let inserted =
                covering.insert(&mut set, &zone, |number| dropped.push(number), &mut meter);
            assert_eq!(inserted, Ok(!covered));
            for number in dropped {
                assert!(covers(&zone, &plain[number as usize].take().unwrap()));
                assert_eq!(covering.zone(number), None);
            }
            if !covered {
                assert!(plain.iter().flatten().all(|old| !covers(&zone, old)));
                plain.push(Some(zone));
            }
        }
        assert!(covering.groups.iter().any(|group| group.height > 1));
    }
}
