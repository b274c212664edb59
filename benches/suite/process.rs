//! Times whole processes.

use std::ffi::{OsStr, OsString};
use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use wait4::Wait4;

use crate::Result;

pub const TPDA: &str = env!("CARGO_BIN_EXE_tpda");

/// The most runs of one command. The fastest counts.
const RUNS: usize = 9;
/// The seconds that each way of running a peer gets, if none has ended in fewer.
const RACES: [u64; 2] = [8, 30];
const USUAL: Patience =
    Patience { timeout: Duration::from_secs(60), enough: Duration::from_secs(2) };

#[derive(Clone, Copy)]
pub struct Patience {
    /// A run is given up after this.
    pub timeout: Duration,
    /// No further run starts after this.
    pub enough: Duration,
}

pub struct Measured {
    pub ms: f64,
    pub peak_mb: f64,
    pub output: String,
    pub timed_out: bool,
    succeeded: bool,
}

/// Runs `tpda` with `arguments` on `path`, asking for JSON.
pub fn tpda(arguments: &str, path: &Path) -> Result<Measured> {
    measure(TPDA.as_ref(), &format!("{arguments} --format json"), path)
}

pub fn measure(program: &OsStr, arguments: &str, path: &Path) -> Result<Measured> {
    USUAL.measure(program, arguments, path)
}

/// The quickest of several ways to run a program, unless none ends in time. Each is stopped once it
/// cannot win.
pub fn fastest<'a>(
    program: &OsStr,
    ways: &[&'a str],
    path: &Path,
) -> Result<Option<(&'a str, Measured)>> {
    for seconds in RACES {
        let (mut timeout, mut best) = (Duration::from_secs(seconds), None);
        for &way in ways {
            let run = run_once(program, way, path, timeout)?;
            if run.succeeded && run.ms < 1000.0 * timeout.as_secs_f64() {
                (timeout, best) = (Duration::from_secs_f64(run.ms / 1000.0), Some((way, run)));
            }
        }
        if let Some((way, run)) = best {
            let again =
                (timeout < USUAL.enough).then(|| measure(program, way, path)).transpose()?;
            return Ok(Some((way, again.filter(|again| again.ms < run.ms).unwrap_or(run))));
        }
    }
    Ok(None)
}

/// The program that an environment variable names.
pub fn binary(variable: &str) -> Option<OsString> {
    let path = std::env::var_os(variable);
    if path.is_none() {
        println!("Skipped: {variable} is not set.\n");
    }
    path
}

impl Patience {
    pub fn measure(self, program: &OsStr, arguments: &str, path: &Path) -> Result<Measured> {
        let start = Instant::now();
        let mut best = run_once(program, arguments, path, self.timeout)?;
        for _ in (1..RUNS).take_while(|_| start.elapsed() < self.enough) {
            let next = run_once(program, arguments, path, self.timeout)?;
            best = if next.ms < best.ms { next } else { best };
        }
        Ok(best)
    }
}

fn run_once(program: &OsStr, arguments: &str, path: &Path, timeout: Duration) -> Result<Measured> {
    let mut log = tempfile::tempfile()?;
    let mut command = Command::new(program);
    command.args(arguments.split(' ')).arg(path).stdout(log.try_clone()?).stderr(Stdio::null());
    let start = Instant::now();
    let mut child = command.spawn().map_err(|error| format!("{}: {error}", program.display()))?;
    let mut timed_out = false;
    let usage = loop {
        if let Some(usage) = child.try_wait4()? {
            break usage;
        } else if start.elapsed() >= timeout {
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
    let peak_mb = usage.rusage.maxrss as f64 / f64::from(1 << 20);
    Ok(Measured { ms, peak_mb, output, timed_out, succeeded: usage.status.success() })
}

impl Measured {
    /// The first line of `tpda`'s output.
    pub fn json(&self) -> Result<Value> {
        Ok(serde_json::from_str(self.output.lines().next().unwrap_or_default())?)
    }

    /// Whether `tpda` ended within its budgets.
    pub fn finished(&self) -> Result<bool> {
        Ok(!self.timed_out && self.json()?["stopped"].is_null())
    }

    pub fn verdict(&self) -> Result<String> {
        Ok(self.json()?["verdict"].as_str().ok_or("no verdict")?.to_owned())
    }

    pub fn nodes(&self) -> Result<f64> {
        Ok(self.json()?["stats"]["nodes"].as_f64().ok_or("no nodes")?)
    }

    /// Time, nodes and peak memory, as table cells.
    pub fn cells(&self) -> Result<String> {
        Ok(format!("{:.1} | {} | {:.1}", self.ms, self.json()?["stats"]["nodes"], self.peak_mb))
    }
}
