//! Chooses the steps of a long run that get a row of their own.

use std::ops::Range;

use crate::model::Action;
use crate::{Model, Step};

/// A call is worth folding if it has this many steps between its push and its pop.
const MIN_CALL: usize = 4;

/// What one row of a table stands for. The numbers index the steps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Step(usize),
    /// The steps between a push and its pop.
    Call(Range<usize>),
    /// The middle of a run.
    Gap(Range<usize>),
}

impl Piece {
    pub fn steps(&self) -> Range<usize> {
        match self {
            Piece::Step(step) => *step..step + 1,
            Piece::Call(steps) | Piece::Gap(steps) => steps.clone(),
        }
    }
}

/// Covers `steps` with at most `rows` pieces: long calls are folded first, then the middle.
pub(super) fn fold(model: &Model, steps: &[Step], rows: usize) -> Vec<Piece> {
    fold_depths(&steps.iter().map(|step| growth(model, step)).collect::<Vec<_>>(), rows)
}

fn growth(model: &Model, step: &Step) -> isize {
    let actions = step.edges.iter().flat_map(|&edge| &model.edges[edge].actions);
    step.pushed.len() as isize - actions.filter(|a| matches!(a, Action::Pop(..))).count() as isize
}

/// `growths` has what each step adds to the depth of the stack.
fn fold_depths(growths: &[isize], rows: usize) -> Vec<Piece> {
    let rows = rows.max(3);
    if growths.len() <= rows {
        return (0..growths.len()).map(Piece::Step).collect();
    }
    let returns = returns(growths);
    let mut pieces = Vec::new();
    let mut step = 0;
    while step < growths.len() {
        pieces.push(Piece::Step(step));
        step = match returns[step] {
            Some(end) if end - step > MIN_CALL => {
                pieces.push(Piece::Call(step + 1..end));
                end
            }
            _ => step + 1,
        };
    }
    if pieces.len() > rows {
        // The end of a run says more about where it leads than its start does.
        let head = rows / 3;
        let middle = head..pieces.len() - (rows - head - 1);
        let gap = pieces[middle.start].steps().start..pieces[middle.end - 1].steps().end;
        pieces.splice(middle, [Piece::Gap(gap)]);
    }
    pieces
}

/// For each step that deepens the stack, the first later step that undoes that.
fn returns(growths: &[isize]) -> Vec<Option<usize>> {
    let mut returns = vec![None; growths.len()];
    let mut open: Vec<(usize, isize)> = Vec::new();
    let mut depth = 0;
    for (step, &growth) in growths.iter().enumerate() {
        if growth > 0 {
            open.push((step, depth));
        }
        depth += growth;
        while let Some((call, _)) = open.pop_if(|(_, before)| *before >= depth) {
            returns[call] = Some(step);
        }
    }
    returns
}

#[cfg(test)]
mod tests {
    use super::Piece::{Call, Gap, Step};
    use super::fold_depths;

    #[test]
    fn folds_the_outermost_call_before_the_middle() {
        let growths = [0, 1, 1, 0, 0, -1, 0, -1, 1];
        assert_eq!(fold_depths(&growths, 9).len(), 9);
        assert_eq!(fold_depths(&growths, 5), [Step(0), Step(1), Call(2..7), Step(7), Step(8)]);
        assert_eq!(fold_depths(&growths, 4), [Step(0), Gap(1..7), Step(7), Step(8)]);
    }

    #[test]
    fn pieces_cover_every_step_once() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let growths: Vec<isize> = (0..rng.usize(..80)).map(|_| rng.isize(-2..=2)).collect();
            let rows = rng.usize(3..20);
            let pieces = fold_depths(&growths, rows);
            assert!(pieces.len() <= rows);
            assert!(pieces.iter().flat_map(|piece| piece.steps()).eq(0..growths.len()));
        }
    }
}
