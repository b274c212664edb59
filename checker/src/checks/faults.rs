//! Steps with a fault. It disables them or, where the format says so, is an error of the model.

use tpda_syntax::Severity;
use tpda_syntax::internal::code::Code;

use super::finding::{Check, Ending, Evidence, Finding, Kind, Place, Proof, Rank};
use super::words;
use crate::{Fault, Model, Rational, Report, Run};

pub(super) const CHECK: Check = Check {
    kinds: &[&RANGE_FAULT, &DISABLED_STEP],
    findings,
    decided: |report| report.unreached.is_some() && report.stopped.is_none(),
};

/// The model's own tool would end its verification at this step.
pub(super) static RANGE_FAULT: Kind = Kind {
    code: Code {
        name: "range-fault",
        severity: Severity::Error,
        description: "In some run a value leaves its range, which ends the verification.",
        help: "Add the missing guard, or widen the range.",
    },
    noun: "range fault",
    rank: Rank(5),
    faded: false,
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
    rank: Rank(60),
    faded: false,
};

/// How many faults have been found that are errors of the model.
pub fn range_faults(model: &Model, report: &Report) -> usize {
    if model.faults_abort { report.faults.len() } else { 0 }
}

fn findings(model: &Model, report: &Report) -> Vec<Finding> {
    let runs = report.fault_runs.iter().map(Option::as_ref).chain(std::iter::repeat(None));
    report.faults.iter().zip(runs).map(|(&fault, run)| finding(model, fault, run)).collect()
}

fn finding(model: &Model, (rule, fault): (usize, Fault), run: Option<&(Run, Rational)>) -> Finding {
    let cause = words::fault(model, fault);
    let name = words::rule_name(model, rule);
    let (kind, message, conclusion) = match model.faults_abort {
        true => (
            &RANGE_FAULT,
            format!("in some run {cause}, which ends the verification"),
            format!("Here `{name}` is enabled, and {cause}."),
        ),
        false => (
            &DISABLED_STEP,
            format!("this rule is disabled in some run, because {cause}"),
            format!("Here `{name}` cannot fire: {cause}."),
        ),
    };
    let proof = run.map(|(run, wait)| Proof {
        prefix: run.clone(),
        ending: Ending::after(wait.clone()),
        limit: None,
        query: None,
        conclusion,
    });
    let evidence = proof.map_or(Evidence::None, Evidence::Run);
    Finding { evidence, ..Finding::new(kind, vec![Place::Rule(rule)], message) }
}
