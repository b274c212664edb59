//! Finds what each name means, and all that is wrong with a model before it is instantiated.
//!
//! [`resolve`] runs on every keystroke, so it only fills flat tables. Whatever is slow to put into
//! words, such as spelling suggestions and lints, waits until someone asks for it.

mod constants;
mod declare;
mod evaluate;
mod expression;
mod guess;
mod lint;
mod query;
mod sync;
mod unknown;
mod visit;

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::ast::Name;
use crate::interner::Word;
use crate::{Diagnostic, Item, Tree, limits};

pub use query::{Definition, Reference};

/// What the names of a [`Tree`] mean. It holds a snapshot of that tree.
#[derive(Clone, Debug)]
pub struct Resolution {
    tree: Tree,
    definitions: Vec<Entry>,
    /// One for each name of each item, in source order.
    slots: Vec<Slot>,
    /// For each item, its first slot.
    first_slots: Vec<u32>,
    table: FxHashMap<(u32, Word, Namespace), DefinitionId>,
    /// For each process, its items from the head to the `}`.
    processes: Vec<Range<usize>>,
    /// Each after those that it depends on.
    constants: Vec<DefinitionId>,
    errors: Vec<Diagnostic>,
    unknown: Vec<unknown::Unknown>,
}

/// Tells a [`Definition`] from the others of its [`Resolution`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DefinitionId(u32);

/// What a [`Definition`] defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A `const`.
    Constant,
    /// The `i` of `i in 1..N`, in a process or a `sync`.
    Parameter,
    /// A clock, or an array of them.
    Clock,
    /// An integer variable, or an array of them.
    Int,
    /// A stack symbol.
    Symbol,
    /// A state.
    State,
    /// A process.
    Process,
    /// A label. The first rule that has it defines it for its process.
    Label,
}

/// What a [`Reference`] does with its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// Declares it. Every rule with a label declares that label.
    Declared,
    /// Uses its value.
    Read,
    /// Tests a clock or an integer, in a guard, an invariant, an `if` or a `while`.
    Tested,
    /// Sets a clock.
    Reset,
    /// Sets an integer.
    Assigned,
    /// Pushes a symbol.
    Pushed,
    /// Pops a symbol.
    Popped,
    /// Leaves a state.
    Source,
    /// Enters a state.
    Target,
    /// Names a process in a `sync`.
    SyncProcess,
    /// Names a label in a `sync`.
    SyncLabel,
}

/// Where a name is known. Inner names hide those of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    /// Everywhere.
    File,
    /// In the process whose head is the item with this index.
    Process(u32),
    /// In the `sync` that is the item with this index.
    Sync(u32),
}

/// Names clash only if they could stand in the same place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Namespace {
    Value,
    Symbol,
    State,
    Process,
    Label,
}

#[derive(Clone, Debug)]
struct Entry {
    kind: Kind,
    scope: Scope,
    item: u32,
    name: Name,
    is_array: bool,
    is_duplicate: bool,
    /// The value of a constant or the length of an array, if it is the same in every instance.
    value: Option<i64>,
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    definition: Option<DefinitionId>,
    role: Role,
}

/// Resolves any tree, however broken. [`Resolution::errors`] tells what is wrong with it.
pub fn resolve(tree: &Tree) -> Resolution {
    let mut resolver = Resolver {
        tree,
        item: tree.item(0),
        scope: Scope::File,
        parameters: Vec::new(),
        is_live: true,
        out: Resolution {
            tree: tree.clone(),
            definitions: Vec::new(),
            slots: Vec::new(),
            first_slots: Vec::with_capacity(tree.items().len()),
            table: FxHashMap::default(),
            processes: Vec::new(),
            constants: Vec::new(),
            errors: Vec::new(),
            unknown: Vec::new(),
        },
    };
    if tree.refusal.is_some() {
        resolver.out.first_slots.push(0);
        return resolver.out;
    }
    resolver.declare_all();
    resolver.evaluate_constants();
    resolver.visit_all();
    resolver.out
}

/// A [`Resolution`] in the making, at some item.
struct Resolver<'a> {
    tree: &'a Tree,
    item: Item<'a>,
    scope: Scope,
    /// Those in force within a process head or a `sync`, the innermost last.
    parameters: Vec<(Word, DefinitionId)>,
    /// False where a constant test rules the text out, so that it may divide by 0, say.
    is_live: bool,
    out: Resolution,
}

impl Resolver<'_> {
    fn enter(&mut self, item: usize, scope: Scope) {
        (self.item, self.scope, self.is_live) = (self.tree.item(item), scope, true);
        self.parameters.clear();
    }

    /// Keeps enough errors to pass the limit on diagnostics.
    fn report(&mut self, error: impl FnOnce(&Self) -> Diagnostic) {
        if self.out.errors.len() <= limits::DIAGNOSTICS {
            let error = error(self);
            self.out.errors.push(error);
        }
    }

    fn check<T>(&mut self, result: Result<T, Box<Diagnostic>>) -> Option<T> {
        result.map_err(|error| self.report(|_| *error)).ok()
    }

    fn bind(&mut self, name: Name, definition: Option<DefinitionId>, role: Role) {
        let slot = self.out.slot_index(self.item, name);
        self.out.slots[slot] = Slot { definition, role };
    }

    fn find(&self, name: Name, namespace: Namespace) -> Option<DefinitionId> {
        let word = self.item.word(name);
        let parameter =
            self.parameters.iter().rfind(|p| p.0 == word && namespace == Namespace::Value);
        parameter
            .map(|parameter| parameter.1)
            .or_else(|| self.out.find(self.scope, word, namespace))
    }

    /// Resolves one use of a name.
    fn refer(&mut self, name: Name, role: Role) -> Option<DefinitionId> {
        let definition = self.find(name, role.namespace());
        self.bind(name, definition, role);
        if definition.is_none() {
            self.report_unknown(name, role, self.scope);
        }
        definition
    }
}

impl Resolution {
    /// The tree that was resolved.
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The errors of syntax, names and values in source order, cut off as [`limits::truncate`] does.
    /// Those that only show in some instance of a process are found when it is instantiated.
    pub fn errors(&self) -> Vec<Diagnostic> {
        let mut errors = self.tree.first_errors();
        errors.extend(self.errors.iter().cloned());
        errors.extend(self.unknown_names());
        limits::truncate(&mut errors);
        errors
    }

    fn entry(&self, definition: DefinitionId) -> &Entry {
        &self.definitions[definition.index()]
    }

    fn slot_index(&self, item: Item, name: Name) -> usize {
        (self.first_slots[item.index()] + name.0) as usize
    }

    fn slot(&self, item: Item, name: Name) -> Slot {
        self.slots[self.slot_index(item, name)]
    }

    fn find_in(&self, scope: Scope, word: Word, namespace: Namespace) -> Option<DefinitionId> {
        self.table.get(&(scope.key(), word, namespace)).copied()
    }

    fn find(&self, scope: Scope, word: Word, namespace: Namespace) -> Option<DefinitionId> {
        let looks_outside = scope != Scope::File && !namespace.is_per_process();
        self.find_in(scope, word, namespace)
            .or_else(|| looks_outside.then(|| self.find_in(Scope::File, word, namespace))?)
    }
}

impl DefinitionId {
    /// Its position in [`Resolution::definitions`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Kind {
    /// Such as "clock" or "stack symbol".
    pub fn noun(self) -> &'static str {
        match self {
            Kind::Constant => "constant",
            Kind::Parameter => "parameter",
            Kind::Clock => "clock",
            Kind::Int => "integer",
            Kind::Symbol => "stack symbol",
            Kind::State => "state",
            Kind::Process => "process",
            Kind::Label => "label",
        }
    }

    /// Whether two such definitions in one scope must have different names.
    pub fn clashes_with(self, other: Kind) -> bool {
        self.namespace() == other.namespace()
    }

    fn with_article(self) -> String {
        format!("{} {}", if self == Kind::Int { "an" } else { "a" }, self.noun())
    }

    fn namespace(self) -> Namespace {
        match self {
            Kind::Constant | Kind::Parameter | Kind::Clock | Kind::Int => Namespace::Value,
            Kind::Symbol => Namespace::Symbol,
            Kind::State => Namespace::State,
            Kind::Process => Namespace::Process,
            Kind::Label => Namespace::Label,
        }
    }
}

impl Role {
    fn namespace(self) -> Namespace {
        match self {
            Role::Pushed | Role::Popped => Namespace::Symbol,
            Role::Source | Role::Target => Namespace::State,
            Role::SyncProcess => Namespace::Process,
            Role::SyncLabel => Namespace::Label,
            _ => Namespace::Value,
        }
    }
}

impl Namespace {
    fn is_per_process(self) -> bool {
        matches!(self, Namespace::State | Namespace::Label)
    }
}

impl Scope {
    fn key(self) -> u32 {
        match self {
            Scope::File => u32::MAX,
            Scope::Process(item) | Scope::Sync(item) => item,
        }
    }
}
