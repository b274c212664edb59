//! The numbers and names of the findings that have a run.

use rustc_hash::FxHashMap;

use super::alike::StandIns;
use super::notice::Notice;
use crate::Model;
use crate::checks::finding::{Finding, Place};
use crate::checks::zeno::ZENO_LOOP;

/// A finding with a run, among the others of its check.
#[derive(Clone, Copy, Debug)]
pub struct Numbered<'a> {
    /// Its words and its places.
    pub notice: &'a Notice,
    /// The finding of that notice.
    pub finding: &'a Finding,
    /// Among those of its kind, from 0, in source order.
    pub number: usize,
    /// How many of its kind there are.
    pub total: usize,
    /// Among those of all kinds, from 0, the gravest first. This picks its colour.
    pub index: usize,
}

/// The findings of `notices` that have a run, the gravest first.
pub fn numbered(notices: &[Notice]) -> Vec<Numbered<'_>> {
    let mut totals: FxHashMap<&str, usize> = FxHashMap::default();
    let mut all = Vec::new();
    for (notice, finding) in notices.iter().filter_map(|it| Some((it, it.with_run()?))) {
        let total = totals.entry(finding.kind.code.name).or_default();
        all.push(Numbered { notice, finding, number: *total, total: 0, index: 0 });
        *total += 1;
    }
    all.sort_by_key(|it| (it.finding.kind.rank, it.finding.gravity));
    for (index, it) in all.iter_mut().enumerate() {
        (it.index, it.total) = (index, totals[it.finding.kind.code.name]);
    }
    all
}

/// Groups the findings that say the same of like processes, such as `P1` and `P2`, in their order.
pub fn grouped<'a>(model: &Model, all: Vec<Numbered<'a>>) -> Vec<Vec<Numbered<'a>>> {
    if all.len() < 2 {
        return all.into_iter().map(|it| vec![it]).collect();
    }
    let stand_ins = StandIns::folded(model, 0..model.processes.len());
    let rules = model.edges.iter().zip(&stand_ins.edges);
    let rules: FxHashMap<_, _> = rules.map(|(it, &by)| (it.rule, model.edges[by].rule)).collect();
    let states = model.states.iter().zip(&stand_ins.states);
    let states: FxHashMap<_, _> =
        states.map(|(it, &by)| (it.declared, model.states[by].declared)).collect();
    let stand_in = |place: &Place| match place {
        Place::Rule(rule) => rules.get(rule).copied().map(Place::Rule),
        Place::State(state) | Place::Invariant(state) => {
            states.get(state).copied().map(Place::State)
        }
        Place::Query(_) | Place::Text(_) => None,
    };
    let (mut groups, mut known) = (Vec::new(), FxHashMap::default());
    for found in all {
        let Finding { kind, gravity, places, .. } = found.finding;
        let places: Vec<Place> =
            places.iter().map(|it| stand_in(it).unwrap_or(it.clone())).collect();
        let group = *known.entry((kind.code.name, gravity, places)).or_insert(groups.len());
        groups.resize(groups.len().max(group + 1), Vec::new());
        groups[group].push(found);
    }
    groups
}

impl Numbered<'_> {
    /// What flags and requests call it, such as `timelock-1`. Findings of other kinds may come and
    /// go without changing it.
    pub fn id(&self) -> String {
        format!("{}-{}", self.finding.kind.code.name, self.number + 1)
    }

    /// Such as `zeno loop 2`.
    pub fn name(&self) -> String {
        format!("{} {}", self.finding.kind.noun, self.number + 1)
    }

    /// Such as `zeno loop 2, Panel (open, back)`.
    pub fn full_name(&self) -> String {
        self.name() + &self.own_name(", ")
    }

    /// Such as `Zeno loop`.
    pub fn heading(&self) -> String {
        let mut letters = self.finding.kind.noun.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
    }

    /// Such as `Zeno loop 2 of 3`.
    pub fn position(&self) -> String {
        format!("{} {} of {}", self.heading(), self.number + 1, self.total)
    }

    /// Such as `Zeno loop 2 of 3: Panel (open, back)`.
    pub fn title(&self) -> String {
        self.position() + &self.own_name(": ")
    }

    /// Nothing for the only one of its kind, which needs no telling apart.
    fn own_name(&self, joint: &str) -> String {
        let name = self.finding.name.as_ref().filter(|_| self.total > 1);
        name.map(|name| format!("{joint}{name}")).unwrap_or_default()
    }

    /// Its number, if it is a zeno loop: flags and requests may address those by number alone.
    pub fn loop_number(&self) -> Option<usize> {
        (*self.finding.kind == ZENO_LOOP).then_some(self.number)
    }
}
