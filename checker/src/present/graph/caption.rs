//! The words on states and edges, broken into short lines.

use unicode_width::UnicodeWidthStr;

use super::marks::{Marked, Marks};
use crate::Model;
use crate::checks::words::template_name;
use crate::present::alike::members;
use crate::present::text::wrap;

/// The width of a line, in columns.
const COLUMNS: usize = 26;

/// The most lines that one name, test or list of actions takes.
const LINES: usize = 4;

pub(super) struct Line {
    pub role: Role,
    pub text: String,
    /// They stand before the text: the index of each finding, and what is written on its badge.
    pub badges: Vec<(usize, String)>,
}

impl Line {
    /// Its width. A badge takes two columns more than what is written on it.
    pub fn columns(&self) -> usize {
        self.text.width() + self.badges.iter().map(|(_, badge)| badge.len() + 2).sum::<usize>()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Name,
    /// Tests and actions.
    Code,
    /// `urgent` and the like.
    Remark,
}

pub(super) fn of_state(model: &Model, marks: &Marks, id: usize) -> Vec<Line> {
    let state = &model.states[id];
    let kind = match (state.committed, state.urgent) {
        (true, _) => "committed",
        (false, true) => "urgent",
        (false, false) => "",
    };
    let invariant = &model.declared_states[state.declared].invariant;
    let fields =
        [(Role::Name, "", &*state.name), (Role::Remark, "", kind), (Role::Code, "", invariant)];
    with_badges(lines(fields), marks, &marks.states[id])
}

pub(super) fn of_edge(model: &Model, marks: &Marks, id: usize) -> Vec<Line> {
    let edge = &model.edges[id];
    let rule = &model.rules[edge.rule];
    let lines = lines([
        (Role::Remark, "", if rule.accepted { "@allow(zeno)" } else { "" }),
        (Role::Name, if edge.synced { "sync " } else { "" }, rule.label.as_deref().unwrap_or("")),
        (Role::Code, "when ", &rule.tests),
        (Role::Code, "do ", &rule.actions),
    ]);
    with_badges(lines, marks, &marks.edges[id])
}

fn with_badges(mut lines: Vec<Line>, marks: &Marks, marked: &Marked) -> Vec<Line> {
    if !marked.badges.is_empty() {
        if lines.is_empty() {
            lines.push(Line { role: Role::Name, text: String::new(), badges: Vec::new() });
        }
        lines[0].badges = marked.badges.iter().map(|&it| (it, marks.badge(it))).collect();
    }
    lines
}

/// The name of a process, on one line. One that stands for others is `Train ×3`, or
/// `P1 and 2 like it` if those are copies of its text.
pub(super) fn of_process(model: &Model, marks: &Marks, process: usize) -> Option<String> {
    let (name, template) =
        (model.processes[process].name.as_ref()?, template_name(model, process)?);
    let short = |name: &str| wrap(name, 2 * COLUMNS, 1).concat();
    let mut all = members(&marks.stand_ins.processes, process);
    let number = members(&marks.stand_ins.processes, process).count();
    Some(match number {
        1 => short(name),
        _ if all.all(|it| template_name(model, it) == Some(template)) => {
            format!("{} ×{number}", short(template))
        }
        _ => format!("{} and {} like it", short(name), number - 1),
    })
}

/// The width of the longest line, in columns.
pub(super) fn columns(lines: &[Line]) -> usize {
    lines.iter().map(Line::columns).max().unwrap_or(0)
}

fn lines<const N: usize>(fields: [(Role, &str, &str); N]) -> Vec<Line> {
    let mut lines = Vec::new();
    for (role, keyword, text) in fields.into_iter().filter(|(_, _, text)| !text.is_empty()) {
        let wrapped = wrap(&format!("{keyword}{text}"), COLUMNS, LINES);
        lines.extend(wrapped.into_iter().map(|text| Line { role, text, badges: Vec::new() }));
    }
    lines
}
