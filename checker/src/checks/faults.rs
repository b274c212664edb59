//! Steps that a fault disables.

use tpda_syntax::Severity;
use tpda_syntax::internal::code::Code;

use super::finding::{Check, Finding, Kind, Place, Rank};
use super::words;
use crate::{Fault, Model, Report};

pub(super) const CHECK: Check = Check {
    kinds: &[&DISABLED_STEP],
    findings,
    decided: |report| report.unreached.is_some() && report.stopped.is_none(),
};

/// In some run the rule cannot fire, because a value would leave its range.
static DISABLED_STEP: Kind = Kind {
    code: Code {
        name: "disabled-step",
        severity: Severity::Warning,
        description: "In some run the rule cannot fire, because a value would leave its range.",
        help: "Add the missing test.",
    },
    noun: "disabled step",
    rank: Rank::LINT,
    faded: false,
};

fn findings(model: &Model, report: &Report) -> Vec<Finding> {
    report.faults.iter().map(|&(rule, fault)| disabled_step(model, rule, fault)).collect()
}

fn disabled_step(model: &Model, rule: usize, fault: Fault) -> Finding {
    let cause = words::fault(model, fault);
    let message = format!("this rule is disabled in some run, because {cause}");
    Finding::new(&DISABLED_STEP, vec![Place::Rule(rule)], message)
}
