//! The one meaning of binary operators, for every format and for the checker.

use crate::ast::{Operator, Relation};

/// An [`Operator`] or a [`Relation`]. Truth values are 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names are those of the tree")]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    /// Rounds towards zero.
    Divide,
    /// Has the sign of the dividend.
    Remainder,
    Less,
    AtMost,
    Equal,
    NotEqual,
    AtLeast,
    Greater,
    // Only UPPAAL has the rest.
    Min,
    Max,
    BitAnd,
    BitOr,
    BitXor,
    /// Within 32 bits, by 0 to 31 places.
    ShiftLeft,
    ShiftRight,
}

impl BinaryOp {
    /// Longer signs come before those they start with.
    pub(crate) const COMPARISONS: [BinaryOp; 6] = {
        use BinaryOp::*;
        [AtMost, AtLeast, Equal, NotEqual, Less, Greater]
    };

    /// `None` if it divides by 0, or the result does not fit.
    #[inline]
    pub fn apply(self, left: i64, right: i64) -> Option<i64> {
        match self {
            BinaryOp::Add => left.checked_add(right),
            BinaryOp::Subtract => left.checked_sub(right),
            BinaryOp::Multiply => left.checked_mul(right),
            BinaryOp::Divide => left.checked_div(right),
            BinaryOp::Remainder => left.checked_rem(right),
            BinaryOp::Less => Some((left < right).into()),
            BinaryOp::AtMost => Some((left <= right).into()),
            BinaryOp::Equal => Some((left == right).into()),
            BinaryOp::NotEqual => Some((left != right).into()),
            BinaryOp::AtLeast => Some((left >= right).into()),
            BinaryOp::Greater => Some((left > right).into()),
            BinaryOp::Min => Some(left.min(right)),
            BinaryOp::Max => Some(left.max(right)),
            BinaryOp::BitAnd => Some(left & right),
            BinaryOp::BitOr => Some(left | right),
            BinaryOp::BitXor => Some(left ^ right),
            BinaryOp::ShiftLeft => (left as i32).checked_shl(right.try_into().ok()?).map(i64::from),
            BinaryOp::ShiftRight => left.checked_shr(right.try_into().ok()?),
        }
    }

    pub(crate) fn sign(self) -> &'static str {
        const SIGNS: [&str; 18] = [
            "+", "-", "*", "/", "%", "<", "<=", "==", "!=", ">=", ">", "<?", ">?", "&", "|", "^",
            "<<", ">>",
        ];
        SIGNS[self as usize]
    }

    /// Whether it compares its operands.
    pub fn is_comparison(self) -> bool {
        BinaryOp::COMPARISONS.contains(&self)
    }
}

impl From<Operator> for BinaryOp {
    fn from(operator: Operator) -> BinaryOp {
        match operator {
            Operator::Add => BinaryOp::Add,
            Operator::Subtract => BinaryOp::Subtract,
            Operator::Multiply => BinaryOp::Multiply,
            Operator::Divide => BinaryOp::Divide,
            Operator::Remainder => BinaryOp::Remainder,
        }
    }
}

impl From<Relation> for BinaryOp {
    fn from(relation: Relation) -> BinaryOp {
        match relation {
            Relation::Less => BinaryOp::Less,
            Relation::AtMost => BinaryOp::AtMost,
            Relation::Equal => BinaryOp::Equal,
            Relation::NotEqual => BinaryOp::NotEqual,
            Relation::AtLeast => BinaryOp::AtLeast,
            Relation::Greater => BinaryOp::Greater,
        }
    }
}
