//! The tree-sitter grammar against tpda's own parser.

mod colours;
mod models;
mod mutants;
mod outline;

use std::fs;
use std::path::Path;

use tree_sitter::{Language, Parser, Query, Tree};
use tree_sitter_language::LanguageFn;
use walkdir::WalkDir;

#[link(name = "tree-sitter-tpda", kind = "static")]
unsafe extern "C" {
    fn tree_sitter_tpda() -> *const ();
}

const GRAMMAR: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

fn language() -> Language {
    // SAFETY: tree-sitter generated this function.
    unsafe { LanguageFn::from_raw(tree_sitter_tpda) }.into()
}

fn parse(text: &str) -> Tree {
    let mut parser = Parser::new();
    parser.set_language(&language()).unwrap();
    parser.parse(text, None).unwrap()
}

/// Whether both parsers accept `text`, if they agree on that and on all its parts.
fn compare(text: &str) -> Result<bool, String> {
    let (ours, theirs) = (tpda_syntax::parse(text), parse(text));
    match (ours.errors().first(), theirs.root_node().has_error()) {
        (None, false) => outline::compare(&ours, &theirs).map(|()| true),
        (Some(_), true) => Ok(false),
        (None, true) => Err("only tree-sitter refuses it".into()),
        (Some(error), false) => Err(format!("only tpda refuses it: {}", error.message)),
    }
}

#[test]
fn both_parsers_read_every_model_alike() {
    let (mut accepted, mut refused) = (0, 0);
    for model in models::all() {
        match compare(&model.text) {
            Ok(true) => accepted += 1,
            Ok(false) => refused += 1,
            Err(difference) => panic!("{}: {difference}", model.name),
        }
    }
    println!("both accept {accepted} models and refuse {refused}");
    assert!(accepted > 250 && refused > 0);
}

#[test]
fn both_parsers_accept_the_odd_corners() {
    for text in models::CORNERS {
        assert_eq!(compare(text), Ok(true), "{text}");
    }
}

#[test]
fn both_parsers_refuse_the_near_misses() {
    for text in models::BROKEN {
        assert_eq!(compare(text), Ok(false), "{text}");
    }
}

#[test]
fn an_error_reaches_no_further_than_the_next_declaration() {
    for broken in ["p -> when;", "clock ;", "p -> q when x < do;", "state p invariant (x;"] {
        let text = format!("process P {{\n{broken}\nq -> p;\ngo: p -> q;\n}}");
        let (tree, start) = (parse(&text), text.find("go").unwrap());
        let rule = tree.root_node().descendant_for_byte_range(start, start + 11).unwrap();
        assert_eq!((rule.kind(), rule.has_error()), ("rule", false), "{broken}");
    }
}

#[test]
fn all_queries_fit_the_grammar() {
    let files = models::files(Path::new(GRAMMAR), &["scm"]);
    assert!(!files.is_empty());
    for file in files {
        let query = Query::new(&language(), &fs::read_to_string(&file).unwrap());
        query.unwrap_or_else(|error| panic!("{}: {error}", file.display()));
    }
}

/// Editors compile `src/` as it is committed.
#[test]
fn src_is_generated_from_the_grammar() {
    let out = env!("OUT_DIR");
    for entry in WalkDir::new(Path::new(out).join("src")) {
        let fresh = entry.unwrap().into_path();
        let kept = Path::new(GRAMMAR).join(fresh.strip_prefix(out).unwrap());
        if fresh.is_dir() {
            continue;
        }
        if std::env::var_os("UPDATE_EXPECT").is_some() {
            fs::create_dir_all(kept.parent().unwrap()).unwrap();
            fs::copy(&fresh, &kept).unwrap();
        }
        let is_current = fs::read(&kept).ok() == fs::read(&fresh).ok();
        assert!(is_current, "{} is outdated: run with UPDATE_EXPECT=1", kept.display());
    }
}
