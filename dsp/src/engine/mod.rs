//! The streaming entry point.

mod frame;
pub(crate) mod timing;

use std::collections::VecDeque;
use std::ops::RangeInclusive;

pub use frame::Frame;

use crate::settings::{Mode, Settings};

/// A sample rate or channel count that the engine cannot run with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConfigError {
    /// Outside [`Engine::SAMPLE_RATES_HZ`].
    #[error("a sample rate of {0} Hz is outside 8000 to 384000 Hz")]
    SampleRate(u32),
    /// Outside [`Engine::CHANNELS`].
    #[error("{0} channels is outside 1 to 64")]
    Channels(usize),
}

/// So far, the delay of each mode.
pub struct Engine {
    sample_rate_hz: u32,
    mode: Mode,
    lines: Vec<VecDeque<f32>>,
}

impl Engine {
    /// The sample rates that it runs at.
    pub const SAMPLE_RATES_HZ: RangeInclusive<u32> = 8_000..=384_000;
    /// The channel counts that it takes.
    pub const CHANNELS: RangeInclusive<usize> = 1..=64;

    /// An engine with default settings.
    pub fn new(sample_rate_hz: u32, channels: usize) -> Result<Self, ConfigError> {
        if !Self::SAMPLE_RATES_HZ.contains(&sample_rate_hz) {
            return Err(ConfigError::SampleRate(sample_rate_hz));
        }
        if !Self::CHANNELS.contains(&channels) {
            return Err(ConfigError::Channels(channels));
        }
        let line = |_| VecDeque::with_capacity(sample_rate_hz as usize);
        Ok(Self {
            sample_rate_hz,
            mode: Mode::Balanced,
            lines: (0..channels).map(line).collect(),
        })
    }

    /// Takes new settings.
    pub fn set_settings(&mut self, settings: &Settings) {
        self.mode = settings.mode();
    }

    /// The delay from input to output.
    pub fn latency_samples(&self) -> usize {
        self.mode.latency_samples(self.sample_rate_hz)
    }

    /// How long the output may go on after the input ends.
    pub fn tail_samples(&self) -> usize {
        self.latency_samples()
    }

    /// How much input must follow an instant before its frame is reported.
    pub fn track_delay_samples(&self) -> usize {
        self.latency_samples()
    }

    /// Forgets all audio.
    pub fn reset(&mut self) {
        self.lines.iter_mut().for_each(VecDeque::clear);
    }

    /// Processes a block in place.
    pub fn process(&mut self, channels: &mut [&mut [f32]]) {
        let latency = self.latency_samples();
        for (line, channel) in self.lines.iter_mut().zip(channels) {
            line.resize(latency, 0.0);
            for sample in channel.iter_mut() {
                line.push_back(if sample.abs() <= 1e6 { *sample } else { 0.0 });
                *sample = line.pop_front().unwrap_or_default();
            }
        }
    }

    /// Processes a block in place, and reports its frames.
    pub fn process_observed(&mut self, channels: &mut [&mut [f32]], _observe: impl FnMut(&Frame)) {
        self.process(channels);
    }
}
