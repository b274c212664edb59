//! The projection filter: rules out edges that no zeno run can fire infinitely often, by looking at
//! one process and one variable at a time. If none is left, the model needs no search.
//!
//! The tail of a zeno run fires only edges that it fires infinitely often, and lasts as little time
//! as one likes. Seen through any projection, it stays in one strongly connected component. So an
//! edge is kept only while it lies on a cycle of every projection of its process, its sync partners
//! are kept, and a kept push can feed each of its pops at once.
//!
//! Stopping early only keeps more edges. The filter therefore gets an effort that is linear in the
//! model, and more only as the search that it might save grows too.

mod clock;
mod cycles;
mod int;
mod island;
mod partners;
mod writers;

use cycles::Projection;
use island::Island;
use writers::Writers;

use crate::Stop;
use crate::base::groups::Groups;
use crate::base::meter::Meter;
use crate::model::{Interval, Model};

const BASE_EFFORT: u64 = 300_000;
const EFFORT_PER_EDGE: u64 = 4_000;

pub(super) struct Filter<'m> {
    facts: Facts<'m>,
    kept: Vec<bool>,
    /// For each state, whether a kept edge leaves it.
    live: Vec<bool>,
    is_empty: bool,
    /// The work that the next attempt may spend.
    effort: u64,
    /// The meter's reading at which that attempt is due, unless there is nothing left to try.
    due: Option<u64>,
    /// The reading after the last attempt, plus what that attempt cost.
    paid_off: u64,
}

/// What the projections look up in the model.
struct Facts<'m> {
    model: &'m Model,
    edges_of: Groups<u32>,
    clocks: Writers<Interval>,
    ints: Writers<()>,
}

/// One attempt to rule out edges.
struct Attempt<'a, 'm, 'n> {
    facts: &'a Facts<'m>,
    meter: &'a mut Meter<'n>,
    /// The meter's reading at which it gives up.
    end: u64,
    /// Something was skipped for want of effort.
    cut_short: bool,
    projection: Projection,
}

/// Sets of one process's edges, such that a tail fires those of one set only.
type Parts = Vec<Vec<u32>>;

/// A process and its parts.
type Split = (usize, Parts);

impl<'m> Filter<'m> {
    pub fn new(
        model: &'m Model,
        candidates: &[bool],
        meter: &mut Meter,
    ) -> Result<Filter<'m>, Stop> {
        let edges = model.edges.iter().zip(0u32..).map(|(edge, index)| (edge.process, index));
        let facts = Facts {
            model,
            edges_of: Groups::new(model.processes.len(), edges),
            clocks: clock::writers(model),
            ints: int::writers(model),
        };
        let mut filter = Filter {
            facts,
            kept: candidates.to_vec(),
            live: vec![false; model.states.len()],
            is_empty: false,
            effort: BASE_EFFORT + EFFORT_PER_EDGE * model.edges.len() as u64,
            due: Some(0),
            paid_off: 0,
        };
        filter.refine(meter)?;
        Ok(filter)
    }

    /// For each edge, whether a zeno run may still fire it infinitely often.
    pub fn kept(&self) -> &[bool] {
        &self.kept
    }

    pub fn is_empty(&self) -> bool {
        self.is_empty
    }

    /// Whether a kept edge leaves one of `states`.
    pub fn leaves_any(&self, states: &[u32]) -> bool {
        states.iter().any(|&state| self.live[state as usize])
    }

    /// Keeps only `candidates`. What follows from that is left to a later `refine`.
    pub fn restrict(&mut self, candidates: &[bool]) {
        self.kept.iter_mut().zip(candidates).for_each(|(kept, &candidate)| *kept &= candidate);
        self.due = Some(self.paid_off);
        self.update();
    }

    /// Makes another attempt if one is due, and returns whether it did.
    #[inline]
    pub fn refine(&mut self, meter: &mut Meter) -> Result<bool, Stop> {
        if self.due.is_none_or(|due| meter.work() < due) {
            return Ok(false);
        }
        let start = meter.work();
        let (facts, projection) = (&self.facts, Projection::default());
        let mut attempt =
            Attempt { facts, end: start + self.effort, meter, cut_short: false, projection };
        attempt.run(&mut self.kept)?;
        let cut_short = attempt.cut_short;
        self.paid_off = 2 * meter.work() - start;
        self.due = cut_short.then(|| meter.work() + self.effort);
        self.effort *= if cut_short { 2 } else { 1 };
        self.update();
        Ok(true)
    }

    fn update(&mut self) {
        self.live.fill(false);
        let kept = self.facts.model.edges.iter().zip(&self.kept).filter(|(_, kept)| **kept);
        kept.for_each(|(edge, _)| self.live[edge.from] = true);
        self.is_empty = !self.kept.contains(&true);
    }
}

impl Attempt<'_, '_, '_> {
    /// Narrows `kept` as far as the projections go, then by cases: where a projection splits, an
    /// edge stays only if it survives with the process held to one of the parts.
    fn run(&mut self, kept: &mut [bool]) -> Result<(), Stop> {
        loop {
            let mut changed = false;
            for (process, parts) in self.narrow(kept)? {
                let mut survivors = vec![false; kept.len()];
                for part in parts {
                    if !self.afford(kept.len())? {
                        return Ok(());
                    }
                    let mut case = kept.to_vec();
                    self.facts
                        .edges_of
                        .of(process)
                        .iter()
                        .for_each(|&edge| case[edge as usize] = false);
                    part.iter().for_each(|&edge| case[edge as usize] = kept[edge as usize]);
                    self.narrow(&mut case)?;
                    survivors.iter_mut().zip(case).for_each(|(survivor, kept)| *survivor |= kept);
                    if survivors == kept {
                        break;
                    }
                }
                changed |= survivors != kept;
                kept.copy_from_slice(&survivors);
            }
            if !changed {
                return Ok(());
            }
        }
    }

    /// Applies all the rules until none removes an edge, the cheap ones first. Returns the splits
    /// that are worth trying by cases.
    fn narrow(&mut self, kept: &mut [bool]) -> Result<Vec<Split>, Stop> {
        let model = self.facts.model;
        let count = |kept: &[bool]| kept.iter().filter(|&&kept| kept).count();
        let mut with_ints = false;
        loop {
            let (before, mut splits) = (count(kept), Vec::new());
            if before == 0 || !self.afford(8 * (kept.len() + model.states.len()))? {
                return Ok(splits);
            }
            partners::require_sync_partners(model, kept);
            partners::require_pushes(model, kept, self.meter)?;
            for process in 0..model.processes.len() {
                let islands = Island::all(self.facts, process, kept, &mut self.projection);
                if islands.len() > 1 {
                    splits.push((
                        process,
                        islands.iter().map(|island| island.edges.clone()).collect(),
                    ));
                }
                for island in &islands {
                    let mut parts = clock::narrow(self, island, kept)?;
                    if with_ints {
                        parts.extend(int::narrow(self, island, kept)?);
                    }
                    // With several islands, the split into those comes first.
                    splits.extend(
                        parts
                            .into_iter()
                            .filter(|_| islands.len() == 1)
                            .map(|parts| (process, parts)),
                    );
                }
            }
            match (count(kept) == before, with_ints || model.ints.is_empty()) {
                // A lone process has no partners that a case could rule out.
                (true, true) if model.processes.len() == 1 => return Ok(Vec::new()),
                (true, true) => return Ok(splits),
                (true, false) => with_ints = true,
                (false, _) => {}
            }
        }
    }

    /// Spends `work` if the effort allows it.
    fn afford(&mut self, work: usize) -> Result<bool, Stop> {
        if self.meter.work().saturating_add(work as u64) > self.end {
            self.cut_short = true;
            return Ok(false);
        }
        self.meter.spend(work)?;
        Ok(true)
    }

    /// Begins a projection with so many nodes and at most so many arcs, if the effort allows it.
    fn begin(&mut self, nodes: usize, arcs: usize) -> Result<bool, Stop> {
        let size = nodes.saturating_add(arcs);
        let fits = size < (self.meter.free_memory() / Projection::BYTES_PER_ITEM).min(1 << 26);
        self.projection.clear(nodes);
        Ok(fits && self.afford(2 * size)?)
    }

    /// Drops the edges of `island` that lie on no cycle of the projection. Returns its components
    /// if none of them has all the other edges.
    fn finish(&mut self, island: &Island, kept: &mut [bool]) -> Option<Parts> {
        let mut parts = self.projection.cycles();
        parts.sort_unstable();
        parts.dedup();
        let mut on_cycle: Vec<u32> = parts.concat();
        on_cycle.sort_unstable();
        on_cycle.dedup();
        for edge in island.edges.iter().filter(|edge| on_cycle.binary_search(edge).is_err()) {
            kept[*edge as usize] = false;
        }
        Some(parts)
            .filter(|parts| parts.len() > 1 && parts.iter().all(|part| part.len() < on_cycle.len()))
    }
}
