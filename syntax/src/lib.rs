//! Text to tree: parsing, name resolution and formatting. Does no I/O.
