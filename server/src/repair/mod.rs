//! Advice that takes more checks to give: repairs, and `@allow(zeno)` that is not needed.
//!
//! `pacing` only guesses at repairs of loops, and `freeing` at those of timelocks and traps. A guess
//! is offered once `confirm` has checked the edited text.

mod allow;
mod bounds;
mod confirm;
mod edits;
mod freeing;
mod offered;
mod pacing;

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use tpda_checker::internal::{Finding, TIMELOCK, ZENO_LOOP, ZENO_TRAP};
use tpda_checker::present::{Reason, reasons};
use tpda_checker::{CheckOptions, Engine, Model, Verdict};
use tpda_syntax::{Fix, Item};

use crate::findings::Findings;
use crate::snapshot::Snapshot;
pub use allow::is_acceptance;
use confirm::Confirmed;
pub use offered::Offered;

/// Findings after this many get repairs once earlier ones are mended.
pub const MAX_FINDINGS: usize = 50;

/// The most guesses of one kind that are tried for one finding.
const MAX_TRIES: usize = 6;

/// One trial may take this long, or as long as a few of the checks that made the findings.
const TRIAL_TIME: Duration = Duration::from_secs(2);

pub struct Advisor {
    snapshot: Arc<Snapshot>,
    findings: Arc<Findings>,
    /// The time of its budget is for all trials together.
    options: CheckOptions,
    trial_time: Duration,
    started: Instant,
    /// The fix that accepts all harmless loops.
    all_harmless: OnceLock<Option<Fix>>,
}

pub fn is_repairable(found: &Finding) -> bool {
    [&ZENO_LOOP, &TIMELOCK, &ZENO_TRAP].contains(&found.kind)
}

impl Advisor {
    pub fn new(
        snapshot: Arc<Snapshot>,
        findings: Arc<Findings>,
        options: CheckOptions,
        check_time: Duration,
    ) -> Advisor {
        let trial_time = TRIAL_TIME.max(3 * check_time);
        Advisor {
            snapshot,
            findings,
            options,
            trial_time,
            started: Instant::now(),
            all_harmless: OnceLock::new(),
        }
    }

    /// The first confirmed repair of each kind: the certain ones first, and of those the one that
    /// the help suggests, and then the smallest edit.
    pub fn repairs(&self, found: &Finding) -> Vec<Fix> {
        let (names, is_loop) = (self.snapshot.names(), *found.kind == ZENO_LOOP);
        let rules: Vec<usize> = found.rules().collect();
        let (suggested, others) = match is_loop {
            true => {
                let items: Vec<_> = rules.iter().map(|&rule| self.item(rule)).collect();
                pacing::by_kind(names, &items, self.cause(&rules))
            }
            false => (Vec::new(), freeing::by_kind(names, &self.findings.model, found)),
        };
        let first = |kind: Vec<Fix>| kind.into_iter().find_map(|fix| self.confirm(fix, found));
        let confirmed = |kinds: Vec<Vec<Fix>>| kinds.into_iter().filter_map(first).collect();
        let (mut repairs, mut others): (Vec<Confirmed>, Vec<Confirmed>) =
            (confirmed(suggested), confirmed(others));
        let size = |fix: &Fix| fix.edits.iter().map(|edit| edit.text.len()).sum::<usize>();
        others.sort_by_key(|it| size(&it.fix));
        repairs.append(&mut others);
        repairs.sort_by_key(|it| !it.is_certain);
        repairs.into_iter().map(|it| it.fix).collect()
    }

    /// The reason that the help of the loop on these rules speaks of.
    fn cause(&self, rules: &[usize]) -> Option<(Reason, &Model)> {
        let (model, report) = (&*self.findings.model, self.findings.report.as_ref()?);
        let found = report.loops.iter().find(|it| it.rules == rules)?;
        Some((*reasons(model, found).first()?, model))
    }

    /// Whether some zeno run of the checked model ends up firing only these rules.
    fn loops_among(&self, rules: Vec<usize>) -> Option<bool> {
        self.has_loop(&self.findings.model, rules)
    }

    /// `None` if it is undecided.
    fn has_loop(&self, model: &Model, rules: Vec<usize>) -> Option<bool> {
        if rules.is_empty() {
            return Some(false);
        }
        let mut options = self.trial()?;
        (options.first, options.zeno_only, options.loop_rules) = (true, true, Some(rules));
        match tpda_checker::check(model, &options, &mut |_| {}).verdict {
            Verdict::Zeno => Some(true),
            Verdict::NonZeno => Some(false),
            Verdict::Unknown | Verdict::Error => None,
        }
    }

    /// The options of one more check, unless the budget is spent.
    fn trial(&self) -> Option<CheckOptions> {
        let mut options = self.options.clone();
        let left = options.budget.time.checked_sub(self.started.elapsed())?;
        (options.engine, options.rounds) = (Engine::Zone, 1);
        options.budget.time = self.trial_time.min(left);
        (!options.budget.cancel.is_cancelled()).then_some(options)
    }

    fn item(&self, rule: usize) -> Item<'_> {
        self.snapshot.tree().item_at(self.findings.model.rules()[rule].span.start)
    }
}
