//! The header of WAV, its big-endian twin RIFX, and its 64-bit forms RF64 (EBU Tech 3306) and
//! Wave64.

use std::io;

use fanwarp_file_io::invalid;

use super::chunks::{Chunks, Endian, Form};
use super::{Coding, Layout};
use crate::writer::{TAG_EXTENSIBLE, TAG_FLOAT, TAG_INTEGER};
use crate::{SampleFormat, check_limits, refusal};

/// The length of the extensible format chunk, which is the longest that is needed.
pub(super) const FORMAT_BYTES: u64 = 40;

const TAG_MICROSOFT_ADPCM: u16 = 2;
const TAG_A_LAW: u16 = 6;
const TAG_MU_LAW: u16 = 7;
const TAG_IMA_ADPCM: u16 = 0x11;

/// Chunks that describe the take and not its samples.
#[derive(Default)]
pub(super) struct Notes {
    pub(super) chunks: Vec<([u8; 4], Vec<u8>)>,
    used_bytes: u64,
}

impl Notes {
    const IDS: [&[u8; 4]; 7] = [
        b"bext", b"iXML", b"cue ", b"LIST", b"smpl", b"inst", b"acid",
    ];
    const MAX_BYTES: u64 = 1 << 20;

    pub(super) fn wants(&self, id: [u8; 4], len_bytes: u64) -> bool {
        Self::IDS.contains(&&id) && self.used_bytes.saturating_add(len_bytes) <= Self::MAX_BYTES
    }

    pub(super) fn add(&mut self, id: [u8; 4], content: Vec<u8>) {
        self.used_bytes += 8 + content.len() as u64;
        self.chunks.push((id, content));
    }
}

pub(super) fn read_layout(mut chunks: Chunks) -> io::Result<Option<Layout>> {
    let (form, endian) = (chunks.form, chunks.form.endian());
    let (mut format, mut long_len_bytes, mut data) = (None, None, None);
    let mut notes = Notes::default();
    while let Some(mut chunk) = chunks.next()? {
        match &chunk.id {
            b"fmt " if format.is_none() => format = Some(chunks.content(chunk, FORMAT_BYTES)?),
            b"ds64" => long_len_bytes = Some(endian.number(&chunks.content(chunk, 16)?, 8, 8)?),
            b"data" if data.is_none() => {
                if chunk.len_bytes == u64::from(u32::MAX) {
                    chunk.len_bytes = long_len_bytes.unwrap_or(chunk.len_bytes);
                }
                let damage = chunks.mend(&mut chunk)?;
                data = Some((chunk, damage));
            }
            _ if form == Form::Riff(Endian::Little) && notes.wants(chunk.id, chunk.len_bytes) => {
                let content = chunks.content(chunk, chunk.len_bytes)?;
                if content.len() as u64 == chunk.len_bytes {
                    notes.add(chunk.id, content);
                }
            }
            _ => {}
        }
    }
    let Some(mut layout) = parse_format(format, endian)? else {
        return match form {
            Form::Riff(Endian::Little) => Ok(None),
            _ => Err(refusal::codec("ADPCM")),
        };
    };
    layout.spec.notes = notes.chunks;
    let data = data.ok_or_else(|| invalid("its WAV header has no data chunk"))?;
    Ok(Some(layout.with_samples(data)))
}

/// `None` for ADPCM, which Symphonia reads.
pub(super) fn parse_format(chunk: Option<Vec<u8>>, endian: Endian) -> io::Result<Option<Layout>> {
    let bytes = chunk.ok_or_else(|| invalid("its WAV header has no format chunk"))?;
    let field = |offset, len| Ok::<_, io::Error>(endian.number(&bytes, offset, len)? as u32);
    let (channels, sample_rate_hz) = (field(2, 2)?, field(4, 4)?);
    check_limits(sample_rate_hz, channels as usize)?;
    let (tag, speakers) = match field(0, 2)? as u16 {
        TAG_EXTENSIBLE => (field(24, 4)? as u16, Some(field(20, 4)?)),
        tag => (tag, None),
    };
    // Samples may sit at the top of a wider slot, which only the frame's size tells.
    let (frame_bytes, bits) = (field(12, 2)?, field(14, 2)?);
    let slot_bits = bits.max(frame_bytes / channels * 8);
    let coding = match tag {
        TAG_INTEGER if (1..=8).contains(&slot_bits) => Coding::Linear(SampleFormat::U8, endian),
        TAG_INTEGER => Coding::signed(slot_bits, endian)?,
        TAG_FLOAT => Coding::float(slot_bits, endian)?,
        TAG_A_LAW => Coding::ALaw,
        TAG_MU_LAW => Coding::MuLaw,
        TAG_MICROSOFT_ADPCM | TAG_IMA_ADPCM => return Ok(None),
        _ => return Err(refusal::codec_in_wav(tag)),
    };
    let mut layout = Layout::new(sample_rate_hz, channels as usize, coding)?;
    layout.spec.speakers = speakers;
    Ok(Some(layout))
}
