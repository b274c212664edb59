//! A model as plain data, so that the explorer needs nothing of the checker.

/// In half-units: 2n is n, and 2n + 1 is all between n and n + 1. `None` is no upper end.
#[derive(Clone, Copy)]
pub struct Span(pub u32, pub Option<u32>);

#[derive(Clone, Copy)]
pub enum Op {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Less,
    AtMost,
    Equal,
    NotEqual,
    And,
    Or,
}

#[derive(Clone)]
pub enum Term {
    Number(i64),
    Int(usize),
    /// An element of [`Spec::array`].
    Element(Box<Term>),
    Binary(Op, Box<Term>, Box<Term>),
    If(Box<Term>, Box<Term>, Box<Term>),
}

#[derive(Clone)]
pub enum Test {
    Clock(usize, Span),
    /// clock <= integer
    ClockAtMostInt(usize, usize),
    /// clock > integer
    ClockAboveInt(usize, usize),
    Holds(Term),
}

#[derive(Clone)]
pub enum Action {
    Reset(usize, Span),
    Push(u8, Span),
    Pop(u8, Span),
    /// To an integer or an element.
    Assign(Term, Term),
    If(Term, Vec<Action>, Vec<Action>),
}

#[derive(Clone, Copy)]
pub struct Int {
    pub min: i64,
    pub max: i64,
    pub initial: i64,
}

#[derive(Default)]
pub struct State {
    pub process: usize,
    pub initial: bool,
    pub urgent: bool,
    pub committed: bool,
    pub invariant: Vec<Test>,
}

#[derive(Default)]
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

/// States and rules are in source order, and each process has one instance.
#[derive(Default)]
pub struct Spec {
    pub processes: usize,
    pub clocks: usize,
    pub ints: Vec<Int>,
    /// So many of the first integers, which are alike, form an array.
    pub array: usize,
    pub symbols: u8,
    pub states: Vec<State>,
    pub rules: Vec<Rule>,
    pub syncs: Vec<Vec<Part>>,
}

impl Span {
    pub const ZERO: Span = Span::exactly(0);
    pub const ANY: Span = Span::at_least(0);

    pub const fn exactly(value: u32) -> Span {
        Span(2 * value, Some(2 * value))
    }

    pub const fn at_least(value: u32) -> Span {
        Span(2 * value, None)
    }

    pub const fn at_most(value: u32) -> Span {
        Span(0, Some(2 * value))
    }

    fn largest_end(self) -> u32 {
        self.1.map_or(self.0 / 2, |last| last.div_ceil(2))
    }
}

impl Term {
    pub fn with(self, op: Op, right: impl Into<Term>) -> Term {
        Term::Binary(op, Box::new(self), Box::new(right.into()))
    }

    pub fn choose(self, yes: impl Into<Term>, no: impl Into<Term>) -> Term {
        Term::If(Box::new(self), Box::new(yes.into()), Box::new(no.into()))
    }
}

impl From<i64> for Term {
    fn from(number: i64) -> Term {
        Term::Number(number)
    }
}

impl Spec {
    /// The rules that a part of a sync names.
    pub fn rules_of(&self, part: &Part) -> impl Iterator<Item = usize> {
        let named = |rule: &Rule| {
            rule.label == part.label && self.states[rule.from].process == part.process
        };
        (0..self.rules.len()).filter(move |&rule| named(&self.rules[rule]))
    }

    /// The largest constant of time, and at least 1.
    pub fn largest_constant(&self) -> u32 {
        let invariants = self.states.iter().flat_map(|state| &state.invariant);
        let tests = self.rules.iter().flat_map(|rule| &rule.tests).chain(invariants);
        let tested = tests.map(|test| match *test {
            Test::Clock(_, span) => span.largest_end(),
            Test::ClockAtMostInt(_, int) | Test::ClockAboveInt(_, int) => self.ints[int].max as u32,
            Test::Holds(_) => 0,
        });
        tested.chain(self.rules.iter().map(|rule| largest_in(&rule.actions))).fold(1, u32::max)
    }
}

fn largest_in(actions: &[Action]) -> u32 {
    let largest = |action: &Action| match action {
        Action::Reset(_, span) | Action::Push(_, span) | Action::Pop(_, span) => span.largest_end(),
        Action::Assign(..) => 0,
        Action::If(_, yes, no) => largest_in(yes).max(largest_in(no)),
    };
    actions.iter().map(largest).fold(0, u32::max)
}
