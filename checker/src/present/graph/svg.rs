//! Writes drawings as one SVG document: the note, the processes side by side, and a legend.

use graphlay::{Point, Rect, Size};
use unicode_width::UnicodeWidthStr;

use super::caption::{self, Line, Role};
use super::layout::{ARROW, COLUMN, CORNER, Drawing, ENTRY, EdgeShape, LINE, Route, StateShape};
use super::marks::{LOOP_COLOURS, Mark, Marks};
use crate::Model;

/// The space around the picture, between processes, and inside their frames.
const MARGIN: f64 = 16.0;

/// The height of a process's name, and of a row of the legend.
const HEADING: f64 = 22.0;

/// The width of the note, in columns.
const NOTE_COLUMNS: usize = 56;

pub(super) fn write(
    model: &Model,
    marks: &Marks,
    drawings: &[Drawing],
    note: Option<&str>,
) -> String {
    let mut page = Page { body: String::new(), width: 0.0, height: MARGIN };
    if let Some(note) = note {
        page.note(note);
    }
    page.processes(model, marks, drawings);
    page.legend(marks, drawings);

    let (width, height) = ((page.width + MARGIN).ceil(), page.height.ceil());
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"tpda\" width=\"{width}\" \
         height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n<style>\n{}</style>\n\
         <rect class=\"paper\" width=\"{width}\" height=\"{height}\"/>\n{}</svg>\n",
        style(),
        page.body,
    )
}

/// Fills from the top. `height` is where the next thing goes.
struct Page {
    body: String,
    width: f64,
    height: f64,
}

impl Page {
    fn note(&mut self, note: &str) {
        self.body += "<g class=\"note\">";
        for line in crate::present::text::wrap(note, NOTE_COLUMNS, usize::MAX) {
            self.body += &text("remark", Point::new(MARGIN, self.height), &line);
            self.width = self.width.max(MARGIN + text_width(&line));
            self.height += LINE;
        }
        self.body += "</g>\n";
        self.height += MARGIN;
    }

    /// Sets the processes on shelves, so that the whole is about as wide as it is high.
    fn processes(&mut self, model: &Model, marks: &Marks, drawings: &[Drawing]) {
        let names: Vec<_> =
            drawings.iter().map(|drawing| caption::of_process(model, drawing.process)).collect();
        let frames = || drawings.iter().zip(&names).map(|(drawing, name)| frame(drawing, name));
        let area: f64 = frames().map(|frame| frame.width * frame.height).sum();
        let shelf = (1.4 * area.sqrt()).max(760.0);

        let (mut x, mut y) = (MARGIN, self.height);
        for ((drawing, name), frame) in drawings.iter().zip(&names).zip(frames()) {
            if x > MARGIN && x + frame.width > shelf {
                (x, y) = (MARGIN, self.height);
            }
            self.body += "<g class=\"process\">\n";
            let mut inside = Point::new(x, y);
            if let Some(name) = name {
                let outline =
                    Rect { min: inside, max: Point::new(x + frame.width, y + frame.height) };
                self.body += &rectangle("frame", outline, 6.0);
                self.body += &text("name", Point::new(x + MARGIN, y + MARGIN / 2.0), name);
                inside =
                    Point::new(x + (frame.width - drawing.size.width) / 2.0, y + MARGIN + HEADING);
            }
            self.body += &format!("<g transform=\"translate({})\">\n", at(inside));
            for shape in &drawing.edges {
                self.body += &edge(model, shape, marks.edges[shape.id]);
            }
            for shape in &drawing.states {
                self.body += &state(model, shape, marks.states[shape.id]);
            }
            self.body += "</g>\n</g>\n";
            self.width = self.width.max(x + frame.width);
            self.height = self.height.max(y + frame.height + MARGIN);
            x += frame.width + MARGIN;
        }
    }

    /// Explains the marks that the drawings use.
    fn legend(&mut self, marks: &Marks, drawings: &[Drawing]) {
        let edges = drawings.iter().flat_map(|drawing| &drawing.edges);
        let states = drawings.iter().flat_map(|drawing| &drawing.states);
        let used: Vec<_> = (edges.map(|shape| marks.edges[shape.id]))
            .chain(states.map(|shape| marks.states[shape.id]))
            .collect();
        let findings = marks.findings.iter().map(|it| (Mark::Finding(it.index), it.name()));
        let entries = findings.chain([(Mark::Dead, "never reached".to_owned())]);

        let (mut x, mut y) = (MARGIN, self.height);
        for (mark, words) in entries.filter(|(mark, _)| used.contains(mark)) {
            let width = 28.0 + text_width(&words);
            if x > MARGIN && x + width > self.width.max(320.0) {
                (x, y) = (MARGIN, y + HEADING);
            }
            self.body += &format!(
                "<g class=\"legend{}\"><path class=\"line\" d=\"M{}h20\"/>{}</g>\n",
                classes(mark),
                at(Point::new(x, y + LINE / 2.0)),
                text("code", Point::new(x + 28.0, y), &words),
            );
            self.width = self.width.max(x + width);
            self.height = y + LINE + MARGIN;
            x += width + MARGIN;
        }
    }
}

fn frame(drawing: &Drawing, name: &Option<String>) -> Size {
    let Some(name) = name else { return drawing.size };
    let width = drawing.size.width.max(text_width(name));
    Size::new(width + 2.0 * MARGIN, drawing.size.height + 2.0 * MARGIN + HEADING)
}

fn state(model: &Model, shape: &StateShape, mark: Mark) -> String {
    let state = &model.states[shape.id];
    let mut class = classes(mark);
    let kinds =
        [(shape.initial, " initial"), (state.urgent, " urgent"), (state.committed, " committed")];
    class.extend(kinds.iter().filter(|(holds, _)| *holds).map(|(_, name)| *name));

    let mut body = title(&model.state_name(shape.id));
    if shape.initial {
        let tip = Point::new(shape.outline.min.x, shape.outline.center().y);
        let dot = Point::new(tip.x - ENTRY + 4.0, tip.y);
        body += &format!(
            "<path class=\"entry\" d=\"M{}H{:.1}m0 0l-2 -3.5l8 3.5l-8 3.5zM{}a3 3 0 1 0 0 .1\"/>",
            at(dot),
            tip.x - 7.0,
            at(Point::new(dot.x + 3.0, dot.y)),
        );
    }
    // Square corners set apart the states in which no time passes.
    let corner = if state.urgent || state.committed { 1.0 } else { CORNER };
    body += &rectangle("outline", shape.outline, corner);
    body += &centred(&shape.caption, shape.outline);
    format!("<g class=\"state{class}\" data-state=\"{}\">{body}</g>\n", shape.id)
}

fn edge(model: &Model, shape: &EdgeShape, mark: Mark) -> String {
    let (path, head, words) = match &shape.route {
        Route::Between([first, second]) => {
            let (second, head) = with_head(second);
            (curve(first) + &curve(&second), head, centred(&shape.caption, shape.caption_box))
        }
        Route::Through(points) => {
            let (path, head) = straight(points);
            (path, head, centred(&shape.caption, shape.caption_box))
        }
        Route::Around(side) => {
            let (start, tip) = (Point::new(side.x, side.y - 7.0), Point::new(side.x, side.y + 7.0));
            let path = format!("M{}c14 -4 29 -7 29 7c0 12 -11 11 -21 9", at(start));
            let corner = Point::new(shape.caption_box.min.x + 3.0, shape.caption_box.min.y + 2.0);
            (path, format!("M{}l10 -1.5l-2 7.5z", at(tip)), lines(&shape.caption, corner, ""))
        }
    };
    let edge = &model.edges[shape.id];
    let ends = format!("{} -> {}", model.states[edge.from].name, model.states[edge.to].name);
    format!(
        "<g class=\"edge{}\" data-edge=\"{}\">{}<path class=\"halo\" d=\"{path}\"/>{}\
         <path class=\"line\" d=\"{path}\"/><path class=\"head\" d=\"{head}\"/>{words}</g>\n",
        classes(mark),
        shape.id,
        title(&ends),
        rectangle("label", shape.caption_box, 4.0),
    )
}

/// Shortens a line to make room for an arrowhead at its end, and gives the head's path too.
fn with_head(line: &[Point]) -> (Vec<Point>, String) {
    let tip = line[line.len() - 1];
    let back = if tip.y > line[0].y { -ARROW } else { ARROW };
    let base = tip.y + back;
    let shorten = |y: f64| if back < 0.0 { y.min(base) } else { y.max(base) };
    let line = line.iter().map(|point| Point::new(point.x, shorten(point.y))).collect();
    (line, format!("M{}l-4 {back}h8z", at(tip)))
}

/// The paths of a line through `points`, and of the arrowhead at its end.
fn straight(points: &[Point]) -> (String, String) {
    let (tip, before) = (points[points.len() - 1], points[points.len() - 2]);
    let length = (tip.x - before.x).hypot(tip.y - before.y).max(f64::EPSILON);
    let (x, y) = ((tip.x - before.x) / length, (tip.y - before.y) / length);
    let base = |side: f64| Point::new(tip.x - x * ARROW - y * side, tip.y - y * ARROW + x * side);
    let corners = points[..points.len() - 1].iter().copied().chain([base(0.0)]);
    let path = format!("M{}", corners.map(at).collect::<Vec<_>>().join("L"));
    (path, format!("M{}L{}L{}z", at(tip), at(base(4.0)), at(base(-4.0))))
}

fn curve(points: &[Point]) -> String {
    let mut path = format!("M{}", at(points[0]));
    for ends in points.windows(2) {
        let (from, to) = (ends[0], ends[1]);
        let middle = (from.y + to.y) / 2.0;
        if (from.x - to.x).abs() > 0.05 {
            path += &format!("C{:.1} {middle:.1} {:.1} {middle:.1} {}", from.x, to.x, at(to));
        } else if from.y != to.y {
            path += &format!("V{:.1}", to.y);
        }
    }
    path
}

fn classes(mark: Mark) -> String {
    match mark {
        Mark::Plain => String::new(),
        Mark::Finding(number) => format!(" zeno colour-{}", number % LOOP_COLOURS.len()),
        Mark::Dead => " dead".to_owned(),
    }
}

fn rectangle(class: &str, outline: Rect, corner: f64) -> String {
    format!(
        "<rect class=\"{class}\" x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\" rx=\"{corner}\"/>",
        outline.min.x,
        outline.min.y,
        outline.width(),
        outline.height(),
    )
}

fn centred(caption: &[Line], within: Rect) -> String {
    let centre = within.center();
    lines(caption, Point::new(centre.x, centre.y - caption.len() as f64 * LINE / 2.0), " centred")
}

fn lines(caption: &[Line], top: Point, alignment: &str) -> String {
    let line = |(index, line): (usize, &Line)| {
        let role = match line.role {
            Role::Name => "name",
            Role::Code => "code",
            Role::Remark => "remark",
        };
        let top = Point::new(top.x, top.y + index as f64 * LINE);
        text(&format!("{role}{alignment}"), top, &line.text)
    };
    caption.iter().enumerate().map(line).collect()
}

fn text(class: &str, top: Point, words: &str) -> String {
    let baseline = top.y + 11.5;
    format!(
        "<text class=\"{class}\" x=\"{:.1}\" y=\"{baseline:.1}\">{}</text>",
        top.x,
        escape(words)
    )
}

fn title(words: &str) -> String {
    format!("<title>{}</title>", escape(&crate::present::text::wrap(words, 200, 1).concat()))
}

fn text_width(words: &str) -> f64 {
    words.width() as f64 * COLUMN
}

fn at(point: Point) -> String {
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
    for (index, colour) in LOOP_COLOURS.iter().enumerate() {
        let paint = |property: &str| paint(property, &format!("loop-{index}"), colour);
        for part in [".line", ".outline"] {
            rule(&format!(".colour-{index} {part}"), &(paint("stroke") + "stroke-width:2.4;"));
        }
        rule(&format!(".colour-{index} .head"), &paint("fill"));
        rule(&format!(".edge.colour-{index} .name"), &paint("fill"));
    }
    style
}
