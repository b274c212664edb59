use expect_test::expect;
use tpda_syntax::{Diagnostic, parse, resolve};

use crate::check_with;

fn lints(text: &str) -> Vec<Diagnostic> {
    resolve(&parse(text)).lints()
}

#[test]
fn unused_declarations_can_be_removed() {
    let cases = [
        "/// Doc\nconst N = 1;\nstate q;",
        "symbol a; // Kept\nstate q;",
        "clock x, y, z[2];\np -> p do y := 0;",
        "int m[2], n in [0, 1];\np -> p when n;",
        "clock x, y; state q invariant x < 1; p -> q do y := 0;",
        "clock x; symbol a; p -> when x < 1 do push a,",
    ];
    check_with(
        lints,
        "initial state p;\n",
        &cases,
        expect![[r#"
        /// Doc⏎const N = 1;⏎state q;
          unused-constant «N» the constant `N` is never used
            Remove the constant `N`: state q;
        symbol a; // Kept⏎state q;
          unused-symbol «a» the stack symbol `a` is never used
            Remove the stack symbol `a`: // Kept⏎state q;
        clock x, y, z[2];⏎p -> p do y := 0;
          unused-clock «x» the clock `x` is never used
            Remove the clock `x`: clock y, z[2];⏎p -> p do y := 0;
          unused-clock «z» the clock `z` is never used
            Remove the clock `z`: clock x, y;⏎p -> p do y := 0;
        int m[2], n in [0, 1];⏎p -> p when n;
          unused-int «m» the integer `m` is never used
            Remove the integer `m`: int n in [0, 1];⏎p -> p when n;
        clock x, y; state q invariant x < 1; p -> q do y := 0;
        clock x; symbol a; p -> when x < 1 do push a,
    "#]],
    );
}

#[test]
fn rules_that_cannot_fire_are_pointed_out() {
    let cases = [
        "p -> p when x < 0;",
        "p -> p when x > 2 && n == 1 && x <= 2;",
        "p -> p when x > 1 && x < 2 && x in [0, inf);",
        "p -> p when n > 1 && n < 2;",
        "p -> p when n == 4;",
        "p -> p when 1 > 2;",
        "p -> p when n == 1 || n == 4;",
        "clock z[2]; p -> p when z[0] < 1 && z[1] > 1;",
        "symbol a; p -> p do pop a;",
    ];
    check_with(
        lints,
        "clock x; int n in [0, 3]; initial state p invariant x < n + 1;\n",
        &cases,
        expect![[r#"
            p -> p when x < 0;
              impossible-guard «x < 0» this guard can never hold: no value of `x` passes it
                Remove the rule: 
            p -> p when x > 2 && n == 1 && x <= 2;
              impossible-guard «x > 2 && n == 1 && x <= 2» this guard can never hold: no value of `x` passes it
                Remove the rule: 
            p -> p when x > 1 && x < 2 && x in [0, inf);
            p -> p when n > 1 && n < 2;
              impossible-guard «n > 1 && n < 2» this guard can never hold: no value of `n` passes it
                Remove the rule: 
            p -> p when n == 4;
              impossible-guard «n == 4» this guard can never hold: no value of `n` passes it
                Remove the rule: 
            p -> p when 1 > 2;
              impossible-guard «1 > 2» this guard can never hold: `1 > 2` is false
                Remove the rule: 
            p -> p when n == 1 || n == 4;
            clock z[2]; p -> p when z[0] < 1 && z[1] > 1;
            symbol a; p -> p do pop a;
              never-pushed «a» `a` is never pushed, so this rule can never fire
                Remove the rule: symbol a; 
        "#]],
    );
}
