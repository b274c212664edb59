//! Timelocks and traps: the models of `tests/cases/stuck`, whose answers come from other deciders.

use std::path::Path;

use serde_json::Value;
use tpda_checker::internal::{Stuck, stuck};
use tpda_checker::{Engine, check};

use crate::cases::multiply_constants;
use crate::{model, options};

/// The text and the answers of each case.
pub fn cases() -> Vec<(String, Value)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases/stuck");
    let expected = std::fs::read_to_string(folder.join("expected.jsonl")).unwrap();
    let case = |line| {
        let expected: Value = serde_json::from_str(line).unwrap();
        let text = std::fs::read_to_string(folder.join(expected["file"].as_str().unwrap()));
        (text.unwrap(), expected)
    };
    expected.lines().map(case).collect()
}

fn search(text: &str) -> (Stuck, usize) {
    let report = check(&model(text), &options(Engine::Zone, 1), &mut |_| {});
    assert_eq!((&report.stopped, &stuck(&report).stopped), (&None, &None));
    (stuck(&report).clone(), report.nodes)
}

#[test]
fn the_cases_match_at_any_scale() {
    for (text, expected) in cases() {
        for factor in [1, 1_000_003] {
            let text = multiply_constants(&text, factor);
            let ((found, _), model) = (search(&text), model(&text));
            let states = found.timelocks.found.iter().flat_map(|timelock| &timelock.states);
            let mut names: Vec<_> = states.map(|&s| &*model.declared_states()[s].name).collect();
            names.sort_unstable();
            assert!(found.timelocks.complete, "{text}");
            assert_eq!(Value::from(names), expected["timelocks"], "{text}");
            if let Some(trap) = expected["trap"].as_bool() {
                assert_eq!(!found.traps.found.is_empty(), trap, "{text}");
                assert!(trap || found.traps.complete, "{text}");
            }
        }
    }
}

#[test]
fn a_timelock_begins_when_the_last_way_out_closes() {
    let (found, _) = search(
        "clock x, y; symbol req; initial state idle; state busy invariant x <= 10;
        idle -> busy when y >= 1 do push req, x := 0, y := 0; busy -> idle do pop req in [2, 8];",
    );
    let stall = found.timelocks.found[0].stall.as_ref().unwrap();
    assert_eq!(format!("{} {}", stall.wait, stall.limit), "17/2 11");
}

#[test]
fn a_trap_has_only_the_rules_that_go_on_and_its_exact_limit() {
    let (found, _) = search(
        "clock x; initial state idle; state waiting invariant x <= 8;
        idle -> idle; idle -> waiting when x >= 1 do x := 0;
        waiting -> waiting; waiting -> idle when x <= 5;",
    );
    let [trap] = &found.traps.found[..] else { panic!("{found:?}") };
    assert_eq!(format!("{:?} {}", trap.rules, trap.stall.as_ref().unwrap().limit), "[2] 9");
    assert!(found.traps.complete && found.timelocks.complete && found.timelocks.found.is_empty());
}

#[test]
fn a_sound_network_with_harmless_loops_needs_no_search() {
    let (found, nodes) = search(
        "int n in [0, 100000]; process P[i in 1..100] {
          clock x; initial state idle; state busy invariant x <= 5;
          idle -> busy do x := 0; busy -> busy when n < 100000 do n := n + 1; busy -> idle when x >= 0;
        }",
    );
    assert!(found.timelocks.complete && found.traps.complete && found.traps.found.is_empty());
    assert!(nodes < 10_000, "{nodes}");
}

#[test]
fn a_way_out_that_can_wait_first_is_calm_though_it_is_on_a_loop() {
    let (found, nodes) = search(
        "process P[i in 1..100] {
          clock x; initial state asking invariant x <= 5; state resting invariant x < 3;
          asking -> resting do x := 0; resting -> asking do x := 0;
        }",
    );
    assert!(found.time_goes_on() && nodes < 10_000, "{nodes}");
}

#[test]
fn a_rule_that_fires_once_between_two_cycles_is_no_part_of_a_trap() {
    let (found, _) = search("initial urgent state p; urgent state q; p -> p; p -> q; q -> q;");
    let rules: Vec<_> = found.traps.found.iter().map(|trap| &trap.rules[..]).collect();
    assert_eq!(rules, [[0, 2]]);
}

#[test]
fn a_trap_names_no_rule_that_takes_time() {
    let model = model(
        "process Caller { clock x; initial state idle; state ringing;
          idle -> ringing when x >= 1 do x := 0; ringing -> idle when x >= 1 do x := 0; }
        process Phone { clock t; initial state busy invariant t <= 9; busy -> busy; }",
    );
    let report = check(&model, &options(Engine::Zone, 1), &mut |_| {});
    let rules: Vec<&[usize]> = stuck(&report).traps.found.iter().map(|it| &it.rules[..]).collect();
    assert_eq!(rules, [[2]]);
}
