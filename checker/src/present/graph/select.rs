//! Picks the part of a model that one picture can hold.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rustc_hash::FxHashSet;

use super::marks::Marks;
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
    pub fn new(model: &Model, marks: &Marks, focus: Option<usize>, capacity: usize) -> Selection {
        let mut picked =
            Picker { model, capacity, states: BTreeSet::new(), edges: BTreeSet::new() };
        let subject = if model.states.len() + model.edges.len() <= capacity {
            picked.states.extend(0..model.states.len());
            picked.edges.extend(0..model.edges.len());
            None
        } else if marks.loops.is_empty() {
            Some(picked.overview())
        } else {
            Some(picked.findings(&marks.loops, focus))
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
    /// Picks the loop `focus`; without one, all loops if they fit, or else the first. Returns what
    /// it picked, in words.
    fn findings(&mut self, loops: &[&Loop], focus: Option<usize>) -> String {
        let focus = focus.filter(|&number| number < loops.len());
        if focus.is_none() && loops.len() > 1 {
            if loops.iter().all(|found| self.round(found) && self.way(found) == Some(true)) {
                return "the zeno loops and the ways there".to_owned();
            }
            self.states.clear();
            self.edges.clear();
        }
        let number = focus.unwrap_or(0);
        let name = match loops.len() {
            1 => "the zeno loop".to_owned(),
            count => format!("zeno loop {} of {count}", number + 1),
        };
        if !self.round(loops[number]) {
            return format!("a part of {name}");
        }
        match self.way(loops[number]) {
            Some(true) => format!("{name} and the way there"),
            Some(false) => format!("{name} and the end of the way there"),
            None => name,
        }
    }

    /// Picks the edges of one round or, without a witness, one edge for each rule of the loop.
    /// Returns whether all fit.
    fn round(&mut self, found: &Loop) -> bool {
        if let Some(steps) = found.witness.as_ref().and_then(|witness| witness.rounds.first()) {
            return steps.iter().flat_map(|step| &step.edges).all(|&edge| self.edge(edge));
        }
        let mut rules: FxHashSet<_> = found.rules.iter().collect();
        let edges = self.model.edges.iter().enumerate();
        edges.filter(|(_, edge)| rules.remove(&edge.rule)).all(|(id, _)| self.edge(id))
    }

    /// Picks the prefix of the witness, if there is one, from its end. Returns whether all fits.
    fn way(&mut self, found: &Loop) -> Option<bool> {
        let steps = found.witness.as_ref()?.prefix.steps.iter().rev();
        Some(steps.flat_map(|step| &step.edges).all(|&edge| self.edge(edge)))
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
