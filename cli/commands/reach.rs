//! `tpda reach`.

use std::time::Instant;

use tpda_checker::internal::{
    Asked, Ending, Example, INTERNAL_ERROR, INVALID_QUERY, Outcome, Proof, Sequel, UNDECIDED,
    answer_queries, answers, ask_of_empty_stack, proof_table,
};
use tpda_checker::present::NO_WITNESS;
use tpda_checker::{Budget, CheckOptions, Event, Model, Rational, ReachOptions, Run, Stop};
use tpda_syntax::internal::code;
use tpda_syntax::{Diagnostic, spelling};

use crate::args::{ReachArgs, ReachFormat};
use crate::inputs::Input;
use crate::output::Stream;
use crate::progress;
use crate::report::human::{self, Human};
use crate::report::{Reached, json};
use crate::source::Source;
use crate::status::Status;

pub fn run(args: &ReachArgs) -> Status {
    let start = Instant::now();
    let asked = args.state.as_deref().map(Asked::Reach);
    let (source, mut loaded) =
        Source::load(&Input::new(&args.file), &args.dialect.formats(), asked.as_slice());
    if let Some(model) = loaded.model.as_mut().filter(|_| args.empty_stack) {
        ask_of_empty_stack(model);
    }
    let mut diagnostics = loaded.diagnostics;
    let searched = loaded.model.as_ref().and_then(|model| {
        let reached = search(model, args, args.budget.left(start), &mut |event| {
            if let Event::Progress(nodes) = event {
                progress::show(&source.name, start, nodes, None);
            }
        });
        let reached = reached.map_err(|error| diagnostics.push(*error)).ok()?;
        diagnostics.extend(reached.stopped.as_ref().map(stopped));
        super::suggest_budget(&mut diagnostics, reached.stopped.as_ref());
        Some((model, reached))
    });
    let searched = searched.as_ref().map(|(model, reached)| (*model, reached));
    let status = match searched.map(|(_, reached)| (&reached.stopped, &reached.target)) {
        None => Status::BadInput,
        Some((Some(Stop::Internal(_)), _)) => Status::Internal,
        Some((_, Some(_))) => Status::Success,
        Some((Some(_), None)) => Status::Undecided,
        Some((None, None)) if args.state.is_some() => Status::Finding,
        Some((None, None)) => Status::Success,
    };
    status.max(progress::without(|| match args.format {
        ReachFormat::Json => {
            Stream::Out.finish(&json::reach(&source, searched, args.state.is_some(), &diagnostics))
        }
        ReachFormat::Human => {
            human::print_problems(&source, &diagnostics);
            let answer = searched.map(|(model, reached)| answer(model, reached, args));
            Stream::Out.finish(&answer.unwrap_or_default())
        }
    }))
}

/// A target is a state if it can be, and else the condition that the model has been asked about.
fn search(
    model: &Model,
    args: &ReachArgs,
    budget: Budget,
    notify: &mut dyn FnMut(Event),
) -> Result<Reached, Box<Diagnostic>> {
    let mut options = ReachOptions::default();
    if let Some(target) = &args.state {
        options.targets = states_named(model, target);
        if options.targets.is_empty() {
            return search_condition(model, target, budget, notify);
        }
    }
    (options.empty_stack, options.exhaustive) = (args.empty_stack, args.exhaustive);
    options.budget = budget;
    let reach = tpda_checker::reach(model, &options, notify);
    Ok(Reached {
        states: Some(reach.states),
        target: reach.reached.map(|state| model.state_name(state)),
        run: reach.run.map(|run| (run, Rational::ZERO)),
        stopped: reach.stopped,
        nodes: reach.nodes,
    })
}

fn search_condition(
    model: &Model,
    target: &str,
    budget: Budget,
    notify: &mut dyn FnMut(Event),
) -> Result<Reached, Box<Diagnostic>> {
    let mut options = CheckOptions::default();
    options.budget = budget;
    let report = answer_queries(model, None, &options, notify);
    let (answer, nodes) = (answers(&report)[0].clone(), report.nodes);
    let mut reached =
        Reached { states: None, target: None, run: None, stopped: report.stopped, nodes };
    match answer.outcome {
        Outcome::Holds => reached.target = Some(target.into()),
        Outcome::Unknown(stop, _) => reached.stopped = Some(stop),
        Outcome::Error(why) | Outcome::Unsupported(why) => {
            return Err(Box::new(bad_target(model, target, &why)));
        }
        _ => {}
    }
    if let Example::Run(story) = answer.example
        && let Sequel::Wait(wait) = story.sequel
    {
        reached.run = Some((story.run, wait));
    }
    Ok(reached)
}

/// The full name of a state, its declared name and its bare one.
const SPELLINGS: [fn(&Model, usize) -> String; 3] = [
    Model::state_name,
    |model, state| model.declared_states()[model.states()[state].declared].name.clone(),
    |model, state| model.states()[state].name.clone(),
];

/// The states that `name` stands for, in the first spelling that has any.
fn states_named(model: &Model, name: &str) -> Vec<usize> {
    let named = |spell: fn(&Model, usize) -> String| {
        Vec::from_iter((0..model.states().len()).filter(|&state| spell(model, state) == name))
    };
    SPELLINGS.into_iter().map(named).find(|states| !states.is_empty()).unwrap_or_default()
}

fn bad_target(model: &Model, target: &str, why: &str) -> Diagnostic {
    if target.contains(|c| "&|!<>=,(:".contains(c)) {
        return INVALID_QUERY.code.at(0..0, format!("`{target}` has an error: {why}"));
    }
    let states = || 0..model.states().len();
    let known: Vec<String> =
        SPELLINGS.iter().flat_map(|spell| states().map(|state| spell(model, state))).collect();
    let help = match spelling::nearest(target, known.iter().map(|known| (known.as_str(), known))) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!(
            "as a condition: {why}. Without a target, `tpda reach` lists the reachable states"
        ),
    };
    code::UNKNOWN_NAME.at(0..0, format!("this model has no state `{target}`")).with_help(help)
}

fn stopped(stop: &Stop) -> Diagnostic {
    match stop {
        Stop::Internal(_) => INTERNAL_ERROR.code.at(0..0, stop.to_string()),
        _ => {
            let message = format!("more states may be reachable: {stop}");
            UNDECIDED.code.at(0..0, message)
        }
    }
}

fn answer(model: &Model, reached: &Reached, args: &ReachArgs) -> String {
    let Some(target) = &args.state else {
        let states = reached.states.iter().flatten();
        return states.map(|&state| model.state_name(state) + "\n").collect();
    };
    let how = if args.empty_stack { " with an empty stack" } else { "" };
    let query = reached.states.is_none().then_some(0);
    match (&reached.target, &reached.run, &reached.stopped) {
        (Some(name), Some(run), _) => {
            format!("`{name}` is reachable{how}:\n\n{}", table(model, run, query, args))
        }
        (Some(name), None, _) => format!("`{name}` is reachable{how}; {NO_WITNESS}\n"),
        (None, _, None) => format!("no run reaches `{target}`{how}\n"),
        (None, _, Some(stop)) => format!("undecided: {stop}\n"),
    }
}

fn table(
    model: &Model,
    (run, wait): &(Run, Rational),
    query: Option<usize>,
    args: &ReachArgs,
) -> String {
    let (prefix, ending) = (run.clone(), Ending::after(wait.clone()));
    let proof = Proof { prefix, ending, limit: None, query, conclusion: String::new() };
    Human::new(Stream::Out).table(&proof_table(model, &proof, args.table.layout()))
}
