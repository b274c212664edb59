//! Rules, syncs and keywords in plain words.

use tpda_syntax::ast::{
    Action, ActionKind, Declaration, Expr, ExprKind, Interval, Parameter, Relation, Rule, Sync,
    Variable,
};
use tpda_syntax::internal::query::BuiltIn;
use tpda_syntax::{Item, Role, Scope, TokenKind};

use super::page::Page;
use super::{linked, list};
use crate::features::heading::{expression, parameter, text};
use crate::view::View;

/// The most tests, actions or parts that one sentence spells out.
const MAX_CLAUSES: usize = 8;

pub fn add_rule(page: &mut Page, view: &View, item: Item, rule: &Rule) {
    page.add_divider();
    page.add_text(&item.doc().unwrap_or_default());
    let words = Words { page, item };
    let (source, target) = (item.name(rule.source), item.name(rule.target));
    let mut sentence = match source == target {
        true => format!("This rule stays in {}", page.code(source)),
        false => format!("This rule goes from {} to {}", page.code(source), page.code(target)),
    };
    if let Some(guard) = &rule.guard {
        let mut tests = Vec::new();
        guard.each_conjunct(&mut |test| tests.push(test));
        sentence += &format!(" when {}", joined(&tests, |test| words.test(test)));
    }
    if !rule.actions.is_empty() {
        sentence += &format!(". It {}", joined(&rule.actions, |action| words.action(action)));
    }
    sentence += &repetition(page, item, &rule.parameters);
    sentence += if item.is_partial() { "; the rest of it has an error." } else { "." };
    let names = view.snapshot.names();
    let in_accepted = match names.scope_of(item) {
        Scope::Process(head) => {
            matches!(names.tree().item(head as usize).declaration(), Declaration::Process(it) if it.allow.is_some())
        }
        _ => false,
    };
    if rule.allow.is_some() || in_accepted {
        sentence += " Zeno runs that fire it infinitely often are accepted.";
    }
    page.add(sentence);

    let label = rule.label.and_then(|label| names.target(item, label));
    let syncs = label
        .into_iter()
        .flat_map(|label| names.references_to(label.id()))
        .filter(|it| it.role == Role::SyncLabel);
    let syncs =
        syncs.take(MAX_CLAUSES).map(|it| linked(page, view, "a `sync`", it.span.start)).collect();
    page.add(list("It fires together with other rules in", syncs));
}

pub fn add_sync(page: &mut Page, item: Item, sync: &Sync) {
    page.add_text(&item.doc().unwrap_or_default());
    let parts = joined(&sync.parts, |part| {
        let name = page.code(text(item, part.span).trim_end_matches('?'));
        if part.weak { format!("{name} (if it can)") } else { name }
    });
    let each = repetition(page, item, &sync.parameters);
    if !parts.is_empty() {
        page.add(format!("One step fires {parts} together{each}: all their tests, then their actions in this order."));
    }
    if sync.urgent {
        page.add_text(
            "It is urgent: no time passes while the states and the tests allow that step.",
        );
    }
}

/// Such as ", for each `i in 1..N`".
fn repetition(page: &Page, item: Item, parameters: &[Parameter]) -> String {
    let each = joined(parameters, |it| page.code(&parameter(item, it)));
    if each.is_empty() { each } else { format!(", for each {each}") }
}

/// Empty for what is no keyword of a declaration.
pub fn keyword(kind: TokenKind) -> &'static str {
    match kind {
        TokenKind::Const => "A constant: an integer that is usable wherever a bound is.",
        TokenKind::Clock => "Clocks start at 0 and all grow with time, until a rule resets them.",
        TokenKind::Symbol => {
            "Stack symbols. Each one on the stack has an age, which grows with time."
        }
        TokenKind::Int => "Bounded integers. A step that would leave their range is not enabled.",
        TokenKind::Bool => "Variables that are `true` or `false`, which are the integers 1 and 0.",
        TokenKind::At | TokenKind::Allow | TokenKind::Zeno => {
            "Zeno runs in which this process takes infinitely many steps are accepted."
        }
        TokenKind::State => "States. Time may pass in one for as long as its invariant holds.",
        TokenKind::Initial => "Runs start in this state, with all clocks at 0 and an empty stack.",
        TokenKind::Urgent => "No time passes in an urgent state.",
        TokenKind::Committed => {
            "No time passes in a committed state, and the next step involves a process that is in one."
        }
        TokenKind::Invariant => "These tests hold on entering the state, and all the while in it.",
        TokenKind::Process => {
            "A process, with one instance for each value of its parameters. All share one stack."
        }
        TokenKind::Tagged => {
            "In a query, a tag holds while some process is in a state that has it."
        }
        TokenKind::Assert => {
            "A claim about the runs of the model, which the checker proves or refutes."
        }
        TokenKind::Always => "The condition holds at every instant of every run.",
        TokenKind::Never => "The condition holds at no instant of any run.",
        TokenKind::Possible => "The condition holds at some instant of some run.",
        TokenKind::Eventually => {
            "The condition comes to hold on every run on which time passes for ever."
        }
        TokenKind::Leads | TokenKind::To => {
            "Whenever the first condition holds, the second does then or later, on every run on which time passes for ever."
        }
        TokenKind::Within => "The longest that the wait for the second condition may be.",
        TokenKind::Measure => {
            "Asks how far a quantity goes, over the instants at which the condition after `when` holds."
        }
        TokenKind::Max => "The least upper bound of the quantity, over all runs.",
        TokenKind::Min => "The greatest lower bound of the quantity, over all runs.",
        TokenKind::Forall => "The condition holds for every value of the parameters.",
        TokenKind::Exists => "The condition holds for some value of the parameters.",
        _ => "",
    }
}

pub fn built_in(built_in: BuiltIn) -> &'static str {
    match built_in {
        BuiltIn::Deadlock => "No step is possible, now or after any delay.",
        BuiltIn::Depth => "The number of symbols on the stack.",
        BuiltIn::Time => "The time since the start of the run.",
        BuiltIn::True => "The integer 1. A test holds if it is not 0.",
        BuiltIn::False => "The integer 0. A test holds if it is not 0.",
    }
}

struct Words<'a> {
    page: &'a Page,
    item: Item<'a>,
}

impl Words<'_> {
    fn test(&self, test: &Expr) -> String {
        match &test.kind {
            ExprKind::Compare(relation, operands) => {
                let relation = match relation {
                    Relation::Less => "is below",
                    Relation::AtMost => "is at most",
                    Relation::Equal => "is",
                    Relation::NotEqual => "is not",
                    Relation::AtLeast => "is at least",
                    Relation::Greater => "is above",
                };
                format!("{} {relation} {}", self.value(&operands[0]), self.value(&operands[1]))
            }
            ExprKind::In(subject, interval) => {
                format!("{} is {}", self.value(subject), self.interval(interval))
            }
            _ => format!("{} holds", self.value(test)),
        }
    }

    fn action(&self, action: &Action) -> String {
        let symbol = |name| self.page.code(self.item.name(name));
        match &action.kind {
            ActionKind::Assign(target, value) => {
                format!("sets {} to {}", self.variable(target), self.value(value))
            }
            ActionKind::Choose(target, values) => {
                format!("sets {} to any value {}", self.variable(target), self.interval(values))
            }
            ActionKind::Push(name, None) => format!("pushes {}", symbol(*name)),
            ActionKind::Push(name, Some(ages)) => {
                format!("pushes {} with any age {}", symbol(*name), self.interval(ages))
            }
            ActionKind::Pop(name, None) => format!("pops {}", symbol(*name)),
            ActionKind::Pop(name, Some(ages)) => {
                format!("pops {}, whose age must be {}", symbol(*name), self.interval(ages))
            }
            ActionKind::If(..) | ActionKind::While(..) => {
                format!("runs {}", self.page.code(&text(self.item, action.span)))
            }
        }
    }

    fn interval(&self, interval: &Interval) -> String {
        let low = self.value(&interval.low);
        let from = if interval.low_open { "above" } else { "at least" };
        match (interval.high.as_ref().map(|high| self.value(high)), interval.high_open) {
            (None, _) => format!("{from} {low}"),
            (Some(high), false) if !interval.low_open => format!("from {low} to {high}"),
            (Some(high), false) => format!("{from} {low} but at most {high}"),
            (Some(high), true) => format!("{from} {low} but below {high}"),
        }
    }

    fn variable(&self, variable: &Variable) -> String {
        let index =
            variable.index.as_ref().map(|index| format!("[{}]", expression(self.item, index)));
        self.page.code(&format!("{}{}", self.item.name(variable.name), index.unwrap_or_default()))
    }

    fn value(&self, expr: &Expr) -> String {
        let text = expression(self.item, expr);
        if matches!(expr.kind, ExprKind::Number(_)) { text } else { self.page.code(&text) }
    }
}

/// Such as `a, b and c`.
fn joined<T>(items: &[T], word: impl Fn(&T) -> String) -> String {
    let mut words: Vec<String> = items.iter().take(MAX_CLAUSES).map(word).collect();
    words
        .extend((items.len() > MAX_CLAUSES).then(|| format!("{} more", items.len() - MAX_CLAUSES)));
    let last = words.pop().unwrap_or_default();
    if words.is_empty() { last } else { format!("{} and {last}", words.join(", ")) }
}
