//! The sweep, with its local time, symmetry and threads, against the exact search, which has none.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use tpda_checker::internal::{
    Formats, Method, Outcome, answers, search_only_with, set_thorough, set_threads, stuck,
};
use tpda_checker::{Engine, Model, Reach, ReachOptions, Report, Stop, Verdict, check, reach};

use crate::differential::assert_agree;
use crate::generator::team;
use crate::{assert_witnesses_replay, model, options, seeds};

const FISCHER: &str = "int lock in [0, N]; int inside in [0, N];
    process W[i in 1..N] {
      clock x; initial state idle; state claiming invariant x <= 10; state waiting, critical;
      idle -> claiming when lock == 0 && x >= 1 do x := 0;
      claiming -> waiting do lock := i, x := 0;
      waiting -> critical when x > 10 && lock == i do inside := inside + 1;
      waiting -> idle when lock != i do x := 0;
      critical -> idle do lock := 0, inside := inside - 1, x := 0;
    }";

/// No two are alike, and none waits for another.
const LONERS: &str = "process P[i in 1..N] {
      clock x; initial state a; state b; state c invariant x <= 3 * i;
      a -> b do x := 0; b -> a when x >= i; b -> c when x < i do x := 0; c -> a when x >= 1;
    }";

fn check_with(model: &Model, method: Method, memory: usize) -> Report {
    let mut options = options(Engine::Zone, 2);
    options.budget.memory = memory;
    search_only_with(&mut options.budget, &[method]);
    let report = check(model, &options, &mut |_| {});
    assert!(
        matches!(report.stopped, None | Some(Stop::Memory)),
        "{method:?}: {:?}",
        report.stopped
    );
    assert_witnesses_replay(model, &report, 2);
    report
}

fn explore(model: &Model, methods: &[Method], memory: usize) -> Reach {
    let mut options = ReachOptions::default();
    (options.exhaustive, options.budget.memory) = (true, memory);
    search_only_with(&mut options.budget, methods);
    reach(model, &options, &mut |_| {})
}

#[test]
fn the_sweep_agrees_with_the_exact_search() {
    let (mut compared, mut finished, mut reduced, mut answered) = (0, 0, 0, 0);
    let seeds = seeds(60);
    for seed in seeds.clone() {
        let text = team(seed);
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let model = model(&text);
            let plain = explore(&model, &[Method::Exact], 1 << 19);
            if plain.stopped.is_some() {
                return;
            }
            let swept = explore(&model, &[Method::Sweep], 1 << 22);
            // Alone, it cannot finish from an asymmetric start, or skip over a fast tick.
            assert!(swept.states.iter().all(|state| plain.states.contains(state)));
            assert!(swept.states == plain.states || swept.stopped.is_some());
            finished += usize::from(swept.stopped.is_none());
            compared += 1;
            reduced += usize::from(3 * swept.nodes < plain.nodes);

            let [exact, sweep] = [Method::Exact, Method::Sweep]
                .map(|method| (format!("{method:?}"), check_with(&model, method, 1 << 21)));
            assert_agree(&exact, &sweep);
            if exact.1.stopped.is_none() && sweep.1.stopped.is_none() {
                let faulty = |it: &Report| it.faults.iter().map(|it| it.0).collect::<BTreeSet<_>>();
                assert_eq!(faulty(&exact.1), faulty(&sweep.1));
            }
            for (ours, theirs) in answers(&sweep.1).iter().zip(answers(&exact.1)) {
                if [ours, theirs].iter().all(|it| !matches!(it.outcome, Outcome::Unknown(..))) {
                    assert_eq!(ours.outcome, theirs.outcome);
                    answered += 1;
                }
            }
        }));
        assert!(outcome.is_ok(), "seed {seed}:\n{text}");
    }
    println!("{compared} models compared, {reduced} much reduced, {answered} answers");
    assert!(10 * finished > 9 * compared, "{finished}");
    assert!(2 * compared > seeds.count() && 8 * reduced > compared && answered > compared);
}

#[test]
fn the_order_of_independent_steps_costs_nothing() {
    let found = explore(&model(&format!("const N = 5; {LONERS}")), &[Method::Sweep], 1 << 24);
    assert_eq!((found.states.len(), found.nodes), (15, 3usize.pow(5)));
}

#[test]
fn like_processes_cost_a_polynomial() {
    let text = format!(
        "const N = 12; {FISCHER} assert never inside > 1;
        assert never exists i in 1..N, j in 1..i - 1: W[i].critical && W[j].critical;
        assert possible W[7].critical && W[12].waiting;"
    );
    let (model, mut options) = (model(&text), options(Engine::Zone, 1));
    options.budget.memory = 1 << 25;
    set_thorough(&mut options, true);
    let report = check(&model, &options, &mut |_| {});
    assert_eq!((report.verdict, &report.stopped), (Verdict::NonZeno, &None));
    assert!(stuck(&report).time_goes_on());
    assert!(
        answers(&report).iter().all(|it| it.outcome == Outcome::Holds),
        "{:?}",
        answers(&report)
    );
}

#[test]
fn the_members_of_a_scalar_set_are_alike() {
    let text = "typedef scalar[6] id_t; bool asks[id_t];
        chan ask[id_t], go[id_t], leave;
        process Client(const id_t id) {
          clock x; state idle, waiting, served { x <= 3 }; init idle;
          trans idle -> waiting { guard x >= 1; sync ask[id]!; },
            waiting -> served { sync go[id]?; assign x = 0; },
            served -> idle { sync leave!; assign x = 0; };
        }
        process Desk() {
          id_t last; state free, busy; init free;
          trans free -> free { select e : id_t; sync ask[e]?; assign asks[e] = true, last = e; },
            free -> busy { guard asks[last]; sync go[last]!; assign asks[last] = false; },
            free -> busy { select e : id_t; guard asks[e]; sync go[e]!; assign asks[e] = false; },
            busy -> free { sync leave?; };
        }
        system Client, Desk;";
    let model = Formats::default().of(text).read(text, None).model.unwrap();
    let [plain, swept] =
        [Method::Exact, Method::Sweep].map(|method| explore(&model, &[method], 1 << 24));
    assert_eq!(explore(&model, &Method::ALL, 1 << 24).states, plain.states);
    assert!(10 * swept.nodes < plain.nodes, "{} of {}", swept.nodes, plain.nodes);
}

#[test]
fn one_unlike_process_is_not_taken_for_the_others() {
    let hasty = FISCHER.replace("x > 10 &&", "x > (if i == 3 then 5 else 10) &&");
    let report = check_with(
        &model(&format!("const N = 5; {hasty} assert never inside > 1;")),
        Method::Sweep,
        1 << 24,
    );
    assert_eq!(answers(&report)[0].outcome, Outcome::Fails);
}

/// The sweep must list the same states as the exact search. Returns their names.
fn same_states(text: &str) -> Vec<String> {
    let model = model(text);
    let [plain, swept] =
        [Method::Exact, Method::Sweep].map(|method| explore(&model, &[method], 1 << 26));
    assert_eq!((&swept.states, swept.stopped), (&plain.states, None), "in\n{text}");
    swept.states.iter().map(|&state| model.state_name(state)).collect()
}

#[test]
fn a_name_that_is_more_than_a_name_is_no_symmetry() {
    let tests =
        ["lock > 2", "lock + 1 == 4", "lock == 3", "flag[2] == 1", "lock != 0 && lock % 3 == 0"];
    let others = ["x > 2 && x <= lock", "lock != 0 && flag[3 - lock] == 1", "flag[0] < flag[1]"];
    for test in tests.iter().chain(&others) {
        let states = same_states(&format!(
            "int lock in [0, 3]; int flag[3] in [0, 1];
            process W[i in 1..3] {{ initial state idle; state in_charge;
              idle -> in_charge when lock == 0 do lock := i, flag[i - 1] := 1; }}
            process Judge {{ clock x; initial state calm; state odd; calm -> odd when {test}; }}"
        ));
        assert!(states.contains(&"Judge.odd".into()), "{test}");
    }
}

#[test]
fn the_order_within_a_broadcast_can_tell_receivers_apart() {
    let states = same_states(
        "int last in [0, 3];
        process W[i in 1..3] { initial state idle; state told, won;
          hear: idle -> told do last := i; told -> won when last == i; }
        process S { initial state ready; state done; say: ready -> done; }
        sync S.say, W[j in 1..3].hear?;",
    );
    assert_eq!(states.iter().filter(|it| it.ends_with("won")).collect::<Vec<_>>(), ["W[3].won"]);
}

#[test]
fn no_step_sees_what_happens_later() {
    // `Late` acts at time 5 or later, so a step that sees it cannot be 4 before time 6.
    for (rule, sync) in [
        ("when v == 1 do w := 1, y := 0", ""),
        ("do w := v, y := 0", ""),
        ("do if v == 1 { w := 1 }, y := 0", ""),
        ("when shared < 1 && z >= 1 do w := 1, y := 0", ""),
        ("do w := 1, y := 0", "sync Early.look, Late.object?;"),
    ] {
        let states = same_states(&format!(
            "int v in [0, 1]; clock shared;
            process Late {{ clock x; initial state before; state after, angry;
              before -> after when x >= 5 do v := 1, shared := 0, x := 0;
              object: before -> angry do x := 0; }}
            process Early {{ clock y, z; int w in [0, 1]; initial state a; state b, c;
              look: a -> b {rule}; b -> c when w == 1 && v == 1 && y >= 4 && z <= 6; }}
            {sync}"
        ));
        assert!(
            states.contains(&"Early.b".into()) && !states.contains(&"Early.c".into()),
            "{rule}"
        );
    }
}

#[test]
fn timelines_may_drift_beyond_the_range_of_a_matrix() {
    let text = "process P[i in 1..2] { clock x, age; int n in [0, 150];
          initial state run invariant x <= 100 + i; state done;
          run -> run when x == 100 + i && n < 150 do n := n + 1, x := 0;
          run -> done when n == 150 && age >= 7; }
        assert possible P[1].done && P[2].n == 148; assert never P[1].done && P[2].n == 147;";
    let report = check_with(&model(text), Method::Sweep, 1 << 26);
    assert!(
        answers(&report).iter().all(|it| it.outcome == Outcome::Holds),
        "{:?}",
        answers(&report)
    );
}

#[test]
fn a_long_loop_is_sought_again_from_a_node_whose_zone_is_gone() {
    let text = "process P { clock x; int n, ballast[900] in [0, 4999]; initial state a; state b, c;
          a -> b when x >= 2 do x := 0; b -> c when x >= 1; c -> c do n := (n + 1) % 5000; }
        process Q { clock y; initial state a invariant y <= 1; state b; a -> b do y := 0; b -> b when y >= 9 do y := 0; }";
    let mut options = options(Engine::Zone, 1);
    options.zeno_only = true;
    search_only_with(&mut options.budget, &[Method::Sweep]);
    let report = check(&model(text), &options, &mut |_| {});
    assert_eq!((report.loops.len(), report.complete), (1, true));
}

#[test]
fn a_fast_tick_is_still_skipped() {
    let text = "process Tick { clock t; initial state a invariant t <= 2; a -> a do t := 0; }
        process Wait { clock x; initial state a invariant x <= 3000000; state b; a -> b when x > 3000000; }";
    assert_eq!(explore(&model(text), &Method::ALL, 1 << 22).stopped, None);
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let text = format!(
        "const N = 7; {LONERS} assert possible forall i in 1..N: P[i].c && P[i].x > i;
        assert never P[1].c && P[1].x > 3;"
    );
    let model = model(&text);
    let [one, three] = [1, 3].map(|threads| {
        let mut options = options(Engine::Zone, 1);
        search_only_with(&mut options.budget, &[Method::Sweep]);
        set_threads(&mut options.budget, threads);
        check(&model, &options, &mut |_| {})
    });
    assert!(one.nodes > 2000 && answers(&one).iter().all(|it| it.outcome == Outcome::Holds));
    assert_eq!(format!("{one:?}"), format!("{three:?}"));
}
