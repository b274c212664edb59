//! Rules with `for`, chosen integers, urgent syncs and truth values.

use expect_test::expect;
use tpda_syntax::{Kind, parse, resolve};

use crate::{check, check_files};

#[test]
fn what_can_be_chosen() {
    check(
        &[
            "p -> q when x < i do n := [0, i], if n { n := (0, 3) } for i in 1..3;",
            "p -> q do n := (0, 1);",
            "p -> q do n := [0, inf);",
            "p -> q do n := [0, n];",
            "p -> q do while n { if n { n := [0, 1] } };",
            "p -> q for i in 0..n;",
            "p -> q do n := 1 for n in 0..1;",
            "p -> q for i in 0..1, i in 0..1;",
            "p -> q for i in 0..j, j in 0..1;",
            "p -> q for i in 0..1; q -> p when i;",
        ],
        expect![[r#"
            p -> q when x < i do n := [0, i], if n { n := (0, 3) } for i in 1..3;
            p -> q do n := (0, 1);
              empty-interval «(0, 1)» the interval (0, 1) is empty
            p -> q do n := [0, inf);
              out-of-range «[0, inf)» an integer needs a finite range
            p -> q do n := [0, n];
              not-constant «n» a constant is needed here, but `n` is an integer
                help: choose with `for`, and test the value: `when i <= k do n := i for i in 0..N`
            p -> q do while n { if n { n := [0, 1] } };
              misplaced-action «n := [0, 1]» an integer cannot be chosen inside `while`
                help: choose before the `while`, or take one step for each turn
            p -> q for i in 0..n;
              not-constant «n» a constant is needed here, but `n` is an integer
            p -> q do n := 1 for n in 0..1;
              wrong-kind «n» `n` is a parameter, and cannot be changed
            p -> q for i in 0..1, i in 0..1;
              duplicate-name «i» `i` is already declared, as a parameter
                «i» first declared here
            p -> q for i in 0..j, j in 0..1;
              unknown-name «j» unknown constant or integer `j`
                Declare the constant `j`: const j = 1;⏎clock x, y; int n in [0, 3]; symbol a; initial state p; state q;⏎p -> q for i in 0..j, j in 0..1;
            p -> q for i in 0..1; q -> p when i;
              unknown-name «i» unknown clock, integer or constant `i`
                help: did you mean `x`?
                Declare the clock `i`: clock x, y; int n in [0, 3]; clock i;⏎symbol a; initial state p; state q;⏎p -> q for i in 0..1; q -> p when i;
                Declare the integer `i`: int i in [0, 1];⏎clock x, y; int n in [0, 3]; symbol a; initial state p; state q;⏎p -> q for i in 0..1; q -> p when i;
                Declare the constant `i`: const i = 1;⏎clock x, y; int n in [0, 3]; symbol a; initial state p; state q;⏎p -> q for i in 0..1; q -> p when i;
                Change to `x`: p -> q for i in 0..1; q -> p when x;
        "#]],
    );
}

#[test]
fn the_parameter_of_a_rule_hides_values_only() {
    let names = resolve(&parse(
        "clock i; symbol i; initial state i; i: i -> i when i do push i for i in 0..1;",
    ));
    let kinds = names.references().skip(3).map(|it| it.definition.unwrap().kind());
    let expected =
        [Kind::Label, Kind::State, Kind::State, Kind::Parameter, Kind::Symbol, Kind::Parameter];
    assert_eq!((Vec::from_iter(kinds), names.errors()), (expected.into(), vec![]));
}

#[test]
fn truth_values() {
    check(
        &[
            "const ON = true; bool b, c[2] = ON; p -> q when true && b != false do c[b] := !b;",
            "bool b; assert always b == true || false; measure max true;",
            "bool b = 2;",
            "p -> q when true[0];",
            "p -> q do true := 1;",
        ],
        expect![[r#"
            const ON = true; bool b, c[2] = ON; p -> q when true && b != false do c[b] := !b;
            bool b; assert always b == true || false; measure max true;
            bool b = 2;
              out-of-range «2» the initial value 2 is outside the range [0, 1]
            p -> q when true[0];
              wrong-kind «true» `true` is not an array
            p -> q do true := 1;
              unknown-name «true» unknown clock or integer `true`
                help: the truth values are `true` and `false`, and cannot be changed
        "#]],
    );
}

#[test]
fn an_urgent_sync_depends_on_states_and_integers_alone() {
    check_files(
        &[
            "process P { clock x; initial state p; a: p -> p when x > 1; } urgent sync P.a;",
            "symbol s; process P { initial state p; a: p -> p do pop s; } urgent sync P.a;",
            "process P { initial state p; a: p -> p; } urgent sync P.a, ;",
        ],
        expect![[r#"
            process P { clock x; initial state p; a: p -> p when x > 1; } urgent sync P.a;
              urgent-sync «x» a rule that joins an urgent `sync` cannot test a clock
                «P.a» it joins here
            symbol s; process P { initial state p; a: p -> p do pop s; } urgent sync P.a;
              urgent-sync «s» a rule that joins an urgent `sync` cannot pop
                «P.a» it joins here
            process P { initial state p; a: p -> p; } urgent sync P.a, ;
              syntax-error «;» expected a name, found `;`
        "#]],
    );
}
