//! Resolves parameters and `sync` declarations.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{DefinitionId, Kind, Namespace, Resolver, Role, Scope};
use crate::ast::{Argument, Declaration, Name, Parameter, Sync, SyncPart};
use crate::diagnostic::shown;
use crate::{Diagnostic, limits};

/// A label, and the part that marks it `?`.
pub(super) type Weak = (DefinitionId, Range<usize>);

impl Resolver<'_> {
    /// Resolves a parameter's range and puts the parameter in force. Gives the ends if known.
    pub(super) fn parameter(&mut self, parameter: &Parameter) -> Option<(i64, i64)> {
        let (first, last) = (self.constant(&parameter.first), self.constant(&parameter.last));
        let (name, word) = (parameter.name, self.item.word(parameter.name));
        // Those of a process were declared with it.
        let definition = self.out.slot(self.item, name).definition.unwrap_or_else(|| {
            let definition = self.define(name, Kind::Parameter, self.scope);
            if let Some(&(_, first)) = self.parameters.iter().find(|other| other.0 == word) {
                self.report_duplicate(definition, first);
            }
            definition
        });
        if self.parameters.len() < limits::PARAMETERS {
            self.parameters.push((word, definition));
        } else {
            self.report(|this| {
                limits::exceeded(this.item.name_span(name), "parameters", limits::PARAMETERS)
            });
        }
        first.zip(last)
    }

    pub(super) fn sync(&mut self, sync: &Sync, weak: &mut Vec<Weak>) {
        self.scope = Scope::Sync(self.item.index() as u32);
        sync.parameters.iter().for_each(|parameter| _ = self.parameter(parameter));
        let common = self.parameters.len();
        for part in &sync.parts {
            for argument in &part.arguments {
                match argument {
                    Argument::One(value) => _ = self.constant(value),
                    Argument::Each(parameter) => _ = self.parameter(parameter),
                }
            }
            self.parameters.truncate(common);
            if let Some(label) = self.sync_part(part).filter(|_| part.weak) {
                weak.push((label, self.item.range(part.span)));
            }
        }
    }

    /// Gives the label that the part names.
    fn sync_part(&mut self, part: &SyncPart) -> Option<DefinitionId> {
        self.bind(part.label, None, Role::SyncLabel);
        let process = self.refer(part.process, Role::SyncProcess)?;
        let head = self.tree.item(self.out.entry(process).item as usize);
        if let Declaration::Process(process) = head.declaration()
            && process.parameters.len() != part.arguments.len()
            && !head.is_partial()
        {
            self.report(|this| {
                let (name, count) = (shown(this.item.name(part.process)), process.parameters.len());
                let plural = if count == 1 { "" } else { "s" };
                let message =
                    format!("{name} has {count} parameter{plural}, not {}", part.arguments.len());
                Diagnostic::error("unknown-instance", this.item.range(part.span), message)
                    .with_related(head.span(), "declared here")
            });
        }
        let label = self.bind_label(part.label, process);
        if label.is_none() {
            self.report_unknown(part.label, Role::SyncLabel, Scope::Process(head.index() as u32));
        }
        label
    }

    pub(super) fn bind_label(&mut self, name: Name, process: DefinitionId) -> Option<DefinitionId> {
        let scope = Scope::Process(self.out.entry(process).item);
        let label = self.out.find_in(scope, self.item.word(name), Namespace::Label);
        self.bind(name, label, Role::SyncLabel);
        label
    }

    /// Whether a weak part joins must depend on states and integers alone.
    pub(super) fn check_weak_rules(&mut self, weak: &[Weak]) {
        let weak: FxHashMap<_, _> = weak.iter().rev().cloned().collect();
        for item in self.tree.items().take_while(|_| !weak.is_empty()) {
            let Declaration::Rule(rule) = item.declaration() else { continue };
            let label = rule.label.and_then(|label| self.out.slot(item, label).definition);
            let Some(part) = label.and_then(|label| weak.get(&label)) else { continue };
            let offence = item.names().find_map(|name| {
                let slot = self.out.slot(item, name);
                match (slot.role, self.out.entry(slot.definition?).kind) {
                    (Role::Tested, Kind::Clock) => Some((name, "test a clock")),
                    (Role::Popped, _) => Some((name, "pop")),
                    _ => None,
                }
            });
            if let Some((name, offence)) = offence {
                self.report(|_| {
                    let message = format!("a rule that joins a `sync` with `?` cannot {offence}");
                    Diagnostic::error("weak-sync", item.name_span(name), message)
                        .with_related(part.clone(), "it joins here")
                });
            }
        }
    }
}
