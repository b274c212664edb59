//! Types, and the declarations of variables, types and functions.

use super::Parsed;
use super::ast::{
    Declaration, Expr, ExprKind, Function, Parameter, Prefixes, Size, Type, TypeKind, Variable,
    Variables,
};
use super::parser::Parser;

impl Parser<'_> {
    /// Whether a declaration starts here, which needs no knowledge of which names are types.
    pub fn is_declaration(&self) -> bool {
        self.is_type_word() || self.peek() == "typedef" || (self.is_name(0) && self.is_name(1))
    }

    fn is_type_word(&self) -> bool {
        match self.peek() {
            "const" | "meta" | "urgent" | "broadcast" => true,
            "int" | "bool" | "clock" | "chan" | "void" | "struct" => true,
            "scalar" => self.ahead(1) == "[",
            "hybrid" => self.ahead(1) == "clock",
            _ => false,
        }
    }

    pub fn declaration(&mut self) -> Parsed<Declaration> {
        if self.is_old() && self.peek() == "const" {
            return self.old_constants();
        }
        if !self.is_old() && self.eat("typedef") {
            let base = self.type_name()?;
            return Ok(Declaration::Types(self.variables(base, false)?));
        }
        if self.peek() == "import" && self.ahead(1).starts_with('"') {
            return self.unsupported("external functions");
        } else if !self.is_declaration() {
            return self.expected("a declaration");
        }
        let base = self.type_name()?;
        if self.is_old() || self.ahead(1) != "(" {
            return Ok(Declaration::Variables(self.variables(base, true)?));
        }
        let (name, parameters) = (self.name()?, self.between(["(", ")"], Self::parameters)?);
        Ok(Declaration::Function(Function { result: base, name, parameters, body: self.block()? }))
    }

    /// `const N 3, M 4;`
    fn old_constants(&mut self) -> Parsed<Declaration> {
        let base = self.old_constant_type()?;
        let names = self.separated(",", |this| {
            let (name, sizes) = (this.name()?, this.sizes()?);
            Ok(Variable { name, sizes, initial: Some(this.initialiser()?) })
        })?;
        self.expect(";")?;
        Ok(Declaration::Variables(Variables { base, names }))
    }

    fn old_constant_type(&mut self) -> Parsed<Type> {
        let (span, prefixes) = (self.here(), Prefixes { constant: true, ..Prefixes::default() });
        self.expect("const")?;
        Ok(Type { kind: TypeKind::Int(None), prefixes, span })
    }

    fn variables(&mut self, base: Type, may_initialise: bool) -> Parsed<Variables> {
        let names = self.separated(",", |this| {
            let (name, sizes) = (this.name()?, this.sizes()?);
            let has_value = may_initialise && (this.eat("=") || this.eat(":="));
            Ok(Variable {
                name,
                sizes,
                initial: has_value.then(|| this.initialiser()).transpose()?,
            })
        })?;
        self.expect(";")?;
        Ok(Variables { base, names })
    }

    fn initialiser(&mut self) -> Parsed<Expr> {
        if self.peek() != "{" {
            return self.expression();
        }
        let first = self.at;
        let item = |this: &mut Self| {
            let name = (this.ahead(1) == ":").then(|| this.name()).transpose()?;
            this.at += usize::from(name.is_some());
            Ok((name, this.nested(Self::initialiser)?))
        };
        let items = self.between(["{", "}"], |this| this.separated(",", item))?;
        Ok(Expr { kind: ExprKind::List(items), span: self.since(first) })
    }

    fn sizes(&mut self) -> Parsed<Vec<Size>> {
        let mut sizes = Vec::new();
        while self.peek() == "[" {
            sizes.push(self.between(["[", "]"], |this| match this.is_type_word() {
                true => this.type_name().map(Size::Type),
                false => this.expression().map(Size::Expr),
            })?);
        }
        Ok(sizes)
    }

    pub fn type_name(&mut self) -> Parsed<Type> {
        let (first, mut prefixes) = (self.at, Prefixes::default());
        loop {
            match self.peek() {
                "const" => prefixes.constant = true,
                "urgent" => prefixes.urgent = true,
                "broadcast" => prefixes.broadcast = true,
                "meta" => {}
                _ => break,
            }
            self.at += 1;
        }
        let kind = self.nested(Self::type_kind)?;
        Ok(Type { kind, prefixes, span: self.since(first) })
    }

    fn type_kind(&mut self) -> Parsed<TypeKind> {
        if !self.is_type_word() {
            return match self.is_name(0) {
                true => self.name().map(TypeKind::Named),
                false => self.expected("a type"),
            };
        }
        let word = self.peek();
        self.at += 1;
        Ok(match word {
            "int" if self.peek() == "[" => self.between(["[", "]"], |this| {
                let (min, (), max) = (this.expression()?, this.expect(",")?, this.expression()?);
                Ok(TypeKind::Int(Some([min, max].into())))
            })?,
            "int" => TypeKind::Int(None),
            "bool" => TypeKind::Bool,
            "clock" => TypeKind::Clock,
            "chan" => TypeKind::Channel,
            "void" => TypeKind::Void,
            "scalar" => TypeKind::Scalar(self.between(["[", "]"], Self::expression)?.into()),
            "hybrid" => self.expect("clock").map(|()| TypeKind::Ignored)?,
            _ => self.between(["{", "}"], |this| {
                let mut fields = Vec::new();
                while fields.is_empty() || this.peek() != "}" {
                    let base = this.type_name()?;
                    fields.push(this.variables(base, false)?);
                }
                Ok(TypeKind::Struct(fields))
            })?,
        })
    }

    /// None or more, without their brackets.
    pub fn parameters(&mut self) -> Parsed<Vec<Parameter>> {
        if matches!(self.peek(), "" | ")") {
            return Ok(Vec::new());
        }
        if self.is_old() {
            return Ok(self.separated(";", Self::old_parameters)?.into_iter().flatten().collect());
        }
        self.separated(",", |this| {
            let (base, by_reference) = (this.type_name()?, this.eat("&"));
            Ok(Parameter { base, by_reference, name: this.name()?, sizes: this.sizes()? })
        })
    }

    /// `int a, b` or `const a, b`. Only constants are passed by value.
    fn old_parameters(&mut self) -> Parsed<Vec<Parameter>> {
        let (first, by_reference) = (self.at, self.peek() != "const");
        let base = if by_reference { Self::type_name } else { Self::old_constant_type };
        base(self)?;
        if self.at - first > LONGEST_SHARED_TYPE {
            return self.unsupported("parameters of so long a type");
        }
        self.separated(",", |this| {
            // Each parameter owns its type, so that is read again.
            let resume = std::mem::replace(&mut this.at, first);
            let base = base(this)?;
            this.at = resume;
            Ok(Parameter { base, by_reference, name: this.name()?, sizes: this.sizes()? })
        })
    }
}

/// In tokens.
const LONGEST_SHARED_TYPE: usize = 50;
