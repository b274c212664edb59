//! Sequences of moves that share their parts. A call's summary is stored once however often it is
//! used, so a sequence can be exponentially longer than its storage.

use rustc_hash::FxHashSet;

use crate::Stop;
use crate::base::id::{Table, id};
use crate::base::meter::Meter;
use crate::model::step::{ControlId, MoveId};

id! {
    /// A sequence of moves in [`Trails`].
    pub(crate) struct Trail;
}

impl Trail {
    pub const EMPTY: Trail = Trail::FIRST;
}

pub(crate) struct Trails {
    links: Table<Trail, Link>,
    /// The trails of no moves that begin a run, ascending, each with its control state.
    starts: Vec<(Trail, ControlId)>,
}

/// The sequence `before`, `middle`, `after`.
#[derive(Clone, Copy)]
struct Link {
    before: Trail,
    middle: Option<MoveId>,
    after: Trail,
    /// Saturates.
    length: u32,
}

const NO_MOVES: Link = Link { before: Trail::EMPTY, middle: None, after: Trail::EMPTY, length: 0 };

impl Trails {
    pub fn new(meter: &Meter) -> Trails {
        let mut links = Table::new(meter);
        links.push(NO_MOVES);
        Trails { links, starts: Vec::new() }
    }

    /// The run of no steps from an initial control state.
    pub fn start(&mut self, control: ControlId) -> Trail {
        let start = self.links.push(NO_MOVES);
        self.starts.push((start, control));
        start
    }

    /// `before`, then the move `middle` if there is one, then `after`.
    #[inline]
    pub fn join(&mut self, before: Trail, middle: Option<MoveId>, after: Trail) -> Trail {
        if middle.is_none() && after == Trail::EMPTY {
            return before;
        }
        let around = self.links[before].length.saturating_add(self.links[after].length);
        let length = around.saturating_add(middle.is_some().into());
        self.links.push(Link { before, middle, after, length })
    }

    /// `trail` so many times over.
    pub fn repeat(&mut self, mut trail: Trail, mut times: u64) -> Trail {
        let mut all = Trail::EMPTY;
        while times > 0 {
            if times % 2 == 1 {
                all = self.join(all, None, trail);
            }
            (trail, times) = (self.join(trail, None, trail), times / 2);
        }
        all
    }

    /// The number of moves, or `u32::MAX` if there are more.
    pub fn length(&self, trail: Trail) -> usize {
        self.links[trail].length as usize
    }

    /// The control state that a run starts in.
    pub fn origin(&self, mut trail: Trail) -> ControlId {
        while self.length(trail) > 0 {
            trail = self.links[trail].before;
        }
        self.starts[self.starts.partition_point(|&(start, _)| start < trail)].1
    }

    /// All the moves, in order.
    pub fn unfold(&self, trail: Trail) -> Vec<MoveId> {
        let mut moves = Vec::with_capacity(self.length(trail));
        moves.extend(self.backwards(trail));
        moves.reverse();
        moves
    }

    /// The moves from the last to the first.
    pub fn backwards(&self, trail: Trail) -> impl Iterator<Item = MoveId> {
        let mut todo = vec![(trail, None)];
        std::iter::from_fn(move || {
            loop {
                let (trail, following) = todo.pop()?;
                let link = self.links[trail];
                if link.length > 0 {
                    todo.extend([(link.before, link.middle), (link.after, None)]);
                }
                if following.is_some() {
                    return following;
                }
            }
        })
    }

    /// The moves that occur, without unfolding.
    pub fn distinct_moves(
        &self,
        trail: Trail,
        meter: &mut Meter,
    ) -> Result<FxHashSet<MoveId>, Stop> {
        let (mut moves, mut seen) = (FxHashSet::default(), FxHashSet::default());
        let mut todo = vec![trail];
        while let Some(trail) = todo.pop() {
            meter.spend(8)?;
            let link = self.links[trail];
            if link.length > 0 && seen.insert(trail) {
                moves.extend(link.middle);
                todo.extend([link.before, link.after]);
            }
        }
        Ok(moves)
    }
}
