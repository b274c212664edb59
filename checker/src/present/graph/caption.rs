//! The words on states and edges, broken into short lines.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::Model;

/// The width of a line, in columns.
const COLUMNS: usize = 26;

/// The most lines that one name, test or list of actions takes.
const LINES: usize = 4;

pub(super) struct Line {
    pub role: Role,
    pub text: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Name,
    /// Tests and actions.
    Code,
    /// `urgent` and the like.
    Remark,
}

pub(super) fn of_state(model: &Model, state: usize) -> Vec<Line> {
    let state = &model.states[state];
    let kind = match (state.committed, state.urgent) {
        (true, _) => "committed",
        (false, true) => "urgent",
        (false, false) => "",
    };
    let invariant = &model.declared_states[state.declared].invariant;
    lines([(Role::Name, "", &state.name), (Role::Remark, "", kind), (Role::Code, "", invariant)])
}

pub(super) fn of_edge(model: &Model, edge: usize) -> Vec<Line> {
    let edge = &model.edges[edge];
    let rule = &model.rules[edge.rule];
    lines([
        (Role::Remark, "", if rule.accepted { "@allow(zeno)" } else { "" }),
        (Role::Name, if edge.synced { "sync " } else { "" }, rule.label.as_deref().unwrap_or("")),
        (Role::Code, "when ", &rule.tests),
        (Role::Code, "do ", &rule.actions),
    ])
}

/// The name of a process, on one line.
pub(super) fn of_process(model: &Model, process: usize) -> Option<String> {
    let name = model.processes[process].name.as_ref()?;
    Some(wrap(name, 2 * COLUMNS, 1).concat())
}

/// The width of the longest line, in columns.
pub(super) fn columns(lines: &[Line]) -> usize {
    lines.iter().map(|line| line.text.width()).max().unwrap_or(0)
}

/// Breaks `text` into at most `most` lines of `columns`, and ends it with `…` if more was left.
pub(super) fn wrap(text: &str, columns: usize, most: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let mut rest = text.trim();
    while !rest.is_empty() && lines.len() < most {
        let (line, after) = rest.split_at(line_end(rest, columns));
        lines.push(line.trim_end().chars().map(printable).collect());
        rest = after.trim_start();
    }
    if let Some(last) = lines.last_mut().filter(|_| !rest.is_empty()) {
        last.push('…');
    }
    lines
}

fn lines<const N: usize>(fields: [(Role, &str, &str); N]) -> Vec<Line> {
    let mut lines = Vec::new();
    for (role, keyword, text) in fields.into_iter().filter(|(_, _, text)| !text.is_empty()) {
        let wrapped = wrap(&format!("{keyword}{text}"), COLUMNS, LINES);
        lines.extend(wrapped.into_iter().map(|text| Line { role, text }));
    }
    lines
}

/// Where to end the first line: between tests or actions if possible, else outside brackets.
fn line_end(text: &str, columns: usize) -> usize {
    let (mut width, mut depth) = (0, 0i32);
    let (mut clause, mut word, mut bracketed) = (None, None, None);
    for (at, c) in text.char_indices() {
        match c {
            '(' | '[' => depth += 1,
            ')' | ']' => depth -= 1,
            ' ' if depth <= 0 && [",", "&&", "||"].iter().any(|end| text[..at].ends_with(end)) => {
                clause = Some(at);
            }
            ' ' if depth <= 0 => word = Some(at),
            ' ' => bracketed = Some(at),
            _ => {}
        }
        width += printable(c).width().unwrap_or(1);
        // The second test bounds a run of characters that have no width.
        if width > columns || at > 16 * columns {
            return clause.or(word).or(bracketed).unwrap_or(at);
        }
    }
    text.len()
}

/// Replaces the characters that XML forbids.
fn printable(c: char) -> char {
    match c {
        _ if c.is_whitespace() => ' ',
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}
