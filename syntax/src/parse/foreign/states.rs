//! `state s { x <= 1 }, t;`, and `init s;` apart from the state's declaration.

use super::{Phrase, neighbours, replacement, rewritten};
use crate::ast::Declaration;
use crate::diagnostic::shown;
use crate::token::TokenKind as T;
use crate::{Diagnostic, Fix, Item, code};

/// One state of a list.
#[derive(Clone)]
struct State<'a> {
    initial: bool,
    /// `urgent`, `committed` or nothing.
    pace: &'a str,
    name: &'a str,
    /// Its invariant and its tags, with a space before them.
    rest: String,
}

pub(super) fn explain(item: Item, all: Phrase) -> Option<Diagnostic> {
    if let Some(error) = marks(item, all) {
        return Some(error);
    }
    let ours = lines(&states(item, all)?);
    let message = match () {
        () if !all.until(&[T::OpenBrace]).1.is_empty() => "a state's tests follow `invariant`",
        () if ours.len() > 1 => "the states of one declaration share their invariant",
        () if all.kind(1) == Some(T::Initial) => "`initial` comes first",
        () => return None,
    };
    Some(rewritten(item, message, &ours))
}

/// `init s;`, `commit s;` or `urgent s;`.
fn marks(item: Item, all: Phrase) -> Option<Diagnostic> {
    let mark = match all.word(0) {
        "init" | "initial" => "initial",
        "commit" | "committed" => "committed",
        "urgent" => "urgent",
        _ => return None,
    };
    let names = all.skip(1).split(T::Comma).into_iter().map(Phrase::name);
    let mut names: Vec<&str> = names.collect::<Option<_>>()?;
    let marked = |state: &State<'_>| (state.initial || mark == "initial", mark != "initial");
    let (title, mut edits) =
        (format!("Declare {} as {mark}", shown(all.skip(1).text())), Vec::new());
    for other in body_of(item).into_iter().filter(|other| other.index() != item.index()) {
        let tokens = other.significant_tokens();
        let Some(mut states) = Phrase::of(other, &tokens).and_then(|it| states(other, it)) else {
            continue;
        };
        let count = names.len();
        for state in &mut states {
            if let Some(index) = names.iter().position(|name| *name == state.name) {
                names.remove(index);
                let (initial, is_pace) = marked(state);
                (state.initial, state.pace) = (initial, if is_pace { mark } else { state.pace });
            }
        }
        edits.extend((names.len() < count).then(|| replacement(other, &lines(&states))));
    }
    let new = (!names.is_empty()).then(|| format!("{mark} state {};", names.join(", ")));
    edits.push(replacement(item, new.as_slice()));
    let error = code::FOREIGN_SYNTAX
        .at(item.span(), format!("a state is marked `{mark}` where it is declared"));
    let example = shown(&format!("{mark} state {};", all.skip(1).text()));
    Some(error.with_help(format!("write {example}")).with_fix(Fix::new(title, edits)))
}

/// The items of the process that `item` is in, or those between the processes around it.
fn body_of(item: Item<'_>) -> Vec<Item<'_>> {
    let items: Vec<Item> = neighbours(item).collect();
    let is_border =
        |it: &Item| matches!(it.declaration(), Declaration::Process(_) | Declaration::EndOfProcess);
    let own = items.split(is_border).find(|body| body.iter().any(|it| it.index() == item.index()));
    own.unwrap_or_default().to_vec()
}

/// Those of a declaration in our spelling or in UPPAAL's.
fn states<'a>(item: Item, all: Phrase<'a>) -> Option<Vec<State<'a>>> {
    let (marks, list) = all.until(&[T::State]);
    let mut blank = State { initial: false, pace: "", name: "", rest: String::new() };
    for word in (0..marks.len()).map(|index| marks.word(index)) {
        match word {
            "initial" => blank.initial = true,
            "urgent" | "committed" if blank.pace.is_empty() => blank.pace = word,
            _ => return None,
        }
    }
    let list = list.after("state")?;
    if !item.is_partial() {
        let (names, rest) = list.until(&[T::Invariant, T::Tagged]);
        blank.rest = if rest.is_empty() { String::new() } else { format!(" {}", rest.text()) };
        let state = |name: Phrase<'a>| State { name: name.text(), ..blank.clone() };
        return Some(names.split(T::Comma).into_iter().map(state).collect());
    }
    // Tags have commas of their own.
    if !list.until(&[T::Tagged]).1.is_empty() {
        return None;
    }
    let state = |one: Phrase<'a>| {
        let (name, rest) = one.split_at(1);
        let tests = match rest.inside(T::OpenBrace) {
            Some(tests) => tests.without_last(T::Semicolon),
            None if rest.is_empty() => rest,
            None => rest.after("invariant").filter(|tests| !tests.is_empty())?,
        };
        let tests = tests.after("invariant").unwrap_or(tests);
        let rest =
            if tests.is_empty() { String::new() } else { format!(" invariant {}", tests.text()) };
        Some(State { name: name.name()?, rest, ..blank.clone() })
    };
    list.split(T::Comma).into_iter().map(state).collect()
}

/// As few declarations as keep the order.
fn lines(states: &[State]) -> Vec<String> {
    let line = |alike: &[State]| {
        let State { initial, pace, rest, .. } = &alike[0];
        let names = alike.iter().map(|state| state.name).collect::<Vec<_>>().join(", ");
        let words = [if *initial { "initial" } else { "" }, pace, "state", &names];
        let words: Vec<&str> = words.into_iter().filter(|word| !word.is_empty()).collect();
        format!("{}{rest};", words.join(" "))
    };
    let are_alike =
        |a: &State, b: &State| (a.initial, a.pace, &a.rest) == (b.initial, b.pace, &b.rest);
    states.chunk_by(are_alike).map(line).collect()
}
