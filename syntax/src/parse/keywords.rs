//! Which keyword a word was meant to be.

use crate::spelling;
use crate::token::TokenKind as T;

/// Other tools' words for our keywords and signs.
const SYNONYMS: &[(&str, T)] = &[
    ("and", T::And),
    ("or", T::Or),
    ("not", T::Not),
    ("mod", T::Percent),
    ("guard", T::When),
    ("provided", T::When),
    ("if", T::When),
    ("assign", T::Do),
    ("inv", T::Invariant),
    ("init", T::Initial),
    ("commit", T::Committed),
    ("location", T::State),
    ("constant", T::Const),
    ("var", T::Int),
    ("boolean", T::Bool),
    ("automaton", T::Process),
    ("template", T::Process),
    ("to", T::Arrow),
];

/// The keyword or sign, among those that are `wanted`, that `word` was probably meant to be.
pub(super) fn meant_keyword(word: &str, wanted: impl Fn(T) -> bool) -> Option<T> {
    let synonym =
        SYNONYMS.iter().find(|(other, kind)| wanted(*kind) && other.eq_ignore_ascii_case(word));
    let keywords = (T::SPELLED.iter().copied())
        .filter(|&kind| kind.is_keyword() && wanted(kind))
        .filter_map(|kind| Some((kind.spelling()?, kind)))
        // Short words are all near each other.
        .filter(|(spelling, _)| spelling.len() > 3 || spelling.eq_ignore_ascii_case(word));
    synonym.map(|synonym| synonym.1).or_else(|| spelling::nearest(word, keywords))
}

pub(super) fn starts_declaration(kind: T) -> bool {
    kind.is_state_modifier()
        || kind.starts_query()
        || matches!(
            kind,
            T::Const | T::Clock | T::Symbol | T::State | T::Int | T::Bool | T::Process | T::Sync
        )
}
