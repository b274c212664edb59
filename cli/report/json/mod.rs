//! Results as one line of JSON for each file. `docs/cli.md` describes the fields.

mod queries;
mod runs;
mod stuck;

use serde::Serialize;
use tpda_checker::internal::{Notice, ZENO_LOOP};
use tpda_checker::{Engine, Model, Stop, Verdict};
use tpda_syntax::Diagnostic;

use super::outcome::{MAX_LISTED, Outcome, Reached, shown};
use crate::source::Source;
use queries::JsonQuery;
use runs::{JsonLoop, JsonWitness, Steps, initial};
use stuck::JsonStuck;

pub fn check(outcome: &Outcome, engine: Engine) -> String {
    let Outcome { source, checked, notices } = outcome;
    let report = checked.map(|(_, report)| report);
    let unreached = checked.and_then(|(model, report)| Some((model, report.unreached.as_ref()?)));
    let model = checked.map(|(model, _)| model);
    let loops = notices.iter().filter_map(Notice::with_run).filter(|it| *it.kind == ZENO_LOOP);
    let loops = loops.filter_map(|finding| Some(JsonLoop::new(model?, finding)));
    line(&JsonCheck {
        file: &source.name,
        verdict: report.map_or(Verdict::Error, |report| report.verdict).name(),
        complete: report.is_some_and(|report| report.complete),
        stopped: report.and_then(|report| report.stopped.as_ref()).map(stop_name),
        rules: checked.map(|(model, _)| rules(source, model)).unwrap_or_default(),
        stuck: checked.map(|(model, report)| JsonStuck::new(model, report)).unwrap_or_default(),
        loops: loops.collect(),
        queries: checked.and_then(|(model, report)| queries::list(source, model, report)),
        unreachable_states: unreached.map(|(model, unreached)| {
            unreached.states.iter().map(|&state| &*model.declared_states()[state].name).collect()
        }),
        dead_rules: unreached.map(|(_, unreached)| &unreached.rules[..]),
        diagnostics: Diagnostics::new(source, model, notices),
        stats: Stats {
            engine: engine.name(),
            nodes: report.map_or(0, |report| report.nodes),
            confirmed: report.filter(|_| engine == Engine::Both).map(|report| report.confirmed),
        },
    })
}

pub fn reach(
    source: &Source,
    searched: Option<(&Model, &Reached)>,
    has_target: bool,
    diagnostics: &[Diagnostic],
) -> String {
    let reach = searched.map(|(_, reach)| reach);
    let notices: Vec<Notice> = diagnostics.iter().cloned().map(Notice::from).collect();
    line(&JsonReach {
        file: &source.name,
        states: searched
            .map(|(model, reach)| names(model, reach.states.as_deref().unwrap_or_default())),
        complete: reach.is_some_and(|reach| {
            reach.states.is_some() && reach.stopped.is_none() && reach.target.is_none()
        }),
        stopped: reach.and_then(|reach| reach.stopped.as_ref()).map(stop_name),
        target: searched.filter(|_| has_target).map(|(model, reach)| Target {
            reachable: reach
                .target
                .as_ref()
                .map(|_| true)
                .or(reach.stopped.is_none().then_some(false)),
            reached: reach.target.clone(),
            rules: rules(source, model),
            initial: reach.run.as_ref().and_then(|(run, _)| initial(model, run)),
            run: reach.run.as_ref().map(|(run, _)| Steps(model, &run.steps)),
            wait: reach
                .run
                .as_ref()
                .filter(|(_, wait)| !wait.is_zero())
                .map(|(_, wait)| wait.to_string()),
        }),
        diagnostics: Diagnostics::new(source, None, &notices),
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
    #[serde(flatten)]
    stuck: JsonStuck<'a>,
    loops: Vec<JsonLoop<'a>>,
    queries: Option<Vec<JsonQuery<'a>>>,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    wait: Option<String>,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    line: usize,
    column: usize,
    message: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    details: Vec<JsonDetail<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<JsonWitness<'a>>,
}

#[derive(Serialize)]
struct JsonDetail<'a> {
    line: usize,
    column: usize,
    message: &'a str,
}

impl<'a> Diagnostics<'a> {
    fn new(source: &'a Source, model: Option<&'a Model>, all: &'a [Notice]) -> Diagnostics<'a> {
        let (shown, omitted) = shown(all, MAX_LISTED);
        let diagnostics = shown.into_iter().map(|notice| {
            let diagnostic = &notice.diagnostic;
            let found = model.zip(notice.finding.as_deref());
            let details = found.into_iter().flat_map(|(model, finding)| {
                finding.details.iter().map(|detail| {
                    let (line, column) = source.position(detail.place.span(model).start);
                    JsonDetail { line, column, message: &detail.text }
                })
            });
            // The run of a loop is under `loops` already, and may have a million steps.
            let witness = (found.filter(|(_, finding)| *finding.kind != ZENO_LOOP))
                .and_then(|(model, finding)| Some(JsonWitness::new(model, finding.proof()?)));
            let filed = source.filed_place(notice);
            let (own, span) = filed.unwrap_or((source, &diagnostic.span));
            let (line, column) = own.position(span.start);
            JsonDiagnostic {
                code: diagnostic.code,
                severity: diagnostic.severity.name(),
                file: filed.map(|_| own.name.as_str()),
                line,
                column,
                message: &diagnostic.message,
                help: diagnostic.help.as_deref(),
                details: details.collect(),
                witness,
            }
        });
        let omitted_diagnostics = (omitted > 0).then_some(omitted);
        Diagnostics { diagnostics: diagnostics.collect(), omitted_diagnostics }
    }
}
