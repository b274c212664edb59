//! A position among tokens. The other files add the grammar to it.

use super::Parsed;
use super::ast::{Name, Span, Written};
use super::token::{Fragment, Kind, Token};
use crate::diagnostic::shown;
use crate::{Diagnostic, code, limits};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Present,
    /// That of UPPAAL 3.
    Old,
}

/// The words that are never names.
const RESERVED: [&str; 15] = [
    "and",
    "bool",
    "broadcast",
    "chan",
    "clock",
    "const",
    "false",
    "imply",
    "int",
    "not",
    "or",
    "system",
    "true",
    "urgent",
    "void",
];

/// Those that are names only in the old syntax.
const RESERVED_NOW: [&str; 9] =
    ["do", "else", "for", "if", "meta", "return", "struct", "typedef", "while"];

pub(super) struct Parser<'t> {
    pub dialect: Dialect,
    pub warnings: Vec<Diagnostic>,
    pub tokens: Vec<Token<'t>>,
    pub at: usize,
    /// The text that the tokens are from.
    pub source: &'t str,
    /// Where that ends in the file.
    end: usize,
    nesting: usize,
    /// The height of the tallest expression so far, by which one inside a type counts too.
    pub tallest: usize,
}

impl<'t> Parser<'t> {
    pub fn new(fragment: &'t Fragment, dialect: Dialect) -> Parsed<Parser<'t>> {
        let (source, tokens) = (fragment.text.as_str(), fragment.tokens()?);
        let end = tokens.last().map_or(fragment.origin(0), |last| last.span.end);
        Ok(Parser {
            dialect,
            warnings: Vec::new(),
            tokens,
            at: 0,
            source,
            end,
            nesting: 0,
            tallest: 0,
        })
    }

    pub fn is_old(&self) -> bool {
        self.dialect == Dialect::Old
    }

    /// The text of the next token; empty at the end.
    pub fn peek(&self) -> &'t str {
        self.ahead(0)
    }

    pub fn ahead(&self, count: usize) -> &'t str {
        self.tokens.get(self.at + count).map_or("", |token| token.text)
    }

    pub fn is_name(&self, count: usize) -> bool {
        let token = self.tokens.get(self.at + count);
        let is_reserved =
            |word| RESERVED.contains(word) || (!self.is_old() && RESERVED_NOW.contains(word));
        token.is_some_and(|token| token.kind == Kind::Name && !is_reserved(&token.text))
    }

    pub fn is_done(&self) -> bool {
        self.at >= self.tokens.len()
    }

    /// The place of the next token.
    pub fn here(&self) -> Span {
        self.tokens.get(self.at).map_or(self.end..self.end, |token| token.span.clone())
    }

    /// The place of the tokens from the one at `first` to the last that was taken.
    pub fn since(&self, first: usize) -> Span {
        match &self.tokens[first..self.at] {
            [] => self.here(),
            taken => taken[0].span.start..taken[taken.len() - 1].span.end,
        }
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.peek() == text;
        self.at += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { self.expected(&format!("`{text}`")) }
    }

    pub fn expected<T>(&self, what: &str) -> Parsed<T> {
        let found = if self.is_done() { "the end".into() } else { shown(self.peek()) };
        Err(code::SYNTAX_ERROR.at(self.here(), format!("expected {what}, found {found}")).into())
    }

    /// Refuses the construct that starts here. `what` is in the plural.
    pub fn unsupported<T>(&self, what: &str) -> Parsed<T> {
        Err(code::UNSUPPORTED.at(self.here(), format!("{what} are not supported")).into())
    }

    pub fn finish(&self) -> Parsed<()> {
        if self.is_done() { Ok(()) } else { self.expected("nothing more") }
    }

    pub fn name(&mut self) -> Parsed<Name> {
        if !self.is_name(0) {
            return self.expected("a name");
        }
        let name = Name { text: self.peek().into(), span: self.here() };
        self.at += 1;
        Ok(name)
    }

    /// One or more items with `separator` between them.
    pub fn separated<T>(
        &mut self,
        separator: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn between<T>(
        &mut self,
        [open, close]: [&str; 2],
        inner: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        self.expect(open)?;
        let value = inner(self)?;
        self.expect(close).map(|()| value)
    }

    /// Every recursion of the grammar passes through this.
    pub fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting >= limits::NESTING {
            return Err(limits::exceeded(self.here(), "nesting", limits::NESTING).into());
        }
        self.nesting += 1;
        let value = inner(self);
        self.nesting -= 1;
        value
    }

    pub fn written<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<Written<T>> {
        let first = self.at;
        let value = inner(self)?;
        Ok(Written { value, text: self.text_since(first), span: self.since(first) })
    }

    pub fn text_since(&self, first: usize) -> String {
        let (mut text, mut end) = (String::new(), usize::MAX);
        for token in &self.tokens[first..self.at] {
            text += if token.span.start > end { " " } else { "" };
            text += token.text;
            end = token.span.end;
        }
        text
    }

    /// Passes a block in braces, whatever is in it.
    pub fn skip_block(&mut self) -> Parsed<()> {
        self.expect("{")?;
        let mut open = 1;
        while open > 0 {
            match self.peek() {
                "" => return self.expected("`}`"),
                "{" => open += 1,
                "}" => open -= 1,
                _ => {}
            }
            self.at += 1;
        }
        Ok(())
    }
}
