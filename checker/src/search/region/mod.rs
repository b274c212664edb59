//! The region engine: the paper's decision procedure, built on the fly. It shares no search with
//! the zone engine and does without the projection filter, so that it is a second opinion.

mod pda;
mod saturation;
mod suffix;
mod word;

use pda::Pda;
use saturation::{Saturation, Shared, TOP};
use suffix::Suffix;

use crate::base::meter::Meter;
use crate::model::step::Config;
use crate::runs::Trails;
use crate::search::tally::Tally;
use crate::{Model, Stop};

pub(crate) fn check(model: &Model, tally: &mut Tally, meter: &mut Meter) -> Result<(), Stop> {
    let mut shared = Shared { pda: Pda::new(model, meter), trails: Trails::new(meter) };
    let (mut prefix, mut suffix) = (Saturation::new(meter), Suffix::new(meter));
    let everything = vec![true; model.edges.len()];
    shared.pda.initial(meter, &mut |head, meter| {
        prefix.add(TOP, head, || shared.trails.start(head.control), meter);
        Ok(())
    })?;
    let mut config = Config::default();
    for node in &prefix.waiting {
        shared.pda.stepper.controls.load(node.head.control, &mut config);
        tally.coverage.see_states(&config.states);
    }

    // With every rule reported or accepted, no loop can be left.
    let wants_loops = |tally: &Tally| tally.wants_loops() && tally.candidates.contains(&true);
    let mut searching = wants_loops(tally);
    while searching && let Some(node) = prefix.waiting.pop_front() {
        while searching && node.frame == TOP {
            let root = shared.pda.switch(node.head);
            let found = suffix.search(root, node.trail, &mut shared, &tally.candidates, meter)?;
            let Some(lasso) = found else { break };
            tally.add_loop(lasso, &shared.trails, &shared.pda.stepper, meter)?;
            searching = wants_loops(tally);
        }
        prefix.explore(node, &mut shared, &everything, Some(&mut tally.coverage), meter)?;
    }
    drop(suffix);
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
