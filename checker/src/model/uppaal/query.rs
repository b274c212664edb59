//! Lowers queries. What is wrong with one touches neither the model nor another query.

use tpda_syntax::internal::code;
use tpda_syntax::internal::uppaal::ast::{self, ExprKind, Name, Question};
use tpda_syntax::internal::uppaal::parse_query;
use tpda_syntax::{Diagnostic, limits};

use super::condition::ALWAYS;
use super::expr::{Value, named};
use super::fold::FALSE;
use super::scope::Binding;
use super::system::process_name;
use super::{Lowered, Lowering, fail, unsupported, wrong};
use crate::model::query::{Ask, Asked, Condition, Quantity, Query};

/// No query may take more than this share of what all together may.
const SHARE: usize = 5;

impl<'a> Lowering<'a> {
    pub(super) fn is_query(&self) -> bool {
        !self.process_names.is_empty()
    }

    pub(super) fn queries(&mut self, queries: impl Iterator<Item = (&'a ast::Query, bool)>) {
        self.process_names = self.instances.iter().map(|it| it.name.clone()).zip(0..).collect();
        self.size = 0;
        for (query, is_in_file) in queries {
            self.limit = limits::MODEL_SIZE.min(self.size + limits::MODEL_SIZE / SHARE);
            self.place = query.span.clone();
            let span = Some(query.span.clone()).filter(|_| is_in_file);
            for (entry, text) in query.texts().into_iter().enumerate() {
                let question = query.value.as_ref().map_err(Clone::clone);
                let ask = question.and_then(|it| self.ask(it, entry));
                let ask = ask.unwrap_or_else(|error| refusal(&error));
                self.model.queries.push(Query { text, span: span.clone(), ask });
            }
        }
    }

    /// `entry` counts along a list of bounds.
    fn ask(&mut self, question: &'a Question, entry: usize) -> Lowered<Ask> {
        Ok(match question {
            Question::Always(it) => Ask::Always(self.test(it)?),
            Question::Possible(it) => Ask::Possible(self.test(it)?),
            Question::Inevitably(it) => Ask::Inevitably { from: None, to: self.test(it)? },
            Question::Forever(it) => Ask::Forever(self.test(it)?),
            Question::LeadsTo(from, to) => {
                Ask::Inevitably { from: Some(self.test(from)?), to: self.test(to)? }
            }
            Question::Bound { is_sup, when, of } => {
                let when = when.as_ref().map_or(Ok(ALWAYS), |it| self.test(&it.value))?;
                Ask::Measure { max: *is_sup, of: self.quantity(&of[entry].value)?, when }
            }
        })
    }

    fn quantity(&mut self, expr: &'a ast::Expr) -> Lowered<Quantity> {
        self.afresh(|this| {
            let value = this.value(expr)?;
            match this.load(value) {
                Value::Clock(clock, FALSE) if this.code.actions.is_empty() => {
                    Ok(Quantity::Clock(clock))
                }
                Value::Clock(..) => unsupported(&expr.span, "bounds of a clock plus a number"),
                value => {
                    let value = this.as_int(value, &expr.span)?;
                    this.self_contained(value, &expr.span).map(Quantity::Int)
                }
            }
        })
    }

    /// The process that `expr` names, as in `P.x` or `P(1).x`; `None` if it is something else.
    pub(super) fn process(&mut self, expr: &'a ast::Expr) -> Lowered<Option<usize>> {
        let (listed, arguments) = match &expr.kind {
            ExprKind::Name(name) => (name, &[][..]),
            ExprKind::Call(None, name, arguments) => (&name.text, &arguments[..]),
            _ => return Ok(None),
        };
        if !matches!(self.scopes.find(listed), Some(Binding::Template(..) | Binding::Instance(..)))
        {
            return Ok(None);
        } else if !self.is_query() {
            return wrong(&expr.span, "only a query can look into a process");
        }
        let arguments = arguments.iter().map(|it| self.constant(it));
        let name = process_name(listed, &arguments.collect::<Lowered<Vec<_>>>()?);
        match self.process_names.get(&name) {
            Some(&process) => Ok(Some(process)),
            None => fail(
                code::UNKNOWN_INSTANCE,
                &expr.span,
                format!("the system has no process `{name}`"),
            ),
        }
    }

    pub(super) fn of_process(&mut self, process: usize, name: &Name) -> Lowered<Value> {
        let mut states = self.model.processes[process].states.clone();
        self.grow(states.len() / 32)?;
        match states.find(|&state| self.model.states[state].name == name.text) {
            Some(state) => Ok(Value::Condition(Condition::State(state))),
            None => named(self.declared_by(process, name)?, &name.text, &name.span),
        }
    }

    pub(super) fn declared_by(&self, process: usize, name: &Name) -> Lowered<Binding<'a>> {
        let instance = &self.instances[process];
        self.scopes.own(instance.scope, &name.text).cloned().ok_or_else(|| {
            let message =
                format!("`{}` has no location or variable `{}`", instance.name, name.text);
            code::UNKNOWN_NAME.at(name.span.clone(), message).into()
        })
    }
}

/// The tree of each query from outside the file. An empty one is an error there.
pub(super) fn parse_asked(asked: &[Asked]) -> Vec<ast::Query> {
    let parse = |asked: &Asked| {
        let text = match *asked {
            Asked::Query(text) | Asked::Beside(text) => text.to_owned(),
            Asked::Reach(goal) => format!("E<> {goal}"),
        };
        parse_query(&text).unwrap_or_else(|| {
            let error = code::SYNTAX_ERROR.at(0..0, "this query is empty");
            ast::Query { value: Err(error.into()), text, span: 0..0 }
        })
    };
    asked.iter().map(parse).collect()
}

fn refusal(error: &Diagnostic) -> Ask {
    let beyond = [code::UNSUPPORTED, code::CLOCK_DIFFERENCE, code::LIMIT_EXCEEDED];
    match &error.help {
        _ if beyond.iter().any(|it| it.is_of(error)) => Ask::Unsupported(error.message.clone()),
        Some(help) => Ask::Error(format!("{}; {help}", error.message)),
        None => Ask::Error(error.message.clone()),
    }
}
