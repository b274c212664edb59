//! Help for a syntax error that has no fix.

use super::stop::Stop;
use crate::token::TokenKind as T;

/// The form that the declaration should have had, where the expected tokens do not tell.
pub(super) fn advice(stop: &Stop) -> Option<&'static str> {
    let found = stop.kind(0).unwrap_or(T::Semicolon);
    Some(match (stop.tokens[0].kind, stop.kind(-1), found) {
        (T::Const | T::Int | T::Bool, Some(T::Is), T::OpenBrace) => {
            "all elements of an array start at one value, and a constant is a single number"
        }
        (T::Const, ..)
            if stop.expects(T::Is) && stop.tokens.iter().any(|it| it.kind == T::OpenBracket) =>
        {
            "a constant is a single number: for a table, write `const C = if i == 0 then 3 else 5;` in the process"
        }
        (T::Const, _, T::Name) if stop.mismatch.at == 2 => "a constant has no type: `const N = 3;`",
        (T::Clock | T::Int | T::Bool, Some(T::CloseBracket), T::OpenBracket) => {
            "an array has one dimension: write `a[N * M]`, and index it with `i * M + j`"
        }
        (.., T::Question) if stop.expects(T::Plus) => "`c ? a : b` is written `if c then a else b`",
        _ if stop.token(0).is_some_and(|it| stop.text(it) == "imply") => {
            "`a imply b` is written `!a || b`"
        }
        (_, Some(T::Name), T::OpenParen)
            if stop.token(-1).is_some_and(|it| stop.text(it) == "for") =>
        {
            "a loop in a step is `while i < N { ..., i := i + 1 }`"
        }
        (_, Some(T::Name), T::OpenParen)
            if stop.expects(T::OpenBracket) && stop.expects(T::Assign) =>
        {
            "there are no functions: write the actions in the rule"
        }
        (_, Some(T::Name), T::OpenParen)
            if stop.expects(T::OpenBracket) && stop.expects(T::Plus) =>
        {
            "there are no functions: `if c then a else b` picks a value, and `n := [1, 8]` takes any"
        }
        (_, _, T::Name | T::Push | T::Pop)
            if stop.expects(T::OpenBrace) && stop.expects(T::Plus) =>
        {
            "the actions of an `if` or a `while` go in braces: `if n > 0 { n := 0 }`"
        }
        (T::Invariant, ..) => "an invariant follows its state: `state busy invariant x <= 4;`",
        _ if stop.expects(T::When) && stop.expects(T::Do) && found != T::Arrow => {
            "a rule is `[label:] a -> b [when TESTS] [do ACTIONS] [for i in 1..N];`"
        }
        (T::Int, ..) if !stop.tokens.iter().any(|token| token.kind == T::In) => {
            "an integer needs a range: `int n in [0, 3] = 0;`"
        }
        (T::Int, Some(T::In), _) => "an integer's range is an interval, such as `[0, 3]`",
        (T::Clock, _, T::Is | T::Assign) => "every clock starts at 0",
        (T::Process, ..) => "a process starts `process P {` or `process P[i in 1..3] {`",
        (T::Initial | T::Urgent | T::Committed, ..) if stop.expects(T::State) => {
            "states are declared as `[initial] [urgent | committed] state p, q;`"
        }
        (T::Push | T::Pop, None, _) | (T::Name, _, T::Assign) if stop.mismatch.at <= 1 => {
            "actions follow the `do` of a rule, separated by `,`"
        }
        (_, Some(T::Push | T::Pop), _) => "the symbol follows without brackets: `push a`, `pop a`",
        (.., T::Semicolon) if stop.expects(T::CloseBrace) => "actions are separated by `,`",
        (.., T::When) if stop.expects(T::Comma) => "`when` comes before `do`",
        (.., T::Less | T::AtMost | T::AtLeast | T::Greater) if stop.expects(T::And) => {
            "comparisons do not chain: write `x in (1, 3)` or `x > 1 && x < 3`"
        }
        (.., T::Inf) => "`inf` can only be the upper end of an interval: `[1, inf)`",
        (T::At, ..) if stop.mismatch.at <= 5 => {
            "the only attribute is `@allow(zeno)`, before a rule or a process"
        }
        (T::Assert | T::Measure, ..) => return query_advice(stop),
        _ => return None,
    })
}

fn query_advice(stop: &Stop) -> Option<&'static str> {
    let kinds: Vec<T> = stop.tokens.iter().map(|token| token.kind).collect();
    let before = &kinds[..stop.mismatch.at as usize];
    let in_head = before.iter().rfind(|kind| kind.is_quantifier() || **kind == T::Colon);
    Some(match kinds[..] {
        [_, T::Name, T::OpenBracket, T::CloseBracket, ..]
        | [_, T::Name, T::Less, T::Greater, ..] => {
            "`A[]` is written `always`, `E<>` is `possible`, and `A<>` is `eventually`"
        }
        _ if stop.kind(0) == Some(T::Arrow) => {
            "an implication is written `!a || b`, and a response `assert a leads to b;`"
        }
        _ if in_head.is_some_and(|kind| kind.is_quantifier()) => {
            "a quantifier is written `forall i in 1..N: CONDITION`"
        }
        _ if stop.expects(T::Max) => "a measure is `measure max | min QUANTITY [when CONDITION]`",
        _ if stop.kind(0) == Some(T::Within) || stop.kind(0) == Some(T::Leads) => {
            "a response is written `a leads to b within 5`, with no word such as `always` before it"
        }
        _ if stop.expects(T::Leads) => {
            "say when it holds: put `always`, `never`, `possible` or `eventually` before it"
        }
        _ => return None,
    })
}
