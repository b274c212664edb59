//! Timed runs in a hover: that of a finding, and the way to a state.

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::json;
use tpda_checker::internal::{Finding, Numbered, Stuck, ZENO_LOOP, proof_table, rule_name, stuck};
use tpda_checker::present::{self, Layout, Line};
use tpda_checker::{Model, Report, Rule};

use super::page::Page;
use crate::features::{simulate, trace};
use crate::findings::Tracked;
use crate::protocol::simulate::Origin;
use crate::reaching::Reaching;
use crate::text::Span;
use crate::view::View;

pub fn add_finding(page: &mut Page, view: &View, tracked: &Tracked, found: &Numbered) {
    let (model, finding) = (&*tracked.findings.model, found.finding);
    let noun = finding.kind.noun;
    let title = match (tracked.is_current(), found.total, finding.rules().next()) {
        (true, 1, _) => found.heading(),
        (true, ..) => found.position(),
        (false, _, Some(_)) => format!("Before the last edit, this rule was in a {noun}"),
        (false, _, None) => format!("Before the last edit, the {noun} was here"),
    };
    let Some(proof) = finding.proof() else {
        page.add(format!("{}: it is proved, but {}.", page.bold(&title), present::NO_WITNESS));
        return add_explanation(page, view, tracked, finding);
    };
    // VS Code shows a dozen lines, and the warning with its explanation takes the first of them.
    let limit = proof.limit.as_ref().map(|limit| format!(": time never passes {limit}"));
    let name = finding.name.as_ref().filter(|_| tracked.is_current() && found.total > 1);
    let name = name.map(|name| format!(", {}", page.code(name))).unwrap_or_default();
    let mut headline = format!("{}{name}{}.", page.bold(&title), limit.unwrap_or_default());
    if tracked.is_current()
        && view.client.shows_loops
        && view.client.command_links
        && let Some((command, choice)) = trace::command(view, found)
    {
        let arguments = json!([view.uri(), choice]).to_string();
        let arguments = utf8_percent_encode(&arguments, NON_ALPHANUMERIC);
        let link = page.link("Step through the run", &format!("command:{command}?{arguments}"));
        headline = format!("{headline} {link}");
    }
    let from = Origin::Finding { finding: found.id(), rounds: None };
    if let Some(target) = simulate::link(view, &from).filter(|_| !tracked.is_current()) {
        headline = format!("{headline} {}", page.link("Try the run on this text", &target));
    }
    page.add(headline);
    let lines = proof_table(model, proof, Layout::COMPACT);
    add_table(page, &lines);
    page.add_text(&proof.conclusion);
    if let Some(report) = tracked.findings.report.as_deref().filter(|_| *finding.kind == ZENO_LOOP)
    {
        page.add_text(escape(report, finding));
    }
    add_explanation(page, view, tracked, finding);
    add_links(page, view, model, &lines, |rule| tracked.moved(&rule.span));
}

/// What is known of getting out of a loop.
fn escape(report: &Report, found: &Finding) -> &'static str {
    let Stuck { timelocks, traps, .. } = stuck(report);
    if traps.found.iter().any(|trap| found.rules().any(|rule| trap.rules.contains(&rule))) {
        "It is part of a zeno trap: some runs cannot leave it."
    } else if !traps.complete {
        "Whether it traps time is undecided."
    } else if !traps.found.is_empty() {
        "It is part of no zeno trap, though other rules are."
    } else if timelocks.complete && timelocks.found.is_empty() {
        "It is no trap: from anywhere, time can always go on."
    } else {
        "It is no trap: from anywhere, some run lets time go on for ever or ends in a timelock."
    }
}

fn add_explanation(page: &mut Page, view: &View, tracked: &Tracked, finding: &Finding) {
    let lead = if finding.query().is_some() { "" } else { "Why: " };
    page.add_text(&format!("{lead}{}.", finding.explanation));
    let details = finding.details.iter().filter_map(|detail| {
        let start = tracked.moved(&detail.place.span(&tracked.findings.model))?.start;
        Some(format!("- {}", super::linked(page, view, &page.text(&detail.text), start)))
    });
    page.add(details.collect::<Vec<_>>().join("\n"));
}

pub fn add_reaching(page: &mut Page, view: &View, reaching: &Reaching) {
    match reaching {
        Reaching::Run { model, state, lines, steps, declared, .. } => {
            let steps = present::count(*steps, "step");
            let reaches = page.text(&format!("A run reaches `{state}` in {steps}"));
            let from = Origin::State { state: view.text().position(*declared) };
            page.add(match simulate::link(view, &from) {
                Some(target) => {
                    format!("{reaches}. {}", page.link("Step through the run", &target))
                }
                None => format!("{reaches}:"),
            });
            add_table(page, lines);
            add_links(page, view, model, lines, |rule| Some(rule.span.clone()));
        }
        Reaching::Initial => page.add_text("Runs start here."),
        Reaching::TooLong => {
            page.add_text(&format!("It is reachable, but {}.", present::NO_WITNESS))
        }
        Reaching::Never => page.add_text("No run reaches this state."),
        Reaching::Undecided => page
            .add_text("A short search found no run to this state; `tpda reach` searches longer."),
        Reaching::Pending => page.add_text("Hover again in a moment for a run to this state."),
    }
}

fn add_table(page: &mut Page, lines: &[Line]) {
    let lines: Vec<&str> = lines.iter().map(|line| line.text.as_str()).collect();
    page.add_code("text", &lines.join("\n"));
}

/// A code block holds no links, so the rules of its steps follow it, each once.
fn add_links(
    page: &mut Page,
    view: &View,
    model: &Model,
    lines: &[Line],
    place: impl Fn(&Rule) -> Option<Span>,
) {
    let mut rules: Vec<usize> = Vec::new();
    for rule in lines.iter().filter_map(|line| line.rule) {
        if !rules.contains(&rule) {
            rules.push(rule);
        }
    }
    let links = rules.into_iter().filter_map(|rule| {
        let start = place(&model.rules()[rule])?.start;
        let name = page.code(&rule_name(model, rule));
        Some(super::linked(page, view, &name, start))
    });
    page.add(super::list("Rules:", links.collect()));
}
