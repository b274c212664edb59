//! The states and edges of each process.
//!
//! A branchpoint is no state: each way through it is one rule, which does all its updates at once.

use std::collections::BTreeMap;

use tpda_syntax::internal::code;
use tpda_syntax::internal::uppaal::ast::{self, Span, Template, Written};
use tpda_syntax::{limits, values};

use super::channels::Port;
use super::condition::{ALWAYS, MOST_CASES};
use super::expr::Value;
use super::fold::FALSE;
use super::types::Shape;
use super::{Lowered, Lowering, fail, unsupported, wrong};
use crate::model::query::Condition;
use crate::model::{DeclaredState, Edge, Guard, Interval, Place, Process, Rule, State};

/// What the model has once for all processes of a template.
struct Outline<'a> {
    first_declared: usize,
    first_rule: usize,
    /// For each location, its place among the states.
    states: Vec<usize>,
    /// For each rule, its edges: more than one through branchpoints.
    paths: Vec<Vec<&'a ast::Edge>>,
}

/// An edge that never fires.
pub(super) fn closed() -> Guard {
    Guard { ints: vec![FALSE], clocks: Vec::new() }
}

impl<'a> Lowering<'a> {
    /// Adds the states and edges of all instances, and gives the edges that use a channel.
    pub(super) fn automata(&mut self) -> Lowered<Vec<Port>> {
        let global = self.scopes.current;
        let by_place = self.instances.iter().map(|it| (it.template.name.span.start, it.template));
        let mut outlines = BTreeMap::new();
        for (start, template) in by_place.collect::<BTreeMap<_, _>>() {
            self.place = template.name.span.clone();
            outlines.insert(start, self.outline(template)?);
        }
        let mut ports = Vec::new();
        for index in 0..self.instances.len() {
            let (template, name) =
                (self.instances[index].template, self.instances[index].name.clone());
            self.scopes.current = self.instances[index].scope;
            let outline = &outlines[&template.name.span.start];
            self.automaton(template, name.clone(), outline, &mut ports).map_err(|mut error| {
                if name != template.name.text {
                    error.message += &format!(", in `{name}`");
                }
                error
            })?;
        }
        self.scopes.current = global;
        Ok(ports)
    }

    fn outline(&mut self, template: &'a Template) -> Lowered<Outline<'a>> {
        let (first_declared, first_rule) =
            (self.model.declared_states.len(), self.model.rules.len());
        let mut states = Vec::new();
        for ast::Location { name, invariant, is_branchpoint, position, .. } in &template.locations {
            states.push(self.model.declared_states.len() - first_declared);
            self.grow(1 + template.name.text.len() / 32)?;
            self.model.declared_states.extend((!is_branchpoint).then(|| DeclaredState {
                name: format!("{}.{}", template.name.text, name.text),
                span: name.span.clone(),
                invariant: text(invariant).into(),
                invariant_span: invariant.as_ref().map(|it| it.span.clone()),
                position: *position,
            }));
        }
        if template.locations.get(template.initial).is_none_or(|it| it.is_branchpoint) {
            let message = "this template has no location to start in";
            return fail(code::NO_INITIAL_STATE, &template.name.span, message);
        }
        let mut rules = Vec::new();
        for path in self.paths(template)? {
            let entries = template.edges.iter().filter(|it| path.len() > 1 && it.to == path[0].to);
            // The place of a rule is the edge that sets it apart from the others.
            let own =
                if path.len() == 1 || entries.count() > 1 { path[0] } else { path[path.len() - 1] };
            let rule = rule(template, &path, own.span.clone());
            self.grow((rule.tests.len() + rule.actions.len()) / 32 + rule.nails.len() / 4)?;
            rules.push((rule, path));
        }
        rules.sort_by_key(|(rule, _)| rule.span.start);
        let (rules, paths): (Vec<_>, _) = rules.into_iter().unzip();
        self.model.rules.extend(rules);
        Ok(Outline { first_declared, first_rule, states, paths })
    }

    fn paths(&mut self, template: &'a Template) -> Lowered<Vec<Vec<&'a ast::Edge>>> {
        let is_branchpoint = |location: usize| template.locations[location].is_branchpoint;
        let (branches, starts): (Vec<_>, Vec<_>) =
            template.edges.iter().partition(|edge| is_branchpoint(edge.from));
        if let Some(branch) = branches.iter().find(|it| it.guard.is_some()) {
            return unsupported(&branch.span, "guards on edges out of a branchpoint");
        }
        let (mut todo, mut paths): (Vec<_>, _) =
            (starts.into_iter().rev().map(|it| vec![it]).collect(), Vec::new());
        while let Some(path) = todo.pop() {
            let last = path[path.len() - 1];
            self.grow(path.len() + if path.len() > 1 { template.edges.len() / 16 } else { 0 })?;
            if let Some(second) = path.iter().filter(|edge| edge.sync.is_some()).nth(1) {
                return unsupported(&second.span, "channels on both sides of a branchpoint");
            } else if !is_branchpoint(last.to) {
                paths.push(path);
                continue;
            }
            let before = todo.len();
            let next = branches.iter().rev().filter(|it| it.from == last.to);
            todo.extend(next.map(|&it| [&path[..], &[it]].concat()));
            if todo.len() == before {
                return wrong(&last.span, "this leads to a branchpoint that no edge leaves");
            } else if path.len() > limits::PARAMETERS {
                return unsupported(&last.span, "cycles and long chains of branchpoints");
            }
        }
        Ok(paths)
    }

    fn automaton(
        &mut self,
        template: &'a Template,
        name: String,
        outline: &Outline<'a>,
        ports: &mut Vec<Port>,
    ) -> Lowered<()> {
        let (process, first) = (self.model.processes.len(), self.model.states.len());
        for (index, location) in
            template.locations.iter().enumerate().filter(|it| !it.1.is_branchpoint)
        {
            let ast::Location { name, urgent, committed, .. } = location;
            self.place = name.span.clone();
            self.grow(2 + name.text.len() / 32)?;
            let invariant = match &location.invariant {
                Some(written) => self.invariant(written, index == template.initial)?,
                None => Guard::default(),
            };
            self.model.states.push(State {
                name: name.text.clone(),
                process,
                declared: outline.first_declared + outline.states[index],
                urgent: *urgent,
                committed: *committed,
                invariant,
            });
        }
        let state = |location: usize| first + outline.states[location];
        let (states, initial) = (first..self.model.states.len(), vec![state(template.initial)]);
        self.model.processes.push(Process { name: Some(name), states, initial });

        for (rule, path) in (outline.first_rule..).zip(&outline.paths) {
            self.place = path[0].span.clone();
            let (from, to) = (state(path[0].from), state(path[path.len() - 1].to));
            let (synced, guard, actions) = (false, closed(), Vec::new());
            let blank = Edge { rule, process, from, to, synced, guard, actions };
            let before = self.model.edges.len();
            let selects = path.iter().flat_map(|edge| edge.select.iter().flat_map(|it| &it.value));
            let mut ranges = Vec::new();
            for binder in selects {
                ranges.push(self.afresh(|this| this.range_of(&binder.over))?);
            }
            let mut chosen: Vec<i64> = ranges.iter().map(|range| range.min).collect();
            loop {
                self.selected(path, &chosen, &blank, ports)?;
                let Some(turning) = (0..chosen.len()).rfind(|&at| chosen[at] < ranges[at].max)
                else {
                    break;
                };
                chosen[turning] += 1;
                (turning + 1..chosen.len()).for_each(|at| chosen[at] = ranges[at].min);
            }
            // A rule needs an edge to be drawn and named by.
            if self.model.edges.len() == before {
                self.model.edges.push(blank);
            }
        }
        Ok(())
    }

    /// Adds the edges for one value of each `select` along `path`.
    fn selected(
        &mut self,
        path: &[&'a ast::Edge],
        chosen: &[i64],
        blank: &Edge,
        ports: &mut Vec<Port>,
    ) -> Lowered<()> {
        self.grow(3 + chosen.len())?;
        let guard = self.choosing(path[0], chosen, |this| {
            path[0].guard.as_ref().map_or(Ok(ALWAYS), |it| this.test(&it.value))
        })?;
        let Some(guards) = self.cases(guard, MOST_CASES)? else {
            return self.exceeded("the cases of a guard", MOST_CASES);
        };
        if guards.is_empty() {
            return Ok(());
        }
        let (start, mut port) = (self.size, None);
        let actions = self.afresh(|this| {
            let mut chosen = chosen;
            for &edge in path {
                this.choosing(edge, chosen, |this| {
                    if let Some(Written { value: sync, span, .. }) = &edge.sync {
                        let channel = this.channel(&sync.channel)?;
                        if matches!(channel, Place::Element(..)) && !this.code.actions.is_empty() {
                            return unsupported(span, "variable channel indices after an update");
                        }
                        port = Some((channel, sync.sends));
                    }
                    edge.update.iter().try_for_each(|it| this.effect(&it.value))
                })?;
                chosen = &chosen[edge.select.as_ref().map_or(0, |it| it.value.len())..];
            }
            this.finish_update()
        })?;
        let weight = self.size - start;
        self.grow((guards.len() - 1) * weight)?;
        for guard in guards {
            let edge = self.model.edges.len();
            ports.extend(port.clone().map(|(channel, sends)| Port { edge, channel, sends }));
            let (synced, actions) = (port.is_some(), actions.clone());
            self.model.edges.push(Edge { synced, guard, actions, ..*blank });
        }
        Ok(())
    }

    /// Runs `inner` with the names that `edge` selects bound to the first of `chosen`.
    fn choosing<T>(
        &mut self,
        edge: &'a ast::Edge,
        chosen: &[i64],
        inner: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        self.inside(self.scopes.current, |this| {
            for (binder, &value) in edge.select.iter().flat_map(|it| &it.value).zip(chosen) {
                this.bind(&binder.name, super::scope::Binding::Number(value))?;
            }
            inner(this)
        })
    }

    /// A guard, an invariant or a query's condition, which may change nothing.
    pub(super) fn test(&mut self, expr: &'a ast::Expr) -> Lowered<Condition> {
        self.afresh(|this| match this.condition(expr)? {
            condition if this.code.actions.is_empty() => Ok(condition),
            Condition::Int(test) => this.self_contained(test, &expr.span).map(Condition::Int),
            _ => wrong(&expr.span, "this may not change anything"),
        })
    }

    fn channel(&mut self, expr: &'a ast::Expr) -> Lowered<Place> {
        self.afresh(|this| match this.value(expr)? {
            Value::Object(object) if matches!(object.of.shape, Shape::Channel { .. }) => {
                match object.place() {
                    Place::Element(all, index) => {
                        Ok(Place::Element(all, this.self_contained(*index, &expr.span)?.into()))
                    }
                    fixed => this.self_contained(FALSE, &expr.span).map(|_| fixed),
                }
            }
            _ => wrong(&expr.span, "expected a channel"),
        })
    }

    fn invariant(&mut self, written: &'a Written<ast::Expr>, is_initial: bool) -> Lowered<Guard> {
        let (condition, span) = (self.test(&written.value)?, &written.span);
        let Some(mut cases) = self.cases(condition, 1)? else {
            return unsupported(span, "invariants with a choice between clock bounds");
        };
        let invariant = cases.pop().unwrap_or_else(closed);
        if is_initial && !self.holds_at_start(&invariant, span)? {
            return Err(values::false_at_start(span.clone()).into());
        }
        Ok(invariant)
    }

    fn holds_at_start(&mut self, invariant: &Guard, span: &Span) -> Lowered<bool> {
        for test in &invariant.ints {
            if self.at_start(test, span)? == 0 {
                return Ok(false);
            }
        }
        for test in &invariant.clocks {
            if let Place::Element(_, index) = &test.clock {
                self.at_start(index, span)?;
            }
            if !Interval::of(test.relation, self.at_start(&test.bound, span)?)
                .meets(Interval::point(0))
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn text<T>(written: &Option<Written<T>>) -> &str {
    written.as_ref().map_or("", |it| &it.text)
}

fn rule(template: &Template, path: &[&ast::Edge], span: Span) -> Rule {
    let joined = |parts: Vec<&str>, separator| {
        parts.into_iter().filter(|it| !it.is_empty()).collect::<Vec<_>>().join(separator)
    };
    let selects = path.iter().map(|edge| text(&edge.select));
    let nails = path.iter().enumerate().flat_map(|(at, edge)| {
        let branchpoint = template.locations[edge.from].position.filter(|_| at > 0);
        branchpoint.into_iter().chain(edge.nails.iter().copied())
    });
    Rule {
        label: path.iter().find_map(|edge| edge.sync.as_ref()).map(|sync| sync.text.clone()),
        span,
        accepted: path.iter().any(|edge| edge.accepted),
        tests: joined(selects.chain([text(&path[0].guard)]).collect(), "; "),
        actions: joined(path.iter().map(|edge| text(&edge.update)).collect(), ", "),
        nails: nails.collect(),
        is_invented: false,
    }
}
