//! Clears the states that can surely be left when their time runs out, without a search.
//!
//! It looks at one state and ranges of the integers. If no single move is sure on all of them, it
//! halves a range and tries each half.

use rustc_hash::FxHashMap;

use crate::base::groups::Groups;
use crate::base::meter::Meter;
use crate::model::{
    Action, ClockTest, Edge, Expr, Guard, Interval, Place, Ready, Relation, State, SyncPart,
    UNBOUNDED, Urgency, Values,
};
use crate::{Model, Stop};

/// The most sets of ranges that are tried for one deadline.
const MOST_CASES: usize = 256;

/// For each state, whether it may stop time while no move of `allowed` edges is possible.
pub(super) fn suspects(
    model: &Model,
    allowed: &[bool],
    meter: &mut Meter,
) -> Result<Vec<bool>, Stop> {
    let judge = Judge::new(model, allowed);
    let mut suspects = Vec::with_capacity(model.states.len());
    for (index, state) in model.states.iter().enumerate() {
        let mut deadlines: Vec<_> = upper_bounds(&state.invariant).map(Some).collect();
        if state.urgent || state.committed {
            deadlines = vec![None];
        }
        let mut is_safe = true;
        for deadline in deadlines {
            is_safe = is_safe && judge.can_leave(index, deadline, meter)?;
        }
        suspects.push(!is_safe);
    }
    // An urgent state must let a committed one go first.
    let committed = model.states.iter().zip(&suspects).any(|(state, &it)| state.committed && it);
    let blocked = |state: &State| state.urgent && committed && model.processes.len() > 1;
    suspects.iter_mut().zip(&model.states).for_each(|(it, state)| *it |= blocked(state));
    for urgency in &model.urgencies {
        if committed || !judge.is_relieved(urgency, meter)? {
            urgency.all().for_each(|ready| suspects[ready.state] = true);
        }
    }
    Ok(suspects)
}

pub(super) fn upper_bounds(invariant: &Guard) -> impl Iterator<Item = &ClockTest> {
    invariant
        .clocks
        .iter()
        .filter(|test| matches!(test.relation, Relation::Less | Relation::AtMost))
}

struct Judge<'m> {
    model: &'m Model,
    allowed: &'m [bool],
    leaving: Groups<usize>,
    syncs_of: Groups<usize>,
    /// For each integer and each clock, the processes whose invariants it is in: one, or several.
    int_readers: Vec<Readers>,
    clock_readers: Vec<Readers>,
    /// For each clock, whether setting it to 0 keeps every invariant true.
    zero_is_safe: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Readers {
    None,
    One(usize),
    Several,
}

/// What is known of the integers, beyond their declared ranges.
#[derive(Clone, Default)]
struct Ranges(FxHashMap<usize, Values>);

/// What the actions of an edge have done so far.
#[derive(Clone)]
struct Progress {
    ranges: Ranges,
    written: Vec<usize>,
    resets: Vec<(usize, Interval)>,
}

impl<'m> Judge<'m> {
    fn new(model: &'m Model, allowed: &'m [bool]) -> Judge<'m> {
        let parts = model.syncs.iter().enumerate().flat_map(|(index, sync)| {
            sync.parts
                .iter()
                .flat_map(move |part| part.edges.iter().map(move |&edge| (edge, index)))
        });
        let mut judge = Judge {
            model,
            allowed,
            leaving: Groups::new(model.states.len(), model.edges.iter().map(|e| e.from).zip(0..)),
            syncs_of: Groups::new(model.edges.len(), parts),
            int_readers: vec![Readers::None; model.ints.len()],
            clock_readers: vec![Readers::None; model.clocks.len()],
            zero_is_safe: vec![true; model.clocks.len()],
        };
        for State { invariant, process, .. } in &model.states {
            let note = |readers: &mut [Readers]| readers.iter_mut().for_each(|it| it.add(*process));
            for test in &invariant.clocks {
                note(&mut judge.clock_readers[test.clock.candidates()]);
                if matches!(test.relation, Relation::AtLeast | Relation::Greater) {
                    judge.zero_is_safe[test.clock.candidates()].fill(false);
                }
            }
            invariant.int_reads(&mut |place| note(&mut judge.int_readers[place.candidates()]));
        }
        judge
    }

    /// At the last moment that `deadline` allows, or at any if there is none.
    fn can_leave(
        &self,
        state: usize,
        deadline: Option<&ClockTest>,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let model = self.model;
        let edges = || self.leaving.of(state).iter().filter(|&&edge| self.allowed[edge]);
        let mut cases = vec![Ranges::default()];
        for _ in 0..MOST_CASES {
            let Some(ranges) = cases.pop() else { return Ok(true) };
            let is_false = |test| ranges.surely(model, test).is_some_and(|it| !it.may_hold());
            let mut is_clear = model.states[state].invariant.ints.iter().any(is_false)
                || deadline
                    .and_then(|it| ranges.surely(model, &it.bound))
                    .is_some_and(|it| it.min == UNBOUNDED);
            for &edge in edges() {
                is_clear = is_clear
                    || (self.is_sure(&model.edges[edge], deadline, &ranges, meter)?
                        && self.has_partners(edge, meter)?);
            }
            if is_clear {
                continue;
            }
            let mut ints = Vec::new();
            let mut note =
                |place: &Place| ints.extend(Some(place.candidates()).filter(|it| it.len() == 1));
            edges().for_each(|&edge| model.edges[edge].int_reads(&mut note));
            if deadline.is_some_and(|it| model.values(&it.bound).max == UNBOUNDED) {
                model.states[state].invariant.int_reads(&mut note);
            }
            let open = ints.into_iter().map(|int| (int.start, ranges.of(model, int.start)));
            let narrowest =
                open.filter(|(_, it)| it.min < it.max).min_by_key(|(_, it)| it.max - it.min);
            let Some((int, Values { min, max })) = narrowest else { break };
            let middle = (min + max).div_euclid(2);
            for half in [Values { min, max: middle }, Values { min: middle + 1, max }] {
                cases.push(ranges.clone());
                cases.last_mut().into_iter().for_each(|case| _ = case.0.insert(int, half));
            }
        }
        Ok(false)
    }

    /// Whether some sync can surely fire whenever `urgency` stops time.
    fn is_relieved(&self, urgency: &Urgency, meter: &mut Meter) -> Result<bool, Stop> {
        let model = self.model;
        let matches = |(end, part): (&Vec<Ready>, &SyncPart)| {
            let is_same = |(ready, &edge): (&Ready, &usize)| {
                let Edge { from, guard, .. } = &model.edges[edge];
                (*from, &guard.ints) == (ready.state, &ready.tests) && guard.clocks.is_empty()
            };
            end.len() == part.edges.len() && end.iter().zip(&part.edges).all(is_same)
        };
        let near =
            self.leaving.of(urgency.ends[0][0].state).iter().flat_map(|&it| self.syncs_of.of(it));
        for parts in near.map(|&sync| &model.syncs[sync].parts) {
            meter.spend(8 * parts.len())?;
            let strong = || parts.iter().filter(|part| !part.weak);
            let mut is_sure = strong().count() == urgency.ends.len()
                && urgency.ends.iter().zip(strong()).all(matches);
            for &edge in parts.iter().flat_map(|part| &part.edges) {
                is_sure = is_sure
                    && self.allowed[edge]
                    && self.lands(&model.edges[edge], &Ranges::default(), meter)?;
            }
            if is_sure {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether an edge fires alone, or in some sync whose other parts always go along.
    fn has_partners(&self, edge: usize, meter: &mut Meter) -> Result<bool, Stop> {
        let (model, own) = (self.model, &self.model.edges[edge]);
        'syncs: for &sync in self.syncs_of.of(edge) {
            let parts = &model.syncs[sync].parts;
            for part in parts.iter().filter(|part| part.process != own.process) {
                let mut ready = Vec::new();
                for &index in &part.edges {
                    let other = &model.edges[index];
                    // It is sure for any integers, so it is whatever the other parts have written.
                    let goes_along = self.allowed[index]
                        && self.lands(other, &Ranges::default(), meter)?
                        && !feeds(other, own);
                    if part.weak && !goes_along {
                        continue 'syncs;
                    } else if goes_along && self.passes(other, None, &Ranges::default()) {
                        ready.push(other.from);
                    }
                }
                let mut states = model.processes[part.process].states.clone();
                if !part.weak && !states.all(|state| ready.contains(&state)) {
                    continue 'syncs;
                }
            }
            return Ok(true);
        }
        Ok(!own.synced)
    }

    fn is_sure(
        &self,
        edge: &Edge,
        deadline: Option<&ClockTest>,
        ranges: &Ranges,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        meter.spend(32 * (1 + edge.guard.ints.len() + edge.guard.clocks.len()))?;
        Ok(self.passes(edge, deadline, ranges) && self.lands(edge, ranges, meter)?)
    }

    fn passes(&self, edge: &Edge, deadline: Option<&ClockTest>, ranges: &Ranges) -> bool {
        let is_due = |test: &ClockTest| {
            let Some(deadline) = deadline.filter(|it| it.clock == test.clock) else { return false };
            let Some((ahead, bound)) = ranges
                .surely(self.model, &deadline.bound)
                .zip(ranges.surely(self.model, &test.bound))
            else {
                return false;
            };
            let gap = if deadline.bound == test.bound { 0 } else { ahead.min - bound.max };
            match (test.relation, deadline.relation) {
                (Relation::AtLeast, Relation::AtMost) => gap >= 0,
                (Relation::AtLeast | Relation::Greater, _) => gap > 0,
                _ => false,
            }
        };
        let unchanged =
            Progress { ranges: ranges.clone(), written: Vec::new(), resets: Vec::new() };
        edge.guard.ints.iter().all(|test| ranges.holds(self.model, test))
            && edge
                .guard
                .clocks
                .iter()
                .all(|test| is_due(test) || self.is_kept(test, edge, ranges, &unchanged))
    }

    /// Whether its actions have no fault and no pop, and leave every invariant true.
    fn lands(&self, edge: &Edge, ranges: &Ranges, meter: &mut Meter) -> Result<bool, Stop> {
        meter.spend(64 * (1 + edge.actions.len()))?;
        let start = Progress { ranges: ranges.clone(), written: Vec::new(), resets: Vec::new() };
        let Some(ends) = self.perform(&edge.actions, start) else { return Ok(false) };
        let is_own =
            |readers: Readers| [Readers::None, Readers::One(edge.process)].contains(&readers);
        let target = &self.model.states[edge.to].invariant;
        Ok(ends.iter().all(|end| {
            let is_harmless = |&(clock, within): &(usize, Interval)| {
                is_own(self.clock_readers[clock]) || (within.last == 0 && self.zero_is_safe[clock])
            };
            end.written.iter().all(|&int| is_own(self.int_readers[int]))
                && end.resets.iter().all(is_harmless)
                && target.ints.iter().all(|test| end.ranges.holds(self.model, test))
                && target.clocks.iter().all(|test| self.is_kept(test, edge, ranges, end))
        }))
    }

    /// Whether `test` holds at `end`, by a reset or by the invariant that `edge` leaves.
    fn is_kept(&self, test: &ClockTest, edge: &Edge, before: &Ranges, end: &Progress) -> bool {
        let model = self.model;
        let (&Place::Fixed(clock), Some(bound)) =
            (&test.clock, end.ranges.surely(model, &test.bound))
        else {
            return false;
        };
        let passing = Interval::of(test.relation, bound.min)
            .intersect(Interval::of(test.relation, bound.max));
        let is_inside = |values: Interval| passing.intersect(values) == values;
        if let Some(&(_, within)) = end.resets.iter().rfind(|reset| reset.0 == clock) {
            return is_inside(within);
        }
        let mut is_fixed = true;
        test.bound.walk(&mut |part| {
            if let Expr::Int(place) = part {
                is_fixed &= !end.written.iter().any(|int| place.candidates().contains(int));
            }
        });
        let implies = |own: &ClockTest| {
            let is_same = is_fixed && own.bound == test.bound && own.relation == test.relation;
            let Values { min, max } = own.bound.values(&|int| before.of(model, int));
            own.clock == test.clock
                && (is_same
                    || [min, max].iter().all(|&it| is_inside(Interval::of(own.relation, it))))
        };
        is_inside(Interval::ALL) || model.states[edge.from].invariant.clocks.iter().any(implies)
    }

    /// How the actions may end, one way for each branch; `None` if they may fail.
    fn perform(&self, actions: &[Action], start: Progress) -> Option<Vec<Progress>> {
        let model = self.model;
        actions.iter().try_fold(vec![start], |all, action| {
            let mut next = Vec::new();
            for mut at in all {
                match action {
                    Action::Assign(place, value) => {
                        let (ints, value) =
                            (at.ranges.place(model, place)?, at.ranges.surely(model, value)?);
                        for int in ints.clone() {
                            (model.domain(int).hull(value) == model.domain(int)).then_some(())?;
                            let old = at.ranges.of(model, int);
                            at.ranges
                                .0
                                .insert(int, if ints.len() == 1 { value } else { old.hull(value) });
                            at.written.push(int);
                        }
                    }
                    Action::Reset(Place::Fixed(clock), value) => {
                        let value = at.ranges.surely(model, value).filter(|it| it.min >= 0)?;
                        at.resets
                            .push((*clock, Interval { first: 2 * value.min, last: 2 * value.max }));
                    }
                    Action::ResetWithin(Place::Fixed(clock), within) => {
                        at.resets.push((*clock, *within))
                    }
                    Action::If(test, yes, no) => {
                        let test = at.ranges.surely(model, test)?;
                        for (_, block) in
                            [(test.may_hold(), yes), (test.may_fail(), no)].iter().filter(|it| it.0)
                        {
                            next.extend(self.perform(block, at.clone())?);
                        }
                        continue;
                    }
                    Action::Push(..) => {}
                    _ => return None,
                }
                next.push(at);
            }
            (next.len() <= MOST_CASES).then_some(next)
        })
    }
}

impl Readers {
    fn add(&mut self, process: usize) {
        let is_only = [Readers::None, Readers::One(process)].contains(self);
        *self = if is_only { Readers::One(process) } else { Readers::Several };
    }
}

impl Ranges {
    fn of(&self, model: &Model, int: usize) -> Values {
        self.0.get(&int).copied().unwrap_or(model.domain(int))
    }

    /// The values of `expr`, if it cannot have a fault.
    fn surely(&self, model: &Model, expr: &Expr) -> Option<Values> {
        expr.sure_values(&|int| self.of(model, int))
    }

    fn holds(&self, model: &Model, test: &Expr) -> bool {
        self.surely(model, test).is_some_and(|it| !it.may_fail())
    }

    /// What `place` may name, if that cannot be a fault, and is not too much to follow.
    fn place(&self, model: &Model, place: &Place) -> Option<std::ops::Range<usize>> {
        self.surely(model, &Expr::Int(place.clone()))?;
        Some(place.narrowed(&|int| self.of(model, int))).filter(|it| it.len() <= MOST_CASES)
    }
}

/// Whether `other` may write an integer that `own` reads, which `own` was not judged for.
fn feeds(other: &Edge, own: &Edge) -> bool {
    let mut feeds = false;
    other.int_writes(&mut |written| {
        let written = written.candidates();
        own.int_reads(&mut |read| {
            let read = read.candidates();
            feeds |= read.start < written.end && written.start < read.end;
        });
    });
    feeds
}
