//! Turns actions that change only their own temporaries back into an expression: a plain one if that
//! is small, since the analyses see through it, and else a [`Routine`].

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tpda_syntax::internal::uppaal::ast::Span;

use super::code::FIRST_TEMPORARY;
use super::fold::{self, FALSE, TRUE};
use super::scratch::{Layout, count};
use super::{Lowered, Lowering, wrong};
use crate::model::{Action, Call, Expr, Place, Routine, Values};

/// What running a routine counts towards the size of the model.
pub(super) const COST_OF_A_RUN: usize = 2000;

/// The most parts that unfolding may build, and the most actions that it may pass.
const MOST_PARTS: usize = 400;
const MOST_ACTIONS: usize = 5000;

/// Whether `block` writes nothing but temporaries from `first` on.
pub(super) fn changes_only_from(first: usize, block: &[Action]) -> bool {
    let mut is_pure = true;
    Action::walk(block, &mut |action, _| match action {
        Action::Assign(place, _) => is_pure &= place.candidates().start >= first,
        Action::Reset(..) => is_pure = false,
        _ => {}
    });
    is_pure
}

impl Lowering<'_> {
    /// The value of `result` after a block whose temporaries start at `first`.
    pub(super) fn pure_call(
        &mut self,
        mut block: Vec<Action>,
        result: Expr,
        first: usize,
    ) -> Lowered<Expr> {
        self.drop_dead_stores(&mut block, Some(&result))?;
        let mut unfolding =
            Unfolding { lowering: self, first, parts: MOST_PARTS, actions: MOST_ACTIONS };
        let unfolded = unfolding.run(vec![&block], FxHashMap::default(), &result);
        let work = MOST_PARTS - unfolding.parts + (MOST_ACTIONS - unfolding.actions) / 8;
        self.grow(work)?;
        match unfolded {
            Some(expr) => Ok(expr),
            // It may yet be part of a routine, and those do not nest.
            None if self.code.calls > 0 => {
                self.code.actions.extend(block);
                Ok(result)
            }
            None => self.routine(block, result, first),
        }
    }

    /// `value` after the actions so far, which may change nothing.
    pub(super) fn self_contained(&mut self, value: Expr, span: &Span) -> Lowered<Expr> {
        self.grow(4 * count(&self.code.actions))?;
        self.as_expression(self.code.actions.clone(), value, FIRST_TEMPORARY, span)
    }

    /// `value` after a block that may change only temporaries from `first` on.
    pub(super) fn as_expression(
        &mut self,
        block: Vec<Action>,
        value: Expr,
        first: usize,
        span: &Span,
    ) -> Lowered<Expr> {
        if block.is_empty() {
            return Ok(value);
        } else if !changes_only_from(first, &block) {
            return wrong(span, "this may not change anything");
        }
        self.routine(block, value, first)
    }

    /// It runs on copies of the integers below `first`.
    pub(super) fn routine(
        &mut self,
        mut body: Vec<Action>,
        mut result: Expr,
        first: usize,
    ) -> Lowered<Expr> {
        let values = self.values(&result);
        let layout = Layout::of(&mut body, Some(&mut result), 0);
        let (mut starts, mut size) = (Vec::new(), 0);
        for array in &layout.arrays {
            starts.push(size);
            size += array.len();
        }
        layout.relocate(&starts, &mut body, Some(&mut result));
        let input = |array: &std::ops::Range<usize>| match array.len() {
            1 => Expr::Int(Place::Fixed(array.start)),
            _ => Expr::Int(Place::Element(array.clone(), FALSE.into())),
        };
        let inputs: Vec<Expr> =
            layout.arrays.iter().filter(|it| it.start < first).map(input).collect();
        let is_constant = inputs.is_empty();
        let routine = Arc::new(Routine { size, body, result, values });
        let call = Expr::Call(Call { inputs, routine }.into());
        if is_constant {
            self.grow(COST_OF_A_RUN)?;
            return Ok(call.eval(&[]).map_or(call, Expr::Const));
        }
        Ok(call)
    }
}

/// Runs a block on expressions in place of numbers, along each of its paths.
struct Unfolding<'l, 'a> {
    lowering: &'l Lowering<'a>,
    first: usize,
    /// What is left of each limit.
    parts: usize,
    actions: usize,
}

type Store = FxHashMap<usize, Expr>;

impl Unfolding<'_, '_> {
    /// `todo` has what is left of each block, the innermost last.
    fn run(&mut self, mut todo: Vec<&[Action]>, mut store: Store, result: &Expr) -> Option<Expr> {
        // Values that may have a fault, which must not be lost if nothing reads them.
        let mut risky = Vec::new();
        let mut value = loop {
            let Some(block) = todo.pop() else { break self.substitute(result, &store)? };
            let Some((action, rest)) = block.split_first() else { continue };
            todo.push(rest);
            self.actions = self.actions.checked_sub(1)?;
            match action {
                Action::Assign(Place::Fixed(int), value) => {
                    let value = self.substitute(value, &store)?;
                    risky.extend(self.lowering.may_fault(&value).then(|| value.clone()));
                    store.insert(*int, value);
                }
                Action::If(test, yes, no) => match self.substitute(test, &store)? {
                    Expr::Const(value) => todo.push(if value != 0 { yes } else { no }),
                    test => {
                        let mut path =
                            |block| self.run([&todo[..], &[block]].concat(), store.clone(), result);
                        break fold::choose(test, path(yes)?, path(no)?);
                    }
                },
                _ => return None,
            }
        };
        for risk in risky.into_iter().rev() {
            if !always_evaluates(&value, &risk) {
                self.parts = self.parts.checked_sub(fold::size(&risk))?;
                value = Expr::If(Expr::Any(vec![risk, TRUE]).into(), value.into(), FALSE.into());
            }
        }
        Some(value)
    }

    fn substitute(&mut self, expr: &Expr, store: &Store) -> Option<Expr> {
        let first = self.first;
        let mut inner = |expr: &Expr| self.substitute(expr, store);
        let new = match expr {
            Expr::Int(Place::Fixed(int)) if *int >= first => {
                let value = store.get(int)?;
                if !matches!(value, Expr::Const(_)) {
                    self.parts = self.parts.checked_sub(fold::size(value))?;
                }
                return Some(value.clone());
            }
            Expr::Const(_) | Expr::Int(Place::Fixed(_)) => expr.clone(),
            Expr::Int(Place::Element(array, index)) if array.start < first => {
                Expr::Int(Place::Element(array.clone(), inner(index)?.into()))
            }
            Expr::Int(_) | Expr::Call(_) => return None,
            Expr::Table(all, index) => Expr::Table(all.clone(), inner(index)?.into()),
            Expr::Not(operand) => fold::not(inner(operand)?),
            Expr::Binary(op, left, right) => fold::binary(*op, inner(left)?, inner(right)?),
            Expr::All(operands) | Expr::Any(operands) => {
                let operands: Option<Vec<Expr>> = operands.iter().map(inner).collect();
                fold::junction(matches!(expr, Expr::All(_)), operands?)
            }
            Expr::If(test, yes, no) => fold::choose(inner(test)?, inner(yes)?, inner(no)?),
            Expr::Checked(value, check) => {
                let range = Values { min: check.min.into(), max: check.max.into() };
                let value = inner(value)?;
                self.lowering.within(value, range, check.role)
            }
        };
        self.parts = self.parts.checked_sub(usize::from(!matches!(new, Expr::Const(_))))?;
        Some(new)
    }
}

fn always_evaluates(whole: &Expr, part: &Expr) -> bool {
    whole == part
        || match whole {
            Expr::Const(_) | Expr::Int(Place::Fixed(_)) | Expr::Call(_) => false,
            Expr::Int(Place::Element(_, first))
            | Expr::Table(_, first)
            | Expr::Checked(first, _)
            | Expr::Not(first)
            | Expr::If(first, ..) => always_evaluates(first, part),
            Expr::Binary(_, left, right) => {
                always_evaluates(left, part) || always_evaluates(right, part)
            }
            Expr::All(operands) | Expr::Any(operands) => {
                operands.first().is_some_and(|first| always_evaluates(first, part))
            }
        }
}
