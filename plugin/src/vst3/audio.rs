//! One block, on the audio thread.

use std::sync::Arc;

use fanwarp_dsp::{Midi, Setting, Settings};
use fanwarp_editor::feed::Feed;
use fanwarp_editor::song::SharedSong;
use vst3::ComRef;
use vst3::Steinberg::Vst::ProcessData;

use super::automation::{Automation, Normalized};
use super::buffers::Buffers;
use super::context::transport_of;
use super::events::Events;
use crate::core::layout::{Layout, MAX_CHANNELS};
use crate::core::midi::KeyEvent;
use crate::core::params::{Parameter, Parameters};
use crate::core::processor::{BlockEvents, Processor};

/// A block is played in pieces of at most this length, so it can be longer than the host promised.
/// Longer pieces would save a few calls, and take more of the cache.
const PIECE_SAMPLES: usize = 512;
/// Automation is read this often, since reading a ramp at every sample can double the load. The
/// readings lie on a grid of the song's position, so the sound is the same in blocks of any length.
const CONTROL_SAMPLES: usize = 32;

pub(super) struct Audio {
    processor: Processor,
    params: Arc<Parameters>,
    control: Control,
    normalized: Normalized,
    piece: [[f32; PIECE_SAMPLES]; MAX_CHANNELS],
}

/// The settings between two readings of the automation.
#[derive(Default)]
struct Control {
    /// Where the blocks have left each setting. `params` will not do: hosts set that from their UI
    /// thread, a little late.
    settings: Settings,
    /// `settings` at the last reading, or `None` if the next is due at once.
    heard: Option<Settings>,
    /// How far the block's start lies past a reading.
    phase: usize,
}

/// A block's automation and events, as the processor reads them.
struct Block<'a> {
    control: &'a mut Control,
    automation: Automation<'a>,
    events: Events<'a>,
}

impl Audio {
    pub(super) fn new(params: Arc<Parameters>, feed: Arc<Feed>, song: Arc<SharedSong>) -> Self {
        Self {
            processor: Processor::new(feed, song),
            params,
            control: Control::default(),
            normalized: [0.0; Setting::ALL.len()],
            piece: [[0.0; PIECE_SAMPLES]; MAX_CHANNELS],
        }
    }

    pub(super) fn activate(
        &mut self,
        sample_rate_hz: u32,
        layout: Layout,
        is_on_output_time: bool,
    ) {
        (self.control.heard, self.control.phase) = (None, 0);
        self.processor.is_on_output_time = is_on_output_time;
        self.processor.activate(sample_rate_hz, layout);
    }

    pub(super) fn reset(&mut self) {
        (self.control.heard, self.control.phase) = (None, 0);
        self.processor.reset();
    }

    /// Takes up the values that were loaded, or set while no blocks came.
    pub(super) fn reload(&mut self) {
        self.control.settings = self.params.settings();
        for &setting in Setting::ALL {
            self.normalized[setting.index()] =
                setting.normalize(self.control.settings.get(setting));
        }
    }

    /// # Safety
    ///
    /// Each pointer in `data` is null or valid for its count, and samples have 32 bits.
    pub(super) unsafe fn process(&mut self, data: &ProcessData) {
        // SAFETY: the caller's promise.
        let (buffers, events, changes) = unsafe {
            let changes = ComRef::from_raw(data.inputParameterChanges);
            (Buffers::of(data), Events::of(data), changes)
        };
        if buffers.samples() > 0 {
            // SAFETY: the same.
            let context = unsafe { data.processContext.as_ref() };
            let transport = transport_of(context, self.processor.sample_rate_hz());
            if let Some(context) = context.filter(|_| transport.is_playing) {
                self.control.phase = context
                    .projectTimeSamples
                    .rem_euclid(CONTROL_SAMPLES as i64)
                    as usize;
            }
            self.processor.locate(transport);
        }
        // The latency must be the one that is reported, and not every host sends its settings here.
        for setting in Setting::OF_LATENCY {
            let value = self.params.get(setting);
            self.control.settings.set(setting, value);
            self.normalized[setting.index()] = setting.normalize(value);
        }

        let mut block = Block {
            control: &mut self.control,
            automation: Automation::new(changes, &self.normalized),
            events,
        };
        let outputs = self.processor.layout().outputs();
        for start in (0..buffers.samples()).step_by(PIECE_SAMPLES) {
            let length = PIECE_SAMPLES.min(buffers.samples() - start);
            let mut piece = self.piece.each_mut().map(|channel| &mut channel[..length]);
            for (channel, samples) in piece.iter_mut().enumerate() {
                buffers.read(channel, start, samples);
            }
            self.processor.play(&mut piece, start, &mut block);
            // A host that passes two channels to a mono instance hears it in both.
            for channel in 0..MAX_CHANNELS {
                buffers.write(channel, start, piece[channel.min(outputs - 1)]);
            }
        }
        self.processor.finish_block(&mut block);
        if self.processor.may_sleep() {
            buffers.flag_silence();
        }
        block.control.phase = (block.control.phase + buffers.samples()) % CONTROL_SAMPLES;
        for (setting, normalized) in block.automation.finish() {
            let value = setting.denormalize(normalized);
            self.normalized[setting.index()] = normalized;
            block.control.settings.set(setting, value);
            self.params.set(setting, value);
        }
    }
}

impl BlockEvents for Block<'_> {
    fn settings_at(&mut self, sample: usize) -> (Settings, usize) {
        let Control {
            settings,
            heard,
            phase,
        } = &mut *self.control;
        let past_reading = (*phase + sample) % CONTROL_SAMPLES;
        heard.take_if(|_| past_reading == 0);
        let heard = *heard.get_or_insert_with(|| {
            self.automation.advance(settings, sample);
            *settings
        });
        if self.automation.is_empty() && heard == *settings {
            (heard, usize::MAX)
        } else {
            (heard, sample + CONTROL_SAMPLES - past_reading)
        }
    }

    fn take_key(&mut self, sample: usize) -> Option<KeyEvent> {
        self.events.take_key(sample)
    }

    fn next_key_sample(&self) -> Option<usize> {
        self.events.next_key_sample()
    }

    fn offer(&mut self, sample: usize, midi: Midi) -> bool {
        self.events.offer(sample, midi)
    }
}
