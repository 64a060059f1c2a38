//! Streams audio from and to files, in memory that does not depend on their length.
//!
//! `pcm` reads the files that are a header and plain samples. Of any other, a `container` gives the
//! packets, a `codec` decodes them, and `edits` keeps what a player would play.

mod bounce;
mod codec;
mod container;
mod convert;
mod edits;
mod kind;
mod packets;
mod pcm;
mod reader;
mod refusal;
mod sample;
mod source;
mod tags;
mod writer;

use std::io;

pub use bounce::{Bounce, engine_for};
use fanwarp_dsp::Engine;
use fanwarp_file_io::invalid;
pub use kind::{EXTENSIONS, is_recording};
pub use reader::Reader;
pub use sample::SampleFormat;
pub use writer::WavWriter;

/// All that a file says about its audio, but the samples and their number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spec {
    /// Samples per second in each channel.
    pub sample_rate_hz: u32,
    /// The number of channels.
    pub channels: usize,
    /// How samples are stored, or for a compressed file the format that holds them.
    pub format: SampleFormat,
    /// WAV's channel mask, if the file has one.
    speakers: Option<u32>,
    /// WAV chunks that stay true of a filtered copy: time stamp, markers, loops, notes.
    notes: Vec<([u8; 4], Vec<u8>)>,
}

impl Spec {
    /// Plain audio, with no speaker layout and no metadata.
    pub fn new(sample_rate_hz: u32, channels: usize, format: SampleFormat) -> Self {
        Self {
            sample_rate_hz,
            channels,
            format,
            speakers: None,
            notes: Vec::new(),
        }
    }

    /// The format of any one of its channels.
    pub fn of_one_channel(&self) -> Self {
        Self {
            channels: 1,
            speakers: None,
            ..self.clone()
        }
    }

    /// The nearest number of frames, and 0 for a negative time.
    fn frames(&self, time_s: f64) -> u64 {
        (time_s * f64::from(self.sample_rate_hz)).round() as u64
    }

    fn frame_bytes(&self) -> usize {
        self.channels * self.format.bytes()
    }
}

/// Runs before anything is allocated on a header's word.
fn check_limits(sample_rate_hz: u32, channels: usize) -> io::Result<()> {
    if !Engine::SAMPLE_RATES_HZ.contains(&sample_rate_hz) {
        let (min, max) = Engine::SAMPLE_RATES_HZ.into_inner();
        return Err(invalid(format!(
            "has a sample rate of {sample_rate_hz} Hz; the limits are {min} and {max} Hz"
        )));
    }
    if !Engine::CHANNELS.contains(&channels) {
        let (min, max) = Engine::CHANNELS.into_inner();
        return Err(invalid(format!(
            "has {channels} channels; the limits are {min} and {max}"
        )));
    }
    Ok(())
}

/// A fault in a file that can be read all the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Damage {
    /// The file ends before its audio does.
    #[error("is cut off or damaged; used the audio that is there")]
    CutOff,
    /// The recorder stopped before it wrote the final length.
    #[error("its header does not give its true length; used the audio that is there")]
    NoLength,
    /// Some compressed packets are unreadable.
    #[error("is damaged; used the audio that can be decoded")]
    Gaps,
}
