//! `tpda simulate`.

use std::io::{BufRead, BufReader, Read, Write};

use expect_test::expect;

use crate::support::{
    BROKEN, ENDLESS, Folder, Output, command, files, finish, root, tpda, tpda_on,
};

const CALLS: &str = "\
clock x;
symbol req;
process P {
  initial state idle;
  initial state off;
  state busy invariant x <= 5;
  call: idle -> busy when x > 2 do x := [0, 2], push req in (1, 3);
  back: busy -> idle when x >= 4 do pop req in [0, 6];
  busy -> off when x > 7;
}
";

fn script(model: &str, flags: &[&str], commands: &str) -> Output {
    let folder = Folder::with(&[("m.tpda", model)]);
    finish(command(&folder.path("")).args(["simulate", "m.tpda"]).args(flags), commands)
}

#[test]
fn a_script_takes_steps_by_name_or_number_and_goes_back() {
    let commands = "# A comment.\ncall after 3 with req = 2.5, 1\nwait 1/2\ntake back\nback 3\n1\n";
    expect![[r#"
        Step 0, at time 0: the start
          states    P.idle
          clocks    x = 0
          stack     empty
          or start  P.off
        Time can pass for ever.
        Possible:
          1  P.call  after more than 2  idle -> busy, x := [0, 2], push req in (1, 3)

        > call after 3 with req = 2.5, 1
        Step 1, at time 3: P.call after 3
          states    P.busy
          clocks    x = 1
          stack     req (age 5/2)
        Time can pass by at most 4, because of the invariant `x <= 5` of `P.busy`.
        Possible:
          1  P.back  after 3 to 7/2  busy -> idle, pop req
        Blocked:
          `P: busy -> off` needs `x > 7`, and time stops when `x` is 5

        > wait 1/2
        Step 2, at time 7/2: waited 1/2
          states    P.busy
          clocks    x = 3/2
          stack     req (age 3)
        Time can pass by at most 7/2, because of the invariant `x <= 5` of `P.busy`.
        Possible:
          1  P.back  after 5/2 to 3  busy -> idle, pop req
        Blocked:
          `P: busy -> off` needs `x > 7`, and time stops when `x` is 5

        > take back
        Step 3, at time 6: P.back after 5/2
          states    P.idle
          clocks    x = 4
          stack     empty
        Time can pass for ever.
        Possible:
          1  P.call  any time  idle -> busy, x := [0, 2], push req in (1, 3)

        > back 3
        Step 0 of 3, at time 0: the start
          states    P.idle
          clocks    x = 0
          stack     empty
          or start  P.off
        Time can pass for ever.
        Possible:
          1  P.call  after more than 2  idle -> busy, x := [0, 2], push req in (1, 3)

        > 1
        Step 1, at time 5/2: P.call after 5/2
          states    P.busy
          clocks    x = 0
          stack     req (age 2)
        Time can pass by at most 5, because of the invariant `x <= 5` of `P.busy`.
        Possible:
          1  P.back  after exactly 4  busy -> idle, pop req
        Blocked:
          `P: busy -> off` needs `x > 7`, and time stops when `x` is 5
    "#]]
    .assert_eq(&script(CALLS, &[], commands).status(0).all());
    script(CALLS, &[], "1\n1\ngoto 0\nforward\nhistory").status(0).says("Step 1 of 2");
    script(CALLS, &[], "restart off\nquit\n1").status(0).says("No rule can fire any more.");
    script(CALLS, &["--start", "P.off"], "").status(0).says("states    P.off");
}

#[test]
fn a_script_ends_at_a_step_that_is_not_possible_or_a_mistake() {
    for (commands, status, words) in [
        ("call after 2", 1, "line 1: `P.call` can fire after more than 2, not after 2."),
        ("call with x = 3", 1, "`x` must be in [0, 2], and 3 is not."),
        ("1\nwait 6", 1, "line 2: Time can pass by at most 5"),
        ("1\nbusy->off", 1, "needs `x > 7`, and time stops when `x` is 5."),
        ("take back", 1, "which leaves `P.busy`, is not possible here"),
        ("2", 1, "no step 2"),
        ("0", 1, "no step 0"),
        ("back", 1, "This is the start."),
        ("goto 1", 1, "The run has 0 steps."),
        ("wait -1", 2, "Expected a number"),
        ("1 after 1/0", 2, "Expected a number"),
        ("1 with y = 1", 2, "leaves only `x`, `age of req` to choose"),
        ("walk far", 2, "Expected a whole number"),
        ("restart busy", 2, "`busy` is no initial state. There are: P.idle, P.off."),
        ("\u{1b}[2J", 2, "`\u{fffd}[2J` is no rule and no command"),
    ] {
        script(CALLS, &[], commands).status(status).says(words);
    }
    script(BROKEN, &[], "").status(2).says("unknown-name");
    tpda("simulate -", CALLS).status(2).says("standard input is for the commands");
}

#[test]
fn one_of_many_values_is_chosen_by_name_and_hides_no_other_rule() {
    let model = "int n in [0, 5000]; bool on; initial state p;
        draw: p -> p do n := [0, 5000]; flip: p -> p when !on do on := true;";
    let output = script(model, &[], "draw with n = 700\nflip\nflip").status(1);
    output.says("1001  flip").says("n = 700, on = true").says("and `on` is true");
    script(model, &[], "draw").status(2).says("fits 1000 steps");
    script(&model.replace("5000", "8"), &[], "draw with n = 9").status(1).says("not possible with");
}

#[test]
fn it_starts_on_the_run_of_a_finding_or_a_query() {
    script(CALLS, &["--finding", "timelock"], "").status(0).says("this is a timelock");
    script(CALLS, &["--finding", "timelock-1", "--step", "0"], "").status(0).says("Step 0 of");
    script(CALLS, &["--finding", "timelock", "--step", "99"], "").status(2).says("no step 99");
    script(CALLS, &["--finding", "zeno-loop"], "").status(1).says("with a run: timelock-1.");
    let endless = format!("{ENDLESS} p -> p;");
    script(&endless, &["--finding", "zeno-loop", "--timeout", "1e9"], "").status(0).says("Step 3");
    script(CALLS, &["--query", "possible P.busy && x == 3"], "").status(0).says("x = 3");
    script(CALLS, &["--query", "never P.busy && x > 5"], "").status(1).says("no run: holds");
    script(CALLS, &["--query", "possible nothing"], "").status(2).says("nothing");
}

#[test]
fn a_walk_prints_the_seed_that_repeats_it() {
    let first = tpda("simulate - --walk 30", CALLS).status(0).stdout;
    let line = first.lines().find(|line| line.contains("--seed")).unwrap();
    let again = tpda(&format!("simulate - --walk 30 {}", line.split('`').nth(1).unwrap()), CALLS);
    assert_eq!(again.stdout, first.replace(&format!("{line}\n"), ""));
}

#[test]
fn every_format_is_walked() {
    let formats = [
        ("examples", "tpda"),
        ("tests/tchecker", "tck"),
        ("editors/models", "xml"),
        ("tests/cases/uppaal", "xta"),
    ];
    for (folder, extension) in formats {
        let models = files(root().join(folder), extension);
        let walks = models.iter().take(10).map(|it| tpda_on("simulate --walk 100 --seed 1", [it]));
        let walks: Vec<Output> = walks.filter(|walk| walk.status != 2).collect();
        assert!(!walks.is_empty(), "{folder}");
        for walk in walks {
            assert!(!walk.status(0).all().contains("nternal error"), "{folder}");
        }
    }
}

#[test]
fn reload_keeps_the_steps_that_still_hold() {
    let folder = Folder::with(&[("m.tpda", CALLS)]);
    let mut child = command(&folder.path("")).args(["simulate", "m.tpda"]).spawn().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap());
    // Its first line shows that the file has been read.
    let mut text = String::new();
    output.read_line(&mut text).unwrap();
    folder.write("m.tpda", CALLS.replace("x >= 4", "x >= 5"));
    child.stdin.take().unwrap().write_all(b"1 with 2\n1\nreload\n").unwrap();
    output.read_to_string(&mut text).unwrap();
    assert!(child.wait().unwrap().success());
    assert!(
        text.contains(
            "Step 2 is no longer possible: `P.back` can fire after exactly 3, not after 2."
        ),
        "{text}"
    );
}
