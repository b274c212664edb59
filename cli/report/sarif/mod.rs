//! Results as a SARIF 2.1.0 log, within the rules of GitHub's code scanning.

mod fingerprint;
mod place;
mod result;

use std::collections::{BTreeSet, HashSet};

use serde_json::{Value, json};
use tpda_checker::internal::codes;
use tpda_checker::present::count;
use tpda_syntax::Severity;
use tpda_syntax::internal::code::Code;

pub use result::Part;

/// GitHub refuses a run with more.
const MAX_RESULTS: usize = 25_000;

/// The results of all files.
#[derive(Default)]
pub struct Log {
    results: Vec<Value>,
    notifications: Vec<Value>,
    omitted: usize,
    has_failed: bool,
    /// The addresses of the files so far. Links may lead to one twice.
    seen: HashSet<String>,
}

impl Log {
    /// `is_checked` unless an error of the input or of the checker left the file without a verdict.
    pub fn add(&mut self, part: Part, is_checked: bool) {
        if !self.seen.insert(part.uri.clone()) {
            return;
        }
        if !is_checked {
            self.has_failed = true;
            self.notifications.push(json!({
                "level": "error",
                "message": message("This file could not be checked."),
                "locations": [{"physicalLocation": {"artifactLocation": {"uri": part.uri}}}],
            }));
        }
        self.omitted += part.omitted;
        self.results.extend(part.results);
        if self.results.len() > 2 * MAX_RESULTS {
            self.keep_gravest();
        }
    }

    /// Those that stay keep their order.
    fn keep_gravest(&mut self) {
        const LEVELS: [&str; 3] = ["error", "warning", "note"];
        let rank = |result: &Value| LEVELS.iter().position(|it| result["level"] == *it);
        let mut order: Vec<_> = self.results.iter().map(rank).zip(0..).collect();
        order.sort_unstable();
        let Some(&first_dropped) = order.get(MAX_RESULTS) else { return };
        self.omitted += order.len() - MAX_RESULTS;
        let all = std::mem::take(&mut self.results).into_iter().zip(0..);
        self.results.extend(all.filter(|(it, at)| (rank(it), *at) < first_dropped).map(|it| it.0));
    }

    pub fn finish(mut self) -> String {
        self.keep_gravest();
        if self.omitted > 0 {
            let text = format!(
                "{} left out: the log keeps the gravest {} of a file, and {MAX_RESULTS} in all.",
                count(self.omitted, "result"),
                super::outcome::MAX_LISTED,
            );
            self.notifications.push(json!({"level": "warning", "message": message(&text)}));
        }
        let used: BTreeSet<&str> =
            self.results.iter().filter_map(|it| it["ruleId"].as_str()).collect();
        let used = used.into_iter().filter_map(|name| codes().find(|code| code.name == name));
        let rules: Vec<Value> = used.map(rule).collect();
        let mut invocation = json!({"executionSuccessful": !self.has_failed});
        if !self.notifications.is_empty() {
            invocation["toolExecutionNotifications"] = self.notifications.into();
        }
        let mut log = json!({
            "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
            "version": "2.1.0",
            "runs": [{
                "tool": {"driver": {"name": "tpda", "version": env!("CARGO_PKG_VERSION"), "rules": rules}},
                "invocations": [invocation],
                "columnKind": "unicodeCodePoints",
            }],
        });
        // The macro would copy them.
        log["runs"][0]["results"] = self.results.into();
        format!("{log:#}\n")
    }
}

fn rule(code: Code) -> Value {
    json!({
        "id": code.name,
        "shortDescription": message(&code.name.replace('-', " ")),
        "fullDescription": message(code.description),
        "help": message(code.help),
        "defaultConfiguration": {"level": level(code.severity)},
    })
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note | Severity::Hint => "note",
    }
}

/// In a message, `{0}` is a placeholder and `[a](0)` a link.
fn escaped(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}").replace("](", "] (")
}

fn message(text: &str) -> Value {
    json!({"text": escaped(text)})
}

#[test]
fn a_full_log_keeps_the_gravest_and_says_so() {
    let mut log = Log::default();
    for (uri, level, number) in
        [("a", "note", 2), ("b", "warning", MAX_RESULTS - 2), ("c", "error", 1)]
    {
        let results = vec![json!({"level": level}); number];
        log.add(Part { uri: uri.into(), results, omitted: 1 }, true);
    }
    let log: Value = serde_json::from_str(&log.finish()).unwrap();
    let (results, invocation) = (&log["runs"][0]["results"], &log["runs"][0]["invocations"][0]);
    let levels = [0, 1, MAX_RESULTS - 1, MAX_RESULTS].map(|at| results[at]["level"].as_str());
    assert_eq!(levels, [Some("note"), Some("warning"), Some("error"), None]);
    let note = invocation["toolExecutionNotifications"][0]["message"]["text"].as_str().unwrap();
    assert!(note.starts_with("4 results left out"), "{note}");
}
