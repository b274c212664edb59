//! The diagnostics of a document: those of its text, and those of its last check.

use tower_lsp::lsp_types::{
    self as lsp, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag,
};
use tpda_checker::internal::Rank;
use tpda_checker::present::count;
use tpda_syntax::internal::code;
use tpda_syntax::{Diagnostic, Related, Severity};

use super::lenses::stand_ins;
use crate::findings::{Findings, Tracked};
use crate::view::View;

/// Editors grow slow beyond these, and nobody reads that far.
const MAX_SHOWN: usize = 1000;
const MAX_RELATED: usize = 100;

pub fn all(view: &View) -> Vec<lsp::Diagnostic> {
    let stale = view.tracked.iter().filter(|tracked| !tracked.is_current());
    let stale: Vec<_> = stale.flat_map(moved).collect();
    let of_text = view.snapshot.analysis().diagnostics.iter();
    let found = view.findings().into_iter().flat_map(Findings::diagnostics);
    let mut all: Vec<(Rank, &Diagnostic)> = (of_text.map(|it| (Rank::of_text(it.severity), it)))
        .chain(found.map(|notice| (notice.rank(), &notice.diagnostic)))
        .chain(stale.iter().map(|(rank, diagnostic)| (*rank, diagnostic)))
        .collect();
    // What is cut off is the least important, and never a finding for the sake of a lint.
    all.sort_by_key(|(rank, it)| (it.severity, *rank));
    let hidden = all.split_off(all.len().min(MAX_SHOWN)).len();
    all.sort_by_key(|(_, it)| it.span.start);
    let note = (hidden > 0).then(|| {
        let message =
            format!("{} not shown: the limit is {MAX_SHOWN}", count(hidden, "more diagnostic"));
        code::TOO_MANY_DIAGNOSTICS.at(0..0, message)
    });
    note.iter()
        .chain(all.into_iter().map(|(_, it)| it))
        .map(|diagnostic| convert(view, diagnostic))
        .chain(stand_ins::good_answers(view))
        .collect()
}

pub fn convert(view: &View, diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let related = diagnostic.related.iter().take(MAX_RELATED).map(|related| {
        let location = view.location(related.span.clone());
        DiagnosticRelatedInformation { location, message: related.message.clone() }
    });
    let has_related = view.client.related_information && !diagnostic.related.is_empty();
    let faded = view.client.faded_diagnostics && diagnostic.unnecessary;
    lsp::Diagnostic {
        range: view.range(diagnostic.span.clone()),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Note => DiagnosticSeverity::INFORMATION,
            Severity::Hint => DiagnosticSeverity::HINT,
        }),
        code: Some(lsp::NumberOrString::String(diagnostic.code.into())),
        source: Some("tpda".into()),
        message: match &diagnostic.help {
            Some(help) => format!("{}\nhelp: {help}", diagnostic.message),
            None => diagnostic.message.clone(),
        },
        related_information: has_related.then(|| related.collect()),
        tags: faded.then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

/// The old findings whose text is still there, marked as old.
fn moved(tracked: &Tracked) -> impl Iterator<Item = (Rank, Diagnostic)> {
    tracked.findings.diagnostics().filter_map(|notice| {
        let old = Some(&notice.diagnostic).filter(|it| !it.span.is_empty())?;
        let message = format!("(before the last edit) {}", old.message);
        let mut new = Diagnostic::new(old.severity, old.code, tracked.moved(&old.span)?, message);
        let related =
            old.related.iter().take(MAX_RELATED).filter_map(|Related { span, message }| {
                Some(Related { span: tracked.moved(span)?, message: message.clone() })
            });
        new.related = related.collect();
        new.unnecessary = old.unnecessary;
        Some((notice.rank(), new))
    })
}
