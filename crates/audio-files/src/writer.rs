//! Writes WAV, which turns into RF64 (EBU Tech 3306) when it outgrows 4 GB.

use std::io::{self, Seek, SeekFrom, Write};

use crate::Spec;

pub(crate) const TAG_INTEGER: u16 = 1;
pub(crate) const TAG_FLOAT: u16 = 3;
pub(crate) const TAG_EXTENSIBLE: u16 = 0xFFFE;
/// What follows the format's tag in an extensible header's GUID.
const GUID_TAIL: [u8; 14] = *b"\0\0\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71";

/// Streams samples into a WAV file. The file is valid only as far as the last
/// [`update_header`](Self::update_header), or after [`finish`](Self::finish).
#[derive(Debug)]
pub struct WavWriter<W> {
    out: W,
    spec: Spec,
    data_bytes: u64,
    clipped_samples: u64,
    bytes: Vec<u8>,
}

impl<W: Write + Seek> WavWriter<W> {
    /// Starts a file on `out`, which must be empty and need not be buffered.
    pub fn new(mut out: W, spec: Spec) -> io::Result<Self> {
        out.write_all(&header(&spec, 0))?;
        Ok(Self {
            out,
            spec,
            data_bytes: 0,
            clipped_samples: 0,
            bytes: Vec::new(),
        })
    }

    /// Appends one plane per channel, all of one length.
    pub fn write(&mut self, planes: &[impl AsRef<[f32]>]) -> io::Result<()> {
        assert_eq!(planes.len(), self.spec.channels);
        if !self.spec.format.is_float() {
            for plane in planes {
                let clipped = plane.as_ref().iter().filter(|sample| sample.abs() > 1.0);
                self.clipped_samples += clipped.count() as u64;
            }
        }
        self.spec.format.encode(planes, &mut self.bytes);
        self.out.write_all(&self.bytes)?;
        self.data_bytes += self.bytes.len() as u64;
        Ok(())
    }

    /// Makes the header count all that has been written, so that the file opens if it is never
    /// finished. Returns the file's length in bytes.
    pub fn update_header(&mut self) -> io::Result<u64> {
        let header = header(&self.spec, self.data_bytes);
        self.out.rewind()?;
        self.out.write_all(&header)?;
        let length_bytes = header.len() as u64 + self.data_bytes;
        self.out.seek(SeekFrom::Start(length_bytes))
    }

    /// Completes the file, and returns how many samples were clipped.
    pub fn finish(mut self) -> io::Result<u64> {
        if self.data_bytes % 2 == 1 {
            self.out.write_all(&[0])?;
        }
        self.update_header()?;
        self.out.flush()?;
        Ok(self.clipped_samples)
    }
}

/// Everything before the samples. Its length does not depend on `data_bytes`.
fn header(spec: &Spec, data_bytes: u64) -> Vec<u8> {
    const LONG_SIZES_BYTES: usize = 28;
    let frames = data_bytes / spec.frame_bytes() as u64;
    let short = |size: u64| u32::try_from(size).unwrap_or(u32::MAX).to_le_bytes();

    let mut description = chunk(b"fmt ", &format_fields(spec));
    if spec.format.is_float() {
        description.extend(chunk(b"fact", &short(frames)));
    }
    description.extend(
        spec.notes
            .iter()
            .flat_map(|(id, content)| chunk(id, content)),
    );

    // A chunk of padding keeps the place where RF64 has its 64-bit sizes.
    let padding = chunk(b"JUNK", &[0; LONG_SIZES_BYTES]);
    let overhead_bytes = b"WAVE".len() + padding.len() + description.len() + 8;
    let riff_bytes = overhead_bytes as u64 + data_bytes.next_multiple_of(2);
    let (container, sizes, data_size) = if riff_bytes < u64::from(u32::MAX) {
        (b"RIFF", padding, short(data_bytes))
    } else {
        let sizes = [riff_bytes, data_bytes, frames, 0].map(u64::to_le_bytes);
        (
            b"RF64",
            chunk(b"ds64", &sizes.as_flattened()[..LONG_SIZES_BYTES]),
            short(u64::MAX),
        )
    };
    [
        container,
        &short(riff_bytes)[..],
        b"WAVE",
        &sizes,
        &description,
        b"data",
        &data_size,
    ]
    .concat()
}

fn format_fields(spec: &Spec) -> Vec<u8> {
    let tag = if spec.format.is_float() {
        TAG_FLOAT
    } else {
        TAG_INTEGER
    };
    let (frame_bytes, bits) = (spec.frame_bytes() as u16, 8 * spec.format.bytes() as u16);
    // More programs read the plain form, so the extensible one is used only where it says more.
    let extensible = spec.speakers.is_some() || spec.channels > 2;

    let mut fields = Vec::new();
    fields.extend(if extensible { TAG_EXTENSIBLE } else { tag }.to_le_bytes());
    fields.extend((spec.channels as u16).to_le_bytes());
    fields.extend(spec.sample_rate_hz.to_le_bytes());
    fields.extend((spec.sample_rate_hz * u32::from(frame_bytes)).to_le_bytes());
    fields.extend(frame_bytes.to_le_bytes());
    fields.extend(bits.to_le_bytes());
    if extensible {
        let speakers = spec.speakers.unwrap_or(0).to_le_bytes();
        let extension = [
            &bits.to_le_bytes()[..],
            &speakers,
            &tag.to_le_bytes(),
            &GUID_TAIL,
        ]
        .concat();
        fields.extend((extension.len() as u16).to_le_bytes());
        fields.extend(extension);
    } else if spec.format.is_float() {
        fields.extend(0_u16.to_le_bytes());
    }
    fields
}

fn chunk(id: &[u8; 4], content: &[u8]) -> Vec<u8> {
    let pad = &[0][..content.len() % 2];
    [id, &(content.len() as u32).to_le_bytes(), content, pad].concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SampleFormat;

    fn number(bytes: &[u8]) -> u64 {
        bytes
            .iter()
            .rev()
            .fold(0, |number, &byte| number << 8 | u64::from(byte))
    }

    #[test]
    fn the_header_turns_into_rf64_when_a_size_outgrows_32_bits() {
        let spec = Spec::new(48_000, 1, SampleFormat::S16);
        let header_bytes = header(&spec, 0).len() as u64;
        let most = (1 << 32) - 2 - (header_bytes - 8);

        let small = header(&spec, most);
        assert_eq!(
            (&small[..4], number(&small[4..8])),
            (&b"RIFF"[..], (1 << 32) - 2)
        );

        let large = header(&spec, most + 2);
        assert_eq!(large.len(), small.len());
        assert_eq!(&large[..20], b"RF64\xFF\xFF\xFF\xFFWAVEds64\x1C\0\0\0");
        let sizes = [20, 28, 36].map(|offset| number(&large[offset..offset + 8]));
        assert_eq!(sizes, [1 << 32, most + 2, most / 2 + 1]);
        assert!(large.ends_with(b"data\xFF\xFF\xFF\xFF"));
    }

    /// Elsewhere, a file with a hole would really take 6 GB.
    #[cfg(target_os = "linux")]
    #[test]
    fn a_file_past_4_gb_reads_back_at_its_full_length() {
        let (spec, frames) = (Spec::new(96_000, 2, SampleFormat::S24), 1 << 30);
        let file = tempfile::NamedTempFile::new().unwrap();
        let header = header(&spec, 6 * frames);
        file.as_file().write_all(&header).unwrap();
        file.as_file()
            .set_len(header.len() as u64 + 6 * frames)
            .unwrap();
        let reader = crate::Reader::open(file.path()).unwrap();
        assert_eq!((reader.spec(), reader.frames_hint()), (&spec, Some(frames)));
        assert_eq!(reader.damage(), None);
    }
}
