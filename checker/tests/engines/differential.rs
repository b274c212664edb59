//! Three deciders on the same random models. `TPDA_MODELS` and `TPDA_SEED` choose a longer run.

use tpda_checker::{Engine, Reach, ReachOptions, Report, Stop, Verdict, check, reach};

use crate::explorer::{Explored, explore};
use crate::generator::Spec;
use crate::{assert_witnesses_replay, model, options};

#[derive(Debug, Default)]
struct Tally {
    models: u64,
    zeno: u64,
    zones_decided: u64,
    regions_decided: u64,
    explorer_finished: u64,
    explorer_exact: u64,
}

#[test]
fn deciders_agree_on_automata() {
    compare_all(Spec::automaton);
}

#[test]
fn deciders_agree_on_networks() {
    compare_all(Spec::network);
}

fn compare_all(make: fn(u64) -> Spec) {
    let setting =
        |name, default| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let (first, count) = (setting("TPDA_SEED", 0), setting("TPDA_MODELS", 300));
    let mut tally = Tally::default();
    for seed in first..first + count {
        let spec = make(seed);
        let outcome =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| compare(&spec, &mut tally)));
        assert!(outcome.is_ok(), "seed {seed}:\n{}", spec.text(1));
    }
    println!("{tally:?}");
    // Guards against a generator or a budget that makes the comparison hollow.
    assert!(tally.zones_decided >= count - count / 1000, "{tally:?}");
    assert!(tally.zeno * 5 > count && tally.zeno * 5 < 4 * count, "{tally:?}");
    assert!(tally.regions_decided * 3 > 2 * count && tally.explorer_exact * 2 > count, "{tally:?}");
}

fn compare(spec: &Spec, tally: &mut Tally) {
    let decide = |scale, engine, memory| {
        let model = model(&spec.text(scale));
        let mut options = options(engine, 5);
        options.budget.memory = memory;
        let report = check(&model, &options, &mut |_| {});
        assert!(
            matches!(report.stopped, None | Some(Stop::Memory)),
            "{engine:?}: {:?}",
            report.stopped
        );
        assert_witnesses_replay(&model, &report, 5);
        report
    };
    let zones = decide(1, Engine::Zone, 64 << 20);
    tally.models += 1;
    tally.zones_decided += u64::from(zones.stopped.is_none());
    tally.zeno += u64::from(zones.verdict == Verdict::Zeno);
    // These factors take the matrices through 16, 32 and 64 bits.
    for scale in [7, 1_000_003, 333_333_333_333].into_iter().filter(|_| zones.stopped.is_none()) {
        let scaled = decide(scale, Engine::Zone, 1 << 30);
        assert_eq!(
            (scaled.verdict, &scaled.unreached),
            (zones.verdict, &zones.unreached),
            "times {scale}"
        );
    }

    let regions = decide(1, Engine::Region, 1 << 20);
    tally.regions_decided += u64::from(regions.verdict != Verdict::Unknown);
    let verdicts = [zones.verdict, regions.verdict];
    assert!(verdicts[0] == verdicts[1] || verdicts.contains(&Verdict::Unknown));
    if let (Some(ours), Some(theirs)) = (&zones.unreached, &regions.unreached) {
        assert_eq!(ours, theirs);
    }

    let Some(explored) = explore(spec, 4000) else { return };
    tally.explorer_finished += 1;
    tally.explorer_exact += u64::from(explored.exact);
    for report in [&zones, &regions] {
        compare_with_explorer(spec, report, &explored);
    }
    let mut empty_stack = ReachOptions::default();
    empty_stack.empty_stack = true;
    empty_stack.budget.memory = 64 << 20;
    let Reach { states, stopped: None, .. } =
        reach(&model(&spec.text(1)), &empty_stack, &mut |_| {})
    else {
        return;
    };
    assert_marks(
        &explored.reached_with_empty_stack,
        |state| states.contains(&state),
        explored.exact,
    );
}

fn compare_with_explorer(spec: &Spec, report: &Report, explored: &Explored) {
    if let Some(unreached) = &report.unreached {
        assert_marks(&explored.reached, |state| !unreached.states.contains(&state), explored.exact);
        assert_marks(&explored.fired, |rule| !unreached.rules.contains(&rule), explored.exact);
    }
    let reported = |rule| report.loops.iter().any(|found| found.rules.contains(&rule));
    assert!(
        !report.complete || !explored.is_zeno(|rule| !spec.rules[rule].accepted && !reported(rule))
    );
    for found in &report.loops {
        assert!(found.rules.iter().all(|&rule| !spec.rules[rule].accepted));
        assert!(!explored.exact || explored.is_zeno(|rule| found.rules.contains(&rule)));
    }
}

/// The checker has all that the explorer marks, and no more if the explorer is exact.
fn assert_marks(marks: &[bool], checker_has: impl Fn(usize) -> bool, exact: bool) {
    for (index, &marked) in marks.iter().enumerate() {
        assert!(
            checker_has(index) == marked || (!exact && !marked),
            "number {index}: the explorer says {marked}"
        );
    }
}
