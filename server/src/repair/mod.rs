//! Advice that takes more checks to give: repairs of loops, and `@allow(zeno)` that is not needed.
//!
//! `candidates` only guesses. A guess is offered once the checker has confirmed it on the edited
//! text, and a check that ends undecided confirms nothing.

mod allow;
mod candidates;

use std::sync::Arc;
use std::time::{Duration, Instant};

use tpda_checker::internal::Finding;
use tpda_checker::{Budget, CheckOptions, Model, Report, Verdict};
use tpda_syntax::{Fix, Item};

use crate::findings::Findings;
use crate::snapshot::Snapshot;

/// Loops after this many get repairs once earlier ones are mended.
pub const MAX_LOOPS: usize = 50;

/// The most guesses of one kind that are tried for one loop.
const MAX_TRIES: usize = 6;

/// One trial may take this long, or as long as a few of the checks that found the loop.
const TRIAL_TIME: Duration = Duration::from_secs(2);

pub struct Advisor {
    snapshot: Arc<Snapshot>,
    findings: Arc<Findings>,
    /// Its time is for all trials together.
    budget: Budget,
    trial_time: Duration,
    started: Instant,
}

impl Advisor {
    pub fn new(
        snapshot: Arc<Snapshot>,
        findings: Arc<Findings>,
        budget: Budget,
        check_time: Duration,
    ) -> Advisor {
        Advisor {
            snapshot,
            findings,
            budget,
            trial_time: TRIAL_TIME.max(3 * check_time),
            started: Instant::now(),
        }
    }

    /// The first confirmed repair of each kind, the smallest edit first, and then `@allow(zeno)`.
    pub fn repairs(&self, found: &Finding) -> Vec<Fix> {
        let rules = &found.rules().collect::<Vec<_>>();
        let items: Vec<Item> = rules.iter().map(|&rule| self.item(rule)).collect();
        let kinds = candidates::by_kind(self.snapshot.names(), &items).into_iter();
        let confirmed =
            kinds.filter_map(|kind| kind.into_iter().find(|fix| self.confirms(fix, rules)));
        let mut repairs: Vec<Fix> = confirmed.collect();
        repairs.sort_by_key(|fix| fix.edits.iter().map(|edit| edit.text.len()).sum::<usize>());
        repairs.extend(self.acceptance(rules));
        repairs
    }

    /// Whether, after `fix`, no zeno loop is made of `rules`, and every live rule still fires.
    fn confirms(&self, fix: &Fix, rules: &[usize]) -> bool {
        let Some(mut options) = self.trial(rules.to_vec()) else { return false };
        options.zeno_only = false;
        let Some(model) = self.edited(fix) else { return false };
        // The search for dead rules is of no use once a loop has turned up.
        let early = options.budget.cancel.clone();
        let report = tpda_checker::check(&model, &options, &mut |event| {
            if matches!(event, tpda_checker::Event::Loop(_)) || self.budget.cancel.is_cancelled() {
                early.cancel();
            }
        });
        let dead = |report: &Report| report.unreached.as_ref().map(|it| it.rules.clone());
        let dead_before = self.findings.report.as_deref().and_then(dead).unwrap_or_default();
        report.verdict == Verdict::NonZeno
            && dead(&report)
                .is_some_and(|dead| dead.iter().all(|rule| dead_before.binary_search(rule).is_ok()))
    }

    /// Whether it is certain that no zeno run ends up firing only these rules.
    fn cannot_loop(&self, rules: Vec<usize>) -> bool {
        if rules.is_empty() {
            return true;
        }
        let Some(mut options) = self.trial(rules) else { return false };
        options.budget.cancel = self.budget.cancel.clone();
        tpda_checker::check(&self.findings.model, &options, &mut |_| {}).verdict == Verdict::NonZeno
    }

    /// The options of a search for one loop among `rules`, unless the budget is spent.
    fn trial(&self, rules: Vec<usize>) -> Option<CheckOptions> {
        let left = self.budget.time.checked_sub(self.started.elapsed())?;
        let mut options = CheckOptions::default();
        (options.first, options.zeno_only, options.rounds) = (true, true, 1);
        options.loop_rules = Some(rules);
        options.budget.time = self.trial_time.min(left);
        options.budget.memory = self.budget.memory;
        (!self.budget.cancel.is_cancelled()).then_some(options)
    }

    /// A repair adds and removes no rule, so the rules keep their numbers.
    fn edited(&self, fix: &Fix) -> Option<Model> {
        let mut tree = self.snapshot.tree().clone();
        for edit in fix.edits.iter().rev() {
            tree.edit(edit.span.clone(), &edit.text);
        }
        tpda_checker::lower::lower(&tpda_syntax::resolve(&tree)).ok()
    }

    fn item(&self, rule: usize) -> Item<'_> {
        self.snapshot.tree().item_at(self.findings.model.rules()[rule].span.start)
    }
}
