//! Results as a SARIF 2.1.0 log, for code scanning.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{MAIN_SEPARATOR, Path};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use tpda_checker::present::{self, Layout};
use tpda_syntax::{Diagnostic, Severity};

use super::{MAX_LISTED, Outcome, shown};
use crate::source::Source;

/// The most related places of one result, and the most steps of its run.
const MAX_PLACES: usize = 100;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// One result for each diagnostic of a file. That of a loop has its run as a code flow.
pub fn results(outcome: &Outcome) -> Vec<Value> {
    let source = outcome.source;
    let mut loops = outcome.checked.iter().flat_map(|(model, report)| {
        present::ordered_loops(report).into_iter().map(move |found| (model, found))
    });
    let results = shown(&outcome.diagnostics, MAX_LISTED).0.into_iter().map(|diagnostic| {
        let mut result = result(source, diagnostic);
        if diagnostic.code == "zeno-loop"
            && let Some((model, found)) = loops.next()
            && let Some(witness) = &found.witness
        {
            let table = present::witness_table(model, witness, Layout::NORMAL);
            let steps = table.iter().filter_map(|line| {
                let span = &model.rules()[line.rule?].span;
                Some(json!({"location": location(source, span, Some(&line.text))}))
            });
            let steps: Vec<Value> = steps.take(MAX_PLACES).collect();
            if !steps.is_empty() {
                let about =
                    format!("{} Columns: {}", present::limit_sentence(witness), table[0].text);
                result["codeFlows"] =
                    json!([{"message": message(&about), "threadFlows": [{"locations": steps}]}]);
            }
        }
        result
    });
    results.collect()
}

/// The whole log. A run is `successful` unless the tool itself failed.
pub fn log(results: Vec<Value>, successful: bool) -> String {
    let codes: BTreeSet<&str> = results.iter().filter_map(|r| r["ruleId"].as_str()).collect();
    let rule =
        |code: &str| json!({"id": code, "shortDescription": {"text": code.replace('-', " ")}});
    let rules: Vec<Value> = codes.into_iter().map(rule).collect();
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {"name": "tpda", "version": env!("CARGO_PKG_VERSION"), "rules": rules}},
            "invocations": [{"executionSuccessful": successful}],
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    });
    format!("{log:#}\n")
}

fn result(source: &Source, diagnostic: &Diagnostic) -> Value {
    let level = match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note | Severity::Hint => "note",
    };
    let help = diagnostic.help.as_ref().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
    let related = diagnostic.related.iter().take(MAX_PLACES).enumerate().map(|(id, related)| {
        let mut place = location(source, &related.span, Some(&related.message));
        place["id"] = id.into();
        place
    });
    json!({
        "ruleId": diagnostic.code,
        "level": level,
        "message": message(&format!("{}{help}", diagnostic.message)),
        "locations": [location(source, &diagnostic.span, None)],
        "relatedLocations": related.collect::<Vec<_>>(),
    })
}

fn message(text: &str) -> Value {
    json!({"text": text})
}

fn location(source: &Source, span: &Range<usize>, text: Option<&str>) -> Value {
    let (start, end) = (source.position(span.start), source.position(span.end));
    let mut location = json!({"physicalLocation": {
        "artifactLocation": {"uri": uri(source.label())},
        "region": {"startLine": start.0, "startColumn": start.1, "endLine": end.0, "endColumn": end.1},
    }});
    if let Some(text) = text {
        location["message"] = message(text);
    }
    location
}

/// A relative path stays relative, which is how code scanning finds the file in a repository.
fn uri(name: &str) -> String {
    let path = name.replace(MAIN_SEPARATOR, "/");
    let path = utf8_percent_encode(path.trim_start_matches("./"), ESCAPED).to_string();
    match Path::new(name).is_absolute() {
        true => format!("file:///{}", path.trim_start_matches('/')),
        false => path,
    }
}
