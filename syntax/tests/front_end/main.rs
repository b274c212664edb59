//! The crate through its public interface.

mod choices;
mod encodings;
mod fixes;
mod format;
mod incremental;
mod limits;
mod lints;
mod meaning;
mod names;
mod queries;
mod samples;
mod syntax_errors;

use std::fmt::Write;

use expect_test::Expect;
use tpda_syntax::{Diagnostic, parse, resolve};

fn errors(text: &str) -> Vec<Diagnostic> {
    resolve(&parse(text)).errors()
}

fn codes(text: &str) -> Vec<&'static str> {
    errors(text).iter().map(|error| error.code).collect()
}

/// Shows what `find` says of each case after `prelude`: code, underlined text, message, help, and
/// the text after each fix.
fn check_with(find: fn(&str) -> Vec<Diagnostic>, prelude: &str, cases: &[&str], expect: Expect) {
    let mut out = String::new();
    for case in cases {
        let text = format!("{prelude}{case}");
        writeln!(out, "{}", case.replace('\n', "⏎")).unwrap();
        for found in find(&text) {
            writeln!(out, "  {} «{}» {}", found.code, &text[found.span], found.message).unwrap();
            for related in found.related {
                writeln!(out, "    «{}» {}", &text[related.span], related.message).unwrap();
            }
            if let Some(help) = found.help {
                writeln!(out, "    help: {help}").unwrap();
            }
            for fix in found.fixes {
                let fixed = fix.apply(&text);
                let fixed = fixed.strip_prefix(prelude).unwrap_or(&fixed).replace('\n', "⏎");
                writeln!(out, "    {}: {fixed}", fix.title).unwrap();
            }
        }
    }
    expect.assert_eq(&out);
}

/// Each case follows some declarations that it may use.
fn check(cases: &[&str], expect: Expect) {
    let prelude = "clock x, y; int n in [0, 3]; symbol a; initial state p; state q;\n";
    check_with(errors, prelude, cases, expect);
}

fn check_files(cases: &[&str], expect: Expect) {
    check_with(errors, "", cases, expect);
}
