//! Models whose loops end, or just fail to, because of their integers: counters, ring buffers in
//! their usual spellings, and near misses of both.

use super::{Action, Int, Maker, Op, Part, Rule, Span, Spec, State, Term, Test};

/// The label of the rules that all write one integer in one step.
const JOINT: usize = 3;

impl Spec {
    /// Up to three processes that share two to four integers, and at most one clock.
    pub fn counters(seed: u64) -> Spec {
        let mut maker = Maker::new(seed, 1);
        (maker.spec.processes, maker.spec.clocks) =
            (maker.pick([1, 1, 2, 2, 3]), maker.rng.usize(..2));
        // The filter lumps the values of an integer together only if they are many.
        let size = if maker.chance(50) { maker.rng.i64(3..=9) } else { maker.rng.i64(17..=20) };
        for _ in 0..maker.pick([2, 2, 2, 3]) {
            let (min, max) =
                (maker.pick([0, 0, 0, -size]), maker.pick([size - 1, size - 1, size, 3 * size]));
            let initial = if maker.chance(50) { 0 } else { maker.rng.i64(min..=max) };
            maker.spec.ints.push(Int { min, max, initial });
        }
        if maker.chance(15) {
            maker.spec.ints.insert(0, maker.spec.ints[0]);
            maker.spec.array = 2;
        }
        let joint = (maker.spec.processes > 1 && maker.chance(40)).then(|| maker.int());
        for process in 0..maker.spec.processes {
            let first = maker.spec.states.len();
            maker.counting_process(process, size);
            joint.iter().for_each(|int| maker.joint_rule(first, int, size));
        }
        if joint.is_some() {
            let part = |process| Part { process, label: JOINT, weak: false };
            maker.spec.syncs.push((0..maker.spec.processes).map(part).collect());
        }
        if maker.spec.processes > 1 {
            (0..maker.rng.usize(0..=2)).for_each(|_| maker.sync());
        }
        maker.spec
    }
}

impl Maker {
    fn counting_process(&mut self, process: usize, size: i64) {
        let (first, states) = (self.spec.states.len(), self.pick([1, 1, 2, 2, 3]));
        for index in 0..states {
            let tested = self.place();
            let invariant = (index > 0 && self.chance(15)).then(|| self.condition(&tested, size));
            let invariant = invariant.into_iter().map(Test::Holds).collect();
            self.spec.states.push(State {
                process,
                initial: index == 0,
                invariant,
                ..State::default()
            });
        }
        let favourite = self.place();
        for index in 0..states + self.rng.usize(0..=1) {
            let (mut tests, mut actions) = (Vec::new(), Vec::new());
            let place = if self.chance(70) { favourite.clone() } else { self.place() };
            (0..self.pick([0, 1, 1, 1, 2]))
                .for_each(|_| tests.push(Test::Holds(self.condition(&place, size))));
            if self.chance(80) {
                actions.extend(self.change(&place, size));
            }
            if self.chance(15) {
                let other = self.place();
                actions.extend(self.change(&other, size));
            }
            if self.spec.clocks > 0 && self.chance(30) {
                tests.push(Test::Clock(0, Span::at_least(1)));
                actions.push(Action::Reset(0, Span::ZERO));
            }
            let (from, to) = self.ends(index, states);
            self.rule(first + from, first + to, tests, actions);
        }
    }

    /// Often one part of the sync undoes what another does.
    fn joint_rule(&mut self, state: usize, int: &Term, size: i64) {
        let tests = self.chance(70).then(|| Test::Holds(self.condition(int, size)));
        let step = Action::Assign(int.clone(), int.clone().with(Op::Add, self.pick([1, -1])));
        let actions = if self.chance(75) { vec![step] } else { self.change(int, size) };
        let tests = tests.into_iter().collect();
        self.spec.rules.push(Rule {
            from: state,
            to: state,
            label: JOINT,
            accepted: false,
            tests,
            actions,
        });
    }

    fn int(&mut self) -> Term {
        Term::Int(self.rng.usize(..self.spec.ints.len()))
    }

    fn place(&mut self) -> Term {
        match self.spec.array > 0 && self.chance(30) {
            true => Term::Element(Box::new(self.int().with(Op::Remainder, 2))),
            false => self.int(),
        }
    }

    fn condition(&mut self, place: &Term, size: i64) -> Term {
        let (own, other) = (place.clone(), self.place());
        let op = self.pick([Op::Less, Op::AtMost, Op::Equal, Op::NotEqual, Op::NotEqual]);
        let (left, right) = match self.rng.u8(..12) {
            0..3 => (own, self.rng.i64(0..=size).into()),
            3..5 => return own.with(Op::NotEqual, other),
            5 => (own, other),
            6 => (self.next(place, size), other),
            7 => (own, self.next(&other, size)),
            8 => {
                let distance = other.with(Op::Subtract, own).with(Op::Add, size);
                (distance.with(Op::Remainder, size), self.pick([0, 1, size - 1]).into())
            }
            9 => {
                let (first, second) = (self.condition(place, size), self.condition(&other, size));
                return first.with(self.pick([Op::And, Op::Or]), second);
            }
            _ => (self.term(place, size, 2), self.term(&other, size, 1)),
        };
        if self.rng.bool() { left.with(op, right) } else { right.with(op, left) }
    }

    fn change(&mut self, place: &Term, size: i64) -> Vec<Action> {
        let own = || place.clone();
        let set = |value: Term| Action::Assign(own(), value);
        match self.rng.u8(..16) {
            0..4 => vec![set(own().with(Op::Add, self.pick([1, 1, 1, 2, -1, -1, -2])))],
            4..9 => vec![set(self.next(place, size))],
            9 => vec![set(self.rng.i64(0..size).into())],
            10 => {
                let wrap = Action::If(own().with(Op::Equal, size), vec![set(0.into())], Vec::new());
                vec![set(own().with(Op::Add, 1)), wrap]
            }
            11 => {
                let spare = self.place();
                vec![Action::Assign(spare.clone(), self.next(place, size)), set(spare)]
            }
            12 => {
                let (tested, changed) = (self.place(), self.place());
                let no = if self.chance(50) { self.change(&changed, size) } else { Vec::new() };
                vec![Action::If(self.condition(&tested, size), self.change(place, size), no)]
            }
            _ => vec![set(self.term(place, size, 2))],
        }
    }

    /// The next place in a ring of `size`.
    fn next(&mut self, place: &Term, size: i64) -> Term {
        let own = || place.clone();
        match self.rng.u8(..8) {
            0 => own().with(Op::Equal, size - 1).choose(0, own().with(Op::Add, 1)),
            1 => own().with(Op::Equal, 0).choose(size - 1, own().with(Op::Subtract, 1)),
            _ => own()
                .with(Op::Add, self.pick([1, 1, 1, 1, 2, -1, size - 1]))
                .with(Op::Remainder, size),
        }
    }

    /// Any term that is not constant, so that no fault of it is an error in the source.
    fn term(&mut self, place: &Term, size: i64, depth: u8) -> Term {
        if depth == 0 {
            return place.clone();
        }
        let depth = self.rng.u8(..depth);
        let (left, other) = (self.term(place, size, depth), self.place());
        let right = match self.chance(50) {
            true => self.pick([1, 2, 2, 3, -1, -2, size]).into(),
            false => self.term(&other, size, depth),
        };
        match self.rng.u8(..8) {
            0 => self.condition(&other, size).choose(left, right),
            1 => other,
            _ => left.with(
                self.pick([Op::Add, Op::Subtract, Op::Multiply, Op::Divide, Op::Remainder]),
                right,
            ),
        }
    }
}
