//! Results as a SARIF 2.1.0 log, for code scanning.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{MAIN_SEPARATOR, Path};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use tpda_checker::Model;
use tpda_checker::internal::{Finding, Proof, codes, proof_table};
use tpda_checker::present::{Layout, LineKind};
use tpda_syntax::internal::code::Code;
use tpda_syntax::{Diagnostic, Severity};

use super::outcome::{MAX_LISTED, Outcome, shown};
use crate::source::Source;

/// The most related places of one result, and the most steps of its run.
const MAX_PLACES: usize = 100;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// One result for each diagnostic of a file. That of a finding has its run as a code flow.
pub fn results(outcome: &Outcome) -> Vec<Value> {
    let results = shown(&outcome.notices, MAX_LISTED).0.into_iter().map(|notice| {
        let mut result = result(outcome.source, &notice.diagnostic);
        if let Some((model, _)) = outcome.checked
            && let Some(proof) = notice.with_run().and_then(Finding::proof)
            && let Some(flow) = code_flow(outcome.source, model, proof, &notice.diagnostic.span)
        {
            result["codeFlows"] = json!([flow]);
        }
        result
    });
    results.collect()
}

/// A last wait fires no rule, so it stands at `place`, with the finding.
fn code_flow(source: &Source, model: &Model, proof: &Proof, place: &Range<usize>) -> Option<Value> {
    let table = proof_table(model, proof, Layout::NORMAL);
    let steps = table.iter().filter_map(|line| Some((&model.rules()[line.rule?].span, line)));
    let wait = proof.ending.wait().and(table.iter().rfind(|line| line.kind != LineKind::Note));
    let steps: Vec<Value> = (steps.chain(wait.map(|line| (place, line))).take(MAX_PLACES))
        .map(|(span, line)| json!({"location": location(source, span, Some(&line.text))}))
        .collect();
    let about = format!("{} Columns: {}", proof.conclusion, table[0].text);
    (!steps.is_empty())
        .then(|| json!({"message": message(&about), "threadFlows": [{"locations": steps}]}))
}

/// The whole log. A run is `successful` unless the tool itself failed.
pub fn log(results: Vec<Value>, successful: bool) -> String {
    let used: BTreeSet<&str> = results.iter().filter_map(|r| r["ruleId"].as_str()).collect();
    let rule = |code: Code| {
        json!({
            "id": code.name,
            "shortDescription": message(&code.name.replace('-', " ")),
            "fullDescription": message(code.description),
            "help": message(code.help),
        })
    };
    let used = used.into_iter().filter_map(|name| codes().find(|code| code.name == name));
    let rules: Vec<Value> = used.map(rule).collect();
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
