use super::{Prospects, prospects};
use crate::lower::from_text;
use crate::{Model, Rational, Replay, Step};

pub(crate) const MODELS: [&str; 4] = [
    "clock x, y; symbol a, b; int n in [0, 2];
     initial state p invariant x < 4; state q invariant y <= 3 && n < 2; urgent state u;
     p -> q when x > 1 do push a in [0, 2], x := [0, 1];
     p -> p when x >= 2 && y <= 6 do x := 0, n := n + 1;
     p -> u do pop a in (1, 5], y := 0;
     q -> p when x in [1, 2) do push b in [0, 3], pop b in [2, 9], y := 1;
     q -> q do y := [2, 7], n := 0;
     u -> p do x := 3, n := 0;",
    "int v in [0, 1];
     process S { clock s; initial state r invariant s <= 3; committed state c;
       go: r -> c when s >= 1 do s := 0; go: r -> r when s > 2 do s := 0; c -> r do v := 1 - v; }
     process R[i in 1..2] { clock r; initial state l;
       go: l -> l when r >= i do r := 0; hear: l -> l when v == i - 1; l -> l when r < 1; }
     sync S.go, R[1].go, R[2].hear?; sync S.go, R[2].go;",
    "clock x; symbol a; initial state p invariant x <= 2;
     p -> p when x > 0 do push a, x := 0; p -> p do pop a in [0, 1], pop a in [2, 3];",
    "int d in [1, 3] = 3; clock x;
     process A { initial state a invariant x <= d; a -> a when x >= 1 do x := 0, d := 3; }
     process B { initial state b; b -> b do d := d - 1; }",
];

/// Whether the replay takes `edges` after `delay`, with any whole values that it might choose.
fn fires(model: &Model, at: &Replay, edges: &[usize], delay: &Rational) -> bool {
    let values: Vec<Rational> = (0..4).map(Rational::from).collect();
    let mut resets = vec![Vec::new()];
    for clock in 0..model.clocks.len() {
        for others in resets.clone() {
            resets.extend(values.iter().map(|it| [&others[..], &[(clock, it.clone())]].concat()));
        }
    }
    let pushes = values.iter().map(|age| vec![age.clone()]).chain([Vec::new()]);
    pushes.flat_map(|pushed| resets.iter().map(move |resets| (pushed.clone(), resets.clone()))).any(
        |(pushed, resets)| {
            let step = Step { delay: delay.clone(), edges: edges.into(), resets, pushed };
            at.clone().step(&step).is_ok()
        },
    )
}

fn allows(next: &Prospects, edges: &[usize], delay: &Rational) -> bool {
    next.possible.iter().filter(|step| step.edges == edges).any(|step| {
        let (low, high) = (&step.delays.low, step.delays.high.as_ref());
        (low.value < *delay || (low.value == *delay && !low.open))
            && high.is_none_or(|high| *delay < high.value || (*delay == high.value && !high.open))
    })
}

#[test]
fn random_walks_agree_with_the_replay() {
    let mut random = fastrand::Rng::with_seed(1);
    let delays: Vec<Rational> = (0..9).map(|n| &Rational::from(n) / &2.into()).collect();
    for model in MODELS.map(|text| from_text(text).unwrap()) {
        let initial: Vec<usize> = model.processes.iter().map(|it| it.initial[0]).collect();
        let start = Replay::new(&model, &initial).unwrap();
        let mut at = start.clone();
        let mut seen: Vec<Vec<usize>> = (0..model.edges.len()).map(|edge| vec![edge]).collect();
        for _ in 0..40 {
            let next = prospects(&model, &at);
            for (id, edge) in model.edges.iter().enumerate() {
                let is_possible = next.possible.iter().any(|step| step.edges.contains(&id));
                let is_blocked = next.blocked.iter().any(|it| it.edge == id);
                assert_eq!(is_blocked, at.states().contains(&edge.from) && !is_possible);
            }
            for step in &next.possible {
                at.clone().step(&step.after(step.delays.clone().simplest())).unwrap();
                if !seen.contains(&step.edges) {
                    seen.push(step.edges.clone());
                }
            }
            for (edges, delay) in seen.iter().flat_map(|it| delays.iter().map(move |d| (it, d))) {
                let real = fires(&model, &at, edges, delay);
                assert_eq!(allows(&next, edges, delay), real, "{edges:?} after {delay} at {at:?}");
            }
            let steps = next.possible.iter().flat_map(|step| {
                let allowed = delays.iter().filter(|delay| allows(&next, &step.edges, delay));
                allowed.map(|delay| step.after(delay.clone()))
            });
            match random.choice(steps.collect::<Vec<_>>()) {
                Some(step) => at.step(&step).unwrap(),
                None => at = start.clone(),
            }
        }
    }
}
