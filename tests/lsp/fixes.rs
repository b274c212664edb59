//! Quick fixes: confirmed repairs, and the fixes of errors and lints.

use expect_test::{Expect, expect};
use serde_json::{Value, json};

use crate::client::{Client, URI, capabilities};
use crate::fixture::{NETWORK, ZENO, apply, items, position, range, summary};

fn actions(client: &mut Client, position: &Value) -> Value {
    let range = json!({"start": position, "end": position});
    let params =
        json!({"textDocument": {"uri": URI}, "range": range, "context": {"diagnostics": []}});
    client.request("textDocument/codeAction", params)
}

/// Each fix at the cursor, with the text after it.
fn fixes(fixture: &str) -> Vec<(String, String)> {
    let (mut client, params) = Client::at_cursor(fixture);
    let actions = actions(&mut client, &params["position"]);
    let fix = |action: &Value| {
        (
            action["title"].as_str().unwrap().into(),
            apply(client.text(URI), &action["edit"]["changes"][URI]),
        )
    };
    items(&actions).map(fix).collect()
}

/// Lists the repairs with the lines that they write, and checks that each leaves a flawless model.
pub fn check(fixture: &str, expected: Expect) {
    let mut listing = String::new();
    for (title, text) in fixes(fixture) {
        listing += &format!("{title}\n");
        let changed =
            text.lines().filter(|line| !fixture.replace("$0", "").lines().any(|old| old == *line));
        listing.extend(changed.filter(|line| !line.is_empty()).map(|line| format!("    {line}\n")));
        assert_eq!(summary(&text, &Client::checked(&text).diagnostics(URI)), [""; 0], "{title}");
    }
    expected.assert_eq(&listing);
}

#[test]
fn a_clock_that_is_never_reset() {
    check(
        &ZENO.replace("spin", "$0spin"),
        expect![[r#"
        Reset `x` in `spin`
            spin: busy -> busy when x >= 1 do x := 0;
        Pace `spin` with a new clock `pace`
            clock x, pace;
            spin: busy -> busy when x >= 1 && pace >= 1 do pace := 0;
        Accept this loop with `@allow(zeno)`
            @allow(zeno) spin: busy -> busy when x >= 1;
    "#]],
    );
}

#[test]
fn a_bound_that_lets_the_delays_shrink() {
    check(
        "clock x;\ninitial state a;\nstate b;\na -> b when x in (0, 5];\n$0b -> a do x := 0;\n",
        expect![[r#"
            Raise the lower bound of `x` to 1 in `a -> b`
                a -> b when x in [1, 5];
            Pace `a -> b` with a new clock `pace`
                clock x, pace;
                a -> b when x in (0, 5] && pace >= 1 do pace := 0;
            Accept this loop with `@allow(zeno)`
                @allow(zeno) a -> b when x in (0, 5];
        "#]],
    );
    check(
        "clock x;\ninitial state a;\n$0a -> a when x > 0;\n",
        expect![[r#"
        Raise the lower bound of `x` to 1 in `a -> a`, and reset it
            a -> a when x >= 1 do x := 0;
        Pace `a -> a` with a new clock `pace`
            clock x, pace;
            a -> a when x > 0 && pace >= 1 do pace := 0;
        Accept this loop with `@allow(zeno)`
            @allow(zeno) a -> a when x > 0;
    "#]],
    );
}

#[test]
fn a_reset_that_passes_the_test() {
    check(
        "clock x;\ninitial state a;\n$0a -> a when x >= 2 do x := [0, 3];\n",
        expect![[r#"
        Reset `x` to 0
            a -> a when x >= 2 do x := 0;
        Pace `a -> a` with a new clock `pace`
            clock x, pace;
            a -> a when x >= 2 && pace >= 1 do x := [0, 3], pace := 0;
        Accept this loop with `@allow(zeno)`
            @allow(zeno) a -> a when x >= 2 do x := [0, 3];
    "#]],
    );
}

#[test]
fn a_clock_with_only_an_upper_bound() {
    check(
        "clock x;\ninitial state a;\n$0a -> a when x <= 5 do x := 0;\n",
        expect![[r#"
        Wait for `x >= 1` in `a -> a`
            a -> a when x <= 5 && x >= 1 do x := 0;
        Pace `a -> a` with a new clock `pace`
            clock x, pace;
            a -> a when x <= 5 && pace >= 1 do x := 0, pace := 0;
        Accept this loop with `@allow(zeno)`
            @allow(zeno) a -> a when x <= 5 do x := 0;
    "#]],
    );
}

#[test]
fn the_ages_on_the_stack() {
    check(
        "symbol s;\ninitial state a;\nstate b;\n$0a -> b do push s;\nb -> a do pop s;\n",
        expect![[r#"
            Pop `s` only at age 1 or more in `b -> a`
                b -> a do pop s in [1, inf);
            Pace `a -> b` with a new clock `pace`
                clock pace;
                a -> b when pace >= 1 do push s, pace := 0;
            Accept this loop with `@allow(zeno)`
                @allow(zeno) a -> b do push s;
        "#]],
    );
    check(
        "symbol s;\ninitial state a;\nstate b;\n$0a -> b do push s in [0, 2];\nb -> a do pop s in [1, 3];\n",
        expect![[r#"
            Push `s` with age 0 in `a -> b`
                a -> b do push s;
            Pace `a -> b` with a new clock `pace`
                clock pace;
                a -> b when pace >= 1 do push s in [0, 2], pace := 0;
            Accept this loop with `@allow(zeno)`
                @allow(zeno) a -> b do push s in [0, 2];
        "#]],
    );
}

#[test]
fn a_fresh_clock_is_local_and_takes_a_free_name() {
    let network = NETWORK
        .replace("job", "pace")
        .replace("N + 1", "2 * N")
        .replace("poll: ready -> ready", "$0poll: ready -> ready when turn == 0 || turn == 1");
    check(
        &network,
        expect![[r#"
            Pace `poll` with a new clock `pace2`
                  clock pace2;
                  poll: ready -> ready when (turn == 0 || turn == 1) && pace2 >= 1 do pace2 := 0;
            Accept this loop with `@allow(zeno)`
                  @allow(zeno) poll: ready -> ready when turn == 0 || turn == 1;
            Accept every loop of the process `Log`
                @allow(zeno) process Log {
        "#]],
    );
}

#[test]
fn no_repair_may_kill_a_rule() {
    check(
        "clock x;\ninitial state a invariant x < 1;\n$0a -> a when x > 0 do x := 0;\n",
        expect![[r#"
            Accept this loop with `@allow(zeno)`
                @allow(zeno) a -> a when x > 0 do x := 0;
        "#]],
    );
    // Resetting `x` would kill the last rule, which is outside the loop.
    check(
        "clock x, y;\ninitial state a;\nstate b;\n$0a -> a when x >= 1 do y := 0;\na -> b when x >= 1 && y == 0;\n",
        expect![[r#"
        Wait for `y >= 1` in `a -> a`
            a -> a when x >= 1 && y >= 1 do y := 0;
        Pace `a -> a` with a new clock `pace`
            clock x, y, pace;
            a -> a when x >= 1 && pace >= 1 do y := 0, pace := 0;
        Accept this loop with `@allow(zeno)`
            @allow(zeno) a -> a when x >= 1 do y := 0;
    "#]],
    );
}

#[test]
fn repairs_do_not_outlive_an_edit_to_their_loop() {
    let (mut client, params) = Client::at_cursor(&ZENO.replace("spin", "$0spin"));
    assert_eq!(actions(&mut client, &params["position"])[0]["isPreferred"], true);
    client.replace(URI, "x >= 1", "x >= 2");
    assert_eq!(actions(&mut client, &params["position"]), json!([]));
}

#[test]
fn the_first_repair_is_the_one_that_the_help_suggests() {
    let first = |fixture: &str| fixes(fixture).remove(0).0;
    assert_eq!(
        first("clock deadline, y; initial state a; $0go: a -> a when deadline >= 1 do y := 0;"),
        "Reset `deadline` in `go`"
    );
    let call = "clock y; symbol s; initial state a; state b; $0a -> b do push s, y := 0; go: b -> a do pop s;";
    assert_eq!(first(call), "Pop `s` only at age 1 or more in `go`");
}

#[test]
fn the_fixes_of_what_is_underlined_at_the_cursor_come_first() {
    let fixture = "process A { initial state p; state q; go: p -> q; }\nprocess B { initial state p; $0go: p -> p; }";
    let titles: Vec<_> = fixes(fixture).into_iter().map(|it| it.0).collect();
    assert!(
        titles[0].starts_with("Pace") && titles.contains(&"Add `sync A.go, B.go;`".into()),
        "{titles:?}"
    );
}

const GADGETS: &str = "\
process Sensor[s in 1..2] {
  initial state low;
  state high;
  rise: low -> high;
  fall: high -> low;
  jump: low -> high;
  @allow(zeno) hum: low -> low;
}
process Panel {
  clock x;
  initial state home;
  scroll: home -> home;
  blink: home -> home when x >= 1;
}
";

/// Takes the fix with this title at `needle`, as an editor does.
fn take(client: &mut Client, needle: &str, title: &str) {
    let text = client.text(URI).to_owned();
    let actions = actions(client, &position(&text, text.find(needle).unwrap()));
    let action =
        items(&actions).find(|it| it["title"] == title).unwrap_or_else(|| panic!("{actions}"));
    let change = |edit: &Value| json!({"range": edit["range"], "text": edit["newText"]});
    let mut changes: Vec<Value> = items(&action["edit"]["changes"][URI]).map(change).collect();
    changes.reverse();
    client.change(URI, changes.into());
}

fn left(client: &mut Client) -> Vec<String> {
    let diagnostics = client.diagnostics(URI);
    summary(client.text(URI), &diagnostics)
}

#[test]
fn all_harmless_loops_are_accepted_at_once_and_checked_without_a_save() {
    let mut client = Client::checked(GADGETS);
    take(&mut client, "scroll", "Accept all harmless loops");
    assert_eq!(left(&mut client), ["zeno-loop: blink: home -> home when x >= 1;"]);
    take(&mut client, "blink", "Reset `x` in `blink`");
    assert_eq!(left(&mut client), [""; 0]);
    assert_eq!(client.settle(URI)["state"], "non-zeno");
}

#[test]
fn the_attribute_of_a_process_replaces_those_of_its_rules() {
    let mut client = Client::checked(GADGETS);
    take(&mut client, "rise", "Accept every loop of the process `Sensor`");
    let text = format!("@allow(zeno) {}", GADGETS.replace("@allow(zeno) ", ""));
    assert_eq!((left(&mut client).len(), client.text(URI)), (2, &*text));
}

#[test]
fn the_other_findings_keep_their_fixes_until_the_next_check() {
    let mut client = Client::with(capabilities(), json!({"checkOn": "manual"}));
    client.open(URI, GADGETS);
    client.command("tpda.check", json!([URI]));
    client.settle(URI);
    take(&mut client, "scroll", "Accept this loop with `@allow(zeno)`");
    take(&mut client, "rise", "Accept every loop of the process `Sensor`");
    take(&mut client, "blink", "Reset `x` in `blink` (from before the last edit)");
    assert_eq!(left(&mut Client::checked(client.text(URI))), [""; 0]);
}

#[test]
fn a_forgotten_sync_can_be_added_at_either_label() {
    let text = "process A { initial state p; state q; go: p -> q; }\nprocess B { initial state p; state q; $0go: p -> q; }\n";
    check(
        text,
        expect![[r#"
            Add `sync A.go, B.go;`
                sync A.go, B.go;
            Say that each fires `go` alone
                sync A.go;
                sync B.go;
        "#]],
    );
}

#[test]
fn an_allow_that_is_not_needed() {
    let unneeded = |text: &str| {
        let diagnostics = Client::checked(text).diagnostics(URI);
        let lints = diagnostics.iter().filter(|it| it["code"] == "unneeded-allow");
        lints.map(|it| it["range"]["start"]["line"].as_u64().unwrap()).collect::<Vec<_>>()
    };
    let head = "clock x; initial state a; state b;\n";
    assert_eq!(unneeded(&format!("{head}@allow(zeno) a -> b;\n@allow(zeno) b -> b;")), [1]);
    // One of the two must stay.
    assert_eq!(unneeded(&format!("{head}@allow(zeno) a -> b;\n@allow(zeno) b -> a;")), [1]);
    assert_eq!(
        unneeded(&format!("{head}@allow(zeno) a -> a;\n@allow(zeno) a -> b;\nb -> b;")),
        [2]
    );
    let process = |body| format!("@allow(zeno) process P {{ {head}{body} }}");
    assert_eq!(unneeded(&process("@allow(zeno) a -> a;")), [1]);
    assert_eq!(unneeded(&process("a -> b when x >= 1 do x := 0; b -> a;")), [0]);
    let paced = "a -> a when x >= 1 do x := 0;";
    assert_eq!(fixes(&format!("{head}$0@allow(zeno) {paced}"))[0].1, format!("{head}{paced}"));
}

#[test]
fn errors_and_lints_bring_their_fixes() {
    for (fixture, fixed) in [
        ("clock timer;\ninitial state a;\na -> a when $0timr > 1;\n", "when timer > 1"),
        ("initial state a;\na -> a do push $0call;\n", "symbol call;"),
        ("clock $0x, y;\ninitial state a invariant y < 1;\n", "clock y;"),
    ] {
        assert!(
            fixes(fixture).iter().any(|(_, text)| text.contains(fixed)),
            "{:?}",
            fixes(fixture)
        );
    }
}

#[test]
fn a_client_without_action_literals_gets_commands() {
    let capabilities =
        json!({"workspace": {"applyEdit": true, "workspaceEdit": {"documentChanges": true}}});
    let mut client = Client::with(capabilities, Value::Null);
    let text = "clock x, y;\ninitial state a invariant y < 1;\n";
    client.open(URI, text);
    let action = &actions(&mut client, &range(text, 6..6)["start"])[0];
    client.command(action["command"].as_str().unwrap(), action["arguments"].clone());
    let change = &client.first("workspace/applyEdit")["edit"]["documentChanges"][0];
    assert!(change["textDocument"]["version"].is_number());
    assert!(apply(text, &change["edits"]).starts_with("clock y;"));
}
