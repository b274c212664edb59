//! Where a simulation begins: in initial states, or on the run of a finding.

use std::time::Instant;

use tpda_checker::internal::{
    Finding, Notice, Numbered, Outcome, Simulation, announced, answer_queries, answer_text,
    answers, notices, numbered, queries,
};
use tpda_checker::present::{NO_WITNESS, count};
use tpda_checker::{CheckOptions, Event, Model, Report, Stop};

use super::Refusal;
use crate::args::SimulateArgs;
use crate::progress;
use crate::source::Source;
use crate::status::Status;

/// The most names that a refusal lists.
const MAX_LISTED: usize = 20;

/// A simulation, and what to say before its first scene.
pub type Begun<'m> = Result<(Simulation<'m>, Option<String>), Refusal>;

pub fn begin<'m>(
    source: &Source,
    model: &'m Model,
    args: &SimulateArgs,
    start: Instant,
) -> Begun<'m> {
    if args.finding.is_none() && args.query.is_none() {
        let names: Vec<&str> = args.start.iter().map(String::as_str).collect();
        return Ok((starting_in(model, &names)?, None));
    }
    let report = search(source, model, args, start);
    let notices = notices(model, &report);
    let all = numbered(&notices);
    let is_wanted = |found: &&Numbered| match &args.finding {
        Some(wanted) => [found.id().as_str(), found.finding.kind.code.name].contains(&&**wanted),
        None => found.finding.query().is_some(),
    };
    let found = all.iter().find(is_wanted).ok_or_else(|| missing(model, &report, &all, args))?;
    let proof = (found.finding.proof())
        .ok_or_else(|| Refusal::impossible(format!("There is nothing to load: {NO_WITNESS}.")))?;
    let mut simulation = Simulation::of_run(model, &proof.prefix, &proof.ending, args.rounds)
        .map_err(|why| Refusal(Status::Internal, why))?;
    let length = simulation.steps().len();
    match args.step {
        Some(step) if step > length => {
            let length = count(length, "step");
            return Err(Refusal::misuse(format!("There is no step {step}: the run has {length}.")));
        }
        step => simulation.go_to(step.unwrap_or(length)),
    }
    Ok((simulation, Some(format!("{}: {}.", found.title(), found.finding.explanation))))
}

/// A name is that of one state, such as `Worker[1].idle`, or of all instances, such as `idle`.
pub fn starting_in<'m>(model: &'m Model, names: &[&str]) -> Result<Simulation<'m>, Refusal> {
    let initial = || model.processes().iter().flat_map(|process| &process.initial).copied();
    let mut wanted = Vec::new();
    for &name in names {
        let before = wanted.len();
        wanted.extend(initial().filter(|&id| {
            let state = &model.states()[id];
            let declared = &model.declared_states()[state.declared].name;
            [&model.state_name(id), declared, &state.name].iter().any(|it| *it == name)
        }));
        if wanted.len() == before {
            let known = listed(initial().map(|id| model.state_name(id)));
            return Err(Refusal::misuse(format!(
                "`{name}` is no initial state. There are: {known}."
            )));
        }
    }
    Simulation::new(model, &wanted).map_err(Refusal::impossible)
}

fn search(source: &Source, model: &Model, args: &SimulateArgs, start: Instant) -> Report {
    let mut options = CheckOptions::default();
    (options.budget, options.rounds) = (args.budget.left(start), args.rounds);
    let (wanted, cancel) = (args.finding.as_deref(), options.budget.cancel.clone());
    // A number counts among all of its kind, but for a code alone any one will do.
    let will_do = |finding: &Finding| Some(finding.kind.code.name) == wanted;
    let notify = &mut |event: Event| match event {
        Event::Progress(nodes) => progress::show(&source.name, start, nodes, None),
        Event::Interim(report)
            if notices(model, report).iter().flat_map(Notice::with_run).any(will_do) =>
        {
            cancel.cancel()
        }
        _ if announced(model, event).as_ref().is_some_and(will_do) => cancel.cancel(),
        _ => {}
    };
    let report = match args.query {
        Some(_) => answer_queries(model, None, &options, notify),
        None => tpda_checker::check(model, &options, notify),
    };
    progress::without(|| report)
}

fn missing(model: &Model, report: &Report, all: &[Numbered], args: &SimulateArgs) -> Refusal {
    let status = |stop: Option<&Stop>| match stop {
        Some(Stop::Internal(_)) => Status::Internal,
        Some(_) => Status::Undecided,
        None => Status::Finding,
    };
    let Some(wanted) = &args.finding else {
        let Some((query, answer)) = queries(model).iter().zip(answers(report)).next() else {
            return Refusal::misuse("Expected a query after `--query`.");
        };
        let status = match &answer.outcome {
            Outcome::Error(why) | Outcome::Unsupported(why) => {
                return Refusal::misuse(format!("`{}` is not answered: {why}.", query.text));
            }
            Outcome::Unknown(stop, _) => status(Some(stop)),
            _ => status(None),
        };
        return Refusal(status, format!("The answer has no run: {}.", answer_text(query, answer)));
    };
    let stop = report.stopped.as_ref().map(|it| format!(" The check did not end: {it}."));
    let known = if all.is_empty() { "none".into() } else { listed(all.iter().map(Numbered::id)) };
    let why = format!("There is no finding `{wanted}`. Those with a run: {known}.");
    Refusal(status(report.stopped.as_ref()), why + &stop.unwrap_or_default())
}

fn listed(names: impl Iterator<Item = String>) -> String {
    let mut names: Vec<String> = names.take(MAX_LISTED + 1).collect();
    names.iter_mut().skip(MAX_LISTED).for_each(|more| *more = "...".into());
    names.join(", ")
}
