//! From a model and its findings to a picture.

use super::layout;
use super::marks::Marks;
use super::select::Selection;
use crate::Model;
use crate::present::notice::Notice;

/// The most states and edges, together, that one picture holds.
pub(super) const CAPACITY: usize = 200;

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

/// Draws `model` as SVG, with the findings of `notices`. A model too large to read is cut down to
/// the one whose [`index`](crate::internal::Numbered::index) is `focus`.
pub fn svg(model: &Model, notices: &[Notice], focus: Option<usize>) -> Graph {
    let marks = Marks::new(model, notices);
    let mut capacity = CAPACITY;
    loop {
        let selection = Selection::new(model, &marks, focus, capacity);
        let drawings: Option<Vec<_>> =
            selection.parts.iter().map(|part| layout::draw(model, part)).collect();
        match drawings {
            Some(drawings) => {
                let text = super::svg::write(model, &marks, &drawings, selection.note.as_deref());
                return Graph::new(text, selection);
            }
            // Too tangled to read. This ends, since an empty selection has nothing to lay out.
            None => capacity = selection.size() * 2 / 3,
        }
    }
}

/// As [`svg()`], in the language of Graphviz.
pub fn dot(model: &Model, notices: &[Notice], focus: Option<usize>) -> Graph {
    let marks = Marks::new(model, notices);
    let selection = Selection::new(model, &marks, focus, CAPACITY);
    Graph::new(super::dot::write(model, &marks, &selection), selection)
}

impl Graph {
    fn new(text: String, selection: Selection) -> Graph {
        let parts = || selection.parts.iter();
        let states = parts().flat_map(|part| &part.states).copied().collect();
        let mut edges: Vec<_> = parts().flat_map(|part| &part.edges).copied().collect();
        edges.sort_unstable();
        Graph { text, note: selection.note, states, edges }
    }
}
