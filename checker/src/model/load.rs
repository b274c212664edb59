//! From the text of a file in any format to a model.

use tpda_syntax::tchecker::PopAges;

use super::formats::Formats;
pub use super::formats::format::Loaded;

/// Reads a `.tpda` or TChecker model, and tells which it is from the text.
pub fn load(text: &str, ages: PopAges) -> Loaded {
    let mut formats = Formats::default();
    formats.tchecker.ages = ages;
    formats.of(text).read(text, None)
}
