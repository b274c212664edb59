use expect_test::{Expect, expect};

use super::Simulation;
use crate::internal::Formats;
use crate::lower::from_text;
use crate::runs::prospects::prospects;
use crate::runs::prospects::tests::MODELS;
use crate::{Budget, Model, Replay};

const CALLS: &str = "clock x; symbol req; int n in [0, 1];
    process P { initial state idle; initial state off; state busy invariant x <= 5;
    call: idle -> busy when x > 2 do x := [0, 2], push req in (1, 3);
    more: busy -> busy do n := n + 1;
    done: busy -> idle when x >= 4 do pop req in [0, 8]; }";

fn outlook(simulation: &Simulation) -> String {
    let outlook = simulation.outlook();
    let offers = outlook
        .offers
        .iter()
        .map(|it| format!("{} | {} | {}", it.name, it.when, it.changes.join(", ")));
    let lines = [outlook.waiting.clone()].into_iter().chain(offers);
    lines.chain(outlook.hindrances.iter().map(|it| it.text.clone())).map(|it| it + "\n").collect()
}

fn take(
    simulation: &mut Simulation,
    name: &str,
    delay: Option<&str>,
    values: &[Option<&str>],
) -> Result<(), String> {
    let offer = simulation.outlook().offers.into_iter().find(|it| it.name == name).unwrap();
    simulation.take(&offer, delay, values)
}

/// Not the model, which is the same in all that are compared.
fn configuration(model: &Model, at: &Replay) -> String {
    let clocks: Vec<_> = (0..model.clocks.len()).map(|clock| at.clock(clock)).collect();
    format!("{:?}", (at.time(), at.states(), at.ints(), clocks, at.stack().collect::<Vec<_>>()))
}

fn first_outlook(text: &str, expected: Expect) {
    let model = Formats::default().of(text).read(text, None).model.unwrap();
    expected.assert_eq(&outlook(&Simulation::new(&model, &[]).unwrap()));
}

#[test]
fn random_walks_replay_and_survive_saving_and_going_back() {
    for model in MODELS.iter().chain([&CALLS]).map(|text| from_text(text).unwrap()) {
        for seed in 0..8 {
            let mut simulation = Simulation::new(&model, &[]).unwrap();
            let mut seen = vec![configuration(&model, simulation.now())];
            for _ in 0..150 {
                let next = prospects(&model, simulation.now());
                let walked = simulation.walk(1, seed, &Budget::default());
                assert_eq!(walked.is_err(), next.possible.is_empty(), "{walked:?}");
                seen.extend(walked.map(|()| configuration(&model, simulation.now())));
            }
            let (run, _) = simulation.past();
            assert_eq!(configuration(&model, &run.replay(&model).unwrap()), seen[seen.len() - 1]);

            let mut at_once = Simulation::new(&model, &[]).unwrap();
            at_once.walk(150, seed, &Budget::default()).ok();
            assert_eq!(at_once.save(), simulation.save());

            let (mut restored, cut) = Simulation::restore(&model, &simulation.save()).unwrap();
            assert_eq!(cut, None);
            let mut random = fastrand::Rng::with_seed(seed);
            for position in (0..20).map(|_| random.usize(..seen.len())) {
                restored.go_to(position);
                assert_eq!(configuration(&model, restored.now()), seen[position]);
            }
            for offer in restored.outlook().offers {
                let position = restored.position();
                restored.take(&offer, None, &[]).unwrap();
                assert_eq!(restored.steps().len(), position + 1);
                restored.go_to(position);
            }
        }
    }
}

#[test]
fn delays_and_values_are_chosen_within_their_windows() {
    let model = from_text(CALLS).unwrap();
    let simulation = &mut Simulation::new(&model, &[]).unwrap();
    let mut log = outlook(simulation);
    for (delay, values) in [
        ("2", &[][..]),
        ("-1", &[]),
        ("3", &[Some("2.5")]),
        ("3", &[None, Some("3")]),
        ("3", &[None, None, Some("1")]),
    ] {
        log += &(take(simulation, "P.call", Some(delay), values).unwrap_err() + "\n");
    }
    take(simulation, "P.call", None, &[Some("1/3"), Some("2.5")]).unwrap();
    assert_eq!(simulation.now().time().to_string(), "5/2");
    take(simulation, "P.more", None, &[]).unwrap();
    log += &(simulation.wait("5").unwrap_err() + "\n");
    simulation.wait("4").unwrap();
    log += &outlook(simulation);
    expect![[r#"
        Time can pass for ever.
        P.call | after more than 2 | idle -> busy, x := [0, 2], push req in (1, 3)
        `P.call` can fire after more than 2, not after 2.
        Expected a number such as 2, 5/8 or 0.25, not `-1`.
        `x` must be in [0, 2], and 5/2 is not.
        `age of req` must be in (1, 3), and 3 is not.
        `P.call` does not leave so many values to choose.
        Time can pass by at most 14/3, because of the invariant `x <= 5` of `P.busy`.
        Time can pass by at most 2/3, because of the invariant `x <= 5` of `P.busy`.
        P.done | within 2/3 | busy -> idle, pop req
        `P.more` is disabled, because `n` would be 2, outside its range [0, 1]
    "#]]
    .assert_eq(&log);
}

#[test]
fn an_edit_keeps_the_steps_that_still_hold() {
    let model = from_text(CALLS).unwrap();
    let simulation = &mut Simulation::new(&model, &[]).unwrap();
    take(simulation, "P.call", Some("3"), &[Some("1")]).unwrap();
    simulation.wait("3").unwrap();
    take(simulation, "P.more", None, &[]).unwrap();
    take(simulation, "P.done", None, &[]).unwrap();
    let mut log = String::new();
    for (old, new) in [
        ("call:", "first: off -> off; call:"),
        ("busy", "working"),
        ("n := n + 1", "n := n + 1, x := 4"),
        ("x > 2", "x > 3"),
        ("x <= 5", "x <= 3"),
        ("x := [0, 2]", "x := 0"),
        ("more: busy -> busy do n := n + 1;", ""),
        ("[0, 8]", "[0, 2]"),
        ("initial state idle", "state idle"),
    ] {
        let edited = from_text(&CALLS.replace(old, new)).unwrap();
        let (restored, cut) = Simulation::restore(&edited, &simulation.save()).unwrap();
        log += &format!("{}: {}\n", restored.steps().len(), cut.as_deref().unwrap_or("all"));
    }
    expect![[r#"
        4: all
        4: all
        4: all
        0: Step 1 is no longer possible: `P.call` can fire after more than 3, not after 3. It is dropped, with 3 later steps.
        1: Step 2 is no longer possible: time can pass by at most 2, because of the invariant `x <= 3` of `P.busy`. It is dropped, with 2 later steps.
        3: Step 4 is no longer possible: `P.done` can fire after 1 to 2, not after 0. It is dropped.
        2: Step 3 is no longer possible: `P.more` is gone. It is dropped, with 1 later step.
        3: Step 4 is no longer possible: `P.done` needs `req` no older than 2, and it is 5. It is dropped.
        0: `P.idle` is no longer an initial state. Step 1 is no longer possible: `P.call` does not leave `P.off`. It is dropped, with 3 later steps.
    "#]].assert_eq(&log);
}

#[test]
fn a_rule_is_told_from_its_namesakes_after_they_move() {
    let text = |rules: &str| format!("int n in [0, 9]; initial state p; {rules}");
    let model = from_text(&text("p -> p do n := 1; p -> p do n := 2;")).unwrap();
    let mut simulation = Simulation::new(&model, &[]).unwrap();
    simulation.take(&simulation.outlook().offers[1], None, &[]).unwrap();
    for (rules, value) in [
        ("p -> p do n := 2; p -> p do n := 1;", 2),
        ("p -> p do n := 2;", 2),
        ("p -> p do n := 1; p -> p do n := 3;", 3),
        ("p -> p do n := 1;", 0),
    ] {
        let edited = from_text(&text(rules)).unwrap();
        let (restored, _) = Simulation::restore(&edited, &simulation.save()).unwrap();
        assert_eq!(restored.now().ints(), [value], "{rules}");
    }
}

#[test]
fn a_damaged_history_is_refused_or_cut() {
    let model = from_text(MODELS[1]).unwrap();
    let mut simulation = Simulation::new(&model, &[]).unwrap();
    simulation.walk(20, 1, &Budget::default()).unwrap();
    let (saved, mut random) = (simulation.save(), fastrand::Rng::with_seed(1));
    let mut refused = 0;
    for _ in 0..500 {
        let (mut text, at) = (saved.clone(), random.usize(..saved.len()));
        text.replace_range(at..=at, random.choice(["", "0", "1", "99", ";", "\n", "é"]).unwrap());
        match Simulation::restore(&model, &text) {
            Ok((restored, _)) => drop(restored.past().0.replay(&model).unwrap()),
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 0);
}

#[test]
fn a_walk_ends_where_the_delays_must_shrink_for_ever() {
    let text = "clock x, y; initial state p invariant y < 1; p -> p when x > 0 do x := 0;";
    let model = from_text(text).unwrap();
    let ended = Simulation::new(&model, &[]).unwrap().walk(100_000, 1, &Budget::default());
    assert!(ended.unwrap_err().contains("shrink"));
}

#[test]
fn a_rule_that_waits_for_a_partner_says_what_keeps_that() {
    first_outlook(
        "int n in [0, 1];
         process A { initial state a; ask: a -> a; tell: a -> a; }
         process B { initial urgent state b; state c; ask: b -> b when n == 1; tell: c -> b; }
         sync A.ask, B.ask; sync A.tell, B.tell;",
        expect![[r#"
            No time can pass, because of the urgent state `B.b`. No rule can fire: this is a timelock.
            `A.ask` fires with `B.ask`, which needs `n == 1`, and `n` is 0
            `A.tell` must wait, because `B` is not ready for `tell`
            `B.ask` needs `n == 1`, and `n` is 0
        "#]],
    );
}

#[test]
fn a_uppaal_edge_is_listed_once_for_each_outcome() {
    first_outlook(
        "int[0,2] n; clock x; chan lone; urgent chan u;
         process P() { state a, b; init a; trans
           a -> b { select i : int[1,3]; assign n = i; },
           a -> a { select j : int[0,5]; guard j > 1; },
           a -> b { sync lone!; },
           a -> a { sync u!; }; }
         process Q() { state q; init q; trans q -> q { sync u?; }, q -> q { guard x > 1; }; }
         system P, Q;",
        expect![[r#"
            No time can pass, because of an urgent step out of `P.a` and an urgent step out of `Q.q`.
            P: a -> b | now | n := 1
            P: a -> b | now | n := 2
            P: a -> a | now | 
            P.u! + Q.u? | now | 
            `P: a -> b` is disabled, because `n` would be 3, outside its range [0, 2]
            `P.lone!` has no partner in any other process
            `Q: q -> q` needs `x > 1`, and time stops when `x` is 0
        "#]],
    );
}

#[test]
fn a_priority_is_named_in_place_of_the_tests_that_it_adds() {
    first_outlook(
        "clock x;
         process Low() { state a, b; init a; trans a -> b { guard x >= 3; }, a -> a { }; }
         process High() { state h; init h; trans h -> h { guard x >= 2; }; }
         system Low < High;",
        expect![[r#"
            Time can pass for ever.
            Low: a -> a | in less than 2 | 
            High: h -> h | after 2 or more | 
            `Low: a -> b` gives way to a step of higher priority
        "#]],
    );
}
