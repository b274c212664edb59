//! Checks parameters and `sync` declarations.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Checker;
use crate::ast::{Argument, Declaration, Name, Parameter, Span, Sync, SyncPart};
use crate::code;
use crate::diagnostic::shown;
use crate::resolve::{DefinitionId, Kind, Role, Scope};

/// A label whose rules may not test clocks or pop, and the part that asks for that.
pub(super) type Untimed = (DefinitionId, (Range<usize>, Reason));

#[derive(Clone, Copy)]
pub(super) enum Reason {
    Weak,
    Urgent,
}

impl Checker<'_> {
    /// Gives the ends of the range, if they are known.
    pub(super) fn parameter(&mut self, parameter: &Parameter) -> Option<(i64, i64)> {
        self.constant(&parameter.first).zip(self.constant(&parameter.last))
    }

    pub(super) fn sync(&mut self, sync: &Sync, untimed: &mut Vec<Untimed>) {
        sync.parameters.iter().for_each(|parameter| _ = self.parameter(parameter));
        for part in &sync.parts {
            for argument in &part.arguments {
                match argument {
                    Argument::One(value) => _ = self.constant(value),
                    Argument::Each(parameter) => _ = self.parameter(parameter),
                }
            }
            if let Some(label) = self.sync_part(part).filter(|_| part.weak || sync.urgent) {
                let reason = if part.weak { Reason::Weak } else { Reason::Urgent };
                untimed.push((label, (self.item.range(part.span), reason)));
            }
        }
    }

    /// Gives the label that the part names.
    fn sync_part(&mut self, part: &SyncPart) -> Option<DefinitionId> {
        let scope = self.instance(part.process, part.arguments.len(), part.span)?;
        self.refer_within(part.label, Role::SyncLabel, scope)
    }

    /// Checks that a process takes so many `arguments`, and gives its scope.
    pub(super) fn instance(&mut self, name: Name, arguments: usize, span: Span) -> Option<Scope> {
        let process = self.refer(name, Role::SyncProcess)?;
        let head = self.resolution.tree.item(self.resolution.entry(process).item as usize);
        if let Declaration::Process(process) = head.declaration()
            && process.parameters.len() != arguments
            && !head.is_partial()
        {
            self.report(|this| {
                let (name, count) = (shown(this.item.name(name)), process.parameters.len());
                let plural = if count == 1 { "" } else { "s" };
                let message = format!("{name} has {count} parameter{plural}, not {arguments}");
                let error = code::UNKNOWN_INSTANCE
                    .at(this.item.range(span), message)
                    .with_related(head.span(), "declared here");
                match (arguments, this.item.declaration()) {
                    (0, Declaration::Sync(_)) => error.with_help(
                        "name one instance, or each in turn: `sync P[i].a, Q.a for i in 1..N;`",
                    ),
                    _ => error,
                }
            });
        }
        Some(Scope::Process(head.index() as u32))
    }

    /// Whether a weak part joins, and whether an urgent `sync` stops time, must depend on states
    /// and integers alone.
    pub(super) fn untimed_rules(&mut self, untimed: &[Untimed]) {
        let untimed: FxHashMap<_, _> = untimed.iter().rev().cloned().collect();
        for item in self.resolution.tree.items().take_while(|_| !untimed.is_empty()) {
            let Declaration::Rule(rule) = item.declaration() else { continue };
            let label = rule.label.and_then(|label| self.resolution.slot(item, label).definition);
            let Some((part, reason)) = label.and_then(|label| untimed.get(&label)) else {
                continue;
            };
            let offence = item.names().find_map(|name| {
                let slot = self.resolution.slot(item, name);
                match (slot.role, self.resolution.entry(slot.definition?).kind) {
                    (Role::Tested, Kind::Clock) => Some((name, "test a clock")),
                    (Role::Popped, _) => Some((name, "pop")),
                    _ => None,
                }
            });
            if let Some((name, offence)) = offence {
                self.report(|_| {
                    let (code, what) = match reason {
                        Reason::Weak => (code::WEAK_SYNC, "a `sync` with `?`"),
                        Reason::Urgent => (code::URGENT_SYNC, "an urgent `sync`"),
                    };
                    code.at(
                        item.name_span(name),
                        format!("a rule that joins {what} cannot {offence}"),
                    )
                    .with_related(part.clone(), "it joins here")
                });
            }
        }
    }
}
