//! The processes, clocks and integers that a run is about.

use std::collections::BTreeSet;

use crate::Model;
use crate::model::query::{Ask, Condition, Quantity};
use crate::model::{Action, Expr, Guard, Place};
use crate::present::count;

#[derive(Clone)]
pub(super) struct Columns {
    pub processes: Choice,
    pub clocks: Choice,
    pub ints: Choice,
}

/// Indices into one of the model's lists.
#[derive(Clone)]
pub(super) struct Choice {
    chosen: BTreeSet<usize>,
    most: usize,
    /// Later items are hidden.
    total: usize,
    /// More than `most` were added, and the later ones dropped.
    pub overflows: bool,
}

impl Choice {
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.chosen.iter().copied()
    }

    fn add(&mut self, item: usize) {
        if item < self.total && !self.chosen.contains(&item) {
            self.overflows |= self.chosen.len() == self.most;
            self.chosen.extend((!self.overflows).then_some(item));
        }
    }

    fn add_all(&mut self, items: impl Iterator<Item = usize>) {
        items.take(self.most.saturating_add(1)).for_each(|item| self.add(item));
    }

    fn add_place(&mut self, place: &Place) {
        self.add_all(place.candidates());
    }
}

impl Columns {
    /// With room for `most` of each kind.
    pub fn none(model: &Model, most: usize) -> Columns {
        let empty = |total| Choice { chosen: BTreeSet::new(), most, total, overflows: false };
        Columns {
            processes: empty(model.processes.len()),
            clocks: empty(model.clocks.len()),
            ints: empty(model.ints().len()),
        }
    }

    pub fn all(model: &Model, most: usize) -> Columns {
        let mut all = Columns::none(model, most);
        for choice in [&mut all.processes, &mut all.clocks, &mut all.ints] {
            choice.add_all(0..choice.total);
        }
        all
    }

    pub fn overflows(&self) -> bool {
        self.processes.overflows || self.clocks.overflows || self.ints.overflows
    }

    /// Such as `not shown: 3 processes, 1 clock`.
    pub fn left_out(&self) -> Option<String> {
        let kinds =
            [(&self.processes, "process"), (&self.clocks, "clock"), (&self.ints, "integer")];
        let hidden = kinds.map(|(choice, noun)| (choice.total - choice.chosen.len(), noun));
        let hidden = hidden.into_iter().filter(|(number, _)| *number > 0);
        let hidden: Vec<String> = hidden.map(|(number, noun)| count(number, noun)).collect();
        (!hidden.is_empty()).then(|| format!("not shown: {}", hidden.join(", ")))
    }

    pub fn edge(&mut self, model: &Model, edge: usize) {
        let edge = &model.edges[edge];
        self.guard(&edge.guard);
        self.actions(&edge.actions);
        self.state(model, edge.to);
    }

    pub fn state(&mut self, model: &Model, state: usize) {
        self.processes.add(model.states[state].process);
        self.guard(&model.states[state].invariant);
    }

    pub fn ask(&mut self, model: &Model, ask: &Ask) {
        let conditions = match ask {
            Ask::Always(it)
            | Ask::Never(it)
            | Ask::Possible(it)
            | Ask::Eventually(it)
            | Ask::Forever(it) => [Some(it), None],
            Ask::LeadsTo { from, to, .. } => [Some(from), Some(to)],
            Ask::Inevitably { from, to } => [from.as_ref(), Some(to)],
            Ask::Measure { of, when, .. } => {
                match of {
                    Quantity::Clock(clock) => self.clocks.add_place(clock),
                    Quantity::Int(expr) => self.expr(expr),
                    Quantity::Depth | Quantity::Time => {}
                }
                [Some(when), None]
            }
            Ask::Unsupported(_) | Ask::Error(_) => [None, None],
        };
        conditions.into_iter().flatten().for_each(|it| self.condition(model, it));
    }

    fn condition(&mut self, model: &Model, condition: &Condition) {
        match condition {
            Condition::State(state) => self.processes.add(model.states[*state].process),
            Condition::Int(expr) => self.expr(expr),
            Condition::Clock(test) => self.clocks.add_place(&test.clock),
            Condition::Not(inner) => self.condition(model, inner),
            Condition::All(all) | Condition::Any(all) => {
                all.iter().for_each(|it| self.condition(model, it))
            }
            Condition::Time(..) | Condition::Depth(..) | Condition::Deadlock => {}
        }
    }

    fn guard(&mut self, guard: &Guard) {
        guard.ints.iter().for_each(|test| self.expr(test));
        for test in &guard.clocks {
            self.clocks.add_place(&test.clock);
            self.expr(&test.bound);
        }
    }

    fn actions(&mut self, actions: &[Action]) {
        for action in actions {
            match action {
                Action::Assign(place, _) => self.ints.add_place(place),
                Action::Reset(place, _) | Action::ResetWithin(place, _) => {
                    self.clocks.add_place(place)
                }
                Action::If(test, yes, no) => {
                    self.expr(test);
                    self.actions(yes);
                    self.actions(no);
                }
                Action::While(_, body) => self.actions(body),
                Action::Push(..) | Action::Pop(..) => {}
            }
        }
    }

    fn expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Const(_) => {}
            Expr::Int(place) => {
                if let Place::Element(_, index) = place {
                    self.expr(index);
                }
                self.ints.add_place(place);
            }
            Expr::Not(operand) | Expr::Table(_, operand) | Expr::Checked(operand, _) => {
                self.expr(operand)
            }
            Expr::Call(call) => call.inputs.iter().for_each(|e| self.expr(e)),
            Expr::Binary(_, left, right) => [left, right].into_iter().for_each(|e| self.expr(e)),
            Expr::All(operands) | Expr::Any(operands) => operands.iter().for_each(|e| self.expr(e)),
            Expr::If(test, yes, no) => [test, yes, no].into_iter().for_each(|e| self.expr(e)),
        }
    }
}
