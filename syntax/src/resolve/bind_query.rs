//! Binds the names of a query, where one word may be a value, a state, a tag or built in.
//!
//! The tokens give a guess, which is all that a query with a syntax error gets. The tree then
//! tells where a condition stands, and there a tag or a state wins over a value.

use super::table::Table;
use super::{DefinitionId, Entry, Namespace, Resolver, Role, Scope, Slot};
use crate::ast::{Expr, ExprKind};
use crate::interner::{Interner, Word};
use crate::query::{BuiltIn, Query, Question, Term};

/// What is known once all names are declared.
pub(super) struct Names<'a> {
    pub table: &'a Table,
    pub entries: &'a [Entry],
    pub words: &'a Interner,
}

impl Names<'_> {
    /// `owners` has the process of each `P[...].x` whose `x` is still to come.
    pub fn guess(&self, word: Word, role: Role, owners: &mut Vec<Option<DefinitionId>>) -> Slot {
        let definition = match role {
            Role::Owner => {
                let process = self.table.find(Scope::File, word, Namespace::Process);
                owners.push(process);
                process
            }
            Role::Member => owners.pop().flatten().and_then(|process| {
                let scope = self.inside(process);
                self.own(scope, word, Namespace::Value).or_else(|| self.truth(scope, word))
            }),
            _ => {
                let built_in = BuiltIn::named(self.words.text(word));
                let is_number = built_in.is_some_and(|it| it != BuiltIn::Deadlock);
                let found = (self.own(Scope::File, word, Namespace::Value))
                    .or_else(|| self.truth(Scope::File, word).filter(|_| !is_number));
                if found.is_none() && built_in.is_some() {
                    return Slot { definition: None, role: Role::BuiltIn };
                }
                found
            }
        };
        Slot { definition, role }
    }

    fn inside(&self, process: DefinitionId) -> Scope {
        Scope::Process(self.entries[process.index()].item)
    }

    /// What `scope` itself declares.
    fn own(&self, scope: Scope, word: Word, namespace: Namespace) -> Option<DefinitionId> {
        let found = self.table.find(scope, word, namespace);
        found.filter(|found| self.entries[found.index()].scope == scope)
    }

    fn truth(&self, scope: Scope, word: Word) -> Option<DefinitionId> {
        self.own(scope, word, Namespace::Tag).or_else(|| self.own(scope, word, Namespace::State))
    }
}

impl Resolver<'_> {
    pub(super) fn bind_query(&mut self, query: &Query) {
        let (conditions, number) = match &query.question {
            Question::Holds(_, condition) => ([Some(condition), None], None),
            Question::LeadsTo(from, to, within) => ([Some(from), Some(to)], within.as_ref()),
            Question::Measure(_, of, when) => ([when.as_ref(), None], Some(of)),
        };
        conditions.into_iter().flatten().for_each(|condition| self.bind_condition(condition));
        for expr in conditions.into_iter().flatten().chain(number) {
            self.bind_parameters(expr, &mut Vec::new());
        }
    }

    fn bind_condition(&mut self, condition: &Expr) {
        let variable = match &condition.kind {
            ExprKind::Parens(_) | ExprKind::Not(_) | ExprKind::All(_) | ExprKind::Any(_) => {
                return condition.each_child(|operand| self.bind_condition(operand));
            }
            ExprKind::Variable(variable) if variable.index.is_none() => variable,
            _ => return,
        };
        let out = &self.out;
        let names = Names { table: &out.table, entries: &out.definitions, words: &self.tree.words };
        let (scope, role) = match Term::of(self.item, variable.name) {
            Some(Term::Quantifier(quantifier)) => return self.bind_condition(&quantifier.body),
            Some(Term::Member(owner)) => {
                let process = out.slot(self.item, owner.process).definition;
                (process.map(|process| names.inside(process)), Role::Member)
            }
            None => (Some(Scope::File), Role::Queried),
        };
        if let Some(found) = scope.and_then(|it| names.truth(it, self.item.word(variable.name))) {
            self.bind(variable.name, found, role);
        }
    }
}
