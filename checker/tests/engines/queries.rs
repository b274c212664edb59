//! Queries: the answers of `tests/cases/stuck`, and generated ones against the plain explorer.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use tpda_checker::internal::{Answer, Example, Outcome, Sequel, Value, answers};
use tpda_checker::{Engine, Replay, Stop, check};

use crate::cases::multiply_constants;
use crate::explorer::{Depth, Graph, Limits, Node, explore};
use crate::generator::{Span, Spec, Test};
use crate::{model, options, seeds};

/// The answers to the queries of `text`, with each of their runs replayed.
fn ask(text: &str) -> Vec<Answer> {
    let (model, mut options) = (model(text), options(Engine::Zone, 1));
    options.budget.memory = 4 << 20;
    let report = check(&model, &options, &mut |_| {});
    assert!(matches!(report.stopped, None | Some(Stop::Memory)), "{:?}", report.stopped);
    for answer in answers(&report) {
        let Example::Run(story) = &answer.example else { continue };
        let mut replay = Replay::new(&model, &story.run.initial).unwrap();
        let rounds = if let Sequel::Rounds(rounds) = &story.sequel { &rounds[..] } else { &[] };
        story
            .run
            .steps
            .iter()
            .chain(rounds.iter().flatten())
            .for_each(|it| replay.step(it).unwrap());
    }
    answers(&report).to_vec()
}

fn outcomes(text: &str) -> Vec<Outcome> {
    ask(text).into_iter().map(|answer| answer.outcome).collect()
}

#[test]
fn the_cases_match_at_any_scale() {
    for ((text, expected), factor) in
        crate::stuck::cases().iter().flat_map(|it| [(it, 1), (it, 1_000_003)])
    {
        let text = multiply_constants(text, factor);
        let states: Vec<String> =
            model(&text).declared_states().iter().map(|it| it.name.clone()).collect();
        let has = |field: &str, value: serde_json::Value| {
            expected[field].as_array().map(|it| it.contains(&value))
        };
        let mut queries = vec![(
            "measure max depth".to_owned(),
            expected["depth"].as_i64().map(|it| Outcome::Measured(Value::Attained(it))),
        )];
        let verdict = |fails| if fails { Outcome::Fails } else { Outcome::Holds };
        for p in &states {
            let stuck =
                ["timelocks", "deadlocks"].iter().any(|it| has(it, p.as_str().into()).unwrap());
            queries.push((format!("assert never deadlock && {p}"), Some(verdict(stuck))));
            for q in states.iter().filter(|q| *q != p) {
                let fails = has("does_not_lead_to", vec![p.as_str(), q].into());
                queries.push((format!("assert {p} leads to {q}"), fails.map(verdict)));
            }
        }
        let all: String = queries.iter().map(|(query, _)| format!("{query};\n")).collect();
        for ((query, expected), outcome) in queries.iter().zip(outcomes(&format!("{text}\n{all}")))
        {
            assert!(
                expected.as_ref().is_none_or(|it| *it == outcome),
                "{query}: {outcome:?}\n{text}"
            );
        }
    }
}

#[test]
fn measures_tell_attained_from_approached_and_unbounded() {
    let found = outcomes(
        "clock x; symbol a; int n in [0, 9]; initial state p invariant x < 4; state q, r, never;
        p -> p when n < 3 && x > 1 do n := n + 1, x := 0; p -> q when n == 3 do push a; q -> r do pop a;
        measure max x when p; measure min time when q; measure max time when p; measure max n;
        measure max depth; measure max time when r; measure min n when never;",
    );
    let expected = [
        Value::Approached(4),
        Value::Approached(3),
        Value::Approached(16),
        Value::Attained(3),
        Value::Attained(1),
        Value::Unbounded,
        Value::None,
    ];
    assert_eq!(found, expected.map(Outcome::Measured));
}

#[test]
fn an_unbounded_value_comes_with_the_steps_that_repeat() {
    let found = ask(
        "clock x; symbol a, b; initial state p invariant x <= 2; state q invariant x <= 2; urgent state done;
        p -> p when x >= 1 do push a, x := 0; p -> q do push b; q -> q when x == 2 do x := 0;
        q -> done do pop b, x := 0; measure max depth; measure max time when done && depth == 0;",
    );
    for (answer, rule) in found.iter().zip([0, 2]) {
        assert_eq!(answer.outcome, Outcome::Measured(Value::Unbounded));
        let Example::Run(story) = &answer.example else { panic!("{answer:?}") };
        let steps = &story.run.steps[story.repeats.clone().unwrap()];
        assert!(!steps.is_empty() && steps.iter().all(|step| step.edges == [rule]), "{story:?}");
    }
}

#[test]
fn a_wait_counts_only_if_time_goes_on_after_it() {
    let text = |end: &str| {
        format!(
            "clock x; initial state asking invariant x <= 9; state served; {end} state other, unseen;
            asking -> served when x <= 5; asking -> other when x == 9;
            assert asking leads to served within 5; assert unseen leads to served;"
        )
    };
    let (stuck, free) = (ask(&text("urgent")), ask(&text("")));
    assert_eq!((&stuck[0].outcome, &free[0].outcome), (&Outcome::Holds, &Outcome::Fails));
    assert_eq!([&free[0], &free[1]].map(|answer| answer.is_vacuous), [false, true]);
}

#[test]
fn nested_deadlines_bound_the_depth_and_the_wait() {
    let text = include_str!("../../../tests/cases/realistic/recursive-deadline-small.tpda");
    let found = outcomes(&format!(
        "{text} measure max depth; assert depth > 0 leads to idle; assert resolving leads to idle within 99;"
    ));
    assert_eq!(found, [Outcome::Measured(Value::Attained(101)), Outcome::Holds, Outcome::Fails]);
}

#[test]
fn a_condition_without_a_value_is_an_error() {
    let found = outcomes(
        "int n, a[2] in [0, 2]; initial state p; p -> p do n := 2; assert always a[n] == 0; assert always n == 2 || a[n] == 0;",
    );
    assert!(matches!(found[..], [Outcome::Error(_), Outcome::Holds]), "{found:?}");
}

#[test]
fn generated_queries_agree_with_the_explorer() {
    let seeds = seeds(200);
    let count = seeds.end - seeds.start;
    let (mut compared, mut unknown) = (0, 0);
    for seed in seeds {
        let mut spec = [Spec::automaton, Spec::network, Spec::counters][seed as usize % 3](seed);
        let mut text = spec.text(1);
        // The explorer reads the time from one more clock.
        spec.clocks += 1;
        let ceiling = spec.largest_constant().max(2);
        let limits = Limits { ceiling, ..Limits::new(&spec, 3000) };
        let Some(graph) = explore(&spec, limits).filter(Graph::is_exact) else { continue };
        let mut maker = Maker { rng: Rng::with_seed(seed), spec: &spec, graph: &graph, ceiling };
        let queries: Vec<_> = (0..6).map(|kind| maker.query(kind)).collect();
        text.extend(queries.iter().map(|(query, _)| format!("{query};\n")));
        let found = catch_unwind(AssertUnwindSafe(|| outcomes(&text)));
        for ((query, expected), outcome) in
            queries.iter().zip(found.unwrap_or_else(|_| panic!("seed {seed}:\n{text}")))
        {
            let agrees = match (expected, &outcome) {
                (_, Outcome::Unknown(Stop::Memory, _)) => {
                    unknown += 1;
                    true
                }
                (Some(expected), outcome) => expected == outcome,
                (None, Outcome::Measured(Value::Attained(it) | Value::Approached(it))) => {
                    *it >= ceiling.into()
                }
                (None, outcome) => *outcome == Outcome::Measured(Value::Unbounded),
            };
            assert!(agrees, "seed {seed}: `{query}` gives {outcome:?}, not {expected:?}:\n{text}");
            compared += 1;
        }
    }
    println!("{count} models: {compared} queries compared, {unknown} unknown");
    assert!(compared > 2 * count && unknown * 50 < compared);
}

struct Maker<'a> {
    rng: Rng,
    spec: &'a Spec,
    graph: &'a Graph<'a>,
    ceiling: u32,
}

/// A condition, and for each node whether it holds there.
type Condition = (String, Vec<bool>);

impl Maker<'_> {
    /// A query, and its result unless that is a value beyond the ceiling.
    fn query(&mut self, kind: usize) -> (String, Option<Outcome>) {
        let (graph, time) = (self.graph, self.spec.clocks - 1);
        let verdict = |holds| Some(if holds { Outcome::Holds } else { Outcome::Fails });
        let (p, in_p) = self.condition(2, kind < 3);
        let (q, in_q) = self.condition(2, false);
        let ends = |cause: &dyn Fn(usize) -> bool, effect: &dyn Fn(usize) -> bool| {
            let avoiding = graph.diverging(|from, _| !effect(from));
            verdict(!(0..graph.nodes.len()).any(|node| avoiding[node] && cause(node)))
        };
        let is_at = |node: usize, span| graph.nodes[node].values[time].is_in(span);
        match kind {
            0 => (format!("assert never {p}"), verdict(!in_p.contains(&true))),
            1 => self.measure((p, in_p)),
            2 => {
                let depth = match graph.depth().value {
                    Depth::Greatest(depth) => Value::Attained(depth as i64),
                    Depth::Unbounded => Value::Unbounded,
                };
                ("measure max depth".into(), Some(Outcome::Measured(depth)))
            }
            3 => (
                format!("assert eventually {q}"),
                ends(&|node| node < graph.initial, &|node| in_q[node]),
            ),
            4 => (format!("assert {p} leads to {q}"), ends(&|node| in_p[node], &|node| in_q[node])),
            _ => {
                let start = self.rng.u32(..self.ceiling);
                let end = self.rng.u32(start..=self.ceiling);
                let cause = |node| in_p[node] && is_at(node, Span(2 * start, Some(2 * start)));
                let effect = |node| in_q[node] && is_at(node, Span(0, Some(2 * end)));
                (
                    format!("assert {p} && time == {start} leads to {q} within {}", end - start),
                    ends(&cause, &effect),
                )
            }
        }
    }

    fn measure(&mut self, (when, holds): Condition) -> (String, Option<Outcome>) {
        let (clock, max) = (self.rng.usize(..self.spec.clocks), self.rng.bool());
        let nodes = self.graph.nodes.iter().zip(holds).filter(|it| it.1);
        let values = nodes.map(|(node, _)| node.values[clock]);
        let values: BTreeSet<_> = values.map(|it| (it.whole, it.rank > 0)).collect();
        let value = match if max { values.last() } else { values.first() } {
            None => Some(Value::None),
            Some(&(whole, _)) if whole > self.ceiling => None,
            Some(&(whole, false)) => Some(Value::Attained(whole.into())),
            Some(&(whole, true)) => Some(Value::Approached(i64::from(whole) + i64::from(max))),
        };
        let query = format!(
            "measure {} {} when {when}",
            if max { "max" } else { "min" },
            self.clock(clock)
        );
        (query, value.map(Outcome::Measured))
    }

    fn condition(&mut self, depth: usize, with_deadlock: bool) -> Condition {
        let (spec, nodes) = (self.spec, &self.graph.nodes);
        let each = |holds: &dyn Fn(&Node) -> bool| nodes.iter().map(holds).collect();
        match self.rng.usize(if depth == 0 { 4 } else { 0 }..12) {
            0..3 => {
                let ((a, in_a), (b, in_b)) = (
                    self.condition(depth - 1, with_deadlock),
                    self.condition(depth - 1, with_deadlock),
                );
                let both = self.rng.bool();
                let holds = in_a.iter().zip(in_b).map(|(&a, b)| if both { a && b } else { a || b });
                (format!("({a} {} {b})", if both { "&&" } else { "||" }), holds.collect())
            }
            3 => {
                let (a, in_a) = self.condition(depth - 1, with_deadlock);
                (format!("!({a})"), in_a.iter().map(|holds| !holds).collect())
            }
            4 | 5 if with_deadlock => ("deadlock".into(), self.graph.deadlocked()),
            6 if spec.symbols > 0 => {
                ("(depth > 0)".into(), each(&|node| node.forgot || !node.stack.is_empty()))
            }
            7..10 => {
                let (clock, bound) =
                    (self.rng.usize(..spec.clocks), self.rng.u32(1..=self.ceiling));
                let (sign, span) = [
                    ("<", Span(0, Some(2 * bound - 1))),
                    ("<=", Span(0, Some(2 * bound))),
                    ("==", Span(2 * bound, Some(2 * bound))),
                    (">=", Span(2 * bound, None)),
                    (">", Span(2 * bound + 1, None)),
                ][self.rng.usize(..5)];
                (
                    format!("({} {sign} {bound})", self.clock(clock)),
                    each(&|node| node.holds(spec, &[Test::Clock(clock, span)])),
                )
            }
            _ => {
                let state = self.rng.usize(..spec.states.len());
                let process = if spec.processes > 1 {
                    format!("P{}.", spec.states[state].process)
                } else {
                    String::new()
                };
                (format!("{process}q{state}"), each(&|node| node.states.contains(&state)))
            }
        }
    }

    fn clock(&self, clock: usize) -> String {
        if clock + 1 == self.spec.clocks { "time".into() } else { format!("x{clock}") }
    }
}
