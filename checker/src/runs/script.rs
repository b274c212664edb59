//! What a fixed sequence of moves asks of time.
//!
//! *Moment* 0 is the start, and moment `k` is when the `k`th move fires. A *life* is one value that
//! grows with time: a clock from a reset to the next, or a symbol from its push to its pop.

use crate::Stop;
use crate::base::meter::{Account, Meter};
use crate::model::Interval;
use crate::model::step::{Blocked, ClockRange, Config, Effect, MoveId, StackOp, Stepper, Tables};
use crate::model::timelines::{Lines, Timelines, each};

pub(super) struct Script {
    /// In order of birth.
    pub lives: Vec<Life>,
    /// In order of their moments.
    pub checks: Vec<Check>,
    /// In order of their ends.
    pub waits: Vec<Wait>,
    /// At the last moment, the first life less the second is at most so many half-units.
    pub differences: Vec<(u32, u32, i64)>,
    /// A unit of time or more passes between the two moments of each.
    pub spans: Vec<(usize, usize)>,
    /// The current life of each clock.
    clocks: Vec<u32>,
    /// The last moment on each timeline.
    latest: Vec<u32>,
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

/// Two moments that follow each other on some timeline.
#[derive(Clone, Copy)]
pub(super) struct Wait {
    pub from: u32,
    pub to: u32,
    pub may_last: bool,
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
    /// A `finish` adds one more moment, which all timelines share.
    pub fn new(
        (stepper, timelines): (&Stepper, &Timelines),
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
            waits: Vec::new(),
            latest: vec![0; timelines.count()],
            differences: Vec::new(),
            spans: Vec::new(),
            clocks: vec![0; tables.model.clocks.len()],
            account: meter.account(),
        };
        (0..script.clocks.len()).for_each(|clock| script.reset(0, clock, Interval::point(0)));
        let (mut config, mut effect) = (start.clone(), Effect::default());
        let (mut tests, mut stack) = (Vec::new(), Vec::new());
        effect.stay(tables, &config);
        script.arrive(0, &effect, (timelines, timelines.all()));
        let mut moment = 0;
        for id in moves {
            moment += 1;
            let edges = stepper.moves.edges(id);
            meter.spend(32 + config.states.len())?;
            let lines = (timelines, timelines.used_by(edges));
            script.leave(moment, (tables, &effect), lines);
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
            script.arrive(moment, &effect, lines);
            config.copy_from(&effect.target);
        }
        moment += u32::from(finish.is_some());
        script.leave(moment, (tables, &effect), (timelines, timelines.all()));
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
    fn arrive(&mut self, moment: u32, effect: &Effect, lines: (&Timelines, Lines)) {
        self.test(moment, invariants(effect, lines).filter(|test| test.within.high().is_none()));
    }

    /// Its upper bounds matter on leaving.
    fn leave(&mut self, to: u32, (tables, effect): (&Tables, &Effect), lines: (&Timelines, Lines)) {
        self.test(to, invariants(effect, lines).filter(|test| test.within.high().is_some()));
        let frozen = lines.0.frozen(tables, effect);
        for line in each(lines.1) {
            let from = std::mem::replace(&mut self.latest[line], to);
            if from < to {
                self.account
                    .push(&mut self.waits, Wait { from, to, may_last: frozen >> line & 1 == 0 });
            }
        }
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

/// The invariants after `effect` that lie on some timelines.
fn invariants<'a>(
    effect: &'a Effect,
    (timelines, lines): (&'a Timelines, Lines),
) -> impl Iterator<Item = &'a ClockRange> {
    effect.invariants.iter().filter(move |test| timelines.is_on(test.clock, lines))
}
