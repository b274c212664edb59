//! Results for people to read.

use std::collections::HashSet;
use std::sync::Arc;

use annotate_snippets::Renderer;
use clap::builder::styling::{AnsiColor, Style};
use tpda_checker::internal::Outcome as Answered;
use tpda_checker::internal::{
    Answer, Finding, Knobs, Notice, Numbered, Query, answer_text, answers, failures, grouped,
    numbered, places_stuck, proof_table, queries, queries_summary, summary, wrap,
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

/// Of this many harmless loops or more, only the first is shown with its run.
const MANY_HARMLESS: usize = 3;

const KNOBS: Knobs = Knobs {
    thorough: "--thorough",
    time: "--timeout",
    memory: "--memory",
    second_engine: "the region PDA, an independent second engine",
};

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
    queries: HashSet<usize>,
}

impl Told {
    pub fn is_empty(&self) -> bool {
        self.findings.is_empty() && self.queries.is_empty()
    }
}

impl Human {
    pub fn new(stream: Stream) -> Human {
        Human { colour: stream.has_colour() }
    }

    /// All that has not been `told` of the findings with a run, and then of the answers.
    pub fn results(&self, outcome: &Outcome, told: &mut Told, layout: Layout) -> String {
        let Some((model, report)) = outcome.checked else { return String::new() };
        let mut new = numbered(&outcome.notices);
        new.retain(|it| it.notice.is_diagnostic());
        new.retain(|it| !told.findings.iter().any(|old| old.is_same_as(it.finding)));
        told.findings.extend(new.iter().filter_map(|it| it.notice.finding.clone()));
        let mut groups = match layout == Layout::FULL {
            true => new.into_iter().map(|it| vec![it]).collect(),
            false => folded(model, new),
        };
        let rest = groups.split_off(groups.len().min(MAX_SHOWN)).concat();
        let mut text = String::new();
        for group in groups {
            text += &self.notice(outcome.source, group[0].notice);
            text += &self.run(model, group[0].finding, layout);
            text += &self.others(outcome.source, &group[1..]);
        }
        for kind in rest.chunk_by(|one, next| one.finding.kind == next.finding.kind) {
            text += &left_out(kind.len(), &format!("more {}", kind[0].finding.kind.short_noun()));
        }

        let examples = outcome.notices.iter().filter(|it| !it.is_diagnostic());
        let examples: Vec<&Finding> =
            examples.filter_map(Notice::with_run).take(MAX_SHOWN).collect();
        for (index, (query, answer)) in queries(model).iter().zip(answers(report)).enumerate() {
            if answer.outcome != Answered::Pending && told.queries.insert(index) {
                text += &self.answer(outcome.source, index, query, answer);
                if let Some(example) =
                    examples.iter().find(|it| it.query() == Some(index) && it.proof().is_some())
                {
                    text += &format!("\n{}", self.run(model, example, layout));
                }
            }
        }
        text
    }

    /// All that follows the runs: the other diagnostics, and a line with the verdict.
    pub fn conclusion(&self, outcome: &Outcome) -> String {
        let others = outcome.notices.iter().filter(|notice| notice.with_run().is_none());
        let details = self.notices(outcome.source, others);
        let verdict = match outcome.checked {
            Some((model, report)) => {
                self.summary(model, report) + &queries_summary(report) + &unreached(report)
            }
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
        let mut style = Style::new();
        let line = |line: &Line| {
            style = match line.kind {
                LineKind::Continued => style,
                LineKind::Header => BOLD,
                LineKind::Round(_) => AnsiColor::Yellow.on_default(),
                LineKind::Note => Style::new().dimmed(),
                _ => Style::new(),
            };
            format!("    {}\n", self.paint(style, &line.text))
        };
        lines.iter().map(line).collect()
    }

    /// The table of a finding's run, and what that shows.
    fn run(&self, model: &Model, finding: &Finding, layout: Layout) -> String {
        let Some(proof) = finding.proof() else { return String::new() };
        let table = self.table(&proof_table(model, proof, layout));
        let conclusion = wrap(&proof.conclusion, layout.width, usize::MAX).join("\n    ");
        format!("{table}\n    {conclusion}\n\n")
    }

    /// A line for each of the findings that are like the one above.
    fn others(&self, source: &Source, others: &[Numbered]) -> String {
        let Some(Numbered { finding, .. }) = others.first() else { return String::new() };
        let (noun, more) = (finding.kind.noun, format!("{} more", others.len()));
        let noun = if others.len() == 1 { noun.to_owned() } else { format!("{noun}s") };
        let heading = match finding.is_harmless() {
            true => format!("{more} {noun} in which no rule waits and nothing forces a repeat"),
            false => format!("{more} {noun}, the same in like processes"),
        };
        let line = |found: &Numbered| {
            let (line, column) = source.position(found.notice.diagnostic.span.start);
            let words = found.finding.name.as_ref().unwrap_or(&found.finding.explanation);
            printable(&format!("  {}:{line}:{column}: {words}", source.label())) + "\n"
        };
        format!(
            "{}\n{}{}  (`--full` shows each with its run)\n\n",
            self.paint(WARNING, &format!("{heading}:")),
            others.iter().take(MAX_SHOWN).map(line).collect::<String>(),
            match others.len().saturating_sub(MAX_SHOWN) {
                0 => String::new(),
                rest => format!("  ... and {rest} more\n"),
            },
        )
    }

    /// Such as `a.tpda:9: never deadlock: holds`.
    fn answer(&self, source: &Source, index: usize, query: &Query, answer: &Answer) -> String {
        let style = match answer.outcome {
            Answered::Holds | Answered::Measured(_) if !answer.is_vacuous => GOOD,
            Answered::Fails | Answered::Error(_) => BAD,
            _ => WARNING,
        };
        let (source, line) = source.query_line(index, query);
        let line = line.map(|line| format!(":{line}"));
        let place = self.paint(BOLD, &(printable(source.label()) + &line.unwrap_or_default()));
        format!(
            "{place}: {}: {}\n",
            printable(&query.text),
            self.paint(style, &answer_text(query, answer))
        )
    }

    fn line(&self, source: &Source, text: &str) -> String {
        format!("{}: {text}\n", self.paint(BOLD, &printable(source.label())))
    }

    fn summary(&self, model: &Model, report: &Report) -> String {
        let style = match report.verdict {
            Verdict::NonZeno if places_stuck(report) + failures(report) == 0 => GOOD,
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

/// Groups the findings whose first speaks for the rest: those of like processes, and many harmless loops.
fn folded<'a>(model: &Model, all: Vec<Numbered<'a>>) -> Vec<Vec<Numbered<'a>>> {
    let has_many = all.iter().filter(|it| it.finding.is_harmless()).count() >= MANY_HARMLESS;
    let mut groups = grouped(model, all);
    groups.dedup_by(|next, kept| {
        let joins = has_many && next[0].finding.is_harmless() && kept[0].finding.is_harmless();
        if joins {
            kept.append(next);
            kept.sort_by_key(|it| it.index);
        }
        joins
    });
    groups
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
