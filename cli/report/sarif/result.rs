//! The results of one file.

use std::ops::Range;

use serde_json::{Value, json};
use tpda_checker::Model;
use tpda_checker::internal::{Finding, Notice, Proof, proof_table};
use tpda_checker::present::{Layout, LineKind};

use super::place::Artifact;
use super::{escaped, level, message};
use crate::report::outcome::{MAX_LISTED, Outcome, shown};

/// The most related places of one result, and the most steps of its run.
const MAX_PLACES: usize = 100;

/// The most related places that a message links to.
const MAX_LINKS: usize = 16;

/// The columns of a run's table, which no terminal limits here.
const WIDTH: usize = 1000;

/// What one file adds to the log.
pub struct Part {
    pub uri: String,
    pub results: Vec<Value>,
    pub omitted: usize,
}

impl Part {
    /// One result for each diagnostic. That of a finding has its run as a code flow.
    pub fn of(outcome: &Outcome) -> Part {
        let file = Artifact::new(outcome.source);
        let queries = outcome.source.filed.as_ref().map(|filed| Artifact::new(&filed.source));
        let (shown, omitted) = shown(&outcome.notices, MAX_LISTED);
        let results = shown.into_iter().map(|notice| {
            let place = match queries.as_ref().zip(outcome.source.filed_place(notice)) {
                Some((queries, (_, span))) => (queries, span),
                None => (&file, &notice.diagnostic.span),
            };
            let mut result = result(&file, notice, place);
            if let Some((model, _)) = outcome.checked
                && let Some(proof) = notice.with_run().and_then(Finding::proof)
                && let Some(flow) = code_flow(&file, model, proof, place)
            {
                result["codeFlows"] = json!([flow]);
            }
            result
        });
        Part { results: results.collect(), uri: file.uri, omitted }
    }
}

type Place<'a> = (&'a Artifact<'a>, &'a Range<usize>);

fn result(file: &Artifact, notice: &Notice, (own, span): Place) -> Value {
    let diagnostic = &notice.diagnostic;
    let (mut text, mut places) = (escaped(&diagnostic.message), Vec::new());
    for (id, related) in diagnostic.related.iter().take(MAX_PLACES).enumerate() {
        let mut place = file.location(&related.span, Some(&related.message));
        // Code scanning shows only the places that the message links to.
        if id < MAX_LINKS {
            let line = &place["physicalLocation"]["region"]["startLine"];
            text += &format!("\n[line {line}]({id}): {}", escaped(&related.message));
        }
        place["id"] = id.into();
        places.push(place);
    }
    if let Some(help) = &diagnostic.help {
        text += &format!("\nhelp: {}", escaped(help));
    }
    json!({
        "ruleId": diagnostic.code,
        "level": level(diagnostic.severity),
        "message": {"text": text},
        "locations": [own.location(span, None)],
        "partialFingerprints": {"primaryLocationLineHash": own.fingerprint(span.start)},
        "relatedLocations": places,
    })
}

/// A last wait fires no rule, so it stands at `place`, with the finding.
fn code_flow(file: &Artifact, model: &Model, proof: &Proof, place: Place) -> Option<Value> {
    // A step needs one whole line.
    let mut layout = Layout::NORMAL;
    layout.width = WIDTH;
    let mut table = proof_table(model, proof, layout);
    table.dedup_by(|next, step| {
        let goes_on = next.kind == LineKind::Continued;
        if goes_on {
            step.text.extend([" ", next.text.trim_start()]);
        }
        goes_on
    });
    let steps =
        table.iter().filter_map(|line| Some(((file, &model.rules()[line.rule?].span), line)));
    let wait = proof.ending.wait().and(table.iter().rfind(|line| line.kind != LineKind::Note));
    let steps: Vec<Value> = (steps.chain(wait.map(|line| (place, line))).take(MAX_PLACES))
        .map(|((file, span), line)| json!({"location": file.location(span, Some(&line.text))}))
        .collect();
    let about = format!("{} Columns: {}", proof.conclusion, table[0].text);
    (!steps.is_empty())
        .then(|| json!({"message": message(&about), "threadFlows": [{"locations": steps}]}))
}
