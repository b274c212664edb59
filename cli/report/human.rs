//! Results for people to read.

use annotate_snippets::Renderer;
use clap::builder::styling::{AnsiColor, Style};
use tpda_checker::present::{self, Layout, Line, LineKind, count};
use tpda_checker::{Model, Report, Verdict};
use tpda_syntax::{Diagnostic, Severity};

use super::snippet::{self, printable};
use super::{Outcome, shown};
use crate::output::Stream;
use crate::source::Source;
use crate::status::Status;

/// The most loops, and the most other diagnostics, that are shown for one file.
const MAX_SHOWN: usize = 50;

const BOLD: Style = Style::new().bold();
const GOOD: Style = AnsiColor::Green.on_default().bold();
const WARNING: Style = AnsiColor::Yellow.on_default().bold();
const BAD: Style = AnsiColor::BrightRed.on_default().bold();

/// Prints the errors and notes, for a command whose output is something else.
pub fn print_problems(source: &Source, diagnostics: &[Diagnostic]) {
    let matters = |d: &&Diagnostic| {
        matches!(d.severity, Severity::Error | Severity::Note) || d.code == "unknown-attribute"
    };
    Stream::Err
        .finish(&Human::new(Stream::Err).diagnostics(source, diagnostics.iter().filter(matters)));
}

/// Makes text for one stream, in colour if that has it.
pub struct Human {
    colour: bool,
}

impl Human {
    pub fn new(stream: Stream) -> Human {
        Human { colour: stream.has_colour() }
    }

    /// Each loop: its source lines, its run, and why that never passes the limit.
    pub fn loops(&self, source: &Source, model: &Model, report: &Report, layout: Layout) -> String {
        let mut text = String::new();
        for found in present::ordered_loops(report).into_iter().take(MAX_SHOWN) {
            text += &self.diagnostic(source, &present::loop_diagnostic(model, found));
            if let Some(witness) = &found.witness {
                text += &self.table(&present::witness_table(model, witness, layout));
                text += &format!("\n    {}\n\n", present::limit_sentence(witness));
            }
        }
        text + &left_out(report.loops.len().saturating_sub(MAX_SHOWN), "more loop")
    }

    /// All that follows the loops: the other diagnostics, and a line with the verdict.
    pub fn conclusion(&self, outcome: &Outcome) -> String {
        let others = outcome.diagnostics.iter().filter(|diagnostic| diagnostic.code != "zeno-loop");
        let details = self.diagnostics(outcome.source, others);
        let verdict = match outcome.checked {
            Some((_, report)) => self.verdict(report),
            None => {
                let errors = outcome.diagnostics.iter().filter(|d| d.is_error()).count();
                self.paint(BAD, &format!("not checked, because of {}", count(errors, "error")))
            }
        };
        format!("{details}{}: {verdict}\n", self.paint(BOLD, &printable(outcome.source.label())))
    }

    /// The last line of a check of several files.
    pub fn totals(&self, statuses: &[Status]) -> String {
        let kinds = [
            (Status::Success, "non-zeno"),
            (Status::Finding, "zeno"),
            (Status::Undecided, "undecided"),
            (Status::BadInput, "with errors"),
            (Status::Internal, "with an internal error"),
        ];
        let parts = kinds.into_iter().filter_map(|(kind, name)| {
            let number = statuses.iter().filter(|&&status| status == kind).count();
            (number > 0).then(|| format!("{number} {name}"))
        });
        format!("\n{}: {}\n", count(statuses.len(), "file"), parts.collect::<Vec<_>>().join(", "))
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

    fn verdict(&self, report: &Report) -> String {
        let style = match report.verdict {
            Verdict::NonZeno => GOOD,
            Verdict::Zeno | Verdict::Unknown => WARNING,
            Verdict::Error => BAD,
        };
        let mut text = self.paint(style, &present::verdict_text(report));
        text += if report.confirmed { " (confirmed by the region PDA)" } else { "" };
        let unreached = report.unreached.iter().flat_map(|unreached| {
            [(unreached.states.len(), "unreachable state"), (unreached.rules.len(), "dead rule")]
        });
        for (number, noun) in unreached.filter(|(number, _)| *number > 0) {
            text += &format!(", {}", count(number, noun));
        }
        text
    }

    fn diagnostics<'a>(
        &self,
        source: &Source,
        all: impl Iterator<Item = &'a Diagnostic>,
    ) -> String {
        let (shown, omitted) = shown(all, MAX_SHOWN);
        let text: String = shown.into_iter().map(|d| self.diagnostic(source, d)).collect();
        text + &left_out(omitted, "more diagnostic")
    }

    fn diagnostic(&self, source: &Source, diagnostic: &Diagnostic) -> String {
        let renderer = if self.colour { Renderer::styled() } else { Renderer::plain() };
        snippet::render(&renderer, source, diagnostic) + "\n\n"
    }

    fn paint(&self, style: Style, text: &str) -> String {
        if self.colour { format!("{style}{text}{style:#}") } else { text.into() }
    }
}

fn left_out(number: usize, noun: &str) -> String {
    match number {
        0 => String::new(),
        _ => format!("... and {}, past the limit of {MAX_SHOWN} shown\n\n", count(number, noun)),
    }
}
