//! Times whole processes.

use std::ffi::OsStr;
use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use wait4::Wait4;

use crate::Result;

pub const TPDA: &str = env!("CARGO_BIN_EXE_tpda");
/// Seconds after which a run is given up.
pub const TIMEOUT: u64 = 60;

/// A command is run this often, unless the runs so far took `ENOUGH`. The fastest run counts.
const RUNS: usize = 9;
const ENOUGH: Duration = Duration::from_secs(2);

pub struct Measured {
    pub ms: f64,
    pub peak_mb: f64,
    pub output: String,
    pub timed_out: bool,
}

/// Runs `tpda` with `arguments` on `path`, asking for JSON.
pub fn tpda(arguments: &str, path: &Path) -> Result<Measured> {
    measure(TPDA.as_ref(), &format!("{arguments} --format json"), path)
}

pub fn measure(program: &OsStr, arguments: &str, path: &Path) -> Result<Measured> {
    let start = Instant::now();
    let mut best = run_once(program, arguments, path)?;
    for _ in (1..RUNS).take_while(|_| start.elapsed() < ENOUGH) {
        let next = run_once(program, arguments, path)?;
        best = if next.ms < best.ms { next } else { best };
    }
    Ok(best)
}

fn run_once(program: &OsStr, arguments: &str, path: &Path) -> Result<Measured> {
    let mut log = tempfile::tempfile()?;
    let mut command = Command::new(program);
    command.args(arguments.split(' ')).arg(path).stdout(log.try_clone()?).stderr(Stdio::null());
    let start = Instant::now();
    let mut child = command.spawn().map_err(|error| format!("{}: {error}", program.display()))?;
    let mut timed_out = false;
    let usage = loop {
        if let Some(usage) = child.try_wait4()? {
            break usage;
        } else if start.elapsed().as_secs() >= TIMEOUT {
            timed_out = true;
            child.kill()?;
        }
        // Looking a hundred times in the time so far keeps the error near 1%.
        std::thread::sleep(start.elapsed() / 100);
    };
    let ms = 1000.0 * start.elapsed().as_secs_f64();
    let mut output = String::new();
    log.rewind()?;
    log.take(1 << 24).read_to_string(&mut output)?;
    Ok(Measured { ms, peak_mb: usage.rusage.maxrss as f64 / f64::from(1 << 20), output, timed_out })
}

impl Measured {
    /// The first line of `tpda`'s output.
    pub fn json(&self) -> Result<Value> {
        Ok(serde_json::from_str(self.output.lines().next().unwrap_or_default())?)
    }

    /// Time, nodes and peak memory, as table cells.
    pub fn cells(&self) -> Result<String> {
        Ok(format!("{:.1} | {} | {:.1}", self.ms, self.json()?["stats"]["nodes"], self.peak_mb))
    }
}
