//! `tpda reach`.

use std::time::Instant;

use tpda_checker::internal::{INTERNAL_ERROR, UNDECIDED};
use tpda_checker::present::{self, NO_WITNESS};
use tpda_checker::{Event, Model, Reach, ReachOptions, Stop};
use tpda_syntax::internal::code;
use tpda_syntax::{Diagnostic, spelling};

use crate::args::{ReachArgs, ReachFormat};
use crate::inputs::Input;
use crate::output::Stream;
use crate::progress;
use crate::report::human::{self, Human};
use crate::report::json;
use crate::source::Source;
use crate::status::Status;

pub fn run(args: &ReachArgs) -> Status {
    let start = Instant::now();
    let (source, loaded) = Source::load(&Input::new(&args.file), &args.dialect.formats());
    let mut diagnostics = loaded.diagnostics;
    let searched = loaded.model.as_ref().and_then(|model| {
        let mut options = ReachOptions::default();
        if let Some(name) = &args.state {
            options.targets = targets(model, name).map_err(|e| diagnostics.push(*e)).ok()?;
        }
        options.empty_stack = args.empty_stack;
        options.exhaustive = args.exhaustive;
        options.budget = args.budget.left(start);
        let reach = tpda_checker::reach(model, &options, &mut |event| {
            if let Event::Progress(nodes) = event {
                progress::show(&source.name, start, nodes, None);
            }
        });
        diagnostics.extend(reach.stopped.as_ref().map(stopped));
        super::suggest_budget(&mut diagnostics, reach.stopped.as_ref());
        Some((model, reach))
    });
    let searched = searched.as_ref().map(|(model, reach)| (*model, reach));
    let status = match searched.map(|(_, reach)| (&reach.stopped, reach.reached)) {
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
            let answer = searched.map(|(model, reach)| answer(model, reach, args));
            Stream::Out.finish(&answer.unwrap_or_default())
        }
    }))
}

/// The states that `name` stands for: the first of a full name, a declared name and a bare one.
fn targets(model: &Model, name: &str) -> Result<Vec<usize>, Box<Diagnostic>> {
    let states = model.states();
    let spellings: [&dyn Fn(usize) -> String; 3] = [
        &|state| model.state_name(state),
        &|state| model.declared_states()[states[state].declared].name.clone(),
        &|state| states[state].name.clone(),
    ];
    for spell in spellings {
        let found: Vec<usize> = (0..states.len()).filter(|&state| spell(state) == name).collect();
        if !found.is_empty() {
            return Ok(found);
        }
    }
    let known: Vec<String> =
        spellings.iter().flat_map(|spell| (0..states.len()).map(spell)).collect();
    let help = match spelling::nearest(name, known.iter().map(|known| (known.as_str(), known))) {
        Some(near) => format!("did you mean `{near}`?"),
        None => "without a state, `tpda reach` lists the reachable ones".into(),
    };
    let message = format!("this model has no state `{name}`");
    Err(Box::new(code::UNKNOWN_NAME.at(0..0, message).with_help(help)))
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

fn answer(model: &Model, reach: &Reach, args: &ReachArgs) -> String {
    let Some(target) = &args.state else {
        return reach.states.iter().map(|&state| model.state_name(state) + "\n").collect();
    };
    let how = if args.empty_stack { " with an empty stack" } else { "" };
    match (reach.reached.map(|state| model.state_name(state)), &reach.run, &reach.stopped) {
        (Some(name), Some(run), _) => {
            let table = present::run_table(model, run, args.table.layout());
            format!("`{name}` is reachable{how}:\n\n{}", Human::new(Stream::Out).table(&table))
        }
        (Some(name), None, _) => format!("`{name}` is reachable{how}; {NO_WITNESS}\n"),
        (None, _, None) => format!("no run reaches `{target}`{how}\n"),
        (None, _, Some(stop)) => format!("undecided: {stop}\n"),
    }
}
