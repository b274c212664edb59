//! Finds definitions by name. Most names are declared only once, and then need no hashing.

use rustc_hash::FxHashMap;

use super::{DefinitionId, Namespace, Scope};
use crate::interner::Word;

#[derive(Clone, Debug)]
pub(super) struct Table {
    /// For each word.
    first: Vec<First>,
    others: FxHashMap<(u32, Word, Namespace), DefinitionId>,
}

/// The first definition of a word.
#[derive(Clone, Copy, Debug)]
struct First {
    definition: Option<DefinitionId>,
    scope: u32,
    namespace: Namespace,
    has_others: bool,
}

impl Table {
    pub fn new(words: usize) -> Table {
        let none =
            First { definition: None, scope: 0, namespace: Namespace::Value, has_others: false };
        Table { first: vec![none; words], others: FxHashMap::default() }
    }

    /// Enters `new` unless the name is taken, and gives the definition that has the name.
    pub fn insert(
        &mut self,
        scope: Scope,
        word: Word,
        namespace: Namespace,
        new: DefinitionId,
    ) -> DefinitionId {
        let (first, scope) = (&mut self.first[word.0 as usize], key(scope));
        match first.definition {
            None => {
                *first = First { definition: Some(new), scope, namespace, has_others: false };
                new
            }
            Some(old) if (first.scope, first.namespace) == (scope, namespace) => old,
            Some(_) => {
                first.has_others = true;
                *self.others.entry((scope, word, namespace)).or_insert(new)
            }
        }
    }

    /// Looks in `scope`, and then in the file for what processes share.
    #[inline]
    pub fn find(&self, scope: Scope, word: Word, namespace: Namespace) -> Option<DefinitionId> {
        let looks_outside = scope != Scope::File && !namespace.is_per_process();
        self.find_in(key(scope), word, namespace)
            .or_else(|| looks_outside.then(|| self.find_in(key(Scope::File), word, namespace))?)
    }

    #[inline]
    fn find_in(&self, scope: u32, word: Word, namespace: Namespace) -> Option<DefinitionId> {
        let first = self.first[word.0 as usize];
        if (first.scope, first.namespace) == (scope, namespace) {
            return first.definition;
        }
        first.has_others.then(|| self.others.get(&(scope, word, namespace)).copied())?
    }
}

fn key(scope: Scope) -> u32 {
    match scope {
        Scope::File => u32::MAX,
        Scope::Process(item) | Scope::Sync(item) => item,
    }
}
