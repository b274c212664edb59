use expect_test::expect;
use tpda_syntax::{Kind, Scope, is_keyword, is_name, parse, quote_name, resolve};

use crate::samples::{AUTOMATON, NETWORK};
use crate::{check, check_files, codes};

#[test]
fn unknown_names_get_a_near_name_and_a_declaration() {
    check_files(
        &[
            "initial state idle;\nidle -> idel;",
            "// Title\n\nclock timer;\n\n/// Doc\ninitial state p;\np -> p when Timer < 1;",
            "/// Doc\ninitial state p;\np -> p do push frame;",
            "clock x;\ninitial state p invariant x < LIMIT;",
            "const N = 1;\nclock x;\ninitial state p invariant y < N;",
            "process P {\n  initial state p;\n  go: p -> p do z := 0;\n}\nsync P.goo;\nsync Q.go;",
            "process P { initial state p; }\nprocess Q { initial state q; q -> p; }",
        ],
        expect![[r#"
            initial state idle;⏎idle -> idel;
              unknown-name «idel» unknown state `idel`
                help: did you mean `idle`?
                Change to `idle`: initial state idle;⏎idle -> idle;
                Declare the state `idel`: initial state idle;⏎state idel;⏎idle -> idel;
            // Title⏎⏎clock timer;⏎⏎/// Doc⏎initial state p;⏎p -> p when Timer < 1;
              unknown-name «Timer» unknown clock, integer or constant `Timer`
                help: did you mean `timer`?
                Change to `timer`: // Title⏎⏎clock timer;⏎⏎/// Doc⏎initial state p;⏎p -> p when timer < 1;
                Declare the clock `Timer`: // Title⏎⏎clock timer;⏎clock Timer;⏎⏎/// Doc⏎initial state p;⏎p -> p when Timer < 1;
                Declare the integer `Timer`: // Title⏎⏎int Timer in [0, 1];⏎clock timer;⏎⏎/// Doc⏎initial state p;⏎p -> p when Timer < 1;
                Declare the constant `Timer`: // Title⏎⏎const Timer = 1;⏎clock timer;⏎⏎/// Doc⏎initial state p;⏎p -> p when Timer < 1;
            /// Doc⏎initial state p;⏎p -> p do push frame;
              unknown-name «frame» unknown stack symbol `frame`
                Declare the stack symbol `frame`: symbol frame;⏎/// Doc⏎initial state p;⏎p -> p do push frame;
            clock x;⏎initial state p invariant x < LIMIT;
              unknown-name «LIMIT» unknown constant or integer `LIMIT`
                Declare the constant `LIMIT`: const LIMIT = 1;⏎clock x;⏎initial state p invariant x < LIMIT;
            const N = 1;⏎clock x;⏎initial state p invariant y < N;
              unknown-name «y» unknown clock, integer or constant `y`
                help: did you mean `x`?
                Declare the clock `y`: const N = 1;⏎clock x;⏎clock y;⏎initial state p invariant y < N;
                Declare the integer `y`: const N = 1;⏎int y in [0, 1];⏎clock x;⏎initial state p invariant y < N;
                Declare the constant `y`: const N = 1;⏎const y = 1;⏎clock x;⏎initial state p invariant y < N;
                Change to `x`: const N = 1;⏎clock x;⏎initial state p invariant x < N;
            process P {⏎  initial state p;⏎  go: p -> p do z := 0;⏎}⏎sync P.goo;⏎sync Q.go;
              unknown-name «z» unknown clock or integer `z`
                Declare the clock `z`: process P {⏎  clock z;⏎  initial state p;⏎  go: p -> p do z := 0;⏎}⏎sync P.goo;⏎sync Q.go;
                Declare the integer `z`: process P {⏎  int z in [0, 1];⏎  initial state p;⏎  go: p -> p do z := 0;⏎}⏎sync P.goo;⏎sync Q.go;
              unknown-name «goo» unknown label `goo`
                help: did you mean `go`?
                Change to `go`: process P {⏎  initial state p;⏎  go: p -> p do z := 0;⏎}⏎sync P.go;⏎sync Q.go;
              unknown-name «Q» unknown process `Q`
                help: did you mean `P`?
                Change to `P`: process P {⏎  initial state p;⏎  go: p -> p do z := 0;⏎}⏎sync P.goo;⏎sync P.go;
            process P { initial state p; }⏎process Q { initial state q; q -> p; }
              unknown-name «p» unknown state `p`
                help: did you mean `q`?
                Declare the state `p`: process P { initial state p; }⏎process Q { initial state q; state p;⏎q -> p; }
                Change to `q`: process P { initial state p; }⏎process Q { initial state q; q -> q; }
        "#]],
    );
}

#[test]
fn names_are_used_as_what_they_are() {
    check(
        &[
            "p -> q do push x;",
            "p -> a;",
            "p -> q when a < 1;",
            "clock x;",
            "const n = 1;",
            "state q;",
            "const N = 1; p -> q do N := 2;",
            "p -> q when x[0] < 1;",
            "clock z[2]; p -> q do z := 0;",
        ],
        expect![[r#"
            p -> q do push x;
              wrong-kind «x» `x` is a clock, not a stack symbol
                «x» declared here
                help: did you mean `a`?
                Declare the stack symbol `x`: clock x, y; int n in [0, 3]; symbol a; symbol x;⏎initial state p; state q;⏎p -> q do push x;
                Change to `a`: p -> q do push a;
            p -> a;
              wrong-kind «a» `a` is a stack symbol, not a state
                «a» declared here
                help: did you mean `p`?
                Declare the state `a`: state a;⏎p -> a;
                Change to `p`: p -> p;
            p -> q when a < 1;
              wrong-kind «a» `a` is a stack symbol, not a clock, integer or constant
                «a» declared here
                help: did you mean `x`?
                Declare the clock `a`: clock x, y; int n in [0, 3]; clock a;⏎symbol a; initial state p; state q;⏎p -> q when a < 1;
                Declare the integer `a`: int a in [0, 1];⏎clock x, y; int n in [0, 3]; symbol a; initial state p; state q;⏎p -> q when a < 1;
                Declare the constant `a`: const a = 1;⏎clock x, y; int n in [0, 3]; symbol a; initial state p; state q;⏎p -> q when a < 1;
                Change to `x`: p -> q when x < 1;
            clock x;
              duplicate-name «x» `x` is already declared, as a clock
                «x» first declared here
            const n = 1;
              duplicate-name «n» `n` is already declared, as an integer
                «n» first declared here
            state q;
              duplicate-name «q» `q` is already declared, as a state
                «q» first declared here
            const N = 1; p -> q do N := 2;
              wrong-kind «N» `N` is a constant, and cannot be changed
            p -> q when x[0] < 1;
              wrong-kind «x» `x` is not an array
                «x» declared here
            clock z[2]; p -> q do z := 0;
              wrong-kind «z» `z` is an array, and needs an index
                «z» declared here
        "#]],
    );
}

#[test]
fn names_clash_only_where_they_could_be_confused() {
    let model = "clock a; symbol a;
        process a { const a = 1; initial state a; a: a -> a when a do push a; a: a -> a; }
        process b[a in 1..2] { initial state a; a: a -> a; }
        sync a.a, b[a].a for a in 1..2;";
    assert_eq!(codes(model), [""; 0]);
    assert_eq!(codes("process P[i in 1..2] { clock i; initial state p; }"), ["duplicate-name"]);
}

fn describe(text: &str) -> String {
    let resolution = resolve(&parse(text));
    let describe = |found: tpda_syntax::Reference| {
        let kind = found.definition.map_or("?", |definition| definition.kind().noun());
        format!("{}: {:?} {kind}\n", &text[found.span], found.role)
    };
    resolution.references().map(describe).collect()
}

#[test]
fn references_have_roles_even_in_half_typed_text() {
    let head = "const N = 1; clock x; int n in [0, 1]; symbol a; process P { initial state p;";
    let whole = describe(&format!(
        "{head} go: p -> p when x < N && n do x := n, n := 0, push a, pop a; }} sync P.go;"
    ));
    expect![[r#"
        N: Declared constant
        x: Declared clock
        n: Declared integer
        a: Declared stack symbol
        P: Declared process
        p: Declared state
        go: Declared label
        p: Source state
        p: Target state
        x: Tested clock
        N: Read constant
        n: Tested integer
        x: Reset clock
        n: Read integer
        n: Assigned integer
        a: Pushed stack symbol
        a: Popped stack symbol
        P: SyncProcess process
        go: SyncLabel label
    "#]]
    .assert_eq(&whole);
    let broken = describe(&format!(
        "{head} go: p -> p when x < N && n do x := , n := 0, push a, pop a; }} sync P.go,"
    ));
    assert_eq!(broken, whole.replace("n: Read integer\n", ""));
}

#[test]
fn definitions_know_their_place_value_and_doc() {
    let resolution = resolve(&parse(AUTOMATON));
    let at = |text: &str| {
        resolution
            .reference_at(AUTOMATON.rfind(text).unwrap() + text.len())
            .unwrap()
            .definition
            .unwrap()
    };
    assert_eq!(at("LIMIT").value(), Some(7));
    assert_eq!(at("busy").doc().as_deref(), Some("Waits for the answer."));
    assert_eq!(&AUTOMATON[at("busy").declaration_span()], "state busy invariant x <= LIMIT;");
    assert_eq!((at("`a.b`").name(), &AUTOMATON[at("`a.b`").span()]), ("a.b", "`a.b`"));
    assert_eq!(
        resolution.references_to(at("idle").id()).map(|r| &AUTOMATON[r.span]).collect::<Vec<_>>(),
        ["idle"; 3]
    );

    let resolution = resolve(&parse(NETWORK));
    let scope = resolution.scope_at(NETWORK.find("start:").unwrap());
    let wait = resolution.lookup(scope, "WAIT", Kind::Constant).unwrap();
    assert_eq!((wait.value(), wait.process().unwrap().name()), (None, "Worker"));
    assert!(NETWORK[wait.process().unwrap().declaration_span()].ends_with("};\n}"));
    assert_eq!(resolution.lookup(scope, "turn", Kind::Int).unwrap().range(), Some(-1..=3));
    assert_eq!(
        resolution.scope_at(NETWORK.find("\n@allow(zeno) process Log").unwrap()),
        Scope::File
    );
    assert!(resolution.lookup(Scope::File, "WAIT", Kind::Constant).is_none());
}

#[test]
fn computed_values_leave_out_plain_numbers() {
    let text = "const N = 4; int n in [-1, N]; clock x; initial state p; p -> p when x < 2 * N && n + (N - 1) > 3;";
    let resolution = resolve(&parse(text));
    let values = resolution.tree().items().flat_map(|item| resolution.computed_values(item));
    let values: Vec<_> = values.map(|(span, value)| (&text[span], value)).collect();
    assert_eq!(values, [("N", 4), ("2 * N", 8), ("(N - 1)", 3)]);
}

#[test]
fn names_are_told_from_keywords() {
    assert!(["x", "été", "_1", "q₀", "zeno", "`state`", "`a b`"].into_iter().all(is_name));
    assert!(!["", "1x", "a b", "state", "if", "∞", "``", "`a"].into_iter().any(is_name));
    assert!(is_keyword("when") && is_keyword("sync") && !is_keyword("When"));
    assert_eq!([quote_name("x"), quote_name("int"), quote_name("a.b")], ["x", "`int`", "`a.b`"]);
}
