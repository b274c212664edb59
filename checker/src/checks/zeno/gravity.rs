//! How much a loop matters.

use rustc_hash::FxHashMap;

use super::explain::Reason;
use crate::checks::finding::Gravity;
use crate::{Loop, Model, Step};

/// What the loop itself tells. Only a report knows whether it is part of a trap.
pub(super) fn gravity(model: &Model, found: &Loop, reasons: &[Reason]) -> Gravity {
    let Some(round) = found.witness.as_ref().and_then(|witness| witness.rounds.first()) else {
        return Gravity::Unpaced;
    };
    let grows = reasons.iter().any(|reason| matches!(reason, Reason::StackGrows { .. }));
    if !can_rest(model, round) {
        Gravity::Forced
    } else if reasons.contains(&Reason::NoWait) && !grows {
        Gravity::Harmless
    } else {
        Gravity::Unpaced
    }
}

/// Whether, after some step of the round, none of its processes is in a state that stops time.
fn can_rest(model: &Model, round: &[Step]) -> bool {
    let stops = model.may_stop_time();
    let moves = |step: &Step| -> Vec<(usize, bool)> {
        let edges = step.edges.iter().map(|&edge| &model.edges[edge]);
        edges.map(|edge| (edge.process, stops[edge.to])).collect()
    };
    // A round starts where it ends.
    let mut is_pressed: FxHashMap<usize, bool> = round.iter().flat_map(moves).collect();
    round.iter().any(|step| {
        is_pressed.extend(moves(step));
        !is_pressed.values().any(|&it| it)
    })
}
