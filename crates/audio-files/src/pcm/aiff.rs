//! The header of AIFF and AIFF-C.

use std::io;

use fanwarp_file_io::invalid;

use super::chunks::{Chunks, Endian};
use super::{Coding, Layout};
use crate::refusal;

/// The sound chunk starts with an offset and a block size.
const SOUND_PREFIX_BYTES: u64 = 8;

pub(super) fn read_layout(mut chunks: Chunks) -> io::Result<Option<Layout>> {
    let (mut common, mut sound) = (None, None);
    while let Some(mut chunk) = chunks.next()? {
        match &chunk.id {
            b"COMM" if common.is_none() => common = Some(chunks.content(chunk, 22)?),
            b"SSND" if sound.is_none() => {
                chunk.len_bytes = chunk.len_bytes.max(SOUND_PREFIX_BYTES);
                let offset = Endian::Big.number(&chunks.content(chunk, 4)?, 0, 4)?;
                chunk.skip((SOUND_PREFIX_BYTES + offset).min(chunk.len_bytes));
                let damage = chunks.mend(&mut chunk)?;
                sound = Some((chunk, damage));
            }
            _ => {}
        }
    }
    let common = common.ok_or_else(|| invalid("its AIFF header has no common chunk"))?;
    let layout = parse_common(&common)?;
    let sound = sound.ok_or_else(|| invalid("its AIFF header has no sound chunk"))?;
    Ok(Some(layout.with_samples(sound)))
}

fn parse_common(bytes: &[u8]) -> io::Result<Layout> {
    let field = |offset, len| Endian::Big.number(bytes, offset, len);
    let (channels, bits) = (field(0, 2)? as usize, field(6, 2)? as u32);
    // The rate is an 80-bit float: a biased exponent, then a mantissa with one integer bit.
    let exponent = field(8, 2)? as i32 - 16383 - 63;
    let sample_rate_hz = (field(10, 8)? as f64 * 2_f64.powi(exponent)).round() as u32;
    let name = bytes.get(18..22).unwrap_or(b"NONE");
    let coding = Coding::named(name, bits, Endian::Big)?;
    let coding = coding.ok_or_else(|| refusal::codec_tagged(name))?;
    Layout::new(sample_rate_hz, channels, coding)
}
