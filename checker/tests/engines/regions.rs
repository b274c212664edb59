//! The region PDA at real constants, and as a second opinion. `TPDA_MODELS` and `TPDA_SEED` choose
//! a longer run of the generated models.

use std::fmt::Write;
use std::path::Path;

use fastrand::Rng;
use tpda_checker::{CheckOptions, Engine, Report, Stop, Verdict, check};

use crate::generator::Spec;
use crate::{assert_witnesses_replay, model, options, seeds};

const MODELS: u64 = 150;

fn decide(text: &str, engine: Engine, configure: impl FnOnce(&mut CheckOptions)) -> Report {
    let (model, mut options) = (model(text), options(engine, 4));
    configure(&mut options);
    let report = check(&model, &options, &mut |_| {});
    assert_ne!(report.verdict, Verdict::Error, "{:?} in\n{text}", report.stopped);
    assert_witnesses_replay(&model, &report, 4);
    report
}

fn verdict_only(options: &mut CheckOptions) {
    (options.zeno_only, options.budget.memory) = (true, 16 << 20);
}

#[test]
fn every_example_is_confirmed() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|e| e == "tpda")).collect();
    assert!(paths.len() >= 10);
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        assert!(decide(&text, Engine::Both, verdict_only).confirmed, "{}", path.display());
    }
}

#[test]
fn a_verdict_of_non_zeno_costs_the_same_at_any_constants() {
    let nodes = |deadline: u32| {
        let text = format!(
            "clock x, total; symbol a; initial state p invariant total <= {deadline};
            p -> p when x >= 3 do push a in [0, {deadline}], x := [0, 1]; p -> p do pop a in [7, inf);"
        );
        let report = decide(&text, Engine::Region, verdict_only);
        assert_eq!(report.verdict, Verdict::NonZeno);
        report.nodes
    };
    assert_eq!(nodes(100), nodes(1_000_000_000));
}

#[test]
fn a_common_divisor_costs_nothing() {
    let nodes = |unit: u64| {
        let text = format!(
            "const U = {unit}; clock x, y; int n in [0, 2] = 2; symbol a; initial state p; state q;
            p -> p when x == U do push a, x := 0; p -> q when y > n * U do pop a in [2 * U, 3 * U];
            q -> q;"
        );
        let report = decide(&text, Engine::Region, |_| {});
        assert_eq!(report.verdict, Verdict::Zeno);
        report.nodes
    };
    assert_eq!(nodes(1), nodes(1_000_000_007));
}

#[test]
fn a_clock_that_is_never_reset_cannot_be_both_early_and_late() {
    let text = "clock x, y; initial state p; state q;
        p -> q when x < 1000000007; q -> p when x >= 1000000007; q -> q when y >= 1 do y := 0;";
    assert_eq!(decide(text, Engine::Region, verdict_only).verdict, Verdict::NonZeno);
}

#[test]
fn a_loop_may_be_at_the_top_level_only_within_a_move() {
    let text = "clock x; symbol a; initial state p; state q;
        p -> q when x > 1000000007 do push a; q -> q when x > 1 do pop a, push a;";
    let report = decide(text, Engine::Both, verdict_only);
    assert_eq!((report.verdict, report.confirmed), (Verdict::Zeno, true));
    let near = text.replace("1000000007", "2");
    assert_eq!(decide(&near, Engine::Region, verdict_only).verdict, Verdict::Zeno);
}

#[test]
fn a_shadow_past_its_cuts_still_ties_a_call_to_the_ages_below() {
    // y is reset when a is 2 old, so a is 4 old when y is 2. Only the shadow of x knows.
    let text = "clock x, y; symbol a, b; initial state p; state q, r, s, t, right, wrong;
        p -> q do push a, x := 0; q -> r when x > 0 && x < 1 do push b;
        r -> s when x == 2 do y := 0; s -> t when y > 1 do pop b;
        t -> right when y == 2 do pop a in [4, 4]; t -> wrong when y == 2 do pop a in (3, 4);";
    let unreached = decide(text, Engine::Region, |_| {}).unreached.unwrap();
    assert_eq!(unreached.rules, [5]);
}

#[test]
fn opinions_agree_on_small_models() {
    let families = [Spec::automaton, Spec::network, Spec::counters, Spec::calls];
    opinions_agree(|seed, spec| spec.text([1, 1_000_003][seed as usize % 2]), &families);
}

#[test]
fn opinions_agree_on_large_constants() {
    let families = [Spec::large_automaton, Spec::large_calls, Spec::large_ticks];
    opinions_agree(|_, spec| spec.text(1), &families);
}

/// Constants with no common divisor, some adjacent and some far apart.
#[test]
fn opinions_agree_on_stretched_constants() {
    let stretch = |seed: u64, spec: &Spec| {
        let (mut rng, mut text, mut value) = (Rng::with_seed(!seed), spec.text(1000), 0);
        for constant in ["1000", "2000", "3000"] {
            value += [1, 1, 2, 3, 47][rng.usize(..5)];
            text = text.replace(constant, &value.to_string());
        }
        regions_alone_agree(&text);
        text
    };
    opinions_agree(stretch, &[Spec::automaton, Spec::network]);
}

/// Any disagreement is an internal error, which `decide` refuses.
fn opinions_agree(text: fn(u64, &Spec) -> String, families: &[fn(u64) -> Spec]) {
    let (mut decided, mut confirmed) = (0, 0);
    for seed in seeds(MODELS) {
        let mut rng = Rng::with_seed(!seed);
        let spec = families[rng.usize(..families.len())](seed);
        let some_rules: Vec<usize> = (0..spec.rules.len()).filter(|_| rng.u8(..4) > 0).collect();
        let report = decide(&text(seed, &spec), Engine::Both, |options| {
            options.loop_rules = (seed % 3 == 0).then_some(some_rules);
            options.budget.memory = 1 << 19;
        });
        decided += usize::from(report.verdict != Verdict::Unknown);
        confirmed += usize::from(report.confirmed);
    }
    println!("{confirmed} of {decided} verdicts confirmed");
    assert!(confirmed * 4 > seeds(MODELS).count() * 3, "{confirmed} of {decided}");
}

#[test]
fn engines_agree_on_nested_calls() {
    let decided = seeds(MODELS).filter(|&seed| regions_alone_agree(&nested_calls(seed))).count();
    println!("{decided} of {} decided", seeds(MODELS).count());
    assert!(decided * 2 > seeds(MODELS).count(), "{decided}");
}

/// Returns whether both engines finished.
fn regions_alone_agree(text: &str) -> bool {
    let [zones, regions] = [Engine::Zone, Engine::Region]
        .map(|engine| decide(text, engine, |options| options.budget.memory = 1 << 20));
    let verdicts = [zones.verdict, regions.verdict];
    assert!(verdicts[0] == verdicts[1] || verdicts.contains(&Verdict::Unknown), "{text}");
    assert!(matches!(regions.stopped, None | Some(Stop::Memory)), "{text}");
    let both = zones.unreached.zip(regions.unreached);
    both.inspect(|(ours, theirs)| assert_eq!(ours, theirs, "{text}")).is_some()
}

/// A chain of rules that nest calls three deep, with narrow tests, so that how far a run gets
/// depends on the fractions of ages deep in the stack. Half of the chains close into a ring.
fn nested_calls(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let narrow = |rng: &mut Rng, most: u8| {
        let low = rng.u8(..=most);
        match rng.u8(..5) {
            0 | 1 => format!("[{low}, {low}]"),
            2 | 3 => format!("({low}, {})", low + 1),
            _ => format!("({low}, inf)"),
        }
    };
    let mut text = String::from("clock x, y; symbol s0, s1, s2; initial state q0;\n");
    let (mut depth, length) = (0, rng.usize(6..=10));
    for at in 0..length {
        let pops = depth > 0 && (depth == 3 || depth >= length - at || rng.u8(..4) == 0);
        let pushes = !pops && depth + 1 < length - at && rng.u8(..3) > 0;
        depth = depth + usize::from(pushes) - usize::from(pops);
        writeln!(text, "state q{};", at + 1).unwrap();
        // A pop has several tries, as most ages are impossible.
        for _ in 0..if pops { 4 } else { 1 } {
            let test = match rng.u8(..5) {
                0 | 1 => format!("x in {}", narrow(&mut rng, 1)),
                2 | 3 => format!("y in {}", narrow(&mut rng, 1)),
                _ => "x >= 0".into(),
            };
            let mut actions = Vec::new();
            for clock in ["x", "y"] {
                match rng.u8(..12) {
                    0..4 => actions.push(format!("{clock} := 0")),
                    4 => actions.push(format!("{clock} := {}", narrow(&mut rng, 0))),
                    _ => {}
                }
            }
            if pops {
                actions.push(format!("pop s{depth} in {}", narrow(&mut rng, 3 - depth as u8)));
            } else if pushes {
                let age = if rng.u8(..5) == 0 { narrow(&mut rng, 1) } else { "[0, 0]".into() };
                actions.push(format!("push s{} in {age}", depth - 1));
            }
            let actions =
                if actions.is_empty() { "".into() } else { format!(" do {}", actions.join(", ")) };
            writeln!(text, "q{at} -> q{} when {test}{actions};", at + 1).unwrap();
        }
    }
    if rng.bool() {
        writeln!(text, "q{length} -> q0 do x := 0;").unwrap();
    }
    text
}
