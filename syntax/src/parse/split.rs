//! Cuts the text into items, before the grammar sees it.
//!
//! An item ends after its `;`, after the `{` or `}` of a process, or before something that can only
//! start a declaration. So an error stays within its declaration. No state passes from one item to
//! the next, so cutting may resume at the start of any item.

use std::collections::VecDeque;
use std::ops::Range;

use crate::ast::Span;
use crate::limits;
use crate::token::RawTokens;
use crate::token::TokenKind::{self, *};

/// No item's `lookahead` reaches past this many of the items that follow it.
pub(crate) const LOOKAHEAD_ITEMS: usize = 16;

/// The most bytes after a token that the lexer reads to find its end.
const LEXER_LOOKAHEAD: usize = 8;

/// The tokens of some items, without trivia.
#[derive(Default)]
pub(super) struct Tokens {
    pub kinds: Vec<TokenKind>,
    pub spans: Vec<Span>,
}

/// Where an item lies.
pub(super) struct Cut {
    /// With the trivia before it.
    pub bytes: Range<usize>,
    /// Its place in [`Tokens`]; empty for the last item.
    pub tokens: Range<usize>,
    /// How many bytes after its end had a say in it.
    pub lookahead: usize,
    pub has_bad_comment: bool,
}

pub(super) struct Splitter<'a> {
    raw: RawTokens<'a>,
    ahead: VecDeque<Lexeme>,
    position: usize,
    length: usize,
}

/// A token, or the end of the text, with what matters of the trivia before it.
#[derive(Clone, Copy)]
struct Lexeme {
    kind: Option<TokenKind>,
    starts_line: bool,
    after_bad_comment: bool,
    start: u32,
    end: u32,
}

impl<'a> Splitter<'a> {
    pub fn new(text: &'a str, position: usize) -> Self {
        let raw = RawTokens::new(text, position);
        Splitter { raw, ahead: VecDeque::new(), position, length: text.len() }
    }

    /// Cuts off the next item, and appends its tokens.
    pub fn cut(&mut self, tokens: &mut Tokens) -> Cut {
        let (start, first) = (self.position, tokens.kinds.len());
        let (mut has_bad_comment, mut in_actions, mut braces) = (false, false, 0usize);
        // Braces as UPPAAL has them, after a rule, a state or a `=`, keep their error to one item.
        let (mut may_open, mut in_foreign_block) = (false, false);
        loop {
            let next = self.peek(0);
            let so_far = &tokens.kinds[first..];
            let ends_before = match next.kind {
                _ if so_far.is_empty() => false,
                None => true,
                Some(CloseBrace) => braces == 0,
                Some(Sync) if in_foreign_block && braces > 0 => false,
                Some(kind) => self.starts_declaration(kind, next.starts_line, so_far),
            };
            if ends_before {
                break;
            }
            has_bad_comment |= next.after_bad_comment;
            self.position = next.end as usize;
            let Some(kind) = next.kind else { break };
            self.ahead.pop_front();
            if so_far.len() <= limits::DECLARATION_TOKENS {
                let offset = start as u32;
                tokens.kinds.push(kind);
                tokens.spans.push(Span { start: next.start - offset, end: next.end - offset });
            }
            match kind {
                Do => in_actions = true,
                Arrow | State => may_open = true,
                OpenBrace if in_actions => braces += 1,
                OpenBrace
                    if may_open
                        || braces > 0
                        || tokens.kinds[first..].ends_with(&[Is, OpenBrace]) =>
                {
                    (in_foreign_block, braces) = (true, braces + 1);
                }
                Semicolon if in_foreign_block && braces > 0 => {}
                CloseBrace if braces > 0 => braces -= 1,
                Semicolon if braces > 0 && self.block_goes_on() => {}
                Semicolon | OpenBrace | CloseBrace => break,
                _ => {}
            }
        }
        let seen = self.ahead.back().map(|last| last.end as usize + LEXER_LOOKAHEAD);
        Cut {
            bytes: start..self.position,
            tokens: first..tokens.kinds.len(),
            lookahead: seen.map_or(0, |seen| seen - self.position),
            has_bad_comment,
        }
    }

    /// Whether the next token, which is `kind`, cannot go on with the declaration `so_far`.
    /// Never true within a correct declaration.
    fn starts_declaration(
        &mut self,
        kind: TokenKind,
        new_line: bool,
        so_far: &[TokenKind],
    ) -> bool {
        let last = so_far[so_far.len() - 1];
        if !new_line && (so_far.len() < 2 || !(last.ends_phrase() || last.may_be_name())) {
            return false;
        }
        if !(kind.is_keyword() || matches!(kind, Name | At)) {
            return false;
        }
        let next = self.peek(1).kind;
        let before_name = next.is_some_and(TokenKind::may_be_name);
        let after_modifiers = || so_far.iter().take(4).all(|kind| kind.is_state_modifier());
        // What is left of the declaration after its `@allow(zeno)`.
        let rule = if so_far[0] == At { so_far.get(5..).unwrap_or_default() } else { so_far };
        let in_query = so_far[0].starts_query() && !matches!(so_far.get(1), Some(Arrow | Colon));
        match (kind, next) {
            (At, _) => true,
            // UPPAAL's queries end with their line.
            _ if new_line
                && last.ends_phrase()
                && matches!(
                    so_far,
                    [Name, OpenBracket, CloseBracket, ..] | [Name, Less, Greater, ..]
                ) =>
            {
                true
            }
            (Name, Some(OpenBracket | Less)) if new_line && last != Comma => {
                matches!(
                    (next, self.peek(2).kind),
                    (Some(OpenBracket), Some(CloseBracket)) | (Some(Less), Some(Greater))
                ) && so_far != [Assert]
            }
            // An arrow on the line of a query was meant as an implication.
            (_, Some(Arrow | Colon)) if in_query && !new_line => false,
            (_, Some(Arrow)) if kind.may_be_name() => {
                !matches!(rule, [] | [_, Colon] | [_, Not | Question])
            }
            (_, Some(Colon)) if kind.may_be_name() => {
                !rule.is_empty()
                    && self.peek(2).kind.is_some_and(TokenKind::may_be_name)
                    && self.peek(3).kind == Some(Arrow)
            }
            (Const | Clock | Symbol, _) => before_name,
            (State, _) => before_name && !after_modifiers(),
            (Initial | Urgent | Committed, Some(State | Initial | Urgent | Committed)) => {
                !after_modifiers()
            }
            (Urgent, Some(Sync)) | (Assert, Some(Not | OpenParen)) => true,
            (Sync, _) if so_far == [Urgent] => false,
            // `sync go!` in a rule.
            (Sync, Some(Name)) if matches!(self.peek(2).kind, Some(Not | Question)) => false,
            (Sync, Some(Name))
                if self.peek(2).kind == Some(OpenBracket)
                    && matches!(self.peek(5).kind, Some(Not | Question)) =>
            {
                false
            }
            // The type of a constant.
            (Int | Bool, _) if last == Const => false,
            (Process, _) if rule.is_empty() => false,
            (Int | Bool | Process | Sync | Assert | Measure, _) => {
                before_name && !next.is_some_and(TokenKind::follows_phrase)
            }
            _ => false,
        }
    }

    /// Whether the `;` just taken was written for a `,` in a block of actions.
    fn block_goes_on(&mut self) -> bool {
        let (next, second) = (self.peek(0), self.peek(1).kind);
        match next.kind {
            Some(CloseBrace) => {
                !next.starts_line || matches!(second, Some(Semicolon | Comma | Else))
            }
            Some(Push | Pop | If | While) => true,
            Some(kind) if kind.may_be_name() => matches!(second, Some(Assign | Is | OpenBracket)),
            _ => false,
        }
    }

    #[inline]
    fn peek(&mut self, distance: usize) -> Lexeme {
        while self.ahead.len() <= distance {
            let lexeme = self.lex();
            self.ahead.push_back(lexeme);
        }
        self.ahead[distance]
    }

    fn lex(&mut self) -> Lexeme {
        let (mut starts_line, mut after_bad_comment) = (false, false);
        let (kind, span) = loop {
            self.raw.skip_spaces();
            let Some(token) = self.raw.next() else { break (None, self.length..self.length) };
            match token.kind {
                Newline => starts_line = true,
                HashComment | UnclosedComment => after_bad_comment = true,
                kind if kind.is_trivia() => {}
                kind => break (Some(kind), token.span),
            }
        };
        Lexeme {
            kind,
            starts_line,
            after_bad_comment,
            start: span.start as u32,
            end: span.end as u32,
        }
    }
}
