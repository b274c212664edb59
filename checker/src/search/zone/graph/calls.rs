//! Into a call and out of it, in both ways that calls are summarised.

use smallvec::SmallVec;

use super::{Graph, NO_MOVE, Part, Pushed, Visit};
use crate::Stop;
use crate::base::meter::Meter;
use crate::model::Interval;
use crate::model::step::{ClockRange, ControlId, StackOp};
use crate::search::zone::bound::Bound;
use crate::search::zone::dbm::{Horizon, Origin};
use crate::search::zone::extras::{Extra, Role, Running};
use crate::search::zone::scope::Scope;
use crate::search::zone::timing::Arrival;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Calls {
    /// A call guesses its promise, and takes its caller's zone along.
    Promised,
    /// A call is explored for all callers at once. Its successor is the caller's zone at the push.
    Related,
}

/// What a pop must match to return from a call.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Call {
    pub symbol: usize,
    pub age: Interval,
    /// How long it may last.
    pub promise: Interval,
}

/// All that a push lets a related call begin with, whoever the caller is.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Entry {
    pub control: ControlId,
    /// What the push asks of the clocks that it leaves alone.
    pub tests: SmallVec<[ClockRange; 2]>,
    pub resets: SmallVec<[ClockRange; 2]>,
    /// No pop allows the call to last longer, in half-units.
    pub longest: i64,
}

impl<T: Bound> Graph<'_, T> {
    pub(super) fn call(
        &mut self,
        scope: &Scope,
        calls: Calls,
        part: Part,
        (symbol, age): (usize, Interval),
        meter: &mut Meter,
        visit: &mut impl Visit<T>,
    ) -> Result<(), Stop> {
        meter.spend(8 * scope.pop_ages[symbol].len())?;
        let promises = scope.pop_ages[symbol].iter().map(|&wanted| age.delays_to(wanted));
        let promises = promises.filter(|promise| !promise.is_empty());
        let calling = |promise, running| Part {
            pushed: Pushed::Call(Call { symbol, age, promise }, running),
            ..part
        };
        if calls == Calls::Related {
            let Some(last) = promises.map(|promise| promise.last).max() else { return Ok(()) };
            let part = calling(Interval { first: 0, last }, self.running);
            return self.emit(
                scope,
                part,
                Arrival { waits: false, ..self.arrival(part) },
                meter,
                visit,
            );
        }
        for promise in promises {
            let inside = self.promises.enter(&mut self.timing.extras, self.running, promise);
            let Some((running, restarted)) = inside else { continue };
            let fresh: SmallVec<[_; 2]> = restarted.iter().map(|&c| (c, Origin::ZERO)).collect();
            let arrival = Arrival { running, fresh: &fresh, ..self.arrival(part) };
            self.emit(scope, calling(promise, running), arrival, meter, visit)?;
        }
        Ok(())
    }

    /// Whether a node can only pop: it is then an *exit* of its call.
    pub fn exit_op(&self, control: ControlId) -> Option<(usize, Interval)> {
        match self.stepper.next_op(self.stepper.controls.pending(control)?)? {
            StackOp::Pop(symbol, age) => Some((symbol, age)),
            StackOp::Push(..) => None,
        }
    }

    /// Returns from the loaded exit of a promised call to a caller that made the matching `call`.
    pub fn leave(
        &mut self,
        scope: &Scope,
        call: Call,
        caller: Running,
        meter: &mut Meter,
        visit: impl Visit<T>,
    ) -> Result<(), Stop> {
        let lower = self.promises.lower(&self.timing.extras, call.promise);
        let within = Interval { last: i64::MAX, ..call.promise };
        let test = lower.map(|extra| ClockRange { clock: extra.clock as usize, within });
        if !self.timing.test(test.as_slice()) {
            return Ok(());
        }
        self.pop(scope, caller, meter, visit)
    }

    /// Takes out of an entry what makes no difference to the call, so that more calls share it.
    pub fn generalise(&mut self, scope: &Scope, entry: &mut Entry) {
        let pending = self.stepper.controls.load(entry.control, &mut self.aside);
        if scope.sight.notes() > 0 {
            scope.sight.notes_of(&mut self.aside).fill(0);
            entry.control = self.stepper.controls.intern(&self.aside, pending);
        }
        let mut clocks = Vec::new();
        scope.gather(&self.aside, &mut clocks);
        let matters = |range: &ClockRange| clocks.iter().any(|it| it.0 as usize == range.clock);
        entry.resets.retain(|reset| matters(reset));
        entry.resets.sort_unstable_by_key(|reset| reset.clock);
        entry
            .tests
            .retain(|test| matters(test) && entry.resets.iter().all(|r| r.clock != test.clock));
    }

    /// Visits the first node of a related call, and returns the extra clocks that run in it.
    pub fn enter(
        &mut self,
        scope: &Scope,
        entry: &Entry,
        meter: &mut Meter,
        mut visit: impl Visit<T>,
    ) -> Result<Running, Stop> {
        let mut clocks = Vec::new();
        let rest = self.stepper.controls.load(entry.control, &mut self.config);
        scope.gather(&self.config, &mut clocks);
        let reset = |clock: u32| entry.resets.iter().find(|reset| reset.clock == clock as usize);
        let range = |&(clock, _): &(u32, Horizon)| {
            let tests = entry.tests.iter().filter(|test| test.clock == clock as usize);
            let within = tests.fold(Interval::ALL, |all, test| all.intersect(test.within));
            reset(clock).copied().unwrap_or(ClockRange { clock: clock as usize, within })
        };
        self.timing.load_box(clocks.iter().map(range));

        // The duration is what moves a caller's ages and clocks on, so it counts as far as they do.
        // A shadow less the duration is the clock at the entry, so it counts that much further.
        clocks.retain(|&(clock, _)| reset(clock).is_none());
        let longest = clocks.iter().map(|(_, h)| h.constant()).fold(scope.largest_age, i64::max);
        let extras = &mut self.timing.extras;
        let (duration, invariant) =
            (extras.clock(Role::Duration), Interval { first: 0, last: entry.longest });
        let mut running =
            vec![Extra { clock: duration, horizon: Horizon::up_to(longest), invariant }];
        let mut fresh = vec![(duration, Origin::ZERO)];
        for (own, horizon) in clocks {
            let clock = extras.clock(Role::Shadow(own));
            let horizon = Horizon::up_to(longest + horizon.constant());
            running.push(Extra { clock, horizon, invariant: Interval::ALL });
            fresh.push((clock, Origin::Keep(own as usize)));
        }
        self.running = extras.intern(&mut running);
        self.effect.stay(&self.stepper.tables, &self.config);
        let part = Part { rest, ..NO_MOVE };
        self.emit(scope, part, Arrival { fresh: &fresh, ..self.arrival(part) }, meter, &mut visit)?;
        Ok(self.running)
    }

    /// Returns from the loaded exit of a related call, which must have lasted `within` this, to a
    /// caller with this control state, extra clocks and zone at the push.
    pub fn rejoin(
        &mut self,
        scope: &Scope,
        within: Interval,
        (control, running, zone): (ControlId, Running, &[T]),
        meter: &mut Meter,
        visit: impl Visit<T>,
    ) -> Result<(), Stop> {
        let clock = self.timing.extras.clock(Role::Duration) as usize;
        if !self.timing.narrow(&[ClockRange { clock, within }]) {
            return Ok(());
        }
        self.stepper.controls.load(control, &mut self.aside);
        if !self.timing.join(scope, (&self.aside, running, zone), meter)? {
            return Ok(());
        }
        scope
            .sight
            .notes_of(&mut self.config)
            .copy_from_slice(scope.sight.notes_of(&mut self.aside));
        self.pop(scope, running, meter, visit)
    }

    fn pop(
        &mut self,
        scope: &Scope,
        caller: Running,
        meter: &mut Meter,
        mut visit: impl Visit<T>,
    ) -> Result<(), Stop> {
        let Some(pending) = self.pending else { return Ok(()) };
        self.effect.stay(&self.stepper.tables, &self.config);
        self.running = caller;
        let part = Part { of: Some(pending.of), rest: self.stepper.after_op(pending), ..NO_MOVE };
        self.emit(scope, part, self.arrival(part), meter, &mut visit)
    }
}

impl Call {
    /// How long it must last to return by a pop of `symbol` with an age in `wanted`, if it can.
    pub fn durations(&self, (symbol, wanted): (usize, Interval)) -> Option<Interval> {
        Some(self.age.delays_to(wanted))
            .filter(|delays| self.symbol == symbol && !delays.is_empty())
    }

    /// Whether such a pop is the one that a promised call guessed.
    pub fn matches(&self, pop: (usize, Interval)) -> bool {
        self.durations(pop) == Some(self.promise)
    }
}
