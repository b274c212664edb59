//! Brings clock tests into the one form that `.tpda` has: a clock, a relation, an integer.

use std::ops::Range;

use super::system::{Expr, Variables};
use super::{Parsed, fail};
use crate::code;
use crate::operator::BinaryOp;

/// Adds `test`, which stands at `span`, to a conjunction.
pub(super) fn add_test(
    test: Expr,
    span: &Range<usize>,
    variables: &Variables,
    tests: &mut Vec<Expr>,
) -> Parsed<()> {
    let unsupported = |message: &str| fail(code::UNSUPPORTED, span.clone(), message);
    let (mut test, mut negated) = match test {
        Expr::All(parts) => {
            return parts.into_iter().try_for_each(|part| add_test(part, span, variables, tests));
        }
        test if !variables.has_clock(&test) => {
            tests.push(test);
            return Ok(());
        }
        test => (test, false),
    };
    while let Expr::Not(operand) = test {
        (test, negated) = (*operand, !negated);
    }
    let (mut relation, [mut clock, mut bound]) = match test {
        Expr::Binary(relation, operands) if relation.is_comparison() => (relation, *operands),
        Expr::All(_) => {
            return unsupported("a negated conjunction of clock tests is not supported");
        }
        _ => return unsupported("a clock can only be compared with an integer"),
    };
    if !variables.has_clock(&clock) {
        (relation, clock, bound) = (mirror(relation), bound, clock);
    }
    let has_clock = |expr: &Expr| variables.has_clock(expr);
    if has_clock(&bound) || matches!(&clock, Expr::Binary(_, parts) if parts.iter().all(has_clock))
    {
        let message = "clock differences (`x - y < d`, `x < y`) are not supported";
        return fail(code::CLOCK_DIFFERENCE, span.clone(), message);
    }
    if !variables.is_clock(&clock) {
        return unsupported("a clock can only be compared with an integer");
    }
    match (if negated { opposite(relation) } else { relation }, bound.constant()) {
        (BinaryOp::NotEqual, _) => return unsupported("`!=` on a clock is not supported"),
        // A clock is never negative, and `.tpda` takes a negative bound for a mistake.
        (BinaryOp::AtLeast | BinaryOp::Greater, Some(..0)) => {}
        (_, Some(..0)) => tests.push(Expr::Number(0)),
        (relation, _) => tests.push(Expr::binary(relation, clock, bound)),
    }
    Ok(())
}

/// The relation with its operands swapped.
fn mirror(relation: BinaryOp) -> BinaryOp {
    match relation {
        BinaryOp::Less => BinaryOp::Greater,
        BinaryOp::AtMost => BinaryOp::AtLeast,
        BinaryOp::AtLeast => BinaryOp::AtMost,
        BinaryOp::Greater => BinaryOp::Less,
        symmetric => symmetric,
    }
}

fn opposite(relation: BinaryOp) -> BinaryOp {
    match relation {
        BinaryOp::Less => BinaryOp::AtLeast,
        BinaryOp::AtMost => BinaryOp::Greater,
        BinaryOp::AtLeast => BinaryOp::Less,
        BinaryOp::Greater => BinaryOp::AtMost,
        BinaryOp::Equal => BinaryOp::NotEqual,
        _ => BinaryOp::Equal,
    }
}
