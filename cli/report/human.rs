//! Results for people to read.

use std::sync::Arc;

use annotate_snippets::Renderer;
use clap::builder::styling::{AnsiColor, Style};
use tpda_checker::internal::{
    Finding, Knobs, Notice, Numbered, numbered, places_stuck, proof_table, summary,
};
use tpda_checker::present::{Layout, Line, LineKind, count};
use tpda_checker::{Model, Report, Verdict};
use tpda_syntax::internal::code;
use tpda_syntax::{Diagnostic, Severity};

use super::outcome::{Outcome, shown};
use super::snippet::{self, printable};
use crate::output::Stream;
use crate::source::Source;

/// The most runs, and the most other diagnostics, that are shown for one file.
const MAX_SHOWN: usize = 50;

const KNOBS: Knobs = Knobs { thorough: "--thorough", time: "--timeout", memory: "--memory" };

const BOLD: Style = Style::new().bold();
const GOOD: Style = AnsiColor::Green.on_default().bold();
const WARNING: Style = AnsiColor::Yellow.on_default().bold();
const BAD: Style = AnsiColor::BrightRed.on_default().bold();

/// Prints the errors and notes, for a command whose output is something else.
pub fn print_problems(source: &Source, diagnostics: &[Diagnostic]) {
    let matters = |d: &&Diagnostic| {
        matches!(d.severity, Severity::Error | Severity::Note) || code::UNKNOWN_ATTRIBUTE.is_of(d)
    };
    let notices: Vec<Notice> =
        diagnostics.iter().filter(matters).cloned().map(Notice::from).collect();
    Stream::Err.finish(&Human::new(Stream::Err).notices(source, &notices));
}

/// Makes text for one stream, in colour if that has it.
pub struct Human {
    colour: bool,
}

/// What has been printed of one file while its check went on.
#[derive(Default)]
pub struct Told {
    findings: Vec<Arc<Finding>>,
}

impl Told {
    pub fn is_empty(&self) -> bool {
        self.findings.is_empty()
    }
}

impl Human {
    pub fn new(stream: Stream) -> Human {
        Human { colour: stream.has_colour() }
    }

    /// Each finding that has a run and has not been `told`: its source lines, its run, and what
    /// that shows.
    pub fn results(&self, outcome: &Outcome, told: &mut Told, layout: Layout) -> String {
        let Some((model, _)) = outcome.checked else { return String::new() };
        let mut new = numbered(&outcome.notices);
        new.retain(|it| !told.findings.iter().any(|old| old.is_same_as(it.finding)));
        told.findings.extend(new.iter().filter_map(|it| it.notice.finding.clone()));
        let rest = new.split_off(new.len().min(MAX_SHOWN));
        let mut text = String::new();
        for Numbered { notice, finding, .. } in new {
            text += &self.notice(outcome.source, notice);
            if let Some(proof) = finding.proof() {
                text += &self.table(&proof_table(model, proof, layout));
                text += &format!("\n    {}\n\n", printable(&proof.conclusion));
            }
        }
        for kind in rest.chunk_by(|one, next| one.finding.kind == next.finding.kind) {
            text += &left_out(kind.len(), &format!("more {}", kind[0].finding.kind.short_noun()));
        }
        text
    }

    /// All that follows the runs: the other diagnostics, and a line with the verdict.
    pub fn conclusion(&self, outcome: &Outcome) -> String {
        let others = outcome.notices.iter().filter(|notice| notice.with_run().is_none());
        let details = self.notices(outcome.source, others);
        let verdict = match outcome.checked {
            Some((model, report)) => self.summary(model, report) + &unreached(report),
            None => {
                let errors = outcome.notices.iter().filter(|it| it.diagnostic.is_error()).count();
                self.paint(BAD, &format!("not checked, because of {}", count(errors, "error")))
            }
        };
        details + &self.line(outcome.source, &verdict)
    }

    /// A line with the verdict of a check that goes on.
    pub fn so_far(&self, source: &Source, model: &Model, report: &Report) -> String {
        self.line(source, &format!("{}; still checking", self.summary(model, report)))
    }

    pub fn table(&self, lines: &[Line]) -> String {
        let line = |line: &Line| {
            let style = match line.kind {
                LineKind::Header => BOLD,
                LineKind::Round(_) => AnsiColor::Yellow.on_default(),
                LineKind::Note => Style::new().dimmed(),
                _ => Style::new(),
            };
            format!("    {}\n", self.paint(style, &line.text))
        };
        lines.iter().map(line).collect()
    }

    fn line(&self, source: &Source, text: &str) -> String {
        format!("{}: {text}\n", self.paint(BOLD, &printable(source.label())))
    }

    fn summary(&self, model: &Model, report: &Report) -> String {
        let style = match report.verdict {
            Verdict::NonZeno if places_stuck(report) == 0 => GOOD,
            Verdict::Error => BAD,
            _ => WARNING,
        };
        self.paint(style, &summary(model, report, KNOBS))
    }

    fn notices<'a>(&self, source: &Source, all: impl IntoIterator<Item = &'a Notice>) -> String {
        let (shown, omitted) = shown(all, MAX_SHOWN);
        let text: String = shown.into_iter().map(|notice| self.notice(source, notice)).collect();
        text + &left_out(omitted, "more diagnostic")
    }

    fn notice(&self, source: &Source, notice: &Notice) -> String {
        let renderer = if self.colour { Renderer::styled() } else { Renderer::plain() };
        snippet::render(&renderer, source, notice) + "\n\n"
    }

    fn paint(&self, style: Style, text: &str) -> String {
        if self.colour { format!("{style}{text}{style:#}") } else { text.into() }
    }
}

/// Such as `; 1 unreachable state, 2 dead rules`.
fn unreached(report: &Report) -> String {
    let Some(unreached) = &report.unreached else { return String::new() };
    let parts =
        [(unreached.states.len(), "unreachable state"), (unreached.rules.len(), "dead rule")];
    let parts = parts.into_iter().filter(|(number, _)| *number > 0);
    let parts: Vec<String> = parts.map(|(number, noun)| count(number, noun)).collect();
    if parts.is_empty() { String::new() } else { format!("; {}", parts.join(", ")) }
}

fn left_out(number: usize, noun: &str) -> String {
    match number {
        0 => String::new(),
        _ => format!("... and {}, past the limit of {MAX_SHOWN} shown\n\n", count(number, noun)),
    }
}
