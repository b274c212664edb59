//! The third pass: evaluates the constants, each after those it depends on, and then the lengths
//! of arrays. What fails gets no value here, and its error from the checks.

use super::{DefinitionId, Kind, Resolver, Role};
use crate::ast::{Declaration, Expr};
use crate::diagnostic::shown;
use crate::{Diagnostic, code, values};

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    New,
    /// It waits for the constants that it names.
    Waiting,
    Done,
}

impl Resolver<'_> {
    /// A depth-first search with its own stack, since a chain of constants may be very long.
    pub(super) fn evaluate_constants(&mut self) {
        let mut progress = vec![Progress::New; self.out.definitions.len()];
        let mut stack = Vec::new();
        for root in (0..progress.len()).map(DefinitionId::new) {
            let mut needed = Some(root);
            loop {
                if let Some(next) = needed.take()
                    && self.out.entry(next).kind == Kind::Constant
                    && progress[next.index()] == Progress::New
                {
                    progress[next.index()] = Progress::Waiting;
                    let item = self.tree.item(self.out.entry(next).item as usize);
                    stack.push((next, item, item.names()));
                }
                let Some(&mut (constant, item, ref mut names)) = stack.last_mut() else { break };
                if let Some(name) = names.next() {
                    let slot = self.out.slot(item, name);
                    needed = slot
                        .definition
                        .filter(|_| slot.role != Role::Declared && !item.is_partial());
                    if let Some(used) =
                        needed.filter(|used| progress[used.index()] == Progress::Waiting)
                    {
                        self.report(|this| this.cycle(constant, used, item.name_span(name)));
                    }
                    continue;
                }
                if let Declaration::Const(_, value) = item.declaration() {
                    self.set_value(constant, value, |value| values::constant(0..0, value).is_ok());
                }
                self.out.constants.push(constant);
                progress[constant.index()] = Progress::Done;
                stack.pop();
            }
        }
        for (array, length) in std::mem::take(&mut self.arrays) {
            self.set_value(array, length, |length| values::array_length(0..0, length).is_ok());
        }
    }

    fn set_value(&mut self, definition: DefinitionId, expr: &Expr, is_valid: fn(i64) -> bool) {
        let value = self.out.value(self.out.definition(definition).item(), expr);
        self.out.definitions[definition.index()].value = value.filter(|&value| is_valid(value));
    }

    fn cycle(
        &self,
        user: DefinitionId,
        used: DefinitionId,
        span: std::ops::Range<usize>,
    ) -> Diagnostic {
        let (user, used) = (self.out.definition(user), self.out.definition(used));
        let name = shown(user.name());
        let error = code::CYCLIC_CONSTANT.at(span, format!("{name} depends on itself"));
        if user == used {
            return error;
        }
        error.with_related(used.span(), format!("{} depends on {name}", shown(used.name())))
    }
}
