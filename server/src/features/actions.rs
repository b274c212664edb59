//! Quick fixes. All are at hand already, and are only tried on the text here.

use serde_json::json;
use tower_lsp::lsp_types::*;
use tpda_syntax::internal::vetted;
use tpda_syntax::{Diagnostic, Fix};

use super::diagnostics;
use super::lenses::stand_ins;
use crate::findings::is_old;
use crate::protocol::APPLY_FIX;
use crate::repair::is_acceptance;
use crate::text::Span;
use crate::view::View;

const MAX_ACTIONS: usize = 100;

/// Each fix takes a pass over the text. Of a long one, as many are tried as fit in this, or a few.
const MAX_BYTES: usize = 16 << 20;
const MIN_ACTIONS: usize = 4;

pub fn at(view: &View, span: Span, context: &CodeActionContext) -> CodeActionResponse {
    let includes_fixes = |kind: &CodeActionKind| matches!(kind.as_str(), "" | "quickfix");
    if context.only.as_ref().is_some_and(|only| !only.iter().any(includes_fixes)) {
        return Vec::new();
    }
    let most = (MAX_BYTES / (view.text().len() + 1)).clamp(MIN_ACTIONS, MAX_ACTIONS);
    let mut tried: Vec<&Fix> = Vec::new();
    let (found, mut actions) = (fixable(view, &span), Vec::new());
    for diagnostic in &found {
        for (rank, fix) in diagnostic.fixes.iter().enumerate() {
            // Several diagnostics may share a fix.
            if tried.len() == most || tried.contains(&fix) {
                continue;
            }
            tried.push(fix);
            // Accepting a loop hides it and mends nothing, so no editor should do that unasked.
            let is_preferred = rank == 0 && !is_acceptance(fix) && !is_old(fix);
            let fix = match view.snapshot.is_native() {
                true => vetted(view.snapshot.names(), fix),
                false => Some(fix.clone()),
            };
            actions.extend(fix.map(|fix| action(view, diagnostic, fix, is_preferred)));
        }
    }
    actions.extend(
        context.only.is_none().then(|| stand_ins::actions(view, &span)).into_iter().flatten(),
    );
    actions
}

/// What stands at `span`. The fixes of a diagnostic are offered on all its places.
fn fixable(view: &View, span: &Span) -> Vec<Diagnostic> {
    let touches = |other: &Span| other.start <= span.end && span.start <= other.end;
    let is_here = |it: &&Diagnostic| {
        touches(&it.span) || (!it.is_error() && it.related.iter().any(|it| touches(&it.span)))
    };
    let of_text = view.snapshot.analysis().diagnostics.iter().filter(is_here).cloned();
    let found = view.tracked.iter().flat_map(|tracked| {
        let notices = tracked.findings.notices.iter().filter(|it| !it.diagnostic.fixes.is_empty());
        notices.filter_map(|notice| {
            let (places, fixes) =
                tracked.surviving(notice).filter(|it| it.0.iter().any(touches))?;
            let mut diagnostic = notice.diagnostic.clone();
            (diagnostic.span, diagnostic.fixes) = (places[0].clone(), fixes);
            diagnostic.related.retain(|_| tracked.is_current());
            Some(diagnostic)
        })
    });
    let mut all: Vec<Diagnostic> = of_text.chain(found).collect();
    // The one that is underlined here comes before those that only involve this place.
    all.sort_by_key(|it| !touches(&it.span));
    all
}

fn action(
    view: &View,
    diagnostic: &Diagnostic,
    fix: Fix,
    is_preferred: bool,
) -> CodeActionOrCommand {
    view.snapshot.offered.add(&view.text_after(&fix.edits));
    let (title, edit) = (fix.title, view.workspace_edit(&fix.edits));
    if !view.client.action_literals {
        return Command::new(title, APPLY_FIX.into(), Some(vec![json!(edit)])).into();
    }
    CodeActionOrCommand::CodeAction(CodeAction {
        title,
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![diagnostics::convert(view, diagnostic)]),
        edit: Some(edit),
        is_preferred: (view.client.preferred_actions && is_preferred).then_some(true),
        ..Default::default()
    })
}
