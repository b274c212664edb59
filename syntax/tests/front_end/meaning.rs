use expect_test::expect;

use crate::{check, check_files, codes};

#[test]
fn a_model_has_its_initial_states() {
    check_files(
        &[
            "",
            "state p;",
            "state p, q;",
            "initial state p, q;",
            "initial state p; initial state q;",
            "process P { initial state p, q; }",
            "process P { state p; }",
            "clock x; initial state p invariant x < 5 && x > 0;",
            "clock x; initial state p invariant x in (0, 1];",
            "clock x; initial state p invariant x <= 0; state q invariant x > 0;",
        ],
        expect![[r#"

              no-initial-state «» the model has no initial state
                help: declare one, such as `initial state idle;`
            state p;
              no-initial-state «state p;» the model has no initial state
                help: declare one, such as `initial state idle;`
                Make `p` initial: initial state p;
            state p, q;
              no-initial-state «state p, q;» the model has no initial state
                help: declare one, such as `initial state idle;`
                Make `p` initial: initial state p;⏎state q;
            initial state p, q;
              multiple-initial-states «q» only one state may be initial
                «p» this one is initial already
            initial state p; initial state q;
              multiple-initial-states «q» only one state may be initial
                «p» this one is initial already
            process P { initial state p, q; }
            process P { state p; }
              no-initial-state «process P {» this process has no initial state
                help: declare one, such as `initial state idle;`
                Make `p` initial: process P { initial state p; }
            clock x; initial state p invariant x < 5 && x > 0;
              initial-invariant «x > 0» the invariant of an initial state is false at the start
                help: clocks start at 0, and integers at their initial value
            clock x; initial state p invariant x in (0, 1];
              initial-invariant «x in (0, 1]» the invariant of an initial state is false at the start
                help: clocks start at 0, and integers at their initial value
            clock x; initial state p invariant x <= 0; state q invariant x > 0;
        "#]],
    );
}

#[test]
fn bounds_are_natural_and_intervals_not_empty() {
    check(
        &[
            "p -> q when x in [2, 1];",
            "p -> q do push a in (1, 1];",
            "p -> q do x := [1, 1);",
            "p -> q when n in [2, 1];",
            "p -> q when x < -1;",
            "const N = 1; p -> q do x := N - 2;",
            "p -> q do pop a in [-1, 1];",
            "p -> q when x < 0 && n > -1;",
            "p -> q do pop a in [0, n];",
        ],
        expect![[r#"
            p -> q when x in [2, 1];
              empty-interval «[2, 1]» the interval [2, 1] is empty
            p -> q do push a in (1, 1];
              empty-interval «(1, 1]» the interval (1, 1] is empty
                help: the single value is [1, 1]
            p -> q do x := [1, 1);
              empty-interval «[1, 1)» the interval [1, 1) is empty
                help: the single value is [1, 1]
            p -> q when n in [2, 1];
              empty-interval «[2, 1]» the interval [2, 1] is empty
            p -> q when x < -1;
              negative-bound «-1» this is -1, but clocks and ages are never negative
            const N = 1; p -> q do x := N - 2;
              negative-bound «N - 2» this is -1, but clocks and ages are never negative
            p -> q do pop a in [-1, 1];
              negative-bound «-1» this is -1, but clocks and ages are never negative
            p -> q when x < 0 && n > -1;
            p -> q do pop a in [0, n];
              not-constant «n» a constant is needed here, but `n` is an integer
        "#]],
    );
}

#[test]
fn constants_have_values() {
    check(
        &[
            "const A = A;",
            "const A = B + 1; const B = C; const C = A; p -> q when x < A;",
            "const A = B * B; const B = 2;",
            "const A = 1 / (2 - 2);",
            "const A = x;",
            "const N = 1; const A = if N > 1 then 6 / (N - 1) else 0;",
            "const N = 1; int v[N] in [0, 1]; p -> q when N > 1 && v[1] do v[1] := 0;",
        ],
        expect![[r#"
            const A = A;
              cyclic-constant «A» `A` depends on itself
            const A = B + 1; const B = C; const C = A; p -> q when x < A;
              cyclic-constant «A» `C` depends on itself
                «A» `A` depends on `C`
            const A = B * B; const B = 2;
            const A = 1 / (2 - 2);
              division-by-zero «1 / (2 - 2)» this divides by 0
            const A = x;
              not-constant «x» a constant is needed here, but `x` is a clock
            const N = 1; const A = if N > 1 then 6 / (N - 1) else 0;
            const N = 1; int v[N] in [0, 1]; p -> q when N > 1 && v[1] do v[1] := 0;
        "#]],
    );
}

#[test]
fn clocks_are_only_tested_against_bounds_and_reset() {
    check(
        &[
            "p -> q when x < y;",
            "p -> q when x - y <= 3;",
            "p -> q when x != 1;",
            "p -> q when x < 1 || y < 1;",
            "p -> q when !(x < 1);",
            "p -> q when x + 1 < 3;",
            "p -> q do x := y;",
            "p -> q do n := x;",
            "p -> q do if x < 1 { n := 0 };",
            "p -> q when (x < n + 1 && (n || !n)) && (y) >= 1 do x := n;",
        ],
        expect![[r#"
            p -> q when x < y;
              clock-difference «x < y» two clocks cannot be compared: a clock is only tested against an integer
            p -> q when x - y <= 3;
              clock-difference «x - y <= 3» two clocks cannot be compared: a clock is only tested against an integer
            p -> q when x != 1;
              misused-clock «x» a clock cannot be tested with `!=`: write one rule with `<` and one with `>`
            p -> q when x < 1 || y < 1;
              misused-clock «x» clock tests are joined by `&&` only: write one rule for each alternative
            p -> q when !(x < 1);
              misused-clock «x» a clock test cannot be negated: write the opposite comparison
            p -> q when x + 1 < 3;
              misused-clock «x» a clock is tested on its own against a bound, as in `x < 3` or `x in [1, 3]`
            p -> q do x := y;
              misused-clock «y» a clock cannot be set from another clock
            p -> q do n := x;
              misused-clock «x» a clock is not an integer: it can only be tested and reset
            p -> q do if x < 1 { n := 0 };
              misused-clock «x» a clock is not an integer: it can only be tested and reset
            p -> q when (x < n + 1 && (n || !n)) && (y) >= 1 do x := n;
        "#]],
    );
}

#[test]
fn integers_and_arrays_fit_their_ranges() {
    check(
        &[
            "int m in [1, 3];",
            "int m in [0, 3) = 3;",
            "int m in (0, 1);",
            "int m in [0, inf);",
            "int m in [-2147483648, 2147483647];",
            "int m in [0, 2147483648];",
            "clock z[0];",
            "clock z[2]; p -> q when z[2] < 1 do z[-1] := 0;",
            "p -> q do while n { pop a };",
        ],
        expect![[r#"
            int m in [1, 3];
              out-of-range «int m in [1, 3];» the initial value 0 is outside the range [1, 3]
                help: give it a value: `= 1`
            int m in [0, 3) = 3;
              out-of-range «3» the initial value 3 is outside the range [0, 2]
            int m in (0, 1);
              empty-interval «(0, 1)» the interval (0, 1) is empty
            int m in [0, inf);
              out-of-range «[0, inf)» an integer needs a finite range
            int m in [-2147483648, 2147483647];
            int m in [0, 2147483648];
              limit-exceeded «[0, 2147483648]» this exceeds the limit on the range of an integer (32 bits)
            clock z[0];
              out-of-range «0» an array needs at least one element, but this is 0
            clock z[2]; p -> q when z[2] < 1 do z[-1] := 0;
              out-of-range «2» the index is 2, but the array has 0 to 1
              out-of-range «-1» the index is -1, but the array has 0 to 1
            p -> q do while n { pop a };
              misplaced-action «pop a» `push` and `pop` cannot stand inside `if` or `while`
                help: write one rule for each case
        "#]],
    );
}

#[test]
fn networks_are_well_formed() {
    check_files(
        &[
            "state s; process P { initial state p; }",
            "process P { symbol a; initial state p; p -> p do push a; }",
            "process P[i in 2..1] { initial state p; }",
            "process P[i in 1..N] { const N = 2; initial state p; }",
            "process P[i in 1..2] { initial state p; a: p -> p; } sync P.a;",
            "clock x; process P { initial state p; a: p -> p when x < 1; } sync P.a?;",
            "symbol s; process P { initial state p; a: p -> p do pop s; } sync P.a?;",
        ],
        expect![[r#"
            state s; process P { initial state p; }
              misplaced-declaration «state s;» in a file with processes, every state and rule stands inside one
                «process P {» the first process
            process P { symbol a; initial state p; p -> p do push a; }
              misplaced-declaration «symbol a;» symbols stand at the top level, since all processes share one stack
            process P[i in 2..1] { initial state p; }
              empty-interval «2..1» a range is empty, so this process has no instance
            process P[i in 1..N] { const N = 2; initial state p; }
              unknown-name «N» unknown constant or integer `N`
                Declare the constant `N`: const N = 1;⏎process P[i in 1..N] { const N = 2; initial state p; }
            process P[i in 1..2] { initial state p; a: p -> p; } sync P.a;
              unknown-instance «P.a» `P` has 1 parameter, not 0
                «process P[i in 1..2] {» declared here
                help: name one instance, or each in turn: `sync P[i].a, Q.a for i in 1..N;`
            clock x; process P { initial state p; a: p -> p when x < 1; } sync P.a?;
              weak-sync «x» a rule that joins a `sync` with `?` cannot test a clock
                «P.a?» it joins here
            symbol s; process P { initial state p; a: p -> p do pop s; } sync P.a?;
              weak-sync «s» a rule that joins a `sync` with `?` cannot pop
                «P.a?» it joins here
        "#]],
    );
}

#[test]
fn large_numbers_are_exact_or_refused() {
    let with = |bound: &str| {
        codes(&format!(
            "const M = 1000000000000; clock x; initial state p; p -> p when x < {bound};"
        ))
    };
    for bound in ["2147483648", "M", "M + M - M", "1_000_000"] {
        assert_eq!(with(bound), [""; 0], "{bound}");
    }
    for bound in [
        "9223372036854775808",
        &"9".repeat(30),
        "M + M",
        "M + 1",
        "M * M / M",
        "18446744073709551617",
    ] {
        assert_eq!(with(bound), ["limit-exceeded"], "{bound}");
    }
}
