//! The first pass: enters every declared name, and checks where each declaration stands.

use std::ops::Range;

use super::{DefinitionId, Entry, Kind, Resolver, Role, Scope, Slot};
use crate::ast::{Declaration, Name, States, Variable};
use crate::diagnostic::shown;
use crate::interner::Word;
use crate::{Fix, Item, code};

/// What has been seen of the single automaton, or of one process.
#[derive(Default)]
struct Body<'a> {
    first_state: Option<Item<'a>>,
    first_rule: Option<Item<'a>>,
    initial: Option<Range<usize>>,
    /// A syntax error may hide an initial state.
    is_broken: bool,
    /// Declarations that belong at the top level.
    strays: Vec<Item<'a>>,
}

impl<'a> Resolver<'a> {
    /// Gives the word of each slot.
    pub(super) fn declare_all(&mut self) -> Vec<Word> {
        let count = self.tree.name_count;
        let mut words = Vec::with_capacity(count);
        self.out.slots.reserve_exact(count);
        let mut top = Body::default();
        let mut process: Option<(Item, Body)> = None;
        for item in self.tree.items() {
            self.out.first_slots.push(self.out.slots.len() as u32);
            let names = &item.parsed.names;
            self.out
                .slots
                .extend(names.iter().map(|name| Slot { definition: None, role: name.role }));
            words.extend(names.iter().map(|name| name.word));

            let declaration = item.declaration();
            if matches!(
                declaration,
                Declaration::Process(_) | Declaration::EndOfProcess | Declaration::EndOfFile
            ) && let Some((head, body)) = process.take()
            {
                self.close_process(head, &body, item);
            }
            let head = process.as_ref().map(|process| process.0.index() as u32);
            (self.item, self.scope) = (item, head.map_or(Scope::File, Scope::Process));
            self.declare_item(process.as_mut().map_or(&mut top, |process| &mut process.1));
            if let Declaration::Process(_) = declaration {
                process = Some((item, Body::default()));
            }
        }
        self.close_file(&top);
        words
    }

    fn declare_item(&mut self, body: &mut Body<'a>) {
        let item = self.item;
        match item.declaration() {
            Declaration::Const(name, _) => drop(self.declare(*name, Kind::Constant)),
            Declaration::Clocks(clocks) => self.declare_variables(clocks, Kind::Clock),
            Declaration::Ints(ints) => self.declare_variables(&ints.variables, Kind::Int),
            Declaration::Symbols(names) => {
                body.strays.push(item);
                self.scope = Scope::File;
                names.iter().for_each(|name| _ = self.declare(*name, Kind::Symbol));
            }
            Declaration::States(states) => self.declare_states(states, body),
            Declaration::Rule(rule) => {
                body.first_rule.get_or_insert(item);
                self.with_parameters.extend((!rule.parameters.is_empty()).then_some(item));
                rule.label.map(|label| self.declare(label, Kind::Label));
            }
            Declaration::Broken(label) => {
                body.is_broken = true;
                label.map(|label| self.declare(label, Kind::Label));
            }
            Declaration::Process(process) => {
                self.with_parameters.push(item);
                process.name.map(|name| self.declare(name, Kind::Process));
                self.scope = Scope::Process(item.index() as u32);
                process.parameters.iter().for_each(|p| _ = self.declare(p.name, Kind::Parameter));
            }
            Declaration::Sync(_) | Declaration::Query(_) => {
                self.with_parameters.push(item);
                body.strays.push(item);
            }
            Declaration::EndOfProcess => {}
            Declaration::EndOfFile => body.is_broken |= item.parsed.has_bad_comment,
        }
    }

    fn declare_variables(&mut self, variables: &'a [Variable], kind: Kind) {
        for variable in variables {
            let definition = self.declare(variable.name, kind);
            self.out.definitions[definition.index()].is_array = variable.index.is_some();
            self.arrays.extend(variable.index.as_deref().map(|length| (definition, length)));
        }
    }

    fn declare_states(&mut self, states: &States, body: &mut Body<'a>) {
        body.first_state.get_or_insert(self.item);
        body.is_broken |= self.item.is_partial();
        for &name in &states.names {
            self.declare(name, Kind::State);
            let span = self.item.name_span(name);
            match &body.initial {
                _ if !states.initial => {}
                None => body.initial = Some(span),
                Some(first) if self.scope == Scope::File && !self.item.is_partial() => {
                    self.report(|_| {
                        code::MULTIPLE_INITIAL_STATES
                            .at(span, "only one state may be initial")
                            .with_related(first.clone(), "this one is initial already")
                    })
                }
                Some(_) => {}
            }
        }
        self.scope = Scope::File;
        states.tags.iter().for_each(|tag| _ = self.declare(*tag, Kind::Tag));
    }

    /// Makes a definition that no lookup finds.
    pub(super) fn define(&mut self, name: Name, kind: Kind, scope: Scope) -> DefinitionId {
        let definition = DefinitionId::new(self.out.definitions.len());
        let item = self.item.index() as u32;
        let entry =
            Entry { kind, scope, item, name, is_array: false, is_duplicate: false, value: None };
        self.out.definitions.push(entry);
        self.bind(name, definition, Role::Declared);
        definition
    }

    fn declare(&mut self, name: Name, kind: Kind) -> DefinitionId {
        let next = DefinitionId::new(self.out.definitions.len());
        let first = self.out.table.insert(self.scope, self.item.word(name), kind.namespace(), next);
        if first != next && matches!(kind, Kind::Label | Kind::Tag) {
            self.bind(name, first, Role::Declared);
            return first;
        }
        self.define(name, kind, self.scope);
        if first != next {
            self.report_duplicate(next, first);
        }
        next
    }

    pub(super) fn report_duplicate(&mut self, second: DefinitionId, first: DefinitionId) {
        self.out.definitions[second.index()].is_duplicate = true;
        // What a syntax error left of a declaration may be no list of new names.
        if self.item.is_partial() {
            return;
        }
        self.report(|this| {
            let (first, second) = (this.out.definition(first), this.out.definition(second));
            let message = format!(
                "{} is already declared, as {}",
                shown(first.name()),
                first.kind().with_article()
            );
            code::DUPLICATE_NAME
                .at(second.span(), message)
                .with_related(first.span(), "first declared here")
        });
    }

    fn close_process(&mut self, head: Item, body: &Body, next: Item) {
        let is_closed = *next.declaration() == Declaration::EndOfProcess;
        self.out.processes.push(head.index()..next.index() + usize::from(is_closed));
        // Without its `}`, there is no telling what was meant to be inside.
        if !is_closed {
            return;
        }
        for stray in &body.strays {
            let message = match stray.declaration() {
                Declaration::Sync(_) => "a `sync` stands at the top level, outside any process",
                Declaration::Query(_) => "a query stands at the top level, outside any process",
                _ => "symbols stand at the top level, since all processes share one stack",
            };
            self.report(|_| code::MISPLACED_DECLARATION.at(stray.span(), message));
        }
        self.require_initial(body, head.span(), "this process");
    }

    fn close_file(&mut self, top: &Body) {
        let Some(process) = self.out.processes.first() else {
            let span = top.first_state.or(top.first_rule).map_or(0..0, Item::span);
            return self.require_initial(top, span, "the model");
        };
        let head = self.tree.item(process.start);
        if let Some(stray) = top.first_state.or(top.first_rule).filter(|_| !head.has_error()) {
            let message = "in a file with processes, every state and rule stands inside one";
            self.report(|_| {
                code::MISPLACED_DECLARATION
                    .at(stray.span(), message)
                    .with_related(head.span(), "the first process")
            });
        }
    }

    fn require_initial(&mut self, body: &Body, span: Range<usize>, whose: &str) {
        if body.initial.is_some() || body.is_broken {
            return;
        }
        let error = code::NO_INITIAL_STATE
            .at(span, format!("{whose} has no initial state"))
            .with_help("declare one, such as `initial state idle;`");
        self.report(|_| match body.first_state.and_then(make_initial) {
            Some(fix) => error.with_fix(fix),
            None => error,
        });
    }
}

/// Makes the first state of a declaration initial, if that can be done by adding words.
fn make_initial(item: Item) -> Option<Fix> {
    let Declaration::States(states) = item.declaration() else { return None };
    let (first, start) = (*states.names.first()?, item.span().start);
    let title = format!("Make {} initial", shown(item.name(first)));
    match states.names.get(1) {
        None => Some(Fix::replace(title, start..start, "initial ")),
        Some(_) if states.invariant.is_some() || !states.tags.is_empty() => None,
        Some(&second) => {
            let (text, first) = (item.tree.text(), item.name_span(first));
            let (head, keywords) = (&text[start..first.end], &text[start..first.start]);
            let split =
                format!("initial {head};{}{}{keywords}", item.tree.line_end(), item.indent());
            Some(Fix::replace(title, start..item.name_span(second).start, split))
        }
    }
}
