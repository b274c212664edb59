//! UPPAAL models.

mod corpus;
mod data;
mod files;
mod steps;
mod types;

use serde_json::Value;

use crate::support::{command, finish, root};

fn ask(model: &str, flags: &str, queries: &[&str]) -> Value {
    let mut command = command(root());
    command.args(["check", "-", "--format=json"]).args(flags.split_whitespace());
    finish(command.args(queries.iter().flat_map(|query| ["--query", query])), model).json()
}

/// The value of each measure, and the result of each other query.
fn results(checked: &Value) -> Vec<&str> {
    let queries = checked["queries"].as_array().unwrap_or_else(|| panic!("{checked}"));
    queries.iter().map(|it| it["value"].as_str().or(it["result"].as_str()).unwrap()).collect()
}

/// Both engines must agree on the model, and the queries must come out as they are listed.
#[track_caller]
fn assert_answers(model: &str, holding: &[&str], failing: &[&str]) -> Value {
    let checked = ask(model, "--engine both", &[holding, failing].concat());
    let expected = [vec!["holds"; holding.len()], vec!["fails"; failing.len()]].concat();
    assert_eq!(results(&checked), expected, "{}", checked["diagnostics"]);
    assert!(!crate::support::codes(&checked).contains(&"internal-error"), "{checked}");
    checked
}

/// A process `P` that goes from `a` to `b` once, by an edge with these labels.
fn one_edge(declarations: &str, labels: &str) -> String {
    format!(
        "{declarations}\nprocess P() {{ state a, b; init a; trans a -> b {{ {labels} }}; }}\nsystem P;"
    )
}
