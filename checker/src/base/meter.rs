//! Holds a search to its budget.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use crate::{Budget, Event, Stop};

/// Units of work, each a few nanoseconds, between two looks at the clock and the cancel flag.
const WORK_PER_POLL: u64 = 1 << 15;
const PROGRESS_EVERY: Duration = Duration::from_millis(100);
/// Tables are indexed with 31 bits, and no node takes less than 24 bytes.
const MAX_MEMORY: u64 = 48 << 30;

/// Counts the work and memory of one search, and passes its news on.
pub(crate) struct Meter<'a> {
    /// Symbolic states stored so far.
    pub nodes: usize,
    budget: Budget,
    start: Instant,
    next_progress: Duration,
    work: u64,
    next_poll: u64,
    /// More work than this counts as being out of time.
    most_work: u64,
    bytes: Arc<Bytes>,
    notify: &'a mut dyn FnMut(Event),
}

/// The part of a budget that one search may take.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    pub work: u64,
    /// Of the time that is left.
    pub time: f64,
}

/// The memory of one table. It returns to the budget when the account is dropped.
pub(crate) struct Account {
    total: Arc<Bytes>,
    own: usize,
}

/// What another thread may spend on a piece of a search.
pub(crate) struct Allowance {
    budget: Budget,
    start: Instant,
    work: u64,
}

/// Other threads may look at a table, but only one at a time changes the tables of a meter.
#[derive(Default)]
struct Bytes(AtomicUsize);

impl Bytes {
    #[inline]
    fn get(&self) -> usize {
        self.0.load(Ordering::Relaxed)
    }

    #[inline]
    fn set(&self, bytes: usize) {
        self.0.store(bytes, Ordering::Relaxed);
    }
}

impl<'a> Meter<'a> {
    pub fn new(budget: &Budget, notify: &'a mut dyn FnMut(Event)) -> Meter<'a> {
        let mut budget = budget.clone();
        budget.memory = (budget.memory as u64).min(MAX_MEMORY) as usize;
        Meter {
            nodes: 0,
            budget,
            start: Instant::now(),
            next_progress: PROGRESS_EVERY,
            work: 0,
            next_poll: 0,
            most_work: u64::MAX,
            bytes: Arc::default(),
            notify,
        }
    }

    pub fn of(allowance: &Allowance, notify: &'a mut dyn FnMut(Event)) -> Meter<'a> {
        let Allowance { budget, start, work } = allowance;
        Meter { start: *start, most_work: *work, ..Meter::new(budget, notify) }
    }

    /// For each of so many pieces, whose work must then be spent here.
    pub fn allowance(&self, pieces: usize) -> Allowance {
        let budget = Budget { memory: self.free_memory() / pieces, ..self.budget.clone() };
        Allowance { budget, start: self.start, work: self.most_work.saturating_sub(self.work) }
    }

    pub fn is_barred(&self, search: usize) -> bool {
        self.budget.barred >> search & 1 == 1
    }

    pub fn threads(&self) -> usize {
        self.budget
            .threads
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, Into::into)
    }

    /// Every loop whose length depends on the model calls this.
    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.work += work as u64;
        if self.work < self.next_poll { Ok(()) } else { self.poll() }
    }

    /// The work spent so far. Unlike time, it is the same in every run.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Holds `search` to a share of the budget.
    pub fn within<T>(&mut self, share: Share, search: impl FnOnce(&mut Meter) -> T) -> T {
        let (whole, elapsed) = ((self.budget.time, self.most_work), self.start.elapsed());
        let kept = whole.0.saturating_sub(elapsed).mul_f64((1.0 - share.time).clamp(0.0, 0.99));
        self.budget.time = whole.0.saturating_sub(kept);
        self.most_work = whole.1.min(self.work.saturating_add(share.work));
        self.next_poll = self.work;
        let result = search(self);
        (self.budget.time, self.most_work) = whole;
        self.next_poll = self.work;
        result
    }

    pub fn is_out_of_time(&self) -> bool {
        self.start.elapsed() >= self.budget.time
    }

    pub fn account(&self) -> Account {
        Account { total: self.bytes.clone(), own: 0 }
    }

    pub fn free_memory(&self) -> usize {
        self.budget.memory.saturating_sub(self.bytes.get())
    }

    /// Fails unless there is room for so much more.
    #[inline]
    pub fn afford(&self, bytes: usize) -> Result<(), Stop> {
        if bytes > self.free_memory() { Err(Stop::Memory) } else { Ok(()) }
    }

    /// Books a large block before it is allocated.
    pub fn reserve(&self, bytes: usize) -> Result<Account, Stop> {
        self.afford(bytes)?;
        let mut account = self.account();
        account.charge(bytes);
        Ok(account)
    }

    /// Books memory that goes into the result.
    pub fn keep(&self, bytes: usize) {
        self.bytes.set(self.bytes.get() + bytes);
    }

    /// Takes back what [`keep`](Self::keep) has booked, for a result that is thrown away.
    pub fn give_back(&self, bytes: usize) {
        self.bytes.set(self.bytes.get() - bytes);
    }

    pub fn notify(&mut self, event: Event) {
        (self.notify)(event);
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Stop> {
        self.next_poll = self.work + WORK_PER_POLL;
        let elapsed = self.start.elapsed();
        if self.budget.cancel.is_cancelled() {
            return Err(Stop::Cancelled);
        } else if self.bytes.get() > self.budget.memory {
            return Err(Stop::Memory);
        } else if elapsed >= self.budget.time || self.work > self.most_work {
            return Err(Stop::Time);
        } else if elapsed >= self.next_progress {
            self.next_progress = elapsed + PROGRESS_EVERY;
            self.notify(Event::Progress(self.nodes));
        }
        Ok(())
    }
}

impl Account {
    #[inline]
    pub fn charge(&mut self, bytes: usize) {
        self.own += bytes;
        self.total.set(self.total.get() + bytes);
    }

    #[inline]
    pub fn refund(&mut self, bytes: usize) {
        self.own -= bytes;
        self.total.set(self.total.get() - bytes);
    }

    /// Appends to a list that only grows, and returns the index.
    #[inline]
    pub fn push<T>(&mut self, list: &mut Vec<T>, item: T) -> u32 {
        self.charge(size_of::<T>());
        list.push(item);
        (list.len() - 1) as u32
    }

    /// An entry of a hash table at its worst, when the table has just doubled and its old storage
    /// is still there.
    pub const fn entry<T>() -> usize {
        (size_of::<T>() + 1) * 7 / 2
    }

    #[inline]
    pub fn charge_entry<T>(&mut self) {
        self.charge(Account::entry::<T>());
    }

    /// Raises the charge to the greatest size that a reused buffer has had.
    #[inline]
    pub fn raise_to(&mut self, bytes: usize) {
        if bytes > self.own {
            self.charge(bytes - self.own);
        }
    }
}

impl Drop for Account {
    fn drop(&mut self) {
        self.total.set(self.total.get() - self.own);
    }
}
