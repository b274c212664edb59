//! From the syntax tree to the model. No other part of the checker sees the tree.
//!
//! Name resolution has checked all that is the same in every instance of a process. Lowering makes
//! the instances, folds constants and parameters, and stops at the first error in one of them.

mod action;
mod expr;
mod process;
mod query;
mod rule;
mod sync;
#[cfg(test)]
mod tests;
mod variables;

use std::ops::Range;

use tpda_syntax::ast::{Declaration, Name, Parameter};
use tpda_syntax::{Definition, Diagnostic, Item, Resolution, Scope, limits};

use crate::model::query::Asked;
use crate::model::{MAX_BOUND, Model};
use process::Instances;
use rule::Choices;

const _: () = assert!(limits::CONSTANT <= MAX_BOUND);

/// Parses, resolves and lowers the text of a `.tpda` file. Fails with its errors.
pub fn from_text(text: &str) -> Result<Model, Vec<Diagnostic>> {
    lower(&tpda_syntax::resolve(&tpda_syntax::parse(text)))
}

/// The model of a resolved file. Fails with [`Resolution::errors`] if there are any, or else with
/// the first error that shows only in some instance of a process.
pub fn lower(resolution: &Resolution) -> Result<Model, Vec<Diagnostic>> {
    lower_asking(resolution, &[])
}

/// As [`lower`]. If anything is `asked`, that takes the place of the file's queries.
pub(crate) fn lower_asking(
    resolution: &Resolution,
    asked: &[Asked],
) -> Result<Model, Vec<Diagnostic>> {
    let errors = resolution.errors();
    if !errors.is_empty() {
        return Err(errors);
    }
    let binding = |found: Definition| found.value().map_or(Binding::Unbound, Binding::Value);
    let mut lowering = Lowering {
        resolution,
        item: resolution.tree().item(0),
        bindings: resolution.definitions().map(binding).collect(),
        instances: Instances::default(),
        choices: Choices::default(),
        size: 0,
        initial_ints: Vec::new(),
        model: Model::default(),
    };
    lowering.file(asked).map_err(|error| vec![*error])?;
    Ok(lowering.model)
}

type Lowered<T> = Result<T, Box<Diagnostic>>;

/// A [`Model`] in the making, at some item.
struct Lowering<'a> {
    resolution: &'a Resolution,
    item: Item<'a>,
    /// What each definition stands for in the current instance.
    bindings: Vec<Binding>,
    instances: Instances,
    choices: Choices,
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
    fn file(&mut self, asked: &[Asked]) -> Lowered<()> {
        let (resolution, tree) = (self.resolution, self.resolution.tree());
        let top_level = || tree.items().filter(|item| resolution.scope_of(*item) == Scope::File);
        let (mut syncs, mut queries) = (Vec::new(), Vec::new());
        for item in top_level() {
            self.item = item;
            self.variables(None)?;
            match item.declaration() {
                Declaration::Sync(sync) => syncs.push((item, sync)),
                Declaration::Query(_) if asked.is_empty() => queries.push(item),
                _ => {}
            }
        }
        self.instances.locals = (queries.len() + asked.len() > 0).then(Default::default);
        let templates = self.processes()?;
        for (item, sync) in syncs {
            self.item = item;
            self.sync(sync, &templates)?;
        }
        self.instances.templates = templates;
        for item in queries {
            self.item = item;
            let query = self.query()?;
            self.model.queries.extend(query);
        }
        for &asked in asked {
            let query = self.outside_query(asked);
            self.model.queries.push(query);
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
        let definition = self.definition(name);
        if let Some(locals) = &mut self.instances.locals
            && matches!(definition.scope(), Scope::Process(_))
        {
            // An instance joins the model after its names are bound.
            locals.insert((self.model.processes.len(), definition.id()), binding.clone());
        }
        self.bindings[definition.id().index()] = binding;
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
