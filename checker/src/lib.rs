//! Decides zenoness and reachability of timed pushdown automata, and proves each finding with a
//! timed run. Does no I/O. `docs/architecture.md` explains the layers, each of which uses only
//! those above it here.

mod base;

mod model;

mod runs;

mod search;

mod checks;

pub mod present;

pub use base::budget::{Budget, Cancel, Stop};
pub use checks::options::{CheckOptions, Engine, ReachOptions};
pub use checks::report::{Event, Loop, Reach, Report, Unreached, Verdict};
pub use checks::{check, reach};
pub use model::{DeclaredState, Edge, Fault, Int, Model, Process, Rule, State, load, lower};
#[doc(inline)]
pub use present::graph;
pub use runs::{MAX_ROUNDS, MAX_STEPS, Rational, Replay, ReplayError, Run, Step, Witness};
