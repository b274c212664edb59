use tpda_syntax::{decode, limits};

use crate::samples::AUTOMATON;
use crate::{codes, errors};

fn assert_reads_as(bytes: &[u8], expected: &str) {
    let (text, encoding) = decode(bytes).unwrap();
    assert_eq!(text, expected);
    assert_eq!(encoding.encode(&text), bytes);
}

#[test]
fn unicode_is_read_and_written_back_with_or_without_a_mark() {
    for text in [AUTOMATON, "// 時計と状態の説明 😀\nclock x;", "x"] {
        for marked in [text.to_owned(), format!("\u{FEFF}{text}")] {
            assert_reads_as(marked.as_bytes(), text);
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                assert_reads_as(&marked.encode_utf16().flat_map(order).collect::<Vec<_>>(), text);
            }
        }
    }
}

#[test]
fn a_code_page_is_read_and_written_back() {
    assert_reads_as(b"// d\xE9lai \x80\nclock\xA0x;", "// délai €\nclock\u{A0}x;");
    let comment = b"// ".iter().copied().chain(0x20..=0xFF).collect::<Vec<_>>();
    let shift_jis = b"// \x8E\x9E\x8C\x76\x95\x5C";
    for comment in [&comment[..], shift_jis] {
        for rest in ["\ninitial state p;", "\ninitial state é; é → é; // \u{F7E9}"] {
            let bytes = [comment, rest.as_bytes()].concat();
            let (text, encoding) = decode(&bytes).unwrap();
            assert_eq!(errors(&text), []);
            assert_eq!(encoding.encode(&text), bytes);
        }
    }
}

#[test]
fn what_is_no_text_is_refused() {
    for bytes in [&b"\x89PNG\r\n\x1A\n\0\0\0\x01"[..], b"\xFF\xFEx\0y", b"\xFF\xFE\0\0x\0\0\0"] {
        assert_eq!(decode(bytes).unwrap_err().code, "bad-encoding");
    }
    assert_eq!(decode(&vec![b' '; limits::FILE_SIZE + 1]).unwrap_err().code, "limit-exceeded");
}

#[test]
fn spaces_line_ends_and_pasted_signs_change_nothing() {
    let pairs = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        (" ", "\t"),
        (" ", "\u{A0}"),
        (" ", "\u{202F}"),
        ("->", "→"),
        ("<=", "≤"),
        ("> 2", "≥ 2"),
        ("&&", "∧"),
        (" in ", "∈"),
        ("inf", "∞"),
        ("- 1", "− 1"),
        ("// A", "\u{FEFF}// A"),
    ];
    let kinds =
        |text: &str| crate::samples::tokens(text).iter().map(|token| token.0).collect::<Vec<_>>();
    for (plain, saved) in pairs {
        let text = AUTOMATON.replace(plain, saved);
        assert_eq!(codes(&text), [""; 0], "{saved:?}");
        assert_eq!(
            kinds(&text),
            kinds(&AUTOMATON.replace(plain, &plain.replace("> 2", ">= 2"))),
            "{saved:?}"
        );
    }
}
