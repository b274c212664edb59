//! A short search for a run to a state, for its hover.

use std::sync::Arc;
use std::time::Duration;

use tpda_checker::present::{self, Layout, Line};
use tpda_checker::{Model, ReachOptions, Run};

pub const TIME: Duration = Duration::from_millis(500);
const MEMORY: usize = 128 << 20;

#[derive(Clone)]
pub enum Reaching {
    Initial,
    Run {
        model: Arc<Model>,
        state: String,
        /// The offset of its declared name.
        declared: usize,
        run: Arc<Run>,
        steps: usize,
        lines: Vec<Line>,
    },
    /// Reachable, by a run too long to write out.
    TooLong,
    Never,
    /// The search ran out of its budget.
    Undecided,
    /// The hover did not wait for the search.
    Pending,
}

/// Searches for any instance of the state whose declared name starts at `offset`.
pub fn search(model: &Arc<Model>, offset: usize) -> Option<Reaching> {
    let declared = model.declared_states().iter().position(|state| state.span.contains(&offset))?;
    let mut options = ReachOptions::default();
    let instances = 0..model.states().len();
    options.targets = instances.filter(|&id| model.states()[id].declared == declared).collect();
    (options.budget.time, options.budget.memory) = (TIME, MEMORY);
    if options.targets.is_empty() {
        return Some(Reaching::Never);
    }
    let found = tpda_checker::reach(model, &options, &mut |_| {});
    Some(match (found.reached, found.run) {
        (Some(_), Some(run)) if run.steps.is_empty() => Reaching::Initial,
        (Some(state), Some(run)) => Reaching::Run {
            model: model.clone(),
            state: model.state_name(state),
            steps: run.steps.len(),
            lines: present::run_table(model, &run, Layout::COMPACT),
            declared: offset,
            run: Arc::new(run),
        },
        (Some(_), None) => Reaching::TooLong,
        (None, _) if found.stopped.is_some() => Reaching::Undecided,
        (None, _) => Reaching::Never,
    })
}
