//! All that a request may know of a document, frozen when the request arrived.

use std::collections::HashMap;
use std::sync::Arc;

use tower_lsp::lsp_types::{self as lsp, Location, Position, Range, Url, WorkspaceEdit};
use tpda_syntax::{Item, TextEdit};

use crate::capabilities::Capabilities;
use crate::findings::{Findings, Tracked};
use crate::protocol::Status;
use crate::snapshot::Snapshot;
use crate::text::{Span, Text};

/// The most items in one answer. Each takes kilobytes on its way out, and no editor shows more.
pub const MAX_ITEMS: usize = 25_000;

#[derive(Clone)]
pub struct View {
    pub snapshot: Arc<Snapshot>,
    /// Those of the last check, which may have been of an older text.
    pub tracked: Option<Tracked>,
    pub status: Status,
    pub client: Capabilities,
}

impl View {
    pub fn uri(&self) -> &Url {
        &self.status.uri
    }

    pub fn text(&self) -> &Text {
        &self.snapshot.text
    }

    /// The findings, if they are of this very text.
    pub fn findings(&self) -> Option<&Findings> {
        self.tracked.as_ref().filter(|it| it.is_current()).map(|it| &*it.findings)
    }

    pub fn items_within(&self, span: &Span) -> impl Iterator<Item = Item<'_>> + use<'_> {
        let tree = self.snapshot.tree();
        (tree.item_at(span.start).index()..=tree.item_at(span.end).index())
            .map(|index| tree.item(index))
    }

    pub fn offset(&self, position: Position) -> usize {
        self.text().offset(position)
    }

    pub fn range(&self, span: Span) -> Range {
        self.text().range(span)
    }

    pub fn location(&self, span: Span) -> Location {
        Location::new(self.uri().clone(), self.range(span))
    }

    /// Too many edits become one.
    pub fn text_edits(&self, edits: &[TextEdit]) -> Vec<lsp::TextEdit> {
        if edits.len() > MAX_ITEMS {
            return vec![lsp::TextEdit::new(
                self.range(0..self.text().len()),
                self.text_after(edits),
            )];
        }
        edits
            .iter()
            .map(|edit| lsp::TextEdit::new(self.range(edit.span.clone()), edit.text.clone()))
            .collect()
    }

    /// The edits must be in source order. Unlike `Fix::apply`, this is linear in their number.
    pub fn text_after(&self, edits: &[TextEdit]) -> String {
        let text = self.snapshot.tree().text();
        let (mut result, mut done) = (String::with_capacity(text.len()), 0);
        for edit in edits {
            result.extend([&text[done..edit.span.start], &edit.text]);
            done = edit.span.end;
        }
        result + &text[done..]
    }

    /// Where the client can, it refuses the edit if the text has changed in the meantime.
    pub fn workspace_edit(&self, edits: &[TextEdit]) -> WorkspaceEdit {
        let (uri, edits) = (self.uri().clone(), self.text_edits(edits));
        if !self.client.versioned_edits {
            return WorkspaceEdit::new(HashMap::from([(uri, edits)]));
        }
        let edit = lsp::TextDocumentEdit {
            text_document: lsp::OptionalVersionedTextDocumentIdentifier::new(
                uri,
                self.status.version,
            ),
            edits: edits.into_iter().map(lsp::OneOf::Left).collect(),
        };
        WorkspaceEdit {
            document_changes: Some(lsp::DocumentChanges::Edits(vec![edit])),
            ..Default::default()
        }
    }
}
