//! A file as code scanning finds it, and places in it.

use std::cell::OnceCell;
use std::ops::Range;
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::fingerprint::Fingerprints;
use super::message;
use crate::source::Source;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub(super) struct Artifact<'a> {
    source: &'a Source,
    pub uri: String,
    fingerprints: OnceCell<Fingerprints>,
}

impl<'a> Artifact<'a> {
    pub fn new(source: &'a Source) -> Artifact<'a> {
        let given = Path::new(source.label());
        let uri = uri(resolved(given).as_deref().unwrap_or(given));
        Artifact { source, uri, fingerprints: OnceCell::new() }
    }

    pub fn location(&self, span: &Range<usize>, text: Option<&str>) -> Value {
        let (start, end) = (self.source.position(span.start), self.source.position(span.end));
        let mut location = json!({"physicalLocation": {
            "artifactLocation": {"uri": self.uri},
            "region": {"startLine": start.0, "startColumn": start.1, "endLine": end.0, "endColumn": end.1},
        }});
        if let Some(text) = text {
            location["message"] = message(text);
        }
        location
    }

    /// That of the line that holds a byte.
    pub fn fingerprint(&self, offset: usize) -> String {
        let all = self.fingerprints.get_or_init(|| Fingerprints::of(&self.source.text));
        all.of_line(self.source.line_of(offset))
    }
}

/// Code scanning follows no symbolic link. A relative path stays relative, which is how it finds
/// the file in a repository.
fn resolved(given: &Path) -> Option<PathBuf> {
    let real = given.canonicalize().ok()?;
    if given.is_absolute() {
        return Some(real);
    }
    let here = Path::new(".").canonicalize().ok()?;
    let (ups, common) = here.ancestors().enumerate().find(|(_, it)| real.starts_with(it))?;
    let down = real.strip_prefix(common).ok()?.components();
    Some(std::iter::repeat_n(Component::ParentDir, ups).chain(down).collect())
}

fn uri(path: &Path) -> String {
    // Windows puts a prefix before a resolved path.
    let name = path.to_string_lossy().trim_start_matches(r"\\?\").replace(MAIN_SEPARATOR, "/");
    let name = utf8_percent_encode(name.trim_start_matches("./"), ESCAPED).to_string();
    match path.is_absolute() {
        true => format!("file:///{}", name.trim_start_matches('/')),
        false => name,
    }
}
