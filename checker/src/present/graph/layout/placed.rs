//! Draws a process where its author placed it.
//!
//! An editor's locations are small circles, and our states are boxes of text. So the author's
//! picture is enlarged until the boxes stand apart and each caption has room beside its line.

use graphlay::{Point, Rect, Size};

use super::{Drawing, ENTRY, EdgeShape, Route, StateShape, text_size};
use crate::Model;
use crate::present::graph::caption;
use crate::present::graph::marks::Marks;
use crate::present::graph::select::Part;

/// The enlargements to try are the powers of this, up to about 6.
const GROWTH: f64 = 1.2;
const ENLARGEMENTS: i32 = 11;
/// Captions alone are worth no more than this many further steps.
const FOR_CAPTIONS: usize = 5;
/// The least space between two states.
const GAP: f64 = 24.0;
/// The distance between straight lines that join the same states, and between self-loops.
const APART: f64 = 24.0;
/// A picture that is wider or higher is a slip, not a layout.
const MAX_EXTENT: f64 = 20_000.0;

/// `None` if a state has no position, or the positions make no readable picture.
pub(super) fn draw(model: &Model, marks: &Marks, part: &Part) -> Option<Drawing> {
    let position = |&id: &usize| model.declared_states[model.states[id].declared].position;
    let positions: Vec<_> = part.states.iter().map(position).collect::<Option<_>>()?;
    let scales = (0..ENLARGEMENTS).map(|step| GROWTH.powi(step));
    let roomy =
        scales.filter_map(|scale| Some((scale, states(model, marks, part, &positions, scale)?)));
    let mut best: Option<(f64, Drawing)> = None;
    for (scale, states) in roomy.take(FOR_CAPTIONS + 1) {
        let (edges, covered) = edges(model, marks, part, &states, scale);
        if best.as_ref().is_none_or(|(least, _)| covered < *least) {
            let size = Size::new(0.0, 0.0);
            best = Some((covered, Drawing { process: part.process, size, states, edges }));
        }
        if covered == 0.0 {
            break;
        }
    }
    let drawing = at_origin(best?.1);
    (drawing.size.width.max(drawing.size.height) <= MAX_EXTENT).then_some(drawing)
}

fn scaled((x, y): (i32, i32), scale: f64) -> Point {
    Point::new(f64::from(x) * scale, f64::from(y) * scale)
}

/// `None` if two come too near.
fn states(
    model: &Model,
    marks: &Marks,
    part: &Part,
    positions: &[(i32, i32)],
    scale: f64,
) -> Option<Vec<StateShape>> {
    let mut shapes: Vec<StateShape> = Vec::new();
    for (&id, &position) in part.states.iter().zip(positions) {
        let caption = caption::of_state(model, marks, id);
        let text = text_size(&caption);
        let size = Size::new((text.width + 20.0).max(56.0), text.height + 14.0);
        let outline = Rect::from_center(scaled(position, scale), size);
        if shapes.iter().any(|other| overlap(grown(outline, GAP), other.outline) > 0.0) {
            return None;
        }
        let initial = model.processes[part.process].initial.contains(&id);
        shapes.push(StateShape { id, initial, outline, caption });
    }
    Some(shapes)
}

/// The edges, and the area in which their captions cover something.
fn edges(
    model: &Model,
    marks: &Marks,
    part: &Part,
    states: &[StateShape],
    scale: f64,
) -> (Vec<EdgeShape>, f64) {
    let outline = |id: usize| states[part.states.partition_point(|&other| other < id)].outline;
    let key = |id: usize| (model.edges[id].rule, model.edges[id].from, model.edges[id].to);
    let drawn: Vec<_> = part.edges.iter().map(|&id| key(id)).collect();

    let line = |(index, &(rule, from, to)): (usize, &(usize, usize, usize))| {
        let (source, target) = (outline(from), outline(to));
        let nails = model.rules[rule].nails.iter().map(|&nail| scaled(nail, scale));
        let is_outside =
            |&nail: &Point| [source, target].iter().all(|&it| !contains(grown(it, 8.0), nail));
        let mut bends: Vec<Point> = nails.filter(is_outside).collect();
        if bends.len() < 1 + usize::from(from == to) {
            let is_alike = |&&(other, a, b): &&(usize, usize, usize)| {
                ((a, b) == (from, to) || (b, a) == (from, to))
                    && (from == to || model.rules[other].nails.is_empty())
            };
            let earlier = drawn[..index].iter().filter(is_alike).count();
            bends = match from == to {
                true => loop_above(source, earlier),
                false => bow(outline(from.min(to)), outline(from.max(to)), earlier),
            };
        }
        let start = border(source, *bends.first().unwrap_or(&target.center()));
        let end = border(target, *bends.last().unwrap_or(&source.center()));
        [vec![start], bends, vec![end]].concat()
    };
    let lines: Vec<Vec<Point>> = drawn.iter().enumerate().map(line).collect();

    let mut taken: Vec<Rect> = states.iter().map(with_entry).collect();
    let mut covered = 0.0;
    let shape = |(&id, line): (&usize, &Vec<Point>)| {
        let caption = caption::of_edge(model, marks, id);
        let (caption_box, area) = beside(line, text_size(&caption), &taken, &lines);
        taken.push(caption_box);
        covered += area;
        EdgeShape { id, route: Route::Through(line.clone()), caption, caption_box }
    };
    let shapes = part.edges.iter().zip(&lines).map(shape).collect();
    (shapes, covered)
}

/// The bends of a self-loop that has none of its own, around the `earlier` ones.
fn loop_above(state: Rect, earlier: usize) -> Vec<Point> {
    let reach = APART * (earlier + 1) as f64;
    let (x, y) = (state.center().x, state.min.y - reach - 6.0);
    vec![Point::new(x - reach, y), Point::new(x + reach, y)]
}

/// The bend that keeps a straight line off the `earlier` ones, on alternate sides.
fn bow(from: Rect, to: Rect, earlier: usize) -> Vec<Point> {
    if earlier == 0 {
        return Vec::new();
    }
    let (a, b) = (from.center(), to.center());
    let side = if earlier.is_multiple_of(2) { -APART } else { APART };
    let (middle, (x, y)) = (between(a, b, 0.5), normal(a, b));
    let reach = side * earlier.div_ceil(2) as f64;
    vec![Point::new(middle.x + x * reach, middle.y + y * reach)]
}

/// The best place for a caption beside `line`, and how much of the `taken` boxes it covers.
fn beside(line: &[Point], size: Size, taken: &[Rect], lines: &[Vec<Point>]) -> (Rect, f64) {
    let mut pieces: Vec<_> = line.windows(2).map(|ends| (ends[0], ends[1])).collect();
    // The middle of a line is the farthest from the other lines at its states.
    let middle = pieces.len() / 2;
    pieces.rotate_left(middle);
    let places = [0.5, 0.3, 0.7].into_iter().flat_map(|share| {
        pieces.iter().take(4).flat_map(move |&(a, b)| {
            let (on, (x, y)) = (between(a, b, share), normal(a, b));
            let reach = (x.abs() * size.width + y.abs() * size.height) / 2.0 + 2.0;
            [-reach, reach]
                .map(|it| Rect::from_center(Point::new(on.x + x * it, on.y + y * it), size))
        })
    });
    let judged = places.map(|place| {
        let covered: f64 = taken.iter().map(|&other| overlap(place, other)).sum();
        let pieces = lines.iter().flat_map(|line| line.windows(2));
        let crossings = pieces.filter(|ends| crosses(place, ends[0], ends[1])).count();
        (place, covered + crossings as f64 * size.height * 4.0)
    });
    judged.min_by(|a, b| a.1.total_cmp(&b.1)).expect("a line has two ends")
}

/// Moves the drawing so that its top left corner is the origin, and gives it its size.
fn at_origin(mut drawing: Drawing) -> Drawing {
    let entries: Vec<_> = drawing.states.iter().map(|state| with_entry(state).min).collect();
    let mut points: Vec<&mut Point> = Vec::new();
    for StateShape { outline, .. } in &mut drawing.states {
        points.extend([&mut outline.min, &mut outline.max]);
    }
    for EdgeShape { route, caption_box, .. } in &mut drawing.edges {
        points.extend([&mut caption_box.min, &mut caption_box.max]);
        if let Route::Through(line) = route {
            points.extend(line);
        }
    }
    let all = points.iter().map(|point| **point).chain(entries);
    let bounds = grown(all.fold(Rect::from_point(*points[0]), |all, it| all.extend(it)), 4.0);
    for point in points {
        *point = Point::new(point.x - bounds.min.x, point.y - bounds.min.y);
    }
    Drawing { size: Size::new(bounds.width(), bounds.height()), ..drawing }
}

fn with_entry(state: &StateShape) -> Rect {
    let Rect { min, max } = state.outline;
    Rect { min: Point::new(min.x - if state.initial { ENTRY } else { 0.0 }, min.y), max }
}

/// Where the line from the centre of `area` to `towards`, which is outside, leaves it.
fn border(area: Rect, towards: Point) -> Point {
    let centre = area.center();
    let across = area.width() / (towards.x - centre.x).abs();
    let down = area.height() / (towards.y - centre.y).abs();
    between(centre, towards, (across.min(down) / 2.0).min(1.0))
}

fn between(a: Point, b: Point, share: f64) -> Point {
    Point::new(a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share)
}

/// The direction at right angles to the line from `a` to `b`.
fn normal(a: Point, b: Point) -> (f64, f64) {
    let length = (b.x - a.x).hypot(b.y - a.y).max(f64::EPSILON);
    ((a.y - b.y) / length, (b.x - a.x) / length)
}

fn crosses(area: Rect, a: Point, b: Point) -> bool {
    let ((x, y), centre) = (normal(a, b), area.center());
    let distance = ((centre.x - a.x) * x + (centre.y - a.y) * y).abs();
    overlap(area, grown(Rect::from_point(a).extend(b), 0.5)) > 0.0
        && distance < (x.abs() * area.width() + y.abs() * area.height()) / 2.0
}

fn contains(area: Rect, point: Point) -> bool {
    (area.min.x..=area.max.x).contains(&point.x) && (area.min.y..=area.max.y).contains(&point.y)
}

fn grown(area: Rect, by: f64) -> Rect {
    let Rect { min, max } = area;
    Rect { min: Point::new(min.x - by, min.y - by), max: Point::new(max.x + by, max.y + by) }
}

fn overlap(a: Rect, b: Rect) -> f64 {
    let width = a.max.x.min(b.max.x) - a.min.x.max(b.min.x);
    let height = a.max.y.min(b.max.y) - a.min.y.max(b.min.y);
    width.max(0.0) * height.max(0.0)
}
