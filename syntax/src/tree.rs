//! A parsed file: its text, cut into a flat list of items.

use std::ops::Range;
use std::sync::Arc;

use crate::ast::{Declaration, Name, Span};
use crate::interner::{Interner, Word};
use crate::parse::{self, Failure, Parsed, Placed};
use crate::token::{RawTokens, Token, TokenKind};
use crate::{Diagnostic, Fix, code, limits};

/// A text with its syntax. A clone is a snapshot: it costs nothing, and later edits leave it alone.
///
/// The head and the `}` of a process are items of their own, so that an edit inside a process is as
/// cheap as any other.
#[derive(Clone, Debug)]
pub struct Tree {
    text: Arc<String>,
    /// They cover the text, and the last is [`Declaration::EndOfFile`].
    items: Arc<Vec<Placed>>,
    pub(crate) words: Arc<Interner>,
    /// How many names all items hold.
    pub(crate) name_count: usize,
    /// Why the text was not parsed at all.
    pub(crate) refusal: Option<Arc<Diagnostic>>,
}

/// A declaration with the comments and white space before it.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub(crate) tree: &'a Tree,
    pub(crate) parsed: &'a Parsed,
    index: usize,
    start: usize,
}

/// Parses any text. [`Tree::errors`] tells what is wrong with it.
pub fn parse(text: impl Into<String>) -> Tree {
    let text = text.into();
    let mut words = Interner::default();
    let items = refusal(&text).map_or_else(|| all_items(&text, &mut words), Err);
    let (items, refusal) = match items {
        Ok(items) => (items, None),
        Err(error) => {
            (vec![(0, Arc::new(Parsed::end_of_file(Span::default())))], Some(error.into()))
        }
    };
    let name_count = name_count(&items);
    Tree {
        text: Arc::new(text),
        name_count,
        items: Arc::new(items),
        words: Arc::new(words),
        refusal,
    }
}

fn all_items(text: &str, words: &mut Interner) -> Result<Vec<Placed>, Box<Diagnostic>> {
    let mut count = 0;
    let items = parse::items(text, 0, words, |_| {
        count += 1;
        count > limits::DECLARATIONS
    });
    if count > limits::DECLARATIONS {
        return Err(limits::exceeded(0..0, "declarations", limits::DECLARATIONS).into());
    }
    Ok(items)
}

fn name_count(items: &[Placed]) -> usize {
    items.iter().map(|item| item.1.names.len()).sum()
}

fn refusal(text: &str) -> Option<Box<Diagnostic>> {
    if text.len() > limits::FILE_SIZE {
        return Some(limits::file_too_large().into());
    }
    let rest = text.trim_start_matches('\u{FEFF}').trim_start();
    let tag = ["<?xml", "<!DOCTYPE nta", "<nta"].into_iter().find(|tag| rest.starts_with(tag))?;
    let start = text.len() - rest.len();
    let message = match rest.contains("<nta") {
        true => "this is a UPPAAL model, not `.tpda` text",
        false => "this is an XML file, but no UPPAAL model",
    };
    let error = code::UNSUPPORTED_FORMAT.at(start..start + tag.len(), message);
    Some(error.with_help("`tpda check` reads `.tpda`, TChecker and UPPAAL files").into())
}

impl Tree {
    /// Replaces the bytes `span` with `text`, and parses only the items that this can change.
    /// Returns the bytes of the new text that were parsed.
    ///
    /// # Panics
    /// If `span` is not a range of whole characters of the text.
    pub fn edit(&mut self, span: Range<usize>, text: &str) -> Range<usize> {
        let old_length = self.text.len();
        match Arc::get_mut(&mut self.text) {
            Some(own) => own.replace_range(span.clone(), text),
            None => {
                self.text = [&self.text[..span.start], text, &self.text[span.end..]].concat().into()
            }
        }
        // Names that are no longer used pile up in the interner, until a full parse drops them.
        let is_stale = self.words.bytes() > 2 * old_length + 4096;
        if self.refusal.is_none() && refusal(&self.text).is_none() && !is_stale {
            let parsed = self.reparse(span, text.len());
            if self.items.len() <= limits::DECLARATIONS {
                return parsed;
            }
        }
        *self = parse(self.text.as_str());
        0..self.text.len()
    }

    fn reparse(&mut self, removed: Range<usize>, inserted: usize) -> Range<usize> {
        let old = &self.items;
        let holder = self.index_at(removed.start);
        let saw_edit =
            |&index: &usize| (old[index + 1].0 + old[index].1.lookahead) as usize > removed.start;
        let first = (holder.saturating_sub(parse::LOOKAHEAD_ITEMS)..holder)
            .find(saw_edit)
            .unwrap_or(holder);
        let start = old[first].0 as usize;

        // Parsing stops where an old item starts after the edit: from there on, all is as it was.
        let moved = |start: u32| start as usize - removed.len() + inserted;
        let mut kept = old.partition_point(|item| (item.0 as usize) < removed.end);
        let (mut rejoined, mut count) = (None, 0);
        let new = parse::items(&self.text, start, Arc::make_mut(&mut self.words), |end| {
            while old.get(kept).is_some_and(|item| moved(item.0) < end) {
                kept += 1;
            }
            rejoined = old.get(kept).map(|item| moved(item.0)).filter(|&start| start == end);
            count += 1;
            rejoined.is_some() || count > limits::DECLARATIONS
        });
        let kept = if rejoined.is_some() { kept } else { old.len() };

        self.name_count = self.name_count - name_count(&old[first..kept]) + name_count(&new);
        let items = Arc::make_mut(&mut self.items);
        items[kept..].iter_mut().for_each(|item| item.0 = moved(item.0) as u32);
        items.splice(first..kept, new);
        start..rejoined.unwrap_or(self.text.len())
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The items in source order. The last is [`Declaration::EndOfFile`].
    pub fn items(&self) -> impl DoubleEndedIterator<Item = Item<'_>> + ExactSizeIterator {
        (0..self.items.len()).map(|index| self.item(index))
    }

    /// The item with the given [`Item::index`].
    #[inline]
    pub fn item(&self, index: usize) -> Item<'_> {
        let (start, parsed) = &self.items[index];
        Item { tree: self, parsed, index, start: *start as usize }
    }

    /// The item whose [`Item::full_span`] holds the byte at `offset`, or else the last.
    pub fn item_at(&self, offset: usize) -> Item<'_> {
        self.item(self.index_at(offset))
    }

    fn index_at(&self, offset: usize) -> usize {
        self.items.partition_point(|item| item.0 as usize <= offset) - 1
    }

    /// The syntax errors in source order, cut off as [`limits::truncate`] does.
    pub fn errors(&self) -> Vec<Diagnostic> {
        let mut errors = self.first_errors();
        limits::truncate(&mut errors);
        errors
    }

    /// Enough of the syntax errors to pass the limit on diagnostics.
    pub(crate) fn first_errors(&self) -> Vec<Diagnostic> {
        let mut errors: Vec<_> = self.refusal.as_deref().into_iter().cloned().collect();
        let mut open: Option<Item> = None;
        for item in self.items() {
            if item.parsed.failure.is_some() || item.parsed.has_bad_comment {
                errors.extend(parse::explain(item));
            }
            match item.declaration() {
                Declaration::Process(_) | Declaration::EndOfFile => {
                    // A head with an error may well be no head at all.
                    let head = open.replace(item).filter(|head| !head.has_error());
                    errors.extend(head.map(|head| unclosed(head, item)));
                }
                Declaration::EndOfProcess if open.take().is_none() => {
                    let error = code::SYNTAX_ERROR.at(item.span(), "this `}` closes no process");
                    errors.push(error.with_fix(Fix::replace("Remove `}`", item.span(), "")));
                }
                _ => {}
            }
            if errors.len() > limits::DIAGNOSTICS {
                break;
            }
        }
        errors
    }

    /// The line end that the text uses near its start, or else LF.
    pub fn line_end(&self) -> &'static str {
        let first = self.text.bytes().take(1 << 16).position(|byte| matches!(byte, b'\r' | b'\n'));
        match first.map(|at| &self.text.as_bytes()[at..]) {
            Some([b'\r', b'\n', ..]) => "\r\n",
            Some([b'\r', ..]) => "\r",
            _ => "\n",
        }
    }
}

fn unclosed(head: Item, next: Item) -> Diagnostic {
    let body = || (head.index + 1..next.index).map(|index| head.tree.item(index));
    let is_inner =
        |it: &Item| matches!(it.declaration(), Declaration::States(_) | Declaration::Rule(_));
    let last = body().rfind(is_inner).or(body().next_back()).unwrap_or(head);
    let end = last.end_with_comments();
    let fix = Fix::replace("Add `}`", end..end, [head.tree.line_end(), "}"].concat());
    code::SYNTAX_ERROR.at(head.span(), "expected `}` at the end of this process").with_fix(fix)
}

/// Trees are equal if their text and syntax are, whatever edits led to them.
impl PartialEq for Tree {
    fn eq(&self, other: &Tree) -> bool {
        let same = |(a, b): (Item, Item)| {
            let names = |item: Item| {
                item.parsed.names.iter().map(|name| (name.span, name.role)).collect::<Vec<_>>()
            };
            (a.full_span(), a.span(), a.declaration(), &a.parsed.failure, a.parsed.has_bad_comment)
                == (
                    b.full_span(),
                    b.span(),
                    b.declaration(),
                    &b.parsed.failure,
                    b.parsed.has_bad_comment,
                )
                && names(a) == names(b)
                && a.names().all(|name| a.name(name) == b.name(name))
        };
        (&self.text, &self.refusal, self.items.len())
            == (&other.text, &other.refusal, other.items.len())
            && self.items().zip(other.items()).all(same)
    }
}

impl<'a> Item<'a> {
    /// Its position among the items.
    pub fn index(self) -> usize {
        self.index
    }

    /// What it says.
    pub fn declaration(self) -> &'a Declaration {
        &self.parsed.declaration
    }

    /// Its bytes in the file, from its first token to its last.
    pub fn span(self) -> Range<usize> {
        self.range(self.parsed.span)
    }

    /// Its bytes in the file, with the comments and white space before it.
    pub fn full_span(self) -> Range<usize> {
        self.start..self.start + self.parsed.span.end as usize
    }

    /// Whether it has a syntax error.
    pub fn has_error(self) -> bool {
        self.parsed.failure.is_some()
    }

    /// Whether a syntax error left parts of it out of [`Item::declaration`].
    pub fn is_partial(self) -> bool {
        !matches!(self.parsed.failure.as_deref(), None | Some(Failure::Unfinished(_)))
    }

    /// The bytes in the file of one of its spans.
    pub fn range(self, span: Span) -> Range<usize> {
        self.start + span.start as usize..self.start + span.end as usize
    }

    /// The text of one of its spans.
    pub fn text(self, span: Span) -> &'a str {
        &self.tree.text[self.range(span)]
    }

    /// All its names in source order, also those that a syntax error left out of the declaration.
    pub fn names(self) -> impl ExactSizeIterator<Item = Name> + use<> {
        (0..self.parsed.names.len() as u32).map(Name)
    }

    /// The text of one of its names, without backticks.
    pub fn name(self, name: Name) -> &'a str {
        self.tree.words.text(self.word(name))
    }

    /// The bytes in the file of one of its names, with any backticks.
    pub fn name_span(self, name: Name) -> Range<usize> {
        self.range(self.parsed.names[name.0 as usize].span)
    }

    pub(crate) fn word(self, name: Name) -> Word {
        self.parsed.names[name.0 as usize].word
    }

    /// The tokens that cover [`Item::full_span`]. They are not stored: each call lexes the item.
    pub fn tokens(self) -> Vec<Token> {
        let span = self.full_span();
        let mut tokens = Vec::with_capacity(span.len().min(128));
        tokens.extend(RawTokens::new(&self.tree.text[..span.end], span.start));
        if tokens.iter().any(|token| token.kind.may_be_name() && token.kind != TokenKind::Name) {
            let mut kinds: Vec<_> =
                tokens.iter().map(|t| t.kind).filter(|k| !k.is_trivia()).collect();
            parse::find_names(&mut kinds);
            let significant = tokens.iter_mut().filter(|token| !token.kind.is_trivia());
            significant.zip(kinds).for_each(|(token, kind)| token.kind = kind);
        }
        tokens
    }

    /// Those of its tokens that are no trivia.
    pub(crate) fn significant_tokens(self) -> Vec<Token> {
        let mut tokens = self.tokens();
        tokens.retain(|token| !token.kind.is_trivia());
        tokens
    }

    /// The `///` lines before it, without the slashes and the space after them.
    pub fn doc(self) -> Option<String> {
        let lines = self.doc_comments().into_iter().map(|span| {
            let line = &self.tree.text[span][3..];
            line.strip_prefix(' ').unwrap_or(line).trim_end()
        });
        Some(lines.collect::<Vec<_>>().join("\n")).filter(|doc| !doc.is_empty())
    }

    /// The spaces and tabs that start its line, if nothing else stands before it there.
    pub fn indent(self) -> &'a str {
        let before = &self.tree.text[..self.span().start];
        let rest = before.trim_end_matches([' ', '\t']);
        if rest.is_empty() || rest.ends_with(['\n', '\r']) { &before[rest.len()..] } else { "" }
    }

    pub(crate) fn doc_comments(self) -> Vec<Range<usize>> {
        RawTokens::new(&self.tree.text[..self.span().start], self.start)
            // A comment on the line of the item before speaks of that item.
            .skip_while(|token| self.index > 0 && token.kind != TokenKind::Newline)
            .filter(|token| token.kind == TokenKind::DocComment)
            .map(|token| token.span)
            .collect()
    }
}
