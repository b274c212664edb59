//! What can happen next, in words.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Simulation;
use crate::checks::why_not::why_not;
use crate::checks::words::{edge_name, listed};
use crate::model::step::StackOp;
use crate::runs::prospects::{Blocked, Obstacle, Possible, Prospects};
use crate::runs::window::Window;
use crate::{Model, Rational, Replay, Step};

const MAX_HINDRANCES: usize = 1000;

/// The most changes that the effect of an offer spells out.
const MAX_CHANGES: usize = 8;

/// What the user may do at one place of a [`Simulation`].
#[derive(Clone, Debug)]
pub struct Outlook {
    /// The delays that the states allow.
    pub delays: Window,
    /// That in a sentence, and in another whether the run is at its end.
    pub waiting: String,
    /// The steps that are possible now or after a delay, the earliest first.
    pub offers: Vec<Offer>,
    /// The other rules out of the present states, once for each process instance.
    pub hindrances: Vec<Hindrance>,
    /// If not, there are more of either than are listed.
    pub complete: bool,
}

/// A step that the user may take.
#[derive(Clone, Debug)]
pub struct Offer {
    /// Tells it from the others, and from whatever takes its place after an edit.
    pub id: String,
    /// Such as `Train[1].go + Gate.go`.
    pub name: String,
    /// Such as `idle -> busy`, `n := 3` and `push req`.
    pub changes: Vec<String>,
    /// Its delays in words, such as `now` or `after 2 to 5`.
    pub when: String,
    /// What else the user may choose.
    pub values: Vec<OpenValue>,
    /// Its edges and its delays.
    pub possible: Possible,
}

/// A reset or a push that leaves a choice.
#[derive(Clone, Debug)]
pub struct OpenValue {
    /// Such as `x` or `age of req`.
    pub name: String,
    /// What it may be.
    pub window: Window,
    /// Its place among the resets and then the pushes of the step.
    slot: usize,
}

/// A rule that cannot fire, now or after any delay.
#[derive(Clone, Debug)]
pub struct Hindrance {
    /// One of its edges.
    pub edge: usize,
    /// Names it, and says why.
    pub text: String,
}

impl Simulation<'_> {
    /// What can happen next.
    pub fn outlook(&self) -> Outlook {
        let (model, next) = (self.model, self.surveyor.all(&self.now));
        let mut offers: Vec<Offer> = Vec::new();
        // Edges of one rule may differ in nothing that shows, as for a selected value never used.
        let mut alike: FxHashMap<_, Vec<&Possible>> = FxHashMap::default();
        for step in &next.possible {
            let rules: Vec<_> = step.edges.iter().map(|&edge| instance(model, edge)).collect();
            let stack = format!("{:?}", stack_ops(model, &step.edges));
            let others = alike.entry((rules, &step.ints, stack)).or_default();
            let is_same = |other: &&Possible| {
                (&other.delays, &other.resets, &other.pushed)
                    == (&step.delays, &step.resets, &step.pushed)
            };
            if !others.iter().any(is_same) {
                others.push(step);
                offers.push(offer(model, step));
            }
        }
        offers.sort_by_cached_key(|offer| {
            let Possible { delays, edges, .. } = &offer.possible;
            (delays.low.value.clone(), delays.low.open, instance(model, edges[0]))
        });
        let blocked = closest(model, &next);
        let complete = next.complete && blocked.len() <= MAX_HINDRANCES;
        let hindrance = |it: &Blocked| Hindrance { edge: it.edge, text: self.explain(&next, it) };
        let hindrances = blocked.into_iter().take(MAX_HINDRANCES).map(hindrance).collect();

        let mut waiting = waiting(model, &self.now, &next.delays, &next.stoppers);
        if offers.is_empty() && next.complete {
            waiting += match next.delays.high {
                Some(_) => " No rule can fire: this is a timelock.",
                None => " No rule can fire any more.",
            };
        }
        Outlook { delays: next.delays, waiting, offers, hindrances, complete }
    }

    /// Goes on to what keeps a partner, which a finding lists on a line of its own.
    pub(super) fn explain(&self, next: &Prospects, blocked: &Blocked) -> String {
        let (model, at) = (self.model, &self.now);
        let Obstacle::Partner { edge: partner, .. } = blocked.obstacle else {
            return why_not(model, at, next, blocked);
        };
        let place =
            partner.and_then(|it| next.blocked.binary_search_by_key(&it, |it| it.edge).ok());
        let name = edge_name(model, blocked.edge);
        match place.map(|place| &next.blocked[place]) {
            Some(cause) if !matches!(cause.obstacle, Obstacle::Partner { .. }) => {
                why_not(model, at, next, &Blocked { edge: blocked.edge, ..cause.clone() })
            }
            _ if self.surveyor.sync_count(blocked.edge) > 1 => {
                format!("`{name}` must wait, because no partner is ready")
            }
            _ => format!("`{name}` must wait, because {}", why_not(model, at, next, blocked)),
        }
    }
}

impl Offer {
    pub(super) fn step(
        &self,
        delay: Option<&str>,
        values: &[Option<&str>],
    ) -> Result<Step, String> {
        let Offer { name, when, possible, .. } = self;
        let delay = delay.map_or_else(|| Ok(possible.delays.earliest()), Simulation::number)?;
        if !possible.delays.contains(&delay) {
            return Err(format!("`{name}` can fire {when}, not after {delay}."));
        }
        if values.iter().skip(self.values.len()).any(Option::is_some) {
            return Err(format!("`{name}` does not leave so many values to choose."));
        }
        let mut step = possible.after(delay);
        let mut slots: Vec<&mut Rational> =
            step.resets.iter_mut().map(|(_, value)| value).chain(&mut step.pushed).collect();
        for (OpenValue { name, window, slot }, given) in self.values.iter().zip(values) {
            let Some(value) = given.map(Simulation::number).transpose()? else { continue };
            if !window.contains(&value) {
                return Err(format!("`{name}` must be in {window}, and {value} is not."));
            }
            *slots[*slot] = value;
        }
        Ok(step)
    }
}

impl OpenValue {
    /// What it is unless the user chooses.
    pub fn default(&self) -> Rational {
        self.window.clone().simplest()
    }
}

/// Such as "Time can pass by at most 3, because of the invariant `x <= 5` of `busy`."
pub(super) fn waiting(model: &Model, at: &Replay, delays: &Window, stoppers: &[usize]) -> String {
    let Some(end) = &delays.high else { return "Time can pass for ever.".into() };
    let frozen: FxHashSet<usize> = at.freezers().collect();
    let cause = |&id: &usize| {
        let (state, name) = (&model.states[id], model.state_name(id));
        if state.committed || state.urgent {
            format!("the {} state `{name}`", if state.committed { "committed" } else { "urgent" })
        } else if frozen.contains(&id) {
            format!("an urgent step out of `{name}`")
        } else {
            format!(
                "the invariant `{}` of `{name}`",
                model.declared_states[state.declared].invariant
            )
        }
    };
    let cause = listed(stoppers.iter().map(cause));
    match (end.value.is_zero(), end.open) {
        (true, _) => format!("No time can pass, because of {cause}."),
        (_, true) => format!("Time can pass by less than {}, because of {cause}.", end.value),
        (_, false) => format!("Time can pass by at most {}, because of {cause}.", end.value),
    }
}

/// Such as `now`, `within 5`, `after 2 to 5` or `after (2, 5]`.
pub(super) fn when(delays: &Window) -> String {
    let low = &delays.low.value;
    let from_now = low.is_zero() && !delays.low.open;
    match &delays.high {
        Some(_) if delays.is_point() && from_now => "now".into(),
        Some(_) if delays.is_point() => format!("after exactly {low}"),
        Some(high) if from_now && high.open => format!("in less than {}", high.value),
        Some(high) if from_now => format!("within {}", high.value),
        Some(high) if !high.open && !delays.low.open => format!("after {low} to {}", high.value),
        Some(_) => format!("after {delays}"),
        None if from_now => "any time".into(),
        None if delays.low.open => format!("after more than {low}"),
        None => format!("after {low} or more"),
    }
}

/// Such as `Train[1].go + Gate.go`.
pub(super) fn step_name(model: &Model, edges: &[usize]) -> String {
    /// A broadcast may have any number of listeners.
    const MAX_PARTS: usize = 4;
    let shown = edges.iter().filter(|&&edge| !model.rules[model.edges[edge].rule].is_invented);
    let mut names: Vec<String> = shown.map(|&edge| edge_name(model, edge)).collect();
    if names.len() > MAX_PARTS {
        let rest = names.split_off(MAX_PARTS - 1);
        names.push(format!("{} more", rest.len()));
    }
    names.join(" + ")
}

/// The rule of an edge, in its process.
fn instance(model: &Model, edge: usize) -> (usize, usize) {
    (model.edges[edge].process, model.edges[edge].rule)
}

fn stack_ops(model: &Model, edges: &[usize]) -> Vec<StackOp> {
    let edges: Vec<u32> = edges.iter().map(|&edge| edge as u32).collect();
    StackOp::all_of(model, &edges).collect()
}

fn offer(model: &Model, step: &Possible) -> Offer {
    let mut changes = Vec::new();
    for edge in step.edges.iter().map(|&edge| &model.edges[edge]) {
        // The name of a rule without a label says this already.
        if edge.from != edge.to && model.rules[edge.rule].label.is_some() {
            let [from, to] = [edge.from, edge.to].map(|state| &model.states[state].name);
            changes.push(format!("{from} -> {to}"));
        }
    }
    for &(int, value) in step.ints.iter().filter(|it| it.0 < model.ints().len()) {
        changes.push(format!("{} := {}", model.ints[int].name, model.int_text(int, value.into())));
    }

    let mut values = Vec::new();
    for (slot, (clock, window)) in step.resets.iter().enumerate() {
        let name = model.clocks[*clock].clone();
        if window.is_point() {
            changes.push(format!("{name} := {}", window.low.value));
        } else {
            changes.push(format!("{name} := {window}"));
            values.push(OpenValue { name, window: window.clone(), slot });
        }
    }
    let mut ages = (step.resets.len()..).zip(&step.pushed);
    for op in stack_ops(model, &step.edges) {
        let (StackOp::Push(symbol, _) | StackOp::Pop(symbol, _)) = op;
        let symbol = &model.symbols[symbol];
        changes.push(match matches!(op, StackOp::Push(..)).then(|| ages.next()).flatten() {
            None => format!("pop {symbol}"),
            Some((_, age)) if age.is_point() => format!("push {symbol}"),
            Some((slot, age)) => {
                values.push(OpenValue {
                    name: format!("age of {symbol}"),
                    window: age.clone(),
                    slot,
                });
                format!("push {symbol} in {age}")
            }
        });
    }
    if changes.len() > MAX_CHANGES {
        let rest = changes.split_off(MAX_CHANGES - 1);
        changes.push(format!("and {} more", rest.len()));
    }
    let name = step_name(model, &step.edges);
    let id = format!("{:x}", FxBuildHasher.hash_one((&step.edges, &name)));
    Offer { id, name, changes, when: when(&step.delays), values, possible: step.clone() }
}

/// One blocked edge for each rule that cannot fire in its process: that which came closest.
/// A rule has several for its selected values, or for the cases of its guard.
fn closest<'a>(model: &Model, next: &'a Prospects) -> Vec<&'a Blocked> {
    let closeness = |it: &Blocked| match it.obstacle {
        Obstacle::Test(_) => 0,
        Obstacle::Alone => 1,
        Obstacle::Partner { .. } => 2,
        Obstacle::Fault(_) => 4,
        _ => 3,
    };
    let edges = next.possible.iter().flat_map(|step| &step.edges);
    let possible: FxHashSet<_> = edges.map(|&edge| instance(model, edge)).collect();
    let mut best: BTreeMap<_, &Blocked> = BTreeMap::new();
    for blocked in &next.blocked {
        let key @ (_, rule) = instance(model, blocked.edge);
        // A fault is worth a line even if the rule can fire in another way.
        let is_news = !possible.contains(&key) || matches!(blocked.obstacle, Obstacle::Fault(_));
        if is_news && !model.rules[rule].is_invented {
            let old = best.entry(key).or_insert(blocked);
            if closeness(old) < closeness(blocked) {
                *old = blocked;
            }
        }
    }
    best.into_values().collect()
}
