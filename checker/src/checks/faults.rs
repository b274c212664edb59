//! Steps that a fault disables.

use tpda_syntax::Severity;
use tpda_syntax::internal::code::Code;

use super::finding::{Check, Finding, Kind, Place, Rank};
use crate::{Fault, Model, Report};

pub(super) const CHECK: Check = Check { kinds: &[&DISABLED_STEP], findings };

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
    let cause = match fault {
        Fault::Range { int, value } => {
            let int = &model.ints[int];
            format!("`{}` would be {value}, outside its range [{}, {}]", int.name, int.min, int.max)
        }
        Fault::Index { index, length } => {
            format!("the index {index} would be outside an array of length {length}")
        }
        Fault::NegativeClock => "a clock would be set below 0".into(),
        Fault::DivisionByZero => "it would divide by 0".into(),
        Fault::Overflow => "a result would not fit in 64 bits".into(),
    };
    let message = format!("this rule is disabled in some run, because {cause}");
    Finding::new(&DISABLED_STEP, vec![Place::Rule(rule)], message)
}
