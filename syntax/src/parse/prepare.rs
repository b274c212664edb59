//! What is settled about an item's tokens before the grammar runs, so that it never has to guess.

use crate::limits;
use crate::token::TokenKind::{self, *};

/// Turns each contextual keyword that serves as a name into one. `kinds` is an item without trivia.
pub(crate) fn find_names(kinds: &mut [TokenKind]) {
    let mut last_body = None;
    for index in 0..kinds.len() {
        let kind = kinds[index];
        if kind == Name || !kind.may_be_name() {
            continue;
        }
        let (before, next) = (&kinds[..index], kinds.get(index + 1).copied());
        let previous = before.last().copied();
        let starts_rule = matches!(next, Some(Arrow | Colon));
        let is_keyword = match kind {
            Int | Process | Sync => index == 0 && !starts_rule,
            Committed => {
                !starts_rule && index < 3 && before.iter().all(|kind| kind.is_state_modifier())
            }
            Then | Else | For => !starts_rule && previous.is_some_and(TokenKind::ends_phrase),
            Allow => previous == Some(At),
            Zeno => before.ends_with(&[Allow, OpenParen]),
            _ if previous == Some(Dot) => false,
            // `if - 1` subtracts from a constant, unless a body follows.
            _ if next == Some(Minus) => {
                *last_body.get_or_insert_with(|| start_of_last_body(kinds)) > index
            }
            _ => next.is_some_and(|next| {
                next.may_be_name() || matches!(next, Number | Decimal | OpenParen | Not)
            }),
        };
        if !is_keyword {
            kinds[index] = Name;
        }
    }
}

fn start_of_last_body(kinds: &[TokenKind]) -> usize {
    let starts_body = |pair: &[TokenKind]| {
        (pair[0].ends_phrase() || pair[0].may_be_name()) && matches!(pair[1], Then | OpenBrace)
    };
    kinds.windows(2).rposition(starts_body).unwrap_or(0)
}

/// The first token that is nested too deeply. All recursion over the tree relies on this.
pub(super) fn too_deep(kinds: &[TokenKind]) -> Option<usize> {
    if kinds.len() <= limits::NESTING {
        return None;
    }
    // For each open bracket, the depth around it and the depth just inside it.
    let mut brackets: Vec<(usize, usize)> = Vec::new();
    let (mut depth, mut signs) = (0, 0);
    (0..kinds.len()).find(|&index| {
        let kind = kinds[index];
        match kind {
            Minus | Not => signs += 1,
            // The signs before an array also enclose its index.
            Name if kinds.get(index + 1) == Some(&OpenBracket) => {}
            If => depth += 1 + std::mem::take(&mut signs),
            _ if kind.opens() => {
                let inside = depth + 1 + std::mem::take(&mut signs);
                brackets.push((std::mem::replace(&mut depth, inside), inside));
            }
            _ if kind.closes() => (depth, signs) = (brackets.pop().map_or(depth, |b| b.0), 0),
            Comma => (depth, signs) = (brackets.last().map_or(0, |b| b.1), 0),
            _ => signs = 0,
        }
        depth + signs > limits::NESTING
    })
}
