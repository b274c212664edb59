//! What the checker promises beyond its verdicts: budgets, witnesses, and work not done.

use std::fmt::Write;
use std::time::Duration;

use tpda_checker::{
    CheckOptions, Engine, Event, Fault, ReachOptions, Report, Step, Stop, Verdict, check, reach,
};

use crate::{assert_witnesses_replay, model, options};

/// Its only loop lies at the far end of a linear congruential sequence of 2^31 values.
const FAR_LOOP: &str = "clock x; int seed in [0, 2147483647]; initial state p; state q;
    p -> p when x >= 1 do seed := (69069 * seed + 1) % 2147483648, x := 0;
    p -> q when seed == 1511872763; q -> q;";

fn decide(text: &str, configure: impl FnOnce(&mut CheckOptions)) -> Report {
    let (model, mut options) = (model(text), options(Engine::Zone, 3));
    configure(&mut options);
    let report = check(&model, &options, &mut |_| {});
    assert_witnesses_replay(&model, &report, options.rounds);
    report
}

/// The delays of the prefix, those of each round, and the limit.
fn delays(text: &str) -> String {
    let report = decide(text, |_| {});
    let witness = report.loops[0].witness.as_ref().unwrap();
    let list = |steps: &Vec<Step>| {
        steps.iter().map(|step| step.delay.to_string()).collect::<Vec<_>>().join(" ")
    };
    let parts: Vec<String> =
        [&witness.prefix.steps].into_iter().chain(&witness.rounds).map(list).collect();
    format!("{} -> {}", parts.join(" | "), witness.limit)
}

fn fischer(processes: usize) -> String {
    format!(
        "int turn in [0, {processes}] = 0;
        process P[i in 1..{processes}] {{
          clock x; initial state idle; state asking invariant x <= 10; state waiting, working;
          idle -> asking when turn == 0 do x := 0;
          asking -> waiting do x := 0, turn := i;
          waiting -> asking when turn == 0 do x := 0;
          waiting -> working when x > 10 && turn == i;
          working -> idle do turn := 0;
        }}"
    )
}

#[test]
fn witnesses_wait_only_where_they_must_and_then_ever_less() {
    assert_eq!(delays("initial state p; p -> p;"), " | 0 | 0 | 0 -> 0");
    assert_eq!(
        delays("clock x; initial state p; p -> p when x > 0 do x := 0;"),
        " | 1/2 | 1/4 | 1/8 -> 1"
    );
    assert_eq!(delays("clock x; initial state p; p -> p when x >= 5;"), "5 | 0 | 0 | 0 -> 5");
    let deadline = "clock x, y; initial state p; state q; p -> q when y > 2; q -> q when x > 0 && y < 3 do x := 0;";
    assert_eq!(delays(deadline), "5/2 | 1/4 | 1/8 | 1/16 -> 3");
}

#[test]
fn more_rounds_only_extend_a_witness() {
    let text = "clock x; initial state p; p -> p when x == 1 do x := [0, 1);";
    let witness =
        |rounds| decide(text, |options| options.rounds = rounds).loops.remove(0).witness.unwrap();
    let (short, long) = (witness(2), witness(100));
    assert_eq!(
        format!("{:?}", (short.prefix, &short.rounds[..], short.limit)),
        format!("{:?}", (long.prefix, &long.rounds[..2], long.limit))
    );
}

#[test]
fn a_run_of_two_to_the_forty_steps_gets_a_verdict_and_no_witness() {
    let mut text =
        String::from("initial state start; state spin, in0, out0; symbol all; in0 -> out0;");
    for n in 1..=40 {
        let m = n - 1;
        write!(
            text,
            "state in{n}, mid{n}, out{n}; symbol a{n}, b{n}; in{n} -> in{m} do push a{n};"
        )
        .unwrap();
        write!(text, "out{m} -> mid{n} do pop a{n}; mid{n} -> in{m} do push b{n}; out{m} -> out{n} do pop b{n};").unwrap();
    }
    text.push_str("start -> in40 do push all; out40 -> spin do pop all; spin -> spin;");
    let model = model(&text);
    let report = check(&model, &options(Engine::Zone, 3), &mut |_| {});
    assert_eq!((report.verdict, report.complete), (Verdict::Zeno, true));
    assert!(report.loops[0].witness.is_none());
    assert!(report.nodes < 2000, "{}", report.nodes);
}

#[test]
fn each_budget_ends_a_search_as_unknown() {
    for engine in [Engine::Zone, Engine::Region, Engine::Both] {
        let stop = |limit: fn(&mut CheckOptions)| {
            let report = decide(FAR_LOOP, |options| {
                options.engine = engine;
                limit(options);
            });
            assert_eq!(
                (report.verdict, report.complete, report.unreached),
                (Verdict::Unknown, false, None)
            );
            report.stopped
        };
        assert_eq!(stop(|options| options.budget.memory = 200_000), Some(Stop::Memory));
        assert_eq!(
            stop(|options| options.budget.time = Duration::from_millis(20)),
            Some(Stop::Time)
        );
        assert_eq!(stop(|options| options.budget.cancel.cancel()), Some(Stop::Cancelled));
    }
}

#[test]
fn a_proved_loop_stands_when_the_budget_ends() {
    let report = decide(&format!("{FAR_LOOP} p -> p;"), |options| options.budget.memory = 200_000);
    assert_eq!(
        (report.verdict, report.complete, report.stopped),
        (Verdict::Zeno, false, Some(Stop::Memory))
    );
    assert_eq!(report.loops[0].rules, [3]);
}

#[test]
fn the_verdict_comes_before_the_search_for_the_unreached() {
    let (model, options) = (model(&FAR_LOOP.replace("q -> q;", "")), options(Engine::Zone, 3));
    let mut interim = None;
    let report = check(&model, &options, &mut |event| {
        if let Event::Interim(report) = event {
            interim = Some((report.verdict, report.nodes));
            options.budget.cancel.cancel();
        }
    });
    assert_eq!(interim, Some((Verdict::NonZeno, 0)));
    assert_eq!((report.verdict, report.unreached), (Verdict::NonZeno, None));
}

#[test]
fn the_search_for_the_unreached_stops_once_all_is_seen() {
    let report = decide(
        "int n in [0, 1000000] = 0; clock x; initial state p; p -> p when n < 1000000 && x >= 1 do n := n + 1, x := 0;",
        |_| {},
    );
    assert!(report.unreached.unwrap().rules.is_empty());
    assert!(report.nodes <= 2, "{}", report.nodes);
}

#[test]
fn fischer_needs_no_search_for_its_verdict_and_little_for_its_rules() {
    let report = decide(&fischer(100), |options| options.zeno_only = true);
    assert_eq!((report.verdict, report.nodes), (Verdict::NonZeno, 0));
    let unreached =
        decide(&fischer(1000), |options| options.budget.memory = 64 << 20).unreached.unwrap();
    assert!(unreached.states.is_empty() && unreached.rules.is_empty());
}

#[test]
fn the_filter_reasons_by_cases_about_a_partner() {
    // Each self-loop of the store lies on a cycle, but on none together with the other.
    let text = "process User { initial state a; state b; read: a -> b; write: b -> a; }
        process Store { int v in [0, 1] = 0; initial state s; read: s -> s when v == 0; write: s -> s do v := 1; }
        sync User.read, Store.read; sync User.write, Store.write;";
    let report = decide(text, |options| options.zeno_only = true);
    assert_eq!((report.verdict, report.nodes), (Verdict::NonZeno, 0));
}

#[test]
fn first_and_loop_rules_narrow_the_question() {
    let text = "initial state p; a: p -> p; b: p -> p; @allow(zeno) c: p -> p;";
    let loops = |report: Report| {
        (report.loops.into_iter().map(|found| found.rules).collect(), report.complete)
    };
    assert_eq!(loops(decide(text, |_| {})), (vec![vec![0], vec![1]], true));
    assert_eq!(loops(decide(text, |options| options.first = true)), (vec![vec![0]], false));
    assert_eq!(
        loops(decide(text, |options| options.loop_rules = Some(vec![2]))),
        (vec![vec![2]], true)
    );
}

#[test]
fn a_step_out_of_range_is_disabled_and_reported() {
    for engine in [Engine::Zone, Engine::Region] {
        let report = decide("int n in [0, 5] = 0; initial state p; p -> p do n := n + 1;", |o| {
            o.engine = engine
        });
        assert_eq!(report.verdict, Verdict::NonZeno);
        assert_eq!(report.faults, [(0, Fault::Range { int: 0, value: 6 })]);
    }
}

#[test]
fn an_endless_while_leaves_the_verdict_unknown() {
    let report =
        decide("int n in [0, 1] = 0; initial state p; p -> p do while n == 0 { n := 0 };", |_| {});
    assert_eq!((report.verdict, report.stopped), (Verdict::Unknown, Some(Stop::EndlessWhile(0))));
}

#[test]
fn a_loop_whose_zone_shrinks_to_nothing_is_not_zeno() {
    let text = "clock x, y; initial state p; p -> p when x >= 1 && y <= 5 do x := 0;";
    assert_eq!(decide(text, |_| {}).verdict, Verdict::NonZeno);
}

#[test]
fn bounds_at_the_limit_add_up_exactly() {
    let text = "const M = 1000000000000; clock x, y, z; initial state p; state q, r, late, early;
        p -> q when x == M do y := 0; q -> r when y == M do z := 0;
        r -> early when x <= M; r -> late when z == M; late -> late;";
    assert_eq!(
        delays(text),
        "1000000000000 1000000000000 1000000000000 | 0 | 0 | 0 -> 3000000000000"
    );
    assert_eq!(decide(text, |_| {}).unreached.unwrap().rules, [2]);
}

#[test]
fn arrays_of_clocks_follow_their_index() {
    let text = |reset: &str| {
        format!(
            "clock x[2]; int i in [0, 1] = 0; initial state p; p -> p when x[i] >= 1 do x[{reset}] := 0, i := 1 - i;"
        )
    };
    for engine in [Engine::Zone, Engine::Region] {
        assert_eq!(decide(&text("i"), |o| o.engine = engine).verdict, Verdict::NonZeno);
        assert_eq!(
            decide(&text("1 - i").replace(", i := 1 - i", ""), |o| o.engine = engine).verdict,
            Verdict::Zeno
        );
    }
}

#[test]
fn both_engines_confirm_a_small_model_only() {
    // Only timing keeps runs from the loop, so the region PDA has to count up to `n`.
    let text = |n: u32| {
        format!(
            "clock x, y; initial state p invariant y <= {n}; state q;
            p -> p when x >= 1 do x := 0; p -> q when y > {n}; q -> q;"
        )
    };
    assert!(decide(&text(2), |options| options.engine = Engine::Both).confirmed);
    let large = decide(&text(1_000_000_000), |options| {
        options.engine = Engine::Both;
        options.budget.memory = 1 << 20;
    });
    assert_eq!((large.verdict, large.confirmed, large.stopped), (Verdict::NonZeno, false, None));
}

#[test]
fn reach_finds_a_run_and_knows_an_empty_stack() {
    let model = model(
        "clock x; symbol a; initial state p; state q, r, s;
        p -> q do push a; q -> r when x > 1 do pop a in [0, 1]; r -> s do pop a;",
    );
    let search = |targets: &[usize], empty_stack| {
        let mut options = ReachOptions::default();
        (options.targets, options.empty_stack) = (targets.to_vec(), empty_stack);
        reach(&model, &options, &mut |_| {})
    };
    assert_eq!(search(&[], false).states, [0, 1, 2]);
    assert_eq!(search(&[], true).states, [0, 2]);
    assert_eq!(search(&[1], true).reached, None);
    let delays: Vec<String> =
        search(&[2], false).run.unwrap().steps.iter().map(|step| step.delay.to_string()).collect();
    assert_eq!(delays, ["1/2", "1"]);
}

#[test]
fn an_endless_chain_of_growing_zones_starves_no_other_branch() {
    let text = "clock x, y; initial state s; state p invariant x <= 1; state q, r, far, spin;
        s -> p; p -> p do x := 0; p -> far when y >= 1000000000 && y <= 1000000000;
        s -> q when y >= 1; q -> r when y >= 2; r -> spin when y >= 3; spin -> spin;";
    let report = decide(text, |options| {
        (options.loop_rules, options.zeno_only) = (Some(vec![6]), true);
    });
    assert_eq!(report.verdict, Verdict::Zeno);
    assert!(report.nodes < 200, "{}", report.nodes);
}

#[test]
fn two_to_the_forty_interleavings_hide_no_loop() {
    let in_the_prefix = "clock t; process W[i in 1..40] { initial state a; state b; a -> b; }
        process G { initial state a; state b, c, d, e, f, g;
          a -> b when t >= 1; b -> c; c -> d; d -> e; e -> f; f -> g; g -> g; }";
    let in_the_suffix = "clock t; int open in [0, 1];
        process W[i in 1..40] { initial state a; state b; a -> b; b -> a when open == 1; }
        process G { initial state a; state b; a -> b when t >= 1 do open := 1; }";
    for text in [in_the_prefix, in_the_suffix] {
        let report = decide(text, |options| options.budget.memory = 64 << 20);
        assert_eq!((report.verdict, report.complete), (Verdict::Zeno, true));
    }
}

#[test]
fn a_suffix_that_is_put_off_is_still_searched_to_its_end() {
    // One round of the loop is longer than a first try.
    let text = |last: u32| {
        format!(
            "clock x; int n in [0, 30000]; int m in [0, 1]; initial state p;
            p -> p when n < 30000 && n + m <= {last} do n := n + 1; p -> p when n + m == 30000 do n := 0;"
        )
    };
    assert_eq!(decide(&text(29999), |_| {}).verdict, Verdict::Zeno);
    assert_eq!(decide(&text(29998), |_| {}).verdict, Verdict::NonZeno);
}
