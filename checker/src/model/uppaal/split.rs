//! Splits a condition by its clock tests, one at a time. Where it repeats a few tests many times, as
//! priorities do, that gives far fewer guards than multiplying out its alternatives.

use super::condition::{join, only, size};
use super::fold::FALSE;
use super::{Lowered, Lowering};
use crate::model::query::Condition;
use crate::model::{ClockTest, Expr, Guard, Interval, Place};

impl Lowering<'_> {
    /// As [`Lowering::cases`], for a condition with no `Not` above a junction or a clock test.
    pub(super) fn split(&mut self, whole: Condition, most: usize) -> Lowered<Option<Vec<Guard>>> {
        let (mut todo, mut cases) = (vec![(whole, Vec::new())], Vec::new());
        while let Some((condition, clocks)) = todo.pop() {
            self.grow(size(&condition) / 4 + clocks.len())?;
            match (first_test(&condition), condition) {
                (_, Condition::Int(FALSE)) => {}
                (_, Condition::Int(test)) if cases.len() < most => {
                    cases.push(Guard { clocks, ..only(test) })
                }
                // It will be evaluated whatever stood before it.
                (Some(test), condition)
                    if matches!(test.clock, Place::Fixed(_)) && !self.may_fault(&test.bound) =>
                {
                    for test in
                        [ClockTest { relation: test.relation.negated(), ..test.clone() }, test]
                    {
                        todo.push((given(&condition, &test), [&clocks[..], &[test]].concat()));
                    }
                }
                _ => return Ok(None),
            }
        }
        Ok(Some(cases))
    }
}

fn first_test(condition: &Condition) -> Option<ClockTest> {
    match condition {
        Condition::Clock(test) => Some(test.clone()),
        Condition::All(operands) | Condition::Any(operands) => operands.iter().find_map(first_test),
        _ => None,
    }
}

/// What is left of `condition` where `fact` holds.
fn given(condition: &Condition, fact: &ClockTest) -> Condition {
    match condition {
        Condition::All(operands) | Condition::Any(operands) => {
            let operands = operands.iter().map(|it| given(it, fact)).collect();
            join(matches!(condition, Condition::All(_)), operands)
        }
        Condition::Clock(test) if let Some(holds) = follows(test, fact) => {
            Condition::Int(Expr::Const(holds.into()))
        }
        _ => condition.clone(),
    }
}

/// Whether `test` holds, if `fact` decides that.
fn follows(test: &ClockTest, fact: &ClockTest) -> Option<bool> {
    let excludes = |relation| match (&test.bound, &fact.bound) {
        (own, other) if own == other && relation == fact.relation.negated() => true,
        (&Expr::Const(own), &Expr::Const(other)) => {
            !Interval::of(relation, own).meets(Interval::of(fact.relation, other))
        }
        _ => false,
    };
    match test.relation {
        _ if test.clock != fact.clock => None,
        relation if excludes(relation) => Some(false),
        relation => excludes(relation.negated()).then_some(true),
    }
}
