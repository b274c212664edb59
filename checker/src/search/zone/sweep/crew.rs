//! Explores a batch of nodes on all cores. A batch is cut into the same pieces whatever their
//! number, and each piece has a budget of its own, so the findings are always the same.

use std::sync::Mutex;

use multiversion::multiversion;

use super::Waiting;
use super::worker::{Findings, View, Worker};
use crate::Stop;
use crate::base::meter::Meter;
use crate::search::zone::bound::Bound;

/// The most pieces of a batch.
pub(super) const PIECES: usize = 32;
/// The work of the smallest piece that is worth a thread's while.
const LEAST_PIECE: u64 = 60_000;

/// Fills `findings` in the order of `batch`, and returns how many. `cost` is the work that a node is
/// likely to take.
pub(super) fn explore<T: Bound>(
    (workers, findings): (&mut [Worker<T>], &mut [Findings<T>; PIECES]),
    view: View<T>,
    (batch, cost): (&[Waiting<T>], u64),
    meter: &mut Meter,
) -> Result<usize, Stop> {
    let pieces = batch.chunks(batch.len().div_ceil(PIECES).max((LEAST_PIECE / cost) as usize));
    let (count, allowance) = (pieces.len(), meter.allowance(pieces.len()));
    let mut outcomes = vec![(Ok(()), 0); count];
    let todo = Mutex::new(pieces.zip(findings).zip(&mut outcomes));
    let work = |worker: &mut Worker<T>| {
        let next = || todo.lock().ok()?.next();
        while let Some(((nodes, findings), outcome)) = next() {
            let mut silent = |_: crate::Event| {};
            let mut meter = Meter::of(&allowance, &mut silent);
            *outcome = (explore_piece(worker, view, nodes, findings, &mut meter), meter.work());
        }
    };
    std::thread::scope(|scope| {
        let mut workers = workers.iter_mut().take(count.div_ceil(2));
        let own = workers.next();
        // If the system has no thread to give, the others do its share.
        workers.for_each(|it| _ = std::thread::Builder::new().spawn_scoped(scope, || work(it)));
        own.into_iter().for_each(work);
    });
    meter.spend(outcomes.iter().map(|outcome| outcome.1 as usize).sum())?;
    outcomes.into_iter().try_for_each(|outcome| outcome.0).map(|()| count)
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
