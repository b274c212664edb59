//! Shrinks the range of each integer to the values that it can be given. A plain `int` as a clock's
//! bound or a channel's index then costs what a small range would.
//!
//! An integer that may leave its declared range keeps it, so faults stay as they are.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Lowering;
use super::channels::Port;
use crate::model::suspects::narrowed;
use crate::model::{Action, Expr, Model, Place, Values};

/// After so many rounds, an end that still moves jumps to the declared one.
const EXACT_ROUNDS: usize = 4;
const MOST_ROUNDS: usize = 24;
/// So many integers are followed through the actions of an edge.
const MOST_FOLLOWED: usize = 32;

/// Ranges that hold at one point of an edge.
type Followed = FxHashMap<usize, Values>;

/// One pass over all edges. Ranges are by array.
struct Round<'r> {
    array_of: &'r [usize],
    assumed: &'r [Values],
    given: Vec<Values>,
}

impl Lowering<'_> {
    pub(super) fn narrow(&mut self, ports: &[Port]) {
        let model = &self.model;
        let mut array_of = vec![0; model.ints.len()];
        self.arrays.iter().enumerate().for_each(|(at, array)| array_of[array.clone()].fill(at));
        let start = |array: &Range<usize>| {
            let values = self.initial[array.clone()].iter().map(|&it| Values::exactly(it.into()));
            values.reduce(Values::hull).unwrap_or(Values::exactly(0))
        };
        let initial: Vec<Values> = self.arrays.iter().map(start).collect();
        let declared: Vec<Values> = self.arrays.iter().map(|it| model.domain(it.start)).collect();
        let mut receives = vec![false; model.edges.len()];
        ports.iter().for_each(|port| receives[port.edge] = !port.sends);
        let round = |assumed: &[Values]| {
            let mut round = Round { array_of: &array_of, assumed, given: initial.clone() };
            round.run(model, &receives);
            let kept = |(given, all): (&Values, &Values)| {
                if all.hull(*given) == *all { *given } else { *all }
            };
            round.given.iter().zip(&declared).map(kept).collect::<Vec<_>>()
        };

        let mut ranges = initial.clone();
        for rounds in 0..MOST_ROUNDS {
            let given = round(&ranges);
            if ranges.iter().zip(&given).all(|(range, given)| range.hull(*given) == *range) {
                // What the assumed ranges give holds as well, and undoes the jumps.
                for (array, range) in self.arrays.iter().zip(given) {
                    let ends = (range.min as i32, range.max as i32);
                    self.model.ints[array.clone()]
                        .iter_mut()
                        .for_each(|it| (it.min, it.max) = ends);
                }
                return;
            }
            for ((range, given), &all) in ranges.iter_mut().zip(given).zip(&declared) {
                let far = if rounds < EXACT_ROUNDS { given } else { all };
                range.min = if given.min < range.min { far.min } else { range.min };
                range.max = if given.max > range.max { far.max } else { range.max };
            }
        }
    }
}

impl Round<'_> {
    fn run(&mut self, model: &Model, receives: &[bool]) {
        for (edge, &receives) in model.edges.iter().zip(receives) {
            let mut followed = Followed::default();
            // A sender's update comes between a receiver's guard and its own.
            if !receives {
                edge.guard.ints.iter().for_each(|test| self.assume(test, &mut followed));
            }
            self.perform(&edge.actions, &mut followed);
        }
    }

    fn values(&self, expr: &Expr, followed: &Followed) -> Values {
        expr.values(&|int| followed.get(&int).copied().unwrap_or(self.assumed[self.array_of[int]]))
    }

    fn assume(&self, test: &Expr, followed: &mut Followed) {
        match test {
            Expr::All(tests) => tests.iter().for_each(|test| self.assume(test, followed)),
            Expr::Binary(op, left, right) if followed.len() < MOST_FOLLOWED => {
                if let Expr::Int(Place::Fixed(int)) = **left {
                    let values =
                        narrowed(self.values(left, followed), *op, self.values(right, followed));
                    followed.insert(int, values);
                }
            }
            _ => {}
        }
    }

    fn perform(&mut self, actions: &[Action], followed: &mut Followed) {
        for action in actions {
            match action {
                Action::Assign(place, value) => {
                    let (values, ints) = (self.values(value, followed), place.candidates());
                    let given = &mut self.given[self.array_of[ints.start]];
                    *given = given.hull(values);
                    followed.retain(|int, _| !ints.contains(int));
                    if ints.len() == 1 && followed.len() < MOST_FOLLOWED {
                        followed.insert(ints.start, values);
                    }
                }
                Action::If(test, yes, no) => {
                    self.under(test, yes, followed.clone());
                    self.perform(no, &mut followed.clone());
                    forget(yes, followed);
                    forget(no, followed);
                }
                Action::While(test, body) => {
                    forget(body, followed);
                    self.under(test, body, followed.clone());
                }
                _ => {}
            }
        }
    }

    fn under(&mut self, test: &Expr, block: &[Action], mut followed: Followed) {
        self.assume(test, &mut followed);
        self.perform(block, &mut followed);
    }
}

fn forget(block: &[Action], followed: &mut Followed) {
    Action::walk(block, &mut |action, _| {
        if let Action::Assign(place, _) = action {
            followed.retain(|int, _| !place.candidates().contains(int));
        }
    });
}
