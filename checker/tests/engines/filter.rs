//! Models that the filter must clear without a search, and near misses that it must leave.

use tpda_checker::{Engine, Verdict, check};

use crate::{model, options};

/// The verdict, and whether it took no search.
fn decide(text: &str) -> (Verdict, bool) {
    let mut options = options(Engine::Zone, 1);
    (options.zeno_only, options.first, options.budget.memory) = (true, true, 16 << 20);
    let report = check(&model(text), &options, &mut |_| {});
    (report.verdict, report.nodes == 0)
}

#[track_caller]
fn assert_cleared(text: &str) {
    assert_eq!(decide(text), (Verdict::NonZeno, true), "{text}");
}

#[track_caller]
fn assert_zeno(text: &str) {
    assert_eq!(decide(text).0, Verdict::Zeno, "{text}");
}

fn counter(limit: u32, rules: &str) -> String {
    format!("const N = {limit}; int n, m in [0, N]; initial state p; state q; {rules}")
}

/// A paced producer and `consumers` that are not.
fn ring(size: u32, range: &str, consumers: u32, rules: &str) -> String {
    format!(
        "const N = {size}; int head, tail, next in {range};
        process Producer {{
          clock x; initial state p;
          p -> p when x >= 1 && (head + 1) % N != tail do head := (head + 1) % N, x := 0;
        }}
        process Consumer[i in 1..{consumers}] {{ initial state p; state q; {rules} }}"
    )
}

#[test]
fn a_counter_that_cannot_come_back_ends_its_loop_whatever_its_range() {
    for rules in [
        "p -> p do n := n + 1;",
        "p -> q do n := N; q -> q when n > 0 do n := n - 1;",
        "p -> q do n := N; q -> q when n > 0 do n := n / 2;",
        "p -> p when n != 0 do n := 2 * n; p -> p when n == 0 do n := 1;",
        "p -> q do n := n + 2; q -> p do n := n - 1;",
        "p -> p do n := n + 1; p -> p when n == N do n := 0, m := m + 1;",
        "p -> p do n := n + 1, m := m - 1; p -> p do n := n - 1; p -> q do m := N;",
        "p -> p when n < N do n := if n + 7 > N then N else n + 7;",
        "p -> q do m := N; q -> q when m > 0 do n := n + m;",
        "p -> q do m := N; q -> q when n < m do n := m;",
        "p -> p when n != 5 do n := (n + 1) % N;",
        "p -> p do n := n + 1; p -> q do n := N; q -> q do n := n - 1;",
    ] {
        assert_cleared(&counter(1_000_000_000, rules));
    }
}

#[test]
fn a_counter_that_can_come_back_or_stay_keeps_its_loop() {
    for rules in [
        "p -> q do n := n + 1; q -> p do n := n - 1;",
        "p -> p do n := n + 2; p -> p do n := n - 1;",
        "p -> p do n := n + m;",
        "p -> p do n := n / 2;",
        "p -> p do n := (n + 1) % N;",
        "p -> p when n != 5 do n := (n + 2) % N;",
        "p -> p do if n < N { n := n + 1 };",
    ] {
        assert_zeno(&counter(100, rules));
    }
}

#[test]
fn what_cells_lose_is_seen_value_by_value() {
    assert_cleared(&counter(100, "p -> q do n := 2; q -> q when n % 10 > 1 do n := (n + 2) % N;"));
}

#[test]
fn a_ring_that_is_only_drained_runs_empty_whatever_its_size() {
    for rules in [
        "p -> q when head != tail do tail := (tail + 1) % N; q -> p;",
        "p -> p when !(head == tail) do tail := if tail == N - 1 then 0 else tail + 1;",
        "p -> p when head != tail do tail := (tail + N - 1) % N;",
        "p -> p when head != tail do next := (tail + 1) % N, tail := next;",
        "p -> p when (head - tail + N) % N > 0 do tail := (tail + 1) % N;",
        "p -> p when (tail + 1) % N != head do tail := (tail + 1) % N;",
        "p -> p when head != tail && tail < N - 1 do tail := tail + 1;
         p -> p when head != tail && tail == N - 1 do tail := 0;",
    ] {
        for (size, range) in [(3, "[0, N - 1]"), (1024, "[-32768, 32767]"), (1 << 30, "[0, N]")] {
            assert_cleared(&ring(size, range, 1, rules));
            assert_cleared(&ring(size, range, 100, rules));
        }
    }
}

#[test]
fn a_flag_that_has_settled_opens_no_way_past_the_head() {
    let text = |flag: &str| {
        let rules = format!(
            "p -> p when head != tail || next == 1 do tail := (tail + 1) % N, next := {flag};"
        );
        ring(1024, "[0, N - 1] = 1", 2, &rules)
    };
    assert_cleared(&text("0"));
    assert_zeno(&text("1"));
}

#[test]
fn a_consumer_that_can_pass_the_head_keeps_its_loop() {
    let late = "p -> q when head != tail; q -> p do tail := (tail + 1) % N;";
    assert_cleared(&ring(1024, "[0, N - 1]", 1, late));
    assert_zeno(&ring(8, "[0, N - 1]", 2, late));
    assert_zeno(&ring(8, "[0, N - 1]", 1, "p -> p when head != tail do tail := (tail + 2) % N;"));
}

#[test]
fn the_tests_of_a_sync_come_before_all_its_writes() {
    let text = |first: &str, second: &str| {
        format!(
            "int n in [0, 1000] = 500;
            process A {{ initial state p; go: p -> p {first}; }}
            process B {{ initial state p; go: p -> p {second}; }}
            sync A.go, B.go;"
        )
    };
    assert_zeno(&text("do n := n + 1", "when n == 500 do n := n - 1"));
    assert_cleared(&text("do n := n + 1", "do n := n + 1"));
}

#[test]
fn a_lone_process_is_split_into_cases_too() {
    // With `m` at 1 nothing raises `n`, and with `m` at 2 nothing lowers it.
    assert_cleared(&counter(
        1000,
        "p -> q do m := 1, n := N; p -> q do m := 2;
        q -> q when m == 1 do n := n - 1; q -> q when m == 2 do n := n + 1;",
    ));
}
