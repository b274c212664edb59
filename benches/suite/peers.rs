//! Side by side with other tools, whose binaries the environment names.

use std::ffi::OsString;
use std::path::Path;

use crate::process::{Measured, binary, fastest, measure, tpda};
use crate::{Result, geometric_mean, heading, models};

pub const CHECK: &str = "check";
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
    compare(("tchecker", "tck"), &[ZENO, CHECK], |path, ours| {
        let theirs = monitored(&liveness, path)?;
        let zeno = ours.json()?["verdict"] == "zeno";
        if theirs.as_ref().is_some_and(|it| !it.output.contains(&format!("CYCLE {zeno}"))) {
            return Err(format!("the verdicts differ on {}", path.display()).into());
        }
        Ok(theirs)
    })
}

pub fn empty_stack() -> Result {
    let Some(pdta) = binary("TPDA_PDTA") else { return Ok(()) };
    compare(("pdta", "txt"), &[EMPTY_STACK], |path, _| {
        Ok(Some(measure(&pdta, "-pdta sim", path)?).filter(|run| !run.timed_out))
    })
}

/// Our own Fischer with many processes against TChecker's with six.
pub fn fischer() -> Result {
    heading(&["Tool", "Processes", "ms"]);
    let runs = [(ZENO, 100), (ZENO, 1000), (EXPLORE, 12), (EXPLORE, 50)];
    for (command, processes) in runs {
        let run = tpda(command, models::saved(&models::fischer(processes)?)?.path())?;
        if !run.finished()? || run.json()?["verdict"] == "zeno" {
            return Err("Fischer's protocol is not decided as non-zeno".into());
        }
        println!("| `{command}` | {processes} | {:.1} |", run.ms);
    }
    let six = models::published("tchecker", "tck")?
        .into_iter()
        .find(|path| models::name(path) == "fischer_6");
    if let Some((path, liveness)) = six.zip(binary("TPDA_TCK_LIVENESS")) {
        println!("| TChecker | 6 | {:.1} |", monitored(&liveness, &path)?.ok_or("stopped")?.ms);
    }
    Ok(())
}

fn monitored(liveness: &OsString, path: &Path) -> Result<Option<Measured>> {
    let file = models::saved(&(std::fs::read_to_string(path)? + MONITOR))?;
    let ways = ["-a couvscc -l zeno", "-a ndfs -l zeno"];
    Ok(fastest(liveness, &ways, file.path())?.map(|best| best.1))
}

/// Prints a row for each model and command, then the geometric means. `peer` gets our first run,
/// and gives its own unless it was stopped.
fn compare(
    (set, extension): (&str, &str),
    commands: &[&str],
    peer: impl Fn(&Path, &Measured) -> Result<Option<Measured>>,
) -> Result {
    let mut ratios = vec![(Vec::new(), Vec::new()); commands.len()];
    heading(&["Model", "Command", "Our ms", "Nodes", "MB", "Peer ms", "Peer MB", "Times as fast"]);
    for path in models::published(set, extension)? {
        let first = tpda(commands[0], &path)?;
        let (name, theirs) = (models::name(&path), peer(&path, &first)?);
        let Some(theirs) = theirs.as_ref().filter(|it| it.ms >= SIGNIFICANT_MS) else {
            let peer = theirs.map_or("stopped".into(), |it| format!("{:.1}", it.ms));
            println!("| {name} | {} | {} | {peer} | | left out |", commands[0], first.cells()?);
            continue;
        };
        let others = commands[1..].iter().map(|command| tpda(command, &path));
        let runs = [Ok(first)].into_iter().chain(others);
        for ((command, ours), (speeds, sizes)) in commands.iter().zip(runs).zip(&mut ratios) {
            let (ours, Measured { ms, peak_mb, .. }) = (ours?, theirs);
            let (cells, speed) = (ours.cells()?, ms / ours.ms);
            println!("| {name} | {command} | {cells} | {ms:.1} | {peak_mb:.1} | {speed:.1} |");
            speeds.push(speed);
            sizes.push(ours.peak_mb / peak_mb);
        }
    }
    println!();
    for (command, (speeds, sizes)) in commands.iter().zip(ratios).filter(|it| !it.1.0.is_empty()) {
        println!(
            "`{command}`, on the {} models where the peer needs {SIGNIFICANT_MS} ms or more: {:.1} \
             times as fast (at least {:.1}), in {:.2} of the memory.",
            speeds.len(),
            geometric_mean(&speeds),
            speeds.iter().copied().fold(f64::INFINITY, f64::min),
            geometric_mean(&sizes),
        );
    }
    Ok(())
}
