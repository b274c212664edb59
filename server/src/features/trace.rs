//! `tpda/trace`: the run of a loop, one configuration after another.

use tpda_checker::present::{self, Layout};
use tpda_checker::{
    CheckOptions, Engine, Loop, MAX_ROUNDS, Model, Replay, ReplayError, Step, Witness,
};

use crate::protocol::{CurrentState, FiredRule, StackEntry, Trace, TraceLine, TraceStep, Valued};
use crate::view::View;

const DEFAULT_ROUNDS: usize = 3;
const MAX_STACK: usize = 50;

/// The most steps of the prefix, and of the rounds. A large network gets fewer, so that a reply
/// holds about `MAX_VALUES` states, clocks and integers at most.
const MAX_STEPS: usize = 1000;
const MAX_VALUES: usize = 100_000;

/// May search again, within the budget of `options`, for more rounds than the check kept.
pub fn trace(
    view: &View,
    number: usize,
    rounds: Option<usize>,
    options: CheckOptions,
) -> Option<Trace> {
    let findings = view.findings()?;
    let (model, found) = (&*findings.model, findings.loops.get(number)?);
    let mut trace = Trace {
        version: view.status.version,
        r#loop: number,
        loops: findings.loops.len(),
        explanation: present::explain(model, found),
        ..Trace::default()
    };
    let Some(kept) = &found.witness else {
        return Some(Trace { message: Some(present::NO_WITNESS.into()), ..trace });
    };
    let rounds = rounds.unwrap_or(DEFAULT_ROUNDS).clamp(1, MAX_ROUNDS);
    let longer = (rounds > kept.rounds.len()).then(|| search_again(model, found, rounds, options));
    let witness = longer.as_ref().and_then(Option::as_ref).unwrap_or(kept);

    let mut layout = Layout::FULL;
    layout.rounds = rounds;
    let line = |line: present::Line| TraceLine {
        range: line.rule.map(|rule| view.range(model.rules()[rule].span.clone())),
        text: line.text,
    };
    trace.lines = present::witness_table(model, witness, layout).into_iter().map(line).collect();
    trace.limit = Some(witness.limit.to_string());
    trace.conclusion = Some(present::limit_sentence(witness));
    if let Err(error) = add_steps(view, model, witness, rounds, &mut trace) {
        trace.steps.clear();
        trace.message = Some(format!("internal error: the run does not replay: {error}"));
    }
    Some(trace)
}

/// The trace as a page of plain text.
pub fn page(trace: &Trace) -> String {
    let mut page =
        format!("Zeno loop {} of {}: {}\n\n", trace.r#loop + 1, trace.loops, trace.explanation);
    page.extend(trace.lines.iter().flat_map(|line| [&line.text, "\n"]));
    page.extend(trace.conclusion.iter().chain(&trace.message).flat_map(|text| ["\n", text, "\n"]));
    page
}

fn search_again(
    model: &Model,
    found: &Loop,
    rounds: usize,
    mut options: CheckOptions,
) -> Option<Witness> {
    if options.engine == Engine::Both {
        options.engine = Engine::Zone;
    }
    (options.rounds, options.zeno_only) = (rounds, true);
    let cancel = options.budget.cancel.clone();
    let mut witness = None;
    tpda_checker::check(model, &options, &mut |event| {
        if let tpda_checker::Event::Loop(again) = event
            && again.rules == found.rules
        {
            witness.clone_from(&again.witness);
            cancel.cancel();
        }
    });
    witness
}

fn add_steps(
    view: &View,
    model: &Model,
    witness: &Witness,
    rounds: usize,
    trace: &mut Trace,
) -> Result<(), ReplayError> {
    let width = model.processes().len() + model.clocks().len() + model.ints().len();
    let most = (MAX_VALUES / 2 / width.max(1)).clamp(2, MAX_STEPS);
    let prefix = &witness.prefix.steps;
    trace.skipped = prefix.len().saturating_sub(most);
    let mut replay = Replay::new(model, &witness.prefix.initial)?;
    prefix[..trace.skipped].iter().try_for_each(|step| replay.step(step))?;
    trace.steps.push(configuration(view, model, &replay, 0, None));

    let rounds = (1..).zip(witness.rounds.iter().take(rounds));
    let rounds = rounds.flat_map(|(round, steps)| steps.iter().map(move |step| (round, step)));
    for (round, step) in
        prefix[trace.skipped..].iter().map(|step| (0, step)).chain(rounds.take(most))
    {
        replay.step(step)?;
        trace.steps.push(configuration(view, model, &replay, round, Some(step)));
    }
    Ok(())
}

fn configuration(
    view: &View,
    model: &Model,
    at: &Replay,
    round: usize,
    step: Option<&Step>,
) -> TraceStep {
    let rule = |&edge: &usize| FiredRule {
        edge,
        text: present::edge_name(model, edge),
        range: view.range(model.rules()[model.edges()[edge].rule].span.clone()),
    };
    let state = |&id: &usize| CurrentState {
        id,
        name: model.state_name(id),
        range: view.range(model.declared_states()[model.states()[id].declared].span.clone()),
    };
    let clocks = model.clocks().iter().enumerate();
    let ints = model.ints().iter().zip(at.ints());
    let stack = at.stack().take(MAX_STACK).map(|(symbol, age)| StackEntry {
        symbol: model.symbols()[symbol].clone(),
        age: age.to_string(),
    });
    TraceStep {
        round,
        delay: step.map_or("0".into(), |step| step.delay.to_string()),
        time: at.time().to_string(),
        time_value: at.time().to_f64(),
        rules: step.iter().flat_map(|step| &step.edges).map(rule).collect(),
        states: at.states().iter().map(state).collect(),
        clocks: clocks
            .map(|(id, name)| Valued { name: name.clone(), value: at.clock(id).to_string() })
            .collect(),
        ints: ints.map(|(int, &value)| Valued { name: int.name.clone(), value }).collect(),
        stack: stack.collect(),
        depth: at.stack().len(),
    }
}
