//! Every model that the project has, and texts that few models would hold.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use tpda_syntax::tchecker::{self, PopAges};
use walkdir::WalkDir;

pub struct Model {
    pub name: String,
    pub text: String,
}

pub const CORNERS: &[&str] = &[
    "",
    "int -> sync; process: committed -> assert; measure -> bool; bool: if -> while;",
    "clock int, bool, process, sync, for, committed, if, then, else, while, allow, zeno, max, to;",
    "state tagged, leads invariant tagged < 1 tagged tagged, within;",
    "initial committed state committed; urgent state sync;",
    "p -> q when if - 1 < while do if := if[0], while := while - 1;",
    "p -> q when if -1 then then else else do while -n { }, if -n { } else if (n) { n := 0 } else { };",
    "const N = 1 + if a then b else c < d < e;",
    "const N = -a * !b + c % d / e - f < 1 && g || h && i in (1 : 2] || --j;",
    "p -> q do x := (1), x := (1, 2), x := ((1), inf), push a in [0, 0], pop a in (0: ∞);",
    "sync P[j in (1)..N, j in (1, 2), j].for?, sync.sync for for in for..for, i in 1..2;",
    "assert never never; assert never leads to never; assert never leads; assert never - 1 leads to to;",
    "assert never -1; assert always[0] leads to within within within; assert always.always leads to a;",
    "assert always forall leads in 1..2, j in 1..2: exists k in 1..2: P[j, k].max[0] || forall;",
    "assert exists leads to forall within 1; measure max max when min; measure min P.if;",
    "`initial`: `a b` → été when q₀ ≤ 1 ∧ ¬_x ∨ y ∈ [1_000, ∞) ∧ 2 × 3 − 1 ≠ 0 do `//` ≔ 1;",
    "a ⟶ b when x ⩽ 1 ⋅ 2 && x ≦ 1 – 2 && x ⩾ 1 && x ≧ 1 && x ≥ 1 && x ∊ [0, 1];",
    "\u{FEFF}//\r///\r\n////\n/// doc\n/**/ /***/ /* * / // */ clock\u{A0}/* x */\u{200B}y;\x0C// end",
    "@ allow ( zeno ) allow: zeno -> allow;",
    "bool bool, b[2] = true; bool c; urgent sync sync.sync for i in 1..2; for -> for for for in 1..2;",
    "@allow(zeno) process process { @allow(zeno) process -> p; @allow(zeno) process: p -> p; }",
    "p -> q when for do if for { } for i in 0..1, j in i..1; p -> q do n := [1, 8], pop for for i in 1..2;",
];

pub const BROKEN: &[&str] = &[
    "clock x",
    "clock state;",
    "state in;",
    "when -> do;",
    "clock ``;",
    "clock `a\nb`;",
    "clock x; /* open",
    "clock x; # comment",
    "const N = 1.5;",
    "const N = 1__0;",
    "const N = 1 < 2 < 3;",
    "const N = inf;",
    "int n;",
    "bool b in [0, 1];",
    "committed sync P.a;",
    "@allow(zeno) sync P.a;",
    "p -> q for i in 1..2 when i;",
    "urgent initial state p;",
    "urgent committed state p;",
    "p -> q when x in [0, inf];",
    "p -> q when P.x;",
    "p -> q when forall i in 1..2: i;",
    "p -> q do x = 0;",
    "p -> q do push a,;",
    "p -> q do x := 0 when x > 0;",
    "@allow(other) p -> q;",
    "@allow(zeno) state p;",
    "process P {",
    "process P { process Q { } }",
    "process P { };",
    "}",
    "sync P;",
    "assert busy;",
    "assert never a[1, 2];",
    "measure x;",
];

/// The `.tpda` files, the samples in the docs and the imports of TChecker files: those of the
/// project, and those of `../shared` where it is present.
pub fn all() -> &'static [Model] {
    static ALL: LazyLock<Vec<Model>> = LazyLock::new(|| {
        let project = Path::new(crate::GRAMMAR).join("../..").canonicalize().unwrap();
        let shared = project.join("../shared");
        let mut models = within(&project);
        if shared.is_dir() {
            models.extend(within(&shared));
        } else {
            println!("../shared is absent, so its models are skipped");
        }
        models
    });
    &ALL
}

fn within(folder: &Path) -> Vec<Model> {
    let mut models = Vec::new();
    for file in files(folder, &["tpda", "md", "tck", "ta", "txt"]) {
        let Ok((text, _)) = tpda_syntax::decode(&fs::read(&file).unwrap()) else { continue };
        let texts = match file.extension().and_then(|extension| extension.to_str()) {
            Some("tpda") => vec![text],
            Some("md") => samples(&text),
            _ if tchecker::is_tchecker(&text) => {
                vec![tchecker::translate(&text, PopAges::Enforced).text]
            }
            _ => Vec::new(),
        };
        let name = |index| format!("{}, model {index}", file.display());
        models.extend(
            texts.into_iter().zip(1..).map(|(text, index)| Model { name: name(index), text }),
        );
    }
    models
}

fn samples(markdown: &str) -> Vec<String> {
    let blocks = markdown.split("```tpda").skip(1);
    blocks.filter_map(|block| Some(block.split_once('\n')?.1.split_once("```")?.0.into())).collect()
}

/// Leaves out what is built or installed.
pub fn files(folder: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let is_source = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || !(name.starts_with('.') || name == "target" || name == "node_modules")
    };
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_source);
    entries
        .map(|entry| entry.unwrap().into_path())
        .filter(|path| path.extension().is_some_and(|own| extensions.iter().any(|one| own == *one)))
        .collect()
}
