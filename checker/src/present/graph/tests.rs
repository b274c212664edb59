use expect_test::expect;
use graphlay::{Point, Rect};

use super::draw::CAPACITY;
use super::layout::{Drawing, Route};
use super::marks::Marks;
use super::select::Selection;
use super::*;
use crate::{CheckOptions, check, lower};

fn model(text: &str) -> Model {
    lower::from_text(text).unwrap()
}

/// Without traps, which would be coloured over the loops that these tests look at.
fn checked(text: &str) -> (Model, Report) {
    let model = model(text);
    let report = check(&model, &CheckOptions::default(), &mut |_| {});
    (model, Report { stuck: Default::default(), ..report })
}

/// `s0 -> s1 -> ...`, then `rest`.
fn chain(length: usize, rest: &str) -> String {
    let link = |n: usize| format!("state s{0}; s{n} -> s{0};\n", n + 1);
    format!("initial state s0;\n{}{rest}", (0..length).map(link).collect::<String>())
}

fn state_names(model: &Model, graph: &Graph) -> Vec<String> {
    graph.states.iter().map(|&state| model.state_name(state)).collect()
}

const NETWORK: &str = "
    symbol a;
    process P[i in 1..2] {
      clock x;
      initial state idle;
      urgent state busy invariant x <= 2;
      go: idle -> busy when x > 1 do push a;
    }
    process Q { initial state q; committed state lost; go: q -> q; spin: q -> q; lost -> q; }
    sync P[i].go, Q.go for i in 1..2;";

#[test]
fn dot_has_clusters_captions_and_findings() {
    let (model, report) = checked(NETWORK);
    expect![[r##"
        digraph model {
          graph [fontname=monospace];
          node [fontname=monospace, shape=box, style=rounded];
          edge [fontname=monospace, fontsize=11];
          subgraph cluster_2 {
            label="Q";
            s4 [label="q", color="#c8400a", fontcolor="#c8400a", penwidth=2];
            start4 [shape=point];
            start4 -> s4;
            s5 [label="lost\ncommitted", color=gray60, fontcolor=gray60];
            s4 -> s4 [label="sync go"];
            s4 -> s4 [label="(1) spin", color="#c8400a", fontcolor="#c8400a", penwidth=2];
            s5 -> s4 [label="", color=gray60, fontcolor=gray60];
          }
          subgraph cluster_0 {
            label="P[1]";
            s0 [label="idle"];
            start0 [shape=point];
            start0 -> s0;
            s1 [label="busy\nurgent\nx <= 2"];
            s0 -> s1 [label="sync go\nwhen x > 1\ndo push a"];
          }
          subgraph cluster_1 {
            label="P[2]";
            s2 [label="idle"];
            start2 [shape=point];
            start2 -> s2;
            s3 [label="busy\nurgent\nx <= 2"];
            s2 -> s3 [label="sync go\nwhen x > 1\ndo push a"];
          }
          label="(1) zeno loop 1\l";
          labelloc=b;
          labeljust=l;
        }
    "##]]
    .assert_eq(&dot(&model, Some(&report), None).text);
}

#[test]
fn svg_has_a_classed_group_for_each_state_and_edge() {
    let (model, report) = checked(NETWORK);
    let graph = svg(&model, Some(&report), None);
    let tags = graph
        .text
        .lines()
        .filter(|line| line.contains(" data-state") || line.contains(" data-edge"));
    let tags: Vec<_> = tags.filter_map(|line| line.split_inclusive('>').next()).collect();
    expect![[r#"
        <g class="edge" data-edge="2" data-edges="2">
        <g class="edge zeno colour-0" data-edge="3" data-edges="3">
        <g class="edge dead" data-edge="4" data-edges="4">
        <g class="state zeno colour-0 initial" data-state="4" data-states="4">
        <g class="state dead committed" data-state="5" data-states="5">
        <g class="edge" data-edge="0" data-edges="0">
        <g class="state initial" data-state="0" data-states="0">
        <g class="state urgent" data-state="1" data-states="1">
        <g class="edge" data-edge="1" data-edges="1">
        <g class="state initial" data-state="2" data-states="2">
        <g class="state urgent" data-state="3" data-states="3">"#]]
    .assert_eq(&tags.join("\n"));
    assert_eq!(graph.text.matches("class=\"frame\"").count(), 3);
    assert_eq!((graph.states.len(), graph.edges.len(), graph.note), (6, 5, None));
}

#[test]
fn names_stay_text() {
    let mut model = model("initial state p; go: p -> p;");
    model.states[0].name = "<b>&lt;\"\\N\u{1}".to_owned();
    model.rules[0].label = Some("</text><script>".to_owned());
    model.processes[0].name = Some("\"]; <x>".to_owned());

    let svg = svg(&model, None, None).text;
    assert!(svg.contains(">&lt;b&gt;&amp;lt;\"\\N\u{fffd}</text>"));
    assert!(["<b>", "<script", "<x>", "\u{1}"].iter().all(|markup| !svg.contains(markup)));
    let dot = dot(&model, None, None).text;
    assert!(dot.contains("label=\"<b>&amp;lt;\\\"\\\\N\u{fffd}\""));
    assert!(dot.contains(r#"label="\"]; <x>";"#));
}

#[test]
fn long_text_breaks_between_clauses_and_is_cut_off() {
    let wrap = |text: &str| crate::present::text::wrap(text, 16, 3);
    assert_eq!(wrap("do x := 0, pop a in [1, 2]"), ["do x := 0,", "pop a in [1, 2]"]);
    assert_eq!(wrap(&"語".repeat(9)), ["語".repeat(8), "語".to_owned()]);
    assert_eq!(wrap(&"a".repeat(100_000))[2], "a".repeat(15) + "…");
    assert!(wrap(&"\u{301}".repeat(100_000)).concat().len() < 1000);
}

#[test]
fn models_without_states_or_rules_are_drawn() {
    assert!(svg(&Model::default(), None, None).text.ends_with("</svg>\n"));
    assert_eq!(svg(&model("initial state p;"), None, None).states, [0]);
}

#[test]
fn a_large_model_is_cut_down_to_the_chosen_loop_and_the_way_there() {
    let rest = "state a, b, c; s2 -> a; a -> b; b -> a; s0 -> c; c -> c;";
    let (model, report) = checked(&chain(300, rest));
    for draw in [svg, dot] {
        let names = |focus| state_names(&model, &draw(&model, Some(&report), focus));
        assert_eq!(names(Some(0)), ["s0", "s1", "s2", "a", "b"]);
        assert_eq!(names(Some(1)), ["s0", "c"]);
        assert_eq!(names(None), ["s0", "s1", "s2", "a", "b", "c"]);
        assert_eq!(names(Some(2)), names(None));
        assert!(draw(&model, Some(&report), None).text.contains("Too large to draw whole"));
    }
    expect![[r#"
        Some(
            "Too large to draw whole: this is zeno loop 2 of 2 and the way there (2 of 304 states, 2 of 305 edges).",
        )
    "#]].assert_debug_eq(&svg(&model, Some(&report), Some(1)).note);
}

#[test]
fn a_long_way_is_cut_down_to_its_end() {
    let (model, report) = checked(&chain(300, "s300 -> s300;"));
    let graph = svg(&model, Some(&report), None);
    assert_eq!(graph.states, (201..=300).collect::<Vec<_>>());
    assert!(graph.note.unwrap().contains("the zeno loop and the end of the way there"));
}

#[test]
fn without_a_loop_a_large_model_is_cut_down_to_its_start() {
    let long = model(&chain(20_000, ""));
    assert_eq!(svg(&long, None, None).states, (0..100).collect::<Vec<_>>());

    let wide = model("process P[i in 1..1000] { initial state p; } process Q { initial state q; }");
    assert_eq!(state_names(&wide, &svg(&wide, None, None)), ["P[1].p", "Q.q"]);
}

#[test]
fn a_tangle_is_cut_down() {
    let shortcuts = (0..40).map(|n| format!("s{} -> s{};", 40 - n / 2, n / 3));
    let graph = svg(&model(&chain(40, &shortcuts.collect::<String>())), None, None);
    assert!(graph.note.is_some() && graph.edges.len() > 20, "{:?}", graph.note);

    let fan = svg(&model(&chain(1, &"s0 -> s1;".repeat(150))), None, None);
    assert!(fan.note.is_some() && (20..=40).contains(&fan.edges.len()), "{:?}", fan.note);
}

#[test]
fn nothing_overlaps_in_random_models() {
    let mut random = fastrand::Rng::with_seed(6);
    for _ in 0..100 {
        let states = random.usize(1..8);
        let mut text = "clock x; symbol a; initial state s0;".to_owned();
        text.extend((1..states).map(|n| format!("state s{n};")));
        for _ in 0..random.usize(0..14) {
            let tails = ["", "when x < 1", "when x in [1, 2) && x > 0 do pop a, push a, x := 0"];
            let [from, to] = [random.usize(..states), random.usize(..states)];
            text += &format!("s{from} -> s{to} {};", tails[random.usize(..3)]);
        }
        let model = model(&text);
        let marks = Marks::new(&model, &[], GraphOptions::default());
        let selection = Selection::new(&model, &marks, None, CAPACITY);
        let drawing = layout::draw(&model, &marks, &selection.parts[0]).expect(&text);
        assert_eq!(drawing.edges.len(), model.edges.len(), "{text}");
        assert_eq!(fault(&model, &drawing), None, "{text}");
    }
}

fn fault(model: &Model, drawing: &Drawing) -> Option<&'static str> {
    let outline = |state: usize| drawing.states[state].outline;
    let boxes: Vec<_> = (drawing.states.iter().map(|state| state.outline))
        .chain(drawing.edges.iter().map(|edge| edge.caption_box))
        .collect();
    // Rectangles overlap if they share more than `-slack` both ways.
    let meet = |a: Rect, b: Rect, slack: f64| {
        a.min.x < b.max.x + slack
            && b.min.x < a.max.x + slack
            && a.min.y < b.max.y + slack
            && b.min.y < a.max.y + slack
    };
    let page = Rect {
        min: Point::new(0.0, 0.0),
        max: Point::new(drawing.size.width, drawing.size.height),
    };
    let on = |area: Rect, point: Point| meet(area, Rect::from_point(point), 0.1);
    for (index, &area) in boxes.iter().enumerate() {
        if boxes[..index].iter().any(|&other| meet(area, other, 1.0)) {
            return Some("two boxes overlap");
        } else if !on(page, area.min) || !on(page, area.max) {
            return Some("a box is off the page");
        }
    }
    for shape in &drawing.edges {
        let Route::Between([first, second]) = &shape.route else { continue };
        let edge = &model.edges[shape.id];
        if !on(outline(edge.from), first[0]) || !on(outline(edge.to), second[second.len() - 1]) {
            return Some("a line misses its state");
        }
        for ends in first.windows(2).chain(second.windows(2)) {
            let swept = Rect::from_point(ends[0]).extend(ends[1]);
            if boxes.iter().any(|&area| meet(area, swept, -0.1)) || !on(page, ends[1]) {
                return Some("a line crosses a box or leaves the page");
            }
        }
    }
    None
}

fn folded(text: &str, focus: Option<usize>) -> Graph {
    let (model, report) = checked(text);
    draw::svg(&model, &notices(&model, &report), GraphOptions { focus, fold: true })
}

/// The values of an attribute, in the order of the document.
fn values<'a>(graph: &'a Graph, attribute: &str) -> Vec<&'a str> {
    let start = format!(" {attribute}=\"");
    let rests: Vec<&str> = graph.text.split(&start).skip(1).collect();
    rests.into_iter().filter_map(|rest| rest.split('"').next()).collect()
}

#[test]
fn instances_fold_into_one_that_stands_for_all() {
    let graph = folded(NETWORK, None);
    assert_eq!(values(&graph, "data-processes"), ["2", "0 1"]);
    assert_eq!(values(&graph, "data-states"), ["4", "5", "0 2", "1 3"]);
    assert!(values(&graph, "data-edges").contains(&"0 1") && graph.text.contains(">P ×2<"));
    assert_eq!((graph.states.len(), graph.edges.len()), (6, 5));
}

#[test]
fn copies_fold_only_if_they_differ_in_their_own_number_alone() {
    let copy = |n: usize, bound: usize| {
        format!(
            "clock x{n}; process P{n} {{
               initial state p; p -> p when x{n} >= {bound} do x{n} := 0, id := {n};
             }}"
        )
    };
    let copies = [copy(1, 1), copy(2, 5), copy(10, 1)].concat();
    let graph = folded(&format!("int id in [0, 10]; {copies}"), None);
    assert_eq!(values(&graph, "data-processes"), ["0 2", "1"]);
    assert!(graph.text.contains(">P1 and 1 like it<"));
}

#[test]
fn the_finding_in_focus_comes_first_and_each_loop_has_its_number() {
    let process = |name: char| format!("process {name} {{ initial state p; spin: p -> p; }}");
    let graph = folded(&"ABCDEF".chars().map(process).collect::<String>(), Some(4));
    assert_eq!(values(&graph, "data-processes"), ["4", "0", "1", "2", "3", "5"]);
    let edge = graph.text.lines().find(|line| line.contains("data-edge=\"4\"")).unwrap();
    assert!(edge.contains("class=\"badge badge-0\"") && edge.contains(">5</text>"), "{edge}");
    assert!(graph.text.contains("zeno loop 5, E (spin)"));
}

#[test]
fn packed_frames_stay_apart_and_fill_a_pane() {
    let mut random = fastrand::Rng::with_seed(15);
    for _ in 0..50 {
        let number = random.usize(6..30);
        let mut side = || f64::from(random.u32(150..500));
        let frames: Vec<_> = (0..number).map(|_| graphlay::Size::new(side(), side())).collect();
        let placed = pack::pack(&frames, 16.0).into_iter().zip(&frames);
        let areas: Vec<_> = placed
            .map(|(min, it)| Rect { min, max: Point::new(min.x + it.width, min.y + it.height) })
            .collect();
        let is_before = |a: &Rect, b: &Rect| a.max.x < b.min.x || a.max.y < b.min.y;
        for (index, area) in areas.iter().enumerate() {
            assert!(areas[..index].iter().all(|it| is_before(it, area) || is_before(area, it)));
        }
        let all = areas.iter().fold(areas[0], |all, it| all.extend(it.max));
        assert!((0.8..2.2).contains(&(all.width() / all.height())), "{all:?}");
    }
}
