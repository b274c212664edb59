//! The rules of SARIF and of GitHub's code scanning.

use serde_json::Value;

use crate::support::Folder;

const LOOP: &str = "initial state p; state q;\np -> q;\nq -> p;\n";

fn run(folder: &Folder, paths: &str) -> Value {
    folder.tpda(&format!("check {paths} --format sarif")).json()["runs"][0].take()
}

#[test]
fn a_fingerprint_is_that_of_the_upload_action_and_follows_its_line() {
    let moved = format!("// A comment.\r\n\r\n{}", LOOP.replace('\n', "\r\n").replace(' ', " \t"));
    let folder = Folder::with(&[("a.tpda", LOOP), ("b.tpda", &moved)]);
    for name in ["a.tpda", "b.tpda"] {
        let prints = &run(&folder, name)["results"][0]["partialFingerprints"];
        assert_eq!(prints["primaryLocationLineHash"], "2d4d90e99d324871:1");
    }
}

#[test]
fn messages_double_their_braces_and_link_to_related_places() {
    let folder =
        Folder::with(&[("a.tpda", LOOP), ("b.xta", "process P() { state s; init s; system P;")]);
    let results = run(&folder, "a.tpda b.xta")["results"].take();
    let text = |result: &Value| result["message"]["text"].as_str().unwrap().to_owned();
    assert!(text(&results[0]).contains("\n[line 3](0): "), "{results}");
    assert_eq!(results[0]["relatedLocations"][0]["id"], 0);
    assert_eq!(text(results.as_array().unwrap().last().unwrap()), "expected `}}`, found `system`");
}

#[test]
fn a_run_fails_only_if_a_file_is_not_checked() {
    let folder = Folder::with(&[("a.tpda", LOOP)]);
    assert_eq!(run(&folder, "a.tpda")["invocations"][0]["executionSuccessful"], true);
    let invocation = &run(&folder, "a.tpda gone.tpda")["invocations"][0];
    assert_eq!(invocation["executionSuccessful"], false);
    let place = &invocation["toolExecutionNotifications"][0]["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "gone.tpda");
}

#[test]
#[cfg(unix)]
fn symbolic_links_are_resolved() {
    let folder = Folder::with(&[("real/a.tpda", LOOP)]);
    std::os::unix::fs::symlink("real", folder.path("link")).unwrap();
    let results = run(&folder, "link/a.tpda real/a.tpda")["results"].take();
    assert_eq!(results, run(&folder, "real/a.tpda")["results"]);
    let place = &results[0]["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "real/a.tpda");
}
