//! Definitions, references and highlights.

use tower_lsp::lsp_types::*;
use tpda_syntax::{Reference, Role};

use crate::view::{MAX_ITEMS, View};

/// Several rules may declare one label.
pub fn definition(view: &View, offset: usize) -> Option<GotoDefinitionResponse> {
    let declarations = occurrences(view, offset)?.filter(|it| it.role == Role::Declared);
    Some(GotoDefinitionResponse::Array(declarations.map(|it| view.location(it.span)).collect()))
}

pub fn references(view: &View, offset: usize, context: ReferenceContext) -> Option<Vec<Location>> {
    let wanted = occurrences(view, offset)?
        .filter(|it| context.include_declaration || it.role != Role::Declared);
    Some(wanted.map(|it| view.location(it.span)).collect())
}

pub fn highlights(view: &View, offset: usize) -> Option<Vec<DocumentHighlight>> {
    let highlight = |reference: Reference| DocumentHighlight {
        range: view.range(reference.span),
        kind: Some(match reference.role {
            Role::Declared => DocumentHighlightKind::TEXT,
            Role::Reset | Role::Assigned | Role::Pushed => DocumentHighlightKind::WRITE,
            _ => DocumentHighlightKind::READ,
        }),
    };
    Some(occurrences(view, offset)?.map(highlight).collect())
}

fn occurrences(view: &View, offset: usize) -> Option<impl Iterator<Item = Reference<'_>>> {
    let names = view.snapshot.names();
    Some(names.references_to(names.reference_at(offset)?.definition?.id()).take(MAX_ITEMS))
}
