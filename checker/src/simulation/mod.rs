//! Playing a model step by step. `docs/simulator.md` is its manual.
//!
//! `outlook` words what can happen next, `walk` takes steps at random, and `history` writes the
//! steps down by name, so that they can be played again on an edited model. The replay checks
//! every step, whoever chose it. Each `Err` here is a sentence for the user.

mod history;
mod names;
mod outlook;
#[cfg(test)]
mod tests;
mod walk;

pub use outlook::{Hindrance, Offer, OpenValue, Outlook};

use crate::checks::finding::Ending;
use crate::runs::prospects::{Surveyor, stay};
use crate::{MAX_STEPS, Model, Rational, Replay, ReplayError, Run, Step};

/// The fewest steps between two configurations that are kept for going back.
const MIN_SPACING: usize = 64;

/// A history of steps, and a place in it. A step without edges only lets time pass.
pub struct Simulation<'m> {
    model: &'m Model,
    surveyor: Surveyor<'m>,
    steps: Vec<Step>,
    /// How many of the steps lead to `now`.
    position: usize,
    now: Replay<'m>,
    /// The configurations after some numbers of steps, ascending. The first is the start.
    marks: Vec<(usize, Replay<'m>)>,
}

impl<'m> Simulation<'m> {
    /// Each process starts in that of its initial states which is `wanted`, or else in its first.
    pub fn new(model: &'m Model, wanted: &[usize]) -> Result<Simulation<'m>, String> {
        let mut initial: Vec<usize> = model.processes.iter().map(|it| it.initial[0]).collect();
        for &state in wanted {
            let process = model.states.get(state).map(|it| it.process);
            if let Some(process) =
                process.filter(|&it| model.processes[it].initial.contains(&state))
            {
                initial[process] = state;
            }
        }
        let now = Replay::new(model, &initial)
            .map_err(|error| format!("The model cannot start in these states: {error}."))?;
        let (surveyor, marks) = (Surveyor::new(model), vec![(0, now.clone())]);
        Ok(Simulation { model, surveyor, steps: Vec::new(), position: 0, now, marks })
    }

    /// Stands at the end of `run` and its `ending`, of which it takes at most `rounds` rounds.
    pub fn of_run(
        model: &'m Model,
        run: &Run,
        ending: &Ending,
        rounds: usize,
    ) -> Result<Simulation<'m>, String> {
        let mut simulation = Simulation::new(model, &run.initial)?;
        let steps = run.steps.iter().chain(ending.rounds().iter().take(rounds).flatten()).cloned();
        let steps = steps.chain(ending.wait().cloned().map(pause));
        steps.take(MAX_STEPS).try_for_each(|step| simulation.push(step))?;
        Ok(simulation)
    }

    /// The model that it plays.
    pub fn model(&self) -> &'m Model {
        self.model
    }

    /// The state that each process started in.
    pub fn initial(&self) -> &[usize] {
        self.marks[0].1.states()
    }

    /// The whole history, which may go on past the present.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// How many steps lead to the present.
    pub fn position(&self) -> usize {
        self.position
    }

    /// The present configuration.
    pub fn now(&self) -> &Replay<'m> {
        &self.now
    }

    /// The way to the present, with each wait added to the delay of the step that follows it.
    pub fn past(&self) -> (Run, Ending) {
        let (mut steps, mut waited) = (Vec::new(), Rational::ZERO);
        for step in &self.steps[..self.position] {
            waited = &waited + &step.delay;
            if !step.edges.is_empty() {
                let delay = std::mem::replace(&mut waited, Rational::ZERO);
                steps.push(Step { delay, ..step.clone() });
            }
        }
        (Run { initial: self.initial().into(), steps }, Ending::after(waited))
    }

    /// The whole history as a run, for a chart. Unlike any other, it may have steps without edges.
    pub fn into_run(self) -> Run {
        Run { initial: self.initial().into(), steps: self.steps }
    }

    /// Moves to after so many steps, or to the end. The history stays.
    pub fn go_to(&mut self, position: usize) {
        let position = position.min(self.steps.len());
        if !(self.position..self.position + MIN_SPACING).contains(&position) {
            self.rewind(position);
        }
        self.catch_up(position);
    }

    /// Takes a step of the present [`outlook`](Self::outlook). The numbers are as the user wrote
    /// them, and `values` go with those of the offer. What is not given takes its default.
    pub fn take(
        &mut self,
        offer: &Offer,
        delay: Option<&str>,
        values: &[Option<&str>],
    ) -> Result<(), String> {
        self.push(offer.step(delay, values)?)
    }

    /// Lets time pass.
    pub fn wait(&mut self, delay: &str) -> Result<(), String> {
        let (delay, (allowed, stoppers)) =
            (Simulation::number(delay)?, stay(self.model, &self.now));
        match allowed.contains(&delay) {
            true if delay.is_zero() => Ok(()),
            true => self.push(pause(delay)),
            false => Err(outlook::waiting(self.model, &self.now, &allowed, &stoppers)),
        }
    }

    /// Such as `Train[1].go + Gate.go`.
    pub fn name_of(&self, step: &Step) -> String {
        outlook::step_name(self.model, &step.edges)
    }

    /// Reads a number as the user wrote it.
    pub fn number(text: &str) -> Result<Rational, String> {
        /// Longer numbers would make every later step slow.
        const MAX_LENGTH: usize = 1000;
        let number = Some(text).filter(|it| it.len() <= MAX_LENGTH).and_then(Rational::parse);
        number.ok_or_else(|| {
            let text: String = text.chars().take(40).collect();
            format!("Expected a number such as 2, 5/8 or 0.25, not `{text}`.")
        })
    }

    fn push(&mut self, step: Step) -> Result<(), String> {
        if self.position >= MAX_STEPS {
            return Err("The history is full: it has a million steps.".into());
        }
        self.try_push(step)
            .map_err(|error| format!("Internal error: the step does not replay: {error}."))
    }

    /// Puts `step` in place of all later ones. After an error, nothing has changed.
    fn try_push(&mut self, step: Step) -> Result<(), ReplayError> {
        if let Err(error) = self.now.advance(&step) {
            let position = self.position;
            self.rewind(position);
            self.catch_up(position);
            return Err(error);
        }
        self.steps.truncate(self.position);
        self.marks.truncate(self.marks.partition_point(|mark| mark.0 <= self.position));
        self.steps.push(step);
        self.position += 1;
        // Spaced by their size, the marks take no more memory than the steps do.
        let size = self.now.stack().len() + self.model.ints.len() / 8 + self.model.clocks.len();
        let last = self.marks[self.marks.len() - 1].0;
        if self.position - last >= MIN_SPACING.max(size + self.model.processes.len()) {
            self.marks.push((self.position, self.now.clone()));
        }
        Ok(())
    }

    /// Moves to the last mark that is not past `position`.
    fn rewind(&mut self, position: usize) {
        let marks = self.marks.partition_point(|mark| mark.0 <= position);
        (self.position, self.now) = self.marks[marks - 1].clone();
    }

    fn catch_up(&mut self, position: usize) {
        for step in &self.steps[self.position..position] {
            self.now.advance(step).expect("each step has been replayed before");
        }
        self.position = position;
    }
}

fn pause(delay: Rational) -> Step {
    Step { delay, edges: Vec::new(), resets: Vec::new(), pushed: Vec::new() }
}
