//! Builds expressions with their constants folded. An operation that fails is left as it is, to be a
//! fault of the step that reaches it.

use super::Lowering;
use crate::model::{BinaryOp, Check, Expr, Role, Values};

pub(super) const TRUE: Expr = Expr::Const(1);
pub(super) const FALSE: Expr = Expr::Const(0);

pub(super) fn size(expr: &Expr) -> usize {
    let mut size = 0;
    expr.walk(&mut |_| size += 1);
    size
}

pub(super) fn binary(op: BinaryOp, left: Expr, right: Expr) -> Expr {
    match (op, left, right) {
        (_, Expr::Const(a), Expr::Const(b)) if let Some(value) = op.apply(a, b) => {
            Expr::Const(value)
        }
        (BinaryOp::Add | BinaryOp::Subtract, only, Expr::Const(0))
        | (BinaryOp::Add, Expr::Const(0), only) => only,
        (op, left, right) => Expr::Binary(op, left.into(), right.into()),
    }
}

pub(super) fn not(operand: Expr) -> Expr {
    use BinaryOp::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};
    const OPPOSITES: [(BinaryOp, BinaryOp); 3] =
        [(Less, AtLeast), (AtMost, Greater), (Equal, NotEqual)];
    let opposite =
        |op| OPPOSITES.iter().find_map(|&(a, b)| (op == a).then_some(b).or((op == b).then_some(a)));
    match operand {
        Expr::Const(value) => Expr::Const((value == 0).into()),
        Expr::Binary(op, left, right) if let Some(op) = opposite(op) => {
            Expr::Binary(op, left, right)
        }
        Expr::Not(inner) => truth(*inner),
        operand => Expr::Not(operand.into()),
    }
}

fn is_truth(expr: &Expr) -> bool {
    match expr {
        Expr::Const(0 | 1) | Expr::Not(_) | Expr::All(_) | Expr::Any(_) => true,
        Expr::Binary(op, ..) => op.is_comparison(),
        _ => false,
    }
}

/// 1 if it is not 0.
pub(super) fn truth(expr: Expr) -> Expr {
    if is_truth(&expr) { expr } else { binary(BinaryOp::NotEqual, expr, FALSE) }
}

/// Joins operands by `&&` if `all`, and else by `||`.
pub(super) fn junction(all: bool, operands: impl IntoIterator<Item = Expr>) -> Expr {
    let mut kept = Vec::new();
    for operand in operands {
        match (all, operand) {
            (_, Expr::Const(value)) if (value != 0) == all => {}
            (true, Expr::All(mut inner)) | (false, Expr::Any(mut inner)) if kept.is_empty() => {
                std::mem::swap(&mut kept, &mut inner)
            }
            (true, Expr::All(inner)) | (false, Expr::Any(inner)) => kept.extend(inner),
            (_, operand) => kept.push(operand),
        }
        if let Some(Expr::Const(_)) = kept.last() {
            break;
        }
    }
    match kept.len() {
        0 => Expr::Const(all.into()),
        1 => truth(kept.remove(0)),
        _ if all => Expr::All(kept),
        _ => Expr::Any(kept),
    }
}

/// `test ? yes : no`, as a junction where it is one, since the analyses see further into those.
pub(super) fn choose(test: Expr, yes: Expr, no: Expr) -> Expr {
    match (test, yes, no) {
        (FALSE, _, no) => no,
        (Expr::Const(_), yes, _) => yes,
        (test, TRUE, no) if is_truth(&no) => junction(false, [test, no]),
        (test, FALSE, no) if is_truth(&no) => junction(true, [not(test), no]),
        (test, yes, FALSE) if is_truth(&yes) => junction(true, [test, yes]),
        (test, yes, TRUE) if is_truth(&yes) => junction(false, [not(test), yes]),
        (test, yes, no) => Expr::If(test.into(), yes.into(), no.into()),
    }
}

/// A balanced tree, so that a long sum is not deep.
pub(super) fn sum(mut terms: Vec<Expr>) -> Expr {
    if terms.len() < 2 {
        return terms.pop().unwrap_or(FALSE);
    }
    let rest = terms.split_off(terms.len() / 2);
    binary(BinaryOp::Add, sum(terms), sum(rest))
}

impl Lowering<'_> {
    pub(super) fn values(&self, expr: &Expr) -> Values {
        expr.values(&|int| self.domain(int))
    }

    pub(super) fn may_fault(&self, expr: &Expr) -> bool {
        expr.sure_values(&|int| self.domain(int)).is_none()
    }

    /// `value`, with a fault wherever it is outside `range`.
    pub(super) fn within(&self, value: Expr, range: Values, role: Role) -> Expr {
        if range.hull(self.values(&value)) == range {
            return value;
        }
        Expr::Checked(value.into(), Check { min: range.min as i32, max: range.max as i32, role })
    }
}
