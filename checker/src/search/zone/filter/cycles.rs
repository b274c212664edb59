//! A graph whose arcs may stand for edges of the model, and the edges that lie on its cycles.

use crate::base::groups::Groups;
use crate::base::intern::NONE;

#[derive(Default)]
pub(super) struct Projection {
    nodes: usize,
    /// (from, to, edge or `NONE`).
    arcs: Vec<(u32, u32, u32)>,
}

impl Projection {
    /// The most memory that a node or an arc takes while cycles are found.
    pub const BYTES_PER_ITEM: usize = 32;

    pub fn clear(&mut self, nodes: usize) {
        self.nodes = nodes;
        self.arcs.clear();
    }

    /// Adds a node, to join many sources to many targets with few arcs.
    pub fn hub(&mut self) -> usize {
        self.nodes += 1;
        self.nodes - 1
    }

    /// An arc that fires no edge of this process.
    pub fn link(&mut self, from: usize, to: usize) {
        self.fire(from, to, NONE);
    }

    pub fn fire(&mut self, from: usize, to: usize, edge: u32) {
        self.arcs.push((from as u32, to as u32, edge));
    }

    /// The edges inside each strongly connected component that has any, ascending.
    pub fn cycles(&self) -> Vec<Vec<u32>> {
        let component = self.components();
        let inside = self.arcs.iter().filter(|&&(from, to, edge)| {
            edge != NONE && component[from as usize] == component[to as usize]
        });
        let mut pairs: Vec<(u32, u32)> =
            inside.map(|&(from, _, edge)| (component[from as usize], edge)).collect();
        pairs.sort_unstable();
        pairs.dedup();
        pairs
            .chunk_by(|a, b| a.0 == b.0)
            .map(|pairs| pairs.iter().map(|pair| pair.1).collect())
            .collect()
    }

    /// The component of each node, by Tarjan's algorithm. Library versions recurse, or allocate for
    /// each component, and most components here are single nodes.
    fn components(&self) -> Vec<u32> {
        let targets =
            Groups::new(self.nodes, self.arcs.iter().map(|&(from, to, _)| (from as usize, to)));
        // A node's place on the stack, counted from 1, and then the least place that it reaches.
        let mut low = vec![0u32; self.nodes];
        let mut component = vec![NONE; self.nodes];
        let mut stack: Vec<u32> = Vec::new();
        // (node, its place, arcs tried).
        let mut path: Vec<(u32, u32, u32)> = Vec::new();
        for root in 0..self.nodes as u32 {
            let mut entering = Some(root).filter(|_| low[root as usize] == 0);
            loop {
                if let Some(node) = entering.take() {
                    stack.push(node);
                    low[node as usize] = stack.len() as u32;
                    path.push((node, stack.len() as u32, 0));
                }
                let Some((node, place, tried)) = path.last_mut() else { break };
                let node = *node as usize;
                match targets.of(node).get(*tried as usize) {
                    Some(&target) if low[target as usize] == 0 => entering = Some(target),
                    Some(&target) => {
                        *tried += 1;
                        if component[target as usize] == NONE {
                            low[node] = low[node].min(low[target as usize]);
                        }
                    }
                    None => {
                        if low[node] == *place {
                            let members = stack.drain(*place as usize - 1..);
                            members.for_each(|member| component[member as usize] = node as u32);
                        }
                        path.pop();
                    }
                }
            }
        }
        component
    }
}
