//! Our own language.

use tpda_syntax::{Resolution, parse, resolve};

use super::format::{Format, Loaded};
use crate::lower::lower_asking;
use crate::model::query::Asked;

pub(super) struct Tpda;

impl Format for Tpda {
    fn name(&self) -> &'static str {
        ".tpda"
    }

    fn recognises(&self, _: &str) -> bool {
        true
    }

    fn claims(&self, extension: &str, _: &dyn Fn() -> String) -> bool {
        extension == "tpda"
    }

    fn read_asking(&self, text: &str, resolved: Option<&Resolution>, asked: &[Asked]) -> Loaded {
        let Some(names) = resolved else {
            return self.read_asking(text, Some(&resolve(&parse(text))), asked);
        };
        match lower_asking(names, asked) {
            Ok(model) => Loaded { model: Some(model), diagnostics: names.lints(), imported: None },
            Err(errors) => Loaded::failed(errors),
        }
    }

    fn is_native(&self) -> bool {
        true
    }
}
