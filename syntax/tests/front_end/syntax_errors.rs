use expect_test::expect;
use tpda_syntax::{parse, resolve};

use crate::samples::MODELS;
use crate::{check, check_files, codes, errors};

#[test]
fn the_samples_are_correct() {
    for model in MODELS {
        assert_eq!(errors(model), []);
    }
}

#[test]
fn one_missing_semicolon_gives_one_error_and_loses_nothing() {
    for model in MODELS {
        let one_line: Vec<_> = crate::samples::tokens(model)
            .into_iter()
            .filter(|t| !t.0.is_comment())
            .map(|t| t.1)
            .collect();
        for model in [model, &one_line.join(" ")] {
            let names =
                resolve(&parse(model)).references().filter(|r| r.definition.is_some()).count();
            for (at, _) in model.match_indices(';') {
                let text = [&model[..at], &model[at + 1..]].concat();
                let resolution = resolve(&parse(&text));
                let [error] = &resolution.errors()[..] else {
                    panic!("{text}\n{:#?}", resolution.errors())
                };
                assert!(error.message.starts_with("expected `;` after"), "{text}\n{error:?}");
                assert_eq!(errors(&error.fixes[0].apply(&text)), []);
                assert_eq!(
                    resolution.references().filter(|r| r.definition.is_some()).count(),
                    names
                );
            }
        }
    }
}

#[test]
fn a_half_typed_line_gives_one_syntax_error_at_most() {
    for model in MODELS {
        let tree = parse(model);
        for span in tree.items().map(|item| item.span()) {
            for cut in span.clone().filter(|&cut| model.is_char_boundary(cut)) {
                let text = [&model[..cut], &model[span.end..]].concat();
                let in_block = model[span.start..cut].contains('{');
                // A block of actions that is still open takes the `}` of its process.
                assert!(
                    parse(&text).errors().len() <= 1 + usize::from(in_block)
                        || model[span.clone()].contains("process"),
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn errors_say_what_was_expected() {
    check(
        &[
            "p -> ;",
            "p q;",
            "p ->\nq -> p;",
            "p -> q when;",
            "p -> q when x < 1 x;",
            "p -> q do;",
            "p -> q do x;",
            "p -> q when x in 1;",
            "p -> q when x in [1 2];",
            "p -> q when (n > 1;",
            "p -> q -> p;",
            "clock z w; p -> q when z < 1 && w < 1;",
            "const N; p -> q when x < N;",
            "3;",
            "p -> q;;",
            "p -> q $;",
            "state `r;",
            "/* open",
            "@allow(x) p -> q;",
            "}",
            "urgent initial state r;",
            "state initial;",
            "push: p -> q;",
            "int m;",
            "int m in 0..3;",
        ],
        expect![[r#"
            p -> ;
              syntax-error «;» expected a name, found `;`
            p q;
              syntax-error «q» expected `->` or `:`, found `q`
            p ->⏎q -> p;
              syntax-error «->» expected a name after `->`
            p -> q when;
              syntax-error «;» expected an expression, found `;`
            p -> q when x < 1 x;
              syntax-error «x» expected an operator, `do`, `for` or `;`, found `x`
            p -> q do;
              syntax-error «;» expected an action, found `;`
            p -> q do x;
              syntax-error «;» expected `:=` or `[`, found `;`
            p -> q when x in 1;
              syntax-error «1» expected an interval, found `1`
            p -> q when x in [1 2];
              syntax-error «2» expected an operator, `:` or `,`, found `2`
            p -> q when (n > 1;
              syntax-error «;» expected an operator or `)`, found `;`
            p -> q -> p;
              syntax-error «->» expected `when`, `do`, `for` or `;`, found `->`
            clock z w; p -> q when z < 1 && w < 1;
              syntax-error «w» expected `,`, `[` or `;`, found `w`
            const N; p -> q when x < N;
              syntax-error «;» expected `=`, found `;`
            3;
              syntax-error «3» expected a declaration, found `3`
            p -> q;;
              syntax-error «;» expected a declaration, found `;`
                Remove `;`: p -> q;
            p -> q $;
              syntax-error «$» unexpected character `$` (U+0024)
            state `r;
              syntax-error «`r;» a name in backticks needs some text and a second backtick on its line
            /* open
              syntax-error «/*» this comment has no `*/`
            @allow(x) p -> q;
              syntax-error «x» expected `zeno`, found `x`
                help: the only attribute is `@allow(zeno)`, before a rule or a process
            }
              syntax-error «}» this `}` closes no process
                Remove `}`: 
            urgent initial state r;
              foreign-syntax «urgent initial state r;» `initial` comes first
                help: write `initial urgent state r;`
                Write `initial urgent state r;`: initial urgent state r;
            state initial;
              syntax-error «initial» `initial` is a keyword, not a name
                help: choose another name, or put this one in backticks
                Put it in backticks: state `initial`;
            push: p -> q;
              syntax-error «push» `push` is a keyword, not a name
                help: choose another name, or put this one in backticks
                Put it in backticks: `push`: p -> q;
            int m;
              syntax-error «int m;» an integer needs a range
                help: write the least that it needs, as in `int m in [0, 3];`
                Give it UPPAAL's range, [-32768, 32767]: int m in [-32768, 32767];
            int m in 0..3;
              foreign-syntax «int m in 0..3;» an integer's range is an interval
                help: write `int m in [0, 3];`
                Write `int m in [0, 3];`: int m in [0, 3];
        "#]],
    );
}

#[test]
fn habits_from_other_tools_get_our_spelling() {
    check(
        &[
            "p -> q do x = 0;",
            "p -> q when x = 0;",
            "p -> q when x > 1 and y < 2;",
            "p -> q when n > 1 OR n < 2;",
            "p -> q when not n;",
            "p -> q when x > 1, y < 2;",
            "p -> q when x > 1 & y < 2;",
            "# note\np -> q;",
            "p -> q when 3 < x;",
            "p -> q when 1 < x < 3;",
            "Clock z; p -> q when z < 1;",
            "Initial state r;",
            "stat r; p -> r;",
            "p -> q when x < 0.5;",
            "p => q;",
            "p --> q;",
            "p -> q when x =< 1;",
            "p -> q guard x < 1;",
            "p -> q do x := 0 && y := 0;",
            "p -> q do x := 0; y := 0;",
            "p -> q do Push a;",
            "p -> q do push(a);",
            "p -> q when x in [1, inf];",
            "p -> q do x := 0 when x > 1;",
            "const int N = 3; p -> q when x < N;",
            "const N := 3;",
            "p -> q when True;",
            "p -> q do if n > 0 { n := 0; x := 0; };",
        ],
        expect![[r#"
            p -> q do x = 0;
              foreign-syntax «=» an assignment or a reset is written `:=`
                Write `:=`: p -> q do x := 0;
            p -> q when x = 0;
              foreign-syntax «=» equality is tested with `==`
                Write `==`: p -> q when x == 0;
            p -> q when x > 1 and y < 2;
              foreign-syntax «and» `and` is written `&&`
                Write `&&`: p -> q when x > 1 && y < 2;
            p -> q when n > 1 OR n < 2;
              foreign-syntax «OR» `OR` is written `||`
                Write `||`: p -> q when n > 1 || n < 2;
            p -> q when not n;
              foreign-syntax «not» `not` is written `!`
                Write `!`: p -> q when !n;
            p -> q when x > 1, y < 2;
              foreign-syntax «,» tests are joined by `&&`
                Write `&&`: p -> q when x > 1 && y < 2;
            p -> q when x > 1 & y < 2;
              foreign-syntax «&» tests are joined by `&&`
                Write `&&`: p -> q when x > 1 && y < 2;
            # note⏎p -> q;
              foreign-syntax «#» a comment starts with `//`
                Write `//`: // note⏎p -> q;
            p -> q when 3 < x;
              foreign-syntax «3 < x» the clock comes first in a test: `x > 3`
                Write `x > 3`: p -> q when x > 3;
            p -> q when 1 < x < 3;
              syntax-error «<» expected an operator, `do`, `for` or `;`, found `<`
                help: comparisons do not chain: write `x in (1, 3)` or `x > 1 && x < 3`
            Clock z; p -> q when z < 1;
              foreign-syntax «Clock» `Clock` is written `clock`
                Write `clock`: clock z; p -> q when z < 1;
            Initial state r;
              foreign-syntax «Initial» `Initial` is written `initial`
                Write `initial`: initial state r;
            stat r; p -> r;
              foreign-syntax «stat» `stat` is written `state`
                Write `state`: state r; p -> r;
            p -> q when x < 0.5;
              decimal-bound «0.5» `0.5` is not a whole number
                help: scale all constants by the same factor, such as 10: that keeps the verdict
            p => q;
              foreign-syntax «=>» a rule's arrow is `->`
                Write `->`: p -> q;
            p --> q;
              foreign-syntax «-->» a rule's arrow is `->`
                Write `->`: p -> q;
            p -> q when x =< 1;
              foreign-syntax «=<» "at most" is `<=`
                Write `<=`: p -> q when x <= 1;
            p -> q guard x < 1;
              foreign-syntax «guard» `guard` is written `when`
                Write `when`: p -> q when x < 1;
            p -> q do x := 0 && y := 0;
              foreign-syntax «&&» actions are separated by `,`
                Write `,`: p -> q do x := 0 , y := 0;
            p -> q do x := 0; y := 0;
              foreign-syntax «y» actions are separated by `,`, and `;` ends the rule
                Write `,` before this action: p -> q do x := 0, y := 0;
            p -> q do Push a;
              foreign-syntax «Push» `Push` is written `push`
                Write `push`: p -> q do push a;
            p -> q do push(a);
              foreign-syntax «push(a)» the symbol follows without brackets: `push a`
                Write `push a`: p -> q do push a;
            p -> q when x in [1, inf];
              foreign-syntax «]» an interval is open at `inf`
                Write `)`: p -> q when x in [1, inf);
            p -> q do x := 0 when x > 1;
              foreign-syntax «p -> q do x := 0 when x > 1;» `when` comes first, then `do`, then `for`
                help: write `p -> q when x > 1 do x := 0;`
                Write `p -> q when x > 1 do x := 0;`: p -> q when x > 1 do x := 0;
            const int N = 3; p -> q when x < N;
              foreign-syntax «const int N = 3;» a constant has no type
                help: write `const N = 3;`
                Write `const N = 3;`: const N = 3; p -> q when x < N;
            const N := 3;
              foreign-syntax «:=» a declaration gives its value with `=`
                Write `=`: const N = 3;
            p -> q when True;
              unknown-name «True» unknown clock, integer or constant `True`
                help: the truth values are `true` and `false`, and cannot be changed
                Write `true`: p -> q when true;
            p -> q do if n > 0 { n := 0; x := 0; };
              syntax-error «;» expected an operator, `,` or `}`, found `;`
                help: actions are separated by `,`
        "#]],
    );
}

#[test]
fn a_keyword_is_never_corrected_to_itself() {
    for text in ["p -> p do while;", "p -> p do while:", "sync P.a for;", "p -> p do if n {} else;"]
    {
        assert_eq!(parse(text).errors()[0].code, "syntax-error", "{text}");
    }
}

#[test]
fn a_broken_process_gives_one_error() {
    check_files(
        &[
            "process P {\n  initial state p;\nprocess Q { initial state q; }",
            "process P {\n  initial state p; a: p -> p;\nsync P.a;",
            "process P\n  initial state p;\n}",
            "process { initial state p; }",
            "proces P { initial state p; }",
            "process P[i in 1..] { initial state p invariant i > 0; }",
            "process P { initial state p; };",
            "<?xml version=\"1.0\"?>\n<nta></nta>",
        ],
        expect![[r#"
            process P {⏎  initial state p;⏎process Q { initial state q; }
              syntax-error «process P {» expected `}` at the end of this process
                Add `}`: process P {⏎  initial state p;⏎}⏎process Q { initial state q; }
            process P {⏎  initial state p; a: p -> p;⏎sync P.a;
              syntax-error «process P {» expected `}` at the end of this process
                Add `}`: process P {⏎  initial state p; a: p -> p;⏎}⏎sync P.a;
            process P⏎  initial state p;⏎}
              syntax-error «P» expected `{` after `P`
                help: a process starts `process P {` or `process P[i in 1..3] {`
                Add `{`: process P {⏎  initial state p;⏎}
            process { initial state p; }
              syntax-error «{» expected a name, found `{`
                help: a process starts `process P {` or `process P[i in 1..3] {`
            proces P { initial state p; }
              foreign-syntax «proces» `proces` is written `process`
                Write `process`: process P { initial state p; }
            process P[i in 1..] { initial state p invariant i > 0; }
              syntax-error «]» expected an expression, found `]`
                help: a process starts `process P {` or `process P[i in 1..3] {`
            process P { initial state p; };
              syntax-error «;» expected a declaration, found `;`
                Remove `;`: process P { initial state p; }
            <?xml version="1.0"?>⏎<nta></nta>
              unsupported-format «<?xml» this is a UPPAAL model, not `.tpda` text
                help: `tpda check` reads `.tpda`, TChecker and UPPAAL files
        "#]],
    );
}

#[test]
fn the_words_of_networks_are_also_names() {
    for word in [
        "int",
        "process",
        "sync",
        "for",
        "committed",
        "if",
        "then",
        "else",
        "while",
        "allow",
        "zeno",
        "bool",
        "true",
        "false",
    ] {
        for model in [
            "clock W; symbol W; initial state W invariant W <= 1; state q;
             W -> W when W < 1 && W in [0, 1] do W := 0, push W in [0, 1], pop W;
             @allow(zeno) W: W -> q do W := (0, 1); W: q -> W;",
            "const W = 2; const M = W - W * (W) - 1; clock x; initial state p;\np -> p when x in [W - 1:\nW] do x := W - 1;",
            "process W { initial state p; W: p -> p; } sync W.W for i in 1..1;",
            "@allow(zeno) process W { bool W; initial state W; W: W -> W do W := [0, 1] for i in 1..1;
             W -> W when W for i in 1..1; W -> W for W in 0..1; } urgent sync W.W;",
        ] {
            assert_eq!(codes(&model.replace('W', word)), [""; 0], "{word}: {model}");
        }
    }
}
