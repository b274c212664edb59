use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{assert_witnesses, root, strings, tpda_on};

#[test]
fn every_case_gets_its_findings() {
    let folder = root().join("tests/cases");
    let expected = std::fs::read_to_string(folder.join("expected.jsonl")).unwrap();
    let expected: Vec<Value> = expected.lines().map(|l| serde_json::from_str(l).unwrap()).collect();
    let paths = expected.iter().map(|case| folder.join(case["file"].as_str().unwrap()));
    let results = tpda_on("check --format json --rounds 25", paths).status(1).json_lines();
    assert_eq!(results.len(), expected.len());
    let numbers = |list: &Value| -> BTreeSet<u64> {
        list.as_array().unwrap().iter().map(|rule| rule.as_u64().unwrap()).collect()
    };
    for (result, case) in results.iter().zip(&expected) {
        assert_eq!(result["verdict"], case["verdict"], "{result}");
        assert_eq!(result["complete"], true, "{result}");
        assert_eq!(result["dead_rules"], case["dead_rules"], "{result}");
        let unreachable = strings(&result["unreachable_states"]);
        assert_eq!(unreachable, strings(&case["unreachable_states"]), "{result}");
        assert_witnesses(result, 25);
        let mut left = numbers(&case["zeno_rules"]);
        let mut rules =
            result["loops"].as_array().unwrap().iter().flat_map(|l| numbers(&l["rules"]));
        assert!(rules.all(|rule| left.remove(&rule)), "{result}");
    }
}
