use crate::support::{BROKEN, Folder, ZENO, tpda};

#[test]
fn the_format_follows_the_flag_or_the_name_of_the_output() {
    let folder = Folder::with(&[("a.tpda", ZENO)]);
    let svg = folder.tpda("graph a.tpda").status(0).says("<svg").stdout;
    let dot = folder.tpda("graph a.tpda --format dot").status(0).says("digraph").stdout;
    for (name, picture) in [("a.svg", svg), ("a.dot", dot)] {
        assert_eq!(folder.tpda(&format!("graph a.tpda -o {name}")).status(0).all(), "");
        assert_eq!(folder.read(name), picture);
    }
    folder.tpda("graph a.tpda -o gone/a.svg").status(2).says("cannot write");
}

#[test]
fn loops_are_drawn_unless_the_check_is_skipped() {
    assert_ne!(tpda("graph -", ZENO).stdout, tpda("graph - --no-check", ZENO).status(0).stdout);
    tpda("graph - --loop 1", ZENO).status(0);
    tpda("graph - --loop 2", ZENO).status(2).says("there is no loop 2");
}

#[test]
fn takes_what_check_reads() {
    tpda("graph tests/tchecker/weak-sync.tck", "").status(0).says("<svg");
    assert_eq!(tpda("graph -", BROKEN).status(2).says("unknown-name").stdout, "");
}

const DOOR: &str = include_str!("../../editors/models/door.xml");

/// The centres of the states, in their order.
fn centres(svg: &str) -> Vec<(f64, f64)> {
    let centre = |rectangle: &str| {
        let numbers: Vec<f64> = rectangle.split('"').filter_map(|it| it.parse().ok()).collect();
        (numbers[0] + numbers[2] / 2.0, numbers[1] + numbers[3] / 2.0)
    };
    svg.split("class=\"outline\"").skip(1).map(centre).collect()
}

#[test]
fn a_uppaal_template_is_drawn_where_its_author_placed_it() {
    let offset = |position: &str| {
        let model = DOOR.replace(r#"x="200" y="0""#, position);
        let centres = centres(&tpda("graph - --no-check", model).status(0).stdout);
        ((centres[1].0 - centres[0].0).round(), (centres[1].1 - centres[0].1).round())
    };
    assert_eq!(offset(r#"x="-300" y="-100""#), (-300.0, -100.0));
    assert!(matches!(offset(r#"x="40" y="0""#), (80.0.., 0.0)), "it is enlarged to fit");

    let automatic = offset("");
    assert!(automatic.1 > 0.0);
    assert_eq!(offset(r#"x="0" y="0""#), automatic);
    assert_eq!(offset(r#"x="2147483647" y="-2147483648""#), automatic);
}

#[test]
fn an_edge_bends_at_its_nails_and_a_select_has_one_caption() {
    let select = r#"<label kind="select">i : int[0,2]</label><nail x="100" y="80"/>"#;
    let model = DOOR.replace(r#"<nail x="100" y="80"/>"#, select);
    let svg = tpda("graph - --no-check", model).status(0).stdout;
    let (x, y) = centres(&svg)[0];
    assert!(svg.contains(&format!("L{:.1} {:.1}L", x + 100.0, y + 80.0)), "{svg}");
    assert_eq!(svg.matches("int[0,2]").count(), 1);
    assert!(svg.contains("x &lt;= 5"));
}

const NETWORK: &str = "process P[i in 1..3] { initial state p; state q; go: p -> q; }
    process Q { clock x; initial state r; state s invariant x <= 1; go: r -> s; spin: r -> r; }
    sync P[i].go, Q.go for i in 1..3;
    assert never P[2].q;";

#[test]
fn instances_are_folded_unless_that_is_turned_off() {
    for format in ["svg", "dot"] {
        let draw =
            |flag: &str| tpda(&format!("graph - --format {format}{flag}"), NETWORK).status(0);
        assert!(!draw("").says("P ×3").says("zeno loop 1").stdout.contains("P[2].p"));
        assert!(!draw(" --unfold").says("P[2]").stdout.contains('×'));
    }
}

#[test]
fn a_sequence_chart_is_of_the_named_finding_or_else_the_gravest() {
    let chart = |flags: &str| tpda(&format!("graph - --sequence{flags}"), NETWORK);
    chart("").status(0).says("class=\"tpda sequence\"").says("Timelock 1 of 1");
    chart(" --loop 1").status(0).says("repeats for ever");
    chart(" --finding failed-assertion-1").status(0).says(">P[2]<");
    chart(" --finding timelock-2").status(2).says("try timelock-1, ");
    chart(" --format dot").status(2).says("only be drawn as SVG");
    tpda("graph - --sequence", "initial state p;").status(2).says("no finding has a run");
}
