//! Side by side with an earlier `tpda`, which `TPDA_BASELINE` names.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use crate::process::{Measured, Patience, TPDA, binary};
use crate::{Result, engines, geometric_mean, heading, models, peers};

/// Seconds, unless `TPDA_BASELINE_TIMEOUT` says otherwise.
const DEFAULT_TIMEOUT: f64 = 20.0;
/// The published models are many, so each gets little time.
const BRIEF: Patience =
    Patience { timeout: Duration::from_secs(3), enough: Duration::from_millis(200) };

/// Each set of published models, its extension, and the commands that it is measured with.
const SETS: [(&str, &str, &[&str]); 3] = [
    ("tchecker", "tck", &["check", peers::ZENO, peers::EXPLORE]),
    ("pdta", "txt", &["check", peers::EMPTY_STACK]),
    ("aged", "tpda", &["check", engines::REGION]),
];

pub struct Baseline {
    program: OsString,
    timeout: Duration,
}

impl Baseline {
    pub fn find() -> Result<Option<Baseline>> {
        let Some(program) = binary("TPDA_BASELINE") else { return Ok(None) };
        let seconds = std::env::var("TPDA_BASELINE_TIMEOUT")
            .map_or(Ok(DEFAULT_TIMEOUT), |text| text.parse())?;
        Ok(Some(Baseline { program, timeout: Duration::try_from_secs_f64(seconds)? }))
    }

    /// The time of one check by the baseline and its ratio to `ours`, as table cells.
    pub fn cells(&self, path: &Path, ours: &Measured) -> Result<String> {
        let once = Patience { timeout: self.timeout, enough: Duration::ZERO };
        let arguments = format!("check --format json --timeout {}", self.timeout.as_secs_f64());
        let theirs = once.measure(&self.program, &arguments, path)?;
        let sign = if theirs.finished()? { "" } else { "> " };
        Ok(format!("{sign}{:.1} | {sign}{:.1}", theirs.ms, theirs.ms / ours.ms))
    }
}

/// Every published model, with each command that it is measured with.
pub fn published() -> Result {
    let Some(baseline) = Baseline::find()? else { return Ok(()) };
    let mut summaries = Vec::new();
    heading(&["Model", "Command", "Our ms", "Baseline ms", "Times as slow"]);
    for (set, extension, commands) in SETS {
        let paths = models::published(set, extension)?;
        for command in commands {
            let (arguments, mut ratios) = (format!("{command} --format json"), Vec::new());
            for path in &paths {
                let (name, theirs) =
                    (models::name(path), BRIEF.measure(&baseline.program, &arguments, path)?);
                if theirs.timed_out {
                    continue;
                }
                let patience = Patience { timeout: baseline.timeout.max(BRIEF.timeout), ..BRIEF };
                let ours = patience.measure(TPDA.as_ref(), &arguments, path)?;
                let sign = if ours.finished()? { "" } else { "> " };
                if ours.finished()?
                    && theirs.finished()?
                    && ours.json()?["verdict"] != theirs.json()?["verdict"]
                {
                    return Err(format!("the verdicts differ on {}", path.display()).into());
                }
                let ratio = ours.ms / theirs.ms;
                println!(
                    "| {set}/{name} | `{command}` | {sign}{:.1} | {:.1} | {sign}{ratio:.2} |",
                    ours.ms, theirs.ms
                );
                ratios.push((ratio, format!("{sign}{ratio:.2} ({name})")));
            }
            let mean = geometric_mean(&ratios.iter().map(|(ratio, _)| *ratio).collect::<Vec<_>>());
            if let Some((_, worst)) = ratios.iter().max_by(|a, b| a.0.total_cmp(&b.0)) {
                let (count, skipped) = (ratios.len(), paths.len() - ratios.len());
                summaries.push(format!(
                    "| {set} | `{command}` | {count} | {skipped} | {mean:.2} | {worst} |"
                ));
            }
        }
    }
    println!();
    heading(&["Set", "Command", "Models", "Skipped", "Times as slow: mean", "Worst"]);
    summaries.iter().for_each(|summary| println!("{summary}"));
    Ok(())
}
