//! What an item with a syntax error still declares, so that the uses of those names stay correct.

use super::grammar::Lexemes;
use super::keywords::{meant_keyword, starts_declaration};
use crate::ast::*;
use crate::token::TokenKind as T;

pub(super) fn declaration(kinds: &[T], source: &Lexemes) -> Declaration {
    let name =
        |token: usize| (kinds.get(token) == Some(&T::Name)).then(|| Name(source.names[token]));
    let missing = |token: usize| Expr { kind: ExprKind::Missing, span: source.spans[token] };
    let word = |token: usize| {
        source
            .spans
            .get(token)
            .map_or("", |span| &source.text[span.start as usize..span.end as usize])
    };
    // A misspelt keyword counts as the keyword if another word follows it.
    let keyword = |token: usize| match kinds.get(token..) {
        Some([T::Name, T::Name | T::State | T::Urgent, ..]) => {
            meant_keyword(word(token), starts_declaration).unwrap_or(T::Name)
        }
        Some([_, T::Arrow | T::Colon, ..]) => T::Name,
        Some([kind, ..]) => *kind,
        _ => T::Unknown,
    };
    let variables = |first: usize| {
        listed(kinds, first).filter_map(move |token| {
            let is_array = kinds.get(token + 1) == Some(&T::OpenBracket);
            Some(Variable { name: name(token)?, index: is_array.then(|| Box::new(missing(token))) })
        })
    };
    let names = |first: usize| listed(kinds, first).filter_map(name);

    let allow =
        (kinds[0] == T::At && kinds.len() >= 5).then(|| source.spans[0].to(source.spans[4]));
    let start = if allow.is_some() { 5 } else { 0 };

    match keyword(if kinds.get(start) == Some(&T::Process) { start } else { 0 }) {
        T::Const => match names(1).last() {
            Some(name) => Declaration::Const(name, missing(0)),
            None => Declaration::Broken(None),
        },
        T::Clock => Declaration::Clocks(variables(1).collect()),
        T::Symbol => Declaration::Symbols(names(1).collect()),
        kind @ (T::Int | T::Bool) => {
            let (variables, is_bool) = (variables(1).collect(), kind == T::Bool);
            Declaration::Ints(Box::new(Ints { variables, range: None, initial: None, is_bool }))
        }
        T::Urgent if keyword(1) == T::Sync || matches!(word(1), "chan" | "broadcast") => {
            Declaration::Broken(None)
        }
        T::Initial | T::Urgent | T::Committed | T::State => {
            let modifiers: Vec<T> =
                (0..).map(keyword).take_while(|k| k.is_state_modifier()).collect();
            let first = modifiers.len() + usize::from(keyword(modifiers.len()) == T::State);
            let tagged = kinds.iter().position(|&kind| kind == T::Tagged);
            Declaration::States(States {
                initial: modifiers.contains(&T::Initial),
                urgent: modifiers.contains(&T::Urgent),
                committed: modifiers.contains(&T::Committed),
                names: names(first).collect(),
                invariant: None,
                tags: tagged.into_iter().flat_map(|keyword| names(keyword + 1)).collect(),
            })
        }
        T::Process => {
            let is_parameter = |&token: &usize| {
                let is_typed = kinds.get(start + 2) == Some(&T::OpenParen)
                    && kinds.get(token + 1) != Some(&T::In);
                match is_typed {
                    true => matches!(
                        kinds[token + 1..],
                        [T::CloseParen, ..]
                            | [T::Comma, T::Const | T::Name, T::Name | T::OpenBracket, ..]
                    ),
                    false => matches!(kinds[token - 1], T::OpenBracket | T::OpenParen | T::Comma),
                }
            };
            let parameters = (start + 2..kinds.len()).filter(is_parameter).filter_map(|token| {
                Some(Parameter { name: name(token)?, first: missing(token), last: missing(token) })
            });
            Declaration::Process(Process {
                allow,
                name: name(start + 1),
                parameters: parameters.collect(),
            })
        }
        _ if kinds.last() == Some(&T::OpenBrace) && !kinds.contains(&T::Arrow) => {
            Declaration::Process(Process { allow, name: None, parameters: Box::default() })
        }
        _ => {
            let has_label = kinds.get(start + 1) == Some(&T::Colon);
            let label = name(start).filter(|_| has_label);
            let from = if has_label { start + 2 } else { start };
            match (name(from), kinds.get(from + 1), name(from + 2)) {
                (Some(source), Some(T::Arrow), Some(target)) => {
                    let (guard, actions, parameters) = Default::default();
                    Declaration::Rule(Rule {
                        allow,
                        label,
                        source,
                        target,
                        guard,
                        actions,
                        parameters,
                    })
                }
                _ => Declaration::Broken(label),
            }
        }
    }
}

/// The tokens from `first` that may be a list of new names: outside brackets, and before anything
/// that looks like a range, a value or an invariant.
fn listed(kinds: &[T], first: usize) -> impl Iterator<Item = usize> {
    let mut depth = 0usize;
    let outside = (first..kinds.len()).filter(move |&token| {
        depth += usize::from(kinds[token].opens());
        let outside = depth == 0;
        depth = depth.saturating_sub(kinds[token].closes().into());
        outside
    });
    outside.take_while(move |&token| {
        let next = kinds.get(token + 1).copied().unwrap_or(T::Semicolon);
        let ends =
            matches!(kinds[token], T::In | T::Is | T::Assign | T::Invariant | T::When | T::Tagged);
        !ends && (token == first || !next.is_operator())
    })
}
