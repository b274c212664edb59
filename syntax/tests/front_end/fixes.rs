//! UPPAAL's habits get our spelling, and no fix does harm.

use expect_test::expect;
use fastrand::Rng;
use tpda_syntax::internal::vetted;
use tpda_syntax::{Diagnostic, parse, resolve};

use crate::samples::{self, MODELS};
use crate::{check_with, errors};

/// A model as someone who knows UPPAAL might write it.
const HABITS: &str = "\
const int N = 2, SLOW = 5;
typedef int[1,N] id_t;
int[0,N] owner = 0, waiting;
bool open = true, shut = false;
chan ask, done;
urgent broadcast chan wake;

process Client(const id_t id) {
  clock x;
  state idle, asked, busy { x <= SLOW };
  init idle;
  trans
    idle -> asked { guard x >= 1 and owner == 0; sync ask!; assign owner = id, waiting++; },
    asked -> busy { sync wake?; assign x = 0; }, // At once.
    busy -> idle { select k : int[0,1]; guard x > k; sync done!; assign owner = 0, x = 0; };
}

process Server() {
  state free, serving, ending;
  commit ending;
  init free;
  free -> serving when open sync ask?;
  wake!: serving -> serving do shut = not open;
  serving -> ending done? do waiting -= 1;
  ending -> free;
}

system Client, Server;
A[] not deadlock
E<> Client(1).busy and Server.serving
A[] forall (i : id_t) Client(i).busy imply owner == i;
Client(1).asked --> Client(1).busy;
";

/// The errors and the lints, with the fixes that an editor offers.
fn offered(text: &str) -> Vec<Diagnostic> {
    let names = resolve(&parse(text));
    let mut all = [names.errors(), names.lints()].concat();
    for found in &mut all {
        found.fixes = found.fixes.iter().filter_map(|fix| vetted(&names, fix)).collect();
    }
    all
}

fn offered_for_errors(text: &str) -> Vec<Diagnostic> {
    offered(text).into_iter().filter(Diagnostic::is_error).collect()
}

#[test]
fn declarations_get_our_spelling() {
    check_with(
        offered_for_errors,
        "initial state p;\n",
        &[
            "const int A = 1, B = A + 1; p -> p when B;",
            "const int[0,3] A = 1;",
            "const bool ON = true;",
            "const int T[2] = {3, 5};",
            "int[0,3] m, a[2], /* why */ k = 1;",
            "int m = 2;",
            "int a, b in [0, 1], c in 0..2 = 1;",
            "int a[2][2] in [0, 1];",
            "bool a = true, b;",
            "bool a[2] = {true, true};",
            "bool a[2] = {true, false};",
            "boolean a;",
            "clock x = 0, y;",
            "meta bool a;",
            "invariant p: 1;",
            "typedef int[0,3] id_t; id_t a; p -> p when a;",
            "clock x; state s { x <= 1 }, t, u {}; s -> t;",
            "clock x; state s invariant x <= 1, t; s -> t;",
            "state s, t, u; commit t;",
            "urgent s;",
            "init p;",
            "init s;",
            "system P;",
            "chan go;",
        ],
        expect![[r#"
            const int A = 1, B = A + 1; p -> p when B;
              foreign-syntax «const int A = 1, B = A + 1;» a constant has no type
                help: write `const A = 1; const B = A + 1;`
                Write `const A = 1; const B = A + 1;`: const A = 1;⏎const B = A + 1; p -> p when B;
            const int[0,3] A = 1;
              foreign-syntax «const int[0,3] A = 1;» a constant has no type
                help: write `const A = 1;`
                Write `const A = 1;`: const A = 1;
            const bool ON = true;
              foreign-syntax «const bool ON = true;» a constant has no type
                help: write `const ON = true;`
                Write `const ON = true;`: const ON = true;
            const int T[2] = {3, 5};
              syntax-error «T» expected `=`, found `T`
                help: a constant is a single number: for a table, write `const C = if i == 0 then 3 else 5;` in the process
            int[0,3] m, a[2], /* why */ k = 1;
              foreign-syntax «int[0,3] m, a[2], /* why */ k = 1;» an integer's range follows its name
                help: write `int m, a[2] in [0, 3]; int k in [0, 3] = 1;`
                Write `int m, a[2] in [0, 3]; int k in [0, 3] = 1;`: /* why */⏎int m, a[2] in [0, 3];⏎int k in [0, 3] = 1;
            int m = 2;
              syntax-error «int m = 2;» an integer needs a range
                help: write the least that it needs, as in `int m in [0, 3];`
                Give it UPPAAL's range, [-32768, 32767]: int m in [-32768, 32767] = 2;
            int a, b in [0, 1], c in 0..2 = 1;
              foreign-syntax «int a, b in [0, 1], c in 0..2 = 1;» the variables of one declaration share their range and their value
                help: write `int a, b in [0, 1]; int c in [0, 2] = 1;`
                Write `int a, b in [0, 1]; int c in [0, 2] = 1;`: int a, b in [0, 1];⏎int c in [0, 2] = 1;
            int a[2][2] in [0, 1];
              syntax-error «[» expected `in` or `,`, found `[`
                help: an array has one dimension: write `a[N * M]`, and index it with `i * M + j`
            bool a = true, b;
              foreign-syntax «bool a = true, b;» the variables of one declaration share their range and their value
                help: write `bool a = true; bool b;`
                Write `bool a = true; bool b;`: bool a = true;⏎bool b;
            bool a[2] = {true, true};
              foreign-syntax «bool a[2] = {true, true};» one value serves all elements of an array
                help: write `bool a[2] = true;`
                Write `bool a[2] = true;`: bool a[2] = true;
            bool a[2] = {true, false};
              syntax-error «{» expected an expression, found `{`
                help: all elements of an array start at one value, and a constant is a single number
            boolean a;
              foreign-syntax «boolean» `boolean` is written `bool`
                Write `bool`: bool a;
            clock x = 0, y;
              foreign-syntax «clock x = 0, y;» every clock starts at 0
                help: write `clock x, y;`
                Write `clock x, y;`: clock x, y;
            meta bool a;
              foreign-syntax «meta bool a;» there are no `meta` variables
                help: write `bool a;`
                Write `bool a;`: bool a;
            invariant p: 1;
              syntax-error «invariant» expected a declaration, found `invariant`
                help: an invariant follows its state: `state busy invariant x <= 4;`
            typedef int[0,3] id_t; id_t a; p -> p when a;
              foreign-syntax «typedef» types have no names
                help: write the range at each use: `int n in [0, 3];`, `process P[i in 0..3] {`
              foreign-syntax «id_t a;» an integer's range follows its name
                help: write `int a in [0, 3];`
                Write `int a in [0, 3];`: typedef int[0,3] id_t; int a in [0, 3]; p -> p when a;
            clock x; state s { x <= 1 }, t, u {}; s -> t;
              foreign-syntax «state s { x <= 1 }, t, u {};» a state's tests follow `invariant`
                help: write `state s invariant x <= 1; state t, u;`
                Write `state s invariant x <= 1; state t, u;`: clock x; state s invariant x <= 1;⏎state t, u; s -> t;
            clock x; state s invariant x <= 1, t; s -> t;
              foreign-syntax «state s invariant x <= 1, t;» the states of one declaration share their invariant
                help: write `state s invariant x <= 1; state t;`
                Write `state s invariant x <= 1; state t;`: clock x; state s invariant x <= 1;⏎state t; s -> t;
            state s, t, u; commit t;
              foreign-syntax «commit t;» a state is marked `committed` where it is declared
                help: write `committed state t;`
                Declare `t` as committed: state s;⏎committed state t;⏎state u; 
            urgent s;
              foreign-syntax «urgent s;» a state is marked `urgent` where it is declared
                help: write `urgent state s;`
                Declare `s` as urgent: urgent state s;
            init p;
              foreign-syntax «init p;» a state is marked `initial` where it is declared
                help: write `initial state p;`
                Declare `p` as initial: 
            init s;
              foreign-syntax «init s;» a state is marked `initial` where it is declared
                help: write `initial state s;`
            system P;
              foreign-syntax «system P;» there is no `system` line: every process runs, with all its instances
                help: `process P[i in 1..3] {` makes three instances
                Remove the declaration: 
            chan go;
              foreign-syntax «chan go;» there are no channels to declare
                help: label the rules, as in `go: a -> b;`, and join them with `sync Sender.go, Receiver.go;`
                Remove the declaration: 
        "#]],
    );
}

#[test]
fn rules_and_queries_get_our_spelling() {
    check_with(
        offered_for_errors,
        "clock x; int n, a[2] in [0, 3]; symbol s; initial state p;\n",
        &[
            "p -> p { guard x > 1; assign x = 0, n++; };",
            "trans p -> p {}, p -> p { select i : int[0,1]; assign n = i; };",
            "p -> p when x = 1 do a[a[n]]--, n *= n + 1, push(s);",
            "p -> p do x := 0; n = 1; pop s;",
            "p -> p for i in 0..1 when n == i;",
            "p -> p when z = 1;",
            "p -> p when x = 1 do f();",
            "p -> p do n := n > 0 ? 1 : 2;",
            "p -> p when n imply x > 1;",
            "state q invariant x' == 0;",
            "p -> p sync go!;",
            "p -> p { assign x = 0; n = 1; }",
            "p -> p do n := random(3);",
            "p -> p do if (n) n := 0;",
            "p -> p do for (i : int[0,1]) { n = 0; };",
            "E[] p\nsup: x, n",
            "A[] not deadlock",
            "assert E<> p and x > 1;",
            "assert always p imply not n;",
            "assert p --> n == 1;",
        ],
        expect![[r#"
            p -> p { guard x > 1; assign x = 0, n++; };
              foreign-syntax «p -> p { guard x > 1; assign x = 0, n++; };» a rule has no braces: its tests follow `when`, and its actions `do`
                help: write `p -> p when x > 1 do x := 0, n := n + 1;`
                Write `p -> p when x > 1 do x := 0, n := n + 1;`: p -> p when x > 1 do x := 0, n := n + 1;
            trans p -> p {}, p -> p { select i : int[0,1]; assign n = i; };
              foreign-syntax «trans p -> p {}, p -> p { select i : int[0,1]; assign n = i; };» a rule has no braces: its tests follow `when`, and its actions `do`
                help: write `p -> p; p -> p do n := i for i in 0..1;`
                Write `p -> p; p -> p do n := i for i in 0..1;`: p -> p;⏎p -> p do n := i for i in 0..1;
            p -> p when x = 1 do a[a[n]]--, n *= n + 1, push(s);
              foreign-syntax «=» equality is tested with `==`
                Write `==`, and mend 3 more slips: p -> p when x == 1 do a[a[n]] := a[a[n]] - 1, n := n * (n + 1), push s;
            p -> p do x := 0; n = 1; pop s;
              foreign-syntax «n» actions are separated by `,`, and `;` ends the rule
                Write `,` before this action, and mend 2 more slips: p -> p do x := 0, n := 1, pop s;
              syntax-error «pop» expected a declaration, found `pop`
                help: actions follow the `do` of a rule, separated by `,`
            p -> p for i in 0..1 when n == i;
              foreign-syntax «p -> p for i in 0..1 when n == i;» `when` comes first, then `do`, then `for`
                help: write `p -> p when n == i for i in 0..1;`
                Write `p -> p when n == i for i in 0..1;`: p -> p when n == i for i in 0..1;
            p -> p when z = 1;
              foreign-syntax «=» equality is tested with `==`
                Write `==`: p -> p when z == 1;
            p -> p when x = 1 do f();
              foreign-syntax «=» equality is tested with `==`
            p -> p do n := n > 0 ? 1 : 2;
              syntax-error «?» expected an operator, `for`, `,` or `;`, found `?`
                help: `c ? a : b` is written `if c then a else b`
            p -> p when n imply x > 1;
              syntax-error «imply» expected an operator, `do`, `for` or `;`, found `imply`
                help: `a imply b` is written `!a || b`
            state q invariant x' == 0;
              syntax-error «'» unexpected character `'` (U+0027)
                help: all clocks run at one rate, and none can be stopped
            p -> p sync go!;
              foreign-syntax «go!» `go!` is written as a label and a `sync`
                help: label the rules, as in `go: a -> b;`, and join them with `sync Sender.go, Receiver.go;`
            p -> p { assign x = 0; n = 1; }
              foreign-syntax «p -> p { assign x = 0; n = 1; }» a rule has no braces: its tests follow `when`, and its actions `do`
                help: write `p -> p do x := 0, n := 1;`
                Write `p -> p do x := 0, n := 1;`: p -> p do x := 0, n := 1;
            p -> p do n := random(3);
              syntax-error «(» expected an operator, `for`, `,` or `;`, found `(`
                help: there are no functions: `if c then a else b` picks a value, and `n := [1, 8]` takes any
            p -> p do if (n) n := 0;
              syntax-error «n» expected an operator or `{`, found `n`
                help: the actions of an `if` or a `while` go in braces: `if n > 0 { n := 0 }`
            p -> p do for (i : int[0,1]) { n = 0; };
              syntax-error «(» expected `:=` or `[`, found `(`
                help: a loop in a step is `while i < N { ..., i := i + 1 }`
            E[] p⏎sup: x, n
              foreign-syntax «E[]» `E[]` has no counterpart
                help: `assert eventually !p;` fails, with a run, where `p` can hold for ever
              foreign-syntax «sup: x, n» `sup` is written `measure max`
                help: write `measure max x; measure max n;`
                Write `measure max x; measure max n;`: E[] p⏎measure max x;⏎measure max n;
            A[] not deadlock
              foreign-syntax «A[] not deadlock» `A[]` is written `assert always`
                help: write `assert always !deadlock;`
                Write `assert always !deadlock;`: assert always !deadlock;
            assert E<> p and x > 1;
              foreign-syntax «assert E<> p and x > 1;» `E<>` is written `assert possible`
                help: write `assert possible p && x > 1;`
                Write `assert possible p && x > 1;`: assert possible p && x > 1;
            assert always p imply not n;
              foreign-syntax «assert always p imply not n;» this condition is in UPPAAL's spelling
                help: write `assert always !(p) || !n;`
                Write `assert always !(p) || !n;`: assert always !(p) || !n;
            assert p --> n == 1;
              foreign-syntax «assert p --> n == 1;» `-->` is written `leads to`
                help: write `assert p leads to n == 1;`
                Write `assert p leads to n == 1;`: assert p leads to n == 1;
        "#]],
    );
}

#[test]
fn channels_become_labels_and_syncs() {
    let first = |text: &str| offered_for_errors(text).into_iter().take(1).collect();
    check_with(
        first,
        "",
        &[
            "process A { initial state p; p -> p go!; }\nprocess B { initial state p; go?: p -> p; }\nprocess C { initial state p; p -> p do go?; }",
            "broadcast chan go, stop;\nprocess A[i in 1..2] { initial state p; p -> p sync go!; }\nprocess B[i in 1..3] { initial state p; p -> p sync go?; }",
            "process A[i in 1..2] { initial state p; p -> p sync go[i]!; }\nprocess B[j in 1..2] { initial state p; p -> p sync go[j]?; }",
            "process A[i in 1..2] { initial state p; p -> p sync go!; p -> p sync go?; }",
            "process A { initial state p; go: p -> p; }\nprocess B { initial state p; go: p -> p; }\nsync A.go!, B.go?;",
            "process A { initial state p; p -> p [go!]; }\nprocess B { initial state p; p -> p when true && go?; p -> p on go?; }",
            "broadcast chan go;\nprocess A { initial state p; p -> p go!; }\nprocess B { initial state p; p -> p when go? && true; }",
            "broadcast chan go;\nprocess A { initial state p; p -> p go!; }\nprocess B { initial state p; p -> go?; }",
            "process A(int &n) { initial state p; p -> p when n; }",
            "process A { initial state p; }\nA1 = A(1);",
        ],
        expect![[r#"
            process A { initial state p; p -> p go!; }⏎process B { initial state p; go?: p -> p; }⏎process C { initial state p; p -> p do go?; }
              foreign-syntax «go!» `go!` is written as a label and a `sync`
                help: label the rules, as in `go: a -> b;`, and join them with `sync Sender.go, Receiver.go;`
                Write `go` with labels and `sync`: process A { initial state p; go: p -> p; }⏎process B { initial state p; go: p -> p; }⏎process C { initial state p; go: p -> p; }⏎⏎sync A.go, B.go;⏎sync A.go, C.go;
            broadcast chan go, stop;⏎process A[i in 1..2] { initial state p; p -> p sync go!; }⏎process B[i in 1..3] { initial state p; p -> p sync go?; }
              foreign-syntax «broadcast chan go, stop;» there are no channels to declare
                help: label the rules, as in `go: a -> b;`, and join them with `sync Sender.go, Receiver.go;`
                Write `go, stop` with labels and `sync`: process A[i in 1..2] { initial state p; go: p -> p; }⏎process B[i in 1..3] { initial state p; go: p -> p; }⏎⏎sync A[i].go, B[i2 in 1..3].go? for i in 1..2;
            process A[i in 1..2] { initial state p; p -> p sync go[i]!; }⏎process B[j in 1..2] { initial state p; p -> p sync go[j]?; }
              foreign-syntax «go[i]!» `go[i]!` is written as a label and a `sync`
                help: label the rules, as in `go: a -> b;`, and join them with `sync Sender.go, Receiver.go;`
                Write `go` with labels and `sync`: process A[i in 1..2] { initial state p; go: p -> p; }⏎process B[j in 1..2] { initial state p; go: p -> p; }⏎⏎sync A[i].go, B[i].go for i in 1..2;
            process A[i in 1..2] { initial state p; p -> p sync go!; p -> p sync go?; }
              foreign-syntax «go!» `go!` is written as a label and a `sync`
                help: label the rules, as in `go: a -> b;`, and join them with `sync Sender.go, Receiver.go;`
            process A { initial state p; go: p -> p; }⏎process B { initial state p; go: p -> p; }⏎sync A.go!, B.go?;
              foreign-syntax «!» a `sync` has no sender: its parts act in their order
                help: `?` marks a part that joins only if it can, as the receiver of a broadcast does
                Write a handshake: process A { initial state p; go: p -> p; }⏎process B { initial state p; go: p -> p; }⏎sync A.go, B.go;
                Write a broadcast: process A { initial state p; go: p -> p; }⏎process B { initial state p; go: p -> p; }⏎sync A.go, B.go?;
            process A { initial state p; p -> p [go!]; }⏎process B { initial state p; p -> p when true && go?; p -> p on go?; }
              foreign-syntax «[go!]» `[go!]` is written as a label and a `sync`
                help: label the rules, as in `go: a -> b;`, and join them with `sync Sender.go, Receiver.go;`
                Write `go` with labels and `sync`: process A { initial state p; go: p -> p; }⏎process B { initial state p; go: p -> p when true; go: p -> p; }⏎⏎sync A.go, B.go;
            broadcast chan go;⏎process A { initial state p; p -> p go!; }⏎process B { initial state p; p -> p when go? && true; }
              foreign-syntax «broadcast chan go;» there are no channels to declare
                help: label the rules, as in `go: a -> b;`, and join them with `sync Sender.go, Receiver.go;`
            broadcast chan go;⏎process A { initial state p; p -> p go!; }⏎process B { initial state p; p -> go?; }
              foreign-syntax «broadcast chan go;» there are no channels to declare
                help: label the rules, as in `go: a -> b;`, and join them with `sync Sender.go, Receiver.go;`
            process A(int &n) { initial state p; p -> p when n; }
              foreign-syntax «process A(int &n) {» the parameters of a process are ranges, in square brackets
                help: `process P[i in 1..3] {` makes three instances
            process A { initial state p; }⏎A1 = A(1);
              foreign-syntax «A1 = A(1);» instances are not declared one by one
                help: `process P[i in 1..3] {` makes three instances
                Remove the declaration: process A { initial state p; }⏎
        "#]],
    );
}

#[test]
fn the_fixes_alone_lead_from_uppaals_spelling_to_ours_in_any_order() {
    let mended = |seed: u64| {
        let (mut rng, mut text) = (Rng::with_seed(seed), HABITS.to_owned());
        for _ in 0..40 {
            let names = resolve(&parse(&text));
            let mut errors = names.errors();
            assert!(errors.iter().all(|it| it.code == "foreign-syntax"), "{text}\n{errors:#?}");
            rng.shuffle(&mut errors);
            match errors.iter().find_map(|it| vetted(&names, it.fixes.first()?)) {
                Some(fix) => text = fix.apply(&text),
                None => break,
            }
        }
        assert_eq!(offered(&text), [], "{text}");
        text
    };
    expect![[r#"
        const N = 2;
        const SLOW = 5;
        int owner in [0, N] = 0;
        int waiting in [0, N];
        bool open = true;
        bool shut = false;

        process Client[id in 1..N] {
          clock x;
          initial state idle;
          state asked;
          state busy invariant x <= SLOW;
            ask: idle -> asked when x >= 1 && owner == 0 do owner := id, waiting := waiting + 1;
            wake: asked -> busy do x := 0; // At once.
            done: busy -> idle when x > k do owner := 0, x := 0 for k in 0..1;
        }

        process Server {
          initial state free;
          state serving;
          committed state ending;
          ask: free -> serving when open;
          wake: serving -> serving do shut := !open;
          done: serving -> ending do waiting := waiting - 1;
          ending -> free;
        }

        urgent sync Server.wake, Client[id in 1..N].wake?;
        sync Client[id].ask, Server.ask for id in 1..N;
        sync Client[id].done, Server.done for id in 1..N;

        assert always !deadlock;
        assert possible Client[1].busy && Server.serving;
        assert always forall i in 1..N: !(Client[i].busy) || owner == i;
        assert Client[1].asked leads to Client[1].busy;
    "#]]
    .assert_eq(&mended(0));
    let lines = |text: &str| {
        let mut lines: Vec<String> = text.lines().map(|line| line.trim().into()).collect();
        lines.sort();
        lines
    };
    let first = lines(&mended(0));
    (1..4).for_each(|seed| assert_eq!(lines(&mended(seed)), first, "seed {seed}"));
}

/// The declarations that have an error, as their text.
fn faulty(text: &str) -> Vec<(&'static str, String)> {
    let tree = parse(text);
    let place = |error: &Diagnostic| text[tree.item_at(error.span.start).span()].to_owned();
    errors(text).iter().map(|error| (error.code, place(error))).collect()
}

/// One of our samples after some edits, or a few lines of UPPAAL's spelling with words astray.
fn broken(rng: &mut Rng) -> String {
    if rng.usize(..8) == 0 {
        let mut text = MODELS[rng.usize(..2)].to_owned();
        for _ in 0..rng.usize(1..3) {
            let (span, new) = samples::edit(rng, &text);
            text.replace_range(span, &new);
        }
        return text;
    }
    let lines: Vec<&str> = HABITS.lines().collect();
    let text = [0; 2].map(|_| lines[rng.usize(..lines.len())]).join("\n");
    let mut words: Vec<&str> = samples::tokens(&text).into_iter().map(|it| it.1).collect();
    for _ in 0..rng.usize(..3).min(words.len()) {
        let (from, to) = (rng.usize(..words.len()), rng.usize(..words.len()));
        match rng.usize(..3) {
            0 => drop(words.remove(from)),
            1 => words.insert(to, words[from]),
            _ => words.swap(from, to),
        }
    }
    let partner = "process Q { initial state q; ask?: q -> q; }";
    match rng.bool() {
        true => format!("process P {{ initial state idle;\n{}\n}}\n{partner}", words.join(" ")),
        false => words.join(" "),
    }
}

#[test]
fn no_fix_leaves_a_new_error() {
    let (mut tried, mut kept) = (0, 0);
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let text = broken(rng);
        let names = resolve(&parse(&text));
        let (old, old_syntax) = (names.errors(), names.tree().errors());
        assert!(old.is_empty() || names.lints().iter().all(|it| it.fixes.is_empty()), "{text}");
        for fix in old.iter().chain(&names.lints()).flat_map(|it| &it.fixes) {
            assert_ne!(fix.apply(&text), text, "seed {seed}: {}", fix.title);
            tried += 1;
            let Some(fix) = vetted(&names, fix) else { continue };
            kept += 1;
            let after = fix.apply(&text);
            let case = format!("seed {seed}: {}\n{text}\n{after}", fix.title);
            let is_old = |new: &Diagnostic, old: &[Diagnostic]| {
                old.iter().any(|it| it.message == new.message)
            };
            let syntax = parse(&after).errors();
            assert!(syntax.len() <= old_syntax.len(), "{case}");
            assert!(syntax.iter().all(|new| is_old(new, &old_syntax)), "{case}");
            // Any other error is in a declaration that could not be read, or is about one.
            let is_intact = |place: &str| {
                names.tree().items().any(|it| !it.has_error() && &text[it.span()] == place)
            };
            for (new, (code, place)) in errors(&after).iter().zip(faulty(&after)) {
                let was_hidden =
                    !old_syntax.is_empty() && (!is_intact(&place) || code == "no-initial-state");
                assert!(is_old(new, &old) || was_hidden, "{new:?}\n{case}");
            }
        }
    }
    assert!(tried > 200 && 2 * kept > tried, "{kept} of {tried}");
}

#[test]
fn an_error_causes_no_lint() {
    for rule in ["do push(a)", "do Push a", "do push", "do push aa", "do /* push a", "do `push a"] {
        let text = format!("symbol a; initial state p; p -> p do pop a;\np -> p {rule};");
        let lints = resolve(&parse(&text)).lints();
        // Where nothing is left of the push, the lint is true, but the rule must stay.
        assert_eq!(lints.len(), usize::from(rule == "do push"), "{rule}");
        assert!(lints.iter().all(|lint| lint.fixes.is_empty()));
    }
}

#[test]
fn a_rule_that_a_sync_needs_is_not_removed() {
    let text = "process P { initial state p; a: p -> p when false; } sync P.a;";
    assert_eq!(
        Vec::from_iter(offered(text).iter().map(|it| (it.code, it.fixes.len()))),
        [("impossible-guard", 0)]
    );
}

#[test]
fn a_shared_label_that_no_sync_names() {
    let process =
        |head: &str| format!("process {head} {{ initial state p; a: p -> p; b: p -> p; }}\n");
    let lints = |heads: &[&str], rest: &str| {
        let text = heads.iter().map(|head| process(head)).collect::<String>() + rest;
        let mut out = String::new();
        for lint in
            offered(&text).iter().filter(|it| !it.is_error() && &text[it.span.clone()] == "a")
        {
            out += &format!("{}\n", lint.message);
            for fix in &lint.fixes {
                out += &format!("  {}\n", fix.edits[0].text.trim().replace('\n', " "));
                assert!(offered(&fix.apply(&text)).iter().all(|it| it.message != lint.message));
            }
        }
        out
    };
    assert_eq!(lints(&["P[i in 1..3]"], ""), "");
    assert_eq!(lints(&["P", "Q"], "sync P.a;"), "");
    assert_eq!(lints(&["P", "Q"], "sync P Q.a,;"), "");
    let all = [
        lints(&["P", "Q", "R"], ""),
        lints(&["P[id in 1..3]", "Q"], "urgent sync Q.b, P[k].b for k in 1..2;"),
        lints(&["P[i in 1..3]", "Q[i in 1..3, j in i..3]"], ""),
    ];
    expect![[r#"
        `P`, `Q` and 1 more share the label `a`, but no `sync` names it, so each fires it alone
          sync P.a, Q.a, R.a;
          sync P.a; sync Q.a; sync R.a;
        `P` and `Q` share the label `a`, but no `sync` names it, so each fires it alone
          sync Q.a, P[k].a for k in 1..2;
          sync P[id].a for id in 1..3; sync Q.a;
        `P` and `Q` share the label `a`, but no `sync` names it, so each fires it alone
          sync P[i].a, Q[i, j].a for i in 1..3, j in i..3;
          sync P[i].a, Q[i2, j].a for i in 1..3, i2 in 1..3, j in i2..3;
          sync P[i].a for i in 1..3; sync Q[i, j].a for i in 1..3, j in i..3;
    "#]]
    .assert_eq(&all.concat());
}
