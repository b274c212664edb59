//! A history as text, which can be played again on an edited model.
//!
//! The first line has the [shape](Directory::shape) of the model. Each other starts with a letter:
//! `i` and an initial state; `e` and an edge, or `c` and a clock, which later lines count from 0;
//! or `s` and a step, as `DELAY;EDGES;CLOCK=VALUE ...;AGES`.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::Simulation;
use super::names::{Directory, EdgeName, plain};
use super::outlook::{step_name, waiting, when};
use crate::checks::words::count;
use crate::runs::prospects::stay;
use crate::runs::window::Window;
use crate::{MAX_STEPS, Model, Rational, Step};

/// A history, read for one model.
#[derive(Default)]
struct Record<'a> {
    initial: Vec<&'a str>,
    /// Each edge that is still there, or else its name.
    edges: Vec<Result<usize, String>>,
    clocks: Vec<Option<usize>>,
    steps: Vec<&'a str>,
}

impl<'m> Simulation<'m> {
    /// The whole history, without the place in it.
    pub fn save(&self) -> String {
        let (model, directory) = (self.model, Directory::new(self.model));
        let (mut names, mut steps) = (format!("{}\n", directory.shape), String::new());
        for (process, &state) in model.processes.iter().zip(self.initial()) {
            if process.initial.len() > 1 {
                names += &format!("i{}\n", plain(&model.state_name(state)));
            }
        }
        let (mut edges, mut clocks) = (FxHashMap::default(), FxHashMap::default());
        let mut number = |known: &mut FxHashMap<usize, usize>, id, line: &dyn Fn() -> String| {
            let next = known.len();
            *known.entry(id).or_insert_with(|| {
                names += &line();
                next
            })
        };
        // Writing to a string cannot fail.
        for step in &self.steps {
            _ = write!(steps, "s{};", step.delay);
            for &id in &step.edges {
                let edge = number(&mut edges, id, &|| format!("e{}\n", directory.name(id)));
                _ = write!(steps, "{edge} ");
            }
            steps.push(';');
            for &(id, ref value) in &step.resets {
                let clock = number(&mut clocks, id, &|| format!("c{}\n", plain(&model.clocks[id])));
                _ = write!(steps, "{clock}={value} ");
            }
            steps.push(';');
            step.pushed.iter().for_each(|age| _ = write!(steps, "{age} "));
            steps.push('\n');
        }
        names + &steps
    }

    /// Plays as much of a [saved](Self::save) history as `model` allows, and stands at its end.
    /// If that is not all, a sentence says why.
    pub fn restore(
        model: &'m Model,
        history: &str,
    ) -> Result<(Simulation<'m>, Option<String>), String> {
        let damaged = || "The history is not one that the simulator wrote.".to_owned();
        let record = Record::read(model, history).ok_or_else(damaged)?;
        let starts = model.processes.iter().flat_map(|process| &process.initial);
        let starts: FxHashMap<String, usize> =
            starts.map(|&state| (plain(&model.state_name(state)), state)).collect();
        let initial: Vec<usize> =
            record.initial.iter().flat_map(|&it| starts.get(it)).copied().collect();
        let mut simulation = Simulation::new(model, &initial)?;
        let gone = record.initial.iter().find(|&&name| !starts.contains_key(name));
        let gone = gone.map(|name| format!("`{name}` is no longer an initial state."));

        // Trying a step as it was is quickest, but a failure is dear, and more are likely to follow.
        let mut is_changed = false;
        for (done, line) in record.steps.iter().enumerate() {
            let played = record.step(line).ok_or_else(damaged)?.and_then(|step| {
                is_changed = is_changed || simulation.try_push(step.clone()).is_err();
                if is_changed { simulation.push_adapted(step) } else { Ok(()) }
            });
            if let Err(why) = played {
                let dropped = match record.steps.len() - done - 1 {
                    0 => "It is dropped.".into(),
                    later => format!("It is dropped, with {}.", count(later, "later step")),
                };
                let cut = format!("Step {} is no longer possible: {why}. {dropped}", done + 1);
                return Ok((
                    simulation,
                    Some(gone.map_or(cut.clone(), |it| format!("{it} {cut}"))),
                ));
            }
        }
        Ok((simulation, gone))
    }

    /// Fires the same edges after the same delay. Resets and pushes keep their values if they can.
    fn push_adapted(&mut self, old: Step) -> Result<(), String> {
        let (model, at) = (self.model, &self.now);
        if old.edges.is_empty() {
            return self.try_push(old).map_err(|_| {
                let (delays, stoppers) = stay(model, &self.now);
                let sentence = waiting(model, &self.now, &delays, &stoppers);
                sentence[..1].to_lowercase() + sentence[1..].trim_end_matches('.')
            });
        }
        let name = || step_name(model, &old.edges);
        for edge in old.edges.iter().map(|&edge| &model.edges[edge]) {
            let state = at.states()[edge.process];
            if state != edge.from {
                return Err(format!("`{}` does not leave `{}`", name(), model.state_name(state)));
            }
        }
        let possible = (self.surveyor.one(at, &old.edges))
            .map_err(|blocked| self.explain(&self.surveyor.all(at), &blocked))?;
        if !possible.delays.contains(&old.delay) {
            let when = when(&possible.delays);
            return Err(format!("`{}` can fire {when}, not after {}", name(), old.delay));
        }
        let keep = |value: Option<&Rational>, window: Window| {
            value.filter(|it| window.contains(it)).cloned().unwrap_or_else(|| window.simplest())
        };
        let reset = |(clock, window): (usize, Window)| {
            (clock, keep(old.resets.iter().find(|it| it.0 == clock).map(|it| &it.1), window))
        };
        let pushed = possible.pushed.into_iter().enumerate();
        let step = Step {
            delay: old.delay.clone(),
            edges: possible.edges,
            resets: possible.resets.into_iter().map(reset).collect(),
            pushed: pushed.map(|(place, window)| keep(old.pushed.get(place), window)).collect(),
        };
        self.try_push(step).map_err(|_| match old.edges.len() {
            1 => format!("`{}` does not fire alone", name()),
            _ => format!("no `sync` joins just `{}`", name()),
        })
    }
}

impl<'a> Record<'a> {
    fn read(model: &Model, text: &'a str) -> Option<Record<'a>> {
        let (directory, mut record, mut lines) =
            (Directory::new(model), Record::default(), text.lines());
        let clocks: FxHashMap<String, usize> =
            model.clocks.iter().map(|it| plain(it)).zip(0..).collect();
        let shape = lines.next()?.parse().ok()?;
        for line in lines {
            match line.split_at_checked(1)? {
                ("i", state) => record.initial.push(state),
                ("e", edge) => {
                    let name = EdgeName::parse(edge)?;
                    record.edges.push(directory.find(&name, shape).ok_or(name.shown));
                }
                ("c", clock) => record.clocks.push(clocks.get(clock).copied()),
                ("s", step) if record.steps.len() < MAX_STEPS => record.steps.push(step),
                _ => return None,
            }
        }
        Some(record)
    }

    /// `None` if the line is damaged, and an error if a rule of it is gone.
    fn step(&self, line: &str) -> Option<Result<Step, String>> {
        let mut fields = line.split(';');
        let mut step = super::pause(Rational::parse(fields.next()?)?);
        for edge in fields.next()?.split_ascii_whitespace() {
            match self.edges.get(edge.parse::<usize>().ok()?)? {
                Ok(edge) => step.edges.push(*edge),
                Err(name) => return Some(Err(format!("`{name}` is gone"))),
            }
        }
        for reset in fields.next()?.split_ascii_whitespace() {
            let (clock, value) = reset.split_once('=')?;
            let clock = *self.clocks.get(clock.parse::<usize>().ok()?)?;
            step.resets.extend(clock.zip(Some(Rational::parse(value)?)));
        }
        let ages = fields.next()?.split_ascii_whitespace().map(Rational::parse);
        step.pushed = ages.collect::<Option<_>>()?;
        Some(Ok(step))
    }
}
