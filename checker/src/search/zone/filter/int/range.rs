//! The values that an integer can get in any run, which may be far fewer than it is declared with.
//! An index into a ring of 8 is often a byte.

use super::super::attempt::Attempt;
use super::cells::{Axis, Cell, Cut};
use super::evaluate::Tracked;
use super::moves::{Grain, Moves};
use super::writers;
use crate::Stop;
use crate::model::Values;

/// A range that holds them all, those between two parts of a sync included.
pub(super) fn range(attempt: &mut Attempt, int: usize) -> Result<Values, Stop> {
    if attempt.ranges[int].is_none() {
        attempt.ranges[int] = reached(attempt, int)?;
    }
    Ok(attempt.ranges[int].unwrap_or(attempt.facts.model.domain(int)))
}

/// Follows all writers from the cell of the initial value. `None` if that is too much effort.
fn reached(attempt: &mut Attempt, int: usize) -> Result<Option<Values>, Stop> {
    let model = attempt.facts.model;
    let Some(movers) = writers(attempt, int, |_| true)? else { return Ok(None) };
    let (initial, none) = (i64::from(model.ints[int].initial), Values::exactly(0));
    let cuts = [initial, initial + 1].map(|at| Cut { axis: Axis::Subject, at });
    let (tracked, whole) = (Tracked::alone(int), Cell::whole(model.domain(int), none));
    let Some(moves) = Moves::new(attempt, tracked, whole, &movers, Grain::Cuts(&cuts))? else {
        return Ok(None);
    };
    let mut landings = vec![Vec::new(); moves.partition.cells.len()];
    for (cell, outcome) in (0..movers.len()).flat_map(|mover| moves.of(mover)) {
        landings[cell].push(outcome.landing.subject);
    }
    let mut range = Values::exactly(initial);
    let mut waiting = vec![range];
    while let Some(values) = waiting.pop() {
        range = range.hull(values);
        moves.partition.near(values).for_each(|cell| waiting.append(&mut landings[cell]));
    }
    Ok(Some(range))
}
