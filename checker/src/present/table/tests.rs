use expect_test::expect;
use unicode_width::UnicodeWidthStr;

use super::*;
use crate::checks::list::findings;
use crate::{CheckOptions, check, lower};

/// The table of the gravest finding.
fn text(text: &str) -> String {
    let model = lower::from_text(text).expect(text);
    let report = check(&model, &CheckOptions { rounds: 1, ..CheckOptions::default() }, &mut |_| {});
    let findings = findings(&model, &report);
    let lines = proof_table(&model, findings[0].proof().expect(text), Layout::NORMAL);
    lines.iter().map(|line| format!("{}\n", line.text)).collect()
}

#[test]
fn a_wide_run_lists_what_each_part_of_a_step_changes() {
    let model = "int len in [0, 2]; int list[3] in [0, 2]; symbol ticket;
        process Train[id in 1..2] {
          clock x; initial state Safe; state Appr;
          appr: Safe -> Appr when x >= id do x := 0, list[len] := id;
        }
        process Gate {
          initial state Free; state Full;
          appr: Free -> Free do len := len + 1, push ticket;
          Free -> Full when len == 2; spin: Full -> Full;
        }
        sync Train[i].appr, Gate.appr for i in 1..2;";
    expect![[r#"
        round  time  delay  rule                afterwards
               0            (start)             Train[1].Safe, Train[2].Safe,
                                                Gate.Free
               1     1      Train[1].appr       -> Appr, x=0, list[0]=1
                            + Gate.appr         -> Free, len=1, stack=ticket(0)
               2     1      Train[2].appr       -> Appr, x=0, list[1]=2
                            + Gate.appr         -> Free, len=2, stack=ticket(0),
                                                ticket(1)
               2     0      Gate: Free -> Full
        1      2     0      Gate.spin           -> Full
        ... and so on for ever
    "#]]
    .assert_eq(&text(model));
}

#[test]
fn a_process_that_stops_time_is_shown_though_it_never_moves() {
    let idle = |name: &str| {
        format!(
            "process Idle[i in 1..20] {{ clock x; initial state p; }}
             process {name} {{ clock y; initial state waiting invariant y <= 4; }}"
        )
    };
    expect![[r#"
        time  delay  rule     Watch    Watch.y
        0            (start)  waiting  0
        (not shown: 20 processes, 20 clocks)
    "#]]
    .assert_eq(&text(&idle("Watch")));
    expect![[r#"
        time  delay  rule     afterwards
        0            (start)  A_watchdog_with_a_very_long_name.waiting
        at the end: A_watchdog_with_a_very_long_name.waiting,
                    A_watchdog_with_a_very_long_name.y=0
    "#]]
    .assert_eq(&text(&idle("A_watchdog_with_a_very_long_name")));
}

#[test]
fn no_table_is_too_wide_and_each_step_has_one_line_with_its_rule() {
    let mut random = fastrand::Rng::with_seed(15);
    for _ in 0..30 {
        let mut name = |start: &str| {
            start.to_owned()
                + &["", "語", "x"][random.usize(..3)].repeat([1, 9, 90][random.usize(..3)])
        };
        let [process, p, q, go, x, n, a] = ["P", "p", "q", "go", "x", "n", "a"].map(&mut name);
        let (instances, rounds) = ([1, 2, 10][random.usize(..3)], [1, 80][random.usize(..2)]);
        let bound = ["1", "999999999999"][random.usize(..2)];
        let model = format!(
            "symbol {a}; process {process}[i in 1..{instances}] {{
               clock {x}; int {n} in [0, 9]; initial state {p}; state {q};
               {go}: {p} -> {q} when {x} >= {bound} do {n} := 7, push {a};
               {q} -> {q} when i == 1 && {x} > 0 do {x} := 0, push {a};
             }}
             sync {process}[i in 1..{instances}].{go};"
        );
        let model = lower::from_text(&model).expect(&model);
        let options = CheckOptions { rounds, zeno_only: true, ..CheckOptions::default() };
        let report = check(&model, &options, &mut |_| {});
        let witness = report.loops[0].witness.as_ref().unwrap();
        for layout in [Layout::COMPACT, Layout::NORMAL, Layout::FULL] {
            let lines = witness_table(&model, witness, layout);
            assert!(lines.iter().all(|line| line.text.width() <= layout.width), "{lines:#?}");
            let steps = witness.prefix.steps.len() + rounds.min(layout.rounds);
            assert_eq!(lines.iter().filter(|line| line.rule.is_some()).count(), steps);
            assert_eq!(lines.iter().filter_map(|line| line.step).max(), Some(steps));
        }
    }
}

#[test]
fn a_wide_stack_is_joined_then_cut_and_only_the_full_layout_wraps_it() {
    let model = lower::from_text(
        "symbol transaction, savepoint; initial state p; state q;
         p -> q do push transaction, push savepoint, push savepoint; q -> q do push transaction;",
    )
    .unwrap();
    let report = check(&model, &CheckOptions { rounds: 1, ..CheckOptions::default() }, &mut |_| {});
    let lines = |layout| witness_table(&model, report.loops[0].witness.as_ref().unwrap(), layout);
    let (full, normal) = (lines(Layout::FULL), lines(Layout::NORMAL));
    assert!(full.iter().filter(|line| line.kind != LineKind::Continued).eq(&normal));
    expect![[r#"
        round  time  delay  rule     state  stack(age), top first
               0            (start)  p      -
               0     0      p -> q   q      savepoint(0) savepoint(0) transaction(0)
        1      0     0      q -> q   q      transaction(0) savepoint(0,0) +1
                            stack: transaction(0) savepoint(0) savepoint(0)
                            transaction(0)
        ... and so on for ever
    "#]]
    .assert_eq(&full.iter().map(|line| format!("{}\n", line.text)).collect::<String>());
}
