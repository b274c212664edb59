//! From the paths on the command line to the files to work on.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tpda_checker::internal::Formats;
use tpda_syntax::decode;
use walkdir::{DirEntry, WalkDir};

/// How much of a file is read to see whether it is a model.
const HEAD: u64 = 64 << 10;

/// The extensions of the copies that editors and merges leave behind, besides those that end in `~`.
const BACKUPS: [&str; 4] = ["bak", "old", "orig", "rej"];

/// A file or standard input.
pub struct Input {
    pub path: PathBuf,
    /// Why there is nothing to read, if that is already known.
    problem: Option<String>,
}

impl Input {
    pub fn new(path: &Path) -> Input {
        Input { path: path.into(), problem: None }
    }

    pub fn is_stdin(&self) -> bool {
        self.path.as_os_str() == "-"
    }

    /// The path as it was given.
    pub fn name(&self) -> String {
        self.path.to_string_lossy().into()
    }

    /// Its first `limit` bytes, so that endless input ends.
    pub fn read(&self, limit: u64) -> io::Result<Vec<u8>> {
        if let Some(problem) = &self.problem {
            return Err(io::Error::other(problem.clone()));
        }
        let mut bytes = Vec::new();
        if self.is_stdin() {
            io::stdin().lock().take(limit).read_to_end(&mut bytes)?;
        } else {
            let file = File::open(&self.path)?;
            bytes.reserve(file.metadata()?.len().min(limit) as usize + 1);
            file.take(limit).read_to_end(&mut bytes)?;
        }
        Ok(bytes)
    }
}

/// Whether a file in a folder is a `.tpda` file.
pub fn is_tpda(path: &Path) -> bool {
    extension(path) == "tpda"
}

/// Whether a file in a folder is a model in any format.
pub fn is_model(path: &Path) -> bool {
    let head = || {
        let bytes = Input::new(path).read(HEAD).unwrap_or_default();
        decode(&bytes).map(|(text, _)| text).unwrap_or_default()
    };
    let extension = extension(path);
    let is_backup =
        BACKUPS.contains(&&*extension) || path.as_os_str().as_encoded_bytes().ends_with(b"~");
    !is_backup && Formats::default().claim(&extension, &head)
}

/// In lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// The paths in their order, with each folder replaced by the `wanted` files under it.
pub fn expand(paths: &[PathBuf], wanted: fn(&Path) -> bool) -> Vec<Input> {
    let mut inputs: Vec<Input> = Vec::new();
    for input in paths.iter().map(|path| Input::new(path)) {
        if input.is_stdin() {
            inputs.extend((!inputs.iter().any(Input::is_stdin)).then_some(input));
        } else if input.path.is_dir() {
            let before = inputs.len();
            search(&input.path, wanted, &mut inputs);
            let problem = Some("there is no model in this folder".into());
            inputs.extend((inputs.len() == before).then_some(Input { problem, ..input }));
        } else {
            inputs.push(input);
        }
    }
    inputs
}

/// Follows links, enters each folder once, and leaves out what is hidden.
fn search(folder: &Path, wanted: fn(&Path) -> bool, inputs: &mut Vec<Input>) {
    let mut entered = HashSet::new();
    let visit = |entry: &DirEntry| {
        let hidden = entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".");
        let mut is_new = || entry.path().canonicalize().map_or(true, |real| entered.insert(real));
        !hidden && (!entry.file_type().is_dir() || is_new())
    };
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
    for entry in walk.into_iter().filter_entry(visit) {
        match entry {
            Ok(entry) if entry.file_type().is_file() && wanted(entry.path()) => {
                inputs.push(Input::new(entry.path()));
            }
            Ok(_) => {}
            Err(error) => {
                // A link cycle has no I/O error. A broken link matters only if it names a model.
                let path = error.path().unwrap_or(folder);
                if let Some(cause) = error.io_error().filter(|_| path.is_dir() || wanted(path)) {
                    inputs.push(Input { path: path.into(), problem: Some(cause.to_string()) });
                }
            }
        }
    }
}
