//! The models of `tests/cases`, whose answers come from other deciders.

use std::path::Path;

use serde_json::Value;
use tpda_checker::{Engine, Model, Report, check};

use crate::{assert_witnesses_replay, model, options};

#[test]
fn zones_match_the_cases() {
    check_cases(Engine::Zone, str::to_owned);
}

#[test]
fn regions_match_the_cases() {
    check_cases(Engine::Region, str::to_owned);
}

#[test]
fn zones_match_the_cases_with_large_constants() {
    let plain = check_cases(Engine::Zone, str::to_owned);
    let scaled = check_cases(Engine::Zone, |text| multiply_constants(text, 1_000_003));
    assert!(scaled <= plain + plain / 10, "{scaled} nodes against {plain}");
}

/// Returns the nodes stored in all.
fn check_cases(engine: Engine, edit: impl Fn(&str) -> String) -> usize {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases");
    let expected = std::fs::read_to_string(folder.join("expected.jsonl")).unwrap();
    assert_eq!(expected.lines().count(), 130);
    let mut nodes = 0;
    for line in expected.lines() {
        let expected: Value = serde_json::from_str(line).unwrap();
        let file = expected["file"].as_str().unwrap();
        println!("{file}");
        let model = model(&edit(&std::fs::read_to_string(folder.join(file)).unwrap()));
        let report = check(&model, &options(engine, 25), &mut |_| {});
        assert_matches(&model, &report, &expected);
        assert_witnesses_replay(&model, &report, 25);
        nodes += report.nodes;
    }
    nodes
}

fn assert_matches(model: &Model, report: &Report, expected: &Value) {
    assert_eq!((&report.stopped, report.complete), (&None, true));
    assert_eq!(report.verdict.name(), expected["verdict"]);
    let unreached = report.unreached.as_ref().unwrap();
    let mut states: Vec<&str> =
        unreached.states.iter().map(|&s| &*model.declared_states()[s].name).collect();
    states.sort_unstable();
    assert_eq!(Value::from(states), expected["unreachable_states"]);
    assert_eq!(Value::from(unreached.rules.clone()), expected["dead_rules"]);
    let mut zeno_rules = expected["zeno_rules"].as_array().unwrap().clone();
    for &rule in report.loops.iter().flat_map(|found| &found.rules) {
        // Taking each rule out also shows that no two loops share one.
        zeno_rules.remove(zeno_rules.iter().position(|other| *other == rule).unwrap());
    }
}

pub fn multiply_constants(text: &str, factor: u64) -> String {
    let scale = |piece: &str| {
        let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
        word.parse::<u64>()
            .map_or(piece.to_owned(), |n| format!("{}{}", n * factor, &piece[word.len()..]))
    };
    text.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_').map(scale).collect()
}
