//! Queries, and the `.q` files that list them.

use std::mem::{replace, take};
use std::ops::Range;

use logos::Logos;

use super::Parsed;
use super::ast::{Query, Question, Span};
use super::parser::{Dialect, Parser};
use super::token::{Fragment, Kind, Token};
use crate::{Diagnostic, limits};

/// A query that stands in no file. `None` if it is empty.
pub fn parse_query(text: &str) -> Option<Query> {
    query(&Fragment::plain(text), &mut Vec::new())
}

/// The queries of a `.q` file, one to a line, without comments. A final `\` continues a line.
/// Each comes with its bytes in `text`.
pub fn split_queries(text: &str) -> Vec<(String, Span)> {
    let (mut lines, mut end) = (vec![(String::new(), 0..0)], 0);
    for (kind, at) in Kind::lexer(text).spanned() {
        let gap = text.get(end..at.start).unwrap_or_default().replace("\r\n", "\n");
        let ends_line = |line: &str| line.ends_with(['\n', '\r']) && !line.contains('\\');
        if gap.split_inclusive(['\n', '\r']).any(ends_line) {
            lines.push((String::new(), 0..0));
        }
        end = at.end;
        if let Some((line, span)) = lines.last_mut() {
            *line += if gap.is_empty() && kind != Ok(Kind::Comment) { "" } else { " " };
            if kind != Ok(Kind::Comment) {
                let start = if span.end == 0 { at.start } else { span.start };
                *span = text.floor_char_boundary(start)..text.ceil_char_boundary(at.end);
                *line += text.get(at).unwrap_or("?");
            }
        }
    }
    let lines = lines.into_iter().map(|(line, span)| (line.trim().to_owned(), span));
    let each = |(line, span): (String, Span)| {
        let texts = parse_query(&line).map(|it| it.texts()).filter(|texts| texts.len() > 1);
        texts.unwrap_or(vec![line]).into_iter().map(move |text| (text, span.clone()))
    };
    lines.filter(|(line, _)| !is_heading(line)).flat_map(each).collect()
}

impl Query {
    /// A list of bounds is one query for each entry, with a text of its own.
    pub fn texts(&self) -> Vec<String> {
        match &self.value {
            Ok(Question::Bound { is_sup, when, of }) if of.len() > 1 => {
                let word = if *is_sup { "sup" } else { "inf" };
                let head = when.as_ref().map_or(word.into(), |it| format!("{word}{{{}}}", it.text));
                of.iter().map(|each| format!("{head}: {}", each.text)).collect()
            }
            _ => vec![self.text.clone()],
        }
    }
}

/// Authors set their queries apart with rows of signs, which may hold a title. Nothing at all
/// counts too.
fn is_heading(text: &str) -> bool {
    let mut signs = text.chars().filter(|it| !it.is_whitespace()).take(2);
    let is_leads_to = text.contains("-->") && text.ends_with(|it: char| !"->".contains(it));
    signs.all(|it| "=-*#~_+".contains(it)) && !is_leads_to
}

pub(super) fn query(fragment: &Fragment, warnings: &mut Vec<Diagnostic>) -> Option<Query> {
    match Parser::new(fragment, Dialect::Present) {
        Ok(mut parser) => {
            let query = parser.query_among(0..parser.tokens.len());
            warnings.append(&mut parser.warnings);
            query
        }
        Err(error) => {
            let text = fragment.text.split_whitespace().collect::<Vec<_>>().join(" ");
            let span: Span = fragment.origin(0)..fragment.origin(fragment.text.len());
            Some(Query { value: Err(error), text, span }).filter(|it| !is_heading(&it.text))
        }
    }
}

impl Parser<'_> {
    /// The query that these tokens make, unless it is empty.
    pub fn query_among(&mut self, tokens: Range<usize>) -> Option<Query> {
        let own = with_arrows(&self.tokens[tokens]);
        let (all, resume) = (replace(&mut self.tokens, own), take(&mut self.at));
        let value = self.question().and_then(|question| match self.peek() {
            "under" => self.unsupported("strategies"),
            _ => self.finish().map(|()| question),
        });
        self.at = self.tokens.len();
        let query = Query { value, text: self.text_since(0), span: self.since(0) };
        (self.tokens, self.at) = (all, resume);
        Some(query).filter(|query| !is_heading(&query.text))
    }

    fn question(&mut self) -> Parsed<Question> {
        let has =
            |word: &str| self.tokens.windows(2).any(|it| it[0].text == word && it[1].text == ":");
        let form = match [self.peek(), self.ahead(1), self.ahead(2)] {
            _ if has("control") => return self.unsupported("queries about games"),
            ["A", "[", "]"] => Question::Always,
            ["E", "<", ">"] => Question::Possible,
            ["A", "<", ">"] => Question::Inevitably,
            ["E", "[", "]"] => Question::Forever,
            ["sup" | "inf", ":" | "{", _] => return self.bound(),
            ["bounds", ":" | "{", _] => return self.unsupported("`bounds` queries"),
            ["sat", ":", _] => return self.unsupported("scenarios"),
            ["strategy" | "saveStrategy" | "loadStrategy" | "control_t", ..]
            | ["minE" | "maxE" | "minPr" | "maxPr", "(" | "[", _] => {
                return self.unsupported("strategies");
            }
            _ if self.tokens.iter().any(|token| token.text == "-->") => {
                let (from, ()) = (self.expression()?, self.expect("-->")?);
                return Ok(Question::LeadsTo(from, self.expression()?));
            }
            ["Pr" | "Pmax" | "simulate", ..] | ["E", "[", _] => {
                return self.unsupported("statistical queries");
            }
            _ => return self.expected("`A[]`, `E<>`, `A<>`, `E[]`, `sup`, `inf` or a `-->`"),
        };
        self.at += 3;
        self.expression().map(form)
    }

    fn bound(&mut self) -> Parsed<Question> {
        let is_sup = self.peek() == "sup";
        self.at += 1;
        let written = |this: &mut Self| this.written(Self::expression);
        let when = (self.peek() == "{").then(|| self.between(["{", "}"], written)).transpose()?;
        self.expect(":")?;
        let of = self.separated(",", written)?;
        // Each entry gets a copy of the condition.
        if of.len().saturating_mul(when.as_ref().map_or(0, |it| it.text.len())) > limits::MODEL_SIZE
        {
            return self.unsupported("so many bounds under so long a condition");
        }
        Ok(Question::Bound { is_sup, when, of })
    }
}

/// Joins each `-->`, which outside a query is a decrement and a comparison.
fn with_arrows<'t>(tokens: &[Token<'t>]) -> Vec<Token<'t>> {
    let mut joined: Vec<Token> = Vec::new();
    for token in tokens {
        match joined.last_mut() {
            Some(last) if last.text == "--" && token.text == ">" => {
                (last.text, last.span.end) = ("-->", token.span.end);
            }
            _ => joined.push(token.clone()),
        }
    }
    joined
}
