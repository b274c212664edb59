//! Folding and selection ranges.

use tower_lsp::lsp_types::{FoldingRange, FoldingRangeKind, SelectionRange};
use tpda_syntax::ast::{Action, ActionKind, Declaration, Expr, ExprKind};
use tpda_syntax::{Item, TokenKind};

use crate::text::Span;
use crate::view::{MAX_ITEMS, View};

/// Processes, declarations of several lines, and runs of comments.
pub fn folding(view: &View) -> Vec<FoldingRange> {
    let (tree, text) = (view.snapshot.tree(), view.text());
    let mut ranges = Vec::new();
    let mut fold = |start: usize, end: usize, kind: Option<FoldingRangeKind>| {
        if start < end {
            ranges.push(FoldingRange {
                start_line: start as u32,
                end_line: end as u32,
                kind,
                ..Default::default()
            });
        }
    };
    for item in tree.items() {
        for span in comment_runs(item, &tree.text()[item.full_span().start..item.span().start]) {
            fold(text.line_of(span.start), text.line_of(span.end), Some(FoldingRangeKind::Comment));
        }
        let span = item.span();
        if let Declaration::Process(_) = item.declaration() {
            // The closing brace stays in sight.
            let end = process_span(view, item).unwrap_or_default().end;
            let closed = tree.text()[..end].ends_with('}');
            fold(text.line_of(span.start), text.line_of(end).saturating_sub(closed.into()), None);
        } else if tree.text()[span.clone()].contains(['\n', '\r']) {
            fold(text.line_of(span.start), text.line_of(span.end), None);
        }
    }
    ranges.truncate(view.client.folding_limit.unwrap_or(MAX_ITEMS).min(MAX_ITEMS));
    ranges
}

/// The runs of comments before `item` that no empty line parts. `trivia` is all that is before it.
fn comment_runs(item: Item, trivia: &str) -> Vec<Span> {
    let mut runs: Vec<Span> = Vec::new();
    if !trivia.contains('/') {
        return runs;
    }
    let mut breaks = 0;
    // A comment on the line of the item before is no part of a run.
    let tokens = item
        .tokens()
        .into_iter()
        .skip_while(|it| item.index() > 0 && it.kind != TokenKind::Newline);
    for token in tokens.take_while(|token| token.kind.is_trivia()) {
        breaks += usize::from(token.kind == TokenKind::Newline);
        if token.kind.is_comment() {
            match runs.last_mut() {
                Some(run) if breaks < 2 => run.end = token.span.end,
                _ => runs.push(token.span),
            }
            breaks = 0;
        }
    }
    runs
}

/// From the token at `offset` outwards, through its expressions and actions, to the whole text.
pub fn selection(view: &View, offset: usize) -> SelectionRange {
    let tree = view.snapshot.tree();
    let item = tree.item_at(offset);
    let mut spans = vec![0..tree.text().len(), item.span()];
    spans.extend(process_span(view, item));
    match item.declaration() {
        Declaration::Rule(rule) => {
            spans.push(item.name_span(rule.source).start..item.name_span(rule.target).end);
            add_actions(item, &rule.actions, &mut spans);
        }
        Declaration::Sync(sync) => {
            spans.extend(sync.parts.iter().map(|part| item.range(part.span)))
        }
        Declaration::Query(query) => spans.push(item.range(query.span)),
        Declaration::Ints(ints) => {
            spans.extend(ints.range.iter().map(|range| item.range(range.span)))
        }
        _ => {}
    }
    item.declaration().each_expr(&mut |expr| add_expr(item, expr, &mut spans));
    // Between two tokens, a word is likelier to be meant than a sign.
    let tokens =
        item.tokens().into_iter().filter(|it| it.kind.is_comment() || !it.kind.is_trivia());
    let tokens = tokens.filter(|token| token.span.start <= offset && offset <= token.span.end);
    spans.extend(
        tokens
            .max_by_key(|it| matches!(it.kind, TokenKind::Name | TokenKind::Number))
            .map(|it| it.span),
    );

    spans.retain(|span| span.start <= offset && offset <= span.end);
    spans.sort_by_key(|span| std::cmp::Reverse(span.len()));
    spans.dedup_by(|inner, outer| {
        inner == outer || inner.start < outer.start || outer.end < inner.end
    });
    let nested = spans.into_iter().fold(None, |parent: Option<SelectionRange>, span| {
        Some(SelectionRange { range: view.range(span), parent: parent.map(Box::new) })
    });
    nested.unwrap_or(SelectionRange { range: view.range(offset..offset), parent: None })
}

/// The whole of the process that `item` is part of.
fn process_span(view: &View, item: Item) -> Option<Span> {
    let (tree, processes) = (view.snapshot.tree(), view.snapshot.names().processes());
    let items = processes.get(processes.partition_point(|items| items.end <= item.index()))?;
    (items.start <= item.index())
        .then(|| tree.item(items.start).span().start..tree.item(items.end - 1).span().end)
}

fn add_actions(item: Item, actions: &[Action], spans: &mut Vec<Span>) {
    spans.extend(
        actions
            .first()
            .zip(actions.last())
            .map(|(first, last)| item.range(first.span.to(last.span))),
    );
    for action in actions {
        spans.push(item.range(action.span));
        match &action.kind {
            ActionKind::Choose(_, ages)
            | ActionKind::Push(_, Some(ages))
            | ActionKind::Pop(_, Some(ages)) => {
                spans.push(item.range(ages.span));
            }
            ActionKind::If(_, yes, no) => {
                [yes, no].into_iter().for_each(|it| add_actions(item, it, spans))
            }
            ActionKind::While(_, body) => add_actions(item, body, spans),
            _ => {}
        }
    }
}

fn add_expr(item: Item, expr: &Expr, spans: &mut Vec<Span>) {
    spans.push(item.range(expr.span));
    if let ExprKind::In(_, interval) = &expr.kind {
        spans.push(item.range(interval.span));
    }
    expr.each_child(|child| add_expr(item, child, spans));
}
