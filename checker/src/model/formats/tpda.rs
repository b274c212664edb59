//! Our own language.

use tpda_syntax::{Resolution, parse, resolve};

use super::format::{Format, Loaded};
use crate::lower::lower;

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

    fn read(&self, text: &str, resolved: Option<&Resolution>) -> Loaded {
        let Some(names) = resolved else { return self.read(text, Some(&resolve(&parse(text)))) };
        match lower(names) {
            Ok(model) => Loaded { model: Some(model), diagnostics: names.lints(), imported: None },
            Err(errors) => Loaded::failed(errors),
        }
    }

    fn is_native(&self) -> bool {
        true
    }
}
