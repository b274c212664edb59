//! What the constants of a model can tell apart.
//!
//! Values are in the half-units of [`Interval`]. A *cut* is a value at which some test changes its
//! answer: `x >= 3` has the cut 6, and `x > 3` the cut 7. No test tells apart two values with no
//! cut between them.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::Stop;
use crate::base::groups::Groups;
use crate::base::meter::{Account, Meter};
use crate::model::{
    Action, BinaryOp, ClockTest, Expr, Guard, Interval, Model, Relation, UNBOUNDED,
};

pub(super) struct Constants {
    /// Divides every constant of time. Regions count in this unit.
    pub unit: i64,
    /// The last cut of any symbol.
    pub last_age_cut: i64,
    clock_cuts: Vec<Vec<Interval>>,
    age_cuts: Vec<Vec<Interval>>,
    /// For each symbol, the ages that it is popped at.
    pops: Vec<Vec<Interval>>,
    /// For each state, the clocks that its process may test before it resets them.
    ceilings: Groups<Ceiling>,
    _account: Account,
}

/// The last cut of a clock that matters.
#[derive(Clone, Copy)]
struct Ceiling {
    clock: usize,
    cut: i64,
}

/// The cuts that matter from one control state on.
pub(super) struct Outlook<'c> {
    pub constants: &'c Constants,
    ceilings: SmallVec<[i64; 8]>,
}

/// The cuts of one clock or symbol.
#[derive(Clone, Copy)]
pub(super) struct Cuts<'c> {
    /// Disjoint and ascending. A bound that depends on integers gives a whole range of cuts.
    ranges: &'c [Interval],
    /// Later cuts do not count. It is 0 for an item that is not tested at all.
    pub ceiling: i64,
}

impl Constants {
    pub fn new(model: &Model, meter: &mut Meter) -> Result<Constants, Stop> {
        let (unit, mut account) = (common_divisor(model), meter.account());
        let mut clock_cuts = vec![Vec::new(); model.clocks.len()];
        let mut tested = Vec::new();
        for (state, guard) in guards(model) {
            for test in &guard.clocks {
                let Some(cuts) = cuts_of_test(model, test, unit) else { continue };
                for clock in test.clock.candidates() {
                    meter.spend(1)?;
                    account.push(&mut clock_cuts[clock], cuts);
                    account.push(&mut tested, (state, Ceiling { clock, cut: cuts.last }));
                }
            }
        }
        clock_cuts.iter_mut().for_each(merge);
        let ceilings = flow_backwards(model, tested, &mut account, meter)?;

        let mut pops = model.ages(&vec![true; model.edges.len()]).popped;
        pops.iter_mut().flatten().for_each(|age| *age = divide(*age, unit));
        let age_cuts: Vec<_> = pops.iter().map(|ages| cuts_of_ages(ages)).collect();
        let last_age_cut = age_cuts.iter().flatten().map(|cuts| cuts.last).fold(0, i64::max);
        let _account = account;
        Ok(Constants { unit, last_age_cut, clock_cuts, age_cuts, pops, ceilings, _account })
    }

    /// An interval of the model, in the unit of regions.
    #[inline]
    pub fn scaled(&self, within: Interval) -> Interval {
        if self.unit == 1 { within } else { divide(within, self.unit) }
    }

    pub fn outlook(&self, states: &[u32]) -> Outlook<'_> {
        let mut ceilings: SmallVec<_> = smallvec![0; self.clock_cuts.len()];
        for ceiling in states.iter().flat_map(|&state| self.ceilings.of(state as usize)) {
            ceilings[ceiling.clock] = ceiling.cut.max(ceilings[ceiling.clock]);
        }
        Outlook { constants: self, ceilings }
    }

    pub fn age(&self, symbol: usize) -> Cuts<'_> {
        let ranges = &self.age_cuts[symbol];
        Cuts { ranges, ceiling: ranges.last().map_or(0, |cuts| cuts.last) }
    }

    /// Whether some rule pops `symbol` at one of these ages.
    pub fn pops(&self, symbol: usize, ages: Interval) -> bool {
        self.pops[symbol].iter().any(|wanted| wanted.meets(ages))
    }
}

impl Outlook<'_> {
    pub fn clock(&self, clock: usize) -> Cuts<'_> {
        Cuts { ranges: &self.constants.clock_cuts[clock], ceiling: self.ceilings[clock] }
    }
}

impl Cuts<'_> {
    /// The least value that no test tells from `value`.
    pub fn floor(self, value: i64) -> i64 {
        if value >= self.ceiling {
            return self.ceiling;
        }
        let begun = self.ranges.partition_point(|cuts| cuts.first <= value);
        self.ranges[..begun].last().map_or(0, |cuts| cuts.last.min(value))
    }

    /// The first cut after `value`.
    pub fn after(self, value: i64) -> Option<i64> {
        (value < self.ceiling).then(|| {
            let passed = self.ranges.partition_point(|cuts| cuts.last <= value);
            self.ranges[passed].first.max(value + 1)
        })
    }
}

/// Each invariant and guard, with the state in which it is tested.
fn guards(model: &Model) -> impl Iterator<Item = (usize, &Guard)> {
    let invariants = model.states.iter().map(|state| &state.invariant).enumerate();
    invariants.chain(model.edges.iter().map(|edge| (edge.from, &edge.guard)))
}

fn cuts_of_test(model: &Model, test: &ClockTest, unit: i64) -> Option<Interval> {
    let bounds = model.bounds(&test.bound);
    let past = i64::from(matches!(test.relation, Relation::AtMost | Relation::Greater));
    let cut = |bound: i64| 2 * (bound.max(0) / unit) + past;
    (bounds.max >= 0).then(|| Interval { first: cut(bounds.min), last: cut(bounds.max) })
}

fn cuts_of_ages(ages: &[Interval]) -> Vec<Interval> {
    let ends = ages.iter().flat_map(|age| [Some(age.first), age.last.checked_add(1)]);
    let mut cuts = ends.flatten().map(|cut| Interval { first: cut, last: cut }).collect();
    merge(&mut cuts);
    cuts
}

fn merge(ranges: &mut Vec<Interval>) {
    ranges.sort_unstable();
    ranges.dedup_by(|next, kept| {
        let overlap = next.first <= kept.last;
        if overlap {
            kept.last = kept.last.max(next.last);
        }
        overlap
    });
}

/// Carries each test back along the edges of its process, pops included, up to a certain reset.
fn flow_backwards(
    model: &Model,
    mut tested: Vec<(usize, Ceiling)>,
    account: &mut Account,
    meter: &mut Meter,
) -> Result<Groups<Ceiling>, Stop> {
    let edges = || model.edges.iter().enumerate();
    let entering = Groups::new(model.states.len(), edges().map(|(index, edge)| (edge.to, index)));
    let mut resets = FxHashSet::default();
    for (index, edge) in edges() {
        model.clock_writes(edge, &mut |write| {
            resets.extend(write.certain.then_some((index, write.clocks.start)));
        });
    }
    // With the greatest cut of a clock first, a state is visited once for each clock.
    tested.sort_unstable_by_key(|(_, ceiling)| (ceiling.clock, Reverse(ceiling.cut)));
    let mut last_clock = vec![None; model.states.len()];
    let (mut found, mut todo) = (Vec::new(), Vec::new());
    for (state, ceiling) in tested {
        todo.push(state);
        while let Some(state) = todo.pop() {
            meter.spend(1)?;
            if last_clock[state].replace(ceiling.clock) != Some(ceiling.clock) {
                account.push(&mut found, (state, ceiling));
                let keeps = |&&edge: &&usize| !resets.contains(&(edge, ceiling.clock));
                let edges = entering.of(state).iter().filter(keeps);
                todo.extend(edges.map(|&edge| model.edges[edge].from));
            }
        }
    }
    Ok(Groups::new(model.states.len(), found.iter().copied()))
}

fn divide(within: Interval, unit: i64) -> Interval {
    let (mut low, mut high) = (within.low(), within.high());
    low.value /= unit;
    high.iter_mut().for_each(|high| high.value /= unit);
    Interval::new(low, high)
}

fn common_divisor(model: &Model) -> i64 {
    let tests = guards(model).flat_map(|(_, guard)| &guard.clocks);
    let mut common = tests.map(|test| divisor(&test.bound)).fold(0, gcd);
    for edge in &model.edges {
        Action::walk(&edge.actions, &mut |action, _| match action {
            Action::Reset(_, value) => common = gcd(common, divisor(value)),
            Action::ResetWithin(_, within) | Action::Push(_, within) | Action::Pop(_, within) => {
                common = gcd(common, gcd(within.low().value, within.largest_end()));
            }
            _ => {}
        });
    }
    common.max(1)
}

/// A number that divides every value of `expr`; 0 only if that is always 0.
fn divisor(expr: &Expr) -> i64 {
    match expr {
        Expr::Const(UNBOUNDED) => 0,
        Expr::Const(value) => value.checked_abs().unwrap_or(1),
        Expr::Binary(BinaryOp::Multiply, left, right) => {
            divisor(left).checked_mul(divisor(right)).unwrap_or(1)
        }
        Expr::Binary(BinaryOp::Add | BinaryOp::Subtract, left, right)
        | Expr::If(_, left, right) => gcd(divisor(left), divisor(right)),
        _ => 1,
    }
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
