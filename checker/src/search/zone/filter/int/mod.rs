//! The projection on a component's states and the [cells](cells) of one integer. All other integers
//! but its anchor may have any value, and the kept writes of other processes are free moves.
//!
//! Cells follow the tests, not the range, so a counter to 10^9 has as few as one to 10. What they lose,
//! the arcs keep: each says how much it changes the integer.

mod arcs;
mod cells;
mod evaluate;
mod linear;
mod moves;
mod range;
#[cfg(test)]
mod tests;

use cells::Cell;
use evaluate::Tracked;
use moves::{Grain, Mover};
use range::range;

use super::attempt::{Attempt, Parts};
use super::component::{Component, Member};
use super::facts::{EdgeId, EdgeSet, Facts};
use super::projection::Slot;
use super::writers::Variable;
use crate::Stop;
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

/// Projects on each integer that the component reads, and returns how the projections split.
pub(super) fn narrow(
    attempt: &mut Attempt,
    component: &Component,
    kept: &mut EdgeSet,
) -> Result<Vec<Parts>, Stop> {
    let (facts, mut splits) = (attempt.facts, Vec::new());
    let (mut anchored, mut settled) = (Vec::new(), Vec::new());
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
        settled.push((subject, scene.narrow_alone(attempt, kept, &mut splits)?));
        anchored.extend((!anchors.is_empty()).then_some((scene, anchors)));
    }
    // These come last, to know where flags such as `full` have settled.
    for (scene, anchors) in anchored {
        splits.extend(scene.narrow_anchored(attempt, &anchors, &settled, kept)?);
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
            scene.narrow_alone(attempt, kept, &mut Vec::new())?;
            scene.narrow_anchored(attempt, &anchors, &[], kept)?;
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
        for edge in self.edges().chain(foreign) {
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

    /// Projects on the subject alone, and adds how that splits. Returns a range that it stays in during
    /// any tail that fires a member.
    fn narrow_alone(
        &self,
        attempt: &mut Attempt,
        kept: &mut EdgeSet,
        splits: &mut Vec<Parts>,
    ) -> Result<Values, Stop> {
        let mut values = range(attempt, self.subject)?;
        let (tracked, whole) =
            (Tracked::alone(self.subject), Cell::whole(values, Values::exactly(0)));
        let many = values.max - values.min >= FEW_VALUES as i64;
        attempt.lumped_values |= many;
        let grains = [
            many.then_some(Grain::Cuts(&[])),
            (!many || attempt.each_value).then_some(Grain::EachValue),
        ];
        for grain in grains.into_iter().flatten() {
            if let Some(cells) = self.project(attempt, tracked, whole, grain, kept)? {
                splits.extend(attempt.finish(self.edges(), kept));
                let recurring =
                    cells.iter().enumerate().filter(|&(cell, _)| attempt.projection.recurs(cell));
                values =
                    recurring.map(|(_, cell)| cell.subject).reduce(Values::hull).unwrap_or(values);
            }
        }
        Ok(values)
    }

    /// Projects with each of `anchors`, and returns how the projections split.
    fn narrow_anchored(
        &self,
        attempt: &mut Attempt,
        anchors: &[usize],
        settled: &[(usize, Values)],
        kept: &mut EdgeSet,
    ) -> Result<Vec<Parts>, Stop> {
        let mut splits = Vec::new();
        for &anchor in anchors {
            let tracked = Tracked { subject: self.subject, anchor: Some(anchor), settled };
            let whole = Cell::whole(range(attempt, self.subject)?, range(attempt, anchor)?);
            if self.project(attempt, tracked, whole, Grain::Cuts(&[]), kept)?.is_some() {
                splits.extend(attempt.finish(self.edges(), kept));
            }
        }
        Ok(splits)
    }

    fn edges(&self) -> impl Iterator<Item = EdgeId> {
        self.members.iter().map(|member| member.edge)
    }
}
