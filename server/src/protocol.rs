//! Our additions to the protocol, as `docs/protocol.md` describes them.

pub mod simulate;

use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{Range, TextDocumentIdentifier, Url};

pub const CHECK: &str = "tpda.check";
pub const CANCEL: &str = "tpda.cancel";
pub const SHOW_LOOP: &str = "tpda.showLoop";
pub const SHOW_FINDING: &str = "tpda.showFinding";
pub const SHOW_GRAPH: &str = "tpda.showGraph";
pub const SIMULATE: &str = "tpda.simulate";
/// Applies a quick fix for a client whose code actions can only be commands.
pub const APPLY_FIX: &str = "tpda.applyFix";

/// How a client names a finding that has a run.
#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Choice {
    Loop(usize),
    Finding(String),
}

impl Choice {
    pub fn of(finding: Option<String>, number: Option<usize>) -> Option<Choice> {
        finding.map(Choice::Finding).or(number.map(Choice::Loop))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Status {
    pub uri: Url,
    pub version: i32,
    pub state: State,
    pub text: String,
    pub loops: usize,
    pub problems: usize,
    pub confirmed: bool,
    pub busy: bool,
}

impl Notification for Status {
    type Params = Status;
    const METHOD: &'static str = "tpda/status";
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum State {
    Checking,
    Zeno,
    NonZeno,
    Unknown,
    Edited,
    Invalid,
    Unchecked,
    Error,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TextParams {
    pub text_document: TextDocumentIdentifier,
}

#[derive(Serialize)]
pub struct DocumentText {
    pub version: i32,
    pub text: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct GraphParams {
    pub text_document: TextDocumentIdentifier,
    pub finding: Option<String>,
    pub r#loop: Option<usize>,
    pub view: Option<GraphView>,
    /// Whether identical instances fold into one. A client must ask, since it may look for each id.
    pub fold: Option<bool>,
    /// That of a simulation, whose sequence chart is drawn in place of a finding's.
    pub history: Option<String>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum GraphView {
    #[default]
    States,
    Sequence,
}

#[derive(Serialize)]
pub struct Graph {
    pub version: i32,
    pub svg: String,
    pub note: Option<String>,
    pub states: Vec<Drawn>,
    pub edges: Vec<Drawn>,
}

#[derive(Serialize)]
pub struct Drawn {
    pub id: usize,
    pub range: Range,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TraceParams {
    pub text_document: TextDocumentIdentifier,
    pub finding: Option<String>,
    pub r#loop: Option<usize>,
    pub line: Option<usize>,
    pub rounds: Option<usize>,
}

#[derive(Default, Serialize)]
pub struct Trace {
    pub version: i32,
    pub finding: String,
    pub title: String,
    pub findings: Vec<Listed>,
    pub r#loop: Option<usize>,
    pub loops: usize,
    pub explanation: String,
    pub details: Vec<TraceLine>,
    pub limit: Option<String>,
    pub conclusion: Option<String>,
    pub message: Option<String>,
    pub skipped: usize,
    pub steps: Vec<TraceStep>,
    pub lines: Vec<TraceLine>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct TraceStep {
    pub round: usize,
    pub delay: String,
    pub time: String,
    pub time_value: f64,
    pub rules: Vec<FiredRule>,
    pub states: Vec<CurrentState>,
    pub clocks: Vec<ClockValue>,
    pub ints: Vec<IntValue>,
    pub stack: Vec<StackEntry>,
    pub depth: usize,
}

#[derive(Serialize)]
pub struct Listed {
    pub id: String,
    pub title: String,
}

#[derive(Serialize)]
pub struct FiredRule {
    pub edge: usize,
    pub text: String,
    pub range: Range,
}

#[derive(Serialize)]
pub struct CurrentState {
    pub id: usize,
    pub name: String,
    pub range: Range,
}

#[derive(Serialize)]
pub struct ClockValue {
    pub name: String,
    pub value: String,
}

#[derive(Serialize)]
pub struct IntValue {
    pub name: String,
    pub value: i32,
    /// Only where it is not the number, as for a `bool`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
}

#[derive(Serialize)]
pub struct StackEntry {
    pub symbol: String,
    pub age: String,
}

#[derive(Serialize)]
pub struct TraceLine {
    pub text: String,
    pub range: Option<Range>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<usize>,
}
