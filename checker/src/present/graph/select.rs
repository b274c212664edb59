//! Picks the part of a model that one picture can hold.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rustc_hash::FxHashSet;

use super::marks::Marks;
use crate::Model;
use crate::checks::finding::Finding;
use crate::present::alike::{StandIns, themselves};
use crate::present::numbered::Numbered;

pub(super) struct Selection {
    /// In the order of [`Marks::order`].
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
        let (stand_ins, (states, edges)) = (&marks.stand_ins, Default::default());
        let mut picked = Picker { model, stand_ins, capacity, states, edges };
        let [states, edges] =
            [&stand_ins.states, &stand_ins.edges].map(|it| themselves(it).count());
        let subject = if states + edges <= capacity {
            picked.states.extend(themselves(&stand_ins.states));
            picked.edges.extend(themselves(&stand_ins.edges));
            None
        } else if marks.findings.is_empty() {
            Some(picked.overview())
        } else {
            Some(picked.findings(&marks.findings, focus))
        };
        let note = subject.map(|subject| {
            format!(
                "Too large to draw whole: this is {subject} ({} of {states} states, {} of {edges} edges).",
                picked.states.len(),
                picked.edges.len(),
            )
        });
        Selection { parts: picked.into_parts(&marks.order), note }
    }

    pub fn size(&self) -> usize {
        self.parts.iter().map(|part| part.states.len() + part.edges.len()).sum()
    }
}

struct Picker<'a> {
    model: &'a Model,
    stand_ins: &'a StandIns,
    capacity: usize,
    states: BTreeSet<usize>,
    edges: BTreeSet<usize>,
}

impl Picker<'_> {
    /// Picks the finding `focus`; without one, all if they fit, or else the first. Returns what it
    /// picked, in words.
    fn findings(&mut self, all: &[Numbered], focus: Option<usize>) -> String {
        let focus = focus.and_then(|index| all.get(index));
        if focus.is_none() && all.len() > 1 {
            if all.iter().all(|it| self.places(it.finding) && self.way(it.finding) == Some(true)) {
                let is_one_kind = all[0].total == all.len();
                let noun = if is_one_kind { all[0].finding.kind.noun } else { "finding" };
                return format!("the {noun}s and the ways there");
            }
            self.states.clear();
            self.edges.clear();
        }
        let chosen = focus.unwrap_or(&all[0]);
        let name = match chosen.total {
            1 => format!("the {}", chosen.finding.kind.noun),
            total => format!("{} of {total}", chosen.name()),
        };
        if !self.places(chosen.finding) {
            return format!("a part of {name}");
        }
        match self.way(chosen.finding) {
            Some(true) => format!("{name} and the way there"),
            Some(false) => format!("{name} and the end of the way there"),
            None => name,
        }
    }

    /// Picks the edges of one round or, without rounds, one instance of each place. Returns whether
    /// all fit.
    fn places(&mut self, finding: &Finding) -> bool {
        if let Some(steps) = finding.proof().and_then(|proof| proof.ending.rounds().first()) {
            return steps.iter().flat_map(|step| &step.edges).all(|&edge| self.edge(edge));
        }
        let mut rules: FxHashSet<_> = finding.rules().collect();
        let mut declared: FxHashSet<_> = finding.states().collect();
        let edges = self.model.edges.iter().enumerate();
        let states = self.model.states.iter().enumerate();
        edges.filter(|(_, edge)| rules.remove(&edge.rule)).all(|(id, _)| self.edge(id))
            && states.filter(|(_, it)| declared.remove(&it.declared)).all(|(id, _)| self.state(id))
    }

    /// Picks the prefix of the run, if there is one, from its end. Returns whether all fits.
    fn way(&mut self, finding: &Finding) -> Option<bool> {
        let steps = finding.proof()?.prefix.steps.iter().rev();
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

    /// Picks what stands for a state. Returns false if it does not fit.
    fn state(&mut self, state: usize) -> bool {
        let state = self.stand_ins.states[state];
        self.states.contains(&state) || self.room() > 0 && self.states.insert(state)
    }

    /// Picks what stands for an edge, with its ends. Returns false if they do not fit.
    fn edge(&mut self, id: usize) -> bool {
        let id = self.stand_ins.edges[id];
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

    fn into_parts(self, order: &[usize]) -> Vec<Part> {
        let mut parts = BTreeMap::new();
        for state in self.states {
            let process = self.model.states[state].process;
            let empty = || Part { process, states: Vec::new(), edges: Vec::new() };
            parts.entry(process).or_insert_with(empty).states.push(state);
        }
        for edge in self.edges {
            parts.entry(self.model.edges[edge].process).and_modify(|part| part.edges.push(edge));
        }
        order.iter().filter_map(|process| parts.remove(process)).collect()
    }
}
