//! The error of every file operation.

use std::io;
use std::path::{Path, PathBuf};

/// A file and what is wrong with it, as one line for a person.
#[derive(Debug, thiserror::Error)]
#[error("{}: {}", path.display(), in_words(cause))]
pub struct FileError {
    path: PathBuf,
    cause: io::Error,
}

impl FileError {
    /// Blames `cause` on the file at `path`.
    pub fn new(path: &Path, cause: io::Error) -> Self {
        Self {
            path: path.to_owned(),
            cause,
        }
    }

    /// The kind of cause. [`io::ErrorKind::AlreadyExists`] means that a file was kept.
    pub fn kind(&self) -> io::ErrorKind {
        self.cause.kind()
    }
}

/// An error for content that cannot be used.
pub fn invalid(message: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message.into())
}

/// The message without the system's error number.
fn in_words(cause: &io::Error) -> String {
    let mut message = cause.to_string();
    if let Some(start) = message.find(" (os error") {
        message.truncate(start);
    }
    message
}
