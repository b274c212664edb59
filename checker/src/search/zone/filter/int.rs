//! The projection on a process's states and the value of one integer. All other integers may have
//! any value, and the kept writes of other processes are free moves.

use super::attempt::{Attempt, Parts};
use super::component::{Component, Member};
use super::facts::EdgeSet;
use super::projection::Slot;
use super::writers;
use crate::Stop;
use crate::base::id::Id;
use crate::model::{Action, Edge, Model, Place, Values};

/// The work of evaluating an edge for one value.
const EVALUATION: usize = 8;

/// Projects on each integer that the component reads, and returns how the projections split.
pub(super) fn narrow(
    attempt: &mut Attempt,
    component: &Component,
    kept: &mut EdgeSet,
) -> Result<Vec<Parts>, Stop> {
    let model = attempt.facts.model;
    let mut ints = Vec::new();
    for member in component.kept(kept) {
        attempt.facts.edge(member.edge).int_reads(&mut |place| {
            if let Place::Fixed(int) = place {
                ints.push(*int);
            }
        });
    }
    ints.sort_unstable();
    ints.dedup();
    let mut splits = Vec::new();
    for int in ints {
        if project(attempt, component, Variable { model, int, domain: model.domain(int) }, kept)? {
            splits.extend(attempt.finish(component.edges(), kept));
        }
    }
    Ok(splits)
}

/// Builds the projection, unless it is too much effort.
fn project(
    attempt: &mut Attempt,
    component: &Component,
    variable: Variable,
    kept: &EdgeSet,
) -> Result<bool, Stop> {
    let Variable { int, domain, .. } = variable;
    let (facts, written) = (attempt.facts, writers::Variable::Int(int));
    if !attempt.afford(EVALUATION * facts.writers.cost(written))? {
        return Ok(false);
    }
    let writing =
        || facts.writers.of(written).filter(|&edge| kept[edge]).map(|edge| facts.edge(edge));
    // If two parts of one sync may both write it, the later one starts from an unknown value.
    let mut synced = writing().filter(|edge| edge.synced).map(|edge| edge.process);
    let contested = synced.next().is_some_and(|first| synced.any(|other| other != first));
    let is_blind = |edge: &Edge| (contested && edge.synced) || !variable.is_read_by(edge);
    let foreign = writing().filter(|edge| edge.process != component.process);
    let (blind, sighted): (Vec<&Edge>, Vec<&Edge>) = foreign.partition(|edge| is_blind(edge));

    let count = usize::try_from(domain.max - domain.min + 1).unwrap_or(usize::MAX);
    let rows = component.states.len() * (3 + sighted.len()) + component.members.len();
    let Some(grid) = attempt.begin(component.states.len(), count, rows.saturating_mul(count))?
    else {
        return Ok(false);
    };
    if !attempt.afford(EVALUATION * count * component.members.len())? {
        return Ok(false);
    }
    let projection = &mut attempt.projection;
    let node =
        |place: usize, value: i64| grid.node(Slot::new(place), (value - domain.min) as usize);
    let all = || domain.min..=domain.max;
    // For each state, a hub that leads to every value.
    let anywhere: Vec<_> = component.states.iter().map(|_| projection.hub()).collect();
    let target = |place: usize, values: Values| {
        if values.min == values.max { node(place, values.min) } else { anywhere[place] }
    };

    let mut landings: Vec<Values> =
        blind.iter().filter_map(|edge| variable.after(&edge.actions, domain)).collect();
    landings.sort_unstable_by_key(|values| (values.min, values.max));
    landings.dedup();
    for (place, &hub) in anywhere.iter().enumerate() {
        all().for_each(|value| projection.link(hub, node(place, value)));
        if !landings.is_empty() {
            let hub = projection.hub();
            all().for_each(|value| projection.link(node(place, value), hub));
            landings.iter().for_each(|&values| projection.link(hub, target(place, values)));
        }
    }
    for edge in sighted {
        for value in all().filter(|&value| variable.may_enable(edge, value)) {
            if let Some(values) = variable.after(&edge.actions, Values::exactly(value)) {
                (0..component.states.len())
                    .for_each(|place| projection.link(node(place, value), target(place, values)));
            }
        }
    }
    for Member { edge: id, from, to } in component.kept(kept) {
        let edge = facts.edge(id);
        let unsure = contested && edge.synced && variable.is_written_by(&edge.actions);
        for value in all().filter(|&value| variable.may_enable(edge, value)) {
            let before = if unsure { domain } else { Values::exactly(value) };
            if let Some(values) = variable.after(&edge.actions, before) {
                projection.fire(node(from.index(), value), target(to.index(), values), id);
            }
        }
    }
    Ok(true)
}

#[derive(Clone, Copy)]
struct Variable<'m> {
    model: &'m Model,
    int: usize,
    domain: Values,
}

impl Variable<'_> {
    fn may_enable(self, edge: &Edge, value: i64) -> bool {
        edge.guard
            .ints
            .iter()
            .all(|test| test.values(&self.being(Values::exactly(value))).may_hold())
    }

    /// The values that it may have after `actions`; `None` if they surely leave its range.
    fn after(self, actions: &[Action], mut values: Values) -> Option<Values> {
        for action in actions {
            match action {
                Action::Assign(place, value) => {
                    let written = place.narrowed(&self.being(values));
                    if written.contains(&self.int) {
                        let new = value.values(&self.being(values)).intersect(self.domain);
                        values = if written.len() == 1 {
                            new?
                        } else {
                            new.map_or(values, |new| new.hull(values))
                        };
                    }
                }
                Action::If(test, yes, no) => {
                    let test = test.values(&self.being(values));
                    let branches = [(test.may_hold(), yes), (test.may_fail(), no)];
                    let taken = branches.into_iter().filter(|(possible, _)| *possible);
                    values = taken
                        .filter_map(|(_, block)| self.after(block, values))
                        .reduce(Values::hull)?;
                }
                Action::While(_, body) if self.is_written_by(body) => values = self.domain,
                _ => {}
            }
        }
        Some(values)
    }

    /// The range of each integer when this one has `values`.
    fn being(self, values: Values) -> impl Fn(usize) -> Values {
        move |int| if int == self.int { values } else { self.model.domain(int) }
    }

    fn is_read_by(self, edge: &Edge) -> bool {
        let mut read = false;
        edge.int_reads(&mut |place| read |= place.candidates().contains(&self.int));
        read
    }

    fn is_written_by(self, actions: &[Action]) -> bool {
        let mut written = false;
        Action::walk(actions, &mut |action, _| {
            written |= matches!(action, Action::Assign(place, _) if place.candidates().contains(&self.int));
        });
        written
    }
}
