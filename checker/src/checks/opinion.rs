//! The region PDA's second opinion on what the zone engine finds.

use std::thread;
use std::time::Duration;

use super::run;
use crate::search::{region, zone};
use crate::{Budget, CheckOptions, Event, Model, Report, Stop, Verdict};

/// What the region PDA may spend on a second opinion.
const SECOND_OPINION_TIME: Duration = Duration::from_secs(2);
const SECOND_OPINION_MEMORY: usize = 128 << 20;

pub(super) fn run_both(
    model: &Model,
    options: &CheckOptions,
    notify: &mut dyn FnMut(Event),
) -> Report {
    let budget = &options.budget;
    let memory = SECOND_OPINION_MEMORY.min(budget.memory / 4);
    let time = SECOND_OPINION_TIME.min(budget.time);
    let second = CheckOptions {
        rounds: 1,
        budget: Budget { time, memory, ..budget.clone() },
        ..options.clone()
    };
    let first = CheckOptions {
        budget: Budget { memory: budget.memory - memory, ..budget.clone() },
        ..options.clone()
    };
    thread::scope(|scope| {
        let opinion = thread::Builder::new()
            .name("region".into())
            .spawn_scoped(scope, || run(region::check, model, &second, &mut |_| {}));
        let report = run(zone::check, model, &first, notify);
        // Without a thread there is no second opinion, as when it runs out of budget.
        let Ok(opinion) = opinion else { return report };
        if !opinion.is_finished() {
            notify(Event::Interim(&report));
        }
        match opinion.join() {
            Ok(opinion) => compare(report, &opinion),
            Err(panic) => std::panic::resume_unwind(panic),
        }
    })
}

/// The zone engine's report, with what the region PDA says of it.
fn compare(zone: Report, region: &Report) -> Report {
    let decided = |report: &Report| matches!(report.verdict, Verdict::Zeno | Verdict::NonZeno);
    let both_decided = decided(&zone) && decided(region);
    let error = match (&zone.unreached, &region.unreached, &region.stopped) {
        (.., Some(Stop::Internal(message))) => format!("in the region PDA, {message}"),
        _ if both_decided && zone.verdict != region.verdict => format!(
            "the engines disagree: zones say {}, regions say {}",
            zone.verdict.name(),
            region.verdict.name()
        ),
        (Some(ours), Some(theirs), _) if ours != theirs => {
            "the engines disagree on the unreachable states and dead rules".into()
        }
        _ => return Report { confirmed: both_decided, ..zone },
    };
    Report {
        verdict: Verdict::Error,
        complete: false,
        unreached: None,
        stopped: Some(Stop::Internal(error)),
        ..zone
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::tally::Tally;

    fn report(verdict: Verdict) -> Report {
        Report {
            verdict,
            ..Tally::new(&Model::default(), &CheckOptions::default()).into_report(None, 0)
        }
    }

    #[test]
    fn a_second_opinion_confirms_or_says_nothing_or_is_an_error() {
        assert!(compare(report(Verdict::Zeno), &report(Verdict::Zeno)).confirmed);
        let silent = compare(report(Verdict::Zeno), &report(Verdict::Unknown));
        assert_eq!((silent.verdict, silent.confirmed), (Verdict::Zeno, false));
        let clash = compare(report(Verdict::NonZeno), &report(Verdict::Zeno));
        assert_eq!(clash.verdict, Verdict::Error);
        let message = "internal error: the engines disagree: zones say non-zeno, regions say zeno";
        assert_eq!(clash.stopped.unwrap().to_string(), message);
    }
}
