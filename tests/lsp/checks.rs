//! When checks run, what they publish, and how their findings age.

use serde_json::{Value, json};

use crate::client::{Client, URI, capabilities};
use crate::fixture::{NETWORK, PACED, SLOW, ZENO, covered, items, summary};

const SPIN: &str = "spin: busy -> busy when x >= 1;";

fn findings(text: &str) -> Vec<String> {
    summary(text, &Client::checked(text).diagnostics(URI))
}

fn progress(client: &Client, kind: &str) -> usize {
    client.all("$/progress").filter(|it| it["value"]["kind"] == kind).count()
}

#[test]
fn a_loop_is_underlined_until_it_is_repaired_and_saved() {
    let mut client = Client::checked(ZENO);
    let diagnostics = client.diagnostics(URI);
    assert_eq!(summary(ZENO, &diagnostics), [format!("zeno-loop: {SPIN}")]);
    assert_eq!(
        (&diagnostics[0]["severity"], &diagnostics[0]["source"]),
        (&json!(2), &json!("tpda"))
    );
    assert!(diagnostics[0]["message"].as_str().unwrap().contains("never reset in this loop"));
    assert_eq!(
        client.lenses(URI),
        [
            "1 zeno loop (confirmed by a second engine), but time can always go on",
            "zeno loop 1: show the run"
        ]
    );

    client.replace(URI, "x >= 1;", "x >= 1 do x := 0;");
    client.save(URI);
    assert_eq!(client.diagnostics(URI), [] as [Value; 0]);
    assert_eq!(
        client.lenses(URI),
        ["no zeno run (confirmed by a second engine), and time always goes on"]
    );
}

#[test]
fn the_other_rules_are_related_and_dead_parts_are_faded() {
    let text = "initial state a;\nstate b, lost;\na -> b;\nb -> a;\nlost -> a;\n";
    let diagnostics = Client::checked(text).diagnostics(URI);
    let expected = ["unreachable-state: lost", "zeno-loop: a -> b;", "dead-rule: lost -> a;"];
    assert_eq!(summary(text, &diagnostics), expected);
    assert_eq!(
        covered(text, &diagnostics[1]["relatedInformation"][0]["location"]["range"]),
        "b -> a;"
    );
    assert_eq!([&diagnostics[0]["tags"], &diagnostics[2]["tags"]], [&json!([1]); 2]);
}

#[test]
fn a_network_names_each_source_rule_once() {
    assert_eq!(
        findings(NETWORK),
        ["zeno-trap: poll: ready -> ready;", "zeno-loop: poll: ready -> ready;"]
    );
}

#[test]
fn warnings_move_with_their_text_and_say_that_they_are_old() {
    let mut client = Client::checked(ZENO);
    client.replace(URI, "clock", "// 😀\n\nclock");
    // A client may also send the whole text for a small edit.
    client.change(URI, json!([{"text": client.text(URI).replace("spin:", "spin :")}]));
    let diagnostics = client.diagnostics(URI);
    assert_eq!(
        summary(client.text(URI), &diagnostics),
        ["zeno-loop: spin : busy -> busy when x >= 1;"]
    );
    assert!(diagnostics[0]["message"].as_str().unwrap().starts_with("(before the last edit)"));
    assert!(client.hover(URI, "spin").starts_with("**Before the last edit"));
    assert_eq!(client.lenses(URI), ["edited since the last check", "was loop 1: check again"]);

    client.replace(URI, "spin : busy -> busy when x >= 1;", "");
    assert_eq!(client.diagnostics(URI), [] as [Value; 0]);

    client.change(URI, json!([{"text": ZENO}]));
    assert_eq!(client.settle(URI)["state"], "zeno");
}

#[test]
fn a_verdict_does_not_outlive_a_typo() {
    let mut client = Client::checked(
        &NETWORK.replace("  poll: ready -> ready;\n", "").replace("N + 1", "2 * N"),
    );
    assert_eq!(client.settle(URI)["state"], "non-zeno");
    client.replace(URI, "}", "");
    assert!(!client.lenses(URI)[0].contains("no zeno run"));
    client.save(URI);
    assert_eq!(client.settle(URI)["state"], "invalid");
    assert_eq!(client.lenses(URI), ["not checked: the model has errors"]);
    assert!(!client.hover(URI, "asking").contains("run"));
}

#[test]
fn every_lens_runs_and_the_first_checks_the_unsaved_buffer() {
    let mut client = Client::checked(PACED);
    client.replace(URI, " do x := 0", "");
    for _ in 0..2 {
        for lens in
            items(&client.query("textDocument/codeLens", URI)).collect::<Vec<_>>().into_iter().rev()
        {
            let command = &lens["command"];
            assert!(
                items(&client.server["executeCommandProvider"]["commands"])
                    .any(|it| *it == command["command"])
            );
            client.command(command["command"].as_str().unwrap(), command["arguments"].clone());
        }
        assert_eq!(client.settle(URI)["state"], "zeno");
    }
    let shown = client.first("window/showDocument");
    let path = shown["uri"].as_str().unwrap().strip_prefix("file://").unwrap();
    if cfg!(unix) {
        assert!(std::fs::read_to_string(path).unwrap().starts_with("Zeno loop 1 of 1: "));
    }
    client.request("shutdown", Value::Null);
    assert!(!std::path::Path::new(path).exists());
}

#[test]
fn bad_commands_are_refused() {
    let mut client = Client::checked(ZENO);
    for (command, arguments) in
        [("tpda.check", json!([])), ("tpda.showLoop", json!([URI, -1])), ("other", json!([URI]))]
    {
        let params = json!({"command": command, "arguments": arguments});
        assert_eq!(client.refusal("workspace/executeCommand", params)["code"], -32602);
    }
}

#[test]
fn the_lenses_of_two_buffers_are_refreshed_to_their_verdicts() {
    let mut client = Client::start();
    for (uri, text, verdict) in
        [(URI, ZENO, "1 zeno loop"), ("file:///b.tpda", PACED, "no zeno run")]
    {
        client.open(uri, text);
        // Like an editor, ask again only when told to.
        loop {
            client.log.clear();
            if client.lenses(uri)[0].starts_with(verdict) {
                break;
            }
            client.first("workspace/codeLens/refresh");
        }
    }
}

#[test]
fn superseded_checks_stop() {
    let mut client = Client::start();
    client.open(URI, SLOW);
    client.first("$/progress");
    for _ in 0..50 {
        client.replace(URI, "int", " int");
        client.save(URI);
    }
    // A progress ends only when the thread of its check does.
    client.until(|client| {
        (progress(client, "begin") > 1 && progress(client, "begin") == progress(client, "end") + 1)
            .then_some(())
    });
    assert_eq!(client.lenses(URI), ["checking…"]);
    assert!(client.hover(URI, "seed").contains("int seed"));
    client.close_input();
    assert_eq!(client.exit_code(), 1);
}

#[test]
fn a_long_check_shows_progress_and_can_be_cancelled_in_two_ways() {
    let mut client = Client::start();
    client.open(URI, SLOW);
    let begin = client.first("$/progress");
    assert_eq!(
        begin["value"],
        json!({"kind": "begin", "title": "Checking a.tpda", "cancellable": true})
    );
    client.until(|client| (progress(client, "report") > 0).then_some(()));
    client.notify("window/workDoneProgress/cancel", json!({"token": begin["token"]}));
    assert_eq!(client.settle(URI)["text"], "undecided: cancelled");
    client.until(|client| (progress(client, "end") == 1).then_some(()));

    client.command("tpda.check", json!([URI]));
    assert_eq!(client.lenses(URI), ["checking…"]);
    client.command("tpda.cancel", json!([URI]));
    assert_eq!(client.settle(URI)["state"], "unknown");
}

#[test]
fn findings_are_published_as_they_come_and_survive_a_cancel() {
    let text = format!("{SLOW}spin: counting -> counting when seed == 0;\n");
    let mut client = Client::start();
    client.open(URI, &text);
    assert_eq!(client.status_when(URI, |status| status["loops"] == 1)["busy"], true);
    assert!(client.hover(URI, "spin").contains("Zeno loop"));
    client.command("tpda.cancel", json!([URI]));
    assert_eq!(client.settle(URI)["text"], "at least 1 zeno loop");
    assert_eq!(client.diagnostics(URI)[0]["code"], "zeno-loop");
}

#[test]
fn the_lens_is_silent_about_a_region_pda_that_ran_out() {
    let text = "clock x, y;\ninitial state a invariant y <= 1000000000;\nstate b;\n\
        a -> a when x >= 1 do x := 0;\na -> b when y > 1000000000;\nb -> b;\n";
    let status = Client::checked(text).settle(URI);
    assert_eq!(
        (&status["text"], &status["confirmed"]),
        (&json!("1 timelock, no zeno run"), &json!(false))
    );
}

#[test]
fn an_exit_at_the_edge_of_an_invariant_is_alive() {
    let text =
        "clock x;\ninitial state a invariant x <= 5;\nstate b;\na -> b when x == 5;\nb -> b;\n";
    assert_eq!(findings(text), ["zeno-loop: b -> b;"]);
    let trace = Client::checked(text)
        .request("tpda/trace", json!({"textDocument": {"uri": URI}, "loop": 0}));
    assert_eq!(
        (&trace["steps"][1]["delay"], &trace["steps"][1]["states"][0]["name"]),
        (&json!("5"), &json!("b"))
    );
}

#[test]
fn a_loop_whose_zone_shrinks_away_is_not_zeno() {
    let text = "clock x, y;\ninitial state a;\na -> a when x >= 1 && y <= 5 do x := 0;\n";
    assert_eq!(Client::checked(text).settle(URI)["state"], "non-zeno");
}

#[test]
fn large_bounds_are_exact_or_refused_in_place() {
    let model =
        |bound: &str| format!("clock x;\ninitial state a;\na -> a when x >= {bound} do x := 0;\n");
    for bound in ["2147483648", "10000000000", "999999999999 + 1"] {
        assert_eq!(Client::checked(&model(bound)).settle(URI)["state"], "non-zeno", "{bound}");
    }
    for bound in ["9223372036854775808", &"9".repeat(30), "999999999999 + 999999999999"] {
        let diagnostics = Client::checked(&model(bound)).diagnostics(URI);
        assert_eq!(
            (&diagnostics[0]["severity"], covered(&model(bound), &diagnostics[0]["range"])),
            (&json!(1), bound)
        );
    }
    let sum = "clock x, y;\ninitial state a;\nstate b, c;\na -> b when x >= 1000000000000 do x := 0;\n\
        b -> c when x >= 1000000000000 && y <= 1000000000000;\n";
    assert_eq!(findings(sum)[0], "unreachable-state: c");
}

#[test]
fn a_clock_named_only_in_an_invariant_or_a_reset_counts() {
    let text = "clock x, y, z;\ninitial state a invariant x <= 1;\nstate b;\n\
        late: a -> b when y > 1;\nspin: a -> a do z := 0;\n";
    let mut client = Client::checked(text);
    let diagnostics = client.diagnostics(URI);
    assert!(summary(text, &diagnostics).contains(&"dead-rule: late: a -> b when y > 1;".into()));
    assert!(diagnostics.iter().all(|it| it["severity"] != 1));
    let trace = client.request("tpda/trace", json!({"textDocument": {"uri": URI}, "loop": 0}));
    assert!(trace["lines"][0]["text"].as_str().unwrap().contains("x  y  z"));
}

#[test]
fn only_so_many_diagnostics_are_shown_and_loops_come_first() {
    let lost: String = (0..1100).map(|number| format!("state s{number};\n")).collect();
    let diagnostics =
        Client::checked(&format!("{lost}initial state a;\na -> a;\n")).diagnostics(URI);
    assert_eq!(diagnostics.len(), 1001);
    assert_eq!(diagnostics[0]["message"], "101 more diagnostics not shown: the limit is 1000");
    assert_eq!(diagnostics[1000]["code"], "zeno-loop");
}

#[test]
fn a_client_without_capabilities_gets_only_the_basics() {
    let mut client = Client::with(json!({}), Value::Null);
    client.open(URI, "initial state a;\nstate b, lost;\na -> b;\nb -> a;\n");
    let diagnostics = client.until(|client| {
        let diagnostics = &client.last("textDocument/publishDiagnostics", URI)?["diagnostics"];
        (items(diagnostics).count() == 2).then(|| diagnostics.clone())
    });
    assert!(
        items(&diagnostics).all(|it| it.get("tags").or(it.get("relatedInformation")).is_none())
    );
    let hover = client.hover(URI, "->");
    assert!(
        hover.starts_with("Zeno loop: ") && !hover.contains("```") && !hover.contains("]("),
        "{hover}"
    );
    assert_eq!(client.server["renameProvider"], true);
    client.command("tpda.showLoop", json!([URI, 0]));
    assert!(client.first("window/showMessage")["message"].as_str().unwrap().contains("for ever"));
    assert!(client.log.iter().all(|it| it.get("id").is_none() && it["method"] != "tpda/status"));
}

#[test]
fn a_client_with_its_own_commands_gets_lenses_and_links_for_them() {
    let mut capabilities = capabilities();
    capabilities["experimental"]["tpda"]["commands"] = json!(["tpda.showLoop", "tpda.showGraph"]);
    capabilities["experimental"]["tpda"]["commandLinks"] = json!(true);
    let mut client = Client::with(capabilities, Value::Null);
    assert_eq!(
        client.server["executeCommandProvider"]["commands"],
        json!(["tpda.check", "tpda.cancel"])
    );
    client.open(URI, ZENO);
    client.settle(URI);
    assert_eq!(client.lenses(URI)[1..], ["show the graph", "zeno loop 1: show the run"]);
    let link = "(command:tpda.showLoop?%5B%22file%3A%2F%2F%2Fmodels%2Fa%2Etpda%22%2C0%5D)";
    assert!(client.hover(URI, "spin").contains(link));
}

/// As Helix and Eglot: diagnostics and code actions, but no lenses and none of our extensions.
fn without_lenses(text: &str) -> Client {
    let document = &capabilities()["textDocument"];
    let mut client = Client::with(json!({"textDocument": document}), Value::Null);
    client.open(URI, text);
    client
}

/// Waits for the latest diagnostics to have a verdict that starts so, and gives them.
fn verdict(client: &mut Client, start: &str, severity: u8) -> Vec<Value> {
    client.until(|client| {
        let all = client.last("textDocument/publishDiagnostics", URI)?["diagnostics"].as_array()?;
        let last = all.last().filter(|it| it["code"] == "verdict" && it["severity"] == severity)?;
        last["message"].as_str()?.starts_with(start).then(|| all.to_vec())
    })
}

/// The commands among the code actions on a line.
fn commands(client: &mut Client, line: usize) -> Vec<Value> {
    let at = json!({"line": line, "character": 0});
    let params = json!({"textDocument": {"uri": URI}, "range": {"start": at, "end": at}, "context": {"diagnostics": []}});
    let actions = client.request("textDocument/codeAction", params);
    items(&actions).filter_map(|action| action.get("command").cloned()).collect()
}

#[test]
fn an_editor_without_lenses_gets_the_verdict_and_the_answers_as_diagnostics() {
    let mut client = without_lenses("initial state p;\nspin: p -> p;\nassert always p;\n");
    let all = verdict(&mut client, "1 zeno loop (confirmed", 3);
    let codes: Vec<_> = all.iter().map(|it| &it["code"]).collect();
    assert_eq!(codes, ["zeno-loop", "answer", "verdict"]);
    assert_eq!(commands(&mut client, 1)[0]["title"], "Show the run of zeno loop 1");

    client.replace(URI, "spin: p -> p;", "");
    verdict(&mut client, "edited since the last check", 3);
    let again = commands(&mut client, 0).remove(0);
    assert_eq!(again["title"], "Check the model again");
    client.request("workspace/executeCommand", again);
    verdict(&mut client, "no zeno run", 3);
}

#[test]
fn a_cancelled_check_does_not_look_clean_without_lenses() {
    let mut client = without_lenses(SLOW);
    verdict(&mut client, "checking…", 3);
    let stop = commands(&mut client, 0).remove(0);
    client.request("workspace/executeCommand", stop);
    verdict(&mut client, "undecided: cancelled", 2);
}

#[test]
fn an_editor_with_lenses_gets_no_stand_ins() {
    let mut client = Client::checked(PACED);
    assert!(client.diagnostics(URI).is_empty() && commands(&mut client, 0).is_empty());
}
