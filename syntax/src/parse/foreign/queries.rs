//! `A[] not deadlock`, `p --> q`, `P(1).s` and `forall (i : id_t)`.

use super::{Phrase, binder, rewritten};
use crate::token::TokenKind as T;
use crate::{Diagnostic, Item, code};

pub(super) fn explain(item: Item, all: Phrase) -> Option<Diagnostic> {
    let query = all.after("assert").unwrap_or(all);
    let mode = match [0, 1, 2].map(|index| query.word(index)) {
        ["A", "[", "]"] => Some("always"),
        ["E", "<", ">"] => Some("possible"),
        ["A", "<", ">"] => Some("eventually"),
        _ => None,
    };
    if let Some(mode) = mode {
        let message = format!("`{}` is written `assert {mode}`", query.take(3).text());
        let ours = format!("assert {mode} {};", condition(item, query.skip(3))?);
        return Some(rewritten(item, &message, &[ours]));
    }
    let (premise, rest) = query.until(&[T::Arrow]);
    if let ("sup" | "inf", ":", true) = (query.word(0), query.word(1), rest.is_empty()) {
        let extreme = if query.word(0) == "sup" { "max" } else { "min" };
        let measure = |of| Some(format!("measure {extreme} {};", condition(item, of)?));
        let ours: Option<Vec<_>> = query.skip(2).split(T::Comma).into_iter().map(measure).collect();
        return Some(rewritten(
            item,
            &format!("`{}` is written `measure {extreme}`", query.word(0)),
            &ours?,
        ));
    }
    if [0, 1, 2].map(|index| query.word(index)) == ["E", "[", "]"] {
        let error = code::FOREIGN_SYNTAX.at(query.take(3).span(), "`E[]` has no counterpart");
        return Some(
            error.with_help(
                "`assert eventually !p;` fails, with a run, where `p` can hold for ever",
            ),
        );
    }
    let is_query = all.kind(0) == Some(T::Assert);
    // Without `assert`, `p --> q` is a rule with a long arrow, unless it names a process.
    if premise.word(premise.len().checked_sub(1)?) == "-" && !rest.is_empty() {
        let premise = premise.without_last(T::Minus);
        if !is_query && premise.until(&[T::Dot]).1.is_empty() {
            return None;
        }
        let ours = format!(
            "assert {} leads to {};",
            condition(item, premise)?,
            condition(item, rest.skip(1))?
        );
        return Some(rewritten(item, "`-->` is written `leads to`", &[ours]));
    }
    let ours = condition(item, all)
        .filter(|ours| all.kind(0).is_some_and(T::starts_query) && ours != all.text())?;
    Some(rewritten(item, "this condition is in UPPAAL's spelling", &[ours + ";"]))
}

/// With our instances, quantifiers and implications. Other slips have their own fixes.
fn condition(item: Item, all: Phrase) -> Option<String> {
    let (text, mut ours, mut copied) = (item.tree.text(), String::new(), all.span().start);
    // A quantifier reaches past an `imply`, whose premise starts after the last one before it.
    let mut premise = match (all.kind(0)?, all.kind(1)) {
        (T::Assert, Some(mode)) if mode.is_mode() => all.take(2).span().len(),
        (T::Assert | T::Measure, _) if (0..all.len()).any(|it| all.word(it) == "imply") => {
            return None;
        }
        _ => 0,
    };
    let (outermost, mut index) = (Vec::from_iter(all.outermost()), 0);
    while index < all.len() {
        let (group, rest) = all.skip(index + 1).split_group();
        let is_outermost = outermost.contains(&index);
        let (length, new) = match (all.word(index), group.inside(T::OpenParen)) {
            (word @ ("forall" | "exists"), Some(inner)) if inner.kind(1) == Some(T::Colon) => {
                (1 + group.len(), format!("{word} {}:", binder(item, inner)?))
            }
            (process, Some(arguments)) if rest.kind(0) == Some(T::Dot) => {
                (1 + group.len(), format!("{process}[{}]", arguments.text()))
            }
            ("imply", _) if is_outermost && index > 0 => (1, "||".into()),
            ("not", _) if index + 1 < all.len() => (1, "!".into()),
            _ => (1, all.word(index).to_owned()),
        };
        let span = all.skip(index).take(length).span();
        let gap = &text[copied..span.start];
        if all.word(index) == "imply" && is_outermost && index > 0 {
            let written = ours.split_off(ours.floor_char_boundary(premise));
            let indent = &written[..written.len() - written.trim_start().len()];
            ours += &format!("{indent}!({})", written.trim_start());
        }
        let follows_not = index > 0 && all.word(index - 1) == "not" && gap == " ";
        ours += if follows_not { "" } else { gap };
        ours += &new;
        if is_outermost && new.ends_with(':') {
            premise = ours.len();
        }
        (index, copied) = (index + length, span.end);
    }
    Some(ours)
}
