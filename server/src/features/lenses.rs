//! The verdict on the first line, and a lens on each finding that has a run.

use serde_json::json;
use tower_lsp::lsp_types::{CodeLens, Command};

use super::trace;
use crate::protocol::{CHECK, Choice, SHOW_GRAPH};
use crate::view::View;

const MAX_FINDING_LENSES: usize = 1000;

pub fn lenses(view: &View) -> Vec<CodeLens> {
    let lens = |offset: usize, title: String, command: &str, choice: Option<Choice>| {
        let arguments = [json!(view.uri())].into_iter().chain(choice.map(|it| json!(it))).collect();
        let command = Command::new(title, command.into(), Some(arguments));
        CodeLens { range: view.range(offset..offset), command: Some(command), data: None }
    };
    let mut lenses = vec![lens(0, view.status.text.clone(), CHECK, None)];
    if view.client.shows_graphs {
        lenses.push(lens(0, "show the graph".into(), SHOW_GRAPH, None));
    }
    let Some(tracked) = &view.tracked else { return lenses };
    for found in tracked.findings.numbered().iter().take(MAX_FINDING_LENSES) {
        let Some(span) = tracked.moved(&found.notice.diagnostic.span) else { continue };
        let Some((command, choice)) = trace::command(view, found) else { continue };
        // An old finding keeps a lens, so that the lines do not jump at the first keystroke.
        lenses.push(if tracked.is_current() {
            lens(span.start, format!("{}: show the run", found.name()), command, Some(choice))
        } else {
            let (noun, number) = (found.finding.kind.short_noun(), found.number + 1);
            lens(span.start, format!("was {noun} {number}: check again"), CHECK, None)
        });
    }
    lenses
}
