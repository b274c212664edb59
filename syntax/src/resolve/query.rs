//! What a resolution tells its users.

use std::ops::{Range, RangeInclusive};

use super::{DefinitionId, Entry, Kind, Resolution, Role, Scope};
use crate::ast::{Declaration, Expr, ExprKind, Name};
use crate::{Item, values};

/// A declared name.
#[derive(Clone, Copy)]
pub struct Definition<'a> {
    resolution: &'a Resolution,
    id: DefinitionId,
}

/// One occurrence of a name, be it in its declaration or in a use.
#[derive(Clone)]
#[non_exhaustive]
pub struct Reference<'a> {
    /// What it means; `None` for an unknown name.
    pub definition: Option<Definition<'a>>,
    /// What it does there. After a syntax error this is a guess.
    pub role: Role,
    /// Its bytes in the file, with any backticks.
    pub span: Range<usize>,
    /// The item in which it stands.
    pub item: Item<'a>,
}

impl Resolution {
    /// All definitions: in source order, except that the parameters of rules, `sync`s and
    /// quantifiers come last.
    pub fn definitions(&self) -> impl ExactSizeIterator<Item = Definition<'_>> {
        (0..self.definitions.len()).map(|index| self.definition(DefinitionId::new(index)))
    }

    /// The definition with an id from this resolution.
    pub fn definition(&self, id: DefinitionId) -> Definition<'_> {
        Definition { resolution: self, id }
    }

    /// The constants, each after those that it depends on.
    pub fn constants(&self) -> impl Iterator<Item = Definition<'_>> {
        self.constants.iter().map(|&id| self.definition(id))
    }

    /// What one of an item's names means.
    #[inline]
    pub fn target(&self, item: Item, name: Name) -> Option<Definition<'_>> {
        self.slot(item, name).definition.map(|id| self.definition(id))
    }

    /// All occurrences of all names, in source order.
    pub fn references(&self) -> impl Iterator<Item = Reference<'_>> {
        self.tree.items().flat_map(|item| self.references_in(item))
    }

    /// The occurrences of names in one item, in source order.
    pub fn references_in(&self, item: Item) -> impl Iterator<Item = Reference<'_>> + use<'_> {
        let item = self.tree.item(item.index());
        item.names().map(move |name| self.reference(item, name))
    }

    /// The occurrences of one definition in source order, its declaration included.
    pub fn references_to(&self, id: DefinitionId) -> impl Iterator<Item = Reference<'_>> {
        let slots = self.slots.iter().zip(0..).filter(move |(slot, _)| slot.definition == Some(id));
        slots.map(|(_, slot)| {
            let item = self.first_slots.partition_point(|&first| first <= slot) - 1;
            self.reference(self.tree.item(item), Name(slot - self.first_slots[item]))
        })
    }

    /// The name that holds `offset`, or else the one that ends there.
    pub fn reference_at(&self, offset: usize) -> Option<Reference<'_>> {
        let holding = |offset: usize| {
            self.references_in(self.tree.item_at(offset)).find(|found| found.span.contains(&offset))
        };
        holding(offset).or_else(|| holding(offset.checked_sub(1)?))
    }

    fn reference<'a>(&'a self, item: Item<'a>, name: Name) -> Reference<'a> {
        let (definition, role) = (self.target(item, name), self.slot(item, name).role);
        Reference { definition, role, span: item.name_span(name), item }
    }

    /// For each process, the indices of its items: from its head to its `}`, if it has one.
    pub fn processes(&self) -> &[Range<usize>] {
        &self.processes
    }

    /// The process that an item is part of, or else the file.
    pub fn scope_of(&self, item: Item) -> Scope {
        let next = self.processes.partition_point(|items| items.end <= item.index());
        match self.processes.get(next) {
            Some(items) if items.start <= item.index() => Scope::Process(items.start as u32),
            _ => Scope::File,
        }
    }

    /// The process that a cursor at `offset` is in, or else the file.
    pub fn scope_at(&self, offset: usize) -> Scope {
        let item = self.tree.item_at(offset);
        let is_between = match item.declaration() {
            Declaration::Process(_) => offset <= item.span().start,
            declaration => *declaration == Declaration::EndOfFile,
        };
        // A process that lacks its `}` reaches up to what ends it.
        match item.index().checked_sub(1).map(|before| self.tree.item(before)) {
            _ if !is_between => self.scope_of(item),
            Some(before) if *before.declaration() != Declaration::EndOfProcess => {
                self.scope_of(before)
            }
            _ => Scope::File,
        }
    }

    /// What `name` would mean in `scope`, at a place where a `kind` may stand. It may find any kind
    /// that clashes with that one. The parameters of rules, `sync`s and quantifiers are not
    /// found.
    pub fn lookup(&self, scope: Scope, name: &str, kind: Kind) -> Option<Definition<'_>> {
        let found = self.table.find(scope, self.tree.words.find(name)?, kind.namespace())?;
        Some(self.definition(found))
    }

    /// The value of an item's expression, if it is the same in every instance and at all times.
    pub fn value(&self, item: Item, expr: &Expr) -> Option<i64> {
        self.evaluate(item, expr).ok()?
    }

    /// The largest expressions in an item that have a [`Resolution::value`] and are no plain
    /// numbers, each with its bytes in the file.
    pub fn computed_values(&self, item: Item) -> Vec<(Range<usize>, i64)> {
        let mut found = Vec::new();
        item.declaration().each_expr(&mut |expr| self.collect_values(item, expr, &mut found));
        found
    }

    fn collect_values(&self, item: Item, expr: &Expr, found: &mut Vec<(Range<usize>, i64)>) {
        let unsigned = if let ExprKind::Negate(inner) = &expr.bare().kind { inner } else { expr };
        let is_test = matches!(
            expr.bare().kind,
            ExprKind::Compare(..) | ExprKind::In(..) | ExprKind::All(_) | ExprKind::Any(_)
        );
        let is_plain = match &unsigned.bare().kind {
            ExprKind::Variable(variable) => self.role(item, variable.name) == Role::BuiltIn,
            kind => matches!(kind, ExprKind::Number(_)),
        };
        match self.value(item, expr) {
            _ if is_plain => {}
            Some(value) if !is_test => found.push((item.range(expr.span), value)),
            _ => expr.each_child(|child| self.collect_values(item, child, found)),
        }
    }
}

impl<'a> Definition<'a> {
    /// What tells it from the others.
    pub fn id(self) -> DefinitionId {
        self.id
    }

    /// What it defines.
    pub fn kind(self) -> Kind {
        self.entry().kind
    }

    /// Its name, without backticks.
    pub fn name(self) -> &'a str {
        self.item().name(self.entry().name)
    }

    /// The bytes of its name where it is declared.
    pub fn span(self) -> Range<usize> {
        self.item().name_span(self.entry().name)
    }

    /// The bytes of its whole declaration; for a process, with the body.
    pub fn declaration_span(self) -> Range<usize> {
        let (head, processes) = (self.item(), &self.resolution.processes);
        let last = match processes.binary_search_by_key(&head.index(), |items| items.start) {
            Ok(process) if self.kind() == Kind::Process => {
                self.resolution.tree.item(processes[process].end - 1)
            }
            _ => head,
        };
        head.span().start..last.span().end
    }

    /// The item that declares it.
    pub fn item(self) -> Item<'a> {
        self.resolution.tree.item(self.entry().item as usize)
    }

    /// Where it is known.
    pub fn scope(self) -> Scope {
        self.entry().scope
    }

    /// The process that it is local to.
    pub fn process(self) -> Option<Definition<'a>> {
        let Scope::Process(head) = self.scope() else { return None };
        let head = self.resolution.tree.item(head as usize);
        let Declaration::Process(process) = head.declaration() else { return None };
        self.resolution.target(head, process.name?)
    }

    /// The doc comment of its declaration.
    pub fn doc(self) -> Option<String> {
        self.item().doc().filter(|_| self.kind() != Kind::Parameter)
    }

    /// The value of a constant, if it is the same in every instance.
    pub fn value(self) -> Option<i64> {
        self.entry().value.filter(|_| self.kind() == Kind::Constant)
    }

    /// Whether it is an array of clocks or integers.
    pub fn is_array(self) -> bool {
        self.entry().is_array
    }

    /// The values of an integer, if they are the same in every instance.
    pub fn range(self) -> Option<RangeInclusive<i32>> {
        let item = self.item();
        let Declaration::Ints(ints) = item.declaration() else { return None };
        let (range, value) = (ints.range.as_ref()?, |end| self.resolution.value(item, end));
        values::int_range(item, range, value(&range.low)?, Some(value(range.high.as_ref()?)?)).ok()
    }

    /// As [`Kind::noun`], but it tells a `bool` from an `int`.
    pub(super) fn noun(self) -> &'static str {
        match self.item().declaration() {
            Declaration::Ints(ints) if ints.is_bool => "boolean",
            _ => self.kind().noun(),
        }
    }

    fn entry(self) -> &'a Entry {
        self.resolution.entry(self.id)
    }
}

impl PartialEq for Definition<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}
