//! The request `tpda/simulate`.

use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::{Position, TextDocumentIdentifier};

use super::{CurrentState, FiredRule, TraceStep};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct SimulateParams {
    pub text_document: TextDocumentIdentifier,
    pub history: Option<String>,
    pub from: Option<Origin>,
    pub at: Option<usize>,
    pub action: Option<Action>,
}

/// Where a new history comes from.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Origin {
    Finding {
        finding: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        rounds: Option<usize>,
    },
    State {
        state: Position,
    },
    Hover {
        hover: Position,
    },
    Start {
        #[serde(default)]
        initial: Vec<usize>,
    },
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Action {
    Take { option: String, delay: Option<String>, values: Option<Vec<Option<String>>> },
    Wait { delay: String },
    Walk { steps: usize, seed: Option<u64> },
}

#[derive(Serialize)]
pub struct Scene {
    pub version: i32,
    pub history: String,
    pub length: usize,
    pub at: usize,
    pub skipped: usize,
    pub steps: Vec<TraceStep>,
    pub message: Option<String>,
    pub refused: bool,
    pub starts: Vec<Start>,
    pub wait: Wait,
    pub options: Vec<StepOption>,
    /// The text of each says why.
    pub blocked: Vec<FiredRule>,
    pub complete: bool,
}

#[derive(Serialize)]
pub struct Start {
    pub process: Option<String>,
    pub chosen: usize,
    pub states: Vec<CurrentState>,
}

#[derive(Serialize)]
pub struct Wait {
    pub delays: Bounds,
    pub text: String,
}

#[derive(Serialize)]
pub struct StepOption {
    pub id: String,
    pub text: String,
    pub rules: Vec<FiredRule>,
    pub effect: String,
    pub delays: Bounds,
    pub when: String,
    pub earliest: String,
    pub values: Vec<FreeValue>,
}

#[derive(Serialize)]
pub struct FreeValue {
    pub name: String,
    pub window: Bounds,
    pub default: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Bounds {
    pub low: String,
    pub low_open: bool,
    pub high: Option<String>,
    pub high_open: bool,
    pub text: String,
}
