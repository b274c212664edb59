//! Writes drawings as one SVG document: the note, the processes, and a legend.

use graphlay::{Point, Rect, Size};

use super::caption::{self, Line, Role};
use super::layout::{ARROW, COLUMN, CORNER, Drawing, ENTRY, EdgeShape, LINE, Route, StateShape};
use super::marks::{LOOP_COLOURS, Mark, Marks};
use super::markup::{at, badge, document, rectangle, text, text_width, title};
use super::pack::pack;
use crate::Model;
use crate::present::alike::members;
use crate::present::text::wrap;

/// The space around the picture, between processes, and inside their frames.
const MARGIN: f64 = 16.0;

/// The height of a process's name, and of a row of the legend.
const HEADING: f64 = 22.0;

/// The width of the note, in columns.
const NOTE_COLUMNS: usize = 56;

/// The most columns of one entry of the legend.
const LEGEND_COLUMNS: usize = 64;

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

    document("class=\"tpda\"", Size::new(page.width + MARGIN, page.height), &page.body)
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
        for line in wrap(note, NOTE_COLUMNS, usize::MAX) {
            self.body += &text("remark", Point::new(MARGIN, self.height), &line);
            self.width = self.width.max(MARGIN + text_width(&line));
            self.height += LINE;
        }
        self.body += "</g>\n";
        self.height += MARGIN;
    }

    fn processes(&mut self, model: &Model, marks: &Marks, drawings: &[Drawing]) {
        let name = |drawing: &Drawing| caption::of_process(model, marks, drawing.process);
        let names: Vec<_> = drawings.iter().map(name).collect();
        let frames: Vec<_> =
            drawings.iter().zip(&names).map(|(it, name)| frame(it, name)).collect();
        let (corners, top) = (pack(&frames, MARGIN), self.height);
        for (index, (drawing, name)) in drawings.iter().zip(&names).enumerate() {
            let (frame, x, y) = (frames[index], MARGIN + corners[index].x, top + corners[index].y);
            let all = || members(&marks.stand_ins.processes, drawing.process);
            let is_folded = all().nth(1).is_some();
            let class = if is_folded { "process folded" } else { "process" };
            self.body += &format!("<g class=\"{class}\" data-processes=\"{}\">\n", ids(all()));
            let mut inside = Point::new(x, y);
            if let Some(name) = name {
                let outline =
                    Rect { min: inside, max: Point::new(x + frame.width, y + frame.height) };
                self.body += &rectangle("frame", outline, 6.0);
                let names: Vec<_> =
                    all().filter_map(|it| model.processes[it].name.as_deref()).collect();
                let name = text("name", Point::new(x + MARGIN, y + MARGIN / 2.0), name);
                self.body += &format!("<g>{}{name}</g>", title(&names.join(", ")));
                inside =
                    Point::new(x + (frame.width - drawing.size.width) / 2.0, y + MARGIN + HEADING);
            }
            self.body += &format!("<g transform=\"translate({})\">\n", at(inside));
            self.body.extend(drawing.edges.iter().map(|shape| edge(model, marks, shape)));
            self.body.extend(drawing.states.iter().map(|shape| state(model, marks, shape)));
            self.body += "</g>\n</g>\n";
            self.width = self.width.max(x + frame.width);
            self.height = self.height.max(y + frame.height + MARGIN);
        }
    }

    /// Explains the marks that the drawings use.
    fn legend(&mut self, marks: &Marks, drawings: &[Drawing]) {
        let edges = || drawings.iter().flat_map(|it| &it.edges).map(|shape| &shape.id);
        let states = || drawings.iter().flat_map(|it| &it.states).map(|shape| &shape.id);
        let findings = marks.named(states(), edges()).map(|it| {
            let badges = vec![(it.index, marks.badge(it.index))];
            let text = wrap(&it.full_name(), LEGEND_COLUMNS, 1).concat();
            (Mark::Finding(it.index), Line { role: Role::Code, text, badges })
        });
        let mut used =
            edges().map(|&id| &marks.edges[id]).chain(states().map(|&id| &marks.states[id]));
        let dead = Line { role: Role::Code, text: "never reached".into(), badges: Vec::new() };
        let dead = used.any(|it| it.mark == Mark::Dead).then_some((Mark::Dead, dead));

        let (mut x, mut y) = (MARGIN, self.height);
        for (mark, line) in findings.chain(dead) {
            let sample = if line.badges.is_empty() { 28.0 } else { 0.0 };
            let width = sample + line.columns() as f64 * COLUMN;
            if x > MARGIN && x + width > self.width.max(320.0) {
                (x, y) = (MARGIN, y + HEADING);
            }
            self.body += &format!("<g class=\"legend{}\">", classes(mark));
            if line.badges.is_empty() {
                let start = at(Point::new(x, y + LINE / 2.0));
                self.body += &format!("<path class=\"line\" d=\"M{start}h20\"/>");
            }
            self.body += &(lines(&[line], Point::new(x + sample, y), Align::Left) + "</g>\n");
            self.width = self.width.max(x + width);
            self.height = y + LINE + MARGIN;
            x += width + MARGIN;
        }
    }
}

fn ids(ids: impl Iterator<Item = usize>) -> String {
    ids.map(|id| id.to_string()).collect::<Vec<_>>().join(" ")
}

fn frame(drawing: &Drawing, name: &Option<String>) -> Size {
    let Some(name) = name else { return drawing.size };
    let width = drawing.size.width.max(text_width(name));
    Size::new(width + 2.0 * MARGIN, drawing.size.height + 2.0 * MARGIN + HEADING)
}

fn state(model: &Model, marks: &Marks, shape: &StateShape) -> String {
    let state = &model.states[shape.id];
    let mut class = classes(marks.states[shape.id].mark);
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
    let (id, all) = (shape.id, ids(members(&marks.stand_ins.states, shape.id)));
    format!("<g class=\"state{class}\" data-state=\"{id}\" data-states=\"{all}\">{body}</g>\n")
}

fn edge(model: &Model, marks: &Marks, shape: &EdgeShape) -> String {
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
            (
                path,
                format!("M{}l10 -1.5l-2 7.5z", at(tip)),
                lines(&shape.caption, corner, Align::Left),
            )
        }
    };
    let edge = &model.edges[shape.id];
    let ends = format!("{} -> {}", model.states[edge.from].name, model.states[edge.to].name);
    format!(
        "<g class=\"edge{}\" data-edge=\"{}\" data-edges=\"{}\">{}<path class=\"halo\" d=\"{path}\"/>{}\
         <path class=\"line\" d=\"{path}\"/><path class=\"head\" d=\"{head}\"/>{words}</g>\n",
        classes(marks.edges[shape.id].mark),
        shape.id,
        ids(members(&marks.stand_ins.edges, shape.id)),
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

fn centred(caption: &[Line], within: Rect) -> String {
    let centre = within.center();
    lines(
        caption,
        Point::new(centre.x, centre.y - caption.len() as f64 * LINE / 2.0),
        Align::Centre,
    )
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Align {
    Left,
    Centre,
}

fn lines(caption: &[Line], top: Point, align: Align) -> String {
    let line = |(index, line): (usize, &Line)| {
        let role = match line.role {
            Role::Name => "name",
            Role::Code => "code",
            Role::Remark => "remark",
        };
        let mut top = Point::new(top.x, top.y + index as f64 * LINE);
        if align == Align::Centre {
            if line.badges.is_empty() {
                return text(&format!("{role} centred"), top, &line.text);
            }
            top.x -= line.columns() as f64 * COLUMN / 2.0;
        }
        let mut badges = String::new();
        for (finding, words) in &line.badges {
            badges += &badge(*finding, words, top);
            top.x += text_width(words) + 2.0 * COLUMN;
        }
        badges + &text(role, top, &line.text)
    };
    caption.iter().enumerate().map(line).collect()
}
