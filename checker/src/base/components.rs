//! Strongly connected components, by Tarjan's algorithm. Library versions recurse, or allocate for
//! each component, and most components here are single nodes.

use super::groups::Groups;

const UNASSIGNED: u32 = u32::MAX;

/// A node on the path of a depth-first search.
struct Visit {
    node: u32,
    /// The height of the stack of unassigned nodes once it was on it.
    height: u32,
    arcs_tried: u32,
}

/// For each of `nodes`, the one that names its component. An arc is on a cycle if its ends have the
/// same.
pub(crate) fn roots(nodes: usize, arcs: impl Iterator<Item = (usize, usize)> + Clone) -> Vec<u32> {
    let targets = Groups::new(nodes, arcs.map(|(from, to)| (from, to as u32)));
    // 0 until a node is visited, then the least height of a node that it reaches.
    let mut low = vec![0u32; nodes];
    let mut roots = vec![UNASSIGNED; nodes];
    let (mut stack, mut path) = (Vec::new(), Vec::new());
    for start in 0..nodes {
        let mut entering = (low[start] == 0).then_some(start as u32);
        loop {
            if let Some(node) = entering.take() {
                stack.push(node);
                low[node as usize] = stack.len() as u32;
                path.push(Visit { node, height: stack.len() as u32, arcs_tried: 0 });
            }
            let Some(visit) = path.last_mut() else { break };
            let node = visit.node as usize;
            match targets.of(node).get(visit.arcs_tried as usize) {
                Some(&target) if low[target as usize] == 0 => entering = Some(target),
                Some(&target) => {
                    visit.arcs_tried += 1;
                    if roots[target as usize] == UNASSIGNED {
                        low[node] = low[node].min(low[target as usize]);
                    }
                }
                None => {
                    if low[node] == visit.height {
                        let members = stack.drain(visit.height as usize - 1..);
                        members.for_each(|member| roots[member as usize] = visit.node);
                    }
                    path.pop();
                }
            }
        }
    }
    roots
}
