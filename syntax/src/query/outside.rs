//! Queries that are given apart from the file that they ask about.

use crate::ast::Declaration;
use crate::diagnostic::shown;
use crate::{Diagnostic, Item, Kind, Resolution, Scope, TokenKind, Tree};
use crate::{is_name, parse, quote_name, resolve};

/// A correct file with one more query at its end. The file's definitions keep their ids.
pub struct Outside(Resolution);

impl Outside {
    /// Reads `text`, which needs no `assert` and no `;`. Fails with the first error in words.
    pub fn read(file: &Resolution, text: &str) -> Result<Outside, String> {
        // It is parsed alone first, so that it can declare nothing.
        let alone = sole_query(text)?;
        let query = alone.item(0);
        let end = if query.has_error() { ";" } else { "" };
        let mut tree = file.tree().clone();
        let length = tree.text().len();
        tree.edit(length..length, &format!("\n{}{end}", &alone.text()[query.span()]));
        let resolution = resolve(&tree);
        match resolution.errors().first() {
            Some(error) => Err(Outside::words(error)),
            None => Ok(Outside(resolution)),
        }
    }

    /// That of the file and the query together.
    pub fn resolution(&self) -> &Resolution {
        &self.0
    }

    /// The query.
    pub fn item(&self) -> Item<'_> {
        self.0.tree().item(self.0.tree().items().len() - 2)
    }

    /// An error in such a query, which has no place in the file.
    pub fn words(error: &Diagnostic) -> String {
        match &error.help {
            Some(help) => format!("{} (help: {help})", error.message),
            None => error.message.clone(),
        }
    }
}

/// A tree of one query that lacks at most its `;`.
fn sole_query(text: &str) -> Result<Tree, String> {
    let is_query = |tree: &Tree| matches!(tree.item(0).declaration(), Declaration::Query(_));
    let (plain, asserted) = (parse(text), parse(format!("assert {text}")));
    let tokens = plain.item(0).tokens();
    let tree = match tokens.iter().map(|token| token.kind).find(|kind| !kind.is_trivia()) {
        None if plain.refusal.is_none() => return Err("the query is empty".into()),
        Some(TokenKind::Assert | TokenKind::Measure) if !is_query(&asserted) => plain,
        _ => asserted,
    };
    if !is_query(&tree) || tree.items().any(|item| item.parsed.has_bad_comment) {
        let lacks_only_end =
            |error: &Diagnostic| is_query(&tree) && error.span.end == tree.item(0).span().end;
        let errors = tree.errors();
        let error = errors.iter().find(|error| !lacks_only_end(error));
        return Err(error.map_or_else(|| "this is not a query".into(), Outside::words));
    }
    if tree.items().len() > 2 {
        let rest = shown(&tree.text()[tree.item(1).span().start..]);
        return Err(format!("expected the end of the query, found {rest}"));
    }
    Ok(tree)
}

/// The query whether `goal` can be reached: a condition, or tags with commas between them.
pub fn reaching(file: &Resolution, goal: &str) -> String {
    let names = goal.split(',').map(str::trim).map(|name| {
        let is_tag = file.lookup(Scope::File, name, Kind::Tag).is_some();
        (is_tag || is_name(name)).then(|| quote_name(name))
    });
    match names.collect::<Option<Vec<_>>>() {
        Some(names) => format!("possible {}", names.join(" && ")),
        None => format!("possible {goal}"),
    }
}
