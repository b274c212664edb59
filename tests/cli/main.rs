//! End-to-end tests of the `tpda` binary.

mod answers;
mod cases;
mod check;
mod docs;
mod examples;
mod explain;
mod fmt;
mod graph;
mod inputs;
mod peers;
mod queries;
mod reach;
mod sarif;
mod simulate;
mod stuck;
mod support;
mod tchecker;
mod uppaal;
