//! Side by side with other tools, whose binaries the environment names.

use std::ffi::OsString;
use std::path::Path;

use crate::process::{Measured, binary, measure, tpda};
use crate::{Result, geometric_mean, heading, models};

pub const ZENO: &str = "check --zeno-only --first";
pub const EXPLORE: &str = "reach --exhaustive --timeout 60 --memory 16000";
pub const EMPTY_STACK: &str = "reach --empty-stack";

/// Models on which the peer is quicker than this are mostly start-up, and stay out of the means.
const SIGNIFICANT_MS: f64 = 100.0;

/// TChecker has no zeno check. With this process added, a zeno run is an accepting cycle.
const MONITOR: &str = "
process:UnitSuffix
event:suffix_begins
clock:1:suffix_clock
location:UnitSuffix:before{initial:}
location:UnitSuffix:inside{initial: : labels:zeno : invariant:suffix_clock<1}
edge:UnitSuffix:before:inside:suffix_begins{do:suffix_clock=0}
";

pub fn zeno() -> Result {
    let Some(liveness) = binary("TPDA_TCK_LIVENESS") else { return Ok(()) };
    compare("tchecker", "tck", |path| {
        let (ours, theirs) = (tpda(ZENO, path)?, monitored(&liveness, path)?);
        let zeno = ours.json()?["verdict"] == "zeno";
        if !theirs.timed_out && !theirs.output.contains(&format!("CYCLE {zeno}")) {
            return Err(format!("the verdicts differ on {}", path.display()).into());
        }
        Ok((ours, theirs))
    })
}

pub fn explore() -> Result {
    let Some(reach) = binary("TPDA_TCK_REACH") else { return Ok(()) };
    compare("tchecker", "tck", |path| {
        Ok((tpda(EXPLORE, path)?, measure(&reach, "-a covreach", path)?))
    })
}

pub fn empty_stack() -> Result {
    let Some(pdta) = binary("TPDA_PDTA") else { return Ok(()) };
    compare("pdta", "txt", |path| {
        Ok((tpda(EMPTY_STACK, path)?, measure(&pdta, "-pdta sim", path)?))
    })
}

/// Our own Fischer with many processes against TChecker's with six.
pub fn fischer() -> Result {
    heading(&["Tool", "Processes", "ms"]);
    for processes in [100, 1000] {
        let run = tpda("check --zeno-only", models::saved(&models::fischer(processes)?)?.path())?;
        if run.json()?["verdict"] != "non-zeno" {
            return Err("Fischer's protocol is not zeno".into());
        }
        println!("| tpda | {processes} | {:.1} |", run.ms);
    }
    let six = models::published("tchecker", "tck")?
        .into_iter()
        .find(|path| models::name(path) == "fischer_6");
    if let Some((path, liveness)) = six.zip(binary("TPDA_TCK_LIVENESS")) {
        println!("| TChecker | 6 | {:.1} |", monitored(&liveness, &path)?.ms);
    }
    Ok(())
}

fn monitored(liveness: &OsString, path: &Path) -> Result<Measured> {
    let file = models::saved(&(std::fs::read_to_string(path)? + MONITOR))?;
    measure(liveness, "-a couvscc -l zeno", file.path())
}

/// Prints a row for each model, then the geometric means. `run` gives our run and the peer's.
fn compare(
    set: &str,
    extension: &str,
    run: impl Fn(&Path) -> Result<(Measured, Measured)>,
) -> Result {
    let paths = models::published(set, extension)?;
    let (mut speeds, mut sizes, mut lags) = (Vec::new(), Vec::new(), Vec::new());
    heading(&["Model", "Our ms", "Nodes", "MB", "Peer ms", "Peer MB", "Times as fast"]);
    for path in paths {
        let (name, (ours, theirs)) = (models::name(&path), run(&path)?);
        let speed = theirs.ms / ours.ms;
        let note = if theirs.timed_out { " (peer stopped; left out)" } else { "" };
        println!(
            "| {name} | {} | {:.1} | {:.1} | {speed:.1}{note} |",
            ours.cells()?,
            theirs.ms,
            theirs.peak_mb
        );
        if theirs.ms >= SIGNIFICANT_MS && !theirs.timed_out {
            speeds.push(speed);
            sizes.push(ours.peak_mb / theirs.peak_mb);
        }
        if !theirs.timed_out {
            lags.push((ours.ms - theirs.ms, name));
        }
    }
    if let Some((lag, name)) = lags.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)) {
        println!(
            "\nOn the {} models where the peer needs {SIGNIFICANT_MS} ms or more: {:.1} times as fast \
             (at least {:.1}), in {:.2} of the memory. Our time less the peer's is at most {lag:.1} ms ({name}).",
            speeds.len(),
            geometric_mean(&speeds),
            speeds.iter().copied().fold(f64::INFINITY, f64::min),
            geometric_mean(&sizes),
        );
    }
    Ok(())
}
