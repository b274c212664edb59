//! What some edges do to each cell of a partition, and the partition that suits them.

use super::super::attempt::Attempt;
use super::super::facts::{EdgeId, Facts};
use super::cells::{Cell, Cut, Partition};
use super::evaluate::{Evaluator, Outcome, Tracked};
use crate::Stop;
use crate::model::Values;

/// The work of evaluating an edge for one cell.
const EVALUATION: usize = 16;
/// Cuts stop short of making more cells than this.
const MAX_CELLS: usize = 64;
/// A cut can show the need for another, as in `(n + 1) % 8 != m`.
const MAX_ROUNDS: usize = 4;

/// An edge, and how it bears on the subject.
#[derive(Clone, Copy)]
pub(super) struct Mover {
    pub edge: EdgeId,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// It does not write the subject.
    Tester,
    Writer,
    /// It writes the subject after another part of a sync may have, so its tests were about an
    /// older value.
    LateWriter,
}

/// Which cells to use.
#[derive(Clone, Copy)]
pub(super) enum Grain<'a> {
    /// Those that these cuts make, and the cuts that the edges ask for.
    Cuts(&'a [Cut]),
    EachValue,
}

pub(super) struct Moves {
    pub partition: Partition,
    /// By mover, then by cell.
    outcomes: Vec<Option<Outcome>>,
}

/// The movers for the edges that write the subject, given all those that may fire. Ascending.
pub(super) fn writers(facts: &Facts, mut edges: Vec<EdgeId>) -> Vec<Mover> {
    edges.sort_unstable();
    edges.dedup();
    let mut seats: Vec<_> = edges.iter().flat_map(|&edge| facts.seats(edge)).copied().collect();
    seats.sort_unstable();
    seats.dedup_by_key(|seat| seat.sync);
    let mover = |edge: EdgeId| {
        let is_first = facts.seats(edge).iter().all(|seat| seats.binary_search(seat).is_ok());
        Mover { edge, role: if is_first { Role::Writer } else { Role::LateWriter } }
    };
    edges.into_iter().map(mover).collect()
}

impl Mover {
    /// `None` if it cannot fire in `cell`.
    pub fn outcome(self, facts: &Facts, evaluator: &mut Evaluator, cell: Cell) -> Option<Outcome> {
        let edge = facts.edge(self.edge);
        match self.role {
            Role::Tester | Role::Writer if !evaluator.may_enable(edge, cell) => None,
            Role::Tester => Some(Outcome { landing: cell, change: Values::exactly(0) }),
            Role::Writer | Role::LateWriter => evaluator.run(&edge.actions, cell),
        }
    }
}

impl Moves {
    /// `None` if that is too much effort.
    pub fn new(
        attempt: &mut Attempt,
        tracked: Tracked,
        whole: Cell,
        movers: &[Mover],
        grain: Grain,
    ) -> Result<Option<Moves>, Stop> {
        let facts = attempt.facts;
        let mut afford = |cells: usize| {
            let outcomes = cells.saturating_mul(movers.len() + 1);
            Ok::<_, Stop>(
                attempt.fits(outcomes.saturating_mul(3))
                    && attempt.afford(EVALUATION * outcomes)?,
            )
        };
        let evaluate = |partition: Partition| {
            let mut evaluator = Evaluator::new(facts.model, tracked, whole);
            let pairs = movers
                .iter()
                .flat_map(|mover| partition.cells.iter().map(move |&cell| (mover, cell)));
            let outcomes =
                pairs.map(|(mover, cell)| mover.outcome(facts, &mut evaluator, cell)).collect();
            (Moves { partition, outcomes }, evaluator.cuts)
        };
        let Grain::Cuts(cuts) = grain else {
            let count =
                usize::try_from(whole.subject.max - whole.subject.min + 1).unwrap_or(usize::MAX);
            return Ok(afford(count)?.then(|| evaluate(Partition::of_values(whole.subject)).0));
        };
        let (mut cuts, mut moves) = (cuts.to_vec(), None);
        for _ in 0..MAX_ROUNDS {
            let Some(partition) = Partition::new(whole, &cuts, MAX_CELLS) else { break };
            if !afford(partition.cells.len())? {
                break;
            }
            let ((sharper, wanted), before) = (evaluate(partition), cuts.len());
            moves = Some(sharper);
            cuts.extend(wanted);
            cuts.sort_unstable();
            cuts.dedup();
            if cuts.len() == before {
                break;
            }
        }
        Ok(moves)
    }

    /// The outcomes of the mover with this index, each with the cell that it starts in.
    pub fn of(&self, mover: usize) -> impl Iterator<Item = (usize, Outcome)> {
        let count = self.partition.cells.len();
        let row = self.outcomes[mover * count..][..count].iter().enumerate();
        row.filter_map(|(cell, outcome)| Some((cell, (*outcome)?)))
    }

    /// The cells that `landing` meets, each with the values of the subject that they share.
    pub fn meeting(&self, landing: Cell) -> impl Iterator<Item = (usize, Values)> {
        let near = self.partition.near(landing.subject);
        near.filter_map(move |cell| {
            Some((cell, self.partition.cells[cell].intersect(landing)?.subject))
        })
    }
}
