//! Models without a plan: any test and any action may stand on any rule.

use super::{Action, Int, Maker, Op, Span, Spec, State, Term, Test};

/// Integers range from 0 to this.
const INT_MAX: i64 = 2;

impl Spec {
    /// One automaton without integers, with constants up to 3.
    pub fn automaton(seed: u64) -> Spec {
        let mut maker = Maker::small(seed, 1);
        let states = maker.rng.usize(1..=4);
        let rules = states + maker.rng.usize(0..=3);
        maker.free_process(0, states, rules);
        maker.spec
    }

    /// Two or three processes with integers, syncs and a stack, and constants up to 3.
    pub fn network(seed: u64) -> Spec {
        let mut maker = Maker::small(seed, 2 + usize::from(seed.is_multiple_of(4)));
        maker.spec.ints = vec![Int { min: 0, max: INT_MAX, initial: 0 }; (seed % 3) as usize];
        for process in 0..maker.spec.processes {
            let states = maker.rng.usize(1..=3);
            let rules = states + maker.rng.usize(0..=1);
            maker.free_process(process, states, rules);
        }
        (0..maker.rng.usize(0..=3)).for_each(|_| maker.sync());
        maker.spec
    }

    /// One automaton with up to four clocks and constants up to 30: too much for regions.
    pub fn large_automaton(seed: u64) -> Spec {
        let mut maker = Maker::new(seed, 1);
        (maker.spec.clocks, maker.spec.symbols) = (maker.rng.usize(2..=4), maker.rng.u8(1..=3));
        maker.max = maker.rng.u32(4..=30);
        let states = maker.rng.usize(2..=5);
        let rules = states + maker.rng.usize(2..=7);
        maker.free_process(0, states, rules);
        maker.spec
    }
}

impl Maker {
    fn small(seed: u64, processes: usize) -> Maker {
        let mut maker = Maker::new(seed, processes);
        let (clocks, symbols) = (maker.pick([0, 1, 1, 1, 2, 2, 2, 3]), maker.rng.u8(0..=2));
        (maker.spec.clocks, maker.spec.symbols) = (clocks, symbols);
        maker.max = maker.rng.u32(1..=if clocks + usize::from(symbols) > 2 { 2 } else { 3 });
        maker
    }

    fn free_process(&mut self, process: usize, states: usize, rules: usize) {
        let (first, network) = (self.spec.states.len(), self.spec.processes > 1);
        for index in 0..states {
            let mut invariant = Vec::new();
            if self.spec.clocks > 0 && self.chance(20) {
                let (clock, span) = (self.rng.usize(..self.spec.clocks), self.span());
                let from_zero = index == 0 || self.chance(70);
                invariant.push(Test::Clock(clock, if from_zero { Span(0, span.1) } else { span }));
            } else if index > 0 && self.chance(10) {
                invariant.extend(self.int_test());
            }
            let initial = index == 0 || (network && invariant.is_empty() && self.chance(8));
            let urgent = self.chance(8);
            let committed = network && !urgent && self.chance(8);
            self.spec.states.push(State { process, initial, urgent, committed, invariant });
        }
        for index in 0..rules {
            let (from, to) = self.ends(index, states);
            let (tests, actions) = (self.tests(), self.actions());
            self.rule(first + from, first + to, tests, actions);
        }
    }

    fn tests(&mut self) -> Vec<Test> {
        let mut tests = Vec::new();
        for clock in 0..self.spec.clocks {
            if self.chance(45) {
                tests.push(match (self.spec.ints.len(), self.rng.u8(..12)) {
                    (ints @ 1.., 0) => Test::ClockAtMostInt(clock, self.rng.usize(..ints)),
                    (ints @ 1.., 1) => Test::ClockAboveInt(clock, self.rng.usize(..ints)),
                    _ => Test::Clock(clock, self.span()),
                });
            }
        }
        if self.chance(35) {
            tests.extend(self.int_test());
        }
        tests
    }

    fn int_test(&mut self) -> Option<Test> {
        let (int, value) = (self.rng.choice(0..self.spec.ints.len())?, self.rng.i64(0..=INT_MAX));
        let op = if self.rng.bool() { Op::Equal } else { Op::NotEqual };
        Some(Test::Holds(Term::Int(int).with(op, value)))
    }

    fn actions(&mut self) -> Vec<Action> {
        let (mut actions, ints) = (Vec::new(), self.spec.ints.len());
        for clock in 0..self.spec.clocks {
            if self.chance(45) {
                actions.push(match ints > 0 && self.chance(10) {
                    true => {
                        let is_zero = Term::Int(self.rng.usize(..ints)).with(Op::Equal, 0);
                        Action::If(is_zero, vec![Action::Reset(clock, Span::ZERO)], Vec::new())
                    }
                    false => Action::Reset(clock, self.value()),
                });
            }
        }
        for _ in 0..[0, 0, 0, 1, 1, 1, 1, 1, 2, 3][self.rng.usize(..10)] {
            let Some(symbol) = self.rng.choice(0..self.spec.symbols) else { break };
            let age = if self.chance(30) { Span::ANY } else { self.span() };
            actions.push(if self.chance(52) {
                Action::Push(symbol, self.value())
            } else {
                Action::Pop(symbol, age)
            });
        }
        for int in 0..ints {
            let value = match self.rng.u8(..12) {
                0..3 => self.rng.i64(0..=INT_MAX).into(),
                3 | 4 => Term::Int(int).with(Op::Add, 1),
                5 => Term::Int(int).with(Op::Subtract, 1),
                6 => Term::Int(self.rng.usize(..ints)),
                _ => continue,
            };
            actions.push(Action::Assign(Term::Int(int), value));
        }
        self.rng.shuffle(&mut actions);
        actions
    }
}
