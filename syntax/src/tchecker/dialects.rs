//! The marks of forks of TChecker whose models would mean something else without them.

use super::cursor::Word;
use crate::{Diagnostic, code};

const GENERALIZED: &str = "generalized timed automata";

/// The error for an attribute that carries behaviour in another dialect. `owner` is the keyword of
/// its declaration.
pub(super) fn refusal(owner: &str, key: Word, value: &str) -> Option<Diagnostic> {
    let (dialect, help) = match (owner, key.text) {
        ("edge" | "location", "gta_program") => {
            (GENERALIZED, "write guards as `provided`, and resets as `do`")
        }
        ("clock", "type") if value != "normal" => {
            (GENERALIZED, "only ordinary clocks can be checked")
        }
        ("edge", "push" | "pop") => {
            ("pushdown automata", "write `[push:a]` or `[pop:a]` after the attributes")
        }
        _ => return None,
    };
    let message = format!(
        "`{}` belongs to a dialect of TChecker for {dialect}, which is not supported",
        key.text
    );
    Some(code::UNSUPPORTED.at(key.span(), message).with_help(help))
}
