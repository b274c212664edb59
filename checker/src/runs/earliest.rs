//! The earliest times at which a script can run: the least solution of its difference constraints.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::Rational;
use super::script::Script;
use crate::Stop;
use crate::base::groups::Groups;
use crate::base::meter::{Account, Meter};
use crate::model::{Interval, MAX_BOUND};

/// `whole + ticks * ε`, for every small enough ε. A strict bound is met by one tick.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Time {
    whole: i128,
    ticks: i64,
}

/// Variable `to` is at least variable `from` plus `gap`, and more if `strict`.
#[derive(Clone, Copy)]
struct Arc {
    from: u32,
    to: u32,
    gap: i64,
    strict: bool,
}

pub(super) struct Earliest {
    /// The variable of each moment. The variable after it for each life born then, unless its value
    /// at birth is fixed, is the time at which that life would have read 0.
    moments: Vec<u32>,
    /// For each life, a variable and how much the life reads at that variable's time.
    origins: Vec<(u32, i64)>,
    arcs: Vec<Arc>,
    times: Vec<Time>,
    account: Account,
}

impl Earliest {
    /// Solves the script up to the last moment of `window`, whose moments must all lie within less
    /// than one unit of time. `None` if no times fit.
    pub fn new(
        script: &Script,
        window: Range<usize>,
        meter: &mut Meter,
    ) -> Result<Option<Earliest>, Stop> {
        let (moments, arcs, times) = (Vec::new(), Vec::new(), Vec::new());
        let mut system =
            Earliest { moments, origins: Vec::new(), arcs, times, account: meter.account() };
        let mut lives = script.lives.iter().peekable();
        let mut checks = script.checks.iter().peekable();
        let mut waits = script.waits.iter().peekable();
        for moment in 0..window.end {
            let now = system.variable(0);
            while let Some(wait) = waits.next_if(|wait| wait.to as usize == moment) {
                let lasts = if wait.may_last { Interval::ALL } else { Interval::point(0) };
                system.require(now, (system.moments[wait.from as usize], 0), lasts);
            }
            system.account.push(&mut system.moments, now);
            while let Some(life) = lives.next_if(|life| life.born as usize == moment) {
                let mut origin = (now, life.within.low().value);
                if life.within != Interval::point(origin.1) {
                    // So early that it binds nothing until a constraint raises it.
                    origin = (system.variable(-2 * MAX_BOUND), 0);
                    system.require(now, origin, life.within);
                }
                system.account.push(&mut system.origins, origin);
            }
            while let Some(check) = checks.next_if(|check| check.moment as usize == moment) {
                system.require(now, system.origins[check.life as usize], check.within);
                meter.spend(8)?;
            }
            meter.spend(16)?;
        }
        let (first, last) = (system.moments[window.start], system.moments[window.end - 1]);
        system.require(last, (first, 0), Interval::BELOW_ONE);
        for &(from, to) in &script.spans {
            system.require(
                system.moments[to],
                (system.moments[from], 0),
                Interval { first: 2, ..Interval::ALL },
            );
        }
        for &(left, right, bound) in &script.differences {
            let ((to, more), (from, less)) =
                (system.origins[left as usize], system.origins[right as usize]);
            let (gap, strict) = (more - less - ((bound + 1) >> 1), bound & 1 == 1);
            system.arcs.push(Arc { from, to, gap, strict });
        }
        Ok(system.solve(meter)?.then_some(system))
    }

    /// Whether time passes just before `moment`.
    pub fn waits_before(&self, moment: usize) -> bool {
        self.at(moment) > self.at(moment - 1)
    }

    /// Sorts moments by their times, and otherwise keeps their order.
    pub fn sort(&self, moments: &mut [usize]) {
        moments.sort_by_key(|&moment| self.at(moment));
    }

    /// The least power of two whose inverse, taken for ε, keeps all constraints up to `moment`.
    pub fn ticks_per_unit(&self, moment: usize) -> i64 {
        let end = self.moments.get(moment + 1).copied().unwrap_or(u32::MAX);
        let needs =
            self.arcs.iter().filter(|arc| arc.from < end && arc.to < end).filter_map(|arc| {
                let (have, need) = (self.times[arc.to as usize], self.demand(arc));
                let (room, lack) = (have.whole - need.whole, need.ticks - have.ticks);
                (lack > 0).then(|| (lack as u128).div_ceil(room as u128) as u64)
            });
        needs.fold(2, u64::max).next_power_of_two() as i64
    }

    /// The time of `moment`, for ε = 1 / `ticks_per_unit`.
    pub fn time(&self, moment: usize, ticks_per_unit: i64) -> Rational {
        self.exact(self.at(moment), ticks_per_unit)
    }

    /// The value that the solution gives a life at the moment of its birth.
    pub fn first_value(&self, life: usize, born: usize, ticks_per_unit: i64) -> Rational {
        let (origin, offset) = self.origins[life];
        let zero = &self.exact(self.times[origin as usize], ticks_per_unit) - &offset.into();
        &self.time(born, ticks_per_unit) - &zero
    }

    fn exact(&self, time: Time, ticks_per_unit: i64) -> Rational {
        &Rational::from_i128(time.whole) + &(&Rational::from(time.ticks) / &ticks_per_unit.into())
    }

    fn at(&self, moment: usize) -> Time {
        self.times[self.moments[moment] as usize]
    }

    fn variable(&mut self, least: i64) -> u32 {
        self.account.push(&mut self.times, Time { whole: least.into(), ticks: 0 })
    }

    /// At the time `now`, a value that read `offset` at the time `origin` lies `within`.
    fn require(&mut self, now: u32, (origin, offset): (u32, i64), within: Interval) {
        let low = within.low();
        let lower = Arc { from: origin, to: now, gap: low.value - offset, strict: low.open };
        let upper = within.high().map(|high| Arc {
            from: now,
            to: origin,
            gap: offset - high.value,
            strict: high.open,
        });
        for arc in [lower].into_iter().chain(upper) {
            self.account.push(&mut self.arcs, arc);
        }
    }

    fn demand(&self, arc: &Arc) -> Time {
        let from = self.times[arc.from as usize];
        Time { whole: from.whole + i128::from(arc.gap), ticks: from.ticks + i64::from(arc.strict) }
    }

    /// Bellman and Ford, sweeping forwards and backwards in turn over only what has changed. Most
    /// arcs join near moments, so a few sweeps are enough.
    fn solve(&mut self, meter: &mut Meter) -> Result<bool, Stop> {
        let count = self.times.len();
        let _scratch = meter.reserve(4 * self.arcs.len() + 14 * count)?;
        let indexed = self.arcs.iter().zip(0u32..).map(|(arc, index)| (arc.from as usize, index));
        let leaving = Groups::new(count, indexed);
        let mut changed = vec![true; count];
        let mut next: Vec<u32> = (0..count as u32).collect();
        for sweep in 0..2 * count + 2 {
            let rank = |variable: u32| if sweep % 2 == 0 { variable } else { !variable };
            let mut heap: BinaryHeap<_> = next.drain(..).map(|v| Reverse(rank(v))).collect();
            while let Some(Reverse(position)) = heap.pop() {
                let variable = rank(position) as usize;
                changed[variable] = false;
                meter.spend(16 + 4 * leaving.of(variable).len())?;
                for arc in leaving.of(variable).iter().map(|&arc| &self.arcs[arc as usize]) {
                    let (to, need) = (arc.to as usize, self.demand(arc));
                    if self.times[to] >= need {
                        continue;
                    }
                    self.times[to] = need;
                    if std::mem::replace(&mut changed[to], true) {
                        continue;
                    } else if rank(arc.to) > position {
                        heap.push(Reverse(rank(arc.to)));
                    } else {
                        next.push(arc.to);
                    }
                }
            }
            if self.at(0) != (Time { whole: 0, ticks: 0 }) {
                break;
            } else if next.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
