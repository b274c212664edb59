//! Why a rule cannot fire, in words.

use super::finding::{Detail, Place};
use super::words::{self, edge_name, listed};
use crate::runs::prospects::{Blocked, Gauge, Need, Obstacle, Prospects};
use crate::{Model, Replay};

/// The most rules that a finding explains, of the states that it is about and of the others.
const MAX_OWN: usize = 100;
const MAX_OTHERS: usize = 8;

/// A line for each blocked rule of `next`, those out of the states that stop time first.
pub(super) fn details(model: &Model, at: &Replay, next: &Prospects) -> Vec<Detail> {
    let is_own = |it: &&Blocked| next.stoppers.contains(&model.edges[it.edge].from);
    let (own, mut others): (Vec<&Blocked>, Vec<_>) = next.blocked.iter().partition(is_own);
    if !own.is_empty() {
        // A process that only waits for a partner is not to blame.
        others.retain(|it| !matches!(it.obstacle, Obstacle::Partner { .. } | Obstacle::Alone));
    }
    let mut details: Vec<Detail> = Vec::new();
    for (group, most) in [(own, MAX_OWN), (others, MAX_OTHERS)] {
        let most = details.len() + most;
        for blocked in group {
            let place = Place::Rule(model.edges[blocked.edge].rule);
            if details.len() < most && details.iter().all(|it| it.place != place) {
                details.push(Detail { place, text: why_not(model, at, next, blocked) });
            }
        }
    }
    details
}

/// Such as "`done` needs `req` no older than 8, and it is 9". `blocked` is one of `next`, which are
/// the prospects at `at`.
pub fn why_not(model: &Model, at: &Replay, next: &Prospects, blocked: &Blocked) -> String {
    let Blocked { edge, culprit, ref obstacle } = *blocked;
    let name = format!("`{}`", edge_name(model, edge));
    let subject = match culprit == edge {
        true => name.clone(),
        false => format!("{name} fires with `{}`, which", edge_name(model, culprit)),
    };
    let state = |state: usize| format!("`{}`", model.state_name(state));
    let symbol = |symbol: usize| format!("`{}`", model.symbols[symbol]);
    match obstacle {
        Obstacle::Test(ints) => {
            let tests = &model.rules[model.edges[culprit].rule].tests;
            let value = |&int: &usize| {
                let value = model.int_text(int, at.ints()[int].into());
                format!("`{}` is {value}", model.ints[int].name)
            };
            match ints.is_empty() {
                true => format!("{subject} needs `{tests}`, which is false"),
                false => {
                    format!("{subject} needs `{tests}`, and {}", listed(ints.iter().map(value)))
                }
            }
        }
        Obstacle::Late(need) => {
            format!(
                "{subject} needs {}, and {} is {}",
                bound(model, need),
                it(model, need),
                need.value
            )
        }
        Obstacle::Early(need) => {
            let (bound, it) = (bound(model, need), it(model, need));
            let end = next.delays.high.as_ref();
            let when = if end.is_some_and(|end| end.open) { "before" } else { "when" };
            let last = end.map_or(need.value.clone(), |end| &need.value + &end.value);
            format!("{subject} needs {bound}, and time stops {when} {it} is {last}")
        }
        Obstacle::Clash { lower, upper } => {
            let (lower, upper) = (bound(model, lower), bound(model, upper));
            format!("{name} needs {lower} and {upper}, which never hold together")
        }
        &Obstacle::Stack { wanted, top } => {
            let found = top.map_or("the stack is empty".into(), |top| symbol(top) + " is on top");
            format!("{subject} pops {}, and {found}", symbol(wanted))
        }
        &Obstacle::PushedAge(pushed) => {
            format!("{subject} pops {} at an age that it was not just pushed with", symbol(pushed))
        }
        &Obstacle::Invariant(broken) => {
            let invariant = &model.declared_states[model.states[broken].declared].invariant;
            format!("{subject} would break the invariant `{invariant}` of {}", state(broken))
        }
        &Obstacle::Fault(fault) => {
            format!("{subject} is disabled, because {}", words::fault(model, fault))
        }
        Obstacle::Endless => format!("{name} runs a `while` that does not end"),
        &Obstacle::Partner { process, edge: with_label } => {
            let partner = model.processes[process].name.as_deref().unwrap_or_default();
            let label = model.rules[model.edges[with_label.unwrap_or(edge)].rule].label.as_deref();
            format!("`{partner}` is not ready for `{}`", label.unwrap_or_default())
        }
        Obstacle::Outranked => format!("{subject} gives way to a step of higher priority"),
        Obstacle::Alone => format!("{name} has no partner in any other process"),
        &Obstacle::Committed(other) => {
            format!("{name} must wait, because {} is committed", state(other))
        }
    }
}

/// Such as "`x <= 5`", "`x <= 5` for the invariant of `busy`" or "`req` no older than 8".
fn bound(model: &Model, need: &Need) -> String {
    let Need { bound, upper, strict, .. } = *need;
    let (sign, age) = match (upper, strict) {
        (true, true) => ("<", "younger than"),
        (true, false) => ("<=", "no older than"),
        (false, true) => (">", "older than"),
        (false, false) => (">=", "no younger than"),
    };
    let test = match need.gauge {
        Gauge::Clock(clock) => format!("`{} {sign} {bound}`", model.clocks[clock]),
        Gauge::Age(symbol) => format!("`{}` {age} {bound}", model.symbols[symbol]),
    };
    match need.invariant {
        Some(state) => format!("{test} for the invariant of `{}`", model.state_name(state)),
        None => test,
    }
}

/// What to call the subject of a bound, right after the bound.
fn it(model: &Model, need: &Need) -> String {
    match need.gauge {
        Gauge::Clock(clock) => format!("`{}`", model.clocks[clock]),
        Gauge::Age(_) => "it".into(),
    }
}

#[test]
fn two_bounds_that_can_each_be_met_are_named_together() {
    let text = "clock x, y; initial state p; go: p -> p when x >= 2 && y < 2;";
    let model = &crate::lower::from_text(text).unwrap();
    let at = &Replay::new(model, &[0]).unwrap();
    let next = &crate::runs::prospects::prospects(model, at);
    let words = why_not(model, at, next, &next.blocked[0]);
    assert_eq!(words, "`go` needs `x >= 2` and `y < 2`, which never hold together");
}
