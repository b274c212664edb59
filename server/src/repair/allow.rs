//! Where `@allow(zeno)` would accept a loop, and where it accepts nothing.

use std::collections::BTreeSet;

use tpda_checker::internal::{Finding, Notice, ZENO_LOOP, notices, stuck};
use tpda_checker::{Model, Verdict};
use tpda_syntax::ast::Declaration;
use tpda_syntax::internal::code;
use tpda_syntax::{Diagnostic, Fix, Item, Scope, TextEdit, TokenKind};

use super::edits::insert;
use super::{Advisor, MAX_TRIES};
use crate::text::Span;

/// The most attributes that are examined.
const MAX_ALLOWS: usize = 32;

/// The most processes that one loop offers to accept.
const MAX_PROCESSES: usize = 3;

/// Whether it only accepts loops, and so mends nothing.
pub fn is_acceptance(fix: &Fix) -> bool {
    fix.edits.iter().any(|edit| edit.text.starts_with('@'))
}

impl Advisor {
    /// The ways to accept a loop: alone, with all of a process that it has a part in, or with all
    /// others that are harmless.
    pub fn acceptances(&self, found: &Finding) -> Vec<Fix> {
        if *found.kind != ZENO_LOOP {
            return Vec::new();
        }
        let rules: Vec<usize> = found.rules().collect();
        let alone = self.allowing("Accept this loop with `@allow(zeno)`", &self.cut(&rules));
        let mut heads: Vec<Item> = rules.iter().filter_map(|&rule| self.head(rule)).collect();
        heads.dedup_by_key(|head| head.index());
        let processes =
            heads.into_iter().take(MAX_PROCESSES).filter_map(|it| self.accept_process(it));
        let all =
            found.is_harmless().then(|| self.all_harmless.get_or_init(|| self.accept_harmless()));
        alone.into_iter().chain(processes).chain(all.cloned().flatten()).collect()
    }

    /// The rules that accept a loop: one if every way round fires that one, or else all.
    fn cut(&self, rules: &[usize]) -> Vec<usize> {
        let without = |rule: usize| rules.iter().copied().filter(|&other| other != rule).collect();
        let is_enough = |&&rule: &&usize| self.loops_among(without(rule)) == Some(false);
        rules.iter().take(MAX_TRIES).find(is_enough).map_or(rules, std::slice::from_ref).into()
    }

    fn allowing(&self, title: &str, rules: &[usize]) -> Option<Fix> {
        let edits = rules.iter().map(|&rule| allow(self.item(rule))).collect();
        (!rules.is_empty()).then(|| Fix::new(title, edits))
    }

    /// The attribute of the process takes the place of those on its rules.
    fn accept_process(&self, head: Item) -> Option<Fix> {
        let Declaration::Process(process) = head.declaration() else { return None };
        let own = self.rules_of(head).filter_map(|rule| attribute(self.item(rule)));
        let removals = own.map(|(_, span)| TextEdit { span, text: String::new() });
        let title = format!("Accept every loop of the process `{}`", head.name(process.name?));
        Some(Fix::new(title, removals.chain([allow(head)]).collect()))
    }

    /// A loop hides others that share its rules, so this looks again until it finds no more.
    fn accept_harmless(&self) -> Option<Fix> {
        let (model, report) = (&*self.findings.model, self.findings.report.as_ref()?);
        let is_trapped = |rule| stuck(report).traps.found.iter().any(|it| it.rules.contains(&rule));
        let is_harmless = |it: &Finding| it.is_harmless() && !it.rules().any(is_trapped);
        let loops = |notices: &[Notice]| {
            let findings = notices.iter().filter_map(|notice| notice.finding.clone());
            findings.filter(|it| *it.kind == ZENO_LOOP).collect::<Vec<_>>()
        };
        let mut found = loops(&self.findings.notices);
        (found.iter().filter(|it| is_harmless(it)).count() > 1).then_some(())?;
        let mut left: BTreeSet<usize> =
            (0..model.rules().len()).filter(|&rule| !model.rules()[rule].accepted).collect();
        let (mut accepted, mut earlier) = (Vec::new(), 0);
        for _ in 0..MAX_TRIES {
            let harmless = found.iter().filter(|it| is_harmless(it));
            let new: Vec<_> =
                harmless.flat_map(|it| self.cut(&Vec::from_iter(it.rules()))).collect();
            if new.is_empty() {
                break;
            }
            new.iter().for_each(|rule| _ = left.remove(rule));
            earlier = accepted.len();
            accepted.extend(new);
            let Some(mut options) = self.trial() else { break };
            options.loop_rules = Some(left.iter().copied().collect());
            (options.first, options.zeno_only) = (false, true);
            found = loops(&notices(model, &tpda_checker::check(model, &options, &mut |_| {})));
        }
        // A rule of a later round may make one of an earlier round needless.
        found.iter().flat_map(|it| it.rules()).for_each(|rule| _ = left.remove(&rule));
        let later = accepted.split_off(earlier);
        accepted.retain(|&rule| {
            left.insert(rule);
            let is_needed = self.loops_among(left.iter().copied().collect()) != Some(false);
            is_needed && left.remove(&rule)
        });
        self.allowing("Accept all harmless loops", &[accepted, later].concat())
    }

    /// All that are reported can go together.
    pub fn unneeded_allows(&self) -> Vec<Diagnostic> {
        let model = &*self.findings.model;
        let is_non_zeno =
            self.findings.report.as_ref().is_some_and(|it| it.verdict == Verdict::NonZeno);
        let (accepted, mut others): (Vec<usize>, Vec<usize>) =
            (0..model.rules().len()).partition(|&rule| model.rules()[rule].accepted);
        // Each attribute with the rules that depend on it.
        let mut attributes: Vec<(Item, Vec<usize>)> = Vec::new();
        for rule in accepted {
            let (item, head) =
                (self.item(rule), self.head(rule).filter(|it| attribute(*it).is_some()));
            if let Some(head) = head
                && attributes.iter().all(|it| it.0.index() != head.index())
            {
                attributes.push((head, self.rules_of(head).collect()));
            }
            if attribute(item).is_some() {
                attributes.push((item, Vec::from_iter(head.is_none().then_some(rule))));
            }
            if attributes.len() >= MAX_ALLOWS {
                break;
            }
        }
        let mut lints = Vec::new();
        for (item, rules) in attributes {
            let mut with_them = [&others[..], &rules].concat();
            with_them.sort_unstable();
            // Where other loops remain, a check would only find those again.
            if (rules.len() <= MAX_ALLOWS && !rules.iter().any(|&rule| is_on_a_cycle(model, rule)))
                || (is_non_zeno && self.loops_among(with_them.clone()) == Some(false))
            {
                others = with_them;
                lints.extend(lint(item));
            }
        }
        lints
    }

    /// That of the rule's process.
    fn head(&self, rule: usize) -> Option<Item<'_>> {
        let Scope::Process(head) = self.snapshot.names().scope_of(self.item(rule)) else {
            return None;
        };
        Some(self.snapshot.tree().item(head as usize))
    }

    fn rules_of(&self, head: Item) -> impl Iterator<Item = usize> {
        let rules = self.findings.model.rules();
        let first = rules.partition_point(|rule| rule.span.start < head.span().start);
        let index = Some(head.index());
        (first..rules.len()).take_while(move |&rule| self.head(rule).map(Item::index) == index)
    }
}

fn allow(item: Item) -> TextEdit {
    insert(item.span().start, "@allow(zeno) ".into())
}

/// The attribute of a rule or a process: alone, and with the white space after it.
fn attribute(item: Item) -> Option<(Span, Span)> {
    let span = item.range(match item.declaration() {
        Declaration::Rule(rule) => rule.allow?,
        Declaration::Process(process) => process.allow?,
        _ => return None,
    });
    let is_blank = |kind| matches!(kind, TokenKind::Space | TokenKind::Newline);
    let next =
        item.tokens().into_iter().find(|it| it.span.start >= span.end && !is_blank(it.kind))?;
    Some((span.clone(), span.start..next.span.start))
}

fn lint(item: Item) -> Option<Diagnostic> {
    let (span, spaced) = attribute(item)?;
    let message = "this `@allow(zeno)` is not needed: removing it adds no zeno loop";
    let fix = Fix::replace("Remove `@allow(zeno)`", spaced, "");
    Some(code::UNNEEDED_ALLOW.at(span, message).faded().with_fix(fix))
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
