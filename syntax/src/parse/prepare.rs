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
            Int | Bool | Assert | Measure => index == 0 && !starts_rule,
            Process => !starts_rule && matches!(before, [] | [At, _, _, _, CloseParen]),
            Sync => !starts_rule && matches!(before, [] | [Urgent]),
            Committed => {
                !starts_rule && index < 3 && before.iter().all(|kind| kind.is_state_modifier())
            }
            Then | Else | For => !starts_rule && previous.is_some_and(TokenKind::ends_phrase),
            Allow => previous == Some(At),
            Zeno => before.ends_with(&[Allow, OpenParen]),
            _ if previous == Some(Dot) => false,
            Tagged => {
                let in_states = kinds[0] == State || kinds[0].is_state_modifier();
                in_states && previous.is_some_and(TokenKind::ends_phrase)
            }
            _ if (Always..=Exists).contains(&kind) => is_query_word(kinds, index),
            _ if matches!(kinds[index + 1..], [For, name, In, ..] if name.may_be_name()) => false,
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

/// Whether a word of queries is a keyword at `index`. The tokens before it are settled.
fn is_query_word(kinds: &[TokenKind], index: usize) -> bool {
    let (before, after) = (&kinds[..index], &kinds[index + 1..]);
    if !before.first().is_some_and(|first| first.starts_query()) {
        return false;
    }
    match (kinds[index], after) {
        (Max | Min, _) => before == [Measure],
        (Leads | Within, _) => before[index - 1].ends_phrase(),
        (To, _) => before[index - 1] == Leads,
        (Forall | Exists, [OpenParen, ..]) => true,
        (Forall | Exists, [next, rest @ ..]) => {
            next.may_be_name() && (!next.follows_phrase() || rest.first() == Some(&In))
        }
        (Forall | Exists, []) => false,
        _ if before != [Assert] => false,
        // The premise of `leads to` may start with a name such as `never`.
        (_, [Minus, ..]) => !after.windows(2).any(|pair| pair == [Leads, To]),
        (_, [Leads, To, ..] | [Dot | OpenBracket | In, ..]) => false,
        (_, _) => !after.first().is_some_and(|next| next.is_operator()),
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
    // For each open bracket, the depth around it and the depth after a comma in it. A quantifier
    // reaches past its commas.
    let mut brackets: Vec<(usize, usize)> = Vec::new();
    let (mut depth, mut signs, mut outermost) = (0, 0, 0);
    (0..kinds.len()).find(|&index| {
        let kind = kinds[index];
        match kind {
            Minus | Not => signs += 1,
            // The signs before an array also enclose its index.
            Name if matches!(kinds.get(index + 1), Some(OpenBracket | Dot)) => {}
            Dot => {}
            Forall | Exists => {
                depth += 1 + std::mem::take(&mut signs);
                *brackets.last_mut().map_or(&mut outermost, |b| &mut b.1) = depth;
            }
            If => depth += 1 + std::mem::take(&mut signs),
            _ if kind.opens() => {
                let inside = depth + 1 + std::mem::take(&mut signs);
                brackets.push((std::mem::replace(&mut depth, inside), inside));
            }
            // Those before `P[1].a[2]` enclose both.
            CloseBracket if kinds.get(index + 1) == Some(&Dot) => {
                (depth, signs) = brackets.pop().map_or((depth, 0), |b| (b.0, b.1 - b.0 - 1));
            }
            _ if kind.closes() => (depth, signs) = (brackets.pop().map_or(depth, |b| b.0), 0),
            Comma => (depth, signs) = (brackets.last().map_or(outermost, |b| b.1), 0),
            _ => signs = 0,
        }
        depth + signs > limits::NESTING
    })
}
