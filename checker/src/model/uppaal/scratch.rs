//! Finds a home for the temporaries of an update. Most are never read once constants are folded.
//! The rest become hidden integers that all edges share and leave at 0, so they cost no states.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::code::FIRST_TEMPORARY;
use super::fold::FALSE;
use super::{Lowered, Lowering};
use crate::model::{Action, Expr, Place};

/// The first integer of each hidden array, by its range and length.
pub(super) type Pool = FxHashMap<(i64, i64, usize), Vec<usize>>;

/// Each round drops the stores that only the last round's dead ones read.
const ROUNDS: usize = 4;

/// The integers that some code names, as disjoint ranges that no index leaves. Ascending.
pub(super) struct Layout {
    pub arrays: Vec<Range<usize>>,
}

impl Layout {
    fn new(mut named: Vec<Range<usize>>) -> Layout {
        named.sort_unstable_by_key(|it| it.start);
        named.dedup_by(|next, kept| {
            let overlaps = next.start < kept.end;
            kept.end = if overlaps { kept.end.max(next.end) } else { kept.end };
            overlaps
        });
        Layout { arrays: named }
    }

    /// Of the integers from `least` on.
    pub fn of(block: &mut [Action], result: Option<&mut Expr>, least: usize) -> Layout {
        let mut named = Vec::new();
        each_place(block, result, &mut |place| {
            named.extend(Some(place.candidates()).filter(|it| it.start >= least))
        });
        Layout::new(named)
    }

    fn find(&self, int: usize) -> Option<usize> {
        let at = self.arrays.partition_point(|array| array.end <= int);
        self.arrays.get(at).filter(|array| array.contains(&int)).map(|_| at)
    }

    /// Moves each array to its entry of `starts`.
    pub fn relocate(&self, starts: &[usize], block: &mut [Action], result: Option<&mut Expr>) {
        each_place(block, result, &mut |place| {
            let old = place.candidates();
            let Some(at) = self.find(old.start) else { return };
            let start = starts[at] + (old.start - self.arrays[at].start);
            match place {
                Place::Fixed(int) => *int = start,
                Place::Element(array, _) => *array = start..start + old.len(),
            }
        });
    }
}

pub(super) fn count(block: &[Action]) -> usize {
    let mut count = 0;
    for action in block {
        count += match action {
            Action::If(_, yes, no) => 1 + self::count(yes) + self::count(no),
            Action::While(_, body) => 1 + self::count(body),
            _ => 1,
        };
    }
    count
}

impl Lowering<'_> {
    /// The actions so far as those of an edge.
    pub(super) fn finish_update(&mut self) -> Lowered<Vec<Action>> {
        let mut block = std::mem::take(&mut self.code.actions);
        if self.code.temporaries.is_empty() {
            return Ok(block);
        }
        self.drop_dead_stores(&mut block, None)?;
        let layout = Layout::of(&mut block, None, FIRST_TEMPORARY);
        let (mut taken, mut starts) = (FxHashMap::<_, usize>::default(), Vec::new());
        for array in &layout.arrays {
            self.grow(array.len())?;
            let range = self.domain(array.start);
            let key = (range.min, range.max, array.len());
            let nth = taken.entry(key).or_default();
            if self.pool.entry(key).or_default().len() == *nth {
                let first = self.add_ints("a local variable", range, array.len());
                self.pool.entry(key).or_default().push(first);
            }
            starts.push(self.pool[&key][*nth]);
            *nth += 1;
        }
        layout.relocate(&starts, &mut block, None);
        let used =
            starts.iter().zip(&layout.arrays).flat_map(|(&start, it)| start..start + it.len());
        block.extend(used.map(|int| Action::Assign(Place::Fixed(int), FALSE)));
        Ok(block)
    }

    /// Drops the writes of temporaries that neither `block` nor `result` reads.
    pub(super) fn drop_dead_stores(
        &mut self,
        block: &mut Vec<Action>,
        result: Option<&Expr>,
    ) -> Lowered<()> {
        for _ in 0..ROUNDS {
            let (before, mut read) = (count(block), Vec::new());
            self.grow(before / 8)?;
            let mut note = |expr: &Expr| {
                expr.walk(&mut |part| {
                    if let Expr::Int(place) = part {
                        read.push(place.candidates());
                    }
                })
            };
            result.into_iter().for_each(&mut note);
            Action::walk(block, &mut |action, _| {
                let (place, value) = action.operands();
                if let Some(Place::Element(_, index)) = place {
                    note(index);
                }
                value.into_iter().for_each(&mut note);
            });
            self.drop_unread(block, &Layout::new(read));
            if count(block) == before {
                break;
            }
        }
        Ok(())
    }

    fn drop_unread(&self, block: &mut Vec<Action>, read: &Layout) {
        block.retain_mut(|action| match action {
            Action::Assign(Place::Fixed(int), value) if *int >= FIRST_TEMPORARY => {
                read.find(*int).is_some() || self.may_fault(value)
            }
            Action::If(test, yes, no) => {
                self.drop_unread(yes, read);
                self.drop_unread(no, read);
                !yes.is_empty() || !no.is_empty() || self.may_fault(test)
            }
            Action::While(_, body) => {
                self.drop_unread(body, read);
                true
            }
            _ => true,
        });
    }
}

/// Visits every place of an integer.
fn each_place(block: &mut [Action], result: Option<&mut Expr>, visit: &mut dyn FnMut(&mut Place)) {
    result.into_iter().for_each(|result| in_expr(result, visit));
    for action in block {
        match action {
            Action::Assign(place, value) => {
                in_place(place, visit);
                in_expr(value, visit);
            }
            Action::Reset(clock, value) => {
                if let Place::Element(_, index) = clock {
                    in_expr(index, visit);
                }
                in_expr(value, visit);
            }
            Action::If(test, yes, no) => {
                each_place(yes, Some(test), visit);
                each_place(no, None, visit);
            }
            Action::While(test, body) => each_place(body, Some(test), visit),
            Action::ResetWithin(..) | Action::Push(..) | Action::Pop(..) => {}
        }
    }
}

fn in_place(place: &mut Place, visit: &mut dyn FnMut(&mut Place)) {
    visit(place);
    if let Place::Element(_, index) = place {
        in_expr(index, visit);
    }
}

fn in_expr(expr: &mut Expr, visit: &mut dyn FnMut(&mut Place)) {
    match expr {
        Expr::Const(_) => {}
        Expr::Int(place) => in_place(place, visit),
        Expr::Not(only) | Expr::Table(_, only) | Expr::Checked(only, _) => in_expr(only, visit),
        Expr::Binary(_, left, right) => [left, right].into_iter().for_each(|it| in_expr(it, visit)),
        Expr::All(all) | Expr::Any(all) => all.iter_mut().for_each(|it| in_expr(it, visit)),
        Expr::If(test, yes, no) => [test, yes, no].into_iter().for_each(|it| in_expr(it, visit)),
        Expr::Call(call) => call.inputs.iter_mut().for_each(|it| in_expr(it, visit)),
    }
}
