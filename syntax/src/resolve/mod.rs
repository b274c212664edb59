//! Finds what each name means, and all that is wrong with a model before it is instantiated.
//!
//! [`resolve`] runs on every keystroke, so it only fills flat tables and hardly looks at the syntax.
//! The checks, the spelling suggestions and the lints wait until someone asks for them.

mod bind;
mod bind_query;
mod check;
mod constants;
mod declare;
mod evaluate;
mod lint;
mod query;
mod table;
mod unsynced;

use std::num::NonZeroU32;
use std::ops::Range;
use std::sync::OnceLock;

use crate::ast::{Expr, Name};
pub use crate::parse::Role;
use crate::{Diagnostic, Item, Tree, limits};
use table::Table;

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
    table: Table,
    /// For each process, its items from the head to the `}`.
    processes: Vec<Range<usize>>,
    /// Each after those that it depends on.
    constants: Vec<DefinitionId>,
    /// Those that turn up on the way: of duplicates, cycles and misplaced declarations.
    early_errors: Vec<Diagnostic>,
    errors: OnceLock<Vec<Diagnostic>>,
}

/// Tells a [`Definition`] from the others of its [`Resolution`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DefinitionId(NonZeroU32);

/// What a [`Definition`] defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A `const`.
    Constant,
    /// The `i` of `i in 1..N`, in a process, a rule, a `sync` or a quantifier.
    Parameter,
    /// A clock, or an array of them.
    Clock,
    /// An integer or a `bool` variable, or an array of them.
    Int,
    /// A stack symbol.
    Symbol,
    /// A state.
    State,
    /// A process.
    Process,
    /// A label. The first rule that has it defines it for its process.
    Label,
    /// A name for all the states that are `tagged` with it. The first of them defines it.
    Tag,
}

/// Where a name is known. Inner names hide those of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    /// Everywhere.
    File,
    /// In the process whose head is the item with this index.
    Process(u32),
    /// In the `sync`, the rule or the query that is the item with this index.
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
    Tag,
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
        with_parameters: Vec::new(),
        arrays: Vec::new(),
        out: Resolution {
            tree: tree.clone(),
            definitions: Vec::with_capacity(tree.words.count()),
            slots: Vec::new(),
            first_slots: Vec::with_capacity(tree.items().len()),
            table: Table::new(tree.words.count()),
            processes: Vec::new(),
            constants: Vec::new(),
            early_errors: Vec::new(),
            errors: OnceLock::new(),
        },
    };
    let words = resolver.declare_all();
    resolver.bind_all(&words);
    resolver.evaluate_constants();
    resolver.out
}

/// A [`Resolution`] in the making, at some item.
struct Resolver<'a> {
    tree: &'a Tree,
    item: Item<'a>,
    scope: Scope,
    /// The heads of processes, the rules with `for`, the `sync`s and the queries.
    with_parameters: Vec<Item<'a>>,
    /// Each with its length.
    arrays: Vec<(DefinitionId, &'a Expr)>,
    out: Resolution,
}

impl Resolver<'_> {
    /// Keeps enough errors to pass the limit on diagnostics.
    fn report(&mut self, error: impl FnOnce(&Self) -> Diagnostic) {
        if self.out.early_errors.len() <= limits::DIAGNOSTICS {
            let error = error(self);
            self.out.early_errors.push(error);
        }
    }

    fn bind(&mut self, name: Name, definition: DefinitionId, role: Role) {
        let slot = self.out.slot_index(self.item, name);
        self.out.slots[slot] = Slot { definition: Some(definition), role };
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
        let find = || {
            let mut errors = self.tree.first_errors();
            if self.tree.refusal.is_none() {
                errors.extend(self.early_errors.iter().cloned().chain(check::errors(self)));
            }
            limits::truncate(&mut errors);
            errors
        };
        self.errors.get_or_init(find).clone()
    }

    fn entry(&self, definition: DefinitionId) -> &Entry {
        &self.definitions[definition.index()]
    }

    fn slot_index(&self, item: Item, name: Name) -> usize {
        (self.first_slots[item.index()] + name.0) as usize
    }

    pub(crate) fn role(&self, item: Item, name: Name) -> Role {
        self.slot(item, name).role
    }

    fn slot(&self, item: Item, name: Name) -> Slot {
        self.slots[self.slot_index(item, name)]
    }
}

impl DefinitionId {
    /// Its position in [`Resolution::definitions`].
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }

    fn new(index: usize) -> Self {
        DefinitionId(NonZeroU32::MIN.saturating_add(index as u32))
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
            Kind::Tag => "tag",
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
            Kind::Tag => Namespace::Tag,
        }
    }
}

impl Role {
    fn namespace(self) -> Namespace {
        match self {
            Role::Pushed | Role::Popped => Namespace::Symbol,
            Role::Source | Role::Target => Namespace::State,
            Role::SyncProcess | Role::Owner => Namespace::Process,
            Role::SyncLabel => Namespace::Label,
            _ => Namespace::Value,
        }
    }

    /// Whether a name of that namespace may have this role.
    fn admits(self, namespace: Namespace) -> bool {
        match (self, namespace) {
            (Role::Queried, Namespace::State | Namespace::Tag) => true,
            (Role::Member, Namespace::State) => true,
            _ => namespace == self.namespace(),
        }
    }
}

impl Namespace {
    fn is_per_process(self) -> bool {
        matches!(self, Namespace::State | Namespace::Label)
    }
}
