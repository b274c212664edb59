use std::path::Path;

use crate::support::{check, codes, root, tpda};

/// Each has a twin whose name ends in `-repaired`.
const BUGS: [(&str, &str); 4] = [
    ("cache", "zeno-loop"),
    ("interrupts", "zeno-loop"),
    ("retries", "zeno-loop"),
    ("stale-request", "timelock"),
];

fn example(name: &str) -> String {
    std::fs::read_to_string(root().join(format!("examples/{name}.tpda"))).unwrap()
}

#[test]
fn only_the_examples_with_a_bug_get_a_warning() {
    let results = tpda("check examples --thorough --format json", "").status(1).json_lines();
    assert!(results.len() >= 2 * BUGS.len());
    for result in results {
        let file = result["file"].as_str().unwrap();
        let bug = BUGS.iter().find(|(name, _)| Path::new(file).ends_with(format!("{name}.tpda")));
        assert_eq!(codes(&result), Vec::from_iter(bug.map(|(_, code)| *code)), "{result}");
        assert!(result["timelocks"].is_array(), "{result}");
    }
    for (name, _) in BUGS {
        tpda("check - --deny warnings", example(&format!("{name}-repaired"))).status(0);
    }
}

#[test]
fn the_first_command_of_the_readme_succeeds() {
    tpda("check examples --exit-zero", "").status(0).says("warning[zeno-loop]");
}

#[test]
fn the_changes_that_their_comments_suggest_give_a_finding() {
    let without_backoff = example("csma-cd").replace("MIN_BACKOFF = 10", "MIN_BACKOFF = 0");
    assert_eq!(check(without_backoff)["verdict"], "zeno");
    assert_eq!(check(example("keyboard").replace("@allow(zeno) key", "key"))["verdict"], "zeno");
    for (name, rule) in [("transactions", "cancel:"), ("resolver", "give_up:")] {
        let result = tpda("check - --thorough --format json", example(name).replace(rule, "//"));
        assert_eq!(codes(&result.json()), ["timelock"], "{name}");
    }
}

#[test]
fn fischer_is_mutually_exclusive_and_non_zeno_at_any_size() {
    tpda("check -", example("fischer")).status(0).says("3 assertions hold");
    let hasty = example("fischer").replace("when x > K", "when x >= K");
    tpda("check -", hasty).status(1).says("2 assertions fail");
    let large = example("fischer").replace("const N = 4;", "const N = 100;");
    assert!(large.contains("N = 100"));
    tpda("check - --zeno-only", large).status(0);
}

#[test]
fn only_timing_bounds_the_stack_of_nested_interrupts() {
    for (gap, depth) in [(12, "4"), (13, "3"), (8, "unbounded")] {
        let model =
            example("nested-interrupts").replace("UART_GAP = 12", &format!("UART_GAP = {gap}"));
        assert_eq!(check(model)["queries"][1]["value"], depth, "{gap}");
    }
}

#[test]
fn the_examples_are_formatted() {
    tpda("fmt --check examples", "").status(0);
}
