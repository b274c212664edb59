//! How large a model may be. Past a limit, the error `limit-exceeded` names it.

use std::ops::Range;

use crate::{Diagnostic, code};

/// The size of a file in bytes.
pub const FILE_SIZE: usize = 16 << 20;
/// The declarations in a file.
pub const DECLARATIONS: usize = 500_000;
/// The words, numbers and signs in one declaration.
pub const DECLARATION_TOKENS: usize = 1_000_000;
/// Brackets, signs, quantifiers and `if`s inside each other.
pub const NESTING: usize = 100;
/// Operations on variables that each need the result of the one before. A sum counts as a few.
pub const OPERATION_DEPTH: usize = 500;
/// The magnitude of a number, a constant or a bound.
pub const CONSTANT: i64 = 1_000_000_000_000;
/// The clocks of all process instances together.
pub const CLOCKS: usize = 10_000;
/// The instances of all processes together.
pub const INSTANCES: usize = 10_000;
/// The parameters of one process, rule or `sync`, or of quantifiers inside each other.
pub const PARAMETERS: usize = 16;
/// The ways to choose the values of one rule: those of its `for`, and of its integers.
pub const CHOICES: usize = 100_000;
/// The elements of one array.
pub const ARRAY_LENGTH: usize = 100_000;
/// The variables, states, rules, operands and `sync` parts of all process instances together.
pub const MODEL_SIZE: usize = 5_000_000;
/// The errors, and likewise the lints, that are reported for one file.
pub const DIAGNOSTICS: usize = 100;

/// The error for passing a limit. `what` completes "the limit on".
pub fn exceeded(span: Range<usize>, what: &str, limit: impl std::fmt::Display) -> Diagnostic {
    code::LIMIT_EXCEEDED.at(span, format!("this exceeds the limit on {what} ({limit})"))
}

/// The error for a file of more than [`FILE_SIZE`] bytes.
pub fn file_too_large() -> Diagnostic {
    exceeded(0..0, "file size", format_args!("{} MiB", FILE_SIZE >> 20))
}

/// The error for a number of a magnitude above [`CONSTANT`].
pub fn constant_too_large(span: Range<usize>) -> Diagnostic {
    exceeded(span, "constants", "10^12")
        .with_help("dividing all bounds by a common factor keeps the verdict")
}

/// Sorts by position and keeps the first [`DIAGNOSTICS`], with a note if there were more.
pub fn truncate(diagnostics: &mut Vec<Diagnostic>) {
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    if let Some(next) = diagnostics.get(DIAGNOSTICS) {
        let message = format!("the limit on diagnostics shown ({DIAGNOSTICS}) hides the rest");
        let span = next.span.clone();
        diagnostics.truncate(DIAGNOSTICS);
        diagnostics.push(code::TOO_MANY_DIAGNOSTICS.at(span, message));
    }
}
