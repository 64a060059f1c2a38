//! The header of Apple's Core Audio Format.

use std::io;

use fanwarp_file_io::invalid;

use super::chunks::{Chunks, Endian};
use super::{Coding, Layout};
use crate::refusal;

/// The data chunk starts with a count of edits.
const DATA_PREFIX_BYTES: u64 = 4;
const FLAG_FLOAT: u64 = 1;
const FLAG_LITTLE_ENDIAN: u64 = 2;

pub(super) fn read_layout(mut chunks: Chunks) -> io::Result<Option<Layout>> {
    let (mut description, mut data) = (None, None);
    while let Some(mut chunk) = chunks.next()? {
        match &chunk.id {
            b"desc" if description.is_none() => description = Some(chunks.content(chunk, 32)?),
            b"data" if data.is_none() => {
                // A length of -1 is the proper way to say "to the end".
                let is_open = chunk.len_bytes == u64::MAX;
                chunk.skip(DATA_PREFIX_BYTES);
                let damage = chunks.mend(&mut chunk)?;
                data = Some((chunk, damage.filter(|_| !is_open)));
            }
            _ => {}
        }
    }
    let description = description.ok_or_else(|| invalid("its CAF header has no description"))?;
    let Some(layout) = parse_description(&description)? else {
        return Ok(None);
    };
    let data = data.ok_or_else(|| invalid("its CAF header has no data chunk"))?;
    Ok(Some(layout.with_samples(data)))
}

fn parse_description(bytes: &[u8]) -> io::Result<Option<Layout>> {
    let field = |offset, len| Endian::Big.number(bytes, offset, len);
    let (flags, frame_bytes, channels) = (field(12, 4)?, field(16, 4)?, field(24, 4)?);
    let slot_bits = (frame_bytes / channels.max(1) * 8).try_into();
    let slot_bits = slot_bits.unwrap_or(u32::MAX);
    let endian = Endian::little_if(flags & FLAG_LITTLE_ENDIAN != 0);
    let coding = match &bytes[8..12] {
        b"lpcm" if flags & FLAG_FLOAT != 0 => Coding::float(slot_bits, endian)?,
        b"lpcm" => Coding::signed(slot_bits, endian)?,
        b"alaw" => Coding::ALaw,
        b"ulaw" => Coding::MuLaw,
        b"aac " | b"alac" | b"opus" | b"flac" | b"ima4" | b".mp2" | b".mp3" => return Ok(None),
        other => return Err(refusal::codec_tagged(other)),
    };
    let sample_rate_hz = f64::from_bits(field(0, 8)?).round() as u32;
    Layout::new(sample_rate_hz, channels as usize, coding).map(Some)
}
