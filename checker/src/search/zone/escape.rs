//! From which values one more unit of time can pass, or a timelock can be reached: the *escapes*.
//! A reachable configuration without one is in a trap, and each trap leads to such a one.
//!
//! A hull pass lists the *locations*, each a control state with a window on the stack. The escapes
//! then spread backwards over them, as unions of zones with one more clock, the *head start*: how
//! much of the unit counts as having passed already.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::question::{Goal, Goals, Question, Reached};
use super::relation::{Moment, Relation, Var};
use super::shape::Shape;
use super::ways::{Way, Ways, Window};
use super::{Method, Sight, Survey, ask};
use crate::base::groups::Groups;
use crate::base::meter::{Account, Meter};
use crate::model::Interval;
use crate::model::step::{Config, StackOp};
use crate::search::coverage::Coverage;
use crate::{Model, Rational, Replay, Stop};

const HEAD_START: Var = Var::Zero(Moment::Entry);

/// Escapes that are still to be spread, with their locations.
type Todo = VecDeque<(usize, Relation)>;

pub(crate) struct Escapes<'m> {
    ways: Ways<'m>,
    sight: Sight,
    numbers: FxHashMap<(Config, Window), usize>,
    locations: Vec<Location>,
    /// The moves out of the locations with a deadline.
    arcs: Vec<Arc>,
    account: Account,
}

struct Location {
    config: Config,
    window: Window,
    /// Holds all its reachable values. One that only a pop from a cut window leads to has none.
    hull: Option<Relation>,
    has_deadline: bool,
    /// The first `sure` are escapes whatever lies below the window; the others may be.
    escapes: Vec<Relation>,
    sure: usize,
}

struct Arc {
    from: usize,
    to: usize,
    way: Way,
}

impl<'m> Escapes<'m> {
    /// `sight` watches the depth beyond its symbols, unless the stack decides nothing.
    pub fn new(model: &'m Model, sight: &Sight, meter: &mut Meter) -> Result<Escapes<'m>, Stop> {
        let (numbers, locations, arcs) = Default::default();
        let (ways, account) = (Ways::new(model, meter), meter.account());
        let escapes = Escapes { ways, sight: sight.clone(), numbers, locations, arcs, account };
        let mut census = Census { escapes, goals: Goals::new(vec![Goal::Open]) };
        let survey = Survey::with(sight.clone(), &[Method::Hull]);
        ask(model, survey, &mut census, &mut Coverage::new(model), meter)?;

        let mut this = census.escapes;
        let (mut sure, mut unsure) = Default::default();
        let everything = vec![true; model.edges.len()];
        for at in 0..this.locations.len() {
            this.open(at, &everything, (&mut sure, &mut unsure), meter)?;
        }
        let entering =
            Groups::new(this.locations.len(), this.arcs.iter().map(|arc| arc.to).zip(0..));
        this.spread(sure, &entering, meter)?;
        this.locations.iter_mut().for_each(|location| location.sure = location.escapes.len());
        this.spread(unsure, &entering, meter)?;
        Ok(this)
    }

    pub fn len(&self) -> usize {
        self.locations.len()
    }

    /// The location of a configuration of a search with the same sight.
    pub fn locate(&self, config: &Config) -> Option<usize> {
        self.numbers.get(&self.key(config)).copied()
    }

    /// The values of a location that surely have no escape.
    pub fn trapped(&mut self, at: usize, meter: &mut Meter) -> Result<Shape, Stop> {
        self.outside(at, self.locations[at].escapes.len(), meter)
    }

    /// The values that have no sure escape, if those are more.
    pub fn doubtful(&mut self, at: usize, meter: &mut Meter) -> Result<Shape, Stop> {
        let Location { sure, ref escapes, .. } = self.locations[at];
        if sure == escapes.len() { Ok(Shape::NOTHING) } else { self.outside(at, sure, meter) }
    }

    /// The moves that some of the `trapped` values of a location allow: from, to and their rules.
    pub fn moves_among(
        &self,
        trapped: &[Shape],
        meter: &mut Meter,
    ) -> Result<Vec<(usize, usize, Vec<usize>)>, Stop> {
        let mut moves = Vec::new();
        for Arc { from, to, way } in
            self.arcs.iter().filter(|arc| trapped[arc.from] != Shape::NOTHING)
        {
            if Shape::all([way.open(), trapped[*from].clone()]).meets(self.hull(*from), meter)? {
                let stepper = &self.ways.stepper;
                let edges = stepper.moves.edges(way.leg.id).iter();
                let rules = edges.map(|&edge| stepper.tables.model.edges[edge as usize].rule);
                moves.push((*from, *to, rules.collect()));
            }
        }
        Ok(moves)
    }

    /// How much more time can pass at most from a trapped configuration of a location: a unit, less
    /// the least head start with which it would escape.
    pub fn time_left(&self, at: usize, replay: &Replay) -> Rational {
        let value = |var: Var| match var {
            Var::Zero(_) => Rational::ZERO,
            Var::Clock(_, clock) => replay.clock(clock as usize),
            Var::Age(_, place) => {
                replay.stack().nth(place as usize).map_or(Rational::ZERO, |it| it.1)
            }
        };
        let needed = |escape: &Relation| {
            let mut least = Rational::ZERO;
            for (left, right, bound) in escape.bounds().filter(|it| it.0 != HEAD_START) {
                let excess = &(&value(left) - &value(right)) - &((bound + 1) >> 1).into();
                if right == HEAD_START {
                    least = least.max(excess);
                } else if excess > Rational::ZERO || (excess.is_zero() && bound & 1 == 1) {
                    return None;
                }
            }
            Some(least)
        };
        let one = Rational::from(1);
        &one - &self.locations[at]
            .escapes
            .iter()
            .filter_map(needed)
            .fold(one.clone(), Rational::min)
    }

    fn hull(&self, at: usize) -> Relation {
        self.locations[at].hull.clone().unwrap_or_else(Relation::any)
    }

    fn outside(&mut self, at: usize, escapes: usize, meter: &mut Meter) -> Result<Shape, Stop> {
        let location = &self.locations[at];
        if !location.has_deadline {
            return Ok(Shape::NOTHING);
        }
        self.ways.enter(&location.config);
        let from_scratch = location.escapes[..escapes]
            .iter()
            .filter_map(|escape| escape.clone().before_reset(HEAD_START, Interval::point(0)));
        let others = from_scratch.map(|escape| Shape::of(&escape).negated());
        let shape = Shape::all([self.ways.invariants()].into_iter().chain(others));
        Ok(if shape.meets(self.hull(at), meter)? { shape } else { Shape::NOTHING })
    }

    fn key(&self, config: &Config) -> (Config, Window) {
        let mut bare = config.clone();
        bare.ints.truncate(config.ints.len() - self.sight.notes());
        (bare, self.sight.window(config))
    }

    fn add(&mut self, (config, window): (Config, Window), hull: Option<Relation>) {
        let bytes = 2 * (size_of_val(&*config.states) + size_of_val(&*config.ints));
        self.account.charge(1024 + bytes + hull.as_ref().map_or(0, |hull| 8 * hull.work()));
        self.numbers.entry((config.clone(), window.clone())).or_insert_with(|| {
            self.ways.enter(&config);
            let (has_deadline, escapes) = (self.ways.stay.has_deadline(), Vec::new());
            self.locations.push(Location { config, window, hull, has_deadline, escapes, sure: 0 });
            self.locations.len() - 1
        });
    }

    /// Lists the arcs of a location, and the escapes that need none: the sure ones and the others.
    fn open(
        &mut self,
        from: usize,
        everything: &[bool],
        (sure, unsure): (&mut Todo, &mut Todo),
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let Location { config, window, has_deadline, .. } = &self.locations[from];
        if !has_deadline {
            sure.push_front((from, Relation::any()));
            return Ok(());
        }
        self.ways.enter(config);
        let unit = Relation::any().require(HEAD_START, Interval { first: 2, ..Interval::ALL });
        sure.extend(unit.map(|unit| (from, unit)));
        let stuck = self.ways.stuck(window, everything, meter)?;
        let pieces = stuck.pieces(self.hull(from), usize::MAX, meter)?;
        sure.extend(pieces.into_iter().map(|piece| (from, piece.bounds)));
        for way in self.ways.all(window, everything, meter)? {
            if way.is_unsure {
                let pieces = way.open().pieces(Relation::any(), usize::MAX, meter)?;
                unsure.extend(pieces.into_iter().map(|piece| (from, piece.bounds)));
                continue;
            }
            let mut window = window.clone();
            for op in self.ways.stepper.moves.stack_ops(way.leg.id).unwrap_or_default() {
                match *op {
                    StackOp::Pop(..) => _ = window.symbols.remove(0),
                    StackOp::Push(symbol, _) => window.symbols.insert(0, symbol),
                }
            }
            window.is_cut |= self.sight.depth > 0 && window.symbols.len() > self.sight.symbols;
            window.symbols.truncate(self.sight.symbols);
            // A location that the hull pass has not met is unreachable.
            if let Some(&to) = self.numbers.get(&(way.leg.effect.target.clone(), window)) {
                self.account.charge(512 + 32 * config.states.len() + 4 * config.ints.len());
                self.arcs.push(Arc { from, to, way });
            }
        }
        Ok(())
    }

    /// Adds the values in `todo`, and all that lead to them.
    fn spread(
        &mut self,
        mut todo: Todo,
        entering: &Groups<usize>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        while let Some((at, escape)) = todo.pop_front() {
            let location = &mut self.locations[at];
            meter.spend(escape.work() * (16 + location.escapes.len()))?;
            self.ways.enter(&location.config);
            // Without negative values, only finitely many sets can arise.
            let Some(escape) =
                escape.before_stay(&self.ways.stay, true).and_then(Relation::nonnegative)
            else {
                continue;
            };
            if location.escapes.iter().any(|known| known.covers(&escape))
                || location.hull.as_ref().is_some_and(|hull| !hull.meets(&escape))
            {
                continue;
            }
            for arc in entering.of(at).iter().map(|&arc| &self.arcs[arc]) {
                meter.spend(8 * escape.work())?;
                self.account.charge(4 * escape.work());
                let before = arc.way.leg.before(&self.ways.stepper, escape.clone());
                todo.extend(before.map(|before| (arc.from, before)));
            }
            self.account.charge(8 * escape.work());
            let mut later = location.escapes.split_off(location.sure);
            later.retain(|known| !escape.covers(known));
            location.escapes.extend(later.into_iter().chain([escape]));
        }
        Ok(())
    }
}

/// Collects the locations.
struct Census<'m> {
    escapes: Escapes<'m>,
    /// One that nothing meets.
    goals: Goals,
}

impl Question for Census<'_> {
    fn goals(&mut self) -> &mut Goals {
        &mut self.goals
    }

    fn look(&mut self, node: &mut dyn Reached, meter: &mut Meter) -> Result<(), Stop> {
        let (config, window) = self.escapes.key(node.config());
        let is_cut = usize::from(window.is_cut);
        for known in 0..(window.symbols.len() + is_cut).min(self.escapes.sight.symbols) {
            let part = Window { symbols: window.symbols[..known].into(), is_cut: true };
            self.escapes.add((config.clone(), part), None);
        }
        self.escapes.add((config, window), Some(node.zone(meter)?));
        Ok(())
    }
}
