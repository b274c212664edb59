//! Numbers for *moves*, the lists of edges that fire together, and what each does to the stack.

use std::ops::Range;

use crate::base::id::{Id, Table, id};
use crate::base::intern::Interner;
use crate::base::meter::{Account, Meter};
use crate::model::{Action, Interval, Model};

id! {
    /// A move in [`Moves`].
    pub(crate) struct MoveId;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StackOp {
    Push(usize, Interval),
    Pop(usize, Interval),
}

/// A move of one edge has that edge's index.
pub(crate) struct Moves {
    edges: Interner<MoveId, u32>,
    ops: Vec<StackOp>,
    /// For each move, its part of `ops`, or `None` if it pops what it cannot have pushed.
    spans: Table<MoveId, Option<Range<u32>>>,
    account: Account,
}

impl Moves {
    pub fn new(model: &Model, meter: &Meter) -> Moves {
        let (edges, account) = (Interner::new(meter), meter.account());
        let mut moves = Moves { edges, ops: Vec::new(), spans: Table::new(meter), account };
        for edge in 0..model.edges.len() as u32 {
            moves.intern(model, &[edge]);
        }
        moves
    }

    #[inline]
    pub fn id(&mut self, model: &Model, edges: &[u32]) -> MoveId {
        if let &[edge] = edges { MoveId::new(edge as usize) } else { self.intern(model, edges) }
    }

    pub fn edges(&self, id: MoveId) -> &[u32] {
        self.edges.get(id)
    }

    /// Its pops, then its pushes: a push and the pop that undoes it within the move cancel out.
    /// `None` if two such do not fit, so that the move is never enabled.
    #[inline]
    pub fn stack_ops(&self, id: MoveId) -> Option<&[StackOp]> {
        let span = self.spans[id].as_ref()?;
        Some(&self.ops[span.start as usize..span.end as usize])
    }

    fn intern(&mut self, model: &Model, edges: &[u32]) -> MoveId {
        let id = self.edges.intern(edges);
        if id == self.spans.next_id() {
            let span = self.add_ops(model, edges);
            self.spans.push(span);
        }
        id
    }

    fn add_ops(&mut self, model: &Model, edges: &[u32]) -> Option<Range<u32>> {
        let start = self.ops.len();
        for op in StackOp::all_of(model, edges) {
            match (self.ops[start..].last(), op) {
                (Some(&StackOp::Push(pushed, age)), StackOp::Pop(popped, wanted)) => {
                    if pushed != popped || !age.meets(wanted) {
                        return None;
                    }
                    self.ops.pop();
                }
                _ => _ = self.account.push(&mut self.ops, op),
            }
        }
        Some(start as u32..self.ops.len() as u32)
    }
}

impl StackOp {
    /// The pushes and pops of `edges`, as written.
    pub fn all_of(model: &Model, edges: &[u32]) -> impl Iterator<Item = StackOp> {
        let actions = edges.iter().flat_map(|&edge| &model.edges[edge as usize].actions);
        actions.filter_map(|action| match *action {
            Action::Push(symbol, age) => Some(StackOp::Push(symbol, age)),
            Action::Pop(symbol, age) => Some(StackOp::Pop(symbol, age)),
            _ => None,
        })
    }
}
