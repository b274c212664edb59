//! The projection on a process's states and the value of one integer. All other integers may have
//! any value, and the kept writes of other processes are free moves.

use super::island::Island;
use super::writers::Writers;
use super::{Attempt, Parts};
use crate::Stop;
use crate::model::{Action, Edge, Model, Place, Values};

/// The work of evaluating an edge for one value.
const EVALUATION: usize = 8;

pub(super) fn writers(model: &Model) -> Writers<()> {
    let mut writes = Vec::new();
    for (edge, index) in model.edges.iter().zip(0u32..) {
        edge.int_writes(&mut |place| writes.push((place.candidates(), index, ())));
    }
    Writers::new(model.ints.len(), writes)
}

/// Projects on each integer that the island reads, and returns how the projections split.
pub(super) fn narrow(
    attempt: &mut Attempt,
    island: &Island,
    kept: &mut [bool],
) -> Result<Vec<Parts>, Stop> {
    let model = attempt.facts.model;
    let mut ints = Vec::new();
    for (edge, _) in island.kept_edges(kept) {
        model.edges[edge as usize].int_reads(&mut |place| {
            if let Place::Fixed(int) = place {
                ints.push(*int);
            }
        });
    }
    ints.sort_unstable();
    ints.dedup();
    let mut splits = Vec::new();
    for int in ints {
        if project(attempt, island, Variable { model, int, domain: model.domain(int) }, kept)? {
            splits.extend(attempt.finish(island, kept));
        }
    }
    Ok(splits)
}

/// Builds the projection, unless it is too much effort.
fn project(
    attempt: &mut Attempt,
    island: &Island,
    variable: Variable,
    kept: &[bool],
) -> Result<bool, Stop> {
    let Variable { model, int, domain } = variable;
    let writers = &attempt.facts.ints;
    if !attempt.afford(EVALUATION * writers.cost(int))? {
        return Ok(false);
    }
    let writing = || writers.of(int, kept).map(|(edge, ())| &model.edges[edge as usize]);
    // If two parts of one sync may both write it, the later one starts from an unknown value.
    let mut synced = writing().filter(|edge| edge.synced).map(|edge| edge.process);
    let contested = synced.next().is_some_and(|first| synced.any(|other| other != first));
    let is_blind = |edge: &Edge| (contested && edge.synced) || !variable.is_read_by(edge);
    let foreign = writing().filter(|edge| edge.process != island.process);
    let (blind, sighted): (Vec<&Edge>, Vec<&Edge>) = foreign.partition(|edge| is_blind(edge));

    let count = usize::try_from(domain.max - domain.min + 1).unwrap_or(usize::MAX);
    let rows = island.states.len() * (3 + sighted.len()) + island.edges.len();
    let nodes = island.states.len().saturating_mul(count);
    if !attempt.begin(nodes, rows.saturating_mul(count))?
        || !attempt.afford(EVALUATION * count * island.edges.len())?
    {
        return Ok(false);
    }
    let projection = &mut attempt.projection;
    let node = |place: usize, value: i64| place * count + (value - domain.min) as usize;
    let all = || domain.min..=domain.max;
    // For each state, a hub that leads to every value.
    let anywhere: Vec<usize> = island.states.iter().map(|_| projection.hub()).collect();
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
                (0..island.states.len())
                    .for_each(|place| projection.link(node(place, value), target(place, values)));
            }
        }
    }
    for (index, (from, to)) in island.kept_edges(kept) {
        let edge = &model.edges[index as usize];
        let unsure = contested && edge.synced && variable.is_written_by(&edge.actions);
        for value in all().filter(|&value| variable.may_enable(edge, value)) {
            let before = if unsure { domain } else { Values::exactly(value) };
            if let Some(values) = variable.after(&edge.actions, before) {
                projection.fire(node(from, value), target(to, values), index);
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
