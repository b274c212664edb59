//! What a format must be able to do.

use tpda_syntax::{Diagnostic, Resolution};

use crate::Model;
use crate::model::query::Asked;

/// A way to write models. Its options are fields of the type that implements this.
pub trait Format {
    /// What to call it in a message, such as `TChecker`.
    fn name(&self) -> &'static str;

    /// Whether `text` is in this format, with or without errors.
    fn recognises(&self, text: &str) -> bool;

    /// Whether a file that is met in a folder is a model in this format. The extension is in lower
    /// case, and `head` reads the start of the file.
    fn claims(&self, extension: &str, head: &dyn Fn() -> String) -> bool;

    /// The model, with its places in `text`. A caller that has resolved `text` as `.tpda` already
    /// passes that on, so that an edit is not parsed twice.
    fn read(&self, text: &str, resolved: Option<&Resolution>) -> Loaded {
        self.read_asking(text, resolved, &[])
    }

    /// As [`read`](Format::read). If anything is `asked`, the model has one query for each in place
    /// of the file's own. A bad one is no error of the file: its query holds the error.
    fn read_asking(&self, text: &str, resolved: Option<&Resolution>, asked: &[Asked]) -> Loaded;

    /// The queries in `text`, if the format keeps queries in files of their own. Each has its
    /// bytes, and becomes one query of the model.
    fn query_file(&self, _text: &str) -> Option<Vec<(String, std::ops::Range<usize>)>> {
        None
    }

    /// Whether [`Loaded::imported`] has its models as `.tpda` text.
    fn is_importable(&self) -> bool {
        false
    }

    /// Whether it is `.tpda`, so that the syntax tree says something about the text.
    fn is_native(&self) -> bool {
        false
    }
}

/// What a file holds. All spans are bytes of that file, whatever its format.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// `None` if there are errors.
    pub model: Option<Model>,
    /// The errors, or else the lints and notes.
    pub diagnostics: Vec<Diagnostic>,
    /// The model as `.tpda` text, if the file is in another format and has no errors.
    pub imported: Option<String>,
}

impl Loaded {
    /// A file with these errors.
    pub fn failed(diagnostics: Vec<Diagnostic>) -> Loaded {
        Loaded { model: None, diagnostics, imported: None }
    }
}
