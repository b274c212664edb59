//! Text to tree: parsing, name resolution and formatting. Does no I/O.

pub mod tchecker;

mod diagnostic;

pub use diagnostic::{Diagnostic, Fix, Related, Severity, TextEdit};
