//! Prints expressions and statements as `.tpda`.

use std::borrow::Cow;
use std::fmt::Write;

use super::system::{Expr, Place, Statement, Variable};
use crate::operator::BinaryOp;

/// Printing stops here, since `local` arrays make the text longer than the original.
pub(super) const MAX_OUTPUT: usize = crate::limits::FILE_SIZE;

/// How tightly an expression holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Conjunction,
    Comparison,
    Sum,
    Product,
    Unary,
    Atom,
}

pub(super) struct Printer<'a> {
    pub text: String,
    pub variables: &'a [Variable<'a>],
    /// The variables' names as they are printed.
    pub names: Vec<Cow<'a, str>>,
}

impl Printer<'_> {
    pub fn put(&mut self, text: &str) {
        if self.text.len() <= MAX_OUTPUT {
            self.text.push_str(text);
        }
    }

    pub fn number(&mut self, number: i64) {
        let _ = write!(self.text, "{number}");
    }

    pub fn tests(&mut self, tests: &[Expr]) {
        for (index, test) in tests.iter().enumerate() {
            self.put(if index > 0 { " && " } else { "" });
            self.expr(test, Binding::Comparison);
        }
    }

    pub fn statements(&mut self, statements: &[Statement]) {
        for (index, statement) in statements.iter().enumerate() {
            self.put(if index > 0 { ", " } else { "" });
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Assign(place, value) => {
                self.place(place);
                self.put(" := ");
                self.expr(value, Binding::Sum);
            }
            &Statement::Clear(variable) => {
                for element in 0..self.variables[variable].size as i64 {
                    self.put(if element > 0 { ", " } else { "" });
                    let index = (element > 0).then(|| Box::new(Expr::Number(element)));
                    self.place(&Place { variable, index });
                    self.put(" := 0");
                    if self.text.len() > MAX_OUTPUT {
                        break;
                    }
                }
            }
            Statement::If(test, yes, no) => {
                self.put("if ");
                self.expr(test, Binding::Conjunction);
                self.block(yes);
                if !no.is_empty() {
                    self.put(" else");
                    self.block(no);
                }
            }
            Statement::While(test, body) => {
                self.put("while ");
                self.expr(test, Binding::Conjunction);
                self.block(body);
            }
        }
    }

    fn block(&mut self, statements: &[Statement]) {
        if statements.is_empty() {
            return self.put(" {}");
        }
        self.put(" { ");
        self.statements(statements);
        self.put(" }");
    }

    pub fn variable(&mut self, variable: usize) {
        if self.text.len() <= MAX_OUTPUT {
            self.text.push_str(&self.names[variable]);
        }
    }

    fn place(&mut self, place: &Place) {
        self.variable(place.variable);
        if self.variables[place.variable].is_array {
            self.put("[");
            self.expr(place.index.as_deref().unwrap_or(&Expr::Number(0)), Binding::Sum);
            self.put("]");
        }
    }

    /// Prints `expr` in parentheses if it binds less tightly than `least`.
    fn expr(&mut self, expr: &Expr, least: Binding) {
        let wrap = binding(expr) < least;
        self.put(if wrap { "(" } else { "" });
        match expr {
            Expr::Number(number) => self.number(*number),
            Expr::Variable(place) => self.place(place),
            Expr::Negate(operand) | Expr::Not(operand) => {
                self.put(if matches!(expr, Expr::Not(_)) { "!" } else { "-" });
                self.expr(operand, Binding::Atom);
            }
            Expr::Binary(operator, operands) => {
                let (left, right) = match binding(expr) {
                    Binding::Product => (Binding::Product, Binding::Unary),
                    Binding::Sum => (Binding::Sum, Binding::Product),
                    _ => (Binding::Sum, Binding::Sum),
                };
                self.expr(&operands[0], left);
                [" ", operator.sign(), " "].into_iter().for_each(|piece| self.put(piece));
                self.expr(&operands[1], right);
            }
            Expr::All(parts) => self.tests(parts),
            Expr::If(parts) => {
                for (keyword, part) in ["(if ", " then ", " else "].into_iter().zip(&parts[..]) {
                    self.put(keyword);
                    self.expr(part, Binding::Conjunction);
                }
                self.put(")");
            }
        }
        self.put(if wrap { ")" } else { "" });
    }
}

fn binding(expr: &Expr) -> Binding {
    match expr {
        Expr::Number(_) | Expr::Variable(_) | Expr::If(_) => Binding::Atom,
        Expr::Negate(_) => Binding::Unary,
        Expr::Not(_) => Binding::Comparison,
        Expr::Binary(BinaryOp::Add | BinaryOp::Subtract, _) => Binding::Sum,
        Expr::Binary(operator, _) if operator.is_comparison() => Binding::Comparison,
        Expr::Binary(..) => Binding::Product,
        Expr::All(_) => Binding::Conjunction,
    }
}
