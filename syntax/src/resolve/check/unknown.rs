//! Errors for names that mean nothing, with a near name and a way to declare them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use crate::ast::{Declaration, Name};
use crate::diagnostic::shown;
use crate::interner::Word;
use crate::query::BuiltIn;
use crate::resolve::{Definition, DefinitionId, Kind, Namespace, Resolution, Role, Scope};
use crate::token::{RawTokens, TokenKind};
use crate::{Diagnostic, Fix, Item, code, limits, quote_name, spelling};

/// With very many names, only the first unknown ones are compared with them all.
const COMPARISONS: usize = 200_000;

/// A use of a name that was not found in `scope`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unknown {
    item: usize,
    name: Name,
    role: Role,
    scope: Scope,
}

impl Checker<'_> {
    /// What a name means. If nothing, `role` says what was wanted.
    #[inline]
    pub(super) fn refer(&mut self, name: Name, role: Role) -> Option<DefinitionId> {
        let definition = self.resolution.slot(self.item, name).definition;
        if definition.is_none() {
            let is_head = matches!(self.item.declaration(), Declaration::Process(_));
            let scope = if is_head { Scope::File } else { self.resolution.scope_of(self.item) };
            self.report_unknown(name, role, scope);
        }
        definition
    }

    /// Likewise, for a name after a `.`, which leads into `scope`.
    pub(super) fn refer_within(
        &mut self,
        name: Name,
        role: Role,
        scope: Scope,
    ) -> Option<DefinitionId> {
        let definition = self.resolution.slot(self.item, name).definition;
        if definition.is_none() {
            self.report_unknown(name, role, scope);
        }
        definition
    }

    fn report_unknown(&mut self, name: Name, role: Role, scope: Scope) {
        let maybe_declared =
            self.maybe_declared.get_or_insert_with(|| self.resolution.maybe_declared());
        if self.unknown.len() <= limits::DIAGNOSTICS
            && !maybe_declared.contains(&self.item.word(name))
        {
            self.unknown.push(Unknown { item: self.item.index(), name, role, scope });
        }
    }
}

impl Resolution {
    /// The names that a declaration with a syntax error may be meant to declare, such as the `B` of
    /// `const int A = 1, B = 2;`. That one error says enough about them.
    pub(super) fn maybe_declared(&self) -> FxHashSet<Word> {
        let mut words = FxHashSet::default();
        for item in self.tree.items().filter(|item| item.is_partial()) {
            let tokens = item.significant_tokens();
            let declares = match item.declaration() {
                Declaration::Rule(_) | Declaration::Process(_) => false,
                Declaration::Broken(_) => {
                    matches!(&tokens[..], [first, second, ..] if first.kind == TokenKind::Name && second.kind == TokenKind::Name)
                }
                _ => true,
            };
            let names = (0..tokens.len())
                .filter(|&index| declares && tokens[index].kind == TokenKind::Name);
            for (index, name) in names.zip(item.names()) {
                let is_listed = index > 0
                    && matches!(tokens[index - 1].kind, TokenKind::Comma | TokenKind::Name);
                words.extend(is_listed.then(|| item.word(name)));
            }
        }
        words
    }

    pub(super) fn unknown_names(&self, all: &[Unknown]) -> impl Iterator<Item = Diagnostic> {
        // A name that lost its declaration is unknown in many places, but needs one search.
        let mut near = FxHashMap::default();
        let searches = (COMPARISONS / self.definitions.len().max(1)).max(2);
        all.iter().map(move |unknown| {
            let item = self.tree.item(unknown.item);
            let key = (item.word(unknown.name), unknown.role, unknown.scope);
            let may_search = near.len() < searches;
            let near =
                *near.entry(key).or_insert_with(|| may_search.then(|| self.near(item, unknown))?);
            self.unknown_name(item, unknown, near)
        })
    }

    fn near(&self, item: Item, unknown: &Unknown) -> Option<Definition<'_>> {
        let (name, namespace) = (item.name(unknown.name), unknown.role.namespace());
        let likeliest = wanted(unknown.role).1.first();
        let candidates = self.definitions().filter(|candidate| {
            let is_shared = candidate.scope() == Scope::File
                && !namespace.is_per_process()
                && unknown.role != Role::Member;
            unknown.role.admits(candidate.kind().namespace())
                && (candidate.scope() == unknown.scope || is_shared)
                && candidate.item().index() != item.index()
                && candidate.name() != name
                && (!is_letter(name) || likeliest.is_none_or(|kind| *kind == candidate.kind()))
        });
        spelling::nearest(name, candidates.map(|found| (found.name(), found)))
    }

    fn unknown_name(&self, item: Item, unknown: &Unknown, near: Option<Definition>) -> Diagnostic {
        let (span, name) = (item.name_span(unknown.name), item.name(unknown.name));
        let (wanted, declarable) = wanted(unknown.role);
        let other = [Namespace::Value, Namespace::Symbol, Namespace::State, Namespace::Process]
            .into_iter()
            .find_map(|namespace| {
                self.table.find(unknown.scope, item.word(unknown.name), namespace)
            })
            .map(|other| self.definition(other))
            .filter(|_| unknown.role != Role::Member);
        let mut error = match other {
            Some(other) => {
                let message =
                    format!("{} is {}, not a {wanted}", shown(name), other.kind().with_article());
                code::WRONG_KIND
                    .at(span.clone(), message)
                    .with_related(other.span(), "declared here")
            }
            None => {
                code::UNKNOWN_NAME.at(span.clone(), format!("unknown {wanted} {}", shown(name)))
            }
        };
        if let Some(help) = self.query_help(item, unknown) {
            return error.with_help(help);
        }
        if let Some(help) = habit(name).filter(|_| unknown.role.namespace() == Namespace::Value) {
            let truth = name.to_ascii_lowercase();
            if truth != name && BuiltIn::named(&truth).is_some() {
                error.fixes.push(Fix::replace(format!("Write `{truth}`"), span, truth));
            }
            return error.with_help(help);
        }
        // An array's length cannot be guessed.
        if !self.tree.text()[span.end..].starts_with('[') {
            error
                .fixes
                .extend(declarable.iter().map(|&kind| self.declaration(item, unknown, kind)));
        }
        let Some(near) = near else { return error };
        let change = Fix::replace(
            format!("Change to {}", shown(near.name())),
            span,
            quote_name(near.name()),
        );
        let is_slip = !is_letter(name) || near.name().eq_ignore_ascii_case(name);
        error.fixes.insert(if is_slip { 0 } else { error.fixes.len() }, change);
        error.with_help(format!("did you mean {}?", shown(near.name())))
    }

    /// For a name in a query that lacks its process, has one too many, or is nearly built in.
    fn query_help(&self, item: Item, unknown: &Unknown) -> Option<String> {
        let (name, word) = (item.name(unknown.name), item.word(unknown.name));
        let find = |scope| {
            let namespaces = [Namespace::State, Namespace::Value, Namespace::Tag].into_iter();
            namespaces.filter_map(|namespace| self.table.find(scope, word, namespace)).next()
        };
        match unknown.role {
            Role::Member => find(Scope::File)
                .map(|_| format!("{} belongs to no process: write it on its own", shown(name))),
            Role::Queried => {
                let mut heads = self.processes.iter().map(|items| items.start as u32);
                let Some(local) = heads.find_map(|head| find(Scope::Process(head))) else {
                    let built_in = BuiltIn::ALL.into_iter().map(|(word, _)| (word, word));
                    return Some(format!("did you mean `{}`?", spelling::nearest(name, built_in)?));
                };
                let process = self.definition(local).process()?;
                let is_single = matches!(process.item().declaration(), Declaration::Process(head) if head.parameters.is_empty());
                let arguments = if is_single { "" } else { "[...]" };
                let full = format!("{}{arguments}.{name}", process.name());
                Some(format!("name its process too: {}", shown(&full)))
            }
            _ => None,
        }
    }

    /// Declares the name on a line of its own: before the first of its kind, or else before the
    /// first declaration that would usually follow it.
    fn declaration(&self, user: Item, unknown: &Unknown, kind: Kind) -> Fix {
        let name = quote_name(user.name(unknown.name));
        let (rank, text) = match kind {
            Kind::Constant => (0, format!("const {name} = 1;")),
            Kind::Int => (1, format!("int {name} in [0, 1];")),
            Kind::Clock => (2, format!("clock {name};")),
            Kind::Symbol => (3, format!("symbol {name};")),
            _ => (4, format!("state {name};")),
        };
        let first = match unknown.scope {
            Scope::Process(head) if !matches!(kind, Kind::Symbol | Kind::Constant) => {
                head as usize + 1
            }
            _ => 0,
        };
        let follows = |item: &Item| match item.declaration() {
            Declaration::Const(..) => false,
            Declaration::Ints(_) => rank < 1,
            Declaration::Clocks(_) => rank < 2,
            Declaration::Symbols(_) => rank < 3,
            Declaration::States(_) => rank < 4,
            _ => true,
        };
        let next =
            (first..user.index()).map(|index| self.tree.item(index)).find(follows).unwrap_or(user);
        let title = format!("Declare the {} {}", kind.noun(), shown(&name));
        let (line_end, indent) = (self.tree.line_end(), next.indent());
        // Right after the declaration before, it joins that group, and leaves `next` its comments.
        let gap = next.full_span().start..next.span().start;
        let after_line = RawTokens::new(&self.tree.text()[..gap.end], gap.start)
            .find(|token| token.kind == TokenKind::Newline);
        match after_line.map(|token| token.span.start).filter(|_| next.index() > 0) {
            Some(at) => Fix::replace(title, at..at, format!("{line_end}{indent}{text}")),
            None => {
                let at = next.doc_comments().first().map_or(gap.end, |doc| doc.start);
                Fix::replace(title, at..at, format!("{text}{line_end}{indent}"))
            }
        }
    }
}

/// What a place with this role takes, and what could be declared for it, the likeliest first.
fn wanted(role: Role) -> (&'static str, &'static [Kind]) {
    match role {
        Role::Pushed | Role::Popped => ("stack symbol", &[Kind::Symbol]),
        Role::Source | Role::Target => ("state", &[Kind::State]),
        Role::SyncProcess => ("process", &[]),
        Role::SyncLabel => ("label", &[]),
        Role::Queried | Role::Member => ("state, clock or integer", &[]),
        Role::Reset => ("clock or integer", &[Kind::Clock, Kind::Int]),
        Role::Tested => ("clock, integer or constant", &[Kind::Clock, Kind::Int, Kind::Constant]),
        _ => ("constant or integer", &[Kind::Constant]),
    }
}

/// Any letter is near any other, which says little about what was meant.
fn is_letter(name: &str) -> bool {
    name.chars().nth(1).is_none()
}

fn habit(name: &str) -> Option<&'static str> {
    let is = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(name));
    if is(&["true", "false"]) {
        return Some("the truth values are `true` and `false`, and cannot be changed");
    }
    is(&["inf", "infinity", "infty", "oo"])
        .then_some("an interval without an upper end is written `[1, inf)`")
}
