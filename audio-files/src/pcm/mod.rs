//! Uncompressed WAV, RF64 and AIFF.
//!
//! These are what recorders write, so they come past 4 GB, cut off by a flat battery, or with a
//! length that was never filled in. Symphonia reads no RF64 and believes the header.

mod aiff;
mod chunks;
mod wav;

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};

use fanwarp_file_io::invalid;

use self::chunks::{Chunks, Endian};
use super::source::Source;
use super::{Damage, Spec};

/// Enough to make system calls rare, and little enough to stay in the cache.
const BLOCK_BYTES: usize = 1 << 16;

/// Where and how a file stores its samples.
struct Layout {
    spec: Spec,
    endian: Endian,
    /// AIFF's 8-bit samples are signed, unlike WAV's.
    signed_bytes: bool,
    start: u64,
    len_bytes: u64,
    damage: Option<Damage>,
}

pub(super) struct PcmSource {
    samples: io::Take<File>,
    layout: Layout,
    bytes: Vec<u8>,
}

impl PcmSource {
    /// `None` for any other kind of file, or for compressed audio in one of these.
    pub(super) fn open(mut file: File) -> io::Result<Option<Self>> {
        let layout = read_layout(&mut file).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => invalid("its header is cut off"),
            _ => error,
        })?;
        let Some(layout) = layout else {
            return Ok(None);
        };
        file.seek(SeekFrom::Start(layout.start))?;
        let bytes = Vec::with_capacity(BLOCK_BYTES);
        Ok(Some(Self {
            samples: file.take(layout.len_bytes),
            layout,
            bytes,
        }))
    }

    /// Rewrites the block as WAV would store it.
    fn normalize(&mut self) {
        let width = self.layout.spec.format.bytes();
        if width == 1 && self.layout.signed_bytes {
            self.bytes.iter_mut().for_each(|byte| *byte ^= 0x80);
        } else if self.layout.endian == Endian::Big {
            self.bytes.chunks_exact_mut(width).for_each(<[u8]>::reverse);
        }
    }
}

impl Source for PcmSource {
    fn spec(&self) -> &Spec {
        &self.layout.spec
    }

    fn frames_hint(&self) -> Option<u64> {
        Some(self.layout.len_bytes / self.spec().frame_bytes() as u64)
    }

    fn damage(&self) -> Option<Damage> {
        self.layout.damage
    }

    fn read(&mut self, planes: &mut [Vec<f32>]) -> io::Result<bool> {
        let frame_bytes = self.spec().frame_bytes();
        let whole_frames = BLOCK_BYTES - BLOCK_BYTES % frame_bytes;
        self.bytes
            .resize(self.samples.limit().min(whole_frames as u64) as usize, 0);
        self.samples.read_exact(&mut self.bytes)?;
        self.normalize();
        self.spec().format.decode(&self.bytes, planes);
        Ok(self.bytes.len() >= frame_bytes)
    }
}

fn read_layout(file: &mut File) -> io::Result<Option<Layout>> {
    let mut magic = Vec::new();
    file.take(12).read_to_end(&mut magic)?;
    let [container, size, form] = *magic.as_chunks::<4>().0 else {
        return Ok(None);
    };
    match (&container, &form) {
        (b"RIFF" | b"RF64" | b"BW64", b"WAVE") => {
            wav::read_layout(Chunks::new(file, Endian::Little, size)?)
        }
        (b"RIFX", b"WAVE") => wav::read_layout(Chunks::new(file, Endian::Big, size)?),
        (b"FORM", b"AIFF" | b"AIFC") => aiff::read_layout(Chunks::new(file, Endian::Big, size)?),
        _ => Ok(None),
    }
}
