//! The projection filter: rules out edges that no zeno run can fire infinitely often, by looking at
//! one process and a variable or two at a time. If none is left, the model needs no search.
//!
//! The tail of a zeno run fires only edges that it fires infinitely often, and lasts as little time
//! as one likes. Seen through any projection, it stays in one strongly connected component. So an
//! edge is kept only while it lies on a cycle of every projection of its process, its sync partners
//! are kept, and a kept push can feed each of its pops at once.
//!
//! Stopping early only keeps more edges. The filter therefore gets an effort that is linear in the
//! model, and more only as the search that it might save grows too.

mod attempt;
mod clock;
mod component;
mod facts;
mod int;
mod partners;
mod projection;
mod writers;

use attempt::Attempt;
use facts::{EdgeId, EdgeSet, Facts};

use crate::Stop;
use crate::base::id::Id;
use crate::base::meter::Meter;
use crate::model::Model;

const BASE_EFFORT: u64 = 300_000;
const EFFORT_PER_EDGE: u64 = 4_000;

pub(super) struct Filter<'m> {
    facts: Facts<'m>,
    kept: EdgeSet,
    /// For each state, how many kept edges leave it.
    leaving: Vec<u32>,
    /// How many edges are kept.
    count: usize,
    /// The work that the next attempt may spend.
    effort: u64,
    /// The meter's reading at which that attempt is due, unless there is nothing left to try.
    due: Option<u64>,
    /// The reading after the last attempt, plus what that attempt cost.
    paid_off: u64,
}

impl<'m> Filter<'m> {
    pub fn new(
        model: &'m Model,
        candidates: &[bool],
        meter: &mut Meter,
    ) -> Result<Filter<'m>, Stop> {
        let may_fire = |(edge, &is_in): (&crate::Edge, &bool)| is_in && !edge.guard.is_closed();
        let mut filter = Filter {
            facts: Facts::new(model),
            kept: EdgeSet(model.edges.iter().zip(candidates).map(may_fire).collect()),
            leaving: vec![0; model.states.len()],
            count: 0,
            effort: BASE_EFFORT + EFFORT_PER_EDGE * model.edges.len() as u64,
            due: Some(0),
            paid_off: 0,
        };
        filter.refine(meter)?;
        Ok(filter)
    }

    /// For each edge, whether a zeno run may still fire it infinitely often.
    pub fn kept(&self) -> &[bool] {
        &self.kept.0
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Whether a kept edge leaves one of `states`.
    pub fn leaves_any(&self, states: &[u32]) -> bool {
        states.iter().any(|&state| self.leaving[state as usize] > 0)
    }

    /// Drops `edges`, at a cost that depends only on them. What follows is left to a later `refine`.
    pub fn ban(&mut self, edges: &[u32]) {
        for edge in edges.iter().map(|&edge| EdgeId::new(edge as usize)) {
            if std::mem::take(&mut self.kept[edge]) {
                self.leaving[self.facts.edge(edge).from] -= 1;
                self.count -= 1;
            }
        }
        self.due = Some(self.paid_off);
    }

    /// Makes another attempt if one is due, and returns whether it did.
    #[inline]
    pub fn refine(&mut self, meter: &mut Meter) -> Result<bool, Stop> {
        if self.due.is_none_or(|due| meter.work() < due) {
            return Ok(false);
        }
        let start = meter.work();
        let mut attempt = Attempt::new(&self.facts, self.effort, meter);
        attempt.run(&mut self.kept)?;
        let cut_short = attempt.cut_short;
        self.paid_off = 2 * meter.work() - start;
        self.due = cut_short.then(|| meter.work() + self.effort);
        self.effort *= if cut_short { 2 } else { 1 };
        self.recount();
        Ok(true)
    }

    fn recount(&mut self) {
        self.leaving.fill(0);
        self.kept.iter().for_each(|edge| self.leaving[self.facts.edge(edge).from] += 1);
        self.count = self.kept.count();
    }
}
