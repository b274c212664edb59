//! Lowers the tests and actions of rules and states.

use tpda_syntax::ast::{self, ActionKind, ExprKind};
use tpda_syntax::{Kind, limits, values};

use super::{Lowered, Lowering};
use crate::model::{Action, ClockTest, End, Expr, Guard, Interval, MAX_BOUND, Relation};

impl Lowering<'_> {
    pub(super) fn guard(&mut self, tests: Option<&ast::Expr>) -> Lowered<Guard> {
        let (mut guard, mut result) = (Guard::default(), Ok(()));
        let is_false = |guard: &Guard| guard.ints.last() == Some(&Expr::Const(0));
        if let Some(tests) = tests {
            tests.each_conjunct(&mut |test| {
                if result.is_ok() {
                    result =
                        if is_false(&guard) { self.grow(1) } else { self.test(test, &mut guard) };
                }
            });
        }
        if is_false(&guard) {
            guard.clocks.clear();
        }
        result.map(|()| guard)
    }

    fn test(&mut self, test: &ast::Expr, guard: &mut Guard) -> Lowered<()> {
        let on_clock =
            bounds(test).and_then(|(subject, bounds)| Some((self.clock(subject)?, bounds)));
        let Some((clock, bounds)) = on_clock else {
            match self.expr(test)? {
                Expr::Const(value) if value != 0 => {}
                Expr::All(tests) => guard.ints.extend(tests),
                test => guard.ints.push(test),
            }
            return Ok(());
        };
        for (relation, bound) in bounds.into_iter().flatten() {
            guard.clocks.reserve_exact(usize::from(guard.clocks.len() < 4));
            guard.clocks.push(ClockTest {
                clock: self.place(clock)?,
                relation,
                bound: self.bound(bound)?,
            });
        }
        Ok(())
    }

    pub(super) fn clock<'e>(&self, expr: &'e ast::Expr) -> Option<&'e ast::Variable> {
        let ExprKind::Variable(variable) = &expr.bare().kind else { return None };
        self.is_clock(variable).then_some(variable)
    }

    pub(super) fn is_clock(&self, variable: &ast::Variable) -> bool {
        self.resolution.target(self.item, variable.name).is_some_and(|it| it.kind() == Kind::Clock)
    }

    /// What a clock is compared with or set to.
    pub(super) fn bound(&mut self, expr: &ast::Expr) -> Lowered<Expr> {
        let bound = self.expr(expr)?;
        let largest = self.model.values(&bound).max;
        if largest > MAX_BOUND {
            let mut error = limits::constant_too_large(self.item.range(expr.span));
            error.message += &format!(": it can reach {largest}");
            return Err(error.into());
        }
        Ok(bound)
    }

    pub(super) fn actions(&mut self, actions: &[ast::Action]) -> Lowered<Vec<Action>> {
        self.grow(2 * actions.len())?;
        let mut lowered = Vec::with_capacity(actions.len());
        for action in actions {
            let action = match &action.kind {
                ActionKind::Assign(target, value) if self.is_clock(target) => {
                    Action::Reset(self.place(target)?, self.bound(value)?)
                }
                ActionKind::Assign(target, value) => {
                    Action::Assign(self.place(target)?, self.expr(value)?)
                }
                ActionKind::Choose(clock, values) if self.is_clock(clock) => {
                    Action::ResetWithin(self.place(clock)?, self.interval(values)?)
                }
                ActionKind::Choose(int, values) => self.choose(int, values)?,
                ActionKind::Push(symbol, age) => {
                    let age =
                        age.as_ref().map_or(Ok(Interval::point(0)), |age| self.interval(age))?;
                    Action::Push(self.index(*symbol), age)
                }
                ActionKind::Pop(symbol, age) => {
                    let age = age.as_ref().map_or(Ok(Interval::ALL), |age| self.interval(age))?;
                    Action::Pop(self.index(*symbol), age)
                }
                ActionKind::If(test, yes, no) => match self.expr(test)? {
                    Expr::Const(test) => {
                        lowered.append(&mut self.actions(if test != 0 { yes } else { no })?);
                        continue;
                    }
                    test => {
                        let first = self.choices.made();
                        let action = Action::If(test, self.actions(yes)?, self.actions(no)?);
                        self.choices.may_skip_from(first);
                        action
                    }
                },
                ActionKind::While(test, body) => match self.expr(test)? {
                    Expr::Const(0) => continue,
                    test => Action::While(test, self.actions(body)?),
                },
            };
            lowered.push(action);
        }
        Ok(lowered)
    }

    fn interval(&mut self, interval: &ast::Interval) -> Lowered<Interval> {
        let (low, high) = self.ends(interval)?;
        values::time_interval(self.item, interval, low, high)?;
        let high = high.map(|value| End { value, open: interval.high_open });
        Ok(Interval::new(End { value: low, open: interval.low_open }, high))
    }
}

type Bounds<'e> = [Option<(Relation, &'e ast::Expr)>; 2];

/// What a test compares, and with what. All the bounds must hold, but for `!=`, which no guard has
/// on a clock, one is enough.
pub(super) fn bounds(test: &ast::Expr) -> Option<(&ast::Expr, Bounds<'_>)> {
    match &test.kind {
        ExprKind::Compare(relation, operands) => {
            let (first, second) = match relation {
                ast::Relation::Less => (Relation::Less, None),
                ast::Relation::AtMost => (Relation::AtMost, None),
                ast::Relation::AtLeast => (Relation::AtLeast, None),
                ast::Relation::Greater => (Relation::Greater, None),
                ast::Relation::Equal => (Relation::AtLeast, Some(Relation::AtMost)),
                ast::Relation::NotEqual => (Relation::Less, Some(Relation::Greater)),
            };
            Some((&operands[0], [Some(first), second].map(|it| Some((it?, &operands[1])))))
        }
        ExprKind::In(subject, interval) => {
            let above = if interval.low_open { Relation::Greater } else { Relation::AtLeast };
            let below = if interval.high_open { Relation::Less } else { Relation::AtMost };
            let high = interval.high.as_ref().map(|high| (below, high));
            Some((subject, [Some((above, &interval.low)), high]))
        }
        _ => None,
    }
}
