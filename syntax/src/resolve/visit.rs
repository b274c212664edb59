//! The third pass: resolves and checks the rest of each declaration.

use super::{Kind, Resolver, Role, Scope};
use crate::ast::{
    Action, ActionKind, Declaration, Expr, Interval, Ints, Process, States, Variable,
};
use crate::diagnostic::shown;
use crate::{Diagnostic, values};

impl Resolver<'_> {
    pub(super) fn visit_all(&mut self) {
        // The lengths of arrays come first, since indices are checked against them.
        let mut last = None;
        for index in 0..self.out.definitions.len() {
            let entry = &self.out.definitions[index];
            if matches!(entry.kind, Kind::Clock | Kind::Int)
                && last.replace(entry.item) != Some(entry.item)
            {
                self.enter(entry.item as usize, entry.scope);
                match self.item.declaration() {
                    Declaration::Ints(ints) => self.ints(ints),
                    Declaration::Clocks(clocks) => self.lengths(clocks),
                    _ => {}
                }
            }
        }
        let mut weak = Vec::new();
        for item in self.tree.items() {
            self.enter(item.index(), self.out.scope_of(item));
            match item.declaration() {
                Declaration::States(states) => self.states(states),
                Declaration::Rule(rule) => {
                    self.refer(rule.source, Role::Source);
                    self.refer(rule.target, Role::Target);
                    rule.guard.iter().for_each(|guard| self.tests(guard));
                    self.actions(&rule.actions, false);
                }
                Declaration::Process(process) => self.process(process),
                Declaration::Sync(sync) => self.sync(sync, &mut weak),
                _ => {}
            }
            if item.is_partial() {
                self.guess_names();
            }
        }
        self.check_weak_rules(&weak);
    }

    fn lengths(&mut self, variables: &[Variable]) {
        for variable in variables {
            if let Some(expr) = &variable.index
                && let Some(length) = self.constant(expr)
                && self.check(values::array_length(self.item.range(expr.span), length)).is_some()
                && let Some(array) = self.out.slot(self.item, variable.name).definition
            {
                self.out.definitions[array.index()].value = Some(length);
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
        // A range sees the file and the parameters before it, but nothing inside the process.
        self.scope = Scope::File;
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
        let errors = self.out.errors.len();
        self.tests(invariant);
        if states.initial && self.out.errors.len() == errors {
            invariant.each_conjunct(&mut |test| {
                if self.is_false_at_start(test) {
                    self.report(|this| values::false_at_start(this.item.range(test.span)));
                }
            });
        }
    }

    fn is_false_at_start(&self, test: &Expr) -> bool {
        self.out.passing(self.item, test).is_some_and(|(variable, passing)| {
            self.kind_of(variable) == Some(Kind::Clock)
                && !(passing.first..=passing.last).contains(&0)
        })
    }

    fn actions(&mut self, actions: &[Action], in_block: bool) {
        for action in actions {
            match &action.kind {
                ActionKind::Assign(target, value) => match self.target(target) {
                    Some(Kind::Clock) => _ = self.bound(value, None),
                    _ => _ = self.integer(value, Role::Read),
                },
                ActionKind::Choose(target, interval) => {
                    if self.target(target) == Some(Kind::Int) {
                        self.report(|this| {
                            let message = "only a clock can be set to any value of an interval";
                            Diagnostic::error("wrong-kind", this.item.range(action.span), message)
                        });
                    }
                    self.time_interval(interval);
                }
                ActionKind::Push(symbol, age) | ActionKind::Pop(symbol, age) => {
                    let pushes = matches!(action.kind, ActionKind::Push(..));
                    self.refer(*symbol, if pushes { Role::Pushed } else { Role::Popped });
                    age.iter().for_each(|age| self.time_interval(age));
                    if in_block {
                        self.report(|this| {
                            let message = "`push` and `pop` cannot stand inside `if` or `while`";
                            Diagnostic::error(
                                "misplaced-action",
                                this.item.range(action.span),
                                message,
                            )
                            .with_help("write one rule for each case")
                        });
                    }
                }
                ActionKind::If(test, yes, no) => {
                    let test = self.integer(test, Role::Tested);
                    self.block(yes, test != Some(0));
                    self.block(no, test.is_none_or(|test| test == 0));
                }
                ActionKind::While(test, body) => {
                    let test = self.integer(test, Role::Tested);
                    self.block(body, test != Some(0));
                }
            }
        }
    }

    fn block(&mut self, actions: &[Action], may_run: bool) {
        let was_live = self.is_live;
        self.is_live &= may_run;
        self.actions(actions, true);
        self.is_live = was_live;
    }

    fn target(&mut self, target: &Variable) -> Option<Kind> {
        let role =
            if self.kind_of(target) == Some(Kind::Int) { Role::Assigned } else { Role::Reset };
        let kind = self.place(target, role)?;
        if !matches!(kind, Kind::Clock | Kind::Int) {
            self.report(|this| {
                let name = shown(this.item.name(target.name));
                let message = format!("{name} is {}, and cannot be changed", kind.with_article());
                Diagnostic::error("wrong-kind", this.item.name_span(target.name), message)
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
