//! Functions that change nothing, but have loops or too many paths to be plain expressions.

use std::sync::Arc;

use super::{Action, Expr, Fault, MAX_TURNS, Values};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Call {
    /// Each is an `Expr::Int`, and stands for all the integers that its place may name.
    pub inputs: Vec<Expr>,
    pub routine: Arc<Routine>,
}

/// It runs on integers of its own: a copy of the inputs, then its locals.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Routine {
    /// How many integers that makes.
    pub size: usize,
    /// Assignments, `If` and `While`. Each value is checked against its range already.
    pub body: Vec<Action>,
    pub result: Expr,
    /// Holds every result.
    pub values: Values,
}

impl Call {
    pub(super) fn eval(&self, ints: &[i32]) -> Result<i64, Fault> {
        let mut own = Vec::with_capacity(self.routine.size);
        for input in &self.inputs {
            if let Expr::Int(place) = input {
                own.extend_from_slice(&ints[place.candidates()]);
            }
        }
        own.resize(self.routine.size, 0);
        perform(&self.routine.body, &mut own, &mut { MAX_TURNS })?;
        self.routine.result.eval(&own)
    }
}

/// No meter sees this work, so it is `left` that bounds it.
fn perform(actions: &[Action], ints: &mut [i32], left: &mut usize) -> Result<(), Fault> {
    *left = left.checked_sub(1 + actions.len()).ok_or(Fault::Endless)?;
    for action in actions {
        match action {
            Action::Assign(place, value) => {
                let (int, value) = (place.resolve(ints)?, value.operand(ints)?);
                ints[int] = value as i32;
            }
            Action::If(test, yes, no) => {
                perform(if test.holds(ints)? { yes } else { no }, ints, left)?
            }
            Action::While(test, body) => {
                while test.holds(ints)? {
                    perform(body, ints, left)?;
                }
            }
            _ => {}
        }
    }
    Ok(())
}
