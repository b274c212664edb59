//! States and rules that no run uses.

use tpda_syntax::Severity;
use tpda_syntax::internal::code::Code;

use super::finding::{Check, Finding, Kind, Place, Rank};
use crate::{Model, Report};

pub(super) const CHECK: Check = Check {
    kinds: &[&UNREACHABLE_STATE, &DEAD_RULE],
    findings,
    decided: |report| report.unreached.is_some(),
};

/// No run reaches the state, in any instance of its process.
static UNREACHABLE_STATE: Kind = Kind {
    code: Code {
        name: "unreachable-state",
        severity: Severity::Warning,
        description: "No run reaches the state, in any instance of its process.",
        help: "Loosen the way there, or remove the state.",
    },
    noun: "unreachable state",
    rank: Rank::LINT,
    faded: true,
};

/// The rule fires in no run, in any instance of its process.
static DEAD_RULE: Kind = Kind {
    code: Code {
        name: "dead-rule",
        severity: Severity::Warning,
        description: "The rule fires in no run, in any instance of its process.",
        help: "Loosen its tests, or remove the rule.",
    },
    noun: "dead rule",
    rank: Rank::LINT,
    faded: true,
};

fn findings(model: &Model, report: &Report) -> Vec<Finding> {
    let mut all = Vec::new();
    let Some(unreached) = &report.unreached else { return all };
    for &state in &unreached.states {
        let message = format!("no run reaches the state `{}`", model.declared_states[state].name);
        all.push(Finding::new(&UNREACHABLE_STATE, vec![Place::State(state)], message));
    }
    if unreached.rules.is_empty() {
        return all;
    }
    let mut sources = vec![None; model.rules.len()];
    for edge in &model.edges {
        sources[edge.rule] = Some(model.states[edge.from].declared);
    }
    for &rule in &unreached.rules {
        let source = sources[rule].filter(|state| unreached.states.binary_search(state).is_ok());
        let message = match source.map(|state| &model.declared_states[state].name) {
            Some(state) => format!("this rule never fires, because no run reaches `{state}`"),
            None => "this rule never fires".into(),
        };
        all.push(Finding::new(&DEAD_RULE, vec![Place::Rule(rule)], message));
    }
    all
}
