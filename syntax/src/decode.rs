//! Turns the bytes of a file into text, and back in the same way.

use encoding_rs::WINDOWS_1252;

use crate::{Diagnostic, code, limits};

const BOM: &str = "\u{FEFF}";

/// In [`Form::Mixed`], a byte that is not UTF-8 becomes the private-use character this far above it.
const ESCAPES: u32 = 0xF700;

/// How a file stores its text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Encoding {
    form: Form,
    has_bom: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Form {
    #[default]
    Utf8,
    Utf16 {
        big_endian: bool,
    },
    /// Some code page. Windows-1252 stands for all: it gives every byte back as it was.
    Legacy,
    /// UTF-8 with stray bytes, as when a line was pasted from a file in a code page.
    Mixed,
}

/// The text of a file, without its byte-order mark, and how it was stored.
///
/// Reads UTF-8 and UTF-16, each with or without a mark, and any code page that extends ASCII.
/// Fails for a file that is too large or is no text; the error's span is empty.
pub fn decode(bytes: &[u8]) -> Result<(String, Encoding), Box<Diagnostic>> {
    if bytes.len() > limits::FILE_SIZE {
        return Err(limits::file_too_large().into());
    }
    let (text, form) = match utf16_order(bytes) {
        Some(big_endian) => (from_utf16(bytes, big_endian)?, Form::Utf16 { big_endian }),
        None => from_bytes(bytes),
    };
    if text.contains('\0') {
        return Err(unreadable("this is not a text file in UTF-8, UTF-16 or a code page"));
    }
    Ok(match text.strip_prefix(BOM) {
        Some(rest) => (rest.to_owned(), Encoding { form, has_bom: true }),
        None => (text, Encoding { form, has_bom: false }),
    })
}

impl Encoding {
    /// The bytes of `text`, which may have only ASCII and characters from the decoded text.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let text = [if self.has_bom { BOM } else { "" }, text].concat();
        match self.form {
            Form::Utf8 => text.into_bytes(),
            Form::Utf16 { big_endian: true } => {
                text.encode_utf16().flat_map(u16::to_be_bytes).collect()
            }
            Form::Utf16 { .. } => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Form::Legacy => WINDOWS_1252.encode(&text).0.into_owned(),
            Form::Mixed => {
                let mut bytes = Vec::with_capacity(text.len());
                for character in text.chars() {
                    match escaped_byte(character) {
                        Some(byte) => bytes.push(byte),
                        None => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
                    }
                }
                bytes
            }
        }
    }
}

/// Whether UTF-16 text is big-endian. Without a mark, the zero halves of ASCII characters tell.
fn utf16_order(bytes: &[u8]) -> Option<bool> {
    match bytes {
        [0xFF, 0xFE, ..] => Some(false),
        [0xFE, 0xFF, ..] => Some(true),
        _ if !bytes.contains(&0) => None,
        _ => {
            let units = bytes.as_chunks::<2>().0;
            let ascii = |half: usize| {
                units
                    .iter()
                    .filter(|unit| unit[half] == 0 && (9..0x7F).contains(&unit[1 - half]))
                    .count()
            };
            let (big, little) = (ascii(0), ascii(1));
            (big.max(little) * 16 > units.len()).then_some(big > little)
        }
    }
}

fn from_utf16(bytes: &[u8], big_endian: bool) -> Result<String, Box<Diagnostic>> {
    let encoding = if big_endian { encoding_rs::UTF_16BE } else { encoding_rs::UTF_16LE };
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.map(Into::into).ok_or_else(|| unreadable("this is not a text file, or is damaged UTF-16"))
}

fn from_bytes(bytes: &[u8]) -> (String, Form) {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return (text.to_owned(), Form::Utf8);
    }
    if bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii()) {
        return (WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned(), Form::Legacy);
    }
    let escape = |byte: u8| char::from_u32(ESCAPES + u32::from(byte));
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match escaped_byte(character) {
                Some(_) => {
                    text.extend(character.encode_utf8(&mut [0; 4]).bytes().filter_map(escape))
                }
                None => text.push(character),
            }
        }
        text.extend(chunk.invalid().iter().copied().filter_map(escape));
    }
    (text, Form::Mixed)
}

fn escaped_byte(character: char) -> Option<u8> {
    u8::try_from(u32::from(character).checked_sub(ESCAPES)?).ok().filter(|byte| !byte.is_ascii())
}

fn unreadable(message: &str) -> Box<Diagnostic> {
    code::BAD_ENCODING.at(0..0, message).with_help("save it as UTF-8").into()
}
