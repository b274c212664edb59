//! The questions that the checker answers, and the order in which a check asks them.

pub(crate) mod faults;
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
use stuck::Stuck;

/// The part of the time that the search for loops gets before the queries have theirs.
const LOOPS_BEFORE_QUERIES: f64 = 0.1;

type Search = fn(&Model, &mut Tally, &mut Meter) -> Result<(), Stop>;

/// Decides whether `model` has a zeno run, and finds its loops, unreachable states and dead rules.
pub fn check(model: &Model, options: &CheckOptions, notify: &mut dyn FnMut(Event)) -> Report {
    match options.engine {
        Engine::Zone => run(zone::check, model, options, notify),
        Engine::Region => run(region::check, model, options, notify),
        Engine::Both => opinion::run_both(model, options, notify),
    }
}

/// Answers only the queries. `known` is a report on the same model with other queries, if there
/// is one: its other findings are kept.
pub fn answer_queries(
    model: &Model,
    known: Option<&Report>,
    options: &CheckOptions,
    notify: &mut dyn FnMut(Event),
) -> Report {
    let mut report = known.cloned().unwrap_or_else(|| Tally::new(model, options).report(None, 0));
    let mut meter = Meter::new(&options.budget, notify);
    if let Err(stop) = query::answer_all(model, &mut report, &mut meter) {
        report.stopped = Some(stop);
    }
    report.nodes += meter.nodes;
    report
}

/// `search` decides on loops, and zones do the rest. Each part that may take long gets a first try,
/// so that it holds up none of the others, and then the time that they have left.
fn run(
    search: Search,
    model: &Model,
    options: &CheckOptions,
    notify: &mut dyn FnMut(Event),
) -> Report {
    let mut meter = Meter::new(&options.budget, notify);
    let mut tally = Tally::new(model, options);
    let has_queries = !model.queries.is_empty() && !options.zeno_only;
    let time = |time| Share { work: u64::MAX, time };
    let first_try = time(if has_queries { LOOPS_BEFORE_QUERIES } else { 1.0 });
    let mut stopped = meter.within(first_try, |meter| search(model, &mut tally, meter)).err();
    let mut report = tally.report(stopped.clone(), meter.nodes);
    let is_fatal = |stop: &Stop| !matches!(stop, Stop::Time | Stop::Memory);
    if options.zeno_only || meter.is_out_of_time() || stopped.as_ref().is_some_and(is_fatal) {
        query::give_up(model, &mut report, stopped.filter(|_| !options.zeno_only));
        return report;
    }

    let mut rest = || {
        if stopped == Some(Stop::Time) {
            report.stopped = None;
        }
        report.stuck = stuck::search(model, (&report, &tally.candidates), false, &mut meter);
        report.stuck.stopped.clone().filter(is_fatal).map_or(Ok(()), Err)?;
        let wants_more = options.thorough && report.stuck.wants_more_effort;
        let (loops_left, is_unreached_left) =
            (stopped == Some(Stop::Time), tally.wants_unreached(meter.nodes));
        if wants_more {
            report.stuck = Stuck {
                searched: false,
                stopped: None,
                wants_more_effort: false,
                ..report.stuck.clone()
            };
        }
        if has_queries || wants_more || loops_left || is_unreached_left {
            meter.notify(Event::Interim(&report));
        }
        let share = time(if loops_left || wants_more { 0.7 } else { 1.0 });
        meter.within(share, |meter| query::answer_all(model, &mut report, meter))?;
        if loops_left {
            stopped = search(model, &mut tally, &mut meter).err();
            report = Report {
                stuck: report.stuck.clone(),
                answers: report.answers.clone(),
                ..tally.report(stopped.clone(), meter.nodes)
            };
        }
        if wants_more {
            let found = stuck::search(model, (&report, &tally.candidates), true, &mut meter);
            report.stuck = found.or_earlier(std::mem::take(&mut report.stuck));
            report.stuck.stopped.clone().filter(is_fatal).map_or(Ok(()), Err)?;
            meter.notify(Event::Interim(&report));
        }
        if stopped.is_none() && tally.wants_unreached(meter.nodes) {
            zone::find_unreached(model, &mut tally, &mut meter)?;
        }
        Ok(())
    };
    stopped = rest().err().or(stopped);
    query::give_up(model, &mut report, stopped.clone());
    Report { stuck: report.stuck, answers: report.answers, ..tally.report(stopped, meter.nodes) }
}
