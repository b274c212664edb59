//! Arranges the frames of processes so that they fill a pane.

use graphlay::{Point, Size};

/// The width of an ordinary pane, as a multiple of its height.
const PANE: f64 = 4.0 / 3.0;

/// How many widths are tried.
const TRIES: u32 = 16;

/// The top left corner of each frame, at least `gap` from the others. The first is at the origin.
pub(super) fn pack(frames: &[Size], gap: f64) -> Vec<Point> {
    let frames: Vec<_> =
        frames.iter().map(|it| Size::new(it.width + gap, it.height + gap)).collect();
    let widest = frames.iter().map(|frame| frame.width).fold(0.0, f64::max);
    let area: f64 = frames.iter().map(|frame| frame.width * frame.height).sum();
    let tallest = frames.iter().map(|frame| frame.height).fold(0.0, f64::max);
    let most = (2.0 * (area * PANE).sqrt()).max(tallest * PANE).max(2.0 * widest);
    let widths = (0..=TRIES).map(|n| widest + (most - widest) * f64::from(n) / f64::from(TRIES));
    let judged = widths.map(|width| {
        let corners = within(&frames, width);
        let reach = |(corner, frame): (&Point, &Size)| {
            (corner.x + frame.width).max((corner.y + frame.height) * PANE)
        };
        (corners.iter().zip(&frames).map(reach).fold(0.0, f64::max), corners)
    });
    judged.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, corners)| corners).unwrap_or_default()
}

/// Puts each frame in turn as high as it can go below those before it, and then as far left.
fn within(frames: &[Size], width: f64) -> Vec<Point> {
    let mut corners: Vec<Point> = Vec::new();
    for frame in frames {
        let placed = || corners.iter().zip(frames);
        let mut lefts: Vec<f64> = placed().map(|(at, other)| at.x + other.width).collect();
        lefts.retain(|left| left + frame.width <= width);
        lefts.push(0.0);
        lefts.sort_by(f64::total_cmp);
        lefts.dedup();
        let spots = lefts.into_iter().map(|x| {
            let above =
                placed().filter(|(at, other)| at.x < x + frame.width && x < at.x + other.width);
            Point::new(x, above.map(|(at, other)| at.y + other.height).fold(0.0, f64::max))
        });
        corners.extend(spots.min_by(|a, b| a.y.total_cmp(&b.y)));
    }
    corners
}
