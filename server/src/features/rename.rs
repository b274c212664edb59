//! Renaming, which never changes what any name means.

use tower_lsp::lsp_types::{PrepareRenameResponse, WorkspaceEdit};
use tpda_syntax::internal::code;
use tpda_syntax::{Diagnostic, Reference, Resolution, TextEdit, is_keyword, is_name};

use crate::view::View;

pub fn prepare(view: &View, offset: usize) -> Option<PrepareRenameResponse> {
    let reference =
        view.snapshot.names().reference_at(offset).filter(|it| it.definition.is_some())?;
    Some(PrepareRenameResponse::Range(view.range(reference.span)))
}

/// Fails with the reason for the user.
pub fn rename(view: &View, offset: usize, spelling: &str) -> Result<WorkspaceEdit, String> {
    let names = view.snapshot.names();
    let definition = names.reference_at(offset).and_then(|it| it.definition);
    let definition = definition.ok_or("there is no name here that has a declaration")?;
    if is_keyword(spelling) {
        return Err(format!("`{spelling}` is a keyword"));
    }
    if !is_name(spelling) {
        return Err(format!("\"{spelling}\" is not a name; in backticks, any text is one"));
    }
    let name = spelling.trim_matches('`');
    let other = names.lookup(definition.scope(), name, definition.kind());
    if let Some(other) = other.filter(|other| *other != definition && name != definition.name()) {
        let line = view.text().line_of(other.span().start) + 1;
        return Err(format!(
            "the {} on line {line} is already called `{name}`",
            other.kind().noun()
        ));
    }

    let edit = |reference: Reference| TextEdit { span: reference.span, text: spelling.into() };
    let edits: Vec<_> = names.references_to(definition.id()).map(edit).collect();
    // Inner scopes and unknown names can clash too. Resolving the result finds every such case.
    let renamed = tpda_syntax::resolve(&tpda_syntax::parse(view.text_after(&edits)));
    let duplicates = |names: &Resolution| {
        names.errors().iter().filter(|it: &&Diagnostic| code::DUPLICATE_NAME.is_of(it)).count()
    };
    if !meanings(names).eq(meanings(&renamed)) || duplicates(&renamed) > duplicates(names) {
        return Err(format!(
            "`{name}` is already used where this {} is known",
            definition.kind().noun()
        ));
    }
    Ok(view.workspace_edit(&edits))
}

fn meanings(names: &Resolution) -> impl Iterator<Item = Option<usize>> {
    names.references().map(|reference| Some(reference.definition?.id().index()))
}
