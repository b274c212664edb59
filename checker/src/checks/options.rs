//! What to ask of the checker, and how much it may spend.

use crate::Budget;
use crate::search::zone::Method;

/// Options of [`check`](crate::check).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The engine that decides.
    pub engine: Engine,
    /// How many rounds of each loop its witness shows, at most [`MAX_ROUNDS`](crate::MAX_ROUNDS).
    pub rounds: usize,
    /// Skip the search for unreachable states and dead rules.
    pub zeno_only: bool,
    /// Stop at the first loop.
    pub first: bool,
    /// Look only for loops made of these rules, whether or not they have `@allow(zeno)`.
    pub loop_rules: Option<Vec<usize>>,
    /// What the check may spend.
    pub budget: Budget,
    /// Give the search for timelocks and traps the whole budget, not a bounded effort.
    pub(crate) thorough: bool,
}

impl Default for CheckOptions {
    fn default() -> CheckOptions {
        CheckOptions {
            engine: Engine::Zone,
            rounds: 3,
            zeno_only: false,
            first: false,
            loop_rules: None,
            budget: Budget::default(),
            thorough: false,
        }
    }
}

/// Gives the search for timelocks and traps the whole budget, not a bounded effort.
pub fn set_thorough(options: &mut CheckOptions, thorough: bool) {
    options.thorough = thorough;
}

/// Keeps the zone engine to some of its searches. What they cannot decide ends as out of memory.
pub fn search_only_with(budget: &mut Budget, methods: &[Method]) {
    budget.barred = !methods.iter().fold(0, |bits, &method| bits | 1 << method as u8);
}

/// Options of [`reach`](crate::reach).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReachOptions {
    /// Stop with a run to any of these states. If there are none, list the reachable states.
    pub targets: Vec<usize>,
    /// Count a state only when the stack is empty.
    pub empty_stack: bool,
    /// Explore the whole state space, even after every state has been seen.
    pub exhaustive: bool,
    /// What the search may spend.
    pub budget: Budget,
}

/// A decision procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Call summaries over zones: fast, whatever the constants.
    Zone,
    /// The paper's region PDA: only for small constants.
    Region,
    /// Zones, with the region PDA as a second opinion within a small fixed budget.
    Both,
}

impl Engine {
    /// `zone`, `region` or `both`.
    pub fn name(self) -> &'static str {
        match self {
            Engine::Zone => "zone",
            Engine::Region => "region",
            Engine::Both => "both",
        }
    }
}
