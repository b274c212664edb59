//! Searches for configurations in which time stops and no move is possible.

use super::safe::{suspects, upper_bounds};
use super::{Searched, Stall, Timelock};
use crate::base::id::Table;
use crate::base::meter::Meter;
use crate::model::Interval;
use crate::model::step::{Config, ControlId};
use crate::model::symmetry::{Symmetry, Viewpoint};
use crate::runs::Shown;
use crate::search::zone::{
    self, Goal, Goals, Question, Reached, Relation, Shape, Sight, Var, Ways,
};
use crate::{Model, Rational, Replay, Stop};

/// Adds the timelocks to `into` as they are proved.
pub(super) fn find(
    model: &Model,
    into: &mut Searched<Timelock>,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let everything = vec![true; model.edges.len()];
    let mut locks = Locks::new(model, &everything, meter)?;
    // Like processes may be written out one by one, and only a single goal cannot tell them apart.
    if locks.goals.any_open()
        && model.symbols.is_empty()
        && model.states.len() == model.declared_states.len()
        && !Symmetry::new(model, &Viewpoint::BLIND, |_| true, meter)?.groups.is_empty()
    {
        let mut any = Locks::any(model, &everything, meter)?;
        zone::ask_blurred_then_sharp(model, &mut any, Locks::sight, meter)?;
        if any.goals.get(0) == Goal::Never {
            into.complete = true;
            return Ok(());
        }
    }
    let searched = zone::ask_blurred_then_sharp(model, &mut locks, Locks::sight, meter);
    into.complete = locks.goals.is_decided();
    into.found = locks.found;
    into.found.sort_by_key(|timelock| timelock.states[0]);
    searched
}

/// Whether it is proved that wherever time stops and some move is possible, one of the `allowed`
/// edges of `wider` is. That is `model`, perhaps with more edges that add no run.
pub(super) fn suffice(
    model: &Model,
    (wider, allowed): (&Model, &[bool]),
    meter: &mut Meter,
) -> Result<bool, Stop> {
    let mut locks = Locks::any(wider, allowed, meter)?;
    locks.everything = Some(vec![true; wider.edges.len()]);
    if wider.edges.len() > model.edges.len() {
        // No symmetry of `model` says anything about them.
        locks.viewpoint = Viewpoint::Instances;
    }
    // The tests of the further edges would only split the zones.
    zone::ask_blurred_then_sharp(model, &mut locks, Locks::sight, meter)?;
    Ok(locks.goals.get(0) == Goal::Never)
}

/// A goal for each declared state.
struct Locks<'m> {
    model: &'m Model,
    allowed: &'m [bool],
    /// There is only one goal, for all states.
    is_one_enough: bool,
    viewpoint: Viewpoint,
    /// If given, only a configuration with a move of these edges counts.
    everything: Option<Vec<bool>>,
    /// By state.
    suspects: Vec<bool>,
    ways: Ways<'m>,
    /// The control states of the current search that no values are stuck in.
    is_clear: Table<ControlId, bool>,
    goals: Goals,
    found: Vec<Timelock>,
}

impl<'m> Locks<'m> {
    fn new(model: &'m Model, allowed: &'m [bool], meter: &mut Meter) -> Result<Locks<'m>, Stop> {
        let suspects = suspects(model, allowed, meter)?;
        let mut goals = vec![Goal::Never; model.declared_states.len()];
        let states = model.states.iter().zip(&suspects).filter(|it| *it.1);
        states.for_each(|(state, _)| goals[state.declared] = Goal::Open);
        let (ways, is_clear, goals) =
            (Ways::new(model, meter), Table::new(meter), Goals::new(goals));
        Ok(Locks {
            model,
            allowed,
            is_one_enough: false,
            viewpoint: Viewpoint::Declarations,
            everything: None,
            suspects,
            ways,
            is_clear,
            goals,
            found: Vec::new(),
        })
    }

    fn any(model: &'m Model, allowed: &'m [bool], meter: &mut Meter) -> Result<Locks<'m>, Stop> {
        let locks = Locks::new(model, allowed, meter)?;
        let goal = if locks.goals.any_open() { Goal::Open } else { Goal::Never };
        let (goals, viewpoint) = (Goals::new(vec![goal]), Viewpoint::Edges(allowed.into()));
        Ok(Locks { goals, is_one_enough: true, viewpoint, ..locks })
    }

    fn goal(&self, state: usize) -> usize {
        if self.is_one_enough { 0 } else { self.model.states[state].declared }
    }

    /// The ways out matter in the open suspects, and in whatever other processes do meanwhile.
    fn sight(&mut self, sharp: bool, meter: &Meter) -> Sight {
        let model = self.model;
        self.is_clear = Table::new(meter);
        let mut relevant: Vec<bool> =
            (0..model.states.len()).map(|state| self.is_open(state)).collect();
        let has_any = |process: &&crate::Process| relevant[process.states.clone()].contains(&true);
        let owners: Vec<_> = model.processes.iter().filter(has_any).collect();
        for process in &model.processes {
            if owners.iter().any(|owner| owner.states != process.states) {
                relevant[process.states.clone()].fill(true);
            }
        }
        let mut sight = Sight::default();
        sight.watch_pops(model, &relevant);
        if sharp {
            sight.probe_ways(model, &relevant);
        }
        sight
    }

    fn is_open(&self, state: usize) -> bool {
        self.suspects[state] && self.goals.get(self.goal(state)) == Goal::Open
    }

    /// The values at which `state` is among the first to stop time.
    fn stops_time(&self, state: usize, config: &Config) -> Shape {
        if !self.ways.stay.may_wait {
            return Shape::constant(config.is_frozen_by(self.model, state));
        }
        let all = self.ways.stay.invariants.iter().filter(|test| test.within.high().is_some());
        Shape::any(deadlines(self.model, state, &config.ints).map(|(clock, last)| {
            Shape::all(all.clone().map(|other| {
                let whole = |last: i64| (last + 1) & !1;
                // At the same instant, a strict bound runs out before a weak one.
                let must_be_sooner = other.within.last & !last & 1;
                let bound = whole(other.within.last) - whole(last) - must_be_sooner;
                Shape::bound(Var::clock(other.clock), Var::clock(clock), bound)
            }))
        }))
    }

    fn report(&mut self, declared: usize, shown: Shown) -> Result<(), Stop> {
        let mut timelock = Timelock { states: vec![declared], stall: None };
        if let Shown::Run(run, wait) = shown {
            let replay = Replay::after(self.model, &run, &wait)?;
            let (left, states) = first_to_stop(self.model, &replay);
            let states = states.into_iter().map(|state| self.model.states[state].declared);
            timelock.states.extend(states.filter(|&state| self.goals.get(state) != Goal::Met));
            timelock.states.sort_unstable();
            timelock.states.dedup();
            timelock.stall = Some(Stall { limit: replay.time() + &left, run, wait });
        }
        timelock.states.iter().for_each(|&state| self.goals.settle(state, Goal::Met));
        self.found.push(timelock);
        Ok(())
    }
}

impl Question for Locks<'_> {
    fn goals(&mut self) -> &mut Goals {
        &mut self.goals
    }

    fn viewpoint(&mut self) -> Viewpoint {
        self.viewpoint.clone()
    }

    fn look(&mut self, node: &mut dyn Reached, meter: &mut Meter) -> Result<(), Stop> {
        let method = node.method();
        let is_wanted = |this: &Self, state: u32| {
            this.suspects[state as usize] && this.goals.wants(this.goal(state as usize), method)
        };
        meter.spend(node.config().states.len())?;
        if *self.is_clear.or_default(node.control())
            || !node.config().states.iter().any(|&s| is_wanted(self, s))
        {
            return Ok(());
        }
        let (config, window) = (node.config().clone(), node.sight().window(node.config()));
        self.ways.enter(&config);
        let mut stuck = self.ways.stuck(&window, self.allowed, meter)?;
        if let Some(everything) = self.everything.as_ref().filter(|_| stuck != Shape::NOTHING) {
            stuck = Shape::all([stuck, self.ways.stuck(&window, everything, meter)?.negated()]);
        }
        if !stuck.meets(Relation::any(), meter)? {
            self.is_clear[node.control()] = true;
            return Ok(());
        }
        for &state in &config.states {
            let goal = self.goal(state as usize);
            if is_wanted(self, state) {
                let shape = Shape::all([self.stops_time(state as usize, &config), stuck.clone()]);
                match self.goals.attempt(goal, &shape, node, meter)? {
                    Some((shown, _)) if !self.is_one_enough => self.report(goal, shown)?,
                    _ => {}
                }
            }
        }
        Ok(())
    }
}

/// The clock of each upper bound in the invariant of `state`, and its last half-unit.
fn deadlines<'a>(
    model: &'a Model,
    state: usize,
    ints: &'a [i32],
) -> impl Iterator<Item = (usize, i64)> + 'a {
    upper_bounds(&model.states[state].invariant).filter_map(|test| {
        let within = Interval::of(test.relation, test.bound.eval(ints).ok()?);
        within.high().and(Some((test.clock.resolve(ints).ok()?, within.last)))
    })
}

/// How much more time can pass without a step, and the states that then stop it.
fn first_to_stop(model: &Model, replay: &Replay) -> (Rational, Vec<usize>) {
    // Sorted by the time left, then: urgent, strict, weak.
    let mut stops: Vec<((Rational, u8), usize)> = Vec::new();
    for &state in replay.states() {
        stops.extend(replay.is_frozen_by(state).then_some(((Rational::ZERO, 0), state)));
        for (clock, last) in deadlines(model, state, replay.ints()) {
            let left = &Rational::from((last + 1) >> 1) - &replay.clock(clock);
            stops.push(((left, 2 - (last & 1) as u8), state));
        }
    }
    let first = stops.iter().map(|stop| stop.0.clone()).min().unwrap_or((Rational::ZERO, 0));
    let states = stops.iter().filter(|stop| stop.0 == first).map(|stop| stop.1).collect();
    (first.0, states)
}
