//! Timed runs in a hover: the counterexample of a loop, and the way to a state.

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::json;
use tpda_checker::present::{self, Layout, Line};
use tpda_checker::{Model, Rule};

use super::page::Page;
use crate::findings::Tracked;
use crate::protocol::SHOW_LOOP;
use crate::reaching::Reaching;
use crate::text::Span;
use crate::view::View;

/// The number of the loop that has a rule at `offset`.
pub fn loop_at(tracked: &Tracked, offset: usize) -> Option<usize> {
    let rules = tracked.findings.model.rules();
    let is_here =
        |&rule: &usize| tracked.moved(&rules[rule].span).is_some_and(|it| it.contains(&offset));
    tracked.findings.loops.iter().position(|found| found.rules.iter().any(is_here))
}

pub fn add_counterexample(page: &mut Page, view: &View, tracked: &Tracked, number: usize) {
    let findings = &tracked.findings;
    let (model, found) = (&*findings.model, &findings.loops[number]);
    let title = match (tracked.is_current(), findings.loops.len()) {
        (true, 1) => "Zeno loop".into(),
        (true, loops) => format!("Zeno loop {} of {loops}", number + 1),
        (false, _) => "Before the last edit, this rule was in a zeno loop".into(),
    };
    let explanation = format!("Why: {}.", present::explain(model, found));
    let Some(witness) = &found.witness else {
        page.add(format!("{}: it is proved, but {}.", page.bold(&title), present::NO_WITNESS));
        return page.add_text(&explanation);
    };
    // VS Code shows a dozen lines, and the warning with its explanation takes the first of them.
    let mut headline = format!("{}: time never passes {}.", page.bold(&title), witness.limit);
    if tracked.is_current() && view.client.shows_loops && view.client.command_links {
        let arguments = json!([view.uri(), number]).to_string();
        let arguments = utf8_percent_encode(&arguments, NON_ALPHANUMERIC);
        let link = page.link("Step through the run", &format!("command:{SHOW_LOOP}?{arguments}"));
        headline = format!("{headline} {link}");
    }
    page.add(headline);
    let lines = present::witness_table(model, witness, Layout::COMPACT);
    add_table(page, &lines);
    page.add_text(&present::limit_sentence(witness));
    page.add_text(&explanation);
    add_links(page, view, model, &lines, |rule| tracked.moved(&rule.span));
}

pub fn add_reaching(page: &mut Page, view: &View, reaching: &Reaching) {
    match reaching {
        Reaching::Run { model, state, lines, steps } => {
            page.add_text(&format!(
                "A run reaches `{state}` in {}:",
                present::count(*steps, "step")
            ));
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
        let edge = model.edges().iter().find(|edge| edge.rule == rule)?;
        let ends =
            || format!("{} -> {}", model.states()[edge.from].name, model.states()[edge.to].name);
        let name = page.code(&model.rules()[rule].label.clone().unwrap_or_else(ends));
        Some(super::linked(page, view, &name, start))
    });
    page.add(super::list("Rules:", links.collect()));
}
