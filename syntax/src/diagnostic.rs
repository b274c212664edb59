//! Errors, warnings and hints, with the places they concern and the edits that mend them.

use std::ops::Range;

/// Something to tell the user about a place in a file. All spans are byte ranges.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Its kind, in kebab-case, such as `unknown-name`.
    pub code: &'static str,
    /// How grave it is.
    pub severity: Severity,
    /// The text to underline.
    pub span: Range<usize>,
    /// What is wrong, as plain text on one line.
    pub message: String,
    /// Other places that explain it.
    pub related: Vec<Related>,
    /// What to do about it.
    pub help: Option<String>,
    /// Ways to mend it, the best first.
    pub fixes: Vec<Fix>,
    /// The text has no effect, and an editor may fade it.
    pub unnecessary: bool,
}

/// How grave a [`Diagnostic`] is, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// The model cannot be checked.
    Error,
    /// Probably a mistake.
    Warning,
    /// Worth knowing.
    Note,
    /// Harmless.
    Hint,
}

/// A second place that explains a [`Diagnostic`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    /// The text to point at.
    pub span: Range<usize>,
    /// What it has to do with the diagnostic.
    pub message: String,
}

/// One way to mend a [`Diagnostic`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// Such as "Declare the clock `x`".
    pub title: String,
    /// In source order, without overlaps, all against the same text.
    pub edits: Vec<TextEdit>,
}

/// Replaces a range of bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextEdit {
    /// The bytes to remove.
    pub span: Range<usize>,
    /// What takes their place.
    pub text: String,
}

impl Diagnostic {
    /// A diagnostic with no related places, help or fixes.
    pub fn new(
        severity: Severity,
        code: &'static str,
        span: Range<usize>,
        message: impl Into<String>,
    ) -> Self {
        Diagnostic {
            code,
            severity,
            span,
            message: message.into(),
            related: Vec::new(),
            help: None,
            fixes: Vec::new(),
            unnecessary: false,
        }
    }

    /// An error.
    pub fn error(code: &'static str, span: Range<usize>, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, span, message)
    }

    /// A warning.
    pub fn warning(code: &'static str, span: Range<usize>, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, span, message)
    }

    /// Adds a related place.
    pub fn with_related(mut self, span: Range<usize>, message: impl Into<String>) -> Self {
        self.related.push(Related { span, message: message.into() });
        self
    }

    /// Sets the help.
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Adds a fix.
    pub fn with_fix(mut self, fix: Fix) -> Self {
        self.fixes.push(fix);
        self
    }

    /// Marks its text as having no effect.
    pub fn faded(mut self) -> Self {
        self.unnecessary = true;
        self
    }

    /// Whether it keeps the model from being checked.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl Severity {
    /// `error`, `warning`, `note` or `hint`.
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
            Severity::Hint => "hint",
        }
    }
}

impl Fix {
    /// A fix of several edits. Of two that overlap, the later one starts where the other ends.
    pub fn new(title: impl Into<String>, mut edits: Vec<TextEdit>) -> Self {
        edits.sort_by_key(|edit| edit.span.start);
        let mut end = 0;
        for TextEdit { span, .. } in &mut edits {
            *span = span.start.max(end)..span.end.max(end);
            end = span.end;
        }
        Fix { title: title.into(), edits }
    }

    /// A fix of one edit.
    pub fn replace(title: impl Into<String>, span: Range<usize>, text: impl Into<String>) -> Self {
        Self::new(title, vec![TextEdit { span, text: text.into() }])
    }

    /// The text after the fix. `text` must be the text that it was made for.
    pub fn apply(&self, text: &str) -> String {
        let mut text = text.to_owned();
        for edit in self.edits.iter().rev() {
            text.replace_range(edit.span.clone(), &edit.text);
        }
        text
    }
}

/// A user's text for a message: in backticks, cut if it is long, and without control characters.
pub(crate) fn shown(text: &str) -> String {
    shown_up_to(60, text)
}

/// As [`shown`], with room for `most` characters.
pub(crate) fn shown_up_to(most: usize, text: &str) -> String {
    let mut shown = String::from("`");
    for (count, character) in crate::token::unquote(text).chars().take(most + 1).enumerate() {
        match character {
            _ if count == most => shown.push('…'),
            _ if character.is_control() => shown.extend(character.escape_default()),
            _ => shown.push(character),
        }
    }
    shown + "`"
}
