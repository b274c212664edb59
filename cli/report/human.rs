//! Results for people to read.

use annotate_snippets::Renderer;
use clap::builder::styling::{AnsiColor, Style};
use tpda_checker::internal::{Finding, Notice, Numbered, numbered, proof_table};
use tpda_checker::present::{self, Layout, Line, LineKind, count};
use tpda_checker::{Report, Verdict};
use tpda_syntax::internal::code;
use tpda_syntax::{Diagnostic, Severity};

use super::outcome::{Outcome, shown};
use super::snippet::{self, printable};
use crate::output::Stream;
use crate::source::Source;
use crate::status::Status;

/// The most runs, and the most other diagnostics, that are shown for one file.
const MAX_SHOWN: usize = 50;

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

impl Human {
    pub fn new(stream: Stream) -> Human {
        Human { colour: stream.has_colour() }
    }

    /// Each finding that has a run and is not among `earlier`: its source lines, its run, and what
    /// that shows.
    pub fn runs(&self, outcome: &Outcome, earlier: &[Notice], layout: Layout) -> String {
        let Some((model, _)) = outcome.checked else { return String::new() };
        let earlier: Vec<&Finding> = earlier.iter().filter_map(Notice::with_run).collect();
        let mut new = numbered(&outcome.notices);
        new.retain(|it| !earlier.iter().any(|old| old.is_same_as(it.finding)));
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
            Some((_, report)) => self.verdict(report),
            None => {
                let errors = outcome.notices.iter().filter(|it| it.diagnostic.is_error()).count();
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

fn left_out(number: usize, noun: &str) -> String {
    match number {
        0 => String::new(),
        _ => format!("... and {}, past the limit of {MAX_SHOWN} shown\n\n", count(number, noun)),
    }
}
