//! One block, on the audio thread.

use std::sync::Arc;

use fanwarp_dsp::{Setting, Settings};
use fanwarp_editor::feed::Feed;
use vst3::ComRef;
use vst3::Steinberg::Vst::ProcessData;

use super::automation::{Automation, Normalized};
use super::buffers::Buffers;
use super::events::Events;
use crate::core::params::{Parameter, Parameters};
use crate::core::processor::{MAX_CHANNELS, Processor};

/// A block is played in pieces of at most this length, so it can be longer than the host promised.
/// Longer pieces would save a few calls, and take more of the cache.
const PIECE_SAMPLES: usize = 512;
/// Automation is read this often, counted from the last reset and not from the block's start, so the
/// sound is the same in blocks of any length. Reading a ramp at every sample can double the load.
const CONTROL_SAMPLES: usize = 32;

pub(super) struct Audio {
    processor: Processor,
    channels: usize,
    params: Arc<Parameters>,
    /// Where the blocks have left each setting. `params` will not do: hosts set that from their UI
    /// thread, a little late.
    settings: Settings,
    /// What the sound has: `settings` at the last reading.
    heard: Settings,
    samples_since_reading: usize,
    normalized: Normalized,
    piece: [[f32; PIECE_SAMPLES]; MAX_CHANNELS],
}

impl Audio {
    pub(super) fn new(params: Arc<Parameters>, feed: Arc<Feed>) -> Self {
        Self {
            processor: Processor::new(feed),
            channels: MAX_CHANNELS,
            params,
            settings: Settings::default(),
            heard: Settings::default(),
            samples_since_reading: 0,
            normalized: [0.0; Setting::ALL.len()],
            piece: [[0.0; PIECE_SAMPLES]; MAX_CHANNELS],
        }
    }

    pub(super) fn activate(&mut self, sample_rate_hz: u32, channels: usize) {
        (self.channels, self.samples_since_reading) = (channels, 0);
        self.processor.activate(sample_rate_hz, channels);
    }

    pub(super) fn reset(&mut self) {
        self.samples_since_reading = 0;
        self.processor.reset();
    }

    /// Takes up the values that were loaded, or set while no blocks came.
    pub(super) fn reload(&mut self) {
        self.settings = self.params.settings();
        for &setting in Setting::ALL {
            self.normalized[setting.index()] = setting.normalize(self.settings.get(setting));
        }
    }

    /// # Safety
    ///
    /// Each pointer in `data` is null or valid for its count, and samples have 32 bits.
    pub(super) unsafe fn process(&mut self, data: &ProcessData) {
        // SAFETY: the caller's promise.
        let (buffers, mut events, changes) = unsafe {
            let changes = ComRef::from_raw(data.inputParameterChanges);
            (Buffers::of(data), Events::of(data), changes)
        };
        // The mode must be the one whose latency is reported, and not every host sends it here.
        let mode = self.params.get(Setting::Mode);
        self.settings.set(Setting::Mode, mode);
        self.normalized[Setting::Mode.index()] = Setting::Mode.normalize(mode);

        let mut automation = Automation::new(changes, &self.normalized);
        for start in (0..buffers.samples()).step_by(PIECE_SAMPLES) {
            let length = PIECE_SAMPLES.min(buffers.samples() - start);
            for (channel, piece) in self.piece.iter_mut().enumerate() {
                buffers.read(channel, start, &mut piece[..length]);
            }
            self.play_piece(start, length, &mut automation, &mut events);
            // A host that passes two channels to a mono instance hears it in both.
            for channel in 0..MAX_CHANNELS {
                let piece = &self.piece[channel.min(self.channels - 1)];
                buffers.write(channel, start, &piece[..length]);
            }
        }
        // Those past the block, or in a block with no samples.
        self.take_keys(usize::MAX, &mut events);
        for (setting, normalized) in automation.finish() {
            let value = setting.denormalize(normalized);
            self.normalized[setting.index()] = normalized;
            self.settings.set(setting, value);
            self.params.set(setting, value);
        }
    }

    /// Plays the piece that begins at sample `start` of the block, in runs of steady settings
    /// and keys.
    fn play_piece(
        &mut self,
        start: usize,
        length: usize,
        automation: &mut Automation,
        events: &mut Events,
    ) {
        let mut done = 0;
        while done < length {
            let first = start + done;
            self.take_keys(first, events);
            let steady_samples = self.follow(automation, first);
            let limit = events.next_key_sample().min(start + length);
            let end = done + steady_samples.min(limit - first);
            let mut run = self.piece.each_mut().map(|piece| &mut piece[done..end]);
            let offer = |sample, midi| events.offer(first + sample, midi);
            (self.processor).process(&mut run[..self.channels], &self.heard, offer);
            self.samples_since_reading =
                (self.samples_since_reading + end - done) % CONTROL_SAMPLES;
            done = end;
        }
    }

    /// Reads the automation if that is due at `sample`. Returns how long the settings then hold.
    fn follow(&mut self, automation: &mut Automation, sample: usize) -> usize {
        if self.samples_since_reading == 0 {
            automation.advance(&mut self.settings, sample);
            self.heard = self.settings;
        }
        if automation.is_empty() && self.heard == self.settings {
            usize::MAX
        } else {
            CONTROL_SAMPLES - self.samples_since_reading
        }
    }

    fn take_keys(&mut self, sample: usize, events: &mut Events) {
        while let Some(event) = events.take_key(sample) {
            self.processor.take_key(event);
        }
    }
}
