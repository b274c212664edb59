//! `tpda/simulate`: plays the client's history again, does one thing, and tells what can follow.

use std::time::Duration;

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::json;
use tpda_checker::internal::{
    Ending, Hindrance, Numbered, Offer, OpenValue, Simulation, Window, sequence,
};
use tpda_checker::present::NO_WITNESS;
use tpda_checker::{Budget, CheckOptions, Model, Process, Rational};

use super::{graph, trace};
use crate::findings::Tracked;
use crate::protocol::simulate::{
    Action, Bounds, FreeValue, Origin, Scene, SimulateParams, Start, StepOption, Wait,
};
use crate::protocol::{Choice, FiredRule, Graph, SIMULATE, TraceStep};
use crate::reaching::Reaching;
use crate::text::Span;
use crate::view::View;

/// The most steps in a reply, and about the most values in them. One comes for each key pressed.
const MAX_STEPS: usize = 200;
const MAX_VALUES: usize = 5000;

const WALK_TIME: Duration = Duration::from_secs(5);

/// A simulation, and what it has lost to an edit; or why there is none.
type Loaded<'m> = Result<(Simulation<'m>, Option<String>), String>;

/// The target of a link that opens the simulator, if this client can follow one.
pub fn link(view: &View, from: &Origin) -> Option<String> {
    let arguments = json!([view.uri(), from]).to_string();
    let arguments = utf8_percent_encode(&arguments, NON_ALPHANUMERIC);
    (view.client.simulates && view.client.command_links)
        .then(|| format!("command:{SIMULATE}?{arguments}"))
}

pub fn simulate(view: &View, params: SimulateParams, options: CheckOptions) -> Option<Scene> {
    let model = view.snapshot.analysis().model.as_deref()?;
    let mut budget = options.budget.clone();
    budget.time = WALK_TIME;
    let loaded = match (&params.history, &params.from) {
        (Some(history), _) => Simulation::restore(model, history),
        (None, Some(from)) => load(view, model, from, options),
        (None, None) => start(model, &[]),
    };
    let (mut simulation, mut message, mut refused) = match loaded {
        Ok((simulation, cut)) => (simulation, cut, false),
        Err(why) => (Simulation::new(model, &[]).ok()?, Some(why), true),
    };
    let at = params.at.unwrap_or(usize::MAX);
    simulation.go_to(at);
    if let Some(action) = params.action {
        // The action was meant for a step that is gone.
        refused |= message.is_some() && at != simulation.position();
        if !refused {
            let before = simulation.position();
            message = act(&mut simulation, action, &budget).err();
            refused = message.is_some() && simulation.position() == before;
        }
    }
    Some(scene(view, &mut simulation, message, refused))
}

/// The sequence chart of as much of `history` as holds.
pub fn chart(view: &View, history: &str) -> Option<Graph> {
    let model = view.snapshot.analysis().model.as_deref()?;
    let (simulation, cut) = Simulation::restore(model, history).ok()?;
    let mut picture = sequence(model, &simulation.into_run(), &Ending::Stop, "Simulation");
    picture.note = picture.note.or(cut);
    Some(graph::reply(view, model, picture))
}

fn start<'m>(model: &'m Model, initial: &[usize]) -> Loaded<'m> {
    Ok((Simulation::new(model, initial)?, None))
}

fn load<'m>(view: &View, model: &'m Model, from: &Origin, options: CheckOptions) -> Loaded<'m> {
    let tracked = view.tracked.as_ref();
    match from {
        Origin::Start { initial } => start(model, initial),
        Origin::Finding { finding, rounds } => {
            let choice = Choice::Finding(finding.clone());
            let found = tracked.and_then(|it| Some((it, it.findings.chosen(&choice)?)));
            let (tracked, found) = found.ok_or("The last check has no such finding.")?;
            of_finding(model, tracked, &found, *rounds, options)
        }
        Origin::State { state } => to_state(view, model, view.offset(*state)),
        Origin::Hover { hover } => {
            let offset = view.offset(*hover);
            match tracked.and_then(|it| Some((it, finding_at(it, offset)?))) {
                Some((tracked, found)) => of_finding(model, tracked, &found, None, options),
                None => to_state(view, model, offset),
            }
        }
    }
}

/// The gravest finding with a run whose diagnostic stands at `offset`, or else that has a place there.
pub fn finding_at(tracked: &Tracked, offset: usize) -> Option<Numbered<'_>> {
    let is_here = |place: &Span| tracked.moved(place).is_some_and(|it| it.contains(&offset));
    let all = tracked.findings.numbered().into_iter();
    let here = all.filter(|it| it.notice.places.iter().any(is_here));
    here.min_by_key(|it| !is_here(&it.notice.diagnostic.span))
}

/// The check may have been of an older text, so its run goes over to `model` by name.
fn of_finding<'m>(
    model: &'m Model,
    tracked: &Tracked,
    found: &Numbered,
    rounds: Option<usize>,
    options: CheckOptions,
) -> Loaded<'m> {
    let checked = &tracked.findings.model;
    let (proof, rounds) = trace::run(checked, found, rounds, options).ok_or_else(too_long)?;
    let played = Simulation::of_run(checked, &proof.prefix, &proof.ending, rounds)?;
    Simulation::restore(model, &played.save())
}

fn to_state<'m>(view: &View, model: &'m Model, offset: usize) -> Loaded<'m> {
    let names = view.snapshot.is_native().then(|| view.snapshot.names());
    let definition = names.and_then(|names| names.reference_at(offset)?.definition);
    let offset = definition.map_or(offset, |it| it.span().start);
    let mut declared = model.declared_states().iter().enumerate();
    let (declared, state) = declared
        .find(|(_, state)| state.span.contains(&offset))
        .ok_or("There is no state here, and no finding with a run.")?;
    match view.snapshot.reaching(state.span.start) {
        Some(Reaching::Run { run, .. }) => {
            Ok((Simulation::of_run(model, &run, &Ending::Stop, 0)?, None))
        }
        Some(Reaching::Initial) => {
            let states = 0..model.states().len();
            start(
                model,
                &Vec::from_iter(states.filter(|&id| model.states()[id].declared == declared)),
            )
        }
        Some(Reaching::TooLong) => Err(too_long()),
        Some(Reaching::Never) => Err(format!("No run reaches `{}`.", state.name)),
        _ => Err(format!("A short search found no run to `{}`.", state.name)),
    }
}

fn too_long() -> String {
    format!("There is nothing to load: {NO_WITNESS}.")
}

fn act(simulation: &mut Simulation, action: Action, budget: &Budget) -> Result<(), String> {
    match action {
        Action::Take { option, delay, values } => {
            let offer = simulation.outlook().offers.into_iter().find(|offer| offer.id == option);
            let values: Vec<_> = values.iter().flatten().map(Option::as_deref).collect();
            simulation.take(
                &offer.ok_or("That step is not possible here.")?,
                delay.as_deref(),
                &values,
            )
        }
        Action::Wait { delay } => simulation.wait(&delay),
        Action::Walk { steps, seed } => {
            simulation.walk(steps, seed.unwrap_or_else(|| fastrand::u64(..)), budget)
        }
    }
}

fn scene(
    view: &View,
    simulation: &mut Simulation,
    message: Option<String>,
    refused: bool,
) -> Scene {
    let (model, outlook) = (simulation.model(), simulation.outlook());
    let (at, length) = (simulation.position(), simulation.steps().len());
    let room = trace::room(model, MAX_VALUES, MAX_STEPS);
    let skipped = at.saturating_sub(room / 2).min((length + 1).saturating_sub(room));
    let steps = (skipped..=length).take(room).map(|position| step(view, simulation, position));
    let steps = steps.collect();
    let start = |(process, &chosen): (&Process, &usize)| Start {
        process: process.name.clone(),
        chosen,
        states: process.initial.iter().map(|&id| trace::state(view, model, id)).collect(),
    };
    let starts = model.processes().iter().zip(simulation.initial());
    let blocked = |Hindrance { edge, text }| FiredRule { text, ..trace::rule(view, model, edge) };
    Scene {
        version: view.status.version,
        history: simulation.save(),
        length,
        at,
        skipped,
        steps,
        message,
        refused,
        starts: starts.filter(|(process, _)| process.initial.len() > 1).map(start).collect(),
        wait: Wait { delays: bounds(&outlook.delays), text: outlook.waiting },
        options: outlook.offers.into_iter().map(|offer| option(view, model, offer)).collect(),
        blocked: outlook.hindrances.into_iter().map(blocked).collect(),
        complete: outlook.complete,
    }
}

fn step(view: &View, simulation: &mut Simulation, position: usize) -> TraceStep {
    simulation.go_to(position);
    let last = simulation.steps()[..position].last();
    trace::configuration(view, simulation.model(), simulation.now(), 0, last, &Rational::ZERO)
}

fn option(view: &View, model: &Model, offer: Offer) -> StepOption {
    let Offer { id, name, changes, when, values, possible } = offer;
    let value = |value: OpenValue| FreeValue {
        window: bounds(&value.window),
        default: value.default().to_string(),
        name: value.name,
    };
    StepOption {
        id,
        text: name,
        rules: possible.edges.iter().map(|&edge| trace::rule(view, model, edge)).collect(),
        effect: changes.join(", "),
        delays: bounds(&possible.delays),
        when,
        earliest: possible.delays.earliest().to_string(),
        values: values.into_iter().map(value).collect(),
    }
}

fn bounds(window: &Window) -> Bounds {
    Bounds {
        low: window.low.value.to_string(),
        low_open: window.low.open,
        high: window.high.as_ref().map(|high| high.value.to_string()),
        high_open: window.high.as_ref().is_none_or(|high| high.open),
        text: window.to_string(),
    }
}
