//! Other people's models, which are read from `../shared/peers` where that exists.

use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::support::{Folder, assert_witnesses, root, strings, tpda, tpda_on};

/// Each model of a collection, with one column of its `expected.tsv`.
fn collection(name: &str, column: &str) -> Vec<(PathBuf, String)> {
    let folder = root().join("../shared/peers").join(name);
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let mut rows = table.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let column = rows.next().unwrap().iter().position(|&title| title == column).unwrap();
    let models: Vec<_> = rows.map(|row| (folder.join(row[0]), row[column].to_owned())).collect();
    assert!(!models.is_empty());
    models
}

fn assert_verdicts(flags: &str, models: &[(PathBuf, String)]) {
    let line = format!("check --format json --timeout 600 {flags}");
    let results = tpda_on(&line, models.iter().map(|(path, _)| path)).json_lines();
    assert_eq!(results.len(), models.len());
    for (result, (path, verdict)) in results.iter().zip(models) {
        assert_eq!(result["verdict"], **verdict, "{}: {}", path.display(), result["diagnostics"]);
        assert_witnesses(result, 3);
    }
}

#[test]
#[cfg_attr(not(has_peers), ignore = "skipped: ../shared/peers is absent")]
fn aged_verdicts() {
    assert_verdicts("--zeno-only", &collection("aged", "verdict"));
}

#[test]
#[cfg_attr(not(has_peers), ignore = "skipped: ../shared/peers is absent")]
fn the_pushdown_dialect_with_ages_has_the_aged_verdicts() {
    let original = |(path, verdict): (PathBuf, String)| {
        let name = path.with_extension("txt").file_name().unwrap().to_owned();
        (path.parent().unwrap().with_file_name("pdta").join(name), verdict)
    };
    let models: Vec<_> = collection("aged", "verdict").into_iter().map(original).collect();
    assert_verdicts("--zeno-only --first --ages", &models);
}

#[test]
#[cfg_attr(not(has_peers), ignore = "skipped: ../shared/peers is absent")]
fn tchecker_verdicts() {
    assert_verdicts("--zeno-only --first", &collection("tchecker", "verdict"));
}

#[test]
#[cfg_attr(not(has_peers), ignore = "skipped: ../shared/peers is absent")]
fn tchecker_verdicts_after_import() {
    let folder = Folder::with(&[]);
    let import = |(path, verdict): (PathBuf, String)| {
        let name = format!("{}.tpda", path.file_stem().unwrap().display());
        folder.write(&name, tpda_on("import", [&path]).status(0).stdout);
        (folder.path(&name), verdict)
    };
    let models: Vec<_> = collection("tchecker", "verdict").into_iter().map(import).collect();
    assert_verdicts("--zeno-only --first", &models);
    folder.tpda("fmt --check .").status(0);
}

#[test]
#[cfg_attr(not(has_peers), ignore = "skipped: ../shared/peers is absent")]
fn pdta_state_sets_directly_and_after_import() {
    let reach = "reach --empty-stack --format json --timeout 600";
    for (path, states) in collection("pdta", "empty_stack_states") {
        let expected: BTreeSet<&str> = states.split_whitespace().collect();
        let imported = tpda_on("import", [&path]).status(0).stdout;
        for output in [tpda_on(reach, [&path]), tpda(&format!("{reach} -"), imported)] {
            assert_eq!(strings(&output.status(0).json()["states"]), expected, "{}", path.display());
        }
    }
}
