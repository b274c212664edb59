//! Which edges may write each clock or integer.

use std::ops::Range;

use super::facts::EdgeId;
use crate::base::groups::Groups;
use crate::base::id::Id;
use crate::model::Model;

#[derive(Clone, Copy)]
pub(super) enum Variable {
    Clock(usize),
    Int(usize),
}

/// Variables are numbered clocks first.
pub(super) struct Writers {
    clocks: usize,
    fixed: Groups<EdgeId>,
    /// Writes to an element of an array, which would be too many to list by element.
    indexed: Vec<Write>,
}

struct Write {
    /// It sets one of these.
    variables: Range<usize>,
    edge: EdgeId,
}

impl Writers {
    pub fn new(model: &Model) -> Writers {
        let (clocks, mut writes) = (model.clocks.len(), Vec::new());
        for (index, edge) in model.edges.iter().enumerate() {
            let mut add = |variables| writes.push(Write { variables, edge: EdgeId::new(index) });
            model.clock_writes(edge, &mut |write| add(write.clocks));
            edge.int_writes(&mut |place| {
                let ints = place.candidates();
                add(clocks + ints.start..clocks + ints.end);
            });
        }
        let fixed = writes.iter().filter(|write| write.variables.len() == 1);
        let fixed = fixed.map(|write| (write.variables.start, write.edge));
        let fixed = Groups::new(clocks + model.ints.len(), fixed);
        writes.retain(|write| write.variables.len() > 1);
        Writers { clocks, fixed, indexed: writes }
    }

    /// The work of listing the writers of `variable`.
    pub fn cost(&self, variable: Variable) -> usize {
        self.fixed.of(self.number(variable)).len() + self.indexed.len()
    }

    /// An edge comes once for each of its writes.
    pub fn of(&self, variable: Variable) -> impl Iterator<Item = EdgeId> + Clone {
        let number = self.number(variable);
        let indexed = self.indexed.iter().filter(move |write| write.variables.contains(&number));
        self.fixed.of(number).iter().copied().chain(indexed.map(|write| write.edge))
    }

    fn number(&self, variable: Variable) -> usize {
        match variable {
            Variable::Clock(clock) => clock,
            Variable::Int(int) => self.clocks + int,
        }
    }
}
