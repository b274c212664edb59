//! What a question needs to see of a configuration, beyond what the model's own tests can tell.
//!
//! Any stack is made of pushes that are never popped on the way there. So the top level of a
//! search, where such pushes are plain steps, meets every configuration, and can watch the stack by
//! noting those pushes alone. It notes them in integers that follow those of the model.

use super::dbm::Horizon;
use crate::model::Model;
use crate::model::step::Config;

#[derive(Clone, Default)]
pub(crate) struct Sight {
    /// Tests that count as if the model made them.
    pub probes: Vec<Probe>,
    /// How many symbols are watched, from the top.
    pub symbols: usize,
    /// For each symbol, how much of its age matters while it is watched.
    pub ages: Vec<Horizon>,
    /// The depth of the stack is counted up to this.
    pub depth: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Probe {
    pub state: usize,
    pub clock: usize,
    pub horizon: Horizon,
}

impl Sight {
    /// The watched symbols from the top down; fewer if the stack has no more.
    pub fn top<'a>(&self, config: &'a Config) -> impl Iterator<Item = usize> + use<'a> {
        let notes = &config.ints[config.ints.len() - self.symbols..];
        notes.iter().map_while(|&note| (note as usize).checked_sub(1))
    }

    /// The depth of the stack, or `self.depth` if that is less.
    pub fn depth(&self, config: &Config) -> u32 {
        if self.depth == 0 { 0 } else { config.ints[config.ints.len() - self.notes()] as u32 }
    }

    pub(super) fn notes(&self) -> usize {
        self.symbols + usize::from(self.depth > 0)
    }

    /// The greatest value of each note.
    pub(super) fn spreads(&self, model: &Model) -> Vec<u32> {
        let symbols = std::iter::repeat_n(model.symbols.len() as u32, self.symbols);
        (self.depth > 0).then_some(self.depth).into_iter().chain(symbols).collect()
    }

    pub(super) fn notes_of<'a>(&self, config: &'a mut Config) -> &'a mut [i32] {
        let first = config.ints.len() - self.notes();
        &mut config.ints[first..]
    }

    /// Notes a push that is never popped.
    pub(super) fn push(&self, config: &mut Config, symbol: usize) {
        let (depth, top) = self.notes_of(config).split_at_mut(usize::from(self.depth > 0));
        depth.iter_mut().for_each(|depth| *depth = (*depth + 1).min(self.depth as i32));
        if !top.is_empty() {
            top.rotate_right(1);
            top[0] = symbol as i32 + 1;
        }
    }
}
