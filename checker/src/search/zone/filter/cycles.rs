//! A graph whose arcs may stand for edges of the model, and the edges that lie on its cycles.

use crate::base::groups::Groups;

#[derive(Default)]
pub(super) struct Projection {
    nodes: usize,
    /// (from, to, the edge that it fires).
    arcs: Vec<(u32, u32, Option<u32>)>,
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
        self.arcs.push((from as u32, to as u32, None));
    }

    pub fn fire(&mut self, from: usize, to: usize, edge: u32) {
        self.arcs.push((from as u32, to as u32, Some(edge)));
    }

    /// The edges inside each strongly connected component that has any, ascending.
    pub fn cycles(&self) -> Vec<Vec<u32>> {
        let component = self.components();
        let inside = |&(from, to, edge): &(u32, u32, Option<u32>)| {
            let own = component[from as usize].filter(|&own| component[to as usize] == Some(own));
            own.zip(edge)
        };
        let mut pairs: Vec<(u32, u32)> = self.arcs.iter().filter_map(inside).collect();
        pairs.sort_unstable();
        pairs.dedup();
        pairs
            .chunk_by(|a, b| a.0 == b.0)
            .map(|pairs| pairs.iter().map(|pair| pair.1).collect())
            .collect()
    }

    /// The component of each node, by Tarjan's algorithm. Library versions recurse, or allocate for
    /// each component, and most components here are single nodes.
    fn components(&self) -> Vec<Option<u32>> {
        let targets =
            Groups::new(self.nodes, self.arcs.iter().map(|&(from, to, _)| (from as usize, to)));
        // A node's place on the stack, counted from 1, and then the least place that it reaches.
        let mut low = vec![0u32; self.nodes];
        let mut component = vec![None; self.nodes];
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
                        if component[target as usize].is_none() {
                            low[node] = low[node].min(low[target as usize]);
                        }
                    }
                    None => {
                        if low[node] == *place {
                            let members = stack.drain(*place as usize - 1..);
                            members
                                .for_each(|member| component[member as usize] = Some(node as u32));
                        }
                        path.pop();
                    }
                }
            }
        }
        component
    }
}
