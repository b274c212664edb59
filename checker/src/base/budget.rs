//! How much a search may spend, and why it ended early.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// Limits on one search. Past any of them it stops and says why.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Budget {
    /// Wall-clock time; a minute by default.
    pub time: Duration,
    /// Bytes of memory; 2 GiB by default.
    pub memory: usize,
    /// Stops the search from another thread.
    pub cancel: Cancel,
    /// The most threads of one search, if not one for each core. Results do not depend on it.
    pub(crate) threads: Option<NonZeroUsize>,
    /// The zone searches that it may not be spent on, a bit for each. Tests try each alone.
    pub(crate) barred: u8,
}

impl Default for Budget {
    fn default() -> Budget {
        let (time, memory) = (Duration::from_secs(60), 2 << 30);
        Budget { time, memory, cancel: Cancel::default(), threads: None, barred: 0 }
    }
}

/// Gives a search so many threads, or with 0, one for each core.
pub fn set_threads(budget: &mut Budget, threads: usize) {
    budget.threads = NonZeroUsize::new(threads);
}

/// A flag that stops a search. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Asks the searches that hold this flag to stop.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Why a search ended early.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// Its cancel flag was set.
    Cancelled,
    /// Its time ran out.
    Time,
    /// Its memory ran out.
    Memory,
    /// A `while` in this rule did not end within a million turns.
    EndlessWhile(usize),
    /// A bug in the checker: the engines disagree, or a witness does not replay.
    Internal(String),
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Stop::Cancelled => f.write_str("cancelled"),
            Stop::Time => f.write_str("out of time"),
            Stop::Memory => f.write_str("out of memory"),
            Stop::EndlessWhile(_) => f.write_str("a `while` did not end within a million turns"),
            Stop::Internal(message) => write!(f, "internal error: {message}"),
        }
    }
}
