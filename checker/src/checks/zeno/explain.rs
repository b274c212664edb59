//! Why a loop is zeno: what might have made it wait, and why that does not.

use rustc_hash::{FxHashMap, FxHashSet};

use super::limit::shrinking;
use crate::model::{Action, Edge, Expr, Guard, Interval, Place, Relation};
use crate::{Loop, Model, Rational, Replay, Step, Witness};

/// The most reasons that one warning spells out.
const MAX_SPELLED: usize = 3;

/// A fact about a loop that lets it fire for ever in finite time. `clock` and `symbol` index
/// [`Model::clocks`] and [`Model::symbols`]; `test`, `reset`, `push` and `pop` index
/// [`Model::rules`]. A test is `clock >= bound`, or `clock > bound` if it is `strict`; it stands in
/// its rule or in the invariant of the state that the rule enters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are described above")]
pub enum Reason {
    /// The loop waits for a clock that it never resets, so it waits only once.
    NeverReset { clock: usize, test: usize, bound: i64, strict: bool },
    /// A reset may give the clock a value that passes the next test at once.
    ResetPasses { clock: usize, reset: usize, test: usize, bound: i64, strict: bool },
    /// Time must pass between a reset and the next test, but any positive amount will do.
    ShrinkingWait { clock: usize, reset: usize, test: usize, bound: i64, strict: bool },
    /// A pop asks for a minimum age, which the symbol may have when it is pushed.
    PushedOld { symbol: usize, push: usize, pop: usize },
    /// Time must pass between a push and its pop, but any positive amount will do.
    ShrinkingAge { symbol: usize, push: usize, pop: usize },
    /// A pop asks for no minimum age.
    AnyAge { symbol: usize, push: usize, pop: usize },
    /// Every step leaves an urgent or committed state.
    Urgent,
    /// No rule has a lower bound on a clock or an age.
    NoWait,
    /// Each round pushes this symbol and never pops it.
    StackGrows { symbol: usize },
}

/// Why `found` is zeno, in one line such as "`x` is tested against 1 but never reset in this loop".
pub fn explain(model: &Model, found: &Loop) -> String {
    sentence(model, found, &reasons(model, found))
}

/// The reasons that hold of `found`, the most telling first. Without a witness there may be none.
pub fn reasons(model: &Model, found: &Loop) -> Vec<Reason> {
    let round = found.witness.as_ref().and_then(|witness| Round::observe(model, witness));
    let mut reasons = match round {
        Some(round) => round.reasons(),
        None => reasons_from_rules(model, &found.rules),
    };
    reasons.sort_unstable();
    reasons.dedup();
    reasons
}

pub(super) fn sentence(model: &Model, found: &Loop, reasons: &[Reason]) -> String {
    let mut shrink = found.witness.as_ref().and_then(|witness| {
        let waits = witness.rounds.first()?.iter().filter(|step| !step.delay.is_zero()).count();
        Some((if waits == 1 { "delays" } else { "rounds" }, shrinking(witness)?))
    });
    // The list of durations is given once.
    let mut lets_shrink = || match shrink.take() {
        Some((what, list)) => format!("lets the {what} shrink: {list}"),
        None => "lets the delays shrink".into(),
    };
    let test = |clock: usize, bound: i64, strict: bool| {
        format!("`{} {} {bound}`", model.clocks[clock], if strict { ">" } else { ">=" })
    };
    let mut clauses: Vec<String> = Vec::new();
    let mut subjects = FxHashSet::default();
    for reason in reasons.iter().filter(|reason| subjects.insert(reason.subject())) {
        clauses.push(match *reason {
            Reason::NeverReset { clock, bound, .. } => {
                let clock = &model.clocks[clock];
                format!("`{clock}` is tested against {bound} but never reset in this loop")
            }
            Reason::ResetPasses { clock, bound, strict, .. } => {
                let (test, clock) = (test(clock, bound, strict), &model.clocks[clock]);
                format!("`{clock}` may be reset to a value that already passes {test}")
            }
            Reason::ShrinkingWait { clock, bound: 0, strict, .. } => {
                format!("{} {}", test(clock, 0, strict), lets_shrink())
            }
            Reason::ShrinkingWait { clock, bound, strict, .. } => {
                let (test, clock) = (test(clock, bound, strict), &model.clocks[clock]);
                format!("`{clock}` may be reset just short of {test}, which {}", lets_shrink())
            }
            Reason::PushedOld { symbol, .. } => {
                format!("`{}` may be pushed already old enough for its pop", model.symbols[symbol])
            }
            Reason::ShrinkingAge { symbol, .. } => {
                let symbol = &model.symbols[symbol];
                format!("`{symbol}` may be popped just after its push, which {}", lets_shrink())
            }
            Reason::AnyAge { symbol, .. } => {
                format!("the pop of `{}` asks for no minimum age", model.symbols[symbol])
            }
            Reason::Urgent => "no time can pass in the states of this loop".into(),
            Reason::NoWait => "no rule of this loop has to wait".into(),
            Reason::StackGrows { .. } => "the stack grows for ever".into(),
        });
        if clauses.len() == MAX_SPELLED {
            break;
        }
    }
    if clauses.is_empty() {
        return "these rules can fire for ever in finite time".into();
    }
    clauses.join("; ")
}

impl Reason {
    /// Reasons with the same subject would read alike.
    fn subject(&self) -> (std::mem::Discriminant<Reason>, usize) {
        let about = match *self {
            Reason::NeverReset { clock, .. }
            | Reason::ResetPasses { clock, .. }
            | Reason::ShrinkingWait { clock, .. } => clock,
            Reason::PushedOld { symbol, .. }
            | Reason::ShrinkingAge { symbol, .. }
            | Reason::AnyAge { symbol, .. } => symbol,
            Reason::Urgent | Reason::NoWait | Reason::StackGrows { .. } => 0,
        };
        (std::mem::discriminant(self), about)
    }
}

/// A lower bound on a clock that the value 0 does not pass.
#[derive(Clone, Copy)]
struct Wait {
    clock: usize,
    test: usize,
    bound: i64,
    strict: bool,
}

impl Wait {
    fn never_reset(self) -> Reason {
        let Wait { clock, test, bound, strict } = self;
        Reason::NeverReset { clock, test, bound, strict }
    }

    fn after_reset(self, reset: usize, within: Interval) -> Option<Reason> {
        let Wait { clock, test, bound, strict } = self;
        let relation = if strict { Relation::Greater } else { Relation::AtLeast };
        let least = within.delays_to(Interval::of(relation, bound)).low();
        (least.value == 0).then_some(match least.open {
            false => Reason::ResetPasses { clock, reset, test, bound, strict },
            true => Reason::ShrinkingWait { clock, reset, test, bound, strict },
        })
    }
}

/// The lower bounds of `guard` under these values of the integers.
fn waits<'a>(guard: &'a Guard, ints: &'a [i32], rule: usize) -> impl Iterator<Item = Wait> + 'a {
    guard.clocks.iter().filter_map(move |test| {
        let (clock, bound) = (test.clock.resolve(ints).ok()?, test.bound.eval(ints).ok()?);
        let strict = test.relation == Relation::Greater;
        (Interval::of(test.relation, bound).first > 0).then_some(Wait {
            clock,
            test: rule,
            bound,
            strict,
        })
    })
}

enum ClockEvent {
    Wait(Wait),
    /// The clock, the rule, and the values that the rule may give it, if they are known.
    Reset(usize, usize, Option<Interval>),
}

/// What the first round of a witness does, with indices and bounds evaluated.
struct Round<'a> {
    model: &'a Model,
    steps: &'a [Step],
    events: Vec<ClockEvent>,
}

impl<'a> Round<'a> {
    fn observe(model: &'a Model, witness: &'a Witness) -> Option<Round<'a>> {
        let steps = witness.rounds.first()?;
        let mut replay = Replay::new(model, &witness.prefix.initial).ok()?;
        witness.prefix.steps.iter().try_for_each(|step| replay.step(step)).ok()?;
        let mut events = Vec::new();
        for step in steps {
            let edges = || step.edges.iter().map(|&edge| &model.edges[edge]);
            for edge in edges() {
                events.extend(waits(&edge.guard, replay.ints(), edge.rule).map(ClockEvent::Wait));
            }
            replay.step(step).ok()?;
            for (clock, value) in &step.resets {
                let edge = edges().rfind(|edge| may_reset(&edge.actions, *clock))?;
                events.push(ClockEvent::Reset(*clock, edge.rule, reset_range(edge, *clock, value)));
            }
            for edge in edges() {
                let invariant = &model.states[edge.to].invariant;
                events.extend(waits(invariant, replay.ints(), edge.rule).map(ClockEvent::Wait));
            }
        }
        Some(Round { model, steps, events })
    }

    fn edges(&self) -> impl Iterator<Item = &'a Edge> {
        self.steps.iter().flat_map(|step| &step.edges).map(|&edge| &self.model.edges[edge])
    }

    fn reasons(&self) -> Vec<Reason> {
        let mut reasons = Vec::new();
        self.add_clock_reasons(&mut reasons);
        self.add_stack_reasons(&mut reasons);
        let frozen = |&edge: &usize| {
            let state = &self.model.states[self.model.edges[edge].from];
            state.urgent || state.committed
        };
        let waits = self.events.iter().any(|event| matches!(event, ClockEvent::Wait(_)));
        if self.steps.iter().all(|step| step.edges.iter().any(frozen)) {
            reasons.push(Reason::Urgent);
        } else if !waits && !self.edges().any(asks_an_age) {
            reasons.push(Reason::NoWait);
        }
        reasons
    }

    fn add_clock_reasons(&self, reasons: &mut Vec<Reason>) {
        // The first pass only learns the resets that the next round's first tests come after.
        let mut latest = FxHashMap::default();
        for (index, event) in self.events.iter().chain(&self.events).enumerate() {
            match *event {
                ClockEvent::Reset(clock, rule, within) => _ = latest.insert(clock, (rule, within)),
                ClockEvent::Wait(_) if index < self.events.len() => {}
                ClockEvent::Wait(wait) => reasons.extend(match latest.get(&wait.clock) {
                    None => Some(wait.never_reset()),
                    Some(&(rule, within)) => within.and_then(|w| wait.after_reset(rule, w)),
                }),
            }
        }
    }

    fn add_stack_reasons(&self, reasons: &mut Vec<Reason>) {
        let mut stack = Vec::new();
        // A round may start by popping what the round before it pushed last.
        let mut borrowed = 0;
        for edge in self.edges() {
            for action in &edge.actions {
                match *action {
                    Action::Push(symbol, within) => stack.push((symbol, edge.rule, within)),
                    Action::Pop(symbol, within) => match stack.pop() {
                        Some((_, push, pushed)) => {
                            reasons.extend(call_reason(symbol, (push, pushed), (edge.rule, within)))
                        }
                        None => borrowed += 1,
                    },
                    _ => {}
                }
            }
        }
        let kept = &stack[..stack.len().saturating_sub(borrowed)];
        reasons.extend(kept.iter().map(|&(symbol, ..)| Reason::StackGrows { symbol }));
    }
}

fn call_reason(symbol: usize, push: (usize, Interval), pop: (usize, Interval)) -> Option<Reason> {
    let ((push, pushed), (pop, popped)) = (push, pop);
    let least = pushed.delays_to(popped).low();
    (least.value == 0).then_some(match least.open {
        true => Reason::ShrinkingAge { symbol, push, pop },
        false if popped.first == 0 => Reason::AnyAge { symbol, push, pop },
        false => Reason::PushedOld { symbol, push, pop },
    })
}

/// What holds of every loop over these rules, whichever instances and integers it has.
fn reasons_from_rules(model: &Model, rules: &[usize]) -> Vec<Reason> {
    let in_loop = |edge: &&Edge| rules.binary_search(&edge.rule).is_ok();
    let edges: Vec<&Edge> = model.edges.iter().filter(in_loop).collect();
    let tests = edges.iter().flat_map(|edge| {
        let tests = edge.guard.clocks.iter().chain(&model.states[edge.to].invariant.clocks);
        tests.map(|test| (edge.rule, test))
    });
    let may_wait =
        |relation, bound: &Expr| Interval::of(relation, model.values(bound).max).first > 0;
    let lower = tests.filter(|(_, test)| may_wait(test.relation, &test.bound));
    let lower: Vec<_> = lower.collect();
    if lower.is_empty() && !edges.iter().any(|edge| asks_an_age(edge)) {
        return vec![Reason::NoWait];
    }
    if edges.len() > rules.len() {
        return Vec::new();
    }
    let never_reset = lower.into_iter().filter_map(|(rule, test)| {
        let (&Place::Fixed(clock), &Expr::Const(bound)) = (&test.clock, &test.bound) else {
            return None;
        };
        let wait = Wait { clock, test: rule, bound, strict: test.relation == Relation::Greater };
        (!edges.iter().any(|edge| may_reset(&edge.actions, clock))).then(|| wait.never_reset())
    });
    never_reset.take(MAX_SPELLED).collect()
}

fn asks_an_age(edge: &Edge) -> bool {
    edge.actions.iter().any(|action| matches!(action, Action::Pop(_, within) if within.first > 0))
}

fn may_reset(actions: &[Action], clock: usize) -> bool {
    actions.iter().any(|action| match action {
        Action::Reset(place, _) | Action::ResetWithin(place, _) => {
            place.candidates().contains(&clock)
        }
        Action::If(_, yes, no) => may_reset(yes, clock) || may_reset(no, clock),
        Action::While(_, body) => may_reset(body, clock),
        Action::Assign(..) | Action::Push(..) | Action::Pop(..) => false,
    })
}

/// Values that `edge` may leave in `clock`, given that it left `value` there.
fn reset_range(edge: &Edge, clock: usize, value: &Rational) -> Option<Interval> {
    let last = edge.actions.iter().rfind(|action| may_reset(std::slice::from_ref(action), clock));
    match last {
        Some(Action::ResetWithin(Place::Fixed(_), within)) => Some(*within),
        // Constants are far below 2^53, so the conversion is exact.
        _ => (value.floor() == *value).then(|| Interval::point(value.to_f64() as i64)),
    }
}
