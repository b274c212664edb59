//! Makes the edges of a rule: one for each value of its `for`, and of each integer that it chooses.
//! So the engines know nothing of choices.

use std::ops::{Range, RangeInclusive};

use tpda_syntax::ast::{self, ActionKind};
use tpda_syntax::{Diagnostic, Item, limits, values};

use super::{Lowered, Lowering};
use crate::model::{Action, Edge, Expr, Guard, Rule};

/// What an edge counts towards [`limits::MODEL_SIZE`], apart from its tests and actions.
pub(super) const EDGE_SIZE: usize = 3;

/// The integers that the actions of a rule choose. The actions are lowered once for each
/// combination, and meet the same choices in the same order each time.
#[derive(Default)]
pub(super) struct Choices {
    all: Vec<Choice>,
    /// How many this pass has met.
    made: usize,
}

struct Choice {
    /// The variable as written.
    target: String,
    /// One of the model's integers that it may be.
    int: usize,
    values: RangeInclusive<i32>,
    value: i32,
    /// It stands in an `if`.
    may_be_skipped: bool,
}

impl Choices {
    pub fn made(&self) -> usize {
        self.made
    }

    pub fn may_skip_from(&mut self, first: usize) {
        self.all[first..self.made].iter_mut().for_each(|choice| choice.may_be_skipped = true);
    }

    fn combinations(&self) -> usize {
        let count = |it: &Choice| it.values.end().abs_diff(*it.values.start()) as usize + 1;
        self.all.iter().map(count).fold(1, usize::saturating_mul)
    }

    /// Goes on to the next combination. After the last, there are no choices.
    fn advance(&mut self) -> bool {
        self.made = 0;
        for choice in self.all.iter_mut().rev() {
            if choice.value < *choice.values.end() {
                choice.value += 1;
                return true;
            }
            choice.value = *choice.values.start();
        }
        self.all.clear();
        false
    }
}

impl Lowering<'_> {
    /// Adds at least one edge for the current item, which is the model's rule `index`.
    pub(super) fn edges(&mut self, rule: &ast::Rule, index: usize, process: usize) -> Lowered<()> {
        let (from, to) = (self.index(rule.source), self.index(rule.target));
        let edge =
            |guard, actions| Edge { rule: index, process, from, to, synced: false, guard, actions };
        if rule.parameters.is_empty() && !self.chooses(&rule.actions) {
            let edge = edge(self.guard(rule.guard.as_ref())?, self.actions(&rule.actions)?);
            self.model.edges.push(edge);
            return Ok(());
        }
        let (first, mut ways) = (self.model.edges.len(), 0usize);
        self.each_combination(&rule.parameters, &mut Vec::new(), &mut |this, arguments| {
            let mut is_first = true;
            while is_first || this.choices.advance() {
                let guard = this.guard(rule.guard.as_ref())?;
                // What a constant test rules out may be nonsense, such as an empty interval.
                let actions = (!guard.is_closed()).then(|| this.actions(&rule.actions));
                if std::mem::take(&mut is_first) {
                    ways = ways.saturating_add(this.choices.combinations());
                }
                if ways > limits::CHOICES {
                    return Err(too_many_ways(this.item).into());
                }
                let Some(actions) = actions.transpose()? else { break };
                let chosen = this.chosen(&rule.parameters, arguments);
                this.grow(EDGE_SIZE + chosen.len() / 32)?;
                if !chosen.is_empty() {
                    this.model.choices.insert(this.model.edges.len(), chosen);
                }
                this.model.edges.push(edge(guard, actions));
            }
            Ok(())
        })?;
        // A rule needs an edge to be drawn and named by.
        if self.model.edges.len() == first {
            let closed = Guard { ints: vec![Expr::Const(0)], clocks: Vec::new() };
            self.model.edges.push(edge(closed, Vec::new()));
        }
        Ok(())
    }

    /// Those of one rule in one instance.
    pub(super) fn edges_of(&self, process: usize, rule: usize) -> Range<usize> {
        let before =
            |rule| self.model.edges.partition_point(|it| (it.process, it.rule) < (process, rule));
        before(rule)..before(rule + 1)
    }

    /// `target := interval`, with the value whose turn it is.
    pub(super) fn choose(
        &mut self,
        target: &ast::Variable,
        interval: &ast::Interval,
    ) -> Lowered<Action> {
        let place = self.place(target)?;
        if self.choices.made == self.choices.all.len() {
            let (low, high) = self.ends(interval)?;
            let values = values::int_range(self.item, interval, low, high)?;
            let name = self.item.name(target.name);
            let [index] = self.item.one_line([target.index.as_ref().map(|index| index.span)]);
            self.choices.all.push(Choice {
                target: if index.is_empty() { name.into() } else { format!("{name}[{index}]") },
                int: place.candidates().start,
                value: *values.start(),
                values,
                may_be_skipped: false,
            });
        }
        let value = self.choices.all[self.choices.made].value;
        self.choices.made += 1;
        Ok(Action::Assign(place, Expr::Const(value.into())))
    }

    fn chooses(&self, actions: &[ast::Action]) -> bool {
        actions.iter().any(|action| match &action.kind {
            ActionKind::Choose(target, _) => !self.is_clock(target),
            ActionKind::If(_, yes, no) => self.chooses(yes) || self.chooses(no),
            _ => false,
        })
    }

    /// Such as `i = 2, n = 5`.
    fn chosen(&self, parameters: &[ast::Parameter], arguments: &[i64]) -> String {
        let parameters = (parameters.iter().zip(arguments))
            .map(|(parameter, value)| format!("{} = {value}", self.item.name(parameter.name)));
        let ints = self.choices.all.iter().map(|choice| {
            let value = self.model.int_text(choice.int, choice.value.into());
            let proviso = if choice.may_be_skipped { " if set" } else { "" };
            format!("{} = {value}{proviso}", choice.target)
        });
        parameters.chain(ints).collect::<Vec<_>>().join(", ")
    }
}

fn too_many_ways(rule: Item) -> Diagnostic {
    limits::exceeded(rule.span(), "the ways to choose the values of one rule", limits::CHOICES)
        .with_help("narrow the ranges, or choose the values in steps of their own")
}

pub(super) fn source_rule(item: Item, rule: &ast::Rule, is_accepted: bool) -> Rule {
    let guard = rule.guard.as_ref().map(|guard| guard.span);
    let actions =
        rule.actions.first().zip(rule.actions.last()).map(|(first, last)| first.span.to(last.span));
    let mut spans = [guard, actions];
    if let Some((span, parameter)) = spans.iter_mut().flatten().last().zip(rule.parameters.last()) {
        *span = span.to(parameter.last.span);
    }
    let [tests, actions] = item.one_line(spans);
    Rule {
        label: rule.label.map(|label| item.name(label).to_owned()),
        span: item.name_span(rule.label.unwrap_or(rule.source)).start..item.span().end,
        accepted: is_accepted || rule.allow.is_some(),
        tests,
        actions,
        nails: Vec::new(),
        is_invented: false,
    }
}
