//! Declarations: of the model's variables, and of a function's.

use std::rc::Rc;

use tpda_syntax::internal::code;
use tpda_syntax::internal::uppaal::ast::{self, Declaration, Name, Span};
use tpda_syntax::limits;

use super::channels::Channel;
use super::expr::Value;
use super::fold::FALSE;
use super::object::{Leaf, Object};
use super::scope::Binding;
use super::types::{Shape, Type, WIDEST};
use super::{Lowered, Lowering, fail, unsupported};
use crate::Fault;
use crate::model::{Expr, Int, Values};

/// What a variable starts as.
pub(super) enum Start<'a> {
    Zero,
    Written(&'a ast::Expr),
    Argument(Value, Span),
}

impl<'a> Lowering<'a> {
    /// A declaration outside functions, for the process `owner` or for all.
    pub(super) fn declare(
        &mut self,
        declaration: &'a Declaration,
        owner: Option<&str>,
    ) -> Lowered<()> {
        let here = self.scopes.current;
        match declaration {
            Declaration::Variables(ast::Variables { base, names }) => {
                names.iter().try_for_each(|ast::Variable { name, sizes, initial }| {
                    self.place = name.span.clone();
                    let start = initial.as_ref().map_or(Start::Zero, Start::Written);
                    let of = self.afresh(|this| this.type_of(base, sizes))?;
                    self.variable(name, of, start, owner)
                })
            }
            Declaration::Types(types) => self.afresh(|this| this.types(types)),
            Declaration::Function(it) => self.bind(&it.name, Binding::Function(it, here)),
            Declaration::Template(it) => self.bind(&it.name, Binding::Template(it, here)),
            Declaration::Instance(it) => self.bind(&it.name, Binding::Instance(it, here)),
            Declaration::Priorities(levels) => self.afresh(|this| this.rank_channels(levels)),
        }
    }

    /// A declaration in a function.
    pub(super) fn declare_local(&mut self, declaration: &'a Declaration) -> Lowered<()> {
        let variables = match declaration {
            Declaration::Variables(variables) => variables,
            Declaration::Types(types) => return self.types(types),
            _ => return Ok(()),
        };
        for ast::Variable { name, sizes, initial } in &variables.names {
            let (of, is_const) = self.type_of(&variables.base, sizes)?;
            let object = self.temporary(&of)?;
            match initial {
                Some(initial) => self.initialise(object.clone(), initial, Self::store)?,
                None => {
                    for cell in self.cells(&object)? {
                        if let Some(range) = cell.of.range() {
                            let start = self.default_value(range, name);
                            self.code.assign(cell.place(), Expr::Const(start));
                        }
                    }
                }
            }
            self.bind(name, Binding::Object(Object { is_const, ..object }))?;
        }
        Ok(())
    }

    fn types(&mut self, types: &'a ast::Variables) -> Lowered<()> {
        types.names.iter().try_for_each(|ast::Variable { name, sizes, .. }| {
            self.place = name.span.clone();
            let binding = match self.type_of(&types.base, sizes) {
                Ok((named, is_const)) => Binding::Type(named, is_const),
                Err(error) if code::EMPTY_INTERVAL.is_of(&error) => Binding::Empty(error.into()),
                Err(error) => return Err(error),
            };
            self.bind(name, binding)
        })
    }

    /// Adds a variable or a constant to the model.
    pub(super) fn variable(
        &mut self,
        name: &'a Name,
        (of, is_const): (Rc<Type>, bool),
        start: Start<'a>,
        owner: Option<&str>,
    ) -> Lowered<()> {
        let (ints, arrays) = (self.model.ints.len(), self.arrays.len());
        let full =
            owner.map_or_else(|| name.text.clone(), |owner| format!("{owner}.{}", name.text));
        let mut object = self.allocate(&of, full)?;
        let whole = object.clone();
        self.afresh(|this| match start {
            Start::Written(initial) => this.initialise(whole, initial, Self::start_at),
            Start::Argument(value, span) => this.copy(whole, value, &span, Self::start_at),
            Start::Zero => {
                this.start_in_range(ints, name);
                Ok(())
            }
        })?;
        if is_const {
            let mut leaves = Vec::new();
            of.list_leaves(1, &mut leaves);
            for (leaf, (scalar, count)) in object.leaves.iter_mut().zip(leaves) {
                if let (Leaf::From(first), Some(_)) = (&*leaf, scalar.range()) {
                    *leaf = Leaf::Constants(self.initial[*first..first + count].into());
                }
            }
            self.model.ints.truncate(ints);
            self.initial.truncate(ints);
            self.arrays.truncate(arrays);
        }
        self.bind(name, Binding::Object(Object { is_const, ..object }))
    }

    /// Starts the integers from `first` on at their lower end, where 0 is outside their range.
    fn start_in_range(&mut self, first: usize, name: &Name) {
        for int in first..self.model.ints.len() {
            let start = self.default_value(self.model.domain(int), name);
            (self.model.ints[int].initial, self.initial[int]) = (start as i32, start as i32);
        }
    }

    fn default_value(&mut self, range: Values, name: &Name) -> i64 {
        if range.contains(0) {
            return 0;
        }
        self.warnings.entry(name.span.start).or_insert_with(|| {
            let message =
                format!("`{}` cannot start at 0, so it starts at {}", name.text, range.min);
            code::ASSUMED_START.at(name.span.clone(), message).with_help("give it a value")
        });
        range.min
    }

    fn allocate(&mut self, of: &Rc<Type>, name: String) -> Lowered<Object> {
        self.grow(of.cells.saturating_mul(1 + (name.len() + of.name_length()) / 32))?;
        let (mut scalars, mut leaves, mut names) = (Vec::new(), Vec::new(), Vec::new());
        of.list_leaves(1, &mut scalars);
        for (scalar, count) in scalars {
            leaves.push(Leaf::From(match (&scalar.shape, scalar.range()) {
                (_, Some(range)) => self.add_ints("", range, count),
                (Shape::Clock, _) => append(&mut self.model.clocks, String::new(), count),
                (&Shape::Channel { urgent, broadcast }, _) => {
                    append(&mut self.channels, Channel { urgent, broadcast, priority: None }, count)
                }
                _ => 0,
            }));
        }
        if self.model.clocks.len() > limits::CLOCKS {
            return self.exceeded("clocks", limits::CLOCKS);
        }
        let object = Object::new(of.clone(), leaves);
        of.list_names(name, &mut names);
        for (cell, name) in self.cells(&object)?.into_iter().zip(names) {
            let (of, at) = (cell.of.clone(), cell.place().candidates().start);
            match of.shape {
                Shape::Int { .. } | Shape::Bool => self.model.ints[at].name = name,
                Shape::Clock => self.model.clocks[at] = name,
                _ => {}
            }
        }
        Ok(object)
    }

    /// Adds an array of integers that start at 0, and gives its first.
    pub(super) fn add_ints(&mut self, name: &str, range: Values, count: usize) -> usize {
        let (min, max) = (range.min as i32, range.max as i32);
        let int = Int { name: name.into(), min, max, initial: 0 };
        let first = append(&mut self.model.ints, int, count);
        self.initial.resize(first + count, 0);
        self.arrays.push(first..first + count);
        first
    }

    /// Gives a scalar the value that it has when a run starts.
    fn start_at(&mut self, target: Object, value: Value, span: &Span) -> Lowered<()> {
        match (&target.of.shape, self.load(value)) {
            (Shape::Ignored, _) | (Shape::Clock, Value::Int(FALSE)) => Ok(()),
            (Shape::Clock, _) => unsupported(span, "clocks that start above 0"),
            (_, value) => {
                let value = self.converted(&target, value, span)?;
                let value = self.self_contained(value, span)?;
                let (value, at) = (self.at_start(&value, span)?, target.place().candidates().start);
                if !self.model.domain(at).contains(value) {
                    return Err(outside(&self.model.ints[at], value, span).into());
                }
                (self.model.ints[at].initial, self.initial[at]) = (value as i32, value as i32);
                Ok(())
            }
        }
    }

    /// The value of an expression that reads no variable.
    pub(super) fn constant(&mut self, expr: &'a ast::Expr) -> Lowered<i64> {
        let first = self.code.next_temporary();
        let (value, block) = self.apart(|this| this.int(expr))?;
        let value = self.as_expression(block, value, first, &expr.span)?;
        let mut reads = false;
        value.walk(&mut |part| reads |= matches!(part, Expr::Int(_)));
        if reads {
            return fail(code::NOT_CONSTANT, &expr.span, "this must be a constant");
        }
        match self.at_start(&value, &expr.span)? {
            value if WIDEST.contains(value) => Ok(value),
            value => {
                fail(code::OUT_OF_RANGE, &expr.span, format!("{value} does not fit in 32 bits"))
            }
        }
    }

    pub(super) fn at_start(&mut self, value: &Expr, span: &Span) -> Lowered<i64> {
        let mut calls = 0;
        value.walk(&mut |part| calls += usize::from(matches!(part, Expr::Call(_))));
        self.grow(calls * super::pure::COST_OF_A_RUN)?;
        value.eval(&self.initial).or_else(|fault| match fault {
            Fault::DivisionByZero => fail(code::DIVISION_BY_ZERO, span, "this divides by 0"),
            Fault::Outside { value, min, max, role } => {
                let message = format!("{} would be {value}, outside [{min}, {max}]", role.noun());
                fail(code::OUT_OF_RANGE, span, message)
            }
            Fault::Endless => {
                fail(code::LIMIT_EXCEEDED, span, "this calls a function that does not end")
            }
            _ => fail(code::OUT_OF_RANGE, span, "this has no value"),
        })
    }
}

/// Whether it holds clocks or channels, which cannot be copied.
pub(super) fn has_identity(of: &Type) -> bool {
    let mut leaves = Vec::new();
    of.list_leaves(1, &mut leaves);
    leaves.iter().any(|(scalar, _)| matches!(scalar.shape, Shape::Clock | Shape::Channel { .. }))
}

fn outside(int: &Int, value: i64, span: &Span) -> tpda_syntax::Diagnostic {
    let Int { name, min, max, .. } = int;
    let message = format!("`{name}` would start at {value}, outside its range [{min}, {max}]");
    code::OUT_OF_RANGE.at(span.clone(), message)
}

fn append<T: Clone>(list: &mut Vec<T>, item: T, count: usize) -> usize {
    list.extend(std::iter::repeat_n(item, count));
    list.len() - count
}
