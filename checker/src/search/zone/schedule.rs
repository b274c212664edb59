//! Shares the work between the prefix, the suffix and the filter, so that a huge search in one of
//! them does not hide a loop that another would find at once.
//!
//! The suffix is tried from each node as soon as a search of the prefix gets to it, at whatever
//! depth. A try that takes long is put off, and half of all further work goes to the oldest one put
//! off. All loops are known once some search is exhausted, and no loop follows any of its nodes.

use std::collections::VecDeque;

use super::bound::Bound;
use super::exploration::{ByMethod, Exploration, Method, Spot, Turn};
use super::filter::Filter;
use super::relation::{Moment, Relation, Var};
use super::rewind::{Leg, rewind};
use super::scope::Scope;
use super::sight::Sight;
use super::suffix::{self, Suffix};
use super::summaries::Shared;
use crate::base::meter::Meter;
use crate::model::step::{Config, Effect, Pending, StackOp};
use crate::runs::{Lasso, SOLVED_ROUNDS};
use crate::search::tally::Tally;
use crate::{Model, Stop};

/// The work that a first try of the suffix may take: a few milliseconds.
const FIRST_TRY: u64 = 400_000;
/// A longer lasso is left to the exact search.
const LONGEST_REWIND: usize = 10_000;

struct Loops<'a, 'm, 'f, T> {
    prefix: &'a mut Exploration<'m, T>,
    suffix: Suffix<T>,
    filter: Filter<'m>,
    tally: &'a mut Tally<'f>,
    put_off: VecDeque<Spot>,
    /// Nodes that a loop seems to follow, though no run is known.
    doubtful: Vec<Spot>,
    /// By method: how many of its nodes are in those two lists, and how many have been doubtful.
    unsettled: ByMethod<usize>,
    doubts: ByMethod<usize>,
    exhausted: ByMethod<bool>,
}

pub(super) fn find<'m, T: Bound>(
    model: &Model,
    prefix: &mut Exploration<'m, T>,
    filter: Filter<'m>,
    tally: &mut Tally,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let scope = Scope::new(model, filter.kept().to_vec(), Sight::default(), meter)?;
    let (put_off, doubtful, unsettled, doubts, exhausted) = Default::default();
    let suffix = Suffix::new(scope, meter);
    let mut loops =
        Loops { prefix, suffix, filter, tally, put_off, doubtful, unsettled, doubts, exhausted };
    let (mut allowance, mut retry_at) = (FIRST_TRY, 0);
    while loops.go_on(meter)? && !loops.is_settled() {
        if let Some(&root) = loops.put_off.front().filter(|_| meter.work() >= retry_at) {
            let start = meter.work();
            allowance = allowance.saturating_mul(2);
            if loops.try_from(root, allowance, meter)? {
                loops.put_off.pop_front();
                loops.unsettled[root.method as usize] -= 1;
                allowance /= 2;
            }
            retry_at = 2 * meter.work() - start;
            continue;
        }
        match loops.prefix.turn(&mut loops.tally.coverage, meter) {
            Ok(Some(Turn::Node(spot))) => loops.visit(spot, meter)?,
            Ok(Some(Turn::Exhausted(method))) => {
                loops.exhausted[method as usize] = true;
                if method == Method::Exact {
                    loops.tally.set_exhausted();
                }
            }
            Ok(Some(Turn::Nothing)) => {}
            // No search is left, so all further work goes to what was put off.
            Ok(None) | Err(Stop::Memory) if !loops.put_off.is_empty() => retry_at = 0,
            other => return other.map(drop),
        }
    }
    Ok(())
}

impl<T: Bound> Loops<'_, '_, '_, T> {
    /// Gives the filter its turn. Returns whether another loop is wanted and may exist.
    fn go_on(&mut self, meter: &mut Meter) -> Result<bool, Stop> {
        if !self.tally.wants_loops() {
            return Ok(false);
        } else if self.filter.refine(meter)? {
            self.suffix.scope.allowed.copy_from_slice(self.filter.kept());
        }
        Ok(!self.filter.is_empty())
    }

    fn is_settled(&self) -> bool {
        self.exhausted.iter().zip(self.unsettled).any(|(&over, left)| over && left == 0)
    }

    fn visit(&mut self, spot: Spot, meter: &mut Meter) -> Result<(), Stop> {
        let promising = self.filter.leaves_any(&self.prefix.shared.graph.config.states);
        // The top level meets all that a call does, so only its nodes must be seen through.
        if promising && !self.try_from(spot, FIRST_TRY, meter)? && spot.is_top {
            self.put_off.push_back(spot);
            self.unsettled[spot.method as usize] += 1;
        }
        Ok(())
    }

    /// Reports the loops that follow a node, spending at most `allowance` on each. Returns whether
    /// it is done with the node. A covered node is left to the one that covers it.
    fn try_from(&mut self, root: Spot, allowance: u64, meter: &mut Meter) -> Result<bool, Stop> {
        // Doubts come in crowds, so ever fewer of them are looked into.
        let doubts = self.doubts[root.method as usize];
        if doubts > 0 && (root.method == Method::Hull || !doubts.is_power_of_two()) {
            return Ok(self.doubt(root));
        }
        match self.prefix.load(root, meter) {
            Ok(true) => {}
            Ok(false) => return Ok(true),
            Err(Stop::Memory) => return Ok(self.doubt(root)),
            Err(stop) => return Err(stop),
        }
        let graph = &self.prefix.shared.graph;
        let start = (graph.config.clone(), graph.pending());
        self.suffix.begin(&mut self.prefix.shared, meter)?;
        let mut end = meter.work().saturating_add(allowance);
        while meter.work() < end && self.go_on(meter)? {
            match self.suffix.turn(&mut self.prefix.shared, meter)? {
                suffix::Turn::Searching => {}
                suffix::Turn::Finished => return Ok(true),
                suffix::Turn::Found(lasso) => {
                    let need = |shared: &mut Shared<T>, meter: &mut Meter| {
                        need(lasso, &start, shared, meter)
                    };
                    let Some(stem) = self.prefix.trail(root, need, meter)? else {
                        return Ok(self.doubt(root));
                    };
                    let prefix = self.prefix.shared.trails.join(stem, None, lasso.prefix);
                    self.report(Lasso { prefix, ..lasso }, meter)?;
                    end = meter.work().saturating_add(allowance);
                }
            }
        }
        Ok(false)
    }

    fn report(&mut self, lasso: Lasso, meter: &mut Meter) -> Result<(), Stop> {
        let Shared { graph, trails } = &self.prefix.shared;
        let banned = self.tally.add_loop(lasso, trails, &graph.stepper, meter)?;
        self.filter.ban(&banned);
        self.suffix.ban(&banned, &graph.stepper, meter);
        // The loop that they seemed to have may be this one.
        self.put_off.extend(self.doubtful.drain(..));
        self.doubts.fill(0);
        Ok(())
    }

    fn doubt(&mut self, spot: Spot) -> bool {
        self.doubtful.push(spot);
        self.unsettled[spot.method as usize] += 1;
        self.doubts[spot.method as usize] += 1;
        true
    }
}

/// The values in `start` from which a lasso of the suffix can go round often enough, within a unit,
/// to go round for ever.
fn need<T>(
    lasso: Lasso,
    (start, pending): &(Config, Option<Pending>),
    Shared { graph, trails }: &Shared<T>,
    meter: &mut Meter,
) -> Result<Option<Relation>, Stop> {
    if trails.length(lasso.prefix).saturating_add(trails.length(lasso.cycle)) > LONGEST_REWIND {
        return Ok(None);
    }
    let mut moves = trails.unfold(lasso.prefix);
    moves.extend(trails.unfold(lasso.cycle).repeat(SOLVED_ROUNDS));
    let Some(legs) = Leg::all(&graph.stepper, start, &moves, meter)? else { return Ok(None) };
    let whole = rewind(&graph.stepper, &legs, Relation::identity(std::iter::empty()), meter)?;
    let mut effect = Effect::default();
    effect.stay(&graph.stepper.tables, start);
    // A move that is under way ends first. All that it has left are pushes.
    let rest = pending.and_then(|it| graph.stepper.moves.stack_ops(it.of)?.get(it.next as usize..));
    let undo = |all: Relation, op: &StackOp| match *op {
        StackOp::Push(_, age) => all.before_push(age),
        StackOp::Pop(..) => None,
    };
    Ok(whole.and_then(|whole| {
        let in_time = whole.constrain(Var::NOW, Var::Zero(Moment::End), 1)?;
        let arrived = in_time.shift(&[(Moment::Now, Moment::Now)]).before_stay(&effect, true)?;
        rest.unwrap_or_default().iter().rev().try_fold(arrived, undo)
    }))
}
