//! Seeded models. Each family is a function from a seed to a [`Spec`].

mod calls;
mod counters;
mod free;
mod spec;
mod teams;
mod text;

use fastrand::Rng;

pub use spec::{Action, Int, Op, Part, Rule, Span, Spec, State, Term, Test};
pub use teams::team;

/// A model in the making.
struct Maker {
    rng: Rng,
    /// No constant of time is larger.
    max: u32,
    spec: Spec,
}

impl Maker {
    fn new(seed: u64, processes: usize) -> Maker {
        Maker { rng: Rng::with_seed(seed), max: 1, spec: Spec { processes, ..Spec::default() } }
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn pick<T, const N: usize>(&mut self, choices: [T; N]) -> T {
        self.rng.choice(choices).unwrap()
    }

    /// The ends of a process's rule. The first rules form a ring, so that most models have cycles.
    fn ends(&mut self, rule: usize, states: usize) -> (usize, usize) {
        match rule < states {
            true => (rule, (rule + 1) % states),
            false => (self.rng.usize(..states), self.rng.usize(..states)),
        }
    }

    fn rule(&mut self, from: usize, to: usize, tests: Vec<Test>, actions: Vec<Action>) {
        let (label, accepted) = (self.rng.usize(..3), self.chance(4));
        self.spec.rules.push(Rule { from, to, label, accepted, tests, actions });
    }

    fn sync(&mut self) {
        let mut parts = Vec::new();
        for process in 0..self.spec.processes {
            let rules = self
                .spec
                .rules
                .iter()
                .filter(|rule| self.spec.states[rule.from].process == process);
            let labels: Vec<usize> = rules.map(|rule| rule.label).collect();
            parts.push(Part {
                process,
                label: labels[self.rng.usize(..labels.len())],
                weak: self.chance(25),
            });
        }
        self.rng.shuffle(&mut parts);
        parts.truncate(self.rng.usize(2..=3));
        let weak: Vec<usize> =
            parts.iter().filter(|p| p.weak).flat_map(|p| self.spec.rules_of(p)).collect();
        for rule in weak {
            let rule = &mut self.spec.rules[rule];
            rule.tests.retain(|test| matches!(test, Test::Holds(_)));
            rule.actions.retain(|action| !matches!(action, Action::Pop(..)));
        }
        self.spec.syncs.push(parts);
    }

    /// What a reset or a push gives: mostly 0.
    fn value(&mut self) -> Span {
        if self.chance(70) { Span::ZERO } else { self.span() }
    }

    fn span(&mut self) -> Span {
        let (a, b) = (self.rng.u32(..=2 * self.max), self.rng.u32(..=2 * self.max));
        match self.rng.u8(..10) {
            0..4 => Span(a + u32::from(self.rng.bool()), None),
            4..6 => Span(0, Some(a)),
            6..8 => Span(a & !1, Some(a & !1)),
            _ => Span(a.min(b), Some(a.max(b))),
        }
    }
}
