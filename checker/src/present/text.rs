//! Fits text into columns.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Breaks `text` into at most `most` lines of `columns`, and ends it with `…` if more was left.
pub fn wrap(text: &str, columns: usize, most: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let mut rest = text.trim();
    while !rest.is_empty() && lines.len() < most {
        let (line, after) = rest.split_at(line_end(rest, columns.max(2)));
        lines.push(line.trim_end().chars().map(printable).collect());
        rest = after.trim_start();
    }
    if let Some(last) = lines.last_mut().filter(|_| !rest.is_empty()) {
        *last = head(last, columns.saturating_sub(1)).to_owned() + "…";
    }
    lines
}

/// `text` on one line of `columns`. It loses its middle, since names often differ only at their ends.
pub(super) fn clip(text: &str, columns: usize) -> String {
    let text: String = text.chars().map(printable).collect();
    if text.width() <= columns {
        return text;
    }
    let room = columns.saturating_sub(3);
    let (start, backwards) = (head(&text, room / 2), text.chars().rev().collect::<String>());
    let end = head(&backwards, room - start.width()).chars().rev();
    start.chars().chain("...".chars()).chain(end).collect()
}

/// Sets `items` in lines of `columns`, with commas between them and no break inside one.
pub(super) fn flow(items: &[String], columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for (index, item) in items.iter().enumerate() {
        let comma = if index + 1 < items.len() { "," } else { "" };
        let item = clip(item, columns.saturating_sub(comma.len())) + comma;
        match lines.last_mut().filter(|line| line.width() + 1 + item.width() <= columns) {
            Some(line) => line.extend([" ", &item]),
            None => lines.push(item),
        }
    }
    lines
}

/// The longest start of `text` that fits.
fn head(text: &str, columns: usize) -> &str {
    let mut width = 0;
    let end = text.find(|c: char| {
        width += c.width().unwrap_or(1);
        width > columns
    });
    &text[..end.unwrap_or(text.len())]
}

/// Where to end the first line: between tests or actions if possible, else outside brackets.
fn line_end(text: &str, columns: usize) -> usize {
    let (mut width, mut depth) = (0, 0i32);
    let (mut clause, mut word, mut bracketed) = (None, None, None);
    for (at, c) in text.char_indices() {
        match c {
            '(' | '[' => depth += 1,
            ')' | ']' => depth -= 1,
            ' ' if depth <= 0 && [",", "&&", "||"].iter().any(|end| text[..at].ends_with(end)) => {
                clause = Some(at);
            }
            ' ' if depth <= 0 => word = Some(at),
            ' ' => bracketed = Some(at),
            _ => {}
        }
        width += printable(c).width().unwrap_or(1);
        // The second test bounds a run of characters that have no width.
        if width > columns || at > 16 * columns {
            return clause.or(word).or(bracketed).unwrap_or(at);
        }
    }
    text.len()
}

/// Replaces the characters that XML forbids, or that would act on a terminal.
fn printable(c: char) -> char {
    match c {
        _ if c.is_whitespace() => ' ',
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}
