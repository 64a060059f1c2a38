//! The header of a WAV file that can be read only once, from front to back.

use std::io::{self, Read};

use fanwarp_file_io::invalid;

use super::chunks::Endian;
use super::{Layout, wav};

/// A writer that cannot go back to fill in the length leaves 0, or about 2 or 4 GB.
const UNKNOWN_FROM_BYTES: u64 = 0x7FFF_0000;

/// Leaves `pipe` at the first sample.
pub(super) fn read_layout(pipe: &mut impl Read) -> io::Result<Layout> {
    let mut read = |len_bytes: u64, kept_bytes: u64| {
        let (mut part, mut kept) = (pipe.by_ref().take(len_bytes), Vec::new());
        part.by_ref().take(kept_bytes).read_to_end(&mut kept)?;
        io::copy(&mut part, &mut io::sink()).map(|_| kept)
    };
    match read(12, 12)?.as_chunks::<4>().0 {
        [] => return Err(invalid("is empty")),
        [container, _, form] if form == b"WAVE" && container != b"RIFX" => {}
        _ => return Err(invalid("is not WAV, the only format that a pipe may carry")),
    }
    let (mut format, mut notes) = (None, wav::Notes::default());
    let len_bytes = loop {
        let header = read(8, 8)?;
        let len_bytes = Endian::Little.number(&header, 4, 4)?;
        let id = header.as_chunks::<4>().0[0];
        let padded_bytes = len_bytes.next_multiple_of(2);
        match &id {
            b"data" => break len_bytes,
            b"fmt " => format = Some(read(padded_bytes, wav::FORMAT_BYTES)?),
            _ if notes.wants(id, len_bytes) => notes.add(id, read(padded_bytes, len_bytes)?),
            _ => _ = read(padded_bytes, 0)?,
        }
    };
    let mut layout = wav::parse_format(format, Endian::Little)?
        .ok_or_else(|| invalid("is compressed, and a pipe may carry only plain WAV"))?;
    layout.spec.notes = notes.chunks;
    layout.len_bytes = Some(len_bytes).filter(|len| (1..UNKNOWN_FROM_BYTES).contains(len));
    Ok(layout)
}
