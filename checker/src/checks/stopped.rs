//! What a check that ended early leaves unknown.

use tpda_syntax::Severity;
use tpda_syntax::internal::code::Code;

use super::finding::{Check, Finding, Kind, Place, Rank};
use crate::{Model, Report, Stop, Verdict};

pub(super) const CHECK: Check =
    Check { kinds: &[&UNDECIDED, &INCOMPLETE_CHECK, &INTERNAL_ERROR], findings, decided: |_| true };

/// The search was stopped before it had a verdict.
pub static UNDECIDED: Kind = Kind {
    code: Code {
        name: "undecided",
        severity: Severity::Note,
        description: "The search was stopped before it had a verdict.",
        help: "Allow more time or memory, or use the zone engine.",
    },
    noun: "undecided check",
    rank: Rank::NOTE,
    faded: false,
};

/// The verdict stands, but the search for more findings was stopped.
pub static INCOMPLETE_CHECK: Kind = Kind {
    code: Code {
        name: "incomplete-check",
        severity: Severity::Note,
        description: "The verdict stands, but the search for more findings was stopped.",
        help: "Allow more time or memory.",
    },
    noun: "incomplete check",
    rank: Rank::NOTE,
    faded: false,
};

/// The checker caught a fault of its own.
pub static INTERNAL_ERROR: Kind = Kind {
    code: Code {
        name: "internal-error",
        severity: Severity::Error,
        description: "The checker caught a fault of its own.",
        help: "Trust no verdict on this model, and report it with the model.",
    },
    noun: "internal error",
    rank: Rank::NOTE,
    faded: false,
};

fn findings(_: &Model, report: &Report) -> Vec<Finding> {
    report.stopped.iter().map(|stop| finding(report, stop)).collect()
}

fn finding(report: &Report, stop: &Stop) -> Finding {
    let places = match *stop {
        Stop::Internal(_) => {
            let help =
                "this is a bug in tpda: trust no verdict on this model, and please report it";
            let finding = Finding::new(&INTERNAL_ERROR, Vec::new(), stop.to_string());
            return Finding { help: Some(help.into()), ..finding };
        }
        Stop::EndlessWhile(rule) => vec![Place::Rule(rule)],
        _ => Vec::new(),
    };
    let (kind, what) = match report.verdict {
        Verdict::Unknown => (&UNDECIDED, "zenoness is undecided"),
        _ if !report.complete => (&INCOMPLETE_CHECK, "there may be more zeno loops"),
        _ if report.unreached.is_none() => {
            (&INCOMPLETE_CHECK, "unreachable states and dead rules are not known")
        }
        _ => (&INCOMPLETE_CHECK, "the check ended early"),
    };
    Finding::new(kind, places, format!("{what}: {stop}"))
}
