//! When one set of edges can fire, or what is in its way.

use super::{Gauge, Need, Obstacle, Possible};
use crate::base::meter::Meter;
use crate::model::step::{Blocked, Config, Effect, StackOp, Tables};
use crate::model::{ClockTest, Expr, Interval, Model};
use crate::runs::window::Window;
use crate::{Fault, Rational, Replay};

/// An obstacle, after the edge that meets it.
type Failure = (usize, Obstacle);

/// Tries steps from one configuration.
pub(super) struct Attempts<'a> {
    model: &'a Model,
    at: &'a Replay<'a>,
    /// The delays that the current states allow.
    stay: Window,
    tables: &'a Tables<'a>,
    config: Config,
    effect: Effect,
    meter: Meter<'a>,
}

/// Priorities add tests to guards. They decide what can fire, but an obstacle names none of them.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Guards {
    Ranked,
    Written,
}

/// The bounds that a step puts on its delay, each with the delays that meet it.
#[derive(Default)]
struct Needs(Vec<(Box<Need>, Window)>);

/// The clock of a test, and the values that pass.
pub(super) fn resolve(test: &ClockTest, ints: &[i32]) -> Result<(usize, Interval), Fault> {
    Ok((test.clock.resolve(ints)?, Interval::of(test.relation, test.bound.eval(ints)?)))
}

impl<'a> Attempts<'a> {
    pub fn new(tables: &'a Tables, at: &'a Replay, stay: Window, meter: Meter<'a>) -> Attempts<'a> {
        let states = at.states().iter().map(|&state| state as u32).collect();
        let config = Config { states, ints: at.ints().into() };
        let (model, effect) = (tables.model, Effect::default());
        Attempts { model, at, stay, tables, config, effect, meter }
    }

    /// Whether the tests of `edge` hold at some time, whatever else it needs.
    pub fn tests(&self, edge: usize) -> Result<(), Obstacle> {
        let passes = |guards| {
            let mut needs = Needs::default();
            self.add_tests(edge, guards, &mut needs)?;
            needs.delays(&self.stay).map(drop).map_err(|(_, obstacle)| obstacle)
        };
        match passes(Guards::Ranked) {
            Err(_) if self.model.unranked.contains_key(&edge) => {
                passes(Guards::Written).and(Err(Obstacle::Outranked))
            }
            result => result,
        }
    }

    pub fn step(&mut self, edges: &[usize]) -> Result<Possible, Failure> {
        let ranked = edges.iter().find(|edge| self.model.unranked.contains_key(edge));
        match (self.step_under(edges, Guards::Ranked), ranked) {
            (Err(_), Some(&edge)) => {
                self.step_under(edges, Guards::Written).and(Err((edge, Obstacle::Outranked)))
            }
            (result, _) => result,
        }
    }

    fn step_under(&mut self, edges: &[usize], guards: Guards) -> Result<Possible, Failure> {
        let model = self.model;
        let committed = |&state: &usize| model.states[state].committed;
        if !edges.iter().any(|&edge| committed(&model.edges[edge].from))
            && let Some(state) = self.at.states().iter().copied().find(committed)
        {
            return Err((edges[0], Obstacle::Committed(state)));
        }
        let mut needs = Needs::default();
        for &edge in edges {
            self.add_tests(edge, guards, &mut needs).map_err(|obstacle| (edge, obstacle))?;
        }
        let pushed = self.use_stack(edges, &mut needs)?;
        let resets = self.arrive(edges, &mut needs)?;
        let values = |within| Window::new(within, &Rational::ZERO);
        let ints = self.effect.target.ints.iter().copied().enumerate();
        Ok(Possible {
            edges: edges.into(),
            ints: ints.filter(|&(int, value)| self.config.ints[int] != value).collect(),
            delays: needs.delays(&self.stay)?,
            resets: resets.into_iter().map(|(clock, within)| (clock, values(within))).collect(),
            pushed: pushed.into_iter().map(values).collect(),
        })
    }

    fn add_tests(&self, edge: usize, guards: Guards, needs: &mut Needs) -> Result<(), Obstacle> {
        let written = self.model.unranked.get(&edge).filter(|_| guards == Guards::Written);
        let (guard, ints) = (written.unwrap_or(&self.model.edges[edge].guard), self.at.ints());
        for test in &guard.ints {
            if !test.holds(ints).map_err(Obstacle::Fault)? {
                return Err(Obstacle::Test(ints_read(test, ints)));
            }
        }
        for test in &guard.clocks {
            let (clock, within) = resolve(test, ints).map_err(Obstacle::Fault)?;
            needs.add(Gauge::Clock(clock), self.at.clock(clock), within, edge, None);
        }
        Ok(())
    }

    /// Gives the ages that each push may choose.
    fn use_stack(&self, edges: &[usize], needs: &mut Needs) -> Result<Vec<Interval>, Failure> {
        let mut older = self.at.stack();
        // What the step has pushed and not popped, each with its place in `ages`.
        let (mut newer, mut ages) = (Vec::new(), Vec::new());
        for &edge in edges {
            for op in StackOp::all_of(self.model, &[edge as u32]) {
                let (wanted, within) = match op {
                    StackOp::Pop(symbol, within) => (symbol, within),
                    StackOp::Push(symbol, within) => {
                        newer.push((symbol, ages.len()));
                        ages.push(within);
                        continue;
                    }
                };
                let finds = |top| match top == Some(wanted) {
                    true => Ok(()),
                    false => Err((edge, Obstacle::Stack { wanted, top })),
                };
                if let Some((top, place)) = newer.pop() {
                    finds(Some(top))?;
                    ages[place] = ages[place].intersect(within);
                    if ages[place].is_empty() {
                        return Err((edge, Obstacle::PushedAge(top)));
                    }
                } else {
                    let (top, age) = older.next().unzip();
                    finds(top)?;
                    needs.add(Gauge::Age(wanted), age.unwrap_or(0.into()), within, edge, None);
                }
            }
        }
        Ok(ages)
    }

    /// Performs the actions, and gives the values that each reset may choose.
    fn arrive(
        &mut self,
        edges: &[usize],
        needs: &mut Needs,
    ) -> Result<Vec<(usize, Interval)>, Failure> {
        let ids: Vec<u32> = edges.iter().map(|&edge| edge as u32).collect();
        match self.effect.fire(self.tables, &self.config, &ids, &mut self.meter) {
            Err(Blocked::Fault(edge, fault)) => return Err((edge, Obstacle::Fault(fault))),
            Err(Blocked::Stopped(_)) => return Err((edges[0], Obstacle::Endless)),
            // Which invariant it is comes out below.
            Err(Blocked::Invariant) | Ok(()) => {}
        }
        let Config { states, ints } = &self.effect.target;
        let mut resets: Vec<_> =
            self.effect.resets.iter().map(|it| (it.clock, it.within)).collect();
        for state in states.iter().map(|&state| state as usize) {
            let invariant = &self.model.states[state].invariant;
            if invariant.ints.is_empty() && invariant.clocks.is_empty() {
                continue;
            }
            let enters = edges.iter().find(|&&edge| self.model.edges[edge].to == state);
            let edge = *enters.unwrap_or(&edges[0]);
            let broken = || (edge, Obstacle::Invariant(state));
            if invariant.ints.iter().any(|test| test.holds(ints) != Ok(true)) {
                return Err(broken());
            }
            for test in &invariant.clocks {
                let (clock, within) = resolve(test, ints).map_err(|_| broken())?;
                match resets.iter_mut().find(|(reset, _)| *reset == clock) {
                    Some((_, values)) if values.meets(within) => *values = values.intersect(within),
                    Some(_) => return Err(broken()),
                    // The stay has this bound already, and a large network has many such.
                    None if self.is_kept(state, test, (clock, within)) => {}
                    None => {
                        let value = self.at.clock(clock);
                        needs.add(Gauge::Clock(clock), value, within, edge, Some(state))
                    }
                }
            }
        }
        Ok(resets)
    }

    /// Whether `test`, of the invariant of `state`, asks the same now as it does `after` the step.
    fn is_kept(&self, state: usize, test: &ClockTest, after: (usize, Interval)) -> bool {
        self.at.states()[self.model.states[state].process] == state
            && resolve(test, self.at.ints()) == Ok(after)
    }
}

impl Needs {
    fn add(
        &mut self,
        gauge: Gauge,
        value: Rational,
        within: Interval,
        edge: usize,
        invariant: Option<usize>,
    ) {
        let lower = (within.first > 0).then(|| (within.low(), false));
        for (end, upper) in lower.into_iter().chain(within.high().map(|end| (end, true))) {
            let half = match upper {
                true => Interval { first: 0, ..within },
                false => Interval { last: Interval::ALL.last, ..within },
            };
            let (bound, strict, delays) = (end.value, end.open, Window::new(half, &value));
            let need = Need { gauge, value: value.clone(), bound, upper, strict, edge, invariant };
            self.0.push((Box::new(need), delays));
        }
    }

    /// The delays of `stay` that meet them all.
    fn delays(&self, stay: &Window) -> Result<Window, Failure> {
        let mut all = stay.clone();
        for (index, (need, delays)) in self.0.iter().enumerate() {
            all.narrow(delays.clone());
            if !all.is_empty() {
                continue;
            }
            let apart = |other: &Window| delays.precedes(other) || other.precedes(delays);
            let rival = self.0[..index].iter().find(|(_, other)| apart(other));
            let obstacle = match (rival.filter(|_| !apart(stay)), need.clone()) {
                (None, need) if need.upper => Obstacle::Late(need),
                (None, need) => Obstacle::Early(need),
                (Some((lower, _)), upper) if upper.upper => {
                    Obstacle::Clash { lower: lower.clone(), upper }
                }
                (Some((upper, _)), lower) => Obstacle::Clash { lower, upper: upper.clone() },
            };
            return Err((need.edge, obstacle));
        }
        Ok(all)
    }
}

/// Each once, in the order of the text.
fn ints_read(test: &Expr, ints: &[i32]) -> Vec<usize> {
    let mut read = Vec::new();
    test.walk(&mut |expr| {
        if let Expr::Int(place) = expr
            && let Ok(int) = place.resolve(ints)
            && !read.contains(&int)
        {
            read.push(int);
        }
    });
    read
}
