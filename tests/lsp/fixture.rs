//! Models for the tests, and the client's own arithmetic on UTF-16 positions.

use std::ops::Range;

use serde_json::{Value, json};

pub const ZENO: &str = "\
clock x;
initial state idle;
state busy;
start: idle -> busy do x := 0;
spin: busy -> busy when x >= 1;
";

pub const PACED: &str = "\
clock x;
initial state idle;
tick: idle -> idle when x >= 1 do x := 0;
";

pub const NETWORK: &str = "\
const N = 2;
/// Whose turn it is.
int turn in [0, N] = 0;
symbol job;

process Worker[i in 1..N] {
  clock x;
  initial state idle;
  state asking invariant x <= 2 * N;
  ask: idle -> asking when turn == 0 && x >= 1 do x := 0, turn := i, push job;
  finish: asking -> idle do turn := 0, pop job in [0, N + 1];
}

process Log {
  initial state ready;
  note: ready -> ready;
  poll: ready -> ready;
}

sync Worker[i].finish, Log.note for i in 1..N;
";

/// No check of this ends soon: `end` lies behind a linear congruential sequence of 2^31 values.
pub const SLOW: &str = "\
int seed in [0, 2147483647];
clock x;
initial state counting;
state end;
counting -> counting when x >= 1 do seed := (69069 * seed + 1) % 2147483648, x := 0;
counting -> end when seed == 1511872763;
end -> end;
";

pub fn at(uri: &str, text: &str, offset: usize) -> Value {
    json!({"textDocument": {"uri": uri}, "position": position(text, offset)})
}

pub fn position(text: &str, offset: usize) -> Value {
    let (line, start) =
        line_starts(text).enumerate().take_while(|it| it.1 <= offset).last().unwrap();
    json!({"line": line, "character": text[start..offset].trim_end_matches('\r').encode_utf16().count()})
}

pub fn range(text: &str, span: Range<usize>) -> Value {
    json!({"start": position(text, span.start), "end": position(text, span.end)})
}

pub fn offset(text: &str, position: &Value) -> usize {
    let number = |key: &str| position[key].as_f64().unwrap() as usize;
    let Some(mut offset) = line_starts(text).nth(number("line")) else { return text.len() };
    let mut units = 0;
    for c in text[offset..].chars().take_while(|c| !matches!(c, '\r' | '\n')) {
        units += c.len_utf16();
        if units > number("character") {
            break;
        }
        offset += c.len_utf8();
    }
    offset
}

pub fn span(text: &str, range: &Value) -> Range<usize> {
    offset(text, &range["start"])..offset(text, &range["end"])
}

/// The text under a range.
pub fn covered<'a>(text: &'a str, range: &Value) -> &'a str {
    &text[span(text, range)]
}

/// The text with `«` and `»` around each range.
pub fn marked<'a>(text: &str, ranges: impl IntoIterator<Item = &'a Value>) -> String {
    let edit = |range| json!({"range": range, "newText": format!("«{}»", covered(text, range))});
    apply(text, &ranges.into_iter().map(edit).collect())
}

/// Applies text edits, which must not overlap.
pub fn apply(text: &str, edits: &Value) -> String {
    let mut edits: Vec<_> =
        items(edits).map(|edit| (span(text, &edit["range"]), &edit["newText"])).collect();
    edits.sort_by_key(|(span, _)| span.start);
    let (mut result, mut done) = (String::new(), 0);
    for (span, new) in edits {
        result = result + &text[done..span.start] + new.as_str().unwrap();
        done = span.end;
    }
    result + &text[done..]
}

/// The items of an array; none for `null`.
pub fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}

/// Each diagnostic as `code: underlined text`.
pub fn summary(text: &str, diagnostics: &[Value]) -> Vec<String> {
    let line =
        |it: &Value| format!("{}: {}", it["code"].as_str().unwrap(), covered(text, &it["range"]));
    diagnostics.iter().map(line).collect()
}

fn line_starts(text: &str) -> impl Iterator<Item = usize> {
    let breaks =
        text.match_indices(['\r', '\n']).filter(|(at, _)| !text[*at..].starts_with("\r\n"));
    std::iter::once(0).chain(breaks.map(|(at, _)| at + 1))
}
