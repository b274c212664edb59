//! Arcs that move a bounded integer in a direction from which nothing brings it back.
//!
//! Give each node of a component a level, such that no arc adds less to the integer than to the level.
//! Then the integer less the level never falls. It is bounded, so an arc that surely raises it is
//! taken finitely often. With all levels 0, this says that an integer which is only ever raised is
//! raised finitely often. Other levels cover a cycle that takes 1 and adds 2.

use super::{Arc, Projection};
use crate::base::id::Id;

/// Levels are shortest distances. A component whose levels still change after so many passes over
/// the arcs is left alone, as one that has a falling cycle must be.
const PASSES: usize = 8;

impl Projection {
    /// The work of [`Projection::drop_drift`].
    pub fn drift_cost(&self) -> usize {
        PASSES * (self.nodes + self.arcs.len())
    }

    /// Removes arcs that no run takes infinitely often, and returns whether that may break a cycle.
    pub fn drop_drift(&mut self) -> bool {
        let roots = self.roots();
        self.arcs.retain(|arc| roots[arc.from.index()] == roots[arc.to.index()]);
        let root = |arc: &Arc| roots[arc.from.index()] as usize;
        let before = self.arcs.len();
        for gain in [|arc: &Arc| arc.change.min, |arc: &Arc| -arc.change.max] {
            let slack = |levels: &[i64], arc: &Arc| {
                gain(arc) + levels[arc.from.index()] - levels[arc.to.index()]
            };
            let mut levels = vec![0; self.nodes];
            for _ in 0..PASSES {
                self.arcs
                    .iter()
                    .for_each(|arc| levels[arc.to.index()] += slack(&levels, arc).min(0));
            }
            let mut may_fall = vec![false; self.nodes];
            self.arcs.iter().for_each(|arc| may_fall[root(arc)] |= slack(&levels, arc) < 0);
            self.arcs.retain(|arc| may_fall[root(arc)] || slack(&levels, arc) == 0);
        }
        self.arcs.len() < before && !self.arcs.is_empty()
    }
}
