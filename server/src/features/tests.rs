//! A finding of a kind that no check has, with a finite run to a state, in every feature.

use std::sync::Arc;

use expect_test::expect;
use tower_lsp::lsp_types::{HoverContents, Position};
use tpda_checker::internal::{Detail, Ending, Evidence, Finding, Kind, Notice, Place, Proof, Rank};
use tpda_checker::{CheckOptions, Rational, ReachOptions};
use tpda_syntax::Severity;
use tpda_syntax::internal::code::Code;

use super::{diagnostics, graph, hover, lenses, trace};
use crate::capabilities::Capabilities;
use crate::findings::{Findings, Tracked};
use crate::protocol::{Choice, State, Status};
use crate::snapshot::Snapshot;
use crate::text::{Encoding, Text};
use crate::view::View;

static STANDSTILL: Kind = Kind {
    code: Code { name: "standstill", severity: Severity::Warning, description: "", help: "" },
    noun: "standstill",
    rank: Rank(0),
    faded: false,
};

/// The editors' model with `more` after it, and the made-up finding in place of its timelock.
fn view(more: &str, client: Capabilities) -> View {
    let source = format!("{}{more}", include_str!("../../../editors/models/stuck.tpda"));
    let text = Text::new(&source, Encoding::Utf16);
    let snapshot = Arc::new(Snapshot::new(text.clone()));
    let model = snapshot.analysis().model.clone().unwrap();
    let mut options = ReachOptions::default();
    options.targets = vec![1];
    let proof = Proof {
        prefix: tpda_checker::reach(&model, &options, &mut |_| {}).run.unwrap(),
        ending: Ending::Wait(Rational::from(10)),
        limit: Some(Rational::from(11)),
        query: None,
        conclusion: "Nothing can fire, and time stops at 11.".into(),
    };
    let detail = "`done` needs `req` no older than 8".into();
    let finding = Finding {
        details: vec![Detail { place: Place::Rule(1), text: detail }],
        evidence: Evidence::Run(proof),
        ..Finding::new(&STANDSTILL, vec![Place::Invariant(1)], "time stops in `busy`".into())
    };
    let mut options = CheckOptions::default();
    options.zeno_only = true;
    let report = tpda_checker::check(&model, &options, &mut |_| {});
    let mut findings = Findings::of_report(model.clone(), report);
    findings.add(Notice::new(&model, finding));
    let status = Status {
        uri: "file:///stuck.tpda".parse().unwrap(),
        version: 1,
        state: State::NonZeno,
        text: "verdict".into(),
        loops: findings.loop_count(),
        problems: 1,
        confirmed: false,
        busy: false,
    };
    View { snapshot, tracked: Some(Tracked::new(Arc::new(findings), text)), status, client }
}

const LOOP: &str = "idle -> idle;\n";

#[test]
fn its_trace_ends_with_the_wait() {
    let view = view("", Capabilities::default());
    let choice = trace::nearest(&view, None).unwrap();
    let trace = trace::trace(&view, &choice, None, CheckOptions::default());
    let last = trace.unwrap().steps.pop().unwrap();
    assert_eq!((last.rules.len(), &*last.delay, &*last.stack[0].age), (0, "10", "10"));
}

#[test]
fn it_outranks_a_loop_which_keeps_its_number() {
    let view = view(LOOP, Capabilities::default());
    let trace = |choice| trace::trace(&view, &choice, None, CheckOptions::default()).unwrap();
    let first = trace(Choice::Loop(0));
    let titles: Vec<_> = first.findings.iter().map(|it| &it.title).collect();
    assert_eq!(titles, ["Standstill 1 of 1", "Zeno loop 1 of 1"]);
    assert_eq!((first.r#loop, first.loops), (Some(0), 1));
    let at = |line| trace(trace::nearest(&view, Some(line)).unwrap()).finding;
    assert_eq!([at(0), at(3), at(6)], ["standstill-1", "standstill-1", "zeno-loop-1"]);
}

#[test]
fn its_lens_has_a_command_that_the_client_can_run() {
    let commands = |shows_loops, shows_findings| {
        let view = view(LOOP, Capabilities { shows_loops, shows_findings, ..Default::default() });
        let commands = lenses::lenses(&view).into_iter().skip(1).filter_map(|lens| lens.command);
        commands
            .map(|it| format!("{} {}", it.command, it.arguments.unwrap()[1]))
            .collect::<Vec<_>>()
    };
    assert_eq!(commands(true, true), [r#"tpda.showFinding "standstill-1""#, "tpda.showLoop 0"]);
    assert_eq!(commands(false, false), [r#"tpda.showLoop "standstill-1""#, "tpda.showLoop 0"]);
    assert_eq!(commands(true, false), ["tpda.showLoop 0"]);
}

#[test]
fn its_warning_stands_on_the_invariant_and_its_state_is_coloured() {
    let view = view("", Capabilities { related_information: true, ..Default::default() });
    let [warning] = &diagnostics::all(&view)[..] else { panic!("expected one diagnostic") };
    assert_eq!(warning.message, "standstill: time stops in `busy`");
    assert_eq!(warning.range.start, Position::new(3, 21));
    assert_eq!(warning.related_information.as_ref().unwrap()[0].location.range.start.line, 5);
    let params = serde_json::json!({"textDocument": {"uri": view.uri()}});
    let svg = graph::draw(&view, serde_json::from_value(params).unwrap()).unwrap().svg;
    assert!(svg.contains(r#"colour-0" data-state="1""#) && svg.contains("standstill 1"), "{svg}");
}

#[tokio::test]
async fn its_hover_has_the_run_and_the_details() {
    let view = view("", Capabilities::default());
    let searches = crate::workers::Background::new(1);
    let hover = hover::hover(view, Position::new(3, 26), &searches).await.ok().flatten().unwrap();
    let HoverContents::Markup(page) = hover.contents else { panic!("expected markup") };
    expect![[r#"
        Standstill: time never passes 11.

        time  delay  rule     state  x   stack(age), top first
        0            (start)  idle   0   -
        1     1      start    busy   0   req(0)
        11    10     (wait)   busy   10  req(10)

        Nothing can fire, and time stops at 11.

        Why: time stops in `busy`.

        - `done` needs `req` no older than 8 (line 6)

        Rules: `start` (line 5)."#]]
    .assert_eq(&page.value);
}
