//! Several deciders on the same random models. `TPDA_MODELS` and `TPDA_SEED` choose a longer run.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use tpda_checker::internal::{Method, search_only_with, stuck};
use tpda_checker::{
    CheckOptions, Engine, Reach, ReachOptions, Report, Stop, Verdict, check, reach,
};

use crate::explorer::{Answer, Graph, Limits, explore};
use crate::generator::Spec;
use crate::{assert_witnesses_replay, model, options, seeds};

/// Each is compared with all the others and with the explorer, on whatever both decide.
const DECIDERS: &[Decider] = &[
    ZONES,
    Decider::new("exact", |options| only(options, Method::Exact)).deciding(80),
    Decider::new("merged", |options| only(options, Method::Merged)).deciding(80),
    Decider::new("hull", |options| only(options, Method::Hull)).deciding(15),
    Decider::new("sweep", |options| only(options, Method::Sweep)).deciding(0),
    Decider::new("regions", |options| options.engine = Engine::Region).small_only().deciding(60),
];

const ZONES: Decider = Decider::new("zones", |_| {});

/// A way to run a check. It may leave the verdict unknown and the unreached open, but all that it
/// does say must be true.
struct Decider {
    name: &'static str,
    configure: fn(&mut CheckOptions),
    memory: usize,
    takes_large: bool,
    /// It must give a verdict on this share of each family, or the comparison is hollow.
    percent: u64,
}

struct Family {
    make: fn(u64) -> Spec,
    /// How many models a plain test run takes.
    models: u64,
    /// Regions are out of the question.
    large: bool,
}

#[derive(Debug, Default)]
struct Tally {
    zeno: u64,
    /// For each decider, the models that it gave a verdict on.
    decided: [u64; DECIDERS.len()],
    explorer_finished: u64,
    explorer_exact: u64,
}

#[test]
fn deciders_agree_on_automata() {
    compare_all(Family { make: Spec::automaton, models: 300, large: false });
}

#[test]
fn deciders_agree_on_networks() {
    compare_all(Family { make: Spec::network, models: 300, large: false });
}

#[test]
fn deciders_agree_on_calls() {
    compare_all(Family { make: Spec::calls, models: 60, large: false });
}

#[test]
fn deciders_agree_on_counters() {
    compare_all(Family { make: Spec::counters, models: 300, large: false });
}

#[test]
fn deciders_agree_on_large_automata() {
    compare_all(Family { make: Spec::large_automaton, models: 60, large: true });
}

#[test]
fn deciders_agree_on_large_calls() {
    compare_all(Family { make: Spec::large_calls, models: 40, large: true });
}

#[test]
fn deciders_agree_on_large_ticks() {
    compare_all(Family { make: Spec::large_ticks, models: 40, large: true });
}

fn only(options: &mut CheckOptions, method: Method) {
    search_only_with(&mut options.budget, &[method]);
}

impl Decider {
    const fn new(name: &'static str, configure: fn(&mut CheckOptions)) -> Decider {
        Decider { name, configure, memory: 4 << 20, takes_large: true, percent: 90 }
    }

    const fn small_only(self) -> Decider {
        Decider { memory: 1 << 20, takes_large: false, ..self }
    }

    const fn deciding(self, percent: u64) -> Decider {
        Decider { percent, ..self }
    }

    fn takes(&self, family: &Family) -> bool {
        self.takes_large || !family.large
    }

    fn decide(&self, spec: &Spec, scale: u64) -> Report {
        let (model, mut options) = (model(&spec.text(scale)), options(Engine::Zone, 5));
        options.budget.memory = self.memory;
        (self.configure)(&mut options);
        let report = check(&model, &options, &mut |_| {});
        let stopped = &report.stopped;
        assert!(matches!(stopped, None | Some(Stop::Memory)), "{}: {stopped:?}", self.name);
        assert_witnesses_replay(&model, &report, 5);
        report
    }
}

fn compare_all(family: Family) {
    let seeds = seeds(family.models);
    let count = seeds.end - seeds.start;
    let mut tally = Tally::default();
    for seed in seeds {
        let spec = (family.make)(seed);
        let outcome = catch_unwind(AssertUnwindSafe(|| compare(&spec, &family, &mut tally)));
        assert!(outcome.is_ok(), "seed {seed}:\n{}", spec.text(1));
    }
    println!("{count} models: {tally:?}");
    // Guards against a generator or a budget that makes the comparison hollow.
    assert!(tally.zeno * 8 > count && tally.zeno * 5 < 4 * count, "{tally:?}");
    assert!(family.large || tally.explorer_exact * 2 > count, "{tally:?}");
    for (decider, decided) in DECIDERS.iter().zip(tally.decided) {
        let enough = 100 * decided >= decider.percent * count;
        assert!(enough || !decider.takes(&family), "{} decided {decided}", decider.name);
    }
}

fn compare(spec: &Spec, family: &Family, tally: &mut Tally) {
    let mut reports: Vec<(String, Report)> = Vec::new();
    for (decider, decided) in DECIDERS.iter().zip(&mut tally.decided) {
        if decider.takes(family) {
            // The hard ones among large models would take seconds to use up the memory.
            let memory = if family.large { decider.memory / 4 } else { decider.memory };
            let report = Decider { memory, ..*decider }.decide(spec, 1);
            *decided += u64::from(report.verdict != Verdict::Unknown);
            reports.push((decider.name.into(), report));
        }
    }
    tally.zeno += u64::from(reports.iter().any(|(_, report)| report.verdict == Verdict::Zeno));
    if reports[0].1.stopped.is_none() {
        // These factors take the matrices through 16, 32 and 64 bits.
        for scale in [7, 1_000_003, 999_999_999_999 / u64::from(spec.largest_constant())] {
            let report = Decider { memory: 1 << 30, ..ZONES }.decide(spec, scale);
            assert_eq!(report.stopped, None, "times {scale}");
            reports.push((format!("zones times {scale}"), report));
        }
    }
    for (index, first) in reports.iter().enumerate() {
        reports[..index].iter().for_each(|second| assert_agree(first, second));
    }

    let explored = if family.large { None } else { explore(spec, Limits::new(spec, 4000)) };
    let Some(graph) = explored else { return };
    tally.explorer_finished += 1;
    tally.explorer_exact += u64::from(graph.is_exact());
    for (name, report) in &reports {
        compare_with_explorer(spec, name, report, &graph);
    }
    let mut empty_stack = ReachOptions::default();
    empty_stack.empty_stack = true;
    empty_stack.budget.memory = ZONES.memory;
    if let Reach { states, stopped: None, .. } =
        reach(&model(&spec.text(1)), &empty_stack, &mut |_| {})
    {
        let explored = graph.states_where(|node| node.stack.is_empty() && !node.forgot);
        assert_covers("the empty stack", states.into_iter().collect(), explored);
    }
}

pub fn assert_agree((name, ours): &(String, Report), (other, theirs): &(String, Report)) {
    if ours.verdict != Verdict::Unknown && theirs.verdict != Verdict::Unknown {
        assert_eq!(ours.verdict, theirs.verdict, "{name} against {other}");
    }
    if let (Some(ours), Some(theirs)) = (&ours.unreached, &theirs.unreached) {
        assert_eq!(ours, theirs, "{name} against {other}");
    }
    let (one, two) = (stuck(ours), stuck(theirs));
    if one.timelocks.complete && two.timelocks.complete {
        assert_eq!(timelocks(ours), timelocks(theirs), "{name} against {other}");
    }
    if one.traps.complete && two.traps.complete {
        assert_eq!(
            one.traps.found.is_empty(),
            two.traps.found.is_empty(),
            "{name} against {other}"
        );
    }
    // A complete list of loops has a rule of every loop.
    for (complete, any) in
        [(ours, theirs), (theirs, ours)].into_iter().filter(|pair| pair.0.complete)
    {
        let met =
            any.loops.iter().all(|found| found.rules.iter().any(|&rule| reports(complete, rule)));
        assert!(met, "{name} against {other}: a loop is missed");
    }
}

fn timelocks(report: &Report) -> BTreeSet<usize> {
    stuck(report).timelocks.found.iter().flat_map(|found| found.states.clone()).collect()
}

fn reports(report: &Report, rule: usize) -> bool {
    report.loops.iter().any(|found| found.rules.contains(&rule))
}

fn compare_with_explorer(spec: &Spec, name: &str, report: &Report, graph: &Graph) {
    if let Some(unreached) = &report.unreached {
        let all_but =
            |count, some: &[usize]| (0..count).filter(|one| !some.contains(one)).collect();
        assert_covers(
            name,
            all_but(spec.states.len(), &unreached.states),
            graph.states_where(|_| true),
        );
        assert_covers(name, all_but(spec.rules.len(), &unreached.rules), graph.fired());
    }
    let stuck = stuck(report);
    if stuck.searched && stuck.stopped.is_none() {
        assert!(stuck.timelocks.complete, "{name} leaves the timelocks open");
        assert_covers(name, timelocks(report), graph.timelocks());
        let (explored, found) = (graph.has_trap(), !stuck.traps.found.is_empty());
        let is_known = found || stuck.traps.complete;
        assert!(!explored.exact || !is_known || found == explored.value, "{name} on traps");
        let is_bounded = graph.nodes.iter().all(|node| !node.forgot);
        assert!(is_known || !is_bounded, "{name} leaves the traps open");
        assert!(stuck.traps.found.iter().all(|trap| !trap.rules.is_empty()));
    }
    let is_left = |rule: usize| !spec.rules[rule].accepted && !reports(report, rule);
    assert!(!report.complete || !graph.is_zeno(is_left).value, "{name} misses a loop");
    for found in &report.loops {
        assert!(found.rules.iter().all(|&rule| !spec.rules[rule].accepted));
        let zeno = graph.is_zeno(|rule| found.rules.contains(&rule));
        assert!(zeno.value || !zeno.exact, "{name} invents a loop");
    }
}

/// The checker has all that the explorer found, and no more if the explorer is exact.
fn assert_covers(name: &str, checked: BTreeSet<usize>, explored: Answer<BTreeSet<usize>>) {
    let agree = if explored.exact {
        checked == explored.value
    } else {
        checked.is_superset(&explored.value)
    };
    assert!(agree, "{name}: {checked:?}, but the explorer says {explored:?}");
}
