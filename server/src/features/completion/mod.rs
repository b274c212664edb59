//! Completion: the names, keywords and snippets that may stand at the cursor.

mod place;
mod query;

use tower_lsp::lsp_types::*;
use tpda_syntax::ast::Declaration;
use tpda_syntax::internal::query::BuiltIn;
use tpda_syntax::{Definition, Kind, Resolution, Scope, Token, TokenKind as T, quote_name};

use super::cursor::Cursor;
use super::heading::heading;
use super::matches_query;
use crate::view::View;
use place::Expected;

/// Past this, the list is narrowed by what is typed, and the client asks again as that grows.
const MAX_NAMES: usize = 200;

/// Where a declaration may stand.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    Anywhere,
    Top,
    /// Where the states are: in a process, or in a file without any.
    Automaton,
    /// At the top of a file that has no states there.
    Network,
}

const KEYWORDS: [(&str, Level); 13] = [
    ("const", Level::Anywhere),
    ("clock", Level::Anywhere),
    ("symbol", Level::Top),
    ("int", Level::Anywhere),
    ("bool", Level::Anywhere),
    ("state", Level::Automaton),
    ("initial", Level::Automaton),
    ("urgent", Level::Automaton),
    ("committed", Level::Automaton),
    ("process", Level::Network),
    ("sync", Level::Network),
    ("assert", Level::Top),
    ("measure", Level::Top),
];

/// Label, description, body.
const SNIPPETS: [(&str, &str, &str, Level); 14] = [
    ("rule", "a rule", "${1:from} -> ${2:to}$0;", Level::Automaton),
    (
        "timed rule",
        "a rule that waits for a clock and resets it",
        "${1:from} -> ${2:to} when ${3:x} >= ${4:1} do ${3:x} := 0;",
        Level::Automaton,
    ),
    (
        "rule for each",
        "a rule for each value of a range",
        "${1:from} -> ${2:to} do ${3:n} := ${4:i} for ${4:i} in ${5:1}..${6:2};",
        Level::Automaton,
    ),
    (
        "call and return",
        "a push and its pop",
        "${1:caller} -> ${2:entry} do push ${3:frame};\n${4:exit} -> ${5:resume} do pop ${3:frame};",
        Level::Automaton,
    ),
    ("initial state", "the state that runs start in", "initial state ${1:idle};", Level::Automaton),
    (
        "state with invariant",
        "a state with a deadline",
        "state ${1:waiting} invariant ${2:x} <= ${3:1};",
        Level::Automaton,
    ),
    ("const =", "a constant", "const ${1:N} = ${2:1};", Level::Anywhere),
    ("int in", "a bounded integer", "int ${1:n} in [${2:0}, ${3:1}];", Level::Anywhere),
    (
        "process {}",
        "a process with instances",
        "process ${1:Worker}[${2:i} in 1..${3:2}] {\n\tinitial state ${4:idle};\n\t$0\n}",
        Level::Network,
    ),
    (
        "sync two",
        "two labels that fire together",
        "sync ${1:P}.${2:label}, ${3:Q}.${4:label};",
        Level::Network,
    ),
    (
        "urgent sync",
        "two labels that fire together as soon as they can",
        "urgent sync ${1:P}.${2:label}, ${3:Q}.${4:label};",
        Level::Network,
    ),
    ("assert never", "what must not happen", "assert never ${1:deadlock};", Level::Top),
    (
        "assert leads to",
        "a response in time",
        "assert ${1:asking} leads to ${2:served} within ${3:10};",
        Level::Top,
    ),
    ("measure max", "the largest value on any run", "measure max ${1:depth};", Level::Top),
];

pub fn complete(view: &View, offset: usize, trigger: Option<&str>) -> Option<CompletionResponse> {
    let names = view.snapshot.names();
    let cursor = Cursor::new(names.tree(), offset)?;
    if trigger == Some(" ") && !place::must_be_a_name(&cursor) {
        return None;
    }
    let expected = place::expected(&cursor);
    let scope = names.scope_at(offset);
    let range = view.range(cursor.word.start..cursor.word_end);
    let item = |label: &str, kind: CompletionItemKind, text: &str| CompletionItem {
        label: label.into(),
        kind: Some(kind),
        text_edit: Some(TextEdit::new(range, text.into()).into()),
        ..Default::default()
    };

    let mut found = candidates(names, &cursor, &expected, scope);
    let is_incomplete = found.len() > MAX_NAMES;
    if is_incomplete {
        let typed = names.tree().text()[cursor.word.clone()].trim_matches('`');
        found.retain(|definition| matches_query(definition.name(), typed));
        found.sort_by_key(|definition| {
            (!definition.name().starts_with(typed), definition.name().len())
        });
        found.truncate(MAX_NAMES);
    }
    let name_item = |definition: Definition| {
        let spelling = quote_name(definition.name());
        let in_backticks = names.tree().text()[cursor.word.clone()].starts_with('`');
        CompletionItem {
            detail: Some(heading(definition)),
            documentation: definition.doc().map(Documentation::String),
            filter_text: in_backticks.then(|| format!("`{}`", definition.name())),
            ..item(definition.name(), item_kind(view, definition.kind()), &spelling)
        }
    };
    let mut items: Vec<_> = found.into_iter().map(name_item).collect();

    if expected.names.contains(&Kind::Parameter) {
        let loose = loose_parameters(&cursor, names.tree().text()).into_iter();
        items.extend(loose.map(|name| item(name, CompletionItemKind::VARIABLE, name)));
    }

    // A declared name wins over `depth` and its like.
    let mut keywords = expected.keywords;
    keywords
        .retain(|word| BuiltIn::named(word).is_none() || items.iter().all(|it| it.label != *word));
    let after_allow = matches!(cursor.kinds[..], [T::At, _, _, _, T::CloseParen]);
    keywords.extend((after_allow && self::fits(Level::Network, names, scope)).then_some("process"));
    let has_bools = || {
        names
            .tree()
            .items()
            .any(|it| matches!(it.declaration(), Declaration::Ints(it) if it.is_bool))
    };
    if place::may_be_truth(&cursor) && has_bools() {
        let is_free = |word: &&str| names.lookup(scope, word, Kind::Int).is_none();
        keywords.extend(["true", "false"].into_iter().filter(is_free));
    }
    let fits = |level: Level| expected.declaration && fits(level, names, scope);
    keywords.extend(KEYWORDS.iter().filter(|(_, level)| fits(*level)).map(|(word, _)| word));
    items.extend(keywords.into_iter().map(|word| item(word, CompletionItemKind::KEYWORD, word)));
    let snippets = SNIPPETS.iter().filter(|snippet| view.client.snippets && fits(snippet.3));
    items.extend(snippets.map(|&(label, detail, body, _)| CompletionItem {
        detail: Some(detail.into()),
        insert_text_format: Some(InsertTextFormat::SNIPPET),
        ..item(label, CompletionItemKind::SNIPPET, body)
    }));
    for (rank, item) in items.iter_mut().enumerate() {
        item.sort_text = Some(format!("{rank:03}"));
    }
    Some(CompletionResponse::List(CompletionList { is_incomplete, items }))
}

fn candidates<'a>(
    names: &'a Resolution,
    cursor: &Cursor,
    expected: &Expected,
    scope: Scope,
) -> Vec<Definition<'a>> {
    let owner = expected.owner.map(|it| names.lookup(Scope::File, cursor.name(it), Kind::Process));
    let is_visible = |definition: &Definition| {
        let is_own = !cursor.kinds.is_empty() && definition.item().index() == cursor.item.index();
        match definition.scope() {
            _ if let Some(owner) = owner => owner.is_some() && definition.process() == owner,
            Scope::Sync(_) => is_own,
            _ => {
                !is_own
                    && names.lookup(scope, definition.name(), definition.kind())
                        == Some(*definition)
            }
        }
    };
    let of_kind = |kind: &Kind| {
        names.definitions().filter(|it| it.kind() == *kind).filter(is_visible).collect::<Vec<_>>()
    };
    expected.names.iter().flat_map(of_kind).collect()
}

/// The parameters of a rule, a `sync` or a query that a syntax error keeps from being declared.
fn loose_parameters<'a>(cursor: &Cursor, text: &'a str) -> Vec<&'a str> {
    let is_rule = matches!(cursor.item.declaration(), Declaration::Rule(_));
    if !(is_rule || cursor.in_query() || cursor.sync_process().is_some())
        || !cursor.item.is_partial()
    {
        return Vec::new();
    }
    let mut tokens = cursor.item.tokens();
    tokens.retain(|token| !token.kind.is_trivia());
    if is_rule {
        // In `when n == for i in 1..2`, the parser has taken `for` for the missing operand.
        let is_for = |it: &Token| &text[it.span.clone()] == "for";
        tokens.drain(..tokens.iter().rposition(is_for).unwrap_or(tokens.len()));
        tokens.iter_mut().take(1).for_each(|keyword| keyword.kind = T::For);
    }
    let declares = |it: &&[Token]| {
        let in_list =
            matches!(it[0].kind, T::For | T::Forall | T::Exists | T::Comma | T::OpenBracket);
        in_list && (it[1].kind, it[2].kind) == (T::Name, T::In)
    };
    tokens.windows(3).filter(declares).map(|it| &text[it[1].span.clone()]).collect()
}

fn fits(level: Level, names: &Resolution, scope: Scope) -> bool {
    let is_top = scope == Scope::File;
    match level {
        Level::Anywhere => true,
        Level::Top => is_top,
        Level::Automaton => !is_top || names.processes().is_empty(),
        Level::Network => {
            is_top && !names.definitions().any(|it| it.kind() == Kind::State && it.scope() == scope)
        }
    }
}

fn item_kind(view: &View, kind: Kind) -> CompletionItemKind {
    match (kind, view.client.later_completion_kinds) {
        (Kind::Constant, true) => CompletionItemKind::CONSTANT,
        (Kind::State | Kind::Tag, true) => CompletionItemKind::ENUM_MEMBER,
        (Kind::Constant | Kind::State | Kind::Tag, false) => CompletionItemKind::VALUE,
        (Kind::Symbol, _) => CompletionItemKind::PROPERTY,
        (Kind::Process, _) => CompletionItemKind::CLASS,
        (Kind::Label, _) => CompletionItemKind::FUNCTION,
        _ => CompletionItemKind::VARIABLE,
    }
}
