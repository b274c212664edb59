//! Syntax errors that come from other tools' notation or a common slip, each with our spelling.

use std::ops::Range;

use super::advice::advice;
use super::keywords::{meant_keyword, starts_declaration};
use super::stop::Stop;
use crate::diagnostic::shown;
use crate::token::{Token, TokenKind as T};
use crate::{Diagnostic, Fix, code};

pub(super) fn explain(stop: &Stop) -> Option<Diagnostic> {
    bad_token(stop)
        .or_else(|| keyword_as_name(stop))
        .or_else(|| wrong_action(stop))
        .or_else(|| wrong_sign(stop))
        .or_else(|| wrong_word(stop))
        .or_else(|| Some(stop.plain_error().with_help(advice(stop)?)))
}

/// An error whose fix writes `ours` in place of `span`.
pub(super) fn respell(span: Range<usize>, message: impl Into<String>, ours: &str) -> Diagnostic {
    let fix = Fix::replace(format!("Write {}", shown(ours.trim())), span.clone(), ours);
    code::FOREIGN_SYNTAX.at(span, message).with_fix(fix)
}

fn bad_token(stop: &Stop) -> Option<Diagnostic> {
    let found = stop.token(0)?;
    let (span, text) = (found.span.clone(), stop.text(found));
    Some(match (found.kind, text) {
        (T::Decimal, _) => {
            let message = format!("{} is not a whole number", shown(text));
            code::DECIMAL_BOUND.at(span, message).with_help(
                "scale all constants by the same factor, such as 10: that keeps the verdict",
            )
        }
        (T::Unknown, "&") => respell(span, "tests are joined by `&&`", "&&"),
        (T::Unknown, "|") => respell(span, "alternatives are joined by `||`", "||"),
        (T::Unknown, _) if text.starts_with('`') => {
            let message = "a name in backticks needs some text and a second backtick on its line";
            code::SYNTAX_ERROR.at(span, message)
        }
        (T::Unknown, _) => {
            let character = text.chars().next()?;
            let message =
                format!("unexpected character {} (U+{:04X})", shown(text), character as u32);
            let error = code::SYNTAX_ERROR.at(span, message);
            match character {
                '\'' if stop.kind(-1) == Some(T::Name) && stop.kind(1) == Some(T::Equal) => {
                    error.with_help("all clocks run at one rate, and none can be stopped")
                }
                '"' | '\'' => error.with_help("a name with other signs in it goes in backticks"),
                _ => error,
            }
        }
        _ => return None,
    })
}

fn keyword_as_name(stop: &Stop) -> Option<Diagnostic> {
    let may_follow_name = |kind: T| {
        kind.is_operator()
            || matches!(kind, T::Semicolon | T::Comma | T::Arrow | T::Colon | T::Is | T::Assign)
            || matches!(kind, T::When | T::Do | T::Invariant | T::In)
    };
    let word = match stop.tokens {
        [first, Token { kind: T::Arrow | T::Colon, .. }, ..] if first.kind.is_reserved() => first,
        _ if stop.expects(T::Name) && stop.kind(1).is_some_and(may_follow_name) => stop.token(0)?,
        _ => return None,
    };
    // In an expression or a rule, these more likely follow a gap.
    let follows_gap = word.kind == T::Inf && stop.expects(T::Number)
        || matches!(word.kind, T::When | T::Do) && stop.tokens.iter().any(|t| t.kind == T::Arrow);
    (word.kind.is_reserved() && !follows_gap).then(|| {
        let (span, text) = (word.span.clone(), stop.text(word));
        code::SYNTAX_ERROR
            .at(span.clone(), format!("`{text}` is a keyword, not a name"))
            .with_help("choose another name, or put this one in backticks")
            .with_fix(Fix::replace("Put it in backticks", span, format!("`{text}`")))
    })
}

/// `push(a)`, `n++`, `n += 2`, and an action after a `;`.
fn wrong_action(stop: &Stop) -> Option<Diagnostic> {
    let (text, at) = (stop.item.tree.text(), stop.mismatch.at as usize);
    let kinds: Vec<T> = stop.tokens.iter().map(|token| token.kind).collect();
    let span =
        |first: usize, last: usize| stop.tokens[first].span.start..stop.tokens[last].span.end;
    if at <= 1
        && matches!(
            kinds[..],
            [T::Push | T::Pop, T::Name, ..] | [T::Name, T::Assign | T::Is | T::Plus, ..]
        )
    {
        let before = stop.item.tree.item(stop.item.index().checked_sub(1)?);
        let (end, tokens) = (before.span().end, before.significant_tokens());
        let has_actions = tokens.iter().any(|token| token.kind == T::Do);
        return (has_actions && tokens.last()?.kind == T::Semicolon).then(|| {
            let fix = Fix::replace("Write `,` before this action", end - 1..end, ",");
            code::FOREIGN_SYNTAX
                .at(span(0, 0), "actions are separated by `,`, and `;` ends the rule")
                .with_fix(fix)
        });
    }
    if let [T::Push | T::Pop, T::OpenParen, T::Name, T::CloseParen, ..] =
        kinds[at.checked_sub(1)?..]
    {
        let ours =
            format!("{} {}", stop.text(&stop.tokens[at - 1]), stop.text(&stop.tokens[at + 1]));
        return Some(respell(
            span(at - 1, at + 2),
            format!("the symbol follows without brackets: {}", shown(&ours)),
            &ours,
        ));
    }
    let sign = stop
        .token(0)
        .filter(|sign| stop.expects(T::Assign) && (T::Plus..=T::Percent).contains(&sign.kind))?;
    let mut depth = 0;
    let first = (0..at).rfind(|&index| {
        depth += i32::from(kinds[index].closes()) - i32::from(kinds[index].opens());
        depth == 0 && kinds[index] == T::Name
    })?;
    let (last, operand) = match (sign.kind, stop.kind(1)?) {
        (T::Plus, T::Plus) | (T::Minus, T::Minus) => (at + 1, "1".to_owned()),
        (_, T::Is) => {
            let end = (at + 2..kinds.len()).find(|&index| {
                depth += i32::from(kinds[index].opens()) - i32::from(kinds[index].closes());
                depth < 0
                    || (depth == 0 && matches!(kinds[index], T::Comma | T::Semicolon | T::For))
            });
            let last = Some(end.unwrap_or(kinds.len()) - 1).filter(|&last| last > at + 1)?;
            let operand = &text[span(at + 2, last)];
            (last, if last == at + 2 { operand.to_owned() } else { format!("({operand})") })
        }
        _ => return None,
    };
    let target = &text[span(first, at - 1)];
    let ours = format!("{target} := {target} {} {operand}", stop.text(sign));
    Some(respell(span(first, last), format!("this is written {}", shown(&ours)), &ours))
}

fn wrong_sign(stop: &Stop) -> Option<Diagnostic> {
    let found = stop.token(0)?;
    let next = stop.token(1).filter(|next| next.span.start == found.span.end);
    let both = found.span.start..next.map_or(found.span.end, |next| next.span.end);
    let in_actions = stop.tokens[..stop.mismatch.at as usize].iter().any(|t| t.kind == T::Do);
    let in_tests = stop.expects(T::And) && !in_actions;
    let assigns_first = stop.expects(T::Assign);
    let (span, message, ours) = match (found.kind, next.map(|next| next.kind)) {
        (T::Is | T::Minus, Some(T::Greater | T::Arrow)) if stop.expects(T::Arrow) => {
            (both, "a rule's arrow is `->`", "->")
        }
        (T::Is, Some(T::Less)) if stop.expects(T::AtMost) => (both, "\"at most\" is `<=`", "<="),
        (T::Is, Some(T::Greater)) if stop.expects(T::AtLeast) => {
            (both, "\"at least\" is `>=`", ">=")
        }
        (T::Is | T::Equal, _) if assigns_first => {
            (found.span.clone(), "an assignment or a reset is written `:=`", ":=")
        }
        (T::Assign | T::Equal, _) if stop.expects(T::Is) && !stop.expects(T::Equal) => {
            (found.span.clone(), "a declaration gives its value with `=`", "=")
        }
        (T::Is, _) if stop.expects(T::Equal) => {
            (found.span.clone(), "equality is tested with `==`", "==")
        }
        (T::Assign, _) if in_tests => (found.span.clone(), "equality is tested with `==`", "=="),
        (T::Comma, _) if in_tests && stop.expects(T::Semicolon) && has_tests(stop) => {
            (found.span.clone(), "tests are joined by `&&`", " &&")
        }
        (T::And, _) if in_actions && stop.expects(T::Comma) => {
            (found.span.clone(), "actions are separated by `,`", ",")
        }
        (T::Assign, _) if in_actions && stop.kind(-2) == Some(T::And) => {
            (stop.token(-2)?.span.clone(), "actions are separated by `,`", ",")
        }
        (T::CloseBracket, _) if stop.kind(-1) == Some(T::Inf) => {
            (found.span.clone(), "an interval is open at `inf`", ")")
        }
        (T::DotDot, _) if stop.expects(T::Colon) && stop.expects(T::Comma) => {
            (found.span.clone(), "the ends of an interval are separated by `,`", ", ")
        }
        (T::Semicolon, _) if stop.mismatch.at == 0 => {
            let fix = Fix::replace("Remove `;`", found.span.clone(), "");
            return Some(stop.plain_error().with_fix(fix));
        }
        _ => return None,
    };
    Some(respell(span, message, ours))
}

fn has_tests(stop: &Stop) -> bool {
    stop.tokens.iter().any(|token| matches!(token.kind, T::When | T::Invariant))
}

fn wrong_word(stop: &Stop) -> Option<Diagnostic> {
    let meant = |distance: isize, wanted: &dyn Fn(T) -> bool| {
        let token = stop.token(distance).filter(|token| token.kind.may_be_name())?;
        // A contextual keyword with nothing fit after it is a name, but is not misspelt.
        let text = stop.text(token);
        Some((token, meant_keyword(text, wanted).filter(|kind| kind.spelling() != Some(text))?))
    };
    // A misspelt keyword that starts a phrase is taken for a name, and the grammar stops after it.
    let starts_phrase = |kind| match kind {
        T::Push | T::Pop | T::While => stop.expects(T::Assign),
        T::Not => stop.expects(T::And),
        _ if kind.is_mode() => stop.tokens[0].kind == T::Assert && stop.mismatch.at == 2,
        _ if kind.is_quantifier() => {
            stop.tokens[0].kind.starts_query() && stop.kind(1) == Some(T::In)
        }
        _ => starts_declaration(kind) && stop.mismatch.at == 1,
    };
    let (token, kind) = match meant(0, &|kind| stop.expects(kind)) {
        Some((token, T::And)) if stop.expects(T::Comma) && stop.expects(T::Semicolon) => {
            return Some(respell(token.span.clone(), "actions are separated by `,`", ","));
        }
        Some(found) => found,
        None => meant(-1, &starts_phrase).filter(|_| stop.token(0).is_some())?,
    };
    let ours = kind.spelling()?;
    let message = format!("{} is written `{ours}`", shown(stop.text(token)));
    let mut error = respell(token.span.clone(), message, ours);
    if kind == T::Not && stop.item.tree.text()[token.span.end..].starts_with(' ') {
        error.fixes[0].edits[0].span.end += 1;
    }
    Some(error)
}
