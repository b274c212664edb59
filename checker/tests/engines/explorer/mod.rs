//! A third decider, as plain as can be: the graph of Alur-Dill regions over the clocks and an explicit
//! stack. It remembers only the top of a deep stack, so every path of the graph is real, and the
//! graph has every run unless a pop asks for a symbol that it has forgotten.
//!
//! One more clock holds the fraction of the time since the start. So time passes for ever on a path
//! exactly if that has infinitely many ticks.

mod node;
mod paths;
mod questions;
mod tests;

use rustc_hash::FxHashMap;

pub use node::Node;
use node::World;
pub use questions::{Answer, Depth};

use crate::generator::Spec;

#[derive(Clone, Copy)]
pub struct Limits {
    pub nodes: usize,
    /// So many symbols are remembered.
    pub depth: usize,
    /// Clocks and ages are told apart up to this: the model's largest constant, or a question's.
    pub ceiling: u32,
}

pub struct Graph<'a> {
    world: World<'a>,
    /// The first `initial` of them are where runs start.
    pub nodes: Vec<Node>,
    pub initial: usize,
    /// For each node, the arcs that leave it.
    pub arcs: Vec<Vec<Arc>>,
    /// For each node, whether it may lack steps, because they pop a forgotten symbol.
    pub cut: Vec<bool>,
}

pub struct Arc {
    pub to: usize,
    pub kind: Kind,
}

pub enum Kind {
    /// To the next region. It is a tick if a whole unit since the start ends there.
    Delay { tick: bool },
    /// `forgotten` symbols sink below the remembered part of the stack.
    Step { rules: Vec<usize>, forgotten: usize },
}

impl Limits {
    pub fn new(spec: &Spec, nodes: usize) -> Limits {
        Limits { nodes, depth: 3, ceiling: spec.largest_constant() }
    }
}

impl Arc {
    pub fn is_tick(&self) -> bool {
        matches!(self.kind, Kind::Delay { tick: true })
    }

    /// None for a delay.
    pub fn rules(&self) -> &[usize] {
        match &self.kind {
            Kind::Delay { .. } => &[],
            Kind::Step { rules, .. } => rules,
        }
    }
}

/// `None` if there are too many nodes.
pub fn explore(spec: &Spec, limits: Limits) -> Option<Graph<'_>> {
    let (world, nodes) = (World { spec, limits }, Node::initial(spec));
    let mut ids: FxHashMap<Node, usize> = nodes.iter().cloned().zip(0..).collect();
    let mut graph = Graph { world, initial: nodes.len(), nodes, arcs: Vec::new(), cut: Vec::new() };
    while let Some(node) = graph.nodes.get(graph.arcs.len()) {
        let (mut next, mut cut) = (Vec::new(), false);
        if node.stopping_time(world).is_empty() {
            let (later, tick) = node.later(world);
            next.push((later, Kind::Delay { tick }));
        }
        for rules in node.steps(spec) {
            for (after, forgotten) in node.fire(world, &rules, &mut cut) {
                next.push((after, Kind::Step { rules: rules.clone(), forgotten }));
            }
        }
        let arc = |(after, kind)| {
            let to = *ids.entry(after).or_insert_with_key(|after| {
                graph.nodes.push(after.clone());
                graph.nodes.len() - 1
            });
            Arc { to, kind }
        };
        graph.arcs.push(next.into_iter().map(arc).collect());
        graph.cut.push(cut);
        if graph.nodes.len() > limits.nodes {
            return None;
        }
    }
    Some(graph)
}
