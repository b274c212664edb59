//! The second pass: evaluates the constants, each after those it depends on.

use super::{DefinitionId, Kind, Resolver};
use crate::ast::{Declaration, Expr};
use crate::diagnostic::shown;
use crate::{Diagnostic, values};

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    New,
    /// It waits for the constants that it names.
    Waiting,
    Done,
}

impl<'a> Resolver<'a> {
    /// A depth-first search with its own stack, since a chain of constants may be very long.
    pub(super) fn evaluate_constants(&mut self) {
        let count = self.out.definitions.len();
        let mut progress = vec![Progress::New; count];
        let mut stack = Vec::new();
        for root in (0..count as u32).map(DefinitionId) {
            if self.out.entry(root).kind != Kind::Constant
                || progress[root.index()] != Progress::New
            {
                continue;
            }
            stack.push((root, self.start_constant(root, &mut progress)));
            while let Some((constant, names)) = stack.last_mut() {
                let (constant, item) = (*constant, self.out.definition(*constant).item().index());
                let item = self.tree.item(item);
                let Some(name) = names.next() else {
                    self.finish_constant(constant);
                    progress[constant.index()] = Progress::Done;
                    stack.pop();
                    continue;
                };
                let slot = self.out.slot(item, name);
                let Some(needed) = slot.definition.filter(|_| slot.role != super::Role::Declared)
                else {
                    continue;
                };
                match progress[needed.index()] {
                    _ if self.out.entry(needed).kind != Kind::Constant => {}
                    Progress::New => {
                        stack.push((needed, self.start_constant(needed, &mut progress)))
                    }
                    Progress::Waiting => {
                        self.report(|this| this.cycle(constant, needed, item.name_span(name)))
                    }
                    Progress::Done => {}
                }
            }
        }
    }

    /// Resolves the names in a constant's value, and gives them.
    fn start_constant(
        &mut self,
        constant: DefinitionId,
        progress: &mut [Progress],
    ) -> impl Iterator<Item = crate::ast::Name> + use<> {
        progress[constant.index()] = Progress::Waiting;
        let value = self.enter_constant(constant);
        self.bind_constant(value);
        self.item.names()
    }

    fn finish_constant(&mut self, constant: DefinitionId) {
        let expr = self.enter_constant(constant);
        let span = self.item.range(expr.span);
        let value = self.evaluate(expr).and_then(|value| self.check(values::constant(span, value)));
        self.out.definitions[constant.index()].value = value;
        self.out.constants.push(constant);
    }

    fn enter_constant(&mut self, constant: DefinitionId) -> &'a Expr {
        let entry = self.out.entry(constant);
        self.enter(entry.item as usize, entry.scope);
        match self.item.declaration() {
            Declaration::Const(_, value) => value,
            _ => unreachable!("only `const` defines a constant"),
        }
    }

    fn cycle(
        &self,
        user: DefinitionId,
        used: DefinitionId,
        span: std::ops::Range<usize>,
    ) -> Diagnostic {
        let (user, used) = (self.out.definition(user), self.out.definition(used));
        let name = shown(user.name());
        let error = Diagnostic::error("cyclic-constant", span, format!("{name} depends on itself"));
        if user == used {
            return error;
        }
        error.with_related(used.span(), format!("{} depends on {name}", shown(used.name())))
    }
}
