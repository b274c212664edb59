//! Where the grammar stopped, and what it expected there.

use std::ops::Range;

use super::grammar::Mismatch;
use crate::diagnostic::shown;
use crate::token::{Token, TokenKind as T};
use crate::{Diagnostic, Fix, Item, code};

/// An item at the token where the grammar stopped.
pub(super) struct Stop<'a> {
    pub item: Item<'a>,
    /// Without trivia.
    pub tokens: &'a [Token],
    pub mismatch: Mismatch,
}

/// Whether some phrase is expected, its name, and the tokens that this name stands for.
type Group = (bool, &'static str, fn(T) -> bool);

impl Stop<'_> {
    /// The token at `distance` from the one where the grammar stopped.
    pub fn token(&self, distance: isize) -> Option<&Token> {
        self.tokens.get((self.mismatch.at as usize).checked_add_signed(distance)?)
    }

    pub fn kind(&self, distance: isize) -> Option<T> {
        self.token(distance).map(|token| token.kind)
    }

    pub fn text(&self, token: &Token) -> &str {
        &self.item.tree.text()[token.span.clone()]
    }

    pub fn expects(&self, kind: T) -> bool {
        self.mismatch.expects(kind)
    }

    pub fn plain_error(&self) -> Diagnostic {
        let expected = self.expected();
        let Some(found) = self.token(0) else {
            let last = &self.tokens[self.tokens.len() - 1];
            let message = format!("expected {expected} after {}", shown(self.text(last)));
            let error = code::SYNTAX_ERROR.at(last.span.clone(), message);
            let sign @ (";" | "{") = expected.trim_matches('`') else { return error };
            let text = if sign == "{" { " {" } else { sign };
            return error.with_fix(Fix::replace(format!("Add `{sign}`"), end_of(last), text));
        };
        let message = format!("expected {expected}, found {}", shown(self.text(found)));
        let error = code::SYNTAX_ERROR.at(found.span.clone(), message);
        let ends_line = |last: &&Token| {
            self.item.tree.text()[last.span.end..found.span.start].contains(['\n', '\r'])
        };
        match self.token(-1).filter(ends_line).filter(|_| self.expects(T::Semicolon)) {
            Some(last) => error.with_fix(Fix::replace("Add `;`", end_of(last), ";")),
            None => error,
        }
    }

    /// Such as "an operator, `do` or `;`".
    fn expected(&self) -> String {
        if self.mismatch.at == 0 {
            return "a declaration".into();
        }
        let in_expression = |kind: T| {
            kind.is_quantifier()
                || matches!(kind, T::Name | T::OpenParen | T::If | T::Minus | T::Not)
        };
        let in_action = |kind| matches!(kind, T::Name | T::Push | T::Pop | T::If | T::While);
        let is_operator =
            |kind: T| kind.is_operator() || matches!(kind, T::In | T::OpenBracket | T::Dot);
        let in_interval = |kind| matches!(kind, T::OpenBracket | T::OpenParen);
        let groups: [Group; 5] = [
            (self.expects(T::Number), "an expression", in_expression),
            (self.expects(T::Push), "an action", in_action),
            (self.expects(T::And), "an operator", is_operator),
            (
                self.expects(T::OpenParen) && self.expects(T::OpenBracket),
                "an interval",
                in_interval,
            ),
            (self.expects(T::Name) && !self.expects(T::If), "a name", |_| false),
        ];
        let groups = || groups.iter().filter(|group| group.0);
        let single = (T::SPELLED.iter().copied())
            .filter(|&kind| self.expects(kind) && !groups().any(|group| group.2(kind)))
            .filter_map(|kind| Some(format!("`{}`", kind.spelling()?)));
        let mut choices: Vec<String> = groups().map(|group| group.1.into()).chain(single).collect();
        let last = choices.pop().unwrap_or_else(|| "the end of the declaration".into());
        if choices.is_empty() { last } else { format!("{} or {last}", choices.join(", ")) }
    }
}

fn end_of(token: &Token) -> Range<usize> {
    token.span.end..token.span.end
}
