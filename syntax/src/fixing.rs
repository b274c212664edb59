//! Makes sure that a fix leaves no new error.
//!
//! The fixes of a [`Diagnostic`](crate::Diagnostic) are guesses from the place of one error. Trying
//! one takes a pass over the file, so it waits until someone asks for that fix.

use std::ops::Range;

use crate::{Diagnostic, Fix, Item, Resolution, TextEdit, Tree, code, limits, resolve};

/// The most further slips in one declaration that a fix takes along.
const MOST_ROUNDS: usize = 16;

/// All the further tries of one fix read no more bytes than this.
const MOST_BYTES: usize = 8 << 20;

/// `fix` as it can be offered, or `None` if it would leave an error that the text did not have.
///
/// The parser stops at the first slip of a declaration. Where a fix gets it to another one, the
/// result mends that too. The unknown names that it then gets to see were there before.
pub fn vetted(names: &Resolution, fix: &Fix) -> Option<Fix> {
    let (old, mut tree) = (names.errors(), names.tree().clone());
    let (mut whole, mut next) = (Fix::new(&fix.title, Vec::new()), fix.edits.clone());
    let mut followers = 0;
    for _ in 0..=MOST_ROUNDS.min(MOST_BYTES / (tree.text().len() + 1)) {
        whole.edits = composed(&whole.edits, &next, tree.text());
        next.iter().rev().for_each(|edit| _ = tree.edit(edit.span.clone(), &edit.text));
        let mut new = resolve(&tree).errors();
        new.retain(|error| is_new(error, &whole.edits, names.tree(), &old));
        if new.is_empty() {
            let ending = if followers > 1 { "s" } else { "" };
            if followers > 0 {
                whole.title += &format!(", and mend {followers} more slip{ending}");
            }
            return Some(whole);
        }
        // Fixes that lie apart can go in one round.
        next.clear();
        for fix in new.iter().filter(|error| is_slip(error)).filter_map(|slip| slip.fixes.first()) {
            if next
                .last()
                .zip(fix.edits.first())
                .is_none_or(|(last, first)| last.span.end < first.span.start)
            {
                next.extend(fix.edits.iter().cloned());
                followers += 1;
            }
        }
        if next.is_empty() {
            break;
        }
    }
    None
}

/// Whether it is about spelling, so that its fix guesses at no meaning.
fn is_slip(error: &Diagnostic) -> bool {
    code::FOREIGN_SYNTAX.is_of(error) || code::SYNTAX_ERROR.is_of(error)
}

fn is_new(error: &Diagnostic, edits: &[TextEdit], before: &Tree, old: &[Diagnostic]) -> bool {
    let origin = origin(error.span.clone(), edits);
    let is_hidden_by_limit =
        old.get(limits::DIAGNOSTICS).is_some_and(|note| note.span.start <= origin.start);
    let is_same = |it: &Diagnostic| {
        let is_there = it.span.start <= origin.end && origin.start <= it.span.end;
        is_there && (it.code, &it.message) == (error.code, &error.message)
    };
    if !error.is_error() || is_hidden_by_limit || old.iter().any(is_same) {
        return false;
    }
    if code::NO_INITIAL_STATE.is_of(error) {
        return !before.items().any(Item::has_error);
    }
    // These are between two declarations, and the fix may have brought the two together.
    let clashes =
        [code::DUPLICATE_NAME, code::MULTIPLE_INITIAL_STATES, code::WEAK_SYNC, code::URGENT_SYNC];
    let clashes = clashes.iter().any(|code| code.is_of(error));
    let items = before.item_at(origin.start).index()
        ..=before.item_at(origin.end.max(origin.start + 1) - 1).index();
    let was_unread = items.into_iter().any(|index| before.item(index).is_partial());
    is_slip(error) || clashes || !was_unread
}

/// The bytes before the `edits` that became `span`.
fn origin(span: Range<usize>, edits: &[TextEdit]) -> Range<usize> {
    let before = |offset: usize, is_end: bool| {
        let (mut old, mut new) = (0, 0);
        for edit in edits {
            let start = edit.span.start - old + new;
            if offset < start + usize::from(is_end) {
                break;
            }
            (old, new) = (edit.span.end, start + edit.text.len());
            if offset < new {
                return if is_end { edit.span.end } else { edit.span.start };
            }
        }
        offset - new + old
    };
    before(span.start, false)..before(span.end, !span.is_empty())
}

/// The edits that do the `first` and then the `second`. `between` is the text after the first.
fn composed(first: &[TextEdit], second: &[TextEdit], between: &str) -> Vec<TextEdit> {
    // All in terms of `between`: what each of the first wrote, with the length that it removed.
    let mut growth = 0;
    let written = first.iter().map(|edit| {
        let start = edit.span.start.strict_add_signed(growth);
        let grows = edit.text.len() as isize - edit.span.len() as isize;
        growth += grows;
        (start..start + edit.text.len(), grows, None)
    });
    let mut all: Vec<_> =
        written.chain(second.iter().map(|it| (it.span.clone(), 0, Some(it)))).collect();
    all.sort_by_key(|it| it.0.start);

    let (mut edits, mut growth, mut all) = (Vec::new(), 0, all.into_iter().peekable());
    while let Some(start) = all.peek().map(|it| it.0.start) {
        let (old_start, mut end) = (start.strict_sub_signed(growth), start);
        let (mut text, mut copied) = (String::new(), start);
        while let Some((span, grows, edit)) = all.next_if(|it| it.0.start <= end) {
            (end, growth) = (end.max(span.end), growth + grows);
            if let Some(edit) = edit {
                text.extend([&between[copied..span.start], &edit.text]);
                copied = span.end;
            }
        }
        text += &between[copied..end];
        edits.push(TextEdit { span: old_start..end.strict_sub_signed(growth), text });
    }
    edits
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    fn random_fix(rng: &mut Rng, text: &str) -> Fix {
        let mut ends: Vec<usize> =
            (0..2 * rng.usize(..4)).map(|_| rng.usize(..=text.len())).collect();
        ends.sort_unstable();
        let edit = |ends: &[usize]| TextEdit {
            span: ends[0]..ends[1],
            text: (0..rng.usize(..4)).map(|_| rng.uppercase()).collect(),
        };
        Fix::new("", ends.chunks(2).map(edit).collect())
    }

    #[test]
    fn composed_edits_do_what_both_do() {
        for seed in 0..5000 {
            let (rng, text) = (&mut Rng::with_seed(seed), "abcdefghijkl");
            let first = random_fix(rng, text);
            let between = first.apply(text);
            let second = random_fix(rng, &between);
            let both = Fix::new("", composed(&first.edits, &second.edits, &between));
            assert_eq!(both.apply(text), second.apply(&between), "seed {seed}");
        }
    }
}
