//! The grammar of an `assert` or a `measure`.

use chumsky::input::MapExtra;
use chumsky::prelude::*;

use super::{Extra, Grammar, Input, expr, list, name, parameter, prepend, span, variable};
use crate::ast::{Declaration, Expr, Variable};
use crate::query::{Extreme, Mode, Owner, Quantifier, Query, Question, Term};
use crate::token::TokenKind as T;

type Context<'a, 'b> = MapExtra<'a, 'b, Input<'a>, Extra<'a>>;

pub(super) fn query<'a>() -> Grammar<'a, Declaration> {
    let expr = expr(|expr| choice((member(expr.clone()), quantifier(expr))).boxed());
    let mode = one_of([T::Always, T::Never, T::Possible, T::Eventually]).map(|word| match word {
        T::Always => Mode::Always,
        T::Never => Mode::Never,
        T::Possible => Mode::Possible,
        _ => Mode::Eventually,
    });
    let holds = mode.then(expr.clone()).map(|(mode, condition)| Question::Holds(mode, condition));
    let leads_to = (expr.clone())
        .then(just(T::Leads).then(just(T::To)).ignore_then(expr.clone()))
        .then(just(T::Within).ignore_then(expr.clone()).or_not())
        .map(|((from, to), within)| Question::LeadsTo(from, to, within));
    let measure = just(T::Measure)
        .ignore_then(choice((just(T::Max).to(Extreme::Max), just(T::Min).to(Extreme::Min))))
        .then(expr.clone())
        .then(just(T::When).ignore_then(expr).or_not())
        .map(|((extreme, of), when)| Question::Measure(extreme, of, when));
    let assertion = just(T::Assert).ignore_then(choice((holds, leads_to)).map_with(finish));
    choice((assertion, measure.map_with(finish))).boxed()
}

/// A query that parses has gone back over no term, so all that were noted are its own.
fn finish(question: Question, extra: &mut Context) -> Declaration {
    let mut terms = std::mem::take(&mut extra.state().terms);
    terms.sort_by_key(|term| term.0.0);
    Declaration::Query(Box::new(Query { question, span: span(extra), terms: terms.into() }))
}

/// `x`, `a[i]` or `P[i, j].a[k]`. The brackets are read once, whichever they turn out to be.
fn member<'a>(expr: Grammar<'a, Expr>) -> Grammar<'a, Variable> {
    let member = just(T::Dot).ignore_then(variable(expr.clone())).boxed();
    let close = just(T::CloseBracket);
    let rest = choice((
        close.ignore_then(member.clone().or_not()).map(|member| (Vec::new(), member)),
        just(T::Comma)
            .ignore_then(list(expr.clone()).map(Vec::from))
            .then(close.ignore_then(member.clone()).map(Some)),
    ));
    let brackets = just(T::OpenBracket)
        .ignore_then(expr)
        .then(rest)
        .map(|(first, (others, member))| (prepend(first, others), member));
    name()
        .then(choice((brackets, member.or_not().map(|member| (Box::default(), member)))))
        .map_with(|(name, (arguments, member)), extra: &mut Context<'a, '_>| {
            let Some(member) = member else {
                return Variable { name, index: arguments.into_vec().pop().map(Box::new) };
            };
            let owner = Owner { process: name, arguments, span: span(extra) };
            extra.state().terms.push((member.name, Term::Member(owner)));
            member
        })
        .boxed()
}

fn quantifier<'a>(expr: Grammar<'a, Expr>) -> Grammar<'a, Variable> {
    one_of([T::Forall, T::Exists])
        .then(list(parameter(expr.clone())))
        .then(just(T::Colon).ignore_then(expr))
        .map_with(|((word, parameters), body), extra: &mut Context<'a, '_>| {
            let name = parameters[0].name;
            let quantifier = Quantifier { all: word == T::Forall, parameters, body };
            extra.state().terms.push((name, Term::Quantifier(quantifier)));
            Variable { name, index: None }
        })
        .boxed()
}
