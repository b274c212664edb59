//! `process P(const int[1,3] id) {`, `system P, Q;`, and what else stands around UPPAAL's templates.

use super::{Phrase, needless, range_of, rewritten};
use crate::token::TokenKind as T;
use crate::{Diagnostic, Item, code};

const INSTANCES: &str = "`process P[i in 1..3] {` makes three instances";

pub(super) fn explain(item: Item, all: Phrase) -> Option<Diagnostic> {
    let advise =
        |message, help| Some(code::FOREIGN_SYNTAX.at(item.span(), message).with_help(help));
    let is_name = |index| all.kind(index).is_some_and(T::may_be_name);
    match (all.word(0), all.kind(1)?, all.kind(2), all.kind(3)) {
        ("process", _, Some(T::OpenParen), _) => {
            let message = "the parameters of a process are ranges, in square brackets";
            let Some(parameters) = parameters(item, all) else { return advise(message, INSTANCES) };
            let (head, list) = (format!("process {}", all.word(1)), parameters.iter());
            let list: Vec<_> = list.map(|(name, range)| format!("{name} in {range}")).collect();
            let head = if list.is_empty() { head } else { format!("{head}[{}]", list.join(", ")) };
            let message = if list.is_empty() {
                "a process without parameters has no brackets"
            } else {
                message
            };
            Some(rewritten(item, message, &[format!("{head} {{")]))
        }
        ("system", ..) if is_name(1) => {
            let message = "there is no `system` line: every process runs, with all its instances";
            Some(needless(item, item.span(), message).with_help(INSTANCES))
        }
        (_, T::Is | T::Assign, Some(T::Name), Some(T::OpenParen)) if is_name(0) => {
            let message = "instances are not declared one by one";
            Some(needless(item, item.span(), message).with_help(INSTANCES))
        }
        ("void" | "int" | "bool", _, Some(T::OpenParen), _) if all.word(all.len() - 1) == "{" => {
            advise(
                "there are no functions",
                "write the actions in the rule, where `if` and `while` are allowed",
            )
        }
        _ => None,
    }
}

/// Each name with its `first..last`, from a head in our spelling or in UPPAAL's.
pub(super) fn parameters<'a>(item: Item, all: Phrase<'a>) -> Option<Vec<(&'a str, String)>> {
    let brackets = all.until(&[T::Process]).1.skip(2).without_last(T::OpenBrace);
    let list = brackets.inside(T::OpenParen).or(brackets.inside(T::OpenBracket));
    if list.unwrap_or(brackets).is_empty() {
        return Some(Vec::new());
    }
    let parameter = |one: Phrase<'a>| {
        if one.kind(1) == Some(T::In) {
            return Some((one.word(0), one.skip(2).text().to_owned()));
        }
        let (of, name) = one.after("const").unwrap_or(one).split_last()?;
        let [first, last] = range_of(item, of)?;
        Some((name.name()?, format!("{first}..{last}")))
    };
    list?.split(T::Comma).into_iter().map(parameter).collect()
}
