//! Expressions, by precedence climbing.

use super::Parsed;
use super::ast::{Binder, Expr, ExprKind, Quantifier, Span};
use super::parser::Parser;
use super::token::Kind;
use crate::operator::BinaryOp;
use crate::{code, limits};

const ASSIGNMENT: u8 = 1;
const CHOICE: u8 = 2;
const OR: u8 = 3;
const AND: u8 = 4;
const PREFIX: u8 = 14;

#[derive(Clone, Copy)]
enum Infix {
    Assign(Option<BinaryOp>),
    Choice,
    Or,
    Imply,
    Xor,
    And,
    Binary(BinaryOp),
    Power,
}

/// An expression, with what its parent needs to know.
struct Operand {
    expr: Expr,
    height: usize,
    /// The level of its operator, if that is a word outside brackets.
    word: Option<u8>,
}

fn infix(sign: &str, is_old: bool) -> Option<(Infix, u8)> {
    use BinaryOp::*;
    let binary = |op, level| (Infix::Binary(op), level);
    Some(match sign {
        "=" | ":=" => (Infix::Assign(None), ASSIGNMENT),
        "+=" | "-=" | "*=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<=" | ">>=" => {
            let (Infix::Binary(op), _) = infix(&sign[..sign.len() - 1], is_old)? else {
                return None;
            };
            (Infix::Assign(Some(op)), ASSIGNMENT)
        }
        "?" => (Infix::Choice, CHOICE),
        "||" | "or" => (Infix::Or, OR),
        "imply" => (Infix::Imply, OR),
        "xor" => (Infix::Xor, OR),
        "&&" | "and" => (Infix::And, AND),
        "|" => binary(BitOr, 5),
        "^" => binary(BitXor, 6),
        "&" => binary(BitAnd, 7),
        "==" => binary(Equal, 8),
        "!=" => binary(NotEqual, 8),
        "<" => binary(Less, 9),
        "<=" => binary(AtMost, 9),
        "=<" if is_old => binary(AtMost, 9),
        ">=" => binary(AtLeast, 9),
        "=>" if is_old => binary(AtLeast, 9),
        ">" => binary(Greater, 9),
        "<?" => binary(Min, 10),
        ">?" => binary(Max, 10),
        "<<" => binary(ShiftLeft, 11),
        ">>" => binary(ShiftRight, 11),
        "+" => binary(Add, 12),
        "-" => binary(Subtract, 12),
        "*" => binary(Multiply, 13),
        "/" => binary(Divide, 13),
        "%" => binary(Remainder, 13),
        "**" => (Infix::Power, PREFIX),
        _ => return None,
    })
}

fn is_word(sign: &str) -> bool {
    sign.starts_with(|first: char| first.is_ascii_alphabetic())
}

fn not(expr: Expr) -> Expr {
    Expr { span: expr.span.clone(), kind: ExprKind::Not(expr.into()) }
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Parsed<Expr> {
        let Operand { expr, height, .. } = self.operand(ASSIGNMENT)?;
        self.tallest = self.tallest.max(height);
        Ok(expr)
    }

    /// Expressions with commas between them, which `join` makes one of.
    pub fn joined(&mut self, join: fn(Vec<Expr>) -> ExprKind) -> Parsed<Expr> {
        let first = self.at;
        let mut all = self.separated(",", Self::expression)?;
        Ok(match all.len() {
            1 => all.remove(0),
            _ => Expr { kind: join(all), span: self.since(first) },
        })
    }

    pub fn sequence(&mut self) -> Parsed<Expr> {
        self.joined(ExprKind::Sequence)
    }

    /// A name with its indices and fields, which no operator may follow.
    pub fn path(&mut self) -> Parsed<Expr> {
        Ok(self.postfix()?.expr)
    }

    pub fn binder(&mut self) -> Parsed<Binder> {
        let name = self.name()?;
        self.expect(":")?;
        Ok(Binder { name, over: self.type_name()? })
    }

    /// An expression whose operators are of the level `least` or tighter.
    fn operand(&mut self, least: u8) -> Parsed<Operand> {
        self.nested(|this| {
            let first = this.at;
            let mut left = this.prefix()?;
            while let Some((infix, level)) = infix(this.peek(), this.is_old())
                && level >= least
            {
                left = this.infix(first, left, infix, level)?;
            }
            Ok(left)
        })
    }

    fn infix(&mut self, first: usize, left: Operand, infix: Infix, level: u8) -> Parsed<Operand> {
        let (sign, place) = (self.peek(), self.here());
        self.at += 1;
        let mut middle = None;
        if let Infix::Choice = infix {
            middle = Some(self.operand(ASSIGNMENT)?);
            self.expect(":")?;
        }
        let right = self.operand(if level <= CHOICE { ASSIGNMENT } else { level + 1 })?;
        let words = [left.word, right.word].into_iter().flatten();
        if !is_word(sign) && words.clone().any(|word| word > level) {
            self.warn_of_precedence(place, "`and`, `or` and `imply`", sign);
        }
        let word = if is_word(sign) { Some(level) } else { words.min() };
        let mut below =
            left.height.max(right.height).max(middle.as_ref().map_or(0, |it| it.height));
        let kind = match (infix, left.expr, middle) {
            // A chain stays flat, since generated models have very long ones.
            (Infix::And, Expr { kind: ExprKind::All(mut all), .. }, _)
            | (Infix::Or, Expr { kind: ExprKind::Any(mut all), .. }, _) => {
                below = right.height.max(left.height - 1);
                all.push(right.expr);
                if level == AND { ExprKind::All(all) } else { ExprKind::Any(all) }
            }
            (_, test, Some(yes)) => ExprKind::If([test, yes.expr, right.expr].into()),
            (Infix::And, left, _) => ExprKind::All(vec![left, right.expr]),
            (Infix::Or | Infix::Choice, left, _) => ExprKind::Any(vec![left, right.expr]),
            (Infix::Imply, left, _) => {
                below += 1;
                ExprKind::Any(vec![not(left), right.expr])
            }
            (Infix::Xor, left, _) => {
                below += 1;
                ExprKind::Binary(BinaryOp::NotEqual, [not(left), not(right.expr)].into())
            }
            (Infix::Assign(op), left, _) => ExprKind::Assign(op, [left, right.expr].into()),
            (Infix::Binary(op), left, _) => ExprKind::Binary(op, [left, right.expr].into()),
            (Infix::Power, left, _) => ExprKind::Power([left, right.expr].into()),
        };
        Ok(Operand { word, ..self.node(first, kind, below)? })
    }

    fn warn_of_precedence(&mut self, place: Span, words: &str, sign: &str) {
        if self.warnings.len() <= limits::DIAGNOSTICS {
            let message = format!(
                "`{sign}` binds looser than {words} here, but tighter in old versions of UPPAAL"
            );
            let help = "add brackets to say which you mean";
            self.warnings.push(code::CHANGED_PRECEDENCE.at(place, message).with_help(help));
        }
    }

    /// The expression that started at the token `first`, over operands of the height `below`.
    fn node(&self, first: usize, kind: ExprKind, below: usize) -> Parsed<Operand> {
        let span = self.since(first);
        if below >= limits::OPERATION_DEPTH {
            let limit = limits::OPERATION_DEPTH;
            return Err(limits::exceeded(span, "operations in a row", limit).into());
        }
        Ok(Operand { expr: Expr { kind, span }, height: below + 1, word: None })
    }

    fn prefix(&mut self) -> Parsed<Operand> {
        let (first, sign) = (self.at, self.peek());
        let quantifier = match sign {
            _ if self.ahead(1) != "(" || self.ahead(3) != ":" => None,
            "forall" => Some(Quantifier::Forall),
            "exists" => Some(Quantifier::Exists),
            "sum" => Some(Quantifier::Sum),
            _ => None,
        };
        if let Some(quantifier) = quantifier {
            self.at += 1;
            let outer = std::mem::take(&mut self.tallest);
            let binder = self.between(["(", ")"], Self::binder)?;
            let inside = std::mem::replace(&mut self.tallest, outer);
            let body = self.operand(ASSIGNMENT)?;
            let kind = ExprKind::Quantified(quantifier, binder.into(), body.expr.into());
            return self.node(first, kind, body.height.max(inside));
        }
        if !matches!(sign, "!" | "not" | "-" | "+" | "++" | "--") {
            return self.postfix();
        }
        self.at += 1;
        let Operand { expr, height, .. } = self.nested(Self::prefix)?;
        if sign == "not" && infix(self.peek(), self.is_old()).is_some() && !is_word(self.peek()) {
            self.warn_of_precedence(self.here(), "`not`", self.peek());
        }
        let kind = match sign {
            "+" => expr.kind,
            "-" => ExprKind::Negate(expr.into()),
            "++" | "--" => {
                let op = if sign == "++" { BinaryOp::Add } else { BinaryOp::Subtract };
                let one = Expr { kind: ExprKind::Number(1), span: self.since(first) };
                ExprKind::Assign(Some(op), [expr, one].into())
            }
            _ => ExprKind::Not(expr.into()),
        };
        self.node(first, kind, height)
    }

    fn postfix(&mut self) -> Parsed<Operand> {
        let first = self.at;
        let mut left = self.primary()?;
        while matches!(self.peek(), "[" | "." | "'" | "++" | "--") {
            let (sign, mut below) = (self.peek(), left.height);
            self.at += 1;
            let kind = match sign {
                "[" => {
                    let index = self.operand(ASSIGNMENT)?;
                    self.expect("]")?;
                    below = below.max(index.height);
                    ExprKind::Index([left.expr, index.expr].into())
                }
                "." if self.ahead(1) == "(" => {
                    let (name, (arguments, height)) = (self.name()?, self.arguments()?);
                    below = below.max(height);
                    ExprKind::Call(Some(left.expr.into()), name, arguments)
                }
                "." => ExprKind::Field(left.expr.into(), self.name()?),
                "'" => ExprKind::Rate(left.expr.into()),
                _ => ExprKind::PostStep(left.expr.into(), if sign == "++" { 1 } else { -1 }),
            };
            left = self.node(first, kind, below)?;
        }
        Ok(left)
    }

    fn primary(&mut self) -> Parsed<Operand> {
        let (first, text) = (self.at, self.peek());
        let kind = match (self.tokens.get(first).map(|token| token.kind), text) {
            (_, "(") => {
                let mut inner = self.between(["(", ")"], |this| this.operand(ASSIGNMENT))?;
                (inner.expr.span, inner.word) = (self.since(first), None);
                return Ok(inner);
            }
            (Some(Kind::Number), _) => match text.parse() {
                // The largest is there to be negated.
                Ok(number @ ..=0x8000_0000) => ExprKind::Number(number),
                _ => {
                    let message = "this number does not fit in 32 bits";
                    return Err(code::OUT_OF_RANGE.at(self.here(), message).into());
                }
            },
            (Some(Kind::Ignored), _) => ExprKind::Ignored,
            (_, "true" | "false") => ExprKind::Number((text == "true").into()),
            (_, "spawn") if self.is_name(1) => return self.unsupported("dynamic processes"),
            _ if !self.is_name(0) => return self.expected("an expression"),
            _ if self.ahead(1) == "(" => return self.call(),
            _ => ExprKind::Name(text.into()),
        };
        self.at += 1;
        self.node(first, kind, 0)
    }

    fn call(&mut self) -> Parsed<Operand> {
        let (first, name) = (self.at, self.name()?);
        let (arguments, below) = self.arguments()?;
        self.node(first, ExprKind::Call(None, name, arguments), below)
    }

    /// Those in the brackets that follow, and their height.
    pub fn arguments(&mut self) -> Parsed<(Vec<Expr>, usize)> {
        let all = self.between(["(", ")"], |this| match this.peek() {
            ")" => Ok(Vec::new()),
            _ => this.separated(",", |this| this.operand(ASSIGNMENT)),
        })?;
        let height = all.iter().map(|it| it.height).max().unwrap_or(0);
        Ok((all.into_iter().map(|it| it.expr).collect(), height))
    }
}
