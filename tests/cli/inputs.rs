//! Paths, folders, encodings and pipes.

use serde_json::Value;

use crate::support::{BROKEN, Folder, PACED, ZENO, check, codes, command, root, saved_forms, tpda};

const TCHECKER: &str = "system:s\nprocess:P\nlocation:P:p{initial:}\n";

fn verdicts(folder: &Folder, paths: &str) -> Vec<String> {
    let results = folder.tpda(&format!("check --format json {paths}")).json_lines();
    let text = |value: &Value| value.as_str().unwrap().replace('\\', "/");
    results.iter().map(|r| format!("{} {}", text(&r["file"]), text(&r["verdict"]))).collect()
}

#[test]
fn a_folder_gives_its_models_in_order() {
    let folder = Folder::with(&[
        ("m/z.tpda", ZENO),
        ("m/a/b.TPDA", PACED),
        ("m/c.tck", TCHECKER),
        ("m/d.txt", TCHECKER),
        ("m/notes.txt", "event: lunch"),
        ("m/.git/e.tpda", BROKEN),
    ]);
    let expected = ["m/a/b.TPDA non-zeno", "m/c.tck non-zeno", "m/d.txt non-zeno", "m/z.tpda zeno"];
    assert_eq!(verdicts(&folder, "m"), expected);
}

#[test]
fn a_folder_tells_models_by_their_content() {
    let spin = format!("# It spins.\n{TCHECKER}event:e\nedge:P:p:p:e\n");
    let door = include_str!("../../editors/models/door.xml");
    let folder = Folder::with(&[
        ("m/bare", &spin),
        ("m/begun.txt", "system:s\n"),
        ("m/calm.tpda", PACED),
        ("m/door.XML", door),
        ("m/door.xta", include_str!("../../editors/models/door.xta")),
        ("m/fischer_2.5", TCHECKER),
        ("m/spin.ta", &spin),
        ("m/spin.ta.bak", &spin),
        ("m/spin.ta~", &spin),
        ("m/other.xml", include_str!("../../editors/models/other.xml")),
        ("m/wrapped.xml", "<log><nta/></log>"),
        ("m/settings.yml", "system: linux\nprocess: web\nport: 80\n"),
        ("m/Makefile", "system:\n\tcc main.c\n"),
        ("m/empty", ""),
    ]);
    folder.write("m/program", b"\x7fELF\x02\x01\x01\0\0\0\xff\xfe");
    std::fs::File::create(folder.path("m/huge")).unwrap().set_len(64 << 20).unwrap();
    let expected = [
        "m/bare zeno",
        "m/begun.txt error",
        "m/calm.tpda non-zeno",
        "m/door.XML zeno",
        "m/door.xta zeno",
        "m/fischer_2.5 non-zeno",
        "m/spin.ta zeno",
    ];
    assert_eq!(verdicts(&folder, "m"), expected);
    folder.tpda("check m").status(2).says("4 zeno");
}

#[test]
fn a_broken_file_gets_the_errors_of_the_format_that_its_name_says() {
    let folder = Folder::with(&[("a.tck", "sistem:s\n"), ("ours.tck", ZENO)]);
    folder.tpda("check a.tck").status(2).says("`system:NAME`");
    folder.tpda("check ours.tck").status(1);
}

#[test]
fn a_bad_path_stops_no_other() {
    let folder = Folder::with(&[("z", ZENO), ("empty/notes.md", "")]);
    assert_eq!(verdicts(&folder, "gone empty z"), ["gone error", "empty error", "z zeno"]);
    folder.tpda("check empty").status(2).says("no model in this folder");
    for command in ["check", "reach", "fmt", "graph", "import"] {
        folder.tpda(&format!("{command} gone")).status(2).says("cannot read").says("gone");
    }
    folder.tpda("reach empty").status(2).says("cannot read");
}

#[cfg(unix)]
#[test]
fn link_cycles_end() {
    let folder = Folder::with(&[("m/in/z.tpda", ZENO), ("elsewhere/p.tpda", PACED)]);
    for (target, link) in [
        ("..", "m/in/up"),
        ("in", "m/twice"),
        ("../elsewhere", "m/out"),
        ("self", "m/self"),
        ("gone", "m/x.tpda"),
    ] {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
    }
    assert_eq!(
        verdicts(&folder, "m"),
        ["m/in/z.tpda zeno", "m/out/p.tpda non-zeno", "m/x.tpda error"]
    );
    folder.tpda("check m/self").status(2).says("cannot read");
}

#[cfg(unix)]
#[test]
fn endless_input_ends_at_the_limit() {
    tpda("check /dev/zero", "").status(2).says("16 MiB");
}

#[test]
fn input_past_a_limit_gets_a_short_refusal() {
    let parentheses = format!("const N = {}1;", "(".repeat(500_000));
    let attribute = format!("{TCHECKER}location:P:q{{invariant:{}1}}", "(".repeat(500_000));
    let instances = "process P[i in 1..1000000000] { initial state p; }".to_owned();
    let clocks = format!("{TCHECKER}clock:4000000000:x");
    for model in [parentheses, attribute, instances, clocks, " ".repeat(17 << 20)] {
        let output = tpda("check -", model).status(2).says("limit-exceeded");
        assert!(output.all().len() < 2000, "{}", output.all());
    }
}

#[test]
fn other_kinds_of_file_are_named() {
    tpda("check -", b"\x7fELF\x02\x01\x01\0\0\0\xff\xfe").status(2).says("not a text file");
    let picture = "<?xml version=\"1.0\"?>\n<svg></svg>";
    tpda("check -", picture).status(2).says("no UPPAAL model");
    tpda("import -", picture).status(2).says("no UPPAAL model");
    assert_eq!(codes(&check("")), ["no-initial-state"]);
}

#[test]
fn files_as_people_save_them_give_the_same_output() {
    let tpda_model =
        "// Café.\nclock x;\ninitial state p; state q;\np -> q;\n\nq -> p\n  when x > 1;\n";
    let tchecker = format!("# Café.\n{TCHECKER}event:e\nedge:P:p:p:e{{provided: 1\n}}\n");
    for model in [tpda_model, &tchecker] {
        let clean = tpda("check -", model).status(1).stdout;
        for bytes in saved_forms(model) {
            assert_eq!(tpda("check -", &bytes).status(1).stdout, clean);
        }
        assert_eq!(check(model.replace(' ', "\u{a0}")), check(model));
        assert_eq!(check(model.replace(' ', "\t")), check(model));
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for (line, status) in [
        ("check examples/retries.tpda", 1),
        ("check examples/cache-repaired.tpda examples/retries.tpda", 3),
        ("check examples --format sarif", 1),
        ("reach examples/retries.tpda", 0),
        ("graph examples/retries.tpda", 0),
        ("completions bash", 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = command(root()).args(line.split(' ')).stdout(writer).output().unwrap();
        // Another test may hold the pipe open for a moment while it starts its own process.
        assert!([Some(status), Some(1)].contains(&output.status.code()), "{line}: {output:?}");
        assert_eq!(output.stderr, b"", "{line}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::create("/dev/full").unwrap();
    let output = command(root()).args(["check", "examples/fischer.tpda"]).stdout(full).output();
    assert_eq!(output.unwrap().status.code(), Some(2));
}
