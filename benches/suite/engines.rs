//! Both engines by themselves: on published models, on large constants and on long chains.

use crate::process::tpda;
use crate::{Result, heading, models};

pub const REGION: &str = "check --engine region --timeout 5";

/// Time, nodes and peak memory of a whole check with each engine.
pub fn published() -> Result {
    let mut paths = models::files(&models::in_project("examples"), "tpda")?;
    paths.extend(models::published("aged", "tpda")?);
    heading(&["Model", "Verdict", "Zone ms", "Nodes", "MB", "Region ms", "Nodes", "MB"]);
    for path in paths {
        let zone = tpda("check", &path)?;
        let region = tpda(REGION, &path)?;
        let finished =
            region.json()?["complete"] == true && !region.json()?["dead_rules"].is_null();
        let region = if finished { region.cells()? } else { "over 5000 | | ".into() };
        let verdict = zone.verdict()?;
        println!("| {} | {verdict} | {} | {region} |", models::name(&path), zone.cells()?);
    }
    Ok(())
}

/// The test cases as they are, and with every constant multiplied.
pub fn constants() -> Result {
    heading(&["Constants times", "ms for all cases", "Nodes"]);
    for factor in [1, 1_000_003] {
        let folder = tempfile::tempdir()?;
        for set in ["named", "random"] {
            for path in models::files(&models::in_project("tests/cases").join(set), "tpda")? {
                let text = models::scaled(&std::fs::read_to_string(&path)?, 0, factor);
                std::fs::write(folder.path().join(models::name(&path) + ".tpda"), text)?;
            }
        }
        let run = tpda("check", folder.path())?;
        let mut nodes = 0;
        for line in run.output.lines() {
            nodes += serde_json::from_str::<serde_json::Value>(line)?["stats"]["nodes"]
                .as_u64()
                .ok_or("no nodes")?;
        }
        println!("| {factor} | {:.1} | {nodes} |", run.ms);
    }
    Ok(())
}

/// A chain, and one ten times as long.
pub fn chain() -> Result {
    heading(&["Engine", "Stages", "ms", "Nodes", "MB", "Time ratio"]);
    // Reading a long witness takes memory, so all runs come first.
    let mut rows = Vec::new();
    for (engine, stages) in [("region", 200), ("region", 2000), ("zone", 2000), ("zone", 20_000)] {
        let file = models::saved(&models::chain(stages))?;
        rows.push((engine, stages, tpda(&format!("check --engine {engine}"), file.path())?));
    }
    for [short, long] in rows.as_chunks().0 {
        println!("| {} | {} | {} | |", short.0, short.1, short.2.cells()?);
        println!(
            "| {} | {} | {} | {:.1} |",
            long.0,
            long.1,
            long.2.cells()?,
            long.2.ms / short.2.ms
        );
    }
    Ok(())
}
