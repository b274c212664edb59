//! Models as users write them: short steps, recursive calls with timeouts, deadlines that run across
//! the calls, and at times a fast tick or a counter.

use super::{Action, Int, Maker, Op, Span, Spec, State, Term, Test};

/// The clock of the short steps. All others but the tick's are deadlines.
const STEP: usize = 0;

/// The constants that the parts of one model share, so that its tests fall on each other's edges.
struct Plan {
    /// The states with rules, which come before those that only show what is reached.
    states: usize,
    longest_step: u32,
    /// That of clock 1, of clock 2, and so on.
    deadlines: Vec<u32>,
    /// For each symbol.
    timeouts: Vec<u32>,
}

impl Spec {
    /// Up to three clocks, with constants up to 4.
    pub fn calls(seed: u64) -> Spec {
        let mut maker = Maker::new(seed, 1);
        maker.spec.clocks = maker.pick([1, 2, 2, 2, 3]);
        maker.spec.symbols = maker.rng.u8(1..=2);
        maker.max = maker.rng.u32(2..=5 - maker.spec.clocks as u32);
        maker.calls(1)
    }

    /// Up to four clocks, with constants up to 60: too much for regions.
    pub fn large_calls(seed: u64) -> Spec {
        let mut maker = Maker::new(seed, 1);
        (maker.spec.clocks, maker.spec.symbols) = (maker.rng.usize(2..=4), maker.rng.u8(1..=3));
        maker.max = maker.pick([8, 12, 20, 60]);
        let longest_step = maker.rng.u32(1..=5);
        maker.calls(longest_step)
    }

    /// A fast tick beside deadlines of up to 200, with few calls or none.
    pub fn large_ticks(seed: u64) -> Spec {
        let mut maker = Maker::new(seed, 1);
        (maker.spec.clocks, maker.spec.symbols) = (maker.rng.usize(2..=3), maker.rng.u8(0..=1));
        maker.max = maker.pick([20, 50, 200]);
        let longest_step = maker.rng.u32(1..=maker.max / 2);
        maker.timed_process(longest_step);
        maker.tick();
        maker.spec
    }
}

impl Maker {
    fn calls(mut self, longest_step: u32) -> Spec {
        self.timed_process(longest_step);
        if self.spec.clocks < 4 && self.chance(15) {
            self.tick();
        }
        self.spec
    }

    fn timed_process(&mut self, longest_step: u32) {
        let mut long =
            |count| (0..count).map(|_| self.rng.u32(self.max / 3 + 1..=self.max)).collect();
        let (deadlines, timeouts) = (long(self.spec.clocks - 1), long(self.spec.symbols.into()));
        let plan = Plan { states: self.rng.usize(2..=4), longest_step, deadlines, timeouts };
        if self.chance(30) {
            let max = self.rng.i64(1..=self.max.into());
            self.spec.ints.push(Int { min: 0, max, initial: 0 });
        }
        (0..plan.states).for_each(|state| self.timed_state(&plan, state == 0));
        for index in 0..plan.states + self.rng.usize(1..=4) {
            let (from, to) = self.ends(index, plan.states);
            let to = if index >= plan.states && self.chance(40) { from } else { to };
            self.timed_rule(&plan, from, to, index + 1 == plan.states);
        }
        (0..self.rng.usize(1..=2)).for_each(|_| self.probe(&plan));
    }

    /// The first state is outside the deadlines.
    fn timed_state(&mut self, plan: &Plan, initial: bool) {
        let mut invariant = Vec::new();
        for (clock, &bound) in [plan.longest_step].iter().chain(&plan.deadlines).enumerate() {
            if self.chance(if initial { 15 } else { 70 }) {
                invariant.push(Test::Clock(clock, self.until(bound)));
            }
        }
        let urgent = !initial && self.chance(10);
        self.spec.states.push(State { initial, urgent, invariant, ..State::default() });
    }

    /// Rules out of the first state mostly call and start the deadlines; the `last` of the ring
    /// mostly returns.
    fn timed_rule(&mut self, plan: &Plan, from: usize, to: usize, last: bool) {
        let (mut tests, mut actions) = (Vec::new(), Vec::new());
        if !self.spec.states[from].urgent && self.chance(70) {
            tests.push(Test::Clock(STEP, Span::at_least(self.rng.u32(1..=plan.longest_step))));
        }
        if self.chance(if tests.is_empty() { 40 } else { 92 }) {
            actions.push(Action::Reset(STEP, Span::ZERO));
        }
        for (clock, &deadline) in (1..).zip(&plan.deadlines) {
            if self.chance(12) {
                tests.push(Test::Clock(clock, self.around(deadline)));
            }
            if self.chance(if from == 0 { 75 } else { 10 }) {
                actions.push(Action::Reset(clock, Span::ZERO));
            }
        }
        let (pops, pushes) = match () {
            _ if from == 0 => (5, 80),
            _ if last => (80, 5),
            _ => (40, 40),
        };
        if self.chance(pops) {
            actions.extend(self.timed_pop(plan));
        }
        if let Some(symbol) = self.rng.choice(0..self.spec.symbols).filter(|_| self.chance(pushes))
        {
            actions.push(Action::Push(
                symbol,
                if self.chance(80) { Span::ZERO } else { self.value() },
            ));
        }
        match self.rng.u8(..10) {
            _ if self.spec.ints.is_empty() => {}
            0..5 => actions.push(self.count()),
            5 => actions.push(Action::Assign(Term::Int(0), 0.into())),
            _ => {}
        }
        self.rule(from, to, tests, actions);
    }

    /// A state that is reached only at the edge of what the bounds allow, and may spin.
    fn probe(&mut self, plan: &Plan) {
        let (mut tests, mut actions) = (Vec::new(), Vec::new());
        for (clock, &deadline) in (1..).zip(&plan.deadlines) {
            if self.chance(60) {
                tests.push(Test::Clock(clock, self.around(deadline)));
            }
        }
        if self.chance(30) {
            tests.push(Test::Clock(STEP, self.around(plan.longest_step)));
        }
        if let Some(int) = self.spec.ints.first() {
            tests.push(Test::Holds(Term::Int(0).with(Op::Equal, self.rng.i64(0..=int.max))));
        }
        (0..self.pick([0, 1, 1, 2])).for_each(|_| actions.extend(self.timed_pop(plan)));
        let (from, probe) = (self.rng.usize(..plan.states), self.spec.states.len());
        self.spec.states.push(State::default());
        self.rule(from, probe, tests, actions);
        if self.chance(40) {
            self.rule(probe, probe, Vec::new(), Vec::new());
        }
    }

    /// A second process, with a clock of its own, that must tick at short intervals.
    fn tick(&mut self) {
        let (clock, state) = (self.spec.clocks, self.spec.states.len());
        (self.spec.clocks, self.spec.processes) = (clock + 1, 2);
        let period = self.rng.u32(1..=(self.max / 4).clamp(1, 3));
        let invariant = vec![Test::Clock(clock, Span::at_most(period))];
        self.spec.states.push(State { process: 1, initial: true, invariant, ..State::default() });
        for _ in 0..self.pick([1, 1, 2]) {
            let earliest = if self.chance(70) { 2 * period } else { self.rng.u32(1..=2 * period) };
            let mut actions = vec![Action::Reset(clock, Span::ZERO)];
            if !self.spec.ints.is_empty() && self.chance(50) {
                actions.push(self.count());
            }
            self.rule(state, state, vec![Test::Clock(clock, Span(earliest, None))], actions);
        }
        if self.chance(25) {
            self.sync();
        }
    }

    fn count(&mut self) -> Action {
        Action::Assign(Term::Int(0), Term::Int(0).with(Op::Add, self.pick([1, 1, 1, 2])))
    }

    fn timed_pop(&mut self, plan: &Plan) -> Option<Action> {
        let symbol = self.rng.choice(0..self.spec.symbols)?;
        let timeout = plan.timeouts[usize::from(symbol)];
        let age = match self.rng.u8(..10) {
            0 | 1 => Span::ANY,
            2..5 => Span(self.rng.u32(..=timeout), self.until(timeout).1),
            _ => self.around(timeout),
        };
        Some(Action::Pop(symbol, age))
    }

    /// From 0 to `bound`, which is mostly included.
    fn until(&mut self, bound: u32) -> Span {
        Span(0, Some(2 * bound - u32::from(self.chance(20))))
    }

    /// Mostly a span that ends at `bound`, from either side.
    fn around(&mut self, bound: u32) -> Span {
        match self.rng.u8(..7) {
            0 => Span::exactly(bound),
            1 => Span::at_least(bound),
            2 => Span(2 * bound + 1, None),
            3 => self.until(bound),
            _ => self.span(),
        }
    }
}
