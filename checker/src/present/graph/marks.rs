//! What the findings say of each state and edge.

use crate::Model;
use crate::present::notice::Notice;
use crate::present::numbered::{Numbered, numbered};

/// The colours of findings, which repeat. They stay apart under the common kinds of colour blindness.
pub(super) const LOOP_COLOURS: [&str; 4] = ["#c8400a", "#7d3ac1", "#00786c", "#b0246f"];

/// How a state or an edge stands out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Plain,
    /// A place of the finding with this index.
    Finding(usize),
    Dead,
}

pub(super) struct Marks<'a> {
    /// Those that have a run.
    pub findings: Vec<Numbered<'a>>,
    /// One for each of [`Model::states`].
    pub states: Vec<Mark>,
    /// One for each of [`Model::edges`].
    pub edges: Vec<Mark>,
}

impl<'a> Marks<'a> {
    pub fn new(model: &Model, notices: &'a [Notice]) -> Marks<'a> {
        let findings = numbered(notices);
        let faded =
            notices.iter().filter_map(|it| it.finding.as_deref()).filter(|it| it.kind.faded);
        // The gravest finding is marked last, so it shows where two share a place.
        let coloured = findings.iter().rev().map(|it| (it.finding, Mark::Finding(it.index)));

        let mut declared = vec![Mark::Plain; model.declared_states.len()];
        let mut rules = vec![Mark::Plain; model.rules.len()];
        for (finding, mark) in faded.map(|it| (it, Mark::Dead)).chain(coloured) {
            finding.states().for_each(|state| declared[state] = mark);
            finding.rules().for_each(|rule| rules[rule] = mark);
        }

        let mut states: Vec<_> =
            model.states.iter().map(|state| declared[state.declared]).collect();
        let edges: Vec<_> = model.edges.iter().map(|edge| rules[edge.rule]).collect();
        for (edge, &mark) in model.edges.iter().zip(&edges) {
            if matches!(mark, Mark::Finding(_)) && states[edge.from] == Mark::Plain {
                states[edge.from] = mark;
            }
        }
        Marks { findings, states, edges }
    }
}
