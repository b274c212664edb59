//! Work on several threads, with the results in order.

use std::collections::{HashMap, VecDeque};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// A result that waits this long for its turn is held.
const PATIENCE: Duration = Duration::from_secs(2);

/// As much as the main thread usually has, so that a file behaves the same alone and among others.
const STACK: usize = 8 << 20;

/// Does `work` on each item on up to `threads` threads, and gives `take` the results in the order
/// of the items, until it breaks. `held` sees those that have to wait long for their turn.
pub fn for_each<T: Sync, R: Send>(
    items: &[T],
    threads: usize,
    work: impl Fn(usize, &T) -> R + Sync,
    held: impl Fn(&R),
    mut take: impl FnMut(R) -> ControlFlow<()>,
) {
    let next = AtomicUsize::new(0);
    let (next, work) = (&next, &work);
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        let wanted = Some(threads.min(items.len())).filter(|&threads| threads > 1);
        for _ in 0..wanted.unwrap_or(0) {
            let sender = sender.clone();
            let _ = thread::Builder::new().stack_size(STACK).spawn_scoped(scope, move || {
                loop {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    if items
                        .get(index)
                        .is_none_or(|item| sender.send((index, work(index, item))).is_err())
                    {
                        break;
                    }
                }
            });
        }
        drop(sender);
        let (mut early, mut unseen) = (HashMap::new(), VecDeque::<(Instant, usize)>::new());
        for (index, item) in items.iter().enumerate() {
            while !early.contains_key(&index) {
                while let Some((_, done)) = unseen.pop_front_if(|it| it.0.elapsed() >= PATIENCE) {
                    early.get(&done).into_iter().for_each(&held);
                }
                let waited = unseen.front().map_or(Duration::ZERO, |it| it.0.elapsed());
                match receiver.recv_timeout(PATIENCE.saturating_sub(waited)) {
                    Ok((done, result)) => {
                        early.insert(done, result);
                        unseen.push_back((Instant::now(), done));
                    }
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => break,
                }
            }
            // Without threads, because none was wanted or could start, the work is done here.
            if take(early.remove(&index).unwrap_or_else(|| work(index, item))).is_break() {
                break;
            }
        }
    });
}

#[test]
fn results_come_in_order_until_the_taker_stops() {
    let items: Vec<u32> = (0..500).collect();
    for threads in [1, 4] {
        let mut taken = Vec::new();
        let take = |result| {
            taken.push(result);
            if taken.len() < 300 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        for_each(&items, threads, |_, item| item * 2, |_| {}, take);
        assert!(taken.into_iter().eq((0..300).map(|item| item * 2)));
    }
}

#[test]
fn a_result_behind_a_slow_one_is_seen_before_its_turn() {
    let (release, released) = mpsc::channel();
    let (released, mut taken) = (std::sync::Mutex::new(released), Vec::new());
    let work = |index, &item: &u32| match index {
        0 => released.lock().unwrap().recv().unwrap(),
        _ => item,
    };
    let take = |result| {
        taken.push(result);
        ControlFlow::Continue(())
    };
    for_each(&[0, 7], 2, work, |held| release.send(held + 1).unwrap(), take);
    assert_eq!(taken, [8, 7]);
}
