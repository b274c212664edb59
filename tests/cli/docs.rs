//! The models and the outputs in the docs.

use std::collections::BTreeSet;
use std::fs;
use std::ops::Range;
use std::path::PathBuf;

use crate::support::{Folder, check, codes, files, root};

struct Block<'a> {
    /// The words after the opening fence.
    words: Vec<&'a str>,
    body: Range<usize>,
    line: usize,
}

fn blocks(text: &str) -> Vec<Block<'_>> {
    let (mut blocks, mut open, mut offset) = (Vec::new(), None::<Block>, 0);
    for (number, line) in (1..).zip(text.split_inclusive('\n')) {
        if let Some(info) = line.trim().strip_prefix("```").filter(|info| !info.contains('`')) {
            let (words, start) = (info.split_whitespace().collect(), offset + line.len());
            match open.take() {
                Some(block) => blocks.push(Block { body: block.body.start..offset, ..block }),
                None => open = Some(Block { words, body: start..start, line: number }),
            }
        }
        offset += line.len();
    }
    blocks
}

fn pages() -> Vec<PathBuf> {
    let others = ["README.md", "editors/vscode/README.md"].map(|name| root().join(name));
    files(root().join("docs"), "md")
        .into_iter()
        .chain(others)
        .filter(|page| page.exists())
        .collect()
}

/// A `tpda`, `tchecker` or `uppaal` block must give the verdict and the codes after that word. With no code
/// there, it must be free of errors.
#[test]
fn every_model_gives_what_its_fence_says() {
    let mut models = 0;
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        for block in blocks(&text) {
            let ["tpda" | "tchecker" | "uppaal", expected @ ..] = &block.words[..] else {
                continue;
            };
            let result = check(&text[block.body]);
            let place = format!("{}:{}: {result}", page.display(), block.line);
            assert!(!expected.is_empty() || result["verdict"] != "error", "{place}");
            for word in expected {
                assert!(result["verdict"] == *word || codes(&result).contains(word), "{place}");
            }
            models += 1;
        }
    }
    assert!(models > 0);
}

/// A `console` block with the word `tested` shows a command and its output. The command's file is
/// the model before it, or else one in the checkout. `UPDATE_EXPECT=1` rewrites the outputs.
#[test]
fn every_output_is_real() {
    let mut outputs = 0;
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let (mut model, mut real, mut copied) = ("", String::new(), 0);
        for block in blocks(&text) {
            let body = &text[block.body.clone()];
            match block.words[..] {
                ["tpda" | "tchecker" | "uppaal", ..] => model = body,
                ["console", "tested"] => {
                    let line = body.lines().next().unwrap().strip_prefix("$ tpda ").unwrap();
                    let file = line.split(' ').nth(1).unwrap();
                    let input = fs::read_to_string(root().join(file)).unwrap_or(model.into());
                    let output = Folder::with(&[(file, &input)]).tpda(line).all();
                    // Only a busy machine prints these.
                    let lines = output.split_inclusive('\n');
                    let output: String =
                        lines.filter(|it| !it.ends_with("still checking\n")).collect();
                    real += &format!("{}$ tpda {line}\n{output}", &text[copied..block.body.start]);
                    copied = block.body.end;
                    outputs += 1;
                }
                _ => {}
            }
        }
        if copied > 0 {
            expect_test::expect_file![&page].assert_eq(&(real + &text[copied..]));
        }
    }
    assert!(outputs > 0);
}

#[test]
fn every_diagnostic_code_is_documented() {
    let page = fs::read_to_string(root().join("docs/diagnostics.md")).unwrap();
    let heading = |line: &str| Some(line.strip_prefix("### `")?.strip_suffix('`')?.to_owned());
    let documented: BTreeSet<String> = page.lines().filter_map(heading).collect();
    let mut listed: Vec<&str> = tpda_checker::internal::codes().map(|code| code.name).collect();
    listed.sort_unstable();
    assert_eq!(listed, Vec::from_iter(&documented));
}
