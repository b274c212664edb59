//! Rules out traps by a *calm* way out: edges that have no zeno run, and yet one of them can fire
//! wherever time stops and anything can. That holds for any stack, and often needs no search.

use super::safe::{suspects, upper_bounds};
use super::timelocks;
use crate::base::meter::Meter;
use crate::model::{Action, ClockTest, Expr, Interval, Relation};
use crate::search::zone;
use crate::{Model, Stop};

/// `known` are edges without a zeno run. Some others are tried too.
pub(super) fn has_way_out(
    model: &Model,
    known: Vec<bool>,
    meter: &mut Meter,
) -> Result<bool, Stop> {
    let stops = model.may_stop_time();
    let stopping: Vec<bool> = model.edges.iter().map(|edge| stops[edge.from]).collect();
    let patient = with_late_copies(model, &stopping);
    let mut tries = vec![(model, calm_part(model, &stopping, meter)?), (model, known)];
    if let Some((model, exits)) = &patient {
        tries.push((model, calm_part(model, exits, meter)?));
    }
    for (model, allowed) in &tries {
        if !suspects(model, allowed, meter)?.contains(&true) {
            return Ok(true);
        }
    }
    for (wider, allowed) in tries.iter().filter(|(_, allowed)| allowed.contains(&true)) {
        if timelocks::suffice(model, (wider, allowed), meter)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// `exits` and their partners, less what the filter cannot clear.
fn calm_part(model: &Model, exits: &[bool], meter: &mut Meter) -> Result<Vec<bool>, Stop> {
    let mut calm = exits.to_vec();
    for sync in &model.syncs {
        let leaders = sync.parts.iter().filter(|part| part.edges.iter().any(|&edge| exits[edge]));
        let leaders: Vec<usize> = leaders.map(|part| part.process).take(2).collect();
        let partners = sync.parts.iter().filter(|it| leaders.iter().any(|&by| by != it.process));
        partners.flat_map(|part| &part.edges).for_each(|&edge| calm[edge] = true);
    }
    // A self-loop is seldom the way out, so those go first.
    for self_loops_only in [true, false] {
        let kept = zone::may_loop(model, &calm, meter)?;
        for (index, edge) in model.edges.iter().enumerate().filter(|&(index, _)| kept[index]) {
            calm[index] = self_loops_only && !(exits[index] && edge.from == edge.to);
        }
    }
    Ok(calm)
}

/// An exit that restarts the clock of its deadline may be on a zeno loop, but not if it waits for a
/// unit first. Returns the model with such a copy of each, which adds no run, and the exits with the
/// copies in place of their originals; `None` if there is none.
fn with_late_copies(model: &Model, exits: &[bool]) -> Option<(Model, Vec<bool>)> {
    let mut copies = vec![None; model.edges.len()];
    let (mut patient, mut exits) = (model.clone(), exits.to_vec());
    let mut is_weak = vec![false; model.edges.len()];
    let weak = model.syncs.iter().flat_map(|sync| &sync.parts).filter(|part| part.weak);
    weak.flat_map(|part| &part.edges).for_each(|&edge| is_weak[edge] = true);
    for (index, edge) in model.edges.iter().enumerate() {
        let from = &model.states[edge.from];
        let is_restarted = |deadline: &&ClockTest| {
            let resets =
                |it: &Action| matches!(it, Action::Reset(clock, _) if *clock == deadline.clock);
            let allowed =
                Interval::of(deadline.relation, model.values(&deadline.bound).min.clamp(0, 2));
            edge.actions.iter().any(resets) && allowed.last >= Interval::point(1).last
        };
        let deadline = upper_bounds(&from.invariant).find(is_restarted);
        if let Some(deadline) =
            deadline.filter(|_| !(from.urgent || from.committed || is_weak[index]))
        {
            let (clock, mut late) = (deadline.clock.clone(), edge.clone());
            late.guard.clocks.push(ClockTest {
                clock,
                relation: Relation::AtLeast,
                bound: Expr::Const(1),
            });
            copies[index] = Some(patient.edges.len());
            patient.edges.push(late);
            exits[index] = false;
            exits.push(true);
        }
    }
    for part in patient.syncs.iter_mut().flat_map(|sync| &mut sync.parts) {
        let late: Vec<usize> = part.edges.iter().filter_map(|&edge| copies[edge]).collect();
        part.edges.extend(late);
    }
    (patient.edges.len() > model.edges.len()).then_some((patient, exits))
}
