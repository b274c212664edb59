//! Timelocks and traps as findings.

use tpda_syntax::Severity;
use tpda_syntax::internal::code::Code;

use super::{Stall, Timelock, Trap};
use crate::checks::finding::{Check, Ending, Evidence, Finding, Kind, Place, Proof, Rank};
use crate::checks::why_not::details;
use crate::checks::words::{listed, rule_name};
use crate::runs::prospects::{Obstacle, Prospects, prospects};
use crate::runs::window::Window;
use crate::{Model, Rational, Replay};

pub(in crate::checks) const TRAPS: Check = Check {
    kinds: &[&ZENO_TRAP],
    findings: |model, report| report.stuck.traps.found.iter().map(|it| trap(model, it)).collect(),
    decided: |report| report.stuck.traps.complete,
};

pub(in crate::checks) const TIMELOCKS: Check = Check {
    kinds: &[&TIMELOCK],
    findings: |model, report| {
        report.stuck.timelocks.found.iter().map(|it| timelock(model, it)).collect()
    },
    decided: |report| report.stuck.timelocks.complete,
};

/// A run gets to where rules go on firing, but time is bounded whatever they do.
pub static ZENO_TRAP: Kind = Kind {
    code: Code {
        name: "zeno-trap",
        severity: Severity::Warning,
        description: "A run gets to where rules go on firing, but time is bounded whatever they do.",
        help: "Keep a way out open until time runs out, or leave before it closes.",
    },
    noun: "zeno trap",
    rank: Rank(10),
    faded: false,
};

/// A run gets to where nothing can fire, and time cannot go on.
pub static TIMELOCK: Kind = Kind {
    code: Code {
        name: "timelock",
        severity: Severity::Warning,
        description: "A run gets to where nothing can fire, and time cannot go on.",
        help: "Widen the bound of a way out, tighten the invariant, or guard the way in.",
    },
    noun: "timelock",
    rank: Rank(20),
    faded: false,
};

fn timelock(model: &Model, found: &Timelock) -> Finding {
    let is_frozen = |declared: usize| {
        let instance = model.states.iter().find(|state| state.declared == declared);
        instance.is_some_and(|state| {
            state.urgent || state.committed || state.invariant.clocks.is_empty()
        })
    };
    let place = |&state: &usize| match is_frozen(state) {
        true => Place::State(state),
        false => Place::Invariant(state),
    };
    let places = found.states.iter().map(place).collect();
    let names =
        listed(found.states.iter().map(|&it| format!("`{}`", model.declared_states[it].name)));
    let Some(end) = found.stall.as_ref().and_then(|stall| End::of(model, stall)) else {
        let explanation = format!("time stops in {names}, and nothing can fire");
        return Finding {
            evidence: Evidence::TooLong,
            ..Finding::new(&TIMELOCK, places, explanation)
        };
    };
    debug_assert!(end.next.possible.is_empty(), "a step is possible in a timelock");
    let (limit, since) = (&end.stall.limit, end.last_chance(model));
    let explanation = format!("nothing can fire {since}, and time stops at {limit} in {names}");
    let conclusion = format!("From here no rule can fire, and {}.", end.stop(model));
    let help = Some(advice(model, &end.next));
    Finding { help, ..end.finding(model, Finding::new(&TIMELOCK, places, explanation), conclusion) }
}

fn trap(model: &Model, found: &Trap) -> Finding {
    let places = found.rules.iter().copied().map(Place::Rule).collect();
    let names = listed(found.rules.iter().map(|&rule| format!("`{}`", rule_name(model, rule))));
    let Some(end) = found.stall.as_ref().and_then(|stall| End::of(model, stall)) else {
        let explanation = format!("{names} can fire for ever, but time is bounded on every run");
        return Finding {
            evidence: Evidence::TooLong,
            ..Finding::new(&ZENO_TRAP, places, explanation)
        };
    };
    let (limit, now) = (&end.stall.limit, end.at.time());
    let explanation =
        format!("{names} can fire for ever, but no run gets past time {limit} any more");
    let conclusion = format!(
        "From here, at time {now}, some rule can always fire, but no run gets past time {limit}."
    );
    let help =
        Some("try keeping a way out open until time runs out, or leaving before it closes".into());
    Finding {
        help,
        ..end.finding(model, Finding::new(&ZENO_TRAP, places, explanation), conclusion)
    }
}

/// Where a stall ends.
struct End<'a> {
    stall: &'a Stall,
    /// After its last step.
    arrival: Replay<'a>,
    /// After its wait.
    at: Replay<'a>,
    next: Prospects,
}

impl<'a> End<'a> {
    fn of(model: &'a Model, stall: &'a Stall) -> Option<End<'a>> {
        let arrival = stall.run.replay(model).ok()?;
        let mut at = arrival.clone();
        at.wait(&stall.wait).ok()?;
        Some(End { stall, next: prospects(model, &at), arrival, at })
    }

    /// Adds the run, and why each blocked rule cannot fire.
    fn finding(&self, model: &Model, finding: Finding, conclusion: String) -> Finding {
        let Stall { run, wait, limit } = self.stall.clone();
        let proof = Proof {
            prefix: run,
            ending: Ending::after(wait),
            limit: Some(limit),
            query: None,
            conclusion,
        };
        let details = details(model, &self.at, &self.next);
        Finding { details, evidence: Evidence::Run(proof), ..finding }
    }

    /// Such as `after time 9`: when the last step that was still possible ceased to be.
    fn last_chance(&self, model: &Model) -> String {
        let earlier = prospects(model, &self.arrival);
        let later = |one: Window, other: Window| if one.ends_before(&other) { other } else { one };
        let last = earlier.possible.into_iter().map(|step| step.delays).reduce(later);
        let time = |delay: &Rational| self.arrival.time() + delay;
        match last.and_then(|delays| delays.high) {
            _ if !earlier.complete => format!("from time {} on", self.at.time()),
            Some(end) if !end.open => format!("after time {}", time(&end.value)),
            Some(end) => format!("from time {} on", time(&end.value)),
            None if self.stall.run.steps.is_empty() => "from the start".into(),
            None => format!("after the step at time {}", self.arrival.time()),
        }
    }

    /// Such as "the invariant `x <= 10` of `busy` stops time at 11".
    fn stop(&self, model: &Model) -> String {
        let limit = &self.stall.limit;
        let Some(&stopper) = self.next.stoppers.first() else {
            return format!("time stops at {limit}");
        };
        let (state, name) = (&model.states[stopper], model.state_name(stopper));
        if state.committed || state.urgent {
            let kind = if state.committed { "committed" } else { "urgent" };
            return format!("no time passes in the {kind} state `{name}`");
        }
        if self.at.is_frozen_by(stopper) {
            return format!("no time passes while an urgent channel is ready in `{name}`");
        }
        let invariant = &model.declared_states[state.declared].invariant;
        let is_open = self.next.delays.high.as_ref().is_some_and(|end| end.open);
        let when = if is_open { "just before" } else { "at" };
        format!("the invariant `{invariant}` of `{name}` stops time {when} {limit}")
    }
}

/// Goes by the rules out of the states that stop time, and else by the others.
fn advice(model: &Model, next: &Prospects) -> String {
    let is_own = |edge: usize| next.stoppers.contains(&model.edges[edge].from);
    if !next.blocked.iter().any(|it| is_own(it.edge)) {
        return "no rule leaves this state: add one, or let time pass here".into();
    }
    let in_order = [true, false].into_iter().flat_map(|own| {
        next.blocked.iter().filter(move |it| is_own(it.edge) == own).map(|it| &it.obstacle)
    });
    let mut advice = in_order.filter_map(|obstacle| match obstacle {
        Obstacle::Late(_) | Obstacle::Clash { .. } => {
            Some("try widening the bound that is missed, or an invariant that leaves in time")
        }
        Obstacle::Early(_) => {
            Some("try lowering the bound that is not reached, or allowing a longer stay")
        }
        _ => None,
    });
    advice.next().unwrap_or("try a rule for this case, or a test on the way in").into()
}
