//! What the rows of a sequence chart say.

use std::collections::BTreeSet;

use crate::checks::finding::Ending;
use crate::present::effects::{at_most, effects, local, uses_stack};
use crate::present::fold::{Piece, fold};
use crate::present::stack::Stack;
use crate::present::text::{clip, flow};
use crate::present::words::{count, number};
use crate::{Model, Replay, ReplayError, Run, Step};

/// The most processes that have a lifeline of their own. The others share one.
const MAX_LIFELINES: usize = 12;

/// The most rows of the prefix, and of the round.
const MAX_ROWS: usize = 100;

/// The width of a lifeline's words, in columns.
const COLUMNS: usize = 24;

/// The most values under one state, and the most symbols of the stack.
const MAX_VALUES: usize = 4;
const MAX_SYMBOLS: usize = 3;

const WAIT: &str = "time passes";

pub(super) struct Script {
    /// Ascending. If there is one more name, that is the lifeline of all others.
    pub processes: Vec<usize>,
    pub names: Vec<String>,
    pub rows: Vec<Row>,
    /// The steps of the prefix, and of one round.
    pub prefix: usize,
    pub round: usize,
    /// What the chart lacks.
    pub note: Option<String>,
}

#[derive(Default)]
pub(super) struct Row {
    /// How many steps lead to it; for a gap, to its first step.
    pub step: usize,
    /// The last step of a gap.
    pub last: Option<usize>,
    pub time: String,
    /// Such as `+1/2`, if time passes before it.
    pub delay: Option<String>,
    /// The first leads a sync. No two share a lifeline.
    pub events: Vec<Event>,
    /// What it says across all lifelines.
    pub remark: Option<String>,
    /// The stack, if it has changed.
    pub stack: Option<String>,
}

/// What happens on one lifeline.
pub(super) struct Event {
    pub lifeline: usize,
    /// The edge that fires, and its name.
    pub edge: Option<(usize, String)>,
    /// The state afterwards, and its name.
    pub state: (usize, String),
    /// Lines of the values that have changed.
    pub values: Vec<String>,
}

impl Script {
    /// The `concerned` processes get a lifeline even if they never move.
    pub fn new(model: &Model, prefix: &Run, ending: &Ending, concerned: &[usize]) -> Script {
        let round = ending.rounds().first().map_or(&[][..], Vec::as_slice);
        let sections = [&prefix.steps[..], round].map(|it| (it, fold(model, it, MAX_ROWS)));
        let shown = sections.iter().flat_map(|(steps, pieces)| {
            pieces
                .iter()
                .filter(|it| matches!(it, Piece::Step(_)))
                .flat_map(|it| &steps[it.steps()])
        });
        // The end of a run says the most about where it leads.
        let moving = shown.rev().flat_map(|step| &step.edges).map(|&it| model.edges[it].process);
        let (mut own, mut others) = (BTreeSet::new(), BTreeSet::new());
        for process in concerned.iter().copied().chain(moving) {
            let has_room = own.len() < MAX_LIFELINES || own.contains(&process);
            if has_room { &mut own } else { &mut others }.insert(process);
        }
        if own.is_empty() {
            own.extend((0..model.processes.len()).take(MAX_LIFELINES));
        }
        let name =
            |&it: &usize| clip(model.processes[it].name.as_deref().unwrap_or("state"), COLUMNS);
        let shared = (!others.is_empty()).then(|| count(others.len(), "other"));
        let mut script = Script {
            names: own.iter().map(name).chain(shared).collect(),
            processes: own.into_iter().collect(),
            rows: Vec::new(),
            prefix: prefix.steps.len(),
            round: round.len(),
            note: None,
        };
        if let Err(error) = script.play(model, &prefix.initial, &sections, ending) {
            script.note = Some(format!("internal error: the run does not replay: {error}"));
        }
        script
    }

    fn play(
        &mut self,
        model: &Model,
        initial: &[usize],
        sections: &[(&[Step], Vec<Piece>)],
        ending: &Ending,
    ) -> Result<(), ReplayError> {
        let mut at = Replay::new(model, initial)?;
        self.rows.push(Row { events: self.standing(model, &at), ..row(0, &at) });
        let mut made = 0;
        for (steps, piece) in
            sections.iter().flat_map(|(it, all)| all.iter().map(move |one| (it, one)))
        {
            let (steps, before) = (&steps[piece.steps()], at.ints().to_vec());
            steps.iter().try_for_each(|step| at.advance(step))?;
            let mut row = row(made + 1, &at);
            made += steps.len();
            if let Piece::Step(_) = piece {
                row.delay =
                    (!steps[0].delay.is_zero()).then(|| format!("+{}", number(&steps[0].delay)));
                row.events = self.firing(model, &steps[0], &before, &at);
                // Only a simulation waits in the middle of a run.
                if steps[0].edges.is_empty() {
                    (row.remark, row.events) = (Some(WAIT.into()), self.standing(model, &at));
                }
            } else {
                let within = if matches!(piece, Piece::Call(_)) { " in this call" } else { "" };
                row.remark = Some(format!("… {}{within} …", count(steps.len(), "step")));
                (row.last, row.events) = (Some(made), self.standing(model, &at));
            }
            if steps.iter().flat_map(|step| &step.edges).any(|&edge| uses_stack(model, edge)) {
                row.stack = Some(stack(model, &at));
            }
            self.rows.push(row);
        }
        if let Some(delay) = ending.wait() {
            at.wait(delay)?;
            self.rows.push(Row {
                delay: Some(format!("+{}", number(delay))),
                remark: Some(WAIT.into()),
                events: self.standing(model, &at),
                stack: (at.stack().len() > 0).then(|| stack(model, &at)),
                ..row(made + 1, &at)
            });
        } else if matches!(ending, Ending::WaitForEver) {
            let remark = Some("time passes for ever".into());
            self.rows.push(Row { step: made + 1, time: "∞".into(), remark, ..Row::default() });
        }
        Ok(())
    }

    /// The state of each process that has a lifeline, with the clocks that its invariant tests.
    fn standing(&self, model: &Model, at: &Replay) -> Vec<Event> {
        let event = |(lifeline, &process): (usize, &usize)| {
            let id = at.states()[process];
            let state = (id, clip(&model.states[id].name, COLUMNS));
            let tests = model.states[id].invariant.clocks.iter();
            let clocks: BTreeSet<_> =
                tests.filter_map(|it| it.clock.resolve(at.ints()).ok()).collect();
            let value = |clock: usize| {
                format!(
                    "{}={}",
                    local(model, process, &model.clocks[clock]),
                    number(&at.clock(clock))
                )
            };
            let values =
                flow(&at_most(clocks.into_iter().map(value).collect(), MAX_VALUES), COLUMNS);
            Event { lifeline, edge: None, state, values }
        };
        self.processes.iter().enumerate().map(event).collect()
    }

    fn firing(&self, model: &Model, step: &Step, before: &[i32], after: &Replay) -> Vec<Event> {
        let mut events: Vec<Event> = Vec::new();
        for (&id, values) in step.edges.iter().zip(effects(model, step, before, after)) {
            let edge = &model.edges[id];
            let own = self.processes.binary_search(&edge.process).ok();
            let lifeline = own.unwrap_or(self.processes.len());
            if events.iter().any(|it| it.lifeline == lifeline) {
                continue;
            }
            let state = match own {
                Some(_) => model.states[edge.to].name.clone(),
                None => model.state_name(edge.to),
            };
            let chosen = model.chosen(id).map(|values| format!("({values})"));
            let name: Vec<String> =
                model.rules[edge.rule].label.iter().cloned().chain(chosen).collect();
            events.push(Event {
                lifeline,
                edge: Some((id, clip(&name.join(" "), COLUMNS))),
                state: (edge.to, clip(&state, COLUMNS)),
                values: flow(&at_most(values, MAX_VALUES), COLUMNS),
            });
        }
        events
    }
}

fn row(step: usize, at: &Replay) -> Row {
    Row { step, time: number(at.time()), ..Row::default() }
}

fn stack(model: &Model, at: &Replay) -> String {
    Stack::of(model, at, MAX_SYMBOLS, COLUMNS).entries().join(" ")
}
