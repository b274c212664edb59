//! From the checked tree of a UPPAAL model to the model. Sizes, ranges and queries are checked on
//! the way.
//!
//! UPPAAL's constructs become what the engines have: an edge for each `select` value, channel and
//! case of a guard, `sync`s for channels, inlined functions, and guards for priorities. It stops at
//! the first error.

mod assign;
mod call;
mod channels;
mod clocks;
mod code;
mod condition;
mod declare;
mod edges;
mod expr;
mod fold;
mod landing;
mod narrow;
mod object;
mod priorities;
mod pure;
mod query;
mod scope;
mod scratch;
mod split;
mod statement;
mod system;
mod types;

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use tpda_syntax::internal::code::{self as codes, Code};
use tpda_syntax::internal::uppaal::ast::{self, Span};
use tpda_syntax::{Diagnostic, limits};

use crate::model::query::Asked;
use crate::model::{Expr, Model};

/// The model of a file, with the queries that are `asked`, and its warnings.
pub(crate) fn lower(file: &ast::File, asked: &[Asked]) -> Lowered<(Model, Vec<Diagnostic>)> {
    let outside = query::parse_asked(asked);
    let changing = Some(&file.changing);
    let mut lowering = Lowering { limit: limits::MODEL_SIZE, changing, ..Lowering::default() };
    lowering.predeclare();
    for declaration in &file.declarations {
        lowering.declare(declaration, None)?;
    }
    lowering.instantiate_system(&file.system)?;
    let shown = lowering.model.ints.len();
    let ports = lowering.automata()?;
    lowering.narrow(&ports);
    let ranks = lowering.connect(ports)?;
    lowering.prioritise(&ranks)?;
    let own = file.queries.iter().filter(|_| asked.iter().all(|it| matches!(it, Asked::Beside(_))));
    lowering.queries(own.map(|it| (it, true)).chain(outside.iter().map(|it| (it, false))));
    lowering.update_mirrors();

    let hidden_ints = lowering.model.ints.len() - shown;
    let model = Model { hidden_ints, faults_abort: true, ..lowering.model };
    Ok((model, lowering.warnings.values().chain(&file.warnings).cloned().collect()))
}

type Lowered<T> = Result<T, Box<Diagnostic>>;

/// A [`Model`] in the making.
#[derive(Default)]
struct Lowering<'a> {
    model: Model,
    scopes: scope::Scopes<'a>,
    code: code::Code,
    /// The value of each integer at the start.
    initial: Vec<i32>,
    /// The integers that share a range: an array, or one field of all its elements.
    arrays: Vec<Range<usize>>,
    pool: scratch::Pool,
    channels: Vec<channels::Channel>,
    /// That of edges without a channel, and of channels that have none of their own.
    default_priority: usize,
    /// By process.
    instances: Vec<system::Instance<'a>>,
    /// Filled for queries, which alone can name a process.
    process_names: FxHashMap<String, usize>,
    /// The integer that holds the state of a process, where an expression needs that.
    mirrors: FxHashMap<usize, usize>,
    /// See [`ast::File::changing`].
    changing: Option<&'a FxHashSet<usize>>,
    /// By where they stand, so that all instances give one.
    warnings: FxHashMap<usize, Diagnostic>,
    /// What is being lowered, for an error about a limit.
    place: Span,
    depth: usize,
    /// The parts made so far, those that were dropped again included.
    size: usize,
    limit: usize,
}

impl Lowering<'_> {
    /// Accounts for parts of the model, or for work.
    fn grow(&mut self, parts: usize) -> Lowered<()> {
        self.size = self.size.saturating_add(parts);
        if self.size > self.limit {
            return self.exceeded("the size of a model with all its instances", limits::MODEL_SIZE);
        }
        Ok(())
    }

    fn exceeded<T>(&self, what: &str, limit: usize) -> Lowered<T> {
        Err(limits::exceeded(self.place.clone(), what, limit).into())
    }

    fn duplicate(&mut self, expr: &Expr) -> Lowered<Expr> {
        self.grow(fold::size(expr)).map(|()| expr.clone())
    }

    /// Inlining nests deeper than the parser has seen, so every recursion passes through this.
    fn deeper<T>(&mut self, inner: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<T> {
        self.grow(1)?;
        if self.depth > limits::OPERATION_DEPTH {
            return self.exceeded("operations in a row", limits::OPERATION_DEPTH);
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }
}

fn fail<T>(code: Code, span: &Span, message: impl Into<String>) -> Lowered<T> {
    Err(code.at(span.clone(), message).into())
}

fn wrong<T>(span: &Span, message: impl Into<String>) -> Lowered<T> {
    fail(codes::WRONG_KIND, span, message)
}

/// `what` is in the plural.
fn unsupported<T>(span: &Span, what: &str) -> Lowered<T> {
    fail(codes::UNSUPPORTED, span, format!("{what} are not supported"))
}
