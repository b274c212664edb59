//! Draws a model as SVG or DOT.
//!
//! `marks` has what a report found, `select` picks the part that is small enough to read,
//! `caption` words it, `layout` places it, and `svg` and `dot` write it out.

mod caption;
mod dot;
mod layout;
mod marks;
mod select;
mod svg;
#[cfg(test)]
mod tests;

use crate::{Model, Report};
use marks::Marks;
use select::Selection;

/// The most states and edges, together, that one picture holds.
const CAPACITY: usize = 200;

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

/// Draws `model` as SVG, with the loops and dead parts of `report`, which must be of this model.
///
/// A model too large to read is cut down to the loop `focus`, or else to all loops if they fit.
/// Loops are numbered from 0 in source order of their first rule.
///
/// Each state is a `<g class="state" data-state="ID">` and each edge a
/// `<g class="edge" data-edge="ID">`. A page that embeds the picture can recolour it through the
/// CSS variables `--tpda-background`, `-text`, `-muted`, `-line`, `-state` and `-loop-0` to `-loop-3`.
pub fn svg(model: &Model, report: Option<&Report>, focus: Option<usize>) -> Graph {
    let marks = Marks::new(model, report);
    let mut capacity = CAPACITY;
    loop {
        let selection = Selection::new(model, &marks, focus, capacity);
        let drawings: Option<Vec<_>> =
            selection.parts.iter().map(|part| layout::draw(model, part)).collect();
        match drawings {
            Some(drawings) => {
                let text = svg::write(model, &marks, &drawings, selection.note.as_deref());
                return Graph::new(text, selection);
            }
            // Too tangled to read. This ends, since an empty selection has nothing to lay out.
            None => capacity = selection.size() * 2 / 3,
        }
    }
}

/// As [`svg`], in the language of Graphviz.
pub fn dot(model: &Model, report: Option<&Report>, focus: Option<usize>) -> Graph {
    let marks = Marks::new(model, report);
    let selection = Selection::new(model, &marks, focus, CAPACITY);
    Graph::new(dot::write(model, &marks, &selection), selection)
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
