//! Starts the suffix from every region at once. If that has no cycle, no run is zeno, and the
//! prefix, whose size grows with the constants, need not be built.
//!
//! It starts in each control state that moves lead to if clocks and stack are ignored, with clocks
//! that have no value until they are reset. So a cycle proves nothing: no run may get there.

use rustc_hash::FxHashSet;

use super::constants::Constants;
use super::pda::{LOOKUP_WORK, Pda};
use super::saturation::{Shared, is_new};
use super::suffix::Suffix;
use super::word::Region;
use crate::base::meter::{Account, Meter};
use crate::model::step::{Config, ControlId};
use crate::runs::Trail;
use crate::{Model, Stop};

/// The work, well under a second's, after which it leaves the question to the prefix.
const EFFORT: u64 = 1 << 26;

/// `None` inside once it has given up.
pub(super) struct Anywhere<'m>(Option<Search<'m>>);

struct Search<'m> {
    shared: Shared<'m>,
    suffix: Suffix,
    roots: Roots,
    /// So many of the roots lead to no cycle.
    cleared: usize,
    spent: u64,
}

struct Roots {
    list: Vec<ControlId>,
    known: FxHashSet<ControlId>,
    account: Account,
}

impl<'m> Anywhere<'m> {
    pub fn new(model: &'m Model, constants: &'m Constants, meter: &Meter) -> Anywhere<'m> {
        Anywhere(Some(Search {
            shared: Shared::new(Pda::new(model, constants, meter), meter),
            suffix: Suffix::new(meter),
            roots: Roots { list: vec![], known: FxHashSet::default(), account: meter.account() },
            cleared: 0,
            spent: 0,
        }))
    }

    /// Whether it proves that no loop is made of `allowed` edges. Each call goes on from the last,
    /// so none may allow more than the one before.
    pub fn rules_out_loops(&mut self, allowed: &[bool], meter: &mut Meter) -> Result<bool, Stop> {
        let Some(search) = &mut self.0 else { return Ok(false) };
        let start = meter.work();
        search.shared.pda.work_limit = start + EFFORT.saturating_sub(search.spent);
        let outcome = search.resume(allowed, meter);
        search.spent += meter.work() - start;
        match outcome {
            // Its memory is free again, and an endless `while` may lie where no run gets. If time
            // has really run out, the meter will say so again.
            Err(Stop::Time | Stop::Memory | Stop::EndlessWhile(_)) => {
                self.0 = None;
                Ok(false)
            }
            outcome => outcome,
        }
    }
}

impl Search<'_> {
    fn resume(&mut self, allowed: &[bool], meter: &mut Meter) -> Result<bool, Stop> {
        let Search { shared, suffix, roots, cleared, .. } = self;
        let model = shared.pda.stepper.tables.model;
        let (any, everything) = (Region::any(model.clocks.len()), vec![true; model.edges.len()]);
        if roots.list.is_empty() {
            shared.pda.initial(meter, &mut |head, _| {
                roots.add(head.control);
                Ok(())
            })?;
        }
        let mut config = Config::default();
        while let Some(&control) = roots.list.get(*cleared) {
            let root = shared.pda.switch(control, any.clone());
            if suffix.search(root, Trail::EMPTY, shared, allowed, meter)?.is_some() {
                return Ok(false);
            }
            *cleared += 1;
            if shared.pda.stepper.controls.load(control, &mut config).is_some() {
                continue;
            }
            shared.pda.for_each_move(&config, &any, &everything, meter, |pda, firing, meter| {
                // A loop such as `pop a, push a` is at the top level only in the middle of a move.
                roots.add(pda.after_pops(firing.id, &firing.effect.target));
                roots.add(pda.stepper.controls.intern(&firing.effect.target, None));
                meter.spend(2 * LOOKUP_WORK)
            })?;
        }
        Ok(true)
    }
}

impl Roots {
    fn add(&mut self, control: ControlId) {
        if is_new(&mut self.known, control, &mut self.account) {
            self.account.push(&mut self.list, control);
        }
    }
}
