//! Words, numbers and signs of a TChecker file.

use std::ops::Range;

use super::{Parsed, fail};
use crate::code;

/// A word and its place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    pub start: usize,
}

impl Word<'_> {
    pub fn span(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

/// A position in a part of the file. Every reader first skips blanks.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    /// The file, up to the end of the part.
    text: &'a str,
    pub at: usize,
    /// Line breaks count as blanks, as they do between braces.
    multiline: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, part: Range<usize>) -> Cursor<'a> {
        Cursor { text: &text[..part.end], at: part.start, multiline: false }
    }

    /// The same position, with line breaks as blanks.
    pub fn lines(self) -> Cursor<'a> {
        Cursor { multiline: true, ..self }
    }

    /// Moves over the characters that are `wanted`, without first skipping blanks.
    #[inline]
    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let (start, bytes) = (self.at, self.text.as_bytes());
        // Nearly all text is ASCII, which needs no decoding.
        let ascii = bytes[start..].iter().take_while(|&&b| b.is_ascii() && wanted(b.into()));
        self.at += ascii.count();
        if bytes.get(self.at).is_some_and(|byte| !byte.is_ascii()) {
            let rest = &self.text[self.at..];
            self.at += rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        }
        &self.text[start..self.at]
    }

    #[inline]
    pub fn peek(&mut self) -> Option<char> {
        match self.text.as_bytes().get(self.at) {
            Some(&byte) if byte.is_ascii_graphic() => Some(byte.into()),
            Some(_) => self.peek_past_blanks(),
            None => None,
        }
    }

    fn peek_past_blanks(&mut self) -> Option<char> {
        let multiline = self.multiline;
        self.take_while(|c| (c.is_whitespace() || c == '\u{feff}') && (multiline || !is_break(c)));
        self.text[self.at..].chars().next()
    }

    /// Where the next token starts.
    pub fn start(&mut self) -> usize {
        self.peek();
        self.at
    }

    /// What has been read from `start` on, without the blanks after it.
    pub fn since(&self, start: usize) -> Range<usize> {
        start..start + self.text[start..self.at].trim_end().len()
    }

    /// Moves to the next declaration, and collects the comments on the way.
    pub fn skip_comments(&mut self, comments: &mut Vec<&'a str>) {
        let mut cursor = self.lines();
        while cursor.eat("#") {
            comments.push(cursor.rest_of_line());
        }
        self.at = cursor.at;
    }

    pub fn rest_of_line(&mut self) -> &'a str {
        self.take_while(|c| !is_break(c))
    }

    pub fn at_line_end(&mut self) -> bool {
        self.peek().is_none_or(|c| is_break(c) || c == '#')
    }

    #[inline]
    pub fn eat(&mut self, sign: &str) -> bool {
        let start = self.start();
        let found = self.text.as_bytes()[start..].starts_with(sign.as_bytes());
        self.at += if found { sign.len() } else { 0 };
        found
    }

    pub fn expect(&mut self, sign: &str) -> Parsed<()> {
        if self.eat(sign) { Ok(()) } else { self.expected(&format!("`{sign}`")) }
    }

    pub fn word(&mut self) -> Option<Word<'a>> {
        self.peek().filter(|&c| c.is_alphabetic() || matches!(c, '_' | '$'))?;
        let start = self.at;
        let text = self.take_while(|c| c.is_alphanumeric() || matches!(c, '_' | '.' | '$'));
        Some(Word { text, start })
    }

    pub fn name(&mut self) -> Parsed<Word<'a>> {
        self.word().map_or_else(|| self.expected("a name"), Ok)
    }

    pub fn eat_word(&mut self, wanted: &str) -> bool {
        let mut ahead = *self;
        let found = ahead.word().is_some_and(|word| word.text == wanted);
        if found {
            *self = ahead;
        }
        found
    }

    pub fn expect_word(&mut self, word: &str) -> Parsed<()> {
        if self.eat_word(word) { Ok(()) } else { self.expected(&format!("`{word}`")) }
    }

    /// A number with an optional sign.
    pub fn integer(&mut self) -> Parsed<i64> {
        let start = self.start();
        let _ = self.eat("-") || self.eat("+");
        if self.take_while(|c| c.is_ascii_digit()).is_empty() {
            self.at = start;
            return self.expected("an integer");
        }
        (self.text[start..self.at].parse()).or_else(|_| {
            fail(code::LIMIT_EXCEEDED, start..self.at, "this number needs over 64 bits")
        })
    }

    pub fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        let (start, mut ahead) = (self.start(), *self);
        let (found, length) = match (ahead.word(), self.peek()) {
            (Some(word), _) => (format!("`{}`", word.text), word.text.len()),
            (None, None) => ("nothing more".into(), 0),
            (None, Some(c)) if is_break(c) => ("the end of the line".into(), 0),
            (None, Some(c)) => (format!("`{}`", c.escape_debug()), c.len_utf8()),
        };
        fail(code::SYNTAX_ERROR, start..start + length, format!("expected {what}, found {found}"))
    }
}

fn is_break(c: char) -> bool {
    matches!(c, '\n' | '\r')
}
