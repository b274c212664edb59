//! Chooses the processes, clocks and integers that a table has room for.

use super::words::count;
use crate::Model;
use crate::model::query::{Ask, Condition, Quantity};
use crate::model::{Action, Expr, Guard, Place};

/// Indices into the model's lists, ascending.
pub(super) struct Columns {
    pub processes: Vec<usize>,
    pub clocks: Vec<usize>,
    pub ints: Vec<usize>,
}

impl Columns {
    /// At most `most` of each kind. Where there are more, it takes those that `query` reads if they
    /// all fit, and then those that `edges` use, the earlier edges first.
    pub fn choose(
        model: &Model,
        query: Option<usize>,
        edges: impl Iterator<Item = usize>,
        most: usize,
    ) -> Columns {
        let mut used = Used {
            processes: Choice::new(model.processes.len(), most),
            clocks: Choice::new(model.clocks.len(), most),
            ints: Choice::new(model.ints().len(), most),
        };
        if let Some(query) = query {
            let empty = || Choice { chosen: Vec::new(), most: most + 1, total: usize::MAX };
            let mut read = Used { processes: empty(), clocks: empty(), ints: empty() };
            read.ask(model, &model.queries[query].ask);
            used.processes.offer_if_all_fit(read.processes);
            used.clocks.offer_if_all_fit(read.clocks);
            used.ints.offer_if_all_fit(read.ints);
        }
        for edge in edges.map(|edge| &model.edges[edge]) {
            used.processes.offer(edge.process);
            used.guard(&edge.guard);
            used.actions(&edge.actions);
            used.guard(&model.states[edge.to].invariant);
        }
        Columns {
            processes: used.processes.finish(),
            clocks: used.clocks.finish(),
            ints: used.ints.finish(),
        }
    }

    /// Such as `not shown: 3 processes, 1 clock`.
    pub fn left_out(&self, model: &Model) -> Option<String> {
        let kinds = [
            (model.processes.len() - self.processes.len(), "process"),
            (model.clocks.len() - self.clocks.len(), "clock"),
            (model.ints().len() - self.ints.len(), "integer"),
        ];
        let hidden = kinds.into_iter().filter(|(number, _)| *number > 0);
        let hidden: Vec<String> = hidden.map(|(number, noun)| count(number, noun)).collect();
        (!hidden.is_empty()).then(|| format!("not shown: {}", hidden.join(", ")))
    }
}

struct Choice {
    chosen: Vec<usize>,
    most: usize,
    /// Later items are hidden.
    total: usize,
}

impl Choice {
    fn new(total: usize, most: usize) -> Choice {
        Choice {
            chosen: if total <= most { (0..total).collect() } else { Vec::new() },
            most,
            total,
        }
    }

    fn offer(&mut self, item: usize) {
        if item < self.total && self.chosen.len() < self.most && !self.chosen.contains(&item) {
            self.chosen.push(item);
        }
    }

    fn offer_if_all_fit(&mut self, other: Choice) {
        if other.chosen.len() <= self.most {
            other.chosen.into_iter().for_each(|item| self.offer(item));
        }
    }

    fn offer_place(&mut self, place: &Place) {
        place.candidates().take(self.most).for_each(|item| self.offer(item));
    }

    fn finish(mut self) -> Vec<usize> {
        self.chosen.sort_unstable();
        self.chosen
    }
}

struct Used {
    processes: Choice,
    clocks: Choice,
    ints: Choice,
}

impl Used {
    fn ask(&mut self, model: &Model, ask: &Ask) {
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
                    Quantity::Clock(clock) => self.clocks.offer_place(clock),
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
            Condition::State(state) => self.processes.offer(model.states[*state].process),
            Condition::Int(expr) => self.expr(expr),
            Condition::Clock(test) => self.clocks.offer_place(&test.clock),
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
            self.clocks.offer_place(&test.clock);
            self.expr(&test.bound);
        }
    }

    fn actions(&mut self, actions: &[Action]) {
        for action in actions {
            match action {
                Action::Assign(place, _) => self.ints.offer_place(place),
                Action::Reset(place, _) | Action::ResetWithin(place, _) => {
                    self.clocks.offer_place(place)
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
                self.ints.offer_place(place);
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
