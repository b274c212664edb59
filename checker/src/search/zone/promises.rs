//! Takes the ages off the stack.
//!
//! `push a in I` and `pop a in J` fit exactly if the time between them lies in `I.delays_to(J)`.
//! A call guesses that interval, its *promise*, when it pushes. One extra clock for each distinct
//! end of a promise then checks all pending calls at once (after Clemente and Lasota):
//!
//! - The clock of a lower end restarts at every push that promises it. An inner call returns only
//!   once it has lasted long enough, and then so has the outer one. For the same reason a call
//!   leaves out the lower ends that it implies, or that are reached already, and its return takes
//!   them as reached. That lets many more calls share a summary.
//! - The clock of an upper end starts at the outermost push that promises it, and is an invariant
//!   until that call returns. Inner calls end sooner.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::base::id::id;
use crate::base::intern::Interner;
use crate::base::meter::Meter;
use crate::model::{Interval, Model};

id! {
    /// A set of running extra clocks, numbered by [`Promises`].
    pub(super) struct Running;
}

impl Running {
    /// At the top level of the prefix.
    pub const NOTHING: Running = Running::FIRST;
    /// At the top level of the suffix: only the control clock, which stays below 1.
    pub const CONTROL: Running = Running(Running::FIRST.0.saturating_add(1));
}

/// The extra clocks that a push restarts.
pub(super) type Restarted = SmallVec<[u32; 2]>;

pub(super) struct Promises {
    /// Extra clocks are numbered after those of the model.
    first_clock: u32,
    /// What each extra clock checks: an interval with only one end.
    ends: Vec<Interval>,
    clocks: FxHashMap<Interval, u32>,
    /// Sets of extra clocks, ascending.
    sets: Interner<Running, u32>,
}

impl Promises {
    pub fn new(model: &Model, meter: &Meter) -> Promises {
        let mut promises = Promises {
            first_clock: model.clocks.len() as u32,
            ends: Vec::new(),
            clocks: FxHashMap::default(),
            sets: Interner::new(meter),
        };
        // The suffix is like a call that promises to end within one unit, and never does.
        let control = promises.clock(Interval::BELOW_ONE);
        promises.sets.intern(&[]);
        promises.sets.intern(&[control]);
        promises
    }

    /// The clock that measures the suffix: the first of the extra clocks.
    pub fn control_clock(&self) -> u32 {
        self.first_clock
    }

    /// Each running clock, with the end that it checks.
    #[inline]
    pub fn running(&self, running: Running) -> impl Iterator<Item = (u32, Interval)> {
        let end = |&clock: &u32| (clock, self.ends[(clock - self.first_clock) as usize]);
        self.sets.get(running).iter().map(end)
    }

    /// The clocks that run inside a call with this promise, or `None` if it cannot be kept.
    /// `has_reached` tells whether a clock of the caller is surely past its lower end.
    pub fn enter(
        &mut self,
        caller: Running,
        promise: Interval,
        has_reached: impl Fn(u32, Interval) -> bool,
    ) -> Option<(Running, Restarted)> {
        let deadline = self.running(caller).map(|(_, end)| end.last).min().unwrap_or(i64::MAX);
        if promise.is_empty() || promise.first > deadline {
            return None;
        }
        let mut restarted = Restarted::new();
        restarted.extend(self.lower_clock(promise));
        // A call inside one that must end at least as soon needs no clock of its own.
        if promise.last < deadline {
            restarted.push(self.clock(Interval { first: 0, ..promise }));
        }
        let open = |&(clock, end): &(u32, Interval)| {
            end.first == 0 || (end.first > promise.first && !has_reached(clock, end))
        };
        let inherited = self.running(caller).filter(open).map(|(clock, _)| clock);
        let mut clocks: SmallVec<[u32; 16]> = inherited.chain(restarted.iter().copied()).collect();
        clocks.sort_unstable();
        Some((self.sets.intern(&clocks), restarted))
    }

    /// The clock that must have reached the lower end of `promise` when its call returns.
    pub fn lower_clock(&mut self, promise: Interval) -> Option<u32> {
        (promise.first > 0).then(|| self.clock(Interval { last: i64::MAX, ..promise }))
    }

    fn clock(&mut self, end: Interval) -> u32 {
        *self.clocks.entry(end).or_insert_with(|| {
            self.ends.push(end);
            self.first_clock + self.ends.len() as u32 - 1
        })
    }
}
