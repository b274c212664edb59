//! Runs an edge on all values of a cell at once. Other integers may have any value.
//!
//! Where a test or a remainder comes out in several ways, it notes the cuts that would settle it.
//! They only make later results sharper: a result is true for any cell.

use smallvec::SmallVec;

use super::cells::{Cell, Cut, minus};
use super::linear::Linear;
use crate::model::{Action, BinaryOp, Edge, Expr, Model, Place, Values};

/// So many other integers are followed through the actions of an edge.
const MAX_TEMPORARIES: usize = 4;

/// The integers that a cell is about.
#[derive(Clone, Copy)]
pub(super) struct Tracked<'a> {
    pub subject: usize,
    /// No edge that is evaluated may write it.
    pub anchor: Option<usize>,
    /// Ranges that other integers lie in before each step, by ascending integer.
    pub settled: &'a [(usize, Values)],
}

impl Tracked<'_> {
    pub fn alone(subject: usize) -> Self {
        Tracked { subject, anchor: None, settled: &[] }
    }
}

pub(super) struct Evaluator<'m> {
    pub cuts: Vec<Cut>,
    model: &'m Model,
    tracked: Tracked<'m>,
    /// No action of the step has run yet.
    testing: bool,
    cell: Cell,
    store: Store,
}

/// The integers in the middle of an edge.
#[derive(Clone)]
struct Store {
    subject: Linear,
    temporaries: SmallVec<[(usize, Linear); MAX_TEMPORARIES]>,
}

/// Where an edge takes the values of a cell.
#[derive(Clone, Copy)]
pub(super) struct Outcome {
    pub landing: Cell,
    /// The new value of the subject less the old.
    pub change: Values,
}

impl Store {
    fn new(cell: Cell) -> Store {
        Store { subject: Linear::subject(cell), temporaries: SmallVec::new() }
    }

    fn temporary(&self, int: usize) -> Option<Linear> {
        self.temporaries.iter().find(|&&(other, _)| other == int).map(|&(_, value)| value)
    }
}

impl<'m> Evaluator<'m> {
    pub fn new(model: &'m Model, tracked: Tracked<'m>, whole: Cell) -> Evaluator<'m> {
        Evaluator {
            cuts: Vec::new(),
            model,
            tracked,
            testing: false,
            cell: whole,
            store: Store::new(whole),
        }
    }

    /// Whether the tests of `edge` and the invariant that it leaves may hold in `cell`.
    pub fn may_enable(&mut self, edge: &Edge, cell: Cell) -> bool {
        (self.cell, self.store, self.testing) = (cell, Store::new(cell), true);
        let invariant = &self.model.states[edge.from].invariant;
        edge.guard.ints.iter().chain(&invariant.ints).all(|test| self.truth(test).may_hold())
    }

    /// `None` if the actions surely have a fault.
    pub fn run(&mut self, actions: &[Action], cell: Cell) -> Option<Outcome> {
        (self.cell, self.store, self.testing) = (cell, Store::new(cell), false);
        self.perform(actions)?;
        let new = self.store.subject;
        let less =
            |other: Linear| new.minus(other, cell).range.intersect(minus(new.range, other.range));
        let landing =
            Cell { subject: new.range, anchor: cell.anchor, gap: less(Linear::anchor(cell))? };
        Some(Outcome { landing, change: less(Linear::subject(cell))? })
    }

    fn perform(&mut self, actions: &[Action]) -> Option<()> {
        for action in actions {
            match action {
                Action::Assign(place, value) => self.assign(place, value)?,
                Action::If(test, yes, no) => self.branch(test, yes, no)?,
                Action::While(_, body) => Action::walk(body, &mut |action, _| {
                    if let Action::Assign(place, _) = action {
                        self.forget(place.candidates());
                    }
                }),
                _ => {}
            }
        }
        Some(())
    }

    fn assign(&mut self, place: &Place, value: &Expr) -> Option<()> {
        let (written, mut value) = (self.resolve(place), self.value(value));
        // The elements of an array have one range.
        value.range = value.range.intersect(self.model.domain(written.clone().next()?))?;
        let store = &mut self.store;
        store.temporaries.retain(|(int, _)| !written.contains(int));
        match (written.contains(&self.tracked.subject), written.len()) {
            (true, 1) => store.subject = value,
            (true, _) => store.subject = store.subject.or(value, self.cell),
            (false, 1) if store.temporaries.len() < MAX_TEMPORARIES => {
                store.temporaries.push((written.start, value));
            }
            (false, _) => {}
        }
        Some(())
    }

    fn forget(&mut self, written: std::ops::Range<usize>) {
        self.store.temporaries.retain(|(int, _)| !written.contains(int));
        if written.contains(&self.tracked.subject) {
            self.store.subject = Linear::within(self.model.domain(self.tracked.subject));
        }
    }

    fn branch(&mut self, test: &Expr, yes: &[Action], no: &[Action]) -> Option<()> {
        let (test, before, cell) = (self.truth(test), self.store.clone(), self.cell);
        let taken =
            [(test.may_hold(), yes), (test.may_fail(), no)].into_iter().filter(|(may, _)| *may);
        let results = taken.filter_map(|(_, block)| {
            self.store = before.clone();
            self.perform(block).map(|()| self.store.clone())
        });
        self.store = results.reduce(|ours, theirs| {
            let both = |&(int, value): &(usize, Linear)| {
                Some((int, value.or(theirs.temporary(int)?, cell)))
            };
            let temporaries = ours.temporaries.iter().filter_map(both).collect();
            Store { subject: ours.subject.or(theirs.subject, cell), temporaries }
        })?;
        Some(())
    }

    fn resolve(&mut self, place: &Place) -> std::ops::Range<usize> {
        let Place::Element(array, index) = place else { return place.candidates() };
        let index = self.value(index).range;
        let at = |offset: i64| array.start + offset.clamp(0, array.len() as i64) as usize;
        at(index.min)..at(index.max.saturating_add(1))
    }

    fn value(&mut self, expr: &Expr) -> Linear {
        match expr {
            Expr::Const(value) => Linear::constant(*value),
            Expr::Int(place) => self.read(place),
            Expr::Not(operand) => {
                let operand = self.truth(operand);
                Linear::within(Values::truth(operand.may_fail(), operand.may_hold()))
            }
            Expr::Binary(op, left, right) => {
                let (left, right) = (self.value(left), self.value(right));
                self.binary(*op, left, right)
            }
            Expr::All(operands) => self.until(0, operands),
            Expr::Any(operands) => self.until(1, operands),
            Expr::If(test, yes, no) => match self.truth(test) {
                test if !test.may_fail() => self.value(yes),
                test if !test.may_hold() => self.value(no),
                _ => self.value(yes).or(self.value(no), self.cell),
            },
            Expr::Table(entries, index) => Linear::within(self.value(index).range.entries(entries)),
            Expr::Checked(operand, check) => {
                let mut value = self.value(operand);
                let passing = Values { min: check.min.into(), max: check.max.into() };
                value.range = value.range.intersect(passing).unwrap_or(value.range);
                value
            }
            Expr::Call(call) => Linear::within(call.routine.values),
        }
    }

    fn read(&mut self, place: &Place) -> Linear {
        let ints = self.resolve(place);
        let any = Linear::within(self.model.domain(place.candidates().start));
        match ints.start {
            _ if ints.len() != 1 => any,
            int if int == self.tracked.subject => self.store.subject,
            int if Some(int) == self.tracked.anchor => Linear::anchor(self.cell),
            int if self.testing => {
                let settled = self.tracked.settled;
                settled
                    .binary_search_by_key(&int, |&(int, _)| int)
                    .map_or(any, |at| Linear::within(settled[at].1))
            }
            int => self.store.temporary(int).unwrap_or(any),
        }
    }

    /// `&&` and `||`: the truth value `stop` if some operand has it, and otherwise the other one.
    fn until(&mut self, stop: i64, operands: &[Expr]) -> Linear {
        let mut result = Values::exactly(1 - stop);
        for operand in operands {
            let truth = self.truth(operand);
            if truth == Values::exactly(stop) {
                return Linear::constant(stop);
            }
            result = result.hull(truth);
        }
        Linear::within(result)
    }

    fn truth(&mut self, expr: &Expr) -> Values {
        let value = self.value(expr);
        self.compare(BinaryOp::NotEqual, value)
    }

    fn binary(&mut self, op: BinaryOp, left: Linear, right: Linear) -> Linear {
        if let (BinaryOp::Remainder, Some(by @ 1..)) = (op, right.as_constant()) {
            // Cuts help a value that wraps round once or twice, as an index into a ring does.
            let (least, most) = (left.range.min / by, left.range.max / by);
            for quotient in (least..most).take(if most.abs_diff(least) <= 2 { 2 } else { 0 }) {
                let wrap = if quotient < 0 { quotient } else { quotient + 1 } * by;
                self.note(left.minus(Linear::constant(wrap), self.cell));
            }
        }
        match op.is_comparison() {
            false => left.apply(op, right, self.cell),
            true => Linear::within(self.compare(op, left.minus(right, self.cell))),
        }
    }

    /// Compares with 0.
    fn compare(&mut self, op: BinaryOp, value: Linear) -> Values {
        let truth = value.range.apply(op, Values::exactly(0));
        if truth.min != truth.max {
            self.note(value);
        }
        truth
    }

    fn note(&mut self, value: Linear) {
        self.cuts.extend(value.cuts_at_zero().into_iter().flatten());
    }
}
