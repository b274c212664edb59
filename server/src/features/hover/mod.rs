//! Hovers.
//!
//! One needs only the tree and the names, so it is quick after any keystroke. The exception is the
//! run to a state, which is searched for in the background and waited for only briefly.

mod names;
mod page;
mod runs;
mod words;

use std::time::Duration;

use tower_lsp::lsp_types::{Hover, HoverContents, Position};
use tpda_syntax::ast::Declaration;
use tpda_syntax::internal::query::BuiltIn;
use tpda_syntax::{Definition, Kind, Role, Token};

use super::simulate::finding_at;
use crate::reaching::{self, Reaching};
use crate::text::Span;
use crate::view::View;
use crate::workers::{Background, Panic, foreground};
use page::Page;

/// A text of up to this many bytes is lowered in no time that anyone would notice.
const SMALL: usize = 32 << 10;

const PATIENCE: Duration = reaching::TIME.saturating_mul(2);

struct Draft {
    page: Page,
    span: Span,
    /// The offset of a state's declared name, if the page should end with a run to it.
    run_to: Option<usize>,
}

pub async fn hover(
    view: View,
    position: Position,
    searches: &Background,
) -> Result<Option<Hover>, Panic> {
    let shared = view.clone();
    let draft = foreground(move || draft(&shared, shared.offset(position))).await?;
    let Some(Draft { mut page, span, run_to }) = draft else { return Ok(None) };
    if let Some(state) = run_to
        && let Some(reaching) = run(&view, state, searches).await?
    {
        runs::add_reaching(&mut page, &view, &reaching);
    }
    let range = Some(view.range(span));
    Ok(page.finish().map(|content| Hover { contents: HoverContents::Markup(content), range }))
}

async fn run(view: &View, state: usize, searches: &Background) -> Result<Option<Reaching>, Panic> {
    let snapshot = view.snapshot.clone();
    if let Some(known) = snapshot.finished_reaching(state) {
        return Ok(known);
    }
    if view.text().len() > SMALL && snapshot.finished_analysis().is_none() {
        return Ok(Some(Reaching::Pending));
    }
    let search = searches.run(move || snapshot.reaching(state));
    tokio::time::timeout(PATIENCE, search).await.unwrap_or(Ok(Some(Reaching::Pending)))
}

fn draft(view: &View, offset: usize) -> Option<Draft> {
    let finding =
        view.tracked.as_ref().and_then(|tracked| Some((tracked, finding_at(tracked, offset)?)));
    let mut draft =
        Draft { page: Page::new(view.client.markdown_hover), span: offset..offset, run_to: None };
    if let Some((tracked, found)) = &finding {
        runs::add_finding(&mut draft.page, view, tracked, found);
    }
    if !view.snapshot.is_native() {
        if let Some(name) = state_name_at(view, offset).filter(|_| finding.is_none()) {
            draft.ask_for_run(view, name.start);
            draft.span = name;
        }
        return Some(draft);
    }
    let names = view.snapshot.names();
    let item = names.tree().item_at(offset);
    let token = item.tokens().into_iter().find(|token| token.span.contains(&offset));
    let reference = names.reference_at(offset).filter(|it| {
        it.span.contains(&offset) || token.as_ref().is_none_or(|it| !it.kind.is_operator())
    });
    draft.span = item.span();
    // A label stands for its rule.
    let is_label =
        |definition: &Definition, role| definition.kind() == Kind::Label && role == Role::Declared;
    let built_in = (reference.as_ref().filter(|it| it.role == Role::BuiltIn))
        .and_then(|it| BuiltIn::named(names.tree().text()[it.span.clone()].trim_matches('`')));
    let named = reference
        .and_then(|it| Some((it.definition.filter(|found| !is_label(found, it.role))?, it.span)));
    if let Some((definition, span)) = &named {
        draft.span = span.clone();
        draft.page.add_divider();
        names::add(&mut draft.page, view, *definition);
        if definition.kind() == Kind::State && finding.is_none() {
            draft.ask_for_run(view, definition.span().start);
        }
    }
    if named.is_none() && item.span().contains(&offset) {
        match (item.declaration(), token) {
            (Declaration::Rule(rule), _) => words::add_rule(&mut draft.page, view, item, rule),
            (Declaration::Sync(sync), _) => words::add_sync(&mut draft.page, item, sync),
            (_, Some(Token { kind, span })) => {
                draft.span = span;
                draft.page.add_text(built_in.map_or(words::keyword(kind), words::built_in));
            }
            _ => return None,
        }
    }
    Some(draft)
}

impl Draft {
    fn ask_for_run(&mut self, view: &View, state: usize) {
        match is_unreachable(view, state) {
            true => runs::add_reaching(&mut self.page, view, &Reaching::Never),
            false => self.run_to = Some(state),
        }
    }
}

/// The declared name of a state, for a format that has no tree.
fn state_name_at(view: &View, offset: usize) -> Option<Span> {
    let states = view.snapshot.finished_analysis()?.model.as_ref()?.declared_states();
    states.iter().map(|state| &state.span).find(|span| span.contains(&offset)).cloned()
}

/// The last check may know what a short search cannot find out.
fn is_unreachable(view: &View, state: usize) -> bool {
    let Some(findings) = view.findings() else { return false };
    let unreached =
        findings.report.iter().flat_map(|report| &report.unreached).flat_map(|it| &it.states);
    unreached
        .into_iter()
        .any(|&index| findings.model.declared_states()[index].span.contains(&state))
}

/// `name` with its line, as a link where an editor can follow one.
fn linked(page: &Page, view: &View, name: &str, offset: usize) -> String {
    let line = view.text().line_of(offset) + 1;
    let label = format!("line {line}");
    match view.client.hover_links && view.uri().scheme() == "file" && view.uri().path() != "/" {
        true => format!("{name} ({})", page.link(&label, &format!("{}#L{line}", view.uri()))),
        false => format!("{name} ({label})"),
    }
}

fn list(title: &str, items: Vec<String>) -> String {
    if items.is_empty() { String::new() } else { format!("{title} {}.", items.join(", ")) }
}
