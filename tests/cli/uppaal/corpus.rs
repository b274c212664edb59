//! Other people's models, which are read from `../shared/peers` where that exists.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::results;
use crate::support::{codes, command, finish, root, tpda_on};

/// Those whose queries take over five seconds in a debug build. They are only read.
/// The recorded deadlock of the second is stale: its README shows UPPAAL finding none.
const SLOW: [&str; 3] = ["raft.xml", "Based-on-UPPAAL.xml", "elevator/system.xml"];

/// It compares two clocks.
const REFUSED: &str = "example_system.xml";

fn peers() -> PathBuf {
    root().join("../shared/peers")
}

/// For each model, the queries with a known answer.
fn known() -> BTreeMap<PathBuf, Vec<(String, String)>> {
    let table = std::fs::read_to_string(peers().join("uppaal/expected.tsv")).unwrap();
    let mut models: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for row in table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let answer = match row[2] {
            "true" => Some("holds"),
            "false" => Some("fails"),
            _ => row[3].strip_prefix("recorded result: value "),
        };
        let queries = models.entry(peers().join("uppaal").join(row[0])).or_default();
        queries.extend(answer.map(|answer| (row[1].to_owned(), answer.to_owned())));
    }
    models
}

#[test]
#[cfg_attr(not(has_peers), ignore = "skipped: ../shared/peers is absent")]
fn the_models_are_read_and_have_their_known_answers() {
    let mut answers = 0;
    for (path, queries) in known() {
        let name = path.to_str().unwrap();
        if name.ends_with(REFUSED) {
            assert_eq!(
                codes(&tpda_on("check --format json", [&path]).json()),
                ["clock-difference"]
            );
        } else if queries.is_empty() || SLOW.iter().any(|slow| name.ends_with(slow)) {
            tpda_on("graph --no-check --format dot", [&path]).status(0);
        } else {
            let mut command = command(root());
            command.args([
                "check",
                "--format=json",
                "--zeno-only",
                "--first",
                "--timeout=600",
                name,
            ]);
            let checked =
                finish(command.args(queries.iter().flat_map(|it| ["--query", &it.0])), "");
            let expected: Vec<&str> = queries.iter().map(|it| it.1.as_str()).collect();
            assert_eq!(results(&checked.json()), expected, "{name}");
            answers += queries.len();
        }
    }
    assert!(answers > 60, "{answers}");
}

#[test]
#[cfg_attr(not(has_peers), ignore = "skipped: ../shared/peers is absent")]
fn networks_in_both_formats_have_one_verdict() {
    for (uppaal, tchecker) in [
        ("ticktac-project+benchmarks/fischer.xml", "fischer_2"),
        ("ticktac-project+benchmarks/fischer-TY.xml", "fischer-ty_2"),
        ("ticktac-project+benchmarks/csmacd.xml", "csmacd_2"),
        ("ticktac-project+benchmarks/fddi.xml", "fddi_2"),
        ("ticktac-project+benchmarks/scheduler.xml", "scheduler_2"),
        ("ticktac-project+benchmarks/sts.xml", "sts_2"),
        ("ftsrg+theta/critical-2-25-50.xta", "critical-region_2"),
        ("ftsrg+theta/csma-4.xta", "csmacd_2"),
        ("ftsrg+theta/fddi-2.xta", "fddi_2"),
        ("ftsrg+theta/fischer-2-32-64.xta", "fischer_2"),
    ] {
        let paths = [format!("uppaal/{uppaal}"), format!("tchecker/{tchecker}.tck")];
        let line = "check --format json --zeno-only --first --timeout 600";
        let both = tpda_on(line, paths.map(|path| peers().join(path))).json_lines();
        assert_ne!(both[0]["verdict"], "error", "{uppaal}");
        assert_eq!(both[0]["verdict"], both[1]["verdict"], "{uppaal}");
    }
}
