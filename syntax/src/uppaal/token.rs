//! Tokens, from a text that may have been decoded out of XML.

use logos::Logos;

use super::Parsed;
use super::ast::Span;
use crate::code;
use crate::diagnostic::shown;

/// Keywords are names here: real models use the later ones as names.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"([\s\u{feff}]|\\[ \t]*[\r\n])+")]
pub(super) enum Kind {
    #[regex(r"[A-Za-z_][A-Za-z0-9_$#]*")]
    Name,
    #[regex(r"[0-9]+")]
    Number,
    #[regex(r"[0-9]+(\.[0-9]+([eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+)")]
    #[regex(r#""[^"\r\n]*""#)]
    Ignored,
    #[regex(r"[-+*/%&|^<>=!:]=|<<=?|>>=?|\+\+|--|&&|\|\||\*\*|->|[<>]\?|=[<>]")]
    #[regex(r"[-+*/%&|^<>=!:?.,;'#(){}\[\]]")]
    Sign,
    #[token("//", line_comment)]
    #[token("/*", block_comment)]
    Comment,
}

fn line_comment(lexer: &mut logos::Lexer<Kind>) {
    lexer.bump(lexer.remainder().find(['\n', '\r']).unwrap_or(lexer.remainder().len()));
}

fn block_comment(lexer: &mut logos::Lexer<Kind>) -> bool {
    let end = lexer.remainder().find("*/");
    lexer.bump(end.map_or(lexer.remainder().len(), |end| end + 2));
    end.is_some()
}

#[derive(Clone, Debug)]
pub(super) struct Token<'t> {
    pub kind: Kind,
    pub text: &'t str,
    /// In the file.
    pub span: Span,
}

/// A stretch of UPPAAL's language, and where its bytes stand in the file.
#[derive(Default)]
pub(super) struct Fragment {
    pub text: String,
    /// From each of these offsets in `text` on, the bytes follow that offset in the file.
    anchors: Vec<(usize, usize)>,
}

impl Fragment {
    pub fn plain(text: &str) -> Fragment {
        let mut fragment = Fragment::default();
        fragment.push(text, 0);
        fragment
    }

    /// Appends text that stands at `origin`, or one character that is spelt there.
    pub fn push(&mut self, text: &str, origin: usize) {
        self.anchors.push((self.text.len(), origin));
        self.text += text;
    }

    pub fn origin(&self, offset: usize) -> usize {
        let after = self.anchors.partition_point(|anchor| anchor.0 <= offset);
        self.anchors[..after].last().map_or(0, |(start, origin)| origin + offset - start)
    }

    pub fn tokens(&self) -> Parsed<Vec<Token<'_>>> {
        let mut tokens = Vec::new();
        for (kind, at) in Kind::lexer(&self.text).spanned() {
            let at = at.start..self.text.ceil_char_boundary(at.end);
            let (text, span) = (&self.text[at.clone()], self.origin(at.start)..self.origin(at.end));
            match kind {
                Ok(Kind::Comment) => {}
                Ok(kind) => tokens.push(Token { kind, text, span }),
                Err(()) if text.starts_with("/*") => {
                    let span = span.start..self.origin(at.start + 2);
                    return Err(code::SYNTAX_ERROR.at(span, "this comment does not end").into());
                }
                Err(()) => {
                    let message = format!("{} is no part of UPPAAL's language", shown(text));
                    return Err(code::SYNTAX_ERROR.at(span, message).into());
                }
            }
        }
        Ok(tokens)
    }
}

/// The text of each token, whatever lies between them.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    let tokens = Kind::lexer(text).spanned();
    tokens.filter(|(kind, _)| kind.is_ok_and(|it| it != Kind::Comment)).map(|(_, at)| &text[at])
}
