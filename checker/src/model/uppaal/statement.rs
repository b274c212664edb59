//! The statements of a function, as actions. Those have no jumps, so a `return` sets a flag that all
//! later statements test. Loops are unrolled while their tests are known.

use tpda_syntax::internal::uppaal::ast::{self, Statement};

use super::fold::{self, FALSE, TRUE};
use super::object::{Leaf, Object};
use super::scope::Binding;
use super::types::{Shape, Type, WIDEST};
use super::{Lowered, Lowering, wrong};
use crate::model::{Action, BinaryOp, Expr, Place, Role, Values};

const MOST_UNROLLED: usize = 32;

/// How a function is left.
pub(super) struct Exit {
    pub result: Option<Object>,
    /// The temporary that says it has returned.
    pub done: usize,
}

/// After `MayReturn`, what is known of temporaries holds only where the function has not returned.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    GoesOn,
    MayReturn,
    Returns,
}

type Part<'p, 'a, T> = &'p dyn Fn(&mut Lowering<'a>) -> Lowered<T>;

impl Exit {
    fn is_running(&self) -> Expr {
        fold::not(Expr::Int(Place::Fixed(self.done)))
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn block(&mut self, statements: &'a [Statement], exit: &Exit) -> Lowered<Flow> {
        self.inside(self.scopes.current, |this| {
            statements.iter().try_fold(Flow::GoesOn, |flow, statement| {
                this.then(flow, exit, &|this| this.statement(statement, exit))
            })
        })
    }

    /// Runs `next` unless what came before, with this `flow`, has returned.
    fn then(&mut self, flow: Flow, exit: &Exit, next: Part<'_, 'a, Flow>) -> Lowered<Flow> {
        match flow {
            Flow::GoesOn => next(self),
            Flow::Returns => Ok(flow),
            Flow::MayReturn => {
                let (after, block) = self.apart(next)?;
                self.code.actions.push(Action::If(exit.is_running(), block, Vec::new()));
                Ok(if after == Flow::Returns { after } else { flow })
            }
        }
    }

    fn statement(&mut self, statement: &'a Statement, exit: &Exit) -> Lowered<Flow> {
        let goes_on = |()| Flow::GoesOn;
        self.deeper(|this| match statement {
            Statement::Declaration(declaration) => this.declare_local(declaration).map(goes_on),
            Statement::Block(statements) => this.block(statements, exit),
            Statement::Expr(expr) => this.effect(expr).map(goes_on),
            Statement::Assert(test) => {
                let test = fold::truth(this.int(test)?);
                let test = this.within(test, Values::exactly(1), Role::Assertion);
                this.branch(test, Vec::new(), Vec::new());
                Ok(Flow::GoesOn)
            }
            Statement::If(test, yes, no) => this.choice(test, yes, no.as_deref(), exit),
            Statement::While { test, body, step } => {
                let turn = |this: &mut Self| {
                    let flow = this.statement(body, exit)?;
                    let Some(step) = step else { return Ok(flow) };
                    this.then(flow, exit, &|this| this.effect(step).map(goes_on))
                };
                this.repeat(Flow::GoesOn, exit, &|this| this.int(test), &turn)
            }
            Statement::DoWhile(body, test) => {
                let flow = this.statement(body, exit)?;
                this.repeat(flow, exit, &|this| this.int(test), &|this| this.statement(body, exit))
            }
            Statement::Each(binder, body) => this.each(binder, body, exit),
            Statement::Return(value, _) => this.leave(value.as_ref(), exit),
        })
    }

    fn leave(&mut self, value: Option<&'a ast::Expr>, exit: &Exit) -> Lowered<Flow> {
        match (value, &exit.result) {
            (Some(value), Some(result)) => self.initialise(result.clone(), value, Self::store)?,
            (Some(value), None) => self.effect(value)?,
            (None, _) => {}
        }
        self.code.assign(Place::Fixed(exit.done), TRUE);
        Ok(Flow::Returns)
    }

    fn choice(
        &mut self,
        test: &'a ast::Expr,
        yes: &'a Statement,
        no: Option<&'a Statement>,
        exit: &Exit,
    ) -> Lowered<Flow> {
        let arm = |this: &mut Self, arm: Option<&'a Statement>| {
            arm.map_or(Ok(Flow::GoesOn), |arm| this.statement(arm, exit))
        };
        let test = self.int(test)?;
        if let Expr::Const(value) = test {
            return arm(self, if value != 0 { Some(yes) } else { no });
        }
        let (first, yes) = self.perhaps(|this| arm(this, Some(yes)))?;
        let (second, no) = self.perhaps(|this| arm(this, no))?;
        self.branch(test, yes, no);
        Ok(if first == second { first } else { Flow::MayReturn })
    }

    /// `for (i : range) body`.
    fn each(&mut self, binder: &'a ast::Binder, body: &'a Statement, exit: &Exit) -> Lowered<Flow> {
        let range = self.range_of(&binder.over)?;
        if range.max == WIDEST.max {
            return wrong(&binder.over.span, "this range is too wide for a loop");
        }
        let slot = self.code.temporaries(Values { max: range.max + 1, ..range }, 1);
        let of = Type::scalar(Shape::Int { range, is_written: true });
        let counter = Object { is_const: true, ..Object::new(of, vec![Leaf::From(slot)]) };
        let with = |this: &mut Self, op, number| {
            fold::binary(op, this.read(counter.clone()), Expr::Const(number))
        };
        let turn = |this: &mut Self| {
            let flow = this.statement(body, exit)?;
            this.then(flow, exit, &|this| {
                let next = with(this, BinaryOp::Add, 1);
                this.code.assign(Place::Fixed(slot), next);
                Ok(Flow::GoesOn)
            })
        };
        self.code.assign(Place::Fixed(slot), Expr::Const(range.min));
        self.inside(self.scopes.current, |this| {
            this.bind(&binder.name, Binding::Object(counter.clone()))?;
            let test = |this: &mut Self| Ok(with(this, BinaryOp::AtMost, range.max));
            this.repeat(Flow::GoesOn, exit, &test, &turn)
        })
    }

    fn repeat(
        &mut self,
        mut flow: Flow,
        exit: &Exit,
        test: Part<'_, 'a, Expr>,
        turn: Part<'_, 'a, Flow>,
    ) -> Lowered<Flow> {
        for turns in 0.. {
            let may_unroll = turns < MOST_UNROLLED && self.size < self.code.unroll_until;
            match self.perhaps(test)? {
                _ if flow == Flow::Returns => return Ok(flow),
                (FALSE, block) if block.is_empty() => return Ok(flow),
                (Expr::Const(_), block) if block.is_empty() && may_unroll => {
                    flow = self.then(flow, exit, turn)?
                }
                _ => break,
            }
        }
        self.then(flow, exit, &|this| this.while_loop(exit, test, turn))
    }

    fn while_loop(
        &mut self,
        exit: &Exit,
        test: Part<'_, 'a, Expr>,
        turn: Part<'_, 'a, Flow>,
    ) -> Lowered<Flow> {
        // What a turn writes is not known at its start, which shows only once it has been lowered.
        let ((mut holds, mut block), flow, body) = loop {
            let known = self.code.known.len();
            let ((test, flow), body) = self.perhaps(|this| Ok((this.apart(test)?, turn(this)?)))?;
            self.code.forget(&test.1);
            self.code.forget(&body);
            if self.code.known.len() == known {
                break (test, flow, body);
            }
        };
        let is_endless = matches!(holds, Expr::Const(value) if value != 0);
        if block.is_empty() {
            block = body;
        } else {
            // The test has actions of its own, so it moves into the loop.
            let again = Place::Fixed(self.code.temporaries(Values { min: 0, max: 1 }, 1));
            self.code.actions.push(Action::Assign(again.clone(), TRUE));
            block.push(Action::If(holds, body, vec![Action::Assign(again.clone(), FALSE)]));
            holds = Expr::Int(again);
        }
        if flow != Flow::GoesOn {
            holds = fold::junction(true, [exit.is_running(), holds]);
        }
        self.code.actions.push(Action::While(holds, block));
        Ok(match flow {
            Flow::GoesOn => flow,
            _ if is_endless => Flow::Returns,
            _ => Flow::MayReturn,
        })
    }
}
