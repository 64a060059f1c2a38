//! What the targets share.

use std::fmt::Display;
use std::io::Write;

use tempfile::NamedTempFile;

/// A temporary file that holds `bytes`.
pub fn file_of(bytes: &[u8]) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    file
}

/// Every refusal is one line that a person can read.
pub fn check_message(error: impl Display) {
    let message = error.to_string();
    assert!(
        message.len() < 1000 && !message.contains(char::is_control),
        "{message}"
    );
}
