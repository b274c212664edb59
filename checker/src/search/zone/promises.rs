//! Takes the ages off the stack, for the exact search.
//!
//! `push a in I` and `pop a in J` fit exactly if the time between them lies in `I.delays_to(J)`.
//! A call guesses that interval, its *promise*, when it pushes. One extra clock for each distinct
//! end of a promise then checks all pending calls at once (after Clemente and Lasota):
//!
//! - The clock of a lower end restarts at every push that promises it. An inner call returns only
//!   once it has lasted long enough, and then so has the outer one. For the same reason a call
//!   leaves out the lower ends that it implies, and its return takes them as reached. That lets
//!   many more calls share a summary.
//! - The clock of an upper end starts at the outermost push that promises it, and is an invariant
//!   until that call returns. Inner calls end sooner.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::extras::{Extra, Extras, Role, Running};
use crate::model::Interval;

/// The extra clocks that a push restarts.
pub(super) type Restarted = SmallVec<[u32; 2]>;

/// Numbers the ends of promises.
#[derive(Default)]
pub(super) struct Promises(FxHashMap<Interval, u32>);

impl Promises {
    /// The clocks that run inside a call with this promise, or `None` if it cannot be kept.
    pub fn enter(
        &mut self,
        extras: &mut Extras,
        caller: Running,
        promise: Interval,
    ) -> Option<(Running, Restarted)> {
        let deadlines = extras.of(caller).iter().map(|extra| extra.invariant.last);
        let deadline = deadlines.min().unwrap_or(i64::MAX);
        if promise.is_empty() || promise.first > deadline {
            return None;
        }
        let mut clocks: SmallVec<[Extra; 8]> = self.lower(extras, promise).into_iter().collect();
        // A call inside one that must end at least as soon needs no clock of its own.
        if promise.last < deadline {
            clocks.push(self.checking(extras, Interval { first: 0, ..promise }));
        }
        let restarted = clocks.iter().map(|extra| extra.clock).collect();
        let open = |extra: &&Extra| !(1..=promise.first).contains(&extra.horizon.lower);
        clocks.extend(extras.of(caller).iter().filter(open).copied());
        Some((extras.intern(&mut clocks), restarted))
    }

    /// The clock that must have reached the lower end of `promise` when its call returns.
    pub fn lower(&mut self, extras: &Extras, promise: Interval) -> Option<Extra> {
        (promise.first > 0).then(|| self.checking(extras, Interval { last: i64::MAX, ..promise }))
    }

    fn checking(&mut self, extras: &Extras, end: Interval) -> Extra {
        let next = self.0.len() as u32;
        Extra::checking(extras.clock(Role::Promise(*self.0.entry(end).or_insert(next))), end)
    }
}
