//! Checks queries: above all, that conditions and numbers each stand where they may.

use super::Checker;
use crate::ast::{Expr, ExprKind, Variable};
use crate::diagnostic::shown;
use crate::query::{BuiltIn, Owner, Query, Question, Term};
use crate::resolve::{Kind, Role, Scope};
use crate::{code, values};

impl Checker<'_> {
    pub(super) fn query(&mut self, query: &Query) {
        match &query.question {
            Question::Holds(_, condition) => self.condition(condition),
            Question::LeadsTo(from, to, within) => {
                self.condition(from);
                self.condition(to);
                within.iter().for_each(|within| _ = self.constant_bound(within));
            }
            Question::Measure(_, of, when) => {
                match self.clock(of) {
                    Some(clock) => _ = self.place(clock, Role::Queried),
                    None if self.is_gauge(of) => {}
                    None => _ = self.integer(of, Role::Queried),
                }
                when.iter().for_each(|when| self.condition(when));
            }
        }
    }

    fn condition(&mut self, condition: &Expr) {
        let (condition, was_live) = (condition.bare(), self.is_live);
        match &condition.kind {
            ExprKind::Not(inner) => self.condition(inner),
            ExprKind::All(operands) | ExprKind::Any(operands) => {
                let decides = matches!(condition.kind, ExprKind::Any(_));
                for operand in operands {
                    self.condition(operand);
                    let value = self.resolution.value(self.item, operand);
                    self.is_live &= value.is_none_or(|value| (value != 0) != decides);
                }
            }
            ExprKind::Variable(variable)
                if let Some(Term::Quantifier(quantifier)) = Term::of(self.item, variable.name) =>
            {
                quantifier.parameters.iter().for_each(|parameter| _ = self.parameter(parameter));
                self.condition(&quantifier.body);
            }
            ExprKind::Variable(variable) if self.is_truth(condition, variable) => {
                self.variable(variable, Role::Queried);
            }
            ExprKind::Compare(_, operands) if self.is_gauge(&operands[0]) => {
                self.constant_bound(&operands[1]);
            }
            ExprKind::In(subject, interval) if self.is_gauge(subject) => {
                self.time_interval(interval);
            }
            _ => self.test(condition),
        }
        self.is_live = was_live;
    }

    /// Whether it is a state, a tag or `deadlock`.
    fn is_truth(&self, expr: &Expr, variable: &Variable) -> bool {
        matches!(self.kind_of(variable), Some(Kind::State | Kind::Tag))
            || BuiltIn::of(self.resolution, self.item, expr) == Some(BuiltIn::Deadlock)
    }

    /// Whether it is `depth` or `time`, with no index.
    fn is_gauge(&self, expr: &Expr) -> bool {
        let built_in = BuiltIn::of(self.resolution, self.item, expr);
        matches!(built_in, Some(BuiltIn::Depth | BuiltIn::Time))
            && matches!(&expr.bare().kind, ExprKind::Variable(Variable { index: None, .. }))
    }

    fn constant_bound(&mut self, expr: &Expr) -> Option<i64> {
        let value = self.constant(expr)?;
        self.check(values::bound(self.item.range(expr.span), value))
    }

    /// Refuses what a query may name, but not where a number is needed. Tells whether it did.
    pub(super) fn refuse_as_number(&mut self, expr: &Expr, variable: &Variable) -> bool {
        let name = shown(self.item.name(variable.name));
        let join = "conditions are joined by `!`, `&&` and `||`".to_owned();
        let (message, help) = match Term::of(self.item, variable.name) {
            Some(Term::Quantifier(_)) => ("a quantifier is a condition, not a number".into(), join),
            _ if self.is_truth(expr, variable) => {
                let what = self.kind_of(variable).map_or("a condition".into(), Kind::with_article);
                (format!("{name} is {what}, not a number"), join)
            }
            _ if BuiltIn::of(self.resolution, self.item, expr).is_some() => (
                format!("{name} is only measured, or compared with a constant"),
                format!("it comes first and stands alone: `{} <= 3`", name.trim_matches('`')),
            ),
            _ => return false,
        };
        let span = self.item.range(expr.span);
        self.report(|_| code::WRONG_KIND.at(span, message).with_help(help));
        true
    }

    /// Checks the `P[1]` of `P[1].x`, and gives the scope of the process.
    pub(super) fn owner(&mut self, owner: &Owner) -> Option<Scope> {
        owner.arguments.iter().for_each(|argument| _ = self.constant(argument));
        self.instance(owner.process, owner.arguments.len(), owner.span)
    }
}
