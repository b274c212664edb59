//! Sets of values that are not convex, as formulas over bounds.

use super::relation::{Relation, Var};
use crate::Stop;
use crate::base::meter::Meter;
use crate::model::Interval;

/// Its parts are never constant: the constructors fold those away.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// The first less the second is at most so many half-units.
    Bound(Var, Var, i64),
    All(Vec<Shape>),
    Any(Vec<Shape>),
}

/// A convex part of a shape.
#[derive(Clone)]
pub(crate) struct Piece {
    /// The bounds that make it. Widening respects these, and not those of a zone.
    pub bounds: Relation,
    /// What they leave of the zone that it was cut from.
    pub zone: Relation,
}

impl Shape {
    pub const EVERYTHING: Shape = Shape::All(Vec::new());
    pub const NOTHING: Shape = Shape::Any(Vec::new());

    pub fn constant(holds: bool) -> Shape {
        if holds { Shape::EVERYTHING } else { Shape::NOTHING }
    }

    pub fn bound(left: Var, right: Var, bound: i64) -> Shape {
        match left == right || bound == i64::MAX {
            true => Shape::constant(bound >= 0),
            false => Shape::Bound(left, right, bound),
        }
    }

    pub fn within(var: Var, within: Interval) -> Shape {
        let lower = (within.first > 0).then(|| Shape::bound(Var::NOW, var, -within.first));
        let ends = [Shape::constant(!within.is_empty()), Shape::bound(var, Var::NOW, within.last)];
        Shape::all(ends.into_iter().chain(lower))
    }

    /// With the bounds on single values first: those on differences count only within them.
    pub fn of(relation: &Relation) -> Shape {
        let is_single = |&(left, right, _): &(Var, Var, i64)| left == Var::NOW || right == Var::NOW;
        let (single, others): (Vec<_>, Vec<_>) = relation.needed_bounds().partition(is_single);
        Shape::all(single.into_iter().chain(others).map(|(a, b, bound)| Shape::bound(a, b, bound)))
    }

    pub fn all(shapes: impl IntoIterator<Item = Shape>) -> Shape {
        let mut parts = Vec::new();
        for shape in shapes {
            match shape {
                Shape::All(inner) => parts.extend(inner),
                shape if shape == Shape::NOTHING => return shape,
                shape => parts.push(shape),
            }
        }
        if parts.len() == 1 { parts.remove(0) } else { Shape::All(parts) }
    }

    pub fn any(shapes: impl IntoIterator<Item = Shape>) -> Shape {
        let mut parts = Vec::new();
        for shape in shapes {
            match shape {
                Shape::Any(inner) => parts.extend(inner),
                shape if shape == Shape::EVERYTHING => return shape,
                shape => parts.push(shape),
            }
        }
        if parts.len() == 1 { parts.remove(0) } else { Shape::Any(parts) }
    }

    pub fn negated(self) -> Shape {
        match self {
            Shape::Bound(left, right, bound) => Shape::Bound(right, left, !bound),
            Shape::All(parts) => Shape::Any(parts.into_iter().map(Shape::negated).collect()),
            Shape::Any(parts) => Shape::All(parts.into_iter().map(Shape::negated).collect()),
        }
    }

    /// At most `most` pieces of it that meet `zone`. If there are fewer, they are all.
    pub fn pieces(
        &self,
        zone: Relation,
        most: usize,
        meter: &mut Meter,
    ) -> Result<Vec<Piece>, Stop> {
        let mut found = Vec::new();
        // Each case has the bounds chosen so far, and the parts left to choose from, the next last.
        let mut cases = vec![(zone, Vec::new(), vec![self])];
        'cases: while found.len() < most
            && let Some((mut zone, mut chosen, mut left)) = cases.pop()
        {
            meter.spend(zone.work() + left.len() + chosen.len())?;
            while let Some(shape) = left.pop() {
                meter.spend(zone.work() / 4)?;
                match shape {
                    &Shape::Bound(a, b, bound) => {
                        let Some(smaller) = zone.narrowed(a, b, bound) else { continue 'cases };
                        zone = smaller;
                        chosen.push((a, b, bound));
                    }
                    Shape::All(parts) => left.extend(parts.iter().rev()),
                    Shape::Any(parts) => {
                        let first = cases.len();
                        let mut rest = Some(zone);
                        // Later cases leave out the earlier bounds, so that their zones do not overlap.
                        for part in parts {
                            let Some(zone) = rest.take() else { break };
                            if !matches!(*part, Shape::Bound(a, b, bound) if zone.bound(b, a) <= !bound)
                            {
                                meter.spend(zone.work())?;
                                cases.push((
                                    zone.clone(),
                                    chosen.clone(),
                                    [&left[..], &[part]].concat(),
                                ));
                            }
                            rest = match *part {
                                Shape::Bound(a, b, bound) => zone.narrowed(b, a, !bound),
                                _ => Some(zone),
                            };
                        }
                        cases[first..].reverse();
                        continue 'cases;
                    }
                }
            }
            let narrow = |all: Relation, (a, b, bound)| all.narrowed(a, b, bound);
            let bounds = chosen.into_iter().try_fold(Relation::any(), narrow);
            found.extend(bounds.map(|bounds| Piece { bounds, zone }));
        }
        Ok(found)
    }

    pub fn meets(&self, zone: Relation, meter: &mut Meter) -> Result<bool, Stop> {
        Ok(!self.pieces(zone, 1, meter)?.is_empty())
    }
}
