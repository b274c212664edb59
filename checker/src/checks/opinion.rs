//! The region PDA's second opinion on what the zone engine finds.

use std::time::{Duration, Instant};

use super::run;
use crate::base::meter::Meter;
use crate::search::tally::Tally;
use crate::search::{region, zone};
use crate::{Budget, CheckOptions, Event, Model, Report, Stop, Verdict};

/// What the whole opinion may spend.
const WHOLE: Allowance = Allowance { time: Duration::from_secs(2), memory: 128 << 20 };

/// For each question that needs all reachable regions. A model that takes more most likely takes
/// far more than the whole, and the user would wait for nothing.
const SMALL: Allowance = Allowance { time: Duration::from_millis(100), memory: 2 << 20 };

/// The opinion gets this share of the time even if the zone engine has used it all.
const LEAST_SHARE: u32 = 20;

#[derive(Clone, Copy)]
struct Allowance {
    time: Duration,
    memory: usize,
}

struct Opinion<'a> {
    model: &'a Model,
    options: &'a CheckOptions,
    deadline: Instant,
}

/// What the region PDA objects to.
type Objection = String;

pub(super) fn run_both(
    model: &Model,
    options: &CheckOptions,
    notify: &mut dyn FnMut(Event),
) -> Report {
    let start = Instant::now();
    let report = run(zone::check, model, options, notify);
    if !matches!(report.verdict, Verdict::Zeno | Verdict::NonZeno) {
        return report;
    }
    notify(Event::Interim(&report));
    let time = options.budget.time;
    let left = time.saturating_sub(start.elapsed()).max(time / LEAST_SHARE);
    Opinion { model, options, deadline: Instant::now() + left.min(WHOLE.time) }.on(report)
}

impl Opinion<'_> {
    /// The zone engine's report, with what the region PDA says of it.
    fn on(&self, report: Report) -> Report {
        let confirmed = self.confirm_verdict(&report).and_then(|confirmed| {
            self.compare_unreached(&report)?;
            self.compare_timelocks(&report)?;
            Ok(confirmed)
        });
        match confirmed {
            Ok(confirmed) => Report { confirmed, ..report },
            Err(objection) => Report {
                verdict: Verdict::Error,
                complete: false,
                unreached: None,
                stopped: Some(Stop::Internal(objection)),
                ..report
            },
        }
    }

    /// False if the budget ends first.
    fn confirm_verdict(&self, report: &Report) -> Result<bool, Objection> {
        if self.confirm_witnesses(report)? {
            return Ok(true);
        }
        let options = CheckOptions { first: true, zeno_only: true, ..self.options.clone() };
        match self.check(options, WHOLE)?.verdict {
            Verdict::Unknown => Ok(false),
            verdict if verdict == report.verdict => Ok(true),
            verdict => Err(format!(
                "the engines disagree: zones say {}, regions say {}",
                report.verdict.name(),
                verdict.name()
            )),
        }
    }

    /// Whether the suffix has a cycle where a witness says so. One confirms the verdict, and the
    /// others are looked at while that is cheap.
    fn confirm_witnesses(&self, report: &Report) -> Result<bool, Objection> {
        let candidates = Tally::new(self.model, self.options).candidates;
        let witnesses = report.loops.iter().filter_map(|found| found.witness.as_ref());
        let mut rounds = witnesses.filter_map(|run| Some((&run.prefix, run.rounds.first()?)));
        let all_loop = |rounds: &mut dyn Iterator<Item = (_, &Vec<_>)>, meter: &mut Meter| {
            for (prefix, round) in rounds {
                if !region::loops_after(self.model, prefix, round, &candidates, meter)? {
                    return Ok(false);
                }
            }
            Ok(true)
        };
        let Some(one) = rounds.next() else { return Ok(false) };
        let first = self.search(WHOLE, |meter| all_loop(&mut [one].into_iter(), meter))?;
        let others = self.search(SMALL, |meter| all_loop(&mut rounds, meter))?;
        if [first, others].contains(&Some(false)) {
            return Err("the engines disagree: regions find no loop where zones do".into());
        }
        Ok(first.is_some())
    }

    fn compare_unreached(&self, report: &Report) -> Result<(), Objection> {
        let Some(ours) = &report.unreached else { return Ok(()) };
        let no_loops = CheckOptions { loop_rules: Some(Vec::new()), ..self.options.clone() };
        match self.check(no_loops, SMALL)?.unreached {
            Some(theirs) if theirs != *ours => {
                Err("the engines disagree on the unreachable states and dead rules".into())
            }
            _ => Ok(()),
        }
    }

    fn compare_timelocks(&self, report: &Report) -> Result<(), Objection> {
        let ours = &report.stuck.timelocks;
        if !ours.complete && ours.found.is_empty() {
            return Ok(());
        }
        let Some(theirs) = self.search(SMALL, |meter| region::timelocks(self.model, meter))? else {
            return Ok(());
        };
        let states: Vec<_> = ours.found.iter().flat_map(|timelock| &timelock.states).collect();
        let is_missed = ours.complete && states.len() < theirs.len();
        if is_missed || !states.iter().all(|state| theirs.contains(state)) {
            return Err("the engines disagree on the timelocks".into());
        }
        Ok(())
    }

    fn check(&self, options: CheckOptions, allowance: Allowance) -> Result<Report, Objection> {
        let options = CheckOptions { rounds: 1, budget: self.budget(allowance), ..options };
        let mut notify = |_: Event| {};
        let mut meter = Meter::new(&options.budget, &mut notify);
        let mut tally = Tally::new(self.model, &options);
        let stopped = region::check(self.model, &mut tally, &mut meter).err();
        let report = tally.report(stopped, meter.nodes);
        report.stopped.as_ref().map_or(Ok(()), object_to_bug)?;
        Ok(report)
    }

    /// `None` if the search is stopped.
    fn search<T>(
        &self,
        allowance: Allowance,
        search: impl FnOnce(&mut Meter) -> Result<T, Stop>,
    ) -> Result<Option<T>, Objection> {
        match search(&mut Meter::new(&self.budget(allowance), &mut |_| {})) {
            Ok(answer) => Ok(Some(answer)),
            Err(stop) => object_to_bug(&stop).map(|()| None),
        }
    }

    fn budget(&self, allowance: Allowance) -> Budget {
        Budget {
            time: allowance.time.min(self.deadline.saturating_duration_since(Instant::now())),
            memory: allowance.memory.min(self.options.budget.memory),
            ..self.options.budget.clone()
        }
    }
}

fn object_to_bug(stop: &Stop) -> Result<(), Objection> {
    match stop {
        Stop::Internal(message) => Err(format!("in the region PDA, {message}")),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lower::from_text;

    /// What the region PDA objects to in the zone engine's report on one model, taken for another.
    fn objection(checked: &str, judged: &str) -> String {
        let text = |rules| format!("clock x; initial state p; state q; {rules}");
        let model = |rules| from_text(&text(rules)).unwrap();
        let options = &CheckOptions::default();
        let report = run(zone::check, &model(checked), options, &mut |_| {});
        let deadline = Instant::now() + Duration::from_secs(600);
        let report = Opinion { model: &model(judged), options, deadline }.on(report);
        assert_eq!((report.verdict, report.confirmed), (Verdict::Error, false));
        report.stopped.unwrap().to_string()
    }

    #[test]
    fn a_missed_loop_is_an_error() {
        assert_eq!(
            objection("p -> p when x >= 1 do x := 0;", "p -> p when x >= 1;"),
            "internal error: the engines disagree: zones say non-zeno, regions say zeno"
        );
    }

    #[test]
    fn a_loop_of_accepted_rules_is_an_error() {
        assert!(objection("p -> p;", "@allow(zeno) p -> p;").contains("regions find no loop"));
    }

    #[test]
    fn a_witness_that_does_not_replay_is_an_error() {
        assert!(objection("p -> p;", "p -> p when x >= 1;").contains("does not replay"));
    }

    #[test]
    fn a_rule_wrongly_called_dead_is_an_error() {
        let objection = objection("p -> q when x > 1 && x < 1;", "p -> q when x > 1;");
        assert!(objection.contains("dead rules"));
    }
}
