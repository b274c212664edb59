//! Lowers queries: unrolls their quantifiers, and finds what they name in each instance.

#[cfg(test)]
mod tests;

use std::mem::take;

use tpda_syntax::ast::{self, Declaration, ExprKind, Name};
use tpda_syntax::internal::query::{self, BuiltIn, Extreme, Mode, Outside, Question, Term};
use tpda_syntax::{Kind, values};

use super::action::bounds;
use super::{Binding, Lowered, Lowering};
use crate::model::query::{Ask, Asked, Condition, Quantity, Query};
use crate::model::{ClockTest, Expr, Relation};

impl Lowering<'_> {
    /// The current item, if it is a query.
    pub(super) fn query(&mut self) -> Lowered<Option<Query>> {
        let Declaration::Query(query) = self.item.declaration() else { return Ok(None) };
        let [text] = self.item.one_line([Some(query.span)]);
        self.grow_named(1, text.len())?;
        Ok(Some(Query { text, span: Some(self.item.span()), ask: self.ask(&query.question)? }))
    }

    /// Nothing that is wrong with it touches the model or another query.
    pub(super) fn outside_query(&mut self, asked: Asked) -> Query {
        let text = match asked {
            Asked::Query(text) | Asked::Beside(text) => text.to_owned(),
            Asked::Reach(goal) => query::reaching(self.resolution, goal),
        };
        let query = Outside::read(self.resolution, &text).and_then(|outside| {
            let mut apart = Lowering {
                resolution: outside.resolution(),
                item: outside.item(),
                bindings: take(&mut self.bindings),
                instances: take(&mut self.instances),
                model: take(&mut self.model),
                choices: Default::default(),
                size: self.size,
                initial_ints: Vec::new(),
            };
            apart.bindings.resize(apart.resolution.definitions().len(), Binding::Unbound);
            let query = apart.query();
            (self.bindings, self.instances, self.model) =
                (apart.bindings, apart.instances, apart.model);
            let query = query.map_err(|error| Outside::words(&error))?;
            let fits = |it: &Query| {
                matches!((asked, &it.ask), (Asked::Query(_), _) | (_, Ask::Possible(_)))
            };
            query.filter(fits).ok_or_else(|| "this is not a condition".to_owned())
        });
        match query {
            Ok(query) => Query { span: None, ..query },
            Err(error) => {
                let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
                Query { text, span: None, ask: Ask::Error(error) }
            }
        }
    }

    fn ask(&mut self, question: &Question) -> Lowered<Ask> {
        Ok(match question {
            Question::Holds(Mode::Always, it) => Ask::Always(self.condition(it)?),
            Question::Holds(Mode::Never, it) => Ask::Never(self.condition(it)?),
            Question::Holds(Mode::Possible, it) => Ask::Possible(self.condition(it)?),
            Question::Holds(Mode::Eventually, it) => Ask::Eventually(self.condition(it)?),
            Question::LeadsTo(from, to, within) => Ask::LeadsTo {
                from: self.condition(from)?,
                to: self.condition(to)?,
                within: (within.as_ref())
                    .map(|it| values::bound(self.item.range(it.span), self.constant(it)?))
                    .transpose()?,
            },
            Question::Measure(extreme, of, when) => Ask::Measure {
                max: *extreme == Extreme::Max,
                of: self.quantity(of)?,
                when: when.as_ref().map_or(Ok(truth(true)), |when| self.condition(when))?,
            },
        })
    }

    fn quantity(&mut self, expr: &ast::Expr) -> Lowered<Quantity> {
        Ok(match BuiltIn::of(self.resolution, self.item, expr) {
            Some(BuiltIn::Depth) => Quantity::Depth,
            Some(_) => Quantity::Time,
            None if let Some(clock) = self.clock(expr) => Quantity::Clock(self.place(clock)?),
            None => Quantity::Int(self.expr(expr)?),
        })
    }

    fn condition(&mut self, expr: &ast::Expr) -> Lowered<Condition> {
        self.grow(1)?;
        let expr = expr.bare();
        match &expr.kind {
            ExprKind::Not(inner) => Ok(not(self.condition(inner)?)),
            ExprKind::All(operands) | ExprKind::Any(operands) => {
                let mut junction = Junction::new(matches!(expr.kind, ExprKind::All(_)));
                for operand in operands {
                    junction.add(|| self.condition(operand))?;
                }
                Ok(junction.finish())
            }
            ExprKind::Variable(variable) => self.named(expr, variable.name),
            _ => match bounds(expr) {
                Some((subject, bounds))
                    if self.clock(subject).is_some()
                        || BuiltIn::of(self.resolution, self.item, subject).is_some() =>
                {
                    let is_unequal =
                        matches!(expr.kind, ExprKind::Compare(ast::Relation::NotEqual, _));
                    let mut junction = Junction::new(!is_unequal);
                    for (relation, bound) in bounds.into_iter().flatten() {
                        junction.add(|| self.comparison(subject, relation, bound))?;
                    }
                    Ok(junction.finish())
                }
                _ => self.expr(expr).map(int),
            },
        }
    }

    fn comparison(
        &mut self,
        subject: &ast::Expr,
        relation: Relation,
        bound: &ast::Expr,
    ) -> Lowered<Condition> {
        let test = match self.quantity(subject)? {
            Quantity::Clock(clock) => {
                return Ok(Condition::Clock(ClockTest {
                    clock,
                    relation,
                    bound: self.bound(bound)?,
                }));
            }
            Quantity::Depth => Condition::Depth,
            _ => Condition::Time,
        };
        Ok(match self.constant(bound)? {
            ..0 => truth(matches!(relation, Relation::AtLeast | Relation::Greater)),
            bound => test(relation, bound),
        })
    }

    /// A name on its own, or the quantifier that it stands for.
    fn named(&mut self, expr: &ast::Expr, name: Name) -> Lowered<Condition> {
        if let Some(Term::Quantifier(quantifier)) = Term::of(self.item, name) {
            let mut junction = Junction::new(quantifier.all);
            self.each_combination(&quantifier.parameters, &mut Vec::new(), &mut |this, _| {
                junction.add(|| this.condition(&quantifier.body))
            })?;
            return Ok(junction.finish());
        }
        let Some(definition) = self.resolution.target(self.item, name) else {
            let value = BuiltIn::value_of(self.resolution, self.item, name);
            return Ok(value.map_or(Condition::Deadlock, |value| truth(value != 0)));
        };
        if definition.kind() == Kind::Tag {
            self.grow(self.instances.tagged[&definition.id()].len())?;
            let states = self.instances.tagged[&definition.id()].iter();
            let operands = states.map(|&state| Condition::State(state)).collect();
            return Ok(Junction { operands, ..Junction::new(false) }.finish());
        }
        match self.meaning(name)? {
            Binding::Index(state) => Ok(Condition::State(state)),
            _ => self.expr(expr).map(int),
        }
    }

    /// What a name stands for: in its own instance if it is the `x` of `P[1].x`.
    pub(super) fn meaning(&mut self, name: Name) -> Lowered<Binding> {
        let Some(Term::Member(owner)) = Term::of(self.item, name) else {
            let truth = BuiltIn::value_of(self.resolution, self.item, name);
            return Ok(truth.map_or_else(|| self.binding(name).clone(), Binding::Value));
        };
        let arguments = owner.arguments.iter().map(|argument| self.constant(argument));
        let arguments = arguments.collect::<Lowered<Vec<_>>>()?;
        let template = &self.instances.templates[&self.definition(owner.process).id()];
        let instance = template.instance(self.item, owner.process, &arguments, owner.span)?;
        let key = (instance, self.definition(name).id());
        // A constant that is the same in all instances is bound only once.
        let local = self.instances.locals.as_ref().and_then(|locals| locals.get(&key));
        Ok(local.unwrap_or(self.binding(name)).clone())
    }
}

fn truth(value: bool) -> Condition {
    if value { Condition::All(Vec::new()) } else { Condition::Any(Vec::new()) }
}

fn int(expr: Expr) -> Condition {
    if let Expr::Const(value) = expr { truth(value != 0) } else { Condition::Int(expr) }
}

fn not(condition: Condition) -> Condition {
    match condition {
        Condition::Not(inner) => *inner,
        _ if condition == truth(true) => truth(false),
        _ if condition == truth(false) => truth(true),
        _ => Condition::Not(Box::new(condition)),
    }
}

/// Operands joined by `&&` or `||`. Those after a constant that decides it are not lowered, so
/// `i == N || P[i + 1].idle` names no instance past the last.
struct Junction {
    all: bool,
    operands: Vec<Condition>,
    is_decided: bool,
}

impl Junction {
    fn new(all: bool) -> Junction {
        Junction { all, operands: Vec::new(), is_decided: false }
    }

    fn add(&mut self, lower: impl FnOnce() -> Lowered<Condition>) -> Lowered<()> {
        if self.is_decided {
            return Ok(());
        }
        match (self.all, lower()?) {
            (true, Condition::All(inner)) | (false, Condition::Any(inner)) => {
                self.operands.extend(inner)
            }
            (all, operand) if operand == truth(!all) => self.is_decided = true,
            (_, operand) => self.operands.push(operand),
        }
        Ok(())
    }

    fn finish(mut self) -> Condition {
        match self.all {
            _ if self.is_decided => truth(!self.all),
            _ if self.operands.len() == 1 => self.operands.remove(0),
            true => Condition::All(self.operands),
            false => Condition::Any(self.operands),
        }
    }
}
