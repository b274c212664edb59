//! Quick fixes. All are at hand already: none is computed here.

use serde_json::json;
use tower_lsp::lsp_types::*;
use tpda_syntax::Diagnostic;

use super::diagnostics;
use crate::protocol::APPLY_FIX;
use crate::text::Span;
use crate::view::View;

const MAX_ACTIONS: usize = 100;

pub fn at(view: &View, span: Span, context: &CodeActionContext) -> CodeActionResponse {
    let includes_fixes = |kind: &CodeActionKind| matches!(kind.as_str(), "" | "quickfix");
    if context.only.as_ref().is_some_and(|only| !only.iter().any(includes_fixes)) {
        return Vec::new();
    }
    let touches = |other: &Span| other.start <= span.end && span.start <= other.end;
    // The repairs of a finding are offered on all its places.
    let found = view.findings().into_iter().flat_map(|findings| &findings.notices);
    let found = found.filter(|it| touches(&it.diagnostic.span) || it.places.iter().any(touches));
    let fixes = (view.snapshot.analysis().diagnostics.iter().filter(|it| touches(&it.span)))
        .chain(found.map(|notice| &notice.diagnostic))
        .flat_map(|it| it.fixes.iter().enumerate().map(move |fix| (it, fix)));
    let action = |(diagnostic, (rank, fix)): (&Diagnostic, (usize, &tpda_syntax::Fix))| {
        let (title, edit) = (fix.title.clone(), view.workspace_edit(&fix.edits));
        if !view.client.action_literals {
            return Command::new(title, APPLY_FIX.into(), Some(vec![json!(edit)])).into();
        }
        // Accepting a loop hides it and mends nothing, so no editor should do that unasked.
        let preferred = rank == 0 && !fix.edits.iter().any(|edit| edit.text.starts_with('@'));
        CodeActionOrCommand::CodeAction(CodeAction {
            title,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![diagnostics::convert(view, diagnostic)]),
            edit: Some(edit),
            is_preferred: (view.client.preferred_actions && preferred).then_some(true),
            ..Default::default()
        })
    };
    fixes.take(MAX_ACTIONS).map(action).collect()
}
