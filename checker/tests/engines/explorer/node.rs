//! A configuration up to Alur-Dill regions, and the semantics of the language on it.

use super::Limits;
use crate::generator::{Action, Op, Span, Spec, Term, Test};

/// A clock or an age.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value {
    pub whole: u32,
    /// The even rank of its fraction among all values of the node, where 0 is no fraction.
    pub rank: u8,
}

const ZERO: Value = Value { whole: 0, rank: 0 };
/// Above the ceiling.
const BEYOND: Value = Value { whole: u32::MAX / 2, rank: 0 };

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Node {
    /// For each process.
    pub states: Vec<usize>,
    pub ints: Vec<i64>,
    /// The clocks, the fraction of the time since the start, then the ages from the bottom up.
    pub values: Vec<Value>,
    /// The top of the stack, from the bottom up.
    pub stack: Vec<u8>,
    /// More symbols lie below `stack`.
    pub forgot: bool,
}

/// What the nodes of one graph have in common.
#[derive(Clone, Copy)]
pub struct World<'a> {
    pub spec: &'a Spec,
    pub limits: Limits,
}

/// A node after a step, and how many symbols the step made it forget.
pub type Outcome = (Node, usize);

impl Value {
    pub fn is_in(self, Span(first, last): Span) -> bool {
        let half_units = 2 * self.whole + u32::from(self.rank > 0);
        first <= half_units && last.is_none_or(|last| half_units <= last)
    }
}

impl Node {
    pub fn initial(spec: &Spec) -> Vec<Node> {
        let starts = (0..spec.processes).map(|process| {
            (0..spec.states.len())
                .filter(|&s| spec.states[s].process == process && spec.states[s].initial)
                .collect()
        });
        let ints = spec.ints.iter().map(|int| int.initial).collect();
        let values = vec![ZERO; spec.clocks + 1];
        let start = Node { states: Vec::new(), ints, values, stack: Vec::new(), forgot: false };
        choices(starts).into_iter().map(|states| Node { states, ..start.clone() }).collect()
    }

    /// No constant of the tests may be above the ceiling.
    pub fn holds(&self, spec: &Spec, tests: &[Test]) -> bool {
        let bound = |int: usize| 2 * u32::try_from(self.ints[int]).unwrap();
        tests.iter().all(|test| match *test {
            Test::Clock(clock, span) => self.values[clock].is_in(span),
            Test::ClockAtMostInt(clock, int) => self.values[clock].is_in(Span(0, Some(bound(int)))),
            Test::ClockAboveInt(clock, int) => self.values[clock].is_in(Span(bound(int) + 1, None)),
            Test::Holds(ref term) => self.value(spec, term).is_some_and(|value| value != 0),
        })
    }

    /// `None` is a fault.
    fn value(&self, spec: &Spec, term: &Term) -> Option<i64> {
        let value = |term| self.value(spec, term);
        match term {
            Term::Number(number) => Some(*number),
            Term::Int(_) | Term::Element(_) => Some(self.ints[self.place(spec, term)?]),
            Term::If(test, yes, no) => value(if value(test)? != 0 { yes } else { no }),
            Term::Binary(op, left, right) => {
                let left = value(left)?;
                match op {
                    Op::Add => left.checked_add(value(right)?),
                    Op::Subtract => left.checked_sub(value(right)?),
                    Op::Multiply => left.checked_mul(value(right)?),
                    Op::Divide => left.checked_div(value(right)?),
                    Op::Remainder => left.checked_rem(value(right)?),
                    Op::Less => Some((left < value(right)?).into()),
                    Op::AtMost => Some((left <= value(right)?).into()),
                    Op::Equal => Some((left == value(right)?).into()),
                    Op::NotEqual => Some((left != value(right)?).into()),
                    Op::And => Some((left != 0 && value(right)? != 0).into()),
                    Op::Or => Some((left != 0 || value(right)? != 0).into()),
                }
            }
        }
    }

    fn place(&self, spec: &Spec, term: &Term) -> Option<usize> {
        match term {
            Term::Int(int) => Some(*int),
            Term::Element(index) => {
                usize::try_from(self.value(spec, index)?).ok().filter(|&index| index < spec.array)
            }
            _ => panic!("only integers and elements are assigned to"),
        }
    }

    fn normal(mut self, world: World) -> Node {
        let ceiling = Value { whole: world.limits.ceiling, rank: 0 };
        self.values.iter_mut().filter(|value| **value > ceiling).for_each(|value| *value = BEYOND);
        let ranks: u64 = self.values.iter().fold(1, |ranks, value| ranks | 1 << value.rank);
        for Value { rank, .. } in &mut self.values {
            *rank = 2 * (ranks & ((1 << *rank) - 1)).count_ones() as u8;
        }
        self
    }

    /// The next region in time, whatever the states allow, and whether a whole unit since the start
    /// ends there.
    pub fn later(&self, world: World) -> (Node, bool) {
        let mut later = self.clone();
        let ranks = || self.values.iter().filter(|&&value| value != BEYOND).map(|value| value.rank);
        let (least, most) = (ranks().min(), ranks().max());
        for value in later.values.iter_mut().filter(|value| **value != BEYOND) {
            if least == Some(0) {
                value.rank += 1;
            } else if Some(value.rank) == most {
                *value = Value { whole: value.whole + 1, rank: 0 };
            }
        }
        let ticks = std::mem::take(&mut later.values[world.spec.clocks].whole) == 1;
        (later.normal(world), ticks)
    }

    /// The states that keep time from going on to the next region. A strict bound fails a region
    /// before a weak one that runs out at the same instant.
    pub fn stopping_time(&self, world: World) -> Vec<usize> {
        let (states, current) = (&world.spec.states, || self.states.iter().copied());
        let frozen: Vec<usize> =
            current().filter(|&state| states[state].urgent || states[state].committed).collect();
        if !frozen.is_empty() {
            return frozen;
        }
        let (later, _) = self.later(world);
        current().filter(|&state| !later.holds(world.spec, &states[state].invariant)).collect()
    }

    /// The sets of rules whose tests hold and that may fire together.
    pub fn steps(&self, spec: &Spec) -> Vec<Vec<usize>> {
        let ready = |&rule: &usize| {
            self.states.contains(&spec.rules[rule].from)
                && self.holds(spec, &spec.rules[rule].tests)
        };
        let synced: Vec<usize> =
            spec.syncs.iter().flatten().flat_map(|part| spec.rules_of(part)).collect();
        let alone = (0..spec.rules.len()).filter(|rule| !synced.contains(rule));
        let mut steps: Vec<Vec<usize>> = alone.filter(ready).map(|rule| vec![rule]).collect();
        for sync in &spec.syncs {
            let parts = sync
                .iter()
                .map(|part| (part.weak, spec.rules_of(part).filter(ready).collect::<Vec<_>>()));
            steps.extend(choices(
                parts.filter(|(weak, rules)| !weak || !rules.is_empty()).map(|part| part.1),
            ));
        }
        let committed = |state: usize| spec.states[state].committed;
        let anyone = !self.states.iter().any(|&state| committed(state));
        steps.retain(|rules| rules.iter().any(|&rule| anyone || committed(spec.rules[rule].from)));
        steps
    }

    /// Sets `cut` if the step asks for a forgotten symbol.
    pub fn fire(&self, world: World, rules: &[usize], cut: &mut bool) -> Vec<Outcome> {
        let (spec, mut moved) = (world.spec, self.clone());
        let rules = || rules.iter().map(|&rule| &spec.rules[rule]);
        rules().for_each(|rule| moved.states[spec.states[rule.to].process] = rule.to);
        let mut outcomes =
            perform_all(world, (moved, 0), rules().flat_map(|rule| &rule.actions), cut);
        outcomes.retain(|(node, _)| {
            node.states.iter().all(|&state| node.holds(spec, &spec.states[state].invariant))
        });
        outcomes
    }

    fn with_value(&self, world: World, index: usize, span: Span) -> impl Iterator<Item = Node> {
        let ceiling = world.limits.ceiling;
        let ranks = self.values.iter().map(|value| value.rank).max().unwrap() + 1;
        let below =
            (0..ceiling).flat_map(move |whole| (0..=ranks).map(move |rank| Value { whole, rank }));
        let values = below.chain([Value { whole: ceiling, rank: 0 }, BEYOND]);
        values.filter(move |value| value.is_in(span)).map(move |value| {
            let mut node = self.clone();
            node.values[index] = value;
            node.normal(world)
        })
    }
}

fn perform_all<'a>(
    world: World,
    start: Outcome,
    actions: impl Iterator<Item = &'a Action>,
    cut: &mut bool,
) -> Vec<Outcome> {
    actions.fold(vec![start], |outcomes, action| {
        outcomes
            .into_iter()
            .filter_map(|so_far| perform(world, so_far, action, cut))
            .flatten()
            .collect()
    })
}

/// `None` if the action is not possible.
fn perform(
    world: World,
    (mut node, mut forgotten): Outcome,
    action: &Action,
    cut: &mut bool,
) -> Option<Vec<Outcome>> {
    let spec = world.spec;
    let (index, span) = match action {
        Action::Reset(clock, span) => (*clock, *span),
        Action::Push(symbol, span) => {
            if node.stack.len() == world.limits.depth {
                node.stack.remove(0);
                node.values.remove(spec.clocks + 1);
                (node.forgot, forgotten) = (true, forgotten + 1);
            }
            node.stack.push(*symbol);
            node.values.push(BEYOND);
            (node.values.len() - 1, *span)
        }
        Action::Pop(symbol, span) => {
            *cut |= node.stack.is_empty() && node.forgot;
            let fits = node.stack.pop()? == *symbol && node.values.pop()?.is_in(*span);
            return fits.then(|| vec![(node.normal(world), forgotten)]);
        }
        Action::Assign(place, value) => {
            let (int, value) = (node.place(spec, place)?, node.value(spec, value)?);
            node.ints[int] = value;
            let fits = (spec.ints[int].min..=spec.ints[int].max).contains(&value);
            return fits.then(|| vec![(node, forgotten)]);
        }
        Action::If(test, yes, no) => {
            let block = if node.value(spec, test)? != 0 { yes } else { no };
            return Some(perform_all(world, (node, forgotten), block.iter(), cut));
        }
    };
    Some(node.with_value(world, index, span).map(|node| (node, forgotten)).collect())
}

/// All ways to take one of each list.
fn choices(lists: impl Iterator<Item = Vec<usize>>) -> Vec<Vec<usize>> {
    lists.fold(vec![Vec::new()], |all, list| {
        all.iter().flat_map(|some| list.iter().map(|&one| [&some[..], &[one]].concat())).collect()
    })
}
