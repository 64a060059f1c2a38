//! Finds the tags that music libraries add to any kind of file. They are not sound.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

/// The whole of an ID3v1 tag, and more than the footer of any other.
const TAIL_BYTES: usize = 128;
/// One of each kind.
const MAX_TAGS: usize = 4;

/// The length of `file` without those tags. Leaves it at its start.
pub(crate) fn untagged_len(mut file: &File) -> io::Result<u64> {
    let mut end = file.metadata()?.len();
    for _ in 0..MAX_TAGS {
        let Some(start) = end.checked_sub(TAIL_BYTES as u64) else {
            break;
        };
        let mut tail = [0; TAIL_BYTES];
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(&mut tail)?;
        match last_tag_bytes(&tail).filter(|&len| len < end) {
            Some(len) => end -= len,
            None => break,
        }
    }
    file.rewind()?;
    Ok(end)
}

/// The length of the ID3v2 tag that `head` starts with, if there is one.
pub(crate) fn leading_tag_bytes(head: &[u8]) -> Option<u64> {
    match head.get(..10)? {
        [b'I', b'D', b'3', 2..=4, _, flags, size @ ..] => Some(id3v2_len(flags & 0x10 != 0, size)),
        _ => None,
    }
}

/// `size` has seven bits to a byte, and leaves out the header and the optional footer.
fn id3v2_len(has_footer: bool, size: &[u8]) -> u64 {
    let body = size.iter().fold(0, |len, &byte| len << 7 | u64::from(byte));
    body + if has_footer { 20 } else { 10 }
}

fn last_tag_bytes(tail: &[u8; TAIL_BYTES]) -> Option<u64> {
    let last = |len: usize| &tail[TAIL_BYTES - len..];
    if let Some(ape) = last(32).strip_prefix(b"APETAGEX") {
        let [_, len_bytes, _, flags] = [0, 1, 2, 3].map(|i| ape.as_chunks().0[i]);
        let header_bytes = 32 * u64::from(flags[3] >> 7);
        Some(u64::from(u32::from_le_bytes(len_bytes)) + header_bytes)
    } else if let Some(id3v2) = last(10).strip_prefix(b"3DI\x04") {
        Some(id3v2_len(true, &id3v2[2..]))
    } else if let Some(digits) = last(15).strip_suffix(b"LYRICS200") {
        Some(str::from_utf8(digits).ok()?.parse::<u64>().ok()? + 15)
    } else {
        tail.starts_with(b"TAG").then_some(TAIL_BYTES as u64)
    }
}
