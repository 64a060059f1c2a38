//! The streaming entry point.

mod controls;
mod fade;
mod frame;
mod inputs;
mod keys;
mod midi;
mod output;
mod pipeline;
mod schedule;
mod silence;
mod song;
mod stages;
mod timeline;

use std::ops::{Range, RangeInclusive};

pub use frame::Frame;

use self::fade::Fade;
use self::keys::HeldKeys;
use self::pipeline::Pipeline;
use self::silence::SilenceWatch;
use crate::notes::{Midi, MidiSender, NOTE_DELAY_TICKS};
use crate::settings::{MidiOut, Settings};
use crate::timing::{Timing, samples_in};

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

/// Follows the pitch of a stream and filters its harmonics.
///
/// Only its constructors allocate. No other method allocates, locks or waits, whichever setting
/// changes, and the output is the same however the input is cut into blocks.
pub struct Engine {
    sample_rate_hz: u32,
    outputs: usize,
    pipeline: Box<Pipeline>,
    silence: SilenceWatch,
    is_automation_delayed: bool,
    fade: Fade,
    keys: HeldKeys,
    sender: MidiSender,
}

impl Engine {
    /// The sample rates that it runs at.
    pub const SAMPLE_RATES_HZ: RangeInclusive<u32> = 8_000..=384_000;
    /// The channel counts that it takes.
    pub const CHANNELS: RangeInclusive<usize> = 1..=64;
    /// Larger samples, like NaN and infinity, are faults and become silence.
    pub const MAX_SAMPLE: f32 = 1e6;

    /// An engine with default settings, and the buffers for all others.
    pub fn new(sample_rate_hz: u32, channels: usize) -> Result<Self, ConfigError> {
        Self::with_channels(sample_rate_hz, channels, channels)
    }

    /// An engine with one input and two outputs. It takes blocks of two channels, and reads only
    /// the first.
    pub fn mono_to_stereo(sample_rate_hz: u32) -> Result<Self, ConfigError> {
        Self::with_channels(sample_rate_hz, 1, 2)
    }

    fn with_channels(
        sample_rate_hz: u32,
        inputs: usize,
        outputs: usize,
    ) -> Result<Self, ConfigError> {
        if !Self::SAMPLE_RATES_HZ.contains(&sample_rate_hz) {
            return Err(ConfigError::SampleRate(sample_rate_hz));
        }
        if !Self::CHANNELS.contains(&inputs) {
            return Err(ConfigError::Channels(inputs));
        }
        Ok(Self {
            sample_rate_hz,
            outputs,
            pipeline: Box::new(Pipeline::new(sample_rate_hz, inputs, outputs)),
            silence: SilenceWatch::START,
            is_automation_delayed: false,
            fade: Fade::new(sample_rate_hz),
            keys: HeldKeys::new(),
            sender: MidiSender::NEW,
        })
    }

    /// Moves smoothly to new settings at the next input sample, so the move is heard after the
    /// latency. It is cheap enough to call at every sample. A new latency comes after a short fade.
    /// Before the first sample since [`new`](Self::new) or [`reset`](Self::reset), they all hold
    /// at once.
    pub fn set_settings(&mut self, settings: &Settings) {
        self.pipeline.set_settings(settings, self.late_samples());
    }

    fn newest_timing(&self) -> Timing {
        self.pipeline.newest_settings().timing()
    }

    /// The delay from input to output, in the mode that was last set.
    pub fn latency_samples(&self) -> usize {
        self.newest_timing().latency_samples(self.sample_rate_hz)
    }

    /// How long the output may go on after the input ends, the latency included.
    pub fn tail_samples(&self) -> usize {
        self.newest_timing().tail_samples(self.sample_rate_hz)
    }

    /// How much input must follow an instant before its frame is reported.
    pub fn track_delay_samples(&self) -> usize {
        self.newest_timing()
            .frame_delay_samples(self.sample_rate_hz)
    }

    /// How much silence must follow the input before its last note is reported as ended.
    pub fn note_delay_samples(&self) -> usize {
        self.track_delay_samples() + samples_in(NOTE_DELAY_TICKS, self.sample_rate_hz)
    }

    /// Forgets all audio, releases all keys and restarts the clock and the song. The settings stay.
    pub fn reset(&mut self) {
        self.release_keys();
        self.sender.interrupt();
        self.pipeline.reset();
        self.silence = SilenceWatch::START;
        self.fade = Fade::new(self.sample_rate_hz);
    }

    /// Processes a block in place, one slice a channel.
    ///
    /// A missing channel counts as silent. Surplus channels, and samples past the end of the
    /// shortest slice, are left as they are.
    pub fn process(&mut self, channels: &mut [&mut [f32]]) {
        self.run(channels, None, None);
    }

    /// Like [`process`](Self::process), with the same sound, and calls `observe` with each frame of
    /// the track.
    pub fn process_observed(
        &mut self,
        channels: &mut [&mut [f32]],
        mut observe: impl FnMut(&Frame),
    ) {
        self.run(channels, Some(&mut observe), None);
    }

    fn run(
        &mut self,
        channels: &mut [&mut [f32]],
        mut observe: Option<&mut dyn FnMut(&Frame)>,
        mut send: Option<&mut dyn FnMut(usize, Midi)>,
    ) {
        let count = channels.len().min(self.outputs);
        let channels = &mut channels[..count];
        let len = channels
            .iter()
            .map(|channel| channel.len())
            .min()
            .unwrap_or(0);
        for channel in channels.iter_mut() {
            silence_faults(&mut channel[..len]);
        }
        let mut done = 0;
        while done < len {
            let part = self.next_part(channels, done..len);
            done = part.end;
            self.pipeline.exchange(channels, part.clone());
            self.fade.apply(channels, part);
            while self.pipeline.samples_to_next_step() == 0 {
                if self.pipeline.is_between_frames() {
                    let may_rest = observe.is_none() && self.has_no_work(send.is_some());
                    self.pipeline.set_resting(may_rest);
                }
                self.pipeline
                    .run_step(observe.as_deref_mut().map(|observe| observe as _));
                if self.pipeline.is_between_frames() {
                    if let Some(send) = &mut send {
                        self.send_frame(self.pipeline.sung(), &mut |midi| send(done - 1, midi));
                    }
                    self.follow_timing();
                }
            }
        }
    }

    /// The start of `rest` up to the next step, or up to the end of a digital silence. Restarts the
    /// pipeline when such a silence has just ended.
    fn next_part(&mut self, channels: &[&mut [f32]], rest: Range<usize>) -> Range<usize> {
        let inputs = &channels[..channels.len().min(self.pipeline.input_count())];
        let gap_samples = self.gap_samples();
        if self.silence.ends_gap(inputs, rest.start, gap_samples) {
            self.pipeline.restart();
        }
        let end = rest
            .end
            .min(rest.start + self.pipeline.samples_to_next_step());
        rest.start..self.silence.scan(inputs, rest.start..end, gap_samples)
    }

    /// Whether the next frame can reach neither the sound, now or later, nor the MIDI output. The
    /// stages restart after a digital silence, and when monitor mode is left.
    fn has_no_work(&self, has_midi_output: bool) -> bool {
        let sends = has_midi_output && self.pipeline.newest_settings().midi_out() != MidiOut::Off;
        self.silence.has_lasted(self.gap_samples()) || !(self.pipeline.timing().sounds || sends)
    }

    fn follow_timing(&mut self) {
        if self.newest_timing() == self.pipeline.timing() {
            self.fade.open();
        } else if self.fade.close() {
            self.pipeline.switch_timing();
            self.fade
                .open_after(self.pipeline.timing().warm_up_samples(self.sample_rate_hz));
        }
    }
}

fn silence_faults(samples: &mut [f32]) {
    for sample in samples {
        let is_sound = sample.abs() <= Engine::MAX_SAMPLE;
        *sample = if is_sound { *sample } else { 0.0 };
    }
}
