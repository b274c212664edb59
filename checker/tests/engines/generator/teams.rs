//! Networks without a stack for the sweep: an array of like processes beside a few others, loosely
//! or tightly coupled, and now and then with a flaw in their symmetry. They come as text.

use fastrand::Rng;

struct Writer {
    rng: Rng,
    /// Of all constants of time.
    scale: u32,
    /// The chance in percent that a rule uses something shared.
    coupling: u8,
    /// The chance that such a use tells the instances apart.
    flaws: u8,
}

const STATES: usize = 3;

pub fn team(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    // At the larger scales, zones of 16 bits soon drift too far.
    let scale = rng.choice([1, 1, 30, 60, 1_000_003]).unwrap();
    let (coupling, flaws) = (rng.choice([0, 10, 25, 50]).unwrap(), rng.choice([0, 0, 15]).unwrap());
    Writer { rng, scale, coupling, flaws }.network()
}

impl Writer {
    fn network(&mut self) -> String {
        let (size, owner) = (self.rng.usize(2..=3), self.pick(&["0", "0", "0", "1"]));
        let mut text = format!(
            "const N = {size};\nint lock in [0, N] = {owner};\nint last in [0, N];\n\
             int count in [0, 2];\nint flag[N] in [0, 1];\nclock g;\n"
        );
        let syncs = [
            ("sync W[i].a, S.a for i in 1..N;", 40),
            ("sync S.b, W[j in 1..N].hear?;", 15),
            ("sync W[i].b, W[j in 1..i - 1].hear?, W[j in i + 1..N].hear? for i in 1..N;", 10),
            ("sync W[i].c, W[i % N + 1].a for i in 1..N;", 8),
            ("sync S.c, T.c;", 30),
            ("urgent sync W[i].hear, S.hear for i in 1..N;", 12),
        ];
        let syncs: Vec<&str> = syncs.iter().filter(|it| self.chance(it.1)).map(|it| it.0).collect();
        let has_third = syncs.contains(&"sync S.c, T.c;");
        text += &self.process("W[i in 1..N]", true);
        text += &self.process("S", false);
        text += &if has_third { self.process("T", false) } else { String::new() };
        text += &syncs.join("\n");
        for _ in 0..self.rng.usize(1..=3) {
            text += &format!("\n{};", self.query());
        }
        text
    }

    fn process(&mut self, head: &str, is_member: bool) -> String {
        let mut text = format!("process {head} {{\n  clock x;\n  int n in [0, 1];\n");
        for state in 0..STATES {
            let initial = if state == 0 || self.chance(4) { "initial " } else { "" };
            let stop = if state > 0 && self.chance(12) {
                self.pick(&["urgent ", "committed "])
            } else {
                ""
            };
            let invariant = match self.rng.u8(..100) {
                0..35 => format!(" invariant x {} {}", self.pick(&["<", "<=", "<="]), self.time(1)),
                35..38 if initial.is_empty() => format!(" invariant x >= {}", self.time(0)),
                38..48 if self.chance(self.coupling) => {
                    format!(" invariant {}", self.pick(&["count < 2", "g <= 2", "x <= count"]))
                }
                _ => String::new(),
            };
            text += &format!("  {initial}{stop}state s{state}{invariant};\n");
        }
        for rule in 0..self.rng.usize(STATES + 1..=STATES + 2) {
            let label = *["a", "b", "c", "hear"].get(rule).unwrap_or(&"d");
            let (from, to) = match rule < STATES {
                true => (rule, (rule + 1) % STATES),
                false => (self.rng.usize(..STATES), self.rng.usize(..STATES)),
            };
            let (tests, actions) = self.rule(is_member, label != "hear");
            text += &format!("  {label}: s{from} -> s{to}{tests}{actions};\n");
        }
        if !is_member && self.chance(self.coupling) {
            text += self.pick(&[
                "  s1 -> s2 when lock == 0 do lock := [1, N];\n",
                "  s2 -> s0 when last == v && flag[v - 1] == 1 do last := 0 for v in 1..N;\n",
                "  s0 -> s1 when lock != 0 do flag[lock - 1] := 0;\n",
            ]);
        }
        text + "}\n"
    }

    fn rule(&mut self, is_member: bool, is_timed: bool) -> (String, String) {
        let (mut tests, mut actions) = (Vec::new(), Vec::new());
        if is_timed && self.chance(65) {
            tests.push(self.clock_test(if self.coupling > 20 {
                &["x", "x", "x", "g"]
            } else {
                &["x"]
            }));
        }
        match self.rng.u8(..100) {
            0..55 => actions.push("x := 0".into()),
            55..60 => actions.push(format!("x := [0, {}]", self.time(0))),
            _ => {}
        }
        tests.extend(self.chance(10).then(|| self.pick(&["n == 0", "n == 1"]).into()));
        actions.extend(self.chance(15).then(|| self.pick(&["n := 1 - n", "n := n + 1"]).into()));
        let shared_tests = [
            &["lock == 0", "count < 2", "lock != last", "lock != 0 && flag[lock - 1] == 1"][..],
            &["lock == i", "lock != i", "last == i", "flag[i - 1] == 0", "lock == 0"],
            &["lock < 2", "lock == 1", "flag[0] == 1", "count == lock", "lock + last == 3"],
        ];
        let shared_actions = [
            &["lock := 0", "count := count + 1", "count := 0", "last := lock", "g := 0"][..],
            &["lock := i", "lock := i", "flag[i - 1] := 1", "flag[i - 1] := 0"],
            &["lock := 2", "count := last", "flag[1] := 1", "last := N - lock"],
        ];
        for (list, choices) in [(&mut tests, shared_tests), (&mut actions, shared_actions)] {
            if self.chance(self.coupling) {
                let kind = if self.chance(self.flaws) {
                    2
                } else {
                    usize::from(is_member && self.chance(60))
                };
                list.push(self.pick(choices[kind]).into());
            }
        }
        let join = |word: &str, list: Vec<String>, between: &str| match list.is_empty() {
            true => String::new(),
            false => format!(" {word} {}", list.join(between)),
        };
        (join("when", tests, " && "), join("do", actions, ", "))
    }

    fn query(&mut self) -> String {
        let [p, q, r] = [(); 3].map(|()| format!("s{}", self.rng.usize(..STATES)));
        let (own, other) =
            (self.clock_test(&["W[i].x"]), self.clock_test(&["S.x", "W[1].x", "time"]));
        match self.rng.u8(..10) {
            0 => {
                format!("assert never exists i in 1..N, j in 1..N: i != j && W[i].{p} && W[j].{q}")
            }
            1 => format!("assert possible exists i in 1..N: W[i].{p} && {own} && S.{q}"),
            2 => format!("assert possible forall i in 1..N: W[i].{p} && {own}"),
            3 => format!("assert possible W[1].{p} && W[2].{q} && S.{r} && {other}"),
            4 => format!("assert never W[N].{p} && lock == N && {other}"),
            5 => format!("assert never deadlock && S.{p}"),
            6 => format!("measure max S.x when S.{p} && forall i in 1..N: !W[i].{q}"),
            7 => format!("measure min time when S.{p} && exists i in 1..N: W[i].{q}"),
            8 => format!("measure max {} when W[N].{p}", self.pick(&["lock", "count", "W[1].x"])),
            _ => format!("assert S.{p} leads to S.{q} within {}", self.time(1)),
        }
    }

    fn clock_test(&mut self, clocks: &[&'static str]) -> String {
        let (clock, relation) = (self.pick(clocks), self.pick(&["<", "<=", "==", ">=", ">=", ">"]));
        format!("{clock} {relation} {}", self.time(u32::from(relation == "<")))
    }

    fn time(&mut self, least: u32) -> u32 {
        self.rng.u32(least..=3) * self.scale
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        self.rng.choice(choices).unwrap()
    }
}
