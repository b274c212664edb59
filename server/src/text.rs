//! A document's text, and the only place that converts between bytes and protocol positions.

use ropey::{Rope, RopeSlice};
use tower_lsp::lsp_types::{Position, Range};

/// A range of bytes.
pub type Span = std::ops::Range<usize>;

/// What the `character` of a position counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
}

/// Cheap to clone.
#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    rope: Rope,
    encoding: Encoding,
}

/// The bytes `old` gave way to `new_len` others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub old: Span,
    pub new_len: usize,
}

impl Text {
    pub fn new(text: &str, encoding: Encoding) -> Text {
        Text { rope: Rope::from_str(text), encoding }
    }

    pub fn len(&self) -> usize {
        self.rope.len_bytes()
    }

    pub fn slice(&self, span: Span) -> String {
        self.rope.byte_slice(span).into()
    }

    /// Replaces `range`, or else everything. The change leaves out what stayed the same at both
    /// ends, since clients often send a whole line or file for one keystroke.
    pub fn edit(&mut self, range: Option<Range>, new: &str) -> Change {
        let span = range.map_or(0..self.len(), |range| self.span(range));
        let (old, new) = difference(&self.slice(span.clone()), new);
        let old = span.start + old.start..span.start + old.end;
        let start = self.rope.byte_to_char(old.start);
        self.rope.remove(start..self.rope.byte_to_char(old.end));
        self.rope.insert(start, new);
        Change { old, new_len: new.len() }
    }

    /// A position past the end of its line or of the text means that end, and one inside a
    /// character means its start.
    pub fn offset(&self, position: Position) -> usize {
        let (number, column) = (position.line as usize, position.character as usize);
        if number >= self.rope.len_lines() {
            return self.len();
        }
        let line = self.line(number);
        let chars = match self.encoding {
            Encoding::Utf8 => line.byte_to_char(column.min(line.len_bytes())),
            Encoding::Utf16 => line.utf16_cu_to_char(column.min(line.len_utf16_cu())),
        };
        self.rope.line_to_byte(number) + line.char_to_byte(chars)
    }

    pub fn span(&self, range: Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = offset.min(self.len());
        let number = self.line_of(offset);
        let line = self.line(number);
        let bytes = (offset - self.rope.line_to_byte(number)).min(line.len_bytes());
        let column = match self.encoding {
            Encoding::Utf8 => bytes,
            Encoding::Utf16 => line.char_to_utf16_cu(line.byte_to_char(bytes)),
        };
        Position::new(number as u32, column as u32)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// The length of a piece of one line, in the units of a position.
    pub fn width(&self, piece: &str) -> u32 {
        match self.encoding {
            Encoding::Utf8 => piece.len() as u32,
            Encoding::Utf16 => piece.encode_utf16().count() as u32,
        }
    }

    /// The line that holds `offset`, counted from 0.
    pub fn line_of(&self, offset: usize) -> usize {
        self.rope.byte_to_line(offset.min(self.len()))
    }

    fn line(&self, number: usize) -> RopeSlice<'_> {
        let line = self.rope.line(number);
        let mut end = line.len_bytes();
        while end > 0 && matches!(line.byte(end - 1), b'\n' | b'\r') {
            end -= 1;
        }
        line.byte_slice(..end)
    }
}

impl Change {
    /// The one change that covers this one and the `next`.
    pub fn then(&self, next: &Change) -> Change {
        let new_end = self.old.start + self.new_len;
        let (start, end) = (self.old.start.min(next.old.start), new_end.max(next.old.end));
        Change {
            old: start..self.old.end + (end - new_end),
            new_len: end - start - next.old.len() + next.new_len,
        }
    }

    /// Whether the `next` change is in or beside what this one wrote.
    pub fn touches(&self, next: &Change) -> bool {
        next.old.start <= self.old.start + self.new_len && self.old.start <= next.old.end
    }

    /// Where `span` is after the change, unless all of it was removed.
    pub fn moved(&self, span: &Span) -> Option<Span> {
        let new_end = self.old.start + self.new_len;
        let shift = |offset: usize| offset - self.old.end + new_end;
        if span.end <= self.old.start {
            Some(span.clone())
        } else if span.start >= self.old.end {
            Some(shift(span.start)..shift(span.end))
        } else {
            let start = if span.start < self.old.start { span.start } else { new_end };
            let end = if span.end > self.old.end { shift(span.end) } else { self.old.start };
            (start < end).then_some(start..end)
        }
    }
}

/// The smallest part of `old` to replace, and what with, to get `new`.
fn difference<'a>(old: &str, new: &'a str) -> (Span, &'a str) {
    let same = |(a, b): &(u8, u8)| a == b;
    let start = old.floor_char_boundary(old.bytes().zip(new.bytes()).take_while(same).count());
    let (old_rest, new_rest) = (&old.as_bytes()[start..], &new.as_bytes()[start..]);
    let backwards = old_rest.iter().copied().rev().zip(new_rest.iter().copied().rev());
    let end = old.ceil_char_boundary(old.len() - backwards.take_while(same).count());
    (start..end, &new[start..new.len() - (old.len() - end)])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Fails if some dependency turns ropey's `unicode_lines` back on.
    #[test]
    fn lines_break_only_where_the_protocol_says() {
        let text = Text::new("a\x0b\x0c\u{85}\u{2028}\u{2029}b\nc\r\nd\re", Encoding::Utf16);
        assert_eq!(text.position(text.len()), Position::new(3, 1));
    }

    #[test]
    fn positions_are_clamped() {
        for (encoding, after_emoji) in [(Encoding::Utf16, 3), (Encoding::Utf8, 5)] {
            let text = Text::new("a😀b\r\nc", encoding);
            assert_eq!(text.offset(Position::new(0, after_emoji)), 5);
            assert_eq!(text.position(5), Position::new(0, after_emoji));
            assert_eq!(text.offset(Position::new(0, 2)), 1);
            assert_eq!(text.offset(Position::new(0, 99)), 6);
            assert_eq!(text.position(7), text.position(6));
            assert_eq!(text.offset(Position::new(9, 0)), 9);
        }
    }

    #[test]
    fn a_difference_keeps_characters_whole() {
        assert_eq!(difference("aéb", "aèb"), (1..3, "è"));
        assert_eq!(difference("é", "ũ"), (0..2, "ũ"));
        assert_eq!(difference("aa", "aaa"), (2..2, "a"));
    }

    #[test]
    fn spans_move_with_their_text() {
        let moved = |old, new_len| Change { old, new_len }.moved(&(10..20));
        assert_eq!(moved(10..10, 2), Some(12..22));
        assert_eq!(moved(20..20, 2), Some(10..20));
        assert_eq!(moved(12..15, 1), Some(10..18));
        assert_eq!(moved(5..15, 1), Some(6..11));
        assert_eq!(moved(15..25, 1), Some(10..15));
        assert_eq!(moved(10..20, 7), None);
    }
}
