//! The answers to queries as findings.

use tpda_syntax::Severity;
use tpda_syntax::internal::code::Code;

use super::wording::{answer_text, is_aborted, tale};
use super::{Answer, Example, Outcome, Sequel, Story};
use crate::checks::faults::{RANGE_FAULT, range_faults};
use crate::checks::finding::{Check, Detail, Ending, Evidence, Finding, Kind, Place, Proof, Rank};
use crate::checks::why_not;
use crate::checks::words::rule_name;
use crate::model::query::{Ask, Condition};
use crate::runs::prospects::prospects;
use crate::{Model, Report, Stop};

pub(in crate::checks) const CHECK: Check = Check {
    kinds: &[
        &FAILED_ASSERTION,
        &VACUOUS_ASSERTION,
        &UNDECIDED_QUERY,
        &UNSUPPORTED_QUERY,
        &INVALID_QUERY,
    ],
    findings,
    decided: |report| {
        !report
            .answers
            .iter()
            .any(|it| matches!(it.outcome, Outcome::Pending | Outcome::Unknown(..)))
    },
};

static FAILED_ASSERTION: Kind = Kind {
    code: Code {
        name: "failed-assertion",
        severity: Severity::Error,
        description: "The model does not do what the assertion says.",
        help: "Follow the run to where the model goes wrong, or correct the assertion.",
    },
    noun: "failed assertion",
    rank: Rank(30),
    faded: false,
};

/// The run of a `possible` that holds, or of a measure. Nothing is wrong, so it is no diagnostic.
pub static EXAMPLE_RUN: Kind = Kind {
    code: Code { name: "example-run", severity: Severity::Hint, description: "", help: "" },
    noun: "example run",
    rank: Rank(90),
    faded: false,
};

static VACUOUS_ASSERTION: Kind = Kind {
    code: Code {
        name: "vacuous-assertion",
        severity: Severity::Warning,
        description: "The assertion holds only because its premise never does.",
        help: "Correct the premise, or find out why no run gets there.",
    },
    noun: "vacuous assertion",
    rank: Rank::LINT,
    faded: false,
};

static UNDECIDED_QUERY: Kind = Kind {
    code: Code {
        name: "undecided-query",
        severity: Severity::Note,
        description: "The search was stopped before it had an answer to the query.",
        help: "Allow more time or memory.",
    },
    noun: "undecided query",
    rank: Rank::NOTE,
    faded: false,
};

static UNSUPPORTED_QUERY: Kind = Kind {
    code: Code {
        name: "unsupported-query",
        severity: Severity::Note,
        description: "The query is correct, but of a kind that cannot be answered.",
        help: "Ask it in another way, or with another tool.",
    },
    noun: "unsupported query",
    rank: Rank::NOTE,
    faded: false,
};

/// A query that is judged apart from its model has an error.
pub static INVALID_QUERY: Kind = Kind {
    code: Code {
        name: "invalid-query",
        severity: Severity::Error,
        description: "A query that is judged apart from its model has an error.",
        help: "Correct the query.",
    },
    noun: "invalid query",
    rank: Rank::NOTE,
    faded: false,
};

fn findings(model: &Model, report: &Report) -> Vec<Finding> {
    let answers = report.answers.iter().enumerate();
    // A fault that has a finding of its own is not shown again for each query that it ends.
    let is_shown = range_faults(model, report) > 0;
    let answers = answers.filter(|(_, answer)| !(is_shown && is_aborted(answer)));
    answers.filter_map(|(index, answer)| finding(model, index, answer)).collect()
}

fn finding(model: &Model, index: usize, answer: &Answer) -> Option<Finding> {
    let query = &model.queries[index];
    let has_run = !matches!(answer.example, Example::None);
    let (kind, predicate) = match &answer.outcome {
        Outcome::Fails if matches!(query.ask, Ask::Possible(_)) => {
            (&FAILED_ASSERTION, "fails: no run gets there".into())
        }
        Outcome::Fails if matches!(query.ask, Ask::Forever(_)) => {
            (&FAILED_ASSERTION, "fails: no run keeps the condition true throughout".into())
        }
        Outcome::Fails => (&FAILED_ASSERTION, answer_text(query, answer)),
        Outcome::Holds if answer.is_vacuous => (&VACUOUS_ASSERTION, answer_text(query, answer)),
        Outcome::Holds if has_run => (&EXAMPLE_RUN, answer_text(query, answer)),
        Outcome::Measured(_) if has_run => {
            (&EXAMPLE_RUN, format!("is {}", answer_text(query, answer)))
        }
        Outcome::Unknown(..) => (&UNDECIDED_QUERY, format!("is {}", answer_text(query, answer))),
        Outcome::Unsupported(why) => (&UNSUPPORTED_QUERY, format!("is not answered: {why}")),
        Outcome::Error(why) if model.faults_abort && is_aborted(answer) => {
            (&RANGE_FAULT, format!("is not answered: {why}"))
        }
        Outcome::Error(why) => (&INVALID_QUERY, format!("has an error: {why}")),
        Outcome::Pending | Outcome::Holds | Outcome::Measured(_) => return None,
    };
    let explanation = format!("`{}` {predicate}", query.text);
    let mut finding = Finding::new(kind, vec![Place::Query(index)], explanation);
    finding.help = match answer.outcome {
        Outcome::Unknown(Stop::Time, _) => Some("allow more time".into()),
        Outcome::Unknown(Stop::Memory, _) => Some("allow more memory".into()),
        _ => None,
    };
    match &answer.example {
        Example::Run(story) if *kind != UNDECIDED_QUERY => {
            let (clause, conclusion) = tale(model, query, answer, story);
            finding.explanation += &clause;
            let ending = match &story.sequel {
                Sequel::Wait(delay) => Ending::after(delay.clone()),
                Sequel::WaitForEver => Ending::WaitForEver,
                Sequel::Rounds(rounds) => Ending::Rounds(rounds.clone()),
            };
            let proof = Proof {
                prefix: story.run.clone(),
                ending,
                limit: None,
                query: Some(index),
                conclusion,
            };
            finding.details = repeated(model, story);
            if asks_of_deadlock(&query.ask) {
                finding.details.extend(blocked(model, &proof));
            }
            finding.evidence = Evidence::Run(proof);
        }
        Example::TooLong if *kind != UNDECIDED_QUERY => finding.evidence = Evidence::TooLong,
        _ => {}
    }
    Some(finding)
}

/// A line on each rule of the steps that can repeat.
fn repeated(model: &Model, story: &Story) -> Vec<Detail> {
    let steps = &story.run.steps[story.repeats.clone().unwrap_or_default()];
    let mut rules: Vec<usize> =
        steps.iter().flat_map(|step| &step.edges).map(|&edge| model.edges[edge].rule).collect();
    rules.sort_unstable();
    rules.dedup();
    let detail = |rule| Detail {
        place: Place::Rule(rule),
        text: format!("`{}` repeats", rule_name(model, rule)),
    };
    rules.into_iter().map(detail).collect()
}

/// Why no rule can fire at the end of `proof`, if none can.
fn blocked(model: &Model, proof: &Proof) -> Vec<Detail> {
    let Ok(at) = proof.end(model) else { return Vec::new() };
    let next = prospects(model, &at);
    if next.possible.is_empty() { why_not::details(model, &at, &next) } else { Vec::new() }
}

fn asks_of_deadlock(ask: &Ask) -> bool {
    fn mentions(condition: &Condition) -> bool {
        match condition {
            Condition::Deadlock => true,
            Condition::Not(inner) => mentions(inner),
            Condition::All(operands) | Condition::Any(operands) => operands.iter().any(mentions),
            _ => false,
        }
    }
    matches!(ask, Ask::Always(it) | Ask::Never(it) | Ask::Possible(it) if mentions(it))
}
