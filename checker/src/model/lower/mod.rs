//! From the syntax tree to the model. No other part of the checker sees the tree.
//!
//! Name resolution has checked all that is the same in every instance of a process. Lowering makes
//! the instances, folds constants and parameters, and stops at the first error in one of them.

mod action;
mod expr;
mod process;
mod sync;
#[cfg(test)]
mod tests;
mod variables;

use std::ops::Range;

use tpda_syntax::ast::{Declaration, Name, Parameter};
use tpda_syntax::{Definition, Diagnostic, Item, Resolution, limits};

use crate::model::{MAX_BOUND, Model};

const _: () = assert!(limits::CONSTANT <= MAX_BOUND);

/// Parses, resolves and lowers the text of a `.tpda` file. Fails with its errors.
pub fn from_text(text: &str) -> Result<Model, Vec<Diagnostic>> {
    lower(&tpda_syntax::resolve(&tpda_syntax::parse(text)))
}

/// The model of a resolved file. Fails with [`Resolution::errors`] if there are any, or else with
/// the first error that shows only in some instance of a process.
pub fn lower(resolution: &Resolution) -> Result<Model, Vec<Diagnostic>> {
    let errors = resolution.errors();
    if !errors.is_empty() {
        return Err(errors);
    }
    let binding = |found: Definition| found.value().map_or(Binding::Unbound, Binding::Value);
    let mut lowering = Lowering {
        resolution,
        item: resolution.tree().item(0),
        bindings: resolution.definitions().map(binding).collect(),
        size: 0,
        initial_ints: Vec::new(),
        model: Model::default(),
    };
    lowering.file().map_err(|error| vec![*error])?;
    Ok(lowering.model)
}

type Lowered<T> = Result<T, Box<Diagnostic>>;

/// A [`Model`] in the making, at some item.
struct Lowering<'a> {
    resolution: &'a Resolution,
    item: Item<'a>,
    /// What each definition stands for in the current instance.
    bindings: Vec<Binding>,
    /// Counts towards [`limits::MODEL_SIZE`].
    size: usize,
    /// The values at which the first integers of the model start.
    initial_ints: Vec<i32>,
    model: Model,
}

/// Clocks, integers, symbols and states are indices into the model's lists.
#[derive(Clone)]
enum Binding {
    Unbound,
    Value(i64),
    Clocks(Range<usize>),
    Ints(Range<usize>),
    Index(usize),
}

impl<'a> Lowering<'a> {
    fn file(&mut self) -> Lowered<()> {
        let (resolution, tree) = (self.resolution, self.resolution.tree());
        let top_level =
            || tree.items().filter(|item| resolution.scope_of(*item) == tpda_syntax::Scope::File);
        let mut syncs = Vec::new();
        for item in top_level() {
            self.item = item;
            self.variables(None)?;
            if let Declaration::Sync(sync) = item.declaration() {
                syncs.push((item, sync));
            }
        }
        let templates = self.processes()?;
        for (item, sync) in syncs {
            self.item = item;
            self.sync(sync, &templates)?;
        }
        Ok(())
    }

    fn definition(&self, name: Name) -> Definition<'a> {
        self.resolution.target(self.item, name).expect("without errors, every name is resolved")
    }

    fn binding(&self, name: Name) -> &Binding {
        &self.bindings[self.definition(name).id().index()]
    }

    fn bind(&mut self, name: Name, binding: Binding) {
        let index = self.definition(name).id().index();
        self.bindings[index] = binding;
    }

    /// The index of a state or a symbol.
    fn index(&self, name: Name) -> usize {
        match self.binding(name) {
            Binding::Index(index) => *index,
            _ => unreachable!("states and symbols are bound before the rules"),
        }
    }

    /// Accounts for parts of the model before they are made.
    fn grow(&mut self, parts: usize) -> Lowered<()> {
        self.size = self.size.saturating_add(parts);
        if self.size > limits::MODEL_SIZE {
            let what = "the size of a model with all its instances";
            return Err(limits::exceeded(self.item.span(), what, limits::MODEL_SIZE).into());
        }
        Ok(())
    }

    /// Accounts for `count` parts that each own a text of `length` bytes.
    fn grow_named(&mut self, count: usize, length: usize) -> Lowered<()> {
        self.grow(count.saturating_mul(2 + length / 32))
    }

    /// Calls `visit` with each combination of the parameters' values, which are bound meanwhile
    /// and stand at the end of `values`.
    fn each_combination(
        &mut self,
        parameters: &[Parameter],
        values: &mut Vec<i64>,
        visit: &mut dyn FnMut(&mut Self, &[i64]) -> Lowered<()>,
    ) -> Lowered<()> {
        let Some((parameter, rest)) = parameters.split_first() else { return visit(self, values) };
        self.each_value(parameter, values, &mut |this, values| {
            this.each_combination(rest, values, visit)
        })
    }

    fn each_value(
        &mut self,
        parameter: &Parameter,
        values: &mut Vec<i64>,
        visit: &mut dyn FnMut(&mut Self, &mut Vec<i64>) -> Lowered<()>,
    ) -> Lowered<()> {
        for value in self.constant(&parameter.first)?..=self.constant(&parameter.last)? {
            self.grow(1)?;
            self.bind(parameter.name, Binding::Value(value));
            values.push(value);
            visit(self, values)?;
            values.pop();
        }
        Ok(())
    }
}

/// Such as `Worker[1]` or `Cell[0,2]`.
fn instance_name(process: &str, arguments: &[i64]) -> String {
    if arguments.is_empty() {
        return process.to_owned();
    }
    let arguments: Vec<_> = arguments.iter().map(i64::to_string).collect();
    format!("{process}[{}]", arguments.join(","))
}
