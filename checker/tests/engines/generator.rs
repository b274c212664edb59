//! Seeded small models, kept as plain data so that the explorer needs nothing of the checker.

use std::fmt::Write;

use fastrand::Rng;

/// No constant is larger.
pub const MAX: u8 = 3;
/// Integers range from 0 to this.
pub const INT_MAX: u8 = 2;

/// In half-units: 2n is n, and 2n + 1 is all between n and n + 1. `None` is no upper end.
#[derive(Clone, Copy)]
pub struct Span(pub u8, pub Option<u8>);

#[derive(Clone, Copy)]
pub enum Test {
    Clock(usize, Span),
    /// clock <= integer
    ClockAtMostInt(usize, usize),
    /// clock > integer
    ClockAboveInt(usize, usize),
    IntIs(usize, u8),
    IntIsNot(usize, u8),
}

#[derive(Clone, Copy)]
pub enum Action {
    Reset(usize, Span),
    /// Resets the clock to 0 if the integer is 0.
    ResetIfZero(usize, usize),
    Push(u8, Span),
    Pop(u8, Span),
    Set(usize, u8),
    Add(usize, i8),
    Copy(usize, usize),
}

pub struct State {
    pub process: usize,
    pub initial: bool,
    pub urgent: bool,
    pub committed: bool,
    pub invariant: Vec<Test>,
}

pub struct Rule {
    pub from: usize,
    pub to: usize,
    pub label: usize,
    pub accepted: bool,
    pub tests: Vec<Test>,
    pub actions: Vec<Action>,
}

pub struct Part {
    pub process: usize,
    pub label: usize,
    pub weak: bool,
}

/// States and rules are in source order.
pub struct Spec {
    pub processes: usize,
    pub clocks: usize,
    pub ints: usize,
    pub symbols: u8,
    pub states: Vec<State>,
    pub rules: Vec<Rule>,
    pub syncs: Vec<Vec<Part>>,
}

struct Maker {
    rng: Rng,
    max: u8,
    spec: Spec,
}

impl Spec {
    /// One automaton, in part 1 of the language.
    pub fn automaton(seed: u64) -> Spec {
        let mut maker = Maker::new(seed, 1, 0);
        let states = maker.rng.usize(1..=4);
        let rules = states + maker.rng.usize(0..=3);
        maker.process(0, states, rules);
        maker.spec
    }

    /// Two or three processes with integers, syncs and a stack.
    pub fn network(seed: u64) -> Spec {
        let mut maker =
            Maker::new(seed, 2 + usize::from(seed.is_multiple_of(4)), (seed % 3) as usize);
        for process in 0..maker.spec.processes {
            let states = maker.rng.usize(1..=3);
            let rules = states + maker.rng.usize(0..=1);
            maker.process(process, states, rules);
        }
        (0..maker.rng.usize(0..=3)).for_each(|_| maker.sync());
        maker.spec
    }

    /// The source, with every constant of time multiplied by `scale`.
    pub fn text(&self, scale: u64) -> String {
        let mut text = String::new();
        (0..self.clocks).for_each(|clock| writeln!(text, "clock x{clock};").unwrap());
        (0..self.symbols).for_each(|symbol| writeln!(text, "symbol s{symbol};").unwrap());
        (0..self.ints).for_each(|int| writeln!(text, "int n{int} in [0, {INT_MAX}] = 0;").unwrap());
        for process in 0..self.processes {
            if self.processes > 1 {
                writeln!(text, "process P{process} {{").unwrap();
            }
            for (index, state) in
                self.states.iter().enumerate().filter(|(_, s)| s.process == process)
            {
                let flags = [
                    (state.initial, "initial "),
                    (state.urgent, "urgent "),
                    (state.committed, "committed "),
                ];
                let flags: String = flags.iter().filter(|flag| flag.0).map(|flag| flag.1).collect();
                let invariant =
                    clause(" invariant ", " && ", state.invariant.iter().map(|t| t.text(scale)));
                writeln!(text, "{flags}state q{index}{invariant};").unwrap();
            }
            for rule in self.rules.iter().filter(|rule| self.states[rule.from].process == process) {
                let allow = if rule.accepted { "@allow(zeno) " } else { "" };
                let tests =
                    clause(" when ", " && ", rule.tests.iter().map(|test| test.text(scale)));
                let actions =
                    clause(" do ", ", ", rule.actions.iter().map(|action| action.text(scale)));
                writeln!(
                    text,
                    "{allow}l{}: q{} -> q{}{tests}{actions};",
                    rule.label, rule.from, rule.to
                )
                .unwrap();
            }
            if self.processes > 1 {
                text.push_str("}\n");
            }
        }
        for sync in &self.syncs {
            let part =
                |p: &Part| format!("P{}.l{}{}", p.process, p.label, if p.weak { "?" } else { "" });
            writeln!(text, "{};", clause("sync ", ", ", sync.iter().map(part))).unwrap();
        }
        text
    }

    /// The rules that a part of a sync names.
    pub fn rules_of(&self, part: &Part) -> impl Iterator<Item = usize> {
        let named = |rule: &Rule| {
            rule.label == part.label && self.states[rule.from].process == part.process
        };
        (0..self.rules.len()).filter(move |&rule| named(&self.rules[rule]))
    }
}

impl Maker {
    fn new(seed: u64, processes: usize, ints: usize) -> Maker {
        let mut rng = Rng::with_seed(seed);
        let (clocks, symbols) = ([0, 1, 1, 1, 2, 2, 2, 3][rng.usize(..8)], rng.u8(0..=2));
        let max = rng.u8(1..=if clocks + usize::from(symbols) > 2 { 2 } else { MAX });
        let (states, rules, syncs) = (Vec::new(), Vec::new(), Vec::new());
        Maker { rng, max, spec: Spec { processes, clocks, ints, symbols, states, rules, syncs } }
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    /// The first rules form a ring, so that most models have cycles for the timing to decide.
    fn process(&mut self, process: usize, states: usize, rules: usize) {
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
            let (from, to) = match index < states {
                true => (index, (index + 1) % states),
                false => (self.rng.usize(..states), self.rng.usize(..states)),
            };
            let (tests, actions) = (self.tests(), self.actions());
            let (label, accepted) = (self.rng.usize(..3), self.chance(4));
            self.spec.rules.push(Rule {
                from: first + from,
                to: first + to,
                label,
                accepted,
                tests,
                actions,
            });
        }
    }

    fn tests(&mut self) -> Vec<Test> {
        let mut tests = Vec::new();
        for clock in 0..self.spec.clocks {
            if self.chance(45) {
                tests.push(match (self.spec.ints, self.rng.u8(..12)) {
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
        let (int, value) = (self.rng.choice(0..self.spec.ints)?, self.rng.u8(..=INT_MAX));
        Some(if self.rng.bool() { Test::IntIs(int, value) } else { Test::IntIsNot(int, value) })
    }

    fn actions(&mut self) -> Vec<Action> {
        let mut actions = Vec::new();
        for clock in 0..self.spec.clocks {
            if self.chance(45) {
                actions.push(match self.spec.ints > 0 && self.chance(10) {
                    true => Action::ResetIfZero(clock, self.rng.usize(..self.spec.ints)),
                    false => Action::Reset(clock, self.value()),
                });
            }
        }
        for _ in 0..[0, 0, 0, 1, 1, 1, 1, 1, 2, 3][self.rng.usize(..10)] {
            let Some(symbol) = self.rng.choice(0..self.spec.symbols) else { break };
            let age = if self.chance(30) { Span(0, None) } else { self.span() };
            actions.push(if self.chance(52) {
                Action::Push(symbol, self.value())
            } else {
                Action::Pop(symbol, age)
            });
        }
        for int in 0..self.spec.ints {
            match self.rng.u8(..12) {
                0..3 => actions.push(Action::Set(int, self.rng.u8(..=INT_MAX))),
                3 | 4 => actions.push(Action::Add(int, 1)),
                5 => actions.push(Action::Add(int, -1)),
                6 => actions.push(Action::Copy(int, self.rng.usize(..self.spec.ints))),
                _ => {}
            }
        }
        self.rng.shuffle(&mut actions);
        actions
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
            rule.tests.retain(|test| matches!(test, Test::IntIs(..) | Test::IntIsNot(..)));
            rule.actions.retain(|action| !matches!(action, Action::Pop(..)));
        }
        self.spec.syncs.push(parts);
    }

    /// What a reset or a push gives: mostly 0.
    fn value(&mut self) -> Span {
        if self.chance(70) { Span(0, Some(0)) } else { self.span() }
    }

    fn span(&mut self) -> Span {
        let (a, b) = (self.rng.u8(..=2 * self.max), self.rng.u8(..=2 * self.max));
        match self.rng.u8(..10) {
            0..4 => Span(a + u8::from(self.rng.bool()), None),
            4..6 => Span(0, Some(a)),
            6..8 => Span(a & !1, Some(a & !1)),
            _ => Span(a.min(b), Some(a.max(b))),
        }
    }
}

impl Span {
    fn text(self, scale: u64) -> String {
        let low =
            format!("{}{}", ['[', '('][usize::from(self.0 % 2)], u64::from(self.0 / 2) * scale);
        match self.1 {
            None => format!("{low}, inf)"),
            Some(last) => format!(
                "{low}, {}{}",
                u64::from(last.div_ceil(2)) * scale,
                [']', ')'][usize::from(last % 2)]
            ),
        }
    }
}

impl Test {
    fn text(self, scale: u64) -> String {
        match self {
            Test::Clock(clock, span) => format!("x{clock} in {}", span.text(scale)),
            Test::ClockAtMostInt(clock, int) => format!("x{clock} <= n{int} * {scale}"),
            Test::ClockAboveInt(clock, int) => format!("x{clock} > n{int} * {scale}"),
            Test::IntIs(int, value) => format!("n{int} == {value}"),
            Test::IntIsNot(int, value) => format!("n{int} != {value}"),
        }
    }
}

impl Action {
    fn text(self, scale: u64) -> String {
        match self {
            Action::Reset(clock, span) => format!("x{clock} := {}", span.text(scale)),
            Action::ResetIfZero(clock, int) => format!("if n{int} == 0 {{ x{clock} := 0 }}"),
            Action::Push(symbol, span) => format!("push s{symbol} in {}", span.text(scale)),
            Action::Pop(symbol, span) => format!("pop s{symbol} in {}", span.text(scale)),
            Action::Set(int, value) => format!("n{int} := {value}"),
            Action::Add(int, step) => format!("n{int} := n{int} + {step}"),
            Action::Copy(int, other) => format!("n{int} := n{other}"),
        }
    }
}

fn clause(start: &str, separator: &str, parts: impl Iterator<Item = String>) -> String {
    let joined = parts.collect::<Vec<_>>().join(separator);
    if joined.is_empty() { joined } else { format!("{start}{joined}") }
}
