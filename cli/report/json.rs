//! Results as one line of JSON for each file. `docs/cli.md` describes the fields.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use tpda_checker::{Engine, Loop, Model, Reach, Run, Step, Stop, Verdict, present};
use tpda_syntax::Diagnostic;

use super::{MAX_LISTED, Outcome, shown};
use crate::source::Source;

pub fn check(outcome: &Outcome, engine: Engine) -> String {
    let Outcome { source, checked, diagnostics } = outcome;
    let report = checked.map(|(_, report)| report);
    let unreached = checked.and_then(|(model, report)| Some((model, report.unreached.as_ref()?)));
    let loops = checked.iter().flat_map(|(model, report)| {
        present::ordered_loops(report).into_iter().map(|found| JsonLoop::new(model, found))
    });
    line(&JsonCheck {
        file: &source.name,
        verdict: report.map_or(Verdict::Error, |report| report.verdict).name(),
        complete: report.is_some_and(|report| report.complete),
        stopped: report.and_then(|report| report.stopped.as_ref()).map(stop_name),
        rules: checked.map(|(model, _)| rules(source, model)).unwrap_or_default(),
        loops: loops.collect(),
        unreachable_states: unreached.map(|(model, unreached)| {
            unreached.states.iter().map(|&state| &*model.declared_states()[state].name).collect()
        }),
        dead_rules: unreached.map(|(_, unreached)| &unreached.rules[..]),
        diagnostics: Diagnostics::new(source, diagnostics),
        stats: Stats {
            engine: engine.name(),
            nodes: report.map_or(0, |report| report.nodes),
            confirmed: report.filter(|_| engine == Engine::Both).map(|report| report.confirmed),
        },
    })
}

pub fn reach(
    source: &Source,
    searched: Option<(&Model, &Reach)>,
    has_target: bool,
    diagnostics: &[Diagnostic],
) -> String {
    let reach = searched.map(|(_, reach)| reach);
    line(&JsonReach {
        file: &source.name,
        states: searched.map(|(model, reach)| names(model, &reach.states)),
        complete: reach.is_some_and(|reach| reach.stopped.is_none() && reach.reached.is_none()),
        stopped: reach.and_then(|reach| reach.stopped.as_ref()).map(stop_name),
        target: searched.filter(|_| has_target).map(|(model, reach)| Target {
            reachable: reach.reached.map(|_| true).or(reach.stopped.is_none().then_some(false)),
            reached: reach.reached.map(|state| model.state_name(state)),
            rules: rules(source, model),
            initial: reach.run.as_ref().and_then(|run| initial(model, run)),
            run: reach.run.as_ref().map(|run| Steps(model, &run.steps)),
        }),
        diagnostics: Diagnostics::new(source, diagnostics),
        stats: Stats {
            engine: Engine::Zone.name(),
            nodes: reach.map_or(0, |reach| reach.nodes),
            confirmed: None,
        },
    })
}

fn line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("all keys are strings") + "\n"
}

#[derive(Serialize)]
struct JsonCheck<'a> {
    file: &'a str,
    verdict: &'static str,
    complete: bool,
    stopped: Option<&'static str>,
    rules: Vec<JsonRule<'a>>,
    loops: Vec<JsonLoop<'a>>,
    unreachable_states: Option<Vec<&'a str>>,
    dead_rules: Option<&'a [usize]>,
    #[serde(flatten)]
    diagnostics: Diagnostics<'a>,
    stats: Stats,
}

#[derive(Serialize)]
struct JsonReach<'a> {
    file: &'a str,
    states: Option<Vec<String>>,
    complete: bool,
    stopped: Option<&'static str>,
    #[serde(flatten)]
    target: Option<Target<'a>>,
    #[serde(flatten)]
    diagnostics: Diagnostics<'a>,
    stats: Stats,
}

#[derive(Serialize)]
struct Target<'a> {
    reachable: Option<bool>,
    reached: Option<String>,
    rules: Vec<JsonRule<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    initial: Option<Vec<String>>,
    run: Option<Steps<'a>>,
}

#[derive(Serialize)]
struct Stats {
    engine: &'static str,
    nodes: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    confirmed: Option<bool>,
}

#[derive(Serialize)]
struct JsonRule<'a> {
    label: Option<&'a str>,
    line: usize,
}

fn rules<'a>(source: &Source, model: &'a Model) -> Vec<JsonRule<'a>> {
    let rules = model.rules().iter().map(|rule| JsonRule {
        label: rule.label.as_deref(),
        line: source.line_of(rule.span.start) + 1,
    });
    rules.collect()
}

fn stop_name(stop: &Stop) -> &'static str {
    match stop {
        Stop::Cancelled => "cancelled",
        Stop::Time => "time",
        Stop::Memory => "memory",
        Stop::EndlessWhile(_) => "endless-while",
        _ => "internal-error",
    }
}

fn names(model: &Model, states: &[usize]) -> Vec<String> {
    states.iter().map(|&state| model.state_name(state)).collect()
}

/// Where the run starts, if the model leaves a choice.
fn initial(model: &Model, run: &Run) -> Option<Vec<String>> {
    let choice = model.processes().iter().any(|process| process.initial.len() > 1);
    choice.then(|| names(model, &run.initial))
}

#[derive(Serialize)]
struct JsonLoop<'a> {
    rules: &'a [usize],
    witness: Option<JsonWitness<'a>>,
}

#[derive(Serialize)]
struct JsonWitness<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    initial: Option<Vec<String>>,
    prefix: Steps<'a>,
    rounds: Vec<Steps<'a>>,
    limit: String,
}

impl<'a> JsonLoop<'a> {
    fn new(model: &'a Model, found: &'a Loop) -> JsonLoop<'a> {
        let witness = found.witness.as_ref().map(|witness| JsonWitness {
            initial: initial(model, &witness.prefix),
            prefix: Steps(model, &witness.prefix.steps),
            rounds: witness.rounds.iter().map(|round| Steps(model, round)).collect(),
            limit: witness.limit.to_string(),
        });
        JsonLoop { rules: &found.rules, witness }
    }
}

/// Written one at a time, since there may be a million.
struct Steps<'a>(&'a Model, &'a [Step]);

struct JsonStep<'a>(&'a Model, &'a Step);

/// An object, from its entries in order.
struct Entries<'a>(Vec<(&'a str, String)>);

impl Serialize for Steps<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.1.iter().map(|step| JsonStep(self.0, step)))
    }
}

impl Serialize for JsonStep<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let JsonStep(model, step) = *self;
        let edges = || step.edges.iter().map(|&edge| &model.edges()[edge]);
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("delay", &format_args!("{}", step.delay))?;
        map.serialize_entry("rules", &edges().map(|edge| edge.rule).collect::<Vec<_>>())?;
        let processes = edges().map(|edge| model.processes()[edge.process].name.as_deref());
        if let Some(processes) = processes.collect::<Option<Vec<_>>>() {
            map.serialize_entry("processes", &processes)?;
        }
        if !step.resets.is_empty() {
            let resets =
                step.resets.iter().map(|(c, value)| (&*model.clocks()[*c], value.to_string()));
            map.serialize_entry("resets", &Entries(resets.collect()))?;
        }
        if !step.pushed.is_empty() {
            let ages: Vec<String> = step.pushed.iter().map(ToString::to_string).collect();
            map.serialize_entry("pushed", &ages)?;
        }
        map.end()
    }
}

impl Serialize for Entries<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

#[derive(Serialize)]
struct Diagnostics<'a> {
    diagnostics: Vec<JsonDiagnostic<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    omitted_diagnostics: Option<usize>,
}

#[derive(Serialize)]
struct JsonDiagnostic<'a> {
    code: &'static str,
    severity: &'static str,
    line: usize,
    column: usize,
    message: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<&'a str>,
}

impl<'a> Diagnostics<'a> {
    fn new(source: &Source, all: &'a [Diagnostic]) -> Diagnostics<'a> {
        let (shown, omitted) = shown(all, MAX_LISTED);
        let diagnostics = shown.into_iter().map(|diagnostic| {
            let (line, column) = source.position(diagnostic.span.start);
            JsonDiagnostic {
                code: diagnostic.code,
                severity: diagnostic.severity.name(),
                line,
                column,
                message: &diagnostic.message,
                help: diagnostic.help.as_deref(),
            }
        });
        let omitted_diagnostics = (omitted > 0).then_some(omitted);
        Diagnostics { diagnostics: diagnostics.collect(), omitted_diagnostics }
    }
}
