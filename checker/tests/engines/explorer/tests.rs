//! The explorer's own answers, on models that are small enough to work out by hand.

use std::collections::BTreeSet;

use super::questions::Depth;
use super::{Answer, Graph, Limits, explore};
use crate::generator::{Action, Rule, Span, Spec, State, Test};

/// State `n` belongs to process `states[n].0` and has that invariant on the only clock.
fn spec(states: &[(usize, Span)], rules: Vec<Rule>) -> Spec {
    let state = |(index, &(process, span)): (usize, &(usize, Span))| State {
        process,
        initial: index == 0 || states[index - 1].0 != process,
        invariant: vec![Test::Clock(0, span)],
        ..State::default()
    };
    let processes = states.last().unwrap().0 + 1;
    let states = states.iter().enumerate().map(state).collect();
    Spec { processes, clocks: 1, symbols: 1, states, rules, ..Spec::default() }
}

fn rule(from: usize, to: usize, when: Span, actions: &[Action]) -> Rule {
    Rule {
        from,
        to,
        tests: vec![Test::Clock(0, when)],
        actions: actions.to_vec(),
        ..Rule::default()
    }
}

fn graph(spec: &Spec) -> Graph<'_> {
    explore(spec, Limits::new(spec, 100_000)).unwrap()
}

fn exactly<T>(value: T) -> Answer<T> {
    Answer { value, exact: true }
}

fn states<const N: usize>(states: [usize; N]) -> Answer<BTreeSet<usize>> {
    exactly(states.into())
}

const FREE: (usize, Span) = (0, Span::ANY);
const RESET: Action = Action::Reset(0, Span::ZERO);
const PUSH: Action = Action::Push(0, Span::ZERO);
const POP: Action = Action::Pop(0, Span::ANY);

#[test]
fn a_symbol_that_grows_too_old_locks_time() {
    let request = |oldest| {
        let answer = rule(1, 0, Span::ANY, &[Action::Pop(0, Span::at_most(oldest))]);
        spec(&[FREE, (0, Span::at_most(3))], vec![rule(0, 1, Span::ANY, &[PUSH, RESET]), answer])
    };
    assert_eq!(graph(&request(2)).timelocks(), states([1]));
    assert_eq!(graph(&request(3)).timelocks(), states([]));
}

#[test]
fn only_the_first_states_to_stop_time_have_the_timelock() {
    let (weak, strict) = (Span::at_most(1), Span(0, Some(1)));
    let three = |second| spec(&[(0, weak), (1, second), (2, Span::at_most(2))], Vec::new());
    assert_eq!(graph(&three(weak)).timelocks(), states([0, 1]));
    assert_eq!(graph(&three(strict)).timelocks(), states([1]));
    let mut urgent = three(Span::ZERO);
    urgent.states[2].urgent = true;
    assert_eq!(graph(&urgent).timelocks(), states([2]));
    assert_eq!(graph(&urgent).deadlocks(), states([0, 1, 2]));
}

#[test]
fn a_missed_chance_is_a_deadlock_where_time_goes_on() {
    let spec = spec(&[FREE, (0, Span::at_most(1))], vec![rule(0, 1, Span::at_most(1), &[])]);
    let graph = graph(&spec);
    assert_eq!((graph.deadlocks(), graph.idle_deadlocks()), (states([0, 1]), states([0])));
}

#[test]
fn a_loop_is_a_trap_only_if_nothing_leads_out() {
    let has_trap = |exit: Span, target: Span| {
        let rules = vec![rule(0, 0, Span::ANY, &[]), rule(0, 1, exit, &[])];
        graph(&spec(&[(0, Span::at_most(2)), (0, target)], rules)).has_trap()
    };
    assert_eq!(has_trap(Span::at_most(1), Span::ANY), exactly(true));
    assert_eq!(has_trap(Span::ANY, Span::ANY), exactly(false));
    // The way out is a timelock, so steps do not stay possible on every run.
    assert_eq!(has_trap(Span::ANY, Span::at_most(2)), exactly(false));
}

#[test]
fn the_depth_counts_forgotten_symbols() {
    let depth = |deadline, actions: &[Action]| {
        let rules = vec![rule(0, 0, Span::at_least(1), actions)];
        let mut spec = spec(&[FREE], rules);
        spec.clocks = 2;
        spec.rules[0].tests.push(Test::Clock(1, deadline));
        graph(&spec).depth()
    };
    assert_eq!(depth(Span::at_most(5), &[PUSH, RESET]), exactly(Depth::Greatest(5)));
    assert_eq!(depth(Span::ANY, &[PUSH, RESET]), exactly(Depth::Unbounded));
    assert_eq!(depth(Span::ANY, &[PUSH, POP]), exactly(Depth::Greatest(0)));
}

#[test]
fn a_forgotten_symbol_is_no_deadlock() {
    let rules = vec![rule(0, 1, Span::ANY, &[PUSH; 4]), rule(1, 1, Span::ANY, &[POP])];
    let answer = graph(&spec(&[FREE, FREE], rules)).deadlocks();
    assert_eq!(answer, Answer { value: BTreeSet::new(), exact: false });
}

#[test]
fn leads_to_counts_waiting_but_no_zeno_run() {
    let leads = |invariant| {
        let rules = vec![rule(0, 0, Span::ANY, &[]), rule(0, 1, Span::ANY, &[])];
        graph(&spec(&[(0, invariant), FREE], rules)).state_leads_to(0, 1)
    };
    assert_eq!(leads(Span::at_most(1)), exactly(true));
    assert_eq!(leads(Span::ANY), exactly(false));
}

/// A run to the end of time, a timelock or a trap lies ahead of every node, and a trap needs a loop.
#[test]
fn time_stops_only_in_a_timelock_or_a_trap() {
    let mut stopping = 0;
    for seed in 0..100 {
        let spec = Spec::network(seed);
        let explored = explore(&spec, Limits::new(&spec, 2000));
        let Some(graph) = explored.filter(Graph::is_exact) else { continue };
        let (trap, stops) = (graph.has_trap().value, graph.diverging(|_, _| true).contains(&false));
        assert_eq!(stops, trap || !graph.timelocks().value.is_empty(), "seed {seed}");
        assert!(!trap || graph.is_zeno(|_| true).value, "seed {seed}");
        stopping += usize::from(stops);
    }
    assert!(stopping > 10, "{stopping}");
}
