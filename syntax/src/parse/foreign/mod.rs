//! Whole declarations that are written as UPPAAL or C would have them, each with our spelling.
//!
//! These read the tokens of an item that the grammar has refused, and give up at anything odd.

mod channels;
mod phrase;
mod processes;
mod queries;
mod rules;
mod states;
mod variables;

use std::ops::Range;

use super::stop::Stop;
use super::{Failure, habits};
use crate::diagnostic::{shown, shown_up_to};
use crate::token::{Token, TokenKind as T};
use crate::{Diagnostic, Fix, Item, TextEdit, code};
use phrase::Phrase;

/// A habit is looked for in no longer declaration, and followed through no larger file.
const MOST_TOKENS: usize = 500;
const MOST_BYTES: usize = 64 << 10;
const MOST_BROKEN: usize = 200;
const MOST_TYPEDEFS: usize = 16;

/// The most that are taken out of one declaration before it is shown.
const MOST_SLIPS: usize = 8;

pub(super) fn explain(stop: &Stop) -> Option<Diagnostic> {
    let (item, all) = (stop.item, Phrase::of(stop.item, stop.tokens)?);
    processes::explain(item, all)
        .or_else(|| channels::explain(item, all))
        .or_else(|| variables::explain(item, all))
        .or_else(|| states::explain(item, all))
        .or_else(|| queries::explain(item, all))
        .or_else(|| rules::explain(item, all))
        // Text that is too broken to take apart comes out as it went in.
        .filter(|error| {
            let is_idle = |edit: &TextEdit| item.tree.text()[edit.span.clone()] == edit.text;
            !error.fixes.iter().any(|fix| fix.edits.iter().all(is_idle))
        })
}

/// An error on all of `item`, whose fix writes the declarations `ours` in its place.
fn rewritten(item: Item, message: &str, ours: &[String]) -> Diagnostic {
    let ours = &Vec::from_iter(ours.iter().cloned().map(polished));
    let line = ours.join(" ").split_whitespace().collect::<Vec<_>>().join(" ");
    let (short, long) = (shown(&line), shown_up_to(200, &line));
    let fix = Fix::new(format!("Write {short}"), vec![replacement(item, ours)]);
    code::FOREIGN_SYNTAX.at(item.span(), message).with_help(format!("write {long}")).with_fix(fix)
}

/// A declaration without the smaller habits in it, such as `x = 0`.
fn polished(mut text: String) -> String {
    let fix = |text: &str| {
        let tree = crate::parse(text);
        let item = tree.item(0);
        let Failure::Mismatch(mismatch) = *item.parsed.failure.as_deref()? else { return None };
        let error = habits::explain(&Stop { item, tokens: &item.significant_tokens(), mismatch })?;
        error.fixes.first().filter(|_| code::FOREIGN_SYNTAX.is_of(&error)).cloned()
    };
    for _ in 0..MOST_SLIPS {
        let Some(fix) = fix(&text) else { break };
        text = fix.apply(&text);
    }
    text
}

/// Puts each of `ours` on a line, after the comments inside `item` that they have lost.
fn replacement(item: Item, ours: &[String]) -> TextEdit {
    let (text, span) = (item.tree.text(), item.span());
    let comments = item.tokens().into_iter().filter(|it| it.kind.is_comment());
    let comments = comments.filter(|it| span.contains(&it.span.start)).map(|it| &text[it.span]);
    let lost = comments.filter(|comment| !ours.iter().any(|line| line.contains(comment)));
    let lines: Vec<&str> = lost.chain(ours.iter().map(String::as_str)).collect();
    if lines.is_empty() {
        return TextEdit { span: item.removal(), text: String::new() };
    }
    TextEdit { span, text: lines.join(&format!("{}{}", item.tree.line_end(), item.indent())) }
}

/// An error on a declaration that we have no use for.
fn needless(item: Item, span: Range<usize>, message: &str) -> Diagnostic {
    let fix = Fix::new("Remove the declaration", vec![replacement(item, &[])]);
    code::FOREIGN_SYNTAX.at(span, message).with_fix(fix)
}

/// The items of the file that `item` is in.
fn neighbours(item: Item<'_>) -> impl Iterator<Item = Item<'_>> {
    item.tree.items().take_while(move |_| item.tree.text().len() <= MOST_BYTES)
}

/// Those that have a syntax error, with their tokens, unless they are too many.
fn broken_neighbours(item: Item<'_>) -> Option<Vec<(Item<'_>, Vec<Token>)>> {
    let broken: Vec<_> =
        neighbours(item).filter(|it| it.is_partial()).take(MOST_BROKEN + 1).collect();
    (1..=MOST_BROKEN)
        .contains(&broken.len())
        .then(|| broken.into_iter().map(|it| (it, it.significant_tokens())).collect())
}

/// The ends of the type `int[0, 3]`, or of one that a `typedef` names.
fn range_of(item: Item, of: Phrase) -> Option<[String; 2]> {
    let written = |of: Phrase| match &of.after("int")?.inside(T::OpenBracket)?.split(T::Comma)[..] {
        [low, high] => Some([low.text().into(), high.text().into()]),
        _ => None,
    };
    let Some(name) = of.name() else { return written(of) };
    let is_typedef =
        |it: &Item| it.is_partial() && it.tree.text()[it.span()].starts_with("typedef");
    neighbours(item).filter(is_typedef).take(MOST_TYPEDEFS).find_map(|item| {
        let tokens = item.significant_tokens();
        let (of, declared) = Phrase::of(item, &tokens)?.after("typedef")?.split_last()?;
        written(of).filter(|_| declared.text() == name)
    })
}

/// `i in 0..3` for UPPAAL's `i : int[0, 3]`.
fn binder(item: Item, binder: Phrase) -> Option<String> {
    let [name, of] = binder.split(T::Colon)[..] else { return None };
    let [low, high] = range_of(item, of)?;
    Some(format!("{} in {low}..{high}", name.name()?))
}
