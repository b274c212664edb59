//! What must hold before a step for all invariants to hold after it. Only then does it block others.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::condition::{ALWAYS, join, not};
use super::fold::binary;
use super::{Lowered, Lowering, unsupported};
use crate::model::query::Condition;
use crate::model::{Action, BinaryOp, ClockTest, Expr, Guard, Interval, Place, SyncPart, Values};

/// The edges of a step, as one of its processes sees them.
struct Company<'c> {
    /// Those that fire, in order.
    sure: &'c [usize],
    /// Those of other listeners, which may.
    possible: Vec<usize>,
}

fn meet(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start < b.end && b.start < a.end
}

fn add_reads(expr: &Expr, into: &mut FxHashSet<Range<usize>>) {
    expr.walk(&mut |part| {
        if let Expr::Int(place) = part {
            into.insert(place.candidates());
        }
    });
}

fn writes_any(block: &[Action], ints: &FxHashSet<Range<usize>>) -> bool {
    let mut writes = false;
    Action::walk(block, &mut |action, _| {
        if let Action::Assign(place, _) = action {
            writes |= ints.iter().any(|it| meet(it, &place.candidates()));
        }
    });
    writes
}

impl Lowering<'_> {
    /// For the step of these `edges`, and whichever of the `listeners` hear it.
    pub(super) fn lands(&mut self, edges: &[usize], listeners: &[SyncPart]) -> Lowered<Condition> {
        let others = |process: usize| {
            let parts = listeners.iter().filter(|part| part.process != process);
            parts.flat_map(|part| part.edges.iter().copied()).collect::<Vec<_>>()
        };
        let mut needs = Vec::new();
        for process in 0..self.model.processes.len() {
            let company = Company { sure: edges, possible: others(process) };
            self.grow(1 + company.possible.len() / 8)?;
            if let Some(&own) = edges.iter().find(|&&it| self.model.edges[it].process == process) {
                needs.push(self.arrives(own, &company)?);
                continue;
            }
            let own =
                listeners.iter().find(|it| it.process == process).map_or(&[][..], |it| &it.edges);
            let (stays, mut ways) = (self.stays(process, &company)?, Vec::new());
            for &edge in own {
                let company =
                    Company { sure: &[edges, &[edge]].concat(), possible: others(process) };
                ways.push((edge, self.arrives(edge, &company)?));
            }
            if stays != ALWAYS || ways.iter().any(|way| way.1 != ALWAYS) {
                let mut cases = vec![join(true, vec![not(self.joins(own)?), stays])];
                for (edge, arrives) in ways {
                    cases.push(join(true, vec![self.offered(edge)?, arrives]));
                }
                needs.push(join(false, cases));
            }
        }
        Ok(join(true, needs))
    }

    fn arrives(&mut self, edge: usize, company: &Company) -> Lowered<Condition> {
        let (from, to) = (self.model.edges[edge].from, self.model.edges[edge].to);
        self.holds_after(from, to, company)
    }

    /// For a process that does not move.
    fn stays(&mut self, process: usize, company: &Company) -> Lowered<Condition> {
        let (states, mut needs) = (self.model.processes[process].states.clone(), Vec::new());
        self.grow(states.len() / 16)?;
        for state in states {
            let holds = self.holds_after(state, state, company)?;
            if holds != ALWAYS {
                needs.push(join(false, vec![not(Condition::Int(self.is_in(state))), holds]));
            }
        }
        Ok(join(true, needs))
    }

    /// When the invariant of `to` holds after the step, given that of `from` before it.
    fn holds_after(&mut self, from: usize, to: usize, company: &Company) -> Lowered<Condition> {
        let Guard { ints, clocks } = self.model.states[to].invariant.clone();
        self.grow((ints.len() + clocks.len()) * (company.sure.len() + company.possible.len()) / 8)?;
        let mut needs = Vec::new();
        for test in ints {
            let test = self.after(test, company)?;
            let is_known = self.model.states[from].invariant.ints.contains(&test);
            needs.extend((!is_known).then_some(Condition::Int(test)));
        }
        for ClockTest { clock, relation, bound } in clocks {
            let clock = match clock {
                Place::Element(all, index) => {
                    Place::Element(all, self.after(*index, company)?.into())
                }
                fixed => fixed,
            };
            let test = ClockTest { clock, relation, bound: self.after(bound, company)? };
            needs.push(self.passes_after(test, from, company)?);
        }
        Ok(join(true, needs))
    }

    /// The integers of `test` are those before the step already, but its clock may be reset.
    fn passes_after(&self, test: ClockTest, from: usize, company: &Company) -> Lowered<Condition> {
        let (model, mut resets, mut is_set) = (&self.model, Vec::new(), false);
        for (at, &edge) in company.sure.iter().chain(&company.possible).enumerate() {
            model.clock_writes(&model.edges[edge], &mut |write| {
                if meet(&write.clocks, &test.clock.candidates()) {
                    is_set |= write.certain && at < company.sure.len();
                    resets.push(write.within);
                }
            });
        }
        is_set &= matches!(test.clock, Place::Fixed(_));
        let Values { min, max } = model.values(&test.bound);
        let passes = |&values: &Interval| {
            [min, max].iter().all(|&it| Interval::of(test.relation, it).intersect(values) == values)
        };
        let is_known = model.states[from].invariant.clocks.contains(&test);
        match resets.first().map(|values| values.low().value) {
            _ if resets.iter().all(passes) && (is_set || is_known) => Ok(ALWAYS),
            None => Ok(Condition::Clock(test)),
            Some(value) if is_set && resets.iter().all(|&it| it == Interval::point(value)) => {
                Ok(Condition::Int(binary(test.relation.into(), Expr::Const(value), test.bound)))
            }
            _ => self.unforeseeable(company),
        }
    }

    /// The value that `expr` will have, from a trial run of the updates that it depends on.
    fn after(&mut self, expr: Expr, company: &Company) -> Lowered<Expr> {
        let (mut needed, mut slice, mut work) = (FxHashSet::default(), Vec::new(), 0);
        add_reads(&expr, &mut needed);
        if needed.is_empty() {
            return Ok(expr);
        }
        let actions = |&edge: &usize| &self.model.edges[edge].actions;
        let all = company.sure.iter().chain(&company.possible).map(actions);
        let size: usize = all.map(|block| super::scratch::count(block)).sum();
        for action in company.sure.iter().flat_map(actions).rev() {
            let block = std::slice::from_ref(action);
            if work <= self.limit && writes_any(block, &needed) {
                Action::walk(block, &mut |action, _| {
                    let (place, value) = action.operands();
                    if let Some(Place::Element(_, index)) = place {
                        add_reads(index, &mut needed);
                    }
                    value.into_iter().for_each(|value| add_reads(value, &mut needed));
                    work += 1 + value.map_or(0, super::fold::size) + size / 64;
                });
                slice.push(action.clone());
            }
        }
        self.grow(work + size / 16)?;
        // Each edge leaves the temporaries as it found them.
        let temporaries = self.pool.values().flatten().min().copied().unwrap_or(usize::MAX);
        needed.retain(|ints| ints.start < temporaries);
        if company.possible.iter().any(|&it| writes_any(&self.model.edges[it].actions, &needed)) {
            return self.unforeseeable(company);
        } else if slice.is_empty() {
            return Ok(expr);
        }
        // A trial checks no range, so its result is held to that of the real one.
        let Values { min, max } = self.values(&expr);
        let held = binary(BinaryOp::Min, expr, Expr::Const(max));
        slice.reverse();
        self.routine(slice, binary(BinaryOp::Max, held, Expr::Const(min)), usize::MAX)
    }

    fn unforeseeable<T>(&self, company: &Company) -> Lowered<T> {
        let rule = &self.model.rules[self.model.edges[company.sure[0]].rule];
        unsupported(&rule.span, "priorities of edges whose updates may break an invariant")
    }
}
