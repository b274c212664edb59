//! Looks for a cycle of top-level steps in the second mode of the region PDA.
//!
//! Timed transitions alone cannot form one, since the control clock would pass 1 on the way round.
//! So any cycle reads `a` infinitely often.

use rustc_hash::FxHashMap;

use super::pda::{Head, Kind};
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

/// A top-level step: where it leads, the move that it begins, and the rest of a call.
#[derive(Clone, Copy)]
struct Step(Head, Option<MoveId>, Trail);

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
        let mut untried = vec![Step(root, None, Trail::EMPTY)];
        // Each step taken, with where its successors begin in `untried`.
        let mut path: Vec<(Step, usize)> = Vec::new();
        let mut stacks = meter.account();
        loop {
            while let Some((Step(head, ..), _)) = path.pop_if(|(_, first)| *first == untried.len())
            {
                self.marks.insert(head, Mark::Finished);
            }
            let Some(step) = untried.pop() else { return Ok(None) };
            meter.spend(16)?;
            if self.marks.contains_key(&step.0) {
                continue;
            }
            self.marks.insert(step.0, Mark::Open(path.len() as u32));
            self.account.charge_entry::<(Head, Mark)>();
            meter.nodes += 1;
            let first = untried.len();
            path.push((step, first));
            self.expand(step.0, &mut untried, shared, allowed, meter)?;
            stacks.raise_to(size_of_val(&*untried) + size_of_val(&*path));

            let closing =
                untried[first..].iter().filter_map(|step| match self.marks.get(&step.0) {
                    Some(&Mark::Open(depth)) => Some((depth as usize, *step)),
                    _ => None,
                });
            if let Some((depth, last)) = closing.max_by_key(|&(depth, _)| depth) {
                let mut extend =
                    |trail, Step(_, begun, inside)| shared.trails.join(trail, begun, inside);
                let steps = || path.iter().map(|&(step, _)| step);
                let prefix = steps().take(depth + 1).fold(stem, &mut extend);
                let cycle = steps().skip(depth + 1).chain([last]).fold(Trail::EMPTY, &mut extend);
                steps().for_each(|Step(head, ..)| _ = self.marks.remove(&head));
                self.calls = Saturation::new(meter);
                return Ok(Some(Lasso { prefix, cycle }));
            }
        }
    }

    fn expand(
        &mut self,
        head: Head,
        steps: &mut Vec<Step>,
        shared: &mut Shared,
        allowed: &[bool],
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let (mut pushes, mut scratch) = (Vec::new(), meter.account());
        shared.pda.transitions(head, allowed, meter, &mut |transition, meter| {
            match transition.kind {
                Kind::Plain | Kind::PushForever => {
                    scratch.push(steps, Step(transition.to, transition.begun, Trail::EMPTY));
                }
                Kind::Push { symbol, below } => {
                    let frame = self.calls.enter(transition.to, meter);
                    scratch.push(&mut pushes, (frame, symbol, below, transition.begun));
                }
                Kind::Pop { .. } => {}
            }
            Ok(())
        })?;
        while let Some(node) = self.calls.waiting.pop_front() {
            self.calls.explore(node, shared, allowed, None, meter)?;
        }
        for (frame, symbol, below, begun) in pushes {
            for pop in self.calls.returns(frame).iter().filter(|pop| pop.symbol == symbol) {
                shared.pda.pop(below, pop.head.region, meter, &mut |region, _| {
                    scratch.push(steps, Step(Head { region, ..pop.head }, begun, pop.trail));
                    Ok(())
                })?;
            }
        }
        Ok(())
    }
}
