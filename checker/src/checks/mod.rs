//! The questions that the checker answers, and the order in which a check asks them.

mod faults;
pub(crate) mod finding;
pub(crate) mod list;
mod opinion;
pub(crate) mod options;
pub(crate) mod query;
pub(crate) mod reach;
pub(crate) mod report;
pub(crate) mod stopped;
pub(crate) mod stuck;
mod unreached;
pub(crate) mod why_not;
pub(crate) mod words;
pub(crate) mod zeno;

use crate::base::meter::{Meter, Share};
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

/// `search` decides on loops. Zones do the rest, each part as soon as it cannot hold up a quicker one.
fn run(
    search: Search,
    model: &Model,
    options: &CheckOptions,
    notify: &mut dyn FnMut(Event),
) -> Report {
    let mut meter = Meter::new(&options.budget, notify);
    let mut tally = Tally::new(model, options);
    let mut stopped = search(model, &mut tally, &mut meter).err();
    let mut report = tally.report(stopped.clone(), meter.nodes);
    if options.zeno_only || !matches!(stopped, None | Some(Stop::Memory)) {
        return report;
    }
    let share =
        Share { work: u64::MAX, time: if tally.wants_unreached(meter.nodes) { 0.8 } else { 1.0 } };
    let calm = (&report, &tally.candidates[..]);
    report.stuck = meter.within(share, |meter| stuck::search(model, calm, options.thorough, meter));
    if let Some(stop @ (Stop::Internal(_) | Stop::Cancelled)) = &report.stuck.stopped {
        stopped = Some(stop.clone());
    } else if stopped.is_none() && tally.wants_unreached(meter.nodes) {
        meter.notify(Event::Interim(&report));
        stopped = zone::find_unreached(model, &mut tally, &mut meter).err();
    }
    Report { stuck: report.stuck, ..tally.report(stopped, meter.nodes) }
}
