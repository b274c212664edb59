//! Checks kinds and constant values in each declaration.

mod expression;
mod query;
mod sync;
mod unknown;

use rustc_hash::FxHashSet;

use super::{Kind, Resolution, Role};
use crate::ast::{
    Action, ActionKind, Declaration, Expr, Interval, Ints, Process, States, Variable,
};
use crate::diagnostic::shown;
use crate::interner::Word;
use crate::{Diagnostic, Item, code, limits, values};

/// Enough of the errors to pass the limit on diagnostics.
pub(super) fn errors(resolution: &Resolution) -> Vec<Diagnostic> {
    let item = resolution.tree.item(0);
    let mut checker = Checker {
        resolution,
        item,
        is_live: true,
        errors: Vec::new(),
        unknown: Vec::new(),
        maybe_declared: None,
    };
    let mut untimed = Vec::new();
    for item in resolution.tree.items().filter(|item| !item.is_partial()) {
        (checker.item, checker.is_live) = (item, true);
        checker.declaration(&mut untimed);
    }
    checker.untimed_rules(&untimed);
    checker.errors.extend(resolution.unknown_names(&checker.unknown));
    checker.errors
}

struct Checker<'a> {
    resolution: &'a Resolution,
    item: Item<'a>,
    /// False where a constant test rules the text out, so that it may divide by 0, say.
    is_live: bool,
    errors: Vec<Diagnostic>,
    unknown: Vec<unknown::Unknown>,
    /// See [`Resolution::maybe_declared`]. Found when first needed.
    maybe_declared: Option<FxHashSet<Word>>,
}

/// What encloses an action. A `while` counts even from further out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Within {
    Rule,
    If,
    While,
}

impl Checker<'_> {
    fn report(&mut self, error: impl FnOnce(&Self) -> Diagnostic) {
        if self.errors.len() <= limits::DIAGNOSTICS {
            let error = error(self);
            self.errors.push(error);
        }
    }

    fn check<T>(&mut self, result: Result<T, Box<Diagnostic>>) -> Option<T> {
        result.map_err(|error| self.report(|_| *error)).ok()
    }

    fn declaration(&mut self, untimed: &mut Vec<sync::Untimed>) {
        match self.item.declaration() {
            Declaration::Const(_, expr) => {
                if let Some(value) = self.constant(expr) {
                    self.check(values::constant(self.item.range(expr.span), value));
                }
            }
            Declaration::Clocks(clocks) => self.lengths(clocks),
            Declaration::Ints(ints) => self.ints(ints),
            Declaration::States(states) => self.states(states),
            Declaration::Rule(rule) => {
                self.refer(rule.source, Role::Source);
                self.refer(rule.target, Role::Target);
                rule.parameters.iter().for_each(|parameter| _ = self.parameter(parameter));
                rule.guard.iter().for_each(|guard| self.tests(guard));
                self.actions(&rule.actions, Within::Rule);
            }
            Declaration::Process(process) => self.process(process),
            Declaration::Sync(sync) => self.sync(sync, untimed),
            Declaration::Query(query) => self.query(query),
            _ => {}
        }
    }

    fn lengths(&mut self, variables: &[Variable]) {
        for expr in variables.iter().filter_map(|variable| variable.index.as_deref()) {
            if let Some(length) = self.constant(expr) {
                self.check(values::array_length(self.item.range(expr.span), length));
            }
        }
    }

    fn ints(&mut self, ints: &Ints) {
        self.lengths(&ints.variables);
        let initial = ints.initial.as_ref().map_or(Some(0), |initial| self.constant(initial));
        if let Some(range) = &ints.range
            && let Some((low, high)) = self.constant_ends(range)
            && let Some(range) = self.check(values::int_range(self.item, range, low, high))
            && let Some(initial) = initial
        {
            self.check(values::int_initial(self.item, ints, &range, initial));
        }
    }

    fn process(&mut self, process: &Process) {
        for parameter in &process.parameters {
            if let Some((first, last)) = self.parameter(parameter)
                && first > last
            {
                let span = self.item.range(parameter.first.span.to(parameter.last.span));
                self.report(|_| values::no_instance(span));
            }
        }
    }

    fn states(&mut self, states: &States) {
        let Some(invariant) = &states.invariant else { return };
        let errors = self.errors.len();
        self.tests(invariant);
        if states.initial && self.errors.len() == errors {
            invariant.each_conjunct(&mut |test| {
                if self.is_false_at_start(test) {
                    self.report(|this| values::false_at_start(this.item.range(test.span)));
                }
            });
        }
    }

    fn is_false_at_start(&self, test: &Expr) -> bool {
        self.resolution.passing(self.item, test).is_some_and(|(variable, passing)| {
            self.kind_of(variable) == Some(Kind::Clock)
                && !(passing.first..=passing.last).contains(&0)
        })
    }

    fn actions(&mut self, actions: &[Action], within: Within) {
        for action in actions {
            match &action.kind {
                ActionKind::Assign(target, value) => match self.target(target) {
                    Some(Kind::Clock) => _ = self.bound(value, None),
                    _ => _ = self.integer(value, Role::Read),
                },
                ActionKind::Choose(target, interval) => match self.target(target) {
                    Some(Kind::Int) => self.choice(action, interval, within),
                    _ => self.time_interval(interval),
                },
                ActionKind::Push(symbol, age) | ActionKind::Pop(symbol, age) => {
                    let pushes = matches!(action.kind, ActionKind::Push(..));
                    self.refer(*symbol, if pushes { Role::Pushed } else { Role::Popped });
                    age.iter().for_each(|age| self.time_interval(age));
                    if within != Within::Rule {
                        self.report(|this| {
                            let message = "`push` and `pop` cannot stand inside `if` or `while`";
                            code::MISPLACED_ACTION
                                .at(this.item.range(action.span), message)
                                .with_help("write one rule for each case")
                        });
                    }
                }
                ActionKind::If(test, yes, no) => {
                    let test = self.integer(test, Role::Tested);
                    self.block(yes, within.max(Within::If), test != Some(0));
                    self.block(no, within.max(Within::If), test.is_none_or(|test| test == 0));
                }
                ActionKind::While(test, body) => {
                    let test = self.integer(test, Role::Tested);
                    self.block(body, Within::While, test != Some(0));
                }
            }
        }
    }

    fn choice(&mut self, action: &Action, interval: &Interval, within: Within) {
        let errors = self.errors.len();
        match self.constant_ends(interval) {
            Some((low, high)) => _ = self.check(values::int_range(self.item, interval, low, high)),
            None => {
                for error in
                    self.errors[errors..].iter_mut().filter(|it| code::NOT_CONSTANT.is_of(it))
                {
                    let help = "choose with `for`, and test the value: `when i <= k do n := i for i in 0..N`";
                    error.help = Some(help.into());
                }
            }
        }
        if within == Within::While {
            self.report(|this| {
                let message = "an integer cannot be chosen inside `while`";
                code::MISPLACED_ACTION
                    .at(this.item.range(action.span), message)
                    .with_help("choose before the `while`, or take one step for each turn")
            });
        }
    }

    fn block(&mut self, actions: &[Action], within: Within, may_run: bool) {
        let was_live = self.is_live;
        self.is_live &= may_run;
        self.actions(actions, within);
        self.is_live = was_live;
    }

    fn target(&mut self, target: &Variable) -> Option<Kind> {
        let kind = self.place(target, Role::Reset)?;
        if !matches!(kind, Kind::Clock | Kind::Int) {
            self.report(|this| {
                let name = shown(this.item.name(target.name));
                let message = format!("{name} is {}, and cannot be changed", kind.with_article());
                code::WRONG_KIND.at(this.item.name_span(target.name), message)
            });
        }
        Some(kind)
    }

    fn time_interval(&mut self, interval: &Interval) {
        if let Some((low, high)) = self.constant_ends(interval) {
            self.check(values::time_interval(self.item, interval, low, high));
        }
    }
}
