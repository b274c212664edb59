//! The verdict on the first line, a lens on each query, and one on each finding that has a run.

pub mod stand_ins;

use serde_json::json;
use tower_lsp::lsp_types::{CodeLens, Command};
use tpda_checker::internal::{Outcome, answer_text, answers, queries};
use tpda_syntax::ast::Declaration;

use super::trace;
use crate::findings::{Findings, Tracked};
use crate::protocol::{CHECK, Choice, SHOW_GRAPH, SIMULATE, State};
use crate::view::View;

/// Of queries, and as many of findings.
const MAX_LENSES: usize = 1000;

pub fn lenses(view: &View) -> Vec<CodeLens> {
    if view.snapshot.is_unrelated() {
        return Vec::new();
    }
    let mut lenses = vec![lens(view, 0, view.status.text.clone(), CHECK, None)];
    if view.client.shows_graphs {
        lenses.push(lens(view, 0, "show the graph".into(), SHOW_GRAPH, None));
    }
    if view.client.simulates {
        lenses.push(lens(view, 0, "simulate".into(), SIMULATE, None));
    }
    lenses.extend(view.tracked.iter().flat_map(|tracked| of_findings(view, tracked)));
    lenses.extend(match view.findings() {
        Some(findings) => of_answers(view, findings),
        None => of_unchecked_queries(view),
    });
    lenses
}

fn lens(
    view: &View,
    offset: usize,
    title: String,
    command: &str,
    choice: Option<Choice>,
) -> CodeLens {
    let arguments = [json!(view.uri())].into_iter().chain(choice.map(|it| json!(it))).collect();
    let command = Command::new(title, command.into(), Some(arguments));
    CodeLens { range: view.range(offset..offset), command: Some(command), data: None }
}

fn of_findings(view: &View, tracked: &Tracked) -> Vec<CodeLens> {
    let found = tracked.findings.numbered().into_iter().filter(|it| it.finding.query().is_none());
    let lenses = found.take(MAX_LENSES).filter_map(|found| {
        let start = tracked.moved(&found.notice.diagnostic.span)?.start;
        let (command, choice) = trace::command(view, &found)?;
        // An old finding keeps a lens, so that the lines do not jump at the first keystroke.
        Some(if tracked.is_current() {
            lens(view, start, format!("{}: show the run", found.full_name()), command, Some(choice))
        } else {
            let (noun, number) = (found.finding.kind.short_noun(), found.number + 1);
            lens(view, start, format!("was {noun} {number}: check again"), CHECK, None)
        })
    });
    lenses.collect()
}

fn of_answers(view: &View, findings: &Findings) -> Vec<CodeLens> {
    let (answers, found) =
        (findings.report.as_deref().map_or(&[][..], answers), findings.numbered());
    let queries = queries(&findings.model).iter().enumerate().take(MAX_LENSES);
    let lenses = queries.filter_map(|(index, query)| {
        let start = query.span.as_ref()?.start;
        let title = match answers.get(index).filter(|it| it.outcome != Outcome::Pending) {
            Some(answer) if matches!(answer.outcome, Outcome::Measured(_)) => {
                format!("= {}", answer_text(query, answer))
            }
            Some(answer) => answer_text(query, answer),
            None if view.status.busy => "checking…".into(),
            None => "undecided: check again".into(),
        };
        let run = found.iter().find(|it| it.finding.query() == Some(index));
        Some(match run.and_then(|found| trace::command(view, found)) {
            Some((command, choice)) => {
                lens(view, start, format!("{title}: show the run"), command, Some(choice))
            }
            None => lens(view, start, title, CHECK, None),
        })
    });
    lenses.collect()
}

/// They come from the tree, so a query has its lens as soon as it is typed.
fn of_unchecked_queries(view: &View) -> Vec<CodeLens> {
    if !view.snapshot.is_native() {
        return Vec::new();
    }
    let title = if view.status.state == State::Invalid { "not checked" } else { &view.status.text };
    let items =
        view.snapshot.tree().items().filter(|it| matches!(it.declaration(), Declaration::Query(_)));
    items
        .take(MAX_LENSES)
        .map(|item| lens(view, item.span().start, title.into(), CHECK, None))
        .collect()
}
