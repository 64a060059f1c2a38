//! Uncompressed WAV, RF64, Wave64, AIFF and CAF.
//!
//! These are what recorders write, so they come past 4 GB, cut off by a flat battery, or with a
//! length that was never filled in. Symphonia reads no RF64 or Wave64, and believes the header.

mod aiff;
mod caf;
mod chunks;
mod coding;
mod pipe;
mod wav;

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

pub(crate) use self::chunks::Endian;
use self::chunks::{Chunk, Chunks};
pub(crate) use self::coding::Coding;
use crate::kind::Kind;
use crate::source::Source;
use crate::{Damage, Spec, check_limits};

/// Enough to make system calls rare, and little enough to stay in the cache.
const BLOCK_BYTES: usize = 1 << 16;

/// Where and how a file stores its samples.
struct Layout {
    spec: Spec,
    coding: Coding,
    start: u64,
    /// `None` for all that a pipe will bring.
    len_bytes: Option<u64>,
    damage: Option<Damage>,
}

impl Layout {
    fn new(sample_rate_hz: u32, channels: usize, coding: Coding) -> io::Result<Self> {
        check_limits(sample_rate_hz, channels)?;
        Ok(Self {
            spec: Spec::new(sample_rate_hz, channels, coding.format()),
            coding,
            start: 0,
            len_bytes: None,
            damage: None,
        })
    }

    fn with_samples(self, (samples, damage): (Chunk, Option<Damage>)) -> Self {
        Self {
            start: samples.start,
            len_bytes: Some(samples.len_bytes),
            damage,
            ..self
        }
    }

    fn frame_bytes(&self) -> usize {
        self.spec.channels * self.coding.bytes()
    }
}

pub(crate) struct PcmSource {
    samples: io::Take<Box<dyn Read + Send>>,
    layout: Layout,
    bytes: Vec<u8>,
}

impl PcmSource {
    /// `None` for any other kind of file, or for compressed audio in one of these.
    pub(crate) fn open(mut file: File, kind: Kind) -> io::Result<Option<Self>> {
        let layout = match kind {
            Kind::Wav => wav::read_layout(Chunks::riff(&mut file)?),
            Kind::Wave64 => wav::read_layout(Chunks::wave64(&mut file)?),
            Kind::Aiff => aiff::read_layout(Chunks::riff(&mut file)?),
            Kind::Caf => caf::read_layout(Chunks::caf(&mut file)?),
            _ => Ok(None),
        };
        let Some(layout) = layout? else {
            return Ok(None);
        };
        file.seek(SeekFrom::Start(layout.start))?;
        Ok(Some(Self::new(Box::new(file), layout)))
    }

    pub(crate) fn from_pipe(mut pipe: Box<dyn Read + Send>) -> io::Result<Self> {
        let layout = pipe::read_layout(&mut pipe)?;
        Ok(Self::new(pipe, layout))
    }

    fn new(samples: Box<dyn Read + Send>, layout: Layout) -> Self {
        Self {
            samples: samples.take(layout.len_bytes.unwrap_or(u64::MAX)),
            layout,
            bytes: Vec::with_capacity(BLOCK_BYTES),
        }
    }
}

impl Source for PcmSource {
    fn spec(&self) -> &Spec {
        &self.layout.spec
    }

    fn frames_hint(&self) -> Option<u64> {
        Some(self.layout.len_bytes? / self.layout.frame_bytes() as u64)
    }

    fn damage(&self) -> Option<Damage> {
        self.layout.damage
    }

    fn read(&mut self, planes: &mut [Vec<f32>]) -> io::Result<bool> {
        let frame_bytes = self.layout.frame_bytes();
        let whole_frames = BLOCK_BYTES - BLOCK_BYTES % frame_bytes;
        self.bytes.clear();
        let mut block = self.samples.by_ref().take(whole_frames as u64);
        let has_ended = block.read_to_end(&mut self.bytes)? < whole_frames;
        if has_ended && self.layout.len_bytes.is_some() && self.samples.limit() > 0 {
            self.layout.damage = Some(Damage::CutOff);
        }
        self.layout.coding.decode(&mut self.bytes, planes);
        Ok(self.bytes.len() >= frame_bytes)
    }
}
