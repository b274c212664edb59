//! What names stand for. A name is in scope only after its declaration.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tpda_syntax::internal::code;
use tpda_syntax::internal::uppaal::ast::{self, Name, Span};
use tpda_syntax::spelling::nearest;

use super::object::Object;
use super::types::{Shape, Type};
use super::{Lowered, Lowering, fail};
use crate::model::Values;

#[derive(Clone)]
pub(super) enum Binding<'a> {
    Number(i64),
    /// A floating-point constant.
    Ignored,
    Object(Object),
    /// With whether it is `const`.
    Type(Rc<Type>, bool),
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

/// A misspelt name is compared with no more names than this.
const MOST_SUGGESTED: usize = 1000;

const INTEGER_TYPES: [(&str, [&str; 2], i64, i64); 5] = [
    ("int8_t", ["INT8_MIN", "INT8_MAX"], -128, 127),
    ("uint8_t", ["", "UINT8_MAX"], 0, 255),
    ("int16_t", ["INT16_MIN", "INT16_MAX"], -32768, 32767),
    ("uint16_t", ["", "UINT16_MAX"], 0, 65535),
    ("int32_t", ["INT32_MIN", "INT32_MAX"], i32::MIN as i64, i32::MAX as i64),
];

const DOUBLE_CONSTANTS: &str = "FLT_MIN FLT_MAX DBL_MIN DBL_MAX M_PI M_PI_2 M_PI_4 M_E M_LOG2E \
    M_LOG10E M_LN2 M_LN10 M_1_PI M_2_PI M_2_SQRTPI M_SQRT2 M_SQRT1_2";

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

    /// Returns whether the name is new to its frame.
    fn add(&mut self, name: &'a str, binding: Binding<'a>) -> bool {
        let entry = (self.current.visible, binding);
        self.current.visible += 1;
        self.frames[self.current.frame].names.insert(name, entry).is_none()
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
        if self.scopes.add(&name.text, binding) {
            return self.grow(1);
        }
        fail(code::DUPLICATE_NAME, &name.span, format!("`{}` is declared twice", name.text))
    }

    pub(super) fn lookup(&self, name: &str, span: &Span) -> Lowered<Binding<'a>> {
        if let Some(binding) = self.scopes.find(name) {
            return Ok(binding.clone());
        }
        let frames = self.scopes.chain().map(|scope| &self.scopes.frames[scope.frame]);
        let names = frames.flat_map(|frame| frame.names.keys().copied());
        let mut names: Vec<&str> = names.take(MOST_SUGGESTED).collect();
        names.sort_unstable();
        let mut error = code::UNKNOWN_NAME.at(span.clone(), format!("`{name}` is not declared"));
        error.help = nearest(name, names.into_iter().map(|it| (it, it))).map(|near| match near {
            _ if near == name => "a name can be used only after its declaration has ended".into(),
            _ => format!("did you mean `{near}`?"),
        });
        Err(error.into())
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
