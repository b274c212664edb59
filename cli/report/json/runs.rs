//! Runs and their steps.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use tpda_checker::internal::{Ending, Finding, Proof};
use tpda_checker::{Model, Run, Step};

use super::names;

/// The last wait of a run that waits for ever.
pub const FOR_EVER: &str = "inf";

/// Where the run starts, if the model leaves a choice.
pub fn initial(model: &Model, run: &Run) -> Option<Vec<String>> {
    let choice = model.processes().iter().any(|process| process.initial.len() > 1);
    choice.then(|| names(model, &run.initial))
}

#[derive(Serialize)]
pub struct JsonLoop<'a> {
    rules: Vec<usize>,
    witness: Option<JsonWitness<'a>>,
}

#[derive(Serialize)]
pub struct JsonWitness<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    initial: Option<Vec<String>>,
    prefix: Steps<'a>,
    rounds: Vec<Steps<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    wait: Option<String>,
    limit: Option<String>,
}

impl<'a> JsonLoop<'a> {
    pub fn new(model: &'a Model, finding: &'a Finding) -> JsonLoop<'a> {
        let witness = finding.proof().map(|proof| JsonWitness::new(model, proof));
        JsonLoop { rules: finding.rules().collect(), witness }
    }
}

impl<'a> JsonWitness<'a> {
    pub fn new(model: &'a Model, proof: &'a Proof) -> JsonWitness<'a> {
        JsonWitness {
            initial: initial(model, &proof.prefix),
            prefix: Steps(model, &proof.prefix.steps),
            rounds: proof.ending.rounds().iter().map(|round| Steps(model, round)).collect(),
            wait: match &proof.ending {
                Ending::WaitForEver => Some(FOR_EVER.into()),
                ending => ending.wait().map(ToString::to_string),
            },
            limit: proof.limit.as_ref().map(ToString::to_string),
        }
    }
}

/// Written one at a time, since there may be a million.
pub struct Steps<'a>(pub &'a Model, pub &'a [Step]);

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
