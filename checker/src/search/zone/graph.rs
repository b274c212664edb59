//! The zone graph: the successors of a control state and a zone, with one stack operation at most.

use super::bound::Bound;
use super::horizons::Horizons;
use super::promises::{Promises, Running};
use super::timing::{Arrival, Timing};
use crate::base::meter::Meter;
use crate::model::step::{
    Blocked, ClockRange, Config, ControlId, Cursor, Effect, MoveId, Pending, StackOp, Stepper,
};
use crate::model::{Interval, Model};
use crate::{Fault, Stop};

pub(super) struct Graph<'m, T> {
    pub stepper: Stepper<'m>,
    /// Edges that a fault disabled, for the caller to drain.
    pub faults: Vec<(usize, Fault)>,
    timing: Timing<T>,
    config: Config,
    pending: Option<Pending>,
    running: Running,
    cursor: Cursor,
    tests: Vec<ClockRange>,
    effect: Effect,
}

/// The edges that a search may use, and the bounds that go with them.
pub(super) struct Scope {
    pub allowed: Vec<bool>,
    /// Made for `allowed` or more.
    horizons: Horizons,
    /// For each symbol, the ages that those edges may pop it at. Without any, no call returns.
    pop_ages: Vec<Vec<Interval>>,
}

impl Scope {
    pub fn new(model: &Model, allowed: Vec<bool>, meter: &mut Meter) -> Result<Scope, Stop> {
        let horizons = Horizons::new(model, &allowed, meter)?;
        Ok(Scope { horizons, pop_ages: model.ages(&allowed).popped, allowed })
    }
}

/// Where in the stack a node stands, which decides what it can do with it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    /// Under no call. A push may also stay for ever.
    Top,
    /// Under no call, and the stack must come back to empty.
    Empty,
    /// Inside a call, which may return.
    Call,
}

/// What a pop must match to return from a call.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Call {
    pub symbol: usize,
    pub age: Interval,
    pub promise: Interval,
}

pub(super) struct Successor<'a, T> {
    pub control: ControlId,
    pub zone: &'a [T],
    /// The move that begins here.
    pub begun: Option<MoveId>,
    /// The edges of the move that ends here, if one does.
    pub finished: &'a [u32],
    /// The states that it reaches, unless its move is unfinished.
    pub states: Option<&'a [u32]>,
    /// If it enters a call: that call, and the clocks that run inside.
    pub call: Option<(Call, Running)>,
}

/// Receives each successor.
pub(super) trait Visit<T>: FnMut(Successor<T>, &mut Meter) -> Result<(), Stop> {}
impl<T, F: FnMut(Successor<T>, &mut Meter) -> Result<(), Stop>> Visit<T> for F {}

/// A part of a move.
#[derive(Clone, Copy)]
struct Part {
    /// There is none at the start.
    of: Option<MoveId>,
    begins: bool,
    rest: Option<Pending>,
}

const NO_MOVE: Part = Part { of: None, begins: false, rest: None };

impl<'m, T: Bound> Graph<'m, T> {
    pub fn new(model: &'m Model, meter: &Meter) -> Graph<'m, T> {
        Graph {
            stepper: Stepper::new(model, meter),
            faults: Vec::new(),
            timing: Timing::new(Promises::new(model, meter), meter),
            config: Config::default(),
            pending: None,
            running: Running::NOTHING,
            cursor: Cursor::default(),
            tests: Vec::new(),
            effect: Effect::default(),
        }
    }

    pub fn initial(
        &mut self,
        scope: &Scope,
        meter: &mut Meter,
        mut visit: impl Visit<T>,
    ) -> Result<(), Stop> {
        self.timing.load_start();
        self.running = Running::NOTHING;
        Config::for_each_initial(self.stepper.tables.model, |config| {
            meter.spend(config.states.len())?;
            if self.effect.stay(&self.stepper.tables, config) {
                self.emit(scope, NO_MOVE, None, &[], meter, &mut visit)?;
            }
            Ok(())
        })
    }

    /// Makes a node the source of what follows. Its zone was made for `scope`.
    pub fn load(&mut self, scope: &Scope, control: ControlId, running: Running, zone: &[T]) {
        self.pending = self.stepper.controls.load(control, &mut self.config);
        self.running = running;
        self.timing.load(&scope.horizons, &self.config.states, running, zone);
    }

    pub fn successors(
        &mut self,
        scope: &Scope,
        level: Level,
        meter: &mut Meter,
        mut visit: impl Visit<T>,
    ) -> Result<(), Stop> {
        if let Some(pending) = self.pending {
            self.effect.stay(&self.stepper.tables, &self.config);
            return self.begin_stack_op(scope, level, pending, false, meter, &mut visit);
        }
        meter.spend(16 + self.cursor.restart(&self.stepper.tables, &self.config))?;
        while self.cursor.advance(&self.stepper.tables, &self.config, &scope.allowed) {
            meter.spend(8)?;
            let (tables, edges) = (&self.stepper.tables, &self.cursor.edges);
            match tables.clock_tests(edges, &self.config.ints, &mut self.tests) {
                Ok(true) if self.timing.test(&self.tests) => {}
                Ok(_) => continue,
                Err(fault) => {
                    self.note(fault);
                    continue;
                }
            }
            if let Err(blocked) = self.effect.fire(tables, &self.config, edges, meter) {
                match blocked {
                    Blocked::Invariant => {}
                    Blocked::Fault(edge, fault) => self.note((edge, fault)),
                    Blocked::Stopped(stop) => return Err(stop),
                }
                continue;
            }
            let id = self.stepper.moves.id(tables.model, edges);
            match self.stepper.moves.stack_ops(id) {
                None => {}
                Some([]) => self.emit(
                    scope,
                    Part { of: Some(id), begins: true, rest: None },
                    None,
                    &[],
                    meter,
                    &mut visit,
                )?,
                Some(_) => self.begin_stack_op(
                    scope,
                    level,
                    Pending { of: id, next: 0 },
                    true,
                    meter,
                    &mut visit,
                )?,
            }
        }
        while let Some(fault) = self.cursor.faults.pop() {
            self.note(fault);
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

    /// Returns from the loaded exit to a caller that made the matching `call`.
    pub fn leave(
        &mut self,
        scope: &Scope,
        call: Call,
        caller: Running,
        meter: &mut Meter,
        mut visit: impl Visit<T>,
    ) -> Result<(), Stop> {
        let lower = self.timing.promises.lower_clock(call.promise);
        let within = Interval { last: i64::MAX, ..call.promise };
        let test = lower.map(|clock| ClockRange { clock: clock as usize, within });
        let Some(pending) = self.pending.filter(|_| self.timing.test(test.as_slice())) else {
            return Ok(());
        };
        self.effect.stay(&self.stepper.tables, &self.config);
        self.running = caller;
        let part =
            Part { of: Some(pending.of), begins: false, rest: self.stepper.after_op(pending) };
        self.emit(scope, part, None, &[], meter, &mut visit)
    }

    /// Switches from the loaded top-level node of the prefix to the suffix, whose scope is given.
    pub fn switch(
        &mut self,
        suffix: &Scope,
        meter: &mut Meter,
        mut visit: impl Visit<T>,
    ) -> Result<(), Stop> {
        self.effect.stay(&self.stepper.tables, &self.config);
        self.running = Running::CONTROL;
        let control = [self.timing.promises.control_clock()];
        self.emit(suffix, Part { rest: self.pending, ..NO_MOVE }, None, &control, meter, &mut visit)
    }

    /// Does a push in every way that it can be done; goes up to a pop and stops there.
    fn begin_stack_op(
        &mut self,
        scope: &Scope,
        level: Level,
        pending: Pending,
        begins: bool,
        meter: &mut Meter,
        visit: &mut impl Visit<T>,
    ) -> Result<(), Stop> {
        let part = Part { of: Some(pending.of), begins, rest: self.stepper.after_op(pending) };
        match self.stepper.next_op(pending) {
            Some(StackOp::Push(symbol, age)) => {
                if level == Level::Top {
                    self.emit(scope, part, None, &[], meter, visit)?;
                }
                for &wanted in &scope.pop_ages[symbol] {
                    meter.spend(8)?;
                    let promise = age.delays_to(wanted);
                    if let Some((running, restarted)) = self.timing.enter(self.running, promise) {
                        let call = (Call { symbol, age, promise }, running);
                        self.emit(scope, part, Some(call), &restarted, meter, visit)?;
                    }
                }
                Ok(())
            }
            Some(StackOp::Pop(..)) if begins && level == Level::Call => {
                self.emit(scope, Part { rest: Some(pending), ..part }, None, &[], meter, visit)
            }
            _ => Ok(()),
        }
    }

    /// Finishes the step that `timing` has begun and `effect` describes.
    fn emit(
        &mut self,
        scope: &Scope,
        part: Part,
        call: Option<(Call, Running)>,
        restarted: &[u32],
        meter: &mut Meter,
        visit: &mut impl Visit<T>,
    ) -> Result<(), Stop> {
        let running = call.map_or(self.running, |(_, inside)| inside);
        let arrival =
            Arrival { effect: &self.effect, running, restarted, pending: part.rest.is_some() };
        if !self.timing.arrive(&scope.horizons, arrival, meter)? {
            return Ok(());
        }
        let finished = part.of.filter(|_| part.rest.is_none());
        let successor = Successor {
            control: self.stepper.controls.intern(&self.effect.target, part.rest),
            zone: self.timing.zone(),
            begun: part.of.filter(|_| part.begins),
            finished: finished.map_or(&[], |id| self.stepper.moves.edges(id)),
            states: part.rest.is_none().then_some(&self.effect.target.states),
            call,
        };
        visit(successor, meter)
    }

    fn note(&mut self, fault: (usize, Fault)) {
        if self.faults.iter().all(|noted| noted.0 != fault.0) {
            self.faults.push(fault);
        }
    }
}

impl Call {
    /// Whether a pop of `symbol` with an age in `wanted` is the one that this call guessed.
    pub fn matches(&self, (symbol, wanted): (usize, Interval)) -> bool {
        self.symbol == symbol && self.age.delays_to(wanted) == self.promise
    }
}
