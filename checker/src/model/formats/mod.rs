//! The one way from a text to a model, and the list of formats.

pub(crate) mod format;
mod tchecker;
mod tpda;
mod uppaal;

use format::Format;

/// Every format, each with its own options.
#[derive(Clone, Copy, Debug, Default)]
pub struct Formats {
    /// The options for TChecker files.
    pub tchecker: tchecker::TChecker,
}

impl Formats {
    /// `.tpda` is last, since it takes any text.
    fn all(&self) -> impl Iterator<Item = &dyn Format> {
        [&self.tchecker as &dyn Format, &uppaal::Uppaal, &tpda::Tpda].into_iter()
    }

    /// The format that `text` is in.
    pub fn of(&self, text: &str) -> &dyn Format {
        self.all().find(|format| format.recognises(text)).expect("`.tpda` takes any text")
    }

    /// As [`of`](Self::of). A text that shows no format, such as one half written, is taken to be in
    /// the one that owns its file's `extension`.
    pub fn of_file(&self, extension: &str, text: &str) -> &dyn Format {
        let shown = self.of(text);
        let owner = || self.all().find(|format| format.claims(extension, &String::new));
        shown.is_native().then(owner).flatten().unwrap_or(shown)
    }

    /// Whether some format [`claims`](Format::claims) a file.
    pub fn claim(&self, extension: &str, head: &dyn Fn() -> String) -> bool {
        self.all().any(|format| format.claims(extension, head))
    }
}
