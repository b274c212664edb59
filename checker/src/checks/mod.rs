//! The two questions that the checker answers.

mod faults;
pub(crate) mod finding;
pub(crate) mod list;
mod opinion;
pub(crate) mod options;
pub(crate) mod reach;
pub(crate) mod report;
pub(crate) mod stopped;
pub(crate) mod stuck;
mod unreached;
pub(crate) mod why_not;
pub(crate) mod words;
pub(crate) mod zeno;

use crate::base::meter::Meter;
use crate::search::tally::Tally;
use crate::search::{region, zone};
use crate::{CheckOptions, Engine, Event, Model, Report, Stop};

type Search = fn(&Model, &mut Tally, &mut Meter) -> Result<(), Stop>;

/// Decides whether `model` has a zeno run, and finds its loops, unreachable states and dead rules.
pub fn check(model: &Model, options: &CheckOptions, notify: &mut dyn FnMut(Event)) -> Report {
    match options.engine {
        Engine::Zone => run(zone::check, model, options, notify),
        Engine::Region => run(region::check, model, options, notify),
        Engine::Both => opinion::run_both(model, options, notify),
    }
}

fn run(
    search: Search,
    model: &Model,
    options: &CheckOptions,
    notify: &mut dyn FnMut(Event),
) -> Report {
    let mut meter = Meter::new(&options.budget, notify);
    let mut tally = Tally::new(model, options);
    let stopped = search(model, &mut tally, &mut meter).err();
    tally.into_report(stopped, meter.nodes)
}
