//! Findings in words and tables, shared by the command line and the language server.

#[doc(hidden)]
pub mod graph;

mod columns;
mod explain;
mod findings;
mod fold;
mod table;
mod words;

pub use explain::{Reason, explain, reasons};
pub use findings::{diagnostics, loop_diagnostic, ordered_loops};
pub use table::{Layout, Line, LineKind, run_table, witness_table};
pub use words::{NO_WITNESS, count, edge_name, limit_sentence, verdict_text};
