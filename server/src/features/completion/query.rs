//! What may stand at the cursor in an `assert` or a `measure`.

use tpda_syntax::{Kind, TokenKind as T};

use super::place::{CONSTANTS, Expected, ends_operand, in_parameters, keywords, names};
use crate::features::cursor::Cursor;

const CONDITIONS: &[Kind] =
    &[Kind::State, Kind::Tag, Kind::Process, Kind::Clock, Kind::Int, Kind::Parameter];
const QUANTITIES: &[Kind] = &[Kind::Process, Kind::Clock, Kind::Int];
const NUMBERS: &[Kind] = &[Kind::Int, Kind::Constant, Kind::Parameter, Kind::Process];
const MEMBERS: &[Kind] = &[Kind::State, Kind::Clock, Kind::Int, Kind::Constant];

pub fn expected(cursor: &Cursor) -> Expected {
    let kinds = &cursor.kinds[..];
    if let Some(quantifier) = open_quantifier(cursor) {
        return in_parameters(cursor, quantifier + 1);
    }
    let open = cursor.open_brackets();
    let in_interval = open.iter().any(|&open| kinds[open - 1] == T::In);
    let in_index = open.iter().any(|&open| kinds[open] == T::OpenBracket);
    let before = kinds.iter().rposition(|kind| !matches!(kind, T::OpenParen | T::Not));
    match kinds[..=before.unwrap_or(0)] {
        [T::Measure] => keywords(&["max", "min"]),
        [T::Measure, T::Max | T::Min] => {
            Expected { names: QUANTITIES, ..keywords(&["depth", "time"]) }
        }
        [.., T::Dot] => Expected { names: MEMBERS, owner: cursor.owner(), ..Expected::default() },
        [.., T::Leads] => keywords(&["to"]),
        _ if ends_operand(cursor) => {
            keywords(next_word(kinds).filter(|_| open.is_empty()).as_slice())
        }
        [.., T::Comma | T::Colon] if in_interval => {
            Expected { names: CONSTANTS, ..keywords(&["inf"]) }
        }
        _ if in_interval || kinds.contains(&T::Within) => names(CONSTANTS),
        _ if in_index => names(NUMBERS),
        [T::Assert] if kinds.len() == 1 => {
            condition(&["always", "never", "possible", "eventually"])
        }
        [.., T::Assert | T::To | T::When | T::And | T::Or | T::Colon] => condition(&[]),
        [T::Assert, mode] if is_mode(mode) => condition(&[]),
        [.., T::In] => Expected::default(),
        _ => names(NUMBERS),
    }
}

fn condition(first: &[&'static str]) -> Expected {
    let words = [first, &["deadlock", "depth", "time", "forall", "exists"]].concat();
    Expected { names: CONDITIONS, ..keywords(&words) }
}

fn is_mode(kind: T) -> bool {
    matches!(kind, T::Always | T::Never | T::Possible | T::Eventually)
}

/// The keyword that may follow a whole condition or quantity.
fn next_word(kinds: &[T]) -> Option<&'static str> {
    match kinds[0] {
        T::Measure => (!kinds.contains(&T::When)).then_some("when"),
        _ if is_mode(kinds[1]) || kinds.contains(&T::Within) => None,
        _ => Some(if kinds.contains(&T::Leads) { "within" } else { "leads to" }),
    }
}

/// The `forall` or `exists` whose `:` is still to come.
fn open_quantifier(cursor: &Cursor) -> Option<usize> {
    let last = cursor.kinds.iter().rposition(|kind| matches!(kind, T::Forall | T::Exists))?;
    (!cursor.level(last).any(|index| cursor.kinds[index] == T::Colon)).then_some(last)
}
