//! Exit statuses.

use std::process::ExitCode;

use tpda_checker::Verdict;

/// How a command ended. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success,
    Undecided,
    /// The answer is the unwelcome one: zeno, unreachable, or not formatted.
    Finding,
    BadInput,
    Internal,
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Status {
        match verdict {
            Verdict::NonZeno => Status::Success,
            Verdict::Zeno => Status::Finding,
            Verdict::Unknown => Status::Undecided,
            Verdict::Error => Status::Internal,
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(match status {
            Status::Success => 0,
            Status::Finding => 1,
            Status::BadInput => 2,
            Status::Undecided => 3,
            Status::Internal => 4,
        })
    }
}
