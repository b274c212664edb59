//! The concrete semantics. It shares no stepping code with the engines, so that it can judge them.

use std::fmt;

use super::{Finish, Rational, Run, Step, Subject};
use crate::Fault;
use crate::model::{Action, Edge, Guard, Interval, MAX_TURNS, Model, Relation, Sync};

/// A configuration of a model, which follows a run step by step.
#[derive(Clone, Debug)]
pub struct Replay<'a> {
    model: &'a Model,
    time: Rational,
    states: Vec<usize>,
    ints: Vec<i32>,
    /// For each clock, the time at which it would have read 0.
    origins: Vec<Rational>,
    /// Each symbol, with the time at which its age would have been 0.
    stack: Vec<(usize, Rational)>,
}

/// Why a step is not possible.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReplayError(&'static str);

impl<'a> Replay<'a> {
    /// Starts with each process in the given initial state.
    pub fn new(model: &'a Model, initial: &[usize]) -> Result<Replay<'a>, ReplayError> {
        let starts = model.processes.len() == initial.len()
            && model.processes.iter().zip(initial).all(|(p, state)| p.initial.contains(state));
        require(starts, "the run does not start in initial states")?;
        let replay = Replay {
            model,
            time: Rational::ZERO,
            states: initial.to_vec(),
            ints: model.ints.iter().map(|int| int.initial).collect(),
            origins: vec![Rational::ZERO; model.clocks.len()],
            stack: Vec::new(),
        };
        replay.check_invariants()?;
        Ok(replay)
    }

    /// The configuration after a run that has been replayed before, and a last wait.
    pub(crate) fn after(
        model: &'a Model,
        run: &Run,
        wait: &Rational,
    ) -> Result<Replay<'a>, ReplayError> {
        let mut replay = Replay::new(model, &run.initial)?;
        run.steps.iter().try_for_each(|step| replay.step(step))?;
        replay.wait(wait).map(|()| replay)
    }

    /// Waits and fires. After an error the configuration is meaningless.
    pub fn step(&mut self, step: &Step) -> Result<(), ReplayError> {
        self.wait(&step.delay)?;
        let model = self.model;
        let edges: Option<Vec<&Edge>> = step.edges.iter().map(|&e| model.edges.get(e)).collect();
        let edges = edges.ok_or(ReplayError("no such edge"))?;
        for edge in &edges {
            require(self.states[edge.process] == edge.from, "a rule starts in another state")?;
            require(self.holds(&edge.guard)?, "a test fails")?;
        }
        let alone = matches!(edges[..], [edge] if !edge.synced);
        let together = || model.syncs.iter().any(|sync| self.is_instance(sync, &step.edges));
        require(alone || (!edges.is_empty() && together()), "no `sync` joins these rules")?;
        let committed = |state: usize| model.states[state].committed;
        let fair = edges.iter().any(|edge| committed(edge.from) || model.is_observer(edge.process))
            || !self.states.iter().any(|&state| committed(state));
        require(fair, "a committed process is left out")?;

        let mut firing = Firing { ages: step.pushed.iter(), resets: Vec::new(), turns: 0 };
        for edge in &edges {
            self.perform(&edge.actions, &mut firing)?;
            self.states[edge.process] = edge.to;
        }
        require(firing.ages.len() == 0, "more ages than pushes")?;
        require(firing.resets.len() == step.resets.len(), "other clocks are reset")?;
        for (clock, allowed) in firing.resets {
            let given = step.resets.iter().find(|(reset, _)| *reset == clock);
            let (_, value) = given.ok_or(ReplayError("a reset has no value"))?;
            require(contains(allowed, value), "a reset leaves its interval")?;
            self.origins[clock] = &self.time - value;
        }
        self.check_invariants()
    }

    /// As [`step`](Self::step), but one without edges lets time pass, as in a simulation.
    pub(crate) fn advance(&mut self, step: &Step) -> Result<(), ReplayError> {
        if step.edges.is_empty() { self.wait(&step.delay) } else { self.step(step) }
    }

    /// The time since the start.
    pub fn time(&self) -> &Rational {
        &self.time
    }

    /// The state of each process.
    pub fn states(&self) -> &[usize] {
        &self.states
    }

    /// The value of each integer variable.
    pub fn ints(&self) -> &[i32] {
        &self.ints
    }

    /// The value of a clock.
    pub fn clock(&self, clock: usize) -> Rational {
        &self.time - &self.origins[clock]
    }

    /// The symbols on the stack with their ages, from the top down.
    pub fn stack(&self) -> impl ExactSizeIterator<Item = (usize, Rational)> {
        self.stack.iter().rev().map(|(symbol, origin)| (*symbol, &self.time - origin))
    }

    pub(super) fn check_finish(&self, finish: &Finish) -> Result<(), ReplayError> {
        let value = |subject| match subject {
            Subject::Zero => Some(Rational::ZERO),
            Subject::Clock(clock) => Some(self.clock(clock)),
            Subject::Age(place) => self.stack().nth(place).map(|(_, age)| age),
        };
        let holds = |&(left, right, bound): &(Subject, Subject, i64)| {
            let difference = &value(left)? - &value(right)?;
            let most = Rational::from((bound + 1) >> 1);
            Some(difference < most || (difference == most && bound & 1 == 0))
        };
        require(finish.0.iter().all(|it| holds(it) == Some(true)), "the run ends elsewhere")
    }

    /// Lets time pass.
    pub(crate) fn wait(&mut self, delay: &Rational) -> Result<(), ReplayError> {
        if delay.is_zero() {
            return Ok(());
        }
        require(*delay > Rational::ZERO, "a delay is negative")?;
        require(self.freezers().next().is_none(), "time passes in an urgent state")?;
        self.time = &self.time + delay;
        // Invariants are convex, so holding at both ends of a wait is enough.
        self.check_invariants()
    }

    /// Whether one of the current states lets no time pass, its invariant aside.
    pub(crate) fn is_frozen_by(&self, state: usize) -> bool {
        self.model.freezes(state, |process| self.states[process], &self.ints)
    }

    /// All such states, in one pass over the model's urgencies. Some may come twice.
    pub(crate) fn freezers(&self) -> impl Iterator<Item = usize> {
        let all = &self.model.states;
        let is_current = move |state: usize| self.states[all[state].process] == state;
        let enabled = (self.model.urgencies.iter())
            .filter(move |urgency| urgency.is_enabled(is_current, &self.ints));
        let hurried = enabled.flat_map(|urgency| urgency.all().map(|ready| ready.state));
        let marked = self.states.iter().copied().filter(|&it| all[it].urgent || all[it].committed);
        marked.chain(hurried.filter(move |&state| is_current(state)))
    }

    fn check_invariants(&self) -> Result<(), ReplayError> {
        for &state in &self.states {
            require(self.holds(&self.model.states[state].invariant)?, "an invariant fails")?;
        }
        Ok(())
    }

    fn holds(&self, guard: &Guard) -> Result<bool, Fault> {
        for test in &guard.ints {
            if !test.holds(&self.ints)? {
                return Ok(false);
            }
        }
        for test in &guard.clocks {
            let value = self.clock(test.clock.resolve(&self.ints)?);
            let bound = Rational::from(test.bound.eval(&self.ints)?);
            let holds = match test.relation {
                Relation::Less => value < bound,
                Relation::AtMost => value <= bound,
                Relation::AtLeast => value >= bound,
                Relation::Greater => value > bound,
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_instance(&self, sync: &Sync, edges: &[usize]) -> bool {
        let mut rest = edges.iter().peekable();
        let can_join = |&edge: &usize| {
            let edge = &self.model.edges[edge];
            self.states[edge.process] == edge.from && self.holds(&edge.guard) == Ok(true)
        };
        let all_parts = sync.parts.iter().all(|part| {
            rest.next_if(|edge| part.edges.contains(edge)).is_some()
                || (part.weak && !part.edges.iter().any(can_join))
        });
        all_parts && rest.next().is_none()
    }

    fn perform(&mut self, actions: &[Action], firing: &mut Firing) -> Result<(), ReplayError> {
        for action in actions {
            match action {
                Action::Assign(place, value) => {
                    let (int, value) = (place.resolve(&self.ints)?, value.eval(&self.ints)?);
                    require(self.model.domain(int).contains(value), "an integer leaves its range")?;
                    self.ints[int] = value as i32;
                }
                Action::Reset(place, value) => {
                    let value = value.eval(&self.ints)?;
                    require(value >= 0, "a clock is set below 0")?;
                    firing.reset(place.resolve(&self.ints)?, Interval::point(value));
                }
                Action::ResetWithin(place, within) => {
                    firing.reset(place.resolve(&self.ints)?, *within)
                }
                Action::Push(symbol, within) => {
                    let age = firing.ages.next().ok_or(ReplayError("a push has no age"))?;
                    require(contains(*within, age), "a push leaves its interval")?;
                    self.stack.push((*symbol, &self.time - age));
                }
                Action::Pop(symbol, within) => {
                    let (top, origin) =
                        self.stack.pop().ok_or(ReplayError("the stack is empty"))?;
                    require(top == *symbol, "another symbol is on top")?;
                    require(
                        contains(*within, &(&self.time - &origin)),
                        "a pop finds the wrong age",
                    )?;
                }
                Action::If(test, yes, no) => {
                    self.perform(if test.holds(&self.ints)? { yes } else { no }, firing)?;
                }
                Action::While(test, body) => {
                    while test.holds(&self.ints)? {
                        firing.turns += 1;
                        require(firing.turns <= MAX_TURNS, "a `while` does not end")?;
                        self.perform(body, firing)?;
                    }
                }
            }
        }
        Ok(())
    }
}

/// What the actions of one step have used so far.
struct Firing<'a> {
    ages: std::slice::Iter<'a, Rational>,
    /// The last reset of each clock. No action reads a clock, so earlier ones do not matter.
    resets: Vec<(usize, Interval)>,
    turns: usize,
}

impl Firing<'_> {
    fn reset(&mut self, clock: usize, within: Interval) {
        self.resets.retain(|(other, _)| *other != clock);
        self.resets.push((clock, within));
    }
}

fn contains(interval: Interval, value: &Rational) -> bool {
    let (low, high) = (interval.low(), interval.high());
    let inside =
        |less: &Rational, more: &Rational, open: bool| less < more || (!open && less == more);
    inside(&low.value.into(), value, low.open)
        && high.is_none_or(|high| inside(value, &high.value.into(), high.open))
}

fn require(holds: bool, otherwise: &'static str) -> Result<(), ReplayError> {
    if holds { Ok(()) } else { Err(ReplayError(otherwise)) }
}

impl From<ReplayError> for crate::Stop {
    fn from(error: ReplayError) -> crate::Stop {
        crate::Stop::Internal(format!("a witness does not replay: {error}"))
    }
}

impl From<Fault> for ReplayError {
    fn from(_: Fault) -> ReplayError {
        ReplayError("an integer expression has no value")
    }
}

impl fmt::Display for ReplayError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

impl std::error::Error for ReplayError {}
