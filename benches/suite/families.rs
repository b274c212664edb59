//! The whole state space of each family of TChecker's examples, against the best of its algorithms.

use std::path::Path;
use std::process::Command;

use crate::peers::{CHECK, EXPLORE};
use crate::process::{TPDA, binary, fastest, measure, tpda};
use crate::{Result, geometric_mean, heading, models};

/// Each generator, with the arguments at which TChecker's best needs nearest to a second.
const FAMILIES: [&str; 18] = [
    "corsso 4",
    "critical-region 4",
    "critical-region-async 4",
    "csmacd 8",
    "dining-philosophers 8",
    "fddi 10",
    "fire-alarm 14",
    "fischer 8",
    "fischer-async 8",
    "fischer-async-concurrent 8",
    "gps-mc 7 7 10 1000",
    "job-shop 7 7 10 100 1",
    "leader-election 6 100",
    "leader-election-async 6 100",
    "parallel 14",
    "parallel-b 8",
    "parallel-c 10",
    "train_gate 5",
];

const ALGORITHMS: [&str; 8] = [
    "-a concur19 -s bfs",
    "-a aLU-covreach -s bfs",
    "-a covreach -s bfs",
    "-a reach -s bfs",
    "-a concur19 -s dfs",
    "-a aLU-covreach -s dfs",
    "-a covreach -s dfs",
    "-a reach -s dfs",
];

pub fn explore() -> Result {
    let Some((reach, folder)) = binary("TPDA_TCK_REACH").zip(binary("TPDA_TCK_EXAMPLES")) else {
        return Ok(());
    };
    let (mut ratios, mut sizes) = ([Vec::new(), Vec::new(), Vec::new()], Vec::new());
    heading(&[
        "Model",
        "Its best",
        "Its ms",
        "Its MB",
        "One core: ms",
        "Nodes",
        "MB",
        "Times as fast",
        "All cores: ms",
        "`check`: ms",
    ]);
    for family in FAMILIES {
        let (name, arguments) = family.split_once(' ').ok_or("a family needs a size")?;
        let script = Path::new(&folder).join(format!("{name}.sh"));
        let text = Command::new("bash").arg(script).args(arguments.split(' ')).output()?.stdout;
        let file = models::saved(&String::from_utf8(text)?)?;
        let (algorithm, theirs) = fastest(&reach, &ALGORITHMS, file.path())?.ok_or(family)?;
        let pinned = format!("-c 0 {TPDA} {EXPLORE} --format json");
        let one = measure("taskset".as_ref(), &pinned, file.path())?;
        let ours = [one, tpda(EXPLORE, file.path())?, tpda(CHECK, file.path())?];
        if !ours[0].finished()? || ours[0].nodes()? != ours[1].nodes()? {
            return Err(format!("{family} is not explored alike on one core and on all").into());
        }
        ratios.iter_mut().zip(&ours).for_each(|(all, ours)| all.push(theirs.ms / ours.ms));
        sizes.push(ours[0].peak_mb.max(ours[1].peak_mb) / theirs.peak_mb);
        println!(
            "| {family} | {} | {:.0} | {:.0} | {} | {:.1} | {:.1} | {:.1} |",
            algorithm.replace("-a ", "").replace(" -s", ","),
            theirs.ms,
            theirs.peak_mb,
            ours[0].cells()?,
            theirs.ms / ours[0].ms,
            ours[1].ms,
            ours[2].ms,
        );
    }
    println!();
    for (name, ratios) in ["One core", "All cores", "A whole check"].iter().zip(&ratios) {
        let least = ratios.iter().copied().fold(f64::INFINITY, f64::min);
        println!("{name}: {:.1} times as fast (at least {least:.1}).", geometric_mean(ratios));
    }
    let most = sizes.iter().copied().fold(0.0, f64::max);
    println!("Memory: {:.2} of the peer's (at most {most:.2}).", geometric_mean(&sizes));
    Ok(())
}
