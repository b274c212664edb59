//! Adds a process to a model that may begin to wait at any instant that meets a premise, and can go
//! on waiting only for as long as no instant meets the response.
//!
//! The instants without the response are a union of *terms*, each a conjunction, and so each the
//! invariant of one waiting state. With several terms, the observer must get from one to the next
//! across a step of the model, and across a bound that one has and the other has not. It holds the
//! model still meanwhile, by a *gate* that every edge tests.

mod mirror;
mod terms;

use super::response::Response;
use super::{Example, Sequel, Story, is_time, with_time};
use crate::model::query::Condition;
use crate::model::step::Config;
use crate::model::{Action, BinaryOp, ClockTest, Expr, Guard, Place, Relation};
use crate::{
    DeclaredState, Edge, Int, Model, Process, Rational, Replay, Rule, Run, State, Step, Stop,
};

/// The values of the gate: how many steps the model may take.
const SHUT: i64 = 0;
const ONE_STEP: i64 = 1;
const OPEN: i64 = 2;

pub(super) struct Observed {
    pub model: Model,
    /// By state: a run that stays among these breaks the response.
    pub accepting: Vec<bool>,
    /// The state that the observer gets to once a bounded wait is over.
    pub late: usize,
    /// The state that it is in before it waits.
    idle: usize,
    /// The states of the terms.
    waiting: std::ops::Range<usize>,
    /// For each edge but the observer's, the one of the plain model that it stands for.
    origins: Vec<usize>,
    gate: usize,
}

impl Observed {
    /// `model` with a choice of initial states only where the response looks at the states.
    pub fn starts(model: &Model, response: Response) -> Model {
        let mut starts = Model { processes: model.processes.clone(), ..Model::default() };
        for process in &mut starts.processes {
            if !response
                .has(&|part| matches!(part, Condition::State(it) if process.states.contains(it)))
            {
                process.initial.truncate(1);
            }
        }
        starts
    }

    /// Fails with the reason if the conditions are beyond it.
    pub fn new(plain: &Model, response: Response, start: &Config) -> Result<Observed, String> {
        if response.has(&|part| *part == Condition::Deadlock) {
            return Err(
                "`deadlock` can be asked only with `always`, `never`, `possible` and `measure`"
                    .into(),
            );
        }
        let (model, time) = with_time(plain, response.has(&is_time));
        let mut model = model.into_owned();
        let from = response.from.map(|from| from.timed(time));
        let mut conditions =
            [from.unwrap_or(Condition::Any(Vec::new())), response.to.timed(time).negated()];
        mirror::states(&mut model, &mut conditions, start);
        let origins = mirror::depth(&mut model, &mut conditions)?;
        let (premise, waiting) = (terms::of(&conditions[0])?, terms::of(&conditions[1])?);

        let (idle, gate, wait) = (model.states.len(), model.ints.len(), model.clocks.len());
        model.ints.push(Int {
            name: String::new(),
            min: 0,
            max: OPEN as i32,
            initial: OPEN as i32,
        });
        model.clocks.push(String::new());
        let mut this = Observed {
            model,
            accepting: Vec::new(),
            late: idle + 1,
            idle,
            waiting: idle + 2..idle + 2 + waiting.len(),
            origins,
            gate,
        };
        let is_timed = waiting.iter().any(|term| !term.clocks.is_empty());
        if is_timed {
            this.add_gate();
        }
        for _ in [this.idle, this.late] {
            this.add_state(Guard::default());
        }
        let states: Vec<usize> = waiting.iter().map(|term| this.add_state(term.clone())).collect();
        for (&state, term) in
            states.iter().flat_map(|state| premise.iter().map(move |term| (state, term)))
        {
            this.add_edge(
                (idle, state),
                term.clone(),
                Action::Reset(Place::Fixed(wait), Expr::Const(0)),
            );
        }
        if states.len() > 1 {
            this.add_crossings(&states);
        }
        if let Some(bound) = response.within {
            this.add_deadline(&states, (wait, bound), is_timed);
        }

        let model = &mut this.model;
        let initial =
            if response.from.is_some() || states.is_empty() { vec![idle] } else { states };
        model.processes.push(Process { name: None, states: idle..model.states.len(), initial });
        model.has_observer = true;
        model.declared_states.push(DeclaredState::unwritten());
        model.rules.push(Rule::unwritten());
        let accepts =
            |state| if response.within.is_some() { state == this.late } else { state > idle };
        this.accepting = (0..this.model.states.len()).map(accepts).collect();
        Ok(this)
    }

    pub fn is_waiting(&self, state: usize) -> bool {
        self.waiting.contains(&state)
    }

    /// A run of the observed model as one of the plain model, replayed there.
    pub fn example(
        &self,
        plain: &Model,
        mut run: Run,
        mut sequel: Sequel,
    ) -> Result<Example, Stop> {
        // What follows the missed deadline only proves that time goes on.
        let is_late =
            |step: &Step| step.edges.iter().any(|&it| self.model.edges[it].to == self.late);
        if let Some(late) = run.steps.iter().position(is_late) {
            run.steps.truncate(late + 1);
            sequel = Sequel::Wait(Rational::ZERO);
        }
        let is_start =
            |step: &Step| step.edges.iter().any(|&edge| self.model.edges[edge].from == self.idle);
        let waited = run.steps.iter().position(is_start).map(|start| &run.steps[..=start]);
        let since =
            waited.map(|steps| steps.iter().fold(Rational::ZERO, |sum, step| &sum + &step.delay));
        // The observer's steps go, and the next step waits that much longer.
        let mut delay = Rational::ZERO;
        let mut own = |steps: Vec<Step>| -> Vec<Step> {
            let convert = |mut step: Step| {
                delay = &delay + &step.delay;
                step.edges = step
                    .edges
                    .iter()
                    .map(|&it| self.origins.get(it).copied())
                    .collect::<Option<_>>()?;
                Some(Step { delay: std::mem::replace(&mut delay, Rational::ZERO), ..step })
            };
            steps.into_iter().filter_map(convert).collect()
        };
        run.initial.pop();
        run.steps = own(run.steps);
        let sequel = match sequel {
            Sequel::Rounds(rounds) => {
                let rounds: Vec<_> = rounds.into_iter().map(&mut own).collect();
                if rounds.iter().all(Vec::is_empty) {
                    Sequel::WaitForEver
                } else {
                    Sequel::Rounds(rounds)
                }
            }
            Sequel::Wait(wait) => Sequel::Wait(&delay + &wait),
            Sequel::WaitForEver => Sequel::WaitForEver,
        };
        let mut replay = Replay::after(plain, &run, &Rational::ZERO)?;
        match &sequel {
            Sequel::Rounds(rounds) => {
                rounds.iter().flatten().try_for_each(|step| replay.step(step))?
            }
            Sequel::Wait(wait) => replay.wait(wait)?,
            Sequel::WaitForEver => replay.wait(&(crate::model::MAX_BOUND + 1).into())?,
        }
        Ok(Example::Run(Box::new(Story { run, sequel, since, repeats: None })))
    }

    fn add_gate(&mut self) {
        let is = |op, value| {
            Expr::Binary(op, Expr::Int(Place::Fixed(self.gate)).into(), Expr::Const(value).into())
        };
        let shut = Action::Assign(Place::Fixed(self.gate), Expr::Const(SHUT));
        for edge in &mut self.model.edges {
            edge.guard.ints.insert(0, is(BinaryOp::NotEqual, SHUT));
            edge.actions.push(Action::If(
                is(BinaryOp::Equal, ONE_STEP),
                vec![shut.clone()],
                Vec::new(),
            ));
        }
    }

    fn add_crossings(&mut self, states: &[usize]) {
        let stepping = self.add_state(Guard::default());
        self.model.states[stepping].urgent = true;
        let cross = |this: &mut Observed, (sources, targets): (&[usize], &[usize]), over, gate| {
            sources.iter().for_each(|&from| {
                this.add_edge((from, over), Guard::default(), this.set_gate(gate))
            });
            targets
                .iter()
                .for_each(|&to| this.add_edge((over, to), Guard::default(), this.set_gate(OPEN)));
        };
        cross(self, (states, states), stepping, ONE_STEP);
        // A term with its strict bounds made weak adds only the instant at which it ends, or begins.
        for &state in states {
            let ends = [
                (Relation::Less, Relation::AtMost, (&[state][..], states)),
                (Relation::Greater, Relation::AtLeast, (states, &[state][..])),
            ];
            for (strict, weak, sides) in ends {
                let mut term = self.model.states[state].invariant.clone();
                let tests = term.clocks.iter_mut().filter(|test| test.relation == strict);
                if tests.map(|test| test.relation = weak).count() > 0 {
                    let over = self.add_state(term);
                    cross(self, sides, over, SHUT);
                }
            }
        }
    }

    fn add_deadline(&mut self, states: &[usize], (wait, bound): (usize, i64), is_timed: bool) {
        let guard = |relations: &[Relation]| {
            let test = |&relation| ClockTest {
                clock: Place::Fixed(wait),
                relation,
                bound: Expr::Const(bound),
            };
            Guard { ints: Vec::new(), clocks: relations.iter().map(test).collect() }
        };
        let mut sources = states.to_vec();
        if is_timed {
            // A response that holds at every instant after the last one allowed is still late.
            let due = self.add_state(Guard::default());
            for &state in states {
                self.add_edge(
                    (state, due),
                    guard(&[Relation::AtLeast, Relation::AtMost]),
                    self.set_gate(SHUT),
                );
            }
            sources.push(due);
        }
        for state in sources {
            self.add_edge((state, self.late), guard(&[Relation::Greater]), self.set_gate(OPEN));
        }
    }

    fn set_gate(&self, value: i64) -> Action {
        Action::Assign(Place::Fixed(self.gate), Expr::Const(value))
    }

    fn add_state(&mut self, invariant: Guard) -> usize {
        let (process, declared) = (self.model.processes.len(), self.model.declared_states.len());
        let name = String::new();
        self.model.states.push(State {
            name,
            process,
            declared,
            urgent: false,
            committed: false,
            invariant,
        });
        self.model.states.len() - 1
    }

    fn add_edge(&mut self, (from, to): (usize, usize), guard: Guard, action: Action) {
        let (process, rule, actions) =
            (self.model.processes.len(), self.model.rules.len(), vec![action]);
        self.model.edges.push(Edge { rule, process, from, to, synced: false, guard, actions });
    }
}

impl Response<'_> {
    fn has(self, test: &impl Fn(&Condition) -> bool) -> bool {
        self.from.is_some_and(|from| from.has(test)) || self.to.has(test)
    }
}
