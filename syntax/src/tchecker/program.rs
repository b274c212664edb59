//! Reads the expressions and statements in the attributes of locations and edges.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::cursor::{Cursor, Word};
use super::guards::add_test;
use super::system::{Expr, Kind, Origin, Place, Statement, Variable, Variables};
use super::{Parsed, fail};
use crate::operator::BinaryOp;
use crate::{code, limits};

/// The most elements of a `local` array, each of which becomes an action.
const MAX_LOCAL_ARRAY: i64 = 1024;

const KEYWORDS: [&str; 8] = ["if", "then", "else", "end", "while", "do", "local", "nop"];

/// The value of one attribute.
pub(super) struct Program<'a, 'v> {
    cursor: Cursor<'a>,
    variables: &'v mut Variables<'a>,
    /// The `local` variables in scope, and the order they came in.
    scope: FxHashMap<&'a str, usize>,
    scope_order: Vec<&'a str>,
    /// All that were declared, to be cleared at the end.
    locals: Vec<usize>,
    nesting: usize,
    depth: usize,
    /// The greatest depth within the innermost chain of operators.
    deepest: usize,
}

impl<'a, 'v> Program<'a, 'v> {
    pub fn new(cursor: Cursor<'a>, variables: &'v mut Variables<'a>) -> Self {
        let (scope, scope_order, locals) = Default::default();
        Program { cursor, variables, scope, scope_order, locals, nesting: 0, depth: 0, deepest: 0 }
    }

    /// Adds the tests of an `invariant` or `provided`.
    pub fn guard(mut self, tests: &mut Vec<Expr>) -> Parsed<()> {
        let mut more = self.cursor.peek().is_some();
        while more {
            let (test, span) = self.spanned(Self::atom)?;
            add_test(test, &span, self.variables, tests)?;
            more = self.cursor.eat("&&");
        }
        self.end("`&&`")
    }

    /// Adds the statements of a `do`. Its `local` variables end at 0, so they add no states.
    pub fn update(mut self, statements: &mut Vec<Statement>) -> Parsed<()> {
        if self.cursor.peek().is_some() {
            statements.append(&mut self.statements()?);
        }
        self.locals.sort_unstable();
        self.locals.dedup();
        statements.extend(self.locals.iter().map(|&local| Statement::Clear(local)));
        self.end("`;`")
    }

    fn end(&mut self, separator: &str) -> Parsed<()> {
        self.cursor.peek().map_or(Ok(()), |_| self.cursor.expected(separator))
    }

    fn spanned<T>(&mut self, read: fn(&mut Self) -> Parsed<T>) -> Parsed<(T, Range<usize>)> {
        let start = self.cursor.start();
        let value = read(self)?;
        Ok((value, self.cursor.since(start)))
    }

    /// Each operator of a chain such as `a + b + c` counts as a level, since it is one in the tree.
    fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        self.within(self.depth, "chained operators", limits::OPERATION_DEPTH)
    }

    fn nested<T>(&mut self, read: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = (self.nesting, self.depth);
        self.nesting += 1;
        self.within(self.nesting, "nesting", limits::NESTING)?;
        self.descend()?;
        let value = read(self)?;
        (self.nesting, self.depth) = outer;
        Ok(value)
    }

    fn within(&self, count: usize, what: &str, limit: usize) -> Parsed<()> {
        let here = self.cursor.at..self.cursor.at;
        if count <= limit { Ok(()) } else { Err(limits::exceeded(here, what, limit).into()) }
    }

    fn statements(&mut self) -> Parsed<Vec<Statement>> {
        let mut statements = Vec::new();
        loop {
            statements.extend(self.statement()?);
            let separated = self.cursor.eat(";");
            let mut ahead = self.cursor;
            if !separated
                || ahead.peek().is_none()
                || ahead.eat_word("end")
                || ahead.eat_word("else")
            {
                return Ok(statements);
            }
        }
    }

    fn statement(&mut self) -> Parsed<Option<Statement>> {
        let start = self.cursor.start();
        let Some(word) = self.cursor.word() else { return self.cursor.expected("a statement") };
        Ok(Some(match word.text {
            "nop" => return Ok(None),
            "local" => self.local()?,
            "if" => {
                let test = self.integer(Self::conjunction, "a clock in the test of an `if`")?;
                self.cursor.expect_word("then")?;
                let yes = self.nested(Self::statements)?;
                let has_else = self.cursor.eat_word("else");
                let no = if has_else { self.nested(Self::statements)? } else { Vec::new() };
                self.cursor.expect_word("end")?;
                match (yes.is_empty(), no.is_empty()) {
                    (true, true) => return Ok(None),
                    (true, false) => Statement::If(Expr::Not(Box::new(test)), no, yes),
                    (false, _) => Statement::If(test, yes, no),
                }
            }
            "while" => {
                let test = self.integer(Self::conjunction, "a clock in the test of a `while`")?;
                self.cursor.expect_word("do")?;
                let outer = self.scope_order.len();
                let body = self.nested(Self::statements)?;
                self.scope_order.drain(outer..).for_each(|name| _ = self.scope.remove(name));
                self.cursor.expect_word("end")?;
                Statement::While(test, body)
            }
            _ => {
                let place = self.place(word)?;
                self.cursor.expect("=")?;
                let value = self.sum()?;
                if self.variables.has_clock(&value) {
                    let message = match self.variables.all[place.variable].kind {
                        Kind::Clock => {
                            "setting a clock from a clock (`x = y + d`) is not supported"
                        }
                        _ => "an integer cannot be set from a clock",
                    };
                    return fail(code::UNSUPPORTED, self.cursor.since(start), message);
                }
                Statement::Assign(place, value)
            }
        }))
    }

    fn local(&mut self) -> Parsed<Statement> {
        let name = self.cursor.name()?;
        if self.scope.contains_key(name.text) || self.variables.globals.contains_key(name.text) {
            let message = format!("there is already a variable `{}`", name.text);
            return fail(code::DUPLICATE_NAME, name.span(), message);
        }
        let (mut size, mut value) = (1, None);
        if self.cursor.eat("[") {
            let (length, span) = self.spanned(Self::sum)?;
            let Some(length @ 1..=MAX_LOCAL_ARRAY) = length.constant() else {
                let message =
                    format!("a `local` array needs a constant size from 1 to {MAX_LOCAL_ARRAY}");
                return fail(code::LIMIT_EXCEEDED, span, message);
            };
            size = length as usize;
            self.cursor.expect("]")?;
        } else if self.cursor.eat("=") {
            value = Some(self.integer(Self::sum, "a clock in the value of a `local`")?);
        }
        let Variables { all, locals, .. } = &mut *self.variables;
        let variable = *locals.entry((name.text, size)).or_insert_with(|| {
            let source = Origin { span: name.span(), comments: 0..0 };
            all.push(Variable {
                name: name.text,
                source,
                kind: Kind::Local,
                size,
                is_array: size > 1,
            });
            all.len() - 1
        });
        self.scope.insert(name.text, variable);
        self.scope_order.push(name.text);
        self.locals.push(variable);
        let assign = |value| Statement::Assign(Place { variable, index: None }, value);
        Ok(value.map_or(Statement::Clear(variable), assign))
    }

    /// Reads an expression in which no clock may stand.
    fn integer(&mut self, read: fn(&mut Self) -> Parsed<Expr>, what: &str) -> Parsed<Expr> {
        let (expr, span) = self.spanned(read)?;
        if self.variables.has_clock(&expr) {
            return fail(code::UNSUPPORTED, span, format!("{what} is not supported"));
        }
        Ok(expr)
    }

    fn conjunction(&mut self) -> Parsed<Expr> {
        let first = self.atom()?;
        if !self.cursor.eat("&&") {
            return Ok(first);
        }
        let mut parts = vec![first, self.atom()?];
        while self.cursor.eat("&&") {
            parts.push(self.atom()?);
        }
        Ok(Expr::All(parts))
    }

    /// In TChecker `!` binds less tightly than a comparison: `!a == b` is `!(a == b)`.
    fn atom(&mut self) -> Parsed<Expr> {
        if self.cursor.eat("!") {
            return Ok(Expr::Not(Box::new(self.nested(Self::atom)?)));
        }
        let start = self.cursor.start();
        let left = self.sum()?;
        let Some(first) = self.operator(&BinaryOp::COMPARISONS) else { return Ok(left) };
        let middle = self.sum()?;
        let Some(second) = self.operator(&BinaryOp::COMPARISONS) else {
            return Ok(Expr::binary(first, left, middle));
        };
        let right = self.sum()?;
        if [first, second].iter().any(|op| !matches!(op, BinaryOp::Less | BinaryOp::AtMost)) {
            let message = "only `<` and `<=` can be chained";
            return fail(code::SYNTAX_ERROR, self.cursor.since(start), message);
        }
        // The middle is written twice, so chains within chains would grow exponentially.
        if middle.any(&|part| matches!(part, Expr::All(_))) {
            let message = "a conjunction in the middle of a chained comparison is not supported";
            return fail(code::UNSUPPORTED, self.cursor.since(start), message);
        }
        let first = Expr::binary(first, left, middle.clone());
        Ok(Expr::All(vec![first, Expr::binary(second, middle, right)]))
    }

    fn operator(&mut self, operators: &[BinaryOp]) -> Option<BinaryOp> {
        self.cursor.peek().filter(|next| !matches!(next, ';' | '&' | ')' | ']'))?;
        operators.iter().copied().find(|operator| self.cursor.eat(operator.sign()))
    }

    fn sum(&mut self) -> Parsed<Expr> {
        self.chain(&[BinaryOp::Add, BinaryOp::Subtract], Self::product)
    }

    fn product(&mut self) -> Parsed<Expr> {
        self.chain(&[BinaryOp::Multiply, BinaryOp::Divide, BinaryOp::Remainder], Self::factor)
    }

    fn chain(
        &mut self,
        operators: &[BinaryOp],
        operand: fn(&mut Self) -> Parsed<Expr>,
    ) -> Parsed<Expr> {
        // The first operand sinks a level with each operator, so its own depth stays counted.
        let (outer, outer_deepest) = (self.depth, std::mem::replace(&mut self.deepest, self.depth));
        let mut expr = operand(self)?;
        while let Some(operator) = self.operator(operators) {
            expr = Expr::binary(operator, expr, operand(self)?);
            self.depth = self.deepest;
            self.descend()?;
            self.depth = outer;
        }
        self.deepest = self.deepest.max(outer_deepest);
        Ok(expr)
    }

    fn factor(&mut self) -> Parsed<Expr> {
        if self.cursor.peek().is_some_and(|c| c.is_ascii_digit()) {
            return self.cursor.integer().map(Expr::Number);
        }
        if let Some(word) = self.cursor.word() {
            return self.place(word).map(Expr::Variable);
        }
        if self.cursor.eat("-") {
            return Ok(Expr::Negate(Box::new(self.nested(Self::factor)?)));
        }
        if !self.cursor.eat("(") {
            return self.cursor.expected("a number, a variable or `(`");
        }
        let conditional = self.cursor.eat_word("if");
        let expr = self.nested(if conditional { Self::conditional } else { Self::conjunction })?;
        self.cursor.expect(")")?;
        Ok(expr)
    }

    fn conditional(&mut self) -> Parsed<Expr> {
        let test = self.conjunction()?;
        self.cursor.expect_word("then")?;
        let yes = self.sum()?;
        self.cursor.expect_word("else")?;
        Ok(Expr::If(Box::new([test, yes, self.sum()?])))
    }

    fn place(&mut self, name: Word) -> Parsed<Place> {
        let found = self.variables.globals.get(name.text).or_else(|| self.scope.get(name.text));
        let Some(&variable) = found else {
            if KEYWORDS.contains(&name.text) {
                self.cursor.at = name.start;
                return self.cursor.expected("a variable");
            }
            let message = format!("no variable named `{}` is declared", name.text);
            return fail(code::UNKNOWN_NAME, name.span(), message);
        };
        if !self.cursor.eat("[") {
            if self.variables.all[variable].size > 1 {
                let message = format!("the array `{}` needs an index", name.text);
                return fail(code::SYNTAX_ERROR, name.span(), message);
            }
            return Ok(Place { variable, index: None });
        }
        let index = self.nested(|this| this.integer(Self::sum, "a clock as an index"))?;
        self.cursor.expect("]")?;
        self.variables.all[variable].is_array = true;
        Ok(Place { variable, index: Some(Box::new(index)) })
    }
}
