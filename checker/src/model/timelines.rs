//! Splits a network into *timelines*: parts that can each keep a time of their own, and need to
//! agree on it only for a move that uses several of them.
//!
//! A shared variable is a part too, so two moves that have no timeline in common commute. Joining
//! timelines is always sound, and a single one is plain, global time.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::step::{Config, Effect, Tables};
use super::{Expr, Guard, Model, Place};
use crate::base::classes::Classes;

/// A set of timelines, a bit for each.
pub(crate) type Lines = u64;

pub(crate) struct Timelines {
    count: usize,
    of_process: Vec<u8>,
    /// Of the invariants that bound it.
    of_clock: Vec<u8>,
    /// By edge.
    used: Vec<Lines>,
    /// The one that holds all urgent channels.
    hurried: Lines,
}

/// Numbers the processes, then the integers, then the clocks.
struct Parts<'m> {
    model: &'m Model,
    classes: Classes,
    arrays: FxHashSet<Range<usize>>,
}

impl Timelines {
    pub fn single(model: &Model) -> Timelines {
        Timelines {
            count: 1,
            of_process: vec![0; model.processes.len()],
            of_clock: vec![0; model.clocks.len()],
            used: vec![1; model.edges.len()],
            hurried: 1,
        }
    }

    /// The model must have no stack.
    pub fn new(model: &Model) -> Timelines {
        // An observer moves while others are committed, and so between steps that share an instant.
        if model.processes.len() < 2 || model.has_observer {
            return Timelines::single(model);
        }
        let mut parts = Parts::new(model);
        let uses = parts.uses();
        let hurried = parts.join_what_stops_time();
        parts.join_variables_by_users(&uses);

        let mut numbers = FxHashMap::default();
        let mut line = |part: usize| {
            let next = numbers.len() as u32 % Lines::BITS;
            *numbers.entry(parts.classes.root(part)).or_insert(next as u8)
        };
        let of_process = (0..model.processes.len()).map(&mut line).collect();
        let used = uses.iter().map(|all| all.iter().fold(0, |set, &it| set | 1 << line(it)));
        let used = used.collect();
        let first_clock = model.processes.len() + model.ints.len();
        let known = |part| numbers.get(&parts.classes.root(part)).copied().unwrap_or(0);
        let mut lines = (first_clock..first_clock + model.clocks.len()).chain(hurried).map(known);
        let of_clock = lines.by_ref().take(model.clocks.len()).collect();
        let hurried = lines.next().map_or(0, |line| 1 << line);
        let count = numbers.len().min(Lines::BITS as usize);
        let mut timelines = Timelines { count, of_process, of_clock, used, hurried };
        timelines.add_weak_parts(model);
        timelines.join_followers(model);
        if timelines.with_clocks(model).count_ones() < 2 {
            return Timelines::single(model);
        }
        timelines
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub fn all(&self) -> Lines {
        Lines::MAX >> (Lines::BITS as usize - self.count)
    }

    #[inline]
    pub fn used_by(&self, edges: &[u32]) -> Lines {
        edges.iter().fold(0, |set, &edge| set | self.used[edge as usize])
    }

    /// The timeline of a clock that some invariant bounds.
    #[inline]
    pub fn of_clock(&self, clock: usize) -> usize {
        self.of_clock[clock].into()
    }

    /// Whether that timeline is one of `lines`.
    #[inline]
    pub fn is_on(&self, clock: usize, lines: Lines) -> bool {
        lines >> self.of_clock(clock) & 1 == 1
    }

    /// Those on which no time may pass after `effect`.
    #[inline]
    pub fn frozen(&self, tables: &Tables, effect: &Effect) -> Lines {
        if effect.may_wait || self.count == 1 {
            return (!effect.may_wait).into();
        }
        let Config { states, .. } = &effect.target;
        let lines = states.iter().zip(&self.of_process).filter(|it| !tables.lets_wait(*it.0));
        let hurried = if tables.is_hurried(&effect.target) { self.hurried } else { 0 };
        lines.fold(hurried, |set, (_, &line)| set | 1 << line)
    }

    /// A sync also depends on the weak parts that stay out of it.
    fn add_weak_parts(&mut self, model: &Model) {
        let own = self.used.clone();
        for sync in &model.syncs {
            let weak = sync.parts.iter().filter(|part| part.weak).flat_map(|part| &part.edges);
            let lines = weak.fold(0, |set, &edge| set | own[edge]);
            sync.parts.iter().flat_map(|part| &part.edges).for_each(|&it| self.used[it] |= lines);
        }
    }

    /// A timeline that never moves without some other one gains nothing by a time of its own.
    fn join_followers(&mut self, model: &Model) {
        let mut company = vec![self.all(); self.count];
        let mut moves = |used: Lines, sure: Lines| each(used).for_each(|it| company[it] &= sure);
        let alone = model.edges.iter().zip(&self.used).filter(|(edge, _)| !edge.synced);
        alone.for_each(|(_, &used)| moves(used, used));
        for sync in &model.syncs {
            let common = |edges: &[usize]| edges.iter().fold(self.all(), |a, &e| a & self.used[e]);
            let strong = sync.parts.iter().filter(|part| !part.weak);
            let sure = strong.fold(0, |set, part| set | common(&part.edges));
            let edges = sync.parts.iter().flat_map(|part| &part.edges);
            edges.for_each(|&edge| moves(self.used[edge], self.used[edge] | sure));
        }
        let mut classes = Classes::new(self.count);
        for (line, company) in company.iter().enumerate() {
            each(company & !(1 << line)).take(1).for_each(|other| classes.join(line, other));
        }
        let roots: Vec<usize> = (0..self.count).filter(|&it| classes.root(it) == it).collect();
        let number = |line: usize| roots.partition_point(|&root| root < classes.root(line)) as u8;
        let numbers: Vec<u8> = (0..self.count).map(number).collect();
        for line in self.of_process.iter_mut().chain(&mut self.of_clock) {
            *line = numbers[usize::from(*line)];
        }
        for lines in self.used.iter_mut().chain([&mut self.hurried]) {
            *lines = each(*lines).fold(0, |set, line| set | 1 << numbers[line]);
        }
        self.count = roots.len();
    }

    /// Those whose processes reset a clock. The order of all others' moves leaves no trace in a zone.
    fn with_clocks(&self, model: &Model) -> Lines {
        let mut lines = 0;
        for edge in &model.edges {
            model.clock_writes(edge, &mut |_| lines |= 1 << self.of_process[edge.process]);
        }
        lines
    }
}

/// The members of a set, ascending.
#[inline]
pub(crate) fn each(mut lines: Lines) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let line = (lines != 0).then(|| lines.trailing_zeros() as usize);
        lines &= lines.wrapping_sub(1);
        line
    })
}

impl<'m> Parts<'m> {
    fn new(model: &'m Model) -> Parts<'m> {
        let count = model.processes.len() + model.ints.len() + model.clocks.len();
        Parts { model, classes: Classes::new(count), arrays: FxHashSet::default() }
    }

    /// For each edge, its process and the variables that it uses and that some edge changes.
    fn uses(&mut self) -> Vec<Vec<usize>> {
        let model = self.model;
        let (mut uses, mut written) = (Vec::new(), Vec::new());
        for edge in &model.edges {
            let mut parts = Vec::new();
            edge.int_writes(&mut |place| parts.push(self.int(place)));
            model.clock_writes(edge, &mut |write| parts.push(self.clock(write.clocks)));
            written.extend_from_slice(&parts);
            edge.int_reads(&mut |place| parts.push(self.int(place)));
            parts.extend(self.read_by(&edge.guard));
            uses.push(parts);
        }
        // An array that only an invariant or an urgent channel indexes is joined later.
        let written: FxHashSet<usize> = written.iter().map(|&it| self.classes.root(it)).collect();
        for (parts, edge) in uses.iter_mut().zip(&model.edges) {
            parts.retain(|&part| written.contains(&self.classes.root(part)));
            parts.push(edge.process);
        }
        uses
    }

    /// Whether time may pass on a timeline must depend on it alone. Returns a part of the timeline
    /// of the urgent channels.
    fn join_what_stops_time(&mut self) -> Option<usize> {
        let model = self.model;
        for state in &model.states {
            for part in self.read_by(&state.invariant) {
                self.classes.join(state.process, part);
            }
        }
        let mut parts = Vec::new();
        for ready in model.urgencies.iter().flat_map(|urgency| urgency.all()) {
            parts.push(model.states[ready.state].process);
            for test in &ready.tests {
                test.walk(&mut |part| {
                    if let Expr::Int(place) = part {
                        parts.push(self.int(place));
                    }
                });
            }
        }
        parts.windows(2).for_each(|pair| self.classes.join(pair[0], pair[1]));
        parts.pop()
    }

    /// Gives a variable to its only user, and one timeline to those that have the same users.
    fn join_variables_by_users(&mut self, uses: &[Vec<usize>]) {
        let processes = self.model.processes.len();
        let mut pairs: Vec<(usize, usize)> = Vec::new();
        for (parts, edge) in uses.iter().zip(&self.model.edges) {
            let roots = parts.iter().map(|&part| self.classes.root(part));
            pairs.extend(roots.filter(|&root| root >= processes).map(|root| (root, edge.process)));
        }
        pairs.sort_unstable();
        pairs.dedup();
        let mut firsts: FxHashMap<Vec<usize>, usize> = FxHashMap::default();
        for users in pairs.chunk_by(|a, b| a.0 == b.0) {
            let (variable, user) = users[0];
            let first = firsts.entry(users.iter().map(|it| it.1).collect()).or_insert(variable);
            self.classes.join(variable, if users.len() == 1 { user } else { *first });
        }
    }

    fn read_by(&mut self, guard: &Guard) -> Vec<usize> {
        let clocks = guard.clocks.iter().map(|test| self.clock(test.clock.candidates()));
        let mut parts: Vec<usize> = clocks.collect();
        guard.int_reads(&mut |place| parts.push(self.int(place)));
        parts
    }

    fn int(&mut self, place: &Place) -> usize {
        self.one_of(self.model.processes.len(), place.candidates())
    }

    fn clock(&mut self, clocks: Range<usize>) -> usize {
        self.one_of(self.model.processes.len() + self.model.ints.len(), clocks)
    }

    /// An array with an index that varies is one part.
    fn one_of(&mut self, first: usize, among: Range<usize>) -> usize {
        let parts = first + among.start..first + among.end;
        if parts.len() > 1 && self.arrays.insert(parts.clone()) {
            parts.clone().for_each(|part| self.classes.join(parts.start, part));
        }
        parts.start
    }
}
