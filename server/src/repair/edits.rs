//! The edits that repairs of all kinds are made of.

use tpda_syntax::ast::{Declaration, Expr, ExprKind, Rule, Variable};
use tpda_syntax::{Item, Kind, Resolution, Scope, TextEdit, quote_name};

/// A rule that a repair may edit.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub names: &'a Resolution,
    pub item: Item<'a>,
    pub rule: &'a Rule,
}

impl<'a> Member<'a> {
    pub fn new(names: &'a Resolution, item: Item<'a>) -> Option<Member<'a>> {
        let Declaration::Rule(rule) = item.declaration() else { return None };
        Some(Member { names, item, rule })
    }

    pub fn name(self) -> String {
        let (source, target) = (self.item.name(self.rule.source), self.item.name(self.rule.target));
        self.rule.label.map_or(format!("`{source} -> {target}`"), |label| {
            format!("`{}`", self.item.name(label))
        })
    }

    pub fn scope(self) -> Scope {
        self.names.scope_of(self.item)
    }

    pub fn add_test(self, test: &str) -> Vec<TextEdit> {
        match &self.rule.guard {
            None => vec![insert(self.guard_end(), format!(" when {test}"))],
            Some(guard) => conjoin(self.item, guard, test),
        }
    }

    pub fn add_reset(self, clock: &str) -> TextEdit {
        match self.rule.actions.last() {
            Some(last) => insert(self.item.range(last.span).end, format!(", {clock} := 0")),
            None => insert(self.guard_end(), format!(" do {clock} := 0")),
        }
    }

    fn guard_end(self) -> usize {
        let guard = self.rule.guard.as_ref().map(|guard| self.item.range(guard.span));
        guard.unwrap_or(self.item.name_span(self.rule.target)).end
    }
}

/// The variable as written, with any index, if it is a clock.
pub fn clock_name(names: &Resolution, item: Item, variable: &Variable) -> Option<String> {
    let clock = names.target(item, variable.name).filter(|it| it.kind() == Kind::Clock)?;
    let [index] = item.one_line([variable.index.as_ref().map(|index| index.span)]);
    let name = quote_name(clock.name());
    Some(if index.is_empty() { name.into() } else { format!("{name}[{index}]") })
}

/// Adds `test` to a guard or an invariant.
pub fn conjoin(item: Item, tests: &Expr, test: &str) -> Vec<TextEdit> {
    let span = item.range(tests.span);
    match tests.kind {
        ExprKind::Any(_) | ExprKind::If(_) => {
            vec![insert(span.start, "(".into()), insert(span.end, format!(") && {test}"))]
        }
        _ => vec![insert(span.end, format!(" && {test}"))],
    }
}

/// Joins insertions at one place, which not every editor applies in order.
pub fn merged(mut edits: Vec<TextEdit>) -> Vec<TextEdit> {
    edits.sort_by_key(|edit| edit.span.start);
    edits.dedup_by(|next, edit| {
        let same = next.span == edit.span;
        edit.text += if same { &next.text } else { "" };
        same
    });
    edits
}

pub fn insert(at: usize, text: String) -> TextEdit {
    TextEdit { span: at..at, text }
}
