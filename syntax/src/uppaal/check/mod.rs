//! Checks the names and types of a whole model, whether or not a process ever runs the code.
//!
//! Nothing is evaluated here. Sizes and ranges may depend on a template's arguments, so they are
//! checked when that is instantiated. So are queries, each alone.

mod declaration;
mod expression;
mod function;
mod template;
mod types;

use std::mem::{replace, take};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Parsed;
use super::ast::{File, Name, Span};
use super::names::{DOUBLE_CONSTANTS, INTEGER_TYPES, undeclared};
use crate::code::{self, Code};
use types::{Type, Types};

/// Gives where each variable is declared that something may write, or takes a reference to.
pub(super) fn check(file: &File) -> Parsed<FxHashSet<usize>> {
    let mut checker = Checker::default();
    checker.predeclare();
    file.declarations.iter().try_for_each(|it| checker.declare(it))?;
    Ok(checker.changing)
}

#[derive(Default)]
struct Checker<'a> {
    types: Types<'a>,
    /// What each name stands for, the innermost last, each with the depth of its scope.
    names: FxHashMap<&'a str, Vec<(usize, Entry<'a>)>>,
    /// All names in scope, in order.
    declared: Vec<&'a str>,
    depth: usize,
    /// The result type of the function in hand.
    returns: Option<Type>,
    /// Of the function or the expression in hand.
    effects: Effects,
    changing: FxHashSet<usize>,
}

#[derive(Clone)]
enum Entry<'a> {
    Variable(Variable),
    /// With whether it is `const`.
    Type(Type, bool),
    Function(Rc<Function<'a>>),
    /// Or an instance of one.
    Template(Rc<[Parameter<'a>]>),
}

#[derive(Clone, Copy)]
struct Variable {
    of: Type,
    is_const: bool,
    /// Its value is fixed before a run starts.
    is_known: bool,
    owner: Owner,
    /// Where it is declared.
    at: usize,
}

/// Who sees a change of a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    Model,
    Function,
    /// It is the reference parameter with this index.
    Caller(usize),
}

struct Parameter<'a> {
    name: &'a Name,
    of: Type,
    is_const: bool,
    by_reference: bool,
}

struct Function<'a> {
    result: Type,
    parameters: Vec<Parameter<'a>>,
    effects: Effects,
}

#[derive(Default)]
struct Effects {
    /// It reads a variable whose value is not known.
    reads: bool,
    reads_model: bool,
    writes: bool,
    writes_model: bool,
    /// The reference parameters that it writes.
    writes_parameters: FxHashSet<usize>,
}

impl Variable {
    fn constant(of: Type) -> Variable {
        Variable { of, is_const: true, is_known: true, owner: Owner::Model, at: 0 }
    }
}

impl<'a> Checker<'a> {
    /// Declares UPPAAL's own names, where a model may hide them.
    fn predeclare(&mut self) {
        let mut add = |name, entry| {
            self.names.insert(name, vec![(0, entry)]);
            self.declared.push(name);
        };
        for (name, ends, ..) in INTEGER_TYPES {
            add(name, Entry::Type(Type::Int, false));
            ends.into_iter().for_each(|it| add(it, Entry::Variable(Variable::constant(Type::Int))));
        }
        for name in ["double", "string"] {
            add(name, Entry::Type(Type::Double, false));
        }
        for name in DOUBLE_CONSTANTS.split_whitespace() {
            add(name, Entry::Variable(Variable::constant(Type::Double)));
        }
        self.depth = 1;
    }

    fn bind(&mut self, name: &'a Name, entry: Entry<'a>) -> Parsed<()> {
        if self.is_in_this_scope(name) {
            let message = format!("`{}` is declared twice", name.text);
            return fail(code::DUPLICATE_NAME, &name.span, message);
        }
        self.rebind(name, entry);
        Ok(())
    }

    /// A parameter or a `select` may hide an earlier one of its name.
    fn rebind(&mut self, name: &'a Name, entry: Entry<'a>) {
        self.names.entry(&name.text).or_default().push((self.depth, entry));
        self.declared.push(&name.text);
    }

    fn is_in_this_scope(&self, name: &Name) -> bool {
        let meaning = self.names.get(name.text.as_str()).and_then(|all| all.last());
        meaning.is_some_and(|(depth, _)| *depth == self.depth)
    }

    fn find(&self, name: &str) -> Option<&Entry<'a>> {
        self.names.get(name)?.last().map(|(_, entry)| entry)
    }

    fn lookup(&self, name: &str, span: &Span) -> Parsed<Entry<'a>> {
        let known = self.declared.iter().rev().copied();
        self.find(name).cloned().ok_or_else(|| undeclared(name, span, known).into())
    }

    /// Runs `inner` in a scope that ends with it.
    fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = self.declared.len();
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        for name in self.declared.drain(outer..) {
            self.names.entry(name).or_default().pop();
        }
        result
    }

    /// Gives the effects of `inner`, which do not count towards those around it.
    fn apart<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<(T, Effects)> {
        let outer = take(&mut self.effects);
        let result = inner(self);
        let effects = replace(&mut self.effects, outer);
        result.map(|value| (value, effects))
    }

    /// Checks what may change nothing.
    fn pure<T>(&mut self, span: &Span, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        match self.apart(inner)? {
            (_, Effects { writes: true, .. }) => wrong(span, "this may not change anything"),
            (value, _) => Ok(value),
        }
    }

    /// Checks what must have its value before a run starts.
    fn known<T>(&mut self, span: &Span, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        match self.apart(inner)? {
            (value, Effects { reads: false, writes: false, .. }) => Ok(value),
            _ => fail(code::NOT_CONSTANT, span, "this must be a constant"),
        }
    }

    fn write(&mut self, variable: Variable) {
        self.changing.insert(variable.at);
        self.effects.writes = true;
        match variable.owner {
            Owner::Model => self.effects.writes_model = true,
            Owner::Caller(index) => _ = self.effects.writes_parameters.insert(index),
            Owner::Function => {}
        }
    }
}

fn fail<T>(code: Code, span: &Span, message: impl Into<String>) -> Parsed<T> {
    Err(code.at(span.clone(), message).into())
}

fn wrong<T>(span: &Span, message: impl Into<String>) -> Parsed<T> {
    fail(code::WRONG_KIND, span, message)
}
