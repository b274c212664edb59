//! What lenses say and do, for editors that have none: as diagnostics, and as code actions.

use tower_lsp::lsp_types::{
    self as lsp, CodeAction, CodeActionKind, CodeActionOrCommand, CodeLens, Command,
    DiagnosticSeverity, NumberOrString, Position, Range,
};
use tpda_checker::internal::{Outcome, answer_text, answers, queries, stuck};

use super::{MAX_LENSES, lens};
use crate::features::trace;
use crate::protocol::{CANCEL, CHECK, State};
use crate::text::Span;
use crate::view::View;

/// The codes of the diagnostics.
const VERDICT: &str = "verdict";
const ANSWER: &str = "answer";

/// How much of the first line the verdict stands on: one character, in any encoding, or a few.
const MARKED: u32 = 4;

/// The first lens. It is a warning if the check has ended undecided, so that this never looks clean.
pub fn verdict(view: &View) -> Option<lsp::Diagnostic> {
    if !is_needed(view) {
        return None;
    }
    let report = view.findings().and_then(|findings| findings.report.as_deref());
    let is_cut_short = report.is_none_or(|it| it.stopped.is_some() || !stuck(it).searched);
    let severity = match view.status.state {
        // The errors speak for themselves.
        State::Invalid => return None,
        State::Error => DiagnosticSeverity::ERROR,
        State::Unknown => DiagnosticSeverity::WARNING,
        State::Zeno | State::NonZeno if is_cut_short && !view.status.busy => {
            DiagnosticSeverity::WARNING
        }
        _ => DiagnosticSeverity::INFORMATION,
    };
    // Some editors hide a diagnostic that has no extent.
    let end = view.offset(Position::new(0, MARKED));
    Some(diagnostic(view.range(0..end), severity, VERDICT, view.status.text.clone()))
}

/// The lenses of the queries that hold or have a value. All others have a diagnostic anyway.
pub fn good_answers(view: &View) -> Vec<lsp::Diagnostic> {
    let findings = view.findings().filter(|_| is_needed(view));
    let Some((findings, report)) = findings.and_then(|it| Some((it, it.report.as_deref()?))) else {
        return Vec::new();
    };
    let all = queries(&findings.model).iter().zip(answers(report)).take(MAX_LENSES);
    let good = all.filter(|(_, it)| matches!(it.outcome, Outcome::Holds | Outcome::Measured(_)));
    let diagnostics = good.filter_map(|(query, answer)| {
        let (range, text) = (view.range(query.span.clone()?), answer_text(query, answer));
        Some(diagnostic(range, DiagnosticSeverity::INFORMATION, ANSWER, text))
    });
    diagnostics.collect()
}

/// The commands of the lenses: the check's on the first line, and a run's on each of its places.
pub fn actions(view: &View, span: &Span) -> Vec<CodeActionOrCommand> {
    if !is_needed(view) {
        return Vec::new();
    }
    let mut actions = Vec::new();
    let mut add = |CodeLens { command, .. }, about: Option<lsp::Diagnostic>| {
        actions.extend(command.map(|command: Command| {
            CodeActionOrCommand::CodeAction(CodeAction {
                title: command.title.clone(),
                kind: Some(CodeActionKind::EMPTY),
                diagnostics: about.map(|it| vec![it]),
                command: Some(command),
                ..Default::default()
            })
        }));
    };
    if view.text().line_of(span.start) == 0 && view.status.state != State::Invalid {
        let (title, command) = match view.status.state {
            State::Checking => ("Stop the check", CANCEL),
            State::Unchecked => ("Check the model", CHECK),
            _ => ("Check the model again", CHECK),
        };
        add(lens(view, 0, title.into(), command, None), verdict(view));
    }
    let touches = |other: &Span| other.start <= span.end && span.start <= other.end;
    let found = view.findings().into_iter().flat_map(|findings| findings.numbered());
    for found in found.filter(|it| it.notice.places.iter().any(touches)).take(MAX_LENSES) {
        if let Some((command, choice)) = trace::command(view, &found) {
            let title = format!("Show the run of {}", found.full_name());
            add(lens(view, 0, title, command, Some(choice)), None);
        }
    }
    actions
}

fn is_needed(view: &View) -> bool {
    view.client.lacks_lenses && !view.snapshot.is_known_unrelated()
}

fn diagnostic(
    range: Range,
    severity: DiagnosticSeverity,
    code: &str,
    message: String,
) -> lsp::Diagnostic {
    let code = Some(NumberOrString::String(code.into()));
    lsp::Diagnostic::new(range, Some(severity), code, Some("tpda".into()), message, None, None)
}
