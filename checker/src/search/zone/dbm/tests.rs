//! Each operation against its effect on the points of a grid, for seeded zones of two clocks.

use fastrand::Rng;

use super::*;
use crate::Budget;
use crate::base::meter::Meter;

/// Points per unit. Zones have whole bounds, so thirds meet each of their regions, and sixths
/// leave room for a delay between two such points.
const FINE: i64 = 6;
/// The grid goes this far, which is beyond every bound.
const LAST: i64 = 9 * FINE;

type Point = [i64; 3];

fn points() -> impl Iterator<Item = Point> {
    (0..=LAST).step_by(2).flat_map(|x| (0..=LAST).step_by(2).map(move |y| [0, x, y]))
}

fn passes(value: i64, bound: i64) -> bool {
    2 * value.div_euclid(FINE) + i64::from(value % FINE != 0) <= bound
}

fn inside(value: i64, within: Interval) -> bool {
    passes(value, within.last) && passes(-value, -within.first)
}

fn has(zone: &Dbm<i16>, point: Point) -> bool {
    (0..3).all(|i| (0..3).all(|j| passes(point[i] - point[j], zone.at(i, j).widen())))
}

fn interval(rng: &mut Rng) -> Interval {
    let first = rng.i64(0..6);
    Interval { first, last: if rng.bool() { i64::MAX } else { first + rng.i64(0..3) } }
}

fn zone(rng: &mut Rng) -> Dbm<i16> {
    let mut zone = Dbm::new();
    zone.project(&Dbm::new(), &[Origin::Reset(Interval::ALL); 2]);
    for _ in 0..rng.usize(1..6) {
        let mut smaller = zone.clone();
        if smaller.constrain(rng.usize(..3), rng.usize(..3), rng.i16(-4..7)) {
            zone = smaller;
        }
    }
    zone
}

fn for_zones(mut check: impl FnMut(Dbm<i16>, &mut Rng)) {
    let mut rng = Rng::with_seed(1);
    (0..400).for_each(|_| check(zone(&mut rng), &mut rng));
}

/// `result` is `None` if the operation found the zone empty.
fn assert_points(result: Option<&Dbm<i16>>, expected: impl Fn(Point) -> bool) {
    assert!(result.is_none_or(Dbm::is_tight));
    for point in points() {
        assert_eq!(result.is_some_and(|zone| has(zone, point)), expected(point), "{point:?}");
    }
}

#[test]
fn tests_keep_the_points_that_pass() {
    for_zones(|old, rng| {
        let tests = [(1, interval(rng)), (2, interval(rng))];
        let mut new = old.clone();
        let any = new.bound_below(&tests) && new.bound_above(&tests);
        let pass = |p: Point| tests.iter().all(|&(clock, within)| inside(p[clock], within));
        assert_points(any.then_some(&new), |p| has(&old, p) && pass(p));

        let (mut new, bound) = (old.clone(), rng.i16(-4..5));
        let any = new.constrain(1, 2, bound);
        assert_points(any.then_some(&new), |p| has(&old, p) && passes(p[1] - p[2], bound.into()));
    });
}

#[test]
fn waiting_adds_the_later_points_and_a_reset_forgets_one_clock() {
    for_zones(|old, rng| {
        let mut new = old.clone();
        new.elapse();
        assert_points(Some(&new), |p| (0..=LAST).any(|d| has(&old, [0, p[1] - d, p[2] - d])));

        let within = interval(rng);
        new.project(&old, &[Origin::Keep(2), Origin::Reset(within)]);
        let had = |y| (0..=2 * LAST).any(|x| has(&old, [0, x, y]));
        assert_points(Some(&new), |p| inside(p[2], within) && had(p[1]));
    });
}

#[test]
fn glue_intersects_and_compare_orders_by_inclusion() {
    for_zones(|a, rng| {
        let (b, mut both) = (zone(rng), a.clone());
        let any = both.glue(b.entries(), &[Some(0), Some(2), Some(1)]);
        assert_points(any.then_some(&both), |p| has(&a, p) && has(&b, [0, p[2], p[1]]));
        let includes = points().all(|p| has(&a, p) || !has(&b, p));
        assert_eq!(covers(a.entries(), b.entries()), includes);
    });
}

#[test]
fn a_union_is_convex_exactly_if_its_hull_adds_no_point() {
    let mut merged = 0;
    for_zones(|a, rng| {
        let (b, mut whole, mut least) = (zone(rng), a.clone(), Vec::new());
        hull(&mut whole.cells[..9], b.entries());
        let convex = points().all(|p| has(&whole, p) == (has(&a, p) || has(&b, p)));
        assert_eq!(Merger::default().is_convex(a.entries(), b.entries()), convex);
        reach_of(a.entries(), &mut least);
        assert!(!convex || covers(b.entries(), &least));
        merged += usize::from(convex && compare(a.entries(), b.entries()).is_none());
    });
    assert!(merged > 5);
}

#[test]
fn widening_adds_only_points_that_an_old_one_simulates() {
    let mut notify = |_: crate::Event| {};
    let mut meter = Meter::new(&Budget::default(), &mut notify);
    for_zones(|old, rng| {
        let clocks = [0, 1].map(|c| (c, Horizon { lower: rng.i64(0..6), upper: rng.i64(-1..6) }));
        let mut new = old.clone();
        new.widen(&clocks, &mut meter).unwrap();
        assert!(covers(new.entries(), old.entries()));
        // Less is as good once all lower bounds pass, and more once all upper bounds fail.
        let as_good = |value: i64, horizon: Horizon| {
            (0..=LAST).filter(move |&other| match other.cmp(&value) {
                Ordering::Less => passes(-other, -horizon.lower),
                Ordering::Equal => true,
                Ordering::Greater => !passes(value, horizon.upper),
            })
        };
        for p in points().filter(|&p| has(&new, p) && p[1].max(p[2]) < LAST / 2) {
            let fits = |x| as_good(p[2], clocks[1].1).any(|y| has(&old, [0, x, y]));
            assert!(as_good(p[1], clocks[0].1).any(fits), "{p:?} {clocks:?} {old:?}");
        }
    });
}
