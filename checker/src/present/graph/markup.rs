//! The elements and the style that all SVG pictures share.

use graphlay::{Point, Rect, Size};
use unicode_width::UnicodeWidthStr;

use super::layout::{COLUMN, LINE};
use super::marks::LOOP_COLOURS;
use crate::present::text::wrap;

/// The whole document. `attributes` go on its root, and have the class `tpda`.
pub(super) fn document(attributes: &str, size: Size, body: &str) -> String {
    let (width, height) = (size.width.ceil(), size.height.ceil());
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" {attributes} width=\"{width}\" \
         height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n<style>\n{}</style>\n\
         <rect class=\"paper\" width=\"{width}\" height=\"{height}\"/>\n{body}</svg>\n",
        style(),
    )
}

/// The badge of the finding `index`, in the columns that a caption keeps for it from `top` on.
pub(super) fn badge(index: usize, words: &str, top: Point) -> String {
    let width = text_width(words) + COLUMN + 2.0;
    let outline = Rect { min: top, max: Point::new(top.x + width, top.y + LINE) };
    format!(
        "<g class=\"badge badge-{}\">{}{}</g>",
        index % LOOP_COLOURS.len(),
        rectangle("disc", outline, LINE / 2.0),
        text("centred", Point::new(outline.center().x, top.y), words),
    )
}

pub(super) fn rectangle(class: &str, outline: Rect, corner: f64) -> String {
    format!(
        "<rect class=\"{class}\" x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\" rx=\"{corner}\"/>",
        outline.min.x,
        outline.min.y,
        outline.width(),
        outline.height(),
    )
}

pub(super) fn text(class: &str, top: Point, words: &str) -> String {
    let baseline = top.y + 11.5;
    format!(
        "<text class=\"{class}\" x=\"{:.1}\" y=\"{baseline:.1}\">{}</text>",
        top.x,
        escape(words)
    )
}

pub(super) fn title(words: &str) -> String {
    format!("<title>{}</title>", escape(&wrap(words, 200, 1).concat()))
}

pub(super) fn text_width(words: &str) -> f64 {
    words.width() as f64 * COLUMN
}

pub(super) fn at(point: Point) -> String {
    format!("{:.1} {:.1}", point.x, point.y)
}

fn escape(words: &str) -> String {
    words.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// Each colour is given twice: viewers that know no CSS variables keep the first.
fn style() -> String {
    let paint = |property: &str, variable: &str, colour: &str| {
        format!("{property}:{colour};{property}:var(--tpda-{variable},{colour});")
    };
    let line = |property: &str| paint(property, "line", "#57606a");
    let font = "font-family:'DejaVu Sans Mono',Menlo,Consolas,monospace;font-size:12px;";
    let mut style = String::new();
    let mut rule = |selector: &str, body: &str| style += &format!(".tpda {selector}{{{body}}}\n");
    rule(".paper", &paint("fill", "background", "#ffffff"));
    rule("text", &(paint("fill", "text", "#1f2328") + font));
    rule(".name", "font-weight:bold;");
    rule(".remark", &(paint("fill", "muted", "#57606a") + "font-style:italic;"));
    rule(".centred", "text-anchor:middle;");
    rule(".frame", &(line("stroke") + "fill:none;stroke-opacity:.45;"));
    rule(".outline", &(paint("fill", "state", "#f3f5f8") + &line("stroke") + "stroke-width:1.3;"));
    rule(".line", &(line("stroke") + "fill:none;stroke-width:1.3;"));
    rule(".head", &line("fill"));
    rule(".entry", &(line("fill") + &line("stroke") + "stroke-width:1.3;"));
    // These two widen what a pointer can hit.
    rule(".halo", "fill:none;stroke:none;stroke-width:10;pointer-events:stroke;");
    rule(".label", "fill:none;pointer-events:all;");
    rule(".dead", "opacity:.5;stroke-dasharray:4 3;");
    rule(".badge text", &(paint("fill", "background", "#ffffff") + "font-weight:bold;"));
    // Of a sequence chart.
    rule(".band", &paint("fill", "background", "#ffffff"));
    rule(".row", "fill:none;pointer-events:all;");
    rule(".lifeline", &(line("stroke") + "stroke-opacity:.45;"));
    rule(".pause", &(line("stroke") + "stroke-opacity:.45;stroke-dasharray:2 4;"));
    rule(".right", "text-anchor:end;");
    rule(".repeats", &(line("stroke") + "fill:none;stroke-width:2;"));
    for (index, colour) in LOOP_COLOURS.iter().enumerate() {
        let paint = |property: &str| paint(property, &format!("loop-{index}"), colour);
        for part in [".line", ".outline"] {
            rule(&format!(".colour-{index} {part}"), &(paint("stroke") + "stroke-width:2.4;"));
        }
        rule(&format!(".repeats-{index}"), &paint("stroke"));
        rule(&format!(".badge-{index} .disc"), &paint("fill"));
        rule(&format!(".colour-{index} .head"), &paint("fill"));
        rule(&format!(".edge.colour-{index} .name"), &paint("fill"));
    }
    style
}
