//! Whether a guess mends its finding, and breaks nothing.

use tpda_checker::internal::{Finding, Searched, TIMELOCK, ZENO_LOOP, stuck, without_queries};
use tpda_checker::{Model, Report, Verdict};
use tpda_syntax::Fix;

use super::Advisor;

/// A repair that is not known to do harm.
pub struct Confirmed {
    pub fix: Fix,
    /// It is known to do none. Otherwise its title says what is undecided.
    pub is_certain: bool,
}

impl Advisor {
    /// The fix, if `found` goes with it, and no dead rule, timelock or trap comes. Nor may a loop
    /// come in place of a timelock or a trap.
    pub(super) fn confirm(&self, mut fix: Fix, found: &Finding) -> Option<Confirmed> {
        let (before, model) = (self.findings.report.as_deref()?, self.edited(&fix)?);
        let is_loop = *found.kind == ZENO_LOOP;
        // Most guesses fail this search, which is much the cheaper one.
        if is_loop && self.has_loop(&model, found.rules().collect())? {
            return None;
        }
        let after = tpda_checker::check(&model, &self.trial()?, &mut |_| {});
        let (old, new) = (stuck(before), stuck(&after));
        let is_mended = is_loop || (is_gone(found, &after) && self.adds_no_loop(before, &after));
        let is_harmless = kills_no_rule(before, &after)
            && are_known(&new.timelocks, &old.timelocks, |it| &it.states)
            && are_known(&new.traps, &old.traps, |it| &it.rules);
        let undecided = match (new.timelocks.complete, new.traps.complete) {
            (true, true) => None,
            (true, false) => Some("a zeno trap"),
            (false, true) => Some("a timelock"),
            (false, false) => Some("a timelock or a zeno trap"),
        };
        if let Some(what) = undecided {
            fix.title += &format!(" (undecided whether it adds {what})");
        }
        (is_mended && is_harmless).then_some(Confirmed { fix, is_certain: undecided.is_none() })
    }

    fn adds_no_loop(&self, before: &Report, after: &Report) -> bool {
        // Two checks need not split the same zeno runs into the same loops.
        let is_old = |rules: &Vec<usize>| {
            before.loops.iter().any(|old| old.rules == *rules)
                || (before.verdict == Verdict::Zeno
                    && self.loops_among(rules.clone()) == Some(true))
        };
        after.complete && after.loops.iter().all(|new| is_old(&new.rules))
    }

    /// A repair adds and removes no rule and no state, so they keep their numbers.
    fn edited(&self, fix: &Fix) -> Option<Model> {
        let mut tree = self.snapshot.tree().clone();
        for edit in fix.edits.iter().rev() {
            tree.edit(edit.span.clone(), &edit.text);
        }
        tpda_checker::lower::lower(&tpda_syntax::resolve(&tree)).ok().map(without_queries)
    }
}

/// Whether it is certain that nothing is left of a timelock or a trap.
fn is_gone(found: &Finding, after: &Report) -> bool {
    let new = stuck(after);
    if *found.kind == TIMELOCK {
        let mut left = new.timelocks.found.iter().flat_map(|it| &it.states);
        new.timelocks.complete && !left.any(|&state| found.states().any(|it| it == state))
    } else {
        let mut left = new.traps.found.iter().flat_map(|it| &it.rules);
        new.traps.complete && !left.any(|&rule| found.rules().any(|it| it == rule))
    }
}

fn kills_no_rule(before: &Report, after: &Report) -> bool {
    let old = before.unreached.as_ref().map_or(&[][..], |it| &it.rules);
    after
        .unreached
        .as_ref()
        .is_some_and(|new| new.rules.iter().all(|it| old.binary_search(it).is_ok()))
}

/// Whether every place of the `new` findings is a place of the `old` ones.
fn are_known<T>(new: &Searched<T>, old: &Searched<T>, places: impl Fn(&T) -> &[usize]) -> bool {
    let is_known = |place: &usize| old.found.iter().any(|it| places(it).contains(place));
    new.found.iter().flat_map(&places).all(is_known)
}
