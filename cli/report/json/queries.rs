//! The field `queries`.

use serde::Serialize;
use tpda_checker::internal::{
    Answer, Example, OddRun, Outcome, Query, Sequel, Story, Value, answers, queries,
};
use tpda_checker::{Model, Report};

use super::runs::{Steps, initial};
use super::stop_name;
use crate::source::Source;

#[derive(Serialize)]
pub struct JsonQuery<'a> {
    text: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    line: Option<usize>,
    result: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    attained: Option<bool>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    vacuous: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    only_by: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stopped: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'a str>,
    #[serde(flatten)]
    story: Option<JsonStory<'a>>,
}

#[derive(Default, Serialize)]
struct JsonStory<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    initial: Option<Vec<String>>,
    run: Option<Steps<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    wait: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rounds: Option<Vec<Steps<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    since: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    repeats: Option<[usize; 2]>,
}

/// `None` if they were skipped.
pub fn list<'a>(
    source: &'a Source,
    model: &'a Model,
    report: &'a Report,
) -> Option<Vec<JsonQuery<'a>>> {
    let (queries, answers) = (queries(model), answers(report));
    let all = queries.iter().zip(answers).enumerate().map(|(index, (query, answer))| {
        let (own, line) = source.query_line(index, query);
        let file = (!std::ptr::eq(own, source)).then_some(own.name.as_str());
        JsonQuery { file, line, ..JsonQuery::new(model, query, answer) }
    });
    let is_skipped = !queries.is_empty() && answers.iter().all(|it| it.outcome == Outcome::Pending);
    (!is_skipped).then(|| all.collect())
}

impl<'a> JsonQuery<'a> {
    fn new(model: &'a Model, query: &'a Query, answer: &'a Answer) -> Self {
        let (result, value, stop, message) = match &answer.outcome {
            Outcome::Pending => ("unknown", None, None, None),
            Outcome::Holds => ("holds", None, None, None),
            Outcome::Fails => ("fails", None, None, None),
            Outcome::Measured(value) => ("measured", Some(*value), None, None),
            Outcome::Unknown(stop, value) => ("unknown", *value, Some(stop), None),
            Outcome::Unsupported(why) => ("unsupported", None, None, Some(why.as_str())),
            Outcome::Error(why) => ("error", None, None, Some(why.as_str())),
        };
        JsonQuery {
            text: &query.text,
            file: None,
            line: None,
            result,
            value: value.map(|value| match value {
                Value::Attained(number) | Value::Approached(number) => number.to_string(),
                Value::Unbounded => "unbounded".into(),
                Value::None => "none".into(),
            }),
            attained: value.map(|value| matches!(value, Value::Attained(_))),
            vacuous: answer.is_vacuous,
            only_by: answer.only_by.map(|run| match run {
                OddRun::Zeno => "zeno",
                OddRun::Timelock => "timelock",
            }),
            stopped: stop.map(stop_name),
            message,
            story: match &answer.example {
                Example::None => None,
                Example::TooLong => Some(JsonStory::default()),
                Example::Run(story) => Some(JsonStory::new(model, story)),
            },
        }
    }
}

impl<'a> JsonStory<'a> {
    fn new(model: &'a Model, story: &'a Story) -> Self {
        let (wait, rounds) = match &story.sequel {
            Sequel::Wait(delay) => (Some(delay.to_string()), None),
            Sequel::WaitForEver => (Some(super::runs::FOR_EVER.into()), None),
            Sequel::Rounds(rounds) => {
                (None, Some(rounds.iter().map(|it| Steps(model, it)).collect()))
            }
        };
        JsonStory {
            initial: initial(model, &story.run),
            run: Some(Steps(model, &story.run.steps)),
            wait,
            rounds,
            since: story.since.as_ref().map(ToString::to_string),
            repeats: story.repeats.as_ref().map(|steps| [steps.start, steps.end]),
        }
    }
}
