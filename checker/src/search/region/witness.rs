//! Starts the suffix from a run that another engine found. The replay vouches for the way there,
//! so the prefix, whose size grows with the constants, need not be built.

use super::constants::Constants;
use super::pda::{ITEM_WORK, Pda};
use super::saturation::Shared;
use super::suffix::Suffix;
use super::word::Region;
use crate::base::meter::Meter;
use crate::model::step::Config;
use crate::runs::Trail;
use crate::{Model, Rational, Replay, Run, Step, Stop};

/// Whether the suffix has a cycle from some point of `round`, which follows `prefix`, over the
/// edges of that round that are `candidates`. It has if the two begin a true witness.
pub(crate) fn loops_after(
    model: &Model,
    prefix: &Run,
    round: &[Step],
    candidates: &[bool],
    meter: &mut Meter,
) -> Result<bool, Stop> {
    let constants = Constants::new(model, meter)?;
    let mut shared = Shared::new(Pda::new(model, &constants, meter), meter);
    let mut suffix = Suffix::new(meter);
    let mut allowed = vec![false; model.edges.len()];
    round.iter().flat_map(|step| &step.edges).for_each(|&edge| allowed[edge] = candidates[edge]);

    let refused = |error| Stop::Internal(format!("a witness does not replay: {error}"));
    let mut replay = Replay::new(model, &prefix.initial).map_err(refused)?;
    let step_work = ITEM_WORK * (model.processes.len() + model.clocks.len());
    for step in &prefix.steps {
        meter.spend(step_work)?;
        replay.step(step).map_err(refused)?;
    }
    // The round may begin inside a call. It is at the top level where its stack is lowest.
    let unit = Rational::from(constants.unit);
    for step in round {
        meter.spend(step_work)?;
        replay.step(step).map_err(refused)?;
        let states = replay.states().iter().map(|&state| state as u32).collect();
        let config = Config { states, ints: replay.ints().to_vec() };
        let edges: Vec<u32> = step.edges.iter().map(|&edge| edge as u32).collect();
        let id = shared.pda.stepper.moves.id(model, &edges);
        let control = shared.pda.after_pops(id, &config);
        let clocks: Vec<_> = (0..model.clocks.len()).map(|x| &replay.clock(x) / &unit).collect();
        let root = shared.pda.switch(control, Region::around(&clocks));
        if suffix.search(root, Trail::EMPTY, &mut shared, &allowed, meter)?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}
