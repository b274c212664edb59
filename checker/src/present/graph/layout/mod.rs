//! Places the states and edges of one process.
//!
//! Unless its author has `placed` them, states and the captions of edges are boxes in rows, so
//! that none can overlap. A line runs straight down through a row and bends only between rows, so
//! that it never crosses a box. Self-loops are stacked on the right of their state, inside its box.

mod placed;
mod rows;

use graphlay::{Point, Rect, Size};

use super::caption::{self, Line};
use super::marks::Marks;
use super::select::Part;
use crate::Model;
use rows::{Cell, Link, Rows};

/// The width of a column of text: 12 pixels of a monospace font.
pub(super) const COLUMN: f64 = 7.25;
pub(super) const LINE: f64 = 15.0;
pub(super) const ARROW: f64 = 9.0;
/// The room on the left of an initial state, for its arrow.
pub(super) const ENTRY: f64 = 28.0;
pub(super) const CORNER: f64 = 10.0;
/// The distance between two lines where they meet a state.
const PORT: f64 = 16.0;
/// The most lines that may meet one state.
const MAX_PORTS: usize = 40;
/// How far a self-loop reaches out of its state, with the space before its caption.
const LOOP: f64 = 34.0;

/// One process, with its top left corner at the origin.
pub(super) struct Drawing {
    pub process: usize,
    pub size: Size,
    pub states: Vec<StateShape>,
    pub edges: Vec<EdgeShape>,
}

pub(super) struct StateShape {
    pub id: usize,
    pub initial: bool,
    pub outline: Rect,
    pub caption: Vec<Line>,
}

pub(super) struct EdgeShape {
    pub id: usize,
    pub route: Route,
    pub caption: Vec<Line>,
    pub caption_box: Rect,
}

pub(super) enum Route {
    /// From the source to the caption, and from there to the target. Each point is joined to the
    /// next by a curve that is vertical at both ends.
    Between([Vec<Point>; 2]),
    /// A self-loop around this point of its state's right side.
    Around(Point),
    /// Straight lines from the source, by way of any bends, to the target.
    Through(Vec<Point>),
}

/// `None` if the part is too tangled to read.
pub(super) fn draw(model: &Model, marks: &Marks, part: &Part) -> Option<Drawing> {
    placed::draw(model, marks, part).or_else(|| in_rows(model, marks, part))
}

fn in_rows(model: &Model, marks: &Marks, part: &Part) -> Option<Drawing> {
    let local = |state: usize| part.states.partition_point(|&other| other < state);
    let initial = &model.processes[part.process].initial;
    let mut boxes: Vec<_> = (part.states.iter())
        .map(|&id| StateBox::new(id, initial.contains(&id), caption::of_state(model, marks, id)))
        .collect();
    let mut arcs = Vec::new();
    for &id in &part.edges {
        let (from, to) = (local(model.edges[id].from), local(model.edges[id].to));
        let caption = caption::of_edge(model, marks, id);
        if from == to {
            boxes[from].loops.push((id, caption));
        } else {
            arcs.push(Arc { id, from, to, caption });
        }
    }

    let order = flow_order(&boxes, &arcs);
    let rises = |arc: &Arc| order[arc.from] > order[arc.to];
    let mut links = Vec::new();
    for (index, arc) in arcs.iter().enumerate() {
        let (upper, lower) = if rises(arc) { (arc.to, arc.from) } else { (arc.from, arc.to) };
        boxes[upper].below.push(links.len());
        boxes[lower].above.push(links.len() + 1);
        let caption = boxes.len() + index;
        links.extend([Link { upper, lower: caption }, Link { upper: caption, lower }]);
    }
    if boxes.iter().any(|state| state.above.len() + state.below.len() > MAX_PORTS) {
        return None;
    }
    let captions = arcs.iter().map(|arc| Cell::centred(text_size(&arc.caption)));
    let cells: Vec<_> = boxes.iter().map(StateBox::cell).chain(captions).collect();
    let Rows { size, centres, mut lines } = rows::arrange(&cells, &links)?;

    let mut drawing = Drawing { process: part.process, size, states: vec![], edges: vec![] };
    let caption_centres = &centres[boxes.len()..];
    for (state, &centre) in boxes.into_iter().zip(&centres) {
        state.place(centre, &mut lines, &mut drawing);
    }
    for (index, (arc, &centre)) in arcs.into_iter().zip(caption_centres).enumerate() {
        let mut halves = [2 * index, 2 * index + 1].map(|link| std::mem::take(&mut lines[link]));
        if rises(&arc) {
            halves.reverse();
            halves.iter_mut().for_each(|half| half.reverse());
        }
        let caption_box = Rect::from_center(centre, text_size(&arc.caption));
        let route = Route::Between(halves);
        drawing.edges.push(EdgeShape { id: arc.id, route, caption: arc.caption, caption_box });
    }
    Some(drawing)
}

/// An edge between two different states, which it names by their place in the part.
struct Arc {
    id: usize,
    from: usize,
    to: usize,
    caption: Vec<Line>,
}

struct StateBox {
    id: usize,
    initial: bool,
    caption: Vec<Line>,
    loops: Vec<(usize, Vec<Line>)>,
    /// The links that meet its top.
    above: Vec<usize>,
    /// The links that meet its bottom.
    below: Vec<usize>,
}

impl StateBox {
    fn new(id: usize, initial: bool, caption: Vec<Line>) -> StateBox {
        StateBox { id, initial, caption, loops: vec![], above: vec![], below: vec![] }
    }

    fn loops_height(&self) -> f64 {
        self.loops.iter().map(|(_, caption)| loop_height(caption)).sum()
    }

    fn size(&self) -> Size {
        let text = text_size(&self.caption);
        let ports = self.above.len().max(self.below.len()) as f64;
        let width = (text.width + 20.0).max(ports * PORT + 2.0 * CORNER).max(56.0);
        Size::new(width, (text.height + 14.0).max(self.loops_height() + 6.0))
    }

    fn cell(&self) -> Cell {
        let mut cell = Cell::centred(self.size());
        cell.left += if self.initial { ENTRY } else { 0.0 };
        let loops = self.loops.iter().map(|(_, caption)| LOOP + text_size(caption).width);
        cell.right += loops.fold(0.0, f64::max);
        cell
    }

    /// Adds the state and its self-loops to the drawing, and spreads the ends of its lines.
    fn place(self, centre: Point, lines: &mut [Vec<Point>], drawing: &mut Drawing) {
        let outline = Rect::from_center(centre, self.size());
        spread(outline, &self.below, lines);
        self.above.iter().for_each(|&link| lines[link].reverse());
        spread(outline, &self.above, lines);
        self.above.iter().for_each(|&link| lines[link].reverse());

        let mut top = centre.y - self.loops_height() / 2.0;
        for (id, caption) in self.loops {
            let (text, y) = (text_size(&caption), top + loop_height(&caption) / 2.0);
            top += loop_height(&caption);
            let middle = Point::new(outline.max.x + LOOP + text.width / 2.0, y);
            let route = Route::Around(Point::new(outline.max.x, y));
            let caption_box = Rect::from_center(middle, text);
            drawing.edges.push(EdgeShape { id, route, caption, caption_box });
        }
        let StateBox { id, initial, caption, .. } = self;
        drawing.states.push(StateShape { id, initial, outline, caption });
    }
}

/// Moves the starts of lines apart along the side of a state, each towards where it is going.
fn spread(outline: Rect, links: &[usize], lines: &mut [Vec<Point>]) {
    let mut links = links.to_vec();
    links.sort_by(|&a, &b| lines[a][2].x.total_cmp(&lines[b][2].x));
    let margin = CORNER + PORT / 2.0;
    let mut least = outline.min.x + margin;
    for (index, &link) in links.iter().enumerate() {
        let most = outline.max.x - margin - (links.len() - 1 - index) as f64 * PORT;
        let line = &mut lines[link];
        let x = line[2].x.max(least).min(most);
        (line[0].x, line[1].x) = (x, x);
        least = x + PORT;
    }
}

fn text_size(lines: &[Line]) -> Size {
    if lines.is_empty() {
        return Size::new(0.0, 0.0);
    }
    Size::new(caption::columns(lines) as f64 * COLUMN + 6.0, lines.len() as f64 * LINE + 4.0)
}

fn loop_height(caption: &[Line]) -> f64 {
    (text_size(caption).height + 6.0).max(32.0)
}

/// Numbers the states so that only edges that close a cycle go from a higher number to a lower:
/// the reverse of the order in which a depth-first search from the initial states leaves them.
fn flow_order(boxes: &[StateBox], arcs: &[Arc]) -> Vec<usize> {
    let mut order = vec![0; boxes.len()];
    let mut seen = vec![false; boxes.len()];
    let mut next = boxes.len();
    let initial = (0..boxes.len()).filter(|&state| boxes[state].initial);
    for root in initial.chain(0..boxes.len()) {
        let mut path = if seen[root] { vec![] } else { vec![root] };
        while let Some(&state) = path.last() {
            seen[state] = true;
            if let Some(arc) = arcs.iter().find(|arc| arc.from == state && !seen[arc.to]) {
                path.push(arc.to);
            } else {
                next -= 1;
                order[state] = next;
                path.pop();
            }
        }
    }
    order
}
