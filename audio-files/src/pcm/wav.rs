//! The header of WAV, its big-endian twin RIFX, and its 64-bit form RF64 (EBU Tech 3306).

use std::io;

use fanwarp_file_io::invalid;

use super::Layout;
use super::chunks::{Chunks, Endian};
use crate::writer::{TAG_EXTENSIBLE, TAG_FLOAT, TAG_INTEGER};
use crate::{SampleFormat, Spec, check_limits};

/// Chunks that describe the take and not its samples.
const NOTE_IDS: [&[u8; 4]; 7] = [
    b"bext", b"iXML", b"cue ", b"LIST", b"smpl", b"inst", b"acid",
];
const MAX_NOTE_BYTES: u64 = 1 << 20;

pub(super) fn read_layout(mut chunks: Chunks) -> io::Result<Option<Layout>> {
    let endian = chunks.endian;
    let (mut format, mut long_len_bytes, mut data) = (None, None, None);
    let (mut notes, mut note_budget) = (Vec::new(), MAX_NOTE_BYTES);
    while let Some(mut chunk) = chunks.next()? {
        match &chunk.id {
            b"fmt " if format.is_none() => format = Some(chunks.content(chunk, 40)?),
            b"ds64" => long_len_bytes = Some(endian.number(&chunks.content(chunk, 16)?, 8, 8)?),
            b"data" if data.is_none() => {
                if chunk.len_bytes == u64::from(u32::MAX) {
                    chunk.len_bytes = long_len_bytes.unwrap_or(chunk.len_bytes);
                }
                let damage = chunks.mend(&mut chunk)?;
                data = Some((chunk, damage));
            }
            id if NOTE_IDS.contains(&id) && endian == Endian::Little => {
                let content = chunks.content(chunk, note_budget)?;
                if content.len() as u64 == chunk.len_bytes {
                    note_budget -= chunk.len_bytes;
                    notes.push((chunk.id, content));
                }
            }
            _ => {}
        }
    }
    let format = format.ok_or_else(|| invalid("its WAV header has no format chunk"))?;
    let Some(spec) = parse_format(&format, endian)? else {
        return Ok(None);
    };
    let (data, damage) = data.ok_or_else(|| invalid("its WAV header has no data chunk"))?;
    Ok(Some(Layout {
        spec: Spec { notes, ..spec },
        endian,
        signed_bytes: false,
        start: data.start,
        len_bytes: data.len_bytes,
        damage,
    }))
}

fn parse_format(bytes: &[u8], endian: Endian) -> io::Result<Option<Spec>> {
    let field = |offset, len| {
        endian
            .number(bytes, offset, len)
            .map(|number| number as u32)
    };
    let (channels, sample_rate_hz) = (field(2, 2)?, field(4, 4)?);
    check_limits(sample_rate_hz, channels as usize)?;
    let (tag, speakers) = match field(0, 2)? as u16 {
        TAG_EXTENSIBLE => (field(24, 4)? as u16, Some(field(20, 4)?)),
        tag => (tag, None),
    };
    // Samples may sit at the top of a wider slot, which only the frame's size tells.
    let (frame_bytes, bits) = (field(12, 2)?, field(14, 2)?);
    let slot_bits = bits.max(frame_bytes / channels * 8);
    let format = match (tag, slot_bits) {
        (TAG_INTEGER, _) => SampleFormat::integer(slot_bits),
        (TAG_FLOAT, 32) => Some(SampleFormat::F32),
        (TAG_FLOAT, 64) => Some(SampleFormat::F64),
        (TAG_FLOAT, _) => None,
        _ => return Ok(None),
    };
    let format = format.ok_or_else(|| invalid(format!("has unusual {slot_bits}-bit samples")))?;
    Ok(Some(Spec {
        speakers,
        ..Spec::new(sample_rate_hz, channels as usize, format)
    }))
}
