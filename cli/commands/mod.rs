//! One module for each command.

pub mod check;
pub mod fmt;
pub mod graph;
pub mod import;
pub mod reach;

use clap::CommandFactory;

use crate::args::Args;
use crate::output::deliver;
use crate::status::Status;

pub fn completions(shell: clap_complete::Shell) -> Status {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Args::command(), "tpda", &mut script);
    deliver(&script, None)
}
