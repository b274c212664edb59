//! Results as one line of JSON for each file. `docs/cli.md` describes the fields.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use tpda_checker::internal::{Finding, Notice, Proof, Searched, Stall, ZENO_LOOP, stuck};
use tpda_checker::{Engine, Model, Reach, Report, Run, Step, Stop, Verdict};
use tpda_syntax::Diagnostic;

use super::outcome::{MAX_LISTED, Outcome, shown};
use crate::source::Source;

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
    searched: Option<(&Model, &Reach)>,
    has_target: bool,
    diagnostics: &[Diagnostic],
) -> String {
    let reach = searched.map(|(_, reach)| reach);
    let notices: Vec<Notice> = diagnostics.iter().cloned().map(Notice::from).collect();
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

#[derive(Default, Serialize)]
struct JsonStuck<'a> {
    traps: Option<Vec<JsonTrap<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    traps_complete: Option<bool>,
    timelocks: Option<Vec<JsonTimelock<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    timelocks_complete: Option<bool>,
}

#[derive(Serialize)]
struct JsonTrap<'a> {
    rules: &'a [usize],
    #[serde(flatten)]
    stall: JsonStall<'a>,
}

#[derive(Serialize)]
struct JsonTimelock<'a> {
    states: Vec<&'a str>,
    #[serde(flatten)]
    stall: JsonStall<'a>,
}

#[derive(Serialize)]
struct JsonStall<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    initial: Option<Vec<String>>,
    run: Option<Steps<'a>>,
    wait: Option<String>,
    limit: Option<String>,
}

impl<'a> JsonStuck<'a> {
    fn new(model: &'a Model, report: &'a Report) -> JsonStuck<'a> {
        let stall = |stall: Option<&'a Stall>| JsonStall {
            initial: stall.and_then(|it| initial(model, &it.run)),
            run: stall.map(|it| Steps(model, &it.run.steps)),
            wait: stall.map(|it| it.wait.to_string()),
            limit: stall.map(|it| it.limit.to_string()),
        };
        let (traps, traps_complete) = searched(&stuck(report).traps, |it| JsonTrap {
            rules: &it.rules,
            stall: stall(it.stall.as_ref()),
        });
        let (timelocks, timelocks_complete) =
            searched(&stuck(report).timelocks, |it| JsonTimelock {
                states: it
                    .states
                    .iter()
                    .map(|&state| &*model.declared_states()[state].name)
                    .collect(),
                stall: stall(it.stall.as_ref()),
            });
        JsonStuck { traps, traps_complete, timelocks, timelocks_complete }
    }
}

/// A list, unless nothing is known, and `false` if it is not whole.
fn searched<'a, T, J>(
    searched: &'a Searched<T>,
    write: impl Fn(&'a T) -> J,
) -> (Option<Vec<J>>, Option<bool>) {
    if searched.found.is_empty() && !searched.complete {
        return (None, None);
    }
    (Some(searched.found.iter().map(write).collect()), (!searched.complete).then_some(false))
}

#[derive(Serialize)]
struct JsonLoop<'a> {
    rules: Vec<usize>,
    witness: Option<JsonWitness<'a>>,
}

#[derive(Serialize)]
struct JsonWitness<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    initial: Option<Vec<String>>,
    prefix: Steps<'a>,
    rounds: Vec<Steps<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    wait: Option<String>,
    limit: Option<String>,
}

impl<'a> JsonLoop<'a> {
    fn new(model: &'a Model, finding: &'a Finding) -> JsonLoop<'a> {
        let witness = finding.proof().map(|proof| JsonWitness::new(model, proof));
        JsonLoop { rules: finding.rules().collect(), witness }
    }
}

impl<'a> JsonWitness<'a> {
    fn new(model: &'a Model, proof: &'a Proof) -> JsonWitness<'a> {
        JsonWitness {
            initial: initial(model, &proof.prefix),
            prefix: Steps(model, &proof.prefix.steps),
            rounds: proof.ending.rounds().iter().map(|round| Steps(model, round)).collect(),
            wait: proof.ending.wait().map(ToString::to_string),
            limit: proof.limit.as_ref().map(ToString::to_string),
        }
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
    fn new(source: &Source, model: Option<&'a Model>, all: &'a [Notice]) -> Diagnostics<'a> {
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
            let (line, column) = source.position(diagnostic.span.start);
            JsonDiagnostic {
                code: diagnostic.code,
                severity: diagnostic.severity.name(),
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
