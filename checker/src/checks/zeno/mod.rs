//! Zeno loops.

pub(crate) mod explain;
pub(crate) mod limit;

mod gravity;
mod name;

use rustc_hash::FxHashSet;
use tpda_syntax::Severity;
use tpda_syntax::internal::code::Code;

use super::finding::{Check, Ending, Evidence, Finding, Gravity, Kind, Place, Proof, Rank};
use crate::{Loop, Model, Report};
use explain::{Reason, reasons, sentence};

pub(super) const CHECK: Check =
    Check { kinds: &[&ZENO_LOOP], findings, decided: |report| report.complete };

/// These rules can fire for ever in finite time.
pub static ZENO_LOOP: Kind = Kind {
    code: Code {
        name: "zeno-loop",
        severity: Severity::Warning,
        description: "These rules can fire for ever in finite time.",
        help: "Pace the loop, or accept one of its rules with `@allow(zeno)`.",
    },
    noun: "zeno loop",
    rank: Rank(50),
    faded: false,
};

/// The loops in source order of their first rule, which is how they are numbered everywhere.
pub fn ordered_loops(report: &Report) -> Vec<&Loop> {
    let mut loops: Vec<&Loop> = report.loops.iter().collect();
    loops.sort_by_key(|found| found.rules.first().copied());
    loops
}

fn findings(model: &Model, report: &Report) -> Vec<Finding> {
    let trapped: FxHashSet<_> = report.stuck.traps.found.iter().flat_map(|it| &it.rules).collect();
    let is_trapping = |found: &Loop| found.rules.iter().any(|rule| trapped.contains(rule));
    ordered_loops(report).into_iter().map(|it| finding(model, it, is_trapping(it))).collect()
}

/// The finding that stands on the rules of `found`, while no trap is known.
pub fn loop_finding(model: &Model, found: &Loop) -> Finding {
    finding(model, found, false)
}

fn finding(model: &Model, found: &Loop, is_trapping: bool) -> Finding {
    let reasons = reasons(model, found);
    let gravity =
        if is_trapping { Gravity::Trapping } else { gravity::gravity(model, found, &reasons) };
    let mut help = advice(model, reasons.first());
    if gravity == Gravity::Harmless {
        help += ", or `@allow(zeno)`: nothing forces it to repeat";
    }
    let places = found.rules.iter().copied().map(Place::Rule).collect();
    let evidence = found.witness.as_ref().map_or(Evidence::TooLong, |witness| {
        Evidence::Run(Proof {
            prefix: witness.prefix.clone(),
            ending: Ending::Rounds(witness.rounds.clone()),
            limit: Some(witness.limit.clone()),
            query: None,
            conclusion: limit::limit_sentence(witness),
        })
    });
    Finding {
        name: Some(name::name(model, &found.rules)),
        gravity,
        help: Some(help),
        evidence,
        ..Finding::new(&ZENO_LOOP, places, sentence(model, found, &reasons))
    }
}

fn advice(model: &Model, reason: Option<&Reason>) -> String {
    match reason {
        Some(&Reason::NeverReset { clock, .. }) => {
            format!("try resetting `{}` in the loop", model.clocks[clock])
        }
        Some(&Reason::ResetPasses { clock, .. } | &Reason::ShrinkingWait { clock, .. }) => {
            let clock = &model.clocks[clock];
            format!("try a whole unit of time between the reset of `{clock}` and its test")
        }
        Some(
            &Reason::PushedOld { symbol, .. }
            | &Reason::ShrinkingAge { symbol, .. }
            | &Reason::AnyAge { symbol, .. },
        ) => {
            let symbol = &model.symbols[symbol];
            format!("try a whole unit of time between the push of `{symbol}` and its pop")
        }
        _ => "try a clock that the loop both resets and waits for".into(),
    }
}
