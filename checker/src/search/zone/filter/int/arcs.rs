//! Turns the moves of a scene's edges into the arcs of a projection.

use super::super::attempt::Attempt;
use super::super::component::Member;
use super::super::facts::{EdgeId, EdgeSet, Facts};
use super::super::projection::{NodeId, Slot};
use super::cells::{Cell, minus};
use super::evaluate::{Evaluator, Outcome, Tracked};
use super::moves::{Grain, Mover, Moves, Role};
use super::{FEW_VALUES, Scene};
use crate::Stop;
use crate::base::id::Id;
use crate::model::Values;

/// A step between cells that does not depend on the state.
#[derive(Clone, Copy, PartialEq)]
struct Jump {
    from: usize,
    /// `None` is any cell.
    to: Option<usize>,
    change: Values,
}

impl Scene {
    /// Builds the projection and returns its cells, unless it is too much effort.
    pub(super) fn project(
        &self,
        attempt: &mut Attempt,
        tracked: Tracked,
        whole: Cell,
        grain: Grain,
        kept: &EdgeSet,
    ) -> Result<Option<Vec<Cell>>, Stop> {
        let facts = attempt.facts;
        let members: Vec<Member> =
            self.members.iter().copied().filter(|member| kept[member.edge]).collect();
        if members.is_empty() || !attempt.afford(16 * self.foreign.len())? {
            return Ok(None);
        }
        let (sighted, landings) = self.sort_foreign(facts, tracked, whole);
        let movers: Vec<Mover> =
            members.iter().map(|member| self.mover(member.edge)).chain(sighted).collect();
        let Some(moves) = Moves::new(attempt, tracked, whole, &movers, grain)? else {
            return Ok(None);
        };
        let (cells, exact) = (&moves.partition.cells, moves.partition.is_exact());

        let (mut own, mut foreign) = (Vec::new(), Vec::new());
        for mover in 0..movers.len() {
            let jumps = jumps(&moves, mover, exact);
            if !attempt.fits(own.len() + foreign.len()) || !attempt.afford(4 * jumps.len())? {
                return Ok(None);
            }
            match members.get(mover) {
                Some(member) => own.extend(jumps.into_iter().map(|jump| (member, jump))),
                None => foreign.extend(jumps),
            }
        }
        foreign.sort_unstable_by_key(|jump| (jump.from, jump.to, jump.change.min, jump.change.max));
        foreign.dedup();
        let spread: usize =
            landings.iter().map(|cell| moves.partition.near(cell.subject).len()).sum();
        let arcs = self
            .slots
            .saturating_mul(2 * cells.len() + spread + foreign.len())
            .saturating_add(own.len());
        let Some(grid) = attempt.begin(self.slots, cells.len(), arcs)? else { return Ok(None) };

        // A hub counts as the value 0, so the changes into it and out of it add up to the true one.
        let projection = &mut attempt.projection;
        let anywhere: Vec<NodeId> = (0..self.slots).map(|_| projection.hub()).collect();
        let target = |slot: Slot, jump: Jump| {
            jump.to.map_or(anywhere[slot.index()], |cell| grid.node(slot, cell))
        };
        for slot in (0..self.slots).map(Slot::new) {
            let hub = (!landings.is_empty()).then(|| projection.hub());
            for (index, cell) in cells.iter().enumerate() {
                let node = grid.node(slot, index);
                projection.shift(anywhere[slot.index()], node, None, cell.subject);
                if let Some(hub) = hub {
                    projection.shift(node, hub, None, minus(Values::exactly(0), cell.subject));
                }
            }
            let landed = landings.iter().flat_map(|&landing| moves.meeting(landing));
            for (hub, (cell, values)) in hub.into_iter().cycle().zip(landed) {
                projection.shift(hub, grid.node(slot, cell), None, values);
            }
            for &jump in &foreign {
                projection.shift(grid.node(slot, jump.from), target(slot, jump), None, jump.change);
            }
        }
        for (member, jump) in own {
            let (from, to) = (grid.node(member.from, jump.from), target(member.to, jump));
            projection.shift(from, to, Some(member.edge), jump.change);
        }
        // With a cell for each value, every cycle already leaves the integer as it was.
        while !exact
            && attempt.afford(attempt.projection.drift_cost())?
            && attempt.projection.drop_drift()
        {}
        Ok(Some(moves.partition.cells))
    }

    fn mover(&self, edge: EdgeId) -> Mover {
        let writer = self.writers.binary_search_by_key(&edge, |mover| mover.edge);
        writer.map_or(Mover { edge, role: Role::Tester }, |index| self.writers[index])
    }

    /// The foreign writers that look at what is tracked, and where the others land from anywhere.
    fn sort_foreign(
        &self,
        facts: &Facts,
        tracked: Tracked,
        whole: Cell,
    ) -> (Vec<Mover>, Vec<Cell>) {
        let (sighted, blind): (Vec<Mover>, Vec<Mover>) = self.foreign.iter().partition(|mover| {
            let mut read = false;
            facts.edge(mover.edge).int_reads(&mut |place| {
                let ints = place.candidates();
                read |= ints.contains(&tracked.subject)
                    || tracked.anchor.is_some_and(|int| ints.contains(&int));
            });
            read
        });
        let mut evaluator = Evaluator::new(facts.model, tracked, whole);
        let outcomes = blind.iter().filter_map(|mover| mover.outcome(facts, &mut evaluator, whole));
        let mut landings: Vec<Values> = outcomes.map(|outcome| outcome.landing.subject).collect();
        landings.sort_unstable_by_key(|values| (values.min, values.max));
        landings.dedup();
        (sighted, landings.into_iter().map(|values| Cell::whole(values, whole.anchor)).collect())
    }
}

fn jumps(moves: &Moves, mover: usize, exact: bool) -> Vec<Jump> {
    let mut jumps = Vec::new();
    for (from, Outcome { landing, change }) in moves.of(mover) {
        let before = moves.partition.cells[from].subject;
        if change == Values::exactly(0) {
            jumps.push(Jump { from, to: Some(from), change });
        } else if exact && moves.partition.near(landing.subject).len() > FEW_VALUES {
            jumps.push(Jump { from, to: None, change: minus(Values::exactly(0), before) });
        } else {
            jumps.extend(moves.meeting(landing).filter_map(|(to, after)| {
                Some(Jump { from, to: Some(to), change: change.intersect(minus(after, before))? })
            }));
        }
    }
    jumps
}
