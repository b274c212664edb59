//! The words, numbers, signs and comments that a file is made of.

use std::borrow::Cow;
use std::ops::Range;

use logos::{Lexer, Logos};

/// A piece of the text. Tokens cover the text without gaps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    /// What it is. A contextual keyword that serves as a name is a [`TokenKind::Name`].
    pub kind: TokenKind,
    /// Its bytes in the file.
    pub span: Range<usize>,
}

/// Declares the kinds that have one ASCII spelling, so that lexer and messages cannot disagree.
macro_rules! token_kinds {
    ($($kind:ident $spelling:tt $(| $pasted:tt)*,)* ; $($rest:tt)*) => {
        /// What a [`Token`] is.
        #[derive(Logos, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum TokenKind {
            $(#[doc = concat!("`", $spelling, "`")] #[token($spelling)] $(#[token($pasted)])* $kind,)*
            $($rest)*
        }

        impl TokenKind {
            pub(crate) const SPELLED: &[TokenKind] = &[$(TokenKind::$kind),*];

            /// How a keyword or sign is written in ASCII.
            pub fn spelling(self) -> Option<&'static str> {
                match self {
                    $(TokenKind::$kind => Some($spelling),)*
                    _ => None,
                }
            }
        }
    };
}

// The order matters: the tests below are ranges, and the parser's sets hold the first 96 kinds.
token_kinds! {
    Const "const", Clock "clock", Symbol "symbol", Initial "initial", Urgent "urgent",
    State "state", Invariant "invariant", When "when", Do "do", Push "push", Pop "pop",
    In "in" | "∈" | "∊", Inf "inf" | "∞",

    Int "int", Process "process", Sync "sync", For "for", Committed "committed", If "if",
    Then "then", Else "else", While "while",

    Assert "assert", Measure "measure", Always "always", Never "never", Possible "possible",
    Eventually "eventually", Leads "leads", To "to", Within "within", Max "max", Min "min",
    Forall "forall", Exists "exists", Tagged "tagged", Bool "bool", Allow "allow", Zeno "zeno",

    Plus "+", Minus "-" | "−" | "–", Star "*" | "×" | "⋅", Slash "/", Percent "%",
    Less "<", AtMost "<=" | "≤" | "⩽" | "≦", Equal "==", NotEqual "!=" | "≠",
    AtLeast ">=" | "≥" | "⩾" | "≧", Greater ">", And "&&" | "∧", Or "||" | "∨",

    Not "!" | "¬", Arrow "->" | "→" | "⟶", Assign ":=" | "≔", Is "=", Colon ":", Comma ",",
    Dot ".", DotDot "..", Question "?", At "@", OpenParen "(", CloseParen ")", OpenBracket "[",
    CloseBracket "]", OpenBrace "{", CloseBrace "}", Semicolon ";",
    ;
    /// An identifier, or any text in backticks.
    #[regex(r"[\p{XID_Start}_][\p{XID_Continue}₀-₉]*")]
    #[regex(r"`[^`\r\n]+`")]
    Name,
    /// A natural number.
    #[regex(r"[0-9]+(_[0-9]+)*")]
    Number,
    /// A number with a fraction, which is an error.
    #[regex(r"[0-9]*\.[0-9]+")]
    Decimal,
    /// A character that the language has no use for, or a name that lacks its second backtick.
    #[regex(r"`[^`\r\n]*", allow_greedy = true)]
    Unknown,
    /// Spaces, tabs and their Unicode kin, the byte-order mark included.
    #[regex(r"[ \t\x0B\x0C\x1A\u{85}\u{A0}\u{1680}\u{2000}-\u{200B}\u{2028}\u{2029}\u{202F}\u{205F}\u{2060}\u{3000}\u{FEFF}]+")]
    Space,
    /// LF, CRLF or CR.
    #[regex(r"\r\n|\r|\n")]
    Newline,
    /// From `//` to the end of the line.
    #[token("//", rest_of_line)]
    #[token("////", rest_of_line)]
    LineComment,
    /// From `///` to the end of the line.
    #[token("///", rest_of_line)]
    DocComment,
    /// From `/*` to the first `*/`.
    #[token("/*", rest_of_block)]
    BlockComment,
    /// A `/*` without its `*/`, which is an error.
    UnclosedComment,
    /// From `#` to the end of the line, which is an error.
    #[token("#", rest_of_line)]
    HashComment,
}

impl TokenKind {
    /// White space or a comment.
    pub fn is_trivia(self) -> bool {
        self >= TokenKind::Space
    }

    /// A comment of any kind.
    pub fn is_comment(self) -> bool {
        self >= TokenKind::LineComment
    }

    /// A word of the language.
    pub fn is_keyword(self) -> bool {
        self <= TokenKind::Zeno
    }

    /// A sign that stands between two operands.
    pub fn is_operator(self) -> bool {
        (TokenKind::Plus..=TokenKind::Or).contains(&self)
    }

    /// A keyword that is never a name.
    pub(crate) fn is_reserved(self) -> bool {
        self <= TokenKind::Inf
    }

    /// A name, or a keyword that may serve as one.
    pub(crate) fn may_be_name(self) -> bool {
        self == TokenKind::Name || (self.is_keyword() && !self.is_reserved())
    }

    pub(crate) fn is_state_modifier(self) -> bool {
        matches!(self, TokenKind::Initial | TokenKind::Urgent | TokenKind::Committed)
    }

    pub(crate) fn starts_query(self) -> bool {
        matches!(self, TokenKind::Assert | TokenKind::Measure)
    }

    /// A word that may follow `assert`.
    pub(crate) fn is_mode(self) -> bool {
        (TokenKind::Always..=TokenKind::Eventually).contains(&self)
    }

    pub(crate) fn is_quantifier(self) -> bool {
        matches!(self, TokenKind::Forall | TokenKind::Exists)
    }

    /// A contextual keyword that follows a name or an operand.
    pub(crate) fn follows_phrase(self) -> bool {
        use TokenKind::*;
        matches!(self, Then | Else | For | Leads | Within | Tagged)
    }

    pub(crate) fn opens(self) -> bool {
        matches!(self, TokenKind::OpenParen | TokenKind::OpenBracket | TokenKind::OpenBrace)
    }

    pub(crate) fn closes(self) -> bool {
        matches!(self, TokenKind::CloseParen | TokenKind::CloseBracket | TokenKind::CloseBrace)
    }

    /// An operand, an action or a `sync` part may end with it.
    pub(crate) fn ends_phrase(self) -> bool {
        use TokenKind::*;
        self.closes() || matches!(self, Name | Number | Decimal | Question)
    }
}

/// Whether `word` is a keyword, be it only in some places. `bool` and those of attributes, tags and
/// queries do not count: they are names wherever a name fits.
pub fn is_keyword(word: &str) -> bool {
    sole_token(word).is_some_and(|kind| kind <= TokenKind::While)
}

/// Whether `text` is a name wherever it stands: an identifier that is no keyword, or in backticks.
pub fn is_name(text: &str) -> bool {
    sole_token(text).is_some_and(TokenKind::may_be_name) && !is_keyword(text)
}

/// `name` as a file must spell it: in backticks if need be. It may hold no backtick or line end.
pub fn quote_name(name: &str) -> Cow<'_, str> {
    if is_name(name) { name.into() } else { format!("`{name}`").into() }
}

/// The name that a [`TokenKind::Name`] stands for.
pub(crate) fn unquote(text: &str) -> &str {
    text.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')).unwrap_or(text)
}

/// The tokens of `text`, with every contextual word as a keyword.
pub(crate) struct RawTokens<'a>(Lexer<'a, TokenKind>);

impl<'a> RawTokens<'a> {
    pub fn new(text: &'a str, start: usize) -> Self {
        let mut lexer = TokenKind::lexer(text);
        lexer.bump(start);
        RawTokens(lexer)
    }

    /// Half of all tokens are plain spaces, and this passes them faster than the lexer.
    #[inline]
    pub fn skip_spaces(&mut self) {
        self.0.bump(self.0.remainder().bytes().take_while(|&byte| byte == b' ').count());
    }
}

impl Iterator for RawTokens<'_> {
    type Item = Token;

    #[inline]
    fn next(&mut self) -> Option<Token> {
        let kind = match self.0.next()? {
            Ok(TokenKind::BlockComment) if !self.0.slice()[2..].ends_with("*/") => {
                TokenKind::UnclosedComment
            }
            Ok(kind) => kind,
            Err(()) => {
                // How far the lexer got before it gave up must not matter: take one character.
                let (text, start) = (self.0.source(), self.0.span().start);
                let end = text.ceil_char_boundary(start + 1);
                *self = RawTokens::new(text, end);
                return Some(Token { kind: TokenKind::Unknown, span: start..end });
            }
        };
        Some(Token { kind, span: self.0.span() })
    }
}

fn sole_token(text: &str) -> Option<TokenKind> {
    let token = RawTokens::new(text, 0).next()?;
    (token.span.end == text.len()).then_some(token.kind)
}

fn rest_of_line(lexer: &mut Lexer<TokenKind>) {
    let rest = lexer.remainder();
    lexer.bump(rest.bytes().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(rest.len()));
}

fn rest_of_block(lexer: &mut Lexer<TokenKind>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find("*/").map_or(rest.len(), |end| end + 2));
}
