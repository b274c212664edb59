//! Whether an edit has left the automata of a model as they were.

use super::{DeclaredState, Model, Rule};

/// Whether two models differ at most in their queries and in where things stand in the text. Every
/// index then means the same in both, so what a search found in one holds for the other.
pub fn same_automata(old: &Model, new: &Model) -> bool {
    // Every field is named, so that a new one cannot be overlooked.
    let Model {
        clocks,
        symbols,
        ints,
        processes,
        states,
        edges,
        syncs,
        urgencies,
        hidden_ints,
        bools,
        choices,
        declared_states,
        rules,
        unranked: _,
        queries: _,
        faults_abort: _,
        has_observer: _,
    } = old;
    (clocks, symbols, ints, processes) == (&new.clocks, &new.symbols, &new.ints, &new.processes)
        && (states, edges, syncs) == (&new.states, &new.edges, &new.syncs)
        && (urgencies, hidden_ints) == (&new.urgencies, &new.hidden_ints)
        && (bools, choices) == (&new.bools, &new.choices)
        && declared_states.iter().map(state_words).eq(new.declared_states.iter().map(state_words))
        && rules.iter().map(rule_words).eq(new.rules.iter().map(rule_words))
}

fn state_words(state: &DeclaredState) -> impl PartialEq {
    let DeclaredState { name, invariant, span: _, invariant_span: _, position } = state;
    (name, invariant, position)
}

fn rule_words(rule: &Rule) -> impl PartialEq {
    let Rule { label, accepted, tests, actions, span: _, nails, is_invented } = rule;
    (label, accepted, tests, actions, nails, is_invented)
}
