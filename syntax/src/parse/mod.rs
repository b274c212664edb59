//! From text to items: cut the text, then run the grammar on each piece.

mod advice;
mod explain;
mod foreign;
mod grammar;
mod habits;
mod keywords;
mod parsed;
mod prepare;
mod roles;
mod salvage;
mod split;
mod stop;

use std::sync::Arc;

use chumsky::Parser;
use chumsky::inspector::SimpleState;

use crate::ast::{Declaration, Span};
use crate::interner::Interner;
use crate::token::{TokenKind, unquote};
use crate::{format, limits};
use grammar::{Grammar, Lexemes, Mismatch};
use split::{Cut, Splitter, Tokens};

pub(crate) use explain::explain;
pub(crate) use parsed::{Failure, Occurrence, Parsed, Placed};
pub(crate) use prepare::find_names;
pub use roles::Role;
pub(crate) use split::LOOKAHEAD_ITEMS;

/// The grammar borrows its input, so it is built once for this many tokens. They stay in the cache.
const BATCH: usize = 8192;

/// Parses items from `start`, until the text ends or `stop` accepts the end of one.
pub(crate) fn items(
    text: &str,
    start: usize,
    words: &mut Interner,
    mut stop: impl FnMut(usize) -> bool,
) -> Vec<Placed> {
    let mut splitter = Splitter::new(text, start);
    let (mut tokens, mut cuts, mut names) = (Tokens::default(), Vec::new(), Vec::new());
    let mut items = Vec::new();
    let mut done = false;
    while !done {
        tokens.kinds.clear();
        tokens.spans.clear();
        names.clear();
        while !done && tokens.kinds.len() < BATCH {
            let cut = splitter.cut(&mut tokens);
            let kinds = &mut tokens.kinds[cut.tokens.clone()];
            find_names(kinds);
            let mut count = 0;
            names.extend(kinds.iter().map(|&kind| {
                let before = count;
                count += u32::from(kind == TokenKind::Name);
                before
            }));
            done = cut.tokens.is_empty() || stop(cut.bytes.end);
            cuts.push((cut, count));
        }
        let grammar = grammar::declaration();
        for (cut, count) in cuts.drain(..) {
            let source = Lexemes {
                text: &text[cut.bytes.clone()],
                spans: &tokens.spans[cut.tokens.clone()],
                names: &names[cut.tokens.clone()],
                terms: Vec::new(),
            };
            let kinds = &tokens.kinds[cut.tokens.clone()];
            let names = intern(kinds, &source, count as usize, words);
            items.push((
                cut.bytes.start as u32,
                Arc::new(item(&grammar, &cut, kinds, source, names)),
            ));
        }
    }
    items
}

fn intern(
    kinds: &[TokenKind],
    source: &Lexemes,
    count: usize,
    words: &mut Interner,
) -> Box<[Occurrence]> {
    let mut names = Vec::with_capacity(count);
    roles::each_name(kinds, |token, role| {
        let span = source.spans[token];
        let word = words.intern(unquote(&source.text[span.start as usize..span.end as usize]));
        names.push(Occurrence { span, word, role });
    });
    names.into()
}

fn item<'a>(
    grammar: &Grammar<'a, Declaration>,
    cut: &Cut,
    kinds: &'a [TokenKind],
    source: Lexemes<'a>,
    names: Box<[Occurrence]>,
) -> Parsed {
    let end = cut.bytes.len() as u32;
    let span = Span { start: source.spans.first().map_or(end, |first| first.start), end };
    let mut source = SimpleState(source);
    let (declaration, failure) = match declaration(grammar, kinds, &mut source) {
        Ok(declaration) => {
            let last = match declaration {
                Declaration::Process(_) => Some(TokenKind::OpenBrace),
                Declaration::EndOfProcess | Declaration::EndOfFile => None,
                _ => Some(TokenKind::Semicolon),
            };
            let missing = last.filter(|last| kinds.last() != Some(last));
            (declaration, missing.map(|last| Failure::Unfinished(Mismatch::new(kinds.len(), last))))
        }
        Err(failure) => (salvage::declaration(kinds, &source), Some(failure)),
    };
    Parsed {
        declaration,
        names,
        span,
        lookahead: cut.lookahead as u32,
        has_bad_comment: cut.has_bad_comment,
        is_tidy: format::is_tidy(source.text, kinds, source.spans),
        failure: failure.map(Box::new),
    }
}

fn declaration<'a>(
    grammar: &Grammar<'a, Declaration>,
    kinds: &'a [TokenKind],
    source: &mut SimpleState<Lexemes<'a>>,
) -> Result<Declaration, Failure> {
    if kinds.is_empty() {
        return Ok(Declaration::EndOfFile);
    }
    if let Some(token) = prepare::too_deep(kinds) {
        return Err(Failure::TooDeep(source.spans[token]));
    }
    if kinds.len() > limits::DECLARATION_TOKENS {
        return Err(Failure::TooLong(source.spans[0]));
    }
    let result = grammar.parse_with_state(kinds, source).into_result();
    result.map_err(|errors| Failure::Mismatch(errors[0]))
}
