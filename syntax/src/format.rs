//! Lays a file out in the standard way. Only white space changes.
//!
//! Each declaration starts a line. The author's other line breaks stay, and so do blank lines,
//! though several in a row become one.

use crate::ast::{Declaration, Span};
use crate::token::{Token, TokenKind as T};
use crate::{Diagnostic, Item, Tree, parse};

const INDENT: &str = "  ";

/// The text in the standard layout, or its syntax errors.
pub fn format(text: &str) -> Result<String, Vec<Diagnostic>> {
    parse(text).format()
}

impl Tree {
    /// The text in the standard layout, or its syntax errors.
    pub fn format(&self) -> Result<String, Vec<Diagnostic>> {
        let errors = self.errors();
        if !errors.is_empty() {
            return Err(errors);
        }
        let mut writer = Writer {
            text: self.text(),
            out: String::with_capacity(self.text().len()),
            line_end: self.line_end(),
            line_ends: Vec::new(),
            in_process: false,
            after_opening: false,
        };
        self.items().for_each(|item| writer.item(item));
        if self.text().starts_with('\u{FEFF}') {
            writer.out.insert(0, '\u{FEFF}');
        }
        Ok(writer.out)
    }
}

impl Item<'_> {
    /// The text of each span on one line: evenly spaced, without comments, its signs in ASCII.
    pub fn one_line<const N: usize>(self, spans: [Option<Span>; N]) -> [String; N] {
        if self.parsed.is_tidy {
            return spans.map(|span| span.map_or("", |span| self.text(span)).to_owned());
        }
        let tokens = if spans.iter().any(Option::is_some) { self.tokens() } else { Vec::new() };
        spans.map(|span| {
            let Some(range) = span.map(|span| self.range(span)) else { return String::new() };
            let mut line = String::with_capacity(range.len());
            let mut spacing = Spacing::default();
            for token in
                tokens.iter().filter(|t| !t.kind.is_trivia() && range.contains(&t.span.start))
            {
                if spacing.next(token.kind) {
                    line.push(' ');
                }
                line +=
                    token.kind.spelling().unwrap_or_else(|| &self.tree.text()[token.span.clone()]);
            }
            line
        })
    }
}

/// Whether the tokens of an item stand in `text` just as [`Item::one_line`] would write them.
pub(crate) fn is_tidy(text: &str, kinds: &[T], spans: &[Span]) -> bool {
    let Some(first) = spans.first() else { return true };
    let (mut spacing, mut end) = (Spacing::default(), first.start);
    let is_spaced_evenly = kinds.iter().zip(spans).all(|(&kind, span)| {
        let gap =
            &text.as_bytes()[std::mem::replace(&mut end, span.end) as usize..span.start as usize];
        if spacing.next(kind) { matches!(gap, b" ") } else { gap.is_empty() }
    });
    is_spaced_evenly && text[first.start as usize..].is_ascii()
}

struct Writer<'a> {
    text: &'a str,
    out: String,
    /// For the lines that formatting adds.
    line_end: &'static str,
    /// The first two line ends since the last token written.
    line_ends: Vec<&'a str>,
    in_process: bool,
    /// The last token written is the `{` of a process.
    after_opening: bool,
}

impl<'a> Writer<'a> {
    fn item(&mut self, item: Item) {
        let closes = *item.declaration() == Declaration::EndOfProcess;
        let mut spacing = Spacing::default();
        let mut after_comment = false;
        // A block of actions is indented from the line on which it opens.
        let mut blocks: Vec<usize> = Vec::new();
        let mut line_depth = usize::from(self.in_process);
        // The tokens of the attribute and the one after it all start the declaration.
        let has_allow = match item.declaration() {
            Declaration::Rule(rule) => rule.allow.is_some(),
            Declaration::Process(process) => process.allow.is_some(),
            _ => false,
        };
        let mut head = if has_allow { 6 } else { 1 };
        for Token { kind, span } in item.tokens() {
            let text = &self.text[span];
            match kind {
                T::Space => continue,
                T::Newline if self.line_ends.len() < 2 => self.line_ends.push(text),
                _ => {}
            }
            if kind == T::Newline {
                continue;
            }
            let starts = !kind.is_comment() && spacing.previous.is_none();
            if starts && closes {
                self.in_process = false;
            }
            let base = usize::from(self.in_process);
            let depth = match (kind, blocks.last()) {
                _ if head > 0 => base,
                (T::CloseBrace, Some(&opened)) => opened,
                (_, Some(&opened)) => opened + 1,
                (T::OpenBrace, None)
                    if !self.in_process
                        && matches!(item.declaration(), Declaration::Process(_)) =>
                {
                    0
                }
                (_, None) => base + 1,
            };
            // A declaration may share its line only with a comment that starts that line.
            let breaks = starts && (!after_comment || closes);
            let spaced = kind.is_comment() || spacing.next(kind) || after_comment;
            let starts_line = self.separate(breaks, starts && closes, spaced, depth);
            if starts_line {
                line_depth = depth;
            }
            after_comment =
                kind.is_comment() && (starts_line || after_comment || spacing.previous.is_some());
            self.out += if kind.is_comment() { text.trim_end_matches([' ', '\t']) } else { text };
            match kind {
                T::OpenBrace => blocks.push(line_depth),
                T::CloseBrace => drop(blocks.pop()),
                _ => {}
            }
            head -= usize::from(head > 0 && !kind.is_comment());
        }
        match item.declaration() {
            Declaration::Process(_) => (self.in_process, self.after_opening) = (true, true),
            Declaration::EndOfFile if !self.out.is_empty() => {
                self.out += self.line_ends.first().unwrap_or(&self.line_end);
            }
            _ => {}
        }
    }

    /// Writes the white space before a token, and tells whether the token starts a line.
    fn separate(&mut self, breaks: bool, closes: bool, spaced: bool, depth: usize) -> bool {
        if breaks && self.line_ends.is_empty() {
            self.line_ends.push(self.line_end);
        }
        if std::mem::take(&mut self.after_opening) || closes {
            self.line_ends.truncate(1);
        }
        let starts_line = self.out.is_empty() || !self.line_ends.is_empty();
        if self.out.is_empty() {
            self.line_ends.clear();
        }
        if starts_line {
            self.out.extend(self.line_ends.drain(..));
            self.out.extend(std::iter::repeat_n(INDENT, depth));
        } else if spaced {
            self.out.push(' ');
        }
        starts_line
    }
}

/// Decides where spaces go between the tokens of a declaration.
#[derive(Default)]
struct Spacing {
    previous: Option<T>,
    /// The next token follows without a space.
    binds: bool,
    brackets: usize,
    /// For each quantifier that still lacks its `:`, the brackets around it.
    quantifiers: Vec<usize>,
}

impl Spacing {
    /// Takes the next token, and tells whether a space goes before it.
    fn next(&mut self, kind: T) -> bool {
        let previous = self.previous.replace(kind);
        let attaches = match kind {
            T::OpenBracket => previous == Some(T::Name),
            T::OpenParen => previous == Some(T::Allow),
            T::CloseBrace => previous == Some(T::OpenBrace),
            T::Semicolon | T::Comma | T::Colon | T::Question | T::Dot | T::DotDot => true,
            _ => kind.closes(),
        };
        let spaced = previous.is_some() && !self.binds && !attaches;
        self.binds = match kind {
            T::Minus => !previous.is_some_and(T::ends_phrase),
            T::Colon => {
                self.quantifiers.pop_if(|around| *around == self.brackets).is_none()
                    && self.brackets > 0
            }
            _ => {
                matches!(kind, T::OpenParen | T::OpenBracket | T::Dot | T::DotDot | T::At | T::Not)
            }
        };
        if kind.is_quantifier() {
            self.quantifiers.push(self.brackets);
        }
        self.brackets =
            (self.brackets + usize::from(kind.opens())).saturating_sub(kind.closes().into());
        spaced
    }
}
