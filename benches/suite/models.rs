//! The models that are measured: generated ones, and other people's where they are present.

use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Result;

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files with this extension in a folder, by name.
pub fn files(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let mut paths =
        folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    Ok(paths)
}

/// A set of published models. They are not part of the project: `TPDA_PEER_MODELS` says where.
pub fn published(set: &str, extension: &str) -> Result<Vec<PathBuf>> {
    let root =
        std::env::var_os("TPDA_PEER_MODELS").map_or(in_project("../shared/peers"), PathBuf::from);
    if !root.is_dir() {
        println!("No published models: set TPDA_PEER_MODELS.\n");
        return Ok(Vec::new());
    }
    files(&root.join(set), extension)
}

pub fn name(path: &Path) -> String {
    path.file_stem().unwrap_or_default().display().to_string()
}

pub fn saved(text: &str) -> Result<NamedTempFile> {
    let file = tempfile::Builder::new().suffix(".tpda").tempfile()?;
    std::fs::write(&file, text)?;
    Ok(file)
}

/// `text` with each number from `least` up multiplied.
pub fn scaled(text: &str, least: u64, factor: u64) -> String {
    let (tree, mut scaled) = (tpda_syntax::parse(text), text.to_owned());
    let tokens = tree.items().flat_map(|item| item.tokens());
    for token in tokens.filter(|token| token.kind == tpda_syntax::TokenKind::Number).rev() {
        if text[token.span.clone()]
            .replace('_', "")
            .parse()
            .is_ok_and(|number: u64| number >= least)
        {
            scaled.insert_str(token.span.end, &format!(" * {factor}"));
        }
    }
    scaled
}

/// A tick of a millisecond beside a deadline of an hour.
pub const FAST_TICK: &str = "clock tick, total;
initial state running invariant tick <= 1;
state expired;
beat: running -> running when tick == 1 do tick := 0;
stop: running -> expired when total >= 3600000;
";

/// So many zeno loops on one state.
pub fn self_loops(loops: usize) -> String {
    format!("initial state p;\n{}", "p -> p;\n".repeat(loops))
}

/// Timed stages in a row, four lines each, every one with a call. Only the last state has a loop, so
/// both the search and the witness run the whole length.
pub fn chain(stages: usize) -> String {
    let stage = |n: usize| {
        format!(
            "state s{n} invariant x <= LIMIT;\nstate t{n};\n\
             call{n}: s{n} -> t{n} when x >= 1 do push job, x := 0;\n\
             t{n} -> s{} when x < LIMIT do pop job in [1, 2], x := 0;\n",
            n + 1
        )
    };
    let stages_text: String = (0..stages).map(stage).collect();
    format!(
        "const LIMIT = 2;\nclock x;\nsymbol job;\ninitial state start;\nstart -> s0;\n\
         {stages_text}state s{stages};\ns{stages} -> s{stages};\n"
    )
}

/// The example of Fischer's protocol, for so many processes.
pub fn fischer(processes: usize) -> Result<String> {
    let text = std::fs::read_to_string(in_project("examples/fischer.tpda"))?;
    let size =
        text.lines().find(|line| line.starts_with("const N =")).ok_or("the example has no size")?;
    Ok(text.replace(size, &format!("const N = {processes};")))
}
