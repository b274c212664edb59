//! UPPAAL's XML and textual formats.

use tpda_syntax::internal::uppaal::{is_xml, is_xta, parse, split_queries};
use tpda_syntax::{Resolution, limits};

use super::format::{Format, Loaded};
use crate::model::query::Asked;
use crate::model::uppaal::lower;

pub(super) struct Uppaal;

impl Format for Uppaal {
    fn name(&self) -> &'static str {
        "UPPAAL"
    }

    fn recognises(&self, text: &str) -> bool {
        is_xml(text) || is_xta(text)
    }

    fn claims(&self, extension: &str, head: &dyn Fn() -> String) -> bool {
        match extension {
            "xml" => root(&head()) == Some("nta"),
            "ta" => is_xta(&head()),
            _ => extension == "xta",
        }
    }

    fn read_asking(&self, text: &str, _: Option<&Resolution>, asked: &[Asked]) -> Loaded {
        match parse(text).and_then(|file| lower(&file, asked)) {
            Ok((model, mut diagnostics)) => {
                limits::truncate(&mut diagnostics);
                Loaded { model: Some(model), diagnostics, imported: None }
            }
            Err(error) => Loaded::failed(vec![*error]),
        }
    }

    fn query_file(&self, text: &str) -> Option<Vec<(String, std::ops::Range<usize>)>> {
        Some(split_queries(text))
    }
}

/// The name of the first element of the XML that starts with `head`.
fn root(head: &str) -> Option<&str> {
    let mut rest = head;
    loop {
        rest = rest.split_once('<')?.1;
        if let Some(comment) = rest.strip_prefix("!--") {
            rest = comment.split_once("-->")?.1;
        } else if !rest.starts_with(['?', '!']) {
            return rest.split(|c: char| c.is_whitespace() || c == '/' || c == '>').next();
        }
    }
}
