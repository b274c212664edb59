//! From a model and its findings to a picture.

use std::collections::BTreeSet;

use super::layout;
use super::marks::Marks;
use super::select::{Part, Selection};
use crate::Model;
use crate::present::notice::Notice;

pub use super::sequence::{finding_sequence, sequence};

/// The most states and edges, together, that one picture holds.
pub(super) const CAPACITY: usize = 200;

/// The most states, and the most edges, that a picture lists with those that they stand for.
const MAX_LISTED: usize = 10_000;

/// What to draw of a model.
#[derive(Clone, Copy, Debug, Default)]
pub struct GraphOptions {
    /// The [`index`](crate::internal::Numbered::index) of the finding whose processes come first,
    /// and that a model too large to read is cut down to.
    pub focus: Option<usize>,
    /// One of several like processes stands for all.
    pub fold: bool,
}

/// A picture of a model, or of a part of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Graph {
    /// The SVG or DOT document.
    pub text: String,
    /// What was left out, if the model was too large to read. The picture says so too.
    pub note: Option<String>,
    /// The states drawn: indices into [`Model::states`], ascending.
    pub states: Vec<usize>,
    /// The edges drawn: indices into [`Model::edges`], ascending.
    pub edges: Vec<usize>,
}

/// Draws `model` as SVG, with the findings of `notices`.
pub fn svg(model: &Model, notices: &[Notice], options: GraphOptions) -> Graph {
    let marks = Marks::new(model, notices, options);
    let mut capacity = CAPACITY;
    loop {
        let selection = Selection::new(model, &marks, options.focus, capacity);
        let drawings: Option<Vec<_>> =
            selection.parts.iter().map(|part| layout::draw(model, &marks, part)).collect();
        match drawings {
            Some(drawings) => {
                let text = super::svg::write(model, &marks, &drawings, selection.note.as_deref());
                return Graph::new(text, &marks, selection);
            }
            // Too tangled to read. This ends, since an empty selection has nothing to lay out.
            None => capacity = selection.size() * 2 / 3,
        }
    }
}

/// As [`svg()`], in the language of Graphviz.
pub fn dot(model: &Model, notices: &[Notice], options: GraphOptions) -> Graph {
    let marks = Marks::new(model, notices, options);
    let selection = Selection::new(model, &marks, options.focus, CAPACITY);
    Graph::new(super::dot::write(model, &marks, &selection), &marks, selection)
}

impl Graph {
    fn new(text: String, marks: &Marks, selection: Selection) -> Graph {
        let listed = |stand_ins: &[usize], of: fn(&Part) -> &[usize]| {
            let drawn: BTreeSet<usize> = selection.parts.iter().flat_map(of).copied().collect();
            let all: Vec<_> =
                (0..stand_ins.len()).filter(|&id| drawn.contains(&stand_ins[id])).collect();
            if all.len() <= MAX_LISTED { all } else { drawn.into_iter().collect() }
        };
        let states = listed(&marks.stand_ins.states, |part| &part.states);
        let edges = listed(&marks.stand_ins.edges, |part| &part.edges);
        Graph { text, note: selection.note, states, edges }
    }
}
