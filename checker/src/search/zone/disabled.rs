//! An edge that a fault disabled, and the run that shows it.

use super::relation::Relation;
use super::summaries::Shared;
use crate::base::meter::Meter;
use crate::model::step::ClockRange;
use crate::runs::{Shown, Trail, try_run};
use crate::search::coverage::Coverage;
use crate::{Fault, MAX_STEPS, Stop};

pub(super) struct Disabled {
    pub edge: usize,
    pub fault: Fault,
    /// The clock tests that came before the fault.
    pub tests: Vec<ClockRange>,
}

impl Disabled {
    /// Notes the fault, with a run if it is the first of its rule. `trail` gives moves to its node
    /// that can end with the given values.
    pub fn report<T>(
        self,
        trail: impl FnOnce(&Relation, &mut Shared<T>, &mut Meter) -> Result<Option<Trail>, Stop>,
        shared: &mut Shared<T>,
        coverage: &mut Coverage,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        if coverage.see_fault(self.edge, self.fault)
            && let Some(enabled) = Relation::any().require_all(&self.tests)
            && let Some(trail) = trail(&enabled, shared, meter)?
            && shared.trails.length(trail) <= MAX_STEPS
            && let Some(Shown::Run(run, wait)) =
                try_run(trail, &enabled.finish(), &shared.trails, &shared.graph.stepper, meter)?
        {
            coverage.show_fault(self.edge, run, wait);
        }
        Ok(())
    }
}
