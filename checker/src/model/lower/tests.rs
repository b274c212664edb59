use fastrand::Rng;
use tpda_syntax::limits;

use super::from_text;
use crate::Fault;
use crate::model::{Action, End, Expr, Interval, Model, Place, Relation};

const NETWORK: &str = "
const N = 3; symbol s; int turn, flag[N] in [-1, N] = 1;
process Worker[i in 1..N] {
  const LATE = EARLY + 1; const EARLY = 10 * i;
  clock x; int tries in [0, i] = i;
  initial state idle, resting; committed state busy invariant x <= LATE;
  @allow(zeno) go: idle -> busy when i < N && (flag[i] == 0 && x in (EARLY, inf))
    do push s, if i == 1 { x := [1, 2) } else { x := turn + 1 }, pop s;
  hear: busy -> idle; hear: idle -> idle do while tries > 0 { tries := tries - 1 };
}
process Log { initial urgent state ready; note: ready -> ready; say: ready -> ready; ready -> ready; }
sync Worker[i].go, Log.note? for i in 1..N - 1;
sync Log.say, Worker[j in 2..N].hear?;
";

fn model(text: &str) -> Model {
    from_text(text).unwrap()
}

/// The code, the underlined text and the message of the one error.
fn error(text: &str) -> String {
    let [error] = &from_text(text).unwrap_err()[..] else { panic!("several errors") };
    format!("{} «{}» {}", error.code, &text[error.span.clone()], error.message)
}

#[test]
fn each_instance_gets_its_own_variables_states_and_edges() {
    let model = model(NETWORK);
    assert_eq!(model.clocks, ["Worker[1].x", "Worker[2].x", "Worker[3].x"]);
    let ints: Vec<_> =
        model.ints.iter().map(|int| (&*int.name, int.min, int.max, int.initial)).collect();
    assert_eq!((ints[3], ints[5]), (("flag[2]", -1, 3, 1), ("Worker[2].tries", 0, 2, 2)));
    assert_eq!(
        (model.processes[1].states.clone(), &model.processes[1].initial[..]),
        (3..6, &[3, 4][..])
    );
    assert_eq!((model.declared_states.len(), model.rules.len(), model.edges.len()), (4, 6, 12));

    let busy = &model.states[5];
    assert_eq!(
        (&*model.state_name(5), busy.committed, busy.urgent),
        ("Worker[2].busy", true, false)
    );
    assert_eq!(busy.invariant.clocks[0].bound, Expr::Const(21));
    let declared = &model.declared_states[busy.declared];
    assert_eq!((&*declared.name, &NETWORK[declared.span.clone()]), ("Worker.busy", "busy"));
    let last = &model.edges[11];
    assert_eq!((last.rule, last.process, last.from, last.to), (5, 3, 9, 9));
}

#[test]
fn tests_and_actions_are_folded_for_each_instance() {
    let model = model(NETWORK);
    let [first, second, third] = [0, 3, 6].map(|edge| &model.edges[edge]);
    let test = &second.guard.clocks[0];
    assert_eq!((second.guard.ints.len(), second.guard.clocks.len()), (1, 1));
    assert_eq!(
        (&test.clock, test.relation, &test.bound),
        (&Place::Fixed(1), Relation::Greater, &Expr::Const(20))
    );
    assert_eq!((&third.guard.ints[..], third.guard.clocks.len()), (&[Expr::Const(0)][..], 0));

    let [Action::Push(0, age), Action::ResetWithin(_, within), Action::Pop(0, Interval::ALL)] =
        first.actions[..]
    else {
        panic!("{:?}", first.actions)
    };
    assert_eq!(age, Interval::point(0));
    assert_eq!(
        within,
        Interval::new(End { value: 1, open: false }, Some(End { value: 2, open: true }))
    );
    assert!(matches!(second.actions[1], Action::Reset(Place::Fixed(1), Expr::Binary(..))));
}

#[test]
fn a_label_is_synced_only_in_the_instances_that_are_named() {
    let model = model(NETWORK);
    let parts = |sync: usize| {
        model.syncs[sync]
            .parts
            .iter()
            .map(|p| (p.process, &p.edges[..], p.weak))
            .collect::<Vec<_>>()
    };
    assert_eq!(model.syncs.len(), 3);
    assert_eq!(parts(1), [(1, &[3][..], false), (3, &[9], true)]);
    assert_eq!(parts(2), [(3, &[10][..], false), (1, &[4, 5], true), (2, &[7, 8], true)]);
    let alone: Vec<_> = (0..12).filter(|&edge| !model.edges[edge].synced).collect();
    assert_eq!(alone, [1, 2, 6, 11]);
}

#[test]
fn a_range_may_depend_on_the_parameters_before_it() {
    let model = model(
        "process P[i in 0..1, j in i..1] { initial state p; a: p -> p; } sync P[i, j in 1..i].a for i in 0..1;",
    );
    let names: Vec<_> =
        model.processes.iter().map(|process| process.name.as_deref().unwrap()).collect();
    assert_eq!(names, ["P[0,0]", "P[0,1]", "P[1,1]"]);
    assert_eq!((model.syncs.len(), model.syncs[0].parts[0].process), (1, 2));
}

#[test]
fn a_rule_keeps_its_place_and_its_text_on_one_line() {
    let text = "clock x, y; initial state p;\n@allow(zeno) `a b`: p → p when x≤1 /* c */\n ∧ x∈[0:∞) do y:=0;";
    let model = model(text);
    let rule = &model.rules[0];
    assert_eq!((rule.label.as_deref(), rule.accepted), (Some("a b"), true));
    assert_eq!(rule.span, text.find('`').unwrap()..text.len());
    assert_eq!((&*rule.tests, &*rule.actions), ("x <= 1 && x in [0:inf)", "y := 0"));
    assert_eq!((model.clocks.len(), &model.processes[0].name), (2, &None));
}

#[test]
fn errors_of_one_instance_name_it() {
    let within = |body: &str| {
        error(&format!("symbol s; process P[i in 0..2] {{ clock x; initial state p; {body} }}"))
    };
    assert_eq!(
        within("p -> p do push s in [i, 1];"),
        "empty-interval «[i, 1]» the interval [2, 1] is empty, in `P[2]`"
    );
    assert_eq!(
        within("const K = 6 / (1 - i);"),
        "division-by-zero «6 / (1 - i)» this divides by 0, in `P[1]`"
    );
    assert!(within("p -> p do x := [i - 1, 5];").starts_with("negative-bound «i - 1»"));
    assert!(within("clock z[i];").starts_with("out-of-range «i»"));
    assert!(within("int n in [0, 1] = i;").starts_with("out-of-range «i»"));
    assert!(within("initial state q invariant x < i;").starts_with("initial-invariant «x < i»"));
    assert!(
        error("int n in [0, 1]; initial state p invariant n == 1;")
            .starts_with("initial-invariant")
    );
}

#[test]
fn a_sync_names_each_instance_once() {
    let with = |sync: &str| {
        error(&format!("process P[i in 1..2] {{ initial state p; a: p -> p; }} sync {sync};"))
    };
    assert_eq!(
        with("P[i].a, P[i + 1].a for i in 1..2"),
        "unknown-instance «P[i + 1].a» `P[3]` is not an instance of its process"
    );
    assert_eq!(
        with("P[1].a, P[j in 1..2].a?"),
        "duplicate-instance «P[j in 1..2].a?» `P[1]` takes part in this `sync` twice"
    );
}

#[test]
fn a_failing_operation_is_left_to_the_step_that_reaches_it() {
    let model = model(
        "int v[2] in [0, 1]; process P[i in 2..2] { initial state p; p -> p when v[i]; p -> p when 1 / (i - 2); }",
    );
    let faults = [0, 1].map(|edge| model.edges[edge].guard.ints[0].eval(&[0, 0]));
    assert_eq!(faults, [Err(Fault::Index { index: 2, length: 2 }), Err(Fault::DivisionByZero)]);
}

#[test]
fn each_limit_is_named() {
    let rule =
        |rest: &str| format!("clock x; int n in [0, 2000000]; initial state p; p -> p {rest};");
    let process = |head: &str, body: &str| {
        format!("process P[{head}] {{ initial state p; a: p -> p; {body} }}")
    };
    for (text, limit) in [
        (process("i in 1..1000000000", ""), "process instances"),
        (process("i in 1..1000000000, j in 1..-i", ""), "size of a model"),
        (process("i in 1..200", "clock x[100];"), "clocks"),
        (process("i in 1..10000", &"p -> p;".repeat(200)), "size of a model"),
        (
            process("i in 1..1", "") + "sync P[j in 1..0].a for i in 1..1000000000;",
            "size of a model",
        ),
        (rule("when x < n * n"), "constants"),
        (rule("do x := n * 1000000"), "constants"),
        (
            rule(&format!("when n{}", " * n".repeat(limits::OPERATION_DEPTH + 1))),
            "operations in a row",
        ),
    ] {
        let error = error(&text);
        assert!(error.starts_with("limit-exceeded") && error.contains(limit), "{error}");
    }
}

#[test]
fn deep_and_long_expressions_fit_the_stack() {
    let value = |expr: String| {
        let model = model(&format!("int n in [0, 9]; initial state p; p -> p when {expr};"));
        model.edges[0].guard.ints[0].eval(&[1]).unwrap()
    };
    assert_eq!(value(format!("1 - n{}", " + 3 - n - n".repeat(3000))), 3000);
    assert_eq!(value(format!("n{}", " * n".repeat(limits::OPERATION_DEPTH))), 1);
    let depth = limits::NESTING;
    assert_eq!(
        value(format!("{}n{}", "n || n && n < n + n * (".repeat(depth), ")".repeat(depth))),
        1
    );
}

/// An expression over `a`, `b` and `c` with only the parentheses it needs, its precedence, and its value.
fn random_expr(rng: &mut Rng, depth: usize, values: [i64; 3]) -> (String, usize, i64) {
    let operand = |rng: &mut Rng, precedence: usize| match random_expr(rng, depth - 1, values) {
        (text, own, value) if own >= precedence => (text, value),
        (text, _, value) => (format!("({text})"), value),
    };
    let choice = if depth == 0 { rng.usize(..4) } else { rng.usize(..22) };
    match choice {
        0..3 => (["a", "b", "c"][choice].into(), 7, values[choice]),
        3 => ("2".into(), 7, 2),
        4 | 5 => {
            let (text, value) = operand(rng, 6);
            if choice == 4 {
                (format!("-{text}"), 6, -value)
            } else {
                (format!("!{text}"), 6, (value == 0).into())
            }
        }
        6 => {
            let [test, yes, no] = [(); 3].map(|()| operand(rng, 0));
            (
                format!("if {} then {} else {}", test.0, yes.0, no.0),
                0,
                if test.1 != 0 { yes.1 } else { no.1 },
            )
        }
        7 => {
            let (text, value) = operand(rng, 4);
            (format!("{text} in (-2, 2]"), 3, (-1..=2).contains(&value).into())
        }
        _ => {
            let signs = [
                ("||", 1),
                ("&&", 2),
                ("<", 3),
                ("<=", 3),
                ("==", 3),
                ("!=", 3),
                (">=", 3),
                (">", 3),
                ("+", 4),
                ("-", 4),
                ("-", 4),
                ("*", 5),
                ("/", 5),
                ("%", 5),
            ];
            let (sign, precedence) = signs[choice - 8];
            let (left, l) = operand(rng, precedence + usize::from(precedence == 3));
            let (right, r) = Some(operand(rng, precedence + 1))
                .filter(|r| r.1 != 0 || precedence < 5)
                .unwrap_or(("3".into(), 3));
            let value = match sign {
                "||" => (l != 0 || r != 0).into(),
                "&&" => (l != 0 && r != 0).into(),
                "+" => l + r,
                "-" => l - r,
                "*" => l * r,
                "/" => l / r,
                "%" => l % r,
                "!=" => (l != r).into(),
                _ => sign
                    .contains(if l < r {
                        '<'
                    } else if l > r {
                        '>'
                    } else {
                        '='
                    })
                    .into(),
            };
            (format!("{left} {sign} {right}"), precedence, value)
        }
    }
}

#[test]
fn an_expression_has_one_value_as_a_constant_per_instance_and_during_a_run() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let values @ [a, b, c] = [(); 3].map(|()| rng.i64(-3..=3));
        let (expr, _, expected) = random_expr(&mut rng, 4, values);
        for (head, value) in [
            (
                format!(
                    "const a = {a}; const b = {b}; const c = {c}; const K = {expr}; process P {{"
                ),
                "K",
            ),
            (format!("process P[a in {a}..{a}, b in {b}..{b}, c in {c}..{c}] {{"), &expr),
            (format!("int a, b in [-3, 3]; const c = {c}; process P {{"), &expr),
        ] {
            let model = model(&format!(
                "{head} int n in [0, 1]; initial state p; p -> p do n := {value}; }}"
            ));
            let Action::Assign(_, lowered) = &model.edges[0].actions[0] else { panic!() };
            assert_eq!(lowered.eval(&[a as i32, b as i32]), Ok(expected), "{head} {expr}");
        }
    }
}

#[test]
fn formatting_never_changes_the_model() {
    let without_places = |text: &str| {
        let mut model = model(text);
        model.rules.iter_mut().for_each(|rule| rule.span = 0..0);
        model
            .declared_states
            .iter_mut()
            .for_each(|state| (state.span, state.invariant_span) = (0..0, None));
        format!("{model:?}")
    };
    let expected = without_places(NETWORK);
    let gaps = [" ", " ", " ", "\n", "\r\n\r\n", "\t", " /* c */ ", " // c\n"];
    for seed in 0..50 {
        let mut rng = Rng::with_seed(seed);
        let text: String =
            NETWORK.split(' ').flat_map(|word| [word, gaps[rng.usize(..gaps.len())]]).collect();
        assert_eq!(without_places(&tpda_syntax::format(&text).unwrap()), expected, "seed {seed}");
    }
}

/// What each edge has chosen.
fn choices(text: &str) -> Vec<String> {
    let model = model(text);
    (0..model.edges.len()).map(|edge| model.chosen(edge).unwrap_or("-").to_owned()).collect()
}

fn check(text: &str) -> crate::Report {
    crate::check(&model(text), &Default::default(), &mut |_| {})
}

#[test]
fn a_rule_has_an_edge_for_each_choice() {
    let rule = |rule: &str| {
        choices(&format!("int n, a[2] in [0, 9]; bool b; initial state p; p -> p {rule};"))
    };
    assert_eq!(rule("do n := (0, 3)"), ["n = 1", "n = 2"]);
    assert_eq!(
        rule("do a[n] := [0, 1], if n { b := [false, true] }"),
        [
            "a[n] = 0, b = false if set",
            "a[n] = 0, b = true if set",
            "a[n] = 1, b = false if set",
            "a[n] = 1, b = true if set"
        ]
    );
    assert_eq!(
        rule("when i != 2 do n := [i, 3] for i in 1..3"),
        ["i = 1, n = 1", "i = 1, n = 2", "i = 1, n = 3", "i = 3, n = 3"]
    );
    assert_eq!(rule("for i in 0..1, j in i..0"), ["i = 0, j = 0"]);
    assert_eq!(rule("when i > 0 do n := [1, i] for i in 0..1"), ["i = 1, n = 1"]);
    assert_eq!(rule("do if false { n := [1, 8] }"), ["-"]);
    assert_eq!(rule("for i in 1..0"), ["-"]);
}

#[test]
fn a_sync_takes_all_the_edges_of_its_label() {
    let model = model(
        "process P[k in 1..3] { initial state p; p -> p for i in 1..k; go: p -> p for i in 2..k; p -> p; }
         sync P[k in 1..3].go;",
    );
    let edges: Vec<_> = model.syncs[0].parts.iter().map(|part| &part.edges[..]).collect();
    assert_eq!(edges, [&[1][..], &[5], &[10, 11]]);
    assert!(model.edges[1].guard.is_closed());
}

#[test]
fn too_many_choices_are_refused() {
    for rule in [
        "do n := [0, 2000000000]",
        "do n := [1, 999], n := [1, 999]",
        "when false for i in 0..100000",
    ] {
        let error = error(&format!("int n in [0, 2000000000]; initial state p; p -> p {rule};"));
        assert!(error.ends_with("the ways to choose the values of one rule (100000)"), "{error}");
    }
    let many = "process P[k in 1..999] { initial state p; p -> p for i in 1..9999; }";
    assert!(error(many).contains("the size of a model"));
    let empty = "int n in [0, 3]; initial state p; p -> p do n := [1, i] for i in 0..1;";
    assert_eq!(error(empty), "empty-interval «[1, i]» the interval [1, 0] is empty");
}

#[test]
fn findings_speak_of_rules_whatever_they_choose() {
    let report = check(
        "int n in [0, 8]; initial state p; state q;
         p -> p do n := [1, 7]; p -> q when n == i for i in 7..8; p -> q when n == i for i in 8..9;",
    );
    assert_eq!(Vec::from_iter(report.loops.iter().map(|it| &it.rules[..])), [[0]]);
    assert_eq!(report.unreached.unwrap().rules, [2]);
}

#[test]
fn an_urgent_sync_stops_time_while_it_is_enabled() {
    let dead = |sync: &str, guard: &str| {
        let report = check(&format!(
            "bool b; process A {{ clock c; initial state p; state q; p -> q when c > 4; a: p -> q; }}
             process B {{ clock s; initial state p invariant s <= 2; state q, r;
                          p -> q when s >= 1; a: q -> r when {guard}; }} {sync};"
        ));
        report.unreached.unwrap().rules
    };
    assert_eq!(dead("sync A.a, B.a", "!b"), [0; 0]);
    assert_eq!(dead("urgent sync A.a, B.a", "!b"), [0]);
    assert_eq!(dead("urgent sync A.a, B.a", "b"), [1, 3]);
    // A weak part keeps nothing waiting.
    assert_eq!(dead("urgent sync A.a, B.a?", "!b"), [0, 3]);
    assert_eq!(dead("urgent sync B.a?, A.a?", "!b"), [0]);
}

#[test]
fn a_process_accepts_only_the_loops_that_it_takes_part_in() {
    let report = check(
        "@allow(zeno) process A[i in 1..2] { initial state p; p -> p; a: p -> p; }
         process B { initial state p; a: p -> p; p -> p; } sync A[i].a, B.a for i in 1..2;",
    );
    assert_eq!(Vec::from_iter(report.loops.iter().map(|it| &it.rules[..])), [[3]]);
}

#[test]
fn a_bool_is_an_integer_and_declared_names_hide_the_truth_values() {
    let model = model(
        "int n in [0, 1]; bool b[2] = true; const false = 7; initial state true; true -> true do n := true + false;",
    );
    let ints = Vec::from_iter(model.ints.iter().map(|int| (int.min, int.max, int.initial)));
    assert_eq!(ints, [(0, 1, 0), (0, 1, 1), (0, 1, 1)]);
    assert_eq!([0, 1, 2].map(|int| model.int_text(int, 1)), ["1", "true", "true"]);
    assert_eq!(model.edges[0].actions, [Action::Assign(Place::Fixed(0), Expr::Const(8))]);
}
