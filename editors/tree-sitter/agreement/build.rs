//! Generates the parser from `grammar.js`, as `tree-sitter generate` does, and compiles it.

use std::path::PathBuf;

use tree_sitter_generate::{OptLevel, generate_parser_in_directory};

/// The first with reserved words. Neovim 0.11 and Helix 25.07 load it.
const ABI: usize = 15;

fn main() {
    println!("cargo::rerun-if-changed=../grammar.js");
    println!("cargo::rerun-if-changed=../tree-sitter.json");
    let out = PathBuf::from(std::env::var_os("OUT_DIR").unwrap()).join("src");
    let mut warnings = Vec::new();
    let generated = generate_parser_in_directory(
        "..",
        Some(&out),
        None::<PathBuf>,
        ABI,
        None,
        Some("node"),
        true,
        OptLevel::default(),
        &mut warnings,
    );
    generated.unwrap_or_else(|error| panic!("{error}"));
    assert!(warnings.is_empty(), "{warnings:#?}");
    cc::Build::new().include(&out).file(out.join("parser.c")).compile("tree-sitter-tpda");
}
