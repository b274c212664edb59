//! What guards and actions may read and write, found without running them.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{
    Action, ClockTest, Edge, Expr, Guard, Interval, Model, Place, Relation, UNBOUNDED, Values,
};

/// A reset that an edge may make.
pub(crate) struct ClockWrite {
    /// It sets one of these clocks.
    pub clocks: Range<usize>,
    pub within: Interval,
    /// It is made on every firing, and always to the same clock.
    pub certain: bool,
}

/// For each symbol, the distinct intervals that it is pushed with and popped at.
pub(crate) struct Ages {
    pub pushed: Vec<Vec<Interval>>,
    pub popped: Vec<Vec<Interval>>,
}

impl Ages {
    pub fn largest_end(&self) -> i64 {
        self.pushed
            .iter()
            .chain(&self.popped)
            .flatten()
            .map(|age| age.largest_end())
            .fold(0, i64::max)
    }
}

impl Action {
    /// Visits `actions` and all inside them, in order, saying whether each stands in a block.
    pub fn walk<'a>(actions: &'a [Action], visit: &mut dyn FnMut(&'a Action, bool)) {
        for action in actions {
            visit(action, false);
            let blocks: [&[Action]; 2] = match action {
                Action::If(_, yes, no) => [yes, no],
                Action::While(_, body) => [body, &[]],
                _ => continue,
            };
            for block in blocks {
                Action::walk(block, &mut |inner, _| visit(inner, true));
            }
        }
    }

    /// The place that it writes and the expression that it evaluates, blocks aside.
    pub fn operands(&self) -> (Option<&Place>, Option<&Expr>) {
        match self {
            Action::Assign(place, value) | Action::Reset(place, value) => {
                (Some(place), Some(value))
            }
            Action::ResetWithin(place, _) => (Some(place), None),
            Action::If(test, ..) | Action::While(test, _) => (None, Some(test)),
            Action::Push(..) | Action::Pop(..) => (None, None),
        }
    }
}

impl Expr {
    /// Visits it and all its parts.
    pub fn walk(&self, visit: &mut dyn FnMut(&Expr)) {
        visit(self);
        match self {
            Expr::Const(_) | Expr::Int(Place::Fixed(_)) => {}
            Expr::Int(Place::Element(_, operand))
            | Expr::Not(operand)
            | Expr::Table(_, operand)
            | Expr::Checked(operand, _) => operand.walk(visit),
            Expr::Call(call) => call.inputs.iter().for_each(|e| e.walk(visit)),
            Expr::Binary(_, left, right) => [left, right].iter().for_each(|e| e.walk(visit)),
            Expr::All(operands) | Expr::Any(operands) => {
                operands.iter().for_each(|e| e.walk(visit))
            }
            Expr::If(test, yes, no) => [test, yes, no].iter().for_each(|e| e.walk(visit)),
        }
    }
}

impl Guard {
    /// Visits the integers that it may read.
    pub fn int_reads(&self, visit: &mut dyn FnMut(&Place)) {
        let indices = self.clocks.iter().filter_map(|test| match &test.clock {
            Place::Element(_, index) => Some(&**index),
            Place::Fixed(_) => None,
        });
        for expr in
            self.ints.iter().chain(self.clocks.iter().map(|test| &test.bound)).chain(indices)
        {
            expr.walk(&mut |part| {
                if let Expr::Int(place) = part {
                    visit(place);
                }
            });
        }
    }
}

impl Edge {
    /// Visits the integers that its integer tests and its actions may read.
    pub(crate) fn int_reads(&self, visit: &mut dyn FnMut(&Place)) {
        let mut read = |expr: &Expr| {
            expr.walk(&mut |part| {
                if let Expr::Int(place) = part {
                    visit(place);
                }
            });
        };
        self.guard.ints.iter().for_each(&mut read);
        Action::walk(&self.actions, &mut |action, _| {
            let (place, value) = action.operands();
            if let Some(Place::Element(_, index)) = place {
                read(index);
            }
            value.into_iter().for_each(&mut read);
        });
    }

    /// Visits the integers that it may assign.
    pub(crate) fn int_writes(&self, visit: &mut dyn FnMut(&Place)) {
        Action::walk(&self.actions, &mut |action, _| {
            if let Action::Assign(place, _) = action {
                visit(place);
            }
        });
    }
}

impl Model {
    /// Visits the resets that `edge` may make, in order.
    pub(crate) fn clock_writes(&self, edge: &Edge, visit: &mut dyn FnMut(ClockWrite)) {
        Action::walk(&edge.actions, &mut |action, nested| {
            let (place, within) = match action {
                Action::ResetWithin(place, within) => (place, *within),
                Action::Reset(place, value) => {
                    let Values { min, max } = self.values(value);
                    (place, Interval { first: 2 * min.max(0), last: 2 * max.max(0) })
                }
                _ => return,
            };
            let certain = !nested && matches!(place, Place::Fixed(_));
            visit(ClockWrite { clocks: place.candidates(), within, certain });
        });
    }

    /// The ages in the pushes and pops of the `allowed` edges.
    pub(crate) fn ages(&self, allowed: &[bool]) -> Ages {
        let none = vec![Vec::new(); self.symbols.len()];
        let mut ages = Ages { pushed: none.clone(), popped: none };
        let edges = self.edges.iter().zip(allowed).filter(|(_, allowed)| **allowed);
        for action in edges.flat_map(|(edge, _)| &edge.actions) {
            match action {
                Action::Push(symbol, age) => ages.pushed[*symbol].push(*age),
                Action::Pop(symbol, age) => ages.popped[*symbol].push(*age),
                _ => {}
            }
        }
        for list in ages.pushed.iter_mut().chain(&mut ages.popped) {
            list.sort_unstable();
            list.dedup();
        }
        ages
    }

    /// For each clock, the largest number that it may be compared with or set to.
    pub(crate) fn largest_constants(&self) -> Vec<i64> {
        // By range, so that many uses of a long array cost no more than one.
        let mut by_place: FxHashMap<Range<usize>, i64> = FxHashMap::default();
        let mut raise = |clocks: Range<usize>, within: Interval| {
            let largest = by_place.entry(clocks).or_default();
            *largest = within.largest_end().max(*largest);
        };
        let invariants = self.states.iter().map(|state| &state.invariant);
        let guards = self.edges.iter().map(|edge| &edge.guard).chain(invariants);
        for test in guards.flat_map(|guard| &guard.clocks) {
            raise(test.clock.candidates(), self.at_largest_bound(test));
        }
        for edge in &self.edges {
            self.clock_writes(edge, &mut |write| raise(write.clocks, write.within));
        }
        let mut constants = vec![0; self.clocks.len()];
        for (clocks, largest) in by_place {
            constants[clocks].iter_mut().for_each(|constant| *constant = largest.max(*constant));
        }
        constants
    }

    /// A range that holds every value of a clock's bound, apart from [`UNBOUNDED`].
    pub(crate) fn bounds(&self, bound: &Expr) -> Values {
        match bound {
            Expr::Const(UNBOUNDED) => Values::exactly(0),
            Expr::If(_, yes, no) if **yes == Expr::Const(UNBOUNDED) => self.bounds(no),
            Expr::If(_, yes, no) if self.values(bound).max == UNBOUNDED => {
                self.bounds(yes).hull(self.bounds(no))
            }
            _ => self.values(bound),
        }
    }

    /// The values that pass `test` when its bound is as large as it can be.
    pub(crate) fn at_largest_bound(&self, test: &ClockTest) -> Interval {
        Interval::of(test.relation, self.bounds(&test.bound).max)
    }

    /// The values that pass `test` for some value of its bound.
    pub(crate) fn may_pass(&self, test: &ClockTest) -> Interval {
        match test.relation {
            Relation::Less | Relation::AtMost => {
                Interval::of(test.relation, self.values(&test.bound).max)
            }
            _ => Interval::of(test.relation, self.values(&test.bound).min),
        }
    }
}
