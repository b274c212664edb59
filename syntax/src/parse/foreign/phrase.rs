//! Some tokens in a row, and the ways to take them apart.

use std::ops::Range;

use super::MOST_TOKENS;
use crate::Item;
use crate::token::{Token, TokenKind as T};

#[derive(Clone, Copy)]
pub(super) struct Phrase<'a> {
    source: &'a str,
    /// Without trivia.
    tokens: &'a [Token],
}

impl<'a> Phrase<'a> {
    /// All the `tokens` of `item` but its `;`, unless they are too many.
    pub fn of(item: Item<'a>, tokens: &'a [Token]) -> Option<Phrase<'a>> {
        let all = Phrase { source: item.tree.text(), tokens };
        (tokens.len() <= MOST_TOKENS).then(|| all.without_last(T::Semicolon))
    }

    pub fn len(self) -> usize {
        self.tokens.len()
    }

    pub fn is_empty(self) -> bool {
        self.tokens.is_empty()
    }

    pub fn kind(self, index: usize) -> Option<T> {
        self.tokens.get(index).map(|token| token.kind)
    }

    /// The text of one token; empty past the end.
    pub fn word(self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |token| &self.source[token.span.clone()])
    }

    pub fn span(self) -> Range<usize> {
        let ends = self.tokens.first().zip(self.tokens.last());
        ends.map_or(0..0, |(first, last)| first.span.start..last.span.end)
    }

    /// As written, with the comments inside it.
    pub fn text(self) -> &'a str {
        &self.source[self.span()]
    }

    /// Its text, if it is a single name.
    pub fn name(self) -> Option<&'a str> {
        matches!(self.tokens, [only] if only.kind.may_be_name()).then(|| self.text())
    }

    pub fn split_at(self, index: usize) -> (Self, Self) {
        let (before, after) = self.tokens.split_at(index.min(self.len()));
        (Phrase { tokens: before, ..self }, Phrase { tokens: after, ..self })
    }

    pub fn take(self, count: usize) -> Self {
        self.split_at(count).0
    }

    pub fn skip(self, count: usize) -> Self {
        self.split_at(count).1
    }

    pub fn split_last(self) -> Option<(Self, Self)> {
        Some(self.split_at(self.len().checked_sub(1)?))
    }

    pub fn without_last(self, kind: T) -> Self {
        self.split_last().filter(|(_, last)| last.kind(0) == Some(kind)).map_or(self, |it| it.0)
    }

    /// The rest, if it starts with `word`.
    pub fn after(self, word: &str) -> Option<Self> {
        (self.word(0) == word).then(|| self.skip(1))
    }

    /// The indices of the tokens that no bracket encloses. An opening bracket counts.
    pub fn outermost(self) -> impl Iterator<Item = usize> {
        let mut depth = 0usize;
        (0..self.len()).filter(move |&index| {
            let (kind, outside) = (self.tokens[index].kind, depth == 0);
            depth = (depth + usize::from(kind.opens())).saturating_sub(kind.closes().into());
            outside
        })
    }

    /// What precedes the first outermost token of one of these kinds, and the rest.
    pub fn until(self, kinds: &[T]) -> (Self, Self) {
        let found = self.outermost().find(|&index| kinds.contains(&self.tokens[index].kind));
        self.split_at(found.unwrap_or(self.len()))
    }

    /// The parts between the outermost separators.
    pub fn split(mut self, separator: T) -> Vec<Self> {
        let mut parts = Vec::new();
        loop {
            let (part, rest) = self.until(&[separator]);
            parts.push(part);
            if rest.is_empty() {
                return parts;
            }
            self = rest.skip(1);
        }
    }

    /// Its first token, with all that this encloses if it is a bracket; and the rest.
    pub fn split_group(self) -> (Self, Self) {
        self.split_at(self.outermost().nth(1).unwrap_or(self.len()))
    }

    /// What is inside, if all of it is one pair of brackets that starts with `open`.
    pub fn inside(self, open: T) -> Option<Self> {
        let (inner, last) = self.skip(1).split_last()?;
        let is_pair = self.kind(0) == Some(open) && self.outermost().count() == 1;
        (is_pair && last.kind(0)?.closes()).then_some(inner)
    }
}
