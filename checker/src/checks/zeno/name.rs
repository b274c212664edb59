//! Names a loop by its processes and rules.

use rustc_hash::FxHashSet;

use crate::checks::words::template_name;
use crate::{Edge, Model};

/// The most rules that a name spells out, and the most characters unless it has only one.
const MAX_NAMED: usize = 3;
const MAX_LENGTH: usize = 56;

/// Such as `retry`, `Panel (open, back)` or `Gate (status) + Panel (query) + 2 more`. Loops share
/// no rule, and each rule is told from all others, so they share no name.
pub(super) fn name(model: &Model, rules: &[usize]) -> String {
    let edges = rules.iter().filter_map(|&rule| model.edges.iter().find(|it| it.rule == rule));
    let named = edges.map(|edge| (template_name(model, edge.process), distinct_name(model, edge)));
    let named: Vec<_> = named.take(MAX_NAMED).collect();
    let with_first = |number: usize| {
        let parts = named[..number].chunk_by(|one, next| one.0 == next.0).map(|part| {
            let names = part.iter().map(|(_, name)| &**name).collect::<Vec<_>>().join(", ");
            part[0].0.map(|process| format!("{process} ({names})")).unwrap_or(names)
        });
        let more = (rules.len() > number).then(|| format!("{} more", rules.len() - number));
        parts.chain(more).collect::<Vec<_>>().join(" + ")
    };
    let longer =
        (2..=named.len()).rev().map(with_first).find(|it| it.chars().count() <= MAX_LENGTH);
    longer.unwrap_or_else(|| with_first(named.len().min(1)))
}

/// The shortest of `go`, `go: p -> q` and `go: p -> q #2` that no other rule of its process has.
fn distinct_name(model: &Model, edge: &Edge) -> String {
    let label = |edge: &Edge| model.rules[edge.rule].label.as_deref();
    let is_namesake = |it: &&Edge| it.process == edge.process && label(it) == label(edge);
    let mut seen = FxHashSet::default();
    let mut namesakes: Vec<&Edge> =
        model.edges.iter().filter(is_namesake).filter(|it| seen.insert(it.rule)).collect();
    let state = |state: usize| &model.states[state].name;
    let ends = format!("{} -> {}", state(edge.from), state(edge.to));
    let name = match label(edge) {
        Some(label) if namesakes.len() == 1 => return label.into(),
        Some(label) => format!("{label}: {ends}"),
        None => ends,
    };
    namesakes.retain(|it| (it.from, it.to) == (edge.from, edge.to));
    match namesakes.len() {
        1 => name,
        _ => format!("{name} #{}", namesakes.iter().filter(|it| it.rule <= edge.rule).count()),
    }
}
