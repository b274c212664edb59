use expect_test::expect;
use serde_json::{Value, json};

use crate::support::{
    BROKEN, ENDLESS, Folder, PACED, ZENO, assert_witnesses, check, codes, command, finish, root,
    tpda,
};

const SHRINKING: &str = "clock x;
symbol a;
initial state p; state q, lost;
p -> q when x == 2 do push a, x := 0;
spin: q -> q when x > 0 do x := 0;
lost -> p;
";

#[test]
fn human_output_has_the_source_the_run_and_the_reason() {
    expect![[r#"
        warning[zeno-loop]: zeno loop `spin`: `x > 0` lets the delays shrink: 1/2, 1/4, 1/8
         --> <stdin>:5:1
          |
        5 | spin: q -> q when x > 0 do x := 0;
          | ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
          |
          = help: try a whole unit of time between the reset of `x` and its test

            round  time  delay  rule     state  x  stack(age), top first
                   0            (start)  p      0  -
                   2     2      p -> q   q      0  a(0)
            1      5/2   1/2    spin     q      0  a(1/2)
            2      11/4  1/4    spin     q      0  a(3/4)
            3      23/8  1/8    spin     q      0  a(7/8)
            ... and so on for ever

            Each round takes half as long as the one before (1/2, 1/4, 1/8, ...),
            so time never passes 3.

        warning[unreachable-state]: no run reaches the state `lost`
         --> <stdin>:3:27
          |
        3 | initial state p; state q, lost;
          |                           ^^^^

        warning[dead-rule]: this rule never fires, because no run reaches `lost`
         --> <stdin>:6:1
          |
        6 | lost -> p;
          | ^^^^^^^^^^

        <stdin>: 1 zeno loop, but time can always go on; 1 unreachable state, 1 dead rule
    "#]]
    .assert_eq(&tpda("check -", SHRINKING).status(1).all());
}

#[test]
fn json_has_the_documented_fields() {
    let mut result = check(SHRINKING);
    assert!(result["stats"]["nodes"].take().is_u64());
    assert_eq!(codes(&result), ["zeno-loop", "unreachable-state", "dead-rule"]);
    let warning = &result["diagnostics"].take()[0];
    assert_eq!((&warning["line"], &warning["column"]), (&json!(5), &json!(1)));
    assert_eq!(warning["severity"], "warning");
    let round = |delay| json!([{"delay": delay, "rules": [1], "resets": {"x": "0"}}]);
    let expected = json!({
        "file": "-", "verdict": "zeno", "complete": true, "stopped": null,
        "rules": [{"label": null, "line": 4}, {"label": "spin", "line": 5}, {"label": null, "line": 6}],
        "loops": [{"rules": [1], "witness": {
            "prefix": [{"delay": "2", "rules": [0], "resets": {"x": "0"}, "pushed": ["0"]}],
            "rounds": [round("1/2"), round("1/4"), round("1/8")],
            "limit": "3"}}],
        "queries": [], "traps": [], "timelocks": [], "unreachable_states": ["lost"], "dead_rules": [2],
        "diagnostics": null, "stats": {"engine": "zone", "nodes": null},
    });
    assert_eq!(result, expected);
}

#[test]
fn a_witness_of_a_network_names_its_instances_and_its_start() {
    let result = check("process P[i in 1..2] { initial state a, b; b -> b when i == 2; }");
    let witness = &result["loops"][0]["witness"];
    assert_eq!(witness["initial"][1], "P[2].b");
    assert_eq!(witness["rounds"][0][0]["processes"], json!(["P[2]"]));
}

#[test]
fn every_engine_and_number_of_rounds_gives_a_witness() {
    for engine in ["zone", "region", "both"] {
        for rounds in [0, 1, 1000] {
            let line = format!("check - --engine {engine} --rounds {rounds}");
            let result = tpda(&format!("{line} --format json"), SHRINKING).status(1).json();
            assert_eq!(result["stats"]["engine"], engine);
            assert_witnesses(&result, rounds);
        }
    }
    tpda("check - --engine both", PACED).status(0).says("confirmed by the region PDA");
    tpda("check - --rounds 0", SHRINKING).status(1).says("time never passes");
}

#[test]
fn first_and_zeno_only_do_less() {
    let two_loops = "initial state p; state q;\nq -> q;\np -> q;\np -> p;";
    let all = check(two_loops);
    assert_eq!((&all["loops"][0]["rules"], &all["loops"][1]["rules"]), (&json!([0]), &json!([2])));
    let result = tpda("check - --format json --first --zeno-only", two_loops).status(1).json();
    assert_eq!(result["loops"].as_array().unwrap().len(), 1);
    assert_eq!(result["complete"], false);
    assert!(result["unreachable_states"].is_null() && result["dead_rules"].is_null());
}

#[test]
fn a_spent_budget_is_undecided_and_says_why() {
    for (flag, reason) in [("--timeout 0.05", "time"), ("--memory 1", "memory")] {
        let result = tpda(&format!("check - --format json {flag}"), ENDLESS).status(3).json();
        assert_eq!((&result["verdict"], &result["stopped"]), (&json!("unknown"), &json!(reason)));
        assert_eq!((&result["complete"], &result["dead_rules"]), (&json!(false), &Value::Null));
        assert_eq!(codes(&result), ["undecided"]);
        assert!(result["diagnostics"][0]["help"].as_str().unwrap().contains(reason));
    }
    tpda("check - --memory 1 --exit-zero", ENDLESS).status(3).says("undecided: out of memory");
}

#[test]
fn a_run_too_long_to_show_gets_a_message() {
    let mut model =
        String::from("initial state in0; state out0, spin; out0 -> spin; spin -> spin;");
    for level in 0..40 {
        let next = level + 1;
        model += &format!(
            "symbol a{level}, b{level}; state in{next}, out{next}, mid{level};
             in{level} -> in{next} do push a{level}; out{next} -> mid{level} do pop a{level};
             mid{level} -> in{next} do push b{level}; out{next} -> out{level} do pop b{level};"
        );
    }
    model += "in40 -> out40;";
    let result = check(&model);
    assert_eq!(result["loops"], json!([{"rules": [1], "witness": null}]));
    assert!(result["diagnostics"][0]["message"].as_str().unwrap().contains("million steps"));
    tpda("reach - spin", model).status(0).says("million steps");
}

#[test]
fn the_status_of_several_files_is_the_gravest() {
    let folder = Folder::with(&[("z", ZENO), ("p", PACED), ("b", BROKEN), ("u", ENDLESS)]);
    for (files, status, exit_zero) in
        [("p p", 0, 0), ("p u", 3, 3), ("u z", 1, 3), ("z p", 1, 0), ("z b u", 2, 2)]
    {
        folder.tpda(&format!("check --memory 4 {files}")).status(status);
        folder.tpda(&format!("check --memory 4 --exit-zero {files}")).status(exit_zero);
    }
    folder.tpda("check z b p").says("3 files: 1 non-zeno, 1 zeno, 1 with errors");
}

#[test]
fn the_output_does_not_depend_on_the_number_of_threads() {
    let output =
        |jobs| tpda(&format!("check tests/cases/named --jobs {jobs}"), "").status(1).stdout;
    assert_eq!(output(1), output(4));
}

#[test]
fn errors_point_at_their_place_in_characters() {
    let model = "initial state 状態;\r\n/* 🙂 */ 状態 -> stat;\r\nstate start;";
    let error = &tpda("check - --format json", model).status(2).json()["diagnostics"][0];
    assert_eq!((&error["line"], &error["column"]), (&json!(2), &json!(15)));
    let output = tpda("check -", model).status(2);
    assert_eq!(output.stdout, "");
    expect![[r#"
        error[unknown-name]: unknown state `stat`
         --> <stdin>:2:15
          |
        2 | /* 🙂 */ 状態 -> stat;
          |                  ^^^^
          |
          = help: did you mean `start`?

        <stdin>: not checked, because of 1 error
    "#]]
    .assert_eq(&output.stderr);
}

#[test]
fn bad_flag_values_are_refused_by_name() {
    tpda("check - --rounds 1001", ZENO).status(2).says("limit of 1000");
    for flag in [
        "--rounds=-1",
        "--timeout=-1",
        "--timeout=0",
        "--timeout=nan",
        "--memory=0",
        "--memory=1.5",
        "--engine=fast",
        "--format=xml",
        "--jobs=0",
    ] {
        tpda(&format!("check - {flag}"), ZENO).status(2).says(flag.split('=').next().unwrap());
    }
    tpda("check - --timeout 1e300 --memory 18446744073709551615", ZENO).status(1);
    tpda("check", "").status(2);
    tpda("", "").status(2).says("Usage");
}

#[test]
fn colour_is_off_in_a_pipe_unless_forced() {
    assert!(!tpda("check -", ZENO).all().contains('\x1b'));
    let forced = finish(command(root()).args(["check", "-"]).env("CLICOLOR_FORCE", "1"), ZENO);
    assert!(forced.stdout.contains("\x1b["));
}

#[test]
fn only_so_many_diagnostics_are_shown() {
    let states: String = (0..1200).map(|n| format!("state s{n};\ns{n} -> p;\n")).collect();
    let model = format!("{states}{ZENO}");
    let output = tpda("check -", &model).status(1).says("2350 more diagnostics").says("spin");
    assert_eq!(output.stdout.matches("warning[").count(), 51);
    let result = check(model);
    assert_eq!((codes(&result).len(), &result["omitted_diagnostics"]), (1000, &json!(1401)));
    assert_eq!(result["dead_rules"].as_array().unwrap().len(), 1200);
}

#[test]
fn sarif_is_one_log_with_places_and_runs() {
    let folder = Folder::with(&[("m/a b#.tpda", SHRINKING), ("m/c.tpda", BROKEN)]);
    let log = folder.tpda("check ./m --format sarif").status(2).json();
    assert_eq!(log["version"], "2.1.0");
    let results = log["runs"][0]["results"].as_array().unwrap();
    let ids: Vec<&Value> = results.iter().map(|result| &result["ruleId"]).collect();
    assert_eq!(ids, ["zeno-loop", "unreachable-state", "dead-rule", "unknown-name"]);
    assert_eq!(log["runs"][0]["tool"]["driver"]["rules"].as_array().unwrap().len(), 4);
    let place = json!({
        "artifactLocation": {"uri": "m/a%20b%23.tpda"},
        "region": {"startLine": 5, "startColumn": 1, "endLine": 5, "endColumn": 35},
    });
    assert_eq!(results[0]["locations"][0]["physicalLocation"], place);
    assert_eq!(
        results[0]["codeFlows"][0]["threadFlows"][0]["locations"].as_array().unwrap().len(),
        4
    );
    assert_eq!(results[3]["level"], "error");
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        tpda(&format!("completions {shell}"), "").status(0).says("zeno-only");
    }
}
