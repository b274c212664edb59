//! The timed half of a step: from one zone through tests, resets and waiting to the next.

use super::bound::Bound;
use super::dbm::{Dbm, Horizon, Source};
use super::horizons::Horizons;
use super::promises::{Promises, Restarted, Running};
use crate::Stop;
use crate::base::meter::{Account, Meter};
use crate::model::Interval;
use crate::model::step::{ClockRange, Effect};

pub(super) struct Timing<T> {
    pub promises: Promises,
    source: Dbm<T>,
    source_rows: Rows,
    /// `source` after the tests, if they changed it.
    tested: Dbm<T>,
    was_narrowed: bool,
    target: Dbm<T>,
    target_rows: Rows,
    sources: Vec<Source>,
    tests: Vec<(usize, Interval)>,
    account: Account,
}

/// Where a step leads, as far as clocks care.
pub(super) struct Arrival<'a> {
    pub effect: &'a Effect,
    pub running: Running,
    /// Extra clocks that are set to 0.
    pub restarted: &'a [u32],
    /// The move has stack operations left, so no time passes yet.
    pub pending: bool,
}

/// The clocks of one zone: clock `clocks[i]` has row `i + 1`.
#[derive(Default)]
struct Rows {
    clocks: Vec<(u32, Horizon)>,
    /// The inverse, which is stale for clocks that the zone leaves out.
    by_clock: Vec<u32>,
}

impl<T: Bound> Timing<T> {
    pub fn new(promises: Promises, meter: &Meter) -> Timing<T> {
        Timing {
            promises,
            source: Dbm::new(),
            source_rows: Rows::default(),
            tested: Dbm::new(),
            was_narrowed: false,
            target: Dbm::new(),
            target_rows: Rows::default(),
            sources: Vec::new(),
            tests: Vec::new(),
            account: meter.account(),
        }
    }

    /// Makes `zone` the source of the steps that follow.
    pub fn load(&mut self, horizons: &Horizons, states: &[u32], running: Running, zone: &[T]) {
        self.source_rows.set(horizons, states, &self.promises, running);
        self.source.load(self.source_rows.clocks.len() + 1, zone);
        self.was_narrowed = false;
    }

    /// Makes the source a zone of no clocks, so that all start at 0 in the next step.
    pub fn load_start(&mut self) {
        self.source_rows.clocks.clear();
        self.source.load(1, &[T::ZERO]);
        self.was_narrowed = false;
    }

    /// Begins a step. Returns whether some value of the source passes all `tests`.
    #[inline]
    pub fn test(&mut self, tests: &[ClockRange]) -> bool {
        self.tests.clear();
        for test in tests {
            let row = self.source_rows.tested_row(test.clock);
            let values = self.source.values(row);
            match values.intersect(test.within) {
                passing if passing.is_empty() => return false,
                passing if passing == values => {}
                _ => self.tests.push((row, test.within)),
            }
        }
        self.was_narrowed = !self.tests.is_empty();
        if !self.was_narrowed {
            return true;
        }
        self.tested.load(self.source_rows.clocks.len() + 1, self.source.entries());
        self.tested.bound_below(&self.tests) && self.tested.bound_above(&self.tests)
    }

    /// The clocks that run inside a call that the step makes, unless it cannot keep its promise.
    pub fn enter(&mut self, caller: Running, promise: Interval) -> Option<(Running, Restarted)> {
        let zone = if self.was_narrowed { &self.tested } else { &self.source };
        let least = |clock: u32| zone.values(self.source_rows.tested_row(clock as usize)).first;
        self.promises.enter(caller, promise, |clock, end| least(clock) >= end.first)
    }

    /// Ends the step. Returns whether any value is left, which [`zone`](Self::zone) then holds.
    pub fn arrive(
        &mut self,
        horizons: &Horizons,
        arrival: Arrival,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let Arrival { effect, running, restarted, pending } = arrival;
        let rows = &mut self.target_rows;
        rows.set(horizons, &effect.target.states, &self.promises, running);
        let cells = (rows.clocks.len() + 1).pow(2);
        // The three matrices, and the one that may be stored.
        self.account.raise_to(4 * cells * size_of::<T>());
        meter.spend(32 + 2 * effect.target.states.len() + cells / 2)?;

        let zero = Source::Reset(Interval::point(0));
        self.sources.clear();
        // The source lacks a clock of the model only at the start, and an extra one only if it is a
        // lower end that a call left out. Resets override both.
        let reached =
            |horizon: Horizon| Source::Reset(Interval { first: horizon.lower, ..Interval::ALL });
        let kept = |&(clock, horizon): &(u32, Horizon)| {
            let absent =
                if clock < self.promises.control_clock() { zero } else { reached(horizon) };
            self.source_rows.row(clock as usize).map_or(absent, Source::Keep)
        };
        self.sources.extend(rows.clocks.iter().map(kept));
        let resets = effect.resets.iter().map(|reset| (reset.clock, Source::Reset(reset.within)));
        for (clock, source) in resets.chain(restarted.iter().map(|&clock| (clock as usize, zero))) {
            if let Some(row) = rows.row(clock) {
                self.sources[row - 1] = source;
            }
        }
        self.target
            .project(if self.was_narrowed { &self.tested } else { &self.source }, &self.sources);

        self.tests.clear();
        self.tests.extend(
            effect.invariants.iter().map(|test| (rows.tested_row(test.clock), test.within)),
        );
        let deadlines = self.promises.running(running).filter(|(_, end)| end.first == 0);
        self.tests.extend(deadlines.map(|(clock, end)| (rows.tested_row(clock as usize), end)));
        if !self.target.bound_below(&self.tests) {
            return Ok(false);
        }
        if effect.may_wait && !pending {
            self.target.elapse();
        }
        // What passes an upper bound after waiting passed it on arrival too.
        if !self.target.bound_above(&self.tests) {
            return Ok(false);
        }
        self.target.extrapolate(&rows.clocks, meter)?;
        Ok(true)
    }

    pub fn zone(&self) -> &[T] {
        self.target.entries()
    }
}

impl Rows {
    #[inline]
    fn set(&mut self, horizons: &Horizons, states: &[u32], promises: &Promises, running: Running) {
        horizons.gather(states, &mut self.clocks);
        self.clocks.extend(promises.running(running).map(|(clock, end)| (clock, Horizon::of(end))));
        let needed = self.clocks.last().map_or(0, |last| last.0 as usize + 1);
        if self.by_clock.len() < needed {
            self.by_clock.resize(needed, 0);
        }
        for (index, &(clock, _)) in self.clocks.iter().enumerate() {
            self.by_clock[clock as usize] = index as u32;
        }
    }

    #[inline]
    fn row(&self, clock: usize) -> Option<usize> {
        let index = *self.by_clock.get(clock)? as usize;
        (self.clocks.get(index)?.0 as usize == clock).then_some(index + 1)
    }

    /// A clock that is tested here is never idle here.
    #[inline]
    fn tested_row(&self, clock: usize) -> usize {
        debug_assert!(self.row(clock).is_some());
        self.by_clock[clock] as usize + 1
    }
}
