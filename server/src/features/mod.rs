//! One module for each feature. Each turns a [`View`](crate::view::View) into an answer.

pub mod actions;
pub mod completion;
pub mod diagnostics;
pub mod formatting;
pub mod graph;
pub mod hover;
pub mod inlay_hints;
pub mod lenses;
pub mod navigation;
pub mod ranges;
pub mod rename;
pub mod semantic_tokens;
pub mod signature;
pub mod simulate;
pub mod symbols;
pub mod trace;
pub mod workspace;

mod cursor;
mod heading;
#[cfg(test)]
mod tests;

use tower_lsp::lsp_types::Url;

/// What to call a document in a message.
pub fn file_name(uri: &Url) -> String {
    let name = uri.path().rsplit('/').find(|part| !part.is_empty()).unwrap_or("the buffer");
    percent_encoding::percent_decode_str(name).decode_utf8_lossy().into_owned()
}

/// Whether `name` has the letters of `query` in order, in any case.
fn matches_query(name: &str, query: &str) -> bool {
    let mut letters = name.chars().flat_map(char::to_lowercase);
    query.chars().flat_map(char::to_lowercase).all(|wanted| letters.any(|letter| letter == wanted))
}
