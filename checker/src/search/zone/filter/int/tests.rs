//! The evaluation of a cell against that of each of its values.

use fastrand::Rng;

use super::cells::{Axis, Cell, Cut, Partition};
use super::evaluate::{Evaluator, Tracked};
use crate::model::{Action, BinaryOp, Expr, Int, Model, Place, Values};

/// The subject, the anchor and one more, all near 0 or near the ends of 32 bits.
fn ints(rng: &mut Rng) -> Vec<Int> {
    let int = |_| {
        let min = [-4, -2, 0, 0, 1, i32::MIN, i32::MAX - 5][rng.usize(..7)];
        Int { name: String::new(), min, max: min + rng.i32(0..=5), initial: min }
    };
    (0..3).map(int).collect()
}

fn expr(rng: &mut Rng, depth: u8) -> Expr {
    use BinaryOp::*;
    if depth == 0 {
        return match rng.u8(..10) {
            0 => Expr::Const([1 << 31, 1_000_000_000_000, i64::MAX, i64::MIN][rng.usize(..4)]),
            1..4 => Expr::Const(rng.i64(-3..=5)),
            _ => Expr::Int(Place::Fixed([0, 0, 0, 1, 1, 2][rng.usize(..6)])),
        };
    }
    let mut operand = || {
        let depth = rng.u8(..depth);
        expr(rng, depth)
    };
    let (first, second, third) = (operand(), operand(), operand());
    let ops = [
        Add, Subtract, Multiply, Divide, Remainder, Less, AtMost, Equal, NotEqual, AtLeast, Greater,
    ];
    match rng.usize(..24) {
        0 => Expr::Not(first.into()),
        1 => Expr::All(vec![first, second]),
        2 => Expr::Any(vec![first, second]),
        3..6 => Expr::If(first.into(), second.into(), third.into()),
        6..18 => Expr::Binary(ops[rng.usize(..5)], first.into(), second.into()),
        _ => Expr::Binary(ops[rng.usize(5..11)], first.into(), second.into()),
    }
}

fn has(cell: Cell, subject: i64, anchor: i64) -> bool {
    cell.subject.contains(subject)
        && cell.anchor.contains(anchor)
        && cell.gap.contains(subject - anchor)
}

#[test]
fn an_outcome_holds_what_each_value_of_its_cell_becomes() {
    let (mut checked, all) = (0, |values: Values| values.min..=values.max);
    for seed in 0..20_000 {
        let rng = &mut Rng::with_seed(seed);
        let model = Model { ints: ints(rng), ..Model::default() };
        let (value, whole) = (expr(rng, 4), Cell::whole(model.domain(0), model.domain(1)));
        let cut = |axis| Cut { axis, at: rng.i64(all(whole.along(axis))) };
        let cuts = [Axis::Subject, Axis::Anchor, Axis::Gap].map(cut);
        let partition = Partition::new(whole, &cuts, 8).unwrap();
        let mut evaluator =
            Evaluator::new(&model, Tracked { subject: 0, anchor: Some(1), settled: &[] }, whole);
        let actions = [Action::Assign(Place::Fixed(0), value.clone())];
        let outcomes: Vec<_> =
            partition.cells.iter().map(|&cell| evaluator.run(&actions, cell)).collect();
        for (old, anchor) in
            all(whole.subject).flat_map(|old| all(whole.anchor).map(move |anchor| (old, anchor)))
        {
            let near = partition.near(Values::exactly(old));
            let cells: Vec<usize> =
                near.filter(|&cell| has(partition.cells[cell], old, anchor)).collect();
            assert_eq!(cells.len(), 1, "seed {seed}");
            let results = all(model.domain(2))
                .flat_map(|other| value.eval(&[old, anchor, other].map(|n| n as i32)));
            for new in results.filter(|&new| whole.subject.contains(new)) {
                let holds = outcomes[cells[0]].is_some_and(|outcome| {
                    has(outcome.landing, new, anchor) && outcome.change.contains(new - old)
                });
                assert!(holds, "seed {seed}: {old} and {anchor} give {new} in {value:?}");
                checked += 1;
            }
        }
    }
    assert!(checked > 100_000, "{checked}");
}
