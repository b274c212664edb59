//! Puts the members of each symmetric group in order, so that nodes which differ only in who is who
//! look the same. Any order would be sound.

use std::hash::BuildHasher;
use std::iter::zip;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::signature::Signature;
use crate::model::Model;
use crate::model::step::Config;
use crate::model::symmetry::Group;
use crate::search::zone::bound::Bound;

/// A group, indexed.
pub(super) struct Sortable {
    group: Group,
    /// By clock: its member and its place there.
    owners: Vec<Option<(usize, usize)>>,
    /// The integers that may hold a name, each with a role that all members agree on.
    holders: Vec<(usize, u64)>,
    named: FxHashMap<i32, usize>,
    /// By process.
    member_of: Vec<Option<usize>>,
}

#[derive(Default)]
pub(super) struct Sorter {
    /// For each member: what its states and integers say, how old its clocks are, and the member.
    keys: Vec<(u64, i64, u64, usize)>,
    /// Where each member goes.
    places: Vec<usize>,
    before: Config,
    /// The clock that each row or column will have, and where it is now.
    rows: Vec<(u32, usize)>,
    columns: Vec<(u32, usize)>,
}

impl Sortable {
    pub fn new(model: &Model, group: Group) -> Sortable {
        let mut owners = vec![None; model.clocks.len()];
        let mut roles: Vec<u64> = (0..model.ints.len() as u64).collect();
        let mut member_of = vec![None; model.processes.len()];
        for (index, member) in group.members.iter().enumerate() {
            member.processes.iter().for_each(|&process| member_of[process] = Some(index));
            (0..).zip(&member.clocks).for_each(|(at, &clock)| owners[clock] = Some((index, at)));
            (0..).zip(&member.ints).for_each(|(at, &int)| roles[int] = !at);
        }
        let holders = roles.into_iter().enumerate().filter(|it| group.holds_name[it.0]).collect();
        let named = group.members.iter().map(|member| member.name).zip(0..).collect();
        Sortable { group, owners, holders, named, member_of }
    }

    /// The member that a move involves, unless it involves several.
    #[inline]
    pub fn mover(&self, model: &Model, edges: &[u32]) -> Option<usize> {
        let mut members =
            edges.iter().filter_map(|&it| self.member_of[model.edges[it as usize].process]);
        members.next().filter(|&first| members.all(|other| other == first))
    }
}

impl Sorter {
    /// `spare` is a buffer.
    pub fn sort<T: Bound>(
        &mut self,
        (model, sortable): (&Model, &Sortable),
        config: &mut Config,
        signature: &mut Signature<T>,
        spare: &mut Vec<T>,
    ) {
        self.find_keys((model, sortable), config, signature);
        if self.keys.is_sorted() {
            return;
        }
        self.keys.sort_unstable();
        self.places.resize(self.keys.len(), 0);
        (0..).zip(&self.keys).for_each(|(place, key)| self.places[key.3] = place);

        let members = &sortable.group.members;
        self.before.copy_from(config);
        for (from, to) in members.iter().zip(self.places.iter().map(|&place| &members[place])) {
            for (&from, &to) in from.processes.iter().zip(&to.processes) {
                let first = |process: usize| model.processes[process].states.start as u32;
                config.states[to] = self.before.states[from] - first(from) + first(to);
            }
            from.ints
                .iter()
                .zip(&to.ints)
                .for_each(|(&a, &b)| config.ints[b] = self.before.ints[a]);
        }
        for &(int, _) in &sortable.holders {
            if let Some(&member) = sortable.named.get(&config.ints[int]) {
                config.ints[int] = members[self.places[member]].name;
            }
        }

        let moved = |clock: u32| match sortable.owners[clock as usize] {
            Some((member, at)) => members[self.places[member]].clocks[at] as u32,
            None => clock,
        };
        let Signature { rows, columns, entries, .. } = signature;
        for (clocks, order) in [(rows, &mut self.rows), (columns, &mut self.columns)] {
            order.clear();
            order.extend(clocks.iter().map(|&clock| moved(clock)).zip(1..));
            order.sort_unstable();
            clocks.iter_mut().zip(&*order).for_each(|(clock, new)| *clock = new.0);
            order.insert(0, (0, 0));
        }
        std::mem::swap(entries, spare);
        entries.clear();
        for &(_, row) in &self.rows {
            let row = &spare[row * self.columns.len()..][..self.columns.len()];
            entries.extend(self.columns.iter().map(|&(_, column)| row[column]));
        }
    }

    /// Marks each member that can change places with an earlier one and leave the node as it is.
    /// Its own moves then lead nowhere new.
    pub fn find_twins<T: Bound>(
        &mut self,
        (model, sortable): (&Model, &Sortable),
        config: &Config,
        signature: &Signature<T>,
        is_twin: &mut Vec<bool>,
    ) {
        self.find_keys((model, sortable), config, signature);
        self.keys.sort_unstable();
        is_twin.clear();
        is_twin.resize(self.keys.len(), false);
        for pair in self.keys.windows(2).filter(|it| (it[0].0, it[0].1) == (it[1].0, it[1].1)) {
            let [a, b] = [pair[0].3, pair[1].3].map(|member| &sortable.group.members[member]);
            let state = |process: usize| {
                config.states[process] as usize - model.processes[process].states.start
            };
            is_twin[pair[1].3] = zip(&a.processes, &b.processes)
                .all(|(&a, &b)| state(a) == state(b))
                && zip(&a.ints, &b.ints).all(|(&a, &b)| config.ints[a] == config.ints[b])
                && sortable.holders.iter().all(|it| ![a.name, b.name].contains(&config.ints[it.0]))
                && signature.is_kept_by(&a.clocks, &b.clocks);
        }
    }

    fn find_keys<T: Bound>(
        &mut self,
        (model, sortable): (&Model, &Sortable),
        config: &Config,
        signature: &Signature<T>,
    ) {
        let mix =
            |a: u64, b: u64| FxBuildHasher.hash_one((a, b)).rotate_left(23).wrapping_mul(b | 1);
        self.keys.clear();
        for (index, member) in sortable.group.members.iter().enumerate() {
            let state = |&process: &usize| {
                u64::from(config.states[process]) - model.processes[process].states.start as u64
            };
            let int = |&int: &usize| match sortable.group.holds_name[int] {
                true if config.ints[int] == member.name => u64::MAX,
                true if sortable.named.contains_key(&config.ints[int]) => u64::MAX - 1,
                _ => config.ints[int] as u32 as u64,
            };
            let parts = member.processes.iter().map(state).chain(member.ints.iter().map(int));
            self.keys.push((parts.fold(1, mix), 0, 0, index));
        }
        for &(int, role) in &sortable.holders {
            if let Some(&member) = sortable.named.get(&config.ints[int]) {
                self.keys[member].0 = self.keys[member].0.wrapping_add(mix(2, role));
            }
        }
        let width = signature.columns.len() + 1;
        let mut add = |clock: u32, sum: i64| {
            if let Some((member, at)) = sortable.owners[clock as usize] {
                let key = &mut self.keys[member];
                key.1 = key.1.wrapping_add(sum);
                key.2 = key.2.wrapping_add(mix(at as u64, sum as u64));
            }
        };
        let total = |sum: i64, entry: &T| sum.wrapping_add(entry.widen());
        for (&clock, row) in
            signature.rows.iter().zip(signature.entries.chunks_exact(width).skip(1))
        {
            add(clock, row.iter().fold(0, total));
        }
        for (column, &clock) in (1..).zip(&signature.columns) {
            add(
                clock,
                signature.entries[column..].iter().step_by(width).fold(0, total).wrapping_neg(),
            );
        }
    }
}
