use fastrand::Rng;
use tpda_syntax::{Resolution, Tree, parse, resolve};

use crate::samples::{self, MODELS};

#[test]
fn any_series_of_edits_gives_the_tree_and_errors_of_a_full_parse() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let mut text = MODELS[seed as usize % 2].to_owned();
        let mut tree = parse(&text);
        for _ in 0..30 {
            let (span, inserted) = samples::edit(&mut rng, &text);
            text.replace_range(span.clone(), &inserted);
            tree.edit(span, &inserted);
            let fresh = parse(&text);
            assert!(tree == fresh, "seed {seed}:\n{text}");
            let (edited, fresh) = (resolve(&tree), resolve(&fresh));
            assert_eq!(
                (edited.errors(), edited.lints()),
                (fresh.errors(), fresh.lints()),
                "seed {seed}"
            );
        }
    }
}

fn long_model(head: &str, tail: &str) -> String {
    let rules: String = (0..500).map(|n| format!("  r{n}: p -> p when x < {n};\n")).collect();
    format!("{head}\n  clock x;\n  initial state p;\n{rules}{tail}")
}

/// Replaces the first `old` by `new`, and gives the text that was parsed again.
fn reparsed(tree: &mut Tree, old: &str, new: &str) -> String {
    let start = tree.text().find(old).unwrap();
    let span = tree.edit(start..start + old.len(), new);
    assert!(*tree == parse(tree.text()));
    tree.text()[span].trim().to_owned()
}

#[test]
fn an_edit_reparses_only_the_declarations_it_touches() {
    for (head, tail) in [("", ""), ("process P[i in 1..3] {", "}")] {
        let mut tree = parse(long_model(head, tail));
        assert_eq!(reparsed(&mut tree, "< 250", "<= 7"), "r250: p -> p when x <= 7;");
        assert_eq!(reparsed(&mut tree, "r20:", "// c\nr20:"), "// c\nr20: p -> p when x < 20;");
        assert_eq!(reparsed(&mut tree, "300;", "300"), "r300: p -> p when x < 300");
        assert_eq!(
            reparsed(&mut tree, "10;\n  r11: p -> p when", "1 &&"),
            "r10: p -> p when x < 1 && x < 11;"
        );
    }
}

#[test]
fn editing_the_head_or_end_of_a_process_leaves_its_body() {
    let mut tree = parse(long_model("process P[i in 1..3] {", "}"));
    assert_eq!(reparsed(&mut tree, "1..3", "1..30"), "process P[i in 1..30] {");
    assert_eq!(reparsed(&mut tree, "}", ""), "");
}

#[test]
fn a_snapshot_keeps_its_text_and_crosses_threads() {
    fn shareable<T: Send + Sync>(value: T) -> T {
        value
    }
    let mut tree = parse("initial state p;");
    let before: Resolution = shareable(resolve(&tree));
    tree.edit(14..15, "other");
    assert_eq!(before.definitions().next().unwrap().name(), "p");
    assert_eq!(resolve(&tree).definitions().next().unwrap().name(), "other");
}

#[test]
fn an_edit_may_cause_or_end_a_refusal() {
    let mut tree = parse("?xml initial state p;");
    tree.edit(0..0, "<");
    assert_eq!(tree.errors()[0].code, "unsupported-format");
    tree.edit(0..5, "");
    assert_eq!(tree.errors(), []);
}
