//! What the findings say of each state and edge, and which of those stand for others.

use rustc_hash::FxHashSet;

use super::draw::GraphOptions;
use crate::Model;
use crate::checks::finding::Finding;
use crate::present::alike::StandIns;
use crate::present::notice::Notice;
use crate::present::numbered::{Numbered, numbered};

/// The colours of findings, which repeat. They stay apart under the common kinds of colour blindness.
pub(super) const LOOP_COLOURS: [&str; 4] = ["#c8400a", "#7d3ac1", "#00786c", "#b0246f"];

/// The most findings that are named on one state or edge.
const MAX_BADGES: usize = 3;

/// How a state or an edge stands out. Where one stands for several, the least shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mark {
    /// A place of the finding with this index.
    Finding(usize),
    Plain,
    Dead,
}

/// The mark of a state or an edge, and the indices of the findings that it is a place of.
#[derive(Clone)]
pub(super) struct Marked {
    pub mark: Mark,
    pub badges: Vec<usize>,
}

pub(super) struct Marks<'a> {
    /// Those that have a run.
    pub findings: Vec<Numbered<'a>>,
    /// All processes: first those of the finding in focus, or else of the gravest.
    pub order: Vec<usize>,
    pub stand_ins: StandIns,
    /// One for each of [`Model::states`].
    pub states: Vec<Marked>,
    /// One for each of [`Model::edges`].
    pub edges: Vec<Marked>,
}

impl<'a> Marks<'a> {
    pub fn new(model: &Model, notices: &'a [Notice], options: GraphOptions) -> Marks<'a> {
        let findings = numbered(notices);
        let first = options.focus.and_then(|index| findings.get(index)).or(findings.first());
        let order = order(model, first.map(|it| it.finding));
        let stand_ins = match options.fold {
            true => StandIns::folded(model, order.iter().copied()),
            false => StandIns::apart(model),
        };

        let plain = Marked { mark: Mark::Plain, badges: Vec::new() };
        let mut declared = vec![plain.clone(); model.declared_states.len()];
        let mut rules = vec![plain; model.rules.len()];
        for finding in
            notices.iter().filter_map(|it| it.finding.as_deref()).filter(|it| it.kind.faded)
        {
            finding.states().for_each(|state| declared[state].mark = Mark::Dead);
            finding.rules().for_each(|rule| rules[rule].mark = Mark::Dead);
        }
        for Numbered { finding, index, .. } in &findings {
            let marked = Marked { mark: Mark::Finding(*index), badges: vec![*index] };
            finding.states().for_each(|state| declared[state].add(&marked));
            finding.rules().for_each(|rule| rules[rule].add(&marked));
        }

        let mut states = gather(&stand_ins.states, |id| &declared[model.states[id].declared]);
        let edges = gather(&stand_ins.edges, |id| &rules[model.edges[id].rule]);
        for (edge, &Marked { mark, .. }) in model.edges.iter().zip(&edges) {
            if matches!(mark, Mark::Finding(_)) && states[edge.from].mark == Mark::Plain {
                states[edge.from].mark = mark;
            }
        }
        Marks { findings, order, stand_ins, states, edges }
    }

    /// The findings that have a badge on one of these states and edges.
    pub fn named<'b>(
        &self,
        states: impl Iterator<Item = &'b usize>,
        edges: impl Iterator<Item = &'b usize>,
    ) -> impl Iterator<Item = &Numbered<'a>> {
        let marked = states.map(|&id| &self.states[id]).chain(edges.map(|&id| &self.edges[id]));
        let used: FxHashSet<_> = marked.flat_map(|it| &it.badges).collect();
        self.findings.iter().filter(move |it| used.contains(&it.index))
    }

    /// What stands on the places of a finding, since colours repeat: a loop's number, or else letters.
    pub fn badge(&self, index: usize) -> String {
        if let Some(number) = self.findings[index].loop_number() {
            return (number + 1).to_string();
        }
        let earlier = self.findings[..index].iter().filter(|it| it.loop_number().is_none()).count();
        let rest = std::iter::successors(Some(earlier), |rest| (rest / 26).checked_sub(1));
        let letters: Vec<char> = rest.map(|rest| char::from(b'A' + (rest % 26) as u8)).collect();
        letters.into_iter().rev().collect()
    }
}

impl Marked {
    fn add(&mut self, other: &Marked) {
        self.mark = self.mark.min(other.mark);
        self.badges.extend(&other.badges);
        self.badges.sort_unstable();
        self.badges.dedup();
        self.badges.truncate(MAX_BADGES);
    }
}

/// Gives each id its `own` marks, and those of all that it stands for.
fn gather<'a>(stand_ins: &[usize], own: impl Fn(usize) -> &'a Marked) -> Vec<Marked> {
    let mut all: Vec<Marked> = (0..stand_ins.len()).map(|id| own(id).clone()).collect();
    stand_ins.iter().enumerate().for_each(|(id, &stand_in)| all[stand_in].add(own(id)));
    all
}

/// The processes of the rounds of `finding`, of its places, and of the way there; then the others.
fn order(model: &Model, finding: Option<&Finding>) -> Vec<usize> {
    let proof = finding.and_then(Finding::proof);
    let round = proof.and_then(|proof| proof.ending.rounds().first());
    let way = proof.into_iter().flat_map(|proof| proof.prefix.steps.iter().rev());
    let edges = round.into_iter().flatten().chain(way).flat_map(|step| &step.edges);
    let moving = edges.map(|&edge| model.edges[edge].process);
    let mut seen = FxHashSet::default();
    let mut order: Vec<usize> =
        moving.chain(0..model.processes.len()).filter(|&process| seen.insert(process)).collect();

    let rules: FxHashSet<usize> = finding.into_iter().flat_map(Finding::rules).collect();
    let declared: FxHashSet<usize> = finding.into_iter().flat_map(Finding::states).collect();
    let placed = (model.edges.iter().filter(|it| rules.contains(&it.rule)).map(|it| it.process))
        .chain(
            model.states.iter().filter(|it| declared.contains(&it.declared)).map(|it| it.process),
        );
    let placed: FxHashSet<usize> = placed.collect();
    order.sort_by_key(|process| !placed.contains(process));
    order
}
