//! Any series of edits must give the tree and errors of a full parse.
//!
//! The input is a text, and then edits, with a `~` before each. An edit is two bytes for its place,
//! one for how much it removes, and the text that it inserts.

#![no_main]

use libfuzzer_sys::fuzz_target;
use tpda_syntax::{parse, resolve};

fuzz_target!(|bytes: &[u8]| {
    let mut pieces = bytes.split(|&byte| byte == b'~').take(8).map(<[u8]>::to_vec);
    let mut text = String::from_utf8_lossy(&pieces.next().unwrap()).into_owned();
    let mut tree = parse(text.as_str());
    for piece in pieces {
        let [low, high, removed, inserted @ ..] = &piece[..] else { continue };
        let place = usize::from(u16::from_le_bytes([*low, *high])) % (text.len() + 1);
        let start = text.floor_char_boundary(place);
        let end = text.ceil_char_boundary(start + usize::from(removed % 32));
        let inserted = String::from_utf8_lossy(inserted);
        text.replace_range(start..end, &inserted);
        tree.edit(start..end, &inserted);

        let fresh = parse(text.as_str());
        assert!(tree == fresh);
        assert_eq!(resolve(&tree).errors(), resolve(&fresh).errors());
    }
});
