//! Standard output and error, and files that are replaced whole.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use anstream::{AutoStream, ColorChoice};

use crate::status::Status;

/// A standard stream.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    Out,
    Err,
}

impl Stream {
    /// Only on a terminal, unless `NO_COLOR` or `CLICOLOR_FORCE` says otherwise.
    pub fn has_colour(self) -> bool {
        ColorChoice::Never
            != match self {
                Stream::Out => AutoStream::choice(&io::stdout()),
                Stream::Err => AutoStream::choice(&io::stderr()),
            }
    }

    /// Writes all of `text`. A failure has been reported, and is given as its exit status: a reader
    /// that has gone away is no fault.
    pub fn write(self, text: &str) -> Result<(), Status> {
        // `anstream` makes colour work on Windows consoles, and passes all else through.
        let choice = if self.has_colour() { ColorChoice::Always } else { ColorChoice::AlwaysAnsi };
        let write = |to: &mut dyn Write| to.write_all(text.as_bytes()).and_then(|()| to.flush());
        match self {
            Stream::Out => write(&mut AutoStream::new(io::stdout().lock(), choice)),
            Stream::Err => write(&mut AutoStream::new(io::stderr().lock(), choice)).or(Ok(())),
        }
        .map_err(output_failed)
    }

    /// As `write`, for the last thing that a command has to say.
    pub fn finish(self, text: &str) -> Status {
        self.write(text).err().unwrap_or(Status::Success)
    }
}

fn output_failed(error: io::Error) -> Status {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Status::Success,
        _ => complain(&format!("cannot write to standard output: {error}")),
    }
}

/// Reports bad input that has no place in a file.
pub fn complain(message: &str) -> Status {
    Stream::Err.finish(&format!("error: {message}\n"));
    Status::BadInput
}

/// Writes bytes that need not be UTF-8 to `path`, or to standard output if there is none.
pub fn deliver(bytes: &[u8], path: Option<&Path>) -> Status {
    let result = match path.filter(|path| path.as_os_str() != "-") {
        Some(path) => replace(path, bytes)
            .map_err(|error| complain(&format!("cannot write {}: {error}", path.display()))),
        None => {
            let mut out = io::stdout().lock();
            out.write_all(bytes).and_then(|()| out.flush()).map_err(output_failed)
        }
    };
    result.err().unwrap_or(Status::Success)
}

/// A reader sees the old file or the new one, never a part. Links and permissions stay.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let Some(old) = fs::metadata(path).ok().filter(fs::Metadata::is_file) else {
        return fs::write(path, bytes);
    };
    if old.permissions().readonly() {
        return Err(io::Error::other("the file is read-only"));
    }
    let path = path.canonicalize()?;
    let mut new = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    new.write_all(bytes)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only a privileged user may keep another's ownership, and only then is it at risk.
        let _ = fchown(new.as_file(), Some(old.uid()), Some(old.gid()));
    }
    new.as_file().set_permissions(old.permissions())?;
    new.as_file().sync_all()?;
    new.persist(&path)?;
    Ok(())
}
