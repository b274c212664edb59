//! Names a loop by its processes and rules.

use rustc_hash::FxHashSet;

use crate::checks::words::template_name;
use crate::{Edge, Model};

/// The most rules that a name spells out.
const MAX_NAMED: usize = 3;

/// Such as `retry`, `Panel (open, back)` or `Gate (status) + Panel (query) + 2 more`. Loops share
/// no rule, and each rule is told from all others, so they share no name.
pub(super) fn name(model: &Model, rules: &[usize]) -> String {
    let edges = rules.iter().filter_map(|&rule| model.edges.iter().find(|it| it.rule == rule));
    let edges: Vec<&Edge> = edges.take(MAX_NAMED).collect();
    let process = |edge: &Edge| template_name(model, edge.process);
    let parts = edges.chunk_by(|one, next| process(one) == process(next)).map(|edges| {
        let names: Vec<String> = edges.iter().map(|edge| distinct_name(model, edge)).collect();
        match process(edges[0]) {
            Some(process) => format!("{process} ({})", names.join(", ")),
            None => names.join(", "),
        }
    });
    let more = (rules.len() > edges.len()).then(|| format!("{} more", rules.len() - edges.len()));
    parts.chain(more).collect::<Vec<_>>().join(" + ")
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
