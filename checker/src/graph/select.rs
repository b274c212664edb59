//! Picks the part of a model that one picture can hold.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rustc_hash::FxHashSet;

use super::findings::Findings;
use crate::{Loop, Model};

pub(super) struct Selection {
    /// In the order of the processes.
    pub parts: Vec<Part>,
    pub note: Option<String>,
}

/// What is drawn of one process. Both lists ascend, and `states` has both ends of each edge.
pub(super) struct Part {
    pub process: usize,
    pub states: Vec<usize>,
    pub edges: Vec<usize>,
}

impl Selection {
    /// Picks at most `capacity` states and edges in all.
    pub fn new(
        model: &Model,
        findings: &Findings,
        focus: Option<usize>,
        capacity: usize,
    ) -> Selection {
        let mut picked =
            Picker { model, capacity, states: BTreeSet::new(), edges: BTreeSet::new() };
        let subject = if model.states.len() + model.edges.len() <= capacity {
            picked.states.extend(0..model.states.len());
            picked.edges.extend(0..model.edges.len());
            None
        } else if findings.loops.is_empty() {
            Some(picked.overview())
        } else {
            let focused = focus.and_then(|number| Some((number, *findings.loops.get(number)?)));
            Some(match (focused, findings.loops.as_slice()) {
                (Some((number, found)), [_, _, ..]) => {
                    picked.loops(&[found], &format!("zeno loop {}", number + 1))
                }
                (_, [found]) => picked.loops(&[found], "the zeno loop"),
                (_, all) => picked.loops(all, "the zeno loops"),
            })
        };
        let note = subject.map(|subject| {
            format!(
                "Too large to draw whole: this is {subject} ({} of {} states, {} of {} edges).",
                picked.states.len(),
                model.states.len(),
                picked.edges.len(),
                model.edges.len(),
            )
        });
        Selection { parts: picked.into_parts(), note }
    }

    pub fn size(&self) -> usize {
        self.parts.iter().map(|part| part.states.len() + part.edges.len()).sum()
    }
}

struct Picker<'a> {
    model: &'a Model,
    capacity: usize,
    states: BTreeSet<usize>,
    edges: BTreeSet<usize>,
}

impl Picker<'_> {
    /// Picks the loops, then their prefixes from the end backwards. Returns what it picked, in words.
    fn loops(&mut self, loops: &[&Loop], name: &str) -> String {
        let model = self.model;
        if !loops.iter().flat_map(|found| round(model, found)).all(|edge| self.edge(edge)) {
            return format!("a part of {name}");
        }
        let witnesses = || loops.iter().filter_map(|found| found.witness.as_ref());
        if witnesses().count() < loops.len() {
            return name.to_owned();
        }
        let steps = witnesses().flat_map(|witness| witness.prefix.steps.iter().rev());
        let whole = steps.flat_map(|step| &step.edges).all(|&edge| self.edge(edge));
        format!("{name} and {} there", if whole { "the way" } else { "the end of the way" })
    }

    /// Picks one instance of each process, or what lies nearest to their starts if they do not fit.
    fn overview(&mut self) -> String {
        let model = self.model;
        let mut declared = FxHashSet::default();
        let first_instances: Vec<_> = (model.processes.iter())
            .filter(|process| declared.insert(model.states[process.states.start].declared))
            .collect();
        let mut leaving = vec![Vec::new(); model.states.len()];
        for (id, edge) in model.edges.iter().enumerate() {
            leaving[edge.from].push(id);
        }

        let starts = first_instances.iter().flat_map(|process| &process.initial);
        let mut queue: VecDeque<_> = starts.copied().collect();
        let mut others = first_instances.iter().flat_map(|process| process.states.clone());
        let mut seen = FxHashSet::default();
        while let Some(state) = queue.pop_front().or_else(|| others.next()) {
            if !seen.insert(state) {
                continue;
            }
            if !(self.state(state) && leaving[state].iter().all(|&edge| self.edge(edge))) {
                return "the part nearest to the start".to_owned();
            }
            queue.extend(leaving[state].iter().map(|&edge| model.edges[edge].to));
        }
        "one instance of each process".to_owned()
    }

    fn room(&self) -> usize {
        self.capacity - self.states.len() - self.edges.len()
    }

    /// Picks a state. Returns false if it does not fit.
    fn state(&mut self, state: usize) -> bool {
        self.states.contains(&state) || self.room() > 0 && self.states.insert(state)
    }

    /// Picks an edge with its ends. Returns false if they do not fit.
    fn edge(&mut self, id: usize) -> bool {
        if self.edges.contains(&id) {
            return true;
        }
        let edge = &self.model.edges[id];
        let ends = BTreeSet::from([edge.from, edge.to]);
        let fits = ends.difference(&self.states).count() < self.room();
        if fits {
            self.states.extend(ends);
            self.edges.insert(id);
        }
        fits
    }

    fn into_parts(self) -> Vec<Part> {
        let mut parts = BTreeMap::new();
        for state in self.states {
            let process = self.model.states[state].process;
            let empty = || Part { process, states: Vec::new(), edges: Vec::new() };
            parts.entry(process).or_insert_with(empty).states.push(state);
        }
        for edge in self.edges {
            parts.entry(self.model.edges[edge].process).and_modify(|part| part.edges.push(edge));
        }
        parts.into_values().collect()
    }
}

/// The edges of one round or, without a witness, one edge for each rule of the loop.
fn round(model: &Model, found: &Loop) -> Vec<usize> {
    match found.witness.as_ref().and_then(|witness| witness.rounds.first()) {
        Some(steps) => steps.iter().flat_map(|step| &step.edges).copied().collect(),
        None => {
            let mut rules: FxHashSet<_> = found.rules.iter().collect();
            (0..model.edges.len()).filter(|&edge| rules.remove(&model.edges[edge].rule)).collect()
        }
    }
}
