//! Timed runs that prove a finding, in exact numbers.
//!
//! An engine leaves a `trail` of the moves it made. The `script` of those moves says what each asks
//! of time, `earliest` solves that, `build` turns the solution into steps that read well, and
//! `replay` checks them against the semantics before anyone sees them. `prospects` says what
//! can happen at any point of a run.

mod build;
mod earliest;
pub(crate) mod prospects;
mod rational;
mod replay;
mod script;
mod trail;
mod values;
pub(crate) mod window;

pub(crate) use build::{Lasso, SOLVED_ROUNDS, Shown, in_order_of_time, run_along, try_run};
pub use rational::Rational;
pub use replay::{Replay, ReplayError};
pub(crate) use script::{Finish, Subject};
pub(crate) use trail::{Trail, Trails};

/// The most steps that a run is written out for.
pub const MAX_STEPS: usize = 1_000_000;

/// The most rounds of a loop that a witness shows.
pub const MAX_ROUNDS: usize = 1000;

/// A finite timed run from the start of the model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The state that each process starts in.
    pub initial: Vec<usize>,
    /// The steps, in order.
    pub steps: Vec<Step>,
}

impl Run {
    /// The configuration after its last step.
    pub(crate) fn replay<'a>(&self, model: &'a crate::Model) -> Result<Replay<'a>, ReplayError> {
        let mut replay = Replay::new(model, &self.initial)?;
        self.steps.iter().try_for_each(|step| replay.step(step))?;
        Ok(replay)
    }
}

/// The start of an infinite run that never passes `limit`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Witness {
    /// The way to the loop.
    pub prefix: Run,
    /// The first rounds. All fire the same edges, and each takes half as long as the one before.
    pub rounds: Vec<Vec<Step>>,
    /// The time that the run converges to: when the prefix ends if rounds take no time, and at
    /// most one unit later otherwise.
    pub limit: Rational,
}

/// A wait, then edges that fire together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The time that passes first.
    pub delay: Rational,
    /// Indices into [`Model::edges`](crate::Model::edges); several only in a `sync`.
    pub edges: Vec<usize>,
    /// Each clock that the step resets, once, with the value it is left with.
    pub resets: Vec<(usize, Rational)>,
    /// The age of each symbol that it pushes, in order.
    pub pushed: Vec<Rational>,
}
