//! A third decider, as plain as can be: Alur-Dill regions over the clocks and an explicit stack.
//! It remembers only the top of a deep stack, so all it finds is real, and it finds everything
//! unless a pop asks for a symbol that it has forgotten.

use rustc_hash::FxHashMap;

use crate::generator::{Action, INT_MAX, MAX, Span, Spec, Test};

const DEPTH: usize = 3;

/// The integer part, and the even rank of the fraction among all values, where 0 is no fraction.
type Value = (u8, u8);
const BEYOND: Value = (MAX + 1, 0);

#[derive(Clone, PartialEq, Eq, Hash)]
struct Node {
    states: Vec<usize>,
    ints: Vec<u8>,
    /// The clocks, the control clock, then the ages from the bottom up.
    values: Vec<Value>,
    stack: Vec<u8>,
    forgot: bool,
    suffix: bool,
}

pub struct Explored {
    pub exact: bool,
    pub reached: Vec<bool>,
    pub reached_with_empty_stack: Vec<bool>,
    pub fired: Vec<bool>,
    nodes: usize,
    /// The arcs of the suffix: from, to, and the rules that fire as a bit set.
    arcs: Vec<(usize, usize, u32)>,
}

/// `None` if there are more than `limit` nodes.
pub fn explore(spec: &Spec, limit: usize) -> Option<Explored> {
    let mut result = Explored {
        exact: true,
        reached: vec![false; spec.states.len()],
        reached_with_empty_stack: vec![false; spec.states.len()],
        fired: vec![false; spec.rules.len()],
        nodes: 0,
        arcs: Vec::new(),
    };
    let mut nodes = initial(spec);
    let mut ids: FxHashMap<Node, usize> = nodes.iter().cloned().zip(0..).collect();
    while let Some(node) = nodes.get(result.nodes).cloned() {
        for &state in &node.states {
            result.reached[state] = true;
            result.reached_with_empty_stack[state] |= node.stack.is_empty() && !node.forgot;
        }
        let mut next: Vec<(Node, u32)> =
            node.delayed(spec).into_iter().map(|later| (later, 0)).collect();
        if !node.suffix {
            let mut switched = Node { suffix: true, ..node.clone() };
            switched.values[spec.clocks] = (0, 0);
            next.push((switched, 0));
        }
        for rules in node.steps(spec) {
            for after in node.fire(spec, &rules, &mut result.exact) {
                rules.iter().for_each(|&rule| result.fired[rule] = true);
                next.push((after, rules.iter().map(|rule| 1 << rule).sum()));
            }
        }
        for (after, rules) in next {
            let id = *ids.entry(after).or_insert_with_key(|after| {
                nodes.push(after.clone());
                nodes.len() - 1
            });
            if node.suffix {
                result.arcs.push((result.nodes, id, rules));
            }
        }
        result.nodes += 1;
        if nodes.len() > limit {
            return None;
        }
    }
    Some(result)
}

impl Explored {
    /// Whether the suffix has a cycle of `allowed` rules. Time alone makes none.
    pub fn is_zeno(&self, allowed: impl Fn(usize) -> bool) -> bool {
        let mask: u32 =
            (0..self.fired.len()).filter(|&rule| allowed(rule)).map(|rule| 1 << rule).sum();
        let (mut leaving, mut sources) = (vec![0; self.nodes], vec![Vec::new(); self.nodes]);
        for &(from, to, _) in self.arcs.iter().filter(|arc| arc.2 & !mask == 0) {
            leaving[from] += 1;
            sources[to].push(from);
        }
        let mut stuck: Vec<usize> = (0..self.nodes).filter(|&node| leaving[node] == 0).collect();
        while let Some(node) = stuck.pop() {
            for &source in &sources[node] {
                leaving[source] -= 1;
                if leaving[source] == 0 {
                    stuck.push(source);
                }
            }
        }
        leaving.iter().any(|&arcs| arcs > 0)
    }
}

fn initial(spec: &Spec) -> Vec<Node> {
    let starts = (0..spec.processes).map(|process| {
        (0..spec.states.len())
            .filter(|&s| spec.states[s].process == process && spec.states[s].initial)
            .collect()
    });
    let mut values = vec![(0, 0); spec.clocks];
    values.push(BEYOND);
    let (ints, stack) = (vec![0; spec.ints], Vec::new());
    let start = Node { states: Vec::new(), ints, values, stack, forgot: false, suffix: false };
    choices(starts).into_iter().map(|states| Node { states, ..start.clone() }).collect()
}

/// All ways to take one of each list.
fn choices(lists: impl Iterator<Item = Vec<usize>>) -> Vec<Vec<usize>> {
    lists.fold(vec![Vec::new()], |all, list| {
        all.iter().flat_map(|some| list.iter().map(|&one| [&some[..], &[one]].concat())).collect()
    })
}

fn inside((whole, rank): Value, Span(first, last): Span) -> bool {
    let half_units = 2 * whole + u8::from(rank > 0);
    first <= half_units && last.is_none_or(|last| half_units <= last)
}

impl Node {
    fn holds(&self, tests: &[Test]) -> bool {
        tests.iter().all(|test| match *test {
            Test::Clock(clock, span) => inside(self.values[clock], span),
            Test::ClockAtMostInt(clock, int) => {
                inside(self.values[clock], Span(0, Some(2 * self.ints[int])))
            }
            Test::ClockAboveInt(clock, int) => {
                inside(self.values[clock], Span(2 * self.ints[int] + 1, None))
            }
            Test::IntIs(int, value) => self.ints[int] == value,
            Test::IntIsNot(int, value) => self.ints[int] != value,
        })
    }

    fn is_valid(&self, spec: &Spec) -> bool {
        self.states.iter().all(|&state| self.holds(&spec.states[state].invariant))
            && (!self.suffix || self.values[spec.clocks].0 == 0)
    }

    fn normal(mut self) -> Node {
        self.values.iter_mut().filter(|value| **value > (MAX, 0)).for_each(|value| *value = BEYOND);
        let ranks: u64 = self.values.iter().fold(1, |ranks, value| ranks | 1 << value.1);
        self.values
            .iter_mut()
            .for_each(|(_, rank)| *rank = 2 * (ranks & ((1 << *rank) - 1)).count_ones() as u8);
        self
    }

    fn delayed(&self, spec: &Spec) -> Option<Node> {
        let mut later = self.clone();
        let running = || self.values.iter().filter(|&&value| value != BEYOND);
        let (least, most) =
            (running().map(|value| value.1).min()?, running().map(|value| value.1).max()?);
        for value in later.values.iter_mut().filter(|value| **value != BEYOND) {
            if least == 0 {
                value.1 += 1;
            } else if value.1 == most {
                *value = (value.0 + 1, 0);
            }
        }
        let frozen = self
            .states
            .iter()
            .any(|&state| spec.states[state].urgent || spec.states[state].committed);
        Some(later.normal()).filter(|later| !frozen && later.is_valid(spec))
    }

    fn steps(&self, spec: &Spec) -> Vec<Vec<usize>> {
        let ready = |&rule: &usize| {
            self.states.contains(&spec.rules[rule].from) && self.holds(&spec.rules[rule].tests)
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

    fn fire(&self, spec: &Spec, rules: &[usize], exact: &mut bool) -> Vec<Node> {
        let mut nodes = vec![self.clone()];
        for rule in rules.iter().map(|&rule| &spec.rules[rule]) {
            nodes.iter_mut().for_each(|node| node.states[spec.states[rule.to].process] = rule.to);
            for &action in &rule.actions {
                nodes =
                    nodes.into_iter().flat_map(|node| node.perform(spec, action, exact)).collect();
            }
        }
        nodes.retain(|node| node.is_valid(spec));
        nodes
    }

    fn perform(mut self, spec: &Spec, action: Action, exact: &mut bool) -> Vec<Node> {
        match action {
            Action::Reset(clock, span) => return self.with_value(clock, span),
            Action::ResetIfZero(clock, int) if self.ints[int] == 0 => self.values[clock] = (0, 0),
            Action::ResetIfZero(..) => {}
            Action::Push(symbol, span) => {
                if self.stack.len() == DEPTH {
                    self.stack.remove(0);
                    self.values.remove(spec.clocks + 1);
                    self.forgot = true;
                }
                self.stack.push(symbol);
                self.values.push(BEYOND);
                return self.with_value(self.values.len() - 1, span);
            }
            Action::Pop(symbol, span) => {
                *exact &= !(self.stack.is_empty() && self.forgot);
                if self.stack.pop() != Some(symbol) || !inside(self.values.pop().unwrap(), span) {
                    return Vec::new();
                }
            }
            Action::Set(int, value) => self.ints[int] = value,
            Action::Copy(int, other) => self.ints[int] = self.ints[other],
            Action::Add(int, step) => match self.ints[int].checked_add_signed(step) {
                Some(value) if value <= INT_MAX => self.ints[int] = value,
                _ => return Vec::new(),
            },
        }
        vec![self.normal()]
    }

    fn with_value(&self, index: usize, span: Span) -> Vec<Node> {
        let ranks = self.values.iter().map(|value| value.1).max().unwrap() + 1;
        let values = (0..MAX).flat_map(|whole| (0..=ranks).map(move |rank| (whole, rank)));
        let with = |value| {
            let mut node = self.clone();
            node.values[index] = value;
            node.normal()
        };
        values.chain([(MAX, 0), BEYOND]).filter(|&value| inside(value, span)).map(with).collect()
    }
}
