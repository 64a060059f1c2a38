//! The header of AIFF and AIFF-C.

use std::io;

use fanwarp_file_io::invalid;

use super::Layout;
use super::chunks::{Chunks, Endian};
use crate::{SampleFormat, Spec, check_limits};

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
                let skipped = (SOUND_PREFIX_BYTES + offset).min(chunk.len_bytes);
                chunk.start += skipped;
                chunk.len_bytes -= skipped;
                let damage = chunks.mend(&mut chunk)?;
                sound = Some((chunk, damage));
            }
            _ => {}
        }
    }
    let common = common.ok_or_else(|| invalid("its AIFF header has no common chunk"))?;
    let Some((spec, endian)) = parse_common(&common)? else {
        return Ok(None);
    };
    let (sound, damage) = sound.ok_or_else(|| invalid("its AIFF header has no sound chunk"))?;
    let (start, len_bytes) = (sound.start, sound.len_bytes);
    Ok(Some(Layout {
        spec,
        endian,
        signed_bytes: true,
        start,
        len_bytes,
        damage,
    }))
}

fn parse_common(bytes: &[u8]) -> io::Result<Option<(Spec, Endian)>> {
    let field = |offset, len| Endian::Big.number(bytes, offset, len);
    let (channels, bits) = (field(0, 2)? as usize, field(6, 2)? as u32);
    // The rate is an 80-bit float: a biased exponent, then a mantissa with one integer bit.
    let exponent = field(8, 2)? as i32 - 16383 - 63;
    let sample_rate_hz = (field(10, 8)? as f64 * 2_f64.powi(exponent)).round() as u32;
    check_limits(sample_rate_hz, channels)?;
    let (format, endian) = match bytes.get(18..22).unwrap_or(b"NONE") {
        b"NONE" | b"twos" | b"in24" | b"in32" => (SampleFormat::integer(bits), Endian::Big),
        b"sowt" => (SampleFormat::integer(bits), Endian::Little),
        b"fl32" | b"FL32" => (Some(SampleFormat::F32), Endian::Big),
        b"fl64" | b"FL64" => (Some(SampleFormat::F64), Endian::Big),
        _ => return Ok(None),
    };
    let format = format.ok_or_else(|| invalid(format!("has unusual {bits}-bit samples")))?;
    Ok(Some((Spec::new(sample_rate_hz, channels, format), endian)))
}
