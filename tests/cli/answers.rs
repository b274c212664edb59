//! How the answers read that only UPPAAL models get.

use expect_test::expect;
use serde_json::json;

use crate::support::{Folder, Output, check, codes, command, finish, root};

/// `rest` follows the guard of an edge from `a` to `b`.
fn model(rest: &str) -> String {
    format!(
        "int[0,2] n; clock x;
process P() {{ state a {{ x <= 2 }}, b; init a;
  trans a -> b {{ guard {rest}; }}
system P;"
    )
}

fn ask(model: &str, flags: &str, query: &str) -> Output {
    let mut command = command(root());
    finish(command.args(["check", "-", "--query", query]).args(flags.split_whitespace()), model)
}

#[test]
fn an_answer_that_only_an_odd_run_shows_says_so() {
    for (rest, name, words) in
        [("true; }, a -> a { }", "zeno", "a zeno run"), ("x <= 1; }", "timelock", "a timelock")]
    {
        for (query, answer) in
            [("A<> P.b", "fails"), ("P.a --> P.b", "fails"), ("E[] P.a", "holds")]
        {
            ask(&model(rest), "", query)
                .says(&format!("{query}: {answer}, but only by {words}\n"))
                .says(&format!("Only {words} shows it"));
            let result = ask(&model(rest), "--format json", query).json();
            assert_eq!(result["queries"][0]["only_by"], name);
        }
    }
}

#[test]
fn an_answer_that_a_divergent_run_shows_has_no_reservation() {
    let model = model("true; }, a -> a { }");
    ask(&model, "", "A<> n == 1").status(1).says("A<> n == 1: fails\n");
    ask(&model, "", "E[] n == 0").says("E[] n == 0: holds\n").says("holds throughout");
    ask(&model, "", "E[] P.b").says("no run keeps the condition true throughout");
}

#[test]
fn a_query_for_another_engine_fails_only_a_command_that_asks_it() {
    let (model, query) = (model("true; }"), "Pr[<=10](<> P.b)");
    ask(&model, "", query).status(3).says("is not answered: statistical");
    let folder = Folder::with(&[("m.xta", &model), ("m.q", &format!("{query}\nA<> P.b"))]);
    folder.tpda("check m.xta").status(0).says("1 assertion holds, 1 query not answered");
}

const COUNTS: &str = "true; }, a -> a { guard x >= 1; assign n++, x = 0; }";

#[test]
fn a_range_fault_is_an_error_with_its_run() {
    let output = ask(&model(COUNTS), "--exit-zero", "A[] n < 5").status(2);
    expect![[r#"
        error[range-fault]: range fault: in some run `n` would be 3, outside its range [0, 2], which ends the verification
         --> <stdin>:3:33
          |
        3 |   trans a -> b { guard true; }, a -> a { guard x >= 1; assign n++, x = 0; }; }
          |                                 ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^

            time  delay  rule       P  x  n
            0            (start)    a  0  0
            1     1      P: a -> a  a  0  1
            2     1      P: a -> a  a  0  2
            3     1      (wait)     a  1  2

            Here `a -> a` is enabled, and `n` would be 3, outside its range [0, 2].

        <stdin>: A[] n < 5: not answered: a run gets to a fault
        <stdin>: 1 range fault; otherwise no zeno run, and time always goes on; 1 query not answered
    "#]].assert_eq(&output.all());
    let result = check(model(COUNTS));
    assert_eq!(codes(&result), ["range-fault"]);
    assert_eq!(result["diagnostics"][0]["severity"], json!("error"));
    Folder::with(&[("a.xta", &model(COUNTS)), ("b.xta", &model("true; }"))])
        .tpda("check .")
        .status(2)
        .says("1 with a range fault");
}

#[test]
fn a_query_shows_the_fault_that_no_other_search_looks_for() {
    ask(&model(COUNTS), "--zeno-only", "A[] n < 5")
        .status(2)
        .says("error[range-fault]")
        .says("This run leads to the fault.");
}
