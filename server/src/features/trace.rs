//! `tpda/trace`: the run of a finding, one configuration after another.

use std::borrow::Cow;

use tpda_checker::internal::{Detail, Ending, Finding, Numbered, Proof, announced, proof_table};
use tpda_checker::present::{self, Layout};
use tpda_checker::{CheckOptions, Engine, MAX_ROUNDS, Model, Rational, Replay, ReplayError, Step};

use crate::findings::id;
use crate::protocol::{
    Choice, ClockValue, CurrentState, FiredRule, IntValue, Listed, SHOW_FINDING, SHOW_LOOP,
    StackEntry, Trace, TraceLine, TraceStep,
};
use crate::text::Span;
use crate::view::View;

const DEFAULT_ROUNDS: usize = 3;
const MAX_STACK: usize = 50;

/// The most steps of the prefix, and of the rounds. A large network gets fewer, so that a reply
/// holds about `MAX_VALUES` states, clocks and integers at most.
const MAX_STEPS: usize = 1000;
const MAX_VALUES: usize = 100_000;

/// The command that shows the run of `found` in this client, and its argument. A client that
/// implements `tpda.showLoop` alone has none for other findings.
pub fn command(view: &View, found: &Numbered) -> Option<(&'static str, Choice)> {
    match found.loop_number() {
        Some(number) => Some((SHOW_LOOP, Choice::Loop(number))),
        None if view.client.shows_findings => Some((SHOW_FINDING, Choice::Finding(id(found)))),
        None if view.client.shows_loops => None,
        None => Some((SHOW_LOOP, Choice::Finding(id(found)))),
    }
}

/// The first finding with a place that starts on `line`, or else the first of all.
pub fn nearest(view: &View, line: Option<usize>) -> Option<Choice> {
    let all = view.findings()?.numbered();
    let is_here = |place: &Span| Some(view.text().line_of(place.start)) == line;
    let here = all.iter().find(|it| it.notice.places.iter().any(is_here));
    here.or(all.first()).map(|found| Choice::Finding(id(found)))
}

/// May search again, within the budget of `options`, for more rounds than the check kept.
pub fn trace(
    view: &View,
    choice: &Choice,
    rounds: Option<usize>,
    options: CheckOptions,
) -> Option<Trace> {
    let findings = view.findings()?;
    let (model, found) = (&*findings.model, findings.chosen(choice)?);
    let finding = found.finding;
    let listed = |it: &Numbered| Listed { id: id(it), title: it.title() };
    let detail = |detail: &Detail| TraceLine {
        text: detail.text.clone(),
        step: None,
        range: Some(view.range(detail.place.span(model))),
    };
    let mut trace = Trace {
        version: view.status.version,
        finding: id(&found),
        title: found.title(),
        findings: findings.numbered().iter().map(listed).collect(),
        r#loop: found.loop_number(),
        loops: findings.loop_count(),
        explanation: finding.explanation.clone(),
        details: finding.details.iter().map(detail).collect(),
        ..Trace::default()
    };
    let Some((proof, rounds)) = run(model, &found, rounds, options) else {
        return Some(Trace { message: Some(present::NO_WITNESS.into()), ..trace });
    };
    let proof = &*proof;

    let mut layout = Layout::FULL;
    layout.rounds = rounds;
    let line = |line: present::Line| TraceLine {
        range: line.rule.map(|rule| view.range(model.rules()[rule].span.clone())),
        step: line.step,
        text: line.text,
    };
    trace.lines = proof_table(model, proof, layout).into_iter().map(line).collect();
    trace.limit = proof.limit.as_ref().map(ToString::to_string);
    trace.conclusion = Some(proof.conclusion.clone());
    if let Err(error) = add_steps(view, model, proof, rounds, &mut trace) {
        trace.steps.clear();
        trace.message = Some(format!("internal error: the run does not replay: {error}"));
    }
    Some(trace)
}

/// The run of `found`, and how many of its rounds to show.
pub fn run<'a>(
    model: &Model,
    found: &Numbered<'a>,
    rounds: Option<usize>,
    options: CheckOptions,
) -> Option<(Cow<'a, Proof>, usize)> {
    let kept = found.finding.proof()?;
    let rounds = rounds.unwrap_or(DEFAULT_ROUNDS).clamp(1, MAX_ROUNDS);
    let is_short = found.loop_number().is_some()
        && matches!(&kept.ending, Ending::Rounds(kept) if kept.len() < rounds);
    let longer = is_short.then(|| search_again(model, found.finding, rounds, options)).flatten();
    let longer = longer.as_ref().and_then(Finding::proof).cloned();
    Some((longer.map_or(Cow::Borrowed(kept), Cow::Owned), rounds))
}

/// How many steps of `model` hold about so many states, clocks and integers: from 2 to `most`.
pub fn room(model: &Model, values: usize, most: usize) -> usize {
    let width = model.processes().len() + model.clocks().len() + model.ints().len();
    (values / width.max(1)).clamp(2, most)
}

/// The trace as a page of plain text.
pub fn page(trace: &Trace) -> String {
    let mut page = format!("{}: {}\n", trace.title, trace.explanation);
    page.extend(trace.details.iter().flat_map(|detail| ["- ", &detail.text, "\n"]));
    page.push('\n');
    page.extend(trace.lines.iter().flat_map(|line| [&line.text, "\n"]));
    page.extend(trace.conclusion.iter().chain(&trace.message).flat_map(|text| ["\n", text, "\n"]));
    page
}

fn search_again(
    model: &Model,
    found: &Finding,
    rounds: usize,
    mut options: CheckOptions,
) -> Option<Finding> {
    if options.engine == Engine::Both {
        options.engine = Engine::Zone;
    }
    (options.rounds, options.zeno_only) = (rounds, true);
    let cancel = options.budget.cancel.clone();
    let mut longer = None;
    tpda_checker::check(model, &options, &mut |event| {
        if let Some(again) = announced(model, event).filter(|it| it.is_same_as(found)) {
            longer = Some(again);
            cancel.cancel();
        }
    });
    longer
}

fn add_steps(
    view: &View,
    model: &Model,
    proof: &Proof,
    rounds: usize,
    trace: &mut Trace,
) -> Result<(), ReplayError> {
    let most = room(model, MAX_VALUES / 2, MAX_STEPS);
    let prefix = &proof.prefix.steps;
    trace.skipped = prefix.len().saturating_sub(most);
    let mut replay = Replay::new(model, &proof.prefix.initial)?;
    prefix[..trace.skipped].iter().try_for_each(|step| replay.step(step))?;
    trace.steps.push(configuration(view, model, &replay, 0, None, &Rational::ZERO));

    let rounds = (1..).zip(proof.ending.rounds().iter().take(rounds));
    let rounds = rounds.flat_map(|(round, steps)| steps.iter().map(move |step| (round, step)));
    for (round, step) in
        prefix[trace.skipped..].iter().map(|step| (0, step)).chain(rounds.take(most))
    {
        replay.step(step)?;
        trace.steps.push(configuration(view, model, &replay, round, Some(step), &Rational::ZERO));
    }
    trace
        .steps
        .extend(proof.ending.wait().map(|wait| configuration(view, model, &replay, 0, None, wait)));
    Ok(())
}

/// The configuration that `step` led to, after a further `wait`.
pub fn configuration(
    view: &View,
    model: &Model,
    at: &Replay,
    round: usize,
    step: Option<&Step>,
    wait: &Rational,
) -> TraceStep {
    let clocks = model.clocks().iter().enumerate();
    let ints = model.ints().iter().zip(at.ints()).enumerate().map(|(id, (int, &value))| {
        let text = Some(model.int_text(id, value.into())).filter(|it| it.parse() != Ok(value));
        IntValue { name: int.name.clone(), value, text }
    });
    let stack = at.stack().take(MAX_STACK).map(|(symbol, age)| StackEntry {
        symbol: model.symbols()[symbol].clone(),
        age: (&age + wait).to_string(),
    });
    let time = at.time() + wait;
    TraceStep {
        round,
        delay: step.map_or(wait, |step| &step.delay).to_string(),
        time: time.to_string(),
        time_value: time.to_f64(),
        rules: step.iter().flat_map(|step| &step.edges).map(|&it| rule(view, model, it)).collect(),
        states: at.states().iter().map(|&it| state(view, model, it)).collect(),
        clocks: clocks
            .map(|(id, name)| ClockValue {
                name: name.clone(),
                value: (&at.clock(id) + wait).to_string(),
            })
            .collect(),
        ints: ints.collect(),
        stack: stack.collect(),
        depth: at.stack().len(),
    }
}

pub fn rule(view: &View, model: &Model, edge: usize) -> FiredRule {
    let range = view.range(model.rules()[model.edges()[edge].rule].span.clone());
    FiredRule { edge, text: present::edge_name(model, edge), range }
}

pub fn state(view: &View, model: &Model, id: usize) -> CurrentState {
    let range = view.range(model.declared_states()[model.states()[id].declared].span.clone());
    CurrentState { id, name: model.state_name(id), range }
}
