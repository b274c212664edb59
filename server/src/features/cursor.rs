//! The tokens that lead up to the cursor. They tell where it is when the tree cannot yet.

use tpda_syntax::ast::Declaration;
use tpda_syntax::{Item, Token, TokenKind as T, Tree};

use crate::text::Span;

pub struct Cursor<'a> {
    tree: &'a Tree,
    /// The item that `tokens` are of, or else the one at the cursor.
    pub item: Item<'a>,
    /// Those of the unfinished declaration before `word`, without trivia, and without what marks
    /// a `sync` or a process.
    pub tokens: Vec<Token>,
    pub kinds: Vec<T>,
    /// The word that is being typed, up to the cursor; it may be empty.
    pub word: Span,
    /// Where that word ends.
    pub word_end: usize,
}

impl<'a> Cursor<'a> {
    /// `None` inside a comment.
    pub fn new(tree: &'a Tree, offset: usize) -> Option<Cursor<'a>> {
        let mut item = tree.item_at(offset.saturating_sub(1));
        let mut tokens = item.tokens();
        let (mut word, mut word_end) = (offset..offset, offset);
        if let Some(token) =
            tokens.iter().find(|it| it.span.start < offset && offset <= it.span.end)
        {
            if token.kind.is_comment() && (token.kind != T::BlockComment || offset < token.span.end)
            {
                return None;
            }
            let text = &tree.text()[token.span.clone()];
            let is_word = token.kind.is_keyword() && text.is_ascii();
            if is_word || token.kind == T::Name || text.starts_with('`') {
                word.start = token.span.start;
                word_end = if token.kind == T::Unknown { offset } else { token.span.end };
            }
        }
        tokens.retain(|token| !token.kind.is_trivia() && token.span.end <= word.start);
        if tokens.is_empty() && item.index() > 0 {
            item = tree.item(item.index() - 1);
            tokens = item.tokens();
            tokens.retain(|token| !token.kind.is_trivia());
        }
        let finished = matches!(
            (tokens.last().map(|token| token.kind), item.declaration()),
            (Some(T::Semicolon), _)
                | (Some(T::OpenBrace), Declaration::Process(_))
                | (_, Declaration::EndOfProcess)
        );
        if finished {
            tokens.clear();
            item = tree.item_at(word.start);
        }
        let mut kinds: Vec<T> =
            (0..tokens.len()).map(|index| likely_kind(tree, &tokens, index)).collect();
        let marks = match kinds[..] {
            [T::Urgent, T::Sync, ..] => 1,
            [T::At, _, _, _, T::CloseParen, T::Process, ..] => 5,
            _ => 0,
        };
        tokens.drain(..marks);
        kinds.drain(..marks);
        Some(Cursor { tree, item, tokens, kinds, word, word_end })
    }

    /// The name that a token spells.
    pub fn name(&self, token: usize) -> &'a str {
        self.tree.text()[self.tokens[token].span.clone()].trim_matches('`')
    }

    /// Whether a line break stands between the last token and the word.
    pub fn starts_line(&self) -> bool {
        self.tokens.last().is_none_or(|last| {
            self.tree.text()[last.span.end..self.word.start].contains(['\n', '\r'])
        })
    }

    /// The brackets that are still open, the innermost last. `[0, 1)` is a pair.
    pub fn open_brackets(&self) -> Vec<usize> {
        let mut open = Vec::new();
        for (index, kind) in self.kinds.iter().enumerate() {
            match kind {
                T::OpenParen | T::OpenBracket | T::OpenBrace => open.push(index),
                T::CloseParen | T::CloseBracket | T::CloseBrace => drop(open.pop()),
                _ => {}
            }
        }
        open
    }

    /// The tokens from `first` on that no bracket after it encloses. An opening bracket counts.
    pub fn level(&self, first: usize) -> impl Iterator<Item = usize> {
        let mut depth = 0usize;
        (first..self.kinds.len()).filter(move |&index| {
            let outside = depth == 0;
            match self.kinds[index] {
                T::OpenParen | T::OpenBracket | T::OpenBrace => depth += 1,
                T::CloseParen | T::CloseBracket | T::CloseBrace => depth = depth.saturating_sub(1),
                _ => {}
            }
            outside
        })
    }

    /// Where the action that the cursor is in starts, if it is in one.
    pub fn action(&self) -> Option<usize> {
        let actions = self.kinds.iter().position(|&kind| kind == T::Do)?;
        if self.repetition().is_some() {
            return None;
        }
        let block =
            self.open_brackets().into_iter().rfind(|&open| self.kinds[open] == T::OpenBrace);
        let list = block.unwrap_or(actions).max(actions);
        Some(
            self.level(list + 1)
                .filter(|&index| self.kinds[index] == T::Comma)
                .last()
                .unwrap_or(list)
                + 1,
        )
    }

    /// The `for` of a rule or a `sync`.
    pub fn repetition(&self) -> Option<usize> {
        let follows_phrase = |index: usize| {
            use T::*;
            matches!(
                self.kinds[index - 1],
                Name | Number | CloseParen | CloseBracket | CloseBrace | Question
            )
        };
        (1..self.kinds.len()).find(|&index| self.kinds[index] == T::For && follows_phrase(index))
    }

    pub fn in_query(&self) -> bool {
        matches!(self.kinds.first(), Some(T::Assert | T::Measure))
    }

    /// The `P` of the `P.` or `P[1].` that the tokens end with.
    pub fn owner(&self) -> Option<usize> {
        let mut depth = 0;
        self.kinds[..self.kinds.len().checked_sub(1)?].iter().rposition(|kind| {
            depth += i32::from(matches!(kind, T::CloseBracket | T::CloseParen));
            let is_outside = depth <= 0;
            depth -= i32::from(matches!(kind, T::OpenBracket | T::OpenParen));
            is_outside
        })
    }

    /// The token that names the process of the `sync` part that the cursor is in.
    pub fn sync_process(&self) -> Option<usize> {
        let is_start = |&index: &usize| matches!(self.kinds[index], T::Sync | T::Comma);
        let name = self.level(0).filter(is_start).last()? + 1;
        let in_parts = self.kinds[0] == T::Sync && !self.kinds.contains(&T::For);
        (in_parts && self.kinds.get(name) == Some(&T::Name)).then_some(name)
    }
}

/// The parser takes a contextual keyword for a name while nothing follows it.
fn likely_kind(tree: &Tree, tokens: &[Token], index: usize) -> T {
    let kind = |index: Option<usize>| tokens.get(index?).map(|token| token.kind);
    let named =
        matches!(kind(index.checked_sub(1)), Some(T::Arrow | T::Dot | T::Push | T::Pop | T::State))
            || matches!(kind(Some(index + 1)), Some(T::Arrow | T::Colon | T::Assign | T::Dot));
    let token = &tokens[index];
    let contextual = [
        T::Int,
        T::Bool,
        T::Process,
        T::Sync,
        T::For,
        T::Committed,
        T::If,
        T::Then,
        T::Else,
        T::While,
    ];
    let may_quantify =
        matches!(tokens[0].kind, T::Assert | T::Measure) && index + 1 == tokens.len();
    let quantifiers = [T::Forall, T::Exists].into_iter().filter(|_| may_quantify);
    let keyword = contextual
        .into_iter()
        .chain(quantifiers)
        .find(|it| it.spelling() == Some(&tree.text()[token.span.clone()]));
    keyword.filter(|&keyword| !named && (keyword != T::Bool || index == 0)).unwrap_or(token.kind)
}
