//! The projection on a component's states and the [cells](cells) of one integer. All other integers
//! but its anchor may have any value, and the kept writes of other processes are free moves.
//!
//! Cells follow the tests, not the range, so a counter to 10^9 has as few as one to 10. What they lose,
//! the arcs keep: each says how much it changes the integer.

mod cells;
mod evaluate;
mod linear;
mod moves;
mod range;
#[cfg(test)]
mod tests;

use cells::{Cell, minus};
use evaluate::{Evaluator, Outcome, Tracked};
use moves::{Grain, Mover, Moves, Role};
use range::range;

use super::attempt::{Attempt, Parts};
use super::component::{Component, Member};
use super::facts::{EdgeId, EdgeSet, Facts};
use super::projection::{NodeId, Slot};
use super::writers::Variable;
use crate::Stop;
use crate::base::id::Id;
use crate::model::{Action, Edge, Expr, Place, Values};

/// An integer with no more values than this gets a cell for each at once. Where each value has a
/// cell, a write that may give more values than this is taken to give any.
const FEW_VALUES: usize = 16;

/// The edges that a projection shows.
struct Scene {
    subject: usize,
    slots: usize,
    /// The edges that are judged.
    members: Vec<Member>,
    /// The other edges that may write the subject meanwhile.
    foreign: Vec<Mover>,
    /// All that may write it meanwhile. Ascending.
    writers: Vec<Mover>,
}

/// A step between cells that does not depend on the state.
#[derive(Clone, Copy, PartialEq)]
struct Jump {
    from: usize,
    /// `None` is any cell.
    to: Option<usize>,
    change: Values,
}

/// Projects on each integer that the component reads, and returns how the projections split.
pub(super) fn narrow(
    attempt: &mut Attempt,
    component: &Component,
    kept: &mut EdgeSet,
) -> Result<Vec<Parts>, Stop> {
    let (facts, mut splits) = (attempt.facts, Vec::new());
    for subject in read_by(facts, component.kept(kept).map(|member| member.edge)) {
        let before = &*kept;
        let fires = |edge: EdgeId| {
            before[edge] && (facts.edge(edge).process != component.process || component.has(edge))
        };
        let Some(writers) = writers(attempt, subject, fires)? else { continue };
        let foreign = writers.iter().copied().filter(|mover| !component.has(mover.edge)).collect();
        let (slots, members) = (component.states.len(), component.kept(kept).collect());
        let scene = Scene { subject, slots, members, foreign, writers };
        let anchors = scene.anchors(attempt, fires)?;
        splits.extend(scene.narrow(attempt, &anchors, kept)?);
    }
    Ok(splits)
}

/// Projects on each integer that several processes write, without any states. That judges all the
/// writers at once, where [`narrow`] looks at all of them for each process.
pub(super) fn narrow_shared(attempt: &mut Attempt, kept: &mut EdgeSet) -> Result<(), Stop> {
    let facts = attempt.facts;
    for subject in read_by(facts, kept.iter()) {
        let Some(writers) = writers(attempt, subject, |edge| kept[edge])? else { continue };
        let process = |mover: &Mover| facts.edge(mover.edge).process;
        if writers.first().map(process) != writers.last().map(process) {
            let member =
                |mover: &Mover| Member { edge: mover.edge, from: Slot::FIRST, to: Slot::FIRST };
            let members = writers.iter().map(member).collect();
            let scene = Scene { subject, slots: 1, members, foreign: Vec::new(), writers };
            let anchors = scene.anchors(attempt, |edge| kept[edge])?;
            scene.narrow(attempt, &anchors, kept)?;
        }
    }
    Ok(())
}

/// The writers of an integer among the edges that may fire, unless that is too much effort.
fn writers(
    attempt: &mut Attempt,
    int: usize,
    fires: impl Fn(EdgeId) -> bool,
) -> Result<Option<Vec<Mover>>, Stop> {
    let (facts, int) = (attempt.facts, Variable::Int(int));
    if !attempt.afford(2 * facts.writers.cost(int))? {
        return Ok(None);
    }
    let edges: Vec<EdgeId> = facts.writers.of(int).filter(|&edge| fires(edge)).collect();
    let seats: usize = edges.iter().map(|&edge| facts.seats(edge).len()).sum();
    Ok(attempt.afford(8 * (edges.len() + seats))?.then(|| moves::writers(facts, edges)))
}

/// The integers that `edges` read by name, ascending.
fn read_by(facts: &Facts, edges: impl Iterator<Item = EdgeId>) -> Vec<usize> {
    let mut ints = Vec::new();
    edges.for_each(|edge| {
        for_each_use(facts, facts.edge(edge), &mut |_, expr| named_in(expr, &mut ints))
    });
    ints.sort_unstable();
    ints.dedup();
    ints
}

/// Visits the expressions that bear on what an edge does to integers, each with where it is assigned.
fn for_each_use(facts: &Facts, edge: &Edge, visit: &mut dyn FnMut(Option<&Place>, &Expr)) {
    let invariant = &facts.model.states[edge.from].invariant;
    edge.guard.ints.iter().chain(&invariant.ints).for_each(|test| visit(None, test));
    Action::walk(&edge.actions, &mut |action, _| match action {
        Action::Assign(place, value) => {
            visit(Some(place), value);
            if let Place::Element(_, index) = place {
                visit(None, index);
            }
        }
        Action::If(test, ..) => visit(None, test),
        _ => {}
    });
}

fn named_in(expr: &Expr, ints: &mut Vec<usize>) {
    expr.walk(&mut |part| {
        if let Expr::Int(Place::Fixed(int)) = part {
            ints.push(*int);
        }
    });
}

impl Scene {
    /// The integers that stand in one test or assignment with the subject, and that no edge writes
    /// meanwhile.
    fn anchors(
        &self,
        attempt: &mut Attempt,
        fires: impl Fn(EdgeId) -> bool,
    ) -> Result<Vec<usize>, Stop> {
        let (facts, mut anchors) = (attempt.facts, Vec::new());
        if !attempt.afford(8 * (self.members.len() + self.foreign.len()))? {
            return Ok(anchors);
        }
        let foreign = self.foreign.iter().map(|mover| mover.edge);
        for edge in self.members.iter().map(|member| member.edge).chain(foreign) {
            for_each_use(facts, facts.edge(edge), &mut |place, expr| {
                let start = anchors.len();
                named_in(expr, &mut anchors);
                if place != Some(&Place::Fixed(self.subject))
                    && !anchors[start..].contains(&self.subject)
                {
                    anchors.truncate(start);
                }
            });
        }
        anchors.sort_unstable();
        anchors.dedup();
        // Two constant integers make one pair, not two.
        anchors.retain(|&int| int > self.subject || !self.writers.is_empty());
        if !attempt
            .afford(anchors.iter().map(|&int| facts.writers.cost(Variable::Int(int))).sum())?
        {
            anchors.clear();
        }
        anchors.retain(|&int| !facts.writers.of(Variable::Int(int)).any(&fires));
        Ok(anchors)
    }

    /// Projects without an anchor and with each of `anchors`, and returns how the projections split.
    fn narrow(
        &self,
        attempt: &mut Attempt,
        anchors: &[usize],
        kept: &mut EdgeSet,
    ) -> Result<Vec<Parts>, Stop> {
        let (values, mut splits) = (range(attempt, self.subject)?, Vec::new());
        let mut views = vec![(None, Grain::EachValue)];
        if values.max - values.min >= FEW_VALUES as i64 {
            views.truncate(attempt.each_value.into());
            views.insert(0, (None, Grain::Cuts(&[])));
            attempt.lumped_values = true;
        }
        views.extend(anchors.iter().map(|&anchor| (Some(anchor), Grain::Cuts(&[]))));
        for (anchor, grain) in views {
            let anchored =
                anchor.map_or(Ok(Values::exactly(0)), |anchor| range(attempt, anchor))?;
            let (tracked, whole) =
                (Tracked { subject: self.subject, anchor }, Cell::whole(values, anchored));
            if self.project(attempt, tracked, whole, grain, kept)? {
                splits.extend(attempt.finish(self.members.iter().map(|member| member.edge), kept));
            }
        }
        Ok(splits)
    }

    /// Builds the projection, unless it is too much effort.
    fn project(
        &self,
        attempt: &mut Attempt,
        tracked: Tracked,
        whole: Cell,
        grain: Grain,
        kept: &EdgeSet,
    ) -> Result<bool, Stop> {
        let facts = attempt.facts;
        let members: Vec<Member> =
            self.members.iter().copied().filter(|member| kept[member.edge]).collect();
        if members.is_empty() || !attempt.afford(16 * self.foreign.len())? {
            return Ok(false);
        }
        let (sighted, landings) = self.sort_foreign(facts, tracked, whole);
        let movers: Vec<Mover> =
            members.iter().map(|member| self.mover(member.edge)).chain(sighted).collect();
        let Some(moves) = Moves::new(attempt, tracked, whole, &movers, grain)? else {
            return Ok(false);
        };
        let (cells, exact) = (&moves.partition.cells, moves.partition.is_exact());

        let (mut own, mut foreign) = (Vec::new(), Vec::new());
        for mover in 0..movers.len() {
            let jumps = jumps(&moves, mover, exact);
            if !attempt.fits(own.len() + foreign.len()) || !attempt.afford(4 * jumps.len())? {
                return Ok(false);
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
        let Some(grid) = attempt.begin(self.slots, cells.len(), arcs)? else { return Ok(false) };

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
        Ok(true)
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
