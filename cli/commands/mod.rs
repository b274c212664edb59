//! One module for each command.

pub mod check;
pub mod fmt;
pub mod graph;
pub mod import;
pub mod reach;
pub mod simulate;

use clap::CommandFactory;
use tpda_checker::Stop;
use tpda_checker::internal::{INCOMPLETE_CHECK, UNDECIDED};
use tpda_syntax::{Diagnostic, Encoding};

use crate::args::Args;
use crate::inputs::Input;
use crate::output::deliver;
use crate::report::human::print_problems;
use crate::source::Source;
use crate::status::Status;

pub fn completions(shell: clap_complete::Shell) -> Status {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Args::command(), "tpda", &mut script);
    deliver(&script, None)
}

fn read_or_report(input: &Input) -> Option<(Source, Encoding)> {
    Source::read(input).map_err(|error| print_problems(&Source::empty(input), &[*error])).ok()
}

/// Adds to the note on a search that ran out of budget the flag that gives it more.
fn suggest_budget<'a>(
    diagnostics: impl IntoIterator<Item = &'a mut Diagnostic>,
    stop: Option<&Stop>,
) {
    let help = match stop {
        Some(Stop::Time) => "allow more with `--timeout SECONDS`",
        Some(Stop::Memory) => "allow more with `--memory MB`",
        _ => return,
    };
    let notes = diagnostics
        .into_iter()
        .filter(|it| UNDECIDED.code.is_of(it) || INCOMPLETE_CHECK.code.is_of(it));
    notes.for_each(|note| note.help = Some(help.into()));
}
