//! What names stand for. A name is in scope only after its declaration.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tpda_syntax::Diagnostic;
use tpda_syntax::internal::uppaal::ast::{self, Name, Span};
use tpda_syntax::internal::uppaal::names::{DOUBLE_CONSTANTS, INTEGER_TYPES, undeclared};

use super::object::Object;
use super::types::{Shape, Type};
use super::{Lowered, Lowering};
use crate::model::Values;

#[derive(Clone)]
pub(super) enum Binding<'a> {
    Number(i64),
    /// A floating-point constant.
    Ignored,
    Object(Object),
    /// With whether it is `const`.
    Type(Rc<Type>, bool),
    /// A type that is an error only where it is used.
    Empty(Rc<Diagnostic>),
    Function(&'a ast::Function, Scope),
    Template(&'a ast::Template, Scope),
    Instance(&'a ast::Instance, Scope),
}

/// The first names of a frame, and all that the frame sees.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope {
    frame: usize,
    visible: usize,
}

#[derive(Default)]
pub(super) struct Scopes<'a> {
    pub current: Scope,
    frames: Vec<Frame<'a>>,
}

struct Frame<'a> {
    outer: Option<Scope>,
    /// Each with how many were declared before it.
    names: FxHashMap<&'a str, (usize, Binding<'a>)>,
}

impl<'a> Scopes<'a> {
    /// Starts a frame inside `outer`.
    pub fn open(&mut self, outer: Scope) {
        let outer = Some(outer).filter(|_| !self.frames.is_empty());
        self.current = Scope { frame: self.frames.len(), visible: 0 };
        self.frames.push(Frame { outer, names: FxHashMap::default() });
    }

    pub fn find(&self, name: &str) -> Option<&Binding<'a>> {
        self.chain().find_map(|scope| self.own(scope, name))
    }

    /// Looks in the innermost frame of `scope` alone.
    pub fn own(&self, scope: Scope, name: &str) -> Option<&Binding<'a>> {
        let (before, binding) = self.frames[scope.frame].names.get(name)?;
        (*before < scope.visible).then_some(binding)
    }

    fn chain(&self) -> impl Iterator<Item = Scope> {
        std::iter::successors(Some(self.current), |scope| self.frames[scope.frame].outer)
    }

    fn add(&mut self, name: &'a str, binding: Binding<'a>) {
        let entry = (self.current.visible, binding);
        self.current.visible += 1;
        self.frames[self.current.frame].names.insert(name, entry);
    }
}

impl<'a> Lowering<'a> {
    /// Declares UPPAAL's own names, where a model may hide them.
    pub(super) fn predeclare(&mut self) {
        let scopes = &mut self.scopes;
        scopes.open(Scope::default());
        for (name, [least, most], min, max) in INTEGER_TYPES {
            let shape = Shape::Int { range: Values { min, max }, is_written: true };
            scopes.add(name, Binding::Type(Type::scalar(shape), false));
            scopes.add(least, Binding::Number(min));
            scopes.add(most, Binding::Number(max));
        }
        for name in ["double", "string"] {
            scopes.add(name, Binding::Type(Type::scalar(Shape::Ignored), false));
        }
        for name in DOUBLE_CONSTANTS.split_whitespace() {
            scopes.add(name, Binding::Ignored);
        }
        scopes.open(scopes.current);
    }

    pub(super) fn bind(&mut self, name: &'a Name, binding: Binding<'a>) -> Lowered<()> {
        self.scopes.add(&name.text, binding);
        self.grow(1)
    }

    pub(super) fn lookup(&self, name: &str, span: &Span) -> Lowered<Binding<'a>> {
        let frames = self.scopes.chain().map(|scope| &self.scopes.frames[scope.frame]);
        let known = frames.flat_map(|frame| frame.names.keys().copied());
        match self.scopes.find(name) {
            Some(Binding::Empty(error)) => Err(Diagnostic::clone(error).into()),
            Some(binding) => Ok(binding.clone()),
            None => Err(undeclared(name, span, known).into()),
        }
    }

    /// Runs `inner` in a frame inside `outer`, which ends with it.
    pub(super) fn inside<T>(
        &mut self,
        outer: Scope,
        inner: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        let (resume, frames) = (self.scopes.current, self.scopes.frames.len());
        self.scopes.open(outer);
        let result = inner(self);
        self.scopes.frames.truncate(frames);
        self.scopes.current = resume;
        result
    }

    /// Runs `inner` with a name for a number.
    pub(super) fn with_number<T>(
        &mut self,
        name: &'a Name,
        value: i64,
        inner: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        self.inside(self.scopes.current, |this| {
            this.bind(name, Binding::Number(value))?;
            inner(this)
        })
    }
}
