//! The `tpda` command. `docs/cli.md` is its manual.

mod args;
mod commands;
mod inputs;
mod output;
mod parallel;
mod progress;
mod report;
mod source;
mod status;

use std::process::ExitCode;

use clap::Parser;

use args::{Args, Command};
use status::Status;

fn main() -> ExitCode {
    // The panic hook has told the user by the time that this catches one.
    std::panic::catch_unwind(run).unwrap_or_else(|_| Status::Internal.into())
}

fn run() -> ExitCode {
    let status = match Args::parse().command {
        Command::Check(args) => commands::check::run(&args),
        Command::Reach(args) => commands::reach::run(&args),
        Command::Simulate(args) => commands::simulate::run(&args),
        Command::Fmt(args) => commands::fmt::run(&args),
        Command::Graph(args) => commands::graph::run(&args),
        Command::Import(args) => commands::import::run(&args),
        Command::Completions { shell } => commands::completions(shell),
        Command::Lsp { .. } => return tpda_server::run(),
    };
    status.into()
}
