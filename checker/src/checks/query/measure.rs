//! The greatest or the least value of something at the instants that meet a condition.
//!
//! A search tells values apart up to a *cap*. If none lies beyond it, the first search to end gives
//! a bound, and a run to that bound confirms it. A run beyond the cap may have a part that can
//! repeat; otherwise the cap grows.
//!
//! Values are *scores* here: half-units, negated for a minimum, so that more is better.

use super::condition::{Judge, Trouble};
use super::instants::{self, Found};
use super::{Answer, Example, Outcome, Value, fault_text, with_time};
use crate::base::meter::{Meter, Share};
use crate::model::query::{Condition, Quantity};
use crate::model::symmetry::Viewpoint;
use crate::model::{BinaryOp, ClockTest, Expr, MAX_BOUND, Place, Relation as Compare};
use crate::runs::Shown;
use crate::search::coverage::Coverage;
use crate::search::zone::{
    self, ByMethod, Goal, Goals, Growing, Method, Question, Reached, Relation, Shape, Sight,
    Survey, Var,
};
use crate::{Model, Stop};

/// The first cap on the depth, unless the condition names a greater one.
const FIRST_DEPTH: i64 = 8;
/// Each cap is this many times the one before.
const GROWTH: i64 = 6;
/// The least work that a search for a part that repeats gets.
const PUMP_WORK: u64 = 20_000_000;

pub(super) struct Measure<'a> {
    pub max: bool,
    pub of: &'a Quantity,
    pub when: &'a Condition,
}

impl Measure<'_> {
    pub fn answer(&self, model: &Model, meter: &mut Meter) -> Answer {
        let (model, clock) =
            with_time(model, *self.of == Quantity::Time || self.when.has(&super::is_time));
        let time = Quantity::Clock(Place::Fixed(clock));
        let of = if *self.of == Quantity::Time { &time } else { self.of };
        let timed = Measure { max: self.max, of, when: &self.when.timed(clock) };
        let mut seen = None;
        let answer = timed.search(&model, &mut seen, meter);
        answer.unwrap_or_else(|stop| {
            Outcome::Unknown(stop, seen.map(|score| self.value(score))).into()
        })
    }

    /// `seen` gets the best score that some run is known to have.
    fn search(
        &self,
        model: &Model,
        seen: &mut Option<i64>,
        meter: &mut Meter,
    ) -> Result<Answer, Stop> {
        let mut methods = Method::ALL.to_vec();
        let mut cap = match self.of {
            Quantity::Depth => FIRST_DEPTH.max(i64::from(self.when.last_depth()) + 2),
            Quantity::Int(_) => i64::MAX / 4,
            _ => 2 * model.largest_constants().into_iter().fold(1, i64::max),
        };
        loop {
            let start = meter.work();
            let (judge, goals) = (Judge::new(model, meter), Goals::new(vec![Goal::Open]));
            let mut scores = Scores {
                measure: self,
                model,
                cap,
                judge,
                goals,
                best: Default::default(),
                end: None,
            };
            let survey = Survey::with(self.sight(model, cap), &methods);
            let searched = zone::ask(model, survey, &mut scores, &mut Coverage::new(model), meter);
            *seen = scores.best[Method::Exact as usize]
                .max(scores.best[Method::Sweep as usize])
                .filter(|score| score.abs() <= 2 * cap)
                .max(*seen);
            searched?;
            match scores
                .end
                .ok_or_else(|| Stop::Internal("no run fits what a measure has met".into()))?
            {
                End::Fault(text) => return Ok(Outcome::Error(text).into()),
                End::Bound(_, None) => return Ok(Outcome::Measured(Value::None).into()),
                End::Bound(method, Some(score)) if score.abs() <= 2 * cap => {
                    match instants::search_one(model, self.reaching(score), meter)? {
                        Found::Met(shown) => {
                            let outcome = Outcome::Measured(self.value(score));
                            return Ok(Answer { example: shown.into(), ..outcome.into() });
                        }
                        Found::Fault(fault) => return Ok(Outcome::Error(fault_text(fault)).into()),
                        Found::Never if !method.is_exact() => methods.retain(|&it| it != method),
                        Found::Never => {
                            return Err(Stop::Internal("a measure is not attained".into()));
                        }
                    }
                    continue;
                }
                End::Bound(..) => {}
                End::Beyond(shown, finish, growing) => {
                    *seen = Some(2 * cap).max(*seen);
                    let share = Share { work: PUMP_WORK.max(meter.work() - start), time: 1.0 };
                    let pump =
                        |meter: &mut Meter| self.pump(model, shown, (&finish, growing), meter);
                    match meter.within(share, pump) {
                        Ok(Some(answer)) => return Ok(answer),
                        Ok(None) | Err(Stop::Time) => {}
                        Err(stop) => return Err(stop),
                    }
                }
            }
            let last =
                if *self.of == Quantity::Depth { i64::from(i32::MAX) - 2 } else { MAX_BOUND };
            if cap >= last {
                return Err(Stop::Memory);
            }
            cap = (cap * GROWTH).min(last);
        }
    }

    fn sight(&self, model: &Model, cap: i64) -> Sight {
        let mut sight = Sight::default();
        let beyond = self.reaching(if self.max { 2 * cap + 2 } else { -2 * cap });
        beyond.add_to(&mut sight, model, true);
        if *self.of == Quantity::Depth {
            sight.depth = cap as u32 + 1;
        }
        sight
    }

    fn pump(
        &self,
        model: &Model,
        shown: Shown,
        (finish, growing): (&Relation, Growing),
        meter: &mut Meter,
    ) -> Result<Option<Answer>, Stop> {
        let Shown::Run(run, _) = &shown else { return Ok(None) };
        let mut sight = Sight::default();
        self.when.add_to(&mut sight, model, true);
        let Some(repeats) = zone::pump(model, (run, finish), growing, sight, meter)? else {
            return Ok(None);
        };
        let mut example = Example::from(shown);
        if let Example::Run(story) = &mut example {
            story.repeats = Some(repeats);
        }
        Ok(Some(Answer { example, ..Outcome::Measured(Value::Unbounded).into() }))
    }

    /// The condition, at an instant that attains `score`, or is within a unit of approaching it.
    fn reaching(&self, score: i64) -> Condition {
        let (relation, op, bound) = match (self.max, score & 1 == 0) {
            (true, true) => (Compare::AtLeast, BinaryOp::AtLeast, score >> 1),
            (true, false) => (Compare::Greater, BinaryOp::Greater, score >> 1),
            (false, true) => (Compare::AtMost, BinaryOp::AtMost, -(score >> 1)),
            (false, false) => (Compare::Less, BinaryOp::Less, -(score >> 1)),
        };
        let test = match self.of {
            Quantity::Depth => Condition::Depth(relation, bound),
            Quantity::Time => Condition::Time(relation, bound),
            Quantity::Clock(clock) => Condition::Clock(ClockTest {
                clock: clock.clone(),
                relation,
                bound: Expr::Const(bound),
            }),
            Quantity::Int(value) => {
                Condition::Int(Expr::Binary(op, value.clone().into(), Expr::Const(bound).into()))
            }
        };
        Condition::All(vec![self.when.clone(), test])
    }

    fn value(&self, score: i64) -> Value {
        let whole = (score + 1) >> 1;
        let value = if self.max { whole } else { -whole };
        if score & 1 == 0 { Value::Attained(value) } else { Value::Approached(value) }
    }
}

/// One goal: a value beyond the cap of a maximum.
struct Scores<'a> {
    measure: &'a Measure<'a>,
    model: &'a Model,
    cap: i64,
    judge: Judge<'a>,
    goals: Goals,
    best: ByMethod<Option<i64>>,
    end: Option<End>,
}

enum End {
    /// This search has shown that there is no better score.
    Bound(Method, Option<i64>),
    Beyond(Shown, Relation, Growing),
    Fault(String),
}

impl Scores<'_> {
    /// The best score in a node, and its values beyond the cap.
    fn score(
        &mut self,
        node: &mut dyn Reached,
        meter: &mut Meter,
    ) -> Result<Option<(i64, Shape, Growing)>, Trouble> {
        let Measure { max, of, when } = *self.measure;
        let shape = self.judge.shape(when, (node.config(), node.sight()), meter)?;
        if shape == Shape::NOTHING {
            return Ok(None);
        }
        let value = match of {
            Quantity::Clock(clock) => {
                let clock = clock.resolve(&node.config().ints)?;
                let pieces = shape.pieces(node.zone(meter)?, usize::MAX, meter)?;
                let values = pieces.iter().map(|piece| piece.zone.values(Var::clock(clock)));
                let best = values.map(|values| if max { values.last } else { -values.first }).max();
                let beyond = Shape::all([
                    shape,
                    Shape::bound(Var::NOW, Var::clock(clock), -2 * self.cap - 1),
                ]);
                return Ok(best.map(|best| (best, beyond, Growing::Clock(clock))));
            }
            Quantity::Int(value) => value.eval(&node.config().ints)?,
            Quantity::Depth | Quantity::Time => node.sight().depth(node.config()).into(),
        };
        if value.abs() > i64::MAX / 4 {
            return Err(Trouble::Fault(crate::Fault::Overflow));
        }
        let holds = shape == Shape::EVERYTHING || shape.meets(node.zone(meter)?, meter)?;
        Ok(holds.then_some((if max { 2 * value } else { -2 * value }, shape, Growing::Depth)))
    }

    /// No value at all can do better.
    fn ideal(&self) -> Option<i64> {
        match (self.measure.of, self.measure.max) {
            (Quantity::Int(value), true) => self.model.values(value).max.checked_mul(2),
            (Quantity::Int(value), false) => self.model.values(value).min.checked_mul(-2),
            (_, max) => (!max).then_some(0),
        }
    }
}

impl Question for Scores<'_> {
    fn goals(&mut self) -> &mut Goals {
        &mut self.goals
    }

    fn viewpoint(&mut self) -> Viewpoint {
        Viewpoint::Conditions(vec![self.measure.when.clone(), self.measure.reaching(0)])
    }

    fn look(&mut self, node: &mut dyn Reached, meter: &mut Meter) -> Result<(), Stop> {
        let (score, beyond, growing) = match self.score(node, meter) {
            Ok(None) => return Ok(()),
            Ok(Some(found)) => found,
            Err(Trouble::Stopped(stop)) => return Err(stop),
            Err(Trouble::Fault(fault)) => {
                let met = self.goals.attempt(0, &Shape::EVERYTHING, node, meter)?;
                self.end = met.map(|_| End::Fault(fault_text(fault)));
                return Ok(());
            }
        };
        let best = &mut self.best[node.method() as usize];
        *best = Some(score).max(*best);
        if score > 2 * self.cap {
            let met = self.goals.attempt(0, &beyond, node, meter)?;
            self.end = met.map(|(shown, finish)| End::Beyond(shown, finish, growing));
        } else if node.method().is_exact() && Some(score) == self.ideal() {
            self.goals.settle(0, Goal::Never);
            self.end = Some(End::Bound(node.method(), Some(score)));
        }
        Ok(())
    }

    fn exhausted(&mut self, method: Method, _: &mut Meter) {
        if self.goals.get(0) == Goal::Never {
            self.end = Some(End::Bound(method, self.best[method as usize]));
        }
    }
}
