//! The clocks that a search adds to those of the model.

use super::dbm::Horizon;
use crate::base::id::id;
use crate::base::intern::Interner;
use crate::base::meter::Meter;
use crate::model::{Interval, Model};

id! {
    /// The extra clocks that run in a frame, numbered by [`Extras`].
    pub(super) struct Running;
}

impl Running {
    /// At the top level of the prefix.
    pub const NOTHING: Running = Running::FIRST;
    /// At the top level of the suffix: only the control clock, which stays below 1.
    pub const CONTROL: Running = Running(Running::FIRST.0.saturating_add(1));
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Extra {
    pub clock: u32,
    pub horizon: Horizon,
    /// Time cannot take it out of this.
    pub invariant: Interval,
}

/// What the number of a clock stands for. They are numbered in this order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Model(u32),
    /// The age of the symbol this far from the top, for a search that watches the stack.
    Age(u32),
    /// Equals this clock of the model when a call begins, and is never reset.
    Shadow(u32),
    /// The time since a call began.
    Duration,
    /// The time since the suffix began.
    Control,
    /// Checks one end of a promise.
    Promise(u32),
}

pub(super) struct Extras {
    clocks: u32,
    ages: u32,
    /// Each ascending by clock.
    sets: Interner<Running, Extra>,
}

impl Extras {
    /// For a search that watches the ages of so many symbols.
    pub fn new(model: &Model, ages: usize, meter: &Meter) -> Extras {
        let (clocks, sets) = (model.clocks.len() as u32, Interner::new(meter));
        let mut extras = Extras { clocks, ages: ages as u32, sets };
        // The suffix is like a call that promises to end within one unit, and never does.
        let control = Extra::checking(extras.clock(Role::Control), Interval::BELOW_ONE);
        extras.sets.intern(&[]);
        extras.sets.intern(&[control]);
        extras
    }

    #[inline]
    pub fn clock(&self, role: Role) -> u32 {
        let duration = 2 * self.clocks + self.ages;
        match role {
            Role::Model(clock) => clock,
            Role::Age(place) => self.clocks + place,
            Role::Shadow(clock) => self.clocks + self.ages + clock,
            Role::Duration => duration,
            Role::Control => duration + 1,
            Role::Promise(end) => duration + 2 + end,
        }
    }

    #[inline]
    pub fn role(&self, clock: u32) -> Role {
        let past = |role| clock.checked_sub(self.clock(role));
        match (past(Role::Duration), past(Role::Shadow(0)), past(Role::Age(0))) {
            (Some(0), ..) => Role::Duration,
            (Some(1), ..) => Role::Control,
            (Some(end), ..) => Role::Promise(end - 2),
            (_, Some(clock), _) => Role::Shadow(clock),
            (.., Some(place)) => Role::Age(place),
            _ => Role::Model(clock),
        }
    }

    #[inline]
    pub fn of(&self, running: Running) -> &[Extra] {
        self.sets.get(running)
    }

    pub fn intern(&mut self, extras: &mut [Extra]) -> Running {
        extras.sort_unstable_by_key(|extra| extra.clock);
        self.sets.intern(extras)
    }
}

impl Extra {
    /// A clock that checks `end`, an interval with only one end. An upper end bounds all waiting.
    pub fn checking(clock: u32, end: Interval) -> Extra {
        Extra { clock, horizon: Horizon::of(end), invariant: Interval { first: 0, ..end } }
    }
}
