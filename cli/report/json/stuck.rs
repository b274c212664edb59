//! The fields `traps` and `timelocks`.

use serde::Serialize;
use tpda_checker::internal::{Searched, Stall, stuck};
use tpda_checker::{Model, Report};

use super::runs::{Steps, initial};

#[derive(Default, Serialize)]
pub struct JsonStuck<'a> {
    traps: Option<Vec<JsonTrap<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    traps_complete: Option<bool>,
    timelocks: Option<Vec<JsonTimelock<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    timelocks_complete: Option<bool>,
}

#[derive(Serialize)]
struct JsonTrap<'a> {
    rules: &'a [usize],
    #[serde(flatten)]
    stall: JsonStall<'a>,
}

#[derive(Serialize)]
struct JsonTimelock<'a> {
    states: Vec<&'a str>,
    #[serde(flatten)]
    stall: JsonStall<'a>,
}

#[derive(Serialize)]
struct JsonStall<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    initial: Option<Vec<String>>,
    run: Option<Steps<'a>>,
    wait: Option<String>,
    limit: Option<String>,
}

impl<'a> JsonStuck<'a> {
    pub fn new(model: &'a Model, report: &'a Report) -> JsonStuck<'a> {
        let stall = |stall: Option<&'a Stall>| JsonStall {
            initial: stall.and_then(|it| initial(model, &it.run)),
            run: stall.map(|it| Steps(model, &it.run.steps)),
            wait: stall.map(|it| it.wait.to_string()),
            limit: stall.map(|it| it.limit.to_string()),
        };
        let (traps, traps_complete) = searched(&stuck(report).traps, |it| JsonTrap {
            rules: &it.rules,
            stall: stall(it.stall.as_ref()),
        });
        let (timelocks, timelocks_complete) =
            searched(&stuck(report).timelocks, |it| JsonTimelock {
                states: it
                    .states
                    .iter()
                    .map(|&state| &*model.declared_states()[state].name)
                    .collect(),
                stall: stall(it.stall.as_ref()),
            });
        JsonStuck { traps, traps_complete, timelocks, timelocks_complete }
    }
}

/// A list, unless nothing is known, and `false` if it is not whole.
fn searched<'a, T, J>(
    searched: &'a Searched<T>,
    write: impl Fn(&'a T) -> J,
) -> (Option<Vec<J>>, Option<bool>) {
    if searched.found.is_empty() && !searched.complete {
        return (None, None);
    }
    (Some(searched.found.iter().map(write).collect()), (!searched.complete).then_some(false))
}
