//! The verdict on the first line, and a lens on each loop.

use serde_json::json;
use tower_lsp::lsp_types::{CodeLens, Command};

use crate::protocol::{CHECK, SHOW_GRAPH, SHOW_LOOP};
use crate::view::View;

const MAX_LOOP_LENSES: usize = 1000;

pub fn lenses(view: &View) -> Vec<CodeLens> {
    let lens = |offset: usize, title: String, command: &str, number: Option<usize>| {
        let arguments = [json!(view.uri())].into_iter().chain(number.map(|it| json!(it))).collect();
        let command = Command::new(title, command.into(), Some(arguments));
        CodeLens { range: view.range(offset..offset), command: Some(command), data: None }
    };
    let mut lenses = vec![lens(0, view.status.text.clone(), CHECK, None)];
    if view.client.shows_graphs {
        lenses.push(lens(0, "show the graph".into(), SHOW_GRAPH, None));
    }
    let Some(tracked) = &view.tracked else { return lenses };
    let warnings = &tracked.findings.diagnostics[..tracked.findings.loops.len()];
    for (number, warning) in warnings.iter().enumerate().take(MAX_LOOP_LENSES) {
        let Some(span) = tracked.moved(&warning.span) else { continue };
        // An old loop keeps a lens, so that the lines do not jump at the first keystroke.
        lenses.push(match tracked.is_current() {
            true => lens(
                span.start,
                format!("zeno loop {}: show the run", number + 1),
                SHOW_LOOP,
                Some(number),
            ),
            false => lens(span.start, format!("was loop {}: check again", number + 1), CHECK, None),
        });
    }
    lenses
}
