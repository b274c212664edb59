//! Draws a run as a sequence chart: time goes down, and each process has a lifeline.
//!
//! `script` decides what each row says, and `paint` measures that and writes it as SVG.

mod paint;
mod script;
#[cfg(test)]
mod tests;

use super::Graph;
use crate::checks::finding::Ending;
use crate::present::numbered::Numbered;
use crate::present::table::concerned_processes;
use crate::{Model, Run};
use script::Script;

/// Draws any run as SVG: its `prefix`, then its `ending` with the first of any rounds.
///
/// Each row is a `<g class="step" data-step="N">`, where `N` steps lead to it and a last wait counts
/// as one. The root has the lengths of the prefix and of a round as `data-prefix` and `data-round`.
pub fn sequence(model: &Model, prefix: &Run, ending: &Ending, title: &str) -> Graph {
    paint::paint(model, &Script::new(model, prefix, ending, &[]), &[title], None)
}

/// The chart of the run of a finding, if that can be shown.
pub fn finding_sequence(model: &Model, found: &Numbered) -> Option<Graph> {
    let proof = found.finding.proof()?;
    let concerned = concerned_processes(model, proof);
    let script = Script::new(model, &proof.prefix, &proof.ending, &concerned);
    let lead = if found.finding.query().is_some() { "" } else { "Why: " };
    let captions =
        [&*found.title(), &proof.conclusion, &format!("{lead}{}.", found.finding.explanation)];
    Some(paint::paint(model, &script, &captions, Some(found.index)))
}
