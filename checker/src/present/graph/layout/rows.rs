//! Arranges boxes in rows. The layout library decides the rows, their order and their spacing.

use std::ops::RangeInclusive;

use graphlay::{
    BranchStyle, Direction, Effort, GraphBuilder, Layout, LayoutOptions, Point, PortSides, Size,
};

/// The most rows that all lines together may pass. More is an unreadable tangle, and slow.
const MAX_WAYPOINTS: usize = 400;

/// The height of every box as the library sees it, so that the boxes of a row share one centre line.
const NOMINAL_HEIGHT: f64 = 40.0;

/// The least space between the boxes and lines of a row.
const GAP: f64 = 20.0;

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
}

/// `None` if there would be too many waypoints.
pub(super) fn arrange(cells: &[Cell], links: &[Link]) -> Option<Rows> {
    let mut grid = Grid::read(cells, links, &lay_out(cells, links)?)?;
    grid.balance();
    Some(grid.finish(cells))
}

/// The cells, then the waypoints at which a link passes a row.
struct Grid {
    spots: Vec<Spot>,
    /// For each link, its spot in each row from the top.
    tracks: Vec<Vec<usize>>,
    rows: usize,
    cells: usize,
}

#[derive(Clone, Copy)]
struct Spot {
    row: usize,
    x: f64,
    left: f64,
    right: f64,
}

impl Grid {
    fn read(cells: &[Cell], links: &[Link], layout: &Layout) -> Option<Grid> {
        let mut levels: Vec<_> = layout.nodes.iter().map(|node| node.center.y).collect();
        levels.sort_by(f64::total_cmp);
        levels.dedup_by(|a, b| (*a - *b).abs() < 1.0);
        let spots = cells.iter().zip(&layout.nodes).map(|(cell, node)| Spot {
            row: levels.partition_point(|&y| y <= node.center.y) - 1,
            x: node.center.x + cell.offset(),
            left: cell.left,
            right: cell.right,
        });
        let mut spots: Vec<_> = spots.collect();

        let mut tracks = Vec::new();
        for (link, route) in links.iter().zip(&layout.edges) {
            let mut track = vec![link.upper];
            let first = spots[link.upper].row + 1;
            for (row, &y) in (first..).zip(levels.get(first..spots[link.lower].row)?) {
                let passing =
                    route.points.windows(2).find(|ends| ends[0].y <= y && y <= ends[1].y)?;
                track.push(spots.len());
                spots.push(Spot { row, x: passing[0].x, left: 0.0, right: 0.0 });
            }
            track.push(link.lower);
            tracks.push(track);
        }
        Some(Grid { spots, tracks, rows: levels.len(), cells: cells.len() })
    }

    /// The library lines a fork up with one of its branches. This centres it over them all, where
    /// its row has room, and straightens what lies between two forks.
    fn balance(&mut self) {
        let mut neighbours = vec![Vec::new(); self.spots.len()];
        for ends in self.tracks.iter().flat_map(|track| track.windows(2)) {
            neighbours[ends[0]].push(ends[1]);
            neighbours[ends[1]].push(ends[0]);
        }
        let mut order: Vec<_> = (0..self.cells).collect();
        order.sort_by_key(|&cell| self.spots[cell].row);
        for &cell in order.iter().cycle().take(3 * self.cells) {
            let others: Vec<_> = neighbours[cell].iter().map(|&other| self.spots[other]).collect();
            let room = self.room(cell);
            let wanted = match others[..] {
                [] => None,
                [a, b] if a.row != b.row => {
                    let ends = if a.row < b.row { [a.x, b.x] } else { [b.x, a.x] };
                    ends.into_iter().find(|x| room.contains(x))
                }
                _ => {
                    let (least, most) = extent(others.iter().map(|other| (other.x, other.x)));
                    Some(least.midpoint(most).max(*room.start()).min(*room.end()))
                }
            };
            self.spots[cell].x = wanted.unwrap_or(self.spots[cell].x);
        }
    }

    /// Where a cell can move without coming closer than `GAP` to another spot.
    fn room(&self, cell: usize) -> RangeInclusive<f64> {
        let spot = self.spots[cell];
        let (mut least, mut most) = (f64::NEG_INFINITY, f64::INFINITY);
        for other in self.spots.iter().filter(|other| other.row == spot.row) {
            if other.x < spot.x {
                least = least.max(other.x + other.right + GAP + spot.left);
            } else if other.x > spot.x {
                most = most.min(other.x - other.left - GAP - spot.right);
            }
        }
        least.min(spot.x)..=most.max(spot.x)
    }

    /// Gives the rows their heights.
    fn finish(self, cells: &[Cell]) -> Rows {
        let mut heights = vec![0f64; self.rows];
        for (cell, spot) in cells.iter().zip(&self.spots) {
            heights[spot.row] = heights[spot.row].max(cell.height);
        }
        // A gap grows with the widest bend in it, which would otherwise lie too flat to follow.
        let mut gaps = vec![24f64; self.rows];
        for ends in self.tracks.iter().flat_map(|track| track.windows(2)) {
            let (upper, lower) = (self.spots[ends[0]], self.spots[ends[1]]);
            let needed = (20.0 + (upper.x - lower.x).abs() * 0.2).min(110.0);
            gaps[upper.row] = gaps[upper.row].max(needed);
        }
        let (mut middles, mut top, mut bottom) = (Vec::new(), 0.0, 0.0);
        for (height, gap) in heights.iter().zip(gaps) {
            middles.push(top + height / 2.0);
            bottom = top + height;
            top = bottom + gap;
        }

        let (left, right) =
            extent(self.spots.iter().map(|spot| (spot.x - spot.left, spot.x + spot.right)));
        let at = |spot: usize, below: f64| {
            Point::new(self.spots[spot].x - left, middles[self.spots[spot].row] + below)
        };
        let line = |track: &Vec<usize>| {
            let half = |spot: usize| heights[self.spots[spot].row] / 2.0;
            let passes =
                track.iter().flat_map(|&spot| [at(spot, -half(spot)), at(spot, half(spot))]);
            let mut line: Vec<_> = passes.collect();
            let (upper, lower) = (track[0], track[track.len() - 1]);
            line[0] = at(upper, cells[upper].height / 2.0);
            line[2 * track.len() - 1] = at(lower, -cells[lower].height / 2.0);
            line
        };
        Rows {
            size: Size::new(right - left, bottom),
            centres: (0..cells.len()).map(|cell| at(cell, 0.0)).collect(),
            lines: self.tracks.iter().map(line).collect(),
        }
    }
}

/// The least span that holds all these.
fn extent(spans: impl Iterator<Item = (f64, f64)>) -> (f64, f64) {
    spans.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
}

fn lay_out(cells: &[Cell], links: &[Link]) -> Option<Layout> {
    let mut graph = GraphBuilder::new();
    let nodes: Vec<_> =
        cells.iter().map(|cell| graph.add_box(Size::new(cell.width(), NOMINAL_HEIGHT))).collect();
    for link in links {
        graph.connect(nodes[link.upper], nodes[link.lower]);
    }
    let mut options = LayoutOptions::layered_default();
    options.direction = Direction::TopBottom;
    options.routing.port_sides = PortSides::FacingOnly;
    options.coords.branch_style = BranchStyle::Free;
    options.coords.branch_bands = false;
    options.spacing.node_gap = GAP;
    options.spacing.dummy_gap = GAP;
    options.spacing.isolated_gap = GAP;
    options.spacing.isolated_max_columns = 4;
    options.limits.max_dummies = Some(MAX_WAYPOINTS);
    if links.len() > 60 {
        options.effort = Effort::Fast;
    }
    graphlay::layout(&graph.build(), &options).ok()
}
