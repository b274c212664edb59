//! Decides zenoness and reachability of timed pushdown automata, and proves each finding with a
//! timed run. Does no I/O. `docs/engines.md` explains the methods.

pub mod graph;
pub mod load;
pub mod lower;
pub mod present;

mod check;
mod coverage;
mod findings;
mod groups;
mod intern;
mod meter;
mod model;
mod options;
mod region;
mod report;
mod step;
mod witness;
mod zone;

pub use check::{check, reach};
pub use model::{DeclaredState, Edge, Int, Model, Process, Rule, State};
pub use options::{Budget, Cancel, CheckOptions, Engine, MAX_ROUNDS, ReachOptions};
pub use report::{Event, Fault, Loop, Reach, Report, Stop, Unreached, Verdict};
pub use witness::{MAX_STEPS, Rational, Replay, ReplayError, Run, Step, Witness};
