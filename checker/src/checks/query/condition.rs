//! What a condition asks of one node, and what a search must see to tell.

use crate::base::meter::Meter;
use crate::model::query::Condition;
use crate::model::step::Config;
use crate::model::{ClockTest, Expr, Interval, Place};
use crate::search::zone::{Horizon, Probe, Shape, Sight, Var, Ways};
use crate::{Fault, Model, Stop};

/// Why a condition has no shape.
pub(super) enum Trouble {
    Fault(Fault),
    Stopped(Stop),
}

/// Evaluates conditions that [`Condition::timed`] has rid of `time`.
pub(super) struct Judge<'m> {
    ways: Ways<'m>,
    everything: Vec<bool>,
}

impl<'m> Judge<'m> {
    pub fn new(model: &'m Model, meter: &Meter) -> Judge<'m> {
        Judge { ways: Ways::new(model, meter), everything: vec![true; model.edges.len()] }
    }

    /// The values at which `condition` holds in `config`.
    pub fn shape(
        &mut self,
        condition: &Condition,
        at: (&Config, &Sight),
        meter: &mut Meter,
    ) -> Result<Shape, Trouble> {
        let (config, sight) = at;
        meter.spend(8)?;
        Ok(match condition {
            Condition::State(state) => {
                Shape::constant(config.states.binary_search(&(*state as u32)).is_ok())
            }
            Condition::Int(test) => Shape::constant(test.holds(&config.ints)?),
            Condition::Clock(ClockTest { clock, relation, bound }) => {
                let within = Interval::of(*relation, bound.eval(&config.ints)?);
                Shape::within(Var::clock(clock.resolve(&config.ints)?), within)
            }
            Condition::Time(..) => unreachable!("time has become a clock"),
            Condition::Depth(relation, bound) => Shape::constant(
                Interval::of(*relation, *bound).meets(Interval::point(sight.depth(config).into())),
            ),
            Condition::Deadlock => {
                self.ways.enter(config);
                self.ways.stuck(&sight.window(config), &self.everything, meter)?
            }
            Condition::Not(operand) => self.shape(operand, at, meter)?.negated(),
            Condition::All(operands) => {
                Shape::all(self.until(Shape::NOTHING, operands, at, meter)?)
            }
            Condition::Any(operands) => {
                Shape::any(self.until(Shape::EVERYTHING, operands, at, meter)?)
            }
        })
    }

    /// The shapes of the operands that are not constant, or else the `decisive` one.
    fn until(
        &mut self,
        decisive: Shape,
        operands: &[Condition],
        at: (&Config, &Sight),
        meter: &mut Meter,
    ) -> Result<Vec<Shape>, Trouble> {
        let mut shapes = Vec::new();
        for operand in operands {
            match self.shape(operand, at, meter)? {
                shape if shape == decisive => return Ok(vec![shape]),
                shape if shape == Shape::EVERYTHING || shape == Shape::NOTHING => {}
                shape => shapes.push(shape),
            }
        }
        Ok(shapes)
    }
}

impl Condition {
    pub(super) fn negated(&self) -> Condition {
        Condition::Not(Box::new(self.clone()))
    }

    /// With each part that has no operands replaced.
    pub(super) fn map(&self, replace: &mut impl FnMut(&Condition) -> Condition) -> Condition {
        match self {
            Condition::Not(operand) => Condition::Not(Box::new(operand.map(replace))),
            Condition::All(all) => Condition::All(all.iter().map(|one| one.map(replace)).collect()),
            Condition::Any(all) => Condition::Any(all.iter().map(|one| one.map(replace)).collect()),
            atom => replace(atom),
        }
    }

    /// With `time` read from this clock.
    pub(super) fn timed(&self, clock: usize) -> Condition {
        self.map(&mut |atom| match *atom {
            Condition::Time(relation, bound) => Condition::Clock(ClockTest {
                clock: Place::Fixed(clock),
                relation,
                bound: Expr::Const(bound),
            }),
            _ => atom.clone(),
        })
    }

    /// The depth from which on it cannot tell one from the next; 0 if it never can.
    pub(super) fn last_depth(&self) -> u32 {
        let mut last = 0;
        self.map(&mut |atom| {
            if let Condition::Depth(_, bound) = atom {
                last = last.max((bound + 1).min(i32::MAX.into()) as u32);
            }
            atom.clone()
        });
        last
    }

    /// Adds to `sight` what it takes to tell where it holds. Unless that is `sharp`, widening may
    /// seem to make a deadlock.
    pub(super) fn add_to(&self, sight: &mut Sight, model: &Model, sharp: bool) {
        sight.depth = sight.depth.max(self.last_depth());
        self.probe(true, None, model, &mut sight.probes);
        if self.has(&|part| *part == Condition::Deadlock) {
            let everywhere = vec![true; model.states.len()];
            sight.watch_pops(model, &everywhere);
            if sharp {
                sight.probe_ways(model, &everywhere);
            }
        }
    }

    /// Where it is `wanted` only in some state, its clocks matter only there.
    pub(super) fn probe(
        &self,
        wanted: bool,
        only: Option<usize>,
        model: &Model,
        probes: &mut Vec<Probe>,
    ) {
        match self {
            Condition::Clock(test) => {
                let within = model.at_largest_bound(test);
                let horizon =
                    if wanted { Horizon::of(within) } else { Horizon::of_negated(within) };
                for state in
                    only.map_or(model.processes[0].states.clone(), |state| state..state + 1)
                {
                    probes.extend(test.clock.candidates().map(|clock| Probe {
                        state,
                        clock,
                        horizon,
                    }));
                }
            }
            Condition::Not(operand) => operand.probe(!wanted, only, model, probes),
            Condition::All(all) | Condition::Any(all) => {
                let only = self.required_state(wanted).or(only);
                all.iter().for_each(|one| one.probe(wanted, only, model, probes));
            }
            _ => {}
        }
    }

    /// A state that it cannot come out as `wanted` without.
    fn required_state(&self, wanted: bool) -> Option<usize> {
        match (self, wanted) {
            (Condition::State(state), true) => Some(*state),
            (Condition::Not(operand), _) => operand.required_state(!wanted),
            (Condition::All(all), true) | (Condition::Any(all), false) => {
                all.iter().find_map(|one| one.required_state(wanted))
            }
            _ => None,
        }
    }
}

impl From<Fault> for Trouble {
    fn from(fault: Fault) -> Trouble {
        Trouble::Fault(fault)
    }
}

impl From<Stop> for Trouble {
    fn from(stop: Stop) -> Trouble {
        Trouble::Stopped(stop)
    }
}
