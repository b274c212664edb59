//! Conditions on clocks, and the conjunctions that guards and invariants must be.

use tpda_syntax::internal::code;
use tpda_syntax::internal::uppaal::ast::Span;

use super::fold::{self, FALSE, TRUE};
use super::{Lowered, Lowering, fail, wrong};
use crate::model::query::Condition;
use crate::model::{ClockTest, Expr, Guard, Place, Relation, UNBOUNDED};

/// A guard is split by its integer tests only if that gives so few edges.
const FEW_CASES: usize = 8;
pub(super) const MOST_CASES: usize = 256;

pub(super) const ALWAYS: Condition = Condition::Int(TRUE);
pub(super) const NEVER: Condition = Condition::Int(FALSE);

pub(super) fn size(condition: &Condition) -> usize {
    match condition {
        Condition::Int(expr) | Condition::Clock(ClockTest { bound: expr, .. }) => fold::size(expr),
        Condition::Not(inner) => size(inner),
        Condition::All(operands) | Condition::Any(operands) => operands.iter().map(size).sum(),
        _ => 1,
    }
}

pub(super) fn not(condition: Condition) -> Condition {
    match condition {
        Condition::Int(test) => Condition::Int(fold::not(test)),
        Condition::Not(inner) => *inner,
        condition => Condition::Not(condition.into()),
    }
}

/// Joins by `&&` if `all`, and else by `||`. What depends on integers alone stays an expression.
pub(super) fn join(all: bool, operands: Vec<Condition>) -> Condition {
    let mut kept = Vec::new();
    let flat = operands.into_iter().flat_map(|operand| match (all, operand) {
        (true, Condition::All(inner)) | (false, Condition::Any(inner)) => inner,
        (_, operand) => vec![operand],
    });
    for operand in flat {
        match (kept.last_mut(), operand) {
            (_, Condition::Int(Expr::Const(value))) if (value != 0) == all => {}
            (None, decisive @ Condition::Int(Expr::Const(_))) => return decisive,
            (Some(Condition::Int(last)), Condition::Int(next)) => {
                *last = fold::junction(all, [std::mem::replace(last, FALSE), next]);
            }
            (_, operand) => kept.push(operand),
        }
    }
    match kept.len() {
        0 => Condition::Int(Expr::Const(all.into())),
        1 => kept.remove(0),
        _ if all => Condition::All(kept),
        _ => Condition::Any(kept),
    }
}

pub(super) fn of_guard(guard: &Guard) -> Condition {
    let ints = guard.ints.iter().cloned().map(Condition::Int);
    join(true, ints.chain(guard.clocks.iter().cloned().map(Condition::Clock)).collect())
}

/// The same with no `Not` above a junction or a clock test.
fn positive(condition: Condition, holds: bool) -> Condition {
    let each = |all: Vec<Condition>| all.into_iter().map(|it| positive(it, holds)).collect();
    match condition {
        Condition::Not(inner) => positive(*inner, !holds),
        Condition::All(operands) => join(holds, each(operands)),
        Condition::Any(operands) => join(!holds, each(operands)),
        condition if holds => condition,
        Condition::Clock(test) => {
            Condition::Clock(ClockTest { relation: test.relation.negated(), ..test })
        }
        condition => not(condition),
    }
}

pub(super) fn only(test: Expr) -> Guard {
    let ints = match test {
        Expr::Const(value) if value != 0 => Vec::new(),
        Expr::All(tests) => tests,
        test => vec![test],
    };
    Guard { ints, clocks: Vec::new() }
}

/// `excuse || guard` as a conjunction: where `excuse` holds, each bound is one that all values pass.
fn excused(excuse: &Expr, guard: Guard) -> Guard {
    let unless = |trivial, own| Expr::If(excuse.clone().into(), Expr::Const(trivial).into(), own);
    let weaken = |ClockTest { clock, relation, bound }| {
        let is_upper = matches!(relation, Relation::Less | Relation::AtMost);
        let clock = match clock {
            Place::Element(array, index) => Place::Element(array, unless(0, index).into()),
            fixed => fixed,
        };
        ClockTest {
            clock,
            relation,
            bound: unless(if is_upper { UNBOUNDED } else { -1 }, bound.into()),
        }
    };
    let clocks = guard.clocks.into_iter().map(weaken).collect();
    match fold::junction(true, guard.ints) {
        TRUE => Guard { ints: Vec::new(), clocks },
        ints => Guard { clocks, ..only(fold::junction(false, [excuse.clone(), ints])) },
    }
}

impl Lowering<'_> {
    /// A condition as an integer.
    pub(super) fn untimed(&mut self, condition: Condition, span: &Span) -> Lowered<Expr> {
        let all = matches!(condition, Condition::All(_));
        match condition {
            Condition::Int(test) => Ok(test),
            Condition::State(state) => Ok(self.is_in(state)),
            Condition::Not(inner) => self.untimed(*inner, span).map(fold::not),
            Condition::All(operands) | Condition::Any(operands) => {
                let operands = operands.into_iter().map(|it| self.untimed(it, span));
                Ok(fold::junction(all, operands.collect::<Lowered<Vec<_>>>()?))
            }
            Condition::Deadlock => wrong(span, "`deadlock` is not an integer"),
            _ => {
                let message = "a clock can be tested only directly in a guard, invariant or query";
                fail(code::MISUSED_CLOCK, span, message)
            }
        }
    }

    /// Guards of which one holds exactly where `condition` does; `None` if it takes over `most`.
    /// The filter sees more in split guards, so a few are preferred to one.
    pub(super) fn cases(
        &mut self,
        condition: Condition,
        most: usize,
    ) -> Lowered<Option<Vec<Guard>>> {
        let condition = positive(condition, true);
        for (splits, most) in [(true, most.min(FEW_CASES)), (false, most)] {
            if let Some(cases) = self.expand(&condition, splits, most)? {
                return Ok(Some(cases));
            }
        }
        self.split(condition, most)
    }

    fn expand(
        &mut self,
        whole: &Condition,
        splits: bool,
        most: usize,
    ) -> Lowered<Option<Vec<Guard>>> {
        self.grow(size(whole))?;
        let cases = match whole {
            Condition::Int(FALSE) => Vec::new(),
            Condition::Int(test) => vec![only(test.clone())],
            Condition::Clock(test) => vec![Guard { ints: Vec::new(), clocks: vec![test.clone()] }],
            Condition::All(operands) => {
                let mut cases = vec![Guard::default()];
                for operand in operands {
                    let Some(next) = self.expand(operand, splits, most)? else { return Ok(None) };
                    if cases.len() * next.len() > most {
                        return Ok(None);
                    }
                    cases = self.product(cases, &next)?;
                }
                cases
            }
            Condition::Any(operands) => {
                let (mut tests, mut timed) = (Vec::new(), Vec::new());
                for operand in operands {
                    match operand {
                        Condition::Int(test) => tests.push(test.clone()),
                        _ => match self.expand(operand, splits, most)? {
                            Some(cases) if timed.len() <= most => timed.extend(cases),
                            _ => return Ok(None),
                        },
                    }
                }
                match fold::junction(false, tests) {
                    FALSE => timed,
                    excuse if !splits && timed.len() == 1 => {
                        self.grow(fold::size(&excuse) * timed[0].clocks.len())?;
                        vec![excused(&excuse, timed.remove(0))]
                    }
                    excuse => {
                        let mut cases =
                            self.product(vec![only(fold::not(excuse.clone()))], &timed)?;
                        cases.insert(0, only(excuse));
                        cases
                    }
                }
            }
            _ => return wrong(&self.place, "only a query can test a location"),
        };
        Ok(Some(cases).filter(|cases| cases.len() <= most))
    }

    /// Each guard of `first` followed by each of `second`.
    pub(super) fn product(&mut self, first: Vec<Guard>, second: &[Guard]) -> Lowered<Vec<Guard>> {
        let weight = |guard: &Guard| {
            let bounds = guard.clocks.iter().map(|test| &test.bound);
            guard.ints.iter().chain(bounds).map(fold::size).sum::<usize>()
        };
        let mut all = Vec::new();
        for start in first {
            if second.len() > 1 {
                self.grow(second.len() * weight(&start))?;
            }
            for (mut both, end) in std::iter::repeat_n(start, second.len()).zip(second) {
                self.grow(weight(end))?;
                both.ints.extend_from_slice(&end.ints);
                both.clocks.extend_from_slice(&end.clocks);
                all.push(both);
            }
        }
        Ok(all)
    }
}
