//! The bodies of functions.

use super::Parsed;
use super::ast::{Declaration, Expr, ExprKind, Statement};
use super::parser::Parser;
use crate::code;

impl Parser<'_> {
    pub fn block(&mut self) -> Parsed<Vec<Statement>> {
        self.between(["{", "}"], |this| {
            let mut statements = Vec::new();
            while !matches!(this.peek(), "}" | "") {
                let is_local = this.is_declaration() && this.peek() != "assert";
                statements.push(this.nested(if is_local {
                    Self::local
                } else {
                    Self::statement
                })?);
            }
            Ok(statements)
        })
    }

    fn local(&mut self) -> Parsed<Statement> {
        match self.declaration()? {
            Declaration::Function(inner) => {
                let message = "a function cannot be declared inside another";
                Err(code::SYNTAX_ERROR.at(inner.name.span, message).into())
            }
            declaration => Ok(Statement::Declaration(declaration.into())),
        }
    }

    fn inner(&mut self) -> Parsed<Box<Statement>> {
        self.nested(Self::statement).map(Box::new)
    }

    fn test(&mut self) -> Parsed<Expr> {
        self.between(["(", ")"], Self::sequence)
    }

    fn statement(&mut self) -> Parsed<Statement> {
        let first = self.at;
        let statement = match self.peek() {
            "{" => return self.block().map(Statement::Block),
            ";" => Statement::Block(Vec::new()),
            "break" | "continue" if self.ahead(1) == ";" => {
                return self.unsupported("`break` and `continue`");
            }
            "switch" if self.ahead(1) == "(" => return self.unsupported("`switch` statements"),
            _ if self.eat("if") => {
                let (test, yes) = (self.test()?, self.inner()?);
                let no = self.eat("else").then(|| self.inner()).transpose()?;
                return Ok(Statement::If(test, yes, no));
            }
            _ if self.eat("while") => {
                return Ok(Statement::While {
                    test: self.test()?,
                    body: self.inner()?,
                    step: None,
                });
            }
            _ if self.eat("for") => return self.for_loop(),
            _ if self.eat("do") => {
                let (body, ()) = (self.inner()?, self.expect("while")?);
                Statement::DoWhile(body, self.test()?)
            }
            _ if self.eat("return") => Statement::Return(self.unless(";")?, self.since(first)),
            _ if self.eat("assert") => Statement::Assert(self.expression()?),
            _ => Statement::Expr(self.sequence()?),
        };
        self.expect(";").map(|()| statement)
    }

    fn unless(&mut self, end: &str) -> Parsed<Option<Expr>> {
        (self.peek() != end).then(|| self.sequence()).transpose()
    }

    fn for_loop(&mut self) -> Parsed<Statement> {
        if self.ahead(2) == ":" {
            return Ok(Statement::Each(self.between(["(", ")"], Self::binder)?, self.inner()?));
        }
        let start = self.between(["(", ";"], |this| this.unless(";"))?;
        let always = Expr { kind: ExprKind::Number(1), span: self.here() };
        let test = self.unless(";")?.unwrap_or(always);
        let step = self.between([";", ")"], |this| this.unless(")"))?;
        let repeat = Statement::While { test, body: self.inner()?, step };
        Ok(Statement::Block(start.map(Statement::Expr).into_iter().chain([repeat]).collect()))
    }
}
