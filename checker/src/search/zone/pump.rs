//! Proves that a value has no bound, from one run on which it has grown large: some wait of the run
//! can be made as long as one likes, or some of its steps can be taken as often as one likes.
//!
//! Steps can repeat for ever once the zone after a round covers the zone before it.

use std::ops::Range;

use super::dbm::Horizon;
use super::relation::{Moment, Relation, Var};
use super::rewind::{Leg, rewind};
use super::scope::Scope;
use super::sight::Sight;
use crate::base::meter::Meter;
use crate::model::Interval;
use crate::model::step::{Config, Effect, StackOp, Stepper};
use crate::{Model, Rational, Run, Stop};

/// The most parts of a run that are tried, the most that end at one step, and the rounds of each.
const MOST_PARTS: usize = 24;
const PARTS_PER_END: usize = 2;
const MOST_ROUNDS: usize = 32;
/// The most symbols whose ages are followed from round to round.
const MOST_AGES: usize = 32;

#[derive(Clone, Copy)]
pub(crate) enum Growing {
    Clock(usize),
    Depth,
}

/// The run after so many steps.
struct Point {
    time: Rational,
    depth: usize,
    /// The least depth during the step that led here.
    lowest: usize,
    /// Its place in `Pump::stack`.
    top: Option<usize>,
}

struct Pump<'a> {
    stepper: Stepper<'a>,
    scope: Scope,
    start: Effect,
    legs: Vec<Leg>,
    points: Vec<Point>,
    /// Each symbol that was ever pushed, with the place of the one below.
    stack: Vec<(usize, Option<usize>)>,
    finish: &'a Relation,
    /// So many symbols decide whether the run ends well, and so does any depth up to this.
    watched: (usize, usize),
}

/// The steps of `run` that can repeat, each time adding to what is `growing`, while the run still
/// ends in `finish`; or no steps, if a wait can grow. `sight` tells that end from all others.
pub(crate) fn pump(
    model: &Model,
    (run, finish): (&Run, &Relation),
    growing: Growing,
    sight: Sight,
    meter: &mut Meter,
) -> Result<Option<Range<usize>>, Stop> {
    let _legs = meter.reserve(
        run.steps.len()
            * (512 + 32 * model.states.len().min(run.initial.len()) + 4 * model.ints.len()),
    )?;
    let Some(pump) = Pump::new(model, (run, finish), sight, meter)? else { return Ok(None) };
    let (end, mut first) = (pump.legs.len(), 0);
    if let Growing::Clock(clock) = growing {
        let named = Relation::identity([Var::clock(clock)].into_iter()).meet(finish);
        let reached = named.map_or(Ok(None), |named| pump.reached(end, named, meter))?;
        if reached.is_some_and(|zone| zone.values(Var::clock(clock)).high().is_none()) {
            return Ok(Some(end..end));
        }
        let resets = |leg: &Leg| leg.effect.resets.iter().any(|reset| reset.clock == clock);
        first = pump.legs.iter().rposition(resets).map_or(0, |last| last + 1);
    }
    let mut tried = 0;
    for last in (first..=end).rev() {
        meter.spend(8 * last)?;
        let (points, one) = (&pump.points, Rational::from(1));
        let grows = |&from: &usize| match growing {
            Growing::Clock(_) => &points[from].time + &one <= points[last].time,
            Growing::Depth => points[from].depth < points[last].depth,
        };
        let starts = (first..last).rev().filter(|&from| pump.config(from) == pump.config(last));
        for from in starts.filter(grows).take(PARTS_PER_END) {
            let Some(ages) = pump.ages_to_follow(from..last) else { continue };
            if pump.repeats(from..last, ages, growing, meter)? {
                return Ok(Some(from..last));
            }
            tried += 1;
            if tried == MOST_PARTS {
                return Ok(None);
            }
        }
    }
    Ok(None)
}

impl<'a> Pump<'a> {
    fn new(
        model: &'a Model,
        (run, finish): (&Run, &'a Relation),
        sight: Sight,
        meter: &mut Meter,
    ) -> Result<Option<Pump<'a>>, Stop> {
        let mut stepper = Stepper::new(model, meter);
        let states = run.initial.iter().map(|&state| state as u32).collect();
        let mut start = Effect::default();
        start.stay(
            &stepper.tables,
            &Config { states, ints: model.ints.iter().map(|int| int.initial).collect() },
        );
        let edges =
            |step: &crate::Step| step.edges.iter().map(|&edge| edge as u32).collect::<Vec<_>>();
        let moves: Vec<_> =
            run.steps.iter().map(|step| stepper.moves.id(model, &edges(step))).collect();
        let Some(legs) = Leg::all(&stepper, &start.target, &moves, meter)? else { return Ok(None) };

        let (mut stack, mut points) =
            (Vec::new(), vec![Point { time: Rational::ZERO, depth: 0, lowest: 0, top: None }]);
        for (at, (&id, step)) in moves.iter().zip(&run.steps).enumerate() {
            let mut point = Point {
                time: &points[at].time + &step.delay,
                lowest: points[at].depth,
                ..points[at]
            };
            for op in stepper.moves.stack_ops(id).unwrap_or_default() {
                if let StackOp::Push(symbol, _) = *op {
                    stack.push((symbol, point.top));
                    (point.top, point.depth) = (Some(stack.len() - 1), point.depth + 1);
                } else {
                    (point.top, point.depth) =
                        (point.top.and_then(|top| stack[top].1), point.depth - 1);
                    point.lowest = point.depth;
                }
            }
            points.push(point);
        }
        let (watched, probes) = ((sight.symbols, sight.depth as usize), sight.probes);
        let scope = Scope::new(
            model,
            vec![true; model.edges.len()],
            Sight { probes, ..Sight::default() },
            meter,
        )?;
        Ok(Some(Pump { stepper, scope, start, legs, points, stack, finish, watched }))
    }

    fn config(&self, at: usize) -> &Config {
        &at.checked_sub(1).map_or(&self.start, |last| &self.legs[last].effect).target
    }

    /// How many symbols later steps look at, if each round leaves them the same ones.
    fn ages_to_follow(&self, part: Range<usize>) -> Option<usize> {
        let (before, after) = (&self.points[part.start], &self.points[part.end]);
        let lowest = |steps: Range<usize>| {
            let points = &self.points[steps.start + 1..=steps.end];
            points.iter().map(|it| it.lowest).fold(self.points[steps.start].depth, usize::min)
        };
        let (growth, dip) =
            (after.depth.checked_sub(before.depth)?, before.depth - lowest(part.clone()));
        let end = self.points[self.legs.len()].depth;
        let reach =
            after.depth - lowest(part.end..self.legs.len()).min(end.saturating_sub(self.watched.0));
        let symbols = |point: &Point| {
            std::iter::successors(point.top, |&at| self.stack[at].1)
                .take(dip)
                .map(|at| self.stack[at].0)
        };
        let is_hidden = growth == 0 || (reach <= growth + dip && end >= self.watched.1);
        Some(dip.max(reach))
            .filter(|&ages| ages <= MOST_AGES && is_hidden && symbols(before).eq(symbols(after)))
    }

    fn repeats(
        &self,
        part: Range<usize>,
        ages: usize,
        growing: Growing,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let mut clocks = Vec::new();
        self.scope.gather(self.config(part.end), &mut clocks);
        let clocks =
            clocks.into_iter().map(|(clock, horizon)| (Var::clock(clock as usize), horizon));
        let ages = (0..ages).map(|place| (Var::age(place), Horizon::up_to(self.scope.largest_age)));
        let horizons: Vec<(Var, Horizon)> = clocks.chain(ages).collect();
        let identity = || Relation::identity(horizons.iter().map(|it| it.0));
        let least = if let Growing::Clock(_) = growing { 2 } else { 0 };
        let round = rewind(&self.stepper, &self.legs[part.clone()], identity(), meter)?;
        let round = round.and_then(|it| it.constrain(Var::Zero(Moment::End), Var::NOW, -least));
        let rest = rewind(&self.stepper, &self.legs[part.end..], self.finish.clone(), meter)?;
        let (Some(round), Some(rest)) = (round, rest) else { return Ok(false) };

        let (mut next, mut zones) =
            (self.reached(part.end, identity(), meter)?, Vec::<Relation>::new());
        while let Some(zone) = next.filter(|_| zones.len() < MOST_ROUNDS) {
            meter.spend((16 + zones.len()) * round.work())?;
            let zone = zone.widened(&horizons, meter)?;
            if zones.iter().any(|earlier| zone.covers(earlier) && earlier.meets(&rest)) {
                return Ok(true);
            }
            next = zone.after_moves(&round);
            zones.push(zone);
        }
        Ok(false)
    }

    /// The values that the first `steps` steps can end with, as far as `named` calls them the end's.
    fn reached(
        &self,
        steps: usize,
        named: Relation,
        meter: &mut Meter,
    ) -> Result<Option<Relation>, Stop> {
        let first = rewind(&self.stepper, &self.legs[..steps], named, meter)?;
        Ok(first.and_then(|first| {
            let start = first.before_stay(&self.start, true)?;
            let clocks: Vec<Var> =
                start.vars().iter().copied().filter(|it| it.moment() == Moment::Now).collect();
            let start = clocks
                .into_iter()
                .try_fold(start, |all, it| all.require(it, Interval::point(0)))?;
            Some(start.shift(&[(Moment::End, Moment::Now)]))
        }))
    }
}
