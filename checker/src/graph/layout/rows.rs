//! Arranges boxes in rows. The layout library decides the rows and every horizontal position.

use graphlay::{
    Direction, Edge, Effort, GraphBuilder, LayoutOptions, Point, PortHint, PortSides, Side, Size,
};

/// The most rows that all lines together may pass. More is an unreadable tangle, and slow.
const MAX_WAYPOINTS: usize = 400;

/// The height of every box as the library sees it, so that the boxes of a row share one centre line.
const NOMINAL_HEIGHT: f64 = 40.0;

/// A box, measured from the point that its lines aim at.
pub(super) struct Cell {
    pub left: f64,
    pub right: f64,
    pub height: f64,
}

/// A line from one cell down to another. The links form no cycle.
pub(super) struct Link {
    pub upper: usize,
    pub lower: usize,
}

pub(super) struct Rows {
    pub size: Size,
    /// One for each cell.
    pub centres: Vec<Point>,
    /// For each link, from the top: where it enters and leaves each row, those of its ends included.
    pub lines: Vec<Vec<Point>>,
}

impl Cell {
    pub fn centred(size: Size) -> Cell {
        Cell { left: size.width / 2.0, right: size.width / 2.0, height: size.height }
    }

    fn width(&self) -> f64 {
        (self.left + self.right).max(2.0)
    }

    /// How far its aim lies to the right of its middle.
    fn offset(&self) -> f64 {
        (self.left - self.right) / 2.0
    }

    fn port(&self, side: Side) -> Option<PortHint> {
        let t = 2.0 * self.offset() / self.width();
        (t != 0.0).then_some(PortHint::Offset { side, t })
    }
}

/// `None` if there would be too many waypoints.
pub(super) fn arrange(cells: &[Cell], links: &[Link]) -> Option<Rows> {
    let layout = lay_out(cells, links)?;
    let mut levels: Vec<_> = layout.nodes.iter().map(|node| node.center.y).collect();
    levels.sort_by(f64::total_cmp);
    levels.dedup_by(|a, b| (*a - *b).abs() < 1.0);
    let row = |cell: usize| levels.partition_point(|&y| y <= layout.nodes[cell].center.y) - 1;
    let x = |cell: usize| layout.nodes[cell].center.x + cells[cell].offset() - layout.bounds.min.x;

    // The horizontal position of each link in each row from its upper end to its lower.
    let tracks = links.iter().zip(&layout.edges).map(|(link, route)| {
        let between = levels.get(row(link.upper) + 1..row(link.lower))?;
        let mut track = vec![x(link.upper)];
        for &y in between {
            let segment = route.points.windows(2).find(|ends| ends[0].y <= y && y <= ends[1].y)?;
            track.push(segment[0].x - layout.bounds.min.x);
        }
        track.push(x(link.lower));
        Some(track)
    });
    let tracks: Vec<_> = tracks.collect::<Option<_>>()?;

    // A gap grows with the widest bend in it, which would otherwise lie too flat to follow.
    let mut heights = vec![0f64; levels.len()];
    let mut gaps = vec![24f64; levels.len()];
    for (index, cell) in cells.iter().enumerate() {
        heights[row(index)] = heights[row(index)].max(cell.height);
    }
    for (link, track) in links.iter().zip(&tracks) {
        for (gap, ends) in gaps[row(link.upper)..].iter_mut().zip(track.windows(2)) {
            *gap = gap.max((20.0 + (ends[0] - ends[1]).abs() * 0.2).min(110.0));
        }
    }
    let (mut middles, mut top, mut bottom) = (Vec::new(), 0.0, 0.0);
    for (height, gap) in heights.iter().zip(gaps) {
        middles.push(top + height / 2.0);
        bottom = top + height;
        top = bottom + gap;
    }

    let lines = links.iter().zip(tracks).map(|(link, track)| {
        let mut line = Vec::new();
        for (row, x) in (row(link.upper)..).zip(track) {
            let half = heights[row] / 2.0;
            line.extend([Point::new(x, middles[row] - half), Point::new(x, middles[row] + half)]);
        }
        let last = line.len() - 1;
        line[0].y = middles[row(link.upper)] + cells[link.upper].height / 2.0;
        line[last].y = middles[row(link.lower)] - cells[link.lower].height / 2.0;
        line
    });
    Some(Rows {
        size: Size::new(layout.bounds.width(), bottom),
        centres: (0..cells.len()).map(|cell| Point::new(x(cell), middles[row(cell)])).collect(),
        lines: lines.collect(),
    })
}

fn lay_out(cells: &[Cell], links: &[Link]) -> Option<graphlay::Layout> {
    let mut graph = GraphBuilder::new();
    let nodes: Vec<_> =
        cells.iter().map(|cell| graph.add_box(Size::new(cell.width(), NOMINAL_HEIGHT))).collect();
    for link in links {
        graph.add_edge(Edge {
            source_port: cells[link.upper].port(Side::Bottom),
            target_port: cells[link.lower].port(Side::Top),
            ..Edge::new(nodes[link.upper], nodes[link.lower])
        });
    }
    let mut options = LayoutOptions::layered_default();
    options.direction = Direction::TopBottom;
    options.routing.port_sides = PortSides::FacingOnly;
    options.coords.branch_style = graphlay::BranchStyle::Free;
    options.coords.branch_bands = false;
    options.spacing.node_gap = 22.0;
    options.spacing.dummy_gap = 18.0;
    options.spacing.isolated_gap = 22.0;
    options.spacing.isolated_max_columns = 4;
    options.limits.max_dummies = Some(MAX_WAYPOINTS);
    if links.len() > 60 {
        options.effort = Effort::Fast;
    }
    graphlay::layout(&graph.build(), &options).ok()
}
