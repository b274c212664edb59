//! Tests run on a stack of 2 MiB, so these also show that no input overflows one.

use tpda_syntax::{format, limits, parse, resolve};

use crate::{codes, errors};

fn assert_refused(text: &str, limit: &str) {
    let errors = errors(text);
    assert_eq!(errors.len(), 1, "{errors:?}");
    assert!(errors[0].code == "limit-exceeded" && errors[0].message.contains(limit), "{errors:?}");
}

fn nested(open: &str, close: &str, depth: usize) -> String {
    let (open, close) = (open.repeat(depth), close.repeat(depth));
    let rest = if open.contains('{') {
        format!("do {open}n := 1{close}")
    } else {
        format!("when {open}n{close}")
    };
    format!("int n, v[2] in [0, 1]; initial state p; p -> p {rest};")
}

#[test]
fn nesting_works_up_to_its_limit() {
    for (open, close, levels) in [
        ("(", ")", 1),
        ("n || n && n < n + n * (", ")", 1),
        ("n || n && n in [0, n + n * ", "]", 1),
        ("v[", "]", 1),
        ("!", "", 1),
        ("-v[", "]", 2),
        ("if n then n else ", "", 1),
        ("while n { ", "}", 2),
        ("if n {} else { ", "}", 2),
    ] {
        let text = nested(open, close, limits::NESTING / levels);
        assert_eq!(codes(&text), [""; 0], "{open}");
        assert!(format(&text).is_ok() && parse(&text) == parse(&text));
        resolve(&parse(&text)).lints();
        assert_refused(&nested(open, close, limits::NESTING + 1), "nesting");
    }
    assert_refused(&nested("(", ")", 500_000), "nesting");
}

#[test]
fn long_flat_text_needs_no_stack() {
    let count = 10_000;
    let chain: String = (0..count).map(|n| format!("const C{n} = C{} + 1;\n", n + 1)).collect();
    let resolution = resolve(&parse(format!(
        "{chain}const C{count} = 0{}; initial state p;",
        " - -1".repeat(count)
    )));
    assert_eq!(resolution.definitions().next().unwrap().value(), Some(2 * count as i64));
    assert_eq!(
        codes(&format!("{chain}const C{count} = C0; initial state p;")),
        ["cyclic-constant"]
    );

    let tests = "!n && -n < (1) && ".repeat(count / 10);
    assert_eq!(
        codes(&format!("int n in [0, 1]; initial state p; p -> p when {tests} n;")),
        [""; 0]
    );
    let long = "é".repeat(200_000);
    assert_eq!(
        codes(&format!("// {long}\n/* {long} */ initial state {long}; state `{long}.`;")),
        [""; 0]
    );
}

#[test]
fn each_limit_is_named() {
    assert_refused(&" ".repeat(limits::FILE_SIZE + 1), "file size");
    assert_refused(&"}".repeat(limits::DECLARATIONS + 1), "declarations");
    assert_refused(
        &format!("initial state p; const N = 1{};", "+1".repeat(limits::DECLARATION_TOKENS / 2)),
        "tokens",
    );
    assert_refused("initial state p; clock x[1000000000];", "array length");
    let parameters: Vec<_> = (0..=limits::PARAMETERS).map(|n| format!("i{n} in 0..0")).collect();
    assert_refused(
        &format!("process P[{}] {{ initial state p; }}", parameters.join(",")),
        "parameters",
    );
}

#[test]
fn only_the_first_diagnostics_are_shown() {
    for line in ["p -> q;\n", "p -> ;\n", "state p;\n", "# note\n"] {
        let codes = codes(&format!("initial state p;\n{}", line.repeat(1000)));
        assert_eq!(codes.len(), limits::DIAGNOSTICS + 1);
        assert_eq!(codes[limits::DIAGNOSTICS], "too-many-diagnostics");
    }
}
