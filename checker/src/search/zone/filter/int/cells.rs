//! Classes of values for the *subject*, the integer that is projected on, and its *anchor*, an integer
//! that it is compared with and that stays constant. Without an anchor, that is the number 0.

use crate::model::Values;

/// The pairs of values within three ranges, each as tight as the other two allow.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub subject: Values,
    pub anchor: Values,
    /// The subject less the anchor.
    pub gap: Values,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Axis {
    Subject,
    Anchor,
    Gap,
}

/// Separates the values below `at` from the others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cut {
    pub axis: Axis,
    pub at: i64,
}

/// Disjoint cells that together make up a whole one.
pub(super) struct Partition {
    pub cells: Vec<Cell>,
    /// For each cell, the stretch between two cuts of the subject that it lies in. Ascending.
    strips: Vec<Values>,
}

impl Cell {
    /// `None` if it is empty.
    fn new(subject: Values, anchor: Values, gap: Values) -> Option<Cell> {
        let subject =
            subject.intersect(Values { min: anchor.min + gap.min, max: anchor.max + gap.max })?;
        let anchor = anchor.intersect(minus(subject, gap))?;
        Some(Cell { subject, anchor, gap: gap.intersect(minus(subject, anchor))? })
    }

    pub fn whole(subject: Values, anchor: Values) -> Cell {
        Cell { subject, anchor, gap: minus(subject, anchor) }
    }

    pub fn intersect(self, other: Cell) -> Option<Cell> {
        let (subject, anchor) =
            (self.subject.intersect(other.subject)?, self.anchor.intersect(other.anchor)?);
        Cell::new(subject, anchor, self.gap.intersect(other.gap)?)
    }

    pub fn along(self, axis: Axis) -> Values {
        match axis {
            Axis::Subject => self.subject,
            Axis::Anchor => self.anchor,
            Axis::Gap => self.gap,
        }
    }
}

impl Partition {
    /// `cuts` ascend. `None` if they make more than `most` cells.
    pub fn new(whole: Cell, cuts: &[Cut], most: usize) -> Option<Partition> {
        if cuts.len() >= most {
            return None;
        }
        let pieces = |axis: Axis| {
            let (mut rest, mut pieces) = (whole.along(axis), Vec::new());
            for cut in cuts.iter().filter(|cut| cut.axis == axis) {
                if rest.min < cut.at && cut.at <= rest.max {
                    pieces.push(Values { min: rest.min, max: cut.at - 1 });
                    rest.min = cut.at;
                }
            }
            pieces.push(rest);
            pieces
        };
        let (anchors, gaps) = (pieces(Axis::Anchor), pieces(Axis::Gap));
        let mut partition = Partition { cells: Vec::new(), strips: Vec::new() };
        for strip in pieces(Axis::Subject) {
            for &anchor in &anchors {
                partition
                    .cells
                    .extend(gaps.iter().filter_map(|&gap| Cell::new(strip, anchor, gap)));
            }
            partition.strips.resize(partition.cells.len(), strip);
        }
        (partition.cells.len() <= most).then_some(partition)
    }

    /// A cell for each value of a subject without an anchor.
    pub fn of_values(subject: Values) -> Partition {
        let strips: Vec<Values> = (subject.min..=subject.max).map(Values::exactly).collect();
        let cells = strips.iter().map(|&value| Cell::whole(value, Values::exactly(0))).collect();
        Partition { cells, strips }
    }

    /// No cell outside these has one of `values` for the subject.
    pub fn near(&self, values: Values) -> std::ops::Range<usize> {
        let start = self.strips.partition_point(|strip| strip.max < values.min);
        start..self.strips.partition_point(|strip| strip.min <= values.max)
    }

    /// Whether each cell has one value of the subject.
    pub fn is_exact(&self) -> bool {
        self.cells.iter().all(|cell| cell.subject.min == cell.subject.max)
    }
}

/// Integers have 32 bits, so nothing overflows.
pub(super) fn minus(left: Values, right: Values) -> Values {
    Values { min: left.min - right.max, max: left.max - right.min }
}
