//! Writes a model, as an exchange leaves it, as a set of numbered terms. An exchange is a symmetry
//! if it gives the terms that the model has anyway.
//!
//! A name may only be copied, tested for equality, or pick its member's element of an array. Any
//! other use has no term. Operands whose order cannot matter are sorted.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Exchange, Viewpoint};
use crate::base::id::{Id, id};
use crate::base::intern::Interner;
use crate::base::meter::Meter;
use crate::model::query::Condition;
use crate::model::{Action, BinaryOp, ClockTest, Expr, Guard, Model, Place, Routine, Sync};

id! {
    pub(super) struct Term;
}

pub(super) struct Terms {
    numbers: Interner<Term, i64>,
    routines: Vec<Arc<Routine>>,
    /// For each sync, how many of its first parts must act in their order.
    ordered: Vec<usize>,
    work: usize,
}

pub(super) struct Image<'a> {
    model: &'a Model,
    exchange: &'a Exchange,
    holds_name: &'a [bool],
    terms: &'a mut Terms,
}

#[derive(Clone, Copy)]
enum Tag {
    List,
    Const,
    Int,
    Fixed,
    Element,
    Not,
    Binary,
    All,
    Any,
    If,
    Table,
    Checked,
    Call,
    Test,
    Assign,
    Reset,
    ResetWithin,
    While,
    State,
    Edge,
    Part,
    Sync,
    Urgency,
    Ready,
    Question,
    In,
    Time,
    Depth,
    Deadlock,
}

impl Terms {
    pub fn new(model: &Model, meter: &Meter) -> Terms {
        let ordered = model.syncs.iter().map(|sync| ordered_parts(model, sync)).collect();
        Terms { numbers: Interner::new(meter), routines: Vec::new(), ordered, work: 0 }
    }

    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }
}

impl<'a> Image<'a> {
    pub fn new(
        model: &'a Model,
        exchange: &'a Exchange,
        holds_name: &'a [bool],
        terms: &'a mut Terms,
    ) -> Image<'a> {
        Image { model, exchange, holds_name, terms }
    }

    /// Goes through all that makes up the behaviour and the question, as long as each `fits`.
    /// Returns the term of each edge.
    pub fn facts(
        &mut self,
        viewpoint: &Viewpoint,
        mut fits: impl FnMut(Term) -> bool,
    ) -> Option<Vec<Term>> {
        let (model, exchange) = (self.model, self.exchange);
        let mut state = |fact: Term| fits(fact).then_some(());
        let declared =
            |it: usize| i64::from(matches!(viewpoint, Viewpoint::Declarations)) * it as i64;
        for (int, &to) in exchange.ints.iter().enumerate() {
            let (domain, other) = (model.domain(int), model.domain(to));
            let is_kept = (domain.min, domain.max) == (other.min, other.max)
                && self.holds_name[int] == self.holds_name[to]
                && (!self.holds_name[int] || self.takes_both(domain.min, domain.max, 0));
            is_kept.then_some(())?;
        }
        for (it, &to) in model.states.iter().zip(&exchange.states) {
            let numbers = [to as i64, it.urgent.into(), it.committed.into(), declared(it.declared)];
            let invariant = self.guard(&it.invariant)?;
            state(self.term(Tag::State, &numbers, &[invariant]))?;
        }
        let mut edges = Vec::with_capacity(model.edges.len());
        for (index, edge) in model.edges.iter().enumerate() {
            let is_marked = matches!(viewpoint, Viewpoint::Edges(marks) if marks[index]);
            let [from, to] = [edge.from, edge.to].map(|state| exchange.states[state] as i64);
            let parts = [self.guard(&edge.guard)?, self.actions(&edge.actions)?];
            let numbers = [from, to, edge.synced.into(), declared(edge.rule), is_marked.into()];
            edges.push(self.term(Tag::Edge, &numbers, &parts));
            state(edges[edges.len() - 1])?;
        }
        for (index, sync) in model.syncs.iter().enumerate() {
            let mut parts = Vec::new();
            for part in &sync.parts {
                let mut own: Vec<Term> = part.edges.iter().map(|&edge| edges[edge]).collect();
                own.sort_unstable();
                let numbers = [exchange.processes[part.process] as i64, part.weak.into()];
                parts.push(self.term(Tag::Part, &numbers, &own));
            }
            let ordered = self.terms.ordered[index];
            parts[ordered..].sort_unstable();
            state(self.term(Tag::Sync, &[ordered as i64], &parts))?;
        }
        for urgency in &model.urgencies {
            let ends = self.each(&urgency.ends, true, |this, end| {
                let all = this.each(end, true, |this, ready| {
                    let tests = this.operands(&ready.tests)?;
                    Some(this.term(Tag::Ready, &[exchange.states[ready.state] as i64], &tests))
                })?;
                Some(this.term(Tag::List, &[], &all))
            })?;
            state(self.term(Tag::Urgency, &[], &ends))?;
        }
        if let Viewpoint::Conditions(conditions) = viewpoint {
            let conditions = self.each(conditions, false, Self::condition)?;
            state(self.term(Tag::Question, &[], &conditions))?;
        }
        Some(edges)
    }

    fn condition(&mut self, condition: &Condition) -> Option<Term> {
        let (tag, operands) = match condition {
            Condition::State(state) => {
                return Some(self.term(Tag::In, &[self.exchange.states[*state] as i64], &[]));
            }
            Condition::Int(test) => return self.plain(test),
            Condition::Clock(test) => return self.clock_test(test),
            &Condition::Time(how, to) => return Some(self.term(Tag::Time, &[how as i64, to], &[])),
            &Condition::Depth(how, to) => {
                return Some(self.term(Tag::Depth, &[how as i64, to], &[]));
            }
            Condition::Deadlock => (Tag::Deadlock, &[][..]),
            Condition::Not(operand) => (Tag::Not, std::slice::from_ref(&**operand)),
            Condition::All(operands) => (Tag::All, &operands[..]),
            Condition::Any(operands) => (Tag::Any, &operands[..]),
        };
        let may_fault = condition.has(&|part| match part {
            Condition::Int(test) => !self.is_sure(test),
            Condition::Clock(test) => !self.is_sure_test(test),
            _ => false,
        });
        let operands = self.each(operands, !may_fault, Self::condition)?;
        Some(self.term(tag, &[], &operands))
    }

    fn guard(&mut self, guard: &Guard) -> Option<Term> {
        let mut tests = self.operands(&guard.ints)?;
        let is_sure = guard.clocks.iter().all(|test| self.is_sure_test(test));
        tests.extend(self.each(&guard.clocks, is_sure, Self::clock_test)?);
        Some(self.term(Tag::List, &[], &tests))
    }

    fn clock_test(&mut self, test: &ClockTest) -> Option<Term> {
        let parts = [self.place(&test.clock, &self.exchange.clocks)?, self.plain(&test.bound)?];
        Some(self.term(Tag::Test, &[test.relation as i64], &parts))
    }

    fn actions(&mut self, actions: &[Action]) -> Option<Term> {
        let actions = self.each(actions, false, Self::action)?;
        Some(self.term(Tag::List, &[], &actions))
    }

    fn action(&mut self, action: &Action) -> Option<Term> {
        let Exchange { ints, clocks, .. } = self.exchange;
        let (tag, parts) = match action {
            Action::Assign(place, value) => {
                let value =
                    if self.is_named(place)? { self.name(value) } else { self.plain(value) };
                (Tag::Assign, vec![self.place(place, ints)?, value?])
            }
            Action::Reset(place, to) => {
                (Tag::Reset, vec![self.place(place, clocks)?, self.plain(to)?])
            }
            Action::ResetWithin(place, within) => {
                let place = self.place(place, clocks)?;
                return Some(self.term(Tag::ResetWithin, &[within.first, within.last], &[place]));
            }
            Action::If(test, yes, no) => {
                (Tag::If, vec![self.plain(test)?, self.actions(yes)?, self.actions(no)?])
            }
            Action::While(test, body) => (Tag::While, vec![self.plain(test)?, self.actions(body)?]),
            Action::Push(..) | Action::Pop(..) => return None,
        };
        Some(self.term(tag, &[], &parts))
    }

    /// An expression that keeps its value.
    fn plain(&mut self, expr: &Expr) -> Option<Term> {
        let (tag, numbers, parts) = match expr {
            &Expr::Const(value) => (Tag::Const, vec![value], vec![]),
            Expr::Int(place) if self.is_named(place)? => return None,
            Expr::Int(place) => (Tag::Int, vec![], vec![self.place(place, &self.exchange.ints)?]),
            Expr::Not(operand) => (Tag::Not, vec![], vec![self.plain(operand)?]),
            Expr::Binary(op @ (BinaryOp::Equal | BinaryOp::NotEqual), left, right) => {
                let are_names = self.is_name(left) || self.is_name(right);
                let side = if are_names { Self::name } else { Self::plain };
                let mut sides = vec![side(self, left)?, side(self, right)?];
                sides.sort_unstable();
                (Tag::Binary, vec![*op as i64], sides)
            }
            Expr::Binary(BinaryOp::Add, ..) if self.is_small_sum(expr) => {
                let parts = self.each(&summands(expr), true, |this, part| this.plain(part))?;
                (Tag::Binary, vec![BinaryOp::Add as i64], parts)
            }
            Expr::Binary(op, left, right) => {
                (Tag::Binary, vec![*op as i64], vec![self.plain(left)?, self.plain(right)?])
            }
            Expr::All(operands) => (Tag::All, vec![], self.operands(operands)?),
            Expr::Any(operands) => (Tag::Any, vec![], self.operands(operands)?),
            Expr::If(test, yes, no) => {
                (Tag::If, vec![], vec![self.plain(test)?, self.plain(yes)?, self.plain(no)?])
            }
            Expr::Table(entries, index) => (
                Tag::Table,
                entries.iter().map(|&it| it.into()).collect(),
                vec![self.plain(index)?],
            ),
            Expr::Checked(operand, check) => {
                (Tag::Checked, vec![check.min.into(), check.max.into()], vec![self.plain(operand)?])
            }
            Expr::Call(call) => {
                let routines = &mut self.terms.routines;
                let known = routines.iter().position(|it| *it == call.routine);
                let mut numbers = vec![known.unwrap_or(routines.len()) as i64];
                routines.extend(known.is_none().then(|| call.routine.clone()));
                for input in &call.inputs {
                    let Expr::Int(place) = input else { return None };
                    (!self.is_named(place)?).then_some(())?;
                    numbers.extend(place.candidates().map(|int| self.exchange.ints[int] as i64));
                }
                (Tag::Call, numbers, vec![])
            }
        };
        Some(self.term(tag, &numbers, &parts))
    }

    /// An expression whose value the exchange renames.
    fn name(&mut self, expr: &Expr) -> Option<Term> {
        match expr {
            &Expr::Const(value) => Some(self.term(Tag::Const, &[self.exchange.name(value)], &[])),
            Expr::If(test, yes, no) => {
                let parts = [self.plain(test)?, self.name(yes)?, self.name(no)?];
                Some(self.term(Tag::If, &[], &parts))
            }
            _ => self.name_plus(expr).filter(|it| it.1 == 0).map(|it| it.0),
        }
    }

    /// A variable's name with a constant added, and that constant.
    fn name_plus(&mut self, expr: &Expr) -> Option<(Term, i64)> {
        match expr {
            Expr::Int(place) if self.is_named(place)? => {
                let place = self.place(place, &self.exchange.ints)?;
                Some((self.term(Tag::Int, &[], &[place]), 0))
            }
            Expr::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), operand, constant) => {
                let Expr::Const(constant) = **constant else { return None };
                let (operand, offset) = self.name_plus(operand)?;
                let offset = i32::try_from(op.apply(offset, constant)?).ok()?;
                Some((self.term(Tag::Binary, &[*op as i64, constant], &[operand]), offset.into()))
            }
            Expr::Checked(operand, check) => {
                let (min, max) = (check.min.into(), check.max.into());
                let (operand, offset) = self.name_plus(operand)?;
                let term = self.term(Tag::Checked, &[min, max], &[operand]);
                self.takes_both(min, max, offset).then_some((term, offset))
            }
            _ => None,
        }
    }

    fn place(&mut self, place: &Place, map: &[usize]) -> Option<Term> {
        let Place::Element(array, index) = place else {
            return Some(self.term(Tag::Fixed, &[map[place.candidates().start] as i64], &[]));
        };
        let (images, length) = (&map[array.clone()], array.len() as i64);
        let first = *images.iter().min()? as i64;
        let (index, offset) = match self.name_plus(index) {
            Some((index, offset)) => (index, Some(offset)),
            None => (self.plain(index)?, None),
        };
        let moved = |at: i64| offset.map_or(at, |offset| self.exchange.name(at - offset) + offset);
        let follows =
            |(at, &to)| (0..length).contains(&moved(at)) && to as i64 == first + moved(at);
        self.terms.work += images.len();
        (0..).zip(images).all(follows).then_some(())?;
        Some(self.term(Tag::Element, &[first, length], &[index]))
    }

    /// Whether it holds a name, if all that it may be agree.
    fn is_named(&self, place: &Place) -> Option<bool> {
        let marks = &self.holds_name[place.candidates()];
        marks.first().copied().filter(|first| !marks.contains(&!first))
    }

    fn is_name(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Int(place) => self.is_named(place) == Some(true),
            Expr::Checked(operand, _) => self.is_name(operand),
            Expr::If(_, yes, no) => self.is_name(yes) || self.is_name(no),
            _ => false,
        }
    }

    /// Whether a range has both names or neither, once `offset` is added to them.
    fn takes_both(&self, min: i64, max: i64, offset: i64) -> bool {
        let [a, b] = self.exchange.names.map(|name| (min..=max).contains(&(name + offset)));
        a == b
    }

    /// Of `&&` or `||`, where an earlier one may keep a later one from its fault.
    fn operands(&mut self, operands: &[Expr]) -> Option<Vec<Term>> {
        let is_free = operands.len() > 1 && operands.iter().all(|it| self.is_sure(it));
        self.each(operands, is_free, Self::plain)
    }

    /// Whether no order of its parts can overflow.
    fn is_small_sum(&self, sum: &Expr) -> bool {
        let values = summands(sum).into_iter().map(|part| self.model.values(part));
        values.flat_map(|it| [it.min, it.max]).all(|end| i32::try_from(end).is_ok())
    }

    fn is_sure(&self, expr: &Expr) -> bool {
        expr.sure_values(&|int| self.model.domain(int)).is_some()
    }

    fn is_sure_test(&self, test: &ClockTest) -> bool {
        matches!(test.clock, Place::Fixed(_)) && self.is_sure(&test.bound)
    }

    fn each<T>(
        &mut self,
        all: &[T],
        is_unordered: bool,
        mut image: impl FnMut(&mut Self, &T) -> Option<Term>,
    ) -> Option<Vec<Term>> {
        let mut terms = all.iter().map(|it| image(self, it)).collect::<Option<Vec<_>>>()?;
        if is_unordered {
            terms.sort_unstable();
        }
        Some(terms)
    }

    fn term(&mut self, tag: Tag, numbers: &[i64], parts: &[Term]) -> Term {
        let mut words: smallvec::SmallVec<[i64; 8]> = [tag as i64, numbers.len() as i64][..].into();
        words.extend(numbers.iter().copied().chain(parts.iter().map(|it| it.index() as i64)));
        self.terms.work += 16 + words.len();
        self.terms.numbers.intern(&words)
    }
}

fn summands(expr: &Expr) -> Vec<&Expr> {
    let (mut parts, mut todo) = (Vec::new(), vec![expr]);
    while let Some(expr) = todo.pop() {
        match expr {
            Expr::Binary(BinaryOp::Add, left, right) => todo.extend([&**left, &**right]),
            _ => parts.push(expr),
        }
    }
    parts
}

/// The parts after these change nothing that another of them uses.
fn ordered_parts(model: &Model, sync: &Sync) -> usize {
    // Clocks are numbered after the integers.
    let (mut read, mut written) = <(FxHashSet<usize>, FxHashSet<usize>)>::default();
    let conflicts = |part: &crate::model::SyncPart| {
        let (mut reads, mut writes) = (Vec::new(), Vec::new());
        for edge in part.edges.iter().map(|&edge| &model.edges[edge]) {
            edge.int_reads(&mut |place| reads.extend(place.candidates()));
            edge.int_writes(&mut |place| writes.extend(place.candidates()));
            model.clock_writes(edge, &mut |it| {
                writes.extend(it.clocks.map(|c| model.ints.len() + c))
            });
        }
        let conflicts = reads.iter().chain(&writes).any(|it| written.contains(it))
            || writes.iter().any(|it| read.contains(it));
        read.extend(reads);
        written.extend(writes);
        conflicts
    };
    sync.parts.iter().rposition(conflicts).map_or(0, |last| last + 1)
}
