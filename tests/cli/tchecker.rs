//! Reading and importing TChecker files.

use std::collections::BTreeSet;

use expect_test::expect;
use serde_json::json;
use tpda_checker::load::load;
use tpda_syntax::tchecker::{PopAges, translate};

use crate::support::{ZENO, check, codes, files, root, strings, tpda};

const HEAD: &str = "system:s
event:e
clock:1:x
clock:1:y
int:1:0:3:0:n
process:P
location:P:p{initial:}
location:P:q
";

/// Asserts the reachable states, directly and after `import`.
#[track_caller]
fn assert_reaches(flags: &str, model: &str, states: &str) {
    let expected: BTreeSet<&str> = states.split_whitespace().collect();
    let imported = tpda(&format!("import - {flags}"), model).status(0).stdout;
    for text in [model, &imported] {
        let result = tpda(&format!("reach - --format json {flags}"), text).status(0).json();
        assert_eq!(strings(&result["states"]), expected, "{text}");
    }
    assert_eq!(tpda("fmt -", &imported).status(0).stdout, imported);
}

/// Each file's `# reaches:` line has the locations that TChecker 0.8 reaches in it.
#[test]
fn each_construct_means_what_it_does_in_tchecker() {
    let paths = files(root().join("tests/tchecker"), "tck");
    assert!(!paths.is_empty());
    for path in paths {
        let model = std::fs::read_to_string(path).unwrap();
        let states = model.lines().find_map(|line| line.strip_prefix("# reaches:")).unwrap();
        assert_reaches("", &model, states);
    }
}

#[test]
fn follows_the_manual_where_tchecker_itself_stops() {
    for (attributes, states) in [
        ("provided: !(x<2) && !(y>2)", "p q"),
        ("provided: !(x<2) && !(y>=2)", "p"),
        ("do: n=4", "p"),
        ("do: local a[2]; a[1]=2; n=a[0]+a[1]", "p q"),
    ] {
        assert_reaches("", &format!("{HEAD}edge:P:p:q:e{{{attributes}}}"), states);
    }
}

#[test]
fn findings_stand_at_the_lines_and_in_the_order_of_the_original() {
    let model = format!(
        "{HEAD}process:Q
location:Q:x{{initial:}}
location:P:lost
  edge:Q:x:x:e{{provided: x>0 : do: x=0}} # spins
edge:P:q:lost:e
"
    );
    let result = check(&model);
    assert_eq!(result["rules"], json!([{"label": "e", "line": 12}, {"label": "e", "line": 13}]));
    assert_eq!((&result["loops"][0]["rules"], &result["dead_rules"]), (&json!([0]), &json!([1])));
    assert_eq!(result["loops"][0]["witness"]["rounds"][0][0]["resets"], json!({"x": "0"}));
    assert_eq!(result["unreachable_states"], json!(["P.q", "P.lost"]));
    let diagnostics = result["diagnostics"].as_array().unwrap().iter();
    let places: Vec<String> =
        diagnostics.map(|d| format!("{}:{}", d["line"], d["column"])).collect();
    assert_eq!(places, ["12:3", "8:12", "11:12", "13:1"]);
}

#[test]
fn errors_name_the_construct_and_its_line() {
    for (line, code, words) in [
        ("edge:P:p:q:e{provided: x-y<1}", "clock-difference", "clock differences"),
        ("edge:P:p:q:e{provided: n==0 && x<y}", "clock-difference", "clock differences"),
        ("location:P:r{invariant: 1>=x-y}", "clock-difference", "clock differences"),
        ("edge:P:p:q:e{do: x=y+1}", "unsupported", "x = y + d"),
        ("edge:P:p:q:e{do: x=1+x}", "unsupported", "x = y + d"),
        ("edge:P:p:q:e{provided: !(x==1)}", "unsupported", "`!=` on a clock"),
        ("edge:P:p:q:e{do: if x<1 then n=1 end}", "unsupported", "a clock in the test"),
        ("edge:P:p:q:e{provided: x<1}\nsync:P@e?", "unsupported", "weakly"),
        ("edge:P:p:q:e{provided: n==1 || n==2}", "syntax-error", "found `|`"),
        ("edge:P:p:q:e{do: n=1 n=2}", "syntax-error", "expected `;`"),
        ("edge:P:p:q:e{do: n=1\nedge:P:q:p:e{}", "syntax-error", "has no `}`"),
        ("edge:P:p:q", "syntax-error", "the end of the line"),
        ("edge:P:p:r:e", "unknown-name", "`r`"),
        ("edge:P:p:q:e{do: m=1}", "unknown-name", "`m`"),
        ("location:P:q", "duplicate-name", "twice"),
        ("sync:P@e:P@e", "duplicate-name", "twice"),
        ("process:Q", "no-initial-state", "`Q`"),
        ("edge:P:p:q:e{provided: x<9999999999999}", "limit-exceeded", "10^12"),
    ] {
        let model = format!("{HEAD}{line}\n");
        let result = check(&model);
        let error = &result["diagnostics"][0];
        assert_eq!((codes(&result), &error["line"]), (vec![code], &json!(9)), "{line}: {result}");
        assert_eq!(tpda("import -", model).status(2).says(words).stdout, "");
    }
    tpda("check -", "event:e\n").status(2).says("`system:NAME`");
    tpda("import -", ZENO).status(2).says("no TChecker file");
}

#[test]
fn a_label_is_not_taken_for_a_declaration() {
    for rule in ["system: p -> p;", "system:p\n-> p;", "event: p /* */ → p;", "edge: `p` -> p;"] {
        assert_eq!(check(format!("{rule} initial state p;"))["verdict"], "zeno", "{rule}");
    }
}

#[test]
fn only_an_unknown_attribute_gets_a_lint() {
    let result = check(format!("{HEAD}edge:P:p:q:e{{guard: x<1}}\nedge:P:p:q:e{{guard: x<2}}"));
    assert_eq!(codes(&result), ["unknown-attribute"]);
}

#[test]
fn a_dialect_whose_attributes_carry_behaviour_is_refused_by_name() {
    for (line, words) in [
        ("edge:P:p:p:e{gta_program: y >= 3; [y];}", "`gta_program` belongs to a dialect"),
        ("clock:1:z{type: prophecy}", "generalized timed automata"),
        ("edge:P:p:p:e{pop: a}", "pushdown automata"),
    ] {
        let model = format!("{HEAD}{line}\n{}\n", line.replace(":z", ":w"));
        let result = check(&model);
        assert_eq!(codes(&result), ["unsupported"], "{result}");
        assert_eq!(result["diagnostics"][0]["line"], 9);
        tpda("check -", model).status(2).says(words);
    }
    tpda("check -", format!("{HEAD}clock:1:z{{type: normal}}")).status(0);
}

#[test]
fn a_sync_that_nobody_joins_is_no_step() {
    let model = format!("{HEAD}edge:P:p:q:e\nprocess:Q\nlocation:Q:r{{initial:}}\nsync:Q@e?:P@e?");
    assert_eq!(check(&model)["verdict"], "non-zeno");
    assert_reaches("", &model, "P.p P.q Q.r");
}

#[test]
fn pop_ages_count_only_when_asked_for() {
    let model = |age: &str| {
        format!(
            "{HEAD}location:P:r{{}}
edge:P:p:q:e{{do: x=0}}[push:x]
edge:P:q:r:e{{provided: x==2}}[pop:x{age}]
edge:P:r:r:e{{}}[]"
        )
    };
    for (age, possible) in
        [("<=2", true), ("<2", false), (">=2", true), (">2", false), ("<0", false)]
    {
        assert_reaches("", &model(age), "p q r");
        assert_reaches("--ages", &model(age), if possible { "p q r" } else { "p q" });
    }
    tpda("check -", model("<2")).status(1).says("note[ages-ignored]").says("--ages");
    assert!(!tpda("check - --ages", model("<2")).status(0).all().contains("ages-ignored"));
}

#[test]
fn an_import_is_readable() {
    let model = "# A lamp.
system:lamp
event:press
event:tau
clock:1:x
int:2:0:3:1:level
process:Lamp
location:Lamp:off{initial:}
location:Lamp:on{invariant:x<=2*5 : labels:lit}
location:Lamp:dim
location:Lamp:broken
# A press turns it on.
edge:Lamp:off:on:press{do:x=0;level[0]=(level[0]+1)%3}
edge:Lamp:on:dim:tau{provided:10==x}
process:User
location:User:state{initial::urgent:}
edge:User:state:state:press
sync:User@press:Lamp@press?
";
    expect![[r#"
        // Imported from the TChecker system lamp.
        // A lamp.

        clock x;
        int level[2] in [0, 3] = 1;

        process Lamp {
          initial state off;
          state on invariant x <= 2 * 5 tagged lit;
          state dim, broken;

          // A press turns it on.
          press: off -> on do x := 0, level[0] := (level[0] + 1) % 3;
          tau: on -> dim when x == 10;
        }

        process User {
          initial urgent state `state`;

          press: `state` -> `state`;
        }

        sync User.press, Lamp.press?;
    "#]]
    .assert_eq(&tpda("import -", model).status(0).all());
}

#[test]
fn damaged_files_get_errors_in_place_or_a_translation_that_parses() {
    let read = |path| std::fs::read_to_string(path).unwrap();
    let models: Vec<String> =
        files(root().join("tests/tchecker"), "tck").iter().map(read).collect();
    let pieces =
        ": { } ( ) [ ] ; # @ ? ! - && < == = \n \r é x n 0 if end while local nop [pop:a<1]";
    let pieces: Vec<&str> = pieces.split(' ').chain(["", " "]).collect();
    let mut rng = fastrand::Rng::with_seed(7);
    for _ in 0..3000 {
        let mut text = rng.choice(&models).unwrap().clone();
        for _ in 0..rng.usize(1..3) {
            let start = text.floor_char_boundary(rng.usize(..text.len()));
            let end = text.floor_char_boundary(start + rng.usize(..3));
            text.replace_range(start..end, rng.choice(&pieces).unwrap());
        }
        let loaded = load(&text, PopAges::Enforced);
        assert_eq!(
            loaded.model.is_none(),
            loaded.diagnostics.iter().any(|d| d.is_error()),
            "{text}"
        );
        assert!(loaded.diagnostics.iter().all(|d| text.get(d.span.clone()).is_some()), "{text}");
        assert_eq!(
            tpda_syntax::parse(translate(&text, PopAges::Enforced).text).errors(),
            [],
            "{text}"
        );
    }
}
