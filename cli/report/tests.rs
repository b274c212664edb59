//! A finding of a kind that no check has, with a finite run to a state, in every form.

use expect_test::expect;
use serde_json::Value;
use tpda_checker::internal::{Detail, Ending, Evidence, Finding, Kind, Notice, Place, Proof, Rank};
use tpda_checker::present::Layout;
use tpda_checker::{CheckOptions, Engine, Rational, ReachOptions};
use tpda_syntax::Severity;
use tpda_syntax::internal::code::Code;

use super::human::{Human, Told};
use super::{Outcome, json, sarif};
use crate::inputs::Input;
use crate::output::Stream;
use crate::source::Source;

static STANDSTILL: Kind = Kind {
    code: Code { name: "standstill", severity: Severity::Warning, description: "", help: "" },
    noun: "standstill",
    rank: Rank(0),
    faded: false,
};

#[test]
fn a_finite_run_is_in_the_terminal_json_and_sarif() {
    let mut source = Source::empty(&Input::new("stuck.tpda".as_ref()));
    source.text = include_str!("../../editors/models/stuck.tpda").into();
    let model = &tpda_checker::lower::from_text(&source.text).unwrap();
    let mut options = ReachOptions::default();
    options.targets = vec![1];
    let proof = Proof {
        prefix: tpda_checker::reach(model, &options, &mut |_| {}).run.unwrap(),
        ending: Ending::Wait(Rational::from(10)),
        limit: Some(Rational::from(11)),
        query: None,
        conclusion: "Time stops at 11.".into(),
    };
    let finding = Finding {
        details: vec![Detail { place: Place::Rule(1), text: "too late".into() }],
        evidence: Evidence::Run(proof),
        ..Finding::new(&STANDSTILL, vec![Place::Invariant(1)], "time stops".into())
    };
    let report = tpda_checker::check(model, &CheckOptions::default(), &mut |_| {});
    let notices = vec![Notice::new(model, finding)];
    let outcome = Outcome { source: &source, checked: Some((model, &report)), notices };

    let human = Human::new(Stream::Out);
    let mut told = Told::default();
    let text = human.results(&outcome, &mut told, Layout::NORMAL);
    expect![[r#"
        warning[standstill]: standstill: time stops
         --> stuck.tpda:4:22
          |
        4 | state busy invariant x <= 10;
          |                      ^^^^^^^
        5 | start: idle -> busy when x >= 1 do push req, x := 0;
        6 | done: busy -> idle do pop req in [2, 8];
          | ---------------------------------------- too late

            time  delay  rule     state  x   stack(age), top first
            0            (start)  idle   0   -
            1     1      start    busy   0   req(0)
            11    10     (wait)   busy   10  req(10)

            Time stops at 11.

    "#]]
    .assert_eq(&anstream::adapter::strip_str(&text).to_string());
    assert_eq!(human.results(&outcome, &mut told, Layout::NORMAL), "");

    let json: Value = serde_json::from_str(&json::check(&outcome, Engine::Zone)).unwrap();
    expect![[r#"[] [{"code":"standstill","severity":"warning","line":4,"column":22,"message":"standstill: time stops","details":[{"line":6,"column":1,"message":"too late"}],"witness":{"prefix":[{"delay":"1","rules":[0],"resets":{"x":"0"},"pushed":["0"]}],"rounds":[],"wait":"10","limit":"11"}}]"#]].assert_eq(&format!("{} {}", json["loops"], json["diagnostics"]));

    let results = sarif::Part::of(&outcome).results;
    let steps = results[0]["codeFlows"][0]["threadFlows"][0]["locations"].as_array().unwrap();
    let line = |step: &Value| step["location"]["physicalLocation"]["region"]["startLine"].clone();
    assert_eq!(steps.iter().map(line).collect::<Vec<_>>(), [5, 4]);
}
