//! The `tpda` command.

fn main() {}
