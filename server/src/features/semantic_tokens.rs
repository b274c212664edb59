//! Colours by meaning. They cover all the words, for editors that have no grammar for the language.

use tower_lsp::lsp_types::{
    SemanticToken, SemanticTokenModifier as Modifier, SemanticTokenType as Type, SemanticTokens,
    SemanticTokensLegend,
};
use tpda_syntax::{Kind, Reference, Role, TokenKind};

use crate::text::Span;
use crate::view::View;

/// Beyond these, the editor's own grammar colours a file, unless it asks for a range.
const MAX_TOKENS: usize = 300_000;

/// Only standard ones, which every theme has colours for.
const TYPES: [Type; 12] = [
    Type::KEYWORD,
    Type::COMMENT,
    Type::NUMBER,
    Type::OPERATOR,
    Type::DECORATOR,
    Type::VARIABLE,
    Type::PARAMETER,
    Type::PROPERTY,
    Type::ENUM_MEMBER,
    Type::TYPE,
    Type::NAMESPACE,
    Type::FUNCTION,
];
const MODIFIERS: [Modifier; 4] =
    [Modifier::DECLARATION, Modifier::READONLY, Modifier::MODIFICATION, Modifier::DOCUMENTATION];

/// Bits, in the order of [`MODIFIERS`].
const DECLARATION: u32 = 1;
const READONLY: u32 = 2;
const MODIFICATION: u32 = 4;
const DOCUMENTATION: u32 = 8;

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend { token_types: TYPES.into(), token_modifiers: MODIFIERS.into() }
}

pub fn within(view: &View, span: Span) -> SemanticTokens {
    let (names, source) = (view.snapshot.names(), view.snapshot.tree().text());
    let mut data = Vec::new();
    // The start of the token before. Counting on from there is quicker than asking the rope.
    let mut last = 0;
    let mut add = |piece: Span, kind: &Type, token_modifiers_bitset: u32| {
        let gap = &source[last..piece.start];
        let (delta_line, delta_start) = match gap.rfind(['\n', '\r']) {
            Some(end) => {
                let breaks = gap.matches(['\n', '\r']).count() - gap.matches("\r\n").count();
                (breaks as u32, view.text().width(&gap[end + 1..]))
            }
            None => (0, view.text().width(gap)),
        };
        last = piece.start;
        let token_type = TYPES.iter().position(|other| other == kind).unwrap_or_default() as u32;
        let length = view.text().width(&source[piece]);
        data.push(SemanticToken {
            delta_line,
            delta_start,
            length,
            token_type,
            token_modifiers_bitset,
        });
    };
    let mut room = MAX_TOKENS;
    'items: for item in view.items_within(&span) {
        let mut references = names.references_in(item).peekable();
        let mut in_attribute = false;
        for token in item.tokens() {
            let reference = references.next_if(|it| it.span.start <= token.span.start);
            in_attribute =
                token.kind == TokenKind::At || (in_attribute && is_in_attribute(token.kind));
            let style = match reference {
                _ if in_attribute => Some((Type::DECORATOR, 0)),
                Some(reference) => name_style(&reference),
                None => token_style(token.kind),
            };
            let Some((kind, modifiers)) =
                style.filter(|_| token.span.start < span.end && span.start < token.span.end)
            else {
                continue;
            };
            // Not every client can take a token of several lines.
            let mut start = token.span.start;
            for line in source[token.span].split(['\n', '\r']) {
                if !line.is_empty() {
                    let Some(left) = room.checked_sub(1) else { break 'items };
                    room = left;
                    add(start..start + line.len(), &kind, modifiers);
                }
                start += line.len() + 1;
            }
        }
    }
    SemanticTokens { result_id: None, data }
}

fn is_in_attribute(kind: TokenKind) -> bool {
    matches!(
        kind,
        TokenKind::Allow | TokenKind::OpenParen | TokenKind::Zeno | TokenKind::CloseParen
    )
}

fn name_style(reference: &Reference) -> Option<(Type, u32)> {
    let role = match reference.role {
        Role::BuiltIn => return Some((Type::KEYWORD, 0)),
        Role::Declared => DECLARATION,
        Role::Reset | Role::Assigned => MODIFICATION,
        _ => 0,
    };
    Some(match reference.definition?.kind() {
        Kind::Constant => (Type::VARIABLE, role | READONLY),
        Kind::Parameter => (Type::PARAMETER, role),
        Kind::Int => (Type::PROPERTY, role),
        Kind::Symbol => (Type::ENUM_MEMBER, role),
        Kind::State | Kind::Tag => (Type::TYPE, role),
        Kind::Process => (Type::NAMESPACE, role),
        Kind::Label => (Type::FUNCTION, role),
        _ => (Type::VARIABLE, role),
    })
}

fn token_style(kind: TokenKind) -> Option<(Type, u32)> {
    Some(match kind {
        TokenKind::DocComment => (Type::COMMENT, DOCUMENTATION),
        TokenKind::Number | TokenKind::Inf => (Type::NUMBER, 0),
        TokenKind::Arrow | TokenKind::Assign | TokenKind::Not => (Type::OPERATOR, 0),
        _ if kind.is_operator() => (Type::OPERATOR, 0),
        _ if kind.is_comment() => (Type::COMMENT, 0),
        _ if kind.is_keyword() => (Type::KEYWORD, 0),
        _ => return None,
    })
}
