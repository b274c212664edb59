//! Names and types are checked in all code, whether or not it runs.

use super::{assert_answers, one_edge};
use crate::support::{check, tpda};

const COMMON: &str = "int n, a[2]; bool on; clock x; chan c; broadcast chan all; const int K = 2; \
    typedef scalar[2] s_t; s_t s; struct { int p; } r; void set(int &v) { v = 1; }";

#[track_caller]
fn assert_refused(declarations: &str, cause: &str) {
    let model = one_edge(&format!("{COMMON}\n{declarations}"), "");
    tpda("check -", model).status(2).says(cause).says("<stdin>:2:");
}

#[test]
fn a_function_that_nothing_calls_is_checked() {
    for (body, cause) in [
        ("r = 1;", "expected an array or a struct, found an integer"),
        ("K = 1;", "only a variable can be assigned"),
        ("set(on);", "a variable of the type of `v`"),
        ("set(n, n);", "takes 1 argument, not 2"),
        ("if (K == 3) gone = 1;", "`gone` is not declared"),
        ("return; n = x;", "a clock is not an integer"),
        ("return 1;", "expected no value"),
        ("x == 0;", "set a clock with `=`"),
        ("int v; int v;", "declared twice"),
        ("const int size = n; int v[size];", "must be a constant"),
        ("s++;", "found a scalar"),
        ("n = a[s];", "found a scalar"),
        ("on = s < s;", "found a scalar"),
        ("scalar[2] other; s = other;", "a scalar of the same type"),
    ] {
        assert_refused(&format!("void f() {{ {body} }}"), cause);
    }
    assert_refused("int f() { if (on) return 1; }", "may end without a `return`");
}

#[test]
fn templates_and_instances_without_a_process_are_checked() {
    let idle = |parameters: &str, labels: &str| {
        format!("process Idle({parameters}) {{ state i; init i; trans i -> i {{ {labels} }}; }}")
    };
    for (declarations, cause) in [
        (idle("", "guard false; sync n!;"), "expected a channel"),
        (idle("", "guard n = 1;"), "may not change anything"),
        (
            format!("int f(int &v) {{ set(v); return 1; }} {}", idle("", "guard f(n);")),
            "may not change",
        ),
        (idle("int v", "") + "Q = Idle(n);", "must be a constant"),
        (idle("int v", "") + "Q = Idle();", "takes 1 argument"),
        (idle("chan &v", "") + "Q = Idle(all);", "a variable of the type of `v`"),
        ("Q = Gone();".into(), "`Gone` is not declared"),
        ("int f() { return n; } int copy = f();".into(), "must be a constant"),
        ("struct { int p, q; } v = { q: 1, 2 };".into(), "no field is left"),
        ("process Idle() { state i; commit i; urgent i; init i; }".into(), "urgent and committed"),
    ] {
        assert_refused(&declarations, cause);
    }
}

#[test]
fn a_reference_needs_the_range_of_its_variable() {
    let model = one_edge(&format!("{COMMON} int[0, 3] small;"), "assign set(small);");
    tpda("check -", model).status(2).says("a variable of the type of `v`");
}

#[test]
fn what_uppaal_lets_pass_is_read() {
    let declarations = "typedef int[1, 0] none_t; int stub() { } int n, deadlock;
        int last(int v, int v) { return v; } int own() { int v; v++; return v; }
        process Unused(const none_t id) { state s; init s; }";
    let model = one_edge(declarations, "guard own(); assign n = last(1, 2), deadlock = n;");
    assert_answers(&model, &["E<> n == 2"], &["E<> n == 1"]);
    tpda("check -", one_edge(declarations, "select i : none_t;")).status(2).says("is empty");
    tpda("check -", one_edge(declarations, "guard stub();")).status(2).says("without a `return`");
    let old = "const N 2; int for, if; process P { state s; init s; } system P;";
    assert_eq!(check(old)["verdict"], "non-zeno");
}

#[test]
fn a_parameter_is_a_variable_only_if_something_changes_it() {
    let model = "void bump(int &v) { v++; }
        process P(int kept, int passed) { state a, b; init a;
            trans a -> b { guard kept == 7; assign bump(passed); }; }
        Q = P(7, 1); system Q;";
    assert_answers(model, &["E<> Q.passed == 2 && Q.kept == 7"], &[]);
    let run = tpda("reach - Q.b --full", model).status(0).says("passed").stdout;
    assert!(!run.contains("kept"), "{run}");
}
