//! The words on states and edges, broken into short lines.

use unicode_width::UnicodeWidthStr;

use crate::Model;
use crate::present::text::wrap;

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

fn lines<const N: usize>(fields: [(Role, &str, &str); N]) -> Vec<Line> {
    let mut lines = Vec::new();
    for (role, keyword, text) in fields.into_iter().filter(|(_, _, text)| !text.is_empty()) {
        let wrapped = wrap(&format!("{keyword}{text}"), COLUMNS, LINES);
        lines.extend(wrapped.into_iter().map(|text| Line { role, text }));
    }
    lines
}
