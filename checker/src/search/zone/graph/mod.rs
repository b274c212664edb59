//! The zone graph: the successors of a control state and a zone, with one stack operation at most.
//! `calls` has the ways into and out of a call.

mod calls;

pub(super) use calls::{Call, Calls, Entry};

use super::bound::Bound;
use super::dbm::Origin;
use super::disabled::Disabled;
use super::extras::{Extras, Role, Running};
use super::promises::Promises;
use super::relation::Relation;
use super::scope::Scope;
use super::sight::Sight;
use super::timing::{Arrival, Timing};
use crate::base::meter::Meter;
use crate::model::step::{
    Blocked, ClockRange, Config, ControlId, Cursor, Effect, MoveId, Pending, StackOp, Stepper,
};
use crate::model::{Interval, Model};
use crate::{Fault, Stop};

pub(super) struct Graph<'m, T> {
    pub stepper: Stepper<'m>,
    /// For the caller to drain.
    pub faults: Vec<Disabled>,
    /// Of the loaded node.
    pub config: Config,
    pub timing: Timing<T>,
    promises: Promises,
    pending: Option<Pending>,
    running: Running,
    cursor: Cursor,
    tests: Vec<ClockRange>,
    effect: Effect,
    /// A configuration that is set aside for a moment.
    aside: Config,
}

/// Where in the stack a node stands, which decides what it can do with it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Level {
    /// Under no call. A push may also stay for ever.
    Top,
    /// Under no call, and the stack must come back to empty.
    Empty,
    /// Inside a call, which may return.
    Call,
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
    pub pushed: Pushed,
    /// The clock tests and the resets of the move that begins here.
    pub tests: &'a [ClockRange],
    pub resets: &'a [ClockRange],
}

#[derive(Clone, Copy)]
pub(super) enum Pushed {
    Nothing,
    /// A symbol of this age that is never popped.
    ForEver(Interval),
    /// The successor begins this call, and these extra clocks run in it.
    Call(Call, Running),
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
    pushed: Pushed,
}

const NO_MOVE: Part = Part { of: None, begins: false, rest: None, pushed: Pushed::Nothing };

impl<'m, T: Bound> Graph<'m, T> {
    /// All scopes that it is used with watch the stack as `sight` does.
    pub fn new(model: &'m Model, sight: &Sight, meter: &Meter) -> Graph<'m, T> {
        Graph {
            stepper: Stepper::with_notes(model, &sight.spreads(model), meter),
            faults: Vec::new(),
            timing: Timing::new(Extras::new(model, sight.symbols, meter), meter),
            promises: Promises::default(),
            config: Config::default(),
            pending: None,
            running: Running::NOTHING,
            cursor: Cursor::default(),
            tests: Vec::new(),
            effect: Effect::default(),
            aside: Config::default(),
        }
    }

    /// The extra clocks of `running` start beyond their lower ends.
    pub fn initial(
        &mut self,
        scope: &Scope,
        running: Running,
        meter: &mut Meter,
        mut visit: impl Visit<T>,
    ) -> Result<(), Stop> {
        self.timing.load_box(std::iter::empty());
        self.running = running;
        Config::for_each_initial(self.stepper.tables.model, |config| {
            meter.spend(config.states.len())?;
            if self.effect.stay(&self.stepper.tables, config) {
                self.effect.target.ints.resize(config.ints.len() + scope.sight.notes(), 0);
                self.emit(scope, NO_MOVE, self.arrival(NO_MOVE), meter, &mut visit)?;
            }
            Ok(())
        })
    }

    /// Makes a node the source of what follows. Its zone was made for `scope`.
    pub fn load(&mut self, scope: &Scope, control: ControlId, running: Running, zone: &[T]) {
        self.pending = self.stepper.controls.load(control, &mut self.config);
        self.running = running;
        self.timing.load(scope, &self.config, running, zone);
    }

    /// Cuts off what widening has added beyond the invariants of the loaded node.
    pub fn confine(&mut self) {
        self.effect.stay(&self.stepper.tables, &self.config);
        self.timing.narrow(&self.effect.invariants);
    }

    /// What is left of the move that is under way in the loaded node.
    pub fn pending(&self) -> Option<Pending> {
        self.pending
    }

    /// The values of the loaded node.
    pub fn zone(&self) -> Relation {
        Relation::of(&self.timing.extras, self.timing.source())
    }

    /// The extra clocks of the loaded node.
    pub fn running(&self) -> Running {
        self.running
    }

    pub fn successors(
        &mut self,
        scope: &Scope,
        (level, calls): (Level, Calls),
        meter: &mut Meter,
        mut visit: impl Visit<T>,
    ) -> Result<(), Stop> {
        if let Some(pending) = self.pending {
            self.effect.stay(&self.stepper.tables, &self.config);
            self.tests.clear();
            return self.begin_stack_op(scope, (level, calls), pending, meter, &mut visit);
        }
        meter.spend(16 + self.cursor.restart(&self.stepper.tables, &self.config))?;
        while self.cursor.advance(&self.stepper.tables, &self.config, &scope.allowed) {
            meter.spend(8)?;
            let (tables, edges) = (&self.stepper.tables, &self.cursor.edges);
            match tables.clock_tests(edges, &self.config.ints, &mut self.tests) {
                Ok(true) if self.timing.test(&self.tests) => {}
                Ok(_) => continue,
                Err(fault) => {
                    self.tests.clear();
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
                Some([]) => {
                    let part = Part { of: Some(id), begins: true, ..NO_MOVE };
                    self.emit(scope, part, self.arrival(part), meter, &mut visit)?
                }
                Some(_) => {
                    let first = Pending { of: id, next: 0 };
                    self.begin_stack_op(scope, (level, calls), first, meter, &mut visit)?
                }
            }
        }
        self.tests.clear();
        while let Some(fault) = self.cursor.faults.pop() {
            self.note(fault);
        }
        Ok(())
    }

    /// Switches from the loaded node of the prefix to the suffix, whose scope is given.
    pub fn switch(
        &mut self,
        suffix: &Scope,
        meter: &mut Meter,
        mut visit: impl Visit<T>,
    ) -> Result<(), Stop> {
        self.running = Running::CONTROL;
        self.restart_control(suffix, meter, &mut visit)
    }

    /// Restarts the control clock of the loaded node, once that has reached its lower end.
    pub fn tick(
        &mut self,
        scope: &Scope,
        meter: &mut Meter,
        mut visit: impl Visit<T>,
    ) -> Result<(), Stop> {
        let control = self.timing.extras.of(self.running)[0];
        let within = Interval { first: control.horizon.lower, ..Interval::ALL };
        if !self.timing.test(&[ClockRange { clock: control.clock as usize, within }]) {
            return Ok(());
        }
        self.restart_control(scope, meter, &mut visit)
    }

    /// Whether time cannot pass for ever in the loaded node.
    pub fn has_deadline(&mut self) -> bool {
        self.effect.stay(&self.stepper.tables, &self.config);
        self.pending.is_some() || self.effect.has_deadline()
    }

    fn restart_control(
        &mut self,
        scope: &Scope,
        meter: &mut Meter,
        visit: &mut impl Visit<T>,
    ) -> Result<(), Stop> {
        self.effect.stay(&self.stepper.tables, &self.config);
        let fresh = [(self.timing.extras.clock(Role::Control), Origin::ZERO)];
        let part = Part { rest: self.pending, ..NO_MOVE };
        self.emit(scope, part, Arrival { fresh: &fresh, ..self.arrival(part) }, meter, visit)
    }

    /// Does a push in every way that it can be done; goes up to a pop and stops there.
    fn begin_stack_op(
        &mut self,
        scope: &Scope,
        (level, calls): (Level, Calls),
        pending: Pending,
        meter: &mut Meter,
        visit: &mut impl Visit<T>,
    ) -> Result<(), Stop> {
        let (begins, rest) = (self.pending.is_none(), self.stepper.after_op(pending));
        let part = Part { of: Some(pending.of), begins, rest, ..NO_MOVE };
        match self.stepper.next_op(pending) {
            Some(StackOp::Push(symbol, age)) => {
                if level == Level::Top {
                    self.push_for_ever(scope, part, (symbol, age), meter, visit)?;
                }
                self.call(scope, calls, part, (symbol, age), meter, visit)
            }
            Some(StackOp::Pop(..)) if begins && level == Level::Call => {
                let part = Part { rest: Some(pending), ..part };
                self.emit(scope, part, self.arrival(part), meter, visit)
            }
            _ => Ok(()),
        }
    }

    fn push_for_ever(
        &mut self,
        scope: &Scope,
        part: Part,
        (symbol, age): (usize, Interval),
        meter: &mut Meter,
        visit: &mut impl Visit<T>,
    ) -> Result<(), Stop> {
        let part = Part { pushed: Pushed::ForEver(age), ..part };
        if scope.sight.notes() == 0 {
            return self.emit(scope, part, self.arrival(part), meter, visit);
        }
        let clock = |place: usize| self.timing.extras.clock(Role::Age(place as u32));
        let origin = |place: usize| match place.checked_sub(1) {
            Some(above) => Origin::Keep(clock(above) as usize),
            None => Origin::Reset(age),
        };
        let fresh: Vec<_> = (0..scope.sight.symbols).map(|at| (clock(at), origin(at))).collect();
        self.aside.ints.clone_from(&self.effect.target.ints);
        scope.sight.push(&mut self.effect.target, symbol);
        self.emit(scope, part, Arrival { fresh: &fresh, ..self.arrival(part) }, meter, visit)?;
        self.effect.target.ints.clone_from(&self.aside.ints);
        Ok(())
    }

    /// The arrival of a part that stays in its frame.
    #[inline]
    fn arrival(&self, part: Part) -> Arrival<'static> {
        Arrival { running: self.running, fresh: &[], waits: part.rest.is_none() }
    }

    /// Finishes the step that `timing` has begun and `effect` describes.
    fn emit(
        &mut self,
        scope: &Scope,
        part: Part,
        arrival: Arrival,
        meter: &mut Meter,
        visit: &mut impl Visit<T>,
    ) -> Result<(), Stop> {
        if !self.timing.arrive(scope, &self.effect, arrival, meter)? {
            return Ok(());
        }
        let finished = part.of.filter(|_| part.rest.is_none());
        let successor = Successor {
            control: self.stepper.controls.intern(&self.effect.target, part.rest),
            zone: self.timing.zone(),
            begun: part.of.filter(|_| part.begins),
            finished: finished.map_or(&[], |id| self.stepper.moves.edges(id)),
            states: part.rest.is_none().then_some(&self.effect.target.states),
            pushed: part.pushed,
            tests: &self.tests,
            resets: &self.effect.resets,
        };
        visit(successor, meter)
    }

    fn note(&mut self, (edge, fault): (usize, Fault)) {
        if self.faults.iter().all(|noted| noted.edge != edge) {
            self.faults.push(Disabled { edge, fault, tests: self.tests.clone() });
        }
    }
}
