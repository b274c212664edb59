//! Text to tree: parsing, name resolution and formatting. Does no I/O.
//!
//! ```
//! let mut tree = tpda_syntax::parse("clock x; initial state p; p -> p when y < 1;");
//! assert_eq!(tpda_syntax::resolve(&tree).errors()[0].code, "unknown-name");
//! tree.edit(6..7, "y");
//! assert_eq!(tpda_syntax::resolve(&tree).errors(), []);
//! ```

pub mod ast;
pub mod limits;
pub mod spelling;
pub mod tchecker;
pub mod values;

mod code;
mod decode;
mod diagnostic;
mod edits;
mod fixing;
mod format;
mod interner;
mod operator;
mod parse;
mod query;
mod resolve;
mod token;
mod tree;
mod uppaal;

pub use decode::{Encoding, decode};
pub use diagnostic::{Diagnostic, Fix, Related, Severity, TextEdit};
pub use format::format;
pub use resolve::{Definition, DefinitionId, Kind, Reference, Resolution, Role, Scope, resolve};
pub use token::{Token, TokenKind, is_keyword, is_name, quote_name};
pub use tree::{Item, Tree, parse};

/// What the other crates of this project need. Not offered: any release may change or remove it.
#[doc(hidden)]
pub mod internal {
    pub use crate::fixing::vetted;
    pub use crate::operator::BinaryOp;

    pub mod query {
        pub use crate::query::*;
    }

    pub mod uppaal {
        pub use crate::uppaal::*;
    }

    pub mod code {
        pub use crate::code::*;
    }
}
