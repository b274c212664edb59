//! Explores a batch of nodes on all cores. A batch is cut into the same pieces whatever their
//! number, and each piece has a budget of its own, so the findings are always the same.

use std::cell::OnceCell;
use std::iter::repeat_with;
use std::sync::Mutex;

use multiversion::multiversion;
use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::Waiting;
use super::walker::Walker;
use super::worker::{Findings, View, Worker};
use crate::Stop;
use crate::base::meter::Meter;
use crate::model::timelines::Timelines;
use crate::search::zone::bound::Bound;

/// The most pieces of a batch.
const PIECES: usize = 32;
/// The work of the smallest piece that is worth a thread's while.
const LEAST_PIECE: u64 = 30_000;

pub(super) struct Crew<T> {
    /// The first is for the thread of the search.
    pub workers: Vec<Worker<T>>,
    /// By piece.
    pub findings: Vec<Findings<T>>,
    /// The other threads, once a batch has been large enough, if the system gives them.
    pool: OnceCell<Option<ThreadPool>>,
}

impl<T: Bound> Crew<T> {
    pub fn new(timelines: &Timelines, meter: &Meter) -> Crew<T> {
        let workers = repeat_with(|| Worker::new(Walker::new(timelines)));
        Crew {
            workers: workers.take(meter.threads().min(PIECES / 2)).collect(),
            findings: repeat_with(Findings::new).take(PIECES).collect(),
            pool: OnceCell::new(),
        }
    }

    /// Fills the findings in the order of `batch`, and returns how many. `cost` is the work that a
    /// node is likely to take.
    pub fn explore(
        &mut self,
        view: View<T>,
        (batch, cost): (&[Waiting<T>], u64),
        meter: &mut Meter,
    ) -> Result<usize, Stop> {
        let pieces = batch.chunks(batch.len().div_ceil(PIECES).max((LEAST_PIECE / cost) as usize));
        let (count, allowance) = (pieces.len(), meter.allowance(pieces.len()));
        let mut outcomes = vec![(Ok(()), 0); count];
        let todo = Mutex::new(pieces.zip(&mut self.findings).zip(&mut outcomes));
        let work = &|worker: &mut Worker<T>| {
            let next = || todo.lock().ok()?.next();
            while let Some(((nodes, findings), outcome)) = next() {
                let mut silent = |_: crate::Event| {};
                let mut meter = Meter::of(&allowance, &mut silent);
                *outcome = (explore_piece(worker, view, nodes, findings, &mut meter), meter.work());
            }
        };
        let (own, others) = self.workers.split_at_mut(1);
        let (threads, helpers) = (others.len(), others.len().min(count / 4));
        let start = || ThreadPoolBuilder::new().num_threads(threads).build().ok();
        match (helpers > 0).then(|| self.pool.get_or_init(start)) {
            Some(Some(pool)) => pool.in_place_scope(|scope| {
                others[..helpers].iter_mut().for_each(|worker| scope.spawn(|_| work(worker)));
                work(&mut own[0]);
            }),
            _ => work(&mut own[0]),
        }
        meter.spend(outcomes.iter().map(|outcome| outcome.1 as usize).sum())?;
        outcomes.into_iter().try_for_each(|outcome| outcome.0).map(|()| count)
    }
}

/// All that it calls on matrices is inlined, and so compiled for the wider vectors too.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn explore_piece<T: Bound>(
    worker: &mut Worker<T>,
    view: View<T>,
    nodes: &[Waiting<T>],
    findings: &mut Findings<T>,
    meter: &mut Meter,
) -> Result<(), Stop> {
    for node in nodes {
        worker.explore(view, node, findings, meter)?;
    }
    Ok(())
}
