//! The projection on a process's states alone.

use super::Facts;
use super::cycles::Projection;
use crate::model::Model;

/// A strongly connected part of one process's graph of kept edges.
pub(super) struct Island {
    pub process: usize,
    /// Ascending.
    pub edges: Vec<u32>,
    /// Ascending.
    pub states: Vec<usize>,
    /// For each edge, the places of its ends in `states`.
    pub ends: Vec<(usize, usize)>,
}

impl Island {
    /// The islands of a process. Drops its edges that lie in none.
    pub fn all(
        facts: &Facts,
        process: usize,
        kept: &mut [bool],
        projection: &mut Projection,
    ) -> Vec<Island> {
        let model = facts.model;
        let states = &model.processes[process].states;
        projection.clear(states.len());
        let mut any = false;
        for &index in facts.edges_of.of(process) {
            if std::mem::take(&mut kept[index as usize]) {
                let edge = &model.edges[index as usize];
                projection.fire(edge.from - states.start, edge.to - states.start, index);
                any = true;
            }
        }
        let cycles = if any { projection.cycles() } else { Vec::new() };
        cycles.iter().flatten().for_each(|&edge| kept[edge as usize] = true);
        cycles.into_iter().map(|edges| Island::new(model, process, edges)).collect()
    }

    fn new(model: &Model, process: usize, edges: Vec<u32>) -> Island {
        let all = || edges.iter().map(|&edge| &model.edges[edge as usize]);
        let mut states: Vec<usize> = all().map(|edge| edge.from).collect();
        states.sort_unstable();
        states.dedup();
        let place = |state: usize| states.partition_point(|&other| other < state);
        let ends = all().map(|edge| (place(edge.from), place(edge.to))).collect();
        Island { process, edges, states, ends }
    }

    /// Its edges that are still kept, each with the places of its ends.
    pub fn kept_edges<'a>(
        &'a self,
        kept: &'a [bool],
    ) -> impl Iterator<Item = (u32, (usize, usize))> + Clone {
        self.edges
            .iter()
            .copied()
            .zip(self.ends.iter().copied())
            .filter(|&(edge, _)| kept[edge as usize])
    }
}
