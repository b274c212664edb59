//! Paths and cycles of the graph. Each function follows only the arcs that `usable` allows, given
//! the node that they leave.

use super::{Arc, Graph};

impl Graph<'_> {
    /// Each arc, with the node that it leaves.
    pub fn all_arcs(&self) -> impl Iterator<Item = (usize, &Arc)> {
        self.arcs
            .iter()
            .enumerate()
            .flat_map(|(from, arcs)| arcs.iter().map(move |arc| (from, arc)))
    }

    /// For each node, whether a path, which may be empty, leads from it to one of `goals`.
    pub fn reaching(
        &self,
        goals: impl Iterator<Item = usize>,
        usable: impl Fn(usize, &Arc) -> bool,
    ) -> Vec<bool> {
        let (sources, mut found) = (self.sources(usable), vec![false; self.nodes.len()]);
        let mut waiting: Vec<usize> = goals.collect();
        while let Some(node) = waiting.pop() {
            if !std::mem::replace(&mut found[node], true) {
                waiting.extend(&sources[node]);
            }
        }
        found
    }

    /// The arcs that lie on a cycle, by Kosaraju's algorithm.
    pub fn on_cycles(&self, usable: impl Fn(usize, &Arc) -> bool) -> Vec<(usize, &Arc)> {
        let (mut seen, mut finished) = (vec![false; self.nodes.len()], Vec::new());
        let mut waiting: Vec<_> = (0..self.nodes.len()).map(|node| (node, false)).collect();
        while let Some((node, leaving)) = waiting.pop() {
            if leaving {
                finished.push(node);
            } else if !std::mem::replace(&mut seen[node], true) {
                waiting.push((node, true));
                let arcs = self.arcs[node].iter().filter(|arc| usable(node, arc));
                waiting.extend(arcs.map(|arc| (arc.to, false)));
            }
        }
        let (sources, mut roots) = (self.sources(&usable), vec![None; self.nodes.len()]);
        let mut waiting: Vec<_> = finished.into_iter().map(|node| (node, node)).collect();
        while let Some((node, root)) = waiting.pop() {
            if roots[node].is_none() {
                roots[node] = Some(root);
                waiting.extend(sources[node].iter().map(|&source| (source, root)));
            }
        }
        let inside =
            |&(from, arc): &(usize, &Arc)| usable(from, arc) && roots[from] == roots[arc.to];
        self.all_arcs().filter(inside).collect()
    }

    /// For each node, whether time can pass for ever from it.
    pub fn diverging(&self, usable: impl Fn(usize, &Arc) -> bool) -> Vec<bool> {
        let ticks = self.on_cycles(&usable).into_iter().filter(|(_, arc)| arc.is_tick());
        self.reaching(ticks.map(|(from, _)| from), usable)
    }

    fn sources(&self, usable: impl Fn(usize, &Arc) -> bool) -> Vec<Vec<usize>> {
        let mut sources = vec![Vec::new(); self.nodes.len()];
        for (from, arc) in self.all_arcs().filter(|&(from, arc)| usable(from, arc)) {
            sources[arc.to].push(from);
        }
        sources
    }
}
