//! Applies the rules of the filter, as far as a given effort goes.

use super::component::Component;
use super::facts::{EdgeId, EdgeSet, Facts};
use super::projection::{Grid, Projection};
use super::{clock, int, partners};
use crate::Stop;
use crate::base::meter::Meter;
use crate::model::Values;

/// A case costs as much as the whole model, so a lone process is not split into more.
const MAX_LONE_CASES: usize = 8;

pub(super) struct Attempt<'a, 'n> {
    pub facts: &'a Facts<'a>,
    /// The one that is being built.
    pub projection: Projection,
    /// Something was skipped for want of effort.
    pub cut_short: bool,
    /// For each integer, the values that it can get, once they are known.
    pub ranges: Vec<Option<Values>>,
    /// Integers are also projected on value by value, however many values they have.
    pub each_value: bool,
    /// That would make a difference.
    pub lumped_values: bool,
    meter: &'a mut Meter<'n>,
    /// The meter's reading at which it gives up.
    end: u64,
}

/// Sets of one process's edges, such that a tail fires those of one set only.
pub(super) type Parts = Vec<Vec<EdgeId>>;

struct Split {
    process: usize,
    parts: Parts,
}

impl<'a, 'n> Attempt<'a, 'n> {
    pub fn new(facts: &'a Facts, effort: u64, meter: &'a mut Meter<'n>) -> Attempt<'a, 'n> {
        let end = meter.work() + effort;
        Attempt {
            facts,
            projection: Projection::default(),
            cut_short: false,
            ranges: vec![None; facts.model.ints.len()],
            each_value: false,
            lumped_values: false,
            meter,
            end,
        }
    }

    /// Drops what it can from `kept`. Work that grows with the range of an integer comes last.
    pub fn run(&mut self, kept: &mut EdgeSet) -> Result<(), Stop> {
        self.narrow_by_cases(kept)?;
        self.each_value = true;
        if self.lumped_values { self.narrow_by_cases(kept) } else { Ok(()) }
    }

    /// Narrows `kept` as far as the projections go, then by cases: where a projection splits, an
    /// edge stays only if it survives with the process held to one of the parts.
    fn narrow_by_cases(&mut self, kept: &mut EdgeSet) -> Result<(), Stop> {
        loop {
            let mut changed = false;
            for Split { process, parts } in self.narrow(kept)? {
                let mut survivors = EdgeSet(vec![false; kept.0.len()]);
                for part in parts {
                    if !self.afford(kept.0.len())? {
                        return Ok(());
                    }
                    let mut case = kept.clone();
                    self.facts.edges.of(process).iter().for_each(|&edge| case[edge] = false);
                    part.iter().for_each(|&edge| case[edge] = kept[edge]);
                    self.narrow(&mut case)?;
                    survivors
                        .0
                        .iter_mut()
                        .zip(case.0)
                        .for_each(|(survivor, kept)| *survivor |= kept);
                    if survivors == *kept {
                        break;
                    }
                }
                changed |= survivors != *kept;
                *kept = survivors;
            }
            if !changed {
                return Ok(());
            }
        }
    }

    /// Applies all the rules until none removes an edge, the cheap ones first. Returns the splits
    /// that are worth trying by cases.
    fn narrow(&mut self, kept: &mut EdgeSet) -> Result<Vec<Split>, Stop> {
        let model = self.facts.model;
        let mut with_ints = false;
        loop {
            let (before, mut splits) = (kept.count(), Vec::new());
            if before == 0 || !self.afford(8 * (model.edges.len() + model.states.len()))? {
                return Ok(splits);
            }
            partners::require_sync_partners(model, &mut kept.0);
            partners::require_pushes(model, &mut kept.0, self.meter)?;
            if with_ints && model.processes.len() > 1 {
                int::narrow_shared(self, kept)?;
            }
            for process in 0..model.processes.len() {
                let all = self.narrow_process(process, with_ints, kept)?;
                splits.extend(all.into_iter().map(|parts| Split { process, parts }));
            }
            match (kept.count() == before, with_ints || model.ints.is_empty()) {
                (true, true) => return Ok(splits),
                (true, false) => with_ints = true,
                (false, _) => {}
            }
        }
    }

    /// Applies each projection of a process once, and returns how they split.
    fn narrow_process(
        &mut self,
        process: usize,
        with_ints: bool,
        kept: &mut EdgeSet,
    ) -> Result<Vec<Parts>, Stop> {
        let components = Component::all(self.facts, process, kept, &mut self.projection);
        let mut splits = Vec::new();
        for component in &components {
            splits.extend(clock::narrow(self, component, kept)?);
            if with_ints {
                splits.extend(int::narrow(self, component, kept)?);
            }
        }
        if components.len() > 1 {
            // The parts of one component leave out the others, so the split into those comes first.
            splits = vec![components.iter().map(|component| component.edges().collect()).collect()];
        }
        if self.facts.model.processes.len() == 1 {
            // Without partners, each component has already been seen on its own.
            splits.retain(|parts| components.len() == 1 && parts.len() <= MAX_LONE_CASES);
        }
        Ok(splits)
    }

    /// Spends `work` if the effort allows it.
    pub fn afford(&mut self, work: usize) -> Result<bool, Stop> {
        if self.meter.work().saturating_add(work as u64) > self.end {
            self.cut_short = true;
            return Ok(false);
        }
        self.meter.spend(work)?;
        Ok(true)
    }

    /// Whether so many nodes and arcs fit in memory.
    pub fn fits(&self, items: usize) -> bool {
        items < (self.meter.free_memory() / Projection::BYTES_PER_ITEM).min(1 << 26)
    }

    /// Begins a projection with at most so many arcs, if the effort allows it.
    pub fn begin(
        &mut self,
        slots: usize,
        classes: usize,
        arcs: usize,
    ) -> Result<Option<Grid>, Stop> {
        let size = slots.saturating_mul(classes).saturating_add(arcs);
        let allowed = self.fits(size) && self.afford(2 * size)?;
        Ok(allowed.then(|| self.projection.clear(slots, classes)))
    }

    /// Drops those of `edges` that lie on no cycle of the projection. Returns its components if none
    /// of them has all the other edges.
    pub fn finish(
        &mut self,
        edges: impl Iterator<Item = EdgeId>,
        kept: &mut EdgeSet,
    ) -> Option<Parts> {
        let mut parts = self.projection.cycles();
        parts.sort_unstable();
        parts.dedup();
        let mut on_cycle = parts.concat();
        on_cycle.sort_unstable();
        on_cycle.dedup();
        edges
            .filter(|edge| on_cycle.binary_search(edge).is_err())
            .for_each(|edge| kept[edge] = false);
        Some(parts)
            .filter(|parts| parts.len() > 1 && parts.iter().all(|part| part.len() < on_cycle.len()))
    }
}
