//! Explores a batch of nodes on all cores. A batch is cut into the same pieces whatever their
//! number, and each piece has a budget of its own, so the findings are always the same.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::Waiting;
use super::worker::{Findings, View, Worker};
use crate::Stop;
use crate::base::meter::{Allowance, Meter};
use crate::search::zone::bound::Bound;

/// The most pieces of a batch.
const PIECES: usize = 32;
/// The work of the smallest piece that is worth a thread's while.
const LEAST_PIECE: u64 = 60_000;

/// The findings of one piece, and its work.
type Done<T> = (Result<Findings<T>, Stop>, u64);

/// `cost` is the work that a node is likely to take. The findings are in the order of `batch`.
pub(super) fn explore<T: Bound>(
    workers: &mut [Worker<T>],
    view: View<T>,
    (batch, cost): (&[Waiting<T>], u64),
    meter: &mut Meter,
) -> Result<Vec<Findings<T>>, Stop> {
    let length = batch.len().div_ceil(PIECES).max((LEAST_PIECE / cost) as usize).max(1);
    let pieces: Vec<&[Waiting<T>]> = batch.chunks(length).collect();
    let (allowance, next) = (meter.allowance(pieces.len()), AtomicUsize::new(0));
    let work = |worker: &mut Worker<T>| {
        let turns = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let turns = turns.take_while(|&piece| piece < pieces.len());
        turns.map(|at| (at, explore_piece(worker, view, pieces[at], &allowance))).collect::<Vec<_>>()
    };
    let mut done = std::thread::scope(|scope| {
        let mut workers = workers.iter_mut().take(pieces.len().div_ceil(2));
        let own = workers.next();
        // If the system has no thread to give, the others do its share.
        let spawn = |it| std::thread::Builder::new().spawn_scoped(scope, || work(it)).ok();
        let others: Vec<_> = workers.filter_map(spawn).collect();
        let mut done = own.map(work).unwrap_or_default();
        for other in others {
            done.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        done
    });
    done.sort_unstable_by_key(|piece| piece.0);
    meter.spend(done.iter().map(|(_, piece)| piece.1 as usize).sum())?;
    done.into_iter().map(|(_, piece)| piece.0).collect()
}

fn explore_piece<T: Bound>(
    worker: &mut Worker<T>,
    view: View<T>,
    nodes: &[Waiting<T>],
    allowance: &Allowance,
) -> Done<T> {
    let mut silent = |_: crate::Event| {};
    let mut meter = Meter::of(allowance, &mut silent);
    let mut findings = Findings::new(&meter);
    for node in nodes {
        if let Err(stop) = worker.explore(view, node, &mut findings, &mut meter) {
            return (Err(stop), meter.work());
        }
    }
    (Ok(findings), meter.work())
}
