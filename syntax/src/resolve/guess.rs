//! Resolves the names that a syntax error left out of a declaration, from the tokens next to them.
//! So navigation and renaming work in half-typed text, and nothing used there counts as unused.

use super::{Kind, Resolver, Role};
use crate::TokenKind as T;

impl Resolver<'_> {
    pub(super) fn guess_names(&mut self) {
        let item = self.item;
        self.scope = self.out.scope_of(item);
        let kinds: Vec<T> =
            item.tokens().iter().map(|t| t.kind).filter(|k| !k.is_trivia()).collect();
        let mut names = item.names();
        let (mut depth, mut in_tests, mut process) = (0usize, false, None);
        for (index, &kind) in kinds.iter().enumerate() {
            depth = (depth + usize::from(kind.opens())).saturating_sub(kind.closes().into());
            in_tests = matches!(kind, T::When | T::Invariant) || (in_tests && kind != T::Do);
            let Some(name) = (kind == T::Name).then(|| names.next()).flatten() else { continue };
            let slot = self.out.slot(item, name);
            if slot.definition.is_some() || slot.role != Role::Read {
                continue;
            }
            let previous = index.checked_sub(1).map(|before| kinds[before]);
            let role = match (previous, kinds.get(index + 1)) {
                (Some(T::Dot), _) => {
                    process.map(|process| self.bind_label(name, process));
                    continue;
                }
                (Some(T::Sync | T::Comma), _) if kinds[0] == T::Sync && depth == 0 => {
                    Role::SyncProcess
                }
                (Some(T::Push), _) => Role::Pushed,
                (Some(T::Pop), _) => Role::Popped,
                (Some(T::Arrow), _) => Role::Target,
                (None, _) | (_, Some(T::Arrow)) => Role::Source,
                (Some(T::Colon), _) if depth == 0 => Role::Source,
                (_, Some(T::Assign)) => Role::Reset,
                _ if in_tests => Role::Tested,
                _ => Role::Read,
            };
            let definition = self.find(name, role.namespace());
            let role = match (role, definition.map(|found| self.out.entry(found).kind)) {
                (Role::Reset, Some(Kind::Int)) => Role::Assigned,
                (_, Some(Kind::Constant | Kind::Parameter)) => Role::Read,
                _ => role,
            };
            self.bind(name, definition, role);
            if role == Role::SyncProcess {
                process = definition;
            }
        }
    }
}
