//! The formats, query files, and what is refused.

use super::{ask, one_edge, results};
use crate::support::{Folder, check, codes, saved_forms, tpda};

const DOOR: &str = include_str!("../../cases/uppaal/door.xml");
const QUEUE: &str = include_str!("../../cases/uppaal/queue.xta");

#[test]
fn each_query_of_a_file_is_judged_alone() {
    let checked = check(DOOR);
    assert_eq!(results(&checked), ["holds", "holds", "error", "unsupported", "5", "3"]);
    assert_eq!(checked["queries"][1]["line"], 33);
    assert_eq!(checked["queries"][5]["text"], "sup{Door.open}: visits");
}

#[test]
fn a_sound_model_has_no_findings_however_it_is_saved() {
    for bytes in saved_forms(QUEUE) {
        let checked = check(bytes);
        assert_eq!((results(&checked), codes(&checked)), (vec!["holds"; 4], vec![]));
    }
    for bytes in saved_forms(DOOR) {
        assert_eq!(results(&check(bytes))[0], "holds");
    }
}

#[test]
fn places_are_mapped_back_through_entities() {
    let broken = DOOR.replace("/* not full */ true", "vists");
    tpda("check -", broken).status(2).says(":15:53").says("did you mean `visits`?");
    tpda("check -", DOOR.replace("x >= 2", "x >= y")).status(2).says(":20:89");
    tpda("check -", DOOR.replace("</nta>", "")).status(2).says("well-formed");
}

#[test]
fn a_comment_label_accepts_a_loop_and_an_unknown_one_warns() {
    let label = r#"<label kind="synchronisation">push!</label>"#;
    let misspelt = check(DOOR.replace(label, r#"<label kind="synchronization">push!</label>"#));
    assert_eq!(misspelt["verdict"], "zeno");
    assert!(codes(&misspelt).contains(&"unknown-attribute"));
    let accepted =
        check(DOOR.replace(label, r#"<label kind="comments">idles @allow(zeno)</label>"#));
    assert_ne!(accepted["verdict"], "zeno");
}

#[test]
fn query_files_are_found_or_named() {
    let queries = "/* One\n   more. */\nE<> queue.length \\\n  == 3 // full\n\nA[] Server.free\n";
    let folder = Folder::with(&[("m.xta", QUEUE), ("m.q", queries), ("other.q", "E<> false")]);
    let answers = |flags: &str| {
        let checked = folder.tpda(&format!("check m.xta --format json {flags}")).json();
        results(&checked).join(" ")
    };
    assert_eq!(answers(""), "holds holds holds holds holds fails");
    assert_eq!(answers("--queries other.q"), "fails");
    folder.tpda("check m.xta --queries none.q").status(2).says("none.q");
}

#[test]
fn filed_queries_have_their_place_and_headings_are_none() {
    let queries = "== Safety ==\n/* a\n b */ A[] Server.free\nsup: queue.length, gone\n### End";
    let folder = Folder::with(&[("m.xta", QUEUE), ("m.q", queries)]);
    let checked = folder.tpda("check m.xta --format json").json();
    assert_eq!(results(&checked)[4..], ["fails", "3", "error"]);
    let place = |it: &serde_json::Value| format!("{}:{}", it["file"], it["line"]);
    let places = [4, 5, 6].map(|at| place(&checked["queries"][at]));
    assert_eq!(places, [r#""m.q":3"#, r#""m.q":4"#, r#""m.q":4"#]);
    assert!(checked["queries"][0].get("file").is_none());
    let diagnostics = checked["diagnostics"].as_array().unwrap();
    let failure = diagnostics.iter().find(|it| it["code"] == "failed-assertion").unwrap();
    assert_eq!((place(failure), &failure["column"]), (r#""m.q":3"#.into(), &7.into()));
    folder.tpda("check m.xta").says("m.q:4: sup: queue.length: 3").says("--> m.q:3:7");
    let log = folder.tpda("check m.xta --format sarif").json();
    let place = &log["runs"][0]["results"][0]["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "m.q");

    let heading = "<queries><query><formula>==== Safety ====</formula></query>";
    assert_eq!(results(&check(DOOR.replace("<queries>", heading))), results(&check(DOOR)));
}

#[test]
fn instances_of_sequence_charts_are_skipped() {
    let chart = "<lsc><name>Chart</name></lsc><system>One = Chart(1); Two = One();";
    assert_eq!(results(&check(DOOR.replace("<system>", chart))), results(&check(DOOR)));
}

#[test]
fn only_check_reach_and_graph_read_them() {
    for model in [DOOR, QUEUE] {
        tpda("import -", model).status(2).says("UPPAAL file");
        tpda("fmt -", model).status(2).says("UPPAAL file");
    }
    tpda("reach - Client(1).served", QUEUE).status(0);
    tpda("graph - --format dot", DOOR).status(0).says("push?");
}

#[test]
fn what_is_not_supported_is_named_with_its_line() {
    let declarations = "clock x, y; int n; double d; urgent chan u; int bump() { return n++; }";
    for (labels, cause) in [
        ("guard x - y < 3;", "clock differences"),
        ("guard x < y;", "clock differences"),
        ("assign (n > 0 ? x : y) = 0;", "result of an operator"),
        ("assign x = y;", "clock copies"),
        ("guard x' == 0;", "stopwatches"),
        ("guard d > 0.5;", "doubles"),
        ("assign n = fint(d);", "doubles"),
        ("guard x > 1; sync u!;", "urgent channel"),
        ("guard bump() > 0;", "may not change anything"),
        ("assign n = x > 1;", "a clock can be tested only"),
        ("sync n!;", "expected a channel"),
        ("assign bump(1);", "takes 0 arguments"),
    ] {
        tpda("check -", one_edge(declarations, labels)).status(2).says(cause).says("<stdin>:2:");
    }
    for (declarations, cause) in [
        ("int f(int n) { return f(n); }", "`f` is not declared"),
        ("void f() { while (true) break; }", "`break`"),
        ("import \"lib\" { int f(); };", "external functions"),
        ("int n; void __ON_BEGIN__() { n = 1; }", "`__ON_BEGIN__` are not supported"),
        ("int[0, 3] n = 4;", "outside its range"),
        ("int n; int a[n];", "must be a constant"),
        ("process Idle() { state s { gone }; init s; }", "`gone` is not declared"),
    ] {
        tpda("check -", one_edge(declarations, "")).status(2).says(cause).says("<stdin>:1:");
    }
    tpda("check -", "process P() {} system P;").status(2).says("no location to start in");
    let entities = DOOR.replace("dtd'>", "dtd' [<!ENTITY e 'x'>]>");
    tpda("check -", entities).status(2).says("entities");
}

#[test]
fn huge_input_meets_a_limit() {
    let doubling: String =
        (1..60).map(|n| format!("void f{n}() {{ f{0}(); f{0}(); }}", n - 1)).collect();
    let chain: String =
        (1..400).map(|n| format!("int f{n}() {{ return f{}(); }}", n - 1)).collect();
    let models = [
        one_edge("", &format!("guard {}1{};", "(".repeat(9999), ")".repeat(9999))),
        one_edge("int n;", &format!("guard n{};", " + n".repeat(9999))),
        one_edge("int a[1000][1000];", ""),
        one_edge("", "select i : int, j : int; guard i > j;"),
        one_edge(&format!("int n; void f0() {{ n++; }} {doubling}"), "assign f59();"),
        one_edge(&format!("int f0() {{ return 1; }} {chain}"), "guard f399();"),
        "process P(const int[0, 99999] i) { state s; init s; } system P;".into(),
        format!("<nta>{}{}</nta>", "<a>".repeat(9999), "</a>".repeat(9999)),
    ];
    // Several files are read on threads, which have the smaller stacks.
    let folder = Folder::with(&[]);
    let names: Vec<String> = (0..models.len()).map(|at| format!("m{at}")).collect();
    names.iter().zip(&models).for_each(|(name, model)| folder.write(name, model));
    let checked = folder.tpda(&format!("check --format json -j2 {}", names.join(" "))).json_lines();
    assert_eq!(checked.iter().flat_map(codes).collect::<Vec<_>>(), ["limit-exceeded"; 8]);

    let long = one_edge("int n;", &format!("guard n{} == 0;", " + n".repeat(490)));
    assert_eq!(results(&ask(&long, "", &["E<> P.b"])), ["holds"]);
}
