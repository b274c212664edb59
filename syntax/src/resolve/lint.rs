//! Warnings about text that is correct but can hardly be meant.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::evaluate::Passing;
use super::{Definition, Kind, Resolution, Role};
use crate::ast::{Declaration, Expr, Name, Variable};
use crate::diagnostic::shown;
use crate::token::RawTokens;
use crate::{Diagnostic, Fix, Item, Token, TokenKind, code, limits};

/// The values of the integers that an item declares, by its index.
type Ranges = FxHashMap<usize, Passing>;

impl Resolution {
    /// The warnings in source order, cut off as [`limits::truncate`] does. None keeps a model from
    /// being checked. While there are errors none has a fix, since an error may be its true cause.
    pub fn lints(&self) -> Vec<Diagnostic> {
        let errors = self.errors();
        let unread = if errors.is_empty() { Default::default() } else { self.unread_words() };
        let is_unread = |definition: Definition| unread.contains(definition.name());
        // A name that is pushed and unknown may be a slip for any symbol.
        let may_push_any =
            self.slots.iter().any(|it| it.role == Role::Pushed && it.definition.is_none());
        let mut is_used = vec![false; self.definitions.len()];
        let mut is_pushed = is_used.clone();
        for slot in &self.slots {
            if let Some(definition) = slot.definition {
                is_used[definition.index()] |= slot.role != Role::Declared;
                is_pushed[definition.index()] |= slot.role == Role::Pushed;
            }
        }
        let unused = self.definitions().filter(|definition| {
            matches!(definition.kind(), Kind::Constant | Kind::Clock | Kind::Int | Kind::Symbol)
                && !is_used[definition.id().index()]
                && !self.entry(definition.id()).is_duplicate
                && !definition.item().has_error()
                && !is_unread(*definition)
        });
        let never_pushed = self.references().filter(|r| r.role == Role::Popped).filter_map(|pop| {
            let symbol = pop.definition.filter(|symbol| !is_pushed[symbol.id().index()])?;
            (!may_push_any && !is_unread(symbol)).then_some(())?;
            let message =
                format!("{} is never pushed, so this rule can never fire", shown(symbol.name()));
            Some(code::NEVER_PUSHED.at(pop.span, message).with_fix(remove_rule(pop.item)))
        });
        let mut ranges = Ranges::default();
        let impossible =
            self.tree.items().filter_map(|item| self.impossible_guard(item, &mut ranges));

        let enough = limits::DIAGNOSTICS + 1;
        let mut lints: Vec<_> = unused.take(enough).map(unused_lint).collect();
        lints.extend(never_pushed.take(enough).chain(impossible.take(enough)));
        lints.extend(self.unsynced_labels(is_unread).take(enough));
        if !errors.is_empty() {
            lints.iter_mut().for_each(|lint| lint.fixes.clear());
        }
        limits::truncate(&mut lints);
        lints
    }

    /// The words whose part in the model a syntax error has left open.
    fn unread_words(&self) -> FxHashSet<&str> {
        let mut words = FxHashSet::default();
        for item in self.tree.items().filter(|it| it.is_partial() || it.parsed.has_bad_comment) {
            words.extend(item.names().filter(|_| item.is_partial()).map(|name| item.name(name)));
            // These swallow the text after them.
            let is_open =
                |it: &Token| matches!(it.kind, TokenKind::Unknown | TokenKind::UnclosedComment);
            for token in item.tokens().into_iter().filter(is_open) {
                let text = &self.tree.text()[token.span];
                words.extend(
                    text.split(|it: char| !it.is_alphanumeric() && it != '_')
                        .chain(text.split('`')),
                );
            }
        }
        words
    }

    fn impossible_guard(&self, item: Item, ranges: &mut Ranges) -> Option<Diagnostic> {
        let Declaration::Rule(rule) = item.declaration() else { return None };
        let guard = rule.guard.as_ref()?;
        let mut remaining = FxHashMap::default();
        let mut reason = None;
        guard.each_conjunct(&mut |test| {
            if reason.is_none() {
                reason = self.contradiction(item, test, &mut remaining, ranges);
            }
        });
        let message = format!("this guard can never hold: {}", reason?);
        Some(code::IMPOSSIBLE_GUARD.at(item.range(guard.span), message).with_fix(remove_rule(item)))
    }

    /// Narrows the values that remain for a variable by `test`, and says so if none does.
    fn contradiction(
        &self,
        item: Item,
        test: &Expr,
        remaining: &mut FxHashMap<(usize, i64), Passing>,
        ranges: &mut Ranges,
    ) -> Option<String> {
        if self.value(item, test) == Some(0) {
            return Some(format!("{} is false", shown(item.text(test.span))));
        }
        // A test that passes nothing by itself has a written empty interval, which is an error.
        let (variable, passing) = self.passing(item, test).filter(|(_, p)| p.first <= p.last)?;
        let definition = self.target(item, variable.name)?;
        let index = variable.index.as_ref().map_or(Some(0), |index| self.value(item, index))?;
        let is_int = definition.kind() == Kind::Int;
        let all = match definition.kind() {
            Kind::Clock if passing.last < -1 => return None,
            Kind::Clock => Passing { first: 0, last: i64::MAX },
            Kind::Int => {
                *ranges.entry(definition.item().index()).or_insert_with(|| int_values(definition))
            }
            _ => return None,
        };
        let left = remaining.entry((definition.id().index(), index)).or_insert(all);
        *left = Passing { first: left.first.max(passing.first), last: left.last.min(passing.last) };
        let has_no_whole_number = left.first == left.last && left.first % 2 != 0;
        (left.first > left.last || (is_int && has_no_whole_number))
            .then(|| format!("no value of {} passes it", shown(definition.name())))
    }
}

fn int_values(int: Definition) -> Passing {
    let (min, max) = int.range().map_or((i32::MIN, i32::MAX), |range| range.into_inner());
    Passing { first: 2 * i64::from(min), last: 2 * i64::from(max) }
}

fn unused_lint(definition: Definition) -> Diagnostic {
    let (noun, name) = (definition.noun(), shown(definition.name()));
    let code = match definition.kind() {
        Kind::Constant => code::UNUSED_CONSTANT,
        Kind::Clock => code::UNUSED_CLOCK,
        Kind::Int => code::UNUSED_INT,
        _ => code::UNUSED_SYMBOL,
    };
    let fix = Fix::replace(format!("Remove the {noun} {name}"), removal(definition), "");
    code.at(definition.span(), format!("the {noun} {name} is never used")).with_fix(fix).faded()
}

fn remove_rule(item: Item) -> Fix {
    Fix::replace("Remove the rule", item.removal(), "")
}

/// The text to delete so that a name is no longer declared.
fn removal(definition: Definition) -> Range<usize> {
    let item = definition.item();
    let listed: Vec<(Name, Option<&Expr>)> = match item.declaration() {
        Declaration::Symbols(names) => names.iter().map(|&name| (name, None)).collect(),
        Declaration::Clocks(clocks) => clocks.iter().map(parts).collect(),
        Declaration::Ints(ints) => ints.variables.iter().map(parts).collect(),
        _ => return item.removal(),
    };
    let count = listed.len();
    let start = |n: usize| item.name_span(listed[n].0).start;
    let end = |n: usize| match listed[n] {
        (name, None) => item.name_span(name).end,
        (_, Some(length)) => {
            let after = item.range(length.span).end;
            let mut tokens = RawTokens::new(item.tree.text(), after);
            tokens.find(|token| token.kind == TokenKind::CloseBracket).map_or(after, |t| t.span.end)
        }
    };
    match (0..count).find(|&n| start(n) == definition.span().start) {
        Some(n) if n + 1 < count => start(n)..start(n + 1),
        Some(n) if n > 0 => end(n - 1)..end(n),
        _ => item.removal(),
    }
}

fn parts(variable: &Variable) -> (Name, Option<&Expr>) {
    (variable.name, variable.index.as_deref())
}
