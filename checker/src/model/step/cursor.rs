//! Lists the sets of edges that can fire together, one at a time: a wide sync has exponentially
//! many.

use super::tables::Offer;
use super::{Config, Tables};
use crate::Fault;

/// A position among the steps from one configuration whose integer tests hold.
#[derive(Default)]
pub(crate) struct Cursor {
    /// The edges of the current step.
    pub edges: Vec<u32>,
    /// Edges whose integer tests had a fault, since the last `restart`.
    pub faults: Vec<(usize, Fault)>,
    process: usize,
    offer: usize,
    someone_committed: bool,
    /// The edges that each joining part of the current sync may take, end to end.
    options: Vec<u32>,
    wheels: Vec<Wheel>,
}

/// One part's choice among `options[start..end]`.
struct Wheel {
    start: usize,
    end: usize,
    at: usize,
}

impl Cursor {
    /// Returns the work of trying all that the states of `config` offer.
    pub fn restart(&mut self, tables: &Tables, config: &Config) -> usize {
        (self.process, self.offer) = (0, 0);
        self.someone_committed = config.states.iter().any(|&s| tables.states[s as usize].committed);
        self.wheels.clear();
        self.faults.clear();
        config.states.iter().map(|&state| tables.states[state as usize].work).sum()
    }

    /// Moves to the next step whose edges are all `allowed`; false if there is none.
    pub fn advance(&mut self, tables: &Tables, config: &Config, allowed: &[bool]) -> bool {
        if self.turn_wheels() {
            return true;
        }
        while let Some(&state) = config.states.get(self.process) {
            let state = &tables.states[state as usize];
            while let Some(&offer) = state.offers.get(self.offer) {
                self.offer += 1;
                self.edges.clear();
                match offer {
                    Offer::Edge(edge) => {
                        let fair = !self.someone_committed
                            || state.committed
                            || tables.model.is_observer(self.process);
                        if fair && allowed[edge as usize] && self.holds(tables, config, edge) {
                            self.edges.push(edge);
                            return true;
                        }
                    }
                    Offer::Sync(sync) => {
                        if self.set_wheels(tables, config, sync as usize, allowed) {
                            return true;
                        }
                        self.wheels.clear();
                    }
                }
            }
            (self.process, self.offer) = (self.process + 1, 0);
        }
        false
    }

    fn set_wheels(
        &mut self,
        tables: &Tables,
        config: &Config,
        sync: usize,
        allowed: &[bool],
    ) -> bool {
        self.options.clear();
        let mut fair = !self.someone_committed;
        for (part, edges) in tables.model.syncs[sync].parts.iter().zip(&tables.parts[sync]) {
            let state = config.states[part.process];
            let first = edges.partition_point(|&(from, _)| from < state);
            let start = self.options.len();
            // A weak part that can join must, even if all its edges are ruled out.
            let mut joins = !part.weak;
            for &(_, edge) in edges[first..].iter().take_while(|&&(from, _)| from == state) {
                if self.holds(tables, config, edge) {
                    joins = true;
                    if allowed[edge as usize] {
                        self.options.push(edge);
                    }
                }
            }
            if joins {
                let Some(&edge) = self.options.get(start) else { return false };
                self.edges.push(edge);
                self.wheels.push(Wheel { start, end: self.options.len(), at: start });
                fair |= tables.states[state as usize].committed;
            }
        }
        fair && !self.wheels.is_empty()
    }

    fn turn_wheels(&mut self) -> bool {
        for (wheel, edge) in self.wheels.iter_mut().zip(&mut self.edges) {
            wheel.at = if wheel.at + 1 < wheel.end { wheel.at + 1 } else { wheel.start };
            *edge = self.options[wheel.at];
            if wheel.at != wheel.start {
                return true;
            }
        }
        self.wheels.clear();
        false
    }

    #[inline]
    fn holds(&mut self, tables: &Tables, config: &Config, edge: u32) -> bool {
        tables.guards[edge as usize].ints_hold(&config.ints).unwrap_or_else(|fault| {
            self.faults.push((edge as usize, fault));
            false
        })
    }
}
