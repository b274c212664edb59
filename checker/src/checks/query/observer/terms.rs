//! A condition on integers and clocks as a union of conjunctions.

use crate::model::query::Condition;
use crate::model::{ClockTest, Expr, Guard};

/// Each term becomes a state of the observer.
const MOST_TERMS: usize = 64;

/// Only clock tests make several terms. Fails with the reason if there are too many.
pub(super) fn of(condition: &Condition) -> Result<Vec<Guard>, String> {
    let terms = split(condition, true);
    terms.ok_or_else(|| format!("its clock tests make more than {MOST_TERMS} cases"))
}

fn split(condition: &Condition, wanted: bool) -> Option<Vec<Guard>> {
    let terms = match (condition, wanted) {
        _ if let Some(test) = untimed(condition) => {
            let test = if wanted { test } else { Expr::Not(test.into()) };
            vec![Guard { ints: vec![test], clocks: Vec::new() }]
        }
        (Condition::Clock(test), _) => {
            let relation = if wanted { test.relation } else { test.relation.negated() };
            vec![Guard { ints: Vec::new(), clocks: vec![ClockTest { relation, ..test.clone() }] }]
        }
        (Condition::Not(operand), _) => split(operand, !wanted)?,
        (Condition::All(operands), true) | (Condition::Any(operands), false) => {
            operands.iter().try_fold(vec![Guard::default()], |terms, operand| {
                let others = split(operand, wanted)?;
                let both = |a: &Guard, b: &Guard| Guard {
                    ints: [&a.ints[..], &b.ints].concat(),
                    clocks: [&a.clocks[..], &b.clocks].concat(),
                };
                let product = terms.iter().flat_map(|a| others.iter().map(move |b| both(a, b)));
                (terms.len() * others.len() <= MOST_TERMS).then(|| product.collect())
            })?
        }
        (Condition::All(operands) | Condition::Any(operands), _) => {
            operands.iter().map(|one| split(one, wanted)).collect::<Option<Vec<_>>>()?.concat()
        }
        _ => unreachable!("all else has become an integer or a clock"),
    };
    (terms.len() <= MOST_TERMS).then_some(terms)
}

fn untimed(condition: &Condition) -> Option<Expr> {
    let each = |operands: &[Condition]| operands.iter().map(untimed).collect::<Option<_>>();
    match condition {
        Condition::Int(test) => Some(test.clone()),
        Condition::Not(operand) => Some(Expr::Not(untimed(operand)?.into())),
        Condition::All(operands) => each(operands).map(Expr::All),
        Condition::Any(operands) => each(operands).map(Expr::Any),
        _ => None,
    }
}
