//! UPPAAL's `.xml`, `.xta` and `.q` files, from text to a checked tree. All places are bytes of the file.

pub mod ast;
pub mod names;

mod check;
mod declaration;
mod expression;
mod parser;
mod process;
mod query;
mod statement;
mod token;
mod xml;

pub use query::{parse_query, split_queries};

use crate::{Diagnostic, limits};
use parser::{Dialect, Parser};
use token::Fragment;

type Parsed<T> = Result<T, Box<Diagnostic>>;

/// Whether `text` is a UPPAAL model in XML, or the start of one.
pub fn is_xml(text: &str) -> bool {
    xml::trimmed(text).starts_with('<') && text.contains("<nta")
}

/// Whether `text` is a UPPAAL model in the textual format. Much of that looks like `.tpda`, so this
/// goes by a `system` line or the start of a list of edges.
pub fn is_xta(text: &str) -> bool {
    if !text.contains("process") || !(text.contains("system") || text.contains("trans")) {
        return false;
    }
    let (mut last, mut is_marked) = ([""; 4], false);
    for word in token::words(text) {
        last.rotate_left(1);
        last[3] = word;
        match last {
            // Only `.tpda` has these, and a newcomer may add a `system` line to that.
            [.., "initial", "state"] | [_, "initial", "urgent" | "committed", "state"] => {
                return false;
            }
            [";" | "}", "system", _, ";" | "," | "<"] | ["init", _, ";", "trans"] => {
                is_marked = true
            }
            _ => {}
        }
    }
    is_marked
}

/// The tree of a model in either format, or its first error.
pub fn parse(text: &str) -> Parsed<ast::File> {
    let file = tree(text)?;
    Ok(ast::File { changing: check::check(&file)?, ..file })
}

fn tree(text: &str) -> Parsed<ast::File> {
    if text.len() > limits::FILE_SIZE {
        return Err(limits::file_too_large().into());
    }
    if is_xml(text) {
        let document = xml::Document::parse(text)?;
        return in_either_dialect(|dialect| document.file(dialect));
    }
    let whole = Fragment::plain(text);
    in_either_dialect(|dialect| {
        let mut file = ast::File::default();
        let mut parser = Parser::new(&whole, dialect)?;
        parser.system(&mut file)?;
        file.warnings.append(&mut parser.warnings);
        Ok(file)
    })
}

/// A file does not say which it is in. If it is in neither, the one that gets further is blamed.
fn in_either_dialect(read: impl Fn(Dialect) -> Parsed<ast::File>) -> Parsed<ast::File> {
    read(Dialect::Present).or_else(|present| {
        read(Dialect::Old).map_err(|old| {
            let is_further = old.span.start > present.span.end + FURTHER;
            if is_further { old } else { present }
        })
    })
}

/// The old grammar may get a few bytes past a slip by chance.
const FURTHER: usize = 40;
