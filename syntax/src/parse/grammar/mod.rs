//! The grammar of one item.
//!
//! The input is the kinds of the tokens alone, a byte each, and an error is a position with a set
//! of kinds. Failed alternatives then cost next to nothing.

mod query;

use chumsky::error::{Error, LabelError};
use chumsky::input::MapExtra;
use chumsky::inspector::SimpleState;
use chumsky::prelude::*;
use chumsky::util::MaybeRef;
use chumsky::{Boxed, DefaultExpected};

use crate::ast::{self, *};
use crate::query::Term;
use crate::token::TokenKind as T;

/// What the kinds of an item's tokens leave out.
pub(super) struct Lexemes<'a> {
    pub text: &'a str,
    pub spans: &'a [ast::Span],
    /// For each token, how many names precede it.
    pub names: &'a [u32],
    /// Those of the query that is being parsed.
    pub terms: Vec<(Name, Term)>,
}

/// The first token that the grammar cannot take, and the kinds that it could have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mismatch {
    pub(super) at: u32,
    /// A bit for each kind. A `u128` would double the size of an error.
    expected: [u32; 3],
}

type Input<'a> = &'a [T];
type Extra<'a> = extra::Full<Mismatch, SimpleState<Lexemes<'a>>, ()>;
pub(super) type Grammar<'a, O> = Boxed<'a, 'a, Input<'a>, O, Extra<'a>>;

/// Accepts an item that lacks its last token, `;` or `{`, so that nothing else is lost with it.
pub(super) fn declaration<'a>() -> Grammar<'a, Declaration> {
    let expr = expr(|expr| variable(expr).boxed());
    let variables = list(variable(expr.clone()));

    let constant = just(T::Const)
        .ignore_then(name())
        .then_ignore(just(T::Is))
        .then(expr.clone())
        .map(|(name, value)| Declaration::Const(name, value));
    let clocks = just(T::Clock).ignore_then(variables.clone()).map(Declaration::Clocks);
    let symbols = just(T::Symbol).ignore_then(list(name())).map(Declaration::Symbols);
    let ints = just(T::Int)
        .ignore_then(variables.clone())
        .then(just(T::In).ignore_then(interval(expr.clone())))
        .map(|(variables, range)| (variables, range, false));
    let bools = just(T::Bool)
        .map_with(|_, extra| truth_values(span(extra)))
        .then(variables)
        .map(|(range, variables)| (variables, range, true));
    let ints = choice((ints, bools)).then(just(T::Is).ignore_then(expr.clone()).or_not()).map(
        |((variables, range, is_bool), initial)| {
            Declaration::Ints(Box::new(Ints { variables, range: Some(range), initial, is_bool }))
        },
    );
    let process = allow()
        .then(just(T::Process).ignore_then(name().map(Some)))
        .then(optional_brackets(parameter(expr.clone())))
        .then_ignore(just(T::OpenBrace).or_not())
        .map(|((allow, name), parameters)| {
            Declaration::Process(Process { allow, name, parameters })
        });

    let others =
        choice((constant, clocks, symbols, ints, sync(expr.clone()), query::query())).boxed();
    choice((
        choice((rule(expr.clone()), states(expr), others)).then_ignore(just(T::Semicolon).or_not()),
        process.boxed(),
        just(T::CloseBrace).to(Declaration::EndOfProcess),
    ))
    .boxed()
}

/// The range that the `bool` at `span` stands for.
fn truth_values(span: ast::Span) -> Interval {
    let [low, high] = [0, 1].map(|value| Expr { kind: ExprKind::Number(value), span });
    Interval { low, high: Some(high), low_open: false, high_open: false, span }
}

fn allow<'a>() -> Grammar<'a, Option<ast::Span>> {
    let allow = just([T::At, T::Allow, T::OpenParen, T::Zeno, T::CloseParen]);
    allow.map_with(|_, extra| span(extra)).or_not().boxed()
}

fn states<'a>(expr: Grammar<'a, Expr>) -> Grammar<'a, Declaration> {
    just(T::Initial)
        .or_not()
        .then(one_of([T::Urgent, T::Committed]).or_not())
        .then_ignore(just(T::State))
        .then(list(name()))
        .then(just(T::Invariant).ignore_then(expr).or_not())
        .then(just(T::Tagged).ignore_then(list(name())).or_not())
        .map(|((((initial, pace), names), invariant), tags)| {
            Declaration::States(States {
                initial: initial.is_some(),
                urgent: pace == Some(T::Urgent),
                committed: pace == Some(T::Committed),
                names,
                invariant,
                tags: tags.unwrap_or_default(),
            })
        })
        .boxed()
}

fn rule<'a>(expr: Grammar<'a, Expr>) -> Grammar<'a, Declaration> {
    allow()
        .then(name().then(just(T::Colon).ignore_then(name()).or_not()))
        .then(just(T::Arrow).ignore_then(name()))
        .then(just(T::When).ignore_then(expr.clone()).or_not())
        .then(just(T::Do).ignore_then(list(action(expr.clone()))).or_not())
        .then(repetition(expr))
        .map(|(((((allow, (first, second)), target), guard), actions), parameters)| {
            let (label, source) = second.map_or((None, first), |source| (Some(first), source));
            let actions = actions.unwrap_or_default();
            Declaration::Rule(Rule { allow, label, source, target, guard, actions, parameters })
        })
        .boxed()
}

fn action<'a>(expr: Grammar<'a, Expr>) -> Grammar<'a, Action> {
    let interval = interval(expr.clone()).map(Box::new);
    let stack = one_of([T::Push, T::Pop])
        .then(name())
        .then(just(T::In).ignore_then(interval.clone()).or_not())
        .map(|((keyword, symbol), age)| match keyword {
            T::Push => ActionKind::Push(symbol, age),
            _ => ActionKind::Pop(symbol, age),
        });
    let assign = variable(expr.clone())
        .then_ignore(just(T::Assign))
        .then(choice((expr.clone().map(Ok), interval.map(Err))))
        .map(|(target, value)| match value {
            Ok(value) => ActionKind::Assign(target, value),
            Err(interval) => ActionKind::Choose(target, interval),
        });
    let action = |kind, extra: &mut MapExtra<'a, '_, _, _>| Action { kind, span: span(extra) };
    let simple = choice((assign, stack)).map_with(action).boxed();

    let any = recursive(|any| {
        let block = list(any)
            .or_not()
            .map(Option::unwrap_or_default)
            .delimited_by(just(T::OpenBrace), just(T::CloseBrace))
            .boxed();
        let test = expr.map(Box::new);
        let branch = recursive(|branch| {
            let otherwise = choice((block.clone(), branch.map(|next| Box::from([next]))));
            just(T::If)
                .ignore_then(test.clone())
                .then(block.clone())
                .then(just(T::Else).ignore_then(otherwise).or_not())
                .map(|((test, yes), no)| ActionKind::If(test, yes, no.unwrap_or_default()))
                .map_with(action)
        });
        let repeat = just(T::While)
            .ignore_then(test)
            .then(block)
            .map(|(test, body)| ActionKind::While(test, body))
            .map_with(action);
        choice((simple, branch, repeat))
    });
    any.boxed()
}

fn sync<'a>(expr: Grammar<'a, Expr>) -> Grammar<'a, Declaration> {
    let each = parameter(expr.clone()).map(Argument::Each);
    let argument = choice((each, expr.clone().map(Argument::One)));
    let part = name()
        .then(optional_brackets(argument))
        .then(just(T::Dot).ignore_then(name()))
        .then(just(T::Question).or_not())
        .map_with(|(((process, arguments), label), weak), extra| SyncPart {
            process,
            arguments,
            label,
            weak: weak.is_some(),
            span: span(extra),
        });
    just(T::Urgent)
        .or_not()
        .then(just(T::Sync).ignore_then(list(part)))
        .then(repetition(expr))
        .map(|((urgent, parts), parameters)| {
            Declaration::Sync(ast::Sync { urgent: urgent.is_some(), parts, parameters })
        })
        .boxed()
}

/// `for i in 1..N, j in 1..i`, or nothing.
fn repetition<'a>(expr: Grammar<'a, Expr>) -> Grammar<'a, Box<[Parameter]>> {
    just(T::For).ignore_then(list(parameter(expr))).or_not().map(Option::unwrap_or_default).boxed()
}

fn parameter<'a>(expr: Grammar<'a, Expr>) -> Grammar<'a, Parameter> {
    name()
        .then(just(T::In).ignore_then(expr.clone()))
        .then(just(T::DotDot).ignore_then(expr))
        .map(|((name, first), last)| Parameter { name, first, last })
        .boxed()
}

/// Makes the grammar of the operands that have names, from that of expressions.
type Named<'a> = fn(Grammar<'a, Expr>) -> Grammar<'a, Variable>;

fn expr<'a>(named: Named<'a>) -> Grammar<'a, Expr> {
    let any = recursive(|expr| {
        let expr = Parser::boxed(expr);
        let product = chain(operand(expr.clone(), named), [T::Star, T::Slash, T::Percent]);
        let sum = chain(product, [T::Plus, T::Minus]);

        let relation = one_of([T::Less, T::AtMost, T::Equal, T::NotEqual, T::AtLeast, T::Greater]);
        let right = choice((
            relation.map(relation_of).then(sum.clone()).map(Ok),
            just(T::In).ignore_then(interval(expr)).map(Box::new).map(Err),
        ));
        let comparison = sum.then(right.or_not()).map_with(|(left, right), extra| {
            let kind = match right {
                None => return left,
                Some(Ok((relation, right))) => ExprKind::Compare(relation, Box::new([left, right])),
                Some(Err(interval)) => ExprKind::In(Box::new(left), interval),
            };
            Expr { kind, span: span(extra) }
        });
        joined(joined(comparison.boxed(), T::And, ExprKind::All), T::Or, ExprKind::Any)
    });
    any.boxed()
}

fn operand<'a>(expr: Grammar<'a, Expr>, named: Named<'a>) -> Grammar<'a, Expr> {
    let number =
        just(T::Number).map_with(|_, extra: &mut MapExtra<'a, '_, Input<'a>, Extra<'a>>| {
            let at = span(extra);
            let digits = extra.state().text[at.start as usize..at.end as usize].bytes();
            ExprKind::Number(digits.filter(u8::is_ascii_digit).fold(0i64, |value, digit| {
                value.saturating_mul(10).saturating_add((digit - b'0').into())
            }))
        });
    let parens = expr
        .clone()
        .delimited_by(just(T::OpenParen), just(T::CloseParen))
        .map(|inner| ExprKind::Parens(Box::new(inner)));
    let conditional = just(T::If)
        .ignore_then(expr.clone())
        .then(just(T::Then).ignore_then(expr.clone()))
        .then(just(T::Else).ignore_then(expr.clone()))
        .map(|((test, yes), no)| ExprKind::If(Box::new([test, yes, no])));
    let atom = choice((number, named(expr).map(ExprKind::Variable), parens, conditional.boxed()))
        .map_with(|kind, extra| Expr { kind, span: span(extra) })
        .boxed();

    let sign = one_of([T::Minus, T::Not]).map_with(|sign, extra| (sign, span(extra)));
    let signed = sign.repeated().at_least(1).foldr(atom.clone(), |(sign, at), operand: Expr| {
        let span = at.to(operand.span);
        let wrap = if sign == T::Minus { ExprKind::Negate } else { ExprKind::Not };
        Expr { kind: wrap(Box::new(operand)), span }
    });
    choice((atom, signed)).boxed()
}

/// Operands with arithmetic signs between them. The result is flat, however long it is.
fn chain<'a, const N: usize>(operand: Grammar<'a, Expr>, signs: [T; N]) -> Grammar<'a, Expr> {
    let rest = one_of(signs).map(operator_of).then(operand.clone()).repeated().collect::<Vec<_>>();
    operand
        .then(rest)
        .map(|(first, mut rest)| {
            let Some((_, last)) = rest.last() else { return first };
            let span = first.span.to(last.span);
            rest.shrink_to_fit();
            Expr { kind: ExprKind::Chain(Box::new((first, rest))), span }
        })
        .boxed()
}

fn joined<'a>(
    operand: Grammar<'a, Expr>,
    sign: T,
    wrap: fn(Box<[Expr]>) -> ExprKind,
) -> Grammar<'a, Expr> {
    let rest = just(sign).ignore_then(operand.clone()).repeated().collect::<Vec<_>>();
    operand
        .then(rest)
        .map(move |(first, rest)| {
            let Some(last) = rest.last() else { return first };
            let span = first.span.to(last.span);
            Expr { kind: wrap(prepend(first, rest)), span }
        })
        .boxed()
}

fn interval<'a>(expr: Grammar<'a, Expr>) -> Grammar<'a, Interval> {
    let upper = choice((
        expr.clone().map(Some).then(one_of([T::CloseBracket, T::CloseParen])),
        just(T::Inf).to(None).then(just(T::CloseParen)),
    ));
    one_of([T::OpenBracket, T::OpenParen])
        .then(expr)
        .then_ignore(one_of([T::Comma, T::Colon]))
        .then(upper)
        .map_with(|((open, low), (high, close)), extra| Interval {
            low,
            high,
            low_open: open == T::OpenParen,
            high_open: close == T::CloseParen,
            span: span(extra),
        })
        .boxed()
}

fn variable<'a>(
    expr: Grammar<'a, Expr>,
) -> impl Parser<'a, Input<'a>, Variable, Extra<'a>> + Clone {
    let index = expr.map(Box::new).delimited_by(just(T::OpenBracket), just(T::CloseBracket));
    name().then(index.or_not()).map(|(name, index)| Variable { name, index })
}

fn name<'a>() -> impl Parser<'a, Input<'a>, Name, Extra<'a>> + Clone {
    just(T::Name).map_with(|_, extra: &mut MapExtra<'a, '_, Input<'a>, Extra<'a>>| {
        let token = extra.span().start;
        Name(extra.state().names[token])
    })
}

/// One or more, with commas between them.
fn list<'a, O: 'a>(
    element: impl Parser<'a, Input<'a>, O, Extra<'a>> + Clone + 'a,
) -> Grammar<'a, Box<[O]>> {
    let rest = just(T::Comma).ignore_then(element.clone()).repeated().collect::<Vec<_>>();
    element.then(rest).map(|(first, rest)| prepend(first, rest)).boxed()
}

fn optional_brackets<'a, O: 'a>(
    element: impl Parser<'a, Input<'a>, O, Extra<'a>> + Clone + 'a,
) -> Grammar<'a, Box<[O]>> {
    let brackets = list(element).delimited_by(just(T::OpenBracket), just(T::CloseBracket));
    brackets.or_not().map(Option::unwrap_or_default).boxed()
}

fn prepend<O>(first: O, mut rest: Vec<O>) -> Box<[O]> {
    let mut all = Vec::with_capacity(1 + rest.len());
    all.push(first);
    all.append(&mut rest);
    all.into()
}

/// The bytes of what was just parsed, which is at least one token.
fn span<'a>(extra: &mut MapExtra<'a, '_, Input<'a>, Extra<'a>>) -> ast::Span {
    let tokens = extra.span();
    let spans = extra.state().spans;
    spans[tokens.start].to(spans[tokens.end - 1])
}

fn operator_of(sign: T) -> Operator {
    match sign {
        T::Plus => Operator::Add,
        T::Minus => Operator::Subtract,
        T::Star => Operator::Multiply,
        T::Slash => Operator::Divide,
        _ => Operator::Remainder,
    }
}

fn relation_of(sign: T) -> Relation {
    match sign {
        T::Less => Relation::Less,
        T::AtMost => Relation::AtMost,
        T::Equal => Relation::Equal,
        T::NotEqual => Relation::NotEqual,
        T::AtLeast => Relation::AtLeast,
        _ => Relation::Greater,
    }
}

impl Mismatch {
    pub(super) fn new(at: usize, expected: T) -> Self {
        Mismatch { at: at as u32, expected: [0; 3] }.with(expected)
    }

    #[inline]
    fn with(mut self, kind: T) -> Self {
        self.expected[kind as usize / 32] |= 1 << (kind as usize % 32);
        self
    }

    pub(super) fn expects(self, kind: T) -> bool {
        self.with(kind) == self
    }
}

impl<'a> Error<'a, Input<'a>> for Mismatch {
    #[inline]
    fn merge(self, other: Self) -> Self {
        let expected = std::array::from_fn(|word| self.expected[word] | other.expected[word]);
        Mismatch { at: self.at, expected }
    }
}

impl<'a> LabelError<'a, Input<'a>, DefaultExpected<'a, T>> for Mismatch {
    #[inline]
    fn expected_found<E: IntoIterator<Item = DefaultExpected<'a, T>>>(
        expected: E,
        _found: Option<MaybeRef<'a, T>>,
        span: SimpleSpan,
    ) -> Self {
        let none = Mismatch { at: span.start as u32, expected: [0; 3] };
        expected.into_iter().fold(none, |mismatch, expected| match expected {
            DefaultExpected::Token(kind) => mismatch.with(*kind),
            _ => mismatch,
        })
    }
}
