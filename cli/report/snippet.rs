//! One diagnostic with its source lines, in the manner of rustc.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use tpda_checker::internal::Notice;
use tpda_checker::present::count;
use tpda_syntax::Severity;

use crate::source::Source;

/// The most places that one diagnostic underlines.
const MAX_MARKS: usize = 16;

/// The most lines of one place.
const MAX_LINES: usize = 6;

/// A longer line, in bytes, is not shown.
const MAX_LINE: usize = 2000;

/// Places more lines apart than this go into separate snippets.
const MAX_GAP: usize = 1000;

struct Mark<'a> {
    span: Range<usize>,
    lines: Range<usize>,
    kind: AnnotationKind,
    label: Option<&'a str>,
}

pub(super) fn render(renderer: &Renderer, source: &Source, notice: &Notice) -> String {
    let diagnostic = &notice.diagnostic;
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
        Severity::Hint => Level::HELP.with_name("hint"),
    };
    let mut group = Group::with_title(level.primary_title(&diagnostic.message).id(diagnostic.code));

    let mut marks = marks(source, notice);
    if let Some((queries, span)) = source.filed_place(notice) {
        let (line, column) = queries.position(span.start);
        group = group.element(Origin::path(queries.label()).line(line).char_column(column));
    } else if marks.is_empty() && diagnostic.span == (0..0) {
        group = group.element(Origin::path(source.label()));
    } else if marks.is_empty() {
        let (line, column) = source.position(diagnostic.span.start);
        group = group.element(Origin::path(source.label()).line(line).char_column(column));
    }
    let first_line = marks.first().map(|mark| mark.lines.start);
    marks.sort_by_key(|mark| mark.span.start);
    let mut clusters: Vec<&[Mark]> =
        marks.chunk_by(|one, next| next.lines.start <= one.lines.end + MAX_GAP).collect();
    // The first snippet gives the diagnostic its place.
    clusters.sort_by_key(|marks| !marks.iter().any(|mark| Some(mark.lines.start) == first_line));
    group = group.elements(clusters.into_iter().map(|marks| snippet(source, marks)));

    let hidden = (diagnostic.related.len() + 1).saturating_sub(MAX_MARKS);
    if hidden > 0 {
        group = group.element(Level::NOTE.message(format!("and {}", count(hidden, "more place"))));
    }
    group = group.elements(diagnostic.help.iter().map(|help| Level::HELP.message(printable(help))));
    renderer.render(&[group])
}

/// The places to underline, the diagnostic's own first; none if that cannot be shown.
fn marks<'a>(source: &Source, notice: &'a Notice) -> Vec<Mark<'a>> {
    let diagnostic = &notice.diagnostic;
    let mark = |span: &Range<usize>, kind, label| {
        let first = source.line_of(span.start);
        let last = source.line_of(span.end.saturating_sub(1).max(span.start));
        let lines = first..last.min(first + MAX_LINES - 1) + 1;
        let fits = lines.clone().all(|line| source.line(line).len() <= MAX_LINE);
        fits.then(|| Mark { span: span.clone(), lines, kind, label })
    };
    // A query from the command line has no place, but its details may.
    let has_place = diagnostic.span != (0..0);
    let own = mark(&diagnostic.span, AnnotationKind::Primary, None).filter(|_| has_place);
    if has_place && own.is_none() {
        return Vec::new();
    }
    let related = diagnostic.related.iter().take(MAX_MARKS - 1).filter_map(|related| {
        // The places of a finding are equals.
        match notice.places.contains(&related.span) {
            true => mark(&related.span, AnnotationKind::Primary, None),
            false => mark(&related.span, AnnotationKind::Context, Some(&related.message)),
        }
    });
    own.into_iter().chain(related).collect()
}

/// Copies only the lines near `marks`, so that the cost does not grow with the file, and ends
/// each with LF, whatever the file has.
fn snippet<'a>(
    source: &'a Source,
    marks: &[Mark<'a>],
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let first = marks[0].lines.start;
    let end = marks.iter().map(|mark| mark.lines.end).max().unwrap_or(first);
    let mut text = String::new();
    let mut copies = Vec::new();
    for line in first..end {
        let (start, original) = (text.len(), source.line(line));
        let near = marks.iter().any(|mark| (mark.lines.start..=mark.lines.end).contains(&line));
        if near {
            text.push_str(if original.len() <= MAX_LINE { &source.text[original] } else { "..." });
        }
        copies.push(start..text.len());
        text.push('\n');
    }
    let copied = |offset: usize, line: usize| {
        let copy = &copies[line - first];
        (copy.start + offset.saturating_sub(source.line(line).start)).min(copy.end)
    };
    let annotations = marks.iter().map(|mark| {
        let span =
            copied(mark.span.start, mark.lines.start)..copied(mark.span.end, mark.lines.end - 1);
        mark.kind.span(span).label(mark.label)
    });
    let annotations: Vec<_> = annotations.collect();
    Snippet::source(text).path(source.label()).line_start(first + 1).annotations(annotations)
}

/// Keeps control characters in a name from acting on the terminal.
pub(super) fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}
