//! Writes a script as SVG. Columns are as wide as their words, so nothing overlaps.

use std::collections::BTreeSet;

use graphlay::{Point, Rect, Size};

use super::script::{Event, Row, Script};
use crate::Model;
use crate::present::graph::Graph;
use crate::present::graph::layout::{ARROW, COLUMN, CORNER, LINE};
use crate::present::graph::marks::LOOP_COLOURS;
use crate::present::graph::markup::{at, document, rectangle, text, text_width, title};
use crate::present::text::wrap;
use crate::present::words::edge_name;

const MARGIN: f64 = 16.0;
/// The space above and below what a row holds.
const PADDING: f64 = 5.0;
/// The heights of the lifelines' names, of a sync's arrows, and of a state.
const HEADS: f64 = 34.0;
const SYNC: f64 = 14.0;
const STATE: f64 = 21.0;
/// The least width of a lifeline's column.
const NARROWEST: f64 = 96.0;

const STACK: &str = "stack(age), top first";
const REPEATS: &str = "repeats for ever";

/// The `captions` stand below the chart. The rounds have the colour of the finding `colour`.
pub(super) fn paint(
    model: &Model,
    script: &Script,
    captions: &[&str],
    colour: Option<usize>,
) -> Graph {
    let mut chart = Chart::new(model, script);
    let is_prefix = |row: &Row| script.round == 0 || row.step <= script.prefix;
    let (prefix, round) = script.rows.split_at(script.rows.partition_point(is_prefix));
    prefix.iter().for_each(|row| chart.row(row));
    if !round.is_empty() {
        chart.round(round, colour);
    }
    chart.height += MARGIN;
    let columns = ((chart.width - 2.0 * MARGIN) / COLUMN) as usize;
    for (index, caption) in captions.iter().copied().chain(script.note.as_deref()).enumerate() {
        for line in wrap(caption, columns, 12) {
            let class = if index == 0 { "name" } else { "code" };
            chart.body += &text(class, Point::new(MARGIN, chart.height), &line);
            chart.height += LINE;
        }
    }
    // Last, so that a viewer can keep them in sight above the rows.
    chart.heads(script);

    let events = || script.rows.iter().flat_map(|row| &row.events);
    let Script { prefix, round, .. } = script;
    let root = format!("class=\"tpda sequence\" data-prefix=\"{prefix}\" data-round=\"{round}\"");
    Graph {
        text: document(&root, Size::new(chart.width, chart.height + MARGIN), &chart.body),
        note: script.note.clone(),
        states: Vec::from_iter(events().map(|it| it.state.0).collect::<BTreeSet<_>>()),
        edges: Vec::from_iter(
            events().flat_map(|it| &it.edge).map(|it| it.0).collect::<BTreeSet<_>>(),
        ),
    }
}

/// Fills from the top. `height` is where the next row goes.
struct Chart<'a> {
    model: &'a Model,
    /// Where times end, where each lifeline is, and where the stack starts.
    times: f64,
    lifelines: Vec<f64>,
    stack: f64,
    width: f64,
    height: f64,
    body: String,
}

impl<'a> Chart<'a> {
    fn new(model: &'a Model, script: &Script) -> Chart<'a> {
        let rows = || script.rows.iter();
        let widest = |least: f64, all: &mut dyn Iterator<Item = &String>| {
            all.map(|words| text_width(words)).fold(least, f64::max)
        };
        let mut times = rows().flat_map(|row| [&row.time].into_iter().chain(&row.delay));
        let times = MARGIN + widest(text_width("time"), &mut times);
        let (mut lifelines, mut right) = (Vec::new(), times + MARGIN);
        for (lifeline, name) in script.names.iter().enumerate() {
            let events = rows().flat_map(|row| &row.events).filter(|it| it.lifeline == lifeline);
            let mut words = events.flat_map(|it| {
                it.values.iter().chain([&it.state.1]).chain(it.edge.iter().map(|edge| &edge.1))
            });
            let width = (widest(text_width(name), &mut words) + 2.0 * MARGIN).max(NARROWEST);
            lifelines.push(right + width / 2.0);
            right += width;
        }
        let stack = right.max(times + MARGIN + widest(0.0, &mut rows().flat_map(|it| &it.remark)));
        let stacks = match rows().any(|row| row.stack.is_some()) {
            true => widest(text_width(STACK), &mut rows().flat_map(|row| &row.stack)),
            false => 0.0,
        };
        let width = (stack + stacks + MARGIN).max(360.0);
        Chart { model, times, lifelines, stack, width, height: HEADS, body: String::new() }
    }

    fn heads(&mut self, script: &Script) {
        let top = (HEADS - LINE) / 2.0;
        self.body += "\n<g class=\"heads\">";
        self.body += &rectangle("band", self.across(0.0, HEADS), 0.0);
        self.body += &format!("<path class=\"lifeline\" d=\"M0 {HEADS}H{:.1}\"/>", self.width);
        self.body += &text("remark right", Point::new(self.times, top), "time");
        for (name, &x) in script.names.iter().zip(&self.lifelines) {
            self.body += &text("name centred", Point::new(x, top), name);
        }
        if script.rows.iter().any(|row| row.stack.is_some()) {
            self.body += &text("remark", Point::new(self.stack, top), STACK);
        }
        self.body += "</g>\n";
    }

    fn round(&mut self, rows: &[Row], colour: Option<usize>) {
        let top = self.height + PADDING;
        self.body += "<g class=\"rounds\">\n";
        self.body += &self.lines("lifeline", self.height, top + PADDING + LINE);
        self.body +=
            &backed("name", Point::new(MARGIN + text_width(REPEATS) / 2.0, top + PADDING), REPEATS);
        self.height = top + PADDING + LINE;
        rows.iter().for_each(|row| self.row(row));
        let colour = colour.map(|index| format!(" repeats-{}", index % LOOP_COLOURS.len()));
        let outline =
            Rect { min: Point::new(6.0, top), max: Point::new(self.width - 6.0, self.height) };
        self.body += &rectangle(&format!("repeats{}", colour.unwrap_or_default()), outline, 6.0);
        self.body += "</g>\n";
    }

    /// From the top: any remark, the names of the rules, a sync's arrows, the states, their values.
    fn row(&mut self, row: &Row) {
        let edges = || row.events.iter().flat_map(|it| &it.edge);
        let height = |is_there: bool, height: f64| if is_there { height } else { 0.0 };
        let (top, is_sync) = (self.height, edges().count() > 1);
        let has_words =
            row.remark.is_some() || row.delay.is_some() || edges().any(|it| !it.1.is_empty());
        let states = top + PADDING + height(has_words, LINE + 2.0) + height(is_sync, SYNC);
        let values = row.events.iter().map(|it| it.values.len()).max().unwrap_or(0);
        self.height = states + STATE + values as f64 * LINE + PADDING;

        let (class, last) = match row.last {
            Some(last) => ("step gap", format!(" data-last=\"{last}\"")),
            None => ("step", String::new()),
        };
        let mut body = rectangle("row", self.across(top, self.height), 0.0);
        body +=
            &self.lines(if row.last.is_some() { "pause" } else { "lifeline" }, top, self.height);
        let (words, level) = (top + PADDING, states + (STATE - LINE) / 2.0);
        body += &text("code right", Point::new(self.times, level), &row.time);
        body.extend(
            row.delay.iter().map(|it| text("remark right", Point::new(self.times, words), it)),
        );
        body.extend(row.stack.iter().map(|it| text("code", Point::new(self.stack, level), it)));
        let middle = Point::new((self.times + MARGIN + self.stack) / 2.0, words);
        body.extend(row.remark.iter().map(|it| backed("remark", middle, it)));
        for event in &row.events {
            let leader = is_sync.then(|| self.lifelines[row.events[0].lifeline]);
            body += &self.edge(event, leader, words, states - SYNC / 2.0);
            body += &self.state(event, states);
        }
        self.body += &format!("<g class=\"{class}\" data-step=\"{}\"{last}>{body}</g>\n", row.step);
    }

    /// Its name at `top`. In a sync, an arrow at `level` leads to it from the `leader`'s lifeline.
    fn edge(&self, event: &Event, leader: Option<f64>, top: f64, level: f64) -> String {
        let Some((id, name)) = &event.edge else { return String::new() };
        let tip = Point::new(self.lifelines[event.lifeline], level);
        let arrow = match leader {
            None => String::new(),
            Some(x) if x == tip.x => {
                format!("<circle class=\"head\" cx=\"{x:.1}\" cy=\"{level:.1}\" r=\"3.5\"/>")
            }
            Some(x) => {
                let back = ARROW.copysign(x - tip.x);
                format!(
                    "<path class=\"line\" d=\"M{}H{:.1}\"/><path class=\"head\" d=\"M{}l{back} -4v8z\"/>",
                    at(Point::new(x, level)),
                    tip.x + back,
                    at(tip),
                )
            }
        };
        let (tip, name) =
            (title(&edge_name(self.model, *id)), backed("name", Point::new(tip.x, top), name));
        format!("<g class=\"edge\" data-edge=\"{id}\">{tip}{arrow}{name}</g>")
    }

    fn state(&self, event: &Event, top: f64) -> String {
        let ((id, name), x) = (&event.state, self.lifelines[event.lifeline]);
        let size = Size::new(text_width(name) + 18.0, STATE);
        let state = &self.model.states[*id];
        let corner = if state.urgent || state.committed { 1.0 } else { CORNER };
        let values = (0..).zip(&event.values).map(|(index, line)| {
            backed("remark", Point::new(x, top + STATE + 1.0 + f64::from(index) * LINE), line)
        });
        format!(
            "<g class=\"state\" data-state=\"{id}\">{}{}{}</g>{}",
            title(&self.model.state_name(*id)),
            rectangle("outline", Rect::from_center(Point::new(x, top + STATE / 2.0), size), corner),
            text("code centred", Point::new(x, top + (STATE - LINE) / 2.0), name),
            values.collect::<String>(),
        )
    }

    /// A stretch of every lifeline.
    fn lines(&self, class: &str, top: f64, bottom: f64) -> String {
        let line = |&x: &f64| format!("M{}V{bottom:.1}", at(Point::new(x, top)));
        format!(
            "<path class=\"{class}\" d=\"{}\"/>",
            self.lifelines.iter().map(line).collect::<String>()
        )
    }

    fn across(&self, top: f64, bottom: f64) -> Rect {
        Rect { min: Point::new(0.0, top), max: Point::new(self.width, bottom) }
    }
}

/// Words centred below `top`, on a patch that hides the lifelines behind them.
fn backed(class: &str, top: Point, words: &str) -> String {
    if words.is_empty() {
        return String::new();
    }
    let size = Size::new(text_width(words) + 4.0, LINE);
    let patch = Rect::from_center(Point::new(top.x, top.y + LINE / 2.0), size);
    rectangle("band", patch, 3.0) + &text(&format!("{class} centred"), top, words)
}
