//! The lint for a label that several processes share, and that no `sync` names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Definition, Kind, Resolution, Role, Scope};
use crate::ast::{Declaration, Parameter};
use crate::diagnostic::shown;
use crate::{Diagnostic, Fix, Item, code, quote_name};

/// A label of more processes than this gets no fix, and only so many related places.
const MOST_PROCESSES: usize = 16;

/// A process, as the part of a new `sync`.
struct Partner<'a> {
    process: Definition<'a>,
    parameters: &'a [Parameter],
}

impl Resolution {
    /// `is_unread` tells whether a syntax error may hide a use of a definition.
    pub(super) fn unsynced_labels(
        &self,
        is_unread: impl Fn(Definition) -> bool,
    ) -> impl Iterator<Item = Diagnostic> {
        let mut by_name: FxHashMap<&str, Vec<Definition>> = FxHashMap::default();
        let labels =
            self.definitions().filter(|it| it.kind() == Kind::Label && it.process().is_some());
        labels.for_each(|label| by_name.entry(label.name()).or_default().push(label));
        by_name.retain(|_, labels| labels.len() > 1 && !is_unread(labels[0]));
        let syncs = self.tree.items().take_while(|_| !by_name.is_empty());
        let syncs: Vec<Item> =
            syncs.filter(|it| matches!(it.declaration(), Declaration::Sync(_))).collect();
        for &sync in &syncs {
            for name in sync.names().filter(|&name| self.role(sync, name) == Role::SyncLabel) {
                by_name.remove(sync.name(name));
            }
        }
        let mut shared: Vec<_> = by_name.into_values().collect();
        shared.sort_by_key(|labels| labels[0].id());
        shared.into_iter().map(move |labels| self.unsynced(&labels, &syncs))
    }

    fn unsynced(&self, labels: &[Definition], syncs: &[Item]) -> Diagnostic {
        let partners: Vec<_> = labels
            .iter()
            .take(MOST_PROCESSES)
            .filter_map(|it| Partner::new(it.process()?))
            .collect();
        let [first, second] = [0, 1].map(|index| shown(partners[index].process.name()));
        let who = match labels.len() {
            2 => format!("{first} and {second}"),
            count => format!("{first}, {second} and {} more", count - 2),
        };
        let (label, name) = (quote_name(labels[0].name()), shown(labels[0].name()));
        let message =
            format!("{who} share the label {name}, but no `sync` names it, so each fires it alone");
        let alone: Vec<_> = partners
            .iter()
            .map(|it| self.sync_of(std::slice::from_ref(it), &label, false))
            .collect();
        let help =
            format!("join them with a `sync`, or say that this is meant with {}", shown(&alone[0]));
        let mut lint = code::UNSYNCED_LABEL.at(labels[0].span(), message).with_help(help);
        for (other, partner) in labels.iter().zip(&partners).skip(1) {
            lint = lint.with_related(
                other.span(),
                format!("{} has it too", shown(partner.process.name())),
            );
        }
        if labels.len() > MOST_PROCESSES {
            return lint;
        }
        let like_another = syncs.iter().find_map(|&sync| self.sync_like(sync, &partners, &label));
        let mut joint: Vec<String> = like_another.into_iter().collect();
        for by_index in [true, false] {
            let sync = self.sync_of(&partners, &label, by_index);
            let is_needed = joint.is_empty()
                || partners.iter().filter(|it| !it.parameters.is_empty()).count() > 1;
            joint.extend((is_needed && !joint.contains(&sync)).then_some(sync));
        }
        let joint = joint.into_iter().map(|sync| (format!("Add {}", shown(&sync)), vec![sync]));
        for (title, lines) in joint.chain([(format!("Say that each fires {name} alone"), alone)]) {
            lint.fixes.extend(self.tree.new_syncs(&lines).map(|edit| Fix::new(title, vec![edit])));
        }
        lint
    }

    /// `sync` with `label` for its one label, if it joins just these processes.
    fn sync_like(&self, item: Item, partners: &[Partner], label: &str) -> Option<String> {
        let Declaration::Sync(sync) = item.declaration() else { return None };
        let old = item.name(sync.parts[0].label);
        let process = |part: &crate::ast::SyncPart| Some(self.target(item, part.process)?.id());
        let joined: FxHashSet<_> =
            sync.parts.iter().take(4 * MOST_PROCESSES).map(process).collect::<Option<_>>()?;
        let is_alike = joined == partners.iter().map(|it| it.process.id()).collect()
            && sync.parts.iter().all(|part| item.name(part.label) == old && !part.weak);
        is_alike.then(|| {
            let (text, mut new, mut copied) =
                (self.tree.text(), String::from("sync "), item.range(sync.parts[0].span).start);
            for span in sync.parts.iter().map(|part| item.name_span(part.label)) {
                new.extend([&text[copied..span.start], label]);
                copied = span.end;
            }
            new + &text[copied..item.span().end]
        })
    }

    /// One for each combination of instances. `by_index`, equal ranges take equal values.
    fn sync_of(&self, partners: &[Partner], label: &str, by_index: bool) -> String {
        let (mut parts, mut bound) = (Vec::new(), Vec::<(String, String)>::new());
        for Partner { process, parameters } in partners {
            let (head, earlier) = (process.item(), bound.len());
            let mut arguments: Vec<String> = Vec::new();
            for parameter in *parameters {
                let range = self.range_text(head, parameter, parameters, &arguments);
                let is_shared = |it: &&(String, String)| {
                    by_index && it.1 == range && !arguments.contains(&it.0)
                };
                let shared = bound[..earlier].iter().find(is_shared).map(|it| it.0.clone());
                arguments.push(shared.unwrap_or_else(|| {
                    let own = head.name(parameter.name);
                    let names = std::iter::once(own.to_owned())
                        .chain((2..).map(|number| format!("{own}{number}")));
                    let is_free = |name: &String| {
                        self.lookup(Scope::File, name, Kind::Constant).is_none()
                            && bound.iter().all(|it| it.0 != quote_name(name))
                    };
                    let name = quote_name(&names.into_iter().find(is_free).unwrap_or_default())
                        .into_owned();
                    bound.push((name.clone(), range));
                    name
                }));
            }
            let arguments = if arguments.is_empty() {
                String::new()
            } else {
                format!("[{}]", arguments.join(", "))
            };
            parts.push(format!("{}{arguments}.{label}", quote_name(process.name())));
        }
        let bound: Vec<_> =
            bound.iter().map(|(name, range)| format!("{name} in {range}")).collect();
        let repetition = if bound.is_empty() { "" } else { " for " };
        format!("sync {}{repetition}{};", parts.join(", "), bound.join(", "))
    }

    /// `first..last`, with `arguments` in place of the parameters before it.
    fn range_text(
        &self,
        head: Item,
        parameter: &Parameter,
        all: &[Parameter],
        arguments: &[String],
    ) -> String {
        let (text, span) =
            (self.tree.text(), head.range(parameter.first.span.to(parameter.last.span)));
        let (mut new, mut copied) = (String::new(), span.start);
        for name in head.names().filter(|&name| span.contains(&head.name_span(name).start)) {
            let own = all
                .iter()
                .zip(arguments)
                .find(|it| self.target(head, it.0.name) == self.target(head, name));
            if let Some((_, argument)) = own {
                new.extend([&text[copied..head.name_span(name).start], argument]);
                copied = head.name_span(name).end;
            }
        }
        new + &text[copied..span.end]
    }
}

impl<'a> Partner<'a> {
    fn new(process: Definition<'a>) -> Option<Partner<'a>> {
        let Declaration::Process(head) = process.item().declaration() else { return None };
        let count = head.parameters.len().min(crate::limits::PARAMETERS);
        Some(Partner { process, parameters: &head.parameters[..count] })
    }
}
