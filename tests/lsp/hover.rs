//! Hovers.

use expect_test::{Expect, expect};
use serde_json::json;

use crate::client::{Client, URI, capabilities};
use crate::fixture::{NETWORK, SLOW, ZENO};

fn hover(fixture: &str) -> String {
    let (mut client, params) = Client::at_cursor(fixture);
    client.request("textDocument/hover", params)["contents"]["value"].as_str().unwrap_or("").into()
}

/// Hovers in `text` where `marked` has its `$0`.
fn check(text: &str, marked: &str, expected: Expect) {
    expected.assert_eq(&hover(&text.replacen(&marked.replace("$0", ""), marked, 1)));
}

#[test]
fn a_loop_shows_its_run_and_links_to_its_rules() {
    check(
        ZENO,
        "$0spin",
        expect![[r#"
            **Zeno loop**: time never passes 1.

            ```text
            round  time  delay  rule     state  x
                   0            (start)  idle   0
                   0     0      start    busy   0
                   1     1      spin     busy   1
            1      1     0      spin     busy   1
            2      1     0      spin     busy   1
            3      1     0      spin     busy   1
            ... and so on for ever
            ```

            The rounds take no time, so they go on for ever at time 1.

            It is no trap: from anywhere, time can always go on.

            Why: `x` is tested against 1 but never reset in this loop.

            Rules: `start` ([line 4](file:///models/a.tpda#L4)), `spin` ([line 5](file:///models/a.tpda#L5)).

            ---

            This rule stays in `busy` when `x` is at least 1."#]],
    );
}

#[test]
fn neovim_gets_line_numbers_in_place_of_links() {
    let mut client = Client::spawn();
    client.request(
        "initialize",
        json!({"clientInfo": {"name": "Neovim"}, "capabilities": capabilities()}),
    );
    client.open(URI, ZENO);
    client.settle(URI);
    assert!(client.hover(URI, "spin").contains("Rules: `start` (line 4), `spin` (line 5)."));
}

#[test]
fn every_part_of_every_rule_of_a_loop_shows_the_run() {
    let text = "clock x;\ninitial state a;\nstate b;\nout: a -> b when x > 0;\nb -> a do x := 0;\n";
    let mut client = Client::checked(text);
    for place in ["out", "a -> b", "when", "x > 0", "> 0", "-> a", "0;", ":= 0"] {
        assert!(client.hover(URI, place).contains("time never passes"), "{place}");
    }
    assert!(!client.hover(URI, "state b").contains("Zeno"));
}

#[test]
fn a_long_prefix_is_folded() {
    let hover = hover(
        "int n in [0, 99];\ninitial state a;\na -> a when n < 99 do n := n + 1;\n$0end: a -> a when n == 99;",
    );
    assert!(hover.lines().count() < 30 && hover.contains(" steps\n"), "{hover}");
}

#[test]
fn constants_and_integers() {
    check(
        "/// The *limit*.\nconst N = 2 * M;\nconst M = 3;\nclock x[N];",
        "[$0N",
        expect![[r#"
            ```tpda
            const N = 2 * M
            ```

            The \*limit\*.

            Its value is 6."#]],
    );
    check(
        NETWORK,
        "$0turn == 0",
        expect![[r#"
            ```tpda
            int turn in [0, N] = 0
            ```

            Whose turn it is.

            Assigned in `ask` ([line 10](file:///models/a.tpda#L10)), `finish` ([line 11](file:///models/a.tpda#L11)).

            Tested in `ask` ([line 10](file:///models/a.tpda#L10))."#]],
    );
}

#[test]
fn clocks_and_symbols() {
    check(
        NETWORK,
        "clock $0x",
        expect![[r#"
            ```tpda
            clock x
            ```

            Reset in `ask` ([line 10](file:///models/a.tpda#L10)).

            Tested in the invariant of `asking` ([line 9](file:///models/a.tpda#L9)), `ask` ([line 10](file:///models/a.tpda#L10))."#]],
    );
    check(
        NETWORK,
        "symbol $0job",
        expect![[r#"
            ```tpda
            symbol job
            ```

            Pushed in `ask` ([line 10](file:///models/a.tpda#L10)).

            Popped in `finish` ([line 11](file:///models/a.tpda#L11))."#]],
    );
    check(
        "clock x; state a; a -> a when x >",
        "$0x;",
        expect![[r#"
            ```tpda
            clock x
            ```

            Never reset.

            Tested in `a -> a` ([line 1](file:///models/a.tpda#L1))."#]],
    );
}

#[test]
fn rules_in_plain_words() {
    check(
        NETWORK,
        "idle $0-> asking",
        expect![
            "This rule goes from `idle` to `asking` when `turn` is 0 and `x` is at least 1. It sets `x` to 0, sets `turn` to `i` and pushes `job`."
        ],
    );
    check(
        NETWORK,
        "$0finish:",
        expect![[r#"
            This rule goes from `asking` to `idle`. It sets `turn` to 0 and pops `job`, whose age must be from 0 to `N + 1`.

            It fires together with other rules in a `sync` ([line 20](file:///models/a.tpda#L20))."#]],
    );
    let text = "@allow(zeno) a -> a when x in (1, 2] do x := [0, 1), push s in [2, inf), if n > 0 { n := 0 };";
    check(
        text,
        "$0when",
        expect![
            "This rule stays in `a` when `x` is above 1 but at most 2. It sets `x` to any value at least 0 but below 1, pushes `s` with any age at least 2 and runs `if n > 0 { n := 0 }`. Zeno runs that fire it infinitely often are accepted."
        ],
    );
}

#[test]
fn processes_parameters_and_syncs() {
    check(
        NETWORK,
        "sync $0Worker",
        expect![[r#"
        ```tpda
        process Worker[i in 1..N]
        ```

        It has 2 instances."#]],
    );
    check(
        NETWORK,
        ":= $0i",
        expect![[r#"
        ```tpda
        i in 1..N
        ```

        A parameter: it takes each value from 1 to 2."#]],
    );
    check(
        NETWORK,
        "$0sync",
        expect![
            "One step fires `Worker[i].finish` and `Log.note` together, for each `i in 1..N`: all their tests, then their actions in this order."
        ],
    );
}

#[test]
fn keywords() {
    check("urgent state a;", "$0urgent", expect!["No time passes in an urgent state."]);
    assert_eq!(hover("clock x; // $0x\n"), "");
}

#[test]
fn a_state_shows_a_run_that_reaches_it() {
    check(
        NETWORK,
        "state $0asking",
        expect![[r#"
            ```tpda
            state asking invariant x <= 2 * N
            ```

            A run reaches `Worker[1].asking` in 1 step:

            ```text
            time  delay  rule           Worker[1]  Worker[1].x  turn  stack(age)
            0            (start)        idle       0            0     -
            1     1      Worker[1].ask  asking     0            1     job(0)
            (not shown: 2 processes, 1 clock)
            ```

            Rules: `ask` ([line 10](file:///models/a.tpda#L10))."#]],
    );
    assert!(hover("initial state $0a;").ends_with("Runs start here."));
}

#[test]
fn a_state_says_when_no_run_was_found_without_any_check() {
    let mut client = Client::with(capabilities(), json!({"checkOn": "manual"}));
    client.open(URI, "clock x; initial state a invariant x < 1; state far; a -> far when x > 1;");
    assert!(client.hover(URI, "far").ends_with("No run reaches this state."));
    client.replace(URI, "x > 1", "x > 0");
    assert!(client.hover(URI, "far").contains("A run reaches `far` in 1 step"));
    client.change(URI, json!([{"text": SLOW}]));
    while !client.hover(URI, "end").contains("A short search found no run") {}
}

#[test]
fn names_cannot_break_out_of_their_markup() {
    let hover = hover(
        "initial state `[a](command:b) <i>`;\n$0go: `[a](command:b) <i>` -> `[a](command:b) <i>`;",
    );
    for line in hover.split("```").step_by(2).flat_map(str::lines) {
        assert!(line.split('`').step_by(2).all(|prose| !prose.contains("command:b")), "{hover}");
    }
}

#[test]
fn the_words_and_names_of_a_query_are_explained() {
    for (query, expected) in [
        ("assert $0never depth > 1;", "at no instant"),
        ("assert never $0depth > 1;", "symbols on the stack"),
        ("measure max Worker[1].$0x;", "Read in a query"),
        ("assert never exists k in 1..N: Worker[$0k].idle;", "each value from 1 to 2"),
    ] {
        let text = hover(&format!("{NETWORK}{query}"));
        assert!(text.contains(expected), "{query}: {text}");
    }
}
