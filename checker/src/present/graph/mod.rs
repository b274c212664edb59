//! Draws a model as SVG or DOT.
//!
//! `marks` has what a check found, `select` picks the part that is small enough to read,
//! `caption` words it, `layout` places it, `pack` arranges its processes, and `svg` and `dot` write
//! it out. `draw` joins them. `sequence` draws a run instead.

mod caption;
mod dot;
pub(crate) mod draw;
mod layout;
mod marks;
mod markup;
mod pack;
mod select;
mod sequence;
mod svg;
#[cfg(test)]
mod tests;

use super::notice::{Notice, notices};
use super::numbered::numbered;
use crate::{Model, Report};
pub use draw::Graph;
use draw::GraphOptions;

/// Draws `model` as SVG, with the loops and dead parts of `report`, which must be of this model.
///
/// A model too large to read is cut down to the loop `focus`, or else to all loops if they fit.
/// Loops are numbered from 0 in source order of their first rule.
///
/// Each state is a `<g class="state" data-state="ID">` and each edge a
/// `<g class="edge" data-edge="ID">`. The edges that one rule has in one instance share a group,
/// which lists them in `data-edges`. A page that embeds the picture can recolour it through the
/// CSS variables `--tpda-background`, `-text`, `-muted`, `-line`, `-state` and `-loop-0` to `-loop-3`.
pub fn svg(model: &Model, report: Option<&Report>, focus: Option<usize>) -> Graph {
    of_report(draw::svg, model, report, focus)
}

/// As [`svg`], in the language of Graphviz.
pub fn dot(model: &Model, report: Option<&Report>, focus: Option<usize>) -> Graph {
    of_report(draw::dot, model, report, focus)
}

fn of_report(
    draw: fn(&Model, &[Notice], GraphOptions) -> Graph,
    model: &Model,
    report: Option<&Report>,
    focus: Option<usize>,
) -> Graph {
    let notices = report.map(|report| notices(model, report)).unwrap_or_default();
    let focus = focus.and_then(|number| {
        numbered(&notices).into_iter().find(|it| it.loop_number() == Some(number))
    });
    draw(model, &notices, GraphOptions { focus: focus.map(|it| it.index), fold: false })
}
