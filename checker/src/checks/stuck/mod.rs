//! Where time stops: timelocks and zeno traps.

pub(crate) mod findings;

mod calm;
mod safe;
mod timelocks;
mod traps;

use crate::base::meter::{Meter, Share};
use crate::{Model, Rational, Report, Run, Stop};

/// The work that the search gets unless it is asked to be thorough: most of a second.
const BOUNDED_EFFORT: u64 = 160_000_000;

/// What is known of the ways that time can stop.
#[derive(Clone, Debug, Default)]
pub struct Stuck {
    /// In source order of their first state. No two share a state.
    pub timelocks: Searched<Timelock>,
    /// In source order of their first rule.
    pub traps: Searched<Trap>,
    /// Why a search ended early. A list that is incomplete without this has been skipped, is still
    /// being searched for, or, for traps, depends on all of an unbounded stack.
    pub stopped: Option<Stop>,
    /// It was only the bounded effort that ran out, not the budget.
    pub wants_more_effort: bool,
    /// The search has been made, and is over.
    pub searched: bool,
}

/// What a search has proved, and whether there can be more.
#[derive(Clone, Debug)]
pub struct Searched<T> {
    /// Each is real.
    pub found: Vec<T>,
    /// There is no other.
    pub complete: bool,
}

/// A configuration in which no step is possible, now or after any delay, and time cannot pass for
/// ever.
#[derive(Clone, Debug)]
pub struct Timelock {
    /// The declared states that stop time there, ascending.
    pub states: Vec<usize>,
    /// `None` only if the run has more than [`MAX_STEPS`](crate::MAX_STEPS) steps.
    pub stall: Option<Stall>,
}

/// A configuration from which steps stay possible on every run, but time is bounded on all.
#[derive(Clone, Debug)]
pub struct Trap {
    /// The rules that can go on firing there, ascending.
    pub rules: Vec<usize>,
    /// `None` only if the run has more than [`MAX_STEPS`](crate::MAX_STEPS) steps.
    pub stall: Option<Stall>,
}

/// A replayed run into a timelock or a trap.
#[derive(Clone, Debug)]
pub struct Stall {
    /// Its steps.
    pub run: Run,
    /// After them and this delay, it is stuck.
    pub wait: Rational,
    /// The time since the start that it then never passes.
    pub limit: Rational,
}

/// What `report` knows of timelocks and traps.
pub fn stuck(report: &Report) -> &Stuck {
    &report.stuck
}

/// Searches for both. `report` has the loops, and `calm` the edges that their search was left with.
pub(super) fn search(
    model: &Model,
    (report, calm): (&Report, &[bool]),
    thorough: bool,
    meter: &mut Meter,
) -> Stuck {
    let mut stuck = Stuck { searched: true, ..Stuck::default() };
    let (start, effort) = (meter.work(), if thorough { u64::MAX } else { BOUNDED_EFFORT });
    // The traps take little or nothing where there is no loop.
    let has_loops = !report.complete || calm.contains(&false);
    let share = if has_loops {
        Share { work: effort / 2, time: 0.5 }
    } else {
        Share { work: effort, time: 1.0 }
    };
    let locks = meter.within(share, |meter| timelocks::find(model, &mut stuck.timelocks, meter));
    let share =
        Share { work: effort.saturating_sub(meter.work() - start).max(effort / 16), time: 1.0 };
    let traps =
        meter.within(share, |meter| traps::find(model, (report, calm), &mut stuck.traps, meter));
    let stops = [locks.err(), traps.err()].into_iter().flatten();
    stuck.stopped = stops.max_by_key(|stop| matches!(stop, Stop::Internal(_)));
    stuck.wants_more_effort =
        !thorough && stuck.stopped == Some(Stop::Time) && !meter.is_out_of_time();
    stuck
}

impl Stuck {
    /// Keeps what an earlier search had, where the budget has left this one with less.
    pub(super) fn or_earlier(self, earlier: Stuck) -> Stuck {
        fn better<T>(later: Searched<T>, earlier: Searched<T>) -> Searched<T> {
            let worth = |it: &Searched<T>| (it.complete, it.found.len());
            if worth(&later) >= worth(&earlier) { later } else { earlier }
        }
        let timelocks = better(self.timelocks, earlier.timelocks);
        Stuck { timelocks, traps: better(self.traps, earlier.traps), ..self }
    }

    /// Whether it is proved that time can pass for ever from every reachable configuration.
    pub fn time_goes_on(&self) -> bool {
        let Stuck { timelocks, traps, .. } = self;
        timelocks.complete && traps.complete && timelocks.found.is_empty() && traps.found.is_empty()
    }
}

impl<T> Default for Searched<T> {
    fn default() -> Searched<T> {
        Searched { found: Vec::new(), complete: false }
    }
}
