//! What a fixed sequence of moves asks of time.
//!
//! *Moment* 0 is the start, and moment `k` is when the `k`th move fires. A *life* is one value that
//! grows with time: a clock from a reset to the next, or a symbol from its push to its pop.

use crate::Stop;
use crate::base::meter::{Account, Meter};
use crate::model::Interval;
use crate::model::step::{Blocked, ClockRange, Config, Effect, MoveId, StackOp, Stepper};

pub(super) struct Script {
    /// In order of birth.
    pub lives: Vec<Life>,
    /// In order of their moments.
    pub checks: Vec<Check>,
    /// Whether time may pass after each moment.
    pub may_wait: Vec<bool>,
    /// At the last moment, the first life less the second is at most so many half-units.
    pub differences: Vec<(u32, u32, i64)>,
    /// A unit of time or more passes between the two moments of each.
    pub spans: Vec<(usize, usize)>,
    /// The current life of each clock.
    clocks: Vec<u32>,
    account: Account,
}

#[derive(Clone, Copy)]
pub(super) struct Life {
    pub born: u32,
    /// Its value at birth lies in here.
    pub within: Interval,
    /// `None` for a symbol.
    pub clock: Option<u32>,
}

/// At `moment`, the value of `life` must lie `within` an interval.
#[derive(Clone, Copy)]
pub(super) struct Check {
    pub life: u32,
    pub moment: u32,
    pub within: Interval,
}

/// What must hold after a last wait: each first subject less the second is at most so many
/// half-units.
#[derive(Default)]
pub(crate) struct Finish(pub Vec<(Subject, Subject, i64)>);

#[derive(Clone, Copy)]
pub(crate) enum Subject {
    Zero,
    Clock(usize),
    /// The age of the symbol this far from the top of the stack.
    Age(usize),
}

impl Script {
    /// A `finish` adds one more moment.
    pub fn new(
        stepper: &Stepper,
        start: &Config,
        moves: impl Iterator<Item = MoveId>,
        finish: Option<&Finish>,
        meter: &mut Meter,
    ) -> Result<Script, Stop> {
        let tables = &stepper.tables;
        let broken = || Stop::Internal("the moves of a witness do not follow each other".into());
        let mut script = Script {
            lives: Vec::new(),
            checks: Vec::new(),
            may_wait: Vec::new(),
            differences: Vec::new(),
            spans: Vec::new(),
            clocks: vec![0; tables.model.clocks.len()],
            account: meter.account(),
        };
        (0..script.clocks.len()).for_each(|clock| script.reset(0, clock, Interval::point(0)));
        let (mut config, mut effect) = (start.clone(), Effect::default());
        let (mut tests, mut stack) = (Vec::new(), Vec::new());
        effect.stay(tables, &config);
        script.arrive(0, &effect);
        let mut moment = 0;
        for id in moves {
            moment += 1;
            let edges = stepper.moves.edges(id);
            meter.spend(32 + config.states.len())?;
            script.leave(moment, &effect);
            tables.clock_tests(edges, &config.ints, &mut tests).map_err(|_| broken())?;
            script.test(moment, tests.iter());
            effect.fire(tables, &config, edges, meter).map_err(|blocked| match blocked {
                Blocked::Stopped(stop) => stop,
                _ => broken(),
            })?;
            effect.resets.iter().for_each(|reset| script.reset(moment, reset.clock, reset.within));
            for op in StackOp::all_of(tables.model, edges) {
                match op {
                    StackOp::Push(_, within) => stack.push(script.begin(moment, within, None)),
                    StackOp::Pop(_, within) => {
                        script.check(stack.pop().ok_or_else(broken)?, moment, within)
                    }
                }
            }
            script.arrive(moment, &effect);
            std::mem::swap(&mut config, &mut effect.target);
        }
        moment += u32::from(finish.is_some());
        script.leave(moment, &effect);
        for &(left, right, bound) in finish.iter().flat_map(|finish| &finish.0) {
            let life = |subject| match subject {
                Subject::Zero => Ok(None),
                Subject::Clock(clock) => Ok(Some(script.clocks[clock])),
                Subject::Age(place) => {
                    stack.iter().rev().nth(place).copied().map(Some).ok_or_else(broken)
                }
            };
            match (life(left)?, life(right)?) {
                (Some(left), Some(right)) => script.differences.push((left, right, bound)),
                (Some(life), None) => {
                    script.check(life, moment, Interval { first: 0, last: bound })
                }
                (None, Some(life)) => {
                    script.check(life, moment, Interval { first: -bound, ..Interval::ALL })
                }
                (None, None) => {}
            }
        }
        Ok(script)
    }

    /// Whether a check of a loop's script is made on the same life in every round from now on,
    /// given that rounds after the first begin with the moment `second_round`.
    pub fn repeats(&self, check: &Check, second_round: usize) -> bool {
        let life = self.lives[check.life as usize];
        let lasts = life.clock.is_some_and(|clock| self.clocks[clock as usize] == check.life);
        lasts && (life.born as usize) < second_round && check.moment as usize >= second_round
    }

    /// Each test is a lower or an upper bound. An invariant's lower bounds matter on arrival.
    fn arrive(&mut self, moment: u32, effect: &Effect) {
        self.test(moment, effect.invariants.iter().filter(|test| test.within.high().is_none()));
        self.account.push(&mut self.may_wait, effect.may_wait);
    }

    /// Its upper bounds matter on leaving.
    fn leave(&mut self, moment: u32, effect: &Effect) {
        self.test(moment, effect.invariants.iter().filter(|test| test.within.high().is_some()));
    }

    fn test<'a>(&mut self, moment: u32, tests: impl Iterator<Item = &'a ClockRange>) {
        tests.for_each(|test| self.check(self.clocks[test.clock], moment, test.within));
    }

    fn check(&mut self, life: u32, moment: u32, within: Interval) {
        self.account.push(&mut self.checks, Check { life, moment, within });
    }

    fn reset(&mut self, moment: u32, clock: usize, within: Interval) {
        self.clocks[clock] = self.begin(moment, within, Some(clock as u32));
    }

    fn begin(&mut self, born: u32, within: Interval, clock: Option<u32>) -> u32 {
        self.account.push(&mut self.lives, Life { born, within, clock })
    }
}
