//! Steps that a fault disables.

use tpda_syntax::Severity;
use tpda_syntax::internal::code::Code;

use super::finding::{Check, Ending, Evidence, Finding, Kind, Place, Proof, Rank};
use super::words;
use crate::{Fault, Model, Rational, Report, Run};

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
    rank: Rank(60),
    faded: false,
};

fn findings(model: &Model, report: &Report) -> Vec<Finding> {
    let runs = report.fault_runs.iter().map(Option::as_ref).chain(std::iter::repeat(None));
    report.faults.iter().zip(runs).map(|(&fault, run)| disabled_step(model, fault, run)).collect()
}

fn disabled_step(
    model: &Model,
    (rule, fault): (usize, Fault),
    run: Option<&(Run, Rational)>,
) -> Finding {
    let cause = words::fault(model, fault);
    let message = format!("this rule is disabled in some run, because {cause}");
    let proof = run.map(|(run, wait)| Proof {
        prefix: run.clone(),
        ending: Ending::after(wait.clone()),
        limit: None,
        query: None,
        conclusion: format!("Here `{}` cannot fire: {cause}.", words::rule_name(model, rule)),
    });
    let evidence = proof.map_or(Evidence::None, Evidence::Run);
    Finding { evidence, ..Finding::new(&DISABLED_STEP, vec![Place::Rule(rule)], message) }
}
