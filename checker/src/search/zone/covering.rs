//! Sets of zones in which none covers another.
//!
//! A set is a linked list. Once it begins with many zones, they become a *group* with an envelope:
//! the least and the greatest of their entries. One look at that often rules out all of them, and
//! groups are grouped in turn. So a clock that counts ticks up to n costs n log n, not n².

use std::cmp::Ordering;

use super::bound::Bound;
use super::dbm::{compare, covers};
use crate::Stop;
use crate::base::id::{Id, Table, id};
use crate::base::intern::Interner;
use crate::base::meter::Meter;

/// How many members make a group.
const GROUP_SIZE: usize = 16;
/// Fewer covered nodes are not worth freeing.
const FEWEST_COLLECTED: usize = 1000;

id! {
    /// A matrix that has arisen.
    pub(super) struct ZoneId;
}

id! {
    /// A zone as a member of one set. They count up in the order of insertion.
    pub(super) struct NodeId;
}

id! {
    struct GroupId;
}

id! {
    /// A [`Member`] in 32 bits.
    struct Link;
}

#[derive(Clone, Copy)]
enum Member {
    Node(NodeId),
    Group(GroupId),
}

/// One set of a [`Covering`]; empty by default.
#[derive(Clone, Copy, Default)]
pub(super) struct Set(Option<Link>);

/// Holds any number of sets.
pub(super) struct Covering<T> {
    pub zones: Interner<ZoneId, T>,
    leaves: Table<NodeId, Leaf>,
    groups: Table<GroupId, Group>,
    /// Groups to look into.
    todo: Vec<GroupId>,
    envelope: Vec<T>,
    /// The nodes that have been covered since the last collection.
    dropped: usize,
    /// The zones that it left.
    survivors: usize,
}

#[derive(Clone, Copy)]
struct Leaf {
    /// `None` once a later zone covers it.
    zone: Option<ZoneId>,
    next: Option<Link>,
}

#[derive(Clone, Copy)]
struct Group {
    floor: ZoneId,
    ceiling: ZoneId,
    /// 1 for a group of zones.
    height: u32,
    first: Option<Link>,
    next: Option<Link>,
}

impl<T: Bound> Covering<T> {
    pub fn new(meter: &Meter) -> Covering<T> {
        Covering {
            zones: Interner::new(meter),
            leaves: Table::new(meter),
            groups: Table::new(meter),
            todo: Vec::new(),
            envelope: Vec::new(),
            dropped: 0,
            survivors: 0,
        }
    }

    /// The zone of a node, unless a later one covers it.
    pub fn zone(&self, node: NodeId) -> Option<&[T]> {
        self.leaves[node].zone.map(|zone| self.zones.get(zone))
    }

    /// Whether a zone of the set covers `zone`.
    #[inline]
    pub fn covers(&self, set: Set, zone: &[T], meter: &mut Meter) -> Result<bool, Stop> {
        let mut at = set.0;
        while let Some(link) = at {
            meter.spend(4 + zone.len() / 32)?;
            let covered = match link.member() {
                Member::Node(node) => self.zone(node).is_some_and(|old| covers(old, zone)),
                Member::Group(group) => {
                    let Group { ceiling, first, .. } = self.groups[group];
                    covers(self.zones.get(ceiling), zone) && self.covers(Set(first), zone, meter)?
                }
            };
            if covered {
                return Ok(true);
            }
            at = self.next(link);
        }
        Ok(false)
    }

    /// Frees the zones of covered nodes, if they may be a quarter of all. That renumbers the others.
    /// Returns whether it did.
    pub fn collect(&mut self) -> bool {
        // A collection goes through all nodes, so it must be worth that.
        let (zones, nodes) = (self.zones.count(), self.leaves.next_id().index());
        if self.dropped.min(zones - self.survivors)
            < FEWEST_COLLECTED.max(zones / 4).max(nodes / 16)
        {
            return false;
        }
        self.dropped = 0;
        let leaves = self.leaves.iter_mut().filter_map(|leaf| leaf.zone.as_mut());
        let envelopes = self.groups.iter_mut().flat_map(|it| [&mut it.floor, &mut it.ceiling]);
        let used: Vec<&mut ZoneId> = leaves.chain(envelopes).collect();
        let mut wanted = vec![false; self.zones.count()];
        used.iter().for_each(|zone| wanted[zone.index()] = true);
        let numbers = self.zones.retain(&wanted);
        used.into_iter().for_each(|zone| *zone = numbers[zone.index()].unwrap_or(*zone));
        self.survivors = self.zones.count();
        true
    }

    /// The last node to be inserted into a set that is too small to have groups.
    pub fn newest(&self, set: Set) -> Option<NodeId> {
        if let Member::Node(node) = set.0?.member() { Some(node) } else { None }
    }

    /// Lists the nodes of the set whose entries are all at least those of `least`.
    pub fn all_covering(
        &mut self,
        set: Set,
        least: &[T],
        found: &mut Vec<NodeId>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        found.clear();
        self.todo.clear();
        let mut at = set.0;
        loop {
            let Some(link) = at else {
                let Some(group) = self.todo.pop() else { return Ok(()) };
                at = self.groups[group].first;
                continue;
            };
            meter.spend(4 + least.len() / 32)?;
            at = self.next(link);
            match link.member() {
                Member::Group(group)
                    if covers(self.zones.get(self.groups[group].ceiling), least) =>
                {
                    self.todo.push(group)
                }
                Member::Node(node) if self.zone(node).is_some_and(|zone| covers(zone, least)) => {
                    found.push(node)
                }
                _ => {}
            }
        }
    }

    /// Inserts `zone` unless it is covered, and returns whether it did. Tells `dropped` of each
    /// node that it replaces.
    #[inline]
    pub fn insert(
        &mut self,
        set: &mut Set,
        zone: &[T],
        dropped: impl FnMut(NodeId),
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        if self.scan(set, zone, dropped, meter)? {
            return Ok(false);
        }
        let leaf = Leaf { zone: Some(self.zones.intern(zone)), next: set.0 };
        let mut first = Member::Node(self.leaves.push(leaf)).link();
        while let Some(group) = self.form_group(first) {
            first = Member::Group(group).link();
        }
        set.0 = Some(first);
        Ok(true)
    }

    /// Looks for a zone that covers `zone`, and unlinks those that `zone` covers.
    /// It cannot find both, since no stored zone covers another.
    #[inline]
    fn scan(
        &mut self,
        set: &mut Set,
        zone: &[T],
        mut dropped: impl FnMut(NodeId),
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        self.todo.clear();
        let (mut owner, mut before, mut at) = (None, None, set.0);
        loop {
            let Some(link) = at else {
                let Some(group) = self.todo.pop() else { return Ok(false) };
                (owner, before, at) = (Some(group), None, self.groups[group].first);
                continue;
            };
            meter.spend(4 + zone.len() / 32)?;
            at = self.next(link);
            let gone = match link.member() {
                Member::Group(group) => {
                    let Group { floor, ceiling, first, .. } = self.groups[group];
                    if covers(self.zones.get(ceiling), zone) || covers(zone, self.zones.get(floor))
                    {
                        self.todo.push(group);
                    }
                    first.is_none()
                }
                Member::Node(node) => match self.zone(node).and_then(|old| compare(old, zone)) {
                    Some(Ordering::Equal | Ordering::Greater) => return Ok(true),
                    Some(Ordering::Less) => {
                        self.dropped += 1;
                        self.leaves[node].zone = None;
                        dropped(node);
                        true
                    }
                    _ => false,
                },
            };
            match (gone, before, owner) {
                (false, ..) => before = Some(link),
                (true, None, None) => set.0 = at,
                (true, None, Some(owner)) => self.groups[owner].first = at,
                (true, Some(before), _) => *self.next_mut(before) = at,
            }
        }
    }

    /// Makes a group of the first members of a set, if enough of them have the same height.
    fn form_group(&mut self, first: Link) -> Option<GroupId> {
        let height = |link: Link| match link.member() {
            Member::Node(_) => 0,
            Member::Group(group) => self.groups[group].height,
        };
        let mut members = [first; GROUP_SIZE];
        for index in 1..GROUP_SIZE {
            members[index] =
                self.next(members[index - 1]).filter(|&l| height(l) == height(first))?;
        }
        let height = height(first) + 1;
        let bounds = members.map(|link| match link.member() {
            Member::Node(node) => [self.leaves[node].zone.expect("covered nodes are unlinked"); 2],
            Member::Group(group) => [self.groups[group].floor, self.groups[group].ceiling],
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
        let next = self.next_mut(members[GROUP_SIZE - 1]).take();
        Some(self.groups.push(Group { floor, ceiling, height, first: Some(first), next }))
    }

    #[inline]
    fn next(&self, link: Link) -> Option<Link> {
        match link.member() {
            Member::Node(node) => self.leaves[node].next,
            Member::Group(group) => self.groups[group].next,
        }
    }

    fn next_mut(&mut self, link: Link) -> &mut Option<Link> {
        match link.member() {
            Member::Node(node) => &mut self.leaves[node].next,
            Member::Group(group) => &mut self.groups[group].next,
        }
    }
}

impl Member {
    fn link(self) -> Link {
        match self {
            Member::Node(node) => Link::new(2 * node.index()),
            Member::Group(group) => Link::new(2 * group.index() + 1),
        }
    }
}

impl Link {
    #[inline]
    fn member(self) -> Member {
        match (self.index() % 2, self.index() / 2) {
            (0, index) => Member::Node(NodeId::new(index)),
            (_, index) => Member::Group(GroupId::new(index)),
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
        let (mut covering, mut set) = (Covering::<i16>::new(&meter), Set::default());
        let mut plain: Vec<Option<[i16; 3]>> = Vec::new();
        let mut collections = 0;
        for _ in 0..6000 {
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
                assert!(covers(&zone, &plain[number.index()].take().unwrap()));
                assert_eq!(covering.zone(number), None);
            }
            collections += usize::from(covering.collect());
            if !covered {
                assert!(plain.iter().flatten().all(|old| !covers(&zone, old)));
                plain.push(Some(zone));
            }
        }
        assert!(collections > 0);
        assert!(
            (0..covering.groups.next_id().index())
                .any(|group| covering.groups[GroupId::new(group)].height > 1)
        );
    }
}
