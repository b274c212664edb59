//! `const int N = 3;`, `int[0,3] n = 1, m;` and their like.

use super::{Phrase, broken_neighbours, needless, range_of, rewritten};
use crate::token::TokenKind as T;
use crate::{Diagnostic, Fix, Item, code};

/// What UPPAAL's `int` holds.
const PLAIN_RANGE: &str = "[-32768, 32767]";

pub(super) fn explain(item: Item, all: Phrase) -> Option<Diagnostic> {
    match all.kind(0)? {
        T::Const => constants(item, all.skip(1)),
        T::Name if all.word(0) == "typedef" => Some(typedef(item, all)),
        T::Name if all.word(0) == "meta" && all.len() > 2 => Some(rewritten(
            item,
            "there are no `meta` variables",
            &[format!("{};", all.skip(1).text())],
        )),
        T::Int | T::Bool | T::Name => variables(item, all),
        T::Clock => clocks(item, all.skip(1)),
        _ => None,
    }
}

/// A type and what follows it.
fn split_type(all: Phrase) -> (Phrase, Phrase) {
    let has_range = all.word(0) == "int" && all.kind(1) == Some(T::OpenBracket);
    all.split_at(1 + if has_range { all.skip(1).split_group().0.len() } else { 0 })
}

fn constants(item: Item, rest: Phrase) -> Option<Diagnostic> {
    let untyped = Some(split_type(rest).1).filter(|it| it.kind(0).is_some_and(T::may_be_name));
    let list = untyped.unwrap_or(rest).split(T::Comma);
    let constant = |one: &Phrase| {
        let (name, value) = one.until(&[T::Is, T::Assign]);
        Some(format!("const {} = {};", name.name()?, value.skip(1).text()))
            .filter(|_| value.len() > 1)
    };
    let message = match untyped {
        Some(_) => "a constant has no type",
        None if list.len() > 1 => "each constant has a declaration of its own",
        None => return None,
    };
    Some(rewritten(item, message, &list.iter().map(constant).collect::<Option<Vec<_>>>()?))
}

/// `clock x = 0;`
fn clocks(item: Item, list: Phrase) -> Option<Diagnostic> {
    let list: Vec<_> =
        list.split(T::Comma).into_iter().map(|it| it.until(&[T::Is, T::Assign])).collect();
    let values = || list.iter().map(|it| it.1).filter(|value| !value.is_empty());
    let names = list.iter().map(|it| it.0.text()).collect::<Vec<_>>().join(", ");
    (values().count() > 0 && values().all(|value| value.skip(1).text() == "0"))
        .then(|| rewritten(item, "every clock starts at 0", &[format!("clock {names};")]))
}

fn typedef(item: Item, all: Phrase) -> Diagnostic {
    let (span, message) = (all.take(1).span(), "types have no names");
    let name = all.word(all.len() - 1);
    let uses = |other: Item| {
        other.index() != item.index() && other.names().any(|it| other.name(it) == name)
    };
    let is_used = broken_neighbours(item).is_none_or(|all| all.iter().any(|it| uses(it.0)));
    let error = match is_used {
        true => code::FOREIGN_SYNTAX.at(span, message),
        false => needless(item, span, message),
    };
    error.with_help("write the range at each use: `int n in [0, 3];`, `process P[i in 0..3] {`")
}

fn variables(item: Item, all: Phrase) -> Option<Diagnostic> {
    let (of, list) = split_type(all);
    let common = match of.text() {
        "int" | "bool" => None,
        _ if list.is_empty() => return None,
        _ => Some(range_of(item, of).map(|[low, high]| format!("[{low}, {high}]"))?),
    };
    let (keyword, list) = (if of.text() == "bool" { "bool" } else { "int" }, list.split(T::Comma));
    let (mut variables, mut is_plain, mut has_list) = (Vec::new(), true, false);
    for one in &list {
        let (variable, rest) = one.until(&[T::In, T::Is, T::Assign]);
        let (range, value) = rest.until(&[T::Is, T::Assign]);
        let is_variable = variable.take(1).name().is_some()
            && (variable.len() == 1 || variable.skip(1).inside(T::OpenBracket).is_some());
        let elements = value.skip(1).inside(T::OpenBrace).map(|it| it.split(T::Comma));
        let elements = elements.inspect(|_| has_list = true).unwrap_or(vec![value.skip(1)]);
        if !is_variable
            || value.len() == 1
            || elements.iter().any(|it| it.text() != elements[0].text())
        {
            return None;
        }
        is_plain &= range.is_empty();
        let range = match range.skip(1).split(T::DotDot)[..] {
            _ if range.is_empty() => None,
            _ if keyword == "bool" => return None,
            [low, high] => Some(format!("[{}, {}]", low.text(), high.text())),
            _ if range.len() < 6 => return None,
            _ => Some(range.skip(1).text().to_owned()),
        };
        variables.push((variable.text(), range.or(common.clone()), elements[0].text()));
    }
    // As in ours, a range serves the names before it. As in UPPAAL's, a value serves only one.
    for index in (1..variables.len()).rev() {
        let next = variables[index].1.clone();
        variables[index - 1].1 = variables[index - 1].1.take().or(next);
    }
    let line = |alike: &[(&str, Option<String>, &str)]| {
        let names = alike.iter().map(|it| it.0).collect::<Vec<_>>().join(", ");
        let range = alike[0].1.as_deref().unwrap_or(PLAIN_RANGE);
        let range = if keyword == "int" { format!(" in {range}") } else { String::new() };
        let sign = if alike[0].2.is_empty() { "" } else { " = " };
        format!("{keyword} {names}{range}{sign}{};", alike[0].2)
    };
    let ours: Vec<_> = variables.chunk_by(|a, b| (&a.1, a.2) == (&b.1, b.2)).map(line).collect();
    Some(match common {
        Some(_) => rewritten(item, "an integer's range follows its name", &ours),
        None if keyword == "int" && is_plain => {
            let fix = Fix::new(
                format!("Give it UPPAAL's range, {PLAIN_RANGE}"),
                vec![super::replacement(item, &ours)],
            );
            let help =
                format!("write the least that it needs, as in `int {} in [0, 3];`", variables[0].0);
            code::SYNTAX_ERROR
                .at(item.span(), "an integer needs a range")
                .with_help(help)
                .with_fix(fix)
        }
        None if has_list => rewritten(item, "one value serves all elements of an array", &ours),
        None if ours.len() > 1 => rewritten(
            item,
            "the variables of one declaration share their range and their value",
            &ours,
        ),
        None if all.until(&[T::DotDot]).1.is_empty() => return None,
        None => rewritten(item, "an integer's range is an interval", &ours),
    })
}
