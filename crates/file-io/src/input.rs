//! Small files that are read whole, and text as people's editors save it.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::invalid;

/// A file's bytes. One of over `max_mb` is refused as too large for `kind`, such as "a preset".
pub fn read_small(path: &Path, max_mb: u64, kind: &str) -> io::Result<Vec<u8>> {
    if path.is_dir() {
        return Err(invalid("is a folder"));
    }
    let (mut bytes, max_bytes) = (Vec::new(), max_mb * 1_000_000);
    if File::open(path)?
        .take(max_bytes + 1)
        .read_to_end(&mut bytes)? as u64
        > max_bytes
    {
        return Err(invalid(format!(
            "is larger than {max_mb} MB, too large for {kind}"
        )));
    }
    Ok(bytes)
}

/// Decodes UTF-8 or UTF-16, and makes every line ending `\n`. What is neither becomes U+FFFD.
pub fn decode_text(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16_lossy(&units)
    };
    // Without a byte-order mark, an ASCII first character gives UTF-16 away.
    let text = match bytes {
        [0xFF, 0xFE, ..] | [_, 0, ..] => utf16(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    let invisible = ['\u{FEFF}', '\u{200B}', '\u{1A}'];
    text.replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace(invisible, "")
}
