//! How one file counts: towards the exit status, and in the totals of several.

use tpda_checker::Stop;
use tpda_checker::internal::{
    Outcome as Answered, answers, failures, places_stuck, range_faults, stuck, undecided_codes,
};
use tpda_checker::present::count;

use super::asking::is_asked;
use crate::args::CheckArgs;
use crate::report::Outcome;
use crate::status::Status;

pub struct Standing {
    /// What the verdict alone comes to.
    verdict: Status,
    pub exit: Status,
    /// It has a timelock or a trap.
    sticks: bool,
    has_failure: bool,
    has_fault: bool,
    is_denied: bool,
}

impl Standing {
    /// Of a file that has no report.
    pub fn unchecked(status: Status) -> Standing {
        Standing {
            verdict: status,
            exit: status,
            sticks: false,
            has_failure: false,
            has_fault: false,
            is_denied: false,
        }
    }

    /// Whether it got as far as a verdict, or the end of its budget.
    pub fn is_checked(&self) -> bool {
        !matches!(self.verdict, Status::BadInput | Status::Internal)
    }

    pub fn of(outcome: &Outcome, args: &CheckArgs) -> Standing {
        let Some((model, report)) = outcome.checked else {
            return Standing::unchecked(Status::BadInput);
        };
        let stuck = stuck(report);
        if [&report.stopped, &stuck.stopped].iter().any(|it| matches!(it, Some(Stop::Internal(_))))
        {
            return Standing::unchecked(Status::Internal);
        }
        let verdict = Status::from(report.verdict);
        let mut diagnostics = outcome.notices.iter().map(|notice| &notice.diagnostic);
        let is_denied = diagnostics.any(|it| args.denies(it.code, it.severity));
        let may_be_denied = undecided_codes(report).any(|it| args.denies(it.name, it.severity));
        let answered = answers(report).iter().map(|it| status(&it.outcome, args));
        let results =
            answered.chain([verdict]).filter(|&it| it != Status::Finding || !args.exit_zero);
        let has_fault = range_faults(model, report) > 0;
        let causes = [
            (has_fault, Status::BadInput),
            (is_denied, Status::Finding),
            (may_be_denied, Status::Undecided),
        ];
        let exit = causes.into_iter().filter_map(|(applies, status)| applies.then_some(status));
        let sticks = places_stuck(report) > 0;
        Standing {
            verdict,
            exit: exit.chain(results).fold(Status::Success, Status::max),
            sticks,
            has_failure: failures(report) > 0,
            has_fault,
            is_denied,
        }
    }
}

fn status(outcome: &Answered, args: &CheckArgs) -> Status {
    match outcome {
        Answered::Fails => Status::Finding,
        Answered::Unknown(Stop::Internal(_), _) => Status::Internal,
        Answered::Unknown(..) => Status::Undecided,
        // A file may hold queries that are meant for another tool.
        Answered::Unsupported(_) if is_asked(args) => Status::Undecided,
        Answered::Error(_) => Status::BadInput,
        _ => Status::Success,
    }
}

/// The last line of a check of several files.
pub fn totals(files: &[Standing]) -> String {
    let part = |name: &str, counts: &dyn Fn(&Standing) -> bool| {
        let number = files.iter().filter(|file| counts(file)).count();
        (number > 0).then(|| format!("{number} {name}"))
    };
    let verdicts = [
        (Status::Success, "non-zeno"),
        (Status::Finding, "zeno"),
        (Status::Undecided, "undecided"),
        (Status::BadInput, "with errors"),
        (Status::Internal, "with an internal error"),
    ];
    let verdicts = verdicts.map(|(verdict, name)| part(name, &|file| file.verdict == verdict));
    let others = [
        part("with a timelock or a trap", &|file| file.sticks),
        part("with a range fault", &|file| file.has_fault),
        part("with a failed assertion", &|file| file.has_failure),
        part("with a denied finding", &|file| file.is_denied),
    ];
    let lists = [&verdicts[..], &others]
        .map(|parts| parts.iter().flatten().map(String::as_str).collect::<Vec<_>>().join(", "));
    format!("\n{}: {}\n", count(files.len(), "file"), lists.join("; ").trim_end_matches("; "))
}
