//! The region engine: the paper's decision procedure, built on the fly. It shares no search with
//! the zone engine and does without the projection filter, so that it is a second opinion.

mod anywhere;
mod constants;
mod pda;
mod saturation;
mod suffix;
mod timelock;
mod witness;
mod word;

pub(crate) use timelock::timelocks;
pub(crate) use witness::loops_after;

use anywhere::Anywhere;
use constants::Constants;
use pda::Pda;
use saturation::{FrameId, Saturation, Shared};
use suffix::Suffix;

use crate::base::meter::Meter;
use crate::model::step::Config;
use crate::search::tally::Tally;
use crate::{Model, Stop};

pub(crate) fn check(model: &Model, tally: &mut Tally, meter: &mut Meter) -> Result<(), Stop> {
    let constants = Constants::new(model, meter)?;
    let mut shared = Shared::new(Pda::new(model, &constants, meter), meter);
    let mut prefix = Saturation::from_start(&mut shared, meter)?;
    let everything = vec![true; model.edges.len()];
    let mut config = Config::default();
    for node in &prefix.waiting {
        shared.pda.stepper.controls.load(node.head.control, &mut config);
        tally.coverage.see_states(&config.states);
    }

    let (mut suffix, mut anywhere) = (Suffix::new(meter), Anywhere::new(model, &constants, meter));
    let mut may_find_loops = |tally: &Tally, meter: &mut Meter| {
        // With every rule reported or accepted, no loop can be left.
        let wanted = tally.wants_loops() && tally.candidates.contains(&true);
        Ok::<_, Stop>(wanted && !anywhere.rules_out_loops(&tally.candidates, meter)?)
    };
    let mut searching = may_find_loops(tally, meter)?;
    while searching && let Some(node) = prefix.waiting.pop_front() {
        while searching && node.frame == FrameId::TOP {
            let root = shared.pda.switch(node.head.control, shared.pda.region(node.head.region));
            let found = suffix.search(root, node.trail, &mut shared, &tally.candidates, meter)?;
            let Some(lasso) = found else { break };
            tally.add_loop(lasso, &shared.trails, &shared.pda.stepper, meter)?;
            searching = may_find_loops(tally, meter)?;
        }
        prefix.explore(node, &mut shared, &everything, Some(&mut tally.coverage), meter)?;
    }
    drop((suffix, anywhere));
    if prefix.waiting.is_empty() {
        tally.set_exhausted();
    }
    if tally.conclude(meter) {
        while tally.coverage.wants_more(meter.nodes) {
            let Some(node) = prefix.waiting.pop_front() else {
                tally.set_exhausted();
                break;
            };
            prefix.explore(node, &mut shared, &everything, Some(&mut tally.coverage), meter)?;
        }
    }
    Ok(())
}
