//! The top level of a model: processes in the textual format, instances and the `system` line.

use rustc_hash::FxHashMap;

use super::Parsed;
use super::ast::{
    Binder, Declaration, Edge, Expr, ExprKind, File, Instance, Location, Name, Sync, Template,
    Written,
};
use super::parser::Parser;
use crate::code;
use crate::diagnostic::shown;

/// In a comment of an edge, this accepts the loops through it.
pub(super) const ALLOW: &str = "@allow(zeno)";

/// The locations of a template, by what its edges call them.
#[derive(Default)]
pub(super) struct Locations {
    pub all: Vec<Location>,
    indices: FxHashMap<String, usize>,
}

impl Locations {
    pub fn add(&mut self, key: Name, location: Location) -> Parsed<()> {
        let message = format!("the location {} is declared twice", shown(&key.text));
        if self.indices.insert(key.text, self.all.len()).is_some() {
            return Err(code::DUPLICATE_NAME.at(key.span, message).into());
        }
        self.all.push(location);
        Ok(())
    }

    pub fn find(&self, key: &Name) -> Parsed<usize> {
        self.indices.get(&key.text).copied().ok_or_else(|| {
            let message = format!("this template has no location {}", shown(&key.text));
            code::UNKNOWN_NAME.at(key.span.clone(), message).into()
        })
    }
}

impl Parser<'_> {
    /// Declarations, the `system` line, and what may follow it.
    pub fn system(&mut self, file: &mut File) -> Parsed<()> {
        file.declarations.append(&mut self.globals()?);
        if !self.eat("system") {
            return self.expected("a `system` line");
        }
        file.system = self.separated("<", |this| this.separated(",", Self::name))?;
        self.expect(";")?;
        while self.eat("progress") || self.eat("gantt") {
            self.skip_block()?;
        }
        while self.eat("query") {
            let first = self.at + 1;
            self.skip_block()?;
            file.queries.extend(self.query_among(first..self.at - 1));
        }
        self.finish()
    }

    /// Up to the `system` line or the end.
    pub fn globals(&mut self) -> Parsed<Vec<Declaration>> {
        let mut all = Vec::new();
        loop {
            all.push(match (self.peek(), self.ahead(1)) {
                ("" | "system", _) => return Ok(all),
                ("dynamic", _) if self.ahead(2) == "(" => {
                    return self.unsupported("dynamic templates");
                }
                ("before_update" | "after_update", "{") => {
                    return self.unsupported("`before_update` and `after_update`");
                }
                ("chan", "priority") if !matches!(self.ahead(2), ";" | "," | "[") => {
                    self.priorities()?
                }
                ("process", _) if self.is_name(1) => Declaration::Template(self.process()?),
                (_, "=" | ":=" | "(") if self.is_name(0) => Declaration::Instance(self.instance()?),
                (";", _) => {
                    self.at += 1;
                    continue;
                }
                _ => self.declaration()?,
            });
        }
    }

    /// The declarations of a template, up to the word `end`.
    pub fn locals(&mut self, end: &str) -> Parsed<Vec<Declaration>> {
        let mut all = Vec::new();
        while self.peek() != end {
            if !self.eat(";") {
                all.push(self.declaration()?);
            }
        }
        Ok(all)
    }

    fn priorities(&mut self) -> Parsed<Declaration> {
        self.at += 2;
        let channel = |this: &mut Self| (!this.eat("default")).then(|| this.path()).transpose();
        let levels = self.separated("<", |this| this.separated(",", channel))?;
        self.expect(";").map(|()| Declaration::Priorities(levels))
    }

    fn instance(&mut self) -> Parsed<Instance> {
        let name = self.name()?;
        let parameters = match self.peek() {
            "(" => self.between(["(", ")"], Self::parameters)?,
            _ => Vec::new(),
        };
        if !self.eat(":=") {
            self.expect("=")?;
        }
        let (of, (arguments, _)) = (self.name()?, self.arguments()?);
        self.expect(";").map(|()| Instance { name, parameters, of, arguments })
    }

    fn process(&mut self) -> Parsed<Template> {
        self.at += 1;
        let name = self.name()?;
        let parameters = match self.peek() {
            "{" if self.is_old() => Vec::new(),
            _ => self.between(["(", ")"], Self::parameters)?,
        };
        self.expect("{")?;
        if self.eat("}") {
            let (declarations, locations, initial, edges) = Default::default();
            return Ok(Template { name, parameters, declarations, locations, initial, edges });
        }
        let (declarations, locations) = (self.locals("state")?, self.locations()?);
        let initial = locations.find(&self.between(["init", ";"], Self::name)?)?;
        let (mut edges, mut source) = (Vec::new(), None);
        if self.eat("trans") {
            edges = self.separated(",", |this| this.edge(&locations, &mut source))?;
            self.expect(";")?;
        }
        self.expect("}")?;
        Ok(Template { name, parameters, declarations, locations: locations.all, initial, edges })
    }

    fn locations(&mut self) -> Parsed<Locations> {
        let mut locations = Locations::default();
        let mut add = |name: Name, invariant, is_branchpoint| {
            let (key, urgent, committed, position) = (name.clone(), false, false, None);
            locations
                .add(key, Location { name, invariant, urgent, committed, is_branchpoint, position })
        };
        self.between(["state", ";"], |this| {
            this.separated(",", |this| add(this.name()?, this.invariant()?, false))
        })?;
        if self.eat("branchpoint") {
            self.separated(",", |this| add(this.name()?, None, true))?;
            self.expect(";")?;
        }
        while let word @ ("commit" | "urgent") = self.peek() {
            for name in self.between([word, ";"], |this| this.separated(",", Self::name))? {
                let index = locations.find(&name)?;
                let location = &mut locations.all[index];
                *if word == "commit" { &mut location.committed } else { &mut location.urgent } =
                    true;
            }
        }
        Ok(locations)
    }

    /// `{ invariant ; rate }`, of which each part may be missing.
    fn invariant(&mut self) -> Parsed<Option<Written<Expr>>> {
        if !self.eat("{") {
            return Ok(None);
        }
        let invariant = (self.peek() != ";").then(|| self.written(Self::guard)).transpose()?;
        if self.eat(";") {
            self.separated(":", Self::expression)?;
        }
        self.expect("}").map(|()| invariant)
    }

    /// An edge without a source has that of the edge before it.
    fn edge(&mut self, locations: &Locations, source: &mut Option<usize>) -> Parsed<Edge> {
        let first = self.at;
        let from = match *source {
            Some(from) if !self.is_name(0) => from,
            _ => *source.insert(locations.find(&self.name()?)?),
        };
        if (self.peek(), self.ahead(1)) == ("-", "u") {
            self.at += 2;
        }
        self.expect("->")?;
        let mut edge = Edge { from, to: locations.find(&self.name()?)?, ..Edge::default() };
        self.expect("{")?;
        edge.select = self.label("select", Self::select)?;
        edge.guard = self.label("guard", Self::guard)?;
        edge.sync = self.label("sync", Self::sync)?;
        edge.update = self.label("assign", Self::sequence)?;
        self.label("probability", Self::expression)?;
        self.expect("}")?;
        edge.span = self.since(first);
        edge.accepted = self.source.get(edge.span.clone()).is_some_and(|it| it.contains(ALLOW));
        Ok(edge)
    }

    fn label<T>(
        &mut self,
        keyword: &str,
        inner: fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<Written<T>>> {
        let is_there = self.peek() == keyword;
        is_there.then(|| self.between([keyword, ";"], |this| this.written(inner))).transpose()
    }

    pub fn select(&mut self) -> Parsed<Vec<Binder>> {
        self.separated(",", Self::binder)
    }

    /// A guard or an invariant.
    pub fn guard(&mut self) -> Parsed<Expr> {
        if self.is_old() { self.joined(ExprKind::All) } else { self.expression() }
    }

    pub fn sync(&mut self) -> Parsed<Sync> {
        let (channel, sends) = (self.path()?, self.eat("!"));
        if sends || self.eat("?") {
            Ok(Sync { channel, sends })
        } else {
            self.expected("`!` or `?`")
        }
    }
}
