//! Checks expressions: above all, that clocks stand only where they may.

use super::Checker;
use crate::ast::{Declaration, Expr, ExprKind, Interval, Name, Relation, Variable};
use crate::diagnostic::shown;
use crate::query::Term;
use crate::resolve::{Entry, Kind, Role};
use crate::{Diagnostic, Fix, code, limits, values};

/// The variables that an expression names.
#[derive(Default)]
struct Found {
    clocks: usize,
    first_clock: Option<Name>,
    first_int: Option<Name>,
}

impl Checker<'_> {
    /// Checks a guard or an invariant.
    pub(super) fn tests(&mut self, tests: &Expr) {
        tests.each_conjunct(&mut |test| self.test(test));
    }

    /// Checks an expression over integers, and gives its value if that is constant.
    pub(super) fn integer(&mut self, expr: &Expr, role: Role) -> Option<i64> {
        if let Some(clock) = self.walk(expr, role).first_clock {
            self.misused_clock(clock, "a clock is not an integer: it can only be tested and reset");
        }
        self.evaluate(expr)
    }

    /// Checks an expression that may name no variable.
    pub(super) fn constant(&mut self, expr: &Expr) -> Option<i64> {
        let found = self.walk(expr, Role::Read);
        if let Some(name) = found.first_clock.or(found.first_int) {
            let kind = if found.clocks > 0 { Kind::Clock } else { Kind::Int };
            self.report(|this| {
                let variable = shown(this.item.name(name));
                let message =
                    format!("a constant is needed here, but {variable} is {}", kind.with_article());
                code::NOT_CONSTANT.at(this.item.name_span(name), message)
            });
        }
        self.evaluate(expr)
    }

    /// Checks an interval with constant ends, and gives them if they are known.
    pub(super) fn constant_ends(&mut self, interval: &Interval) -> Option<(i64, Option<i64>)> {
        let low = self.constant(&interval.low);
        let high = interval.high.as_ref().map(|high| self.constant(high));
        Some((low?, high.map_or(Some(None), |high| high.map(Some))?))
    }

    /// Checks what a clock is compared with in `test`, or else set to.
    pub(super) fn bound(&mut self, expr: &Expr, test: Option<&Expr>) -> Option<i64> {
        match self.walk(expr, Role::Read).first_clock {
            Some(_) if let Some(test) = test => self.clock_difference(test),
            Some(clock) => self.misused_clock(clock, "a clock cannot be set from another clock"),
            None => {}
        }
        let value = self.evaluate(expr)?;
        self.check(values::bound(self.item.range(expr.span), value))
    }

    pub(super) fn evaluate(&mut self, expr: &Expr) -> Option<i64> {
        let result = self.resolution.evaluate(self.item, expr);
        if self.is_live { self.check(result)? } else { result.ok()? }
    }

    /// Checks a variable that is set, or a clock that is tested.
    pub(super) fn place(&mut self, variable: &Variable, role: Role) -> Option<Kind> {
        let kind = self.variable(variable, role);
        if let Some(index) = &variable.index {
            self.integer(index, Role::Read);
            if self.is_live && self.resolution.value(self.item, index).is_some() {
                self.check(self.resolution.evaluate_variable(self.item, variable));
            }
        }
        kind
    }

    pub(super) fn kind_of(&self, variable: &Variable) -> Option<Kind> {
        let found = self.resolution.slot(self.item, variable.name).definition?;
        Some(self.resolution.entry(found).kind)
    }

    pub(super) fn test(&mut self, test: &Expr) {
        match &test.kind {
            ExprKind::Compare(relation, operands) if let Some(clock) = self.clock(&operands[0]) => {
                self.place(clock, Role::Tested);
                self.bound(&operands[1], Some(test));
                if *relation == Relation::NotEqual && !self.in_query() {
                    self.misused_clock(clock.name, "a clock cannot be tested with `!=`: write one rule with `<` and one with `>`");
                }
            }
            ExprKind::In(subject, interval) if let Some(clock) = self.clock(subject) => {
                self.place(clock, Role::Tested);
                let low = self.bound(&interval.low, Some(test));
                let high = interval.high.as_ref().and_then(|high| self.bound(high, Some(test)));
                low.map(|low| self.check(values::not_empty(self.item, interval, low, high)));
            }
            _ => {
                let found = self.walk(test, Role::Tested);
                if let Some(clock) = found.first_clock {
                    self.bad_clock_test(test, clock, found.clocks);
                } else if let ExprKind::In(_, interval) = &test.kind
                    && let Some(low) = self.resolution.value(self.item, &interval.low)
                {
                    let high = interval
                        .high
                        .as_ref()
                        .and_then(|high| self.resolution.value(self.item, high));
                    self.check(values::not_empty(self.item, interval, low, high));
                }
                self.is_live &= self.evaluate(test) != Some(0);
            }
        }
    }

    pub(super) fn clock<'e>(&self, expr: &'e Expr) -> Option<&'e Variable> {
        let ExprKind::Variable(variable) = &expr.bare().kind else { return None };
        (self.kind_of(variable) == Some(Kind::Clock)).then_some(variable)
    }

    fn bad_clock_test(&mut self, test: &Expr, clock: Name, clocks: usize) {
        let message = match &test.kind {
            ExprKind::Compare(..) | ExprKind::In(..) if clocks > 1 => {
                return self.clock_difference(test);
            }
            ExprKind::Compare(relation, operands) if self.clock(&operands[1]).is_some() => {
                return self.report(|this| {
                    let [bound, clock] = [0, 1].map(|side| this.item.text(operands[side].span));
                    let ours = format!("{clock} {} {bound}", mirrored(*relation));
                    let (span, short) = (this.item.range(test.span), shown(&ours));
                    let message = format!("the clock comes first in a test: {short}");
                    code::FOREIGN_SYNTAX.at(span.clone(), message).with_fix(Fix::replace(
                        format!("Write {short}"),
                        span,
                        ours,
                    ))
                });
            }
            ExprKind::Any(_) => {
                "clock tests are joined by `&&` only: write one rule for each alternative"
            }
            ExprKind::Not(_) => "a clock test cannot be negated: write the opposite comparison",
            _ => "a clock is tested on its own against a bound, as in `x < 3` or `x in [1, 3]`",
        };
        self.misused_clock(clock, message);
    }

    fn clock_difference(&mut self, expr: &Expr) {
        self.report(|this| {
            let message =
                "two clocks cannot be compared: a clock is only tested against an integer";
            code::CLOCK_DIFFERENCE.at(this.item.range(expr.span), message)
        });
    }

    fn misused_clock(&mut self, clock: Name, message: &str) {
        self.report(|this| code::MISUSED_CLOCK.at(this.item.name_span(clock), message));
    }

    fn walk(&mut self, expr: &Expr, role: Role) -> Found {
        let mut found = Found::default();
        self.walk_into(expr, role, &mut found);
        found
    }

    fn walk_into(&mut self, expr: &Expr, role: Role, found: &mut Found) {
        match &expr.kind {
            ExprKind::Number(value) if *value > limits::CONSTANT => {
                self.report(|this| limits::constant_too_large(this.item.range(expr.span)));
            }
            ExprKind::Number(_) => {}
            ExprKind::Variable(variable)
                if self.in_query() && self.refuse_as_number(expr, variable) => {}
            ExprKind::Variable(variable) => {
                match self.variable(variable, role) {
                    Some(Kind::Clock) => {
                        found.clocks += 1;
                        found.first_clock.get_or_insert(variable.name);
                    }
                    Some(Kind::Int) => _ = found.first_int.get_or_insert(variable.name),
                    _ => {}
                }
                expr.each_child(|index| self.walk_into(index, Role::Read, found));
            }
            _ => expr.each_child(|child| self.walk_into(child, role, found)),
        }
    }

    /// Checks that the name is known, and has an index exactly if it is an array.
    pub(super) fn variable(&mut self, variable: &Variable, role: Role) -> Option<Kind> {
        let definition = match Term::of(self.item, variable.name) {
            Some(Term::Member(owner)) => {
                let scope = self.owner(owner)?;
                self.refer_within(variable.name, Role::Member, scope)?
            }
            _ if self.resolution.role(self.item, variable.name) == Role::BuiltIn => {
                if variable.index.is_some() {
                    self.report(|this| this.wrong_index(variable));
                }
                return None;
            }
            _ => self.refer(variable.name, if self.in_query() { Role::Queried } else { role })?,
        };
        let Entry { kind, is_array, .. } = *self.resolution.entry(definition);
        if is_array != variable.index.is_some() {
            self.report(|this| {
                this.wrong_index(variable)
                    .with_related(this.resolution.definition(definition).span(), "declared here")
            });
        }
        Some(kind)
    }

    fn wrong_index(&self, variable: &Variable) -> Diagnostic {
        let name = shown(self.item.name(variable.name));
        let problem = match variable.index {
            None => "is an array, and needs an index",
            Some(_) => "is not an array",
        };
        code::WRONG_KIND.at(self.item.name_span(variable.name), format!("{name} {problem}"))
    }

    fn in_query(&self) -> bool {
        matches!(self.item.declaration(), Declaration::Query(_))
    }
}

fn mirrored(relation: Relation) -> &'static str {
    match relation {
        Relation::Less => ">",
        Relation::AtMost => ">=",
        Relation::Equal => "==",
        Relation::NotEqual => "!=",
        Relation::AtLeast => "<=",
        Relation::Greater => "<",
    }
}
