//! Makes the instances of each process, or the one of a single automaton.

use std::ops::Range;

use rustc_hash::FxHashMap;
use tpda_syntax::ast::{self, Declaration};
use tpda_syntax::internal::code;
use tpda_syntax::{Definition, DefinitionId, Item, Scope, limits, values};

use super::rule::{EDGE_SIZE, source_rule};
use super::{Binding, Lowered, Lowering, instance_name};
use crate::model::{DeclaredState, Guard, Interval, Process, State};

/// What queries need to know of the instances, once all are made.
#[derive(Default)]
pub(super) struct Instances {
    pub templates: FxHashMap<DefinitionId, Template>,
    /// What the names of a process stand for in each instance. Kept only if there are queries.
    pub locals: Option<FxHashMap<(usize, DefinitionId), Binding>>,
    /// The states of each tag.
    pub tagged: FxHashMap<DefinitionId, Vec<usize>>,
}

/// What a `sync` or a query needs to know of a process.
#[derive(Default)]
pub(super) struct Template {
    /// The model's processes, by their arguments.
    instances: FxHashMap<Vec<i64>, usize>,
    /// For each label, its rules.
    pub labels: FxHashMap<DefinitionId, Vec<usize>>,
}

impl Template {
    /// The instance that `item` names at `span`.
    pub fn instance(
        &self,
        item: Item,
        process: ast::Name,
        arguments: &[i64],
        span: ast::Span,
    ) -> Lowered<usize> {
        self.instances.get(arguments).copied().ok_or_else(|| {
            let name = instance_name(item.name(process), arguments);
            let message = format!("`{name}` is not an instance of its process");
            code::UNKNOWN_INSTANCE.at(item.range(span), message).into()
        })
    }
}

/// The declarations that every instance of a process repeats.
#[derive(Default)]
struct Body<'a> {
    /// Those that depend on a parameter, each after those that it needs.
    constants: Vec<Definition<'a>>,
    variables: Vec<Item<'a>>,
    states: Vec<(Item<'a>, &'a ast::States)>,
    rules: Vec<(Item<'a>, &'a ast::Rule)>,
    first_declared: usize,
    first_rule: usize,
}

impl<'a> Lowering<'a> {
    pub(super) fn processes(&mut self) -> Lowered<FxHashMap<DefinitionId, Template>> {
        let (resolution, tree) = (self.resolution, self.resolution.tree());
        let mut templates = FxHashMap::default();
        if resolution.processes().is_empty() {
            let body = self.body(0..tree.items().len(), None, false)?;
            self.instance(&body, None)?;
        }
        let mut constants: FxHashMap<Scope, Vec<_>> = FxHashMap::default();
        for constant in resolution.constants().filter(|constant| constant.value().is_none()) {
            constants.entry(constant.scope()).or_default().push(constant);
        }
        for items in resolution.processes() {
            let head = tree.item(items.start);
            let Declaration::Process(ast::Process { name: Some(name), parameters, allow, .. }) =
                head.declaration()
            else {
                unreachable!("a process starts with its head");
            };
            let mut body = self.body(items.clone(), Some(head.name(*name)), allow.is_some())?;
            body.constants = constants.remove(&resolution.scope_of(head)).unwrap_or_default();
            let template = self.template(head, head.name(*name), parameters, &body)?;
            self.item = head;
            templates.insert(self.definition(*name).id(), template);
        }
        Ok(templates)
    }

    fn template(
        &mut self,
        head: Item<'a>,
        name: &str,
        parameters: &[ast::Parameter],
        body: &Body<'a>,
    ) -> Lowered<Template> {
        // All instances are listed first, so that a refusal comes before the work.
        self.item = head;
        let mut all = Vec::new();
        self.each_combination(parameters, &mut Vec::new(), &mut |this, arguments| {
            all.push(arguments.to_vec());
            if this.model.processes.len() + all.len() > limits::INSTANCES {
                return Err(
                    limits::exceeded(head.span(), "process instances", limits::INSTANCES).into()
                );
            }
            Ok(())
        })?;
        if all.is_empty() {
            return Err(values::no_instance(head.span()).into());
        }
        self.grow(all.len().saturating_mul(EDGE_SIZE * body.rules.len()))?;

        let mut template = Template::default();
        for arguments in all {
            self.item = head;
            for (parameter, &value) in parameters.iter().zip(&arguments) {
                self.bind(parameter.name, Binding::Value(value));
            }
            let name = instance_name(name, &arguments);
            self.grow_named(1, name.len())?;
            let instance = self.instance(body, Some(&name)).map_err(|mut error| {
                if !arguments.is_empty() {
                    error.message += &format!(", in `{name}`");
                }
                error
            })?;
            template.instances.insert(arguments, instance);
        }
        for (offset, &(item, rule)) in body.rules.iter().enumerate() {
            self.item = item;
            if let Some(label) = rule.label {
                template
                    .labels
                    .entry(self.definition(label).id())
                    .or_default()
                    .push(body.first_rule + offset);
            }
        }
        Ok(template)
    }

    /// Sorts the items, and adds what the model has once for all instances.
    fn body(
        &mut self,
        items: Range<usize>,
        process: Option<&str>,
        is_accepted: bool,
    ) -> Lowered<Body<'a>> {
        let (first_declared, first_rule) =
            (self.model.declared_states.len(), self.model.rules.len());
        let mut body = Body { first_declared, first_rule, ..Body::default() };
        for item in items.map(|index| self.resolution.tree().item(index)) {
            self.item = item;
            match item.declaration() {
                Declaration::Clocks(_) | Declaration::Ints(_) if process.is_some() => {
                    body.variables.push(item)
                }
                Declaration::States(states) => {
                    body.states.push((item, states));
                    let [invariant] =
                        item.one_line([states.invariant.as_ref().map(|tests| tests.span)]);
                    for &state in &states.names {
                        let name = item.name(state);
                        let name = process
                            .map_or_else(|| name.to_owned(), |process| format!("{process}.{name}"));
                        self.grow_named(1, name.len() + invariant.len())?;
                        let (span, invariant) = (item.name_span(state), invariant.clone());
                        let invariant_span =
                            states.invariant.as_ref().map(|it| item.range(it.span));
                        let declared =
                            DeclaredState { name, span, invariant, invariant_span, position: None };
                        self.model.declared_states.push(declared);
                    }
                }
                Declaration::Rule(rule) => {
                    body.rules.push((item, rule));
                    self.model.rules.push(source_rule(item, rule, is_accepted));
                }
                _ => {}
            }
        }
        Ok(body)
    }

    fn instance(&mut self, body: &Body<'a>, name: Option<&str>) -> Lowered<usize> {
        for constant in &body.constants {
            self.item = constant.item();
            if let Declaration::Const(name, value) = self.item.declaration() {
                let value = self.constant(value)?;
                self.bind(*name, Binding::Value(value));
            }
        }
        for &item in &body.variables {
            self.item = item;
            self.variables(name)?;
        }
        let process = self.model.processes.len();
        let first_state = self.model.states.len();
        let mut initial = Vec::new();
        for &(item, states) in &body.states {
            self.item = item;
            for &name in &states.names {
                let index = self.model.states.len();
                self.grow_named(1, item.name(name).len())?;
                let invariant = self.guard(states.invariant.as_ref())?;
                if let Some(tests) = states.invariant.as_ref().filter(|_| states.initial)
                    && !self.holds_at_start(&invariant)
                {
                    return Err(values::false_at_start(item.range(tests.span)).into());
                }
                initial.extend(states.initial.then_some(index));
                self.bind(name, Binding::Index(index));
                self.grow(states.tags.len())?;
                for &tag in &states.tags {
                    let tag = self.definition(tag).id();
                    self.instances.tagged.entry(tag).or_default().push(index);
                }
                self.model.states.push(State {
                    name: item.name(name).to_owned(),
                    process,
                    declared: body.first_declared + index - first_state,
                    urgent: states.urgent,
                    committed: states.committed,
                    invariant,
                });
            }
        }
        let states = first_state..self.model.states.len();
        self.model.processes.push(Process { name: name.map(str::to_owned), states, initial });

        self.model.edges.reserve(body.rules.len());
        for (offset, &(item, rule)) in body.rules.iter().enumerate() {
            self.item = item;
            self.edges(rule, body.first_rule + offset, process)?;
        }
        Ok(process)
    }

    fn holds_at_start(&mut self, invariant: &Guard) -> bool {
        let known = self.initial_ints.len();
        self.initial_ints.extend(self.model.ints[known..].iter().map(|int| int.initial));
        let ints = &self.initial_ints;
        invariant.ints.iter().all(|test| test.holds(ints) == Ok(true))
            && invariant.clocks.iter().all(|test| {
                let passes = |bound| Interval::of(test.relation, bound).meets(Interval::point(0));
                test.clock.resolve(ints).is_ok() && test.bound.eval(ints).is_ok_and(passes)
            })
    }
}
