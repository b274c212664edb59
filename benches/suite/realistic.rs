//! Small models with real constants, as users write them.

use std::path::PathBuf;

use serde_json::Value;

use crate::baseline::Baseline;
use crate::process::{Measured, tpda};
use crate::{Result, heading, models};

/// It ends before the process would be killed, so that there is always a report.
const CHECK: &str = "check --timeout 30";
/// In the models that `deadlines` takes, smaller constants are short steps.
const LEAST_DEADLINE: u64 = 30;

fn folder() -> PathBuf {
    models::in_project("tests/cases/realistic")
}

/// A whole check of each model, held against its expected answer and timed against the baseline.
pub fn answers() -> Result {
    let (baseline, mut failed) = (Baseline::find()?, Vec::new());
    heading(&["Model", "Verdict", "ms", "Nodes", "MB", "Baseline ms", "Times as fast", "Answer"]);
    for line in std::fs::read_to_string(folder().join("expected.jsonl"))?.lines() {
        let expected: Value = serde_json::from_str(line)?;
        let path = folder().join(expected["file"].as_str().ok_or("no file")?);
        let (name, ours) = (models::name(&path), tpda(CHECK, &path)?);
        let theirs =
            baseline.as_ref().map_or(Ok("|".into()), |baseline| baseline.cells(&path, &ours))?;
        let flaw = flaw(&ours.json()?, &expected);
        let answer = flaw.unwrap_or("as expected");
        println!("| {name} | {} | {} | {theirs} | {answer} |", ours.verdict()?, ours.cells()?);
        failed.extend(flaw.map(|_| name));
    }
    if failed.is_empty() {
        Ok(())
    } else {
        Err(format!("no full answer for {}", failed.join(", ")).into())
    }
}

/// Expected dead rules are `null` where no other decider finished.
fn flaw(found: &Value, expected: &Value) -> Option<&'static str> {
    let mut loops = found["loops"].as_array().into_iter().flatten();
    let dead = &found["dead_rules"];
    let flaws = [
        (found["verdict"] == "unknown", "no verdict"),
        (found["verdict"] != expected["verdict"], "WRONG verdict"),
        (found["complete"] != true, "loops may be missing"),
        (loops.any(|found| found["witness"].is_null()), "a loop has no run"),
        (dead.is_null(), "no dead rules"),
        (!expected["dead_rules"].is_null() && *dead != expected["dead_rules"], "WRONG dead rules"),
    ];
    flaws.into_iter().find_map(|(is_there, flaw)| is_there.then_some(flaw))
}

/// How the cost grows with the deadlines while the short steps stay, and with the number of loops.
pub fn deadlines() -> Result {
    heading(&["Model", "Size", "ms", "Nodes", "MB", "Time ratio", "Node ratio"]);
    let read = |name| {
        std::fs::read_to_string(folder().join(format!("{name}.tpda"))).map(|text| (name, text))
    };
    let fast_tick = ("fast-tick", models::FAST_TICK.into());
    for (name, text) in [read("recursive-deadline")?, read("nested-transactions")?, fast_tick] {
        let scaled =
            |factor| (format!("times {factor}"), models::scaled(&text, LEAST_DEADLINE, factor));
        growth(name, &[1, 10, 100].map(scaled))?;
    }
    growth(
        "self-loops",
        &[1000, 10_000].map(|loops| (loops.to_string(), models::self_loops(loops))),
    )
}

/// A row for each size and text, with its ratios to the one before.
fn growth(name: &str, sizes: &[(String, String)]) -> Result {
    let mut before: Option<Measured> = None;
    for (size, text) in sizes {
        let run = tpda(CHECK, models::saved(text)?.path())?;
        let ratios = match before {
            _ if !run.finished()? => "unfinished |".into(),
            Some(before) if before.finished()? => {
                format!(
                    "{:.1} | {:.1}",
                    run.ms / before.ms,
                    run.nodes()?.max(1.0) / before.nodes()?.max(1.0)
                )
            }
            _ => "|".into(),
        };
        println!("| {name} | {size} | {} | {ratios} |", run.cells()?);
        before = Some(run);
    }
    Ok(())
}

/// Which single automata the region PDA confirms within its budget as a second opinion.
pub fn confirmed() -> Result {
    let sets = [
        ("realistic", models::files(&folder(), "tpda")?),
        ("aged", models::published("aged", "tpda")?),
        ("examples", models::files(&models::in_project("examples"), "tpda")?),
    ];
    let mut summaries = Vec::new();
    heading(&["Model", "Verdict", "ms", "Confirmed"]);
    for (set, paths) in sets {
        let mut results = Vec::new();
        for path in paths {
            let model = tpda_checker::lower::from_text(&std::fs::read_to_string(&path)?);
            if model.map_err(|_| format!("errors in {}", path.display()))?.processes().len() > 1 {
                continue;
            }
            let run = tpda(&format!("{CHECK} --engine both"), &path)?;
            let (verdict, confirmed) = (run.verdict()?, run.json()?["stats"]["confirmed"] == true);
            let word = if confirmed { "yes" } else { "no" };
            println!("| {set}/{} | {verdict} | {:.1} | {word} |", models::name(&path), run.ms);
            results.push((verdict, confirmed));
        }
        let share = |wanted: &str| {
            let with = || results.iter().filter(|(verdict, _)| verdict == wanted);
            format!("{} of {}", with().filter(|(_, confirmed)| *confirmed).count(), with().count())
        };
        summaries.push(format!(
            "| {set} | {} |",
            ["non-zeno", "zeno", "unknown"].map(share).join(" | ")
        ));
    }
    println!();
    heading(&["Confirmed in", "Non-zeno", "Zeno", "Unknown"]);
    summaries.iter().for_each(|summary| println!("{summary}"));
    Ok(())
}
