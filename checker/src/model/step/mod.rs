//! The untimed half of the semantics, which both engines and the witness code share: which edges
//! can fire together, what they do to states and integers, and what they ask of clocks and stack.
//! The product of the processes is never built; steps are listed from one configuration at a time.

mod controls;
mod cursor;
mod moves;
mod tables;

pub(crate) use controls::{ControlId, Controls, Pending};
pub(crate) use cursor::Cursor;
pub(crate) use moves::{MoveId, Moves, StackOp};
pub(crate) use tables::{ClockRange, Tables};

use crate::base::meter::Meter;
use crate::model::{Action, Interval, MAX_TURNS, Model};
use crate::{Fault, Stop};

/// A model with the tables that a search over it fills.
pub(crate) struct Stepper<'m> {
    pub tables: Tables<'m>,
    pub moves: Moves,
    pub controls: Controls,
}

/// The state of each process and the value of each integer.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Config {
    pub states: Vec<u32>,
    pub ints: Vec<i32>,
}

/// What a step does, apart from the stack. Its buffers are reused from step to step.
#[derive(Default)]
pub(crate) struct Effect {
    pub target: Config,
    /// The last reset of each clock. No action reads a clock, so earlier ones do not matter.
    pub resets: Vec<ClockRange>,
    /// The invariants of the target.
    pub invariants: Vec<ClockRange>,
    /// Time may pass in the target.
    pub may_wait: bool,
    turns: usize,
}

/// Why a step whose tests hold is not enabled.
pub(crate) enum Blocked {
    Invariant,
    /// An edge has this fault.
    Fault(usize, Fault),
    Stopped(Stop),
}

impl<'m> Stepper<'m> {
    pub fn new(model: &'m Model, meter: &Meter) -> Stepper<'m> {
        Stepper::with_notes(model, &[], meter)
    }

    /// For a search that keeps integers of its own after the model's, each from 0 up to its note.
    pub fn with_notes(model: &'m Model, notes: &[u32], meter: &Meter) -> Stepper<'m> {
        let (moves, controls) = (Moves::new(model, meter), Controls::new(model, notes, meter));
        Stepper { tables: Tables::new(model), moves, controls }
    }

    /// The stack operation that an unfinished move does next.
    pub fn next_op(&self, pending: Pending) -> Option<StackOp> {
        self.moves.stack_ops(pending.of)?.get(pending.next as usize).copied()
    }

    /// What is left of a move after its next stack operation.
    pub fn after_op(&self, pending: Pending) -> Option<Pending> {
        Some(Pending { next: pending.next + 1, ..pending })
            .filter(|&rest| self.next_op(rest).is_some())
    }
}

impl Config {
    /// Calls `visit` with each configuration that the model may start in, invariants aside.
    pub fn for_each_initial(
        model: &Model,
        mut visit: impl FnMut(&Config) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let mut choices = vec![0; model.processes.len()];
        let mut config = Config {
            states: model.processes.iter().map(|process| process.initial[0] as u32).collect(),
            ints: model.ints.iter().map(|int| int.initial).collect(),
        };
        'next: loop {
            visit(&config)?;
            for (index, process) in model.processes.iter().enumerate() {
                choices[index] = (choices[index] + 1) % process.initial.len();
                config.states[index] = process.initial[choices[index]] as u32;
                if choices[index] != 0 {
                    continue 'next;
                }
            }
            return Ok(());
        }
    }

    /// Whether one of its states lets no time pass, its invariant aside.
    pub fn is_frozen_by(&self, model: &Model, state: usize) -> bool {
        model.freezes(state, |process| self.states[process] as usize, &self.ints)
    }

    pub fn copy_from(&mut self, other: &Config) {
        self.states.clone_from(&other.states);
        self.ints.clone_from(&other.ints);
    }
}

impl Effect {
    /// Performs the actions of `edges`, whose tests hold in `source`.
    pub fn fire(
        &mut self,
        tables: &Tables,
        source: &Config,
        edges: &[u32],
        meter: &mut Meter,
    ) -> Result<(), Blocked> {
        self.start(source);
        for &index in edges {
            let edge = &tables.model.edges[index as usize];
            self.target.states[edge.process] = edge.to as u32;
            self.perform(tables.model, index as usize, &edge.actions, meter)?;
        }
        meter.spend(source.states.len() + source.ints.len()).map_err(Blocked::Stopped)?;
        match (self.arrive(tables), edges) {
            (Ok(true), _) => Ok(()),
            (Err(fault), &[edge, ..]) if tables.model.faults_abort => {
                Err(Blocked::Fault(edge as usize, fault))
            }
            _ => Err(Blocked::Invariant),
        }
    }

    /// The effect of doing nothing in `config`. Returns whether its integer invariants hold.
    pub fn stay(&mut self, tables: &Tables, config: &Config) -> bool {
        self.start(config);
        self.arrive(tables) == Ok(true)
    }

    /// Whether time cannot pass for ever in the target.
    pub fn has_deadline(&self) -> bool {
        !self.may_wait || self.invariants.iter().any(|test| test.within.high().is_some())
    }

    fn start(&mut self, source: &Config) {
        self.target.copy_from(source);
        self.resets.clear();
        self.turns = 0;
    }

    fn arrive(&mut self, tables: &Tables) -> Result<bool, Fault> {
        self.invariants.clear();
        self.may_wait = true;
        for &state in &self.target.states {
            let state = &tables.states[state as usize];
            self.may_wait &= state.may_wait;
            let ints = &self.target.ints;
            if !state.invariant.ints_hold(ints)?
                || !state.invariant.clock_tests(ints, &mut self.invariants)?
            {
                return Ok(false);
            }
        }
        self.may_wait = self.may_wait && !tables.is_hurried(&self.target);
        Ok(true)
    }

    fn perform(
        &mut self,
        model: &Model,
        edge: usize,
        actions: &[Action],
        meter: &mut Meter,
    ) -> Result<(), Blocked> {
        let fault = |fault| Blocked::Fault(edge, fault);
        for action in actions {
            meter.spend(4 + self.resets.len()).map_err(Blocked::Stopped)?;
            match action {
                Action::If(test, yes, no) => {
                    let holds = test.holds(&self.target.ints).map_err(fault)?;
                    self.perform(model, edge, if holds { yes } else { no }, meter)?;
                }
                Action::While(test, body) => {
                    while test.holds(&self.target.ints).map_err(fault)? {
                        self.turns += 1;
                        if self.turns > MAX_TURNS {
                            return Err(Blocked::Stopped(Stop::EndlessWhile(
                                model.edges[edge].rule,
                            )));
                        }
                        self.perform(model, edge, body, meter)?;
                    }
                }
                _ => self.write(model, action).map_err(fault)?,
            }
        }
        Ok(())
    }

    /// Performs an assignment or a reset.
    #[inline]
    fn write(&mut self, model: &Model, action: &Action) -> Result<(), Fault> {
        let ints = &self.target.ints;
        match action {
            Action::Assign(place, value) => {
                let (int, value) = (place.resolve(ints)?, value.operand(ints)?);
                if !model.domain(int).contains(value) {
                    return Err(Fault::Range { int, value });
                }
                self.target.ints[int] = value as i32;
            }
            Action::Reset(place, value) => match value.operand(ints)? {
                ..0 => return Err(Fault::NegativeClock),
                value => self.reset(place.resolve(ints)?, Interval::point(value)),
            },
            Action::ResetWithin(place, within) => self.reset(place.resolve(ints)?, *within),
            _ => {}
        }
        Ok(())
    }

    fn reset(&mut self, clock: usize, within: Interval) {
        match self.resets.iter_mut().find(|reset| reset.clock == clock) {
            Some(reset) => reset.within = within,
            None => self.resets.push(ClockRange { clock, within }),
        }
    }
}
