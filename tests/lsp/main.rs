//! The language server, tested through the real binary.

mod checks;
mod client;
mod completion;
mod decorations;
mod everywhere;
mod fixes;
mod fixture;
mod formats;
mod hover;
mod models;
mod navigation;
mod queries;
mod requests;
mod settings;
mod simulate;
mod soak;
mod stuck;
mod sync;
mod transport;
