//! The values of constant expressions that are not plain numbers.

use tower_lsp::lsp_types::{InlayHint, InlayHintLabel};

use crate::text::Span;
use crate::view::{MAX_ITEMS, View};

pub fn within(view: &View, span: Span) -> Vec<InlayHint> {
    let values =
        view.items_within(&span).flat_map(|item| view.snapshot.names().computed_values(item));
    let hint = |(place, value): (Span, i64)| InlayHint {
        position: view.text().position(place.end),
        // With signs of the language it would read as code: `N (4)` as a call, `N = 4` as a test.
        label: InlayHintLabel::String(format!("‹{value}›")),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        tooltip: None,
        data: None,
    };
    values
        .filter(|(place, _)| (span.start..=span.end).contains(&place.end))
        .take(MAX_ITEMS)
        .map(hint)
        .collect()
}
