//! What may stand at the cursor.

use tpda_syntax::{Kind, TokenKind as T};

use crate::features::cursor::Cursor;

#[derive(Default)]
pub struct Expected {
    /// Names of these kinds, the likeliest first.
    pub names: &'static [Kind],
    pub keywords: Vec<&'static str>,
    /// A new declaration or rule.
    pub declaration: bool,
    /// The names are those of the process that this token names.
    pub owner: Option<usize>,
}

pub const CONSTANTS: &[Kind] = &[Kind::Constant, Kind::Parameter];
const INTEGERS: &[Kind] = &[Kind::Int, Kind::Constant, Kind::Parameter];

pub fn names(names: &'static [Kind]) -> Expected {
    Expected { names, ..Expected::default() }
}

pub fn keywords(keywords: &[&'static str]) -> Expected {
    Expected { keywords: keywords.to_vec(), ..Expected::default() }
}

pub fn expected(cursor: &Cursor) -> Expected {
    let mut expected = match cursor.kinds.first() {
        None => Expected::default(),
        Some(T::Initial | T::Urgent | T::Committed | T::State) => in_states(cursor),
        Some(T::Const | T::Clock | T::Symbol | T::Int | T::Bool) => in_variables(cursor),
        Some(T::Process) => cursor
            .open_brackets()
            .first()
            .map(|open| in_parameters(cursor, open + 1))
            .unwrap_or_default(),
        Some(T::Sync) => in_sync(cursor),
        Some(T::Assert | T::Measure) => super::query::expected(cursor),
        Some(_) => in_rule(cursor),
    };
    // On a new line, the declaration before may only lack its `;`.
    if cursor.kinds.is_empty() || (cursor.starts_line() && ends_operand(cursor)) {
        expected.declaration = true;
        expected.names = &[Kind::State];
    }
    expected
}

/// Whether a list is welcome unasked, after a mere space.
pub fn must_be_a_name(cursor: &Cursor) -> bool {
    use T::*;
    matches!(
        cursor.kinds.last(),
        Some(Arrow | When | Invariant | And | Do | Push | Pop | Sync | Assert | Measure)
    )
}

/// Whether a value is wanted that a `bool` could be set to or compared with.
pub fn may_be_truth(cursor: &Cursor) -> bool {
    matches!(cursor.kinds[..], [T::Bool, .., T::Is] | [.., T::Assign | T::Equal | T::NotEqual])
}

pub fn ends_operand(cursor: &Cursor) -> bool {
    use T::*;
    matches!(
        cursor.kinds.last(),
        Some(Name | Number | Inf | CloseParen | CloseBracket | CloseBrace | Question)
    )
}

fn in_states(cursor: &Cursor) -> Expected {
    let has = |kind| cursor.kinds.contains(&kind);
    match cursor.kinds[..] {
        [T::Initial] => keywords(&["state", "urgent", "committed"]),
        [T::Urgent] => keywords(&["state", "sync"]),
        _ if !has(T::State) => keywords(&["state"]),
        [.., T::Tagged | T::Comma] if has(T::Tagged) => names(&[Kind::Tag]),
        _ if has(T::Tagged) => Expected::default(),
        _ if has(T::Invariant) => in_test(cursor),
        [.., T::Name] => keywords(&["invariant", "tagged"]),
        _ => Expected::default(),
    }
}

fn in_variables(cursor: &Cursor) -> Expected {
    let in_value = cursor.kinds.contains(&T::Is) || !cursor.open_brackets().is_empty();
    match (in_value, ends_operand(cursor)) {
        (true, false) => names(CONSTANTS),
        (false, true) if cursor.kinds[0] == T::Int && !cursor.kinds.contains(&T::In) => {
            keywords(&["in"])
        }
        _ => Expected::default(),
    }
}

/// In a list of `i in 1..N` that starts at the token `first`.
pub fn in_parameters(cursor: &Cursor, first: usize) -> Expected {
    let comma = cursor.level(first).filter(|&index| cursor.kinds[index] == T::Comma).last();
    match cursor.kinds[comma.map_or(first, |comma| comma + 1)..] {
        [_] => keywords(&["in"]),
        [_, T::In, ..] if !ends_operand(cursor) => names(CONSTANTS),
        _ => Expected::default(),
    }
}

fn in_sync(cursor: &Cursor) -> Expected {
    if let Some(keyword) = cursor.repetition() {
        return in_parameters(cursor, keyword + 1);
    }
    match (cursor.open_brackets().is_empty(), &cursor.kinds[..]) {
        (false, _) if ends_operand(cursor) => Expected::default(),
        (false, _) => names(CONSTANTS),
        (true, [.., T::Sync | T::Comma]) => names(&[Kind::Process]),
        (true, [.., T::Dot]) => Expected { owner: cursor.owner(), ..names(&[Kind::Label]) },
        (true, [.., T::Dot, T::Name] | [.., T::Question]) => keywords(&["for"]),
        _ => Expected::default(),
    }
}

fn in_rule(cursor: &Cursor) -> Expected {
    if let Some(keyword) = cursor.repetition() {
        return in_parameters(cursor, keyword + 1);
    }
    let mut expected = before_repetition(cursor);
    let is_whole = match cursor.action().map(|first| &cursor.kinds[first..]) {
        Some([T::If | T::While, .., last]) => *last == T::CloseBrace,
        Some(action) => action.contains(&T::Assign) || matches!(action, [T::Push | T::Pop, _, ..]),
        None => cursor.kinds.contains(&T::Arrow),
    };
    let may_end = is_whole && ends_operand(cursor) && cursor.open_brackets().is_empty();
    expected.keywords.extend(may_end.then_some("for"));
    expected
}

fn before_repetition(cursor: &Cursor) -> Expected {
    if let Some(first) = cursor.action() {
        return in_action(cursor, first);
    }
    if cursor.kinds.contains(&T::When) {
        let mut expected = in_test(cursor);
        expected
            .keywords
            .extend((ends_operand(cursor) && cursor.open_brackets().is_empty()).then_some("do"));
        return expected;
    }
    match cursor.kinds[..] {
        [T::At] => keywords(&["allow(zeno)"]),
        [T::At, _, T::OpenParen] => keywords(&["zeno"]),
        [T::At, .., T::CloseParen] | [.., T::Colon | T::Arrow] => names(&[Kind::State]),
        [.., T::Arrow, _] => keywords(&["when", "do"]),
        _ => Expected::default(),
    }
}

fn in_test(cursor: &Cursor) -> Expected {
    let mut before = cursor.kinds.iter().rev().skip_while(|&&kind| kind == T::OpenParen);
    match (before.next(), &cursor.kinds[..]) {
        (Some(T::When | T::Invariant | T::And), _) => {
            names(&[Kind::Clock, Kind::Int, Kind::Parameter])
        }
        (_, [.., T::When | T::Invariant | T::And, T::Name]) => keywords(&["in"]),
        _ => in_value(cursor),
    }
}

fn in_action(cursor: &Cursor, first: usize) -> Expected {
    let in_block = cursor.open_brackets().iter().any(|&open| cursor.kinds[open] == T::OpenBrace);
    match cursor.kinds[first..] {
        [] => {
            let words: &[&str] =
                if in_block { &["if", "while"] } else { &["push", "pop", "if", "while"] };
            Expected { names: &[Kind::Clock, Kind::Int], ..keywords(words) }
        }
        [T::Push | T::Pop] => names(&[Kind::Symbol]),
        [T::Push | T::Pop, _] => keywords(&["in"]),
        [T::If, .., T::CloseBrace] => keywords(&["else"]),
        [T::If | T::While, .., T::Else] => Expected::default(),
        [T::If | T::While, ..] if ends_operand(cursor) => Expected::default(),
        _ => in_value(cursor),
    }
}

fn in_value(cursor: &Cursor) -> Expected {
    let kinds = &cursor.kinds;
    if ends_operand(cursor) {
        let count = |kind| kinds.iter().filter(|&&other| other == kind).count();
        return match () {
            () if count(T::Then) > count(T::Else) => keywords(&["else"]),
            () if count(T::If) > count(T::Then) + count(T::OpenBrace) => keywords(&["then"]),
            () => Expected::default(),
        };
    }
    let is_interval =
        |&open: &usize| matches!(kinds[..=open], [.., T::In, _] | [.., T::Assign, T::OpenBracket]);
    match (cursor.open_brackets().iter().any(is_interval), kinds.last()) {
        (true, Some(T::Comma | T::Colon)) => Expected { names: CONSTANTS, ..keywords(&["inf"]) },
        (true, _) => names(CONSTANTS),
        (false, Some(T::In)) => Expected::default(),
        (false, _) => names(INTEGERS),
    }
}
