//! Work on several threads, with the results in order.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

/// As much as the main thread usually has, so that a file behaves the same alone and among others.
const STACK: usize = 8 << 20;

/// Does `work` on each item on up to `threads` threads, and gives `take` the results in the order
/// of the items, until it breaks.
pub fn for_each<T: Sync, R: Send>(
    items: &[T],
    threads: usize,
    work: impl Fn(&T) -> R + Sync,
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
                    if items.get(index).is_none_or(|item| sender.send((index, work(item))).is_err())
                    {
                        break;
                    }
                }
            });
        }
        drop(sender);
        let mut early = HashMap::new();
        for (index, item) in items.iter().enumerate() {
            while !early.contains_key(&index)
                && let Ok((done, result)) = receiver.recv()
            {
                early.insert(done, result);
            }
            // Without threads, because none was wanted or could start, the work is done here.
            if take(early.remove(&index).unwrap_or_else(|| work(item))).is_break() {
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
        for_each(&items, threads, |item| item * 2, take);
        assert!(taken.into_iter().eq((0..300).map(|item| item * 2)));
    }
}
