use expect_test::expect;

use super::script::Row;
use super::*;
use crate::present::notice::notices;
use crate::present::numbered::numbered;
use crate::{CheckOptions, check, lower};

/// The chart of the gravest finding, and its script in a line for each row.
fn chart(text: &str) -> (Graph, String) {
    let model = lower::from_text(text).unwrap();
    let notices = notices(&model, &check(&model, &CheckOptions::default(), &mut |_| {}));
    let found = numbered(&notices)[0];
    let proof = found.finding.proof().unwrap();
    let concerned = concerned_processes(&model, proof);
    let script = Script::new(&model, &proof.prefix, &proof.ending, &concerned);
    let line = |row: &Row| {
        let events = row.events.iter().map(|it| {
            let rule = it.edge.iter().map(|edge| edge.1.clone());
            let words: Vec<_> = rule.chain([it.state.1.clone()]).chain(it.values.clone()).collect();
            format!("{}: {}", script.names[it.lifeline], words.join(" "))
        });
        let all: Vec<_> =
            row.remark.clone().into_iter().chain(events).chain(row.stack.clone()).collect();
        format!("{} at {} | {}\n", row.step, row.time, all.join(" | "))
    };
    (finding_sequence(&model, &found).unwrap(), script.rows.iter().map(line).collect())
}

#[test]
fn a_lasso_has_its_syncs_and_one_marked_round() {
    let (graph, script) = chart(
        "symbol job; process Idle { initial state off; }
         process Server { initial state free; state busy; ask: free -> busy do push job; poll: busy -> busy; }
         process Client { clock x; initial state new; state waits; ask: new -> waits when x >= 2; }
         sync Client.ask, Server.ask;",
    );
    expect![[r#"
        0 at 0 | Server: free | Client: new
        1 at 2 | Client: ask waits x=2 | Server: ask busy | job(0)
        2 at 2 | Server: poll busy
    "#]]
    .assert_eq(&script);
    let (before, round) = graph.text.split_once("<g class=\"rounds\">").unwrap();
    assert!(
        before.contains("data-prefix=\"1\" data-round=\"1\"") && before.contains("data-step=\"1\"")
    );
    assert_eq!(before.matches("<path class=\"head\"").count(), 1);
    assert!(round.contains("data-step=\"2\"") && !round.contains("data-step=\"3\""));
    assert_eq!((graph.states, graph.edges), (vec![1, 2, 3, 4], vec![0, 1, 2]));
}

#[test]
fn a_process_that_stops_time_has_a_lifeline_though_it_never_moves() {
    let (_, script) = chart(
        "process Idle { initial state off; }
         process Watch { clock y; initial state on invariant y <= 4; state late; on -> late when y < 1; }",
    );
    expect![[r#"
        0 at 0 | Watch: on y=0
        1 at 1 | time passes | Watch: on y=1
    "#]]
    .assert_eq(&script);
}

#[test]
fn a_long_run_has_a_gap_and_many_processes_share_a_lifeline() {
    let (graph, script) = chart(
        "int n in [0, 500];
         process P[i in 1..20] { initial state p; p -> p when n < 500 && n % 20 == i - 1 do n := n + 1; }
         process Q { initial state q; q -> q when n == 500; }",
    );
    assert_eq!(script.lines().count(), 102);
    assert!(
        script.contains("34 at 0 | … 401 steps …") && script.contains("9 others: "),
        "{script}"
    );
    assert!(graph.text.contains("class=\"step gap\" data-step=\"34\" data-last=\"434\""));
}

#[test]
fn names_stay_text() {
    let mut model = lower::from_text("initial state p;").unwrap();
    model.states[0].name = "<b>\u{1}".into();
    model.processes[0].name = Some("<x>".into());
    let run = Run { initial: vec![0], steps: Vec::new() };
    let svg = sequence(&model, &run, &Ending::WaitForEver, "<script>").text;
    assert!(["<b>", "<script", "<x>", "\u{1}"].iter().all(|markup| !svg.contains(markup)));
    assert!(svg.contains("&lt;x&gt;") && svg.contains("time passes for ever"));
}
