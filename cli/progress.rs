//! One line on a terminal that shows a long search going on.

use std::io::{self, IsTerminal};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::output::Stream;

/// A quicker search shows nothing.
const PATIENCE: Duration = Duration::from_millis(500);

/// The line must not wrap, or going back to its start would leave a part behind.
const WIDTH: usize = 72;

/// The length of the line on the screen. Held while anything is printed.
static SHOWN: Mutex<usize> = Mutex::new(0);

/// Shows that the search of `name`, begun at `start`, has stored this many nodes.
pub fn show(name: &str, start: Instant, nodes: usize, known: Option<&str>) {
    if start.elapsed() < PATIENCE || !io::stderr().is_terminal() {
        return;
    }
    let file = name.rsplit(['/', '\\']).next().unwrap_or(name);
    let known = known.map(|verdict| format!("{verdict}; ")).unwrap_or_default();
    let line = format!("{} s, {nodes} nodes: {known}searching {file}", start.elapsed().as_secs());
    let line: String = line.chars().filter(|c| !c.is_control()).take(WIDTH).collect();
    let mut shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    Stream::Err.finish(&format!("\r{line:width$}", width = *shown));
    *shown = line.chars().count().max(*shown);
}

/// Takes the line away, and keeps it away while `print` runs.
pub fn without<T>(print: impl FnOnce() -> T) -> T {
    let mut shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if *shown > 0 {
        Stream::Err.finish(&format!("\r{}\r", " ".repeat(std::mem::take(&mut shown))));
    }
    print()
}
