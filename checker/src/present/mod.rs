//! Findings in words and tables, shared by the command line and the language server.

#[doc(hidden)]
pub mod graph;

pub(crate) mod notice;
pub(crate) mod numbered;
pub(crate) mod summary;
pub(crate) mod table;
pub(crate) mod text;

mod alike;
mod effects;
mod fold;
mod stack;
mod words;

pub use crate::checks::finding::NO_WITNESS;
pub use crate::checks::zeno::explain::{Reason, explain, reasons};
pub use crate::checks::zeno::limit::limit_sentence;
pub use crate::checks::zeno::ordered_loops;
pub use notice::{diagnostics, loop_diagnostic};
pub use table::{Layout, Line, LineKind, run_table, witness_table};
pub use words::{count, edge_name, verdict_text};
