//! Where `@allow(zeno)` would accept a loop, and where it accepts nothing.

use tpda_checker::{Model, Verdict};
use tpda_syntax::ast::Declaration;
use tpda_syntax::internal::code;
use tpda_syntax::{Diagnostic, Fix, TextEdit, TokenKind};

use super::{Advisor, MAX_TRIES};

/// The most attributes that are examined.
const MAX_ALLOWS: usize = 32;

impl Advisor {
    /// Accepts the loop: on one rule if every way round fires that one, or else on all.
    pub(super) fn acceptance(&self, rules: &[usize]) -> Option<Fix> {
        let without = |rule: usize| rules.iter().copied().filter(|&other| other != rule).collect();
        let one = rules
            .iter()
            .take(MAX_TRIES)
            .find(|&&rule| self.loops_among(without(rule)) == Some(false));
        let edit = |&rule: &usize| {
            let start = self.item(rule).span().start;
            TextEdit { span: start..start, text: "@allow(zeno) ".into() }
        };
        let edits: Vec<_> = one.map_or(rules, std::slice::from_ref).iter().map(edit).collect();
        (!edits.is_empty()).then(|| Fix::new("Accept this loop with `@allow(zeno)`", edits))
    }

    /// All that are reported can go together.
    pub fn unneeded_allows(&self) -> Vec<Diagnostic> {
        let model = &*self.findings.model;
        let is_non_zeno =
            self.findings.report.as_ref().is_some_and(|it| it.verdict == Verdict::NonZeno);
        let (accepted, mut others): (Vec<usize>, Vec<usize>) =
            (0..model.rules().len()).partition(|&rule| model.rules()[rule].accepted);
        let mut lints = Vec::new();
        for rule in accepted.into_iter().take(MAX_ALLOWS) {
            let mut with_it = others.clone();
            with_it.insert(others.partition_point(|&other| other < rule), rule);
            // Where other loops remain, a check would only find those again.
            if !is_on_a_cycle(model, rule)
                || (is_non_zeno && self.loops_among(with_it.clone()) == Some(false))
            {
                others = with_it;
                lints.extend(self.lint(rule));
            }
        }
        lints
    }

    fn lint(&self, rule: usize) -> Option<Diagnostic> {
        let item = self.item(rule);
        let Declaration::Rule(rule) = item.declaration() else { return None };
        let span = item.range(rule.allow?);
        let is_blank = |kind| matches!(kind, TokenKind::Space | TokenKind::Newline);
        let next =
            item.tokens().into_iter().find(|it| it.span.start >= span.end && !is_blank(it.kind))?;
        let fix = Fix::replace("Remove `@allow(zeno)`", span.start..next.span.start, "");
        let message = "this `@allow(zeno)` is not needed: removing it adds no zeno loop";
        Some(code::UNNEEDED_ALLOW.at(span, message).faded().with_fix(fix))
    }
}

/// Whether the rule's target leads back to its source. All instances have the same shape.
fn is_on_a_cycle(model: &Model, rule: usize) -> bool {
    let Some(edge) = model.edges().iter().find(|edge| edge.rule == rule) else { return false };
    let mut successors = vec![Vec::new(); model.states().len()];
    for other in model.edges().iter().filter(|other| other.process == edge.process) {
        successors[other.from].push(other.to);
    }
    let mut pending = vec![edge.to];
    while let Some(state) = pending.pop() {
        if state == edge.from {
            return true;
        }
        pending.append(&mut successors[state]);
    }
    false
}
