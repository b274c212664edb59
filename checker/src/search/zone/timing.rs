//! The timed half of a step: from one zone through tests, resets and waiting to the next.

use super::bound::Bound;
use super::dbm::{Dbm, Horizon, Origin};
use super::extras::{Extras, Role, Running};
use super::rows::Rows;
use super::scope::Scope;
use crate::Stop;
use crate::base::meter::{Account, Meter};
use crate::model::Interval;
use crate::model::step::{ClockRange, Config, Effect};

/// The work of a step apart from its matrix, in the meter's units.
const STEP_WORK: usize = 32;

pub(super) struct Timing<T> {
    pub extras: Extras,
    source: Dbm<T>,
    source_rows: Rows,
    /// `source` after the tests, if they changed it.
    tested: Dbm<T>,
    was_narrowed: bool,
    target: Dbm<T>,
    target_rows: Rows,
    origins: Vec<Origin>,
    tests: Vec<(usize, Interval)>,
    places: Vec<Option<usize>>,
    account: Account,
}

/// Where a step leads, as far as clocks care.
#[derive(Clone, Copy)]
pub(super) struct Arrival<'a> {
    pub running: Running,
    /// Extra clocks that get a new value. `Keep` names a clock here, not a row.
    pub fresh: &'a [(u32, Origin)],
    /// Time may pass, if the states allow it.
    pub waits: bool,
}

impl<T: Bound> Timing<T> {
    pub fn new(extras: Extras, meter: &Meter) -> Timing<T> {
        Timing {
            extras,
            source: Dbm::new(),
            source_rows: Rows::new(1),
            tested: Dbm::new(),
            was_narrowed: false,
            target: Dbm::new(),
            target_rows: Rows::new(1),
            origins: Vec::new(),
            tests: Vec::new(),
            places: Vec::new(),
            account: meter.account(),
        }
    }

    /// Makes `zone` the source of the steps that follow.
    pub fn load(&mut self, scope: &Scope, config: &Config, running: Running, zone: &[T]) {
        self.source_rows.set(scope, config, &self.extras, running);
        self.source.load(self.source_rows.clocks.len() + 1, zone);
        self.was_narrowed = false;
    }

    /// Makes the source a zone in which each of these clocks has any value of its interval. All
    /// others start at 0 in the next step.
    pub fn load_box(&mut self, ranges: impl Iterator<Item = ClockRange> + Clone) {
        self.source_rows.clocks.clear();
        self.source_rows.clocks.extend(ranges.clone().map(|r| (r.clock as u32, Horizon::NONE)));
        self.source_rows.index();
        self.origins.clear();
        self.origins.extend(ranges.map(|range| Origin::Reset(range.within)));
        self.tested.load(1, &[T::ZERO]);
        self.source.project(&self.tested, &self.origins);
        self.was_narrowed = false;
    }

    /// The clock and the horizon of each row of the source after the first, and its entries.
    pub fn source(&self) -> (&[(u32, Horizon)], &[T]) {
        (&self.source_rows.clocks, self.source.entries())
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

    /// As `test`, for all the steps that follow.
    pub fn narrow(&mut self, tests: &[ClockRange]) -> bool {
        let any = self.test(tests);
        if std::mem::take(&mut self.was_narrowed) && any {
            std::mem::swap(&mut self.source, &mut self.tested);
        }
        any
    }

    /// Joins the source, which is about to return from a call, with a caller's zone at the push:
    /// the caller's clocks are the shadows, and its clock 0 is the duration. The source keeps its
    /// clocks of the model and takes all others from the caller. False if the two do not fit.
    pub fn join(
        &mut self,
        scope: &Scope,
        (config, running, zone): (&Config, Running, &[T]),
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let (extras, inner, outer) = (&self.extras, &mut self.source_rows, &mut self.target_rows);
        outer.set(scope, config, extras, running);
        let is_own = |&(clock, _): &(u32, Horizon)| matches!(extras.role(clock), Role::Model(_));
        let (own, shared) =
            (inner.clocks.partition_point(is_own), outer.clocks.partition_point(is_own));
        let row = |role| inner.row(extras.clock(role) as usize);
        let added = self.source.size()..self.source.size() + outer.clocks.len() - shared;
        self.places.clear();
        self.places.push(row(Role::Duration));
        self.places.extend(outer.clocks[..shared].iter().map(|&(c, _)| row(Role::Shadow(c))));
        self.places.extend(added.clone().map(Some));
        self.account.raise_to(4 * added.end.pow(2) * size_of::<T>());
        meter.spend(STEP_WORK + (shared + 4) * added.end.pow(2) / 4)?;
        if !self.source.glue(zone, &self.places) {
            return Ok(false);
        }
        self.origins.clear();
        self.origins.extend((1..=own).chain(added).map(Origin::Keep));
        self.tested.project(&self.source, &self.origins);
        std::mem::swap(&mut self.source, &mut self.tested);
        inner.clocks.truncate(own);
        inner.clocks.extend_from_slice(&outer.clocks[shared..]);
        inner.index();
        Ok(true)
    }

    /// Ends the step. Returns whether any value is left, which [`zone`](Self::zone) then holds.
    pub fn arrive(
        &mut self,
        scope: &Scope,
        effect: &Effect,
        Arrival { running, fresh, waits }: Arrival,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let rows = &mut self.target_rows;
        rows.set(scope, &effect.target, &self.extras, running);
        let cells = (rows.clocks.len() + 1).pow(2);
        // The three matrices, and the one that may be stored.
        self.account.raise_to(4 * cells * size_of::<T>());
        meter.spend(STEP_WORK + 2 * effect.target.states.len() + cells / 2)?;

        // The source lacks a clock of the model only at the start, and an extra one only if it is a
        // lower end that a call left out. New values override both.
        let kept = |&(clock, horizon): &(u32, Horizon)| match self.source_rows.row(clock as usize) {
            Some(row) => Origin::Keep(row),
            None if clock < self.extras.clock(Role::Age(0)) => Origin::ZERO,
            None => Origin::Reset(Interval { first: horizon.lower, ..Interval::ALL }),
        };
        self.origins.clear();
        self.origins.extend(rows.clocks.iter().map(kept));
        for reset in &effect.resets {
            if let Some(row) = rows.row(reset.clock) {
                self.origins[row - 1] = Origin::Reset(reset.within);
            }
        }
        for &(clock, origin) in fresh {
            if let Some(row) = rows.row(clock as usize) {
                self.origins[row - 1] = match origin {
                    Origin::Keep(other) => Origin::Keep(self.source_rows.tested_row(other)),
                    reset => reset,
                };
            }
        }
        self.target
            .project(if self.was_narrowed { &self.tested } else { &self.source }, &self.origins);

        self.tests.clear();
        self.tests.extend(
            effect.invariants.iter().map(|test| (rows.tested_row(test.clock), test.within)),
        );
        let bounded = self.extras.of(running).iter().filter(|e| e.invariant != Interval::ALL);
        self.tests.extend(bounded.map(|e| (rows.tested_row(e.clock as usize), e.invariant)));
        if !self.target.bound_below(&self.tests) {
            return Ok(false);
        }
        if effect.may_wait && waits {
            self.target.elapse();
        }
        // What passes an upper bound after waiting passed it on arrival too.
        if !self.target.bound_above(&self.tests) {
            return Ok(false);
        }
        self.target.widen(&rows.clocks, meter)?;
        Ok(true)
    }

    pub fn zone(&self) -> &[T] {
        self.target.entries()
    }
}

impl Rows {
    #[inline]
    fn set(&mut self, scope: &Scope, config: &Config, extras: &Extras, running: Running) {
        scope.gather(config, &mut self.clocks);
        self.clocks.extend(extras.of(running).iter().map(|extra| (extra.clock, extra.horizon)));
        self.index();
    }
}
