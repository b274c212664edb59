//! The second pass: finds the definition for each use of a name.

use super::bind_query::Names;
use super::{DefinitionId, Kind, Resolver, Role, Scope};
use crate::ast::{Argument, Declaration, Expr, ExprKind, Parameter, Sync};
use crate::interner::Word;
use crate::limits;
use crate::query::{BuiltIn, Term};

/// The parameters in force, the innermost last.
type Parameters = Vec<(Word, DefinitionId)>;

impl Resolver<'_> {
    /// `words` has the word of each slot. This reads no item, which makes it fast.
    pub(super) fn bind_all(&mut self, words: &[Word]) {
        let mut start = 0;
        for process in 0..self.out.processes.len() {
            // The ranges in a head see the file, but nothing inside the process.
            let items = self.out.processes[process].clone();
            let [body, end] =
                [items.start + 1, items.end].map(|item| self.out.first_slots[item] as usize);
            self.bind_slots(words, start..body, Scope::File);
            self.bind_slots(words, body..end, Scope::Process(items.start as u32));
            start = end;
        }
        self.bind_slots(words, start..words.len(), Scope::File);

        for item in std::mem::take(&mut self.with_parameters) {
            self.item = item;
            match item.declaration() {
                Declaration::Process(process) => _ = self.bind_ranges(&process.parameters),
                Declaration::Rule(rule) => self.bind_rule(&rule.parameters),
                Declaration::Sync(sync) => self.bind_sync(sync),
                Declaration::Query(query) => self.bind_query(query),
                _ => {}
            }
        }
    }

    fn bind_slots(&mut self, words: &[Word], slots: std::ops::Range<usize>, scope: Scope) {
        let out = &mut self.out;
        // Where the label of a `sync` part is looked up.
        let mut process = None;
        // Those of the `P[...].x` in a query whose `x` is still to come.
        let mut owners = Vec::new();
        for (slot, &word) in out.slots[slots.clone()].iter_mut().zip(&words[slots]) {
            let scope = match slot.role {
                Role::Declared => continue,
                Role::SyncLabel => process.take(),
                Role::Queried | Role::Member | Role::Owner => {
                    let names = Names {
                        table: &out.table,
                        entries: &out.definitions,
                        words: &self.tree.words,
                    };
                    *slot = names.guess(word, slot.role, &mut owners);
                    continue;
                }
                _ => Some(scope),
            };
            slot.definition =
                scope.and_then(|scope| out.table.find(scope, word, slot.role.namespace()));
            let Some(found) = slot.definition else {
                let truth = BuiltIn::named(self.tree.words.text(word)).and_then(BuiltIn::value);
                if truth.is_some() && matches!(slot.role, Role::Read | Role::Tested) {
                    slot.role = Role::BuiltIn;
                }
                continue;
            };
            let entry = &out.definitions[found.index()];
            match slot.role {
                Role::Reset if entry.kind == Kind::Int => slot.role = Role::Assigned,
                Role::Tested if matches!(entry.kind, Kind::Constant | Kind::Parameter) => {
                    slot.role = Role::Read
                }
                Role::SyncProcess => process = Some(Scope::Process(entry.item)),
                _ => {}
            }
        }
    }

    /// The parameters are in force in all that precedes the `for`, the targets of actions included.
    fn bind_rule(&mut self, parameters: &[Parameter]) {
        let in_force = self.bind_ranges(parameters);
        for name in self.item.names().take_while(|name| *name != parameters[0].name) {
            let role = match self.out.role(self.item, name) {
                Role::Read | Role::Tested | Role::BuiltIn => Role::Read,
                Role::Reset | Role::Assigned => Role::Assigned,
                _ => continue,
            };
            if let Some(found) = in_force.iter().rfind(|it| it.0 == self.item.word(name)) {
                self.bind(name, found.1, role);
            }
        }
    }

    fn bind_sync(&mut self, sync: &Sync) {
        let mut in_force = self.bind_ranges(&sync.parameters);
        let common = in_force.len();
        for part in &sync.parts {
            for argument in &part.arguments {
                match argument {
                    Argument::One(value) => self.bind_parameters(value, &mut in_force),
                    Argument::Each(parameter) => self.bind_range(parameter, &mut in_force),
                }
            }
            in_force.truncate(common);
        }
    }

    fn bind_ranges(&mut self, parameters: &[Parameter]) -> Parameters {
        let mut in_force = Vec::new();
        parameters.iter().for_each(|parameter| self.bind_range(parameter, &mut in_force));
        in_force
    }

    /// Lets a parameter's range see those before it, and then puts it in force.
    fn bind_range(&mut self, parameter: &Parameter, in_force: &mut Parameters) {
        self.bind_parameters(&parameter.first, in_force);
        self.bind_parameters(&parameter.last, in_force);
        let (name, word) = (parameter.name, self.item.word(parameter.name));
        let slot = self.out.slot(self.item, name);
        // Those of a process were declared with it.
        let definition =
            slot.definition.filter(|_| slot.role == Role::Declared).unwrap_or_else(|| {
                let definition =
                    self.define(name, Kind::Parameter, Scope::Sync(self.item.index() as u32));
                if let Some(&(_, first)) = in_force.iter().find(|other| other.0 == word) {
                    self.report_duplicate(definition, first);
                }
                definition
            });
        if in_force.len() < limits::PARAMETERS {
            in_force.push((word, definition));
        } else {
            self.report(|this| {
                limits::exceeded(this.item.name_span(name), "parameters", limits::PARAMETERS)
            });
        }
    }

    pub(super) fn bind_parameters(&mut self, expr: &Expr, in_force: &mut Parameters) {
        if let ExprKind::Variable(variable) = &expr.kind {
            let word = self.item.word(variable.name);
            match Term::of(self.item, variable.name) {
                Some(Term::Member(owner)) => {
                    owner.arguments.iter().for_each(|it| self.bind_parameters(it, in_force));
                }
                Some(Term::Quantifier(quantifier)) => {
                    let outer = in_force.len();
                    quantifier.parameters.iter().for_each(|it| self.bind_range(it, in_force));
                    self.bind_parameters(&quantifier.body, in_force);
                    in_force.truncate(outer);
                }
                None if let Some(found) = in_force.iter().rfind(|found| found.0 == word) => {
                    self.bind(variable.name, found.1, Role::Read);
                }
                None => {}
            }
        }
        expr.each_child(|child| self.bind_parameters(child, in_force));
    }
}
