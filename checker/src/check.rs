//! The two questions that the checker answers.

use crate::{CheckOptions, Event, Model, Reach, ReachOptions, Report, Stop, Verdict};

/// Decides whether `model` has a zeno run, and finds its loops, unreachable states and dead rules.
pub fn check(_model: &Model, options: &CheckOptions, _notify: &mut dyn FnMut(Event)) -> Report {
    Report {
        verdict: Verdict::Error,
        complete: false,
        loops: Vec::new(),
        unreached: None,
        faults: Vec::new(),
        stopped: Some(Stop::Internal("no engine is built in".into())),
        confirmed: false,
        engine: options.engine,
        nodes: 0,
    }
}

/// Lists the reachable states of `model`, or finds a timed run to one.
pub fn reach(_model: &Model, _options: &ReachOptions, _notify: &mut dyn FnMut(Event)) -> Reach {
    let stopped = Some(Stop::Internal("no engine is built in".into()));
    Reach { states: Vec::new(), reached: None, run: None, stopped, nodes: 0 }
}
