//! Shares the work between the prefix, the suffix and the filter, so that a huge search in one of
//! them does not hide a loop that another would find at once.
//!
//! The suffix is tried from each top-level node as soon as the prefix gets to it. A try that takes
//! long is put off, and half of all further work goes to the oldest one put off.

use std::collections::VecDeque;

use super::bound::Bound;
use super::covering::NodeId;
use super::filter::Filter;
use super::graph::Scope;
use super::prefix::Prefix;
use super::suffix::{Suffix, Turn};
use crate::base::meter::Meter;
use crate::model::step::Config;
use crate::search::tally::Tally;
use crate::{Model, Stop};

/// The work that a first try of the suffix may take: a few milliseconds.
const FIRST_TRY: u64 = 400_000;

struct Loops<'a, 'm, 'f, T> {
    prefix: &'a mut Prefix<'m, T>,
    suffix: Suffix<T>,
    filter: Filter<'m>,
    tally: &'a mut Tally<'f>,
}

pub(super) fn find<'m, T: Bound>(
    model: &Model,
    prefix: &mut Prefix<'m, T>,
    filter: Filter<'m>,
    tally: &mut Tally,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let suffix = Suffix::new(Scope::new(model, filter.kept().to_vec(), meter)?, meter);
    let mut loops = Loops { prefix, suffix, filter, tally };
    let (mut put_off, mut allowance, mut retry_at) = (VecDeque::new(), FIRST_TRY, 0);
    let mut config = Config::default();
    while loops.go_on(meter)? {
        if let Some(&root) = put_off.front().filter(|_| meter.work() >= retry_at) {
            let start = meter.work();
            allowance = allowance.saturating_mul(2);
            if loops.try_from(root, allowance, meter)? {
                put_off.pop_front();
                allowance /= 2;
            }
            retry_at = 2 * meter.work() - start;
        } else if let Some(node) = loops.prefix.take() {
            let promising = loops.prefix.top_level(node, &mut config).is_some()
                && loops.filter.leaves_any(&config.states);
            if promising && !loops.try_from(node, FIRST_TRY, meter)? {
                put_off.push_back(node);
            }
            loops.prefix.explore(node, &mut loops.tally.coverage, meter)?;
        } else {
            loops.tally.set_exhausted();
            let Some(root) = put_off.pop_front() else { break };
            if !loops.try_from(root, u64::MAX, meter)? {
                break;
            }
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

    /// Reports the loops that follow a top-level node, spending at most `allowance` on each.
    /// Returns whether it got to the end. A covered node is left to the one that covers it.
    fn try_from(&mut self, root: NodeId, allowance: u64, meter: &mut Meter) -> Result<bool, Stop> {
        'again: while self.prefix.load(root) {
            let end = meter.work().saturating_add(allowance);
            self.suffix.begin(self.prefix.trail(root), &mut self.prefix.shared, meter)?;
            while meter.work() < end && self.go_on(meter)? {
                let shared = &mut self.prefix.shared;
                match self.suffix.turn(shared, meter)? {
                    Turn::Searching => {}
                    Turn::Finished => return Ok(true),
                    Turn::Found(lasso) => {
                        self.tally.add_loop(lasso, &shared.trails, &shared.graph.stepper, meter)?;
                        let banned = (0..).zip(&self.tally.candidates).filter(|(_, may)| !**may);
                        self.filter.ban(&banned.map(|(edge, _)| edge).collect::<Vec<_>>());
                        self.suffix.scope.allowed.copy_from_slice(self.filter.kept());
                        continue 'again;
                    }
                }
            }
            return Ok(false);
        }
        Ok(true)
    }
}
