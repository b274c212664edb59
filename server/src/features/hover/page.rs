//! Builds a hover in Markdown or in plain text. Whatever the user wrote stays text.

use tower_lsp::lsp_types::{MarkupContent, MarkupKind};

pub struct Page {
    markdown: bool,
    blocks: Vec<String>,
}

impl Page {
    pub fn new(markdown: bool) -> Page {
        Page { markdown, blocks: Vec::new() }
    }

    /// Adds a paragraph made of [`text`](Self::text), [`code`](Self::code) and the like.
    pub fn add(&mut self, paragraph: String) {
        if !paragraph.is_empty() {
            self.blocks.push(paragraph);
        }
    }

    pub fn add_text(&mut self, text: &str) {
        self.add(self.text(text));
    }

    pub fn add_code(&mut self, language: &str, code: &str) {
        let fence = "`".repeat(3.max(longest_backticks(code) + 1));
        self.add(if self.markdown {
            format!("{fence}{language}\n{code}\n{fence}")
        } else {
            code.into()
        });
    }

    /// Sets what follows apart from what came before, if anything did.
    pub fn add_divider(&mut self) {
        if !self.blocks.is_empty() {
            self.add("---".into());
        }
    }

    /// Prose, in which only a pair of backticks means something.
    pub fn text(&self, text: &str) -> String {
        if !self.markdown {
            return text.into();
        }
        let lines = text.split(['\n', '\r']).map(|line| {
            let (mut rest, mut result) = (line.trim(), String::new());
            if rest.starts_with(['#', '>', '=', '|']) || rest.starts_with("--") {
                result.push('\\');
            }
            while let Some((before, after)) = rest.split_once('`')
                && let Some((code, after)) = after.split_once('`')
                && !code.is_empty()
                && !after.starts_with('`')
            {
                result = result + &escape(before) + &self.code(code);
                rest = after;
            }
            result + &escape(rest)
        });
        lines.collect::<Vec<_>>().join("\n")
    }

    pub fn code(&self, code: &str) -> String {
        match longest_backticks(code) {
            0 => format!("`{code}`"),
            _ if !self.markdown => code.into(),
            longest => format!("{0} {code} {0}", "`".repeat(longest + 1)),
        }
    }

    pub fn bold(&self, ours: &str) -> String {
        if self.markdown { format!("**{ours}**") } else { ours.into() }
    }

    pub fn link(&self, label: &str, target: &str) -> String {
        let target = target.replace('(', "%28").replace(')', "%29");
        if self.markdown { format!("[{label}]({target})") } else { label.into() }
    }

    pub fn finish(self) -> Option<MarkupContent> {
        let kind = if self.markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
        (!self.blocks.is_empty()).then(|| MarkupContent { kind, value: self.blocks.join("\n\n") })
    }
}

/// Escapes no more than it must, since Neovim shows the backslashes.
fn escape(text: &str) -> String {
    let chars: Vec<char> = text.chars().collect();
    let mut escaped = String::new();
    for (index, &c) in chars.iter().enumerate() {
        let before = index.checked_sub(1).map(|index| chars[index]);
        let after = chars.get(index + 1).copied();
        let between = |kind: fn(char) -> bool| before.is_some_and(kind) && after.is_some_and(kind);
        let special = match c {
            '\\' | '`' | '~' => true,
            '*' => !between(|c| c == ' '),
            '_' => !between(char::is_alphanumeric),
            ']' => matches!(after, Some('(' | '[' | ':')),
            '<' => !matches!(after, Some(' ' | '=')),
            '&' => after.is_some_and(|c| c.is_alphanumeric() || c == '#'),
            '$' => after == Some('('),
            _ => false,
        };
        escaped.extend(special.then_some('\\').into_iter().chain([c]));
    }
    escaped
}

fn longest_backticks(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_stays_text_and_plain_prose_stays_clean() {
        let page = Page::new(true);
        let clean = "x_1 in [0, 2 * N] && y <= 3, see `a*b*`";
        assert_eq!(page.text(clean), clean);
        assert_eq!(
            page.text("# [a](command:b) <img> *c* `d"),
            r"\# [a\](command:b) \<img> \*c\* \`d"
        );
        assert_eq!(page.text("```\n  ---"), "\\`\\`\\`\n\\---");
        assert_eq!(page.code("`a b` < 1"), "`` `a b` < 1 ``");
    }
}
