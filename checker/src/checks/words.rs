//! Names and phrases that several kinds of finding share.

use crate::{Fault, Model};

/// The most names that a list spells out.
const MAX_LISTED: usize = 4;

/// Such as `1 rule`, `2 rules` or `2 processes`.
pub fn count(number: usize, noun: &str) -> String {
    let ending = match number {
        1 => "",
        _ if noun.ends_with('s') => "es",
        _ => "s",
    };
    format!("{number} {noun}{ending}")
}

/// Such as `retry`, `idle -> busy`, `Worker[1].start` or `Worker[1]: idle -> busy`.
/// One of several edges of its rule has its values too: `draw (slots = 3)`.
pub fn edge_name(model: &Model, edge: usize) -> String {
    let values = model.chosen(edge).map(|values| format!(" ({values})")).unwrap_or_default();
    let edge = &model.edges[edge];
    let (from, to) = (&model.states[edge.from].name, &model.states[edge.to].name);
    let name = match (&model.processes[edge.process].name, &model.rules[edge.rule].label) {
        (None, Some(label)) => label.clone(),
        (None, None) => format!("{from} -> {to}"),
        (Some(process), Some(label)) => format!("{process}.{label}"),
        (Some(process), None) => format!("{process}: {from} -> {to}"),
    };
    name + &values
}

/// The name of a rule in whichever instance, such as `retry` or `idle -> busy`.
pub fn rule_name(model: &Model, rule: usize) -> String {
    let ends = || {
        let edge = model.edges.iter().find(|edge| edge.rule == rule)?;
        Some(format!("{} -> {}", model.states[edge.from].name, model.states[edge.to].name))
    };
    model.rules[rule].label.clone().or_else(ends).unwrap_or_default()
}

/// What all instances of a process are called, such as `Worker`; `None` for a single automaton.
pub fn template_name(model: &Model, process: usize) -> Option<&str> {
    let process = &model.processes[process];
    let (instance, state) = (process.name.as_deref()?, &model.states[process.states.start]);
    let declared = model.declared_states[state.declared].name.strip_suffix(&state.name);
    Some(declared.and_then(|name| name.strip_suffix('.')).unwrap_or(instance))
}

/// Such as `a, b and c`, or `a, b, c and 7 more`.
pub(crate) fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    let total = items.len();
    let mut items: Vec<String> = items.take(MAX_LISTED).collect();
    let last = items.pop().unwrap_or_default();
    let last = if total > MAX_LISTED { format!("{} more", total - items.len()) } else { last };
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}

/// Such as "`n` would be 4, outside its range [0, 3]".
pub(crate) fn fault(model: &Model, fault: Fault) -> String {
    match fault {
        Fault::Range { int, value } => {
            let int = &model.ints[int];
            format!("`{}` would be {value}, outside its range [{}, {}]", int.name, int.min, int.max)
        }
        Fault::Index { index, length } => {
            format!("the index {index} would be outside an array of length {length}")
        }
        Fault::Outside { value, min, max, role } => {
            format!("{} would be {value}, outside its range [{min}, {max}]", role.noun())
        }
        Fault::Endless => "a function would not end within a million statements".into(),
        Fault::NegativeClock => "a clock would be set below 0".into(),
        Fault::DivisionByZero => "it would divide by 0".into(),
        Fault::Overflow => "a result would not fit in 64 bits".into(),
    }
}
