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
        expect![[""]],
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
        expect![[""]],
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
        expect![[""]],
    );
}
