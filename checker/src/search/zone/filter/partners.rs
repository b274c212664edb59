//! Edges that cannot fire for ever without other edges: those in a sync, and pops.

use crate::Stop;
use crate::base::meter::Meter;
use crate::model::{Action, Interval, Model};

/// Keeps a synced edge only if some sync has it and a kept edge in each of its strong parts.
pub(super) fn require_sync_partners(model: &Model, kept: &mut [bool]) {
    let mut usable: Vec<bool> = model.edges.iter().map(|edge| !edge.synced).collect();
    for sync in &model.syncs {
        if sync.parts.iter().all(|part| part.weak || part.edges.iter().any(|&edge| kept[edge])) {
            sync.parts.iter().flat_map(|part| &part.edges).for_each(|&edge| usable[edge] = true);
        }
    }
    kept.iter_mut().zip(usable).for_each(|(kept, usable)| *kept &= usable);
}

/// Keeps a pop only if a kept push can feed it within less than one unit. What was on the stack
/// before the tail can be popped only once.
pub(super) fn require_pushes(
    model: &Model,
    kept: &mut [bool],
    meter: &mut Meter,
) -> Result<(), Stop> {
    if model.symbols.is_empty() {
        return Ok(());
    }
    let pushes = model.ages(kept).pushed;
    for (edge, kept) in model.edges.iter().zip(kept).filter(|(_, kept)| **kept) {
        for action in &edge.actions {
            if let Action::Pop(symbol, wanted) = action {
                meter.spend(pushes[*symbol].len())?;
                *kept &= pushes[*symbol]
                    .iter()
                    .any(|age| age.delays_to(*wanted).meets(Interval::BELOW_ONE));
            }
        }
    }
    Ok(())
}
