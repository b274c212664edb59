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
