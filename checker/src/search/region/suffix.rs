//! Looks for a cycle of top-level pieces in the second mode of the region PDA.
//!
//! Timed transitions alone cannot form one, since the control clock would pass 1 on the way round.
//! So any cycle reads `a` infinitely often.

use rustc_hash::FxHashMap;

use super::pda::{Head, Kind, LOOKUP_WORK, Level, Transition};
use super::saturation::{Saturation, Shared};
use crate::Stop;
use crate::base::meter::{Account, Meter};
use crate::model::step::MoveId;
use crate::runs::{Lasso, Trail};

pub(super) struct Suffix {
    calls: Saturation,
    marks: FxHashMap<Head, Mark>,
    account: Account,
}

#[derive(Clone, Copy)]
enum Mark {
    /// On the current path, at this depth.
    Open(u32),
    /// No cycle can be reached from it. That stays so when edges are banned.
    Finished,
}

/// A piece of a run at the top level: one transition, or a whole call.
#[derive(Clone, Copy)]
struct Piece {
    to: Head,
    begun: Option<MoveId>,
    /// The rest of a call.
    inside: Trail,
}

impl Suffix {
    pub fn new(meter: &Meter) -> Suffix {
        Suffix {
            calls: Saturation::new(meter),
            marks: FxHashMap::default(),
            account: meter.account(),
        }
    }

    /// Searches depth-first from `root`, which `stem` leads to. The caller bans a loop's edges
    /// before it searches again.
    pub fn search(
        &mut self,
        root: Head,
        stem: Trail,
        shared: &mut Shared,
        allowed: &[bool],
        meter: &mut Meter,
    ) -> Result<Option<Lasso>, Stop> {
        let mut untried = vec![Piece { to: root, begun: None, inside: Trail::EMPTY }];
        // Each piece taken, with where its successors begin in `untried`.
        let mut path: Vec<(Piece, usize)> = Vec::new();
        let mut stacks = meter.account();
        loop {
            while let Some((piece, _)) = path.pop_if(|(_, first)| *first == untried.len()) {
                self.marks.insert(piece.to, Mark::Finished);
            }
            let Some(piece) = untried.pop() else { return Ok(None) };
            meter.spend(LOOKUP_WORK)?;
            if self.marks.contains_key(&piece.to) {
                continue;
            }
            self.marks.insert(piece.to, Mark::Open(path.len() as u32));
            self.account.charge_entry::<(Head, Mark)>();
            meter.nodes += 1;
            let first = untried.len();
            path.push((piece, first));
            self.expand(piece.to, &mut untried, shared, allowed, meter)?;
            stacks.raise_to(size_of_val(&*untried) + size_of_val(&*path));

            let closing =
                untried[first..].iter().filter_map(|piece| match self.marks.get(&piece.to) {
                    Some(&Mark::Open(depth)) => Some((depth as usize, *piece)),
                    _ => None,
                });
            if let Some((depth, last)) = closing.max_by_key(|&(depth, _)| depth) {
                let mut extend =
                    |trail, piece: Piece| shared.trails.join(trail, piece.begun, piece.inside);
                let pieces = || path.iter().map(|&(piece, _)| piece);
                let prefix = pieces().take(depth + 1).fold(stem, &mut extend);
                let cycle = pieces().skip(depth + 1).chain([last]).fold(Trail::EMPTY, &mut extend);
                pieces().for_each(|piece| _ = self.marks.remove(&piece.to));
                self.calls = Saturation::new(meter);
                return Ok(Some(Lasso { prefix, cycle }));
            }
        }
    }

    fn expand(
        &mut self,
        head: Head,
        pieces: &mut Vec<Piece>,
        shared: &mut Shared,
        allowed: &[bool],
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let mut scratch = meter.account();
        let transitions = shared.pda.transitions(head, Level::Top, allowed, meter)?;
        for Transition { to, kind, begun, .. } in transitions {
            let Kind::Push { below } = kind else {
                pieces.push(Piece { to, begun, inside: Trail::EMPTY });
                continue;
            };
            let frame = self.calls.enter(to, meter);
            while let Some(node) = self.calls.waiting.pop_front() {
                self.calls.explore(node, shared, allowed, None, meter)?;
            }
            for &(exit, inside) in self.calls.exits(frame) {
                shared.pda.uncover(below, Level::Top, exit.head, meter, &mut |to, _| {
                    scratch.push(pieces, Piece { to, begun, inside });
                    Ok(())
                })?;
            }
        }
        Ok(())
    }
}
