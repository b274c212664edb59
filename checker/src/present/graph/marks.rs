//! What a report says of each state and edge.

use crate::present::ordered_loops;
use crate::{Loop, Model, Report};

/// The colours of loops, which repeat. They stay apart under the common kinds of colour blindness.
pub(super) const LOOP_COLOURS: [&str; 4] = ["#c8400a", "#7d3ac1", "#00786c", "#b0246f"];

/// How a state or an edge stands out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Plain,
    /// On the loop with this number.
    Loop(usize),
    Dead,
}

pub(super) struct Marks<'a> {
    /// In source order of their first rule.
    pub loops: Vec<&'a Loop>,
    /// One for each of [`Model::states`].
    pub states: Vec<Mark>,
    /// One for each of [`Model::edges`].
    pub edges: Vec<Mark>,
}

impl<'a> Marks<'a> {
    pub fn new(model: &Model, report: Option<&'a Report>) -> Marks<'a> {
        let loops = report.map(ordered_loops).unwrap_or_default();

        let mut declared = vec![Mark::Plain; model.declared_states.len()];
        let mut rules = vec![Mark::Plain; model.rules.len()];
        if let Some(unreached) = report.and_then(|report| report.unreached.as_ref()) {
            mark(&mut declared, &unreached.states, Mark::Dead);
            mark(&mut rules, &unreached.rules, Mark::Dead);
        }
        for (number, found) in loops.iter().enumerate() {
            mark(&mut rules, &found.rules, Mark::Loop(number));
        }

        let mut states: Vec<_> =
            model.states.iter().map(|state| declared[state.declared]).collect();
        let edges: Vec<_> = model.edges.iter().map(|edge| rules[edge.rule]).collect();
        for (edge, &mark) in model.edges.iter().zip(&edges) {
            if matches!(mark, Mark::Loop(_)) && states[edge.from] == Mark::Plain {
                states[edge.from] = mark;
            }
        }
        Marks { loops, states, edges }
    }
}

fn mark(marks: &mut [Mark], places: &[usize], mark: Mark) {
    for &place in places {
        if let Some(slot) = marks.get_mut(place) {
            *slot = mark;
        }
    }
}
