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
        extension == "xta" || extension == "xml" && is_xml(&head())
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

    fn query_file(&self, text: &str) -> Option<Vec<String>> {
        Some(split_queries(text))
    }
}
