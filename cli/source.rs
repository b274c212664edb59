//! The text of a file, and its lines and columns.

use std::ops::Range;
use std::sync::OnceLock;

use tpda_checker::internal::{Asked, Format, Formats, Notice, Query};
use tpda_checker::load::Loaded;
use tpda_syntax::internal::code;
use tpda_syntax::{Diagnostic, Encoding, decode, limits};

use crate::inputs::{Input, extension};

pub struct Source {
    /// The path as it was given.
    pub name: String,
    pub text: String,
    pub filed: Option<Box<Filed>>,
    /// Where each line starts. A quiet result never asks.
    line_starts: OnceLock<Vec<usize>>,
}

/// The queries that a model was given from a file of their own.
pub struct Filed {
    pub source: Source,
    /// They are the queries of the model from this one on.
    pub first: usize,
    pub spans: Vec<Range<usize>>,
}

impl Source {
    /// Stands for a file that gave no text.
    pub fn empty(input: &Input) -> Source {
        Source {
            name: input.name(),
            text: String::new(),
            filed: None,
            line_starts: OnceLock::new(),
        }
    }

    pub fn read(input: &Input) -> Result<(Source, Encoding), Box<Diagnostic>> {
        let bytes = input.read(limits::FILE_SIZE as u64 + 1).map_err(|error| {
            code::UNREADABLE_FILE.at(0..0, format!("cannot read this path: {error}"))
        })?;
        let (text, encoding) = decode(&bytes)?;
        Ok((Source { text, ..Source::empty(input) }, encoding))
    }

    /// Reads a model in any format. What is `asked` takes the place of its own queries.
    pub fn load(input: &Input, formats: &Formats, asked: &[Asked]) -> (Source, Loaded) {
        match Source::read(input) {
            Ok((source, _)) => {
                let loaded = source.format(formats).read_asking(&source.text, None, asked);
                (source, loaded)
            }
            Err(error) => (Source::empty(input), Loaded::failed(vec![*error])),
        }
    }

    /// The format that its text shows. Its name decides only if it shows none and is no `.tpda`.
    pub fn format<'a>(&self, formats: &'a Formats) -> &'a dyn Format {
        let named = formats.of_file(&extension(self.name.as_ref()), &self.text);
        let shown = formats.of(&self.text);
        let is_tpda = || tpda_syntax::parse(self.text.as_str()).errors().is_empty();
        if named.name() == shown.name() || is_tpda() { shown } else { named }
    }

    /// The file and the line of the query with this index. One from a flag has no line.
    pub fn query_line(&self, index: usize, query: &Query) -> (&Source, Option<usize>) {
        let (source, span) = self.filed_query(index).unzip();
        let (source, span) = (source.unwrap_or(self), span.or(query.span.as_ref()));
        (source, span.map(|span| source.line_of(span.start) + 1))
    }

    /// The place of a notice that stands in a query file. Its related places are in the model.
    pub fn filed_place(&self, notice: &Notice) -> Option<(&Source, &Range<usize>)> {
        self.filed_query(notice.finding.as_ref()?.query()?)
    }

    fn filed_query(&self, index: usize) -> Option<(&Source, &Range<usize>)> {
        let filed = self.filed.as_ref()?;
        Some((&filed.source, filed.spans.get(index.checked_sub(filed.first)?)?))
    }

    /// Its name for people.
    pub fn label(&self) -> &str {
        if self.name == "-" { "<stdin>" } else { &self.name }
    }

    /// The line that holds a byte, counted from 0.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset) - 1
    }

    /// The bytes of a line, without its line end.
    pub fn line(&self, line: usize) -> Range<usize> {
        let start = self.line_starts()[line];
        let next = self.line_starts().get(line + 1).map_or(self.text.len(), |&next| next);
        start..start + self.text[start..next].trim_end_matches(['\n', '\r']).len()
    }

    /// The line and the column of a byte, counted from 1. A column is one character.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.line_of(offset);
        let before = self.line_starts()[line]..self.text.floor_char_boundary(offset);
        (line + 1, self.text[before].chars().count() + 1)
    }

    /// A line ends with LF, CRLF or CR.
    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends_line = |&at: &usize| {
                bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
            };
            [0].into_iter().chain((0..bytes.len()).filter(ends_line).map(|at| at + 1)).collect()
        })
    }
}
