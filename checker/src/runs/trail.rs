//! Sequences of moves that share their parts. A call's summary is stored once however often it is
//! used, so a sequence can be exponentially longer than its storage.

use rustc_hash::FxHashSet;

use crate::Stop;
use crate::base::intern::NONE;
use crate::base::meter::{Account, Meter};

/// A sequence of moves in [`Trails`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Trail(u32);

impl Trail {
    pub const EMPTY: Trail = Trail(0);
}

pub(crate) struct Trails {
    links: Vec<Link>,
    account: Account,
}

/// The sequence `before`, `step`, `after`. A link of length 0 starts a run: its `step` is the
/// initial control state.
#[derive(Clone, Copy)]
struct Link {
    before: Trail,
    step: u32,
    after: Trail,
    /// Saturates.
    length: u32,
}

impl Trails {
    pub fn new(meter: &Meter) -> Trails {
        let empty = Link { before: Trail::EMPTY, step: NONE, after: Trail::EMPTY, length: 0 };
        Trails { links: vec![empty], account: meter.account() }
    }

    /// The run of no steps from an initial control state.
    pub fn start(&mut self, control: u32) -> Trail {
        self.add(Link { step: control, ..self.link(Trail::EMPTY) })
    }

    /// `before`, then the move `step` unless that is `NONE`, then `after`.
    #[inline]
    pub fn join(&mut self, before: Trail, step: u32, after: Trail) -> Trail {
        if step == NONE && after == Trail::EMPTY {
            return before;
        }
        let length = self.link(before).length.saturating_add(self.link(after).length);
        self.add(Link {
            before,
            step,
            after,
            length: length.saturating_add(u32::from(step != NONE)),
        })
    }

    /// The number of moves, or `u32::MAX` if there are more.
    pub fn length(&self, trail: Trail) -> usize {
        self.link(trail).length as usize
    }

    /// The control state that a run starts in.
    pub fn origin(&self, mut trail: Trail) -> u32 {
        while self.length(trail) > 0 {
            trail = self.link(trail).before;
        }
        self.link(trail).step
    }

    /// All the moves, in order.
    pub fn unfold(&self, trail: Trail) -> Vec<u32> {
        let mut moves = Vec::with_capacity(self.length(trail));
        let mut todo = vec![(trail, NONE)];
        while let Some((trail, following)) = todo.pop() {
            moves.extend(Some(following).filter(|&step| step != NONE));
            let link = self.link(trail);
            if link.length > 0 {
                todo.extend([(link.before, link.step), (link.after, NONE)]);
            }
        }
        moves.reverse();
        moves
    }

    /// The moves that occur, without unfolding.
    pub fn distinct_moves(&self, trail: Trail, meter: &mut Meter) -> Result<FxHashSet<u32>, Stop> {
        let (mut moves, mut seen) = (FxHashSet::default(), FxHashSet::default());
        let mut todo = vec![trail];
        while let Some(trail) = todo.pop() {
            meter.spend(8)?;
            let link = self.link(trail);
            if link.length > 0 && seen.insert(trail) {
                moves.insert(link.step);
                todo.extend([link.before, link.after]);
            }
        }
        moves.remove(&NONE);
        Ok(moves)
    }

    fn link(&self, trail: Trail) -> Link {
        self.links[trail.0 as usize]
    }

    fn add(&mut self, link: Link) -> Trail {
        Trail(self.account.push(&mut self.links, link))
    }
}
