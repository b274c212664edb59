//! From an engine's trails to timed steps that have been replayed.

use std::ops::Range;

use super::earliest::Earliest;
use super::script::{Finish, Script};
use super::values::{Tail, choose_values};
use super::{MAX_STEPS, Rational, Replay, Run, Step, Trail, Trails, Witness};
use crate::base::meter::Meter;
use crate::model::step::{Config, ControlId, MoveId, Stepper};
use crate::model::timelines::Timelines;
use crate::{MAX_ROUNDS, Stop};

/// Rounds in the system of constraints. No constraint spans more than two rounds unless it holds
/// in all, so the middle two show where every later round must wait and where it cannot.
pub(crate) const SOLVED_ROUNDS: usize = 4;

/// A run from the start, and moves that can then repeat for ever.
#[derive(Clone, Copy)]
pub(crate) struct Lasso {
    pub prefix: Trail,
    pub cycle: Trail,
}

type Rounds = Vec<Vec<Step>>;

/// That some configuration is reached.
#[derive(Clone, Debug)]
pub(crate) enum Shown {
    /// By this run, and then this wait.
    Run(Run, Rational),
    /// By a run of more than [`MAX_STEPS`] steps.
    TooLong,
}

/// A timed run with the moves of `trail`, which can be made, unless it is too long.
pub(crate) fn run_along(
    trail: Trail,
    trails: &Trails,
    stepper: &Stepper,
    meter: &mut Meter,
) -> Result<Option<Run>, Stop> {
    if trails.length(trail) > MAX_STEPS {
        return Ok(None);
    }
    match try_run(trail, &Finish::default(), trails, stepper, meter)? {
        Some(Shown::Run(run, _)) => Ok(Some(run)),
        _ => Err(no_fit()),
    }
}

/// The earliest run with the moves of `trail` and this `finish`, if any times fit.
pub(crate) fn try_run(
    trail: Trail,
    finish: &Finish,
    trails: &Trails,
    stepper: &Stepper,
    meter: &mut Meter,
) -> Result<Option<Shown>, Stop> {
    let plan = Plan::new(trails.origin(trail), trails.unfold(trail), Some(finish), stepper, meter)?;
    earliest_run(&plan, finish, meter)
}

/// The moves of `trail`, which a search in local time has taken, in an order that lets them all
/// share one time and end with `finish`, if there is one.
pub(crate) fn in_order_of_time(
    trail: Trail,
    (timelines, finish): (&Timelines, &Finish),
    trails: &mut Trails,
    stepper: &Stepper,
    meter: &mut Meter,
) -> Result<Option<Trail>, Stop> {
    let (moves, mut start) = (trails.unfold(trail), Config::default());
    stepper.controls.load(trails.origin(trail), &mut start);
    let on = (stepper, timelines);
    let script = Script::new(on, &start, moves.iter().copied(), Some(finish), meter)?;
    let end = moves.len() + 1;
    let Some(earliest) = Earliest::new(&script, end..end + 1, meter)? else { return Ok(None) };
    let mut moments: Vec<usize> = (1..end).collect();
    earliest.sort(&mut moments);
    let start = trails.start(trails.origin(trail));
    let extend = |so_far, moment: usize| trails.join(so_far, Some(moves[moment - 1]), Trail::EMPTY);
    Ok(Some(moments.into_iter().fold(start, extend)))
}

fn earliest_run(plan: &Plan, finish: &Finish, meter: &mut Meter) -> Result<Option<Shown>, Stop> {
    let (script, end) = (&plan.script, plan.moves.len() + 1);
    let Some(earliest) = Earliest::new(script, end..end + 1, meter)? else { return Ok(None) };
    let ticks = earliest.ticks_per_unit(end);
    let _times = meter.reserve(end * size_of::<Rational>())?;
    let times: Vec<Rational> = (0..=end).map(|moment| earliest.time(moment, ticks)).collect();
    let values = if script.differences.is_empty() {
        choose_values(script, &times, None, meter)?.ok_or_else(no_fit)?
    } else {
        // The simplest values are chosen one by one, and might break a difference.
        let lives = script.lives.iter().enumerate();
        lives.map(|(index, life)| earliest.first_value(index, life.born as usize, ticks)).collect()
    };
    let (run, mut replay) = plan.run(end - 1, &times, values, meter)?;
    let wait = &times[end] - &times[end - 1];
    replay.wait(&wait).and_then(|()| replay.check_finish(finish))?;
    Ok(Some(Shown::Run(run, wait)))
}

impl Lasso {
    /// The prefix and the first rounds, unless they are too long. If time can pass for ever on the
    /// cycle, `take_time` makes it pass in those.
    pub fn rounds(
        self,
        take_time: bool,
        trails: &Trails,
        stepper: &Stepper,
        meter: &mut Meter,
    ) -> Result<Option<(Run, Rounds)>, Stop> {
        let (stem, period) = (trails.length(self.prefix), trails.length(self.cycle));
        if stem.saturating_add(period.saturating_mul(SOLVED_ROUNDS)) > MAX_STEPS {
            return Ok(None);
        }
        let mut moves = trails.unfold(self.prefix);
        moves.extend(trails.unfold(self.cycle).repeat(SOLVED_ROUNDS));
        let finish = &Finish::default();
        let mut plan = Plan::new(trails.origin(self.prefix), moves, Some(finish), stepper, meter)?;
        // A unit passes in each round if it can, and it always can in all that are shown.
        let shown = SOLVED_ROUNDS - 1;
        for rounds in [1, shown] {
            let starts = (0..shown).step_by(rounds).map(|round| stem + round * period);
            plan.script.spans = starts
                .map(|at| (at, at + rounds * period))
                .filter(|_| take_time && period > 0)
                .collect();
            if let Some(Shown::Run(mut run, _)) = earliest_run(&plan, finish, meter)? {
                let mut rest = run.steps.split_off(stem).into_iter();
                return Ok(Some((
                    run,
                    (0..shown).map(|_| rest.by_ref().take(period).collect()).collect(),
                )));
            }
        }
        Err(no_fit())
    }

    /// For a cycle that can repeat within less than a unit of time: the prefix and the first
    /// `rounds` rounds of one infinite run, unless they are too long.
    pub fn witness(
        self,
        rounds: usize,
        trails: &Trails,
        stepper: &Stepper,
        meter: &mut Meter,
    ) -> Result<Option<Witness>, Stop> {
        let rounds = rounds.min(MAX_ROUNDS);
        let (stem, period) = (trails.length(self.prefix), trails.length(self.cycle));
        if stem.saturating_add(period.saturating_mul(rounds.max(1))) > MAX_STEPS {
            return Ok(None);
        }
        // One more round may go into the prefix, and the last one shown needs one after it: that
        // tests the values it picks.
        let planned = (rounds + 2).max(SOLVED_ROUNDS);
        let mut moves = trails.unfold(self.prefix);
        moves.extend(trails.unfold(self.cycle).repeat(planned));
        let plan = Plan::new(trails.origin(self.prefix), moves, None, stepper, meter)?;
        let solved = stem + SOLVED_ROUNDS * period;
        let earliest =
            Earliest::new(&plan.script, stem + 1..solved + 1, meter)?.ok_or_else(no_fit)?;
        let waits_in_round =
            |round: usize, step: usize| earliest.waits_before(stem + round * period + step);
        let pattern: Vec<bool> =
            (1..=period).map(|step| waits_in_round(1, step) || waits_in_round(2, step)).collect();

        // An engine goes round a few times before its zones repeat, so the moves may repeat sooner.
        let repeats = |&at: &usize| plan.moves[at] == plan.moves[at + period];
        let soonest = (0..stem).rev().take_while(repeats).last().unwrap_or(stem);
        let mut ends = vec![soonest, soonest + period, stem, stem + period];
        ends.sort_unstable();
        ends.dedup();

        // Try the shortest prefixes and plainest numbers first. The last try always fits: the first
        // round as solved, and then all the others within one tick.
        let _times = meter.reserve(plan.moves.len() * size_of::<Rational>())?;
        let finest = earliest.ticks_per_unit(solved);
        for end in ends {
            let mut waits = pattern.clone();
            waits.rotate_right((stem + period - end) % period);
            for ticks in powers_of_two(earliest.ticks_per_unit(end)..finest + 1) {
                let mut times: Vec<Rational> =
                    (0..=end).map(|at| earliest.time(at, ticks)).collect();
                for span in spans(&times[end], ticks, waits.contains(&true)) {
                    times.truncate(end + 1);
                    let limit = &times[end] + &span;
                    add_rounds(&mut times, &span, &waits, plan.moves.len(), meter)?;
                    let tail = Tail { limit: &limit, second_round: stem + period + 1 };
                    let tail = Some(tail).filter(|_| !span.is_zero());
                    if let Some(values) = choose_values(&plan.script, &times, tail, meter)? {
                        let (mut prefix, _) =
                            plan.run(end + rounds * period, &times, values, meter)?;
                        let mut rest = prefix.steps.split_off(end).into_iter();
                        let rounds = (0..rounds).map(|_| rest.by_ref().take(period).collect());
                        return Ok(Some(Witness { prefix, rounds: rounds.collect(), limit }));
                    }
                }
            }
        }
        Err(no_fit())
    }
}

/// Moves from an initial configuration, with what they ask of time.
struct Plan<'a> {
    stepper: &'a Stepper<'a>,
    start: Config,
    moves: Vec<MoveId>,
    script: Script,
}

impl<'a> Plan<'a> {
    fn new(
        origin: ControlId,
        moves: Vec<MoveId>,
        finish: Option<&Finish>,
        stepper: &'a Stepper,
        meter: &mut Meter,
    ) -> Result<Plan<'a>, Stop> {
        let mut start = Config::default();
        stepper.controls.load(origin, &mut start);
        let on = (stepper, &Timelines::single(stepper.tables.model));
        let script = Script::new(on, &start, moves.iter().copied(), finish, meter)?;
        Ok(Plan { stepper, start, moves, script })
    }

    /// The first `length` steps, given the time of each moment and the first value of each life.
    fn run(
        &self,
        length: usize,
        times: &[Rational],
        values: Vec<Rational>,
        meter: &mut Meter,
    ) -> Result<(Run, Replay<'a>), Stop> {
        let model = self.stepper.tables.model;
        let initial: Vec<usize> = self.start.states.iter().map(|&state| state as usize).collect();
        let mut replay = Replay::new(model, &initial)?;
        let mut lives = self.script.lives.iter().zip(values).skip(model.clocks.len()).peekable();
        let mut steps = Vec::new();
        for (index, &id) in self.moves[..length].iter().enumerate() {
            let mut step = Step {
                delay: &times[index + 1] - &times[index],
                edges: self.stepper.moves.edges(id).iter().map(|&edge| edge as usize).collect(),
                resets: Vec::new(),
                pushed: Vec::new(),
            };
            while let Some((life, value)) =
                lives.next_if(|(life, _)| life.born as usize == index + 1)
            {
                match life.clock {
                    Some(clock) => step.resets.push((clock as usize, value)),
                    None => step.pushed.push(value),
                }
            }
            step.resets.shrink_to_fit();
            step.pushed.shrink_to_fit();
            replay.step(&step)?;
            meter.keep(step.bytes());
            meter.spend((32 + 8 * initial.len()) * times[index + 1].cost())?;
            steps.push(step);
        }
        Ok((Run { initial, steps }, replay))
    }
}

impl Run {
    /// What the meter has booked for it.
    pub(crate) fn bytes(&self) -> usize {
        self.steps.iter().map(Step::bytes).sum()
    }
}

impl Step {
    fn bytes(&self) -> usize {
        // The allocator rounds each list up and puts a header before it.
        let block =
            |bytes: usize| if bytes == 0 { 0 } else { (bytes + 8).next_multiple_of(16).max(32) };
        let lists =
            [size_of_val(&*self.edges), size_of_val(&*self.resets), size_of_val(&*self.pushed)];
        size_of::<Step>() + lists.map(block).iter().sum::<usize>()
    }
}

/// How long all rounds together might take if they begin at `start`, the best to read first.
fn spans(start: &Rational, ticks_per_unit: i64, waits: bool) -> Vec<Rational> {
    if !waits {
        return vec![Rational::ZERO];
    }
    let one = Rational::from(1);
    let mut spans = vec![&(&start.floor() + &one) - start, &one / &ticks_per_unit.into()];
    spans.dedup();
    spans
}

/// Extends `times` up to the moment `last`. The first round takes half of `span`, the next a
/// quarter, and so on, shared equally among the steps that wait.
fn add_rounds(
    times: &mut Vec<Rational>,
    span: &Rational,
    waits: &[bool],
    last: usize,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let waiting = waits.iter().filter(|&&waits| waits).count().max(1) as i64;
    let mut delay = span / &waiting.into();
    while times.len() <= last {
        delay = &delay / &2.into();
        for &waits in waits {
            let now = &times[times.len() - 1];
            meter.spend(16 * now.cost())?;
            times.push(if waits { now + &delay } else { now.clone() });
        }
    }
    Ok(())
}

fn powers_of_two(range: Range<i64>) -> impl Iterator<Item = i64> {
    std::iter::successors(Some(range.start), |power| Some(2 * power))
        .take_while(move |power| *power < range.end)
}

fn no_fit() -> Stop {
    Stop::Internal("no times and values fit the moves of a witness".into())
}
